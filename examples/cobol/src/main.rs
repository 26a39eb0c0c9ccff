//! Writes a sample ledger, or lists the accounts of one.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

use dfdl_runtime::{Date, Decimal, Parse, Unparse};
use example_cobol::{Account, Ledger};

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["sample", path] => sample(path),
        ["list", path] => list(path),
        _ => Err("usage: example-cobol sample FILE | list FILE".into()),
    };
    let Err(error) = result else { return ExitCode::SUCCESS };
    eprintln!("{error}");
    ExitCode::FAILURE
}

fn sample(path: &str) -> Result<(), Box<dyn Error>> {
    let account = |number, holder: &'static str, cents: i64| Account {
        number,
        holder: holder.into(),
        currency: "EUR".into(),
        opened: const { Date::new(1998, 3, 17).unwrap() },
        balance: Decimal::new(cents, 2),
        credit_limit: 5000,
        interest_rate: Decimal::new(2125, 3),
        ..Account::default()
    };
    let accounts = vec![account(1001, "Zoë Lindqvist", 482_075), account(1002, "Ito & Co", -9_950)];
    let bytes = Ledger { accounts }.to_bytes()?;
    Ok(fs::write(path, bytes).map_err(|error| format!("{path}: {error}"))?)
}

fn list(path: &str) -> Result<(), Box<dyn Error>> {
    let bytes = fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let mut out = io::stdout().lock();
    for Account { number, holder, opened, balance, currency, .. } in Ledger::parse(&bytes)?.accounts
    {
        writeln!(out, "{number:08}  {holder:24}  {opened}  {balance:>13.2} {currency}")?;
    }
    Ok(())
}
