//! Runs a corpus of TDML cases, or this project's own, against the lists of known failures.

mod arguments;
mod list;
mod summary;

use std::collections::BTreeSet;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use dfdl_conformance::corpus::{self, Row};
use dfdl_conformance::{Result, at};
use dfdl_driver::Cache;
use dfdl_tdml::{Failure, Runner};

use arguments::Arguments;
use list::List;

/// How many cases that contradict the lists are named, of each kind.
const SURPRISES_SHOWN: usize = 40;

struct Outcome {
    row: Row,
    failure: Option<Failure>,
    /// The failure on one line, without the folders of this machine.
    reason: String,
}

fn main() -> ExitCode {
    dfdl_tdml::serve_generator();
    match run(&Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Says whether the results are those that the lists foretell.
fn run(arguments: &Arguments) -> Result<bool> {
    // The lists describe the default run of the corpus.
    let known = |name| match arguments.own || arguments.dialect.is_some() {
        true => Ok(List::new()),
        false => list::read(&arguments.lists.join(name)).map(Option::unwrap_or_default),
    };
    let (mut failing, disputed) = (known("failing.tsv")?, known("disputed.tsv")?);
    let memory = memory_path(arguments);
    let mut last_failures = match list::read(&memory)? {
        Some(list) => list,
        None => failing.clone().into_iter().chain(disputed.clone()).collect(),
    };

    let read_rows = if arguments.own { corpus::own_rows } else { corpus::rows };
    let mut rows = read_rows(&arguments.corpus)?;
    if arguments.is_listed_corpus {
        let ids: BTreeSet<_> = rows.iter().map(|row| &row.id).collect();
        failing.retain(|id, _| ids.contains(id));
    }
    select(&mut rows, arguments)?;
    rows.retain(|row| !arguments.failing || last_failures.contains_key(&row.id));
    let outcomes = run_rows(rows, arguments)?;

    record(&mut last_failures, &outcomes);
    list::write(&memory, &last_failures)?;
    if let Some(path) = &arguments.report {
        let lines: String =
            outcomes.iter().map(|outcome| report_line(outcome, &disputed)).collect();
        fs::write(path, lines).map_err(at(path))?;
    }
    if arguments.bless {
        record(&mut failing, &outcomes);
        failing.retain(|id, _| !disputed.contains_key(id));
        list::write(&arguments.lists.join("failing.tsv"), &failing)?;
    }

    let is_listed = |id| failing.contains_key(id) || disputed.contains_key(id);
    let surprises = outcomes.iter().filter(|o| o.failure.is_some() != is_listed(&o.row.id));
    let surprises: Vec<&Outcome> = surprises.filter(|_| arguments.dialect.is_none()).collect();
    match print(&outcomes, &surprises, arguments) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(surprises.is_empty()),
    }
}

fn select(rows: &mut Vec<Row>, arguments: &Arguments) -> Result<()> {
    let Arguments { groups, filters, .. } = arguments;
    rows.retain(|row| {
        let name = row.id.to_string();
        (groups.is_empty() || groups.contains(&row.group))
            && (filters.is_empty() || filters.iter().any(|text| name.contains(text)))
    });
    if rows.is_empty() { Err("no case is selected".into()) } else { Ok(()) }
}

fn run_rows(rows: Vec<Row>, arguments: &Arguments) -> Result<Vec<Outcome>> {
    let cache = Cache::open(&arguments.cache)?;
    let mut runner = Runner::new(&cache);
    runner.deny_warnings = true;
    runner.time_limit = arguments.time_limit.unwrap_or(runner.time_limit);
    let results = runner.run(&corpus::load(&arguments.corpus, &rows, arguments.dialect))?;
    let folder = arguments.corpus.join("").display().to_string();
    let outcomes = rows.into_iter().zip(results).map(|(row, result)| {
        let failure = result.err();
        let reason = failure.as_ref().map(|failure| failure.to_string().replace(&folder, ""));
        Outcome { row, failure, reason: reason.unwrap_or_default() }
    });
    Ok(outcomes.collect())
}

/// Where the cases of this corpus that failed when they last ran are kept.
fn memory_path(arguments: &Arguments) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    arguments.corpus.hash(&mut hasher);
    arguments.dialect.iter().for_each(|dialect| dialect.hash(&mut hasher));
    arguments.cache.join(format!("last-failures-{:016x}.tsv", hasher.finish()))
}

fn record(list: &mut List, outcomes: &[Outcome]) {
    for Outcome { row, failure, reason } in outcomes {
        match failure {
            Some(_) => list.insert(row.id.clone(), reason.clone()),
            None => list.remove(&row.id),
        };
    }
}

fn report_line(Outcome { row, failure, reason }: &Outcome, disputed: &List) -> String {
    let (result, reason) = match (disputed.contains_key(&row.id), failure) {
        (true, Some(_)) => ("fail", format!("disputed; {reason}")),
        (true, None) => ("fail", "disputed, though it passes".to_owned()),
        (false, Some(_)) => ("fail", reason.clone()),
        (false, None) => ("pass", String::new()),
    };
    format!("{}\t{}\t{result}\t{reason}\n", row.id.suite, row.id.case)
}

fn print(outcomes: &[Outcome], surprises: &[&Outcome], arguments: &Arguments) -> io::Result<()> {
    let out = &mut io::stdout().lock();
    if arguments.show {
        summary::show(out, outcomes)?;
    }
    let (failed, passed): (Vec<&Outcome>, Vec<&Outcome>) =
        surprises.iter().partition(|outcome| outcome.failure.is_some());
    for (title, cases) in [("Failed, and not listed", &failed), ("Listed, but passed", &passed)] {
        if !cases.is_empty() {
            writeln!(out, "{title}: {}", cases.len())?;
            for outcome in cases.iter().take(SURPRISES_SHOWN) {
                writeln!(
                    out,
                    "{}",
                    format!("  {}  {}", outcome.row.id, outcome.reason).trim_end()
                )?;
            }
            writeln!(out, "{}", if cases.len() > SURPRISES_SHOWN { "  ...\n" } else { "" })?;
        }
    }
    summary::causes(out, outcomes)?;
    summary::counts(out, outcomes)?;
    let failures = summary::failures(outcomes).count();
    if !arguments.own && arguments.dialect.is_none() {
        let (unlisted, stale) = (failed.len(), passed.len());
        let listed = failures - unlisted;
        writeln!(
            out,
            "{listed} failures are listed, {unlisted} are not, and {stale} listed cases pass"
        )?;
    }
    writeln!(out, "conformance: {} passed, {failures} failed", outcomes.len() - failures)
}
