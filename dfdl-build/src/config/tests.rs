use std::fs::{self, File};
use std::path::PathBuf;
use std::time::SystemTime;

use tempfile::TempDir;

use super::Config;

const FORMAT: &str = r#"
<xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
<xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
  <dfdl:format ref="GeneralFormat" representation="binary"/>
</xs:appinfo></xs:annotation>"#;

struct Project(TempDir);

impl Project {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn schema(&self, name: &str, content: &str) -> PathBuf {
        let text = format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' \
             xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'>{content}</xs:schema>"
        );
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self.path(name)
    }

    fn element(&self, name: &str, attributes: &str) -> PathBuf {
        self.schema(name, &format!("{FORMAT}\n<xs:element name='speed' {attributes}/>"))
    }

    fn config(&self) -> Config {
        Config::new().out_dir(self.path("out"))
    }
}

#[test]
fn cargo_hears_of_every_file_that_is_read() {
    let project = Project::new();
    let part = project.element("lib/part.xsd", "type='xs:int'");
    let content = format!(
        "<xs:include schemaLocation='part.xsd'/>{FORMAT}<xs:element name='own' type='xs:int'/>"
    );
    let main = project.schema("main.dfdl.xsd", &content);
    let settings = project.path("settings.xml");
    fs::write(&settings, "<dfdlConfig><tunables/></dfdlConfig>").unwrap();
    let config = project.config().search_path(project.path("lib")).config_file(&settings);
    let mut heard = Vec::new();
    config.compile_for(&mut heard, &main).unwrap();
    let line = |path: PathBuf| format!("cargo::rerun-if-changed={}\n", path.display());
    assert_eq!(String::from_utf8(heard).unwrap(), [part, main, settings].map(line).concat());
    assert!(fs::read_to_string(project.path("out/main.rs")).unwrap().contains("pub struct Own"));
}

#[test]
fn the_file_is_rewritten_only_when_the_code_changes() {
    let project = Project::new();
    let is_rewritten_for = |attributes| {
        project
            .config()
            .compile_for(&mut Vec::new(), &project.element("a.xsd", attributes))
            .unwrap();
        let file = File::options().write(true).open(project.path("out/a.rs")).unwrap();
        let is_new = file.metadata().unwrap().modified().unwrap() != SystemTime::UNIX_EPOCH;
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        is_new
    };
    let types = ["type='xs:int'", "type='xs:int'", "type='xs:short'"];
    assert_eq!(types.map(is_rewritten_for), [true, false, true]);
    assert_eq!(fs::read_dir(project.path("out")).unwrap().count(), 1);
}

#[test]
fn two_schemas_cannot_share_a_name() {
    let project = Project::new();
    let [old, new] = ["v1/a.xsd", "v2/a.xsd"].map(|name| project.element(name, "type='xs:int'"));
    let compile = |config: Config, schema| config.compile_for(&mut Vec::new(), schema);
    compile(project.config(), &old).unwrap();
    assert!(compile(project.config(), &new).unwrap_err().to_string().contains("Config::name"));
    assert!(compile(project.config().name("../a2"), &new).is_err());
    compile(project.config().name("a2"), &new).unwrap();
    assert!(project.path("out/a.rs").exists() && project.path("out/a2.rs").exists());
}

#[test]
fn errors_give_their_place_and_write_nothing() {
    let project = Project::new();
    let schema = project.element("a.xsd", "type='xs:int' dfdl:byteOrder='sideways'");
    let error = project.config().compile_for(&mut Vec::new(), &schema).unwrap_err();
    assert_eq!(error.reports()[0].line(), Some(6));
    assert!(format!("{error:?}").contains("a.xsd:6:"), "{error:?}");
    let error =
        project.config().tunable("maxOccursBound", "1").compile_for(&mut Vec::new(), &schema);
    assert!(error.unwrap_err().to_string().contains("did you mean `maxOccursBounds`?"));
    assert!(!project.path("out").exists());
}

#[test]
fn each_line_of_a_warning_is_a_directive() {
    let project = Project::new();
    let one_bit =
        "type='xs:int' dfdl:lengthKind='explicit' dfdl:lengthUnits='bits' dfdl:length='1'";
    let mut heard = Vec::new();
    project.config().compile_for(&mut heard, &project.element("a.xsd", one_bit)).unwrap();
    let heard = String::from_utf8(heard).unwrap();
    assert!(heard.lines().all(|line| line.starts_with("cargo::")), "{heard}");
    assert!(heard.contains("cargo::warning=warning[") && heard.contains("a.xsd:6:"), "{heard}");
}

#[test]
fn the_code_checks_the_features_that_it_needs() {
    let project = Project::new();
    let japanese = "type='xs:string' dfdl:lengthKind='delimited' dfdl:encoding='Shift_JIS'";
    project.config().compile_for(&mut Vec::new(), &project.element("a.xsd", japanese)).unwrap();
    let code = fs::read_to_string(project.path("out/a.rs")).unwrap();
    assert!(code.ends_with("rt::feature::encodings!(\"encodings\");\n"), "{code}");
}

#[test]
fn the_dialect_is_a_tunable() {
    let config = Config::new().dialect(crate::Dialect::Ibm);
    assert_eq!(config.options.tunables.dialect, crate::Dialect::Ibm);
}

#[test]
fn a_copybook_is_taken_for_a_schema() {
    let project = Project::new();
    let (main, member) = (project.path("order.CBL"), project.path("lib/item.cpy"));
    fs::create_dir(project.path("lib")).unwrap();
    fs::write(&main, "01 AN-ORDER. COPY ITEM.").unwrap();
    fs::write(&member, "05 WEIGHT COMP-2.").unwrap();
    let options = crate::copybook::Options::new().header_bytes(2);
    let config = project.config().search_path(project.path("lib")).copybook(options);
    let mut heard = Vec::new();
    config.compile_for(&mut heard, &main).unwrap();
    let line = |path: &PathBuf| format!("cargo::rerun-if-changed={}\n", path.display());
    let start = line(&main) + &line(&member) + "cargo::warning=warning: COMP-1 and COMP-2";
    assert!(String::from_utf8(heard).unwrap().starts_with(&start));
    let code = fs::read_to_string(project.path("out/order.rs")).unwrap();
    assert!(code.contains("pub weight: f64") && code.contains("pub header:"), "{code}");

    fs::write(&member, "05 WEIGHT PIC Q.").unwrap();
    let mut heard = Vec::new();
    let error = config.compile_for(&mut heard, &main).unwrap_err();
    assert!(error.to_string().contains("item.cpy:1:15"), "{error}");
    assert_eq!(String::from_utf8(heard).unwrap(), line(&main) + &line(&member));
}
