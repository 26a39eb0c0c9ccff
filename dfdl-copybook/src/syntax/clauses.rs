//! The clauses of a data description entry.

use std::collections::BTreeMap;

use super::{Clauses, Literal, Name, Occurs, Reference, Sign, Usage, Values};
use crate::diagnostic::{Diagnostic, Log, Span};
use crate::picture::Picture;
use crate::source::{Cursor, Token, TokenKind};

const MAX_NAME_CHARACTERS: usize = 120;

/// What earlier text has said about how to read an entry.
#[derive(Default)]
pub struct Context {
    pub has_decimal_comma: bool,
    /// By name, in upper case.
    pub constants: BTreeMap<String, Literal>,
    /// Whether an entry has been lost to an error, so that its conditions have no item.
    pub has_failed: bool,
    has_warned_of_tag: bool,
}

impl Context {
    pub fn warn_of_tag(&mut self, span: Span, log: &mut Log) {
        if !std::mem::replace(&mut self.has_warned_of_tag, true) {
            let message = "no REPLACING has changed this tag, so names keep it without its marks";
            log.push(Diagnostic::warning(span, message));
        }
    }

    /// A whole number, or the name of a constant that is one.
    fn resolve_count(&self, word: &str) -> Option<u64> {
        match self.constants.get(&word.to_ascii_uppercase()) {
            Some(Literal::Text(text)) => text.parse().ok(),
            _ => word.parse().ok(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Clause {
    Redefines,
    Picture,
    Usage,
    Sign,
    Occurs,
    Depending,
    Keys,
    Indexes,
    Synchronized,
    Justified,
    Blank,
    Value,
    ByteLength,
    /// Says where the storage is or who sees it, and nothing of its layout.
    Scope,
    Unsupported,
}

fn classify_word(word: &str) -> Option<Clause> {
    Some(match word.to_ascii_uppercase().as_str() {
        "REDEFINES" => Clause::Redefines,
        "PIC" | "PICTURE" => Clause::Picture,
        "USAGE" | "GROUP-USAGE" => Clause::Usage,
        "SIGN" | "LEADING" | "TRAILING" => Clause::Sign,
        "OCCURS" => Clause::Occurs,
        "ASCENDING" | "DESCENDING" => Clause::Keys,
        "DEPENDING" => Clause::Depending,
        "INDEXED" => Clause::Indexes,
        "SYNC" | "SYNCHRONIZED" | "SYNCHRONISED" => Clause::Synchronized,
        "JUST" | "JUSTIFIED" => Clause::Justified,
        "BLANK" => Clause::Blank,
        "VALUE" | "VALUES" => Clause::Value,
        "BYTE-LENGTH" => Clause::ByteLength,
        "IS" | "GLOBAL" | "EXTERNAL" | "VOLATILE" | "BASED" => Clause::Scope,
        "DYNAMIC" | "TYPEDEF" => Clause::Unsupported,
        _ => return Usage::from_word(word).map(|_| Clause::Usage),
    })
}

/// Whether a clause can start with this word.
pub fn is_clause_word(word: &str) -> bool {
    classify_word(word).is_some()
}

/// Parses clauses up to the period, or the end of the file.
pub fn parse_clauses(cursor: &mut Cursor<'_>, context: &Context) -> Result<Clauses, Diagnostic> {
    let mut clauses = Clauses::default();
    let mut seen = Vec::new();
    let mut counts = None;
    let mut counter = None;
    while let Some(token) = cursor.peek().filter(|token| token.kind != TokenKind::Period) {
        let clause = classify_word(&token.text).filter(|_| token.kind == TokenKind::Word);
        let clause = clause.ok_or_else(|| cursor.expected("a clause or a period"))?;
        if seen.contains(&clause) {
            return Err(Diagnostic::error(
                token.span,
                "the entry already has a clause of this kind",
            ));
        }
        if !matches!(clause, Clause::Keys | Clause::Indexes | Clause::Scope) {
            seen.push(clause);
        }
        // The word of a usage or a sign may be all of its clause.
        if !matches!(clause, Clause::Usage | Clause::Sign) {
            cursor.take();
        }
        match clause {
            Clause::Redefines => clauses.redefines = Some(parse_name(cursor)?),
            Clause::Picture => clauses.picture = Some(parse_picture(cursor, context)?),
            Clause::Usage => clauses.usage = Some(parse_usage(cursor)?),
            Clause::Sign => clauses.sign = Some(parse_sign(cursor)?),
            Clause::Occurs => counts = Some(parse_counts(cursor, context)?),
            Clause::Depending => {
                cursor.skip(&["ON"]);
                counter = Some(parse_reference(cursor)?);
            }
            Clause::Keys | Clause::Indexes => {
                while cursor.skip(&["KEY", "IS", "BY"]) {}
                parse_name(cursor)?;
                while cursor
                    .take_if(|token| is_name(token) && !is_clause_word(&token.text))
                    .is_some()
                {}
            }
            Clause::Synchronized => {
                cursor.skip(&["LEFT", "RIGHT"]);
                clauses.is_synchronized = true;
            }
            Clause::Justified => {
                cursor.skip(&["RIGHT"]);
                clauses.is_justified = true;
            }
            Clause::Blank => {
                cursor.skip(&["WHEN"]);
                cursor.require(&["ZERO", "ZEROS", "ZEROES"])?;
                clauses.is_blank_when_zero = true;
            }
            Clause::Value => {
                cursor.skip(&["IS", "ARE"]);
                parse_literal(cursor, context)?;
            }
            Clause::ByteLength => {
                cursor.skip(&["IS"]);
                clauses.length_bytes = Some(parse_count(cursor, context)?);
            }
            Clause::Scope => {}
            Clause::Unsupported => {
                let message = format!("{} is not supported", token.text.to_ascii_uppercase());
                return Err(Diagnostic::error(token.span, message));
            }
        }
    }
    clauses.occurs = combine_occurs(counts, counter)?;
    Ok(clauses)
}

fn is_name(token: &Token) -> bool {
    let is_allowed = |c: char| c.is_alphanumeric() || "-_#@$:()".contains(c);
    token.kind == TokenKind::Word
        && token.text.chars().all(is_allowed)
        && token.text.chars().any(|c| c.is_alphabetic() || c == '-')
        && token.text.chars().count() <= MAX_NAME_CHARACTERS
}

pub fn parse_name(cursor: &mut Cursor<'_>) -> Result<Name, Diagnostic> {
    let token = cursor.take_if(is_name).ok_or_else(|| cursor.expected("a name"))?;
    Ok(Name { text: token.text.clone(), span: token.span })
}

pub fn parse_reference(cursor: &mut Cursor<'_>) -> Result<Reference, Diagnostic> {
    let first = parse_name(cursor)?;
    let mut names = vec![first.text];
    while cursor.skip(&["OF", "IN"]) {
        names.push(parse_name(cursor)?.text);
    }
    Ok(Reference { names, span: first.span.through(cursor.last) })
}

fn parse_picture(cursor: &mut Cursor<'_>, context: &Context) -> Result<Picture, Diagnostic> {
    cursor.skip(&["IS"]);
    let token = cursor.take_kind(TokenKind::Word).ok_or_else(|| cursor.expected("a picture"))?;
    let mut text = token.text.clone();
    // Some source has a space before the count, as in `X (10)`.
    let is_count = |token: &Token| token.kind == TokenKind::Word && token.text.starts_with('(');
    text.extend(cursor.take_if(is_count).map(|count| count.text.as_str()));
    let span = token.span.through(cursor.last);
    Picture::parse(&text, span, context.has_decimal_comma, |word| context.resolve_count(word))
}

fn parse_usage(cursor: &mut Cursor<'_>) -> Result<Usage, Diagnostic> {
    if cursor.skip(&["USAGE", "GROUP-USAGE"]) {
        cursor.skip(&["IS"]);
    }
    let is_object = cursor.starts_with(&["OBJECT"]);
    let usage = cursor.peek().and_then(|token| Usage::from_word(&token.text));
    let mut usage = usage.ok_or_else(|| cursor.expected("a usage"))?;
    cursor.take();
    if is_object {
        cursor.require(&["REFERENCE"])?;
        cursor.take_if(|token| is_name(token) && !is_clause_word(&token.text));
    }
    if let Usage::Integer { is_signed, .. } = &mut usage {
        cursor.skip(&["SIGNED"]);
        *is_signed &= !cursor.skip(&["UNSIGNED"]);
    }
    cursor.skip(&["NATIVE"]);
    Ok(usage)
}

fn parse_sign(cursor: &mut Cursor<'_>) -> Result<Sign, Diagnostic> {
    if cursor.skip(&["SIGN"]) {
        cursor.skip(&["IS"]);
    }
    let is_leading = cursor.skip(&["LEADING"]);
    if !is_leading && !cursor.skip(&["TRAILING"]) {
        return Err(cursor.expected("LEADING or TRAILING"));
    }
    let is_separate = cursor.skip(&["SEPARATE"]);
    cursor.skip(&["CHARACTER"]);
    Ok(Sign { is_leading, is_separate })
}

fn parse_count(cursor: &mut Cursor<'_>, context: &Context) -> Result<u64, Diagnostic> {
    let count = cursor.peek().and_then(|token| context.resolve_count(&token.text));
    let count = count.ok_or_else(|| cursor.expected("a whole number"))?;
    cursor.take();
    Ok(count)
}

/// The counts of an `OCCURS` clause. Its counter may come later, after the keys and indexes.
struct Counts {
    min: Option<u64>,
    max: u64,
    span: Span,
}

fn parse_counts(cursor: &mut Cursor<'_>, context: &Context) -> Result<Counts, Diagnostic> {
    let start = cursor.last;
    let first = parse_count(cursor, context)?;
    let second = cursor.skip(&["TO"]).then(|| parse_count(cursor, context)).transpose()?;
    let span = start.through(cursor.last);
    cursor.skip(&["TIMES"]);
    Ok(Counts { min: second.map(|_| first), max: second.unwrap_or(first), span })
}

fn combine_occurs(
    counts: Option<Counts>,
    depending_on: Option<Reference>,
) -> Result<Option<Occurs>, Diagnostic> {
    let Some(Counts { min, max, span }) = counts else {
        let stray =
            |counter: Reference| Err(Diagnostic::error(counter.span, "DEPENDING ON needs OCCURS"));
        return depending_on.map_or(Ok(None), stray);
    };
    let min = match (min, &depending_on) {
        (min, Some(_)) => min.unwrap_or(0),
        (None, None) => max,
        (Some(_), None) => {
            return Err(Diagnostic::error(span, "a range of counts needs DEPENDING ON"));
        }
    };
    if max == 0 || min > max {
        return Err(Diagnostic::error(span, "this allows no occurrence"));
    }
    Ok(Some(Occurs { min, max, depending_on }))
}

/// Parses the literals and ranges of a condition.
pub fn parse_values(cursor: &mut Cursor<'_>, context: &Context) -> Result<Vec<Values>, Diagnostic> {
    cursor.skip(&["IS", "ARE"]);
    let mut values = Vec::new();
    loop {
        let first = parse_literal(cursor, context)?;
        let is_range = cursor.skip(&["THRU", "THROUGH"]);
        let last = is_range.then(|| parse_literal(cursor, context)).transpose()?;
        values.push(Values { first, last });
        if cursor.skip(&["WHEN", "FALSE"]) {
            while cursor.skip(&["SET", "TO", "FALSE", "IS"]) {}
            parse_literal(cursor, context)?;
        }
        // A comma between literals needs no space after it.
        cursor.skip(&[","]);
        if cursor.peek().is_none_or(|token| token.kind == TokenKind::Period) {
            return Ok(values);
        }
    }
}

fn parse_literal(cursor: &mut Cursor<'_>, context: &Context) -> Result<Literal, Diagnostic> {
    let is_repeated = cursor.skip(&["ALL"]);
    let mut literal = parse_single_literal(cursor, context)?;
    while cursor.skip(&["&"]) {
        match (&mut literal, parse_single_literal(cursor, context)?) {
            (Literal::Text(text), Literal::Text(more)) => *text += &more,
            (Literal::Bytes(bytes), Literal::Bytes(more)) => bytes.extend(more),
            _ => return Err(Diagnostic::error(cursor.last, "& joins only literals of one kind")),
        }
    }
    Ok(match literal {
        Literal::Text(text) if is_repeated => Literal::AllText(text),
        Literal::Bytes(bytes) if is_repeated => Literal::AllBytes(bytes),
        other => other,
    })
}

fn parse_single_literal(cursor: &mut Cursor<'_>, context: &Context) -> Result<Literal, Diagnostic> {
    let literal = cursor.peek().and_then(|token| match token.kind {
        TokenKind::Text => Some(Literal::Text(token.text.clone())),
        TokenKind::Hex => Literal::from_hex(&token.text),
        TokenKind::Word => resolve_literal_word(&token.text.to_ascii_uppercase(), context),
        TokenKind::Period | TokenKind::PseudoText => None,
    });
    let literal = literal.ok_or_else(|| cursor.expected("a literal"))?;
    cursor.take();
    Ok(literal)
}

fn resolve_literal_word(word: &str, context: &Context) -> Option<Literal> {
    let is_number = word.contains(|c: char| c.is_ascii_digit())
        && word.chars().all(|c| c.is_ascii_digit() || "+-.,E".contains(c));
    Some(match word {
        "ZERO" | "ZEROS" | "ZEROES" => Literal::AllText("0".to_owned()),
        "SPACE" | "SPACES" => Literal::AllText(" ".to_owned()),
        "QUOTE" | "QUOTES" => Literal::AllText("\"".to_owned()),
        "LOW-VALUE" | "LOW-VALUES" | "NULL" | "NULLS" => Literal::AllBytes(vec![0x00]),
        "HIGH-VALUE" | "HIGH-VALUES" => Literal::AllBytes(vec![0xFF]),
        _ if is_number && context.has_decimal_comma => Literal::Text(word.replace(',', ".")),
        _ if is_number => Literal::Text(word.to_owned()),
        _ => return context.constants.get(word).cloned(),
    })
}
