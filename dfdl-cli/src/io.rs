//! Files and the standard streams.

use std::fmt::Display;
use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::status::{Result, Status, Stop};

/// Prints a line on standard error, which may be closed.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn cannot(verb: &str, what: impl Display, error: &io::Error) -> Stop {
    Status::System.because(format!("cannot {verb} {what}: {error}"))
}

/// Reads a file, or else standard input.
pub fn read(path: Option<&Path>) -> Result<Vec<u8>> {
    let Some(path) = path else {
        let mut bytes = Vec::new();
        let read = io::stdin().read_to_end(&mut bytes);
        return read.map(|_| bytes).map_err(|error| cannot("read", "standard input", &error));
    };
    fs::read(path).map_err(|error| cannot("read", path.display(), &error))
}

/// Writes a file, or else standard output. A reader that has seen enough is no error.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result {
    let mut stdout = io::stdout();
    let written = match path {
        Some(path) => replace(path, bytes),
        None => stdout.write_all(bytes).and_then(|()| stdout.flush()),
    };
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(cannot("write", path.unwrap_or("standard output".as_ref()).display(), &error))
        }
        _ => Ok(()),
    }
}

/// Leaves a regular file either as it was or complete.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, only written to.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, bytes);
    }
    // Following links keeps them.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.persist(path).map(drop).map_err(|error| error.error)
}
