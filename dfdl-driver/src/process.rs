//! A child process that answers requests, and that may die or hang on any of them.

use std::io::{self, Read};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{fmt, fs};

use crate::worker::wire::{self, Wire};

/// A supervised child that grows beyond this is taken to have run away.
const MAX_RESIDENT_KIB: u64 = 4 << 20;

/// How much of a supervised child's last words is kept.
const LOG_BYTES: usize = 4096;

/// A child process that runs [`serve`](crate::serve).
///
/// It is started by the first call, and again by the call after a crash.
#[derive(Debug)]
pub struct Process {
    command: Command,
    time_limit: Option<Duration>,
    running: Option<Running>,
}

/// Why a call got no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Crash {
    /// The child panicked, overflowed its stack or could not be started. This is what it said.
    Died(String),
    /// The child was stopped after this long.
    TimedOut(Duration),
    /// The child was stopped for taking 4 GiB of memory.
    OutOfMemory,
}

impl fmt::Display for Crash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Died(words) => f.write_str(words),
            Self::TimedOut(limit) => write!(f, "no answer after {} s", limit.as_secs_f32()),
            Self::OutOfMemory => write!(f, "took more than {} GiB", MAX_RESIDENT_KIB >> 20),
        }
    }
}

impl Process {
    /// A child without limits, which shares this process's standard error.
    pub fn new(command: Command) -> Self {
        Self { command, time_limit: None, running: None }
    }

    /// A child with limits on the time for a call and on memory. What it writes to standard error
    /// is shown only in a [`Crash`].
    pub fn supervised(mut command: Command, time_limit: Duration) -> Self {
        command.stderr(Stdio::piped()).env("RUST_BACKTRACE", "0");
        Self { command, time_limit: Some(time_limit), running: None }
    }

    /// Sends a request and waits for the reply.
    ///
    /// # Errors
    ///
    /// If the child dies or exceeds a limit first.
    pub fn call<R: Wire>(&mut self, request: &impl Wire) -> Result<R, Crash> {
        let mut running = match self.running.take() {
            Some(running) => running,
            None => Running::start(&mut self.command).map_err(|error| {
                Crash::Died(format!("cannot run {}: {error}", self.command.get_program().display()))
            })?,
        };
        if wire::send(request, &mut running.requests).is_err() {
            return Err(running.last_words());
        }
        let reply = running.wait(self.time_limit)?;
        let reply = R::take(&mut &reply[..]).ok_or(Crash::Died("garbled reply".to_owned()))?;
        self.running = Some(running);
        Ok(reply)
    }
}

#[derive(Debug)]
struct Running {
    child: Child,
    requests: ChildStdin,
    replies: Receiver<Vec<u8>>,
    log: Option<JoinHandle<Vec<u8>>>,
}

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (requests, mut stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            while wire::receive(&mut stdout).is_some_and(|reply| sender.send(reply).is_ok()) {}
        });
        let log = child.stderr.take().map(|stderr| thread::spawn(move || tail(stderr)));
        Ok(Self { child, requests, replies, log })
    }

    fn wait(&mut self, time_limit: Option<Duration>) -> Result<Vec<u8>, Crash> {
        let start = Instant::now();
        loop {
            match (self.replies.recv_timeout(Duration::from_millis(200)), time_limit) {
                (Ok(reply), _) => return Ok(reply),
                (Err(RecvTimeoutError::Disconnected), _) => return Err(self.last_words()),
                (_, Some(limit)) if start.elapsed() > limit => return Err(Crash::TimedOut(limit)),
                (_, Some(_)) if self.resident_kib() > Some(MAX_RESIDENT_KIB) => {
                    return Err(Crash::OutOfMemory);
                }
                _ => {}
            }
        }
    }

    /// Known only on Linux.
    fn resident_kib(&self) -> Option<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()
    }

    fn last_words(&mut self) -> Crash {
        let status = self.child.wait().map_or_else(|error| error.to_string(), |s| s.to_string());
        let log = self.log.take().and_then(|log| log.join().ok()).unwrap_or_default();
        Crash::Died(format!("{}\n{status}", String::from_utf8_lossy(&log).trim()).trim().to_owned())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The end of what comes through a pipe.
fn tail(mut pipe: impl Read) -> Vec<u8> {
    let (mut kept, mut buffer) = (Vec::new(), [0; LOG_BYTES]);
    while let Ok(length @ 1..) = pipe.read(&mut buffer) {
        kept.extend_from_slice(&buffer[..length]);
        kept.drain(..kept.len().saturating_sub(LOG_BYTES));
    }
    kept
}
