//! `dfdl performance`, which prints what Apache Daffodil's command of that name does.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::thread;

use clap::ArgMatches;
use dfdl_driver::{Direction, Entry, Event, Flow, Pipeline, Timing};

use crate::converter::Converter;
use crate::status::{Result, Status};
use crate::{convert, io};

const MAX_THREADS: u64 = 1024;

pub fn run(matches: &ArgMatches) -> Result {
    let (direction, verb) = match matches.get_flag("unparse") {
        true => (Direction::Unparse, "unparse"),
        false => (Direction::Parse, "parse"),
    };
    let count = |name| matches.get_one::<u64>(name).copied().unwrap_or(1);
    let (runs, threads) = (count("number"), count("threads").min(count("number")));
    if threads > MAX_THREADS {
        return Err(Status::Usage.because(format!("--threads may be at most {MAX_THREADS}")));
    }
    let (converter, input) = Converter::load(Converter::flow(direction, matches)?, matches)?;
    let files =
        list(&input.ok_or_else(|| Status::Usage.because("name a file or a folder to time"))?)?;
    let entry = &converter.program(|| Ok(false), matches)?;
    let (converter, entry) = (&converter, &entry.entry);

    let timings: Vec<Timing> = thread::scope(|scope| {
        let start = |thread| {
            let mut tasks = share(&files, runs, thread, threads);
            let work = move || {
                tasks.try_fold(Timing::NONE, |sum, (path, runs)| {
                    Ok(sum.and(measure(converter, entry, path, runs)?))
                })
            };
            let worker = thread::Builder::new().spawn_scoped(scope, work);
            worker.map_err(|error| io::cannot("start", "a thread", &error))
        };
        let workers: Vec<_> = (0..threads).map(start).collect::<Result<_>>()?;
        let join = |worker: thread::ScopedJoinHandle<'_, Result<Timing>>| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        workers.into_iter().map(join).collect::<Result<_>>()
    })?;

    let seconds = |nanoseconds: u64| nanoseconds.max(1) as f64 / 1e9;
    let total = seconds(timings.iter().map(|timing| timing.total_nanoseconds).max().unwrap_or(0));
    let all = timings.into_iter().fold(Timing::NONE, Timing::and);
    let text = format!(
        "total {verb} time (sec): {total:.6}\n\
         min rate (files/sec): {:.6}\n\
         max rate (files/sec): {:.6}\n\
         avg rate (files/sec): {:.6}\n",
        1.0 / seconds(all.max_nanoseconds),
        1.0 / seconds(all.min_nanoseconds),
        runs as f64 / total,
    );
    io::write(None, text.as_bytes())
}

/// The file, or those of the folder.
fn list(input: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = |error| io::cannot("read", input.display(), &error);
    if fs::metadata(input).map_err(unreadable)?.is_file() {
        return Ok(vec![input.to_owned()]);
    }
    let paths = fs::read_dir(input).map_err(unreadable)?.flatten().map(|entry| entry.path());
    let mut files: Vec<_> = paths.filter(|path| path.is_file()).collect();
    files.sort();
    if files.is_empty() {
        return Err(Status::Usage.because(format!("{} holds no file", input.display())));
    }
    Ok(files)
}

/// The files that one thread converts, each with how often. Runs are dealt to the files in turn,
/// and the runs of each file to the threads, going on from where the last file stopped.
fn share(
    files: &[PathBuf],
    runs: u64,
    thread: u64,
    threads: u64,
) -> impl Iterator<Item = (&Path, u64)> {
    let dealt = |count: u64, to: u64, among: u64| count / among + u64::from(to < count % among);
    let mut before = 0;
    files.iter().zip(0..).filter_map(move |(path, index)| {
        let after = before + dealt(runs, index, files.len() as u64);
        let own = dealt(after, thread, threads) - dealt(before, thread, threads);
        before = after;
        (own > 0).then_some((path.as_path(), own))
    })
}

fn measure(converter: &Converter, entry: &Entry, path: &Path, timed_runs: u64) -> Result<Timing> {
    let input = File::open(path).map_err(|error| io::cannot("read", path.display(), &error))?;
    let flow = Flow { timed_runs, ..converter.flow.clone() };
    let (mut pipeline, mut timing) = (Pipeline::start(entry, flow, input.into())?, Timing::NONE);
    let explain = |label, report| {
        converter.explainer.explain(&format!("{label}: {}", path.display()), &report)
    };
    loop {
        match pipeline.next_event()? {
            Event::Timing(measured) => timing = measured,
            Event::Output(_) | Event::Reject(_) | Event::Count(_) => {}
            Event::End(None) => return Ok(timing),
            Event::Violation(report) => {
                return Err(Status::Performance.saying(explain("invalid", report)));
            }
            Event::End(Some(report)) => {
                let status = match convert::status(&report.problem, &converter.flow.request) {
                    Status::Data | Status::LeftOverData => Status::Performance,
                    other => other,
                };
                return Err(status.saying(explain("error", report)));
            }
        }
    }
}
