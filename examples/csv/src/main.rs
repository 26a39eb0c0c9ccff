//! Prints the named columns of a CSV file, or all of them.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

use dfdl_runtime::{Parse, Text, Unparse};
use example_csv::Table;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1);
    let path = arguments.next().ok_or("usage: example-csv FILE [COLUMN]...")?;
    let bytes = fs::read(&path).map_err(|error| format!("{path}: {error}"))?;
    let mut table = Table::parse(&bytes)?;

    let mut columns = Vec::new();
    for wanted in arguments {
        let column = table.header.names.iter().position(|name| name.as_str() == wanted);
        columns.push(column.ok_or_else(|| format!("{path} has no column `{wanted}`"))?);
    }
    if !columns.is_empty() {
        select(&mut table.header.names, &columns);
        for record in &mut table.records {
            select(&mut record.fields, &columns);
        }
    }
    Ok(io::stdout().write_all(&table.to_bytes()?)?)
}

fn select(line: &mut Vec<Text>, columns: &[usize]) {
    *line = columns.iter().map(|&column| line[column].clone()).collect();
}
