//! The text that stands for the separators, the exponent and the special values.

use super::StandardFormat;
use crate::error::fault::{Detail, Fault, fault};
use crate::literal::{self, Atom};
use crate::literal::{Literals, same_char};
use crate::number::convert::Number;
use crate::value::{Text, TextBuf};

/// The `dfdl:textStandard…` properties. One that does not apply is empty.
#[derive(Debug, Clone, Copy)]
pub struct Symbols<'a> {
    /// Each character is a decimal separator, and the first is the one written.
    pub decimal: &'a str,
    /// The grouping separator.
    pub grouping: Option<char>,
    /// What introduces the exponent. If it is empty, the exponent's sign does.
    pub exponent: &'a str,
    /// Infinity, without its affixes.
    pub infinity: &'a str,
    /// NaN.
    pub nan: &'a str,
    /// The texts that are zero.
    pub zero: Option<&'a Literals>,
    /// `dfdl:ignoreCase`.
    pub ignore_case: bool,
}

impl Symbols<'_> {
    /// The usual symbols of an integer. Generated code lists only what differs from them.
    pub const DEFAULT: Self = Self {
        decimal: ".",
        grouping: None,
        exponent: "E",
        infinity: "",
        nan: "",
        zero: None,
        ignore_case: false,
    };

    /// Whether some text with digits in it stands for other than what they say.
    pub(super) fn redefine_digits(&self) -> bool {
        let is_digit = |atom: &Atom| matches!(atom, Atom::Char('0'..='9'));
        let is_zeros = |atoms: &[Atom]| atoms.iter().all(|atom| *atom == Atom::Char('0'));
        let mut zeros = self.zero.into_iter().flat_map(Literals::alternatives);
        zeros.any(|atoms| atoms.iter().any(is_digit) && !is_zeros(atoms))
            || self.infinity.chars().chain(self.nan.chars()).any(|c| c.is_ascii_digit())
    }

    /// The names of two properties that have a value in common, which section 13.6 forbids.
    pub fn clash(&self) -> Option<[&'static str; 2]> {
        let mut buffer = [0; 4];
        let grouping = self.grouping.map_or("", |c| c.encode_utf8(&mut buffer));
        let singles = [
            ("textStandardGroupingSeparator", grouping),
            ("textStandardExponentRep", self.exponent),
            ("textStandardInfinityRep", self.infinity),
            ("textStandardNaNRep", self.nan),
        ];
        let decimals = self.decimal.split_inclusive(|_| true);
        let decimals = decimals.map(|text| ("textStandardDecimalSeparator", text));
        let mut later = singles.iter();
        let others = core::iter::from_fn(|| Some((*later.next()?, later.as_slice())));
        let all = decimals.map(|decimal| (decimal, &singles[..])).chain(others);
        all.filter(|((_, text), _)| !text.is_empty()).find_map(|((name, text), later)| match later
            .iter()
            .find(|(_, other)| same_text(text, other, self.ignore_case))
        {
            Some((other, _)) => Some([name, other]),
            None => self.zero?.is_literally(text).then_some([name, "textStandardZeroRep"]),
        })
    }
}

impl Literals {
    /// Whether one of the literals is `text` spelt out, with no character class in it.
    fn is_literally(&self, text: &str) -> bool {
        let is_spelt = |atoms: &[Atom]| atoms.iter().all(|atom| matches!(atom, Atom::Char(_)));
        self.longest(text, 0, is_spelt) == Ok(Some(text.len()))
    }
}

/// What follows `prefix` in `text`.
pub(super) fn strip_text<'t>(text: &'t str, prefix: &str, ignore_case: bool) -> Option<&'t str> {
    let mut rest = text.chars();
    let matches = |wanted| rest.next().is_some_and(|c| same_char(c, wanted, ignore_case));
    prefix.chars().all(matches).then_some(rest.as_str())
}

pub(super) fn same_text(text: &str, wanted: &str, ignore_case: bool) -> bool {
    strip_text(text, wanted, ignore_case) == Some("")
}

/// Reads one decimal or grouping separator.
///
/// # Errors
/// A schema fault unless it is one character, and not a digit.
pub fn parse_separator(text: &str) -> Result<char, Fault> {
    match literal::parse_char(text)? {
        '0'..='9' => Err(fault!(Schema, "the digit '{}' cannot be a separator", text)),
        c => Ok(c),
    }
}

/// Reads a value of `dfdl:textStandardDecimalSeparator`, as [`Symbols::decimal`] has it.
///
/// # Errors
/// A schema fault for an empty list, and as [`parse_separator`].
pub fn parse_decimal_separators(text: &str) -> Result<TextBuf, Fault> {
    let separators: TextBuf =
        literal::split_list(text).map(parse_separator).collect::<Result<_, _>>()?;
    if separators.is_empty() {
        return Err(fault!(Schema, "the list of separators cannot be empty"));
    }
    Ok(separators)
}

