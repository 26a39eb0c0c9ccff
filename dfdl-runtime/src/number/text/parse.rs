//! The general path of parsing: the affixes come off both ends, and the rest must be a number.
//!
//! Where the specification leaves lax checking open, it follows ICU, which existing schemas were
//! written against. Unlike ICU it takes no other characters than the schema's for separators.

use super::symbols::{same_text, strip_text};
use super::{Affixes, PadPosition, StandardFormat};
use crate::error::fault::{Fault, fault};
use crate::literal::{is_whitespace, same_char};
use crate::number::convert::{Digits, Quantity};

/// Far beyond every limit, and far from overflow.
const MAX_EXPONENT: i64 = 1 << 48;

/// What is between the affixes.
enum Body<'t> {
    /// `whole` still has its grouping separators.
    Finite {
        whole: &'t str,
        fraction: &'t str,
        exponent: i64,
    },
    Infinite,
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Whether there is a minus sign, if there is any sign, and what follows.
fn split_sign(text: &str) -> (Option<bool>, &str) {
    match text.strip_prefix(['+', '-']) {
        Some(rest) => (Some(text.starts_with('-')), rest),
        None => (None, text),
    }
}

/// One of the two ends of a text.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

impl End {
    fn of(position: PadPosition) -> Self {
        match position {
            PadPosition::BeforePrefix | PadPosition::AfterPrefix => Self::Front,
            PadPosition::BeforeSuffix | PadPosition::AfterSuffix => Self::Back,
        }
    }

    /// The character at this end, and the rest.
    fn split(self, text: &str) -> Option<(char, &str)> {
        let mut rest = text.chars();
        let c = match self {
            Self::Front => rest.next(),
            Self::Back => rest.next_back(),
        };
        Some((c?, rest.as_str()))
    }

    fn trim(self, text: &str, is_trimmed: impl Fn(char) -> bool) -> &str {
        match self {
            Self::Front => text.trim_start_matches(is_trimmed),
            Self::Back => text.trim_end_matches(is_trimmed),
        }
    }
}

