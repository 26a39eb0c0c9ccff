//! Builds the Java program in conformance/oracle, and says how to run it.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use dfdl_conformance::{Result, at};
use dfdl_driver::Wire;

use super::protocol::{Action, Question, Subject};
use crate::hash;

/// The optimising compiler and a parallel collector cost more than they save on short requests.
const JAVA_FLAGS: [&str; 6] = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Xmn256m",
    "-Xmx3g",
    // The virtual machine writes its warnings to standard output, which is for replies.
    "-Xlog:disable",
    // Calendars and messages must not depend on the machine.
    "-Duser.timezone=UTC",
];

/// A built oracle.
pub struct Installation {
    /// It is named after the sources, so a change to them starts afresh, without old answers.
    pub folder: PathBuf,
    jars: Vec<PathBuf>,
}

impl Installation {
    /// Finds the oracle under `home`, or builds it there.
    pub fn open(home: &Path) -> Result<Self> {
        let project = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("oracle");
        let pom = project.join("pom.xml");
        let sources = list_files(&project.join("src").join("oracle"))?;
        let contents = sources.iter().chain([&pom]).map(|path| fs::read(path).map_err(at(path)));
        let version = hash(contents.collect::<Result<Vec<_>>>()?);
        let folder = std::path::absolute(home)?.join(format!("{version:016x}"));
        fs::create_dir_all(folder.join("lib")).map_err(at(&folder))?;

        // Another run may be building it.
        let lock = File::create(folder.join("lock")).map_err(at(&folder))?;
        lock.lock().map_err(at(&folder))?;
        let marker = folder.join("built");
        let is_built = marker.exists();
        if !is_built {
            eprintln!("Building the oracle...");
            build(&folder, &pom, &sources)?;
        }
        let installation = Self { jars: list_files(&folder.join("lib"))?, folder };
        if !is_built {
            installation.archive_classes()?;
            fs::write(&marker, "").map_err(at(&marker))?;
        }
        Ok(installation)
    }

    /// The command for a server that keeps its temporary files in `scratch`.
    pub fn command(&self, scratch: &Path) -> Command {
        self.java("-XX:SharedArchiveFile", scratch)
    }

    fn java(&self, archive_flag: &str, scratch: &Path) -> Command {
        let mut java = Command::new("java");
        java.args(JAVA_FLAGS).args(["-Duser.language=en", "-Duser.country=US"]);
        // Daffodil opens some files by the default charset, and some of their names need UTF-8.
        java.arg("-Dfile.encoding=UTF-8").env("LC_ALL", "C.UTF-8");
        java.arg(format!("{archive_flag}={}", self.folder.join("classes.jsa").display()));
        java.arg("-cp").arg(self.folder.join("lib").join("oracle.jar")).arg("oracle.Launcher");
        java.arg(scratch).args(&self.jars);
        java
    }

    /// Has Java save the classes that one compilation loads, so that later servers start sooner.
    fn archive_classes(&self) -> Result<()> {
        let subject = Subject::for_warming_up();
        let mut body = Vec::new();
        Question::new(&subject, Action::Parse, &Default::default()).put(&mut body);
        let mut message = Vec::new();
        body.put(&mut message);

        let scratch = tempfile::tempdir_in(&self.folder)?;
        let mut java = self.java("-XX:ArchiveClassesAtExit", scratch.path());
        java.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut server = java.spawn().map_err(|error| format!("cannot run java: {error}"))?;
        server.stdin.take().ok_or("java has no input")?.write_all(&message)?;
        check_success("java", server.wait_with_output())
    }
}

fn build(folder: &Path, pom: &Path, sources: &[PathBuf]) -> Result<()> {
    let (libraries, classes) = (folder.join("lib"), folder.join("classes"));
    let mut maven = Command::new("mvn");
    maven.args(["--batch-mode", "--quiet", "--file"]).arg(pom);
    maven.args(["dependency:copy-dependencies", "-DincludeScope=runtime"]);
    check_success("mvn", maven.arg(format!("-DoutputDirectory={}", libraries.display())).output())?;

    let mut javac = Command::new("javac");
    javac.args(["--release", "17", "-encoding", "UTF-8", "-d"]).arg(&classes);
    javac.arg("-cp").arg(std::env::join_paths(list_files(&libraries)?)?);
    check_success("javac", javac.args(sources).output())?;

    let mut jar = Command::new("jar");
    jar.arg("cf").arg(libraries.join("oracle.jar")).arg("-C").arg(&classes).arg(".");
    check_success("jar", jar.output())
}

fn check_success(program: &str, output: std::io::Result<std::process::Output>) -> Result<()> {
    let output = output.map_err(|error| {
        format!("cannot run {program}: {error}; the oracle needs a JDK for Java 17, and Maven")
    })?;
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(()) } else { Err(format!("{program} failed:\n{said}").into()) }
}

fn list_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(at(folder))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
