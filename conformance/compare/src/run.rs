//! Takes comparisons through Daffodil and then through generated code, a wave at a time.

use std::collections::{BTreeSet, HashSet};
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use dfdl_conformance::{Result, at};
use dfdl_driver::{Cache, Progress};
use dfdl_tdml::__private::Inputs;
use dfdl_tdml::{Runner, Suite};

use crate::arguments::Arguments;
use crate::documents::Documents;
use crate::family::request_of;
use crate::judge::{Outcome, Record, judge_trials};
use crate::known::{Known, Memory, read_memory, update_memory};
use crate::oracle::{Oracle, Subject};
use crate::sample::{Draw, Sampler};
use crate::summary::print_summary;
use crate::trial::{Input, Kind, Trial};

/// A wave is large enough to fill rustc's batches, and small enough to keep in memory.
const WAVE_COMPARISONS: usize = 1000;

/// About how many comparisons a draw gives. Daffodil is asked for no more draws than are needed.
const COMPARISONS_PER_DRAW: usize = 16;

/// After this many rounds that add nothing, the selection has no more to give.
const BARREN_ROUNDS: usize = 3;

struct Run<'a> {
    arguments: &'a Arguments,
    oracle: Oracle,
    runner: Runner<'a>,
    report: Option<File>,
    records: Vec<Record>,
    /// The hashes of the ids so far, since two draws may hit on the same variation.
    seen: HashSet<u64>,
}

/// Says whether every difference is listed.
pub fn compare(arguments: &Arguments) -> Result<bool> {
    let known = Known::read(&arguments.list)?;
    let cache = Cache::open(&arguments.cache)?;
    let mut runner = Runner::new(&cache);
    runner.deny_warnings = true;
    runner.progress = Progress::Quiet;
    let report = arguments.report.as_ref().map(|path| File::create(path).map_err(at(path)));
    let mut run = Run {
        arguments,
        oracle: Oracle::open(&arguments.oracle)?,
        runner,
        report: report.transpose()?,
        records: Vec::new(),
        seen: HashSet::new(),
    };
    match &arguments.tdml {
        Some(path) => run.compare_suite(path)?,
        None if arguments.differing => run.compare_differing()?,
        None => run.compare_sample()?,
    }
    if run.records.is_empty() && !arguments.differing {
        return Err("no comparison is selected".into());
    }
    ignore_closed_pipe(print_summary(&mut io::stdout().lock(), &run.records, &known))?;
    Ok(run.records.iter().all(|record| record.outcome != Outcome::Differ || known.lists(record)))
}

