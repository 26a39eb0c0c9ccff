//! Times generated code beside its peers, in one run and on the same input.

mod bit_io;
mod bits;
mod cobol;
#[cfg(corpus)]
mod command;
mod csv;
mod csv_stream;
#[cfg(corpus)]
mod daffodil;
#[cfg(documents)]
mod documents;
mod fixed;
mod harness;
mod marker;
mod memory;
#[cfg(corpus)]
mod mil_std;
mod packed7;
mod pcap;
mod random;
mod scaling;
mod tables;

mod records {
    dfdl_runtime::include_schema!("records");
}

use std::fs::File;
use std::process::ExitCode;
use std::time::Duration;

use harness::Bench;

const USAGE: &str = "\
Usage: cargo xtask bench [OPTIONS]

  --report FILE        Write the measurements, separated by tabs
  --filter WORKLOAD    Build and run only this workload; it may be repeated
  --direction NAME     Time only parse, or only unparse
  --contender NAME     Time only this contender, such as generated; it may be repeated
  --megabytes N        The size of each input [default: 20]
  --rounds N           How often each contender is timed [default: 9]
  --profile NAME       Cargo's profile, for xtask to build with [default: lto]
  --daffodil yes|no    Time Daffodil [default: in an optimised build, if the oracle is built]
  --warm-up SECONDS    How long Daffodil runs before it is timed [default: 10]
  --command FILE       The dfdl command to time [default: xtask builds it]
  --perf-control FIFO  Have `perf record -D -1 --control fifo:FIFO` count only the timed passes

For callgrind to count only those, give it --toggle-collect='*timed_pass*'.";

type Workload = (&'static str, fn(&mut Bench));

const WORKLOADS: &[Workload] = &[
    ("fixed", fixed::run),
    ("bits", bits::run),
    #[cfg(corpus)]
    ("mil-std-2045", mil_std::run),
    ("packed7", packed7::run),
    ("csv", csv::run),
    ("csv-stream", csv_stream::run),
    ("marker", marker::run),
    ("pcap", pcap::run),
    ("cobol", cobol::run),
    #[cfg(corpus)]
    ("public-pcap", pcap::run_public),
    #[cfg(edifact)]
    ("edifact", documents::edifact::run),
    #[cfg(x12)]
    ("x12", documents::x12::run),
    #[cfg(hl7)]
    ("hl7", documents::hl7::run),
    #[cfg(nacha)]
    ("nacha", documents::nacha::run),
    #[cfg(iso8583)]
    ("iso8583", documents::iso8583::run),
    #[cfg(syslog)]
    ("syslog", documents::syslog::run),
    #[cfg(corpus)]
    ("command", command::run),
    ("infoset", bits::run_infoset),
    ("scaling", scaling::run),
    ("rows", tables::run_rows),
    ("csv-arrow", tables::run_csv),
    ("cobol-arrow", tables::run_cobol),
    ("csv-jobs", tables::run_csv_jobs),
    ("cobol-jobs", tables::run_cobol_jobs),
];

#[derive(Default)]
struct Arguments {
    bench: Bench,
    report: Option<String>,
    filters: Vec<String>,
}

fn parse_arguments() -> Result<Arguments, String> {
    let Arguments { mut bench, mut report, mut filters } = Arguments::default();
    let mut wants_daffodil = None;
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let value = arguments.next().ok_or_else(|| format!("{flag} needs a value"))?;
        match (flag.as_str(), value.as_str(), value.parse::<usize>()) {
            ("--report", ..) => report = Some(value),
            ("--filter", name, _) if WORKLOADS.iter().any(|it| it.0 == name) => filters.push(value),
            ("--filter", name, _) => {
                let names: Vec<_> = WORKLOADS.iter().map(|it| it.0).collect();
                return Err(format!("this build has no `{name}`, only {}", names.join(", ")));
            }
            ("--direction", "parse" | "unparse", _) => bench.direction = Some(value),
            ("--contender", ..) => bench.contenders.push(value),
            ("--megabytes", _, Ok(count @ 1..)) => bench.input_bytes = count * 1_000_000,
            ("--rounds", _, Ok(count @ 1..)) => bench.rounds = count,
            ("--daffodil", "yes" | "no", _) => wants_daffodil = Some(value == "yes"),
            ("--warm-up", _, Ok(seconds)) => bench.warm_up = Duration::from_secs(seconds as u64),
            ("--command", ..) => bench.command = Some(value.into()),
            ("--perf-control", path, _) => {
                let pipe = File::options().write(true).open(path);
                bench.perf_control =
                    Some(pipe.map_err(|error| format!("cannot open {path}: {error}"))?);
            }
            _ => return Err(format!("cannot use `{flag} {value}`")),
        }
    }
    if cfg!(corpus) && wants_daffodil.unwrap_or(!cfg!(debug_assertions)) {
        #[cfg(corpus)]
        {
            bench.daffodil = daffodil::find_jars();
        }
        let advice = "`cargo xtask compare --count 1` builds the oracle";
        match (&bench.daffodil, wants_daffodil) {
            (Some(_), _) => {}
            (None, Some(_)) => return Err(format!("Daffodil is missing: {advice}")),
            (None, None) => eprintln!("Daffodil is left out: {advice}."),
        }
    }
    Ok(Arguments { bench, report, filters })
}

fn main() -> ExitCode {
    if std::env::args().any(|it| it == "--help" || it == "-h") {
        println!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    let Arguments { mut bench, report, filters } = match parse_arguments() {
        Ok(arguments) => arguments,
        Err(error) => {
            eprintln!("error: {error}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    if !cfg!(corpus) {
        println!(
            "The workloads on public schemas are left out: set DFDL_CORPUS to the corpus's folder."
        );
    }
    for (name, run) in
        WORKLOADS.iter().filter(|it| filters.is_empty() || filters.iter().any(|name| name == it.0))
    {
        bench.workload = name;
        run(&mut bench);
    }
    if bench.report.is_empty() {
        eprintln!("error: the options leave nothing to time");
        return ExitCode::from(2);
    }
    if let Some(path) = report
        && let Err(error) = std::fs::write(&path, bench.report)
    {
        eprintln!("error: cannot write {path}: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
