//! Answers what expressions ask of their surroundings, and notes what must be kept to do so.

use std::rc::Rc;

use super::frame::{Lowerer, Stage};
use super::path::{Cursor, Unreachable};
use super::{Lowering, facet};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::expr::{OperandId, Value};
use crate::front::expression::{Answer, Axis, Path, Query};
use crate::front::property::{Property, Units};
use crate::front::schema::{Element, Type};
use crate::front::shape::{Cardinality, ShapeId, Slot};
use crate::plan::{Kept, LengthUnit, Measure, Operand, Origin, Question, Region, Route, Selection};
use crate::primitive::Primitive;

impl<'s> Lowerer<'s> {
    pub(super) fn operand(&mut self, operand: Operand, ty: Primitive) -> Answer {
        self.plan.operands.push(operand);
        Answer::Operand(OperandId(self.plan.operands.len() - 1), ty)
    }

    pub(super) fn keep(&mut self, shape: ShapeId, kept: Kept) {
        self.plan.shadows.entry(shape).or_default().insert(kept);
    }

    pub(super) fn answer(&mut self, query: Query, span: Span) -> Result<Answer> {
        let string = |text: &str| Answer::Constant(Value::String(text.into()), Primitive::String);
        match query {
            Query::Value(path) => self.ask(Question::Value, &path, span),
            Query::Count(path) => self.ask(Question::Count, &path, span),
            Query::Exists(path) => self.ask(Question::Exists, &path, span),
            Query::Nilled(path) => self.ask(Question::Nilled, &path, span),
            Query::CheckConstraints(path) => self.ask(Question::Constraints, &path, span),
            Query::ValueLength(path, units) => {
                self.ask(Question::Length(Region::Value, length_unit(units)), &path, span)
            }
            Query::ContentLength(path, units) => {
                self.ask(Question::Length(Region::Content, length_unit(units)), &path, span)
            }
            Query::LocalName(path) => {
                let cursors = self.follow(&path, span)?;
                Ok(string(&self.target(&cursors[0]).name.local))
            }
            Query::NamespaceUri(path) => {
                let cursors = self.follow(&path, span)?;
                Ok(string(self.target(&cursors[0]).name.namespace.as_deref().unwrap_or_default()))
            }
            Query::Variable(name) => self.read_variable(&name, span),
            _ if self.stack.is_empty() => {
                let message = "the default of a variable cannot depend on the data";
                Err(Diagnostic::error(Code::Variable, span, message).section("7.7.1"))
            }
            Query::OccursIndex => {
                self.want_index(span);
                Ok(self.operand(Operand::OccursIndex, Primitive::Long))
            }
            Query::PositionBits => Ok(self.operand(Operand::PositionBits, Primitive::UnsignedLong)),
            Query::LookAhead { offset_bits, length_bits, ty } => {
                let operand = if self.parses() {
                    Operand::LookAhead { offset_bits, length_bits, ty }
                } else {
                    Operand::Failure {
                        ty,
                        message: "dfdlx:lookAhead cannot be used when unparsing".into(),
                    }
                };
                Ok(self.operand(operand, ty))
            }
        }
    }

    /// Notes that the index of the innermost array is needed here.
    pub(super) fn want_index(&mut self, span: Span) {
        if !self.is_in_array(self.stack.len() - 1) {
            self.top().wants_index.get_or_insert(span);
        }
    }

