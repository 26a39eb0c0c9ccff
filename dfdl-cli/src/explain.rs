//! An error from generated code, with the line of the schema and the bytes of the data.

use std::fs;
use std::path::PathBuf;

use dfdl_driver::{Report, hex_excerpt};

/// The most characters of a schema's line that are shown.
const LINE_CHARACTERS: usize = 160;

pub struct Explainer<'a> {
    pub schema_files: &'a [PathBuf],
}

impl Explainer<'_> {
    pub fn explain(&self, label: &str, report: &Report) -> String {
        let mut text = format!("{label}: {}\n", report.problem.story.trim_end());
        text.extend(
            report.schema_location.as_ref().and_then(|(file, line)| self.line(file, *line)),
        );
        if let Some(excerpt) = &report.excerpt {
            text += "\n";
            text += &hex_excerpt(excerpt);
        }
        text
    }

    /// Generated code names a schema file by no more than the end of its path.
    fn line(&self, file: &str, number: u64) -> Option<String> {
        let mut files = self.schema_files.iter().filter(|path| path.ends_with(file));
        let (Some(path), None) = (files.next(), files.next()) else { return None };
        let source = fs::read(path).ok()?;
        let source = String::from_utf8_lossy(&source);
        let line = source.lines().nth(usize::try_from(number).ok()?.checked_sub(1)?)?;
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let line: String = line.trim().chars().take(LINE_CHARACTERS).map(printable).collect();
        Some(format!("\n{number:8} | {line}\n"))
    }
}
