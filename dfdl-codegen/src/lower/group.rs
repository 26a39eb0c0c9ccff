//! What sequences and choices share, and sequences themselves (section 14).

use dfdl_runtime::__private::{Position, Suppression};

use super::frame::{Lowerer, Place};
use super::framing::lenient;
use super::scanning;
use super::{Lowering, discriminator, layer};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::plan::{
    Framing, Group, GroupContent, Layer, Occurs, Order, Separator, Sequence, Statements, Term,
};
use crate::property::{
    OccursCountKind, Properties, Property, SeparatorPosition, SeparatorSuppressionPolicy,
    SequenceKind,
};
use crate::schema::{self, GroupKind, TestKind};

impl Lowerer<'_> {
    pub(super) fn group(&mut self, source: &schema::Group, place: Place) -> Result<Group> {
        let properties = &source.properties;
        let (outer_test, first_slot) = (self.top().discriminator.take(), self.top().slots);
        let mut statements = Statements {
            tests_before: self.tests(&source.statements, TestKind::Pattern, properties)?,
            instances: self.instances(&source.statements)?,
            assignments: self.assignments(&source.statements)?,
            ..Statements::default()
        };
        let mut framing = self.framing(properties, place)?;
        let mut content = match source.kind {
            GroupKind::Sequence => GroupContent::Sequence(self.sequence(source, &mut framing)?),
            GroupKind::Choice => GroupContent::Choice(self.choice(source)?),
        };
        let needs = match &content {
            GroupContent::Sequence(sequence) => (sequence.separator.is_some(), false),
            GroupContent::Choice(choice) => (false, choice.length_bits.is_some()),
        };
        self.finish_framing(properties, &mut framing, 1, needs)?;
        if let Some(open_end) = self.top().open_end.filter(|_| !source.terms.is_empty())
            && (framing.terminator.is_some() || framing.trailing_skip_bits > 0)
        {
            return Err(self.misplaced_end(
                open_end.span,
                "its group must have no terminator and no trailing skip",
            ));
        }
        statements.tests_after =
            self.tests(&source.statements, TestKind::Expression, properties)?;
        for binding in discriminator::source(&source.statements).into_iter().chain(&outer_test) {
            let needed = self.place_test(binding, first_slot, &mut statements);
            if let (Some((test, needed)), GroupContent::Sequence(sequence)) = (needed, &mut content)
            {
                let early = discriminator::early(test, needed - first_slot, source, sequence);
                sequence.early_tests.extend(early);
            }
        }
        Ok(Group { span: source.span, framing, content, statements, can_lack_separator: false })
    }

    /// The error for an element with `dfdl:lengthKind="endOfParent"` that is not at an end.
    pub(super) fn misplaced_end(
        &mut self,
        span: crate::diagnostic::Span,
        rule: &str,
    ) -> Diagnostic {
        self.top().open_end = None;
        let message = format!("this element has dfdl:lengthKind `endOfParent`, so {rule}");
        Diagnostic::error(Code::PropertyRule, span, message)
            .property(Property::LengthKind)
            .section("12.3.6")
    }

    fn sequence(&mut self, source: &schema::Group, framing: &mut Framing) -> Result<Sequence> {
        let properties = &source.properties;
        let order = self.order(source)?;
        let separator = self.separator(properties, order, framing)?;
        let layer = self.layer(source, framing, separator.is_some())?;
        let is_initiated =
            !source.terms.is_empty() && properties.flag(Property::InitiatedContent)?;
        let place = Place { is_initiated, is_uncertain: order != Order::Ordered };
        if order != Order::Ordered {
            let first = self.top().slots;
            self.top().gathering = Some(first..first + source.terms.len());
        }
        let mut members = Vec::new();
        for term in source.terms.iter() {
            let open_end = self.top().open_end.take();
            let member = self.term(term, place);
            match open_end {
                Some(open_end)
                    if member.is_represented() || matches!(term, schema::Term::Group(_)) =>
                {
                    let error =
                        self.misplaced_end(open_end.span, "only calculated elements may follow it");
                    self.errors.push(error.note(term.span(), "this follows it"));
                }
                Some(_) => self.top().open_end = open_end,
                None => {}
            }
            members.push(member);
        }
        self.top().gathering = None;
        let is_postfix = separator.as_ref().is_some_and(|it| it.position == Position::Postfix);
        if let Some(open_end) =
            self.top().open_end.filter(|_| is_postfix || order != Order::Ordered)
        {
            let rule =
                "its sequence must be ordered, with no floating element and no postfix separator";
            return Err(self.misplaced_end(open_end.span, rule));
        }
        if layer.is_some() {
            self.top().open_end = None;
        }
        if let Some(separator) = &separator {
            place_separators(source, &mut members, separator.suppression)?;
            let binding = properties.require(Property::Separator)?;
            scanning::check_separator(binding, &separator.delimiter, &members)?;
            let schemes = self.escapes.within(&members);
            scanning::check_escapes(binding, &separator.delimiter, &schemes)?;
        }
        // Unparsing is always in schema order (section 14.3.3).
        let order = if self.parses() { order } else { Order::Ordered };
        Ok(Sequence {
            members,
            order,
            separator,
            layer,
            early_tests: Vec::new(),
            starts_byte: Default::default(),
        })
    }

    pub(super) fn is_floating(&self, term: &schema::Term) -> Result<bool> {
        let is_required = self.options.tunables.require_floating_property;
        match term {
            schema::Term::Element(element) => {
                lenient(&element.properties, Property::Floating, is_required, false)
            }
            schema::Term::Group(_) => Ok(false),
        }
    }

    fn order(&self, source: &schema::Group) -> Result<Order> {
        let properties = &source.properties;
        let is_unordered =
            properties.keyword::<SequenceKind>(Property::SequenceKind)? == SequenceKind::Unordered;
        let floats =
            source.terms.iter().map(|term| self.is_floating(term)).collect::<Result<Vec<_>>>()?;
        let (order, property, subject) = match floats.iter().position(|floats| *floats) {
            Some(index) if is_unordered => {
                let message = "a member of an unordered sequence must not have dfdl:floating `yes`";
                return Err(source.terms[index].properties().error(Property::Floating, message));
            }
            Some(_) => {
                (Order::Floating, Property::Floating, "a sequence with dfdl:floating elements")
            }
            None if is_unordered => (
                Order::Unordered,
                Property::SequenceKind,
                "a sequence with dfdl:sequenceKind `unordered`",
            ),
            None => return Ok(Order::Ordered),
        };
        let error = |span, rule: &str| {
            let section = if is_unordered { "14.3.1" } else { "14.4" };
            Err(Diagnostic::error(Code::PropertyRule, span, format!("{subject} {rule}"))
                .property(property)
                .section(section))
        };
        if source.terms.is_empty() {
            return error(source.span, "must have members");
        }
        let mut names = std::collections::HashSet::new();
        for (term, floats) in source.terms.iter().zip(floats) {
            let schema::Term::Element(element) = term else {
                return error(term.span(), "may hold only elements");
            };
            if !(floats || is_unordered) {
                continue;
            }
            if !names.insert(&element.name) {
                return error(
                    element.span,
                    &format!("must not have two members named `{}`", element.name),
                );
            }
            if (element.min_occurs, element.max_occurs) != (1, Some(1))
                && element.properties.keyword::<OccursCountKind>(Property::OccursCountKind)?
                    != OccursCountKind::Parsed
            {
                return error(element.span, "needs dfdl:occursCountKind `parsed` on this element");
            }
        }
        Ok(order)
    }

    fn separator(
        &mut self,
        properties: &Properties,
        order: Order,
        framing: &mut Framing,
    ) -> Result<Option<Separator>> {
        let Some(delimiter) = self.delimiter(properties, Property::Separator, framing)? else {
            return Ok(None);
        };
        let position = match properties.keyword(Property::SeparatorPosition)? {
            SeparatorPosition::Infix => Position::Infix,
            SeparatorPosition::Prefix => Position::Prefix,
            SeparatorPosition::Postfix => Position::Postfix,
        };
        let suppression = match order {
            Order::Unordered => Suppression::AnyEmpty,
            _ => match properties.keyword(Property::SeparatorSuppressionPolicy)? {
                SeparatorSuppressionPolicy::Never => Suppression::Never,
                SeparatorSuppressionPolicy::AnyEmpty => Suppression::AnyEmpty,
                SeparatorSuppressionPolicy::TrailingEmpty => Suppression::TrailingEmpty,
                SeparatorSuppressionPolicy::TrailingEmptyStrict => Suppression::TrailingEmptyStrict,
            },
        };
        Ok(Some(Separator { delimiter, position, suppression }))
    }

    fn layer(
        &mut self,
        source: &schema::Group,
        framing: &Framing,
        is_separated: bool,
    ) -> Result<Option<Layer>> {
        let binding = source.properties.find(Property::Layer);
        let Some(binding) = binding.filter(|binding| !binding.text.trim_ascii().is_empty()) else {
            return Ok(None);
        };
        if is_separated || framing.initiator.is_some() || framing.terminator.is_some() {
            let message = "a sequence with dfdlx:layer must have no delimiters; put them on a sequence inside or around it";
            return Err(source.properties.error(Property::Layer, message));
        }
        let transform = layer::lower(binding, &self.schema.variables, self)?;
        let results = transform.results().iter().map(|name| self.variable_id(name, binding.span));
        let results = results.collect::<Result<Vec<_>>>()?;
        results.iter().for_each(|id| self.plan.variables[id.0].is_assigned = true);
        Ok(Some(Layer { transform, results }))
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

/// Applies the rules of section 14.2.2 that depend on where a member is.
fn place_separators(
    source: &schema::Group,
    members: &mut [Term],
    suppression: Suppression,
) -> Result<()> {
    let (mut is_last, mut is_trailing) = (true, true);
    for (member, term) in members.iter_mut().zip(source.terms.iter()).rev() {
        if let Term::Element(element) = member {
            element.is_positional = !is_trailing && suppression != Suppression::AnyEmpty;
        }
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
            Term::Element(element)
                if matches!(element.occurs, Occurs::Implicit { max: None, .. }) =>
            {
                let rule = match suppression {
                    Suppression::Never => {
                        "is not allowed with dfdl:separatorSuppressionPolicy `never`"
                    }
                    Suppression::AnyEmpty => "",
                    _ if is_last => "",
                    _ => {
                        "must be last when dfdl:separatorSuppressionPolicy is `trailingEmpty` or `trailingEmptyStrict`"
                    }
                };
                if !rule.is_empty() {
                    let message =
                        format!("an unbounded array with dfdl:occursCountKind `implicit` {rule}");
                    return Err(term
                        .properties()
                        .error(Property::OccursCountKind, message)
                        .section("14.2.2.1"));
                }
            }
            Term::Element(element)
                if matches!(element.occurs, Occurs::Parsed { .. })
                    && suppression != Suppression::AnyEmpty =>
            {
                let message = "dfdl:occursCountKind `parsed` needs dfdl:separatorSuppressionPolicy `anyEmpty`";
                return Err(term
                    .properties()
                    .error(Property::OccursCountKind, message)
                    .section("14.2.2"));
            }
            Term::Element(_) => {}
        }
        is_last &= !member.is_represented();
    }
    Ok(())
}
