//! The occurrences of an optional or array element (sections 9.4.2, 14.2.2 and 16).

use super::delimiters::Progress;
use super::uncertainty::Mark;
use super::{DaffodilRules, Parser, Separators};
use crate::delimited::separator::Suppression;
use crate::error::fault::{Class, Detail, Fault, Reason, fault};

static EMPTY: Reason =
    Reason { class: Class::Processing, template: "the element is empty, and has no value to take" };

/// An empty representation that adds nothing to the infoset. It is an error only if the
/// occurrence is required.
pub static OMITTED: Fault = Fault { reason: &EMPTY, detail: Detail::None };

/// Likewise under `dfdl:emptyElementParsePolicy="treatAsAbsent"`, where it is no surprise.
pub static ABSENT: Fault = Fault { reason: &EMPTY, detail: Detail::Static("") };

#[inline]
pub(super) fn is_omitted(fault: &Fault) -> bool {
    core::ptr::eq(fault.reason, &EMPTY)
}

impl Parser<'_> {
    /// Checks a `dfdl:occursCount` against the tunable `maxOccursBounds`.
    #[inline]
    pub fn occurs_count(&self, count: u64, max_occurs_bounds: u64) -> Result<usize, Fault> {
        match usize::try_from(count) {
            Ok(narrowed) if count <= max_occurs_bounds => Ok(narrowed),
            _ => Err(too_many(count, max_occurs_bounds)),
        }
    }

    /// Checks the `dfdl:occursCount` of an optional element.
    #[inline]
    pub fn is_present(&self, count: u64) -> Result<bool, Fault> {
        match count {
            0 | 1 => Ok(count == 1),
            _ => Err(fault!(
                Processing,
                "dfdl:occursCount is {}, but maxOccurs is 1 (the tunable allowExcessOccurrences accepts that)",
                count
            )),
        }
    }

    /// How many of `count` items of `min_bits` each the data could hold: room that is safe to reserve.
    #[inline]
    pub fn capacity(&self, count: usize, min_bits: usize) -> usize {
        // Reserving far ahead would let a count that is backtracked from cost much for little data.
        count.min(self.remaining_bits() / min_bits.max(8)).min(4096)
    }

    /// Starts the occurrence at `index` of the array at `site`, and gives the position.
    #[inline]
    pub fn begin_item(&mut self, site: u32, index: usize) -> usize {
        self.state.locator.set_index(site, Some(index));
        self.position_bits
    }

    /// Ends an occurrence that began at `start_bits`.
    #[inline]
    pub fn end_item(&mut self, start_bits: usize) -> Result<(), Fault> {
        if self.position_bits == start_bits {
            let left = self.state.empty_occurrences_left.checked_sub(1);
            self.state.empty_occurrences_left = left.ok_or_else(|| {
                fault!(Limit, "more array items take no bits than max_empty_occurrences allows")
            })?;
        }
        Ok(())
    }

    /// Ends an occurrence at `site` that is known to be there. `None` if it is optional and empty,
    /// and so adds nothing to the infoset (section 16.2).
    #[inline]
    pub fn unless_omitted<T>(
        &self,
        site: u32,
        is_required: bool,
        outcome: Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        match outcome {
            Err(fault) if !is_required && is_omitted(&fault) && self.state.locator.site == site => {
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Ends an occurrence that is not the stop value. Without progress, none will be (section 16.6).
    #[inline]
    pub fn end_item_before_stop(&self, start_bits: usize) -> Result<(), Fault> {
        if self.position_bits == start_bits {
            return Err(fault!(Processing, "the dfdl:occursStopValue was not found"));
        }
        Ok(())
    }
}

#[cold]
fn too_many(count: u64, max_occurs_bounds: u64) -> Fault {
    let counts = Detail::Pair(count, max_occurs_bounds);
    fault!(Limit, "{} occurrences exceed maxOccursBounds, {}", counts)
}

/// What is constant about the occurrences of an element whose count is `implicit` or `parsed`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct OccursRules {
    /// Whether they are kept in an array, and so have an index.
    pub is_array: bool,
    /// Whether its `dfdl:occursCountKind` is `parsed`.
    pub is_parsed: bool,
    /// Whether each occurrence up to the most has a separator, as something always follows
    /// (section 14.2.2).
    pub is_positional: bool,
    /// Set if Daffodil's rules hold in place of the standard's.
    pub daffodil: Option<DaffodilRules>,
    /// `minOccurs`.
    pub min_occurs: u64,
    /// How many are sought at most.
    pub max_occurs: Option<u64>,
    /// The tunable `maxOccursBounds`.
    pub count_limit: u64,
}

impl OccursRules {
    /// Those of a plain optional element.
    pub const OPTIONAL: Self = Self {
        is_array: false,
        is_parsed: false,
        is_positional: false,
        daffodil: None,
        min_occurs: 0,
        max_occurs: Some(1),
        count_limit: i32::MAX as u64,
    };
}

/// The search for the occurrences of an element.
#[derive(Debug, Clone, Copy)]
pub struct Occurs {
    pub(super) site: u32,
    pub(super) rules: &'static OccursRules,
    pub(super) has_backtracked: bool,
    pub(super) is_done: bool,
    /// How many may have gone by when the current run ends.
    pub(super) run_end: u64,
    /// The occurrences gone by, absent ones included.
    pub(super) passed: u64,
    pub(super) kept: usize,
}

/// An occurrence being parsed.
#[derive(Debug, Clone, Copy)]
pub struct Attempt {
    pub(super) mark: Mark,
    pub(super) progress: Progress,
    /// Where the occurrence starts, if its separator was found.
    pub(super) content_bits: Option<usize>,
}

impl Occurs {
    /// Starts on the element at `site`.
    #[inline(always)]
    pub fn new(site: u32, rules: &'static OccursRules) -> Self {
        let run_end = rules.max_occurs.unwrap_or(u64::MAX);
        Self { site, rules, has_backtracked: false, is_done: false, run_end, passed: 0, kept: 0 }
    }

    /// Whether the next occurrence is not a point of uncertainty.
    #[inline(always)]
    pub(super) fn is_certain(&self) -> bool {
        self.is_required() && !self.rules.is_parsed
    }

    /// Ends the search if the next occurrence is optional, and is known to be absent.
    #[inline(always)]
    pub fn unless(&mut self, is_absent: bool) -> &mut Self {
        self.is_done |= is_absent && self.has_next() && !self.is_certain();
        self
    }

    /// Whether what the last attempt did to variables must be undone. An occurrence that is left
    /// out for being empty keeps its effects (section 9.4.2).
    #[inline]
    pub fn must_undo(&mut self) -> bool {
        core::mem::take(&mut self.has_backtracked)
    }

    /// Whether another occurrence is to be sought.
    #[inline]
    pub fn has_next(&self) -> bool {
        !self.is_done && self.passed < self.run_end
    }

    /// The index, from 0, of the next occurrence.
    #[inline]
    pub fn index(&self) -> usize {
        self.kept
    }

    /// Whether the next occurrence is required, and so takes a default value if it is empty.
    #[inline]
    pub fn is_required(&self) -> bool {
        self.passed < self.rules.min_occurs
    }

    /// Starts the next occurrence and takes its separator, unless the search has ended.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn seek(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
    ) -> Result<Option<Attempt>, Fault> {
        if !self.has_next() {
            return Ok(None);
        }
        if self.rules.is_array {
            p.begin_item(self.site, self.kept);
        }
        p.state.nil_site = None;
        let attempt = Attempt {
            mark: if self.is_certain() { p.mark() } else { p.speculate() },
            progress: separators.map(|it| it.progress.get()).unwrap_or_default(),
            content_bits: None,
        };
        if let Some(separators) = separators
            && let Err(fault) = separators.before(p, self.site)
        {
            return self.reject(p, Some(separators), attempt, fault).map(|()| None);
        }
        Ok(Some(Attempt { content_bits: Some(p.position_bits), ..attempt }))
    }

    /// Ends what [`Self::seek`] began, and tells whether the occurrence belongs in the infoset.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn settle(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: Attempt,
        outcome: Result<(), Fault>,
    ) -> Result<bool, Fault> {
        if let Err(fault) = outcome {
            return self.reject(p, separators, attempt, fault).map(|()| false);
        }
        let is_zero_length = attempt.content_bits == Some(p.position_bits);
        if let Some(separators) = separators
            && let Err(fault) = separators.after(p, self.site)
        {
            let attempt = Attempt { content_bits: None, ..attempt };
            return self.reject(p, Some(separators), attempt, fault).map(|()| false);
        }
        if is_zero_length && self.is_plainly_absent(p, separators, &attempt) {
            separators.inspect(|it| it.note_empty(true));
            return self.pass(p, &attempt).map(|()| false);
        }
        if is_zero_length
            && !self.aside(separators, |this, separators| {
                this.accept_zero_length(p, separators, &{ attempt })
            })?
        {
            return Ok(false);
        }
        self.kept += 1;
        self.pass(p, &attempt).map(|()| true)
    }

    /// Whether an occurrence of zero length is just the commonest case: an optional one that took
    /// its separator, and is not nil.
    #[inline(always)]
    fn is_plainly_absent(&self, p: &Parser<'_>, separators: Option<&Separators<'_>>, attempt: &Attempt) -> bool {
        self.rules.daffodil.is_none()
            && separators.is_some()
            && !self.is_required()
            && p.state.nil_site.is_none()
            && p.position_bits > attempt.mark.position_bits
    }

    /// Runs `rare` on copies. The originals can then stay in registers, with their constants known.
    #[inline(always)]
    pub(super) fn aside<T>(
        &mut self,
        separators: Option<&Separators<'_>>,
        rare: impl FnOnce(&mut Self, Option<&Separators<'_>>) -> T,
    ) -> T {
        let (mut copy, copied) = (*self, separators.cloned());
        let result = rare(&mut copy, copied.as_ref());
        *self = Self { site: self.site, rules: self.rules, ..copy };
        if let (Some(separators), Some(copied)) = (separators, copied) {
            separators.progress.set(copied.progress.get());
        }
        result
    }

    #[inline(never)]
    fn accept_zero_length(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> Result<bool, Fault> {
        if let Some(rules) = self.rules.daffodil {
            return self.accept_as_daffodil(p, separators, attempt, rules);
        }
        let start_bits = attempt.mark.position_bits;
        if self.is_certain() {
            return p.end_item(start_bits).map(|()| true);
        }
        // With no separator to stand for it, a nil is all that shows a complex element to be there.
        let is_nil = p.state.nil_site.is_some_and(|site| site == self.site || separators.is_none());
        if !(is_nil || self.is_required())
            || self.is_stuck(p, separators, attempt) && self.rules.max_occurs.is_none()
        {
            self.pass_absent(p, separators, attempt)?;
            return Ok(false);
        }
        if let Some(separators) = separators.filter(|_| !self.is_required()) {
            separators.note_empty(p.position_bits > start_bits);
        }
        p.end_item(start_bits).map(|()| true)
    }

    /// Whether nothing at all went by. The first occurrence before an infix separator takes
    /// nothing, but does lead on to that separator.
    fn is_stuck(
        &self,
        p: &Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> bool {
        p.position_bits == attempt.mark.position_bits
            && separators.is_none_or(|it| it.has_started(attempt.progress) || p.is_at_limit())
    }

    /// Goes on after an occurrence that adds nothing to the infoset.
    fn pass_absent(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> Result<(), Fault> {
        self.is_done = self.is_stuck(p, separators, attempt);
        if let Some(separators) = separators {
            separators.note_empty(p.position_bits > attempt.mark.position_bits);
        }
        self.pass(p, attempt)
    }

    /// Counts an occurrence that has gone by.
    #[inline(always)]
    pub(super) fn pass(&mut self, p: &mut Parser<'_>, attempt: &Attempt) -> Result<(), Fault> {
        p.commit(&attempt.mark);
        self.passed += 1;
        if self.passed > self.rules.count_limit {
            return Err(too_many(self.passed, self.rules.count_limit));
        }
        Ok(())
    }

    fn pass_spare(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> Result<(), Fault> {
        self.pass_absent(p, separators, attempt)?;
        if let Some(separators) =
            separators.filter(|_| attempt.content_bits == Some(p.position_bits))
        {
            separators.note_spare(attempt.progress, attempt.mark.position_bits);
        }
        Ok(())
    }

    /// Ends an occurrence that did not parse.
    #[inline(always)]
    fn reject(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: Attempt,
        fault: Fault,
    ) -> Result<(), Fault> {
        self.aside(separators, |this, separators| {
            this.recover_or_postpone(p, separators, &attempt, &fault)
        })
    }

    #[inline(never)]
    fn recover_or_postpone(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
        fault: &Fault,
    ) -> Result<(), Fault> {
        self.recover(p, separators, attempt, fault).or_else(|fault| self.postpone(p, fault))
    }

    #[inline]
    fn recover(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
        fault: &Fault,
    ) -> Result<(), Fault> {
        if self.is_certain() {
            return Err(*fault);
        }
        if let Some(rules) = self.rules.daffodil {
            return self.recover_as_daffodil(p, separators, attempt, fault, rules);
        }
        let is_empty = is_omitted(fault) && p.state.locator.site == self.site;
        if is_empty && separators.is_none_or(|it| it.after(p, self.site).is_ok()) {
            if *fault == ABSENT {
                return self.pass_absent(p, separators, attempt);
            }
            return self.pass_spare(p, separators, attempt);
        }
        let reason = p.backtrack(&attempt.mark, fault)?;
        self.has_backtracked = true;
        if let Some(separators) = separators {
            if let Some(content_bits) = attempt.content_bits
                && self.is_absent(p, separators, content_bits)?
            {
                return self.pass_spare(p, Some(separators), attempt);
            }
            p.position_bits = attempt.mark.position_bits;
            separators.progress.set(attempt.progress);
            let is_positional =
                self.rules.is_positional || separators.suppression == Suppression::Never;
            if is_positional && self.rules.max_occurs.is_some() {
                return Err(self.missing_position(p, reason));
            }
        }
        if let Some(reason) = reason {
            p.note_rejection(reason);
        }
        self.is_done = true;
        Ok(())
    }

    /// Whether the occurrence has a place of zero length (section 9.2.4). If so it is passed.
    fn is_absent(
        &self,
        p: &mut Parser<'_>,
        separators: &Separators<'_>,
        content_bits: usize,
    ) -> Result<bool, Fault> {
        p.position_bits = content_bits;
        Ok(separators.is_at_delimiter(p)?
            && p.probe(|p| separators.after(p, self.site).map(|()| true))?)
    }

    #[cold]
    pub(super) fn missing_position(
        &self,
        p: &mut Parser<'_>,
        reason: Option<crate::Error>,
    ) -> Fault {
        p.at(self.site);
        if let Some(explanation) = &mut p.state.locator.explanation {
            explanation.causes.extend(reason);
        }
        fault!(
            Processing,
            "every occurrence must have its separator when dfdl:separatorSuppressionPolicy is 'never'"
        )
    }
}
