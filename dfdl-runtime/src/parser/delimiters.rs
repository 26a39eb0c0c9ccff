//! Initiators, terminators and separators in the data (sections 12.2 and 14.2).

use core::cell::Cell;

use super::Parser;
use crate::delimited::separator::{Position, Suppression};
use crate::delimited::{Delimiter, Scope};
use crate::error::fault::{Fault, fault};

impl Parser<'_> {
    /// Consumes `delimiter` if it is next, and no delimiter of `outer` matches more (12.3.2).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take(&mut self, delimiter: &Delimiter, outer: &Scope<'_>) -> Result<bool, Fault> {
        if !self.position_bits.is_multiple_of(8) {
            self.align(delimiter.charset().encoding.alignment_bits())?;
        }
        let Some(length_bits) = delimiter.match_bits(self, self.position_bits)? else {
            return Ok(false);
        };
        if length_bits > 0 && outer.match_bits(self, self.position_bits)? > Some(length_bits) {
            return Ok(false);
        }
        self.reader.position_bits += length_bits;
        Ok(true)
    }

    /// Consumes an initiator.
    #[inline]
    pub fn initiator(&mut self, initiator: &Delimiter) -> Result<(), Fault> {
        if self.take(initiator, &Scope::EMPTY)? {
            return Ok(());
        }
        Err(self.missing(
            initiator,
            fault!(Processing, "the initiator '{}' was not found", initiator.source()),
        ))
    }

    /// Checks a computed initiator under `dfdl:initiatedContent="yes"`.
    pub fn require_length(initiator: &Delimiter) -> Result<(), Fault> {
        if initiator.can_be_empty() {
            return Err(fault!(
                Schema,
                "with dfdl:initiatedContent 'yes', the initiator '{}' must not match zero length",
                initiator.source()
            ));
        }
        Ok(())
    }

    /// Whether `terminator` is next, and could not be a delimiter of `outer` instead.
    pub fn is_at_terminator(
        &self,
        terminator: &Delimiter,
        outer: &Scope<'_>,
    ) -> Result<bool, Fault> {
        let length_bits = terminator.match_bits(self, self.position_bits)?;
        Ok(length_bits > Some(0) && length_bits > outer.match_bits(self, self.position_bits)?)
    }

    /// Consumes a terminator. `outer` is the scope around its component.
    #[inline]
    pub fn terminator(&mut self, terminator: &Delimiter, outer: &Scope<'_>) -> Result<(), Fault> {
        if self.take(terminator, outer)? {
            return Ok(());
        }
        let fault = fault!(Processing, "the terminator '{}' was not found", terminator.source());
        Err(self.missing(terminator, fault))
    }

    /// Likewise, under `dfdl:documentFinalTerminatorCanBeMissing="yes"`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn final_terminator(
        &mut self,
        terminator: &Delimiter,
        outer: &Scope<'_>,
    ) -> Result<(), Fault> {
        if self.position_bits >= self.end_bits() {
            self.touch_end(0);
            return Ok(());
        }
        self.terminator(terminator, outer)
    }
}

/// What a sequence has seen so far.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Progress {
    /// Whether an occurrence has gone by, so that the next needs an infix separator.
    pub started: bool,
    /// Whether the last separator belongs to an optional occurrence of zero length.
    pub ends_empty: bool,
    /// Where the separators start that have had no occurrence since, and only failed attempts.
    pub spare_bits: Option<usize>,
}

impl Progress {
    /// That after an occurrence that has content.
    pub const STARTED: Self = Self { started: true, ends_empty: false, spare_bits: None };
}

/// The separators of one sequence.
#[derive(Debug, Clone)]
pub struct Separators<'s> {
    pub(super) separator: &'s Delimiter,
    /// The delimiters around the sequence's content, its own terminator among them.
    pub(super) outer: &'s Scope<'s>,
    pub(super) position: Position,
    pub(super) suppression: Suppression,
    pub(super) progress: Cell<Progress>,
}

impl<'s> Separators<'s> {
    /// Starts a sequence.
    #[inline]
    pub fn new(
        separator: &'s Delimiter,
        outer: &'s Scope<'s>,
        position: Position,
        suppression: Suppression,
    ) -> Self {
        Self { separator, outer, position, suppression, progress: Cell::default() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&self, p: &mut Parser<'_>) -> Result<(), Fault> {
        if p.take(self.separator, self.outer)? {
            return Ok(());
        }
        let fault = fault!(Processing, "the separator '{}' was not found", self.separator.source());
        Err(p.missing(self.separator, fault))
    }

    /// Consumes the separator that comes before an occurrence at `site`, if one does.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn before(&self, p: &mut Parser<'_>, site: u32) -> Result<(), Fault> {
        p.at(site);
        let Progress { started, .. } =
            self.progress.replace(Progress { started: true, ..Progress::default() });
        match self.position {
            Position::Prefix => self.expect(p),
            Position::Infix if started => self.expect(p),
            _ => Ok(()),
        }
    }

