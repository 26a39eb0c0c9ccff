//! The input of a conversion: whether it is small, and how the child process gets it.

use std::fs::File;
use std::io::{self, IsTerminal, PipeWriter, Read, Write};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{self, Receiver};
use std::thread;

use crate::io::cannot;
use crate::status::{Result, Status, Stop};

/// The most input that is converted with unoptimised code.
const SMALL_BYTES: u64 = 256 << 10;

/// A file, or else standard input.
pub struct Input {
    file: Option<File>,
    /// What was read to tell its size. It is the whole input if that is small.
    head: Option<Vec<u8>>,
}

/// Tells of a failed read, which the child would take for the end of its input.
pub struct Watch(Receiver<io::Error>);

impl Input {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let open = |path: &Path| {
            let file = if path.is_dir() {
                Err(io::ErrorKind::IsADirectory.into())
            } else {
                File::open(path)
            };
            file.map_err(|error| cannot("read", path.display(), &error))
        };
        Ok(Self { file: path.map(open).transpose()?, head: None })
    }

    /// The size of a regular file.
    pub fn length_bytes(&self) -> Option<u64> {
        let metadata = self.file.as_ref()?.metadata().ok()?;
        metadata.is_file().then_some(metadata.len())
    }

    /// Reads the start of a pipe to tell, unless it is a stream, whose first message must not wait.
    pub fn is_small(&mut self, is_stream: bool) -> Result<bool> {
        if let Some(length_bytes) = self.length_bytes() {
            return Ok(length_bytes <= SMALL_BYTES);
        }
        if self.file.is_none() && io::stdin().is_terminal() {
            return Ok(true);
        }
        if is_stream {
            return Ok(false);
        }
        let mut head = Vec::new();
        self.reader().take(SMALL_BYTES + 1).read_to_end(&mut head).map_err(unreadable)?;
        Ok(self.head.insert(head).len() as u64 <= SMALL_BYTES)
    }

    /// The child's standard input. If some has been read already, a thread passes all of it on.
    pub fn hand_over(mut self) -> Result<(Stdio, Watch)> {
        let (sender, receiver) = mpsc::channel();
        let Some(head) = self.head.take() else {
            return Ok((self.file.map_or_else(Stdio::inherit, Stdio::from), Watch(receiver)));
        };
        let (for_child, mut pipe) = io::pipe().map_err(unreadable)?;
        let pass_on = move || {
            let has_more = head.len() as u64 > SMALL_BYTES;
            let rest = if has_more { self.reader() } else { Box::new(io::empty()) };
            // The pipe closes only after the error is sent.
            if let Err(error) = copy(head.chain(rest), &mut pipe) {
                let _ = sender.send(error);
            }
        };
        thread::Builder::new().spawn(pass_on).map_err(unreadable)?;
        Ok((for_child.into(), Watch(receiver)))
    }

    fn reader(&self) -> Box<dyn Read + '_> {
        match &self.file {
            Some(file) => Box::new(file),
            None => Box::new(io::stdin()),
        }
    }
}

impl Watch {
    pub fn check(&self) -> Result {
        self.0.try_recv().map_or(Ok(()), |error| Err(unreadable(error)))
    }
}

/// A child that stops reading has its own story to tell, so only a failed read is an error.
fn copy(mut input: impl Read, pipe: &mut PipeWriter) -> io::Result<()> {
    let mut buffer = vec![0; 64 << 10];
    loop {
        match input.read(&mut buffer) {
            Ok(length) if length > 0 && pipe.write_all(&buffer[..length]).is_ok() => {}
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// In the child's words, so that it does not matter which process was reading.
fn unreadable(error: io::Error) -> Stop {
    Status::System.because(format!("I/O error: cannot read the input: {error}"))
}
