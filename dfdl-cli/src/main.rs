//! The `dfdl` command.

mod arguments;
mod convert;
mod copybook;
mod explain;
mod generate;
mod input;
mod inspect;
mod io;
mod status;
mod test;

use std::process::ExitCode;

use dfdl_driver::Direction;

fn main() -> ExitCode {
    dfdl_tdml::serve_generator();
    let matches = arguments::command().get_matches_from(arguments::words());
    let outcome = match matches.subcommand() {
        Some(("gen", matches)) => generate::write(matches),
        Some(("check", matches)) => generate::check(matches),
        Some(("parse", matches)) => convert::run(Direction::Parse, matches),
        Some(("unparse", matches)) => convert::run(Direction::Unparse, matches),
        Some(("inspect", matches)) => inspect::run(matches),
        Some(("copybook", matches)) => copybook::write_schema(matches),
        Some(("test", matches)) => test::run(matches),
        _ => unreachable!("clap requires one of the subcommands"),
    };
    outcome.map_or_else(status::Stop::report, |()| ExitCode::SUCCESS)
}
