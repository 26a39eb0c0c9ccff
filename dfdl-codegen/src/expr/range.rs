//! The bounds of integer expressions, and the machine types that hold them.

use std::fmt;

use super::operator::Arithmetic;
use crate::primitive::Primitive;

/// Inclusive bounds. They stay clear of the limits of `i128`, so negation cannot overflow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub fn new(low: i128, high: i128) -> Option<Self> {
        (low > i128::MIN + 1 && high < i128::MAX).then_some(Self { low, high })
    }

    /// The values of a fixed-size integer type.
    pub fn of(ty: Primitive) -> Option<Self> {
        Machine::of(ty).map(Machine::range)
    }

    pub fn contains(self, value: i128) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn covers(self, other: Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What is left after a check against `bounds`.
    pub fn clamp(self, bounds: Self) -> Self {
        let clamp = |value: i128| value.clamp(bounds.low, bounds.high);
        Self { low: clamp(self.low), high: clamp(self.high) }
    }

    pub fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    /// The bounds of a result, or `None` if it may outgrow `i128`.
    pub fn apply(self, operator: Arithmetic, right: Self) -> Option<Self> {
        let corners = |operation: fn(i128, i128) -> Option<i128>| {
            let values = [
                operation(self.low, right.low)?,
                operation(self.low, right.high)?,
                operation(self.high, right.low)?,
                operation(self.high, right.high)?,
            ];
            Self::new(values.into_iter().min()?, values.into_iter().max()?)
        };
        match operator {
            Arithmetic::Add => corners(i128::checked_add),
            Arithmetic::Subtract => corners(i128::checked_sub),
            Arithmetic::Multiply => corners(i128::checked_mul),
            Arithmetic::Div | Arithmetic::Idiv if !right.contains(0) => corners(i128::checked_div),
            Arithmetic::Div | Arithmetic::Idiv if right.low == 0 => {
                Self::new(self.low.min(0), self.high.max(0))
            }
            Arithmetic::Div | Arithmetic::Idiv => Some(self.union(self.negated())),
            Arithmetic::Mod => {
                let most = (right.low.abs().max(right.high.abs()) - 1).max(0);
                Self::new(self.low.clamp(-most, 0), self.high.clamp(0, most))
            }
        }
    }
}

/// A Rust integer type.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Machine {
    signed: bool,
    width_bits: u32,
}

impl Machine {
    pub const I64: Self = Self { signed: true, width_bits: 64 };
    pub const I128: Self = Self { signed: true, width_bits: 128 };

    pub fn of(ty: Primitive) -> Option<Self> {
        Some(Self { signed: ty.is_signed(), width_bits: ty.width_bits()? })
    }

    /// The type to compute in.
    pub fn holding(range: Range) -> Self {
        if Self::I64.range().covers(range) { Self::I64 } else { Self::I128 }
    }

    pub fn range(self) -> Range {
        if self.signed {
            let high = i128::MAX >> (128 - self.width_bits);
            Range { low: -high - 1, high }
        } else {
            Range { low: 0, high: (1 << self.width_bits) - 1 }
        }
    }

    pub fn width_bits(self) -> u32 {
        self.width_bits
    }
}

/// The name of the type.
impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.signed { 'i' } else { 'u' }, self.width_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_stay_in_bounds() {
        let ranges = (-4..=4).flat_map(|low| (low..=4).map(move |high| Range { low, high }));
        type Operation = fn(i128, i128) -> Option<i128>;
        let operations: [(_, Operation); 5] = [
            (Arithmetic::Add, i128::checked_add),
            (Arithmetic::Subtract, i128::checked_sub),
            (Arithmetic::Multiply, i128::checked_mul),
            (Arithmetic::Idiv, i128::checked_div),
            (Arithmetic::Mod, i128::checked_rem),
        ];
        for (left, right) in ranges.clone().flat_map(|l| ranges.clone().map(move |r| (l, r))) {
            for (operator, operation) in operations {
                let bounds = left.apply(operator, right).unwrap();
                let mut results = (left.low..=left.high)
                    .flat_map(|a| (right.low..=right.high).filter_map(move |b| operation(a, b)));
                assert!(results.all(|r| bounds.contains(r)), "{left:?} {operator:?} {right:?}");
            }
        }
    }
}
