//! The entries of a copybook, or of the data division of a whole program.

use super::clauses::{
    Context, is_clause_word, parse_clauses, parse_name, parse_reference, parse_values,
};
use super::{Condition, Division, Entry, Literal, Renaming, Usage};
use crate::diagnostic::{Diagnostic, Log, Span, Stopped};
use crate::options::Options;
use crate::source::{Cursor, Token, TokenKind};

/// An entry, and the `FD` that it is under.
struct Filed {
    entry: Entry,
    file: Option<String>,
}

pub fn parse_division(
    tokens: &[Token],
    options: &Options,
    log: &mut Log,
) -> Result<Division, Stopped> {
    let mut cursor = Cursor::new(tokens);
    let mut context = Context::default();
    context.has_decimal_comma = options.decimal_comma.unwrap_or(false);
    if let Some(start) =
        tokens.windows(2).position(|pair| pair[0].is("DATA") && pair[1].is("DIVISION"))
    {
        context.has_decimal_comma |= tokens[..start].iter().any(|token| token.is("DECIMAL-POINT"));
        cursor.rest = &tokens[start..];
        cursor.skip_sentence();
    }
    let mut entries = Vec::new();
    let mut file = None;
    while let Some(next) = cursor.peek() {
        if cursor.skip(&["FD", "SD"]) {
            file = cursor.peek().map(|name| name.text.clone());
            cursor.skip_sentence();
        } else if cursor.rest.get(1).is_some_and(|token| token.is("SECTION"))
            && parse_level(next).is_none()
        {
            file = None;
            cursor.skip_sentence();
        } else if cursor.skip(&["TITLE"]) {
            cursor.take_kind(TokenKind::Text);
        } else if cursor.take_kind(TokenKind::Period).is_none() {
            let last = entries.last_mut().map(|filed: &mut Filed| &mut filed.entry);
            match parse_entry(&mut cursor, last, &mut context, log) {
                Ok(entry) => entries.extend(entry.map(|entry| Filed { entry, file: file.clone() })),
                Err(error) => {
                    log.push(error);
                    cursor.skip_sentence();
                }
            }
        }
    }
    log.stop_if_failed()?;
    let entries =
        select_records(entries, &options.record_names).map_err(|error| log.stop(error))?;
    Ok(Division { entries, has_decimal_comma: context.has_decimal_comma })
}

fn parse_level(token: &Token) -> Option<u8> {
    let is_digits = token.kind == TokenKind::Word && token.text.bytes().all(|b| b.is_ascii_digit());
    token.text.parse().ok().filter(|level| is_digits && matches!(level, 1..=49 | 66 | 77 | 78 | 88))
}

/// Parses an entry. One that takes no storage is added to `last` or to the context instead.
fn parse_entry(
    cursor: &mut Cursor<'_>,
    last: Option<&mut Entry>,
    context: &mut Context,
    log: &mut Log,
) -> Result<Option<Entry>, Diagnostic> {
    let level = cursor.peek().and_then(parse_level);
    let level = level.ok_or_else(|| cursor.expected("a level number (01 to 49, 66, 77 or 88)"))?;
    cursor.take();
    let is_filler = cursor.skip(&["FILLER"]);
    let name = (!is_filler && starts_with_name(cursor)).then(|| parse_name(cursor)).transpose()?;
    let span = cursor.last;
    let name = name.map(|name| name.text);
    if name.as_ref().is_some_and(|name| name.contains([':', '('])) {
        context.warn_of_tag(span, log);
    }
    let orphan = || Diagnostic::error(span, format!("level {level} must follow an item"));
    let required_name = || name.clone().ok_or_else(|| unnamed(level, span));
    let mut entry = None;
    if level == 88 {
        let name = name.clone().unwrap_or_else(|| "FILLER".to_owned());
        cursor.require(&["VALUE", "VALUES"])?;
        let condition = Condition { name, values: parse_values(cursor, context)? };
        if let Some(last) = last {
            // A condition after a level-66 entry is about that entry, which has no element.
            last.conditions.extend(last.renamings.is_empty().then_some(condition));
        } else if !context.has_failed {
            return Err(orphan());
        }
    } else if level == 66 {
        cursor.require(&["RENAMES"])?;
        let first = parse_reference(cursor)?;
        let end = cursor.skip(&["THRU", "THROUGH"]).then(|| parse_reference(cursor)).transpose()?;
        let renaming = Renaming { name: required_name()?, first, last: end };
        last.ok_or_else(orphan)?.renamings.push(renaming);
    } else if level == 78 || cursor.skip(&["CONSTANT"]) {
        define_constant(cursor, required_name()?, context);
    } else {
        let clauses = parse_clauses(cursor, context).inspect_err(|_| context.has_failed = true)?;
        let level = if level == 77 { 1 } else { level };
        entry = Some(Entry {
            level,
            name,
            span,
            clauses,
            conditions: Vec::new(),
            renamings: Vec::new(),
        });
    }
    if cursor.peek().is_none() {
        log.push(Diagnostic::warning(
            cursor.last,
            "the last entry has no period, so it may be cut short",
        ));
    } else if cursor.take_kind(TokenKind::Period).is_none() {
        return Err(cursor.expected("a period"));
    }
    Ok(entry)
}

