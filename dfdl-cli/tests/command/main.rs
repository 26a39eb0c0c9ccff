//! Runs the command as a user does. Few schemas are used, since each must be compiled.

mod daffodil;
mod diagnostics;
mod jars;
#[cfg(unix)]
mod outputs;
mod rows;
mod saved;
mod tables;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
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
  <xs:element name="book"><xs:complexType><xs:sequence>
    <xs:element name="page" type="xs:string" maxOccurs="unbounded" dfdl:lengthKind="explicit"
      dfdl:length="4096"/>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"#;

/// A schema of delimited text. `format` is added to its defaults, and `head` comes before those.
fn text_schema(attributes: &str, head: &str, format: &str, body: &str) -> String {
    format!(
        r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
          xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/" {attributes}>{head}
        <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
        <xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
          <dfdl:format ref="GeneralFormat" lengthKind="delimited" {format}/>
        </xs:appinfo></xs:annotation>
        {body}</xs:schema>"#
    )
}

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

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        self.command_of(env!("CARGO_BIN_EXE_dfdl").as_ref(), arguments)
    }

    fn command_of(&self, program: &Path, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.env_remove("DAFFODIL_CLASSPATH");
        // The other tests of the workspace use this cache too, and the unoptimised runtime in it.
        let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("dfdl-cache");
        command.current_dir(self.0.path()).env("DFDL_CACHE_DIR", cache);
        command
            .args(arguments.split(' '))
            .args(arguments.contains("parse ").then_some("--no-optimize"))
            .args(arguments.starts_with("save-parser").then_some("--no-arrow"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str, input: &[u8]) -> Run {
        finish(self.command(arguments).spawn().unwrap(), input)
    }
}

fn finish(mut child: std::process::Child, input: &[u8]) -> Run {
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command that fails early reads nothing.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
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
fn idiomatic_types_are_generated_on_request() {
    let folder = Folder::new();
    let derives_hash = |command| folder.run(command, b"").ends(0, "").contains("Hash");
    assert!(derives_hash("gen gust.xsd --idiomatic-types"));
    assert!(!derives_hash("gen gust.xsd"));
}

#[test]
fn exit_codes_tell_failures_apart() {
    let folder = Folder::new();
    assert_eq!(folder.run("check gust.xsd", b"").ends(0, ""), "");
    folder.run("check", b"").ends(2, "name a schema");
    folder.run("check gust.xsd -T maxOccursBound=1", b"").ends(2, "did you mean");
    folder.run("check gust.xsd --dialect ibm", b"").ends(0, "");
    folder.run("check gust.xsd --dialect klingon", b"").ends(2, "`daffodil3`");
    folder.run("test any.tdml --dialect klingon", b"").ends(2, "`daffodil3`");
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
    folder.run("unparse -s gust.xsd gust.xml", b"").ends(0, "");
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
fn a_missing_toolchain_matters_only_if_the_schema_is_not_compiled() {
    let folder = Folder::new();
    let mut command = folder.command("parse gust.xsd");
    command.env("PATH", "").env_remove("CARGO").env_remove("RUSTC");
    folder.run("parse gust.xsd", DATA).ends(0, "");
    assert!(finish(command.spawn().unwrap(), DATA).ends(0, "").contains("<gust>"));
    command.env("DFDL_CACHE_DIR", folder.0.path());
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

    assert_eq!(test(" -l -r .*rs o.*").ends(0, ""), "gust.tdml#ours\ngust.tdml#theirs\n");
    assert_eq!(test(" -l --regex our.").ends(0, ""), "gust.tdml#ours\n");
    test(" -r our").ends(2, "no case in gust.tdml");
    test(" -r (").ends(2, "no regular expression");
    assert!(test(" -ii").ends(1, "").contains("-- settings"));
    test(" -t ours").ends(0, "/gust/force = 120");
    assert_eq!(
        test(" --like-daffodil theirs nobodys").ends(24, ""),
        "[Pass] theirs\n[Not Found] nobodys\n\nTotal: 2, Pass: 1, Fail: 0, Not Found: 1\n"
    );
}

#[test]
fn a_stream_of_messages_goes_both_ways() {
    let (folder, data) = (Folder::new(), [DATA, &[9, 0, 5]].concat());
    let xml = folder.run("parse gust.xsd --stream", &data).ends(0, "");
    assert_eq!(xml.matches("</gust>\n\0").count(), 2);
    assert_eq!(folder.run("unparse gust.xsd --stream", xml.as_bytes()).stdout, data);
    let json = folder.run("parse gust.xsd --stream -I json", &data).ends(0, "");
    assert_eq!(folder.run("unparse gust.xsd --stream -I json", json.as_bytes()).stdout, data);

    let before = folder.run("parse gust.xsd --stream", &data[..5]).ends(4, "^^ byte 4\n");
    assert_eq!(before.matches("</gust>").count(), 1);
    folder.run("unparse gust.xsd --stream", (xml + "<gust/>").as_bytes()).ends(4, "in infoset 3");
    folder.run("parse gust.xsd --stream -V", &[13, 0, 0, 1, 0, 0]).ends(5, "/gust/force");
}

#[test]
fn a_message_is_written_before_the_next_is_read() {
    let folder = Folder::new();
    let mut child = folder.command("parse gust.xsd --stream").spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(DATA).unwrap();
    let mut infoset = Vec::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_until(0, &mut infoset).unwrap();
    assert!(infoset.ends_with(b"</gust>\n\0"));
    finish(child, b"").ends(0, "");
}

#[test]
fn a_trace_lists_the_fields() {
    let run = Folder::new().run("parse gust.xsd --trace", DATA);
    assert!(run.ends(0, "       8     16  /gust/bearing = 258\n").contains("<gust>"));
}

const PAGE: [u8; 4096] = [b'x'; 4096];

#[test]
fn a_large_document_is_converted_as_it_is_read() {
    let folder = Folder::new();
    let mut command = folder.command("parse gust.xsd -r book -q");
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    (0..10_000).for_each(|_| child.stdin.as_mut().unwrap().write_all(&PAGE).unwrap());
    #[cfg(target_os = "linux")]
    {
        let children = format!("/proc/{0}/task/{0}/children", child.id());
        let processes = format!("{} {}", child.id(), fs::read_to_string(children).unwrap());
        for id in processes.split_whitespace() {
            let status = fs::read_to_string(format!("/proc/{id}/status")).unwrap();
            let peak_kib =
                status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap();
            assert!(peak_kib.parse::<u64>().unwrap() < 24 << 10, "{peak_kib} KiB for 40 MB");
        }
    }
    finish(child, b"").ends(0, "");
}

#[test]
fn a_late_error_in_a_large_document_leaves_the_output_alone() {
    let (folder, book) = (Folder::new(), PAGE.repeat(300));
    folder.run("parse gust.xsd -r book -o book.xml", &book).ends(0, "");
    let infoset = folder.read("book.xml");
    assert!(infoset.matches("<page>").count() == 300 && infoset.ends_with("</book>\n"));
    let run = folder.run("parse gust.xsd -r book -o book.xml", &book[1..]);
    assert!(run.stderr.contains("rejected /book/page[300] at byte 1224704"), "{}", run.stderr);
    run.ends(4, "0012b000  78 78");
    assert!(folder.read("book.xml") == infoset);

    folder.run("parse gust.xsd -r book --like-daffodil -o book.xml", &book[1..]).ends(31, "");
    let like_daffodil = folder.read("book.xml");
    assert!(like_daffodil.matches("<page>").count() == 299 && like_daffodil.ends_with("</book>\n"));
}

#[test]
fn a_copybook_is_taken_for_a_schema() {
    let folder = Folder::new();
    folder.write("gust.CPY", "01 GUST. 05 FORCE PIC S99 COMP-3. 05 PLACE PIC X(3).");
    let flags = "--encoding ASCII --records rdw";
    let data = b"\0\x09\0\0\x01\x2Dbay";
    let infoset = folder.run(&format!("parse gust.CPY {flags}"), data).ends(0, "");
    assert!(infoset.contains("<FORCE>-12</FORCE>"), "{infoset}");
    assert_eq!(folder.run(&format!("unparse gust.CPY {flags}"), infoset.as_bytes()).stdout, data);

    folder.run("copybook gust.CPY --records rdw -o gust.CPY.dfdl.xsd", b"").ends(0, "");
    let code = folder.run("gen gust.CPY --records rdw", b"").ends(0, "");
    assert_eq!(folder.run("gen gust.CPY.dfdl.xsd", b"").ends(0, ""), code);
}

#[test]
fn faults_of_a_copybook_have_their_exit_codes() {
    let folder = Folder::new();
    folder.write("bad.cob", "01 GUST.\n  05 FORCE PIC 9(.");
    folder.write("kept.xsd", "old");
    folder.run("copybook bad.cob -o kept.xsd", b"").ends(3, "bad.cob:2:16");
    assert_eq!(folder.read("kept.xsd"), "old");
    folder.run("check bad.cob --newline lf", b"").ends(2, "--newline needs --records lines");
    folder.run("check gust.xsd --records rdw", b"").ends(2, "--records is for a copybook");
    folder.run("copybook absent.cob", b"").ends(6, "cannot read absent.cob");
}

#[test]
fn completions_name_the_flags() {
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = folder.run(&format!("completions {shell}"), b"").ends(0, "");
        assert!(script.contains("save-parser") && script.contains("json-numbers"), "{shell}");
    }
    folder.run("completions cobol", b"").ends(2, "bash");
}

#[test]
fn performance_gives_rates_or_the_file_that_fails() {
    let folder = Folder::new();
    fs::create_dir(folder.path("gusts")).unwrap();
    folder.write("gusts/a", DATA);
    folder.write("gusts/b", &DATA[..2]);
    let time = |flags| folder.run(&format!("performance gust.xsd --no-optimize {flags}"), b"");
    let report = time("-N 50 -t 3 -I null gusts/a").ends(0, "");
    let figure = |line: &str| line.split_once(": ").unwrap().1.parse().unwrap();
    let [_, min, max, _]: [f64; 4] =
        report.lines().map(figure).collect::<Vec<_>>().try_into().unwrap();
    assert!(report.starts_with("total parse time (sec): ") && 0.0 < min && min <= max, "{report}");
    time("gusts").ends(0, "");
    time("-N 2 -t 2 gusts").ends(4, "gusts/b");
    time("-N 0 gusts").ends(2, "--number");
    folder.run("parse gust.xsd -o gust.xml", DATA).ends(0, "");
    assert!(time("-u gust.xml").ends(0, "").starts_with("total unparse time"));
}
