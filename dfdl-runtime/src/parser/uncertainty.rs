//! Points of uncertainty (section 9.3.3), and choices resolved by speculation.

use core::cmp::Reverse;

use super::Parser;
use crate::Error;
use crate::bits::BitOrder;
use crate::error::fault::{Class, Fault, fault};
use crate::error::site::TraceEvent;

/// Reading this much again costs about as much as one backtrack.
const BITS_PER_STEP: usize = 64;

/// An open point of uncertainty: the state to go back to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    pub position_bits: usize,
    limit_bits: usize,
    reads: u64,
    unresolved: u32,
    recoverable_errors: u32,
    bit_order: BitOrder,
    is_open: bool,
}

impl Parser<'_> {
    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark {
            position_bits: self.position_bits,
            limit_bits: self.limit_bits,
            reads: self.state.reads.get(),
            unresolved: self.state.unresolved,
            recoverable_errors: self.state.recoverable_errors,
            bit_order: self.bit_order,
            is_open: self.is_open,
        }
    }

    /// Opens a point of uncertainty.
    #[inline]
    pub(super) fn speculate(&mut self) -> Mark {
        let mark = self.mark();
        self.state.unresolved += 1;
        mark
    }

    /// Resolves the nearest point of uncertainty that is still unresolved (section 9.3.3.1).
    #[inline]
    pub fn discriminate(&mut self) {
        self.state.unresolved = self.state.unresolved.saturating_sub(1);
    }

    /// Discriminates for now if `test` is true, and tells whether that must be released. A test that
    /// fails here is left to fail in its proper place (section 9.5.2).
    #[inline]
    pub fn hold(&mut self, test: impl FnOnce(&Self) -> Result<bool, Fault>) -> bool {
        let is_held = self.state.unresolved > 0 && matches!(test(self), Ok(true));
        self.state.unresolved -= u32::from(is_held);
        is_held
    }

    /// Runs `parse`. If that fails, `test` still discriminates (section 9.5.2).
    #[inline]
    pub fn or_discriminate(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<(), Fault>,
        test: impl FnOnce(&Self) -> Result<bool, Fault>,
    ) -> Result<(), Fault> {
        let outcome = parse(self);
        if outcome.is_err() {
            self.hold(test);
        }
        outcome
    }

    /// Undoes [`Self::hold`].
    #[inline]
    pub fn release(&mut self, is_held: bool) {
        self.state.unresolved += u32::from(is_held);
    }

    #[inline]
    pub(super) fn is_resolved(&self, mark: &Mark) -> bool {
        self.state.unresolved <= mark.unresolved
    }

    /// Closes a point of uncertainty and keeps what was parsed.
    #[inline]
    pub(super) fn commit(&mut self, mark: &Mark) {
        self.state.unresolved = self.state.unresolved.min(mark.unresolved);
    }

    #[inline]
    pub(super) fn rewind(&mut self, mark: &Mark) -> Result<(), Fault> {
        let undone_bits = self.position_bits.saturating_sub(mark.position_bits);
        self.reader.position_bits = mark.position_bits;
        self.reader.limit_bits = mark.limit_bits;
        self.reader.bit_order = mark.bit_order;
        self.reader.is_open = mark.is_open;
        self.state.reads.set(mark.reads);
        self.state.unresolved = mark.unresolved;
        self.state.recoverable_errors = mark.recoverable_errors;
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.recoverable_errors.truncate(mark.recoverable_errors as usize);
        }
        self.spend(1 + (undone_bits / BITS_PER_STEP) as u64)
    }

    /// Goes back to `mark` if it can suppress `fault`. An explaining run gives the reason.
    #[inline]
    pub(super) fn backtrack(&mut self, mark: &Mark, fault: &Fault) -> Result<Option<Error>, Fault> {
        if fault.class() != Class::Processing || self.is_resolved(mark) {
            return Err(*fault);
        }
        let reason = self.state.locator.explanation.is_some().then(|| self.reason(mark, fault));
        self.rewind(mark)?;
        Ok(reason)
    }

    #[cold]
    fn reason(&mut self, mark: &Mark, fault: &Fault) -> Error {
        let position_bits = self.state.locator.in_stream(mark.position_bits);
        let reason = self.state.locator.error(fault, self.reader.position_bits);
        let reason = reason.sought_at_bits(position_bits);
        if let Some(listener) = self.state.locator.explanation.as_ref().and_then(|it| it.trace) {
            listener(&TraceEvent::Backtrack { position_bits, reason: &reason });
        }
        reason
    }

    /// Keeps the reason why nothing more was found here, for the error about left-over data.
    #[cold]
    pub(super) fn note_rejection(&mut self, reason: Error) {
        let position_bits = self.position_bits;
        let Some(explanation) = &mut self.state.locator.explanation else { return };
        let is_better = explanation.rejected.as_ref().is_none_or(|(known_bits, known)| {
            let (known_end, end) = (known.furthest_bits(), reason.furthest_bits());
            end > known_end || end == known_end && position_bits >= *known_bits
        });
        if is_better {
            explanation.rejected = Some((position_bits, reason));
        }
    }

    /// Whether `parse` finds a representation here. If it does not, nothing is consumed.
    #[inline]
    pub fn probe(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        let mark = self.mark();
        let outcome = parse(self);
        self.settle_probe(&mark, outcome)
    }

    fn settle_probe(&mut self, mark: &Mark, outcome: Result<bool, Fault>) -> Result<bool, Fault> {
        match outcome {
            Ok(true) => Ok(true),
            Err(fault) if fault.class() != Class::Processing => Err(fault),
            _ => {
                self.forget_fault();
                self.rewind(mark).map(|()| false)
            }
        }
    }

    fn forget_fault(&mut self) {
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.message = None;
            explanation.causes.clear();
        }
    }

    /// Parses an element whose empty representation lacks some of its delimiters. `parse` is told
    /// whether to expect that one; it is asked only if the normal representation is not there.
    pub fn normal_or_empty<T>(
        &mut self,
        mut parse: impl FnMut(&mut Self, bool) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let mark = self.mark();
        let fault = match parse(self, false) {
            Err(fault)
                if fault.class() == Class::Processing && !super::occurs::is_omitted(&fault) =>
            {
                fault
            }
            outcome => return outcome,
        };
        if self.state.unresolved < mark.unresolved {
            return Err(fault);
        }
        let failed = (self.position_bits, self.state.locator.site, self.state.locator.site_bits);
        self.rewind(&mark)?;
        match parse(self, true) {
            Err(other)
                if other.class() == Class::Processing && !super::occurs::is_omitted(&other) =>
            {
                (
                    self.reader.position_bits,
                    self.state.locator.site,
                    self.state.locator.site_bits,
                ) = failed;
                Err(fault)
            }
            outcome => {
                self.forget_fault();
                outcome
            }
        }
    }
}

