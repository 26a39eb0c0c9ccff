//! The text of a diagnostic, laid out by annotate-snippets in the manner of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::sources::Excerpt;
use super::{Diagnostic, Kind, Parts, Sources, Span, Warning};
use crate::Dialect;

/// How many characters of a long line are shown before the carets, over them and after them.
const CONTEXT_CHARACTERS: usize = 80;

/// Wider than any line that [`shorten`] gives, so that the renderer cuts nothing more.
const WIDTH_COLUMNS: usize = 8 * CONTEXT_CHARACTERS;

/// The title, the place and the source line are a group each. Within one group the renderer would
/// put blank rows between them, and would take the column from the shortened line.
pub(super) fn render(diagnostic: &Diagnostic, code: &str, sources: &Sources) -> String {
    let parts = &*diagnostic.0;
    let level = if diagnostic.is_warning() { Level::WARNING } else { Level::ERROR };
    let mut groups = vec![Group::with_title(level.secondary_title(&parts.message).id(code))];
    groups.extend(show_place(parts.span, sources).into_iter().flatten());

    let notes = list_notes(parts, sources).into_iter().map(|note| Level::NOTE.message(note));
    let help = parts.help.iter().map(|help| Level::HELP.message(help));
    let footer = Group::with_level(Level::NOTE).elements(notes.chain(help));
    if !footer.is_empty() {
        groups.push(footer);
    }
    for (span, text) in &parts.notes {
        groups.push(Group::with_title(Level::NOTE.secondary_title(text)));
        groups.extend(show_place(*span, sources).into_iter().flatten());
    }
    let text = Renderer::plain().term_width(WIDTH_COLUMNS).render(&groups);
    // With no source line there is no margin. Its notes are indented as if there were one.
    text.replace("\n = ", "\n  = ")
}

/// The notes that have no place of their own.
fn list_notes(parts: &Parts, sources: &Sources) -> Vec<String> {
    let mut notes = Vec::new();
    let section = parts.section.or(parts.property.and_then(|property| property.section()));
    let citations: Vec<String> = (parts.property.iter())
        .map(|property| format!("property {property}"))
        .chain(section.map(|section| format!("DFDL 1.0 section {section}")))
        .collect();
    if !citations.is_empty() {
        notes.push(citations.join(", "));
    }
    match (parts.kind, parts.breach) {
        (Kind::Escalated(_), _) => {
            notes.push("escalateWarningsToErrors makes this an error".to_owned());
        }
        (Kind::Warning(Warning::NonStandard), _) => {
            notes.push("the standard forbids this, but the dialect accepts it".to_owned());
        }
        (Kind::Error(_), Some((switch, _))) if Dialect::Lenient.has(switch) => {
            notes.push("the dialect `lenient` accepts this".to_owned());
        }
        _ => {}
    }
    notes.extend(describe_repeats(&parts.repeats, sources));
    notes
}

/// How many places have the message, and where the next few are.
fn describe_repeats(others: &[Span], sources: &Sources) -> Option<String> {
    const MAX_LISTED: usize = 3;
    let place = |span: &Span| {
        let at = sources.location(*span);
        format!("{}:{}", at.path.file_name().unwrap_or_default().display(), at.line)
    };
    let listed: Vec<_> = others.iter().take(MAX_LISTED).map(place).collect();
    let rest = if others.len() > MAX_LISTED { ", …" } else { "" };
    let count = others.len() + 1;
    (count > 1).then(|| format!("{count} places have this; next are {}{rest}", listed.join(", ")))
}

/// The place of a span, and its first line with carets under the span.
fn show_place(span: Span, sources: &Sources) -> Option<[Group<'static>; 2]> {
    let [before, marked, after] = shorten(&sources.excerpt(span)?);
    let at = sources.location(span);
    let origin = Origin::path(at.path.display().to_string()).line(at.line).char_column(at.column);
    let carets = AnnotationKind::Primary.span(before.len()..before.len() + marked.len());
    let line = Snippet::source(before + &marked + &after).line_start(at.line).annotation(carets);
    let group = || Group::with_level(Level::NOTE);
    Some([group().element(origin), group().element(line)])
}

/// What is shown before, over and after the carets. A whole schema may be on one line.
fn shorten(excerpt: &Excerpt<'_>) -> [String; 3] {
    let ellipsis = |is_cut| if is_cut { "..." } else { "" };
    let hidden = excerpt.before.chars().count().saturating_sub(CONTEXT_CHARACTERS);
    let before = blank_controls(excerpt.before.chars().skip(hidden));
    let before = format!("{}{}", ellipsis(hidden > 0), before.trim_start());

    let mut rest = excerpt.marked.chars();
    let marked = blank_controls(rest.by_ref().take(CONTEXT_CHARACTERS));
    let mut rest = rest.chain(excerpt.after.chars());
    let after = blank_controls(rest.by_ref().take(CONTEXT_CHARACTERS));
    let after = format!("{}{}", after.trim_end(), ellipsis(rest.next().is_some()));
    [before, marked, after]
}

/// Blanks tabs, and whatever else a terminal would obey.
fn blank_controls(characters: impl Iterator<Item = char>) -> String {
    characters.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::diagnostic::Code;

    fn render_at(text: &str, bytes: std::ops::Range<usize>) -> String {
        let mut sources = Sources::new();
        let span = Span::new(sources.add(Path::new("a.xsd"), text.into()), bytes);
        render(&Diagnostic::error(Code::Xml, span, "wrong"), "D002", &sources)
    }

    #[test]
    fn carets_line_up_under_wide_characters() {
        let wanted = "error[D002]: wrong\n --> a.xsd:1:5\n  |\n1 | 名前 値\n  |      ^^";
        assert_eq!(render_at("\t名前 値", 8..11), wanted);
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let rendered = render_at(&"x".repeat(10_000), 5_000..6_000);
        let line = format!("1 | ...{}...", "x".repeat(240));
        let carets = format!("  | {}{}", " ".repeat(83), "^".repeat(80));
        let rows: Vec<_> = rendered.lines().skip(1).collect();
        assert_eq!(rows, [" --> a.xsd:1:5001", "  |", &line, &carets]);
    }

    #[test]
    fn any_span_of_awkward_text_gets_a_caret() {
        let text = " \u{1B}\u{202E}e\u{301}\u{200D}😀\u{2028} \n\n";
        for start in 0..text.len() + 2 {
            for end in 0..text.len() + 2 {
                let rendered = render_at(text, start..end);
                assert!(rendered.ends_with('^'), "{start}..{end}: {rendered}");
                assert!(!rendered.contains(['\u{1B}', '\u{202E}']), "{rendered}");
            }
        }
    }
}
