//! From typed expressions to Rust.
//!
//! Schemas say things that Clippy takes for mistakes, such as `x * 1` or `unsigned ge 0`. They must
//! still be evaluated, as reading an operand can fail, so they are written as calls instead.

mod condition;

use std::collections::HashSet;

use dfdl_runtime::__private::Class;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::cast::is_binary;
use super::code::{Code, Precedence};
use super::operator::Arithmetic;
use super::range::{Machine, bare_literal};
use super::tree::{Callee, Kind, Returns, is_float};
use super::value::bytes_literal;
use super::{Emit, Expr, Value};
use crate::primitive::Primitive;

/// An expression of the Rust type of `expr.ty()`, by value. It may use `?` on `Fault`.
pub fn emit(expr: &Expr, cx: &mut dyn Emit) -> TokenStream {
    Emitter { cx }.value(expr).finish()
}

/// A string expression as a `&str`, which may borrow a temporary.
pub fn emit_str(expr: &Expr, cx: &mut dyn Emit) -> TokenStream {
    Emitter { cx }.str(expr).finish()
}

/// As a user's function takes it: a string as `&str`, binary as `&[u8]`, and the rest by value.
pub fn emit_argument(expr: &Expr, cx: &mut dyn Emit) -> TokenStream {
    Emitter { cx }.argument(expr).finish()
}

/// Whether the place of an integer literal settles its type.
#[derive(Clone, Copy, PartialEq)]
enum Literals {
    Inferred,
    Suffixed,
}

struct Emitter<'c> {
    cx: &'c mut dyn Emit,
}

