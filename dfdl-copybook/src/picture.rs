//! The character-string of a `PICTURE` clause.

use crate::diagnostic::{Diagnostic, Span};

/// The most digits of a number. IBM allows 31, and GnuCOBOL 38.
const MAX_DIGITS: u64 = 38;
const MAX_EDITED_SYMBOLS: u64 = 255;
const MAX_REPETITIONS: u64 = 999_999_999;
const CURRENCY_SIGNS: [char; 4] = ['$', '£', '€', '¥'];

#[derive(Clone, Debug)]
pub struct Picture {
    pub span: Span,
    pub category: Category,
    /// The characters that it stands for, which `S`, `V` and `P` are not among.
    pub positions: u64,
}

#[derive(Clone, Debug)]
pub enum Category {
    /// Alphabetic or alphanumeric, edited or not.
    Alphanumeric,
    National,
    Dbcs,
    Utf8,
    Numeric(Digits),
    /// `S` with a point that is stored, as in `S9(3).99`. IBM lacks this.
    SignedWithPoint(Digits),
    /// The symbols one by one, with `.` for the decimal point, `C` for `CR` and `D` for `DB`.
    Edited(Vec<char>),
}

/// The digits that a number stores, and what they are worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits {
    pub count: u32,
    /// The value is the digits divided by ten to this power.
    pub scale: i32,
    pub is_signed: bool,
}

pub fn is_currency(symbol: char) -> bool {
    CURRENCY_SIGNS.contains(&symbol)
}

/// A symbol, and how many times it is repeated.
type Run = (char, u64);

impl Picture {
    pub fn parse(
        text: &str,
        span: Span,
        has_decimal_comma: bool,
        resolve_count: impl Fn(&str) -> Option<u64>,
    ) -> Result<Self, Diagnostic> {
        let refuse = |reason| Diagnostic::error(span, format!("this picture {reason}"));
        let text = text.to_ascii_uppercase();
        let runs = split_runs(&text, has_decimal_comma, resolve_count).map_err(refuse)?;
        let category = categorize(&runs).map_err(|reason| refuse(reason.to_owned()))?;
        let width = |&(symbol, count): &Run| match symbol {
            'S' | 'V' | 'P' => 0,
            'C' | 'D' => 2 * count,
            _ => count,
        };
        Ok(Self { positions: runs.iter().map(width).sum(), span, category })
    }
}

fn split_runs(
    text: &str,
    has_decimal_comma: bool,
    resolve_count: impl Fn(&str) -> Option<u64>,
) -> Result<Vec<Run>, String> {
    let mut runs: Vec<Run> = Vec::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let symbol = match character {
            '.' if has_decimal_comma => ',',
            ',' if has_decimal_comma => '.',
            'C' if characters.next() == Some('R') => 'C',
            'D' if characters.next() == Some('B') => 'D',
            _ if "ABEGNPSUVXZ90/,.+-*".contains(character) || is_currency(character) => character,
            _ => return Err(format!("has `{character}`, which is not a picture symbol")),
        };
        let mut count = 1;
        if let Some(rest) = characters.as_str().strip_prefix('(') {
            let (word, rest) = rest.split_once(')').ok_or("has a `(` that is not closed")?;
            let valid = resolve_count(word).filter(|count| (1..=MAX_REPETITIONS).contains(count));
            count = valid.ok_or("needs a count from 1 to 999999999 in its parentheses")?;
            characters = rest.chars();
        }
        match runs.last_mut().filter(|(last, _)| *last == symbol) {
            Some((_, total)) => *total += count,
            None => runs.push((symbol, count)),
        }
    }
    Ok(runs)
}

fn count_symbols(runs: &[Run], symbols: &str) -> u64 {
    runs.iter().filter(|(symbol, _)| symbols.contains(*symbol)).map(|(_, count)| count).sum()
}

fn categorize(runs: &[Run]) -> Result<Category, &'static str> {
    let has = |symbols| count_symbols(runs, symbols) > 0;
    let has_only = |symbols: &str| runs.iter().all(|(symbol, _)| symbols.contains(*symbol));
    let texts = [
        ("AX", "AX9B0/", Category::Alphanumeric),
        ("N", "NB0/", Category::National),
        ("G", "GB", Category::Dbcs),
        ("U", "U", Category::Utf8),
    ];
    if let Some((_, allowed, category)) = texts.into_iter().find(|(marks, ..)| has(marks)) {
        return if has_only(allowed) {
            Ok(category)
        } else {
            Err("mixes symbols of different categories")
        };
    }
    if count_symbols(runs, "V.") > 1 {
        return Err("has more than one decimal point");
    }
    if count_symbols(runs, "S") > u64::from(runs.first().is_some_and(|(symbol, _)| *symbol == 'S'))
    {
        return Err("may have one S, and only at its start");
    }
    if count_symbols(runs, "9PZ*") > MAX_DIGITS {
        return Err("has more than 38 digits");
    }
    if has_only("S9VP") {
        return count_digits(runs).map(Category::Numeric);
    }
    if has("S") {
        let digits = has_only("S9.").then(|| count_digits(runs));
        return digits.ok_or("has both S and editing symbols")?.map(Category::SignedWithPoint);
    }
    if runs.iter().map(|(_, count)| count).sum::<u64>() > MAX_EDITED_SYMBOLS {
        return Err("has more than 255 symbols");
    }
    let repeat = |&(symbol, count): &Run| std::iter::repeat_n(symbol, count as usize);
    let symbols: Vec<char> = runs.iter().flat_map(repeat).collect();
    check_edited(&symbols)?;
    Ok(Category::Edited(symbols))
}

fn count_digits(runs: &[Run]) -> Result<Digits, &'static str> {
    let is_signed = count_symbols(runs, "S") > 0;
    let runs = &runs[usize::from(is_signed)..];
    let count = count_symbols(runs, "9") as u32;
    let scaling = count_symbols(runs, "P") as i32;
    let shape: String =
        runs.iter().map(|(symbol, _)| if *symbol == '.' { 'V' } else { *symbol }).collect();
    let scale = match shape.as_str() {
        _ if count == 0 => return Err("has no digit"),
        "9" | "9V" => 0,
        "V9" => count as i32,
        "9V9" => runs[2].1 as i32,
        "P9" | "VP9" => count as i32 + scaling,
        "9P" | "9PV" => -scaling,
        _ => return Err("may have P only between its digits and its decimal point, at one end"),
    };
    Ok(Digits { count, scale, is_signed })
}

fn check_edited(symbols: &[char]) -> Result<(), &'static str> {
    let count = |wanted: char| symbols.iter().filter(|symbol| **symbol == wanted).count();
    // The exponent of an external floating-point number has a sign of its own.
    let mantissa = symbols.split(|symbol| *symbol == 'E').next().unwrap_or_default();
    if mantissa.len() < symbols.len() {
        let is_float = matches!(symbols[mantissa.len()..], ['E', '+' | '-', '9', '9'])
            && matches!(mantissa, ['+' | '-', digits @ ..]
                if digits.contains(&'9') && digits.iter().all(|symbol| "9.V".contains(*symbol)));
        return if is_float { Ok(()) } else { Err("has an E, but is not like +9.9(5)E+99") };
    }
    let signs = count('+').min(1) + count('-').min(1) + count('C') + count('D');
    if signs > 1 {
        return Err("has more than one kind of sign");
    }
    if count('Z') > 0 && count('*') > 0 {
        return Err("has both Z and *");
    }
    if symbols.iter().rev().skip(1).any(|symbol| matches!(symbol, 'C' | 'D')) {
        return Err("may have CR or DB only at its end");
    }
    Ok(())
}
