//! The rules about separators that depend on where a member is in its sequence (section 14.2.2).

use dfdl_runtime::__internal::{DaffodilRules, Position, Suppression};

use super::Lowering;
use super::frame::Lowerer;
use crate::dialect::Switch;
use crate::front::property::{Properties, Property};
use crate::front::schema;
use crate::plan::{
    Body, Content, Element, Frame, Group, GroupContent, Length, Occurs, Search, Separation, Spare,
    Term,
};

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
            is_trailing &= can_vanish(member, Branches::All);
            let has_no_required_element = can_vanish(member, Branches::Any);
            match member {
                Term::Group(group) if group.is_represented() => {
                    let can_lack = match suppression {
                        Suppression::Never => false,
                        Suppression::AnyEmpty => {
                            has_no_required_element
                                || !self.has(Switch::SeparateRequiredEmptyGroups)
                                    && !group.framing.takes_bits()
                        }
                        _ => is_trailing,
                    };
                    group.separation =
                        if can_lack { Separation::UnlessEmpty } else { Separation::Always };
                }
                Term::Group(_) => {}
                Term::Element(element) => {
                    if let Search::Standard { is_positional } = &mut element.search {
                        *is_positional = is_followed && suppression != Suppression::AnyEmpty;
                    }
                    self.check_open_array(element, term.properties(), suppression, is_last);
                }
            }
            is_last &= !member.is_represented();
        }
        if self.has(Switch::SeparateAsDaffodil) {
            self.place_as_daffodil(source, members, suppression);
        }
    }

    fn place_as_daffodil(
        &self,
        source: &schema::Group,
        members: &mut [Term],
        suppression: Suppression,
    ) {
        let (mut is_trailing, count) = (true, members.len());
        for (index, (member, term)) in members.iter_mut().zip(source.terms.iter()).enumerate().rev()
        {
            is_trailing &= trails_for_daffodil(member, index + 1 == count);
            match (member, term) {
                (Term::Group(group), schema::Term::Group(source)) => {
                    let is_bare = source.terms.is_empty() && !group.framing.takes_bits();
                    let can_lack = match suppression {
                        Suppression::Never => false,
                        Suppression::AnyEmpty => self.unparses(),
                        _ => is_trailing,
                    };
                    group.separation = match can_lack {
                        // A statement is enough to take a separator, but not to write one.
                        _ if is_bare && (self.unparses() || source.statements.is_empty()) => {
                            Separation::Never
                        }
                        true => Separation::UnlessEmpty,
                        false => Separation::Always,
                    };
                }
                (Term::Element(element), _) => {
                    if let Search::Daffodil(rules) = &mut element.search {
                        rules.is_trailing = is_trailing;
                    }
                    if !matches!(
                        element.occurs,
                        Occurs::Once | Occurs::Expression(_) | Occurs::StopValue(_)
                    ) {
                        element.suppressed_from =
                            (is_trailing || suppression == Suppression::AnyEmpty).then_some(0);
                    }
                }
                (Term::Group(_), _) => {}
            }
        }
    }

    /// How the occurrences of an element are sought, until its sequence says more.
    pub(super) fn search(&self, source: &schema::Element) -> Search {
        if !self.has(Switch::SeparateAsDaffodil) {
            return Search::Standard { is_positional: false };
        }
        let has_children = match &source.ty {
            schema::Type::Complex(complex) => always_has_element(&complex.group),
            schema::Type::Simple(_) => false,
        };
        Search::Daffodil(DaffodilRules { is_trailing: false, has_children })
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

    /// Decides what becomes of the final separators of each `anyEmpty` sequence.
    pub(super) fn settle_spare_separators(&mut self) {
        if !self.has(Switch::LeaveFinalSeparators) {
            return;
        }
        let mut is_followed = vec![false; self.plan.frames.len()];
        // A frame comes after those that it uses.
        for (index, Frame { body, .. }) in self.plan.frames.iter_mut().enumerate().rev() {
            settle_spare(body, is_followed[index], &mut is_followed);
        }
    }
}

