//! Keeps the docs in step with what is tested.

use std::fs;
use std::path::{Path, PathBuf};

fn pages() -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|it| it == "md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    docs.chain([root.join("README.md")]).map(read).collect()
}

#[test]
fn the_tutorial_shows_the_schema_that_is_compiled() {
    let tutorial = include_str!("../../../docs/tutorial.md");
    assert!(tutorial.contains(include_str!("../schemas/report.dfdl.xsd")));
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    for (path, _) in pages().iter().filter(|(_, text)| text.contains("```rust")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(include_str!("../src/lib.rs").contains(name), "{name} is not in src/lib.rs");
    }
}

#[test]
fn links_lead_to_files() {
    for (path, text) in pages() {
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.is_empty() && !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{} links to {target}", path.display());
        }
    }
}
