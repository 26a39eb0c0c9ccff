//! Apache Daffodil's flags, output forms and exit codes.

use crate::{DATA, Folder, finish, text_schema};

const READING: &str = r#"
<xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
  <dfdl:defineVariable name="gap" type="xs:string" external="true" defaultValue=","/>
  <dfdl:defineVariable name="end" type="xs:string" external="true" defaultValue=";"/>
</xs:appinfo></xs:annotation>
<xs:element name="other" type="xs:string"/>
<xs:element name="reading" dfdl:terminator="{ $tns:end }"><xs:complexType>
  <xs:sequence dfdl:separator="{ $tns:gap }">
    <xs:element ref="o:count"/>
    <xs:element name="at" type="xs:time" dfdl:calendarPatternKind="explicit"
      dfdl:calendarPattern="ss.SSZ"/>
    <xs:element name="price" type="xs:decimal"/>
    <xs:element name="big" type="xs:integer"/>
    <xs:element name="ratio" type="xs:double" minOccurs="3" maxOccurs="3"/>
    <xs:element name="on" type="xs:boolean" dfdl:textBooleanTrueRep="y" dfdl:textBooleanFalseRep="n"
      nillable="true" dfdl:nilKind="literalValue" dfdl:nilValue="-"/>
    <xs:element name="note" type="xs:string" minOccurs="0" dfdl:occursCountKind="expression"
      dfdl:occursCount="{ if (../big gt 0) then 1 else 0 }"/>
    <xs:element name="extra"><xs:complexType><xs:sequence>
      <xs:element name="code" type="xs:int" minOccurs="0"/>
    </xs:sequence></xs:complexType></xs:element>
  </xs:sequence>
</xs:complexType></xs:element>"#;

pub const TEXT: &str = "7,05.12+0000,10.50,123456789012345678901234567890,1E20,-Inf,NaN,y,\"12\",;";

/// Both files of the schema call their own namespace `tns`.
pub fn folder() -> Folder {
    let folder = Folder::new();
    let own =
        |uri| format!("xmlns='{uri}' xmlns:tns='{uri}' targetNamespace='{uri}' xmlns:o='urn:o'");
    let import = "<xs:import namespace='urn:o' schemaLocation='o.xsd'/>";
    folder.write(
        "r.xsd",
        text_schema(&own("urn:a"), import, "encoding='{ $dfdl:encoding }'", READING),
    );
    let count = "<xs:element name='count' type='xs:int'/>";
    folder.write("o.xsd", text_schema(&own("urn:o"), "", "", count));
    folder
}

fn squeeze(json: &str) -> String {
    json.split_whitespace().collect()
}

#[test]
fn a_mode_may_be_joined_to_its_flag() {
    let folder = Folder::new();
    for (flags, code) in [("-Voff", 0), ("-qVoff", 0), ("-Von", 5), ("-Vlimited", 5), ("-Vq", 5)] {
        let infoset = folder.run(&format!("parse gust.xsd {flags}"), &[13, 0, 0]).ends(code, "");
        assert!(infoset.contains("<force>13"), "{flags}");
    }
    folder.run("parse gust.xsd -Voof", DATA).ends(2, "invalid value 'oof'");
    folder.run("parse gust.xsd -V schematron=a.sch", DATA).ends(2, "invalid value");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1, "no file is written");
}

#[test]
fn daffodils_flags_are_taken() {
    let folder = Folder::new();
    let parse = |flags| folder.run(&format!("parse gust.xsd {flags}"), DATA);
    let xml = parse("-TinfosetIncludeDataType=false maxOccursBounds=2147483647").ends(0, "");
    assert_eq!(parse("-I scala-xml --stream --nostream").ends(0, ""), xml);
    assert_eq!(parse("-I null").ends(0, ""), "");
    assert_eq!(parse("-I null --stream").ends(0, ""), "");
    assert!(parse("-I JSON").ends(0, "").starts_with('{'));
    folder.run("-v parse gust.xsd", DATA).ends(0, "[info] Time (parsing): ");
    let unparsed = folder.run("unparse gust.xsd -t -I null", xml.as_bytes());
    assert_eq!(unparsed.ends(0, "only parsing is traced").as_bytes(), DATA);
}

#[test]
fn names_may_have_prefixes_and_pairs_may_share_a_flag() {
    let folder = folder();
    let parse = |flags, text: &str| {
        folder.run(&format!("parse -s r.xsd -r tns:reading {flags}"), text.as_bytes())
    };
    let xml = parse("-q", TEXT).ends(0, "");
    let text = TEXT.replace(',', "|").replace(';', "!");
    assert_eq!(parse("-Dtns:gap=| {urn:a}end=!", &text).ends(0, ""), xml);
    folder.write("day=1", &text);
    assert_eq!(parse("-D gap=| ex:end=! day=1", "").ends(0, ""), xml);
    let wide: String = TEXT.chars().flat_map(|c| ['\0', c]).collect();
    parse("-Ddfdl:encoding=UTF-16BE", &format!("7{}", &wide[2..])).ends(0, "");
    parse("-Do:gap=|", &text).ends(3, "{urn:o}gap");
}

