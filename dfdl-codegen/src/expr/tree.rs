//! Typed expressions. Every constructor folds what it can.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::rc::Rc;

use dfdl_runtime::__internal::{self as rt, Class, DateTime, Fault};

use super::Value;
use super::operator::{Arithmetic, Comparison, Logic};
use super::range::Range;
use crate::primitive::Primitive;

/// A checked expression. Cheap to clone.
#[derive(Debug, Clone)]
pub struct Expr {
    ty: Primitive,
    kind: Rc<Kind>,
    /// Set for every integer that can be computed without an `Integer`.
    range: Option<Box<Range>>,
    /// The number of nodes, counting shared ones each time, as generated code will.
    weight: usize,
}

#[derive(Debug, Clone)]
pub enum Kind {
    Constant(Value),
    Operand(OperandId),
    /// Has no value, so it can stand for any type. The expression is the message.
    Fail(Class, Expr),
    If([Expr; 3]),
    Logic(Logic, Vec<Expr>),
    Not(Expr),
    /// Both sides have one type, or are integers.
    Compare(Comparison, [Expr; 2]),
    /// Both sides have the result's type, or all three are integers.
    Arithmetic(Arithmetic, [Expr; 2]),
    Negate(Expr),
    /// From an integer type to any numeric type, with a check if the value may not fit.
    Convert {
        value: Expr,
        checked: bool,
    },
    /// From an integer type to `xs:string`.
    Digits(Expr),
    Concat(Vec<Expr>),
    /// A value and its label.
    Trace([Expr; 2]),
    Call(Callee, Vec<Expr>),
}

/// A Rust function.
#[derive(Debug, Clone)]
pub struct Callee {
    pub path: String,
    pub returns: Returns,
    /// The feature of dfdl-runtime that it needs.
    pub feature: Option<&'static str>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Returns {
    Value,
    /// A `&str` that borrows from an argument.
    Slice,
    /// `Result<T, Fault>`.
    Fallible,
    /// `Result<T, impl Display>`, from the user's function of this name.
    Foreign(String),
}

impl Kind {
    pub fn children(&self) -> &[Expr] {
        match self {
            Self::Constant(_) | Self::Operand(_) => &[],
            Self::Fail(_, one)
            | Self::Not(one)
            | Self::Negate(one)
            | Self::Convert { value: one, .. }
            | Self::Digits(one) => std::slice::from_ref(one),
            Self::Compare(_, pair) | Self::Arithmetic(_, pair) | Self::Trace(pair) => pair,
            Self::If(parts) => parts,
            Self::Logic(_, list) | Self::Concat(list) | Self::Call(_, list) => list,
        }
    }

    fn children_mut(&mut self) -> &mut [Expr] {
        match self {
            Self::Constant(_) | Self::Operand(_) => &mut [],
            Self::Fail(_, one)
            | Self::Not(one)
            | Self::Negate(one)
            | Self::Convert { value: one, .. }
            | Self::Digits(one) => std::slice::from_mut(one),
            Self::Compare(_, pair) | Self::Arithmetic(_, pair) | Self::Trace(pair) => pair,
            Self::If(parts) => parts,
            Self::Logic(_, list) | Self::Concat(list) | Self::Call(_, list) => list,
        }
    }
}

/// The handle on a value that an expression reads at run time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OperandId(pub usize);

impl Expr {
    /// A constant. `value` must be one of `ty`.
    pub fn literal(value: Value, ty: Primitive) -> Self {
        let range = value.as_i128().and_then(|value| Range::new(value, value));
        let value = match value {
            Value::Integer(value, _) => Value::Integer(value, ty),
            other => other,
        };
        Self::new(ty, Kind::Constant(value)).within(range)
    }

    /// The value of an operand of the [`Context`](super::Context).
    pub fn operand(id: OperandId, ty: Primitive) -> Self {
        Self::new(ty, Kind::Operand(id))
    }

    pub fn ty(&self) -> Primitive {
        self.ty
    }

    pub fn constant(&self) -> Option<&Value> {
        if let Kind::Constant(value) = self.kind() { Some(value) } else { None }
    }