fn unnamed(level: u8, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this level-{level:02} entry needs a name"))
}

/// The name of an entry is optional. A word that only some compilers reserve is taken as a name
/// where it cannot be a clause, as in `05 DOUBLE PIC 9`.
fn starts_with_name(cursor: &Cursor<'_>) -> bool {
    let Some(first) = cursor.peek().filter(|token| token.kind == TokenKind::Word) else {
        return false;
    };
    let second = cursor.rest.get(1);
    let precedes_type = second.is_some_and(|token| {
        ["PIC", "PICTURE", "USAGE"].iter().any(|word| token.is(word))
            || token.kind == TokenKind::Word && Usage::from_word(&token.text).is_some()
    });
    let cannot_be_clause = first.is("VALUE")
        || first.is("SIGN")
        || Usage::from_word(&first.text).is_some_and(|usage| !usage.needs_picture());
    !is_clause_word(&first.text) || precedes_type && cannot_be_clause
}

/// Keeps a constant that is a single literal. One that is computed is an error only if it is used.
fn define_constant(cursor: &mut Cursor<'_>, name: String, context: &mut Context) {
    while cursor.skip(&["VALUE", "IS", "GLOBAL", "AS"]) {}
    let value = cursor.take_if(|token| token.kind != TokenKind::Period);
    let mut is_single = true;
    while cursor.take_if(|token| token.kind != TokenKind::Period).is_some() {
        is_single = false;
    }
    let literal = value.filter(|_| is_single).and_then(|token| match token.kind {
        TokenKind::Hex => Literal::from_hex(&token.text),
        _ => Some(Literal::Text(token.text.clone())),
    });
    context.constants.extend(literal.map(|literal| (name.to_ascii_uppercase(), literal)));
}

/// The entries of the records that `names` name. Without names they are those of the only `FD`, or
/// else all of them.
fn select_records(entries: Vec<Filed>, names: &[String]) -> Result<Vec<Entry>, Diagnostic> {
    let is_named = |filed: &Filed, name: &String| {
        let names = [&filed.entry.name, &filed.file];
        filed.entry.level == 1
            && names.into_iter().flatten().any(|own| own.eq_ignore_ascii_case(name))
    };
    if let Some(name) = names.iter().find(|name| !entries.iter().any(|filed| is_named(filed, name)))
    {
        return Err(Diagnostic::bad_option(format!("no level-01 item or FD is named `{name}`")));
    }
    let first_file = entries.iter().find_map(|filed| filed.file.clone());
    let in_other_file =
        entries.iter().find(|filed| filed.file.is_some() && filed.file != first_file);
    if let Some(filed) = in_other_file.filter(|_| names.is_empty()) {
        let error = Diagnostic::bad_option("this record belongs to a second file");
        return Err(error.at(filed.entry.span).help("choose an FD with --record"));
    }
    let mut is_selected = names.is_empty();
    let mut selected = Vec::new();
    for filed in entries {
        if names.is_empty() {
            is_selected = filed.file == first_file;
        } else if filed.entry.level == 1 {
            is_selected = names.iter().any(|name| is_named(&filed, name));
        }
        selected.extend(is_selected.then_some(filed.entry));
    }
    if selected.is_empty() {
        let start = Span { file: 0, start: 0, end: 0 };
        return Err(Diagnostic::error(start, "the copybook describes no data"));
    }
    Ok(selected)
}
