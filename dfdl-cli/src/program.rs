//! A program that is ready to run, from the cache or from a saved parser.

use std::any::Any;
use std::io::Write;
use std::path::PathBuf;

use clap::ArgMatches;
use dfdl_driver::{Cache, Compiler, Entry, Module, Profile};

use crate::arguments;
use crate::status::{Result, Status, Stop};

const CACHE_ADVICE: &str = "set DFDL_CACHE_DIR to keep compiled schemas elsewhere";

pub struct Program {
    pub entry: Entry,
    /// What keeps the executable file in existence.
    _keeper: Box<dyn Any>,
}

impl Program {
    /// Optimising takes longer than a small input does, so it is done only for a large one. Where
    /// nothing can be compiled, whatever the cache has for the module serves.
    pub fn find_or_compile(
        module: &Module,
        is_small: impl FnOnce() -> Result<bool>,
        matches: &ArgMatches,
    ) -> Result<Self> {
        let (cache, profile) = (open_cache()?, arguments::profile(matches));
        let find_any = || {
            let mut profiles = [profile, Profile::Optimized, Profile::Checked].into_iter();
            profiles.find_map(|profile| Compiler::find_without_rustc(&cache, profile, module))
        };
        let entry = match Compiler::new(&cache, profile) {
            Err(error) => find_any().ok_or(error)?,
            Ok(compiler) => match compiler.find(module) {
                Some(entry) => entry,
                None if !cache.is_writable() => find_any().ok_or_else(read_only)?,
                None if profile == Profile::Optimized && is_small()? => {
                    build(&compiler.with_profile(Profile::Checked), module, matches)?
                }
                None => build(&compiler, module, matches)?,
            },
        };
        Ok(Self { entry, _keeper: Box::new(cache) })
    }

    /// A program of the very profile that the command line asks for.
    pub fn compile(module: &Module, matches: &ArgMatches) -> Result<Self> {
        let cache = open_cache()?;
        let compiler = Compiler::new(&cache, arguments::profile(matches))?;
        let entry = match compiler.find(module) {
            Some(entry) => entry,
            None if !cache.is_writable() => return Err(read_only()),
            None => build(&compiler, module, matches)?,
        };
        Ok(Self { entry, _keeper: Box::new(cache) })
    }

    /// Gives the bytes of an executable a name by which they can be run.
    pub fn load(executable: &[u8], index: u64) -> Result<Self> {
        let place = in_memory(executable).map_or_else(|| in_temporary_file(executable), Ok);
        let (path, keeper) = place.map_err(|error| {
            Status::System.because(format!(
                "cannot unpack the saved parser: {error}; set TMPDIR to a folder that can be written"
            ))
        })?;
        Ok(Self { entry: Entry::new(path, index), _keeper: keeper })
    }
}

pub fn open_cache() -> Result<Cache> {
    let unknown = "there is no folder for compiled schemas; set DFDL_CACHE_DIR";
    let folder = Cache::default_folder().ok_or_else(|| Status::System.because(unknown))?;
    Cache::open(&folder).map_err(|error| Status::System.because(format!("{error}; {CACHE_ADVICE}")))
}

fn read_only() -> Stop {
    Status::System
        .because(format!("the cache lacks this schema, and cannot be written; {CACHE_ADVICE}"))
}

fn build(compiler: &Compiler<'_>, module: &Module, matches: &ArgMatches) -> Result<Entry> {
    let compile = || compiler.compile(&[module], &arguments::progress(matches));
    let compiled = arguments::timed(matches, "compiling", compile)?.swap_remove(0);
    compiled.entry.ok_or_else(|| {
        Status::System.because(format!("rustc cannot compile the code\n{}", compiled.diagnostics))
    })
}

/// A file in memory needs no folder that can be written, and a killed run leaves nothing behind.
#[cfg(target_os = "linux")]
fn in_memory(executable: &[u8]) -> Option<(PathBuf, Box<dyn Any>)> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{MemfdFlags, memfd_create};
    use rustix::io::Errno;

    let create = |flags| memfd_create("dfdl-parser", MemfdFlags::CLOEXEC | flags);
    let descriptor = match create(MemfdFlags::EXEC) {
        // Kernels before 6.3 lack the flag, and allow execution without it.
        Err(Errno::INVAL) => create(MemfdFlags::empty()),
        outcome => outcome,
    };
    let mut file = std::fs::File::from(descriptor.ok()?);
    file.write_all(executable).ok()?;
    let path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
    path.exists().then(|| (path, Box::new(file) as _))
}

#[cfg(not(target_os = "linux"))]
fn in_memory(_: &[u8]) -> Option<(PathBuf, Box<dyn Any>)> {
    None
}

fn in_temporary_file(executable: &[u8]) -> std::io::Result<(PathBuf, Box<dyn Any>)> {
    let mut builder = tempfile::Builder::new();
    builder.prefix("dfdl-parser-").suffix(std::env::consts::EXE_SUFFIX);
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    let mut file = builder.tempfile()?;
    file.write_all(executable)?;
    // A file that is open for writing cannot be run.
    let path = file.into_temp_path();
    Ok((path.to_path_buf(), Box::new(path)))
}
