//! The `dfdl` command.

mod arguments;
mod bar;
mod convert;
mod converter;
mod copybook;
mod explain;
mod generate;
mod input;
mod inspect;
mod io;
mod jar;
mod limits;
mod memo;
mod performance;
mod prefixes;
mod program;
mod rejects;
mod saved;
mod schema;
mod search;
mod status;
mod table;
mod test;
mod words;

use std::process::ExitCode;

use clap::ArgMatches;
use clap_complete::Shell;
use dfdl_driver::{Direction, Manner};

use crate::status::{ErrorFormat, Result, Status};

fn main() -> ExitCode {
    dfdl_tdml::serve_generator();
    let words = words::normalize(std::env::args_os());
    let matches = match arguments::command().try_get_matches_from(&words) {
        Ok(matches) => matches,
        Err(error) if error.use_stderr() && words::ask_for_daffodil(&words) => {
            return Status::Usage.saying(error.to_string()).report(
                Manner::Daffodil,
                Direction::Parse,
                ErrorFormat::Text,
            );
        }
        Err(error) => error.exit(),
    };
    let direction = match matches.subcommand_name() {
        Some("unparse") => Direction::Unparse,
        _ => Direction::Parse,
    };
    let outcome = match matches.subcommand() {
        Some(("gen", matches)) => generate::write(matches),
        Some(("check", matches)) => generate::check(matches),
        Some(("parse" | "unparse", matches)) => convert::run(direction, matches),
        Some(("split", matches)) => convert::split(matches),
        Some(("save-parser", matches)) => saved::save(matches),
        Some(("performance", matches)) => performance::run(matches),
        Some(("inspect", matches)) => inspect::run(matches),
        Some(("copybook", matches)) => copybook::write_schema(matches),
        Some(("test", matches)) => test::run(matches),
        Some(("completions", matches)) => print_completions(matches),
        _ => unreachable!("clap requires one of the subcommands"),
    };
    outcome.map_or_else(
        |stop| {
            stop.report(arguments::manner(&matches), direction, arguments::error_format(&matches))
        },
        |()| ExitCode::SUCCESS,
    )
}

fn print_completions(matches: &ArgMatches) -> Result {
    let shell: Shell = *matches.get_one("shell").expect("clap requires the shell");
    let name = match arguments::manner(matches) {
        Manner::Native => "dfdl",
        Manner::Daffodil => "daffodil",
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::command(), name, &mut script);
    io::write(None, &script)
}
