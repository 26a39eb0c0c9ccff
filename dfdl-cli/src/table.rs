//! The flags that make a parse write a table, or set bad rows aside.

use std::path::{Path, PathBuf};

use clap::builder::ArgAction::Append;
use clap::{Arg, ArgMatches, value_parser};
use dfdl_driver::{Flow, Limit, Table, TableFormat};

use crate::arguments::{self, flag, path};
use crate::io;
use crate::status::{Result, Status};

pub const FORMATS: [(&str, TableFormat); 5] = [
    ("parquet", TableFormat::Parquet),
    ("arrow", TableFormat::Arrow),
    ("arrow-stream", TableFormat::ArrowStream),
    ("csv", TableFormat::Csv),
    ("jsonl", TableFormat::JsonLines),
];

const MAX_JOBS: u64 = 256;

pub fn rows() -> Arg {
    Arg::new("rows").long("rows").value_name("PATH").help(
        "The array whose items are the rows, as in /file/batch/entry [default: the evident one]",
    )
}

/// Those of `parse`.
pub fn arguments() -> impl Iterator<Item = Arg> {
    let list =
        |name: &'static str, value| Arg::new(name).long(name).value_name(value).action(Append);
    let arguments = [
        rows(),
        path("rejects", "FILE")
            .conflicts_with("trace")
            .help("Write each bad row here as a line of JSON, and go on after it"),
        list("keep", "PATH").help("Add a field of a header to each row of a table"),
        list("columns", "NAMES").value_delimiter(',').help("The only columns, as in id,payee/name"),
        flag("escape-formulas").help("In CSV, put ' before text that a spreadsheet would run"),
        Arg::new("jobs")
            .long("jobs")
            .short('j')
            .value_name("N")
            .value_parser(value_parser!(u64).range(1..=MAX_JOBS))
            .help("Read a file on so many threads"),
        Arg::new("part")
            .long("part")
            .value_name("TOKEN")
            .conflicts_with_all(["jobs", "stream"])
            .help("Read only one part of the file, from `dfdl split`"),
        flag("describe").help("Read no data, and write the table with no rows"),
    ];
    arguments.into_iter().map(|argument| argument.help_heading("Rows and tables"))
}

/// Puts what the flags of `parse` ask for in `flow`.
pub fn configure(flow: &mut Flow, matches: &ArgMatches) -> Result {
    let name = arguments::format(matches);
    let format = FORMATS.iter().find(|(own, _)| *own == name).map(|it| it.1);
    let is_given =
        |id: &&str| matches.value_source(id) == Some(clap::parser::ValueSource::CommandLine);
    let needs = |ids: &[&str], is_met: bool, what: &str| match ids.iter().copied().find(is_given) {
        Some(id) if !is_met => Err(Status::Usage.because(format!("--{id} needs {what}"))),
        _ => Ok(()),
    };
    flow.sets_aside = matches.contains_id("rejects");
    let any_table = "a table: -I parquet, arrow, arrow-stream, csv or jsonl";
    needs(&["keep", "columns", "jobs", "part", "describe"], format.is_some(), any_table)?;
    needs(&["rows"], format.is_some() || flow.sets_aside, &format!("--rejects, or {any_table}"))?;
    needs(&["escape-formulas"], format == Some(TableFormat::Csv), "-I csv")?;
    needs(&["trace"], format.is_none(), "an infoset, and not a table")?;
    if flow.limit(Limit::Rejects).is_some() && !flow.sets_aside {
        return Err(Status::Usage.because("--max-rejects needs --rejects"));
    }
    flow.rows = matches.get_one("rows").cloned();
    flow.share.jobs = matches.get_one("jobs").copied().unwrap_or(0);
    flow.share.part = matches.get_one("part").cloned();
    flow.table = format.map(|format| Table {
        format,
        kept: arguments::all(matches, "keep"),
        columns: arguments::all(matches, "columns"),
        escapes_formulas: matches.get_flag("escape-formulas"),
        is_described: matches.get_flag("describe"),
    });
    Ok(())
}

/// Tells `flow` of the file that it is to divide.
pub fn share(flow: &mut Flow, input: Option<&Path>, matches: &ArgMatches) -> Result {
    let needs_file = flow.share.part.is_some() || flow.share.part_bytes.is_some();
    if needs_file || flow.share.jobs > 1 {
        // The child has other descriptors, so a name such as /dev/fd/3 is resolved here.
        let file: Option<PathBuf> = input.and_then(|path| path.canonicalize().ok());
        flow.file = file.filter(|path| path.is_file() && !flow.is_stream);
    }
    match flow.file {
        None if needs_file => return Err(Status::Usage.because("only a named file has parts")),
        None if flow.share.jobs > 1 && !matches.get_flag("quiet") => {
            io::tell(
                "warning: --jobs has no effect, as only a named file of one document is divided",
            );
        }
        _ => {}
    }
    Ok(())
}
