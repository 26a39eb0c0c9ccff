//! Apache Daffodil, in Java processes that are started only for answers that are not on disk.

mod install;
mod protocol;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use dfdl_conformance::{Result, at};
use dfdl_driver::{Direction, Process, Request, Wire};
use tempfile::{NamedTempFile, TempDir};

use install::Installation;
use protocol::{Action, Question};
pub use protocol::{Answer, Subject, Verdict};

/// A server limits the processor time of a request itself. This is for one that is stuck idle.
const PATIENCE: Duration = Duration::from_secs(900);

pub struct Oracle {
    installation: Installation,
    /// A server is slow until Java has compiled its code, so each is kept for the whole run.
    idle: Mutex<Vec<Server>>,
}

struct Server {
    process: Process,
    _scratch: TempDir,
}

/// The use of one server, which remembers the schemas that it compiled last.
pub struct Connection<'a> {
    oracle: &'a Oracle,
    server: Option<Server>,
}

impl Oracle {
    /// Finds the oracle and its answers in `home`, and builds it there if need be.
    pub fn open(home: &Path) -> Result<Self> {
        Ok(Self { installation: Installation::open(home)?, idle: Mutex::default() })
    }

    pub fn connect(&self) -> Connection<'_> {
        Connection { oracle: self, server: None }
    }

    fn locate_answer(&self, question: &Question) -> PathBuf {
        let mut bytes = Vec::new();
        question.put(&mut bytes);
        let name = format!("{:016x}", crate::hash(bytes));
        self.installation.folder.join("answers").join(&name[..2]).join(name)
    }

    fn take_server(&self) -> Result<Server> {
        if let Some(server) = self.idle.lock().expect("no holder panics").pop() {
            return Ok(server);
        }
        let scratch = tempfile::tempdir_in(&self.installation.folder)?;
        let process = Process::supervised(self.installation.command(scratch.path()), PATIENCE);
        Ok(Server { process, _scratch: scratch })
    }
}

impl Connection<'_> {
    pub fn compile(&mut self, subject: &Subject) -> Result<Answer> {
        self.ask(&Question::new(subject, Action::Compile, &Request::default()))
    }

    pub fn convert(&mut self, subject: &Subject, request: &Request) -> Result<Answer> {
        let action = match request.direction {
            Direction::Parse => Action::Parse,
            Direction::Unparse => Action::Unparse,
        };
        self.ask(&Question::new(subject, action, request))
    }

    fn ask(&mut self, question: &Question) -> Result<Answer> {
        let path = self.oracle.locate_answer(question);
        if let Some(answer) = fs::read(&path).ok().and_then(|bytes| Answer::take(&mut &bytes[..])) {
            return Ok(answer);
        }
        let mut server = self.server.take().map_or_else(|| self.oracle.take_server(), Ok)?;
        // A crash restarts the process. A second one in a row is a fault of the oracle, and to
        // count that against Daffodil would hide every difference.
        let answer: Answer = (server.process.call(question))
            .or_else(|_| server.process.call(question))
            .map_err(|crash| format!("the oracle failed: {crash}"))?;
        if answer.verdict != Verdict::Exhausted {
            self.server = Some(server);
        }
        store_answer(&path, &answer).map_err(at(&path))?;
        Ok(answer)
    }
}

impl Drop for Connection<'_> {
    fn drop(&mut self) {
        self.oracle.idle.lock().expect("no holder panics").extend(self.server.take());
    }
}

/// The file appears whole, as other runs may be reading the folder.
fn store_answer(path: &Path, answer: &Answer) -> std::io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    fs::create_dir_all(folder)?;
    let mut bytes = Vec::new();
    answer.put(&mut bytes);
    let mut file = NamedTempFile::new_in(folder)?;
    file.write_all(&bytes)?;
    file.persist(path)?;
    Ok(())
}