/// The attempts at the branches of one choice.
#[derive(Debug)]
pub struct Branches {
    site: u32,
    failures: usize,
    mark: Mark,
}

impl Branches {
    /// Starts on the choice at `site`.
    #[inline]
    pub fn new(p: &Parser<'_>, site: u32) -> Self {
        Self { site, failures: 0, mark: p.mark() }
    }

    /// Tries a branch. [`Self::succeed`] or [`Self::fail`] must follow; they are apart from this
    /// so that the value is not moved through them.
    #[inline(always)]
    pub fn attempt<'a, T>(
        &self,
        p: &mut Parser<'a>,
        parse: impl FnOnce(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        p.state.unresolved += 1;
        parse(p)
    }

    /// Keeps the branch.
    #[inline]
    pub fn succeed(&self, p: &mut Parser<'_>) {
        p.commit(&self.mark);
        if p.state.locator.explanation.is_some() {
            self.take_reasons(p);
        }
    }

    /// Goes back for the next branch, unless `fault` cannot be suppressed.
    #[inline]
    pub fn fail(&mut self, p: &mut Parser<'_>, fault: &Fault) -> Result<(), Fault> {
        match p.backtrack(&self.mark, fault) {
            Ok(None) => Ok(()),
            outcome => self.keep_reason(p, outcome),
        }
    }

    #[cold]
    fn keep_reason(
        &mut self,
        p: &mut Parser<'_>,
        outcome: Result<Option<Error>, Fault>,
    ) -> Result<(), Fault> {
        let reason = outcome.inspect_err(|_| drop(self.take_reasons(p)))?;
        if let Some(explanation) = &mut p.state.locator.explanation {
            explanation.failed_branches.extend(reason);
            self.failures += 1;
        }
        Ok(())
    }

    #[cold]
    fn take_reasons(&self, p: &mut Parser<'_>) -> alloc::vec::Vec<Error> {
        let Some(explanation) = &mut p.state.locator.explanation else { return Default::default() };
        let reasons = &mut explanation.failed_branches;
        reasons.split_off(reasons.len().saturating_sub(self.failures))
    }

    /// The fault for a choice with no branch left to try.
    #[cold]
    pub fn exhausted(self, p: &mut Parser<'_>) -> Fault {
        p.at(self.site);
        let mut reasons = self.take_reasons(p);
        reasons.sort_by_key(|reason| Reverse(reason.furthest_bits()));
        Error::prune(&mut reasons);
        if let Some(explanation) = &mut p.state.locator.explanation {
            explanation.causes = reasons;
        }
        fault!(Processing, "no branch of the choice fits the data")
    }
}
