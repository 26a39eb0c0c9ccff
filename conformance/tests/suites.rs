//! Runs this project's own TDML suites.

use std::process::Command;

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
