//! Expressions, and the operands that they read.

use super::function::{Builder, Import};
use crate::expr::operator::Comparison;
use crate::expr::tree::Kind;
use crate::expr::{self, Expr, OperandId};
use crate::front::shape::{RepEnumId, SlotId, ValueType};
use crate::optimise::Pass;
use crate::plan::{Operand, Question, Reply, Route};
use crate::primitive::Primitive;
use crate::steps::{
    Constant, Evaluation, Leaf, Node, Op, Pattern, Type, Usage, Value, attempt, run, run_as,
};

/// The value at `place`, as an expression takes it.
pub(super) fn operand_value(place: Value, ty: ValueType) -> Value {
    match ty {
        ValueType::Enumeration(_) => place.then(Op::AsStr).then(Op::BorrowedText),
        ValueType::Simple(primitive) if primitive.borrows() => place.then(Op::AsBorrowed),
        ValueType::Simple(primitive) if primitive.is_copy() => place,
        _ => place.then(Op::Clone),
    }
}

/// A Schema Definition Error in place of a value of `ty`.
pub(super) fn failure(ty: Primitive, message: &str) -> Value {
    let reason = Constant::SchemaError(message.replace("{}", "{ }")).into();
    run_as(Op::FailExpression, [Type::Simple(ty)], [reason, Value::text("")])
}

/// Whether the value at `place` is one of `values`.
pub(super) fn is_one_of(place: &Value, ty: ValueType, values: &[expr::Value]) -> Value {
    let tests = values.iter().map(|value| match (ty, value) {
        (ValueType::Enumeration(_), expr::Value::String(text)) => {
            run(Op::Equal, [place.clone().then(Op::AsStr), Value::text(text)])
        }
        (_, expr::Value::Float(value)) if value.is_nan() => place.clone().then(Op::IsNan),
        (_, expr::Value::Double(value)) if value.is_nan() => place.clone().then(Op::IsNan),
        _ => {
            run(Op::Equals, [place.clone(), Value::from(Constant::Simple(value.clone())).borrow()])
        }
    });
    tests.fold(false.into(), Value::or)
}

