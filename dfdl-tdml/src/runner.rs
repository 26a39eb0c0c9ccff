//! Takes cases through generation, compilation and running, each step on all cores.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use dfdl_driver::{Cache, Compiled, Compiler, Error, Process, Profile, Progress};

use crate::generator::{self, Generation, Unit};
use crate::judge::{self, Trial};
use crate::{Case, Cause, Failure};

/// How many times longer than a parse the generator may take.
const GENERATOR_PATIENCE: u32 = 10;

/// Runs cases.
#[derive(Debug)]
#[non_exhaustive]
pub struct Runner<'a> {
    cache: &'a Cache,
    /// How long one parse or unparse may take; generation may take ten times as long.
    pub time_limit: Duration,
    /// Whether a warning from rustc about the generated code fails a case.
    pub deny_warnings: bool,
    /// Whether each parse is traced on standard error. It then has no limit of time or memory.
    /// Cases run in parallel, so give one at a time.
    pub traces: bool,
    /// How to show progress.
    pub progress: Progress,
}

/// What the earlier steps made of a unit.
pub(crate) struct Prepared {
    pub generation: Result<Generation, Failure>,
    pub compiled: Option<Compiled>,
}

/// The program that a thread ran last, which is likely to serve its next case too.
pub(crate) type LastProgram = Option<(PathBuf, Process)>;

impl<'a> Runner<'a> {
    /// A runner that keeps compiled code in `cache`, and allows a parse 20 seconds.
    pub fn new(cache: &'a Cache) -> Self {
        let (time_limit, progress) = (Duration::from_secs(20), Progress::detect());
        Self { cache, time_limit, deny_warnings: false, traces: false, progress }
    }

    /// Gives the result of each case, in order. One that could not be read stays a failure.
    ///
    /// # Errors
    ///
    /// If there is no Rust toolchain, or the cache cannot be written.
    pub fn run(&self, cases: &[Result<Case, Failure>]) -> Result<Vec<Result<(), Failure>>, Error> {
        let mut numbers: HashMap<&Unit, usize> = HashMap::new();
        let mut units = Vec::new();
        for case in cases.iter().flatten() {
            numbers.entry(&case.unit).or_insert_with(|| {
                units.push(&case.unit);
                units.len() - 1
            });
        }
        let prepared = self.prepare(&units)?;
        Ok(self.progress.map("Running cases", cases, |last: &mut LastProgram, case| {
            let case = case.as_ref().map_err(Failure::clone)?;
            let prepared = &prepared[numbers[&case.unit]];
            self.judge(case, prepared, last).map_err(|failure| explain(failure, case, prepared))
        }))
    }

    pub(crate) fn prepare(&self, units: &[&Unit]) -> Result<Vec<Prepared>, Error> {
        let compiler = Compiler::new(self.cache, Profile::Checked)?;
        let generations = self
            .progress
            .map("Generating roots", units, |process, unit| self.generate(process, unit));
        let generated = generations.iter().flatten();
        let modules: Vec<_> = generated.filter_map(|done| done.outcome.as_ref().ok()).collect();
        let mut compiled = compiler.compile(&modules, &self.progress)?.into_iter();
        let prepare = |generation: Result<Generation, Failure>| {
            let has_code = generation.as_ref().is_ok_and(|done| done.outcome.is_ok());
            Prepared { generation, compiled: if has_code { compiled.next() } else { None } }
        };
        Ok(generations.into_iter().map(prepare).collect())
    }

    fn generate(&self, process: &mut Option<Process>, unit: &Unit) -> Result<Generation, Failure> {
        let process = match process {
            Some(process) => process,
            None => {
                let command = generator::command()
                    .map_err(|error| Failure::new(Cause::GeneratorCrash, error.to_string()))?;
                let time_limit = self.time_limit.saturating_mul(GENERATOR_PATIENCE);
                process.insert(Process::supervised(command, time_limit))
            }
        };
        process
            .call(&(unit.clone(), self.traces))
            .map_err(|crash| judge::crashed(Cause::GeneratorCrash, &crash))
    }

    fn judge(
        &self,
        case: &Case,
        prepared: &Prepared,
        last: &mut LastProgram,
    ) -> Result<(), Failure> {
        let generation = prepared.generation.as_ref().map_err(Failure::clone)?;
        if let Err(refusal) = &generation.outcome {
            judge::refused(case, refusal)?;
        }
        if let Some(compiled) = &prepared.compiled {
            self.try_out(case, compiled, last)?;
        }
        (case.expectation.warnings.check(&generation.warnings))
            .map_err(|fault| Failure::new(Cause::Wording, format!("the warnings {fault}")))
    }

    fn try_out(
        &self,
        case: &Case,
        compiled: &Compiled,
        last: &mut LastProgram,
    ) -> Result<(), Failure> {
        let (process, index) = self.start(compiled, last)?;
        let blobs =
            self.cache.scratch().map_err(|error| Failure::new(Cause::Test, error.to_string()))?;
        Trial { case, process, index, blob_folder: blobs.path() }.run()
    }

    /// The process that has the compiled root, and the root's index in it.
    pub(crate) fn start<'p>(
        &self,
        compiled: &Compiled,
        last: &'p mut LastProgram,
    ) -> Result<(&'p mut Process, u64), Failure> {
        let diagnostics = &compiled.diagnostics;
        let entry = compiled.entry.as_ref();
        let Some(entry) = entry.filter(|_| diagnostics.is_empty() || !self.deny_warnings) else {
            let reason = diagnostics.lines().next().unwrap_or_default();
            return Err(Failure::new(Cause::Rustc, reason).with("rustc", diagnostics));
        };
        last.take_if(|(program, _)| *program != entry.program);
        let (_, process) = last.get_or_insert_with(|| {
            let process = match self.traces {
                true => Process::new(entry.command()),
                false => Process::supervised(entry.command(), self.time_limit),
            };
            (entry.program.clone(), process)
        });
        Ok((process, entry.index))
    }
}

/// Adds what is needed to debug the case.
fn explain(mut failure: Failure, case: &Case, prepared: &Prepared) -> Failure {
    if let Some(infoset) = &case.infoset {
        failure = failure.with("infoset of the case", infoset);
    }
    if let Some(data) = &case.data {
        failure = failure.with("document of the case", judge::describe(data, None));
    }
    if let Some(done) = prepared.generation.as_ref().ok().filter(|done| !done.warnings.is_empty()) {
        failure = failure.with("warnings", &done.warnings);
    }
    let unit = &case.unit;
    if let Some(text) = &unit.text {
        failure =
            failure.with("embedded schema", crate::embedded::excerpt(text, unit.root.as_deref()));
    }
    let mut facts = vec![
        format!("case: {}:{}", case.place.0.display(), case.place.1),
        format!("schema: {}", unit.path.display()),
        format!("root: {}", unit.root.as_deref().unwrap_or("the first global element")),
        format!("direction: {:?}, expected: {:?}", case.direction, case.expectation.verdict),
        format!("round trip: {:?}, validation: {}", case.round_trip, unit.validation),
    ];
    let settings = unit.tunables.iter().chain(&case.variables);
    facts.extend(settings.map(|(name, value)| format!("{name} = {value}")));
    let code = prepared.compiled.iter().map(|compiled| compiled.source.display());
    facts.extend(code.map(|path| format!("generated code: {path}")));
    failure.with("settings", facts.join("\n"))
}
