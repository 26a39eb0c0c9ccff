//! Embeds a Cargo workspace with the source of dfdl-runtime and of the worker.
//!
//! An installed command cannot count on the folder it was built from, so it carries that source.

use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// File contents, by their path in the embedded workspace.
type Files = Vec<(String, Vec<u8>)>;

const WORKSPACE: &str = r#"
[workspace]
resolver = "3"
members = ["dfdl-runtime", "dfdl-worker"]

[profile.dev]
debug = false
panic = "abort"

[profile.release]
panic = "abort"
"#;

/// An infoset's format and encoding are known only at run time, and tables cost little to compile.
/// `OPTIONAL_FEATURES` in src/runtime.rs has the features that are built on demand.
const WORKER: &str = r#"
[package]
name = "dfdl-worker"
edition = "2024"

[lib]
path = "src/worker.rs"

[features]
arrow = ["dfdl-runtime/arrow"]

[dependencies]
dfdl-runtime = { path = "../dfdl-runtime", features = ["encodings", "json", "locales", "xml"] }
"#;

fn main() -> Result<(), Box<dyn Error>> {
    let own = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let runtime = find_runtime(&own)?;
    let mut files = Files::new();
    add_folder(&runtime.join("src"), "dfdl-runtime/src", &mut files)?;
    add_folder(&runtime.join("data"), "dfdl-runtime/data", &mut files)?;
    add_folder(&own.join("src/worker"), "dfdl-worker/src", &mut files)?;
    files.push(("dfdl-worker/Cargo.toml".to_owned(), WORKER.into()));

    let manifest = String::from_utf8(read(&runtime.join("Cargo.toml"))?)?;
    let for_tests = ["dev-dependencies", "test", "bench", "example"];
    let kept = tables(&manifest, |name| !for_tests.iter().any(|table| name.starts_with(table)));
    files.push(("dfdl-runtime/Cargo.toml".to_owned(), kept.into()));

    // A packaged manifest stands alone; one in a checkout inherits from the workspace above it.
    let inherits = manifest.contains("workspace = true");
    let top = if inherits { runtime.join("..") } else { runtime };
    let top_manifest = String::from_utf8(read(&top.join("Cargo.toml"))?)?;
    let inherited = tables(&top_manifest, |name| name.starts_with("workspace."));
    files.push(("Cargo.toml".to_owned(), format!("{WORKSPACE}\n{inherited}").into()));

    // The versions of dependencies are a preference, so a change in them invalidates nothing.
    let mut hasher = DefaultHasher::new();
    files.iter().filter(|(name, _)| name != "Cargo.toml").for_each(|file| file.hash(&mut hasher));
    WORKSPACE.hash(&mut hasher);
    if let Ok(lock) = fs::read(top.join("Cargo.lock")) {
        files.push(("Cargo.lock".to_owned(), lock));
    }

    let out = PathBuf::from(env::var("OUT_DIR")?);
    let mut code = format!("const HASH: u64 = {};\n", hasher.finish());
    code.push_str("const FILES: &[(&str, &[u8])] = &[\n");
    for (index, (name, content)) in files.iter().enumerate() {
        let copy = out.join(index.to_string());
        fs::write(&copy, content)?;
        writeln!(code, "    ({name:?}, include_bytes!({copy:?})),")?;
    }
    Ok(fs::write(out.join("embedded.rs"), code + "];\n")?)
}

/// Cargo lays the runtime out beside this crate, in a checkout, a registry and a vendor folder.
fn find_runtime(own: &Path) -> Result<PathBuf, Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=DFDL_RUNTIME_SOURCE");
    if let Some(folder) = env::var_os("DFDL_RUNTIME_SOURCE") {
        return Ok(folder.into());
    }
    let packaged = format!("dfdl-runtime-{}", env::var("CARGO_PKG_VERSION")?);
    (own.ancestors().skip(1))
        .flat_map(|folder| [folder.join(&packaged), folder.join("dfdl-runtime")])
        .find(|folder| folder.join("src/lib.rs").is_file())
        .ok_or_else(|| "cannot find dfdl-runtime; set DFDL_RUNTIME_SOURCE to its folder".into())
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read(path)
}

/// Leaves tests out, so that editing one does not invalidate every compiled schema.
fn add_folder(folder: &Path, name: &str, files: &mut Files) -> io::Result<()> {
    println!("cargo::rerun-if-changed={}", folder.display());
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), format!("{name}/{}", entry.file_name().display()));
        if path.file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        } else if path.is_dir() {
            add_folder(&path, &name, files)?;
        } else {
            files.push((name, fs::read(path)?));
        }
    }
    Ok(())
}

/// The tables of a manifest whose names are wanted.
fn tables(manifest: &str, wanted: impl Fn(&str) -> bool) -> String {
    let mut keeping = false;
    let kept = manifest.split_inclusive('\n').filter(|line| {
        if line.starts_with('[') {
            keeping = wanted(line.trim_start_matches('['));
        }
        keeping
    });
    kept.collect()
}
