//! The binary operators of section 18.4.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Div,
    Idiv,
    Mod,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SetOperator {
    Intersect,
    Except,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Logic(Logic),
    Comparison(Comparison),
    Arithmetic(Arithmetic),
    Set(SetOperator),
}

/// Each binary operator with its precedence.
pub const OPERATORS: [(&str, Operator, u8); 16] = [
    ("or", Operator::Logic(Logic::Or), 1),
    ("and", Operator::Logic(Logic::And), 2),
    ("eq", Operator::Comparison(Comparison::Eq), 3),
    ("ne", Operator::Comparison(Comparison::Ne), 3),
    ("lt", Operator::Comparison(Comparison::Lt), 3),
    ("le", Operator::Comparison(Comparison::Le), 3),
    ("gt", Operator::Comparison(Comparison::Gt), 3),
    ("ge", Operator::Comparison(Comparison::Ge), 3),
    ("+", Operator::Arithmetic(Arithmetic::Add), 4),
    ("-", Operator::Arithmetic(Arithmetic::Subtract), 4),
    ("*", Operator::Arithmetic(Arithmetic::Multiply), 5),
    ("div", Operator::Arithmetic(Arithmetic::Div), 5),
    ("idiv", Operator::Arithmetic(Arithmetic::Idiv), 5),
    ("mod", Operator::Arithmetic(Arithmetic::Mod), 5),
    ("intersect", Operator::Set(SetOperator::Intersect), 6),
    ("except", Operator::Set(SetOperator::Except), 6),
];

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(OPERATORS.iter().find(|entry| entry.1 == *self).map_or("", |entry| entry.0))
    }
}