    /// The least and greatest value of an integer, where they are known.
    pub fn bounds(&self) -> Option<(i128, i128)> {
        self.range().map(|range| (range.low, range.high))
    }

    /// The condition and the two branches of an `if`. The branches have the type of the whole.
    pub fn as_if(&self) -> Option<(&Expr, &Expr, &Expr)> {
        let Kind::If([condition, then, otherwise]) = self.kind() else { return None };
        Some((condition, then, otherwise))
    }

    /// The operand that this is, under casts that can neither fail nor change its value.
    pub fn as_operand(&self) -> Option<OperandId> {
        if let Kind::Operand(id) = self.uncast().kind() { Some(*id) } else { None }
    }

    /// `x` in `x - 1`, likewise.
    pub fn as_operand_minus_one(&self) -> Option<OperandId> {
        match self.uncast().kind() {
            Kind::Arithmetic(Arithmetic::Subtract, [left, right]) if right.as_i128() == Some(1) => {
                left.as_operand()
            }
            _ => None,
        }
    }

    /// The integer `x` in `xs:string(x)`.
    pub fn stringified_integer(&self) -> Option<&Expr> {
        if let Kind::Digits(value) = self.kind() { Some(value) } else { None }
    }

    /// The operands that evaluation may read, each once, in order of appearance.
    pub fn operands(&self) -> Vec<OperandId> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            match expr.kind() {
                Kind::Operand(id) if !found.contains(id) => found.push(*id),
                kind => pending.extend(kind.children().iter().rev()),
            }
        }
        found
    }

    /// Whether evaluation can fail, if reading its operands cannot.
    pub fn can_fail(&self) -> bool {
        let own = match self.kind() {
            Kind::Fail(..) | Kind::Concat(_) => true,
            Kind::Convert { checked, .. } => *checked,
            Kind::Call(callee, _) => {
                matches!(callee.returns, Returns::Fallible | Returns::Foreign(_))
            }
            Kind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, _) => false,
            Kind::Arithmetic(Arithmetic::Multiply, _) => {
                self.range().is_none() && !is_float(self.ty)
            }
            Kind::Arithmetic(_, [_, divisor]) => {
                self.range().is_none() || divisor.range().is_none_or(|range| range.contains(0))
            }
            _ => false,
        };
        own || self.kind().children().iter().any(Self::can_fail)
    }

    /// Whether it calls nothing that may have an effect, or give another result the next time.
    pub fn is_pure(&self) -> bool {
        match self.kind() {
            Kind::Trace(_) | Kind::Call(Callee { returns: Returns::Foreign(_), .. }, _) => false,
            kind => kind.children().iter().all(Self::is_pure),
        }
    }

    /// A copy in which each outermost node that `replace` has a kind for is of that kind.
    pub fn rewritten(&self, replace: &mut dyn FnMut(&Self) -> Option<Kind>) -> Self {
        let kind = replace(self).unwrap_or_else(|| {
            let mut kind = self.kind().clone();
            kind.children_mut().iter_mut().for_each(|child| *child = child.rewritten(replace));
            kind
        });
        Self { kind: Rc::new(kind), ..self.clone() }
    }

    /// What every evaluation reads, whichever branches it takes. `meaning` tells what an operand
    /// stands for.
    pub fn certain_reads<T: Ord>(&self, meaning: &impl Fn(OperandId) -> Option<T>) -> BTreeSet<T> {
        let reads = |part: &Self| part.certain_reads(meaning);
        match self.kind() {
            Kind::Operand(id) => meaning(*id).into_iter().collect(),
            Kind::If([condition, then, otherwise]) => {
                let (mut both, other) = (reads(then), reads(otherwise));
                both.retain(|it| other.contains(it));
                both.into_iter().chain(reads(condition)).collect()
            }
            Kind::Logic(_, terms) => terms.iter().take(1).flat_map(reads).collect(),
            kind => kind.children().iter().flat_map(reads).collect(),
        }
    }

    pub fn new(ty: Primitive, kind: Kind) -> Self {
        let weight = kind.children().iter().fold(1usize, |sum, e| sum.saturating_add(e.weight));
        Self { ty, kind: Rc::new(kind), range: Range::of(ty).map(Box::new), weight }
    }

    /// A node that evaluates all its children, and so fails if one of them must.
    pub fn strict(ty: Primitive, kind: Kind) -> Self {
        match kind.children().iter().find(|child| child.fails()) {
            Some(failure) => failure.clone().retyped(ty),
            None => Self::new(ty, kind),
        }
    }

    /// Records what is known of an integer's value.
    pub fn within(self, range: Option<Range>) -> Self {
        Self { range: range.map(Box::new).or(self.range), ..self }
    }

    /// Narrows the range of an operand or a call to what its meaning allows.
    pub fn limited(self, bounds: Option<Range>) -> Self {
        let range = self.range().zip(bounds).map(|(range, bounds)| range.clamp(bounds));
        if self.constant().is_some() { self } else { self.within(range) }
    }

    /// The same node as another type: for failures, and for the two binary types.
    pub fn retyped(self, ty: Primitive) -> Self {
        Self { ty, range: ty.is_integer().then(|| Box::new(Range { low: 0, high: 0 })), ..self }
    }

    pub fn kind(&self) -> &Kind {
        &self.kind
    }

    pub fn range(&self) -> Option<Range> {
        self.range.as_deref().copied()
    }

    pub fn weight(&self) -> usize {
        self.weight
    }

    /// What is under the casts between integer types that need no check.
    pub fn uncast(&self) -> &Self {
        match self.kind() {
            Kind::Convert { value, checked: false } if self.ty.is_integer() => value.uncast(),
            _ => self,
        }
    }

    pub fn as_i128(&self) -> Option<i128> {
        self.constant()?.as_i128()
    }

    pub fn as_bool(&self) -> Option<bool> {
        self.constant()?.as_bool()
    }

    pub fn as_str(&self) -> Option<&str> {
        self.constant()?.as_str()
    }

    pub fn fails(&self) -> bool {
        matches!(self.kind(), Kind::Fail(..))
    }

    /// The message, if this can only fail and the message is constant.
    pub fn failure(&self) -> Option<&str> {
        if let Kind::Fail(_, message) = self.kind() { message.as_str() } else { None }
    }

    pub fn value(value: Value) -> Self {
        let ty = value.ty();
        Self::literal(value, ty)
    }

    pub fn string(text: impl Into<String>) -> Self {
        Self::value(Value::String(text.into()))
    }

    pub fn boolean(value: bool) -> Self {
        Self::value(Value::Boolean(value))
    }

    pub fn int(value: i32) -> Self {
        Self::value(Value::integer(value, Primitive::Int))
    }

    pub fn fail(class: Class, message: Self, ty: Primitive) -> Self {
        Self::strict(ty, Kind::Fail(class, message)).retyped(ty)
    }

    /// The outcome of folding. A fault is kept for run time, as its branch may not be taken.
    pub fn folded(result: Result<Value, Fault>, ty: Primitive) -> Self {
        match result {
            Ok(value) => Self::literal(value, ty),
            Err(fault) => Self::fail(fault.class(), Self::string(fault.to_string()), ty),
        }
    }

    /// An `if`. The branches have one type.
    pub fn choose(condition: Self, then: Self, otherwise: Self) -> Self {
        match (condition.as_bool(), then.as_bool(), otherwise.as_bool()) {
            _ if condition.fails() => condition.retyped(then.ty),
            (Some(true), ..) => then,
            (Some(false), ..) => otherwise,
            (None, Some(true), Some(false)) => condition,
            (None, Some(false), Some(true)) => condition.inverted(),
            _ => {
                let range = then.range().zip(otherwise.range()).map(|(a, b)| a.union(b));
                Self::new(then.ty, Kind::If([condition, then, otherwise])).within(range)
            }
        }
    }

    /// A chain of `and` or `or`, evaluated from the left and only as far as needed.
    pub fn logic(logic: Logic, terms: impl IntoIterator<Item = Self>) -> Self {
        let decisive = logic == Logic::Or;
        let mut kept = Vec::new();
        for term in terms {
            match term.kind() {
                Kind::Constant(_) if term.as_bool() != Some(decisive) => {}
                Kind::Constant(_) => {
                    return Self::choose(Self::logic(logic, kept), term.clone(), term);
                }
                Kind::Logic(inner, terms) if *inner == logic => kept.extend(terms.iter().cloned()),
                Kind::Fail(..) => {
                    kept.push(term);
                    break;
                }
                _ => kept.push(term),
            }
        }
        if kept.len() > 1 {
            return Self::new(Primitive::Boolean, Kind::Logic(logic, kept));
        }
        kept.pop().unwrap_or_else(|| Self::boolean(!decisive))
    }

    /// `fn:not`, moved inward as a person would write it.
    pub fn inverted(&self) -> Self {
        match self.kind() {
            Kind::Constant(value) => Self::boolean(value.as_bool() == Some(false)),
            Kind::Not(inner) => inner.clone(),
            Kind::Logic(Logic::And, terms) => {
                Self::logic(Logic::Or, terms.iter().map(Self::inverted))
            }
            Kind::Logic(Logic::Or, terms) => {
                Self::logic(Logic::And, terms.iter().map(Self::inverted))
            }
            // Nothing is below or above NaN, so `lt` and `ge` are not opposites on floats.
            Kind::Compare(comparison, sides)
                if comparison.is_equality() || !is_float(sides[0].ty) =>
            {
                Self::new(self.ty, Kind::Compare(comparison.opposite(), sides.clone()))
            }
            _ => Self::strict(self.ty, Kind::Not(self.clone())),
        }
    }

    /// A value comparison. The sides have one type, or are integers.
    pub fn compare(comparison: Comparison, left: Self, right: Self) -> Self {
        match (left.constant(), right.constant()) {
            (Some(a), Some(b)) => Self::boolean(comparison.holds(order(a, b))),
            (Some(_), None) if !left.ty.is_calendar() => {
                Self::compare(comparison.mirrored(), right, left)
            }
            (None, Some(&Value::Boolean(value))) if comparison.is_equality() => {
                if value == (comparison == Comparison::Eq) { left } else { left.inverted() }
            }
            _ => Self::strict(Primitive::Boolean, Kind::Compare(comparison, [left, right])),
        }
    }

    /// `fn:concat` of strings.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut joined: Vec<Self> = Vec::new();
        for part in parts {
            let pieces = match part.kind() {
                Kind::Concat(pieces) => pieces,
                _ => std::slice::from_ref(&part),
            };
            for piece in pieces.iter().filter(|piece| piece.as_str() != Some("")) {
                if let Some(last) = joined.last_mut()
                    && let (Some(before), Some(after)) = (last.as_str(), piece.as_str())
                {
                    *last = Self::string(format!("{before}{after}"));
                } else {
                    joined.push(piece.clone());
                }
            }
        }
        if joined.len() > 1 {
            return Self::strict(Primitive::String, Kind::Concat(joined));
        }
        joined.pop().unwrap_or_else(|| Self::string(""))
    }
}

pub fn is_float(ty: Primitive) -> bool {
    matches!(ty, Primitive::Float | Primitive::Double)
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    let instant = |value: &Value| match *value {
        Value::Date(date) => Some(DateTime::from(date)),
        Value::Time(time) => Some(time.into()),
        Value::DateTime(both) => Some(both),
        _ => None,
    };
    instant(left)
        .zip(instant(right))
        .map(|(a, b)| rt::expr::chronology(a, b))
        .or_else(|| left.compare(right))
}

impl Comparison {
    pub fn is_equality(self) -> bool {
        matches!(self, Self::Eq | Self::Ne)
    }

    fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(
            self == Self::Ne,
            match self {
                Self::Eq => Ordering::is_eq,
                Self::Ne => Ordering::is_ne,
                Self::Lt => Ordering::is_lt,
                Self::Le => Ordering::is_le,
                Self::Gt => Ordering::is_gt,
                Self::Ge => Ordering::is_ge,
            },
        )
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
        }
    }

    /// The comparison that holds with the sides exchanged.
    fn mirrored(self) -> Self {
        match self {
            Self::Eq | Self::Ne => self,
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
        }
    }
}
