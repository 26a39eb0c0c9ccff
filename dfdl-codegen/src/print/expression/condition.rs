//! Branches, logic and comparisons.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Literals, Printer, own_machine};
use crate::expr::operator::{Comparison, Logic};
use crate::expr::range::Machine;
use crate::expr::{Expr, Value};
use crate::print::code::{Code, Precedence};
use crate::print::literal::byte_array;

impl Printer<'_> {
    /// An `if` with all its `else if`s.
    pub(super) fn branches(
        &mut self,
        mut expr: &Expr,
        arm: &dyn Fn(&mut Self, &Expr) -> Code,
    ) -> Code {
        let mut arms = TokenStream::new();
        while let Some((condition, then, otherwise)) = expr.as_if() {
            let (condition, result) = (self.native(condition), arm(self, then));
            arms.extend(quote!(if #condition { #result } else));
            expr = otherwise;
        }
        let last = arm(self, expr);
        Code::new(Precedence::Block, quote!(#arms { #last }))
    }

    pub(super) fn logic(&mut self, logic: Logic, terms: &[Expr]) -> Code {
        let terms: Vec<_> = terms.iter().map(|term| self.native(term)).collect();
        match logic {
            Logic::And => join(&terms, &quote!(&&), Precedence::And),
            Logic::Or => join(&terms, &quote!(||), Precedence::Or),
        }
    }

    /// The sides of a comparison, in one Rust type.
    fn sides(&mut self, left: &Expr, right: &Expr) -> [Code; 2] {
        if !left.ty().is_integer() {
            return [self.argument(left), self.argument(right)];
        }
        let Some(((own, a), b)) = own_machine(left).zip(left.range()).zip(right.range()) else {
            return [self.big_integer(left), self.big_integer(right)];
        };
        let mut machines = [Some(own), own_machine(right)].into_iter().flatten();
        let machine = machines
            .find(|it| it.range().covers(a.union(b)))
            .unwrap_or(Machine::holding(a.union(b)));
        [
            self.integer(left, machine, Literals::Suffixed),
            self.integer(right, machine, Literals::Inferred),
        ]
    }

    pub(super) fn compare(&mut self, comparison: Comparison, [left, right]: &[Expr; 2]) -> Code {
        let is_empty = match right.constant() {
            Some(Value::String(text)) => text.is_empty(),
            constant => constant.and_then(Value::as_bytes).is_some_and(<[u8]>::is_empty),
        };
        if is_empty && comparison.is_equality() {
            let test = self.argument(left).method(quote!(is_empty()));
            return if comparison == Comparison::Eq { test } else { test.prefix(quote!(!)) };
        }
        let [a, b] = match right.constant().and_then(Value::as_bytes) {
            Some(bytes) => [self.argument(left), Code::atom(byte_array(bytes))],
            None => self.sides(left, right),
        };
        let (name, operator) = match comparison {
            Comparison::Eq => ("eq", quote!(==)),
            Comparison::Ne => ("ne", quote!(!=)),
            Comparison::Lt => ("lt", quote!(<)),
            Comparison::Le => ("le", quote!(<=)),
            Comparison::Gt => ("gt", quote!(>)),
            Comparison::Ge => ("ge", quote!(>=)),
        };
        if left.ty().is_calendar() {
            let test = format_ident!("is_{name}");
            return Code::atom(quote!(rt::expr::chronology(#a, #b).#test()));
        }
        a.binary(operator, Precedence::Comparison, &b)
    }
}

/// Joins the terms of `&&` or `||`, in groups when there are so many that rustc would recurse deeply.
fn join(terms: &[Code], operator: &TokenStream, precedence: Precedence) -> Code {
    const GROUP: usize = 64;
    if terms.len() > GROUP {
        let groups: Vec<_> = terms.chunks(GROUP).map(|it| join(it, operator, precedence)).collect();
        return join(&groups, operator, precedence);
    }
    let joined = terms.iter().cloned().reduce(|a, b| a.binary(operator.clone(), precedence, &b));
    joined.unwrap_or_else(|| Code::atom(precedence == Precedence::And))
}
