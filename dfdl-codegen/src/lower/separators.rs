//! The rules about separators that depend on where a member is in its sequence (section 14.2.2).

use dfdl_runtime::__private::Suppression;

use super::frame::Lowerer;
use crate::dialect::Switch;
use crate::plan::{Element, GroupContent, Occurs, Term};
use crate::property::{Properties, Property};
use crate::schema;

impl Lowerer<'_> {
    /// Notes which members may go without their separators, and checks the arrays among them.
    pub(super) fn place_separators(
        &mut self,
        source: &schema::Group,
        members: &mut [Term],
        suppression: Suppression,
    ) {
        let (mut is_last, mut is_trailing) = (true, true);
        for (member, term) in members.iter_mut().zip(source.terms.iter()).rev() {
            let is_followed = !is_trailing;
            is_trailing &= can_vanish(member, false);
            let can_vanish = can_vanish(member, true);
            match member {
                Term::Group(group) => {
                    group.can_lack_separator = match suppression {
                        Suppression::Never => false,
                        Suppression::AnyEmpty => can_vanish,
                        _ => is_trailing,
                    };
                }
                Term::Element(element) => {
                    element.is_positional = is_followed && suppression != Suppression::AnyEmpty;
                    self.check_open_array(element, term.properties(), suppression, is_last);
                }
            }
            is_last &= !member.is_represented();
        }
    }

    /// An array with no limit leaves no fixed position for what follows it.
    fn check_open_array(
        &mut self,
        element: &Element,
        properties: &Properties,
        suppression: Suppression,
        is_last: bool,
    ) {
        let error = |message: String| properties.error(Property::OccursCountKind, message);
        let unbounded = |rule: &str| {
            error(format!("an unbounded array with dfdl:occursCountKind `implicit` {rule}"))
                .section("14.2.2.1")
        };
        match (&element.occurs, suppression) {
            (_, Suppression::AnyEmpty) => {}
            (Occurs::Implicit { max: None, .. }, Suppression::Never) => {
                self.errors
                    .push(unbounded("is not allowed with dfdl:separatorSuppressionPolicy `never`"));
            }
            (Occurs::Implicit { max: None, .. }, _) if !is_last => {
                let rule = "must be last when dfdl:separatorSuppressionPolicy is `trailingEmpty` or \
                            `trailingEmptyStrict`";
                self.tolerate(Switch::AcceptIbmBreaches, unbounded(rule));
            }
            (Occurs::Parsed { .. }, _) => {
                let rule = "dfdl:occursCountKind `parsed` needs dfdl:separatorSuppressionPolicy `anyEmpty`";
                self.tolerate(Switch::AcceptCommonBreaches, error(rule.into()).section("14.2.2"));
            }
            _ => {}
        }
    }
}

/// Whether a term can have zero length with no occurrence of anything. With `in_one_branch`, a
/// choice can if any of its branches can.
fn can_vanish(term: &Term, in_one_branch: bool) -> bool {
    let inner = |term| can_vanish(term, in_one_branch);
    match term {
        Term::Element(element) => match element.occurs {
            Occurs::Implicit { min, .. } => min == 0,
            Occurs::Parsed { .. } | Occurs::Expression(_) | Occurs::Fixed(0) => true,
            _ => element.representation().is_none(),
        },
        Term::Group(group) => {
            !group.framing.takes_bits()
                && match &group.content {
                    GroupContent::Sequence(sequence) => sequence.members.iter().all(inner),
                    GroupContent::Choice(choice) if choice.length_bits.is_some() => false,
                    GroupContent::Choice(choice) if in_one_branch => {
                        choice.branches.iter().any(inner)
                    }
                    GroupContent::Choice(choice) => choice.branches.iter().all(inner),
                }
        }
    }
}
