//! The `REPLACING` phrase and the `REPLACE` statement.

use super::{Cursor, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Span};

/// Bounds the work of copying and replacing, which can double the text at each level.
pub struct Budget(usize);

impl Default for Budget {
    fn default() -> Self {
        Self(200_000_000)
    }
}

impl Budget {
    /// About the bytes that a token takes besides its text. A comparison costs 1.
    const TOKEN_COST: usize = 64;

    pub fn spend(&mut self, cost: usize, span: Span) -> Result<(), Diagnostic> {
        let too_much =
            || Diagnostic::error(span, "copying and replacing make the source too large");
        self.0 = self.0.checked_sub(cost).ok_or_else(too_much)?;
        Ok(())
    }

    pub fn spend_on(&mut self, tokens: &[Token]) -> Result<(), Diagnostic> {
        tokens
            .iter()
            .try_for_each(|token| self.spend(Self::TOKEN_COST + token.text.len(), token.span))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Whole,
    Leading,
    Trailing,
}

pub struct Replacement<'t> {
    extent: Extent,
    old: &'t [Token],
    new: &'t [Token],
}

/// Parses pairs of operands, up to the period.
pub fn parse_replacements<'t>(cursor: &mut Cursor<'t>) -> Result<Vec<Replacement<'t>>, Diagnostic> {
    let mut replacements = Vec::new();
    while cursor.peek().is_some_and(|token| token.kind != TokenKind::Period) {
        let extent = if cursor.skip(&["LEADING"]) {
            Extent::Leading
        } else if cursor.skip(&["TRAILING"]) {
            Extent::Trailing
        } else {
            Extent::Whole
        };
        let old = parse_operand(cursor)?;
        if old.is_empty() {
            return Err(Diagnostic::error(cursor.last, "there is no text to replace"));
        }
        cursor.require(&["BY"])?;
        let new = parse_operand(cursor)?;
        if extent != Extent::Whole && (old.len() > 1 || new.len() > 1) {
            let message = "LEADING and TRAILING replace a part of one word by a part of one word";
            return Err(Diagnostic::error(old[0].span, message));
        }
        replacements.push(Replacement { extent, old, new });
    }
    Ok(replacements)
}

fn parse_operand<'t>(cursor: &mut Cursor<'t>) -> Result<&'t [Token], Diagnostic> {
    if let Some(opening) = cursor.take_kind(TokenKind::PseudoText) {
        let start = cursor.rest;
        while cursor.take_if(|token| token.kind != TokenKind::PseudoText).is_some() {}
        let text = &start[..start.len() - cursor.rest.len()];
        let unclosed = || Diagnostic::error(opening.span, "this pseudo-text has no closing ==");
        return cursor.take().map(|_| text).ok_or_else(unclosed);
    }
    let start = cursor.rest;
    let is_operand = |token: &Token| token.kind != TokenKind::Period;
    cursor.take_if(is_operand).ok_or_else(|| cursor.expected("text to replace"))?;
    while cursor.take_if(|token| token.is_joined && is_operand(token)).is_some() {}
    Ok(&start[..start.len() - cursor.rest.len()])
}

/// Appends `tokens` to `output`, with the first replacement that matches made at each place.
pub fn replace_into(
    output: &mut Vec<Token>,
    mut tokens: &[Token],
    replacements: &[Replacement<'_>],
    budget: &mut Budget,
) -> Result<(), Diagnostic> {
    // Where text is replaced by nothing, what follows takes over its spacing.
    let mut follows_space = false;
    while let Some(first) = tokens.first() {
        let cost = replacements.iter().map(|replacement| replacement.old.len()).sum();
        budget.spend(cost, first.span)?;
        let found = replacements.iter().find_map(|replacement| replacement.apply(tokens));
        let (mut new, length) = found.unwrap_or_else(|| (vec![first.clone()], 1));
        let is_joined = first.is_joined && !follows_space;
        follows_space = new.is_empty() && !is_joined;
        if let Some(start) = new.first_mut() {
            start.is_joined = is_joined;
        }
        budget.spend_on(&new)?;
        output.append(&mut new);
        tokens = &tokens[length..];
    }
    Ok(())
}

impl Replacement<'_> {
    /// If this matches the start of `tokens`, the new tokens and the number that they replace.
    fn apply(&self, tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
        let first = &tokens[0];
        if self.extent == Extent::Whole {
            let is_same = |(old, token): (&Token, &Token)| {
                token.is(&old.text) && old.kind == TokenKind::Word
                    || token.kind == old.kind && token.text == old.text
            };
            let matches = self.old.iter().zip(tokens.get(..self.old.len())?).all(is_same);
            let placed = self.new.iter().map(|token| Token { span: first.span, ..token.clone() });
            return matches.then(|| (placed.collect(), self.old.len()));
        }
        let old = &self.old[0].text;
        let new = self.new.first().map_or("", |token| &token.text);
        let text = if self.extent == Extent::Leading {
            let (part, kept) = first.text.split_at_checked(old.len())?;
            part.eq_ignore_ascii_case(old).then(|| format!("{new}{kept}"))?
        } else {
            let (kept, part) =
                first.text.split_at_checked(first.text.len().checked_sub(old.len())?)?;
            part.eq_ignore_ascii_case(old).then(|| format!("{kept}{new}"))?
        };
        let word = (!text.is_empty()).then(|| Token { text, ..first.clone() });
        (first.kind == TokenKind::Word).then(|| (Vec::from_iter(word), 1))
    }
}

/// Applies each `REPLACE` statement to the text between it and the next.
pub fn apply_replace_statements(
    tokens: &[Token],
    budget: &mut Budget,
) -> Result<Vec<Token>, Diagnostic> {
    let starts_statement = |pair: &[Token]| {
        pair[0].is("REPLACE")
            && (pair[1].kind == TokenKind::PseudoText
                || ["OFF", "LEADING", "TRAILING"].iter().any(|word| pair[1].is(word)))
    };
    let mut output = Vec::new();
    let mut replacements = Vec::new();
    let mut rest = tokens;
    while let Some(start) = rest.windows(2).position(starts_statement) {
        replace_into(&mut output, &rest[..start], &replacements, budget)?;
        let mut cursor = Cursor::new(&rest[start + 1..]);
        replacements =
            if cursor.skip(&["OFF"]) { Vec::new() } else { parse_replacements(&mut cursor)? };
        cursor.take_kind(TokenKind::Period).ok_or_else(|| cursor.expected("a period"))?;
        rest = cursor.rest;
    }
    replace_into(&mut output, rest, &replacements, budget)?;
    Ok(output)
}
