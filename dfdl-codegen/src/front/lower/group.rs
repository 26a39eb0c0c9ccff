//! What sequences and choices share, and sequences themselves (section 14).

use dfdl_runtime::__internal::{Position, Suppression};

use super::frame::{Lowerer, Place};
use super::framing::assumable;
use super::scanning;
use super::{Lowering, discriminator, layer};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::{
    OccursCountKind, Properties, Property, SeparatorPosition, SeparatorSuppressionPolicy,
    SequenceKind,
};
use crate::front::schema::{self, GroupKind, TestKind};
use crate::plan::{
    Framing, Group, GroupContent, Layer, Occurs, Order, Separation, Separator, Sequence, Spare,
    Statements, Term,
};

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
        let schemes = self.escapes.within_group(&content);
        self.warnings.extend(scanning::check_terminator(properties, &framing, &schemes));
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
        let mut own_test = discriminator::source(&source.statements);
        if self.has(Switch::TestGroupsFirst) && self.advance_tests(&mut statements, first_slot) {
            own_test = None;
        }
        statements.can_test_first = statements.tests_before.is_empty()
            && statements.instances.is_empty()
            && statements.tests_after.first().is_some_and(|test| self.is_guard(test, first_slot));
        for binding in own_test.into_iter().chain(&outer_test) {
            let needed = self.place_test(binding, first_slot, &mut statements);
            if let (Some((test, needed)), GroupContent::Sequence(sequence)) = (needed, &mut content)
            {
                let early = discriminator::early(test, needed - first_slot, source, sequence);
                sequence.early_tests.extend(early);
            }
        }
        Ok(Group { span: source.span, framing, content, statements, separation: Separation::Never })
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
        let mut layers = self.layers(source, framing, separator.is_some())?;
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
        if !layers.is_empty() {
            self.top().open_end = None;
        }
        if let Some(separator) = &separator {
            self.place_separators(source, &mut members, separator.suppression);
            let binding = properties.require(Property::Separator)?;
            scanning::check_separator(binding, &separator.delimiter, &members)?;
            let is_single =
                |it: &Term| matches!(it, Term::Element(it) if matches!(it.occurs, Occurs::Once));
            if self.has(Switch::RefuseAsDaffodil) && members.iter().any(is_single) {
                scanning::check_distinct(binding, &separator.delimiter, framing)?;
            }
            let schemes = self.escapes.within(&members);
            scanning::check_escapes(binding, &separator.delimiter, &schemes)?;
        }
        // Unparsing is always in schema order (section 14.3.3).
        let order = if self.parses() { order } else { Order::Ordered };
        let mut sequence =
            Sequence { order, separator, layer: layers.pop(), ..Sequence::of(members) };
        while let Some(layer) = layers.pop() {
            let inner = Term::Group(Box::new(Group::bare(source.span, sequence)));
            sequence = Sequence { layer: Some(layer), ..Sequence::of(vec![inner]) };
        }
        Ok(sequence)
    }

    pub(super) fn is_floating(&self, term: &schema::Term) -> Result<bool> {
        let is_required = self.options.tunables.require_floating_property;
        match term {
            schema::Term::Element(element) => {
                assumable(&element.properties, Property::Floating, is_required)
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
        Ok(Some(Separator {
            delimiter,
            position,
            suppression,
            spare: Spare::Consumed,
            is_daffodil: self.has(Switch::SeparateAsDaffodil),
        }))
    }

    /// The layers that a sequence's content goes through, the outer one first.
    fn layers(
        &mut self,
        source: &schema::Group,
        framing: &Framing,
        is_separated: bool,
    ) -> Result<Vec<Layer>> {
        let properties = &source.properties;
        let named =
            |property| properties.find(property).filter(|it| !it.text.trim_ascii().is_empty());
        let (binding, transforms) = match (named(Property::Layer), named(Property::LayerTransform))
        {
            (Some(name), _) => (name, vec![layer::lower(name, &self.schema.variables, self)?]),
            (None, Some(name)) => (name, self.former_layers(name, properties)?),
            (None, None) => return Ok(Vec::new()),
        };
        if is_separated || framing.initiator.is_some() || framing.terminator.is_some() {
            let message = "a sequence with dfdlx:layer must have no delimiters; put them on a sequence inside or around it";
            return Err(properties.error(Property::Layer, message));
        }
        let mut layers = Vec::new();
        for layer::Layer { transform, arguments, results } in transforms {
            let results = results.iter().map(|name| self.variable_id(name, binding.span));
            let results = results.collect::<Result<Vec<_>>>()?;
            results.iter().for_each(|id| self.plan.variables[id.0].is_assigned = true);
            layers.push(Layer { transform, arguments, results });
        }
        Ok(layers)
    }
}
