//! From typed expressions to Rust.

mod condition;

use dfdl_runtime::__internal::Class;
use proc_macro2::TokenStream;
use quote::quote;

use super::code::{Code, Precedence, verbatim};
use super::constant::reason;
use super::literal::{bytes_literal, integer, machine_literal, simple_code};
use super::paths::{Lifetime, primitive_type};
use crate::expr::cast::is_binary;
use crate::expr::operator::Arithmetic;
use crate::expr::range::Machine;
use crate::expr::tree::{Callee, Kind, Returns, is_float};
use crate::expr::{Expr, OperandId, Value};
use crate::primitive::Primitive;
use crate::steps::Usage;

/// What an expression needs of the code around it.
pub trait Operands {
    /// The value, in the Rust type of its DFDL type.
    fn value(&mut self, id: OperandId) -> Code;

    /// A string as `&str` if `is_string`, and otherwise binary as `&[u8]`.
    fn slice(&mut self, id: OperandId, is_string: bool) -> Code;

    /// The opposite of a boolean.
    fn negation(&mut self, id: OperandId) -> Code;

    /// Notes a feature of dfdl-runtime that the code needs.
    fn require(&mut self, feature: &'static str);
}

/// It may use `?` on `Fault`.
pub fn expression(expr: &Expr, usage: Usage, operands: &mut dyn Operands) -> Code {
    let mut printer = Printer { operands };
    match usage {
        Usage::Value => printer.value(expr),
        Usage::Argument => printer.argument(expr),
    }
}

/// Whether the place of an integer literal settles its type.
#[derive(Clone, Copy, PartialEq)]
enum Literals {
    Inferred,
    Suffixed,
}

struct Printer<'o> {
    operands: &'o mut dyn Operands,
}

fn machine_type(machine: Machine) -> TokenStream {
    verbatim(&machine.to_string())
}

