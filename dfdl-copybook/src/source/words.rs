//! Splits code into the text-words that `REPLACING` compares.

use super::columns::{Placed, span_of};
use super::{Token, TokenKind};
use crate::diagnostic::{Diagnostic, Log};

/// Statements that only lay out the compiler's listing.
const LISTING_WORDS: [&str; 4] = ["EJECT", "SKIP1", "SKIP2", "SKIP3"];

/// The tokens of a file, up to any procedure division.
pub fn split_words(code: &[Placed], file: usize, log: &mut Log) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut position = 0;
    let mut is_joined = false;
    let mut is_prose = false;
    while position < code.len() {
        let rest = &code[position..];
        if is_space(rest) {
            position += 1;
            is_joined = false;
            continue;
        }
        let (kind, text, length) = match scan_token(rest) {
            Ok(scanned) => scanned,
            // The identification division has free text, in which a quote need not be closed.
            Err(_) if is_prose => (TokenKind::Word, String::new(), 1),
            Err(length) => {
                let span = span_of(file, &rest[..length]);
                log.push(Diagnostic::error(span, "this literal has no closing quote"));
                (TokenKind::Text, String::new(), length)
            }
        };
        let token = Token { kind, text, span: span_of(file, &rest[..length]), is_joined };
        position += length;
        is_joined = true;
        if let Some(division) = tokens.last().filter(|_| token.is("DIVISION")) {
            if division.is("PROCEDURE") {
                tokens.pop();
                break;
            }
            is_prose = division.is("IDENTIFICATION") || division.is("ID");
        }
        if !LISTING_WORDS.iter().any(|word| token.is(word)) {
            tokens.push(token);
        }
    }
    tokens
}

fn character(code: &[Placed], index: usize) -> char {
    code.get(index).map_or('\n', |(character, _)| *character)
}

fn starts_pseudo_text(code: &[Placed]) -> bool {
    character(code, 0) == '=' && character(code, 1) == '='
}

/// Punctuation separates only before a space; elsewhere it is part of a picture or a number.
fn is_separator(code: &[Placed], marks: &[char]) -> bool {
    marks.contains(&character(code, 0))
        && (character(code, 1).is_whitespace() || starts_pseudo_text(&code[1..]))
}

fn is_space(code: &[Placed]) -> bool {
    character(code, 0).is_whitespace() || is_separator(code, &[',', ';'])
}

/// The kind, text and length of the first token, or the length of a literal that is not closed.
fn scan_token(code: &[Placed]) -> Result<(TokenKind, String, usize), usize> {
    let is_quote = |index| matches!(character(code, index), '\'' | '"');
    let text = |length| code[..length].iter().map(|(character, _)| character).collect::<String>();
    if starts_pseudo_text(code) {
        return Ok((TokenKind::PseudoText, text(2), 2));
    }
    if is_separator(code, &['.']) {
        return Ok((TokenKind::Period, text(1), 1));
    }
    if matches!(character(code, 0), '(' | ')' | ':') {
        return Ok((TokenKind::Word, text(1), 1));
    }
    let ends_word = |&index: &usize| {
        let rest = &code[index..];
        is_quote(index)
            || is_space(rest)
            || is_separator(rest, &['.'])
            || starts_pseudo_text(rest)
            || matches!(character(rest, 0), '(' | ')' | ':')
    };
    let length = (0..code.len()).find(ends_word).unwrap_or(code.len());
    let word = text(length);
    match word.to_ascii_uppercase().as_str() {
        "X" | "H" | "NX" | "UX" | "BX" if is_quote(length) => {
            scan_literal(code, length, TokenKind::Hex)
        }
        "" | "N" | "G" | "U" | "Z" | "B" if is_quote(length) => {
            scan_literal(code, length, TokenKind::Text)
        }
        _ => Ok((TokenKind::Word, word, length)),
    }
}

fn scan_literal(
    code: &[Placed],
    opening: usize,
    kind: TokenKind,
) -> Result<(TokenKind, String, usize), usize> {
    let quote = character(code, opening);
    let mut text = String::new();
    let mut index = opening + 1;
    loop {
        match character(code, index) {
            '\n' => return Err(index),
            next if next != quote => text.push(next),
            _ if character(code, index + 1) == quote => {
                text.push(quote);
                index += 1;
            }
            _ => return Ok((kind, text, index + 1)),
        }
        index += 1;
    }
}
