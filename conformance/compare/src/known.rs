//! The list of known differences, and the memory of what differed in the last run.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use dfdl_conformance::{Result, at};

use crate::judge::Record;
use crate::sample::Draw;

/// The patterns of conformance/differences.tsv.
pub struct Known(Vec<String>);

impl Known {
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).map_err(at(path))?;
        let rows = text.lines().zip(1..).skip(1).filter(|(line, _)| !line.is_empty());
        let read_row = |(line, number): (&str, usize)| match line.split_once('\t') {
            Some((pattern, reason)) if !reason.trim().is_empty() => Ok(pattern.to_owned()),
            _ => {
                Err(format!("{}:{number}: expected a pattern and a reason", path.display()).into())
            }
        };
        rows.map(read_row).collect::<Result<_>>().map(Self)
    }

    pub fn lists(&self, record: &Record) -> bool {
        self.0
            .iter()
            .any(|it| matches_pattern(it, &record.group) || matches_pattern(it, &record.id))
    }
}

/// Whether the pattern covers the whole text, with `*` for any run of characters.
fn matches_pattern(pattern: &str, text: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(first).and_then(|text| text.strip_suffix(last));
    let skip_past = |text, part| Some(str::split_once(text, part)?.1);
    inner.and_then(|inner| middle.split('*').try_fold(inner, skip_past)).is_some()
}

/// For the id of each comparison that differed when it last ran: its draw and its group.
pub type Memory = BTreeMap<String, (Draw, String)>;

pub fn read_memory(path: &Path) -> Result<Option<Memory>> {
    let text = match fs::read_to_string(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        text => text.map_err(at(path))?,
    };
    let read_row = |line: &str| {
        let [round, index, id, group] = line.split('\t').collect::<Vec<_>>()[..] else {
            return None;
        };
        let draw = Draw { round: round.parse().ok()?, index: index.parse().ok()? };
        Some((id.to_owned(), (draw, group.to_owned())))
    };
    Ok(Some(text.lines().filter_map(read_row).collect()))
}

/// Updates the file with what these comparisons found, and keeps what it says of others.
pub fn update_memory<'a>(
    path: &Path,
    records: impl Iterator<Item = (Draw, &'a Record)>,
) -> Result<()> {
    let mut memory = read_memory(path)?.unwrap_or_default();
    for (draw, record) in records {
        match record.outcome {
            crate::judge::Outcome::Differ => {
                memory.insert(record.id.clone(), (draw, record.group.clone()))
            }
            _ => memory.remove(&record.id),
        };
    }
    let rows = memory
        .iter()
        .map(|(id, (draw, group))| format!("{}\t{}\t{id}\t{group}\n", draw.round, draw.index));
    let partial = path.with_extension(format!("{}.partial", std::process::id()));
    fs::write(&partial, rows.collect::<String>())
        .and_then(|()| fs::rename(&partial, path))
        .map_err(at(path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_covers_the_whole_text() {
        for pattern in ["a | b | c", "a*", "*| c", "a*b*c", "*b*", "a | b | c*"] {
            assert!(matches_pattern(pattern, "a | b | c"), "{pattern}");
        }
        for pattern in ["", "a", "b*", "*b", "*c*b*", "a | b*b | c"] {
            assert!(!matches_pattern(pattern, "a | b | c"), "{pattern}");
        }
    }
}
