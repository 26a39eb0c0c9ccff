//! Writing delimiters, and suppressing separators (sections 12.2 and 14.2.3).

use core::cell::Cell;

use super::{Region, Unparser};
use crate::delimited::Delimiter;
use crate::delimited::separator::{Position, Suppression};
use crate::error::fault::Fault;

impl Unparser<'_> {
    /// Writes a delimiter, with `new_line` for `%NL;`, at the alignment of its encoding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn delimiter(
        &mut self,
        delimiter: &Delimiter,
        new_line: &str,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        if !self.is_on_byte_boundary() {
            self.align(delimiter.charset().encoding.alignment_bits(), fill_byte);
        }
        delimiter.write(self, new_line)
    }
}

/// The separators of one sequence.
#[derive(Debug, Clone)]
pub struct SeparatorWriter<'s> {
    separator: &'s Delimiter,
    new_line: &'s str,
    fill_byte: u8,
    position: Position,
    suppression: Suppression,
    /// Whether an occurrence whose separator is suppressed still makes the next one need its own.
    counts_suppressed: bool,
    pub(super) progress: Cell<Progress>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Progress {
    /// Whether an occurrence has gone by, so that the next needs an infix separator.
    started: bool,
    /// Positions of zero length whose separators are written only if something follows them.
    owed: u64,
}

/// How an occurrence that may be suppressed began.
#[derive(Debug)]
pub struct OccurrenceStart {
    progress: Progress,
    outset_bits: usize,
    content: Region,
}

impl<'s> SeparatorWriter<'s> {
    /// Starts a sequence.
    #[inline]
    pub fn new(
        separator: &'s Delimiter,
        new_line: &'s str,
        fill_byte: u8,
        position: Position,
        suppression: Suppression,
    ) -> Self {
        Self {
            separator,
            new_line,
            fill_byte,
            position,
            suppression,
            counts_suppressed: false,
            progress: Cell::default(),
        }
    }

    /// Follows Daffodil, where the second occurrence has an infix separator even if the first is empty.
    #[inline]
    pub fn daffodil(self) -> Self {
        Self { counts_suppressed: self.suppression == Suppression::AnyEmpty, ..self }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn write(&self, u: &mut Unparser<'_>) -> Result<(), Fault> {
        u.delimiter(self.separator, self.new_line, self.fill_byte)
    }

    /// Writes the separators of `count` positions of zero length.
    #[inline(always)]
    fn write_empty(&self, u: &mut Unparser<'_>, started: bool, count: u64) -> Result<(), Fault> {
        self.clone().write_many(u, started, count)
    }

    /// It takes a copy so that the constants in the original can be folded.
    fn write_many(self, u: &mut Unparser<'_>, started: bool, count: u64) -> Result<(), Fault> {
        u.check_fill(usize::try_from(count).unwrap_or(usize::MAX).saturating_mul(8))?;
        let unseparated = u64::from(self.position == Position::Infix && !started);
        (unseparated..count).try_for_each(|_| self.write(u))
    }

    /// Writes the separator that comes before an occurrence, if one does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn before(&self, u: &mut Unparser<'_>) -> Result<(), Fault> {
        let Progress { started, owed } = self.progress.replace(Progress { started: true, owed: 0 });
        if owed > 0 {
            self.write_empty(u, started, owed)?;
        }
        match self.position {
            Position::Prefix => self.write(u),
            Position::Infix if started || owed > 0 => self.write(u),
            _ => Ok(()),
        }
    }

    /// Writes the separator that comes after an occurrence, if one does.
    #[inline]
    pub fn after(&self, u: &mut Unparser<'_>) -> Result<(), Fault> {
        if self.position == Position::Postfix { self.write(u) } else { Ok(()) }
    }

    /// Like [`Self::before`], for an occurrence whose separator depends on its length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn before_optional(&self, u: &mut Unparser<'_>) -> Result<OccurrenceStart, Fault> {
        let (progress, outset_bits) = (self.progress.get(), u.position_bits());
        self.before(u)?;
        Ok(OccurrenceStart { progress, outset_bits, content: u.region() })
    }

    /// Ends what [`Self::before_optional`] began.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn after_optional(
        &self,
        u: &mut Unparser<'_>,
        start: OccurrenceStart,
        is_optional: bool,
    ) -> Result<(), Fault> {
        if !is_optional
            || self.suppression == Suppression::Never
            || u.bits_in(start.content) != Some(0)
        {
            return self.after(u);
        }
        self.suppress(u, start)
    }

    fn suppress(&self, u: &mut Unparser<'_>, start: OccurrenceStart) -> Result<(), Fault> {
        u.rewind(start.outset_bits);
        self.progress.set(Progress {
            started: start.progress.started || self.counts_suppressed,
            ..start.progress
        });
        self.absent(u, 1)
    }

    /// Accounts for `count` occurrences that the infoset lacks.
    #[inline]
    pub fn absent(&self, u: &mut Unparser<'_>, count: u64) -> Result<(), Fault> {
        let Progress { started, owed } = self.progress.get();
        match self.suppression {
            Suppression::AnyEmpty => {}
            Suppression::Never if count == 0 => {}
            Suppression::Never => {
                self.write_empty(u, started, count)?;
                self.progress.set(Progress { started: true, owed });
            }
            _ => self.progress.set(Progress { started, owed: owed.saturating_add(count) }),
        }
        Ok(())
    }
}
