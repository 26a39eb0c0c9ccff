//! Rewrites what Clippy faults in pieces of code that were each right until they were joined.

use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Expr, ExprLit, ExprMethodCall, ExprUnary, Lit, UnOp};

pub fn tidy(file: &mut syn::File) {
    Tidy.visit_file_mut(file);
}

struct Tidy;

impl VisitMut for Tidy {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        if let Some(simpler) = simplify(expr) {
            *expr = simpler;
        }
    }
}

fn simplify(expr: &mut Expr) -> Option<Expr> {
    match expr {
        // Only a reference is dereferenced in an invisible group, so `&*` does not coerce here.
        Expr::Reference(outer) if outer.mutability.is_none() => {
            let Expr::Group(group) = &mut *outer.expr else { return None };
            match bare(&mut group.expr) {
                Expr::Unary(ExprUnary { op: UnOp::Deref(_), expr, .. }) => Some(take(expr)),
                _ => None,
            }
        }
        Expr::Unary(ExprUnary { op: UnOp::Not(_), expr, .. }) => match bare(expr) {
            Expr::Unary(ExprUnary { op: UnOp::Not(_), expr, .. }) => Some(take(bare(expr))),
            logic @ Expr::Binary(_) if has_negated_term(logic) => {
                Some(syn::parse_quote!(!::core::convert::identity(#logic)))
            }
            other => boolean(other).map(|value| !value).map(|value| syn::parse_quote!(#value)),
        },
        // The other side is kept, since it may fail or be the only use of a constant.
        Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
            for side in [&mut binary.left, &mut binary.right] {
                if let Some(value) = boolean(bare(side)) {
                    **side = syn::parse_quote!(::core::convert::identity(#value));
                }
            }
            None
        }
        Expr::Binary(binary) if matches!(binary.op, BinOp::Eq(_)) && is_zero(&binary.right) => {
            match &*binary.left {
                Expr::MethodCall(ExprMethodCall { receiver, method, .. }) if method == "len" => {
                    Some(syn::parse_quote!(#receiver.is_empty()))
                }
                _ => None,
            }
        }
        Expr::If(branch) => {
            if let block @ Expr::Block(_) = bare(&mut branch.cond) {
                *block = syn::parse_quote!(::core::convert::identity(#block));
            }
            None
        }
        Expr::Call(call) if matches!(&*call.func, Expr::Path(it) if it.path.is_ident("Ok")) => {
            match bare(call.args.first_mut()?) {
                Expr::Try(tried) => Some(take(bare(&mut tried.expr))),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The expression inside any parentheses. The printer puts back those that are needed.
fn bare(expr: &mut Expr) -> &mut Expr {
    match expr {
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            bare(expr)
        }
        _ => expr,
    }
}

/// Whether a chain of `&&` and `||` has a term under `!`.
fn has_negated_term(expr: &Expr) -> bool {
    match expr {
        Expr::Group(syn::ExprGroup { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => {
            has_negated_term(expr)
        }
        Expr::Binary(binary) if matches!(binary.op, BinOp::And(_) | BinOp::Or(_)) => {
            has_negated_term(&binary.left) || has_negated_term(&binary.right)
        }
        other => matches!(other, Expr::Unary(ExprUnary { op: UnOp::Not(_), .. })),
    }
}

fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::Verbatim(quote!()))
}

fn is_zero(expr: &Expr) -> bool {
    matches!(expr, Expr::Lit(ExprLit { lit: Lit::Int(it), .. }) if it.base10_digits() == "0")
}

fn boolean(expr: &Expr) -> Option<bool> {
    match expr {
        Expr::Lit(ExprLit { lit: Lit::Bool(literal), .. }) => Some(literal.value),
        _ => None,
    }
}
