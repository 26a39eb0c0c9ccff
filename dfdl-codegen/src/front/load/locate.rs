//! What a `schemaLocation` names. Nothing is ever fetched from a network.

use std::path::{Path, PathBuf};

use super::builtin::{self, Builtin};
use crate::diagnostic::{Code, Diagnostic, Result, Span};

/// Where a schema document comes from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    File(PathBuf),
    Builtin(&'static Builtin),
}

impl Origin {
    /// The same for every spelling of one file's path.
    pub fn identity(&self) -> Origin {
        match self {
            Self::File(path) => Self::File(path.canonicalize().unwrap_or_else(|_| path.clone())),
            Self::Builtin(_) => self.clone(),
        }
    }
}

/// Looks beside the referring file, then in each search path, then among the built-in schemas. A
/// location that starts with `/` skips the first step, and is last of all tried as it stands.
/// The files that it finds not to be there are added to `missing`.
pub fn locate(
    location: &str,
    span: Span,
    from: &Origin,
    search: &[PathBuf],
    missing: &mut Vec<PathBuf>,
) -> Result<Origin> {
    let error = |message| Diagnostic::error(Code::Include, span, message);
    let location = match location.strip_prefix("file:") {
        Some(path) => path.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(path),
        None => location,
    };
    // Two slashes start a host's name, in a URL as in a Windows path.
    let slashed = location.replace('\\', "/");
    if slashed.contains("://") || slashed.starts_with("//") {
        return Err(error(format!("`{location}` is on a network, and schemas are never fetched"))
            .help("save a copy, and name it by a path"));
    }

    let mut folders: Vec<&Path> = Vec::new();
    if let Origin::File(file) = from {
        folders.extend(file.parent().filter(|_| !slashed.starts_with('/')));
        folders.extend(search.iter().map(PathBuf::as_path));
    }
    let decoded = percent_decoded(&slashed).filter(|decoded| !decoded.starts_with("//"));
    for name in [Some(&slashed), decoded.as_ref()].into_iter().flatten() {
        let relative = name.trim_start_matches('/');
        for path in folders.iter().map(|folder| folder.join(relative)) {
            if path.is_file() {
                return Ok(Origin::File(path));
            }
            missing.push(path);
        }
        if let Some(builtin) = builtin::find(relative) {
            return Ok(Origin::Builtin(builtin));
        }
        if name.starts_with('/') && Path::new(name).is_file() {
            return Ok(Origin::File(name.into()));
        }
    }

    let shown = |folder: &&Path| match folder.display().to_string() {
        name if name.is_empty() => "`.`".to_owned(),
        name => format!("`{name}`"),
    };
    let help = match folders.iter().map(shown).collect::<Vec<_>>().join(", ") {
        list if list.is_empty() => {
            "it is looked for in the search paths, and there are none".into()
        }
        list => format!("it was looked for in {list}; add its folder as a search path"),
    };
    Err(error(format!("cannot find the schema `{location}`"))
        .help(help)
        .suggest(slashed.trim_start_matches('/'), builtin::locations()))
}

/// The text with each `%XX` replaced, if it has any and they spell UTF-8.
fn percent_decoded(text: &str) -> Option<String> {
    let (first, rest) = text.split_once('%')?;
    let mut bytes = first.as_bytes().to_vec();
    for part in rest.split('%') {
        let (digits, plain) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(plain.as_bytes());
    }
    String::from_utf8(bytes).ok()
}
