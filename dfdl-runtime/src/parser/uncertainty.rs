//! Points of uncertainty (section 9.3.3), and choices resolved by speculation.

use core::cmp::Reverse;

use super::Parser;
use crate::Error;
use crate::bits::BitOrder;
use crate::error::fault::{Class, Fault, fault};
use crate::error::site::{Rejection, TraceEvent};

/// Reading this much again costs about as much as one backtrack.
const BITS_PER_STEP: usize = 64;

/// An open point of uncertainty: the state to go back to.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub(super) position_bits: usize,
    limit_bits: usize,
    reads: u64,
    unresolved: u32,
    recoverable_errors: u32,
    bit_order: BitOrder,
    is_open: bool,
}

impl Parser<'_> {
    /// The state to go back to.
    #[inline]
    pub fn mark(&self) -> Mark {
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

    /// Discriminates for now if a test `holds`, and tells whether that must be released. A test that
    /// fails here is left to fail in its proper place (section 9.5.2).
    #[inline]
    pub fn hold(&mut self, holds: bool) -> bool {
        let is_held = holds && self.state.unresolved > 0;
        self.state.unresolved -= u32::from(is_held);
        is_held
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
        if mark.position_bits < self.state.window.floor_bits {
            return Err(super::rows::CROSSING);
        }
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
        match self.rewind(mark) {
            Ok(()) => Ok(reason),
            Err(limit) => {
                self.state
                    .locator
                    .explanation
                    .iter_mut()
                    .for_each(|it| it.causes.extend(reason.clone()));
                Err(limit)
            }
        }
    }

    /// The error for `fault`. It tells why an occurrence that was sought from `since_bits` on was
    /// rejected, if that could have taken the data at fault.
    #[cold]
    pub(super) fn explain_fault(&mut self, fault: &Fault, since_bits: usize) -> Error {
        let error = self.state.locator.error(fault, self.reader.position_bits);
        let rejection = self.rejection_at(self.state.locator.site_bits, since_bits);
        let is_new =
            |it: &Error| fault.class() == Class::Processing && !error.causes().contains(it);
        let error = rejection.filter(is_new).into_iter().fold(error.clone(), Error::also_caused_by);
        self.state.locator.show_watch(&error);
        error
    }

    pub(super) fn rejection_at(&self, position_bits: usize, since_bits: usize) -> Option<Error> {
        let rejected = self.state.locator.explanation.as_ref()?.rejected.as_ref()?;
        let could_take = rejected.position_bits >= since_bits
            && position_bits < rejected.end_bits
            && rejected.reason.furthest_bits() >= self.state.locator.in_stream(position_bits);
        could_take.then(|| rejected.reason.clone())
    }

    #[cold]
    fn reason(&mut self, mark: &Mark, fault: &Fault) -> Error {
        let position_bits = self.state.locator.in_stream(mark.position_bits);
        let reason = self.explain_fault(fault, mark.position_bits + 1);
        let reason = reason.sought_at_bits(position_bits);
        if let Some(listener) = self.state.locator.explanation.as_ref().and_then(|it| it.trace) {
            listener(&TraceEvent::Backtrack { position_bits, reason: &reason });
        }
        reason
    }

    /// Keeps the reason why nothing more was found here, for an error about the data that follows.
    #[cold]
    pub(super) fn note_rejection(&mut self, reason: Error) {
        let position_bits = self.position_bits;
        let end_bits = if self.limit_bits < self.end_bits() { self.limit_bits } else { usize::MAX };
        let Some(explanation) = &mut self.state.locator.explanation else { return };
        let is_better = explanation.rejected.as_ref().is_none_or(|known| {
            let (known_end, end) = (known.reason.furthest_bits(), reason.furthest_bits());
            end > known_end || end == known_end && position_bits >= known.position_bits
        });
        if is_better {
            explanation.rejected = Some(Rejection { position_bits, end_bits, reason });
        }
    }

    /// Whether `parse` finds a representation here. If it does not, nothing is consumed.
    #[inline]
    pub(super) fn probe(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        let mark = self.mark();
        let outcome = parse(self);
        self.settle_probe(mark, outcome)
    }

    /// Whether an attempt found a representation at `mark`. If it did not, nothing is consumed.
    #[inline]
    pub fn settle_probe(
        &mut self,
        mark: Mark,
        outcome: Result<bool, Fault>,
    ) -> Result<bool, Fault> {
        match outcome {
            Ok(true) => Ok(true),
            Err(fault) if fault.class() != Class::Processing => Err(fault),
            _ => {
                self.forget_fault();
                self.rewind(&mark).map(|()| false)
            }
        }
    }

    fn forget_fault(&mut self) {
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.message = None;
            explanation.causes.clear();
        }
    }
}

/// The attempts at an element whose empty representation lacks some of its delimiters. That one is
/// tried only if the normal representation is not there.
#[derive(Debug)]
pub struct EmptyRetry {
    mark: Mark,
    failure: Option<Failure>,
}

