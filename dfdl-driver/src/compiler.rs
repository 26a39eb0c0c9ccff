//! Finds modules in the cache, and compiles the others in batches.
//!
//! The cache knows each module on its own, whichever program it is in. So a change recompiles only
//! the modules whose code it changes, and any selection of them can reuse the work of any other.

use std::collections::HashMap;
use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::cache::{self, Shelf};
use crate::runtime::Features;
use crate::toolchain::Toolchain;
use crate::{Cache, Error, Module, Profile, Progress, progress, runtime, rustc};

/// Each program pays to instantiate the runtime's inline functions and to link, so batches are
/// large; but a module that rustc rejects has its whole batch checked again.
const BATCH_BYTES: std::ops::RangeInclusive<usize> = 50_000..=1_500_000;

/// Compiles modules against the runtime that this crate was built with.
#[derive(Debug)]
pub struct Compiler<'a> {
    cache: &'a Cache,
    toolchain: Toolchain,
    rustc_version: Vec<u8>,
    profile: Profile,
    runtime_key: String,
}

/// What became of a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// The file that holds its code.
    pub source: PathBuf,
    /// Where to call it, unless rustc rejected it.
    pub entry: Option<Entry>,
    /// The errors for which rustc rejected it, or else its warnings.
    pub diagnostics: String,
}

/// A root in a program.
///
/// A [`Process`](crate::Process) that runs the program answers `(index, Request)` with
/// `Result<Output, Problem>`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The executable file.
    pub program: PathBuf,
    /// Which of the program's roots this is.
    pub index: u64,
}

impl Entry {
    /// A root in a program that has been kept outside the cache.
    pub fn new(program: PathBuf, index: u64) -> Self {
        Self { program, index }
    }

    /// The command that runs the program.
    pub fn command(&self) -> Command {
        Command::new(&self.program)
    }
}

/// A module that is not in the cache.
#[derive(Clone)]
struct Pending {
    key: String,
    source: PathBuf,
    length_bytes: usize,
}

type Results = Vec<(String, Compiled)>;

impl<'a> Compiler<'a> {
    /// Prepares to compile into `cache`.
    ///
    /// # Errors
    ///
    /// If there is no working rustc.
    pub fn new(cache: &'a Cache, profile: Profile) -> Result<Self, Error> {
        let toolchain = Toolchain::new(cache.folder());
        let rustc_version = toolchain.version()?;
        let runtime_key = runtime::key(&rustc_version, profile);
        Ok(Self { cache, toolchain, rustc_version, profile, runtime_key })
    }

