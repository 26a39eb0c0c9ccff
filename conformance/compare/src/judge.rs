//! Runs trials through generated code, and compares its results with Daffodil's.

use std::cell::{Cell, LazyCell};
use std::path::Path;

use dfdl_conformance::Result;
use dfdl_driver::Direction;
use dfdl_tdml::__private::{Comparison, Files, Findings, Probe, parse, run_probes};
use dfdl_tdml::Runner;

use crate::results::{Class, Conversion, flatten, generalize};
use crate::show::{self, Detail};
use crate::trial::{Input, JOINT, Kind, Trial};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Agree,
    Differ,
    /// Daffodil lacks a feature or aborted, so there is nothing to compare with.
    Lacking,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Differ => "differ",
            Self::Lacking => "lacking",
        }
    }
}

/// One comparison.
pub struct Record {
    pub id: String,
    pub kind: Kind,
    pub outcome: Outcome,
    /// The likely cause of a difference, what Daffodil lacks, or the verdict that both gave.
    pub group: String,
    pub ours: String,
    pub theirs: String,
    /// All that is needed to reproduce it, if that was asked for.
    pub reproduction: Option<String>,
}

/// One direction of a comparison.
pub struct Step {
    pub direction: Direction,
    pub ours: Conversion,
    pub theirs: Conversion,
}

/// The name of the type of the simple element at a path.
type TypeAt<'a> = &'a dyn Fn(&[&str]) -> Option<&'static str>;

/// Gives a record for each input, in order.
pub fn judge_trials(runner: &Runner<'_>, trials: &[Trial], detail: Detail) -> Result<Vec<Record>> {
    let list_requests = |input: &Input| {
        let echo = input.echo.as_ref().map(|(unparse, _)| unparse.clone());
        [input.request.clone()].into_iter().chain(echo)
    };
    let probes = trials.iter().map(|trial| Probe {
        unit: &trial.subject.unit,
        requests: trial.inputs.iter().flat_map(list_requests).collect(),
    });
    let findings = run_probes(runner, &probes.collect::<Vec<_>>())?;
    let judge = |(trial, findings)| judge_trial(trial, findings, detail);
    Ok(trials.iter().zip(&findings).flat_map(judge).collect())
}

fn judge_trial(trial: &Trial, findings: &Findings, detail: Detail) -> Vec<Record> {
    let types = LazyCell::new(|| trial.subject.unit.simple_types());
    let type_at = &|path: &[&str]| types.as_ref()?.at(path);
    let mut replies = findings.replies.iter().cloned();
    let judge_input = |input: &Input| {
        let echo = input.echo.as_ref().map(|(_, answer)| (Direction::Unparse, answer));
        let answers = [(input.request.direction, &input.answer)].into_iter().chain(echo);
        let steps: Vec<Step> = (answers.zip(&mut replies))
            .map(|((direction, answer), reply)| Step {
                direction,
                ours: Conversion::from_ours(reply, direction),
                theirs: Conversion::from_daffodil(answer),
            })
            .collect();
        let mut record = compare_steps(&steps, &describe_change(trial, input), type_at);
        record.id.clone_from(&input.id);
        record.kind = input.kind;
        if detail.outcomes.contains(&record.outcome) {
            record.reproduction =
                Some(show::reproduce(&record, trial, input, &steps, findings, detail));
        }
        record
    };
    trial.inputs.iter().map(judge_input).collect()
}

/// What was done to the schema, or else to the data, without the place.
fn describe_change(trial: &Trial, input: &Input) -> String {
    match input.id.rsplit_once(JOINT) {
        Some((_, how)) if input.kind == Kind::Data => generalize(&how.replace(" at ", " ")),
        _ => trial.change.clone(),
    }
}

/// The record of the first step that does not agree, or else of the first step.
fn compare_steps(steps: &[Step], change: &str, type_at: TypeAt<'_>) -> Record {
    let mut records = steps.iter().map(|step| compare_step(step, change, type_at));
    let first = records.next().expect("every input has a reply");
    let later = || records.find(|record| record.outcome != Outcome::Agree);
    (first.outcome == Outcome::Agree).then(later).flatten().unwrap_or(first)
}

fn compare_step(step: &Step, change: &str, type_at: TypeAt<'_>) -> Record {
    let Step { direction, ours, theirs } = step;
    let verb = if *direction == Direction::Parse { "parse" } else { "unparse" };
    let record = |outcome, group, detail: &str| Record {
        id: String::new(),
        kind: Kind::Corpus,
        outcome,
        group,
        ours: format!("{verb} {ours}{detail}"),
        theirs: format!("{verb} {theirs}"),
        reproduction: None,
    };
    let differ = |cause: String, detail| {
        let verdicts = format!("{verb}: ours {}, Daffodil {}", ours.class, theirs.class);
        let parts = [&verdicts, change, &cause].map(str::to_owned);
        record(Outcome::Differ, parts.join(" | "), detail)
    };
    // A crash of ours is never excused.
    if ours.class != Class::Fault && matches!(theirs.class, Class::Lacking | Class::Aborted) {
        return record(
            Outcome::Lacking,
            format!("{}: {}", theirs.class, generalize(&theirs.message)),
            "",
        );
    }
    if ours.class != theirs.class {
        let messages = [&ours.message, &theirs.message].map(|message| generalize(message));
        return differ(messages.join(" | "), "");
    }
    let difference = match direction {
        _ if !ours.is_accepted() => None,
        Direction::Parse => compare_infosets(&ours.output, &theirs.output, type_at),
        Direction::Unparse => compare_data(&ours.output, &theirs.output),
    };
    match difference {
        Some((cause, detail)) => differ(cause, &format!("; {}", flatten(&detail))),
        None => record(Outcome::Agree, ours.class.to_string(), ""),
    }
}

