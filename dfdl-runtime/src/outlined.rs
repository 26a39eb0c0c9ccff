//! The steps that are otherwise always inlined, for schemas with so much text that rustc would be slow.

use crate::delimited::{Delimiter, EscapeScheme, Padding, Scope};
use crate::encoding::Charset;
use crate::error::fault::Fault;
use crate::number::convert::Exact;
use crate::number::text::ZonedFormat;
use crate::parser::{Attempt, Occurs, Parser, Separators};
use crate::unparser::{Length, OccurrenceStart, SeparatorWriter, TextLayout, Unparser};
use crate::value::Text;

macro_rules! outlined {
    ($name:ident = $inlined:ident($this:ident: $this_type:ty $(, $argument:ident: $ty:ty)*) -> $result:ty) => {
        #[doc = concat!("A call of `", stringify!($inlined), "`.")]
        #[inline(never)]
        pub fn $name($this: $this_type $(, $argument: $ty)*) -> $result {
            $this.$inlined($($argument),*)
        }
    };
}

impl<'a> Parser<'a> {
    outlined!(call_text = text(self: &mut Self, length_bits: usize, charset: Charset)
        -> Result<Text<'a>, Fault>);
    outlined!(call_exact_text = exact_text(self: &mut Self, length_bits: usize, charset: Charset)
        -> Result<Text<'a>, Fault>);
    /// A call of `zoned`.
    #[inline(never)]
    pub fn call_zoned<T: Exact, const N: usize>(&mut self, format: &ZonedFormat) -> Option<T> {
        self.zoned::<T, N>(format)
    }

    outlined!(call_initiator = initiator(self: &mut Self, initiator: &Delimiter)
        -> Result<(), Fault>);
    outlined!(call_terminator = terminator(self: &mut Self, terminator: &Delimiter, outer: &Scope<'_>)
        -> Result<(), Fault>);
}

impl Occurs {
    outlined!(call_seek = seek(self: &mut Self, p: &mut Parser<'_>, separators: Option<&Separators<'_>>)
        -> Result<Option<Attempt>, Fault>);
    outlined!(call_settle = settle(
        self: &mut Self, p: &mut Parser<'_>, separators: Option<&Separators<'_>>,
        attempt: Attempt, outcome: Result<(), Fault>)
        -> Result<bool, Fault>);
}

impl Separators<'_> {
    outlined!(call_before = before(self: &Self, p: &mut Parser<'_>, site: u32)
        -> Result<(), Fault>);
    outlined!(call_have_ended = have_ended(self: &Self, p: &mut Parser<'_>) -> bool);
}

impl<'s> Scope<'s> {
    outlined!(call_with = with(self: &'s Self, delimiter: &'s Delimiter)
        -> Self);
}

impl Unparser<'_> {
    outlined!(call_text = text(self: &mut Self, text: &str, charset: Charset)
        -> Result<(), Fault>);
    outlined!(call_text_within = text_within(
        self: &mut Self, text: &str, charset: Charset, length: Length,
        layout: TextLayout, fill_byte: u8)
        -> Result<(), Fault>);
    outlined!(call_delimiter = delimiter(
        self: &mut Self, delimiter: &Delimiter, new_line: &str, fill_byte: u8)
        -> Result<(), Fault>);
}

impl SeparatorWriter<'_> {
    outlined!(call_before = before(self: &Self, u: &mut Unparser<'_>)
        -> Result<(), Fault>);
    outlined!(call_before_optional = before_optional(self: &Self, u: &mut Unparser<'_>)
        -> Result<OccurrenceStart, Fault>);
}

/// A call of `scan_text`.
#[inline(never)]
pub fn call_scan_text<'a>(
    p: &mut Parser<'a>,
    scope: &Scope<'_>,
    charset: Charset,
    trim: Padding,
    escape: Option<&EscapeScheme>,
) -> Result<Text<'a>, Fault> {
    crate::delimited::scan_text(p, scope, charset, trim, escape)
}

/// A call of `write_escaped`.
#[inline(never)]
pub fn call_write_escaped(
    u: &mut Unparser<'_>,
    text: &str,
    charset: Charset,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
) -> Result<(), Fault> {
    crate::delimited::write_escaped(u, text, charset, scope, scheme)
}
