//! Keeps the code that was generated for a large schema, which takes seconds and much memory.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs};

use dfdl_codegen::Generated;
use dfdl_driver::{Cache, Module, Wire, wire};

use crate::program::open_cache;

/// Less code than this is generated sooner than it is worth looking for.
const MIN_CODE_BYTES: usize = 200_000;

/// Some file systems round the time of a change by this much.
const TIME_GRAIN: Duration = Duration::from_secs(2);

/// What generating has given.
pub struct Note {
    pub module: Module,
    pub warnings: Vec<String>,
    pub files: Vec<PathBuf>,
    /// Those that would have been read instead, if they existed.
    missing_files: Vec<PathBuf>,
    contents: u64,
}

wire!(struct Note { module, warnings, files, missing_files, contents });

/// The place in the cache for one request.
pub struct Memo {
    cache: Cache,
    key: u64,
    start: SystemTime,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl Note {
    pub fn new(module: Module, generated: &Generated) -> Self {
        let warnings = generated.warnings().iter().map(ToString::to_string).collect();
        let (files, missing_files) = (generated.files().into(), generated.missing_files().into());
        Self { module, warnings, files, missing_files, contents: 0 }
    }

    fn hash_files(&self) -> u64 {
        let files = self.files.iter().chain(&self.missing_files);
        files.fold(0, |sum, path| hash((sum, path.is_file().then(|| fs::read(path).ok()))))
    }
}

impl Memo {
    /// `request` is all that the code depends on, besides this program and the files.
    pub fn open(request: impl Hash) -> Option<Self> {
        let program = env::current_exe().and_then(fs::metadata).ok()?;
        let key =
            hash((program.len(), program.modified().ok()?, env::current_dir().ok()?, request));
        Some(Self { cache: open_cache().ok()?, key, start: SystemTime::now() })
    }

    pub fn recall(&self) -> Option<Note> {
        let note = Note::take(&mut &self.cache.recall(self.key)?[..])?;
        (note.contents == note.hash_files()).then_some(note)
    }

    pub fn keep(&self, note: &mut Note, generated: &Generated) {
        if generated.code().len() < MIN_CODE_BYTES {
            return;
        }
        note.contents = note.hash_files();
        // A file that has just changed may not be what was read.
        let is_settled = |path: &Path| {
            let changed = fs::metadata(path).and_then(|it| it.modified());
            changed.is_ok_and(|changed| changed + TIME_GRAIN < self.start)
        };
        if note.files.iter().all(|it| is_settled(it))
            && !note.missing_files.iter().any(|it| it.is_file())
        {
            let mut bytes = Vec::new();
            note.put(&mut bytes);
            self.cache.keep(self.key, &bytes);
        }
    }
}
