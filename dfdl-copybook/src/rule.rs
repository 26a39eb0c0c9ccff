//! The text of a rule that picks a branch: `ITEM`, `ITEM:CONDITION` or `ITEM:FIELD=A,B`.

use crate::syntax::{Literal, Values};

pub struct Rule {
    /// A name and its qualifiers, innermost first, like the other names here.
    pub branch: Vec<String>,
    pub test: Test,
}

pub enum Test {
    Otherwise,
    Condition(Vec<String>),
    Field(Vec<String>, Vec<Values>),
}

impl Rule {
    /// Gives `None` if the text is not a rule.
    pub fn parse(text: &str) -> Option<Self> {
        let (names, values) = match text.split_once('=') {
            Some((names, values)) => (names, Some(values)),
            None => (text, None),
        };
        let (branch, test) = match (names.split_once(':'), values) {
            (None, None) => (names, Test::Otherwise),
            (None, Some(_)) => return None,
            (Some((branch, condition)), None) => (branch, Test::Condition(parse_names(condition)?)),
            (Some((branch, field)), Some(values)) => {
                (branch, Test::Field(parse_names(field)?, parse_values(values)?))
            }
        };
        Some(Self { branch: parse_names(branch)?, test })
    }
}

/// Parses `A OF B`, or `B.A`, which needs no quotes in a shell.
fn parse_names(text: &str) -> Option<Vec<String>> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_link = |word: &&str| word.eq_ignore_ascii_case("OF") || word.eq_ignore_ascii_case("IN");
    let is_chain = words.len() % 2 == 1 && words.iter().skip(1).step_by(2).all(is_link);
    let names = words.iter().step_by(2).flat_map(|word| word.rsplit('.')).map(str::to_owned);
    is_chain.then(|| names.collect())
}

/// Parses values between commas: bare text, `'text'` or `X'00'`.
fn parse_values(mut text: &str) -> Option<Vec<Values>> {
    let mut values = Vec::new();
    loop {
        let hex = text.strip_prefix("X'").or_else(|| text.strip_prefix("x'"));
        let (first, rest) = if let Some(hex) = hex {
            let (digits, rest) = hex.split_once('\'')?;
            (Literal::from_hex(digits)?, rest)
        } else if let Some(quoted) = text.strip_prefix('\'') {
            let (value, rest) = quoted.split_once('\'')?;
            (Literal::Text(value.to_owned()), rest)
        } else {
            let (value, rest) = text.split_at(text.find(',').unwrap_or(text.len()));
            (Literal::Text(value.to_owned()), rest)
        };
        values.push(Values { first, last: None });
        if rest.is_empty() {
            return Some(values);
        }
        text = rest.strip_prefix(',')?;
    }
}