impl StandardFormat<'_> {
    pub(super) fn read(&self, text: &str) -> Result<Quantity<Digits>, Fault> {
        let trimmed = if self.strict { text } else { text.trim_matches(is_whitespace) };
        if self.symbols.zero.is_some_and(|zero| zero.matches(text) || zero.matches(trimmed)) {
            return Ok(Quantity::Finite(Digits::default()));
        }
        if self.is_special(text, self.symbols.nan)
            || self.is_special(self.strip(text, Affixes::NONE).unwrap_or(text), self.symbols.nan)
        {
            return Ok(Quantity::NaN);
        }
        let found = match self.strict {
            _ if self.is_daffodil && text.contains(['\u{85}', '\u{2028}', '\u{2029}']) => None,
            true => self.match_affixes(text),
            false => self.match_laxly(text),
        };
        match found {
            Some((negative, Body::Infinite)) => Ok(Quantity::Infinite { negative }),
            Some((negative, Body::Finite { whole, fraction, exponent })) => {
                let fraction = fraction.trim_end_matches('0');
                let mut digits = Digits::default();
                let all = whole.bytes().filter(u8::is_ascii_digit).chain(fraction.bytes());
                all.for_each(|digit| digits.push(digit.into()));
                digits.negative = negative;
                digits.scale = fraction.len() as i64 + i64::from(self.scale) - exponent;
                digits.check_sign(self.signed).map(Quantity::Finite)
            }
            None => Err(fault!(
                Processing,
                "'{}' is not a number that dfdl:textNumberPattern describes",
                text
            )),
        }
    }

    fn is_special(&self, text: &str, rep: &str) -> bool {
        !rep.is_empty() && same_text(text, rep, self.symbols.ignore_case || !self.strict)
    }

    /// Whether `c` means nothing on either side of the affix at `end`.
    fn is_filler(&self, c: char, end: End) -> bool {
        let pad = self.pad.filter(|pad| End::of(pad.position) == end);
        !self.strict && is_whitespace(c)
            || pad.is_some_and(|pad| pad.character == c && !c.is_ascii_digit())
    }

    /// The sign and the body, if `text` has both affixes of one subpattern.
    fn match_affixes<'t>(&self, text: &'t str) -> Option<(bool, Body<'t>)> {
        let length = |affixes: Affixes<'_>| affixes.0.len() + affixes.1.len();
        // Text that fits both subpatterns belongs to the one that accounts for more of it.
        let negative_first = length(self.negative) > length(self.positive);
        [negative_first, !negative_first].into_iter().find_map(|negative| {
            let affixes = if negative { self.negative } else { self.positive };
            Some((negative, self.body(self.strip(text, affixes)?)?))
        })
    }

    /// Any affix may be missing, and a sign may stand in for the negative ones.
    fn match_laxly<'t>(&self, text: &'t str) -> Option<(bool, Body<'t>)> {
        let (positive, negative) = (self.positive, self.negative);
        let signed = |affixes| {
            let (sign, body) = split_sign(self.strip(text, affixes)?);
            Some((sign == Some(true), self.body(body.trim_start_matches(is_whitespace))?))
        };
        let sign_first = |affixes| {
            let (sign, rest) = split_sign(text.trim_start_matches(is_whitespace));
            Some((sign?, self.body(self.strip(rest, affixes)?)?))
        };
        let halves = |Affixes(prefix, suffix)| [Affixes(prefix, ""), Affixes("", suffix)];
        let bare = if self.has_literal_digits() { None } else { signed(Affixes::NONE) };
        bare.or_else(|| self.match_affixes(text))
            .or_else(|| {
                let [prefix, suffix] = halves(positive);
                let mut forms = [positive, prefix, suffix, Affixes::NONE].into_iter();
                forms.find_map(|affixes| signed(affixes).or_else(|| sign_first(affixes)))
            })
            .or_else(|| {
                let mut forms = halves(negative).into_iter();
                forms.find_map(|affixes| Some((true, self.body(self.strip(text, affixes)?)?)))
            })
    }

    /// What is left of `text` without the affixes and the padding.
    fn strip<'t>(&self, text: &'t str, Affixes(prefix, suffix): Affixes<'_>) -> Option<&'t str> {
        let text = self.strip_digit_pad(text, PadPosition::BeforePrefix, prefix);
        let text = self.strip_digit_pad(text, PadPosition::AfterSuffix, suffix);
        let text =
            self.strip_affix(self.strip_affix(text, End::Front, prefix)?, End::Back, suffix)?;
        let text = self.strip_digit_pad(text, PadPosition::AfterPrefix, "");
        Some(self.strip_digit_pad(text, PadPosition::BeforeSuffix, ""))
    }

    /// A pad character that is a digit counts only in its own place, and is never the last digit.
    fn strip_digit_pad<'t>(&self, text: &'t str, at: PadPosition, next: &str) -> &'t str {
        let Some(pad) = self.pad.filter(|pad| pad.position == at && pad.character.is_ascii_digit())
        else {
            return text;
        };
        let end = End::of(at);
        let rest = end.trim(text, |c| c == pad.character);
        if rest.len() == text.len()
            || !next.is_empty()
            || end.split(rest).is_some_and(|(c, _)| c.is_ascii_digit() || matches!(c, '+' | '-'))
        {
            return rest;
        }
        match end {
            End::Front => &text[text.len() - rest.len() - 1..],
            End::Back => &text[..=rest.len()],
        }
    }

    /// Takes `affix`, and the filler on both sides of it, off one end of `text`.
    fn strip_affix<'t>(&self, mut text: &'t str, end: End, affix: &str) -> Option<&'t str> {
        let lax = !self.strict;
        let strip_here = |mut text: &'t str| {
            let mut affix = affix;
            while let Some((wanted, rest)) = end.split(affix) {
                affix = rest;
                if !(lax && is_whitespace(wanted)) {
                    text = end.split(text).filter(|&(c, _)| same_char(c, wanted, lax))?.1;
                    text = end.trim(text, |c| lax && is_whitespace(c));
                }
            }
            Some(text)
        };
        // The affix may itself start with the pad character, so it is tried after each one.
        loop {
            if let Some(rest) = strip_here(text) {
                return Some(end.trim(rest, |c| self.is_filler(c, end)));
            }
            text = end.split(text).filter(|&(c, _)| self.is_filler(c, end))?.1;
        }
    }

    fn body<'t>(&self, text: &'t str) -> Option<Body<'t>> {
        if self.is_special(text, self.symbols.infinity) {
            return Some(Body::Infinite);
        }
        let (whole, rest) = self.split_whole(text)?;
        let after_point = rest.strip_prefix(|c| self.symbols.decimal.contains(c));
        if self.has_point.is_some_and(|has_point| has_point != after_point.is_some()) {
            return None;
        }
        let (fraction, rest) = match after_point {
            Some(after) => split_digits(after),
            None => ("", rest),
        };
        if fraction.is_empty() && !whole.bytes().any(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let exponent = if rest.is_empty() { 0 } else { self.read_exponent(rest)? };
        Some(Body::Finite { whole, fraction, exponent })
    }

    /// The integer digits with their separators, if they are well grouped, and what follows.
    fn split_whole<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let (first, mut rest) = split_digits(text);
        let (Some((last_size, other_size)), Some(separator), false) =
            (self.grouping, self.symbols.grouping, self.strict && first.is_empty())
        else {
            return Some((first, rest));
        };
        let (last_size, other_size) = (usize::from(last_size), usize::from(other_size));
        // A lone digit after a separator is more likely a fraction in another convention.
        let lax_size = last_size.min(other_size).min(2);
        let mut latest = None;
        let is_separator = |c| c == separator || c == ' ' && self.is_daffodil && !self.strict;
        while let Some((group, after)) = rest.strip_prefix(is_separator).map(split_digits) {
            let is_valid = match latest {
                // A separator too many is ignored, unless it ends the number.
                _ if !self.strict && group.is_empty() => {
                    after.starts_with(|c| c == separator || self.symbols.decimal.contains(c))
                }
                _ if !self.strict => group.len() >= lax_size,
                None => first.len() <= other_size,
                Some(size) => size == other_size,
            };
            if !is_valid {
                return None;
            }
            (latest, rest) = (Some(group.len()), after);
        }
        (!self.strict || latest.is_none_or(|size| size == last_size))
            .then(|| text.split_at(text.len() - rest.len()))
    }

    fn read_exponent(&self, text: &str) -> Option<i64> {
        let rep = self.symbols.exponent;
        let (sign, rest) = split_sign(strip_text(
            text,
            rep,
            self.symbols.ignore_case || !self.strict || self.is_daffodil,
        )?);
        // With nothing to mark it, an exponent is recognised only where the pattern has one.
        if rep.is_empty() && (sign.is_none() || self.exponent.is_none() || self.is_daffodil) {
            return None;
        }
        let (digits, "") = split_digits(rest) else { return None };
        let magnitude = digits
            .bytes()
            .map(|digit| i64::from(digit - b'0'))
            .reduce(|value, digit| (value * 10 + digit).min(MAX_EXPONENT))?;
        Some(if sign == Some(true) { -magnitude } else { magnitude })
    }
}
