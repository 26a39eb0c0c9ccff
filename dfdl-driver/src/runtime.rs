//! Builds the embedded runtime and worker with cargo, once for all programs that need no more of it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::cache::{self, Cache, Shelf};
use crate::toolchain::{self, Profile, Toolchain};
use crate::{Error, Progress};

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The crates that a program names.
pub(crate) const CRATES: [&str; 2] = ["dfdl_runtime", "dfdl_worker"];

/// The features that bring in crates which are slow to compile. The worker always has the others.
const OPTIONAL_FEATURES: [&str; 5] = ["gzip", "math", "serde", "time-zones", "arrow"];

/// What the worker needs for `arrow`. As optional dependencies, cargo would look them up for everyone.
const ARROW_DEPENDENCIES: &str = r#"
arrow-array = { version = "60", default-features = false }
arrow-ipc = { version = "60", default-features = false }
arrow-schema = { version = "60", default-features = false }
parquet = { version = "60", default-features = false, features = ["arrow", "snap"] }
"#;

/// A set of [`OPTIONAL_FEATURES`], with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Features(u8);

impl Features {
    /// Adds those of `names` that are optional.
    pub fn add(&mut self, names: &[String]) {
        for (index, feature) in OPTIONAL_FEATURES.iter().enumerate() {
            self.0 |= u8::from(names.iter().any(|name| name == feature)) << index;
        }
    }

    fn names(self) -> impl Iterator<Item = &'static str> {
        let features = OPTIONAL_FEATURES.into_iter().enumerate();
        features.filter(move |(index, _)| self.0 >> index & 1 == 1).map(|(_, name)| name)
    }

    fn has_arrow(self) -> bool {
        self.names().any(|name| name == "arrow")
    }

    /// This set, and then each that contains it.
    fn supersets(self) -> impl Iterator<Item = Self> {
        (0..1 << OPTIONAL_FEATURES.len()).filter(move |bits| bits & self.0 == self.0).map(Self)
    }
}

/// Identifies everything that goes into a program besides its modules. Features are left out,
/// since a module behaves the same with any that it does not need.
pub(crate) fn key(rustc_version: &[u8], profile: Profile) -> String {
    cache::key((HASH, rustc_version, profile, crate::rustc::flags(profile)))
}

/// Likewise, for whichever rustc.
pub(crate) fn key_without_rustc(profile: Profile) -> String {
    key(&[], profile)
}

/// The folder of libraries that have at least `features`, which are built if need be.
pub(crate) fn libraries(
    cache: &Cache,
    toolchain: &Toolchain,
    profile: Profile,
    key: &str,
    features: Features,
    progress: &Progress,
) -> Result<PathBuf, Error> {
    let name = |features: Features| cache::key((key, features));
    let find = || features.supersets().find_map(|set| cache.find(Shelf::Runtimes, &name(set)));
    if let Some(folder) = find() {
        return Ok(folder);
    }
    progress.announce(match features.has_arrow() {
        true => "Building the runtime with Arrow and Parquet, once for all schemas",
        false => "Building the runtime, once for all schemas",
    });
    // Every version of the runtime is built in one place, so that cargo redoes only what changed.
    let workspace = cache.folder().join("workspace");
    let lock = File::create(cache.folder().join("workspace.lock"));
    let lock = lock.map_err(Error::at(cache.folder()))?;
    lock.lock().map_err(Error::at(cache.folder()))?;
    if let Some(folder) = find() {
        return Ok(folder);
    }
    unpack(&workspace, features).map_err(Error::at(&workspace))?;
    let folder = cache.scratch()?;
    for library in build(&workspace, toolchain, profile, features)? {
        let name = library.file_name().unwrap_or_default();
        fs::copy(&library, folder.path().join(name)).map_err(Error::at(&library))?;
    }
    cache.adopt(Shelf::Runtimes, &name(features), folder.path())
}

/// Makes the folder hold the embedded files, without touching those that it already holds.
fn unpack(workspace: &Path, features: Features) -> io::Result<()> {
    for (name, content) in FILES {
        let path = workspace.join(name);
        let has_arrow = *name == "dfdl-worker/Cargo.toml" && features.has_arrow();
        let content =
            [*content, if has_arrow { ARROW_DEPENDENCIES.as_bytes() } else { b"" }].concat();
        if !fs::read(&path).is_ok_and(|old| old == content) {
            fs::create_dir_all(path.parent().unwrap_or(workspace))?;
            fs::write(path, content)?;
        }
    }
    prune(workspace, Path::new("dfdl-runtime"))
}

/// Deletes the files of other versions: `a.rs` beside `a/mod.rs` would not compile.
fn prune(workspace: &Path, folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(workspace.join(folder))? {
        let entry = entry?;
        let name = folder.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            prune(workspace, &name)?;
        } else if !FILES.iter().any(|(embedded, _)| Path::new(embedded) == name) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// Gives the files of the libraries and of their dependencies.
fn build(
    workspace: &Path,
    toolchain: &Toolchain,
    profile: Profile,
    features: Features,
) -> Result<Vec<PathBuf>, Error> {
    let cargo = |network: &[&str]| {
        let mut command = toolchain.cargo();
        command.args([
            "build",
            "--quiet",
            "--workspace",
            "--message-format=json-render-diagnostics",
        ]);
        // A configuration file in a folder above may name another target.
        command.arg("--target=host-tuple");
        command.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
        command.arg("--target-dir").arg(workspace.join("target"));
        command.args((profile == Profile::Optimized).then_some("--release"));
        command.args(features.names().map(|name| format!("--features=dfdl-runtime/{name}")));
        command.args(features.has_arrow().then_some("--features=dfdl-worker/arrow"));
        toolchain::run(command.args(network))
    };
    let mut output = cargo(&["--offline"])?;
    if !output.status.success() {
        output = cargo(&[])?;
    }
    if !output.status.success() {
        let complaint = String::from_utf8_lossy(&output.stderr);
        return Err(Error::new(format!("cargo cannot build the runtime:\n{complaint}")));
    }
    let is_library = |path: &PathBuf| {
        path.extension().is_some_and(|end| end == "rlib" || end == std::env::consts::DLL_EXTENSION)
    };
    Ok(toolchain::messages(&output.stdout)
        .filter_map(|message| message["filenames"].as_array().cloned())
        .flatten()
        .filter_map(|name| name.as_str().map(PathBuf::from))
        .filter(is_library)
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_runtime_with_every_needed_feature_is_reused() {
        let mut features = Features::default();
        features.add(&["xml".to_owned(), "time-zones".to_owned()]);
        features.add(&["gzip".to_owned(), "math".to_owned(), "arrow".to_owned()]);
        let sets: Vec<Vec<_>> = features.supersets().map(|set| set.names().collect()).collect();
        assert_eq!(sets, [&["gzip", "math", "time-zones", "arrow"][..], &OPTIONAL_FEATURES]);
    }
}
