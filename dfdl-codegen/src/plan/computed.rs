//! Properties that may be expressions (section 6.3.2).

use crate::expr::Expr;

/// The value of a property that may be an expression.
#[derive(Debug, Clone)]
pub enum Computed<T> {
    Constant(T),
    /// A string, which the runtime checks and interprets.
    Expression(Expr),
}

impl<T> Computed<T> {
    pub fn constant(&self) -> Option<&T> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Expression(_) => None,
        }
    }

    pub fn expression(&self) -> Option<&Expr> {
        match self {
            Self::Constant(_) => None,
            Self::Expression(expression) => Some(expression),
        }
    }
}
