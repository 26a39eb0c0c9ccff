//! Keeps a computed property that reads only variables, until one of them changes.

use std::collections::HashMap;

use dfdl_runtime::__internal::{self as rt, Atom};

use crate::plan::Literals;
use crate::steps::{
    Block, Constant, DelimiterConstant, EachList, EachValue, Effects, Form, Local, Node, Op,
    Program, Property, PropertyId, RuntimeType, Step, Type, Value, VisitMut, run,
};

pub(super) fn resolve(program: &mut Program) {
    let mut known = HashMap::new();
    program.rewrite(|program, _, body| {
        Resolver { program, known: &mut known, locals: HashMap::new() }.block(body);
    });
    program.rewrite(|program, _, body| {
        EachList(|steps: &mut Vec<Step>| forget(program, steps)).block(body)
    });
}

/// Follows each change of a variable that a property reads with a step that drops the property.
fn forget(program: &Program, steps: &mut Vec<Step>) {
    for step in std::mem::take(steps) {
        let changed = match step.changed_instance() {
            Some(&Value::Variable(id)) => Some(id),
            _ => None,
        };
        steps.push(step);
        let is_read = |id: &_| program.properties.iter().any(|it| it.reads.contains(id));
        steps.extend(changed.filter(is_read).map(Step::Forget));
    }
}

struct Resolver<'r> {
    program: &'r mut Program,
    known: &'r mut HashMap<Value, Value>,
    /// The locals that are just a property.
    locals: HashMap<Local, Value>,
}

impl VisitMut for Resolver<'_> {
    fn steps(&mut self, steps: &mut Vec<Step>) {
        for index in 0..steps.len() {
            let (step, rest) = steps[index..].split_first_mut().expect("the index is in range");
            if let Step::Let(local, value) = step
                && self.binding(*local, value, rest)
            {
                continue;
            }
            step.walk_mut(self);
        }
    }

    fn value(&mut self, value: &mut Value) {
        let (name, ty) = match value.as_run() {
            Some((Op::ComputedBoolean, _)) => ("boolean_format", RuntimeType::ComputedBoolean),
            Some((Op::ComputedFloatRep, _)) => ("float_rep", RuntimeType::FloatRep),
            Some((Op::ComputedLanguage, _)) => ("language", RuntimeType::CalendarNames),
            Some((Op::ComputedZonedSigns, _)) => ("zoned_format", RuntimeType::ZonedFormat),
            _ => return value.walk_mut(self),
        };
        if let Some(resolved) = self.property(name, ty.into(), value, false) {
            *value = resolved.pointee();
        }
    }
}

impl Resolver<'_> {
    /// Rewrites the value of a local that holds a property, and tells whether it is one.
    fn binding(&mut self, local: Local, value: &mut Value, rest: &[Step]) -> bool {
        if let Some(converted) = ascii_delimiter(value) {
            *value = converted;
            return true;
        }
        let (ty, is_reference) = match self.program.locals.ty(local).clone() {
            Type::Ref(inner) => match *inner {
                Type::Runtime(RuntimeType::Delimiter | RuntimeType::EscapeScheme) => (*inner, true),
                Type::Str => (Type::Ref(inner), false),
                _ => return false,
            },
            ty @ Type::Runtime(RuntimeType::Charset | RuntimeType::ByteOrder) => (ty, false),
            ty if matches!(value.as_run(), Some((Op::ComputedFillByte, _))) => (ty, false),
            _ => return false,
        };
        let name = self.program.locals.name(local).to_owned();
        let Some(resolved) = self.property(&name, ty, value, is_reference) else { return false };
        *value = if !is_reference {
            self.locals.insert(local, resolved.clone().pointee());
            resolved.pointee()
        } else if Effects::of(rest, self.program).written.is_empty() {
            resolved
        } else {
            // A reference would keep the variables from changing.
            resolved.then(Op::Clone).borrow()
        };
        true
    }

    /// A reference to the property of type `ty` that `value` computes, or refers to.
    fn property(
        &mut self,
        name: &str,
        ty: Type,
        value: &Value,
        is_reference: bool,
    ) -> Option<Value> {
        let mut value = value.clone();
        EachValue(|value: &mut Value| {
            if let Value::Local(local) = value
                && let Some(property) = self.locals.get(local)
            {
                *value = property.clone();
            }
        })
        .value(&mut value);
        if let Some(resolved) = self.known.get(&value) {
            return Some(resolved.clone());
        }
        let reads = Effects::of(&value, self.program).touched;
        if reads.is_empty() || value.has_value(&|part| !is_stable(part)) {
            return None;
        }
        let body = match value.clone() {
            Value::Borrow(owned) if is_reference => Block::from(*owned),
            reference if is_reference => {
                let local = self.program.locals.add(name, Type::Inferred);
                Block::new(vec![Step::Let(local, reference)], Value::from(local).then(Op::Clone))
            }
            owned => owned.into(),
        };
        let property = PropertyId(self.program.properties.len());
        self.program.properties.push(Property { name: name.to_owned(), ty: Some(ty), body, reads });
        let resolved = Value::Resolved { property, can_fail: true };
        self.known.insert(value, resolved.clone());
        Some(resolved)
    }
}

/// Whether a node gives the same result for as long as its children do.
fn is_stable(value: &Value) -> bool {
    match value {
        Value::Local(_) | Value::State | Value::Call { .. } | Value::Receiver => false,
        Value::Evaluate(evaluation) => evaluation.expr.is_pure(),
        Value::Run(run) => {
            run.op == Op::Reads || !matches!(run.op.form(), Form::State | Form::StateField)
        }
        _ => true,
    }
}

/// A constant delimiter of ASCII in a computed encoding. Most encodings need no change to it.
fn ascii_delimiter(value: &Value) -> Option<Value> {
    let Value::Borrow(computed) = value else { return None };
    let (Op::ComputedDelimiter, [text, charset, Value::Bool(ignore_case)]) = computed.as_run()?
    else {
        return None;
    };
    let Constant::Str(source) = text.as_constant()? else { return None };
    let parsed = rt::Literals::parse(source, *ignore_case).ok()?;
    let alternatives: Vec<_> = parsed.alternatives().map(<[Atom]>::to_vec).collect();
    let is_ascii =
        alternatives.iter().flatten().all(|atom| matches!(atom, Atom::Char(c) if c.is_ascii()));
    (is_ascii && !alternatives.is_empty()).then(|| {
        let constant = Constant::Delimiter(DelimiterConstant {
            literals: Literals { source: source.clone(), alternatives },
            charset: rt::Charset::new(rt::Encoding::Ascii, true),
            ignore_case: *ignore_case,
        });
        Value::Unbox(run(Op::InCharset, [constant.into(), charset.clone()]).into()).borrow()
    })
}