impl<'p> Builder<'_, 'p> {
    /// The result of an expression, in the Rust type of its DFDL type.
    pub fn expression(&mut self, expr: &Expr) -> Value {
        match expr.constant() {
            Some(expr::Value::Boolean(value)) => (*value).into(),
            Some(constant) => Constant::Simple(constant.clone()).into(),
            None => self.evaluate(expr, Usage::Value),
        }
    }

    /// The result as a function takes it: a string as `&str`, and binary as `&[u8]`.
    pub fn argument(&mut self, expr: &Expr) -> Value {
        expr.as_str().map_or_else(|| self.evaluate(expr, Usage::Argument), Value::text)
    }

    /// The result, which borrows nothing.
    pub fn owned_expression(&mut self, expr: &Expr) -> Value {
        let value = self.expression(expr);
        let is_static = expr.constant().is_some() || self.as_enumeration(expr).is_some();
        if expr.ty().borrows() && !is_static { value.then(Op::IntoOwned) } else { value }
    }

    /// The result as a value of a slot's type.
    pub fn calculated(&mut self, expr: &Expr, ty: ValueType, is_owned: bool) -> Value {
        match ty {
            ValueType::Enumeration(id) => {
                run_as(Op::Enumeration, [Type::Enumeration(id)], [self.argument(expr)])
            }
            _ if is_owned => self.owned_expression(expr),
            _ => self.expression(expr),
        }
    }

    /// Whether the occurrence at `place` is one of the stop values of its element.
    pub fn is_stop_value(&mut self, slot: SlotId, place: Value, values: &[expr::Value]) -> Value {
        let slot = self.slot(slot);
        if !slot.is_nillable {
            return is_one_of(&place, slot.value, values);
        }
        let value = self.local("value", Type::Inferred);
        let is_stop = is_one_of(&Value::from(value).pointee(), slot.value, values);
        let arms = vec![
            (Pattern::Some(Pattern::Local(value).into()), is_stop.into()),
            (Pattern::Any, Value::Bool(false).into()),
        ];
        Value::Match(place.then(Op::ValueUnlessNil).into(), arms)
    }

    fn evaluate(&mut self, expr: &Expr, usage: Usage) -> Value {
        let mut operands: Vec<Value> = Vec::new();
        let fused =
            self.runs(Pass::FuseNumbers).then(|| self.spelled_out(expr).with_numbers_fused());
        let expr = fused.as_ref().unwrap_or(expr);
        let renumbered = expr.rewritten(&mut |node| {
            let operand = match node.kind() {
                Kind::Operand(id) => self.operand(*id),
                _ => self.enumeration_test(node)?,
            };
            let index = operands.iter().position(|known| *known == operand).unwrap_or_else(|| {
                operands.push(operand);
                operands.len() - 1
            });
            Some(Kind::Operand(OperandId(index)))
        });
        let may_wait = self.facts.expression_may_wait(expr);
        Value::Evaluate(
            Evaluation { expr: Leaf::new(renumbered), operands, usage, may_wait }.into(),
        )
    }

    /// A comparison of an enumeration with one of its values, which needs no strings.
    fn enumeration_test(&mut self, node: &Expr) -> Option<Value> {
        let Kind::Compare(comparison, [left, right]) = node.kind() else { return None };
        let op = match comparison {
            Comparison::Eq => Op::Equal,
            Comparison::Ne => Op::NotEqual,
            _ => return None,
        };
        let (id, route, path) = self.as_enumeration(left)?;
        let text = right.as_str()?;
        let index = self.shapes[id].values.iter().position(|value| value.text == text)?;
        Some(run(op, [self.enumeration_value(route, path), Constant::Enumerated(id, index).into()]))
    }

    /// The enumeration that an expression is just the value of, with the route and the path to it.
    pub fn as_enumeration(&self, expr: &Expr) -> Option<(RepEnumId, &'p Route, &'p str)> {
        let Operand::Path { question: Question::Value, routes, text } =
            &self.plan[expr.as_operand()?]
        else {
            return None;
        };
        let [route @ Route { reply: Reply::Read | Reply::Calculated, .. }] = &routes[..] else {
            return None;
        };
        let hop = route.hops.last()?;
        let ValueType::Enumeration(id) = self.shapes[hop.shape][hop.slot].value else {
            return None;
        };
        Some((id, route, text))
    }

    fn operand(&mut self, id: OperandId) -> Value {
        match &self.plan[id] {
            Operand::Path { question, routes, text } => self.path(*question, routes, text),
            Operand::Variable(id) => {
                let value = run(Op::ReadVariable, [self.variable(*id), run(Op::Reads, [])]);
                operand_value(value.pointee(), ValueType::Simple(self.plan[*id].primitive))
            }
            Operand::OccursIndex => self.import(Import::OccursIndex).then(Op::PositionOfIndex),
            Operand::AncestorIndex(shape, slot) => {
                self.current_index(*shape, *slot).then(Op::PositionOfIndex)
            }
            Operand::PositionBits if self.parses() && !self.facts.rows.arrays.is_empty() => {
                run(Op::ReadPosition, []).then(Op::StreamBits)
            }
            Operand::PositionBits => {
                let op = if self.parses() { Op::ReadPosition } else { Op::WritePosition };
                run(op, []).cast(Type::U64)
            }
            Operand::LookAhead { offset_bits, length_bits, ty } => {
                let op =
                    if *ty == Primitive::UnsignedLong { Op::LookAhead } else { Op::LookFarAhead };
                run(op, [self.argument(offset_bits), self.argument(length_bits)])
            }
            Operand::RepValue(primitive) => {
                operand_value(self.current_occurrence(), ValueType::Simple(*primitive))
            }
            Operand::RepConstraints(primitive, constraints) => Value::Meets(
                self.current_occurrence().into(),
                ValueType::Simple(*primitive),
                Leaf::new(constraints.clone()),
            ),
            Operand::Failure { ty, message } => failure(*ty, message),
        }
    }

    pub fn current_occurrence(&self) -> Value {
        self.occurrence.clone().expect("lowering lets only an element's statements read its value")
    }

    /// Siblings of one name give a path several routes, of which at most one may lead anywhere.
    fn path(&mut self, question: Question, routes: &[Route], text: &str) -> Value {
        let reach = |answer| attempt(answer).then(Op::Reach);
        let answers: Vec<_> =
            routes.iter().map(|route| self.follow(route, question, text)).collect();
        let (join, nothing) = match question {
            Question::Count => (Op::Add, Value::Number(0)),
            Question::Exists | Question::Constraints => (Op::Or, Value::Bool(false)),
            _ => {
                return match <[Value; 1]>::try_from(answers) {
                    Ok([only]) => only,
                    Err(all) => run(
                        Op::Only,
                        [run(Op::Array, all.into_iter().map(reach)), Value::text(text)],
                    ),
                };
            }
        };
        let total = answers.into_iter().map(|answer| match answer.can_fail() {
            true => run(Op::UnwrapOr, [reach(answer), nothing.clone()]),
            false => answer,
        });
        total.reduce(|sum, next| run(join, [sum, next])).unwrap_or(nothing.clone())
    }
}
