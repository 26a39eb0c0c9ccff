use std::path::{Path, PathBuf};

use insta::assert_snapshot;
use proptest::prelude::*;
use tempfile::TempDir;

use crate::Options;
use crate::front::property::Property;
use crate::front::schema::tests::{Outcome, annotate, child, document, record};

/// Files in a temporary folder.
struct Project(TempDir);

impl Project {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    /// Reads `main.xsd`, with `lib` as the search path.
    fn read(&self) -> Outcome {
        let options = Options::new().search_path(self.path("lib"));
        let mut outcome = Outcome::of(&self.path("main.xsd"), None, &options);
        outcome.reports = self.portable(&outcome.reports);
        outcome
    }

    fn portable(&self, text: &str) -> String {
        text.replace(self.0.path().to_str().unwrap(), "project").replace('\\', "/")
    }
}

fn include(location: &str) -> String {
    format!("<xs:include schemaLocation='{location}'/>\n")
}

fn defaults(properties: &str) -> String {
    annotate(&format!("<dfdl:format {properties}/>"))
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    let text = document("", "<xs:element name='é' type='xs:int' dfdl:initiator='£\n'/>");
    let marked = format!("\u{FEFF}{text}");
    let latin1 = |label| {
        let declared = format!("<?xml version='1.0' encoding='{label}'?>{text}");
        declared.chars().map(|c| c as u8).collect::<Vec<_>>()
    };
    let files = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        latin1("ISO-8859-1"),
        latin1("windows-1252"),
        format!("<?xml version='1.0' encoding='UTF-16'?>{text}").into_bytes(),
    ];
    for (index, bytes) in files.iter().enumerate() {
        let root = Project::new().write("main.xsd", bytes).read().root();
        let initiator = &root.properties.find(Property::Initiator).unwrap().text;
        assert_eq!((&*root.name.local, &**initiator), ("é", "£ "), "file {index}");
    }
}

#[test]
fn a_file_may_be_in_a_superset_of_its_encoding_or_have_a_browsers_label() {
    let text = document("", "<xs:element name='a' type='xs:int' dfdl:initiator='~'/>");
    let (start, end) = text.split_once('~').unwrap();
    for (name, bytes, wanted) in [
        ("Shift_JIS", &b"\x82\xA0"[..], "あ"),
        ("ISO-2022-JP", b"\x1B$B$\"\x1B(I1\x1B(Ba", "あｱa"),
        ("x-cp1251", b"\xE6", "ж"),
        ("Unicode", "ж".as_bytes(), "ж"),
        ("koi", b"\xD6", "ж"),
        ("Shift_JIS", b"\x87\x40", "①"),
        ("EUC-KR", b"\x81\x41", "갂"),
        ("GB2312", b"\x81\x40", "丂"),
    ] {
        let start = format!("<?xml version='1.0' encoding='{name}'?>{start}");
        let file = [start.as_bytes(), bytes, end.as_bytes()].concat();
        let root = Project::new().write("main.xsd", file).read().root();
        assert_eq!(&*root.properties.find(Property::Initiator).unwrap().text, wanted);
    }
}

#[test]
fn malformed_files() {
    let files: [&[u8]; 15] = [
        b"",
        b"<a>caf\xE9</a>",
        b"<?xml version='1.0' encoding='klingon'?><a/>",
        b"<!DOCTYPE a [<!ENTITY b 'c'>]><a/>",
        b"<a>\n<b></a>",
        b"<a>",
        b"<a/><b/>",
        b"{ }",
        b"<a b='1' b='2'/>",
        b"<a b=1/>",
        b"<a b='1 < 2'/>",
        b"<a>&nbsp;</a>",
        b"<p:a/>",
        b"<a/>",
        b"<schema xmlns='http://www.w3.org/2001/XMLSchema'/>",
    ];
    let reports = files.map(|bytes| Project::new().write("main.xsd", bytes).read().reports);
    assert_snapshot!(reports.concat());
}

#[test]
fn a_missing_file_is_still_a_dependency() {
    let project = Project::new();
    let outcome = project.read();
    assert!(outcome.reports.starts_with("error[D001]: cannot read `project/main.xsd`"));
    assert_eq!(outcome.sources.files(), [project.path("main.xsd")]);
}

#[test]
fn a_location_is_tried_beside_the_file_unless_it_starts_with_a_slash() {
    let holding = |name| document("", &format!("<xs:element name='{name}' type='xs:int'/>"));
    let includes =
        ["a.xsd", "/b.xsd", "dé jà/c.xsd", "d%C3%A9%20j%C3%A0/c.xsd"].map(include).concat();
    let uses = record("<xs:element ref='a'/><xs:element ref='b'/><xs:element ref='c'/>");
    let project = Project::new();
    project.write("main.xsd", document("", &(includes + &uses)));
    project.write("a.xsd", holding("a")).write("lib/a.xsd", holding("wrong"));
    project.write("b.xsd", holding("wrong")).write("lib/b.xsd", holding("b"));
    let outcome = project.write("lib/dé jà/c.xsd", holding("c")).read();
    assert_eq!(outcome.reports, "");
    let read = ["main.xsd", "a.xsd", "lib/b.xsd", "lib/dé jà/c.xsd"].map(|name| project.path(name));
    assert_eq!(outcome.sources.files(), read);
}

#[test]
fn files_that_include_each_other_load_once_and_keep_their_defaults() {
    let main = include("sub/other.xsd")
        + &defaults("initiator='outer' terminator='outer'")
        + &record("<xs:element ref='a'/>");
    let other = include("../main.xsd")
        + &defaults("initiator='inner'")
        + "<xs:element name='a' type='xs:int'/>";
    let project = Project::new();
    project.write("main.xsd", document("", &main)).write("sub/other.xsd", document("", &other));
    let root = project.read().root();
    let value = |property| child(&root, 0).properties.find(property).unwrap().text.clone();
    assert_eq!(&*value(Property::Initiator), "inner");
    assert_eq!(&*value(Property::Terminator), "outer");
}

