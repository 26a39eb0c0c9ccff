//! Caps on memory and on processor time, which does not depend on how busy the machine is.

use std::path::Path;
use std::process::Command;

const MAX_MEMORY_KIB: u64 = 1 << 20;
const MAX_PROCESSOR_SECONDS: u64 = 60;

/// The command that runs `program` under the caps. Only Linux enforces both.
pub fn command(program: &Path) -> Command {
    if !cfg!(target_os = "linux") {
        return Command::new(program);
    }
    let script = format!(
        r#"ulimit -v {MAX_MEMORY_KIB} && ulimit -t {MAX_PROCESSOR_SECONDS} && ulimit -c 0 && exec "$0" "$@""#
    );
    let mut command = Command::new("sh");
    // Each further arena of glibc's allocator would take 64 MiB of the address space.
    command.arg("-c").arg(script).arg(program).env("MALLOC_ARENA_MAX", "1");
    command
}

/// Runs the current test again in a capped process, where this calls `test`.
pub fn run(test: impl FnOnce()) {
    if std::env::var_os("DFDL_IS_CAPPED").is_some() {
        return test();
    }
    let output = rerun();
    assert!(output.contains("test result: ok. 1 passed"), "{output}");
}

fn rerun() -> String {
    let mut command = command(&std::env::current_exe().unwrap());
    command.args(["--exact", std::thread::current().name().unwrap()]).env("DFDL_IS_CAPPED", "1");
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    format!("{text}{}", output.status)
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_capped() {
    run(|| assert!(std::hint::black_box(&mut Vec::<u8>::new()).try_reserve(2 << 30).is_err()));
}