#[test]
fn json_numbers_are_bare_on_request_and_read_back() {
    let folder = folder();
    let run = |command, input: &str| {
        folder.run(&format!("{command} r.xsd -r reading -I json"), input.as_bytes()).ends(0, "")
    };
    let (quoted, bare) = (run("parse", TEXT), run("parse --json-numbers", TEXT));
    assert!(
        squeeze(&quoted)
            .starts_with(r#"{"reading":{"count":"7","at":"00:00:05.12Z","price":"10.5"#)
    );
    assert_eq!(
        squeeze(&bare),
        r#"{"reading":{"count":7,"at":"00:00:05.12Z","price":10.5,"big":123456789012345678901234567890,"#
            .to_owned()
            + r#""ratio":[1.0E20,"-INF","NaN"],"on":true,"note":"\"12\"","extra":{}}}"#
    );
    assert_eq!(run("unparse", &bare), run("unparse", &quoted));
}

#[test]
fn daffodils_forms_are_written_on_request() {
    let folder = folder();
    let parse =
        |flags| folder.run(&format!("parse r.xsd -r reading {flags}"), TEXT.as_bytes()).ends(0, "");
    let (ours, theirs) = (parse("-q"), parse("--like-daffodil"));
    for (our_form, their_form) in [
        ("<tns2:count>", "<o:count>"),
        ("xmlns:tns=\"urn:a\" xmlns:tns2=\"urn:o\"", "xmlns:o=\"urn:o\" xmlns:tns=\"urn:a\""),
        (">00:00:05.12Z<", ">00:00:05.120000+00:00<"),
        (">\"12\"<", ">&quot;12&quot;<"),
        ("<extra/>", "<extra></extra>"),
    ] {
        assert!(ours.contains(our_form), "{our_form} in {ours}");
        assert!(theirs.contains(their_form), "{their_form} in {theirs}");
    }
    let json = parse("--like-daffodil -I json");
    assert!(json.contains("\"note\": ["), "{json}");
    assert!(json.contains("\"price\": 10.5,") && json.contains("\"extra\": {\n    }"), "{json}");
}

#[test]
fn daffodil_takes_the_last_prefix_of_a_namespace() {
    let folder = Folder::new();
    for (bindings, prefix) in [
        ("xmlns='urn:a' xmlns:one='urn:a' xmlns:two='urn:a'", "two"),
        ("xmlns:one='urn:a' xmlns='urn:a'", ""),
    ] {
        let root = "<xs:element name='r' type='xs:string'/>";
        folder.write(
            "r.xsd",
            text_schema(&format!("{bindings} targetNamespace='urn:a'"), "", "", root),
        );
        let code = |flags| folder.run(&format!("gen r.xsd --infoset{flags}"), b"").ends(0, "");
        assert!(code("").contains("prefix: \"one\""));
        assert!(code(" --like-daffodil").contains(&format!("prefix: {prefix:?}")), "{bindings}");
    }
}

#[test]
fn daffodils_streams_have_a_nul_between_infosets() {
    let (folder, data) = (Folder::new(), DATA.repeat(2));
    for format in ["xml", "json"] {
        let flags = format!("gust.xsd --like-daffodil -I {format}");
        let one = folder.run(&format!("parse {flags}"), DATA).ends(0, "");
        let two = folder.run(&format!("parse {flags} --stream"), &data).ends(0, "");
        assert_eq!(two, format!("{one}\0{one}"));
        assert_eq!(folder.run(&format!("unparse {flags} --stream"), two.as_bytes()).stdout, data);
    }
}

#[test]
fn daffodils_exit_codes_are_given_on_request() {
    let folder = Folder::new();
    let run = |command, input| folder.run(&format!("--like-daffodil {command}"), input);
    let infoset = run("parse gust.xsd", DATA).ends(0, "");
    run("parse gust.xsd absent.bin", b"").ends(2, "absent.bin");
    run("parse gust.xsd", &DATA[..2]).ends(20, "not enough data");
    run("unparse gust.xsd", b"<gust/>").ends(21, "force");
    assert_eq!(run("parse gust.xsd", &[7, 1, 2, 3]).ends(31, "left-over data"), infoset);
    run("parse gust.xsd -o out.xml", &[7, 1, 2, 3]).ends(31, "left-over data");
    assert_eq!(folder.read("out.xml"), infoset);
    assert_eq!(folder.run("parse gust.xsd", &[7, 1, 2, 3]).ends(4, "left-over data"), "");
    run("parse -P gust.xsd", b"").ends(32, "not a parser");
    run("parse gust.xsd -Dabsent=1", DATA).ends(33, "absent");
    run("parse gust.xsd -r broken", DATA).ends(35, "byteOrder");
    run("parse gust.xsd --sideways", DATA).ends(64, "--sideways");
}

#[cfg(unix)]
#[test]
fn the_name_daffodil_asks_for_its_manner() {
    let folder = Folder::new();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_dfdl"), folder.path("daffodil")).unwrap();
    let run = |arguments| {
        finish(folder.command_of(&folder.path("daffodil"), arguments).spawn().unwrap(), DATA)
    };
    assert!(run("parse -s gust.xsd -I json").ends(0, "").contains("\"force\": 7,"));
    run("check --like-daffodil gust.xsd").ends(0, "");
    run("parse -s").ends(64, "");
}