#[test]
fn a_chameleon_joins_each_namespace_that_includes_it() {
    let main = include("shared.xsd")
        + "<xs:import namespace='urn:b' schemaLocation='b.xsd'/>"
        + &record("<xs:element ref='a:item'/><xs:element ref='b:item'/>");
    let shared = "<xs:element name='item' type='count'/>
                  <xs:simpleType name='count'><xs:restriction base='xs:int'/></xs:simpleType>";
    let root = Project::new()
        .write(
            "main.xsd",
            document("targetNamespace='urn:a' xmlns:a='urn:a' xmlns:b='urn:b'", &main),
        )
        .write("b.xsd", document("targetNamespace='urn:b'", &include("shared.xsd")))
        .write("shared.xsd", document("", shared))
        .read()
        .root();
    assert_eq!(child(&root, 0).name.expanded(), "{urn:a}item");
    assert_eq!(child(&root, 1).name.expanded(), "{urn:b}item");
}

#[test]
fn bad_includes() {
    let main =
        ["absent.xsd", "/org/apache/daffodil/xsd/DFDLGeneralFormat.xsd", "other.xsd", "plain.xsd"]
            .map(include)
            .concat()
            + &include("https://schemas.invalid/a.xsd")
            + "<xs:import namespace='urn:wrong' schemaLocation='other.xsd'/>
           <xs:import schemaLocation='main.xsd'/>
           <xs:include/>";
    let project = Project::new();
    project.write("main.xsd", document("", &main));
    project.write("other.xsd", document("targetNamespace='urn:other'", ""));
    project.write("plain.xsd", "<schema xmlns='http://www.w3.org/2001/XMLSchema'/>");
    assert_snapshot!(project.read().reports);
}

#[test]
fn every_built_in_schema_loads_without_a_file() {
    for location in super::builtin::locations() {
        let outcome = Outcome::of_text(&super::builtin::find(location).unwrap().text());
        assert!(outcome.reports.starts_with("error[D005]: the schema's main file has no global"));
        assert_eq!(outcome.sources.files(), [] as [&Path; 0]);
    }
    let body = include("org/apache/daffodil/xsd/DFDLGeneralFormatPortable.dfdl.xsd")
        + "<xs:import namespace='urn:org.apache.daffodil.layers.gzip'
             schemaLocation='/org/apache/daffodil/layers/xsd/gzipLayer.dfdl.xsd'/>"
        + &defaults("ref='t:GeneralFormat'")
        + "<xs:element name='a' type='xs:int'/>";
    let text = document("targetNamespace='urn:t' xmlns:t='urn:t'", &body);
    let schema = Outcome::of_text(&text).schema.unwrap();
    let value = |property| schema.roots[0].properties.find(property).unwrap().text.clone();
    assert_eq!(&*value(Property::Encoding), "US-ASCII");
    assert_eq!(&*value(Property::CalendarTimeZone), "UTC");
    let level = &schema.variables[4].name;
    assert_eq!(level.expanded(), "{urn:org.apache.daffodil.layers.gzip}compressionLevel");
}

#[test]
fn a_configuration_file_binds_variables_and_sets_tunables() {
    let project = Project::new();
    project.write(
        "config.xml",
        "<c:dfdlConfig xmlns:c='urn:any' xmlns:m='urn:mine'>
           <c:externalVariableBindings>
             <c:bind name='m:version'> 2 </c:bind><c:bind name='mode'/>
           </c:externalVariableBindings>
           <c:tunables><c:maxOccursBounds><!-- few -->7</c:maxOccursBounds></c:tunables>
         </c:dfdlConfig>",
    );
    let options = Options::new().config_file(project.path("config.xml")).unwrap();
    let bound =
        [("{urn:mine}version".to_owned(), "2".to_owned()), ("mode".to_owned(), String::new())];
    assert_eq!(options.variables, bound);
    assert_eq!(options.tunables.max_occurs_bounds, 7);
    assert_eq!(options.config_files, [project.path("config.xml")]);
}

#[test]
fn bad_configuration() {
    let project = Project::new();
    project.write(
        "config.xml",
        "<dfdlConfig>
           <tunables><maxOccursBounds>many</maxOccursBounds></tunables>
           <externalVariableBindings><bind name='m:v'/></externalVariableBindings>
           <tuneables/>
         </dfdlConfig>",
    );
    let error = Options::new().config_file(project.path("config.xml")).unwrap_err();
    assert_eq!(error.files(), [project.path("config.xml")]);
    assert_snapshot!(project.portable(&error.to_string()));
}

proptest! {
    #[test]
    fn a_damaged_schema_gives_a_model_or_an_error(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, "[<>&;:='/ #é!a]{0,2}"), 1..4),
    ) {
        let element = "<xs:element name='a' type='xs:int' dfdl:initiator='&amp;é' maxOccurs='2'/>";
        let body = defaults("length='1'") + &record(&format!("<!-- c -->{element}<![CDATA[ ]]>"));
        let mut text: Vec<char> = document("", &body).chars().collect();
        for (index, removed, inserted) in edits {
            let at = index.index(text.len());
            text.splice(at..(at + removed).min(text.len()), inserted.chars());
        }
        let outcome = Outcome::of_text(&String::from_iter(text));
        prop_assert!(outcome.schema.is_some() || outcome.reports.contains("error["));
    }
}
