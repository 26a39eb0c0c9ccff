//! The description of a base-10 number whose `dfdl:textNumberRep` is `standard`.

use super::{Rounding, Symbols};
use crate::error::fault::Fault;
use crate::number::convert::Number;
use crate::value::Text;

/// The prefix and the suffix of a subpattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Affixes<'a>(pub &'a str, pub &'a str);

impl Affixes<'_> {
    pub(super) const NONE: Self = Self("", "");
    pub(super) const MINUS: Self = Self("-", "");
}

/// Where the pad characters of a pattern go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PadPosition {
    /// At the very start.
    BeforePrefix,
    /// Just before the digits.
    AfterPrefix,
    /// Just after the digits.
    BeforeSuffix,
    /// At the very end.
    AfterSuffix,
}

/// The padding that `*` asks for in a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NumberPad {
    /// The character after the `*`.
    pub character: char,
    /// Where the `*` stands.
    pub position: PadPosition,
    /// The least length of the text, in UTF-16 code units.
    pub width: usize,
}

/// The least and the greatest number of digits that are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Counted from the decimal separator.
    Fraction(u16, u16),
    /// Counted from the first digit that is not zero.
    Significant(u16, u16),
}

/// Scientific notation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Exponent {
    /// The least number of digits in the exponent.
    pub min_digits: u16,
    /// Whether an exponent that is not negative has a sign.
    pub plus_sign: bool,
    /// Every exponent is a multiple of this: 3 in engineering notation.
    pub step: u16,
}

/// A pattern, with the properties that say how it is applied.
#[derive(Debug, Clone, Copy)]
pub struct StandardFormat<'a> {
    /// What surrounds a value that is not negative.
    pub positive: Affixes<'a>,
    /// What surrounds a negative value.
    pub negative: Affixes<'a>,
    /// The pattern's own padding.
    pub pad: Option<NumberPad>,
    /// The digits in the last group and in each one before it. Neither is zero.
    pub grouping: Option<(u16, u16)>,
    /// The least number of digits before the decimal separator.
    pub min_integer_digits: u16,
    /// The digits after those.
    pub precision: Precision,
    /// Whether the decimal separator is written even if no digit follows it.
    pub always_point: bool,
    /// Set for scientific notation.
    pub exponent: Option<Exponent>,
    /// The data is the value times ten to this power: what `V` and `P` say.
    pub scale: i16,
    /// How the number in the data is rounded.
    pub rounding: Rounding,
    /// What stands in the data for the parts of the pattern.
    pub symbols: Symbols<'a>,
    /// Whether `dfdl:textNumberCheckPolicy` is `strict`.
    pub strict: bool,
    /// Whether the text must have a decimal separator, or must have none, if either.
    pub has_point: Option<bool>,
    /// Whether text is checked as Daffodil checks it: an exponent's mark has no case and must not be
    /// empty, a space may group digits under lax checking, and the line ends beyond ASCII are no space.
    pub is_daffodil: bool,
    /// Whether the element can be negative.
    pub signed: bool,
    /// Whether plain digits may be read directly. [`Self::with_shortcuts`] sets it.
    pub reads_plain: bool,
    /// Whether plain digits may be written directly. [`Self::with_shortcuts`] sets it.
    pub writes_plain: bool,
}

impl StandardFormat<'_> {
    /// The pattern `0`, checked laxly. Generated code lists only what differs from it.
    pub const DEFAULT: Self = Self {
        positive: Affixes::NONE,
        negative: Affixes::MINUS,
        pad: None,
        grouping: None,
        min_integer_digits: 1,
        precision: Precision::Fraction(0, 0),
        always_point: false,
        exponent: None,
        scale: 0,
        rounding: Rounding::DEFAULT,
        symbols: Symbols::DEFAULT,
        strict: false,
        has_point: None,
        is_daffodil: false,
        signed: true,
        reads_plain: true,
        writes_plain: true,
    };

    /// Works out in which directions the direct paths agree with the general ones.
    #[must_use]
    pub fn with_shortcuts(self) -> Self {
        let is_bare =
            self.positive == Affixes::NONE && self.negative == Affixes::MINUS && self.pad.is_none();
        let takes_bare = is_bare || !self.strict && !self.has_literal_digits();
        Self {
            reads_plain: takes_bare && self.has_point.is_none() && !self.symbols.redefine_digits(),
            writes_plain: is_bare
                && !self.always_point
                && self.exponent.is_none()
                && self.rounding.increment.is_none(),
            ..self
        }
    }

    /// Whether a digit in the data might be part of an affix or of the padding.
    pub(super) fn has_literal_digits(&self) -> bool {
        let affixes = [self.positive.0, self.positive.1, self.negative.0, self.negative.1];
        affixes.iter().any(|affix| affix.bytes().any(|byte| byte.is_ascii_digit()))
            || self.pad.is_some_and(|pad| pad.character.is_ascii_digit())
    }

    /// The value of `text`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<T: Number>(&self, text: &str) -> Result<T, Fault> {
        match self.read_plain(text.as_bytes(), T::HAS_FRACTION).and_then(T::from_word) {
            Some(value) => Ok(value),
            None => self.parse_general(text),
        }
    }

    /// The text of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unparse<T: Number>(&self, value: &T) -> Result<Text<'static>, Fault> {
        let word = if self.writes_plain { value.to_word() } else { None };
        match word.and_then(|word| self.write_plain(word)) {
            Some(text) => Ok(text),
            None => self.unparse_general(value),
        }
    }

    #[inline(never)]
    pub(super) fn parse_general<T: Number>(&self, text: &str) -> Result<T, Fault> {
        let quantity = self.read(text)?;
        // Existing schemas tell an integer from a float by its having no point, even in `1.0`.
        let is_whole = !T::HAS_FRACTION && matches!(self.precision, Precision::Fraction(_, 0));
        let has_point = || {
            text.split(|c| self.symbols.decimal.contains(c)).skip(1).any(|it| it.starts_with('0'))
        };
        if self.strict && is_whole && self.exponent.is_none() && has_point() {
            return Err(crate::error::fault::fault!(
                Processing,
                "'{}' has a fraction, and its pattern has none",
                text
            ));
        }
        T::from_quantity(&quantity)
    }

    #[inline(never)]
    pub(super) fn unparse_general<T: Number>(&self, value: &T) -> Result<Text<'static>, Fault> {
        self.write(value.to_quantity())
    }
}