fn ignore_closed_pipe(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

impl Run<'_> {
    fn compare_suite(&mut self, path: &Path) -> Result<()> {
        let arguments = self.arguments;
        let mut search_paths = arguments.search_paths.clone();
        search_paths.extend(path.parent().map(Path::to_owned));
        let suite = Suite::read(path, &search_paths)?;
        let mut trials = Vec::new();
        let mut daffodil = self.oracle.connect();
        for name in suite.case_names().filter(|name| arguments.keeps(name)) {
            let mut case = suite.case(name).map_err(|failure| format!("{name}: {failure}"))?;
            case.set_default_dialect(arguments.dialect);
            let case = Inputs::new(case);
            let request = request_of(name, &case)?;
            let fingerprint = Documents::read(&case.unit, &arguments.built_in()).fingerprint;
            let subject = Subject { unit: case.unit, fingerprint, wants_xerces: case.wants_xerces };
            let mut trial = Trial::new(&mut daffodil, subject, String::new())?;
            trial.add(&mut daffodil, name.to_owned(), Kind::Corpus, request)?;
            trials.push(trial);
        }
        drop(daffodil);
        self.judge(&trials)
    }

    fn compare_sample(&mut self) -> Result<()> {
        let arguments = self.arguments;
        let sampler = Sampler::new(arguments)?;
        let mut barren_rounds = 0;
        for round in 0.. {
            let before = self.records.len();
            self.compare_draws(&sampler, &sampler.list_round(round), |input| {
                arguments.keeps(&input.id)
            })?;
            barren_rounds = if self.records.len() == before { barren_rounds + 1 } else { 0 };
            if arguments.count.is_none()
                || self.count_wanted() == 0
                || barren_rounds == BARREN_ROUNDS
            {
                break;
            }
        }
        Ok(())
    }

    fn compare_differing(&mut self) -> Result<()> {
        let arguments = self.arguments;
        let mut memory: Memory =
            read_memory(&self.locate_memory())?.ok_or("this seed has not run")?;
        memory.retain(|id, (_, group)| arguments.keeps(id) || arguments.keeps(group));
        let draws: BTreeSet<Draw> = memory.values().map(|(draw, _)| *draw).collect();
        let draws: Vec<Draw> = draws.into_iter().collect();
        self.compare_draws(&Sampler::new(arguments)?, &draws, |input| {
            memory.contains_key(&input.id)
        })
    }

    fn count_wanted(&self) -> usize {
        self.arguments.count.unwrap_or(usize::MAX) - self.records.len()
    }

    fn locate_memory(&self) -> std::path::PathBuf {
        let Arguments { cache, corpus, seed, dialect, .. } = self.arguments;
        cache.join(format!("last-differences-{seed}-{dialect}-{:016x}.tsv", crate::hash(corpus)))
    }

    fn compare_draws(
        &mut self,
        sampler: &Sampler<'_>,
        mut draws: &[Draw],
        is_kept: impl Fn(&Input) -> bool,
    ) -> Result<()> {
        while !draws.is_empty() && self.count_wanted() > 0 {
            let start = Instant::now();
            let (trials, origins) = self.gather_wave(sampler, &mut draws, &is_kept)?;
            let their_time = start.elapsed();
            let before = self.records.len();
            self.judge(&trials)?;
            update_memory(&self.locate_memory(), origins.into_iter().zip(&self.records[before..]))?;
            eprintln!(
                "{} compared, {} differ; the last {} schemas took Daffodil {:.0} s and us {:.0} s",
                self.records.len(),
                self.records.iter().filter(|it| it.outcome == Outcome::Differ).count(),
                trials.len(),
                their_time.as_secs_f32(),
                (start.elapsed() - their_time).as_secs_f32()
            );
        }
        Ok(())
    }

    /// Asks Daffodil about draws from the front of `draws`. Gives the trials, and the draw of each
    /// of their inputs.
    fn gather_wave(
        &mut self,
        sampler: &Sampler<'_>,
        draws: &mut &[Draw],
        is_kept: impl Fn(&Input) -> bool,
    ) -> Result<(Vec<Trial>, Vec<Draw>)> {
        let (mut trials, mut origins) = (Vec::new(), Vec::new());
        let wanted = self.count_wanted().min(WAVE_COMPARISONS);
        while origins.len() < wanted && !draws.is_empty() {
            let size = (wanted - origins.len()).div_ceil(COMPARISONS_PER_DRAW);
            let part;
            (part, *draws) = draws.split_at(size.max(4).min(draws.len()));
            let oracle = &self.oracle;
            let try_out = |(): &mut (), &draw: &Draw| sampler.try_out(&mut oracle.connect(), draw);
            for (&draw, tried) in part.iter().zip(Progress::Quiet.map("", part, try_out)) {
                for mut trial in tried? {
                    trial.inputs.retain(|it| is_kept(it) && self.seen.insert(crate::hash(&it.id)));
                    trial.inputs.truncate(self.count_wanted() - origins.len());
                    origins.extend(trial.inputs.iter().map(|_| draw));
                    trials.extend((!trial.inputs.is_empty()).then_some(trial));
                }
            }
        }
        Ok((trials, origins))
    }

    /// The report and the reproductions are written at once, as a long run is worth reading early.
    fn judge(&mut self, trials: &[Trial]) -> Result<()> {
        let Arguments { tdml, show, .. } = self.arguments;
        let detail = crate::show::Detail {
            outcomes: match (tdml, show) {
                (Some(_), _) => &[Outcome::Agree, Outcome::Differ, Outcome::Lacking],
                (None, true) => &[Outcome::Differ],
                (None, false) => &[],
            },
            has_schema: *show,
        };
        for mut record in judge_trials(&self.runner, trials, detail)? {
            if let Some(text) = record.reproduction.take() {
                ignore_closed_pipe(writeln!(io::stdout(), "{text}"))?;
            }
            if let Some(report) = &mut self.report {
                let Record { id, kind, outcome, group, ours, theirs, .. } = &record;
                let cells = [id, kind.name(), outcome.name(), group, ours, theirs];
                report.write_all((cells.join("\t") + "\n").as_bytes())?;
            }
            self.records.push(record);
        }
        Ok(())
    }
}