    /// Consumes the separator that comes after an occurrence at `site`, if one does.
    #[inline]
    pub fn after(&self, p: &mut Parser<'_>, site: u32) -> Result<(), Fault> {
        if self.position != Position::Postfix {
            return Ok(());
        }
        p.at(site);
        self.expect(p)
    }

    /// Whether content that started here would have zero length.
    pub(super) fn is_at_delimiter(&self, p: &Parser<'_>) -> Result<bool, Fault> {
        Ok(p.is_at_delimiter(self.outer)?
            || self.separator.match_bits(p, p.position_bits)? > Some(0))
    }

    /// Whether, at `progress`, the next occurrence would come with a separator.
    #[inline]
    pub(super) fn has_started(&self, progress: Progress) -> bool {
        progress.started || self.position != Position::Infix
    }

    /// Notes that the occurrence just gone by was optional and had zero length.
    #[inline]
    pub(super) fn note_empty(&self, took_separator: bool) {
        self.progress.set(Progress { started: true, ends_empty: took_separator, spare_bits: None });
    }

    /// Notes that the occurrence that began at `start_bits`, after `before`, had no representation.
    pub(super) fn note_spare(&self, before: Progress, start_bits: usize) {
        let spare_bits = before.spare_bits.or(Some(start_bits));
        self.progress.set(Progress { spare_bits, ..self.progress.get() });
    }

    /// Parses a child group that may have zero length, and then need not have a separator
    /// (section 14.2.2.3).
    #[inline]
    pub fn before_group(&self, p: &mut Parser<'_>, site: u32) -> Result<GroupStart, Fault> {
        let (progress, outset_bits) = (self.progress.get(), p.position_bits);
        let lacks = match self.before(p, site) {
            Err(fault) if fault.class() != crate::error::fault::Class::Processing => {
                return Err(fault);
            }
            outcome => outcome.is_err(),
        };
        // With no separator, the group has no room.
        let limit_bits = lacks.then(|| p.reader.confine(outset_bits));
        if lacks {
            p.reader.position_bits = outset_bits;
        }
        Ok(GroupStart { progress, outset_bits, content_bits: p.position_bits, limit_bits })
    }

    /// Ends what [`Self::before_group`] began.
    #[inline]
    pub fn after_group(
        &self,
        p: &mut Parser<'_>,
        site: u32,
        start: GroupStart,
    ) -> Result<(), Fault> {
        if let Some(limit_bits) = start.limit_bits {
            p.reader.limit_bits = limit_bits;
            self.progress.set(start.progress);
            return Ok(());
        }
        if p.position_bits > start.content_bits {
            return self.after(p, site);
        }
        if self.suppression == Suppression::AnyEmpty {
            p.reader.position_bits = start.outset_bits;
            self.progress.set(start.progress);
            return Ok(());
        }
        p.probe(|p| self.after(p, site).map(|()| true))?;
        self.note_empty(p.position_bits > start.outset_bits);
        Ok(())
    }

    /// Ends an `anyEmpty` sequence, and leaves the separators with nothing after them for what follows.
    #[inline]
    pub fn leave_spare(&self, p: &mut Parser<'_>) {
        p.reader.position_bits = self.progress.get().spare_bits.unwrap_or(p.position_bits);
    }

    /// Likewise, but only if a delimiter around the sequence could be among them.
    #[inline]
    pub fn leave_spare_to_outer(&self, p: &mut Parser<'_>) -> Result<(), Fault> {
        if let Some(spare_bits) = self.progress.get().spare_bits
            && self.outer.match_bits(p, spare_bits)? > Some(0)
        {
            p.reader.position_bits = spare_bits;
        }
        Ok(())
    }

    /// Ends the `trailingEmptyStrict` sequence at `site`.
    #[inline]
    pub fn refuse_trailing(&self, p: &mut Parser<'_>, site: u32) -> Result<(), Fault> {
        if !self.progress.get().ends_empty {
            return Ok(());
        }
        p.at(site);
        Err(fault!(
            Processing,
            "trailing empty occurrences must not have separators when \
             dfdl:separatorSuppressionPolicy is 'trailingEmptyStrict'"
        ))
    }
}

/// How a child group began.
#[derive(Debug)]
pub struct GroupStart {
    progress: Progress,
    outset_bits: usize,
    content_bits: usize,
    /// The limit to restore, if the group had no separator.
    limit_bits: Option<usize>,
}
