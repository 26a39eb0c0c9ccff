//! Finds the files that a suite names.

use std::fs;
use std::path::{Path, PathBuf};

use crate::xml;

#[derive(Clone, Debug, Default)]
pub struct Files {
    /// The folder of the TDML file.
    pub beside: PathBuf,
    pub search_paths: Vec<PathBuf>,
}

impl Files {
    /// The folder in which `name` is found. A name that starts with `/` is not looked for beside
    /// the suite.
    pub fn folder_of(&self, name: &str) -> Option<&Path> {
        let beside = (!name.starts_with('/')).then_some(&self.beside);
        let holds = |folder: &&PathBuf| folder.join(name.trim_start_matches('/')).is_file();
        beside.into_iter().chain(&self.search_paths).find(holds).map(PathBuf::as_path)
    }

    pub fn find(&self, name: &str) -> Result<PathBuf, String> {
        let name = name.trim();
        let folder = self.folder_of(name).ok_or_else(|| format!("cannot find the file {name}"))?;
        Ok(folder.join(name.trim_start_matches('/')))
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, String> {
        read(&self.find(name)?)
    }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

/// The text of an XML file and its root element.
pub fn read_xml(path: &Path) -> Result<(String, xml::Node), String> {
    let locate = |error| format!("{}: {error}", path.display());
    let source = xml::decode(&read(path)?).map_err(locate)?;
    let root = xml::parse(&source).map_err(locate)?;
    Ok((source, root))
}
