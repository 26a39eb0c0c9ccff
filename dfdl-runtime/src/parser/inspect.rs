//! What a parser that was generated for `dfdl inspect` reports, besides its backtracks.
//!
//! An event says only what the bits before the position were. The listener keeps the position of
//! the event before, so the parser needs no state for this and no bit can be missed.

use core::fmt::Display;

use super::{Parser, Separators};
use crate::Nillable;
use crate::bits::{Characters, Reader};
use crate::delimited::{Delimiter, Padding};
use crate::encoding::Charset;
use crate::error::site::TraceEvent;

/// What some bits are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The content of a simple element.
    Value,
    /// An initiator.
    Initiator,
    /// A terminator.
    Terminator,
    /// One separator or several.
    Separator,
    /// A leading or a trailing skip.
    Skip,
    /// Alignment fill.
    Alignment,
    /// The end of a box, which its content did not take.
    Unused,
    /// What a layer took of the data around it.
    Layer,
}

/// What is trimmed from text.
#[derive(Debug, Clone, Copy)]
pub enum Trim {
    /// A pad character.
    Characters(Padding),
    /// Likewise from a number, which keeps one character.
    Zeros(Padding),
    /// A pad byte.
    Bytes(super::BytePadding),
}

/// What has just happened.
#[derive(Clone, Copy)]
pub enum Happening<'t> {
    /// An occurrence of an element starts.
    Begin {
        /// The element.
        site: u32,
        /// The name of its simple type, or else nothing.
        type_name: &'static str,
        /// Its index from 0, if it is in an array.
        index: Option<usize>,
        /// Whether a hidden group of its parent holds it.
        is_hidden: bool,
        /// Whether it has `dfdl:inputValueCalc`.
        is_calculated: bool,
    },
    /// The current element has this value.
    Value(&'t dyn Display),
    /// The current element is nil.
    Nil,
    /// The current element is complete.
    End,
    /// Bits were consumed, which are text if there is a charset.
    Took(Role, Option<Charset>),
    /// The content of a simple element was consumed as text.
    TookText(Charset, Trim),
    /// The content so far was a length prefix.
    WasPrefix,
    /// An attempt starts.
    Attempt,
    /// The innermost attempt has ended, and whether without a fault.
    Outcome(bool),
    /// Whether what that attempt parsed is kept. If it was backtracked from, that is told first.
    Settled(bool),
    /// The latest backtrack was from a branch that was not tried.
    RuledOut,
    /// The reader is now at the start of a layer's content.
    EnterLayer,
    /// The content of the innermost layer has been parsed.
    LeaveLayer,
}

impl Parser<'_> {
    fn tell(&self, happening: Happening<'_>) {
        if let Some(listener) = self.state.locator.explanation.as_ref().and_then(|it| it.trace) {
            listener(&TraceEvent::Inspect { happening, reader: &self.reader });
        }
    }
}

/// Reports what needs no more than its name.
pub fn note(p: &Parser<'_>, happening: Happening<'_>) {
    p.tell(happening);
}

/// Reports [`Happening::Begin`].
pub fn begin(
    p: &Parser<'_>,
    site: u32,
    type_name: &'static str,
    index: Option<usize>,
    is_hidden: bool,
    is_calculated: bool,
) {
    p.tell(Happening::Begin { site, type_name, index, is_hidden, is_calculated });
}

/// Reports the value of a simple element.
pub fn value(p: &Parser<'_>, value: &dyn Display) {
    p.tell(Happening::Value(value));
}

/// Likewise, if it is nillable.
pub fn nillable(p: &Parser<'_>, value: &Nillable<impl Display>) {
    p.tell(value.value().map_or(Happening::Nil, |value| Happening::Value(value)));
}

/// Reports whether an attempt had a fault.
pub fn outcome(p: &Parser<'_>, has_failed: bool) {
    p.tell(Happening::Outcome(!has_failed));
}

/// Reports something about the step that gave `result`, and passes that on. So do those below.
pub fn after<T>(result: T, p: &Parser<'_>, happening: Happening<'_>) -> T {
    p.tell(happening);
    result
}

/// After a step that consumes bits.
pub fn took<T>(result: T, p: &Parser<'_>, role: Role) -> T {
    after(result, p, Happening::Took(role, None))
}

/// After a step that consumes an initiator or a terminator.
pub fn took_delimiter<T>(result: T, p: &Parser<'_>, role: Role, delimiter: &Delimiter) -> T {
    after(result, p, Happening::Took(role, Some(delimiter.charset())))
}

/// After a step that may consume separators, or give them back.
pub fn took_separator<T>(result: T, p: &Parser<'_>, separators: Option<&Separators<'_>>) -> T {
    let charset = separators.map(|it| it.separator.charset());
    after(result, p, Happening::Took(Role::Separator, charset))
}

/// After a step that reads text.
pub fn took_text<T>(result: T, p: &Parser<'_>, charset: Charset, trim: Trim) -> T {
    after(result, p, Happening::TookText(charset, trim))
}

/// After the step that decides on an attempt.
pub fn settled<T: Verdict>(result: T, p: &Parser<'_>) -> T {
    p.tell(Happening::Settled(result.is_kept()));
    result
}

/// The result of a step that decides on an attempt.
pub trait Verdict {
    /// Whether what was parsed is kept.
    fn is_kept(&self) -> bool;
}

impl Verdict for bool {
    fn is_kept(&self) -> bool {
        *self
    }
}

impl<T> Verdict for Option<T> {
    fn is_kept(&self) -> bool {
        self.is_some()
    }
}

/// Gives `look` each character from `start_bits` to `end_bits` and its width, while it asks for more.
pub fn each_character(
    reader: &Reader<'_>,
    (start_bits, end_bits): (usize, usize),
    charset: Charset,
    mut look: impl FnMut(char, usize) -> bool,
) {
    // Reading spends work and notes the end of the data, which must not change the parse.
    let mut own = Reader::new(reader.data, end_bits);
    own.bit_order = reader.bit_order;
    let characters = Characters::new(&own, start_bits, Charset::new(charset.encoding, true));
    let mut position_bits = start_bits;
    while let Ok(Some((c, width_bits @ 1..))) = characters.at(position_bits)
        && look(c, width_bits)
    {
        position_bits += width_bits;
    }
}
