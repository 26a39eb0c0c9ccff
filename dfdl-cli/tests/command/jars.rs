//! Schemas on the search path and the class path.

use std::fs::{self, File};
use std::io::Write;

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{Folder, finish, text_schema};

fn write_jar(folder: &Folder, name: &str, files: &[(&str, &str)]) {
    let mut jar = ZipWriter::new(File::create(folder.path(name)).unwrap());
    for (name, text) in files {
        jar.start_file(*name, SimpleFileOptions::default()).unwrap();
        jar.write_all(text.as_bytes()).unwrap();
    }
    jar.finish().unwrap();
}

/// `/com/x/s.xsd` includes a file beside it, which includes one in another jar.
fn folder_with_jars() -> Folder {
    let folder = Folder::new();
    let including = |location, body| {
        text_schema("", &format!("<xs:include schemaLocation='{location}'/>"), "", body)
    };
    let main = including("near.xsd", "<xs:element name='tide' type='height'/>");
    let bad = including("near.xsd", "<xs:element name='tide' type='depth'/>");
    let near = including("/com/y/far.xsd", "");
    let height = "<xs:simpleType name='height'><xs:restriction base='xs:int'/></xs:simpleType>";
    let suite = "<testSuite><parserTestCase name='low' model='s.xsd'><document>x</document>\
        <errors><error>Parse Error</error></errors></parserTestCase></testSuite>";
    fs::create_dir(folder.path("lib")).unwrap();
    let files = [
        ("com/x/s.xsd", &*main),
        ("com/x/bad.xsd", &bad),
        ("com/x/near.xsd", &near),
        ("com/x/s.tdml", suite),
    ];
    write_jar(&folder, "lib/x.jar", &files);
    write_jar(&folder, "lib/y.jar", &[("com/y/far.xsd", &text_schema("", "", "", height))]);
    folder
}

#[test]
fn a_schema_is_found_in_jars() {
    let folder = folder_with_jars();
    let jars = "--search-path lib/x.jar --search-path lib/y.jar";
    let parse = format!("parse -s /com/x/s.xsd {jars}");
    assert!(folder.run(&parse, b"12").ends(0, "").contains("<tide>12</tide>"));
    assert_eq!(folder.run(&parse, b"12").stderr, "", "nothing is compiled again");
    folder.run(&parse, b"x").ends(4, "| <xs:element name='tide'");
    folder
        .run(&format!("check com/x/bad.xsd {jars}"), b"")
        .ends(3, "--> lib/x.jar!/com/x/bad.xsd:");
    folder
        .run("check /com/x/s.xsd --search-path lib/x.jar", b"")
        .ends(3, "looked for in `lib/x.jar`");
    folder.run(&format!("test /com/x/s.tdml {jars}"), b"").ends(0, "");
    folder.run("check gust.xsd --search-path gust.xsd", b"").ends(6, "cannot unpack gust.xsd");
}

#[test]
fn the_class_path_has_folders_jars_and_wildcards() {
    let folder = folder_with_jars();
    fs::create_dir_all(folder.path("classes/com/z")).unwrap();
    folder.write("classes/com/z/gust.xsd", crate::SCHEMA);
    let check = |schema: &str, entries: &[&str]| {
        let mut command = folder.command(&format!("check -s {schema}"));
        command.env("DAFFODIL_CLASSPATH", std::env::join_paths(entries).unwrap());
        finish(command.spawn().unwrap(), b"")
    };
    check("/com/z/gust.xsd", &["absent", "classes"]).ends(0, "");
    check("/com/x/s.xsd", &["lib/y.jar", "lib/x.jar"]).ends(0, "");
    check("/com/x/s.xsd", &["gust.xsd", "lib/*"])
        .ends(0, "gust.xsd in DAFFODIL_CLASSPATH is ignored");
    check("/com/x/s.xsd", &["classes"]).ends(6, "cannot read `/com/x/s.xsd`");
}

#[test]
fn a_jar_leaves_nothing_behind_and_writes_nothing_outside() {
    let folder = Folder::new();
    fs::create_dir(folder.path("temporary")).unwrap();
    write_jar(&folder, "odd.jar", &[("../outside.xsd", "x"), ("s.xsd", crate::SCHEMA)]);
    let mut command = folder.command("check /s.xsd --search-path odd.jar");
    finish(command.env("TMPDIR", folder.path("temporary")).spawn().unwrap(), b"").ends(0, "");
    assert_eq!(fs::read_dir(folder.path("temporary")).unwrap().count(), 0);
}
