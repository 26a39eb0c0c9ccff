//! Dates and times that an expression spells out of integers, read without making the string.

use dfdl_runtime::__internal::expr::{MAX_NUMERAL_DIGITS, padded_numeral};

use super::tree::{Callee, Kind, Returns};
use super::{Expr, Value, cast};
use crate::primitive::Primitive;

/// What separates the fields of a date or a time.
const SEPARATORS: [char; 3] = ['-', 'T', ':'];

/// A string of digits, as the runtime's `expr::numeral` keeps one.
struct Numeral {
    packed: Expr,
    max_digits: u32,
}

/// A string of digits and separators.
#[derive(Default)]
struct Spelling {
    /// What is before each separator, and after the last. `None` is no digits.
    fields: Vec<Option<Numeral>>,
    separators: String,
}

fn call(name: &str, returns: Returns, arguments: Vec<Expr>) -> Kind {
    Kind::Call(Callee { path: format!("rt::expr::{name}"), returns, feature: None }, arguments)
}

impl Numeral {
    fn new(kind: Kind, max_digits: u32) -> Option<Self> {
        let packed = Expr::new(Primitive::UnsignedLong, kind);
        (max_digits <= MAX_NUMERAL_DIGITS).then_some(Self { packed, max_digits })
    }

    fn constant(digits: &str) -> Option<Self> {
        let count = u32::try_from(digits.len()).ok().filter(|it| *it <= MAX_NUMERAL_DIGITS)?;
        let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
        let value = if count == 0 { 0 } else { digits.parse().ok().filter(|_| is_plain)? };
        let packed = Value::integer(padded_numeral(value, count), Primitive::UnsignedLong);
        Some(Self { packed: Expr::value(packed), max_digits: count })
    }

    fn of(text: &Expr) -> Option<Self> {
        match text.kind() {
            Kind::Constant(value) => Self::constant(value.as_str()?),
            Kind::Digits(integer) if !integer.can_fail() => {
                let (0.., high) = integer.bounds()? else { return None };
                let value = cast(integer.clone(), Primitive::UnsignedLong);
                let max_digits = high.checked_ilog10().unwrap_or(0) + 1;
                Self::new(call("numeral", Returns::Value, vec![value]), max_digits)
            }
            Kind::If([condition, then, otherwise]) if !condition.can_fail() => {
                let (then, otherwise) = (Self::of(then)?, Self::of(otherwise)?);
                let max_digits = then.max_digits.max(otherwise.max_digits);
                Self::new(Kind::If([condition.clone(), then.packed, otherwise.packed]), max_digits)
            }
            Kind::Concat(parts) => {
                let (first, rest) = parts.split_first()?;
                rest.iter().try_fold(Self::of(first)?, |all, part| all.join(Self::of(part)?))
            }
            _ => None,
        }
    }

    fn join(self, next: Self) -> Option<Self> {
        let kind = call("join_numerals", Returns::Value, vec![self.packed, next.packed]);
        Self::new(kind, self.max_digits + next.max_digits)
    }
}

impl Spelling {
    fn of(text: &Expr) -> Option<Self> {
        let mut spelling = Self { fields: vec![None], ..Self::default() };
        spelling.add(text).map(|()| spelling)
    }

    fn add(&mut self, text: &Expr) -> Option<()> {
        if let Kind::Concat(parts) = text.kind() {
            return parts.iter().try_for_each(|part| self.add(part));
        }
        let Some(constant) = text.as_str() else { return self.add_digits(Numeral::of(text)?) };
        constant.split_inclusive(SEPARATORS).try_for_each(|piece| {
            let digits = piece.trim_end_matches(SEPARATORS);
            if !digits.is_empty() {
                self.add_digits(Numeral::constant(digits)?)?;
            }
            self.separators += &piece[digits.len()..];
            self.fields.resize_with(self.separators.len() + 1, || None);
            Some(())
        })
    }

    fn add_digits(&mut self, digits: Numeral) -> Option<()> {
        let field = self.fields.last_mut()?;
        *field = Some(match field.take() {
            Some(before) => before.join(digits)?,
            None => digits,
        });
        Some(())
    }
}

impl Expr {
    /// Whether it is a string of digits and of what separates those of a date or a time. Evaluating
    /// such a string cannot fail, unless reading an operand does.
    pub fn is_spelled_from_numbers(&self) -> bool {
        self.ty() == Primitive::String && self.is_pure() && Spelling::of(self).is_some()
    }

    /// The same expression, with no string made just to be read as a date or a time.
    pub fn with_numbers_fused(&self) -> Self {
        self.rewritten(&mut |node| {
            let (name, separators) = match node.ty() {
                Primitive::Date => ("date_of_numerals", "--"),
                Primitive::Time => ("time_of_numerals", "::"),
                Primitive::DateTime => ("date_time_of_numerals", "--T::"),
                _ => return None,
            };
            let spelling = Spelling::of(node.as_cast_string()?);
            let fields = spelling.filter(|it| it.separators == separators)?.fields;
            let numerals = fields
                .into_iter()
                .map(|field| field.filter(|it| it.max_digits > 0).map(|it| it.packed));
            Some(call(name, Returns::Fallible, numerals.collect::<Option<_>>()?))
        })
    }
}
