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

    /// Parses an occurrence at `site` that is known to be there. `None` if it is optional and empty,
    /// and so adds nothing to the infoset (section 16.2).
    #[inline]
    pub fn unless_omitted<T>(
        &mut self,
        site: u32,
        is_required: bool,
        parse: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        match parse(self) {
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

/// The search for the occurrences of an element whose count is `implicit` or `parsed`.
#[derive(Debug, Clone)]
pub struct Occurs {
    pub(super) site: u32,
    is_array: bool,
    /// Whether each occurrence up to the most has a separator, as something always follows.
    is_positional: bool,
    /// Whether its `dfdl:occursCountKind` is `parsed`.
    pub(super) is_parsed: bool,
    pub(super) daffodil: Option<DaffodilRules>,
    pub(super) has_backtracked: bool,
    pub(super) is_done: bool,
    /// The occurrences that are not points of uncertainty.
    pub(super) certain: u64,
    min_occurs: u64,
    pub(super) max_occurs: Option<u64>,
    /// How many may have gone by when the current run ends.
    pub(super) run_end: u64,
    max_occurs_bounds: u64,
    /// The occurrences gone by, absent ones included.
    pub(super) passed: u64,
    pub(super) kept: usize,
}

/// An occurrence being parsed.
#[derive(Debug)]
pub(super) struct Attempt {
    pub mark: Mark,
    pub progress: Progress,
    /// Where the occurrence starts, if its separator was found.
    pub content_bits: Option<usize>,
}

impl Occurs {
    /// For an optional element.
    #[inline]
    pub fn optional(site: u32) -> Self {
        Self { is_array: false, ..Self::implicit(site, 0, Some(1)) }
    }

    /// For `dfdl:occursCountKind="implicit"`.
    #[inline]
    pub fn implicit(site: u32, min_occurs: u64, max_occurs: Option<u64>) -> Self {
        Self {
            site,
            is_array: true,
            is_positional: false,
            is_parsed: false,
            daffodil: None,
            has_backtracked: false,
            is_done: false,
            certain: min_occurs,
            min_occurs,
            max_occurs,
            run_end: max_occurs.unwrap_or(u64::MAX),
            max_occurs_bounds: i32::MAX as u64,
            passed: 0,
            kept: 0,
        }
    }

    /// For `dfdl:occursCountKind="parsed"`.
    #[inline]
    pub fn parsed(site: u32, min_occurs: u64) -> Self {
        Self { certain: 0, is_parsed: true, ..Self::implicit(site, min_occurs, None) }
    }

    /// Sets the tunable `maxOccursBounds`.
    #[inline]
    pub fn bounded(self, max_occurs_bounds: u64) -> Self {
        Self { max_occurs_bounds, ..self }
    }

    /// Notes that the element is in a positional sequence, and cannot be trailing (section 14.2.2).
    #[inline]
    pub fn positional(self) -> Self {
        Self { is_positional: !self.is_parsed, ..self }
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
        self.passed < self.min_occurs
    }

    /// Seeks an occurrence with its separator. `None` if it is absent or there is none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next<'a, T>(
        &mut self,
        p: &mut Parser<'a>,
        separators: Option<&Separators<'_>>,
        parse: impl FnOnce(&mut Parser<'a>) -> Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        let (attempt, separated) = self.open(p, separators);
        let fault = match separated.and_then(|()| parse(p)) {
            Ok(value) => return Ok(self.accept(p, separators, &attempt)?.then_some(value)),
            Err(fault) => fault,
        };
        self.reject(p, separators, &attempt, &fault).map(|()| None)
    }

    #[inline]
    fn open(
        &self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
    ) -> (Attempt, Result<(), Fault>) {
        let mut attempt = self.begin(p, separators);
        let separated = self.separate(p, separators, &mut attempt);
        (attempt, separated)
    }

    #[inline]
    fn begin(&self, p: &mut Parser<'_>, separators: Option<&Separators<'_>>) -> Attempt {
        if self.is_array {
            p.begin_item(self.site, self.kept);
        }
        p.state.nil_site = None;
        Attempt {
            mark: if self.passed < self.certain { p.mark() } else { p.speculate() },
            progress: separators.map(|it| it.progress.get()).unwrap_or_default(),
            content_bits: None,
        }
    }

    #[inline]
    fn separate(
        &self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &mut Attempt,
    ) -> Result<(), Fault> {
        if let Some(separators) = separators {
            separators.before(p, self.site)?;
        }
        attempt.content_bits = Some(p.position_bits);
        Ok(())
    }

    /// Ends an occurrence that parsed, and tells whether it belongs in the infoset.
    #[inline]
    fn accept(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> Result<bool, Fault> {
        let is_zero_length = attempt.content_bits == Some(p.position_bits);
        if let Some(separators) = separators
            && let Err(fault) = separators.after(p, self.site)
        {
            let attempt = Attempt { content_bits: None, ..*attempt };
            return self.reject(p, Some(separators), &attempt, &fault).map(|()| false);
        }
        if is_zero_length && !self.accept_zero_length(p, separators, attempt)? {
            return Ok(false);
        }
        p.commit(&attempt.mark);
        self.kept += 1;
        self.passed += 1;
        if self.passed > self.max_occurs_bounds {
            return Err(too_many(self.passed, self.max_occurs_bounds));
        }
        Ok(true)
    }

    fn accept_zero_length(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
    ) -> Result<bool, Fault> {
        if let Some(rules) = self.daffodil {
            return self.accept_as_daffodil(p, separators, attempt, rules);
        }
        let start_bits = attempt.mark.position_bits;
        if self.passed < self.certain {
            return p.end_item(start_bits).map(|()| true);
        }
        // With no separator to stand for it, a nil is all that shows a complex element to be there.
        let is_nil = p.state.nil_site.is_some_and(|site| site == self.site || separators.is_none());
        if !(is_nil || self.is_required())
            || self.is_stuck(p, separators, attempt) && self.max_occurs.is_none()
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

    /// Counts an occurrence that adds nothing to the infoset.
    pub(super) fn pass(&mut self, p: &mut Parser<'_>, attempt: &Attempt) -> Result<(), Fault> {
        p.commit(&attempt.mark);
        self.passed += 1;
        if self.passed > self.max_occurs_bounds {
            return Err(too_many(self.passed, self.max_occurs_bounds));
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
    #[inline(never)]
    fn reject(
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
        if self.passed < self.certain {
            return Err(*fault);
        }
        if let Some(rules) = self.daffodil {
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
            let is_positional = self.is_positional || separators.suppression == Suppression::Never;
            if is_positional && self.max_occurs.is_some() {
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