    fn target(&self, cursor: &Cursor) -> &'s Element {
        &self.slot_of(&cursor.hops[cursor.hops.len() - 1]).element
    }

    fn ask(&mut self, mut question: Question, path: &Path, span: Span) -> Result<Answer> {
        let is_this = !path.absolute && path.steps.iter().all(|step| step.axis == Axis::This);
        if let Some(Stage::Mapping(ty)) = self.stack.last().map(|active| active.stage)
            && is_this
        {
            let top = &self.stack[self.stack.len() - 1];
            let rep_type =
                top.current.and_then(|it| self.shapes[top.shape][it].element.rep_type.as_ref());
            match (question, rep_type) {
                (Question::Value, _) => return Ok(self.operand(Operand::RepValue(ty), ty)),
                (Question::Constraints, Some(rep_type)) => {
                    return Ok(match facet::lower(rep_type, self.options, &mut Vec::new())? {
                        Some(facets) => {
                            self.operand(Operand::RepConstraints(ty, facets), Primitive::Boolean)
                        }
                        None => Answer::Constant(Value::Boolean(true), Primitive::Boolean),
                    });
                }
                _ => {}
            }
        }
        let cursors = self.follow(path, span)?;
        for cursor in &cursors {
            self.check_question(question, cursor, path, span)?;
        }
        let ty = match question {
            Question::Value => match self.value_type(&cursors, path, span)? {
                Some(primitive) => primitive,
                None => return Ok(Answer::Complex),
            },
            Question::Exists | Question::Nilled | Question::Constraints => Primitive::Boolean,
            _ => Primitive::UnsignedLong,
        };
        if let Question::Length(Region::Value, units @ (LengthUnit::Bits | LengthUnit::Bytes)) =
            question
            && cursors.iter().all(|cursor| self.is_plain_binary(cursor))
        {
            question = Question::BinaryLength(units);
        }
        let (mut routes, mut obstacle) = (Vec::new(), None);
        for cursor in cursors {
            let (depth, element) = (cursor.depth, self.target(&cursor));
            match self.route(cursor) {
                Ok(mut route) => {
                    if question == Question::Constraints {
                        route.constraints =
                            facet::lower(element, self.options, &mut Vec::new())?.map(Rc::new);
                    }
                    route.reply = self.reply(question, &route);
                    self.provide_for(question, &route, depth, element);
                    routes.push(route);
                }
                Err(reason) => obstacle = obstacle.or(Some(reason)),
            }
        }
        let text = path.text.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(match (obstacle.filter(|_| routes.is_empty()), question) {
            (None, _) => self.operand(Operand::Path { question, routes, text }, ty),
            (_, Question::Count) => Answer::Constant(Value::integer(0, ty), ty),
            (_, Question::Exists | Question::Constraints) => {
                Answer::Constant(Value::Boolean(false), ty)
            }
            (Some(reason), _) => {
                let reason = match reason {
                    Unreachable::NotYetParsed => "has not been parsed yet",
                    Unreachable::OtherBranch => "is in another branch of the choice",
                    Unreachable::NotUnparsed => "is hidden, and is not unparsed",
                };
                self.operand(
                    Operand::Failure { ty, message: format!("the element at '{text}' {reason}") },
                    ty,
                )
            }
        })
    }

    /// The one type of the elements that a path can reach, or `None` if they are complex.
    fn value_type(&self, cursors: &[Cursor], path: &Path, span: Span) -> Result<Option<Primitive>> {
        let primitive = |element: &Element| match &element.ty {
            Type::Simple(simple) => Some(simple.primitive),
            Type::Complex(_) => None,
        };
        let reachable = cursors.iter().filter(|&it| self.route(it.clone()).is_ok());
        let mut elements = reachable.map(|it| self.target(it));
        let first = elements.next().unwrap_or(self.target(&cursors[0]));
        let Some(other) = elements.find(|it| primitive(it) != primitive(first)) else {
            return Ok(primitive(first));
        };
        let message = format!("`{}` can mean elements of different types", path.text);
        Err(Diagnostic::error(Code::Path, span, message)
            .section("18.4")
            .note(first.span, "this is one")
            .note(other.span, "this is another"))
    }

    fn check_question(
        &self,
        question: Question,
        cursor: &Cursor,
        path: &Path,
        span: Span,
    ) -> Result<()> {
        let (hop, element) = (&cursor.hops[cursor.hops.len() - 1], self.target(cursor));
        let error =
            |message: String| Err(Diagnostic::error(Code::Path, span, message).section("18.5"));
        match question {
            Question::Count
                if self.slot_of(hop).cardinality == Cardinality::Scalar
                    && !self.is_counted_elsewhere(element) =>
            {
                error(format!(
                    "fn:count needs an array or an optional element, and `{}` is neither",
                    path.text
                ))
            }
            Question::Count | Question::Exists => Ok(()),
            Question::Constraints if matches!(element.ty, Type::Complex(_)) => error(format!(
                "dfdl:checkConstraints needs a simple element, and `{}` is complex",
                path.text
            )),
            _ => self.check_single(cursor, path, span),
        }
    }

    /// Whether the current element is in a shared group that elsewhere has a sibling of this name
    /// which is optional.
    fn is_counted_elsewhere(&self, element: &Element) -> bool {
        let Some((shape, Some(slot))) = self.stack.last().map(|top| (top.shape, top.current))
        else {
            return false;
        };
        let own = self.shapes[shape][slot].element.span;
        let is_varying = |slot: &Slot| {
            slot.element.name == element.name && slot.cardinality == Cardinality::Optional
        };
        self.shapes.shapes.iter().any(|other| {
            other.slots.iter().any(|it| it.element.span == own)
                && other.slots.iter().any(is_varying)
        })
    }

    /// Whether the element is an `xs:hexBinary` whose value is just its bytes.
    fn is_plain_binary(&self, cursor: &Cursor) -> bool {
        let element = self.target(cursor);
        let has = |property| element.properties.find(property).is_some();
        let units = element.properties.keyword(Property::LengthUnits);
        self.unparses()
            && matches!(&element.ty, Type::Simple(simple) if simple.primitive == Primitive::HexBinary)
            && !(element.nillable
                || has(Property::InputValueCalc)
                || has(Property::OutputValueCalc))
            && units != Ok(Units::Bits)
    }

    /// Notes what the shadows along a route must keep, and whether it needs more passes.
    fn provide_for(&mut self, question: Question, route: &Route, depth: usize, element: &Element) {
        let last = route.hops.len() - 1;
        let (shape, slot) = (route.hops[last].shape, route.hops[last].slot);
        let is_calculated =
            self.unparses() && element.properties.find(Property::OutputValueCalc).is_some();
        let mut needs = Vec::new();
        match question {
            Question::Length(region, LengthUnit::Characters) => {
                self.counted.insert((shape, slot));
                needs.push((last, Kept::Length(slot, region, Measure::Characters)));
            }
            Question::Length(region, _) => {
                needs.push((last, Kept::Length(slot, region, Measure::Bits)))
            }
            Question::Value | Question::Constraints if is_calculated => {
                needs.push((last, Kept::Calculated(slot)))
            }
            _ => {}
        }
        let (active, first) = (&self.stack[depth], &route.hops[0]);
        let is_own_value =
            matches!(first.selection, Selection::Current) && active.stage == Stage::After;
        let is_ahead =
            first.slot.0 >= active.slots || active.current == Some(first.slot) && !is_own_value;
        if self.unparses() && is_ahead && !needs.is_empty() {
            self.plan.repeated.insert(first.shape);
        }
        for (index, hop) in route.hops.iter().enumerate() {
            if self.parses()
                && self.slot_of(hop).hidden
                && (index > 0 || route.origin == Origin::Shadow)
            {
                needs.push((index, Kept::Hidden(hop.slot)));
            }
        }
        for (index, kept) in needs {
            self.keep(route.hops[index].shape, kept);
            route.hops[..index].iter().for_each(|hop| self.keep(hop.shape, Kept::Inner(hop.slot)));
        }
    }
}

fn length_unit(units: Units) -> LengthUnit {
    match units {
        Units::Bits => LengthUnit::Bits,
        Units::Bytes => LengthUnit::Bytes,
        Units::Characters => LengthUnit::Characters,
    }
}
