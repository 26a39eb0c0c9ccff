//! Sequences whose members come in any order (sections 14.3 and 14.4).

use super::occurs::{Attempt, is_omitted};
use super::{Parser, Separators};
use crate::Error;
use crate::error::fault::{Fault, fault};

/// How a member of a sequence may be placed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Member {
    /// Each occurrence may come anywhere, and there may be none.
    Floating,
    /// Each occurrence may come anywhere.
    FloatingRequired,
    /// All its occurrences come together, in schema order, and may be none.
    Optional,
    /// All its occurrences come together, in schema order.
    Required,
}

impl Member {
    fn floats(self) -> bool {
        matches!(self, Self::Floating | Self::FloatingRequired)
    }
}

/// The search for the next member.
#[derive(Debug)]
pub struct Members<'s> {
    members: &'static [Member],
    separators: Option<&'s Separators<'s>>,
    /// The member that the schema has at this point; past the last in an unordered sequence.
    expected: usize,
    /// The member being tried, if the search at this point has begun.
    tried: Option<usize>,
    passes_absent: bool,
    /// Why the expected member failed.
    failure: Option<(Fault, Option<Error>)>,
}

impl<'s> Members<'s> {
    /// Starts an ordered sequence that has floating elements.
    pub fn floating(members: &'static [Member], separators: Option<&'s Separators<'s>>) -> Self {
        Self { members, separators, expected: 0, tried: None, passes_absent: true, failure: None }
    }

    /// Starts an unordered sequence.
    pub fn unordered(members: &'static [Member], separators: Option<&'s Separators<'s>>) -> Self {
        Self { expected: members.len(), ..Self::floating(members, separators) }
    }

    /// Refuses a separator that has nothing with it, as Daffodil does.
    pub fn without_absent(self) -> Self {
        Self { passes_absent: false, ..self }
    }

    /// The member to try next in the sequence at `site`, or `None` at its end.
    pub fn candidate(&mut self, p: &mut Parser<'_>, site: u32) -> Result<Option<usize>, Fault> {
        loop {
            let (count, expected) = (self.members.len(), self.expected);
            let from = self.tried.filter(|&tried| tried != expected).map_or(0, |tried| tried + 1);
            self.tried = match self.tried {
                None if expected < count => Some(expected),
                _ => (from..count).find(|&it| it != expected && self.members[it].floats()),
            };
            match (self.tried, self.members.get(expected), self.failure.take()) {
                (Some(_), _, failure) => {
                    self.failure = failure;
                    return Ok(self.tried);
                }
                (None, Some(Member::Required), Some((fault, reason))) => {
                    return Err(Self::missing(p, site, fault, reason));
                }
                (None, Some(_), _) => self.expected += 1,
                (None, None, _) if self.pass_absent(p, site)? => {}
                (None, None, _) => return Ok(None),
            }
        }
    }

    #[cold]
    fn missing(p: &mut Parser<'_>, site: u32, fault: Fault, reason: Option<Error>) -> Fault {
        let (Some(reason), Some(explanation)) = (reason, &mut p.state.locator.explanation) else {
            return fault;
        };
        explanation.causes.push(reason);
        p.at(site);
        fault!(Processing, "a required element of the sequence is missing")
    }

    /// Passes a separator that has nothing with it, as `anyEmpty` allows.
    fn pass_absent(&self, p: &mut Parser<'_>, site: u32) -> Result<bool, Fault> {
        let Some(separators) = self.separators.filter(|_| self.passes_absent) else {
            return Ok(false);
        };
        let (progress, start_bits) = (separators.progress.get(), p.position_bits);
        let found = p.probe(|p| {
            separators.before(p, site)?;
            let is_empty = separators.is_at_delimiter(p)?;
            separators.after(p, site)?;
            Ok(is_empty && (p.position_bits > start_bits || !separators.has_started(progress)))
        })?;
        if !found {
            separators.progress.set(progress);
        }
        Ok(found)
    }

    /// Starts an attempt at the candidate, with its separators.
    #[inline]
    pub fn begin(&self, p: &mut Parser<'_>) -> Attempt {
        let progress = self.separators.map(|it| it.progress.get()).unwrap_or_default();
        Attempt { mark: p.speculate(), progress, content_bits: None }
    }

    /// The candidate's value, or `None` if it is not there.
    #[inline]
    pub fn settle<T>(
        &mut self,
        p: &mut Parser<'_>,
        attempt: Attempt,
        outcome: Result<T, Fault>,
    ) -> Result<Option<T>, Fault> {
        let (value, fault) =
            outcome.map_or_else(|fault| (None, Some(fault)), |it| (Some(it), None));
        Ok(if self.is_found(p, &attempt, fault)? { value } else { None })
    }

    fn is_found(
        &mut self,
        p: &mut Parser<'_>,
        attempt: &Attempt,
        fault: Option<Fault>,
    ) -> Result<bool, Fault> {
        let Attempt { ref mark, progress, .. } = *attempt;
        let member = self.tried.map_or(Member::Floating, |tried| self.members[tried]);
        let has_moved = p.position_bits > mark.position_bits;
        let fault = match fault {
            None if has_moved || member == Member::Required => {
                p.commit(mark);
                self.expected += usize::from(!member.floats());
                self.tried = None;
                return Ok(true);
            }
            // It is there, but is empty and adds nothing.
            Some(fault) if is_omitted(&fault) && has_moved && member.floats() => {
                let site = p.state.locator.site;
                if self.separators.is_none_or(|it| it.after(p, site).is_ok()) {
                    p.commit(mark);
                    self.tried = None;
                    return Ok(false);
                }
                fault
            }
            None => {
                p.rewind(mark)?;
                self.separators.inspect(|it| it.progress.set(progress));
                return Ok(false);
            }
            Some(fault) => fault,
        };
        let reason = p.backtrack(mark, &fault)?;
        self.separators.inspect(|it| it.progress.set(progress));
        if member == Member::Required {
            self.failure = Some((fault, reason));
        } else if let Some(reason) = reason {
            p.note_rejection(reason);
        }
        Ok(false)
    }
}

impl Parser<'_> {
    /// Keeps an occurrence of the element at `site`, which may have only one.
    pub fn once<T>(&mut self, site: u32, kept: &mut Option<T>, value: T) -> Result<(), Fault> {
        if kept.replace(value).is_some() {
            self.at(site);
            return Err(fault!(Processing, "the element occurs more than once"));
        }
        Ok(())
    }

    /// Notes a recoverable error unless the element at `site` has a count within `bounds`.
    pub fn check_count(&mut self, site: u32, count: usize, bounds: core::ops::RangeInclusive<u64>) {
        if !bounds.contains(&(count as u64)) {
            self.at(site);
            self.recover(fault!(
                Processing,
                "{} occurrences are outside minOccurs and maxOccurs",
                count
            ));
        }
    }

    /// The occurrence of the element at `site`, which must have one.
    pub fn required<T>(&mut self, site: u32, kept: Option<T>) -> Result<T, Fault> {
        kept.ok_or_else(|| {
            self.at(site);
            fault!(Processing, "the element is required, but does not occur")
        })
    }
}
