mod emitted;
mod errors;
mod folding;
mod sets;

use super::mock::{Mock, rendered, source};
use super::{Expr, check, compile};
use crate::diagnostic::Result;
use crate::front::property::Binding;
use crate::primitive::Primitive;

fn binding(text: &str) -> Binding {
    Binding::synthetic(None, &format!("{{ {text} }}"))
}

/// An expression in its own type, rather than one that a property wants.
fn checked(text: &str, cx: &mut Mock) -> Result<Expr> {
    check::natural(&binding(text), cx)
}

/// A constant's text, or `!` and the message of an expression that can only fail.
fn outcome(expr: &Expr) -> String {
    match (expr.constant(), expr.failure()) {
        (Some(value), _) => value.to_string(),
        (_, Some(message)) => format!("!{message}"),
        _ => panic!("not folded: {expr:?}"),
    }
}

fn folded(text: &str) -> String {
    match checked(text, &mut Mock::default()) {
        Ok(expr) => outcome(&expr),
        Err(error) => panic!("{text}: {}", rendered(&error)),
    }
}

fn compiled(text: &str, wanted: Primitive) -> Result<Expr> {
    compile(&binding(text), wanted, &mut Mock::default())
}
