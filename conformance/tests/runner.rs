//! Holds the runner to its verdicts and its lists, on a corpus with mistakes planted in it.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const SCHEMA: &str = r#"
<t:defineSchema name="s">
  <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
  <dfdl:format ref="GeneralFormat" representation="binary"/>
  <xs:element name="r"><xs:complexType><xs:sequence>
    <xs:element name="a" type="xs:unsignedByte" dfdl:trailingSkip="1" dfdl:fillByte="%#r00;"/>
    <xs:element name="b"><xs:simpleType>
      <xs:restriction base="xs:unsignedByte"><xs:maxInclusive value="2"/></xs:restriction>
    </xs:simpleType></xs:element>
  </xs:sequence></xs:complexType></xs:element>
  <xs:element name="nibble" type="xs:unsignedByte" dfdl:lengthKind="explicit" dfdl:length="4" dfdl:lengthUnits="bits"/>
  <xs:element name="bad" type="xs:int" dfdl:alignment="1" dfdl:byteOrder="sideways"/>
</t:defineSchema>
<t:defineConfig name="ibm"><tunables><dialect>ibm</dialect></tunables></t:defineConfig>"#;

const GOOD: &str = "<a>1</a><b>2</b>";
const HIGH: &str = "<a>1</a><b>3</b>";
const STRICT: &str = "parser validation='on' ignoreUnexpectedValidationErrors='false'";

