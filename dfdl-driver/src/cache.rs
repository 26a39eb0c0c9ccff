//! The folder of compiled code, shared by any number of processes.
//!
//! An item is named by a hash of what it was made from and is put in place by a rename, so it is
//! whole or absent whenever a run is killed. Every run holds a shared lock, and only a run that
//! finds itself alone deletes anything.

use std::env;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use tempfile::{NamedTempFile, TempDir};

use crate::Error;

const MAX_BYTES: u64 = 2 << 30;
const MAX_IDLE: Duration = Duration::from_secs(30 * 24 * 60 * 60);

/// A subfolder of the cache.
#[derive(Clone, Copy)]
pub(crate) enum Shelf {
    /// The source of each module.
    Sources,
    /// For each module, which program has it and what rustc said.
    Modules,
    Programs,
    /// The libraries that programs link.
    Runtimes,
    /// Work in progress.
    Scratch,
}

impl Shelf {
    const LASTING: [Self; 4] = [Self::Sources, Self::Modules, Self::Programs, Self::Runtimes];

    fn name(self) -> &'static str {
        match self {
            Self::Sources => "sources",
            Self::Modules => "modules",
            Self::Programs => "programs",
            Self::Runtimes => "runtimes",
            Self::Scratch => "scratch",
        }
    }
}

/// The folder of compiled code.
///
/// Dropping a cache that has grown deletes what has not been used for 30 days, and then what was
/// used least recently until 2 GiB remain.
#[derive(Debug)]
pub struct Cache {
    folder: PathBuf,
    lock: File,
    is_writable: bool,
    opened: SystemTime,
    grown: AtomicBool,
}

impl Cache {
    /// Opens the cache in `folder`, or makes it. One that cannot be written gives what it holds.
    ///
    /// # Errors
    ///
    /// If there is no cache in the folder, and none can be made.
    pub fn open(folder: &Path) -> Result<Self, Error> {
        // The folder may hold other things, and only what is in this subfolder is ever deleted.
        let folder = std::path::absolute(folder.join("compiled-1")).map_err(Error::at(folder))?;
        let mut shelves = Shelf::LASTING.into_iter().chain([Shelf::Scratch]);
        let made = shelves.try_for_each(|shelf| fs::create_dir_all(folder.join(shelf.name())));
        let lock = made.and_then(|()| File::create(folder.join("lock")));
        let is_writable = lock.is_ok();
        let lock = lock.or_else(|error| File::open(folder.join("lock")).map_err(|_| error));
        let lock = lock.map_err(Error::at(&folder))?;
        let opened =
            lock.metadata().and_then(|lock| lock.modified()).map_err(Error::at(&folder))?;
        lock.lock_shared().map_err(Error::at(&folder))?;
        Ok(Self { folder, lock, is_writable, opened, grown: AtomicBool::new(false) })
    }

    /// Whether anything can be added.
    pub fn is_writable(&self) -> bool {
        self.is_writable
    }

    /// `DFDL_CACHE_DIR`, or else `dfdl` in the user's folder for caches.
    pub fn default_folder() -> Option<PathBuf> {
        let variable =
            |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        variable("DFDL_CACHE_DIR").or_else(|| {
            let caches = variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA"));
            Some(caches.or_else(|| Some(env::home_dir()?.join(in_home)))?.join("dfdl"))
        })
    }

    /// A new folder for temporary files. If this run is killed, a later one deletes it.
    ///
    /// # Errors
    ///
    /// If the cache cannot be written.
    pub fn scratch(&self) -> Result<TempDir, Error> {
        let folder = self.path(Shelf::Scratch, "");
        TempDir::new_in(&folder).map_err(Error::at(&folder))
    }

    /// What was kept under a key of the caller's, unless it has been evicted.
    pub fn recall(&self, key: u64) -> Option<Vec<u8>> {
        fs::read(self.find(Shelf::Sources, &format!("{key:016x}.note"))?).ok()
    }

