//! One call of rustc, on a batch of modules.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::toolchain::{self, Profile, Toolchain};
use crate::{Error, runtime};

/// What rustc made of a batch.
pub(crate) struct Verdict {
    /// Absent if there were errors.
    pub program: Option<PathBuf>,
    /// For each module, what was said about it.
    pub remarks: Vec<Remarks>,
    /// What was said about no module in particular.
    pub general: String,
}

#[derive(Clone, Default)]
pub(crate) struct Remarks {
    pub errors: String,
    pub warnings: String,
}

/// Aborting on a panic spares rustc the code for unwinding.
pub(crate) fn flags(profile: Profile) -> Vec<&'static str> {
    let common = ["--edition=2024", "-Cpanic=abort", "-Cdebuginfo=0", "-Cstrip=symbols"];
    let own = match profile {
        Profile::Checked => ["-Copt-level=0", "-Coverflow-checks=on", "-Cembed-bitcode=no"],
        Profile::Optimized => ["-Copt-level=3", "-Coverflow-checks=off", "-Cembed-bitcode=no"],
    };
    common.into_iter().chain(own).collect()
}

/// Compiles the source files into a program in `folder`. Its roots are numbered in their order.
pub(crate) fn compile(
    toolchain: &Toolchain,
    profile: Profile,
    libraries: &Path,
    sources: &[&Path],
    folder: &Path,
) -> Result<Verdict, Error> {
    // The types of a deeply nested schema exceed the default limit.
    let (mut modules, mut roots) = ("#![recursion_limit = \"512\"]\n".to_owned(), String::new());
    for (index, source) in sources.iter().enumerate() {
        let _ = writeln!(modules, "#[path = {:?}] mod m{index};", source.to_string_lossy());
        let _ = write!(roots, "m{index}::ROOT, ");
    }
    let main = folder.join("main.rs");
    fs::write(&main, format!("{modules}fn main() {{ dfdl_worker::serve(&[{roots}]) }}\n"))
        .map_err(Error::at(&main))?;

    let program = folder.join("program");
    let mut command = toolchain.rustc();
    command.arg(&main).arg("-o").arg(&program).arg("--error-format=json").args(flags(profile));
    command.arg("-L").arg(libraries);
    for name in runtime::CRATES {
        let library = libraries.join(format!("lib{name}.rlib"));
        command.arg("--extern").arg(format!("{name}={}", library.display()));
    }
    let output = toolchain::run(&mut command)?;

    let names: Vec<_> =
        sources.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
    let mut remarks = vec![Remarks::default(); sources.len()];
    let mut general = String::new();
    for message in toolchain::messages(&output.stderr) {
        let text = message["rendered"].as_str().unwrap_or_default();
        let mentions =
            names.iter().enumerate().filter_map(|(i, name)| Some((text.find(&**name)?, i)));
        match mentions.min() {
            Some((_, index)) if message["level"] == "warning" => remarks[index].warnings += text,
            Some((_, index)) => remarks[index].errors += text,
            None => general += text,
        }
    }
    if general.is_empty() {
        general = format!("rustc: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr));
    }
    Ok(Verdict { program: output.status.success().then_some(program), remarks, general })
}
