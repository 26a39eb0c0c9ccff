//! What a run prints at its end.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use crate::judge::{Outcome, Record};
use crate::known::Known;
use crate::trial::Kind;

pub fn print_summary(out: &mut dyn Write, records: &[Record], known: &Known) -> io::Result<()> {
    let select = |outcome| records.iter().filter(move |record| record.outcome == outcome);
    let (listed, unlisted): (Vec<_>, Vec<_>) =
        select(Outcome::Differ).partition(|it| known.lists(it));
    print_groups(out, "Differences that are not listed", &unlisted)?;
    print_groups(out, "Differences that are listed", &listed)?;
    print_groups(
        out,
        "Daffodil lacks the feature or aborted",
        &select(Outcome::Lacking).collect::<Vec<_>>(),
    )?;

    let count =
        |records: &[&Record], outcome| records.iter().filter(|it| it.outcome == outcome).count();
    writeln!(out, "{:10}{:>9}{:>9}{:>9}{:>11}", "", "agree", "differ", "lacking", "agreement")?;
    for kind in Kind::ALL.map(Some).into_iter().chain([None]) {
        let rows: Vec<_> =
            records.iter().filter(|it| kind.is_none_or(|kind| it.kind == kind)).collect();
        let [agree, differ, lacking] =
            [Outcome::Agree, Outcome::Differ, Outcome::Lacking].map(|it| count(&rows, it));
        if !rows.is_empty() {
            let name = kind.map_or("all", Kind::name);
            writeln!(
                out,
                "{name:10}{agree:9}{differ:9}{lacking:9}{:>11}",
                format_share(agree, agree + differ)
            )?;
        }
    }
    let mut verdicts: BTreeMap<&str, usize> = BTreeMap::new();
    select(Outcome::Agree).for_each(|record| *verdicts.entry(&record.group).or_default() += 1);
    let verdicts: Vec<_> = verdicts.iter().map(|(name, count)| format!("{count} {name}")).collect();
    writeln!(out, "\nAgreed verdicts: {}", verdicts.join(", "))?;
    let agree = select(Outcome::Agree).count();
    let counted = agree + listed.len() + unlisted.len();
    writeln!(
        out,
        "compare: {agree} of {counted} agree ({}); {} differences are listed and {} are not; \
         {} more comparisons are not counted",
        format_share(agree, counted),
        listed.len(),
        unlisted.len(),
        records.len() - counted
    )
}

/// Rounds down, so that a target is never met by rounding.
fn format_share(part: usize, whole: usize) -> String {
    match (part * 10_000).checked_div(whole) {
        Some(share) => format!("{}.{:02}%", share / 100, share % 100),
        None => "-".to_owned(),
    }
}

/// Prints the largest group first, each with one of its comparisons.
fn print_groups(out: &mut dyn Write, title: &str, records: &[&Record]) -> io::Result<()> {
    if records.is_empty() {
        return Ok(());
    }
    let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for record in records {
        groups.entry(&record.group).or_default().push(&record.id);
    }
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(_, ids)| Reverse(ids.len()));
    writeln!(out, "{title}: {} in {} groups", records.len(), groups.len())?;
    for (group, ids) in groups {
        writeln!(out, "{:6}  {group}\n          {}", ids.len(), ids[0])?;
    }
    writeln!(out)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn listed_differences_count_against_the_agreement_and_what_daffodil_lacks_does_not() {
        let list = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&list, "pattern\treason\nold*\tIt is known.\n").unwrap();
        let record = |(outcome, group): (Outcome, &str)| Record {
            id: "case".to_owned(),
            kind: Kind::Data,
            outcome,
            group: group.to_owned(),
            ours: String::new(),
            theirs: String::new(),
            reproduction: None,
        };
        let (agree, lacking) = ((Outcome::Agree, "ok"), (Outcome::Lacking, "bidi"));
        let [old, new] = ["old one", "new one"].map(|group| (Outcome::Differ, group));
        let records = [agree, agree, agree, agree, old, new, lacking].map(record);
        let mut out = Vec::new();
        print_summary(&mut out, &records, &Known::read(list.path()).unwrap()).unwrap();
        let text = String::from_utf8(out).unwrap();
        assert!(
            text.starts_with("Differences that are not listed: 1 in 1 groups\n     1  new one")
        );
        assert!(
            text.contains("4 of 6 agree (66.66%); 1 differences are listed and 1 are not; 1 more")
        );
    }
}
