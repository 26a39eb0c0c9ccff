//! Runs the command as a user does. Few schemas are used, since each must be compiled.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

const SCHEMA: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
  xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/">
  <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
  <xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
    <dfdl:format ref="GeneralFormat" representation="binary"/>
  </xs:appinfo></xs:annotation>
  <xs:element name="gust"><xs:complexType><xs:sequence>
    <xs:element name="force"><xs:simpleType>
      <xs:restriction base="xs:unsignedByte"><xs:maxInclusive value="12"/></xs:restriction>
    </xs:simpleType></xs:element>
    <xs:element name="bearing" type="xs:unsignedShort"/>
  </xs:sequence></xs:complexType></xs:element>
  <xs:element name="broken" type="xs:int" dfdl:byteOrder="sideways"/>
</xs:schema>"#;

const DATA: &[u8] = &[7, 1, 2];

struct Folder(TempDir);

struct Run {
    code: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Run {
    #[track_caller]
    fn ends(self, code: i32, complaint: &str) -> String {
        assert!(
            self.code == code && self.stderr.contains(complaint),
            "{}: {}",
            self.code,
            self.stderr
        );
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("gust.xsd", SCHEMA);
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dfdl"));
        // The other tests of the workspace use this cache too, and the unoptimised runtime in it.
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("dfdl-cache");
        command.current_dir(self.0.path()).env("DFDL_CACHE_DIR", cache);
        command
            .args(arguments.split(' '))
            .args(arguments.contains("parse ").then_some("--no-optimize"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str, input: &[u8]) -> Run {
        finish(self.command(arguments).spawn().unwrap(), input)
    }
}

fn finish(mut child: std::process::Child, input: &[u8]) -> Run {
    // A command that fails early reads nothing.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    Run { code: output.status.code().unwrap(), stdout: output.stdout, stderr }
}

#[test]
fn generated_code_can_be_kept_and_checked() {
    let folder = Folder::new();
    let code = folder.run("gen gust.xsd", b"").ends(0, "");
    assert!(code.contains("pub struct Gust"));
    folder.run("gen -s gust.xsd -o gust.rs --check", b"").ends(1, "gust.rs is not up to date");
    folder.run("gen -s gust.xsd -o gust.rs", b"").ends(0, "");
    folder.run("gen -s gust.xsd -o gust.rs --check", b"").ends(0, "");
    folder.run("gen -s gust.xsd -o gust.rs --check --infoset", b"").ends(1, "");
    folder.run("gen -s gust.xsd -o gust.rs -r broken", b"").ends(3, "byteOrder");
    assert_eq!(folder.read("gust.rs"), code);
}

#[test]
fn exit_codes_tell_failures_apart() {
    let folder = Folder::new();
    assert_eq!(folder.run("check gust.xsd", b"").ends(0, ""), "");
    folder.run("check", b"").ends(2, "name a schema");
    folder.run("check gust.xsd -T maxOccursBound=1", b"").ends(2, "did you mean");
    folder.run("parse gust.xsd one two", b"").ends(2, "unexpected file two");
    folder.run("check gust.xsd -r broken", b"").ends(3, "gust.xsd:13");
    folder.run("parse gust.xsd -D absent=1", DATA).ends(3, "absent");
    folder.run("unparse gust.xsd", b"<gust><force>1</force></gust>").ends(4, "bearing");
    folder.run("check absent.xsd", b"").ends(6, "absent.xsd");
    folder.run("parse gust.xsd absent.bin", b"").ends(6, "cannot read absent.bin");
}

#[test]
fn data_goes_through_xml_and_json_and_back() {
    let folder = Folder::new();
    folder.write("gust.bin", DATA);
    folder.run("parse gust.xsd gust.bin -o gust.xml", b"").ends(0, "");
    assert!(folder.read("gust.xml").contains("<bearing>258</bearing>"));
    let unparsed = folder.run("unparse -s gust.xsd gust.xml", b"");
    assert_eq!(
        (&unparsed.stdout[..], &unparsed.stderr[..]),
        (DATA, ""),
        "nothing is compiled again"
    );
    let json = folder.run("parse -s gust.xsd -I json", DATA).ends(0, "");
    assert!(json.contains(r#""bearing""#));
    assert_eq!(folder.run("unparse -s gust.xsd -I json -", json.as_bytes()).stdout, DATA);
}

#[test]
fn a_data_error_shows_its_place_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out.xml", "as it was");
    let run = folder.run("parse gust.xsd -o out.xml", &DATA[..2]);
    for wanted in ["/gust/bearing", "gust.xsd:11", r#"11 | <xs:element name="bearing""#, "07 01"] {
        assert!(run.stderr.contains(wanted), "{wanted} in {}", run.stderr);
    }
    run.ends(4, "\n             ^^ byte 1\n");
    assert_eq!(folder.read("out.xml"), "as it was");
}

#[test]
fn invalid_data_is_written_and_reported() {
    let folder = Folder::new();
    folder.write("storm.bin", [13, 0, 0]);
    folder.run("parse -s gust.xsd -V off storm.bin", b"").ends(0, "");
    let infoset = folder.run("parse -s gust.xsd -V storm.bin", b"").ends(5, "/gust/force");
    folder.run("unparse -s gust.xsd -V on", infoset.as_bytes()).ends(5, "maxInclusive");
}

#[test]
fn a_closed_pipe_is_quiet() {
    let folder = Folder::new();
    let mut child = folder.command("parse gust.xsd -q").spawn().unwrap();
    drop(child.stdout.take());
    let run = finish(child, DATA);
    assert_eq!((run.code, &run.stderr[..]), (0, ""));
}

#[test]
fn a_missing_toolchain_is_named() {
    let folder = Folder::new();
    let mut command = folder.command("parse gust.xsd");
    command.env("PATH", "").env_remove("CARGO").env_remove("RUSTC");
    finish(command.spawn().unwrap(), DATA).ends(6, "needs cargo and rustc");
}

#[test]
fn a_users_own_cases_are_run() {
    let folder = Folder::new();
    let case = |name, phrase| {
        format!(
            "<parserTestCase name='{name}' model='gust.xsd'><document>x</document>\
             <errors><error>Parse Error</error><error>{phrase}</error></errors></parserTestCase>"
        )
    };
    let cases = case("ours", "bearing") + &case("theirs", "other words");
    folder.write("gust.tdml", format!("<testSuite>{cases}</testSuite>"));
    let test = |arguments| folder.run(&format!("test gust.tdml{arguments}"), b"");
    assert_eq!(test(" -l").ends(0, ""), "gust.tdml#ours\ngust.tdml#theirs\n");
    assert!(test("").ends(1, "").contains("FAIL gust.tdml#theirs: wrong wording"));
    assert!(test(" ours").ends(0, "").ends_with("1 passed, 0 failed\n"));
    assert!(test(" --any-wording").ends(0, "").ends_with("2 passed, 0 failed\n"));
    test(" nobodys").ends(2, "no case in gust.tdml");
}
