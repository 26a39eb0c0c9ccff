//! The functions between a `dfdlx:repType` enumeration and its integers.

use super::function::Builder;
use crate::expr;
use crate::front::shape::RepEnumId;
use crate::names::{snake_case, unraw};
use crate::primitive::Primitive;
use crate::steps::{
    Block, Constant, FunctionId, Local, Op, Pattern, Role, Step, Type, Value, run_as,
};

/// An integer of a fixed size in a wider type, where a `match` can always have a last arm.
pub(super) fn widened(integer: Value, primitive: Primitive) -> Value {
    let wide = if primitive.width_bits() == Some(64) { Type::I128 } else { Type::I64 };
    run_as(Op::From, [wide], [integer])
}

impl Builder<'_, '_> {
    /// Converts `value` in the plan's direction.
    pub fn map_enumeration(&mut self, id: RepEnumId, primitive: Primitive, value: Value) -> Value {
        let known = self.module.mappings.get(&(id, primitive)).copied();
        let function = known.unwrap_or_else(|| self.define_mapping(id, primitive));
        self.module.mappings.insert((id, primitive), function);
        Value::Call { function, arguments: vec![value], can_fail: self.parses() }
    }

    fn define_mapping(&mut self, id: RepEnumId, primitive: Primitive) -> FunctionId {
        let (parameter, result, body);
        if self.parses() {
            parameter = self.local("rep", Type::Simple(primitive));
            (result, body) = (Type::Enumeration(id), self.variant_of(parameter, id, primitive));
        } else {
            parameter = self.local("value", Type::Enumeration(id));
            (result, body) = (Type::Simple(primitive), self.integer_of(parameter, id, primitive));
        }
        let name = snake_case(&unraw(&self.shapes[id].type_name));
        let role = Role::Conversion { result, can_fail: self.parses() };
        self.module.program.add(name, role, vec![parameter], body.into())
    }

    fn variant_of(&mut self, rep: Local, id: RepEnumId, primitive: Primitive) -> Value {
        let arms = self.shapes[id].values.iter().enumerate().map(|(index, value)| {
            let ranges = value.ranges.iter().map(|&(low, high)| Pattern::Range(low, high));
            (Pattern::Either(ranges.collect()), Value::from(Constant::Enumerated(id, index)).into())
        });
        let mut arms: Vec<(Pattern, Block)> = arms.collect();
        let other = self.local("other", Type::Inferred);
        let fail = Step::Fail(Value::from(other).borrow().then(Op::UnlistedRepValue));
        arms.push((Pattern::Local(other), vec![fail].into()));
        let subject = match primitive.width_bits() {
            Some(_) => widened(rep.into(), primitive),
            None => Value::from(rep).borrow().then(Op::WideRepValue),
        };
        Value::Match(subject.into(), arms)
    }

    fn integer_of(&self, variant: Local, id: RepEnumId, primitive: Primitive) -> Value {
        let arms = self.shapes[id].values.iter().enumerate().map(|(index, value)| {
            let first = value.ranges.first().map_or(0, |range| range.0);
            let rep = match primitive.width_bits() {
                Some(_) => Constant::Integer(first),
                None => Constant::Simple(expr::Value::integer(first, primitive)),
            };
            (Pattern::Enumerated(id, index), Value::from(rep).into())
        });
        Value::Match(Value::from(variant).into(), arms.collect())
    }
}
