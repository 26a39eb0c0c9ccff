//! Splits an expression into XPath's tokens, dropping whitespace and comments.

use std::ops::Range;

use super::syntax::{Name, SyntaxError};

#[derive(Debug, Clone, PartialEq)]
pub enum Token<'t> {
    /// A QName. XPath reserves no words, so keywords are names too.
    Name(Name<'t>),
    Number,
    /// A string literal's value.
    String(String),
    Symbol,
}

#[derive(Debug)]
pub struct Lexeme<'t> {
    pub token: Token<'t>,
    pub range: Range<usize>,
}

const PAIRS: [&str; 8] = ["..", "::", "//", "!=", "<=", ">=", "<<", ">>"];

pub fn split(text: &str) -> Result<Vec<Lexeme<'_>>, SyntaxError> {
    let mut lexemes = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        let Some(first) = rest.chars().next() else { return Ok(lexemes) };
        if rest.starts_with("(:") {
            rest = after_comment(rest)?;
            continue;
        }
        let (token, length) = if let Some(length) = number_length(rest) {
            (Token::Number, length)
        } else if let Some((name, length)) = name(rest) {
            (Token::Name(name), length)
        } else if matches!(first, '"' | '\'') {
            string(rest, first)?
        } else if PAIRS.iter().any(|pair| rest.starts_with(pair)) {
            (Token::Symbol, 2)
        } else {
            (Token::Symbol, first.len_utf8())
        };
        let start = text.len() - rest.len();
        lexemes.push(Lexeme { token, range: start..start + length });
        rest = &rest[length..];
    }
}

/// Skips a comment and those nested in it.
fn after_comment(mut rest: &str) -> Result<&str, SyntaxError> {
    let mut depth = 0usize;
    loop {
        if let Some(after) = rest.strip_prefix("(:") {
            (rest, depth) = (after, depth + 1);
        } else if let Some(after) = rest.strip_prefix(":)") {
            (rest, depth) = (after, depth - 1);
            if depth == 0 {
                return Ok(rest);
            }
        } else {
            let mut characters = rest.chars();
            characters.next().ok_or_else(|| SyntaxError::new("a comment has no closing `:)`"))?;
            rest = characters.as_str();
        }
    }
}

fn number_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let after_digits =
        |start: usize| start + bytes[start..].iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = after_digits(0);
    let mantissa = if bytes.get(whole) == Some(&b'.') { after_digits(whole + 1) } else { whole };
    if whole == 0 && mantissa <= 1 {
        return None;
    }
    let exponent = match bytes[mantissa..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => mantissa + 2,
        [b'e' | b'E', b'0'..=b'9', ..] => mantissa + 1,
        _ => mantissa,
    };
    Some(after_digits(exponent))
}

fn name(text: &str) -> Option<(Name<'_>, usize)> {
    let first = unprefixed_name(text)?;
    Some(match text[first.len()..].strip_prefix(':').and_then(unprefixed_name) {
        Some(local) => (Name { prefix: Some(first), local }, first.len() + 1 + local.len()),
        None => (Name { prefix: None, local: first }, first.len()),
    })
}

/// The NCName at the start of `text`.
fn unprefixed_name(text: &str) -> Option<&str> {
    let starts = |c: char| c.is_ascii_alphabetic() || c == '_' || (c > '¿' && !c.is_whitespace());
    let continues = |c: char| starts(c) || c.is_ascii_digit() || matches!(c, '-' | '.' | '·');
    text.starts_with(starts).then(|| &text[..text.find(|c| !continues(c)).unwrap_or(text.len())])
}

/// Reads a string literal, in which a doubled quote stands for one.
fn string(text: &str, quote: char) -> Result<(Token<'_>, usize), SyntaxError> {
    let mut value = String::new();
    let mut rest = &text[1..];
    loop {
        let (piece, after) = rest
            .split_once(quote)
            .ok_or_else(|| SyntaxError::new(format!("a string has no closing {quote}")))?;
        value.push_str(piece);
        let Some(more) = after.strip_prefix(quote) else {
            return Ok((Token::String(value), text.len() - after.len()));
        };
        value.push(quote);
        rest = more;
    }
}