/// The sort of difference and its particulars, in which Daffodil's infoset is the expected one.
fn compare_infosets(ours: &[u8], theirs: &[u8], type_at: TypeAt<'_>) -> Option<(String, String)> {
    let last_type = Cell::new(None);
    let type_at = &|path: &[&str]| {
        last_type.set(type_at(path));
        last_type.get()
    };
    let comparison = Comparison { type_at, files: &Files::default(), blob_folder: Path::new("") };
    let read =
        |bytes| parse(&String::from_utf8_lossy(bytes)).map_err(|it| format!("not XML: {it}"));
    let detail = read(theirs).and_then(|theirs| comparison.run(&theirs, &read(ours)?)).err()?;
    let reason = detail.split_once(": ").map_or(&*detail, |(_, reason)| reason);
    let cause = match reason.split(' ').collect::<Vec<_>>()[..] {
        ["the", "element", _, "is", "missing"] => "ours lacks an element".to_owned(),
        ["the", "element", _, "is", "not", "expected"] => "ours has an extra element".to_owned(),
        ["expected", "the", "element", ..] => "other elements".to_owned(),
        ["expected", "nil,", ..] => "only Daffodil's is nil".to_owned(),
        [.., "found", "nil"] => "only ours is nil".to_owned(),
        _ => format!("other {} values", last_type.get().unwrap_or("untyped")),
    };
    Some((cause, detail))
}

/// Daffodil tells only how many bytes it wrote, so a partial last byte counts as a whole one.
fn compare_data(ours: &[u8], theirs: &[u8]) -> Option<(String, String)> {
    let cause = match ours.len().cmp(&theirs.len()) {
        _ if ours == theirs => return None,
        std::cmp::Ordering::Less => "ours is shorter",
        std::cmp::Ordering::Equal => "other bytes",
        std::cmp::Ordering::Greater => "ours is longer",
    };
    let same = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    let start = same.saturating_sub(8);
    let quote = |data: &[u8]| data[start..data.len().min(same + 24)].escape_ascii().to_string();
    let detail =
        format!("from byte {start}, expected \"{}\", found \"{}\"", quote(theirs), quote(ours));
    Some((cause.to_owned(), detail))
}

#[cfg(test)]
mod tests {
    use super::*;

    type Side = (Class, &'static str);

    /// Compares a parse, and the unparse after it if there is one. Every element is a float.
    fn compare(sides: &[(Side, Side)]) -> (Outcome, String) {
        let convert = |(class, text): Side| {
            let message = if class == Class::Ok { "" } else { text }.to_owned();
            Conversion { class, output: text.into(), message, story: String::new() }
        };
        let step = |(&(ours, theirs), direction)| Step {
            direction,
            ours: convert(ours),
            theirs: convert(theirs),
        };
        let steps: Vec<_> =
            sides.iter().zip([Direction::Parse, Direction::Unparse]).map(step).collect();
        let record = compare_steps(&steps, "p=v", &|_| Some("float"));
        (record.outcome, record.group)
    }

    const ONE: Side = (Class::Ok, "<a>1.0</a>");

    #[test]
    fn verdicts_infosets_and_bytes_must_all_agree() {
        let same_value = (ONE, (Class::Ok, "<p:a>1E0</p:a>"));
        let bytes = |ours, theirs| ((Class::Ok, ours), (Class::Ok, theirs));
        assert_eq!(compare(&[same_value, bytes("1", "1")]).0, Outcome::Agree);
        assert_eq!(
            compare(&[((Class::DataError, "x"), (Class::DataError, "y"))]).0,
            Outcome::Agree
        );
        for (sides, group) in [
            (
                &[same_value, bytes("1", "1.0")][..],
                "unparse: ours ok, Daffodil ok | p=v | ours is shorter",
            ),
            (
                &[(ONE, (Class::Ok, "<a>2</a>"))],
                "parse: ours ok, Daffodil ok | p=v | other float values",
            ),
            (
                &[(ONE, (Class::Invalid, "over 3"))],
                "parse: ours ok, Daffodil invalid | p=v |  | over",
            ),
            (
                &[((Class::SchemaError, "x"), (Class::DataError, "y"))],
                "parse: ours schema error, Daffodil data error | p=v | x | y",
            ),
        ] {
            assert_eq!(compare(sides), (Outcome::Differ, group.to_owned()));
        }
    }

    #[test]
    fn what_daffodil_lacks_excuses_neither_a_crash_nor_an_earlier_difference() {
        let lack = (Class::Lacking, "no such feature");
        assert_eq!(compare(&[(ONE, lack)]).0, Outcome::Lacking);
        assert_eq!(compare(&[((Class::Fault, "panic"), lack)]).0, Outcome::Differ);
        assert_eq!(compare(&[(ONE, (Class::Ok, "<b/>")), (ONE, lack)]).0, Outcome::Differ);
    }
}