impl Emitter<'_> {
    fn value(&mut self, expr: &Expr) -> Code {
        if let Some(machine) = Machine::of(expr.ty()) {
            return self.integer(expr, machine, Literals::Suffixed);
        }
        if expr.ty().is_integer() {
            return self.big_integer(expr);
        }
        self.native(expr)
    }

    /// Any integer as an `Integer`.
    fn big_integer(&mut self, expr: &Expr) -> Code {
        let expr = expr.uncast();
        match (expr.kind(), own_machine(expr)) {
            (Kind::Constant(Value::Integer(value, _)), _) => {
                Code::atom(Value::Integer(value.clone(), Primitive::Integer).tokens())
            }
            (_, Some(machine)) => {
                let value = self.integer(expr, machine, Literals::Suffixed);
                Code::atom(quote!(rt::Integer::from(#value)))
            }
            _ => self.native(expr),
        }
    }

    /// An integer in whichever type is the cheapest.
    fn any_integer(&mut self, expr: &Expr) -> Code {
        match own_machine(expr) {
            Some(machine) => self.integer(expr, machine, Literals::Suffixed),
            None => self.big_integer(expr),
        }
    }

    /// An integer as `wanted`, which holds its range.
    fn integer(&mut self, expr: &Expr, wanted: Machine, literals: Literals) -> Code {
        let expr = expr.uncast();
        match (expr.kind(), expr.as_i128()) {
            (_, Some(value)) => {
                let precedence = if value < 0 { Precedence::Prefix } else { Precedence::Postfix };
                Code::new(
                    precedence,
                    match literals {
                        Literals::Inferred => bare_literal(value),
                        Literals::Suffixed => wanted.literal(value),
                    },
                )
            }
            (Kind::If(_), _) => {
                self.branches(expr, &|this, arm| this.integer(arm, wanted, literals))
            }
            (Kind::Fail(class, message), _) => self.fail(*class, message, quote!(#wanted)),
            _ => {
                let own = own_machine(expr).unwrap_or(wanted);
                let value = self.native(expr);
                if own == wanted {
                    value
                } else if wanted.range().covers(own.range()) {
                    Code::atom(quote!(#wanted::from(#value)))
                } else {
                    value.cast(wanted)
                }
            }
        }
    }

    /// The node in its own Rust type, which for an integer is [`own_machine`]'s or else `Integer`.
    fn native(&mut self, expr: &Expr) -> Code {
        match expr.kind() {
            Kind::Constant(value) => Code::foreign(value.tokens()),
            Kind::Operand(id) => Code::foreign(self.cx.operand(*id)),
            Kind::Fail(class, message) => self.fail(*class, message, rust_type(expr.ty())),
            Kind::If(_) => self.branches(expr, &|this, arm| this.value(arm)),
            Kind::Logic(logic, terms) => self.logic(*logic, terms, &mut HashSet::new()),
            Kind::Not(inner) => self.not(inner),
            Kind::Compare(comparison, sides) => self.compare(*comparison, sides),
            Kind::Arithmetic(operator, sides) => match own_machine(expr) {
                Some(machine) => self.machine_arithmetic(*operator, sides, machine),
                None => self.arithmetic(*operator, sides),
            },
            Kind::Negate(inner) => self.negate(inner, own_machine(expr)),
            Kind::Convert { value, .. } => self.convert(value, expr.ty()),
            Kind::Digits(_) | Kind::Concat(_) | Kind::Trace(_) => self.runtime_call(expr.kind()),
            Kind::Call(callee, arguments) => self.owned_call(callee, arguments, expr.ty()),
        }
    }

    fn runtime_call(&mut self, kind: &Kind) -> Code {
        Code::atom(match kind {
            Kind::Digits(value) => {
                let is_short =
                    value.range().is_some_and(|it| it.low >= 0 && it.high <= u64::MAX.into());
                let function = if is_short { quote!(integer_string) } else { quote!(string) };
                let value = self.any_integer(value);
                quote!(rt::expr::#function(#value))
            }
            Kind::Trace([value, label]) => {
                let (value, label) = (self.value(value), self.str(label));
                quote!(rt::expr::trace(#value, #label))
            }
            _ => {
                let parts = kind.children().iter().map(|part| self.str(part));
                quote!(rt::expr::concat(&[#(#parts),*])?)
            }
        })
    }

    fn str(&mut self, expr: &Expr) -> Code {
        match expr.kind() {
            Kind::Constant(Value::String(text)) => Code::atom(quote!(#text)),
            Kind::Call(callee, arguments) if callee.returns == Returns::Slice => {
                self.call(callee, arguments)
            }
            // A temporary in a branch would not outlive the `if`.
            Kind::If(_) if has_constant_branches(expr) => {
                self.branches(expr, &|this, arm| this.str(arm))
            }
            Kind::Fail(class, message) => self.fail(*class, message, quote!(&str)),
            Kind::Operand(_) => self.native(expr).unborrowed().method(quote!(as_str())),
            _ => self.native(expr).method(quote!(as_str())),
        }
    }

    /// As a function takes it and as it is compared: strings and binary by reference.
    fn argument(&mut self, expr: &Expr) -> Code {
        match (expr.constant(), Machine::of(expr.ty())) {
            _ if expr.ty() == Primitive::String => self.str(expr),
            (Some(Value::Binary(bytes)), _) => Code::new(Precedence::Prefix, bytes_literal(bytes)),
            _ if is_binary(expr.ty()) => self.native(expr).unborrowed().method(quote!(as_slice())),
            (_, Some(machine)) => self.integer(expr, machine, Literals::Inferred),
            _ => self.value(expr),
        }
    }

    fn call(&mut self, callee: &Callee, arguments: &[Expr]) -> Code {
        if let Some(feature) = callee.feature {
            self.cx.require_feature(feature);
        }
        let (path, arguments) = (&callee.path, arguments.iter().map(|a| self.argument(a)));
        Code::atom(quote!(#path(#(#arguments),*)))
    }

    fn owned_call(&mut self, callee: &Callee, arguments: &[Expr], ty: Primitive) -> Code {
        let call = self.call(callee, arguments);
        Code::atom(match &callee.returns {
            Returns::Value => return call,
            Returns::Slice => quote!(rt::Text::copied(#call)),
            Returns::Fallible => quote!(#call?),
            Returns::Foreign(name) => {
                let reason = reason(Class::Processing, format!("{name} failed: {{}}"));
                let result = quote!(rt::expr::called(#call, #reason)?);
                // The function may return any string or bytes, even part of an argument.
                match ty {
                    Primitive::String => quote!(rt::expr::own_text(#result)),
                    _ if is_binary(ty) => quote!(rt::expr::own_bytes(#result)),
                    _ => result,
                }
            }
        })
    }

    /// A fault holds only an excerpt of computed text, so constant ends go in its template.
    fn fail(&mut self, class: Class, message: &Expr, ty: TokenStream) -> Code {
        let mut parts = match message.kind() {
            Kind::Concat(parts) => &parts[..],
            _ => std::slice::from_ref(message),
        };
        let plain = |part: Option<&Expr>| Some(part?.as_str()?.replace("{}", "{ }"));
        let mut template =
            plain(parts.first()).inspect(|_| parts = &parts[1..]).unwrap_or_default();
        let tail = plain(parts.last()).inspect(|_| parts = &parts[..parts.len() - 1]);
        if !parts.is_empty() {
            template = format!("{template}{{}}{}", tail.unwrap_or_default());
        }
        let (reason, detail) = (reason(class, template), self.str(&Expr::concat(parts.to_vec())));
        Code::atom(quote!(rt::expr::fail::<#ty>(#reason, #detail)?))
    }

    fn machine_arithmetic(
        &mut self,
        operator: Arithmetic,
        sides: &[Expr; 2],
        machine: Machine,
    ) -> Code {
        let [left, right] = sides;
        let literals = |other: &Expr| match other.uncast().kind() {
            Kind::Constant(_) | Kind::If(_) => Literals::Suffixed,
            _ => Literals::Inferred,
        };
        let a = match left.constant() {
            Some(_) => self.integer(left, machine, Literals::Inferred),
            None => self.integer(left, machine, literals(right)),
        };
        let is_division = matches!(operator, Arithmetic::Idiv | Arithmetic::Mod);
        let b = if is_division && right.range().is_some_and(|range| range.contains(0)) {
            let divisor = self.integer(right, machine, Literals::Suffixed);
            Code::atom(quote!(rt::expr::divisor(#divisor)?))
        } else if right.constant().is_some() {
            self.integer(right, machine, Literals::Inferred)
        } else {
            self.integer(right, machine, literals(left))
        };
        let (symbol, precedence, name) = spelling(operator);
        let is_trivial = |side: &Expr| match side.as_i128() {
            Some(1 | -1) => precedence == Precedence::Product,
            value => value == Some(0),
        };
        if sides.iter().any(is_trivial) || (a == b && operator != Arithmetic::Multiply) {
            let function = format_ident!("wrapping_{name}");
            return Code::atom(quote!(#machine::#function(#a, #b)));
        }
        a.binary(symbol, precedence, &b)
    }

    /// Arithmetic on floats, decimals and `Integer`s.
    fn arithmetic(&mut self, operator: Arithmetic, [left, right]: &[Expr; 2]) -> Code {
        let (a, b) = (self.number(left), self.number(right));
        if operator == Arithmetic::Div && left.ty() == Primitive::Decimal {
            return Code::atom(quote!(rt::expr::decimal_div(#a, #b)?));
        }
        if operator == Arithmetic::Multiply && left.ty() == Primitive::Decimal {
            return Code::atom(quote!(rt::expr::decimal_times(#a, #b)?));
        }
        if operator == Arithmetic::Multiply && left.ty().is_integer() {
            return Code::atom(quote!(rt::expr::integer_times(#a, #b)?));
        }
        let (symbol, precedence, name) = spelling(operator);
        let is_minus_one = |side: &Expr| {
            side.constant().is_some_and(|c| *c == Value::Float(-1.0) || *c == Value::Double(-1.0))
        };
        let has_nan_result = matches!(operator, Arithmetic::Subtract | Arithmetic::Div) && a == b;
        if has_nan_result || is_minus_one(left) || is_minus_one(right) {
            let function = format_ident!("{name}");
            let operation = format_ident!("{}{}", name[..1].to_uppercase(), &name[1..]);
            return Code::atom(quote!(::core::ops::#operation::#function(#a, #b)));
        }
        a.binary(symbol, precedence, &b)
    }

    fn number(&mut self, expr: &Expr) -> Code {
        if expr.ty().is_integer() { self.big_integer(expr) } else { self.native(expr) }
    }

    fn negate(&mut self, value: &Expr, machine: Option<Machine>) -> Code {
        match machine {
            Some(machine) => self.integer(value, machine, Literals::Suffixed),
            None => self.number(value),
        }
        .prefix(quote!(-))
    }

    /// From an integer to another kind of number, or to an integer type that needs a check.
    fn convert(&mut self, value: &Expr, to: Primitive) -> Code {
        let (from, ty, code) = (own_machine(value), rust_type(to), self.any_integer(value));
        let exact_bits = if to == Primitive::Float { 16 } else { 32 };
        Code::atom(match (to, from) {
            (Primitive::Float, None) => return code.method(quote!(to_f32())),
            (Primitive::Double, None) => return code.method(quote!(to_f64())),
            (_, Some(from)) if is_float(to) && from.width_bits() > exact_bits => {
                return code.cast(ty);
            }
            (Primitive::Float | Primitive::Double | Primitive::Decimal, _) => {
                quote!(#ty::from(#code))
            }
            (Primitive::NonNegativeInteger, _) => quote!(rt::expr::non_negative(#code)?),
            (_, Some(_)) => quote!(rt::expr::narrow::<#ty>(#code)?),
            (_, None) => quote!(rt::expr::fit::<#ty>(#code)?),
        })
    }
}

/// The machine type in which an integer node yields its result. `None` if that is an `Integer`.
fn own_machine(expr: &Expr) -> Option<Machine> {
    let expr = expr.uncast();
    let range = expr.range()?;
    Some(match (Machine::of(expr.ty()), expr.kind()) {
        (Some(machine), _) => machine,
        (None, Kind::Convert { value, .. }) => own_machine(value)?,
        (None, Kind::Arithmetic(operator, [left, right])) => {
            let mut all = range.union(left.range()?).union(right.range()?);
            if *operator == Arithmetic::Mod && right.range()?.contains(-1) {
                // `i64::MIN % -1` overflows, although the remainder is zero.
                all = all.union(left.range()?.negated());
            }
            Machine::holding(all)
        }
        (None, Kind::Negate(value)) => Machine::holding(range.union(value.range()?)),
        (None, _) => Machine::holding(range),
    })
}

fn has_constant_branches(expr: &Expr) -> bool {
    match expr.as_if() {
        Some((_, then, otherwise)) => {
            has_constant_branches(then) && has_constant_branches(otherwise)
        }
        None => expr.constant().is_some() || expr.fails(),
    }
}

/// An operator's symbol, its precedence, and the name of its method.
fn spelling(operator: Arithmetic) -> (TokenStream, Precedence, &'static str) {
    match operator {
        Arithmetic::Add => (quote!(+), Precedence::Sum, "add"),
        Arithmetic::Subtract => (quote!(-), Precedence::Sum, "sub"),
        Arithmetic::Multiply => (quote!(*), Precedence::Product, "mul"),
        Arithmetic::Div | Arithmetic::Idiv => (quote!(/), Precedence::Product, "div"),
        Arithmetic::Mod => (quote!(%), Precedence::Product, "rem"),
    }
}

fn reason(class: Class, template: String) -> TokenStream {
    let class = format_ident!("{}", format!("{class:?}"));
    quote!(&rt::Reason { class: rt::Class::#class, template: #template })
}

fn rust_type(ty: Primitive) -> TokenStream {
    match (ty, Machine::of(ty)) {
        (_, Some(machine)) => quote!(#machine),
        (Primitive::String, _) => quote!(rt::Text<'_>),
        (Primitive::HexBinary | Primitive::AnyUri, _) => quote!(rt::Bytes<'_>),
        (Primitive::Boolean, _) => quote!(bool),
        (Primitive::Float, _) => quote!(f32),
        (Primitive::Double, _) => quote!(f64),
        (Primitive::Decimal, _) => quote!(rt::Decimal),
        (Primitive::Date, _) => quote!(rt::Date),
        (Primitive::Time, _) => quote!(rt::Time),
        (Primitive::DateTime, _) => quote!(rt::DateTime),
        _ => quote!(rt::Integer),
    }
}