impl Printer<'_> {
    fn value(&mut self, expr: &Expr) -> Code {
        match Machine::of(expr.ty()) {
            Some(machine) => self.integer(expr, machine, Literals::Suffixed),
            None => self.number(expr),
        }
    }

    /// Any integer as an `Integer`.
    fn big_integer(&mut self, expr: &Expr) -> Code {
        let expr = expr.uncast();
        match (expr.kind(), own_machine(expr)) {
            (Kind::Constant(Value::Integer(value, _)), _) => {
                simple_code(&Value::Integer(value.clone(), Primitive::Integer))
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
        let (expr, ty) = (expr.uncast(), machine_type(wanted));
        match (expr.kind(), expr.as_i128()) {
            (_, Some(value)) if literals == Literals::Inferred => {
                Code::signed(value < 0, integer(value))
            }
            (_, Some(value)) => Code::signed(value < 0, machine_literal(wanted, value)),
            (Kind::If(_), _) => {
                self.branches(expr, &|this, arm| this.integer(arm, wanted, literals))
            }
            (Kind::Fail(class, message), _) => self.fail(*class, message, ty),
            _ => {
                let (own, value) = (own_machine(expr).unwrap_or(wanted), self.native(expr));
                if own == wanted {
                    value
                } else if wanted.range().covers(own.range()) {
                    Code::atom(quote!(#ty::from(#value)))
                } else {
                    value.cast(ty)
                }
            }
        }
    }

    /// The node in its own Rust type, which for an integer is [`own_machine`]'s or else `Integer`.
    fn native(&mut self, expr: &Expr) -> Code {
        match expr.kind() {
            Kind::Constant(value) => simple_code(value),
            Kind::Operand(id) => self.operands.value(*id),
            Kind::Fail(class, message) => {
                self.fail(*class, message, primitive_type(expr.ty(), Lifetime::Inferred))
            }
            Kind::If(_) => self.branches(expr, &|this, arm| this.value(arm)),
            Kind::Logic(logic, terms) => self.logic(*logic, terms),
            Kind::Not(inner) => match inner.kind() {
                Kind::Operand(id) => self.operands.negation(*id),
                _ => self.native(inner).prefix(quote!(!)),
            },
            Kind::Compare(comparison, sides) => self.compare(*comparison, sides),
            Kind::Arithmetic(operator, sides) => match own_machine(expr) {
                Some(machine) => self.machine_arithmetic(*operator, sides, machine),
                None => self.arithmetic(*operator, sides),
            },
            Kind::Negate(inner) => {
                let value = match own_machine(expr) {
                    Some(machine) => self.integer(inner, machine, Literals::Suffixed),
                    None => self.number(inner),
                };
                Code::atom(value.at(Precedence::Postfix)).prefix(quote!(-))
            }
            Kind::Convert { value, .. } => self.convert(value, expr.ty()),
            Kind::Digits(value) => {
                let is_short =
                    value.range().is_some_and(|it| it.low >= 0 && it.high <= u64::MAX.into());
                let function = if is_short { quote!(integer_string) } else { quote!(string) };
                let value = self.any_integer(value);
                Code::atom(quote!(rt::expr::#function(#value)))
            }
            Kind::Trace([value, label]) => {
                let (value, label) = (self.value(value), self.str(label));
                Code::atom(quote!(rt::expr::trace(#value, #label)))
            }
            Kind::Concat(parts) => {
                let parts = parts.iter().map(|part| self.str(part));
                Code::atom(quote!(rt::expr::concat(&[#(#parts),*]))).tried()
            }
            Kind::Call(callee, arguments) => self.owned_call(callee, arguments, expr.ty()),
        }
    }

    fn str(&mut self, expr: &Expr) -> Code {
        match expr.kind() {
            Kind::Constant(Value::String(text)) => Code::atom(text),
            Kind::Call(callee, arguments) if callee.returns == Returns::Slice => {
                self.call(callee, arguments)
            }
            // A temporary in a branch would not outlive the `if`.
            Kind::If(_) if has_constant_branches(expr) => {
                self.branches(expr, &|this, arm| this.str(arm))
            }
            Kind::Fail(class, message) => self.fail(*class, message, quote!(&str)),
            Kind::Operand(id) => self.operands.slice(*id, true),
            _ => self.native(expr).method(quote!(as_str())),
        }
    }

    /// As a function takes it and as it is compared: strings and binary by reference.
    fn argument(&mut self, expr: &Expr) -> Code {
        match (expr.kind(), Machine::of(expr.ty())) {
            _ if expr.ty() == Primitive::String => self.str(expr),
            (Kind::Constant(Value::Binary(bytes)), _) => Code::signed(true, bytes_literal(bytes)),
            (Kind::Operand(id), _) if is_binary(expr.ty()) => self.operands.slice(*id, false),
            _ if is_binary(expr.ty()) => self.native(expr).method(quote!(as_slice())),
            (_, Some(machine)) => self.integer(expr, machine, Literals::Inferred),
            _ => self.value(expr),
        }
    }

    fn call(&mut self, callee: &Callee, arguments: &[Expr]) -> Code {
        if let Some(feature) = callee.feature {
            self.operands.require(feature);
        }
        let (path, arguments) =
            (verbatim(&callee.path), arguments.iter().map(|it| self.argument(it)));
        Code::atom(quote!(#path(#(#arguments),*)))
    }

    fn owned_call(&mut self, callee: &Callee, arguments: &[Expr], ty: Primitive) -> Code {
        let call = self.call(callee, arguments);
        match &callee.returns {
            Returns::Value => call,
            Returns::Slice => Code::atom(quote!(rt::Text::copied(#call))),
            Returns::Fallible => call.tried(),
            Returns::Foreign(name) => {
                let reason = reason(Class::Processing, &format!("{name} failed: {{}}"));
                let result = Code::atom(quote!(rt::expr::called(#call, #reason))).tried();
                // The function may return any string or bytes, even part of an argument.
                match ty {
                    Primitive::String => Code::atom(quote!(rt::expr::own_text(#result))),
                    _ if is_binary(ty) => Code::atom(quote!(rt::expr::own_bytes(#result))),
                    _ => result,
                }
            }
        }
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
        let (reason, detail) = (reason(class, &template), self.str(&Expr::concat(parts.to_vec())));
        Code::atom(quote!(rt::expr::fail::<#ty>(#reason, #detail))).tried()
    }

    fn machine_arithmetic(
        &mut self,
        operator: Arithmetic,
        [left, right]: &[Expr; 2],
        machine: Machine,
    ) -> Code {
        let literals = |own: &Expr, other: &Expr| match other.uncast().kind() {
            Kind::Constant(_) | Kind::If(_) if own.constant().is_none() => Literals::Suffixed,
            _ => Literals::Inferred,
        };
        let a = self.integer(left, machine, literals(left, right));
        let is_division = matches!(operator, Arithmetic::Idiv | Arithmetic::Mod);
        let b = if is_division && right.range().is_some_and(|range| range.contains(0)) {
            let divisor = self.integer(right, machine, Literals::Suffixed);
            Code::atom(quote!(rt::expr::divisor(#divisor))).tried()
        } else {
            self.integer(right, machine, literals(right, left))
        };
        operate(operator, &a, &b)
    }

    /// Arithmetic on floats, decimals and `Integer`s.
    fn arithmetic(&mut self, operator: Arithmetic, [left, right]: &[Expr; 2]) -> Code {
        let (a, b) = (self.number(left), self.number(right));
        let function = match (operator, left.ty()) {
            (Arithmetic::Div, Primitive::Decimal) => quote!(decimal_div),
            (Arithmetic::Multiply, Primitive::Decimal) => quote!(decimal_times),
            (Arithmetic::Multiply, ty) if ty.is_integer() => quote!(integer_times),
            _ => return operate(operator, &a, &b),
        };
        Code::atom(quote!(rt::expr::#function(#a, #b))).tried()
    }

    fn number(&mut self, expr: &Expr) -> Code {
        if expr.ty().is_integer() { self.big_integer(expr) } else { self.native(expr) }
    }

    /// From an integer to another kind of number, or to an integer type that needs a check.
    fn convert(&mut self, value: &Expr, to: Primitive) -> Code {
        let (from, code) = (own_machine(value), self.any_integer(value));
        let (ty, exact_bits) =
            (primitive_type(to, Lifetime::Inferred), if to == Primitive::Float { 16 } else { 32 });
        match (to, from) {
            (Primitive::Float, None) => code.method(quote!(to_f32())),
            (Primitive::Double, None) => code.method(quote!(to_f64())),
            (_, Some(from)) if is_float(to) && from.width_bits() > exact_bits => code.cast(ty),
            (Primitive::Float | Primitive::Double | Primitive::Decimal, _) => {
                Code::atom(quote!(#ty::from(#code)))
            }
            (Primitive::NonNegativeInteger, _) => {
                Code::atom(quote!(rt::expr::non_negative(#code))).tried()
            }
            (_, Some(_)) => Code::atom(quote!(rt::expr::narrow::<#ty>(#code))).tried(),
            (_, None) => Code::atom(quote!(rt::expr::fit::<#ty>(#code))).tried(),
        }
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

fn operate(operator: Arithmetic, left: &Code, right: &Code) -> Code {
    let (symbol, precedence) = match operator {
        Arithmetic::Add => (quote!(+), Precedence::Sum),
        Arithmetic::Subtract => (quote!(-), Precedence::Sum),
        Arithmetic::Multiply => (quote!(*), Precedence::Product),
        Arithmetic::Div | Arithmetic::Idiv => (quote!(/), Precedence::Product),
        Arithmetic::Mod => (quote!(%), Precedence::Product),
    };
    left.binary(symbol, precedence, right)
}
