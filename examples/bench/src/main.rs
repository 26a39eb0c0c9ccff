//! Times generated code beside its peers, in one run and on the same input.

mod bit_io;
mod bits;
mod cobol;
mod csv;
#[cfg(all(corpus, feature = "documents"))]
mod documents;
mod fixed;
mod harness;
#[cfg(corpus)]
mod mil_std;
mod packed7;
mod pcap;
mod random;
mod scaling;

mod records {
    dfdl_runtime::include_schema!("records");
}

use std::process::ExitCode;

use harness::Bench;

const USAGE: &str =
    "Usage: cargo xtask bench [--report FILE] [--filter WORKLOAD] [--megabytes N] [--rounds N]";

type Workload = (&'static str, fn(&mut Bench));

const WORKLOADS: &[Workload] = &[
    ("fixed", fixed::run),
    ("bits", bits::run),
    #[cfg(corpus)]
    ("mil-std-2045", mil_std::run),
    ("packed7", packed7::run),
    ("csv", csv::run),
    ("pcap", pcap::run),
    ("cobol", cobol::run),
    #[cfg(corpus)]
    ("public-pcap", pcap::run_public),
    #[cfg(all(corpus, feature = "documents"))]
    ("edifact", documents::run_edifact),
    #[cfg(all(corpus, feature = "documents"))]
    ("nacha", documents::run_nacha),
    ("infoset", bits::run_infoset),
    ("scaling", scaling::run),
];

fn main() -> ExitCode {
    let (mut bench, mut report, mut filters) = (Bench::default(), None, Vec::new());
    let mut arguments = std::env::args().skip(1);
    while let Some(flag) = arguments.next() {
        let value = arguments.next();
        let count = value.as_deref().and_then(|it| it.parse::<usize>().ok()).filter(|it| *it > 0);
        match (flag.as_str(), value, count) {
            ("--report", Some(path), _) => report = Some(path),
            ("--filter", Some(name), _) if WORKLOADS.iter().any(|it| it.0 == name) => {
                filters.push(name)
            }
            ("--megabytes", _, Some(count)) => bench.input_bytes = count * 1_000_000,
            ("--rounds", _, Some(count)) => bench.rounds = count,
            ("--help" | "-h", ..) => {
                println!("{USAGE}");
                return ExitCode::SUCCESS;
            }
            _ => {
                eprintln!("{USAGE}");
                return ExitCode::from(2);
            }
        }
    }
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
    if let Some(path) = report
        && let Err(error) = std::fs::write(&path, bench.report)
    {
        eprintln!("error: cannot write {path}: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