    /// The same compiler, for another profile.
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { runtime_key: runtime::key(&self.rustc_version, profile), profile, ..self }
    }

    /// Where to call a module, if it has been compiled with this profile already.
    pub fn find(&self, module: &Module) -> Option<Entry> {
        let (name, key) = self.identify(module);
        recall(self.cache, &key, &self.cache.find(Shelf::Sources, &name)?)?.entry
    }

    /// Where to call a module that any rustc has compiled with `profile`. This needs no toolchain.
    pub fn find_without_rustc(cache: &Cache, profile: Profile, module: &Module) -> Option<Entry> {
        let source = cache.path(Shelf::Sources, &source_name(module));
        recall(cache, &key_without_rustc(profile, &source), &source)?.entry
    }

    /// Gives what became of each module, in order. One that rustc rejects affects no other.
    ///
    /// # Errors
    ///
    /// If the cache cannot be written, or the runtime cannot be built.
    pub fn compile(
        &self,
        modules: &[&Module],
        progress: &Progress,
    ) -> Result<Vec<Compiled>, Error> {
        let mut known: HashMap<String, Option<Compiled>> = HashMap::new();
        let (mut keys, mut pending) = (Vec::new(), Vec::new());
        let mut features = Features::default();
        for module in modules {
            let (name, key) = self.identify(module);
            keys.push(key.clone());
            if known.contains_key(&key) {
                continue;
            }
            let source = match self.cache.find(Shelf::Sources, &name) {
                Some(path) => path,
                None => self.cache.write(Shelf::Sources, &name, &module.source)?,
            };
            let compiled = recall(self.cache, &key, &source);
            if compiled.is_none() {
                features.add(&module.runtime_features);
                let length_bytes = module.source.len();
                pending.push(Pending { key: key.clone(), source, length_bytes });
            }
            known.insert(key, compiled);
        }
        if !pending.is_empty() {
            let Self { cache, toolchain, profile, runtime_key, .. } = self;
            let libraries =
                runtime::libraries(cache, toolchain, *profile, runtime_key, features, progress)?;
            if let [_] = pending[..] {
                progress.announce("Compiling the schema");
            }
            let build = |_: &mut (), batch: &Vec<Pending>| self.build(batch, &libraries);
            for results in progress.map("Compiling batches", &batches(pending), build) {
                known.extend(results?.into_iter().map(|(key, compiled)| (key, Some(compiled))));
            }
        }
        Ok(keys.iter().filter_map(|key| known[key].clone()).collect())
    }

    /// The name of a module's source file, and the key of its record.
    fn identify(&self, module: &Module) -> (String, String) {
        let name = source_name(module);
        let key = cache::key((&self.runtime_key, &name));
        (name, key)
    }

    fn build(&self, batch: &[Pending], libraries: &Path) -> Result<Results, Error> {
        if batch.is_empty() {
            return Ok(Vec::new());
        }
        let folder = self.cache.scratch()?;
        let sources: Vec<&Path> = batch.iter().map(|module| module.source.as_path()).collect();
        let verdict =
            rustc::compile(&self.toolchain, self.profile, libraries, &sources, folder.path())?;
        let result = |module: &Pending, entry, diagnostics| {
            (module.key.clone(), Compiled { source: module.source.clone(), entry, diagnostics })
        };
        let mut results = Results::new();
        if let Some(program) = verdict.program {
            let name = cache::key((&self.runtime_key, &sources)) + EXE_SUFFIX;
            let program = self.cache.adopt(Shelf::Programs, &name, &program)?;
            for ((index, module), remarks) in (0..).zip(batch).zip(verdict.remarks) {
                let record = format!("{name} {index}\n{}", remarks.warnings);
                self.cache.write(Shelf::Modules, &module.key, &record)?;
                let second_key = key_without_rustc(self.profile, &module.source);
                self.cache.write(Shelf::Modules, &second_key, &record)?;
                let entry = Entry { program: program.clone(), index };
                results.push(result(module, Some(entry), remarks.warnings));
            }
            return Ok(results);
        }

        let mut rest = Vec::new();
        for (module, remarks) in batch.iter().zip(verdict.remarks) {
            if remarks.errors.is_empty() {
                rest.push(module.clone());
            } else {
                self.cache.write(Shelf::Modules, &module.key, format!("\n{}", remarks.errors))?;
                results.push(result(module, None, remarks.errors));
            }
        }
        match batch {
            _ if rest.len() < batch.len() => results.extend(self.build(&rest, libraries)?),
            // This is not recorded, since the cause may be a full disk or a signal.
            [module] => results.push(result(module, None, verdict.general)),
            _ => {
                for half in batch.chunks(batch.len().div_ceil(2)) {
                    results.extend(self.build(half, libraries)?);
                }
            }
        }
        Ok(results)
    }
}

fn source_name(module: &Module) -> String {
    cache::key(&module.source) + ".rs"
}

/// The key of a copy of a module's latest record, for a run that cannot ask rustc its version.
fn key_without_rustc(profile: Profile, source: &Path) -> String {
    cache::key((runtime::key_without_rustc(profile), source.file_name()))
}

/// Reads a record: the program and the index on one line, or nothing, and then diagnostics.
fn recall(cache: &Cache, key: &str, source: &Path) -> Option<Compiled> {
    let record = fs::read_to_string(cache.find(Shelf::Modules, key)?).ok()?;
    let (place, diagnostics) = record.split_once('\n')?;
    let entry = match place.split_once(' ') {
        Some((name, index)) => {
            let program = cache.find(Shelf::Programs, name)?;
            Some(Entry { program, index: index.parse().ok()? })
        }
        None => None,
    };
    Some(Compiled { source: source.to_owned(), entry, diagnostics: diagnostics.to_owned() })
}