/// The values of those symbols that are expressions.
#[derive(Debug, Clone, Copy)]
pub struct ComputedSymbols<'a> {
    /// `dfdl:textStandardDecimalSeparator`.
    pub decimal: Option<&'a str>,
    /// `dfdl:textStandardGroupingSeparator`.
    pub grouping: Option<&'a str>,
    /// `dfdl:textStandardExponentRep`.
    pub exponent: Option<&'a str>,
}

impl<'a> ComputedSymbols<'a> {
    /// The fields in order.
    #[inline]
    pub fn new(
        decimal: Option<&'a str>,
        grouping: Option<&'a str>,
        exponent: Option<&'a str>,
    ) -> Self {
        Self { decimal, grouping, exponent }
    }
}

impl StandardFormat<'_> {
    /// [`Self::parse`] with computed symbols.
    pub fn parse_with<T: Number>(
        &self,
        text: &str,
        computed: ComputedSymbols<'_>,
    ) -> Result<T, Fault> {
        match self.resolve_point(computed) {
            Some(format) => format.parse(text),
            None => self.resolve(computed, &mut Default::default())?.parse_general(text),
        }
    }

    /// [`Self::unparse`] with computed symbols.
    pub fn unparse_with<T: Number>(
        &self,
        value: &T,
        computed: ComputedSymbols<'_>,
    ) -> Result<Text<'static>, Fault> {
        match self.resolve_point(computed) {
            Some(format) => format.unparse(value),
            None => self.resolve(computed, &mut Default::default())?.unparse_general(value),
        }
    }

    /// [`Self::resolve`] for the usual case, in which the data chooses a point or a comma.
    #[inline(always)]
    fn resolve_point(&self, computed: ComputedSymbols<'_>) -> Option<Self> {
        let (decimal, point) = match (computed.decimal?, computed.grouping, computed.exponent) {
            (".", None, None) => (".", '.'),
            (",", None, None) => (",", ','),
            _ => return None,
        };
        let Symbols { grouping, exponent, infinity, nan, zero, .. } = self.symbols;
        let clashes = grouping == Some(point)
            || [exponent, infinity, nan].contains(&decimal)
            || zero.is_some_and(|zero| zero.atoms().contains(&Atom::Char(point)));
        (!clashes).then_some(Self { symbols: Symbols { decimal, ..self.symbols }, ..*self })
    }

    fn resolve<'b>(
        &'b self,
        computed: ComputedSymbols<'_>,
        [decimal, exponent]: &'b mut [TextBuf; 2],
    ) -> Result<StandardFormat<'b>, Fault> {
        let mut symbols = self.symbols;
        if let Some(text) = computed.decimal {
            *decimal = parse_decimal_separators(text).map_err(|_| {
                fault!(
                    Schema,
                    "dfdl:textStandardDecimalSeparator must list single characters, and no digit, \
                     byte value or character class, not '{}'",
                    text
                )
            })?;
            symbols.decimal = decimal;
        }
        if let Some(text) = computed.grouping {
            symbols.grouping = Some(parse_separator(text).map_err(|_| {
                fault!(
                    Schema,
                    "dfdl:textStandardGroupingSeparator must be exactly 1 character, and no digit, \
                     byte value or character class, not '{}'",
                    text
                )
            })?);
        }
        if let Some(text) = computed.exponent {
            *exponent = literal::characters(text).collect::<Result<_, _>>().map_err(|_| {
                fault!(
                    Schema,
                    "dfdl:textStandardExponentRep must be a string literal with no byte value or \
                     character class, not '{}'",
                    text
                )
            })?;
            symbols.exponent = exponent;
        }
        match symbols.clash() {
            Some(names) => Err(not_distinct(names)),
            None => Ok(StandardFormat { symbols, ..*self }),
        }
    }
}

/// A fault has room for one name in full, so the other is part of its template.
#[cold]
fn not_distinct([first, second]: [&'static str; 2]) -> Fault {
    macro_rules! naming {
        ($name:literal) => {
            fault!(
                Schema,
                concat!("dfdl:", $name, " and dfdl:{} must be distinct"),
                Detail::Static(second)
            )
        };
    }
    match first {
        "textStandardDecimalSeparator" => naming!("textStandardDecimalSeparator"),
        "textStandardGroupingSeparator" => naming!("textStandardGroupingSeparator"),
        _ => naming!("textStandardExponentRep"),
    }
}
