//! Output that is kept in memory while it is short, and then in a temporary file.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

use crate::Error;
use crate::unparser::holes::{Spool, Take};

const MEMORY_BYTES: usize = 1 << 20;

#[derive(Debug, Default)]
pub(super) struct TemporaryFile {
    file: Option<File>,
    /// Set if the system would not let the file lose its name while it is open.
    path: Option<PathBuf>,
    /// What follows the content of the file.
    rest: Vec<u8>,
}

impl TemporaryFile {
    pub fn boxed() -> Box<dyn Spool> {
        Box::new(Self::default())
    }

    fn spill(&mut self) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                let name =
                    format!("dfdl-{:016x}.tmp", RandomState::new().hash_one(std::process::id()));
                let (path, mut options) = (std::env::temp_dir().join(name), File::options());
                #[cfg(unix)]
                std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
                let file = options.read(true).append(true).create_new(true).open(&path)?;
                self.path = fs::remove_file(&path).is_err().then_some(path);
                self.file.insert(file)
            }
        };
        file.write_all(&self.rest).map(|()| self.rest.clear())
    }
}

fn named(error: io::Error) -> Error {
    let folder = std::env::temp_dir();
    let message = format!("cannot keep rows in a temporary file in {}: {error}", folder.display());
    io::Error::new(error.kind(), message).into()
}

impl Spool for TemporaryFile {
    fn append(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.rest.extend_from_slice(bytes);
        if self.rest.len() < MEMORY_BYTES { Ok(()) } else { self.spill().map_err(named) }
    }

    fn read(&mut self, take: &mut Take<'_>) -> Result<(), Error> {
        if let Some(file) = &mut self.file {
            file.rewind().map_err(named)?;
            let mut piece = Vec::new();
            while Read::take(&mut *file, MEMORY_BYTES as u64)
                .read_to_end(&mut piece)
                .map_err(named)?
                > 0
            {
                take(&piece)?;
                piece.clear();
            }
        }
        take(&self.rest)
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        self.file = None;
        // Nothing can be done here about a file that will not go.
        let _ = self.path.as_ref().map(fs::remove_file);
    }
}
