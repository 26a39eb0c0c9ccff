//! The generated file, and what cargo is told.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, process};

use crate::Error;

/// Each file that this build script has written, with the schema and the options behind it.
static CLAIMS: Mutex<BTreeMap<PathBuf, (PathBuf, String)>> = Mutex::new(BTreeMap::new());

/// Writes the code unless the file already holds it, so that cargo rebuilds nothing.
pub fn write(path: &Path, code: &str, schema: &Path, options: String) -> Result<(), Error> {
    let mut claims = CLAIMS.lock().unwrap_or_else(PoisonError::into_inner);
    let claim = (schema.to_owned(), options);
    let first = claims.entry(path.to_owned()).or_insert_with(|| claim.clone());
    if *first != claim {
        return Err(Error::output(format!(
            "the code for {} would replace that for {} in {}; give one of them another name with \
             `Config::name`",
            schema.display(),
            first.0.display(),
            path.display()
        )));
    }
    if fs::read(path).is_ok_and(|old| old == code.as_bytes()) {
        return Ok(());
    }
    // A build that is killed must not leave half a file for the next one.
    let partial = path.with_extension(format!("{}.partial", process::id()));
    (fs::create_dir_all(path.parent().unwrap_or(path)))
        .and_then(|()| fs::write(&partial, code))
        .and_then(|()| fs::rename(&partial, path))
        .map_err(|error| {
            let _ = fs::remove_file(&partial);
            Error::output(format!("cannot write {}: {error}", path.display()))
        })
}

/// Each line gets its own directive, so that no text from a schema can be taken for one.
pub fn tell_cargo<'a>(
    out: &mut dyn Write,
    files: impl IntoIterator<Item = &'a PathBuf>,
    warnings: &[impl Display],
) -> Result<(), Error> {
    let mut tell = |directive, text: &str| {
        text.lines()
            .try_for_each(|line| writeln!(out, "cargo::{directive}={line}"))
            .map_err(|error| Error::output(format!("cannot write to cargo: {error}")))
    };
    files.into_iter().try_for_each(|file| tell("rerun-if-changed", &file.to_string_lossy()))?;
    warnings.iter().try_for_each(|warning| tell("warning", &warning.to_string()))
}
