//! A comparison in full, so that it can be understood and repeated.

use std::fmt::Write;

use dfdl_driver::{Direction, hex_dump};
use dfdl_tdml::__private::Findings;

use crate::documents::Documents;
use crate::judge::{Outcome, Record, Step};
use crate::trial::{Input, Trial};

const MAX_LINES: usize = 100;
const MAX_LINE_CHARACTERS: usize = 2500;

/// Which comparisons to show, and how much of each.
#[derive(Clone, Copy)]
pub struct Detail {
    pub outcomes: &'static [Outcome],
    pub has_schema: bool,
}

/// The input and both results.
pub fn reproduce(
    record: &Record,
    trial: &Trial,
    input: &Input,
    steps: &[Step],
    findings: &Findings,
    detail: Detail,
) -> String {
    let mut text = format!("==== {}\n{}: {}\n", record.id, record.outcome.name(), record.group);
    let unit = &trial.subject.unit;
    let request = &input.request;
    let mut facts =
        format!("{}, root {}", unit.path.display(), unit.root.as_deref().unwrap_or("first"));
    let settings = unit.tunables.iter().chain(&request.variables);
    facts.extend(settings.map(|(name, value)| format!(", {name}={value}")));
    facts.extend(unit.validation.then_some(", validating"));
    facts.extend(request.length_bits.map(|bits| format!(", {bits} bits of data")));
    facts.extend(findings.source.iter().map(|path| format!("\ncode: {}", path.display())));
    add_section(&mut text, "settings", &facts);
    if detail.has_schema {
        add_section(&mut text, "schema", &excerpt_schema(trial));
    }
    match request.direction {
        Direction::Parse => add_section(&mut text, "data", &describe_data(&request.input)),
        Direction::Unparse => add_section(&mut text, "infoset", &describe_infoset(&request.input)),
    }
    for (index, step) in steps.iter().enumerate() {
        let (verb, describe): (_, fn(&[u8]) -> String) = match (step.direction, index) {
            (Direction::Parse, _) => ("parse", describe_infoset),
            (Direction::Unparse, 0) => ("unparse", describe_data),
            (Direction::Unparse, _) => ("unparse, from Daffodil's infoset", describe_data),
        };
        for (owner, result) in [("our", &step.ours), ("Daffodil's", &step.theirs)] {
            // Our refusal of the schema would only be repeated.
            if index > 0 && owner == "our" && findings.source.is_none() {
                continue;
            }
            let output = if result.is_accepted() || !result.output.is_empty() {
                describe(&result.output)
            } else {
                String::new()
            };
            let body = format!("{}\n{output}", result.story.trim());
            add_section(&mut text, &format!("{owner} {verb}: {}", result.class), &body);
        }
    }
    add_section(&mut text, "our warnings", &findings.warnings);
    let mut warnings = trial.compilation.warnings.clone();
    warnings.extend(
        input.answer.warnings.iter().filter(|it| !trial.compilation.warnings.contains(it)).cloned(),
    );
    add_section(&mut text, "Daffodil's warnings", &warnings.join("\n"));
    text
}

/// A title with a verdict is shown even if there is nothing under it.
fn add_section(text: &mut String, title: &str, body: &str) {
    let mut lines = body.lines().filter(|line| !line.trim().is_empty()).peekable();
    if lines.peek().is_some() || title.contains(':') {
        let _ = writeln!(text, "-- {title}");
    }
    for line in lines.by_ref().take(MAX_LINES) {
        text.extend(line.chars().take(MAX_LINE_CHARACTERS));
        *text += if line.chars().count() > MAX_LINE_CHARACTERS { "...\n" } else { "\n" };
    }
    if let left_out @ 1.. = lines.count() {
        let _ = writeln!(text, "({left_out} more lines)");
    }
}

/// The numbered lines of the main document that the root reaches.
fn excerpt_schema(trial: &Trial) -> String {
    let unit = &trial.subject.unit;
    let documents = Documents::read(unit, "".as_ref());
    let text = documents.prune(unit.root.as_deref()).unwrap_or(documents.text);
    let text = remove_between(&text, "<!--", "-->");
    let text = remove_between(&text, "<xs:documentation>", "</xs:documentation>");
    let text = unwrap_annotations(&remove_declarations(&text));
    let number = |(line, number): (&str, usize)| {
        (!line.trim().is_empty()).then(|| format!("{number:5} {}\n", line.trim_end()))
    };
    text.lines().zip(1..).filter_map(number).collect()
}

/// Leaves only the DFDL annotations, as TDML writes them.
fn unwrap_annotations(text: &str) -> String {
    const OPEN: &str = r#"<xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">"#;
    const CLOSE: &str = "</xs:appinfo></xs:annotation>";
    let mut pieces = text.split(OPEN);
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + &piece.replacen(CLOSE, "", 1))
}

/// Takes out each part from `open` to `close`, but not its line breaks.
fn remove_between(mut text: &str, open: &str, close: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = text.split_once(open)
        && let Some((inside, after)) = rest.split_once(close)
    {
        kept += before;
        kept.extend(inside.matches('\n'));
        text = after;
    }
    kept + text
}

/// Takes out the declarations of prefixes that everyone knows.
fn remove_declarations(text: &str) -> String {
    let prefixes = ["xs", "xsd", "xsi", "dfdl", "dfdlx", "daf", "fn", "math", "tdml"];
    let remove =
        |text: String, prefix: &&str| remove_between(&text, &format!(" xmlns:{prefix}=\""), "\"");
    prefixes.iter().fold(text.to_owned(), remove)
}

fn describe_data(data: &[u8]) -> String {
    let is_plain = |c: char| !c.is_control() || matches!(c, '\t' | '\n' | '\r');
    match str::from_utf8(data) {
        Ok(text) if text.chars().all(is_plain) => format!("{text:?}"),
        _ => hex_dump(data, None, 16),
    }
}

/// Without the indentation that only our side writes. Space before an end tag may be a value.
fn describe_infoset(xml: &[u8]) -> String {
    let xml = remove_declarations(&remove_between(&String::from_utf8_lossy(xml), "<?xml", "?>"));
    let pieces: Vec<&str> = xml.trim().split('<').collect();
    let shorten = |(index, piece): (usize, &&str)| {
        let is_value = !piece.starts_with('/')
            && !piece.trim_end().ends_with("/>")
            && pieces.get(index + 1).is_some_and(|next| next.starts_with('/'));
        if is_value { piece } else { piece.trim_end() }.to_owned()
    };
    pieces.iter().enumerate().map(shorten).collect::<Vec<_>>().join("<")
}
