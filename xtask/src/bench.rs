//! Builds only what the chosen benchmarks need.

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// The workloads that are compiled only under the feature of the same name.
const FEATURES: [&str; 6] = ["edifact", "hl7", "iso8583", "nacha", "syslog", "x12"];

/// Completes `cargo run`, and builds the `dfdl` command if it is to be timed.
pub fn prepare(
    run: &mut Command,
    workspace: &Path,
    mut arguments: Vec<OsString>,
) -> Result<(), String> {
    if arguments.iter().any(|it| it == "--help" || it == "-h") {
        run.args(["--", "--help"]);
        return Ok(());
    }
    let mut profile = OsString::from("lto");
    if let Some(index) = arguments.windows(2).position(|pair| pair[0] == "--profile") {
        profile = arguments.remove(index + 1);
        arguments.remove(index);
    }
    let filters: Vec<_> = arguments.windows(2).filter(|pair| pair[0] == "--filter").collect();
    let is_chosen = |name: &str| filters.is_empty() || filters.iter().any(|pair| pair[1] == name);
    let features: Vec<_> = FEATURES.into_iter().filter(|name| is_chosen(name)).collect();
    run.arg("--profile").arg(profile).args(["--features", &features.join(","), "--"]);

    let needs_command = ["command", "csv-jobs", "cobol-jobs"].into_iter().any(is_chosen);
    if needs_command && !arguments.iter().any(|it| it == "--command") {
        let mut build = crate::cargo("build", workspace);
        let status = build.args(["--release", "--package", "dfdl-cli"]).status();
        if !status.map_err(|error| format!("cannot run cargo: {error}"))?.success() {
            return Err("cannot build the dfdl command".to_owned());
        }
        let xtask = env::current_exe().map_err(|error| format!("cannot find xtask: {error}"))?;
        let target = xtask.ancestors().nth(2).ok_or("xtask is not in a target folder")?;
        run.arg("--command").arg(target.join(format!("release/dfdl{}", env::consts::EXE_SUFFIX)));
    }
    run.args(arguments);
    Ok(())
}
