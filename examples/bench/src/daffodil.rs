//! Apache Daffodil as a contender, in a warm Java process.
//!
//! It runs from the jars of the oracle that `cargo xtask compare` builds. The oracle's own server
//! would flatter us, as it runs without Java's optimising compiler.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use crate::harness::{Bench, Contender, Size};

/// How much of a workload's input Daffodil is given.
pub const SHARE_BYTES: usize = 100_000;

const NAME: &str = "daffodil";
const NEEDS_JAVA: &str = "Daffodil needs a JDK; `--daffodil no` leaves it out";

/// The arguments that name a public schema to `dfdl`.
macro_rules! schema {
    ($name:literal) => {
        env!(concat!("SCHEMA_", $name)).split('\t').collect::<Vec<_>>()
    };
}
pub(crate) use schema;

/// The jars of the oracle that was built last.
pub fn find_jars() -> Option<PathBuf> {
    let chosen = env::var_os("DFDL_ORACLE_DIR").filter(|value| !value.is_empty());
    let default = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/oracle");
    let built = fs::read_dir(chosen.map_or(default, PathBuf::from)).ok()?.filter_map(|entry| {
        let folder = entry.ok()?.path();
        Some((fs::metadata(folder.join("built")).ok()?.modified().ok()?, folder))
    });
    Some(built.max()?.1.join("lib"))
}

/// A process of Timer.java.
pub struct Daffodil {
    java: Child,
    replies: BufReader<ChildStdout>,
    warm_up: Duration,
    _classes: tempfile::TempDir,
}

impl Daffodil {
    /// Starts it, if it takes part and accepts the schema.
    pub fn start(bench: &Bench, schema: &[&str]) -> Option<Self> {
        let jars = bench.daffodil.as_ref().filter(|_| bench.wants_contender(NAME))?;
        let folders = schema.chunks(2).filter(|it| it[0] == "--search-path").map(|it| it[1].into());
        let (jars, classes) = (jars.join("*"), tempfile::tempdir().unwrap());
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("daffodil");
        let status = Command::new("javac")
            .arg("-cp")
            .arg(&jars)
            .arg("-d")
            .arg(classes.path())
            .args(["Ipv4Checksum.java", "Timer.java"].map(|name| sources.join(name)))
            .status();
        assert!(status.expect(NEEDS_JAVA).success(), "javac fails");
        let class_path = folders.chain([jars, sources, classes.path().to_owned()]);
        let mut java = Command::new("java")
            .args(["-XX:+UseSerialGC", "-Xms1g", "-Xmn512m", "-Xmx4g", "-Xss64m", "-Xlog:disable"])
            .args(["-Duser.timezone=UTC", "-Duser.language=en", "-Duser.country=US", "-cp"])
            .arg(env::join_paths(class_path).unwrap())
            .arg("Timer")
            .args(schema)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect(NEEDS_JAVA);
        let replies = BufReader::new(java.stdout.take().unwrap());
        let mut daffodil = Self { java, replies, warm_up: bench.warm_up, _classes: classes };
        daffodil.is_accepted(bench).then_some(daffodil)
    }

    /// Reads whether it accepts the schema or the documents, and says why if not.
    fn is_accepted(&mut self, bench: &Bench) -> bool {
        let mut reply = String::new();
        self.replies.read_line(&mut reply).unwrap();
        if let Some(reason) = reply.strip_prefix("refused\t") {
            eprint!("Daffodil is left out of {}: {reason}", bench.workload);
            return false;
        }
        assert!(reply.trim_end() == "done", "Daffodil has ended");
        true
    }

    fn ask(&mut self, request: &str) {
        let mut reply = String::new();
        let requests = self.java.stdin.as_mut().unwrap();
        let result = (requests.write_all(format!("{request}\n").as_bytes()))
            .and_then(|()| self.replies.read_line(&mut reply));
        assert!(result.is_ok() && reply.trim_end() == "done", "Daffodil fails: {reply}");
    }

    /// A contender whose pass is one request. That has been made at least once on return.
    pub fn into_contender(mut self, request: String, size: Size) -> Contender<'static> {
        let start = Instant::now();
        self.ask(&request);
        while start.elapsed() < self.warm_up {
            self.ask(&request);
        }
        Contender::new(NAME, move || self.ask(&request)).with_size(size)
    }
}

impl Drop for Daffodil {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.java.wait();
    }
}

/// Daffodil's parser with no output, on the first of some documents. Each comes with its number of
/// records, and Daffodil is left out unless it accepts them all.
pub fn parser(
    bench: &Bench,
    schema: &[&str],
    documents: impl IntoIterator<Item = (impl AsRef<[u8]>, usize)>,
) -> Option<Contender<'static>> {
    if !bench.wants_direction("parse") {
        return None;
    }
    let mut daffodil = Daffodil::start(bench, schema)?;
    let (mut size, mut framed) = (Size { records: 0, length_bytes: 0 }, Vec::new());
    for (document, records) in documents {
        let document = document.as_ref();
        framed.extend(u32::try_from(document.len()).unwrap().to_be_bytes());
        framed.extend(document);
        size.records += records;
        size.length_bytes += document.len();
        if size.length_bytes >= SHARE_BYTES {
            break;
        }
    }
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&framed).unwrap();
    writeln!(daffodil.java.stdin.as_mut().unwrap(), "load\t{}", file.path().display()).unwrap();
    daffodil.is_accepted(bench).then(|| daffodil.into_contender("parse".to_owned(), size))
}
