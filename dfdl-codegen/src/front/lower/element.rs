//! Elements: their occurrences and their calculated values (sections 16 and 17).

use super::frame::{Lowerer, Place, Stage};
use super::{Lowering, hidden};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::expr::{Expr, Value};
use crate::front::property::{Binding, OccursCountKind, Property};
use crate::front::schema::{self, Statement, TestKind, Type};
use crate::front::shape::{Slot, SlotId, ValueType};
use crate::plan::{Body, Element, Mapped, Occurs, Statements, When};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    pub(super) fn element(
        &mut self,
        source: &std::rc::Rc<schema::Element>,
        place: Place,
    ) -> Result<Element> {
        let top = self.top();
        let (id, shape, is_in_hidden) = (SlotId(top.slots), top.shape, top.is_hidden);
        top.slots += 1;
        (top.current, top.stage) = (Some(id), Stage::Counting);
        let slot = &self.shapes[shape][id];
        let is_hidden = self.unparses() && (is_in_hidden || slot.hidden);
        self.check_direction(source)?;
        let input = self.calculation(source, Property::InputValueCalc)?;
        let output = self.calculation(source, Property::OutputValueCalc)?;
        if input.is_some() && place.is_initiated && self.has(Switch::RefuseAsDaffodil) {
            let message =
                "under dfdl:initiatedContent `yes`, a calculated element has no initiator";
            return Err(source.properties.error(Property::InputValueCalc, message).section("14"));
        }
        let occurs = self.occurs(source)?;
        let is_floating = self.is_floating(&schema::Term::Element(source.clone()))?;
        let mut element = Element {
            slot: id,
            is_hidden,
            is_floating,
            search: self.search(source),
            needs_occurrence: matches!(occurs, Occurs::Expression(_) | Occurs::Parsed { .. })
                && source.min_occurs > 0
                && !self.has(Switch::TakeEmptyArrayBranches),
            checks_count: self.has(Switch::OmitUnorderedMembers),
            suppressed_from: matches!(
                occurs,
                Occurs::Implicit { .. } | Occurs::Parsed { .. } | Occurs::StopValue(_)
            )
            .then_some(source.min_occurs),
            drops_counted_empty: matches!(occurs, Occurs::StopValue(_))
                || !self.has(Switch::KeepCountedEmptyStrings),
            omits_empty: false,
            required: When::Always,
            uncertain: When::Never,
            count_limit: self.options.tunables.max_occurs_bounds,
            substitute: hidden::substitute(slot),
            occurs,
            body: Body::Calculated(None),
            output: None,
            statements: Statements::default(),
        };
        if is_hidden
            && source.min_occurs > 0
            && matches!(source.ty, Type::Simple(_))
            && !hidden::has_value(source)
        {
            let message = format!(
                "`{}` is hidden, so it needs a default or a dfdl:outputValueCalc",
                source.name
            );
            return Err(Diagnostic::error(Code::PropertyRule, source.span, message).section("14.5"));
        }
        if let Some(binding) = super::discriminator::source(&source.statements) {
            self.top().stage = Stage::After;
            self.place_test(binding, id.0, &mut element.statements);
        }
        self.top().is_held = !element.statements.opening_tests.is_empty();
        // Tried first, `{ fn:true() }` would keep the element from ever being absent. Schemas
        // write it to mean "once this is parsed", so it is left to the test that follows.
        if self.has(Switch::DelayConstantDiscriminators) {
            element.statements.opening_tests.retain(|test| test.constant().is_none());
        }
        if self.has(Switch::DelayValueDiscriminators) && matches!(source.ty, Type::Simple(_)) {
            element.statements.opening_tests.clear();
        }
        self.top().stage = Stage::Within;
        element.statements.tests_before =
            self.tests(&source.statements, TestKind::Pattern, &source.properties)?;
        if let Some((binding, ty)) = output.filter(|_| self.unparses()) {
            self.variables.can_await = true;
            let value = self.expression(binding, ty);
            self.variables.can_await = false;
            element.output = Some(value?);
        }

        element.body = match (input, &source.rep_type) {
            (Some((binding, ty)), _) if self.parses() => {
                Body::Calculated(Some(self.expression(binding, ty)?))
            }
            (Some(_), _) => Body::Calculated(None),
            (None, Some(rep_type)) => Body::Mapped(Box::new(self.mapped(slot, rep_type, place)?)),
            (None, None) => {
                let is_counted = self.counted.contains(&(shape, id));
                // An occurrence that is never unparsed needs no values.
                let is_hidden = is_hidden && source.min_occurs > 0;
                Body::Represented(Box::new(
                    self.representation(source, slot.value, place, is_hidden, is_counted)?,
                ))
            }
        };
        self.top().stage = Stage::After;
        element.statements.assignments = self.assignments(&source.statements)?;
        element.statements.tests_after =
            self.tests(&source.statements, TestKind::Expression, &source.properties)?;
        let first_test = element.statements.tests_after.first();
        element.statements.can_test_first = first_test.is_some_and(|it| self.is_guard(it, id.0));
        Ok(element)
    }

    /// The expression of a calculated value, and its type.
    fn calculation<'e>(
        &mut self,
        source: &'e schema::Element,
        property: Property,
    ) -> Result<Option<(&'e Binding, Primitive)>> {
        let properties = &source.properties;
        let Some(binding) = properties.find(property) else { return Ok(None) };
        let is_both = property == Property::OutputValueCalc
            && properties.find(Property::InputValueCalc).is_some();
        let error = |rule| properties.error(property, format!("an element with {property} {rule}"));
        let rule = match &source.ty {
            Type::Complex(_) => "must have a simple type",
            _ if (source.min_occurs, source.max_occurs) != (1, Some(1)) => {
                "must not be optional or an array"
            }
            _ if is_both => "must not have dfdl:inputValueCalc too",
            Type::Simple(simple) => {
                if source.default.is_some() || source.fixed.is_some() {
                    self.tolerate(
                        Switch::AcceptCommonBreaches,
                        error("must have no default or fixed value"),
                    );
                }
                return Ok(Some((binding, simple.primitive)));
            }
        };
        Err(error(rule))
    }

    fn occurs(&mut self, source: &schema::Element) -> Result<Occurs> {
        let (properties, min, max) = (&source.properties, source.min_occurs, source.max_occurs);
        if (min, max) == (1, Some(1)) {
            // It has no effect, but is more likely a mistake than unused on purpose.
            if properties.is_explicit(Property::OccursCount) && self.parses() {
                self.expression(
                    properties.require(Property::OccursCount)?,
                    Primitive::UnsignedLong,
                )?;
            }
            return Ok(Occurs::Once);
        }
        let bound = self.options.tunables.max_occurs_bounds;
        let broken = |rule: &str| {
            Err(properties
                .error(Property::OccursCountKind, format!("with dfdl:occursCountKind {rule}")))
        };
        Ok(match properties.keyword(Property::OccursCountKind)? {
            OccursCountKind::Fixed if max != Some(min) => {
                return broken("`fixed`, minOccurs and maxOccurs must be equal");
            }
            OccursCountKind::Fixed | OccursCountKind::Implicit
                if min > bound.min(u32::MAX.into()) =>
            {
                let message = format!("minOccurs exceeds the tunable maxOccursBounds, {bound}");
                return Err(Diagnostic::error(Code::Limit, source.span, message));
            }
            OccursCountKind::Fixed => Occurs::Fixed(min),
            OccursCountKind::Implicit => Occurs::Implicit { min, max },
            OccursCountKind::Parsed => Occurs::Parsed { min },
            OccursCountKind::Expression if self.unparses() => Occurs::Expression(None),
            OccursCountKind::Expression => {
                let count = self.expression(
                    properties.require(Property::OccursCount)?,
                    Primitive::UnsignedLong,
                )?;
                Occurs::Expression(Some(count))
            }
            OccursCountKind::StopValue => {
                let Type::Simple(simple) = &source.ty else {
                    return broken("`stopValue`, the type must be simple");
                };
                Occurs::StopValue(logical_values(
                    properties.require(Property::OccursStopValue)?,
                    simple.primitive,
                )?)
            }
        })
    }

    fn mapped(&mut self, slot: &Slot, rep_type: &schema::Element, place: Place) -> Result<Mapped> {
        let error =
            |message: String| Err(slot.element.properties.error(Property::RepType, message));
        let (ValueType::Enumeration(id), Type::Simple(simple)) = (slot.value, &rep_type.ty) else {
            return error("dfdlx:repType applies only to an enumeration of strings".into());
        };
        let primitive = simple.primitive;
        if !primitive.is_integer() || slot.element.nillable {
            return error(
                "dfdlx:repType must name an integer type, for an element that is not nillable"
                    .into(),
            );
        }
        if slot.element.properties.find(Property::OutputValueCalc).is_some() {
            return error(
                "dfdlx:repType and dfdl:outputValueCalc must not be on one element".into(),
            );
        }
        for facet in self.shapes[id].source.enumerations() {
            let bounds = facet.rep_ranges.iter().flat_map(|&(low, high)| [low, high]);
            if let Some(Err(reason)) = bounds
                .map(|it| Value::from_lexical(primitive, &it.to_string()))
                .find(|it| it.is_err())
            {
                return error(format!(
                    "the dfdlx:repValues of `{}` do not fit the dfdlx:repType: {reason}",
                    facet.value
                ));
            }
        }
        let (source, properties): (&[Statement], _) = (&rep_type.statements, &rep_type.properties);
        let tests_before = self.tests(source, TestKind::Pattern, properties)?;
        let is_counted = self.stack.last().is_some_and(|top| {
            top.current.is_some_and(|it| self.counted.contains(&(top.shape, it)))
        });
        let representation =
            self.representation(rep_type, ValueType::Simple(primitive), place, false, is_counted)?;
        self.top().stage = Stage::Mapping(primitive);
        let statements = Statements {
            tests_before,
            assignments: self.assignments(source)?,
            tests_after: self.tests(source, TestKind::Expression, properties)?,
            ..Statements::default()
        };
        Ok(Mapped { primitive, representation, statements })
    }
}

/// A list of logical values, as `dfdl:occursStopValue` and `dfdl:nilValue` have.
pub(super) fn logical_values(binding: &Binding, primitive: Primitive) -> Result<Vec<Value>> {
    let name = binding.property.map(|it| it.to_string()).unwrap_or_default();
    let read = |text: &str| {
        let text = match text {
            "%ES;" => String::new(),
            _ => dfdl_runtime::__internal::literal::parse_text(text)
                .map_err(|fault| super::framing::malformed(binding, fault))?,
        };
        Value::from_lexical(primitive, &text).map_err(|reason| {
            binding.error(format!("{name} is not of the element's type: {reason}"))
        })
    };
    let values =
        binding.literal().split_ascii_whitespace().map(read).collect::<Result<Vec<_>>>()?;
    if values.is_empty() {
        return Err(binding.error(format!("{name} must not be empty")));
    }
    Ok(values)
}

/// A constant length.
pub(super) fn amount(value: u64) -> Expr {
    Expr::literal(Value::integer(value, Primitive::UnsignedLong), Primitive::UnsignedLong)
}
