//! Runs that share a cache, and runs that are killed while they fill it.

#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// Stands in for rustc and logs its calls. At the call whose arguments contain `$KILL_AT` it leaves
/// the start of an output file, and kills the run's process group.
const RUSTC: &str = r#"#!/bin/sh
echo "$*" >> "$CALLS"
case "$*" in *"${KILL_AT:-no call}"*)
    for argument; do
        case "$previous" in
            -o) echo half > "$argument" ;;
            --out-dir) echo half > "$argument/libdfdl_runtime.rlib" ;;
        esac
        previous=$argument
    done
    kill -s KILL 0
esac
exec "$REAL_RUSTC" "$@"
"#;

/// What only the call of rustc for the runtime contains, and only one for a schema.
const RUNTIME: &str = "--crate-name dfdl_runtime";
const SCHEMA: &str = "main.rs -o";

struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        let machine = Self(TempDir::new().unwrap());
        fs::write(machine.path("rustc"), RUSTC).unwrap();
        fs::set_permissions(machine.path("rustc"), Permissions::from_mode(0o755)).unwrap();
        fs::write(machine.path("data"), "calm").unwrap();
        machine
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write_schema(&self, file: &str, root: &str) {
        let schema = format!(
            r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
                 xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/">
               <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
               <xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
                 <dfdl:format ref="GeneralFormat" lengthKind="delimited"/>
               </xs:appinfo></xs:annotation>
               <xs:element name="{root}" type="xs:string"/>
             </xs:schema>"#
        );
        fs::write(self.path(file), schema).unwrap();
    }

    fn parse(&self, schema: &str) -> Command {
        self.parse_input(schema, "data")
    }

    fn parse_input(&self, schema: &str, input: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dfdl"));
        command.args(["parse", schema, input]).current_dir(self.0.path());
        command.env("DFDL_CACHE_DIR", self.path("cache")).env("CALLS", self.path("calls"));
        command.env("REAL_RUSTC", std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        command.env("RUSTC", self.path("rustc"));
        // In a group of its own, the run is all that the stand-in can kill.
        command.process_group(0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn start(&self, schema: &str) -> Child {
        self.parse(schema).spawn().unwrap()
    }

    #[track_caller]
    fn kill_at(&self, call: &str, schema: &str) {
        fs::write(self.path("out.xml"), "as it was").unwrap();
        let run = self.parse(schema).args(["-o", "out.xml"]).env("KILL_AT", call).output().unwrap();
        assert_eq!(run.status.signal(), Some(9), "{}", String::from_utf8_lossy(&run.stderr));
        assert_eq!(fs::read_to_string(self.path("out.xml")).unwrap(), "as it was");
    }

    fn calls(&self) -> String {
        fs::read_to_string(self.path("calls")).unwrap()
    }

    /// How often the runtime and schemas have been compiled since this was last asked.
    fn compilations(&self) -> [usize; 2] {
        let calls = self.calls();
        fs::write(self.path("calls"), "").unwrap();
        [RUNTIME, SCHEMA].map(|call| calls.matches(call).count())
    }

    fn shelf(&self, name: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.path("cache/compiled-1").join(name)).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}

/// Checks that the run gives its own schema's infoset, and returns its standard error.
#[track_caller]
fn finish(run: Child, root: &str) -> String {
    let output = run.wait_with_output().unwrap();
    let [infoset, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(output.status.success(), "{}: {stderr}", output.status);
    assert!(infoset.contains(&format!("<{root}>calm</{root}>")), "{infoset}");
    stderr
}

/// This is one test because each empty cache costs a build of the runtime.
#[test]
fn a_cache_outlives_kills_and_serves_parallel_runs() {
    let machine = Machine::new();
    for root in ["sea", "sky", "wind"] {
        machine.write_schema(&format!("{root}.xsd"), root);
    }

    // Programs run here, whatever target is configured above the cache.
    fs::create_dir(machine.path(".cargo")).unwrap();
    fs::write(machine.path(".cargo/config.toml"), "[build]\ntarget = 'thumbv7m-none-eabi'")
        .unwrap();

    machine.kill_at(RUNTIME, "sea.xsd");
    assert_eq!(machine.compilations(), [1, 0]);
    assert!(machine.shelf("runtimes").is_empty());

    let roots = ["sea", "sky", "sea", "sky", "sea", "sky"];
    let runs = roots.map(|root| (machine.start(&format!("{root}.xsd")), root));
    let progress = runs.map(|(run, root)| finish(run, root)).concat();
    assert!(progress.contains("Building the runtime") && progress.contains("Compiling the schema"));
    for needless in ["opt-level=3", "--crate-name jiff", "--crate-name libm", "--crate-name serde"]
    {
        assert!(!machine.calls().contains(needless), "{needless}");
    }
    assert_eq!(machine.compilations()[0], 1, "one run builds the runtime for all");
    assert_eq!((machine.shelf("runtimes").len(), machine.shelf("programs").len()), (1, 2));

    machine.kill_at(SCHEMA, "wind.xsd");
    assert_eq!(machine.compilations(), [0, 1]);
    assert!(!machine.shelf("scratch").is_empty());
    finish(machine.start("wind.xsd"), "wind");
    assert_eq!(machine.compilations(), [0, 1]);
    assert!(machine.shelf("scratch").is_empty(), "what the killed run left is deleted");

    // Content decides what is compiled: not a file's age, and not its name.
    machine.write_schema("sea.xsd", "sea");
    assert_eq!(finish(machine.start("sea.xsd"), "sea"), "");
    assert_eq!(machine.compilations(), [0, 0]);
    machine.write_schema("sea.xsd", "tide");
    finish(machine.start("sea.xsd"), "tide");
    assert_eq!(machine.compilations(), [0, 1]);

    // A cleaner of old files may take any part of the cache.
    machine.shelf("programs").into_iter().try_for_each(fs::remove_file).unwrap();
    finish(machine.start("sky.xsd"), "sky");
    assert_eq!(machine.compilations(), [0, 1]);

    // A small input in a pipe takes the same program. A large one asks for an optimised runtime.
    let mut run = machine.parse_input("sky.xsd", "-").stdin(Stdio::piped()).spawn().unwrap();
    run.stdin.take().unwrap().write_all(b"calm").unwrap();
    assert_eq!(finish(run, "sky"), "");
    fs::write(machine.path("data"), "calm".repeat(100_000)).unwrap();
    machine.kill_at("opt-level=3", "sky.xsd");

    // A cache that cannot be added to serves what it has. A file in place of a shelf stops root too.
    fs::remove_dir_all(machine.path("cache/compiled-1/scratch")).unwrap();
    fs::write(machine.path("cache/compiled-1/scratch"), "").unwrap();
    let large = machine.parse("sky.xsd").output().unwrap();
    assert!(large.status.success() && large.stdout.ends_with(b"calm</sky>\n"));
    machine.write_schema("fog.xsd", "fog");
    let new = machine.parse("fog.xsd").output().unwrap();
    assert!(String::from_utf8_lossy(&new.stderr).contains("cannot be written; set DFDL_CACHE_DIR"));
}

#[test]
fn a_cache_that_cannot_be_made_is_explained() {
    let machine = Machine::new();
    machine.write_schema("sea.xsd", "sea");
    fs::write(machine.path("cache"), "a file").unwrap();
    let run = machine.parse("sea.xsd").output().unwrap();
    let stderr = String::from_utf8(run.stderr).unwrap();
    assert!(run.status.code() == Some(6) && stderr.contains("set DFDL_CACHE_DIR"), "{stderr}");
}
