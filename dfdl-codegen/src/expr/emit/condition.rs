//! Branches, logic and comparisons.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Emitter, Literals, own_machine};
use crate::expr::code::{Code, Precedence};
use crate::expr::operator::{Arithmetic, Comparison, Logic, Operator};
use crate::expr::range::{Machine, Range};
use crate::expr::tree::{Kind, is_float};
use crate::expr::value::byte_array;
use crate::expr::{Expr, Value};
use crate::primitive::Primitive;

impl Emitter<'_> {
    /// An `if` with all its `else if`s. Neighbours with the same result share an arm.
    pub(super) fn branches(
        &mut self,
        mut expr: &Expr,
        arm: &dyn Fn(&mut Self, &Expr) -> Code,
    ) -> Code {
        let mut arms: Vec<(Vec<Expr>, Code)> = Vec::new();
        while let Some((condition, then, otherwise)) = expr.as_if() {
            let result = arm(self, then);
            match arms.last_mut() {
                Some((conditions, last)) if *last == result => conditions.push(condition.clone()),
                _ => arms.push((vec![condition.clone()], result)),
            }
            expr = otherwise;
        }
        let mut last = arm(self, expr);
        if let Some((conditions, _)) = arms.pop_if(|(_, result)| *result == last) {
            let condition = self.native(&Expr::logic(Logic::Or, conditions));
            last = Code::atom(quote!(rt::expr::regardless(#condition, #last)));
        }
        // Clippy wants the condition itself for a final `if c { true } else { false }`.
        if let Some(value) = expr.as_bool()
            && last == Code::atom(quote!(#value))
            && let opposite = !value
            && let Some((conditions, _)) =
                arms.pop_if(|(_, result)| *result == Code::atom(quote!(#opposite)))
        {
            let condition = Expr::logic(Logic::Or, conditions);
            last = self.native(&if value { condition.inverted() } else { condition });
        }
        if arms.is_empty() {
            return last;
        }
        let mut seen = HashSet::new();
        let arms = arms.into_iter().map(|(conditions, result)| {
            let condition = self.native(&Expr::logic(Logic::Or, conditions));
            let is_new = seen.insert(quote!(#condition).to_string());
            let condition = if is_new { condition } else { opaque(&condition) };
            quote!(if #condition { #result } else)
        });
        Code::new(Precedence::Block, quote!(#(#arms)* { #last }))
    }

    /// A chain of `&&` or `||`. `subjects` has those of the tests so far in the chains around it.
    pub(super) fn logic(
        &mut self,
        logic: Logic,
        mut terms: &[Expr],
        subjects: &mut HashSet<String>,
    ) -> Code {
        let mut codes = Vec::new();
        let mut seen = HashSet::new();
        while let [first, rest @ ..] = terms {
            let interval = rest.first().and_then(|second| self.interval(logic, first, second));
            terms = &rest[usize::from(interval.is_some())..];
            if let Kind::Logic(inner, terms) = first.kind() {
                codes.push(self.logic(*inner, terms, subjects));
                continue;
            }
            let code = interval.unwrap_or_else(|| self.native(first));
            let test = quote!(#code).to_string();
            // A question about a path may be settled by the schema alone.
            let is_neutral = test == if logic == Logic::And { "true" } else { "false" };
            if !is_neutral && seen.insert(test.clone()) {
                let is_new = subjects.insert(subject(&test));
                codes.push(if is_new { code } else { opaque(&code) });
            }
        }
        let (operator, precedence) = match logic {
            Logic::And => (quote!(&&), Precedence::And),
            Logic::Or => (quote!(||), Precedence::Or),
        };
        if codes.is_empty() && logic == Logic::And {
            return Code::atom(quote!(true));
        }
        join(&codes, &operator, precedence)
    }

    /// Two comparisons of one number with constants, as `(low..=high).contains(&x)`.
    fn interval(&mut self, logic: Logic, first: &Expr, second: &Expr) -> Option<Code> {
        let bound = |term| {
            let Kind::Compare(comparison, sides @ [_, limit]) = Expr::kind(term) else {
                return None;
            };
            let inside = if logic == Logic::And { *comparison } else { comparison.opposite() };
            limit.constant().filter(|_| limit.ty().is_numeric()).map(|_| (inside, sides))
        };
        let (a, b) = (bound(first)?, bound(second)?);
        let ordered = if a.0 == Comparison::Ge { (a, b) } else { (b, a) };
        let ((Comparison::Ge, [x, low]), (upper, [y, high])) = ordered else { return None };
        let dots = match upper {
            Comparison::Le => quote!(..=),
            Comparison::Lt => quote!(..),
            _ => return None,
        };
        let is_ordered = low.constant()?.compare(high.constant()?)?.is_lt();
        if !is_ordered || (logic == Logic::Or && is_float(x.ty())) {
            return None;
        }
        let ([x, low], [y, high]) =
            (self.sides(Comparison::Ge, x, low), self.sides(upper, y, high));
        let (low, high, subject) =
            (low.at(Precedence::Prefix), high.at(Precedence::Prefix), x.borrowed());
        let inside = Code::atom(quote!((#low #dots #high).contains(#subject)));
        (x == y).then(|| if logic == Logic::And { inside } else { inside.prefix(quote!(!)) })
    }

    pub(super) fn not(&mut self, inner: &Expr) -> Code {
        match inner.kind() {
            Kind::Compare(comparison, [left, right]) => {
                let [left, right] = self.sides(*comparison, left, right);
                comparison_call(*comparison, &left, &right).prefix(quote!(!))
            }
            _ => negation(self.native(inner)),
        }
    }

    /// The sides of a comparison, in one Rust type.
    fn sides(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> [Code; 2] {
        if !left.ty().is_integer() {
            return [self.argument(left), self.argument(right)];
        }
        let Some(((own, a), b)) = own_machine(left).zip(left.range()).zip(right.range()) else {
            return [self.big_integer(left), self.big_integer(right)];
        };
        // An order against a limit of the type draws a warning, so the type must reach further.
        let margin = i128::from(!comparison.is_equality() && right.constant().is_some());
        let both = a.union(Range { low: b.low - margin, high: b.high + margin });
        let machine = [Some(own), own_machine(right)]
            .into_iter()
            .flatten()
            .find(|machine| machine.range().covers(both))
            .unwrap_or_else(|| Machine::holding(both));
        [
            self.integer(left, machine, Literals::Suffixed),
            self.integer(right, machine, Literals::Inferred),
        ]
    }

    pub(super) fn compare(&mut self, comparison: Comparison, [left, right]: &[Expr; 2]) -> Code {
        if let Some(text) = right.as_str().filter(|_| comparison.is_equality())
            && let Some(equal) = self.quick_equality(left, text)
        {
            return if comparison == Comparison::Eq { equal } else { negation(equal) };
        }
        if let Some(bytes) = right.constant().and_then(Value::as_bytes) {
            let (slice, array) = (self.argument(left), Code::atom(byte_array(bytes)));
            let equal = match bytes {
                [] => slice.method(quote!(is_empty())),
                _ => slice.binary(quote!(==), Precedence::Comparison, &array),
            };
            return if comparison == Comparison::Eq { equal } else { negation(equal) };
        }
        let [a, b] = self.sides(comparison, left, right);
        if left.ty().is_calendar() {
            let test = format_ident!("is_{}", Operator::Comparison(comparison).to_string());
            return Code::atom(quote!(rt::expr::chronology(#a, #b).#test()));
        }
        let is_not_finite = match right.constant() {
            Some(Value::Float(value)) => !value.is_finite(),
            Some(Value::Double(value)) => !value.is_finite(),
            _ => false,
        };
        let is_off_by_one = matches!(comparison, Comparison::Le | Comparison::Ge)
            && (adds_one(left) || adds_one(right));
        let orders_booleans = left.ty() == Primitive::Boolean && !comparison.is_equality();
        if is_not_finite || is_off_by_one || orders_booleans || a == b {
            return comparison_call(comparison, &a, &b);
        }
        let operator = match comparison {
            Comparison::Eq => quote!(==),
            Comparison::Ne => quote!(!=),
            Comparison::Lt => quote!(<),
            Comparison::Le => quote!(<=),
            Comparison::Gt => quote!(>),
            Comparison::Ge => quote!(>=),
        };
        a.binary(operator, Precedence::Comparison, &b)
    }

    fn quick_equality(&mut self, left: &Expr, text: &str) -> Option<Code> {
        match left.as_operand().and_then(|id| self.cx.operand_equals(id, text)) {
            Some(equal) => Some(Code::foreign(equal)),
            None => text.is_empty().then(|| self.str(left).method(quote!(is_empty()))),
        }
    }
}

fn adds_one(expr: &Expr) -> bool {
    matches!(
        expr.uncast().kind(),
        Kind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, sides)
            if sides.iter().any(|side| matches!(side.as_i128(), Some(1 | -1)))
    )
}

/// Joins the terms of `&&` or `||`, in groups when there are so many that rustc would recurse deeply.
fn join(terms: &[Code], operator: &TokenStream, precedence: Precedence) -> Code {
    const GROUP: usize = 64;
    if terms.len() > GROUP {
        let groups: Vec<_> = terms.chunks(GROUP).map(|t| join(t, operator, precedence)).collect();
        return join(&groups, operator, precedence);
    }
    let joined = terms.iter().cloned().reduce(|a, b| a.binary(operator.clone(), precedence, &b));
    joined.unwrap_or_else(|| Code::atom(quote!(false)))
}

/// Negates code from elsewhere, in the way that Clippy would.
fn negation(code: Code) -> Code {
    match syn::parse2(quote!(#code)) {
        Ok(syn::Expr::Binary(syn::ExprBinary { left, op: syn::BinOp::Eq(_), right, .. })) => {
            Code::new(Precedence::Comparison, quote!(#left != #right))
        }
        Ok(syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Bool(literal), .. })) => {
            let opposite = !literal.value;
            Code::atom(quote!(#opposite))
        }
        Ok(syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Not(_), expr, .. })) => {
            Code::foreign(quote!(#expr))
        }
        Ok(syn::Expr::MethodCall(syn::ExprMethodCall { receiver, method, .. }))
            if method == "is_some" =>
        {
            Code::atom(quote!(#receiver.is_none()))
        }
        _ => code.prefix(quote!(!)),
    }
}

fn comparison_call(comparison: Comparison, left: &Code, right: &Code) -> Code {
    let function = format_ident!("{}", Operator::Comparison(comparison).to_string());
    let order = if comparison.is_equality() { quote!(PartialEq) } else { quote!(PartialOrd) };
    let (left, right) = (left.borrowed(), right.borrowed());
    Code::atom(quote!(::core::cmp::#order::#function(#left, #right)))
}

/// What a test is about: its text without negations and without the kind of comparison.
fn subject(test: &str) -> String {
    let is_operator = |word: &&str| matches!(*word, "!" | "==" | "!=" | "<" | "<=" | ">" | ">=");
    test.split(' ').filter(|word| !is_operator(word)).collect()
}

/// Hides a test that is related to an earlier one, which Clippy would take for a mistake.
fn opaque(test: &Code) -> Code {
    Code::atom(quote!(::core::convert::identity(#test)))
}