/// Why and where the normal representation failed.
#[derive(Debug, Clone, Copy)]
struct Failure {
    fault: Fault,
    position_bits: usize,
    site: u32,
    site_bits: usize,
}

impl EmptyRetry {
    /// Starts on the normal representation.
    #[inline]
    pub fn new(p: &Parser<'_>) -> Self {
        Self { mark: p.mark(), failure: None }
    }

    /// Whether the empty representation is being tried.
    #[inline]
    pub fn expects_empty(&self) -> bool {
        self.failure.is_some()
    }

    /// The value, or `None` if there is another attempt to make.
    #[inline]
    pub fn settle<T>(
        &mut self,
        p: &mut Parser<'_>,
        outcome: Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        match outcome {
            Err(fault)
                if fault.class() == Class::Processing && !super::occurs::is_omitted(&fault) =>
            {
                self.fail(p, fault).map(|()| None)
            }
            outcome => {
                if self.expects_empty() {
                    p.forget_fault();
                }
                outcome.map(Some)
            }
        }
    }

    fn fail(&mut self, p: &mut Parser<'_>, fault: Fault) -> Result<(), Fault> {
        let locator = &mut p.state.locator;
        if let Some(first) = self.failure {
            (p.reader.position_bits, locator.site, locator.site_bits) =
                (first.position_bits, first.site, first.site_bits);
            return Err(first.fault);
        }
        if p.state.unresolved < self.mark.unresolved {
            return Err(fault);
        }
        let (position_bits, site, site_bits) =
            (p.reader.position_bits, locator.site, locator.site_bits);
        self.failure = Some(Failure { fault, position_bits, site, site_bits });
        p.rewind(&self.mark)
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

    /// Opens the point of uncertainty for a branch.
    #[inline(always)]
    pub fn begin(&self, p: &mut Parser<'_>) {
        p.state.unresolved += 1;
    }

    /// Whether the branch is kept. If not, it goes back for the next, unless the fault cannot be
    /// suppressed.
    #[inline(always)]
    pub fn settle(
        &mut self,
        p: &mut Parser<'_>,
        outcome: Result<(), Fault>,
    ) -> Result<bool, Fault> {
        if let Err(fault) = outcome {
            return self.fail(p, &fault).map(|()| false);
        }
        p.commit(&self.mark);
        if p.is_explaining() {
            take_reasons(p, self.failures);
        }
        Ok(true)
    }

    /// Passes over a branch whose test, at `site`, does not hold.
    #[inline(always)]
    pub fn rule_out(&mut self, p: &mut Parser<'_>, site: u32, message: &str) {
        if p.is_explaining() {
            self.failures += explain_guard(p, self.mark, site, message);
        }
    }

    #[inline]
    fn fail(&mut self, p: &mut Parser<'_>, fault: &Fault) -> Result<(), Fault> {
        match p.backtrack(&self.mark, fault) {
            Ok(None) => {}
            outcome => self.failures += keep_reason(p, self.failures, outcome)?,
        }
        Ok(())
    }

    /// The fault for a choice with no branch left to try.
    #[inline(always)]
    pub fn exhausted(self, p: &mut Parser<'_>) -> Fault {
        Self::explain_failure(p, self.site, self.failures)
    }

    #[cold]
    fn explain_failure(p: &mut Parser<'_>, site: u32, failures: usize) -> Fault {
        p.at(site);
        let mut reasons = take_reasons(p, failures);
        reasons.sort_by_key(|reason| Reverse(reason.furthest_bits()));
        Error::prune(&mut reasons);
        if let Some(explanation) = &mut p.state.locator.explanation {
            explanation.causes = reasons;
        }
        fault!(Processing, "no branch of the choice fits the data")
    }
}

/// Keeps the reason why a branch failed, after `failures` others, and gives how many it kept.
#[cold]
fn keep_reason(
    p: &mut Parser<'_>,
    failures: usize,
    outcome: Result<Option<Error>, Fault>,
) -> Result<usize, Fault> {
    let reason = outcome.inspect_err(|_| drop(take_reasons(p, failures)))?;
    let Some(explanation) = &mut p.state.locator.explanation else { return Ok(0) };
    explanation.failed_branches.extend(reason);
    Ok(1)
}

/// Likewise for a branch that was not tried.
#[cold]
fn explain_guard(p: &mut Parser<'_>, mark: Mark, site: u32, message: &str) -> usize {
    p.at(site);
    let fault = p.assertion_failed(message);
    let reason = p.reason(&mark, &fault);
    keep_reason(p, 0, Ok(Some(reason))).unwrap_or(0)
}

/// Removes the reasons of the last `failures` branches.
#[cold]
fn take_reasons(p: &mut Parser<'_>, failures: usize) -> alloc::vec::Vec<Error> {
    let Some(explanation) = &mut p.state.locator.explanation else { return Default::default() };
    let reasons = &mut explanation.failed_branches;
    reasons.split_off(reasons.len().saturating_sub(failures))
}
