//! Runs this project's own TDML suites.

use std::path::Path;
use std::process::Command;

use dfdl_tdml::Suite;

#[test]
fn every_case_of_our_own_passes() {
    let output =
        Command::new(env!("CARGO_BIN_EXE_dfdl-conformance")).arg("--own").output().unwrap();
    let [stdout, stderr] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(
        output.status.success(),
        "{stderr}{stdout}\nSee `cargo xtask conformance --own --show`."
    );
}

#[test]
fn each_optional_feature_names_cases_that_exist() {
    /// The rows of the table in section 23.
    const FEATURES: usize = 39;
    let page = include_str!("../../docs/conformance.md");
    let cases = |text: &'static str| text.split('`').filter_map(|it| it.split_once(".tdml#"));
    for (suite, case) in cases(page) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("suites/{suite}.tdml"));
        let is_there = Suite::read(&path, &[]).unwrap().case_names().any(|name| name == case);
        assert!(is_there, "{suite}.tdml has no case named {case}");
    }
    let table = page.split("\n## ").find(|part| part.starts_with("Optional features")).unwrap();
    assert_eq!(table.lines().filter(|row| cases(row).next().is_some()).count(), FEATURES);
}
