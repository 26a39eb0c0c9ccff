//! The folders and jars of `--search-path` and `DAFFODIL_CLASSPATH`.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::{env, fs};

use clap::ArgMatches;
use tempfile::TempDir;

use crate::jar::Jar;
use crate::status::Result;
use crate::{arguments, io};

/// Where files are looked for. Each jar is unpacked into a folder that lasts as long as this.
#[derive(Default)]
pub struct SearchPath {
    folders: Vec<PathBuf>,
    jars: Vec<(PathBuf, TempDir)>,
}

impl SearchPath {
    pub fn open(matches: &ArgMatches) -> Result<Self> {
        let mut search = Self::default();
        for path in arguments::all::<PathBuf>(matches, "search-path") {
            search
                .add(&path, |_| true)
                .map_err(|error| io::cannot("unpack", path.display(), &error))?;
        }
        // A class path is shared with Java, so much of it may be of no use here.
        for path in class_path() {
            if let Err(error) = search.add(&path, Jar::has_schemas_or_tests) {
                let path = path.display();
                io::tell(format_args!("warning: {path} in DAFFODIL_CLASSPATH is ignored: {error}"));
            }
        }
        Ok(search)
    }

    fn add(&mut self, path: &Path, is_wanted: fn(&Jar) -> bool) -> std::io::Result<()> {
        if !path.is_file() {
            self.folders.push(path.to_owned());
            return Ok(());
        }
        let jar = Jar::open(path)?;
        if is_wanted(&jar) {
            let folder = TempDir::with_prefix("dfdl-jar-")?;
            jar.unpack(folder.path())?;
            self.folders.push(folder.path().to_owned());
            self.jars.push((path.to_owned(), folder));
        }
        Ok(())
    }

    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// `name` itself, unless there is nothing there and a folder or a jar has such a file.
    pub fn find(&self, name: &Path) -> PathBuf {
        let relative = name.strip_prefix("/").unwrap_or(name);
        let mut candidates = self.folders.iter().map(|folder| folder.join(relative));
        let found = if name.exists() { None } else { candidates.find(|path| path.is_file()) };
        found.unwrap_or_else(|| name.to_owned())
    }

    /// Makes a message name a file as `a.jar!/b.xsd`, and not by a folder that will soon be gone.
    pub fn name_jars(&self, message: String) -> String {
        self.jars.iter().fold(message, |message, (jar, folder)| {
            let (jar, folder) = (jar.display().to_string(), folder.path().display().to_string());
            let inside = message.replace(&format!("{folder}{MAIN_SEPARATOR}"), &format!("{jar}!/"));
            inside.replace(&folder, &jar)
        })
    }
}

/// As in Java, `folder/*` stands for the jars in that folder.
fn class_path() -> Vec<PathBuf> {
    let variable = env::var_os("DAFFODIL_CLASSPATH").unwrap_or_default();
    let expand = |entry: PathBuf| {
        if !entry.ends_with("*") {
            return vec![entry];
        }
        let children = fs::read_dir(entry.with_file_name(".")).into_iter().flatten().flatten();
        let is_jar =
            |path: &PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jar"));
        let mut jars: Vec<_> =
            children.map(|child| entry.with_file_name(child.file_name())).filter(is_jar).collect();
        jars.sort();
        jars
    };
    env::split_paths(&variable)
        .filter(|entry| !entry.as_os_str().is_empty())
        .flat_map(expand)
        .collect()
}