    /// Keeps that, if the cache can be written.
    pub fn keep(&self, key: u64, content: &[u8]) {
        let _ = self.write(Shelf::Sources, &format!("{key:016x}.note"), content);
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn path(&self, shelf: Shelf, name: &str) -> PathBuf {
        self.folder.join(shelf.name()).join(name)
    }

    /// The path of an item, if it is there. It then counts as used.
    pub(crate) fn find(&self, shelf: Shelf, name: &str) -> Option<PathBuf> {
        let path = self.path(shelf, name);
        // An item that cannot be marked is only evicted sooner.
        let _ = File::open(&path).and_then(|file| file.set_modified(SystemTime::now()));
        path.exists().then_some(path)
    }

    pub(crate) fn write(
        &self,
        shelf: Shelf,
        name: &str,
        content: impl AsRef<[u8]>,
    ) -> Result<PathBuf, Error> {
        let write = || {
            let mut file = NamedTempFile::new_in(self.path(Shelf::Scratch, ""))?;
            file.write_all(content.as_ref())?;
            Ok(file.into_temp_path())
        };
        self.adopt(shelf, name, &write().map_err(Error::at(&self.folder))?)
    }

    /// Moves a finished file or folder from the scratch shelf into its place.
    pub(crate) fn adopt(&self, shelf: Shelf, name: &str, from: &Path) -> Result<PathBuf, Error> {
        self.grown.store(true, Ordering::Relaxed);
        let path = self.path(shelf, name);
        match fs::rename(from, &path) {
            // If it is there all the same, another run made the same thing.
            Err(error) if !path.exists() => Err(Error::at(&path)(error)),
            _ => Ok(path),
        }
    }

    fn evict(&self, max_bytes: u64) {
        if self.lock.unlock().is_err() || self.lock.try_lock().is_err() {
            return;
        }
        children(&self.path(Shelf::Scratch, "")).for_each(|path| remove(&path));
        let mut items: Vec<(SystemTime, PathBuf)> = (Shelf::LASTING.into_iter())
            .flat_map(|shelf| children(&self.path(shelf, "")))
            .filter_map(|path| Some((path.metadata().ok()?.modified().ok()?, path)))
            .collect();
        items.sort();
        let mut total_bytes = 0;
        for (used, path) in items.into_iter().rev() {
            total_bytes += size_bytes(&path);
            let idle = self.opened.duration_since(used).unwrap_or_default();
            if !idle.is_zero() && (total_bytes > max_bytes || idle > MAX_IDLE) {
                remove(&path);
            }
        }
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        if *self.grown.get_mut() {
            self.evict(MAX_BYTES);
        }
    }
}

/// The name of an item made from `content`.
pub(crate) fn key(content: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn size_bytes(path: &Path) -> u64 {
    match path.symlink_metadata() {
        Ok(metadata) if metadata.is_dir() => children(path).map(|path| size_bytes(&path)).sum(),
        metadata => metadata.map_or(0, |metadata| metadata.len()),
    }
}

/// Deletes what it can; the next run tries again.
fn remove(path: &Path) {
    if path.is_dir() {
        // Moved away first, so that a kill cannot leave half a folder under a valid name.
        let doomed = path.with_extension("evicted");
        let _ = fs::rename(path, &doomed).and_then(|()| fs::remove_dir_all(doomed));
    } else {
        let _ = fs::remove_file(path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn add(cache: &Cache, name: &str, idle_days: u64) {
        let path = cache.write(Shelf::Sources, name, "ten bytes.").unwrap();
        let used = SystemTime::now() - Duration::from_secs(idle_days * 24 * 60 * 60);
        File::open(path).unwrap().set_modified(used).unwrap();
    }

    fn names(cache: &Cache) -> String {
        let kept = |name: &&str| cache.path(Shelf::Sources, name).exists();
        ["a", "b", "c", "d"].into_iter().filter(kept).collect()
    }

    #[test]
    fn what_was_used_least_recently_goes_first() {
        let folder = TempDir::new().unwrap();
        let cache = Cache::open(folder.path()).unwrap();
        for (name, idle_days) in [("a", 1), ("b", 2), ("c", 3), ("d", 40)] {
            add(&cache, name, idle_days);
        }
        cache.evict(1000);
        assert_eq!(names(&cache), "abc");
        assert!(cache.find(Shelf::Sources, "c").is_some());
        cache.evict(20);
        assert_eq!(names(&cache), "ac");
        cache.evict(0);
        assert_eq!(names(&cache), "c");
    }

    #[test]
    fn nothing_is_deleted_under_another_run() {
        let folder = TempDir::new().unwrap();
        let (cache, other) = (Cache::open(folder.path()), Cache::open(folder.path()));
        let (cache, other) = (cache.unwrap(), other.unwrap());
        let abandoned = other.scratch().unwrap().keep();
        add(&cache, "a", 40);
        cache.evict(0);
        assert!(names(&cache) == "a" && abandoned.exists());
        drop(other);
        cache.evict(0);
        assert!(names(&cache).is_empty() && !abandoned.exists());
    }
}