/// Shares the modules out, with the longest work first so that the cores finish together.
fn batches(modules: Vec<Pending>) -> Vec<Vec<Pending>> {
    let total_bytes: usize = modules.iter().map(|module| module.length_bytes).sum();
    let wanted_bytes = total_bytes.div_ceil(progress::cores());
    let wanted_bytes = wanted_bytes.clamp(*BATCH_BYTES.start(), *BATCH_BYTES.end());
    let mut batches: Vec<(usize, Vec<Pending>)> = Vec::new();
    for module in modules {
        match batches.last_mut() {
            Some((bytes, batch)) if (*bytes).max(module.length_bytes) < wanted_bytes => {
                *bytes += module.length_bytes;
                batch.push(module);
            }
            _ => batches.push((module.length_bytes, vec![module])),
        }
    }
    batches.sort_by_key(|(bytes, _)| std::cmp::Reverse(*bytes));
    batches.into_iter().map(|(_, batch)| batch).collect()
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::{Crash, Output, Problem, Process, Request};

    /// A root whose parser is `body`.
    fn module(body: &str) -> Module {
        let source = format!(
            "pub const ROOT: dfdl_worker::Root =
                dfdl_worker::Root {{ parse: Some(|job| {{ {body}; Ok(()) }}), unparse: None, ..dfdl_worker::Root::NONE }};"
        );
        Module { source, runtime_features: Vec::new() }
    }

    /// The cache that the other tests of the workspace use, which has the runtime built.
    fn cache() -> Cache {
        let executable = std::env::current_exe().unwrap();
        Cache::open(&executable.ancestors().nth(3).unwrap().join("dfdl-cache")).unwrap()
    }

    fn compile(cache: &Cache, modules: &[&Module]) -> Vec<Compiled> {
        Compiler::new(cache, Profile::Checked).unwrap().compile(modules, &Progress::Quiet).unwrap()
    }

    #[test]
    fn a_module_is_rejected_alone_and_compiled_once() {
        let cache = cache();
        // A comment that no earlier run has used keeps these out of the cache.
        let fresh = |body| module(&format!("/* {:?} */ {body}", std::time::SystemTime::now()));
        let modules = [
            fresh("job.length_bits = 1"),
            fresh("job.length_bits = absent"),
            fresh("let unused = job"),
            fresh(
                "unsafe extern \"C\" { safe fn unlinkable(); } job.length_bits = 1; unlinkable()",
            ),
        ];
        let [good, mistyped, warned, unlinked] = &compile(&cache, &modules.each_ref())[..] else {
            panic!("a result is missing");
        };
        assert!(good.entry.is_some() && good.diagnostics.is_empty());
        assert!(mistyped.entry.is_none() && mistyped.diagnostics.starts_with("error[E0425]"));
        assert!(warned.entry.is_some() && warned.diagnostics.starts_with("warning: unused"));
        assert!(unlinked.entry.is_none() && unlinked.diagnostics.contains("unlinkable"));

        let again = compile(&cache, &[&modules[2], &modules[0], &modules[0]]);
        let entries: Vec<_> = again.iter().map(|compiled| &compiled.entry).collect();
        assert_eq!(entries, [&warned.entry, &good.entry, &good.entry]);
        assert_eq!(again[0].diagnostics, warned.diagnostics);
    }

    #[test]
    fn a_call_that_panics_overflows_or_hangs_fails_alone() {
        let cache = cache();
        let module = module(
            "fn dive(n: u64) -> u64 { if n == 0 { 0 } else { dive(n - 1) + 1 } }
             match job.input {
                 b\"wrap\" => job.length_bits -= 1,
                 b\"dive\" => job.length_bits = dive(u64::MAX),
                 b\"hang\" => loop { std::thread::park() },
                 input => job.output.extend(input),
             }",
        );
        let entry = compile(&cache, &[&module]).remove(0).entry.unwrap();
        let mut process = Process::supervised(entry.command(), Duration::from_secs(60));
        let call = |process: &mut Process, input: &str| {
            let request = Request { input: input.into(), ..Request::default() };
            let answer = process.call::<Result<Output, Problem>>(&(entry.index, request));
            answer.map(|answer| answer.unwrap().bytes)
        };
        for (input, words) in [("wrap", "subtract with overflow"), ("dive", "overflowed its stack")]
        {
            assert!(call(&mut process, input).unwrap_err().to_string().contains(words));
            assert_eq!(call(&mut process, "echo"), Ok(b"echo".to_vec()));
        }
        let mut impatient = Process::supervised(entry.command(), Duration::ZERO);
        assert_eq!(call(&mut impatient, "hang"), Err(Crash::TimedOut(Duration::ZERO)));
    }
}