/// `is_followed` tells whether another term can start where this one ends.
fn settle_spare(term: &mut Term, is_followed: bool, frames: &mut [bool]) {
    let group = match term {
        Term::Group(group) => group,
        Term::Element(element) => {
            if let Body::Represented(it) = &element.body
                && let Content::Complex(frame) = it.content
            {
                frames[frame.0] |=
                    is_followed && it.framing.terminator.is_none() && !it.length.is_box();
            }
            return;
        }
    };
    let is_followed = is_followed && group.framing.terminator.is_none();
    let sequence = match &mut group.content {
        GroupContent::Sequence(sequence) => sequence,
        GroupContent::Choice(choice) => {
            for branch in &mut choice.branches {
                settle_spare(branch, is_followed || repeats(branch), frames);
            }
            return;
        }
    };
    let position = sequence.separator.as_ref().map(|it| it.position);
    if let Some(separator) = &mut sequence.separator
        && separator.suppression == Suppression::AnyEmpty
    {
        separator.spare = if is_followed { Spare::Left } else { Spare::LeftToDelimiter };
    }
    let mut is_followed = is_followed && position != Some(Position::Postfix);
    for member in sequence.members.iter_mut().rev() {
        settle_spare(member, is_followed || position.is_none() && repeats(member), frames);
        is_followed |= position.is_none() && member.is_represented();
    }
}

fn repeats(term: &Term) -> bool {
    let is_single = |it| matches!(it, &Occurs::Once | &Occurs::Implicit { max: Some(1), .. });
    matches!(term, Term::Element(element) if !is_single(&element.occurs))
}

/// Which branches of a choice something must hold of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branches {
    All,
    Any,
}

/// Whether a term can have zero length with no occurrence of anything.
fn can_vanish(term: &Term, branches: Branches) -> bool {
    let inner = |term| can_vanish(term, branches);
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
                    GroupContent::Choice(choice) if branches == Branches::Any => {
                        choice.branches.iter().any(inner)
                    }
                    GroupContent::Choice(choice) => choice.branches.iter().all(inner),
                }
        }
    }
}

/// Daffodil's narrower idea of a potentially trailing term (section 14.2.1).
fn trails_for_daffodil(term: &Term, is_last: bool) -> bool {
    match term {
        Term::Element(element) => {
            let is_optional = match element.occurs {
                Occurs::Implicit { min, .. } | Occurs::Parsed { min } => min == 0 || is_last,
                _ => false,
            };
            is_optional
                && element.representation().is_some_and(|it| matches!(it.length, Length::Delimited))
        }
        Term::Group(group) => {
            let Group { content: GroupContent::Sequence(sequence), framing, statements, .. } =
                &**group
            else {
                return false;
            };
            let count = sequence.members.len();
            !framing.takes_bits()
                && statements.is_empty()
                && sequence
                    .separator
                    .as_ref()
                    .is_some_and(|it| it.suppression != Suppression::Never)
                && sequence.members.iter().enumerate().all(|(index, member)| {
                    !member.is_represented() || trails_for_daffodil(member, index + 1 == count)
                })
        }
    }
}

/// Whether a group always puts an element in the infoset.
fn always_has_element(group: &schema::Group) -> bool {
    let has_element = |term: &schema::Term| match term {
        schema::Term::Element(element) => element.min_occurs > 0 && !is_parsed(element),
        schema::Term::Group(group) => always_has_element(group),
    };
    match group.kind {
        schema::GroupKind::Sequence => group.terms.iter().any(has_element),
        schema::GroupKind::Choice => group.terms.iter().all(has_element),
    }
}

fn is_parsed(element: &schema::Element) -> bool {
    let kind = element.properties.find(Property::OccursCountKind);
    element.max_occurs != Some(1) && kind.is_some_and(|it| it.text.trim_ascii() == "parsed")
}
