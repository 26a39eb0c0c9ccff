//! Apache Daffodil's rules for occurrences of zero length, where they differ from section 14.2.2.
//!
//! They were found by running Daffodil 4.2 on generated schemas. The chief differences are that
//! nothing gives a separator back, and that an occurrence is absent if it fails without moving.

use super::occurs::{Attempt, is_omitted};
use super::{Occurs, Parser, Separators};
use crate::delimited::separator::{Position, Suppression};
use crate::error::fault::{Fault, fault};

/// What Daffodil's rules need to know about an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DaffodilRules {
    /// Whether it is delimited, and only such optional members follow it in its sequence.
    pub is_trailing: bool,
    /// Whether it is complex, and has a child even if it has zero length.
    pub has_children: bool,
}

impl Occurs {
    /// Tells whether an occurrence that parsed with zero length belongs in the infoset.
    pub(super) fn accept_as_daffodil(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
        rules: DaffodilRules,
    ) -> Result<bool, Fault> {
        let is_certain = self.is_certain();
        if !is_certain && separators.is_none() && self.rules.max_occurs.is_none() {
            p.at(self.site);
            return Err(fault!(
                Processing,
                "an occurrence of an unbounded array has zero length, so the array would never end"
            ));
        }
        let has_content = rules.has_children || p.state.nil_site.is_some();
        if !has_content {
            self.note_no_content(separators, rules);
        }
        if is_certain || has_content {
            // What encloses it now has a child.
            p.state.nil_site = Some(self.site);
            return p.end_item(attempt.mark.position_bits).map(|()| true);
        }
        self.pass(p, attempt).map(|()| false)
    }

    /// Ends an optional occurrence that did not parse.
    pub(super) fn recover_as_daffodil(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        attempt: &Attempt,
        fault: &Fault,
        rules: DaffodilRules,
    ) -> Result<(), Fault> {
        if is_omitted(fault)
            && p.state.locator.site == self.site
            && separators.is_none_or(|it| it.after(p, self.site).is_ok())
        {
            let rules = DaffodilRules { has_children: false, ..rules };
            p.state.nil_site = None;
            return self.accept_as_daffodil(p, separators, attempt, rules).map(drop);
        }
        let place_bits = attempt.content_bits.filter(|&it| it == p.position_bits);
        let reason = p.backtrack(&attempt.mark, fault)?;
        self.has_backtracked = true;
        if let Some(separators) = separators {
            let is_positional =
                separators.suppression != Suppression::AnyEmpty && !self.rules.is_parsed;
            if let Some(place_bits) = place_bits
                && is_positional
                && separators.position != Position::Postfix
            {
                p.position_bits = place_bits;
                self.note_no_content(Some(separators), rules);
                reason.into_iter().for_each(|reason| p.note_rejection(reason));
                return self.pass(p, attempt);
            }
            separators.progress.set(attempt.progress);
            if is_positional && rules.is_trailing && separators.suppression == Suppression::Never {
                return Err(self.missing_position(p, reason));
            }
        }
        reason.into_iter().for_each(|reason| p.note_rejection(reason));
        self.is_done = true;
        Ok(())
    }

    fn note_no_content(&self, separators: Option<&Separators<'_>>, rules: DaffodilRules) {
        if let Some(separators) = separators {
            separators.note_empty(rules.is_trailing && !self.rules.is_parsed);
        }
    }
}
