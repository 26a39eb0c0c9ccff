//! Builds the embedded runtime and worker with cargo, once for all programs.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::cache::{self, Cache, Shelf};
use crate::toolchain::{self, Profile, Toolchain};
use crate::{Error, Progress};

include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// The crates that a program names.
pub(crate) const CRATES: [&str; 2] = ["dfdl_runtime", "dfdl_worker"];

/// Identifies everything that goes into a program besides its modules.
pub(crate) fn key(toolchain: &Toolchain, profile: Profile) -> Result<String, Error> {
    Ok(cache::key((HASH, toolchain.version()?, profile, crate::rustc::flags(profile))))
}

/// The folder of the libraries that programs link, which are built if need be.
pub(crate) fn libraries(
    cache: &Cache,
    toolchain: &Toolchain,
    profile: Profile,
    key: &str,
    progress: &Progress,
) -> Result<PathBuf, Error> {
    if let Some(folder) = cache.find(Shelf::Runtimes, key) {
        return Ok(folder);
    }
    progress.announce("Building the runtime, once for all schemas");
    // Every version of the runtime is built in one place, so that cargo redoes only what changed.
    let workspace = cache.folder().join("workspace");
    let lock = File::create(cache.folder().join("workspace.lock"));
    let lock = lock.map_err(Error::at(cache.folder()))?;
    lock.lock().map_err(Error::at(cache.folder()))?;
    if let Some(folder) = cache.find(Shelf::Runtimes, key) {
        return Ok(folder);
    }
    unpack(&workspace).map_err(Error::at(&workspace))?;
    let folder = cache.scratch()?;
    for library in build(&workspace, toolchain, profile)? {
        let name = library.file_name().unwrap_or_default();
        fs::copy(&library, folder.path().join(name)).map_err(Error::at(&library))?;
    }
    cache.adopt(Shelf::Runtimes, key, folder.path())
}

/// Makes the folder hold the embedded files, without touching those that it already holds.
fn unpack(workspace: &Path) -> io::Result<()> {
    for (name, content) in FILES {
        let path = workspace.join(name);
        if !fs::read(&path).is_ok_and(|old| old == *content) {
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
fn build(workspace: &Path, toolchain: &Toolchain, profile: Profile) -> Result<Vec<PathBuf>, Error> {
    let cargo = |network: &[&str]| {
        let mut command = toolchain.cargo();
        command.args([
            "build",
            "--quiet",
            "--workspace",
            "--message-format=json-render-diagnostics",
        ]);
        command.arg("--manifest-path").arg(workspace.join("Cargo.toml"));
        command.arg("--target-dir").arg(workspace.join("target"));
        command.args((profile == Profile::Optimized).then_some("--release"));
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
