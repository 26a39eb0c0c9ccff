//! An error from generated code, with the line of the schema and the bytes of the data.

use std::fs;
use std::path::{Path, PathBuf};

use dfdl_driver::{Report, Wire, hex_excerpt, wire};

use crate::limits;
use crate::status::{Status, Stop};

/// The most characters of a schema's line that are shown.
const LINE_CHARACTERS: usize = 160;

pub struct Explainer {
    /// The name that generated code has for each file of the schema, and its text.
    files: Vec<(String, String)>,
}

wire!(struct Explainer { files });

impl Explainer {
    /// Reads `files`, which make up the schema whose main file is `schema`.
    pub fn read(schema: &Path, files: &[PathBuf]) -> Self {
        let folder = schema.parent().unwrap_or(Path::new(""));
        let read = |path: &PathBuf| {
            let below = path.strip_prefix(folder).ok().filter(|relative| relative.is_relative());
            let name = below.or(path.file_name().map(Path::new))?;
            let parts: Vec<_> = name.iter().map(|part| part.to_string_lossy()).collect();
            Some((parts.join("/"), String::from_utf8_lossy(&fs::read(path).ok()?).into_owned()))
        };
        Self { files: files.iter().filter(|path| path.is_file()).filter_map(read).collect() }
    }

    pub fn stop(&self, status: Status, report: &Report) -> Stop {
        let label = if matches!(status, Status::Invalid) { "invalid" } else { "error" };
        status.saying(self.explain(label, report)).about(report)
    }

    pub fn explain(&self, label: &str, report: &Report) -> String {
        let mut text = format!("{label}: {}\n", report.problem.story.trim_end());
        text.extend(limits::advice(&report.problem.story));
        text.extend(
            report.schema_location.as_ref().and_then(|(file, line)| self.line(file, *line)),
        );
        if let Some(excerpt) = &report.excerpt {
            text += "\n";
            text += &hex_excerpt(excerpt);
        }
        text
    }

    /// Files in different folders may have one name.
    fn line(&self, file: &str, number: u64) -> Option<String> {
        let mut files = self.files.iter().filter(|(name, _)| name == file);
        let (Some((_, source)), None) = (files.next(), files.next()) else { return None };
        let line = source.lines().nth(usize::try_from(number).ok()?.checked_sub(1)?)?;
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let line: String = line.trim().chars().take(LINE_CHARACTERS).map(printable).collect();
        Some(format!("\n{number:8} | {line}\n"))
    }
}
