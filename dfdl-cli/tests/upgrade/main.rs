//! Generated code that is kept in git meets a runtime of another format.
//!
//! `format_1.rs.txt` is what `dfdl gen --infoset` wrote for the schema in the first format. It must
//! never be generated again.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn cargo_run(project: &Path) -> Output {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--color=never", "--target-dir=target"]);
    cargo.current_dir(project).output().unwrap()
}

#[track_caller]
fn assert_one_error_says_to_generate(project: &Path) {
    let output = cargo_run(project);
    let messages = String::from_utf8(output.stderr).unwrap();
    let is_error = |line: &&str| line.starts_with("error") && !line.contains("could not compile");
    assert_eq!(messages.lines().filter(is_error).count(), 1, "{messages}");
    assert!(messages.contains("run `dfdl gen` again"), "{messages}");
}

#[test]
fn generating_again_is_the_whole_upgrade() {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    // The folder is kept between runs, so that the runtime is compiled only when it changes.
    let project = &Path::new(env!("CARGO_TARGET_TMPDIR")).join("upgrade");
    let write = |name: &str, text: &str| fs::write(project.join(name), text).unwrap();
    let runtime = workspace.join("dfdl-runtime");
    let manifest = format!(
        "[package]\nname = 'greeter'\nedition = '2024'\n[workspace]\n[profile.dev]\ndebug = false\n\
         [dependencies]\ndfdl-runtime = {{ path = {runtime:?}, features = ['xml'] }}\n"
    );
    fs::create_dir_all(project.join("src")).unwrap();
    fs::copy(workspace.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();
    write("Cargo.toml", &manifest);
    write("greeting.dfdl.xsd", include_str!("greeting.dfdl.xsd"));
    write("src/main.rs", include_str!("program.rs.txt"));

    write("src/greeting.rs", include_str!("format_1.rs.txt"));
    assert_one_error_says_to_generate(project);

    let mut dfdl = Command::new(env!("CARGO_BIN_EXE_dfdl"));
    dfdl.args(["gen", "greeting.dfdl.xsd", "--infoset", "-o", "src/greeting.rs"]);
    assert!(dfdl.current_dir(project).status().unwrap().success());
    let output = cargo_run(project);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout).unwrap().trim_end(), r"Ada \x03Ada!");

    let current = fs::read_to_string(project.join("src/greeting.rs")).unwrap();
    write("src/greeting.rs", &current.replace("::__format_", "::__format_99"));
    assert_one_error_says_to_generate(project);
}
