//! What a run prints.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use dfdl_tdml::{Cause, Failure};

use crate::Outcome;
use crate::corpus::Id;

const REASONS_PER_CAUSE: usize = 12;
const LINES_PER_DETAIL: usize = 120;

pub fn failures(outcomes: &[Outcome]) -> impl Iterator<Item = (&Id, &Failure)> {
    outcomes.iter().filter_map(|outcome| Some((&outcome.row.id, outcome.failure.as_ref()?)))
}

pub fn show(out: &mut dyn Write, outcomes: &[Outcome]) -> io::Result<()> {
    for (id, failure) in failures(outcomes) {
        writeln!(out, "==== {id}\n{failure}")?;
        for (title, text) in failure.details() {
            writeln!(out, "-- {title}")?;
            let mut lines = text.lines();
            lines.by_ref().take(LINES_PER_DETAIL).try_for_each(|line| writeln!(out, "{line}"))?;
            if let left_out @ 1.. = lines.count() {
                writeln!(out, "({left_out} more lines)")?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Prints the commonest reasons under each cause, each with one of its cases.
pub fn causes(out: &mut dyn Write, outcomes: &[Outcome]) -> io::Result<()> {
    let mut causes: BTreeMap<Cause, BTreeMap<String, Vec<_>>> = BTreeMap::new();
    for (id, failure) in failures(outcomes) {
        let alike = causes.entry(failure.cause()).or_default().entry(gist(failure.reason()));
        alike.or_default().push((id, failure));
    }
    for (cause, reasons) in causes {
        let mut reasons: Vec<_> = reasons.into_values().collect();
        reasons.sort_by_key(|alike| Reverse(alike.len()));
        writeln!(out, "{cause}: {}", reasons.iter().map(Vec::len).sum::<usize>())?;
        for alike in reasons.iter().take(REASONS_PER_CAUSE) {
            let (id, failure) = alike[0];
            let file = id.suite.rsplit('/').next().unwrap_or_default();
            writeln!(out, "{:6}  {}  [{file}#{}]", alike.len(), failure.reason(), id.case)?;
        }
        if let others @ 1.. = reasons.iter().skip(REASONS_PER_CAUSE).map(Vec::len).sum::<usize>() {
            writeln!(out, "{others:6}  others")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// A reason without its numbers, paths and quotations.
fn gist(reason: &str) -> String {
    let outside_quotes: String = reason.split(['"', '`', '\'']).step_by(2).collect();
    let is_general = |word: &&str| !word.contains(|c: char| c.is_ascii_digit() || c == '/');
    outside_quotes.split_whitespace().filter(is_general).collect::<Vec<_>>().join(" ")
}

/// Prints a table with a row for each section and a column for each group.
pub fn counts(out: &mut dyn Write, outcomes: &[Outcome]) -> io::Result<()> {
    let mut groups: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    let mut sections: BTreeMap<&str, BTreeMap<&str, (usize, usize)>> = BTreeMap::new();
    for outcome in outcomes {
        for counts in [&mut groups, sections.entry(outcome.row.section()).or_default()] {
            let (passed, total) = counts.entry(&outcome.row.group).or_default();
            *passed += usize::from(outcome.failure.is_none());
            *total += 1;
        }
    }
    let width = sections.keys().map(|section| section.len()).max().unwrap_or(0).max(3);
    let header: String = groups.keys().map(|group| format!("{group:>16}")).collect();
    writeln!(out, "{:width$}{header}", "")?;
    for (section, counts) in sections.iter().chain([(&"all", &groups)]) {
        let cell = |group| match counts.get(group) {
            Some((passed, total)) => format!("{passed}/{total} {:3}%", passed * 100 / total),
            None => String::new(),
        };
        let cells: String = groups.keys().map(|group| format!("{:>16}", cell(group))).collect();
        writeln!(out, "{section:width$}{}", cells.trim_end())?;
    }
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reasons_that_differ_in_their_particulars_are_alike() {
        assert_eq!(gist(r#"/a/b: expected "x y", found 12"#), "expected , found");
        assert_eq!(gist(r#"/c: expected "", found 7"#), "expected , found");
    }
}
