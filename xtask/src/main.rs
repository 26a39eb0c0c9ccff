//! Forwards `cargo xtask` commands to the crates that implement them.
//!
//! It has no dependencies, so that each command builds only what it needs.

mod bench;

use std::env;
use std::path::Path;
use std::process::{Command, ExitCode};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  gen SCHEMA [--root NAME] [--search-path DIR]... [-o FILE]
      Print or write the Rust code for a schema
  parse SCHEMA DATA [--root NAME] [--search-path DIR]...
      Print the XML infoset of some data
  conformance [--corpus DIR] [--group NAME] [--filter TEXT] [--report FILE] [--dialect NAME]
      Run TDML test cases
  compare [--seed N] [--count N] [--filter TEXT] [--show] [--tdml FILE]
      Compare results with those of Apache Daffodil, which needs Java 17 and Maven
  bench [--report FILE] [--filter WORKLOAD]... [--profile NAME]
      Run the benchmarks

Each command takes --help.";

fn cargo(subcommand: &str, workspace: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args([subcommand, "--quiet", "--manifest-path"]).arg(workspace);
    cargo
}

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1);
    let command = arguments.next().unwrap_or_default();
    let forward: &[&str] = match command.to_str() {
        Some("gen") => &["--package", "dfdl-cli", "--", "gen"],
        Some("parse") => &["--package", "dfdl-cli", "--", "parse", "--no-optimize"],
        Some("conformance") => &["--package", "dfdl-conformance", "--"],
        Some("compare") => &["--package", "dfdl-compare", "--"],
        Some("bench") => &["--package", "dfdl-bench"],
        Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("Cargo.toml");
    let mut cargo = cargo("run", &workspace);
    cargo.args(forward);
    if command == "bench" {
        if let Err(error) = bench::prepare(&mut cargo, &workspace, arguments.collect()) {
            eprintln!("error: {error}");
            return ExitCode::FAILURE;
        }
    } else {
        cargo.args(arguments);
    }
    if env::var_os("DFDL_CACHE_DIR").is_none() {
        cargo.env("DFDL_CACHE_DIR", workspace.with_file_name("target").join("dfdl-cache"));
    }
    match cargo.status() {
        Ok(status) => ExitCode::from(status.code().and_then(|c| c.try_into().ok()).unwrap_or(1)),
        Err(error) => {
            eprintln!("error: cannot run cargo: {error}");
            ExitCode::FAILURE
        }
    }
}
