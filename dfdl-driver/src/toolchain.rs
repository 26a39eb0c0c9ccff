//! The user's cargo and rustc.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{env, io};

use crate::Error;

/// What compiled code is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    /// Quick to compile, with overflow checks and debug assertions.
    Checked,
    /// Quick to run.
    Optimized,
}

/// Runs cargo and rustc from one folder, so that rustup picks one toolchain for both.
#[derive(Debug)]
pub(crate) struct Toolchain {
    folder: PathBuf,
}

impl Toolchain {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    pub fn cargo(&self) -> Command {
        let mut command = self.command(env::var_os("CARGO").unwrap_or("cargo".into()));
        // These are meant for the user's own project, and would not reach our calls to rustc.
        for name in ["RUSTFLAGS", "CARGO_ENCODED_RUSTFLAGS", "CARGO_BUILD_TARGET"] {
            command.env_remove(name);
        }
        command.env("RUSTC", rustc());
        command
    }

    pub fn rustc(&self) -> Command {
        self.command(rustc())
    }

    pub fn version(&self) -> Result<Vec<u8>, Error> {
        let output = run(self.rustc().arg("-vV"))?;
        if !output.status.success() {
            let complaint = String::from_utf8_lossy(&output.stderr);
            return Err(Error::new(format!("rustc does not work:\n{}", complaint.trim_end())));
        }
        Ok(output.stdout)
    }

    fn command(&self, program: OsString) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).stdin(Stdio::null());
        command
    }
}

fn rustc() -> OsString {
    env::var_os("RUSTC").unwrap_or("rustc".into())
}

/// Runs a tool to its end, whether or not it succeeds.
pub(crate) fn run(command: &mut Command) -> Result<Output, Error> {
    command.output().map_err(|error| {
        let program = command.get_program().display();
        Error::new(match error.kind() {
            io::ErrorKind::NotFound => format!(
                "cannot find `{program}`: a schema is compiled to Rust before it runs, which needs \
                 cargo and rustc on the PATH. Install Rust {} or later with rustup.",
                env!("CARGO_PKG_RUST_VERSION")
            ),
            _ => format!("cannot run `{program}`: {error}"),
        })
    })
}

/// The JSON messages of cargo or rustc, without any other lines.
pub(crate) fn messages(output: &[u8]) -> impl Iterator<Item = serde_json::Value> {
    output.split(|&byte| byte == b'\n').filter_map(|line| serde_json::from_slice(line).ok())
}
