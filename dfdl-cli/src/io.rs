//! Files and the standard streams.

use std::fmt::Display;
use std::fs;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::status::{Result, Status, Stop};

/// Prints a line on standard error, which may be closed.
pub fn tell(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn cannot(verb: &str, what: impl Display, error: &io::Error) -> Stop {
    let status =
        if error.kind() == io::ErrorKind::NotFound { Status::NotFound } else { Status::System };
    status.because(format!("cannot {verb} {what}: {error}"))
}

/// Writes a file, or else standard output. A reader that has seen enough is no error.
pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result {
    let mut output = Output::create(path)?;
    if output.write(bytes)?.is_break() { Ok(()) } else { output.finish() }
}

/// A file, or else standard output. A regular file stays as it was until the output is finished.
pub struct Output<'p> {
    name: &'p Path,
    target: Target,
}

enum Target {
    Direct(Box<dyn Write>),
    Replacement(NamedTempFile, PathBuf),
}

impl<'p> Output<'p> {
    pub fn create(path: Option<&'p Path>) -> Result<Self> {
        let name = path.unwrap_or("standard output".as_ref());
        let target = path.map_or_else(|| Ok(Target::Direct(Box::new(io::stdout()))), Target::at);
        Ok(Self { name, target: target.map_err(|error| cannot("write", name.display(), &error))? })
    }

    /// Breaks if the reader has seen enough.
    pub fn write(&mut self, bytes: &[u8]) -> Result<ControlFlow<()>> {
        let out: &mut dyn Write = match &mut self.target {
            Target::Direct(out) => out,
            Target::Replacement(file, _) => file.as_file_mut(),
        };
        match out.write_all(bytes).and_then(|()| out.flush()) {
            Ok(()) => Ok(ControlFlow::Continue(())),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(ControlFlow::Break(())),
            Err(error) => Err(cannot("write", self.name.display(), &error)),
        }
    }

    pub fn finish(self) -> Result {
        let Target::Replacement(file, path) = self.target else { return Ok(()) };
        file.persist(path).map(drop).map_err(|it| cannot("write", self.name.display(), &it.error))
    }
}

impl Target {
    fn at(path: &Path) -> io::Result<Self> {
        let path = match follow_links(path)? {
            End::Path(path) => path,
            End::Descriptor(path) => return Self::descriptor(&path),
        };
        let old = fs::metadata(&path).ok();
        // A device or a pipe cannot be replaced, only written to.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self::Direct(Box::new(fs::File::create(path)?)));
        }
        let create = |path: &Path| fs::File::create_new(path);
        let file = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self::Replacement(file, path))
    }

    /// Whoever opened the file has decided what becomes of its content, so it is only added to.
    fn descriptor(path: &Path) -> io::Result<Self> {
        let is_own =
            Path::new("/dev/fd").canonicalize().is_ok_and(|own| path.parent() == Some(&own));
        // Opening a standard stream anew would not move the position that the shell shares.
        Ok(Self::Direct(match path.file_name().and_then(|name| name.to_str()) {
            Some("1") if is_own => Box::new(io::stdout()),
            Some("2") if is_own => Box::new(io::stderr()),
            _ => Box::new(fs::File::options().append(true).open(path)?),
        }))
    }
}

/// Where a chain of links ends.
enum End {
    /// At what is no link, and may not exist.
    Path(PathBuf),
    /// At the name of a file that some process has open, such as `/dev/fd/1`.
    Descriptor(PathBuf),
}

/// Replacing the file at the end of the links keeps them.
fn follow_links(path: &Path) -> io::Result<End> {
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return Ok(End::Path(path));
        };
        let folder = folder.canonicalize()?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
        {
            return Ok(End::Descriptor(folder.join(name)));
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(End::Path(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