/// Name, kind and attributes, data, infoset, verdict and mentions, and how the reason starts.
#[rustfmt::skip]
const CASES: &[[&str; 6]] = &[
    ["right", "parser roundTrip='true'", "010002", GOOD, "ok\t", ""],
    ["wrong_value", "parser", "010002", HIGH, "ok\t", r#"wrong infoset: /r/b: expected "3""#],
    ["missing_element", "parser", "010002", "<a>1</a><b>2</b><c/>", "ok\t", "wrong infoset: /r: the element c is missing"],
    ["extra_element", "parser", "010002", "<a>1</a>", "ok\t", "wrong infoset: /r: the element b is not expected"],
    ["left_over", "parser", "01000200", GOOD, "ok\t", "unexpected data error"],
    ["left_over_expected", "parser", "01000200", GOOD, "data-error\t", ""],
    ["bits_left_over", "parser root='nibble'", "10", GOOD, "ok\t", "unexpected data error"],
    ["one_pass_differs", "parser roundTrip='onePass'", "01FF02", GOOD, "ok\t", "wrong output: unparsing, expected 0xFF at byte 1"],
    ["two_passes", "parser roundTrip='twoPass'", "01FF02", GOOD, "ok\t", ""],
    ["two_passes_differ", "parser roundTrip='twoPass'", "01FF02", HIGH, "ok\t", "wrong infoset: parsing the output"],
    ["three_passes", "parser roundTrip='threePass'", "01FF02", GOOD, "ok\t", ""],
    ["right_bytes", "unparser roundTrip='true'", "010002", GOOD, "ok\t", ""],
    ["wrong_bytes", "unparser", "010003", GOOD, "ok\t", "wrong output: expected 0x03 at byte 2, found 0x02"],
    ["wrong_length", "unparser", "0100", GOOD, "ok\t", "wrong output: expected 16 bits, found 24"],
    ["no_error", "parser", "010002", GOOD, "error\t", "missing error"],
    ["data_for_schema_error", "parser", "01", GOOD, "schema-error\t", "unexpected data error"],
    ["schema_for_data_error", "parser root='bad'", "01", GOOD, "data-error\t", "unexpected schema error"],
    ["either_error", "parser root='bad'", "01", GOOD, "error\t", ""],
    ["mentioned", "parser root='bad'", "01", GOOD, "schema-error\tfillByte,byteOrder", ""],
    ["mentioned_only_in_the_source", "parser root='bad'", "01", GOOD, "schema-error\talignment", "wrong wording"],
    ["missing_file", "parser config='absent.xml'", "01", GOOD, "error\t", "unusable case"],
    ["invalid", "parser validation='on'", "010003", HIGH, "invalid\t", ""],
    ["invalid_and_wrong", "parser validation='on'", "010003", GOOD, "invalid\t", "wrong infoset"],
    ["not_invalid", "parser validation='on'", "010002", GOOD, "invalid\t", "wrong validity"],
    ["invalid_but_ignored", "parser validation='on'", "010003", HIGH, "ok\t", ""],
    ["invalid_and_not_ignored", STRICT, "010003", HIGH, "ok\t", "wrong validity"],
];

struct Corpus(TempDir);

impl Corpus {
    fn new() -> Self {
        let mut index = "group\tsuite\tcase\texpect\tmentions\tsearch\n".to_owned();
        let mut suite = format!(
            "<t:testSuite xmlns:t='http://www.ibm.com/xmlns/dfdl/testData' \
             xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'>{SCHEMA}"
        );
        for [name, tag, data, infoset, verdict, _] in CASES {
            let (kind, attributes) = tag.split_once(' ').unwrap_or((tag, ""));
            index += &format!("{kind}s\ts.tdml\t{name}\t{verdict}\t.\n");
            suite += &format!(
                "<t:{kind}TestCase name='{name}' model='s' {attributes}>\
                 <t:document><t:documentPart type='byte'>{data}</t:documentPart></t:document>\
                 <t:infoset><t:dfdlInfoset><r xmlns='http://example.com'>{infoset}</r>\
                 </t:dfdlInfoset></t:infoset></t:{kind}TestCase>\n"
            );
        }
        let corpus = Self(TempDir::new().unwrap());
        corpus.write("cases.tsv", &index);
        corpus.write("s.tdml", &(suite + "</t:testSuite>"));
        corpus
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// Gives the exit code and what was printed.
    fn run(&self, arguments: &str) -> (i32, String) {
        let output = Command::new(env!("CARGO_BIN_EXE_dfdl-conformance"))
            .current_dir(self.0.path())
            .args(["--corpus", ".", "--lists", ".", "--report", "report.tsv"])
            .args(arguments.split_whitespace())
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }

    /// The second column of a file.
    fn cases_in(&self, name: &str) -> Vec<String> {
        self.read(name).lines().map(|line| line.split('\t').nth(1).unwrap().to_owned()).collect()
    }
}

#[test]
fn each_planted_mistake_fails_for_its_own_reason() {
    let corpus = Corpus::new();
    let (code, text) = corpus.run("");
    assert_eq!(code, 1, "{text}");
    let report = corpus.read("report.tsv");
    assert_eq!(report.lines().count(), CASES.len());
    for (line, [name, .., reason]) in report.lines().zip(CASES) {
        let result = if reason.is_empty() { "pass" } else { "fail" };
        assert!(line.starts_with(&format!("s.tdml\t{name}\t{result}\t{reason}")), "{line}");
    }
}

#[test]
fn the_lists_must_match_the_results() {
    let corpus = Corpus::new();
    let header = "suite\tcase\treason\n";
    corpus.write(
        "failing.tsv",
        &format!("{header}s.tdml\tright_bytes\told\ns.tdml\tno_error\told\n"),
    );
    corpus.write("disputed.tsv", &format!("{header}s.tdml\twrong_length\t12.3\tbecause\n"));
    let (code, text) = corpus.run("--group unparsers");
    assert_eq!(code, 1);
    assert!(text.contains("Failed, and not listed: 1\n  s.tdml#wrong_bytes"), "{text}");
    assert!(text.contains("Listed, but passed: 1\n  s.tdml#right_bytes"), "{text}");
    assert!(corpus.read("report.tsv").contains("wrong_length\tfail\tdisputed"));
    assert_eq!(corpus.run("--filter right_bytes").0, 1);

    assert_eq!(corpus.run("--group unparsers --bless").0, 0);
    assert_eq!(corpus.cases_in("failing.tsv"), ["case", "no_error", "wrong_bytes"]);
    assert_eq!(corpus.run("--group unparsers").0, 0);
}

#[test]
fn cases_are_selected_and_shown() {
    let corpus = Corpus::new();
    assert_eq!(corpus.run("--filter nothing").0, 2);
    corpus.run("--filter #two_ --filter wrong_value");
    assert_eq!(corpus.cases_in("report.tsv"), ["wrong_value", "two_passes", "two_passes_differ"]);
    let (_, text) = corpus.run("--failing --show");
    assert_eq!(corpus.cases_in("report.tsv"), ["wrong_value", "two_passes_differ"]);
    for wanted in [">2</", HIGH, "01 00 02", "dfdl:trailingSkip", "generated code: "] {
        assert!(text.contains(wanted), "{wanted} in {text}");
    }
}

#[test]
fn the_dialect_is_that_of_the_case_or_the_flag_or_the_suite() {
    let corpus = Corpus::new();
    let suite = corpus.read("s.tdml").replace("config='absent.xml'", "config='ibm' root='bad'");
    fs::create_dir(corpus.0.path().join("daffodil")).unwrap();
    corpus.write("daffodil/s.tdml", &suite);
    // These cases fail, so that their settings are shown.
    corpus.write(
        "cases.tsv",
        "group\tsuite\tcase\texpect\nplain\ts.tdml\teither_error\tok\n\
         theirs\tdaffodil/s.tdml\teither_error\tok\nset\tdaffodil/s.tdml\tmissing_file\tok\n",
    );
    for (arguments, code, dialect) in [
        ("--group plain", 1, None),
        ("--group theirs", 1, Some("daffodil")),
        ("--group set", 1, Some("ibm")),
        ("--group plain --dialect strict", 0, Some("strict")),
        ("--group theirs --dialect lenient", 0, Some("lenient")),
        ("--group set --dialect strict", 0, Some("ibm")),
    ] {
        let (actual, text) = corpus.run(&format!("--show {arguments}"));
        let shown = text.lines().rev().find_map(|line| line.strip_prefix("dialect = "));
        assert_eq!((actual, shown), (code, dialect), "{arguments}: {text}");
    }
    assert_eq!(corpus.run("--dialect klingon").0, 2);
}
