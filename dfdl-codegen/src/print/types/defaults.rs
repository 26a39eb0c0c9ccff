//! The values that `Default` gives.

use proc_macro2::TokenStream;
use quote::quote;

use crate::expr::Value;
use crate::front::shape::{Cardinality, Initial, Member, Shape, Shapes, Slot, ValueType};
use crate::print::literal::{integer, simple};
use crate::print::paths::Paths;

/// An array starts with `minOccurs` items only if they hold no more values than this in all.
const MAX_FILLED_VALUES: u64 = 64;

/// Decides what each field of a new value holds.
pub(super) struct Defaults {
    /// For each shape, at least the number of values in its default.
    sizes: Vec<u64>,
}

impl Defaults {
    pub(super) fn new(shapes: &Shapes) -> Self {
        let mut defaults = Self { sizes: Vec::new() };
        for shape in &shapes.shapes {
            let slots = shape.slots.iter().filter(|slot| !slot.hidden);
            let sizes = slots.map(|slot| defaults.count(slot).saturating_mul(defaults.size(slot)));
            defaults.sizes.push(sizes.fold(1, u64::saturating_add));
        }
        defaults
    }

    fn size(&self, slot: &Slot) -> u64 {
        if let ValueType::Complex(id) = slot.value { self.sizes[id.0] } else { 1 }
    }

    fn count(&self, slot: &Slot) -> u64 {
        let is_small = slot.min_occurs.saturating_mul(self.size(slot)) <= MAX_FILLED_VALUES;
        if is_small || slot.cardinality == Cardinality::Scalar { slot.min_occurs } else { 0 }
    }

    /// The member's first value, unless that is the default of its Rust type.
    pub(super) fn member(
        &self,
        paths: Paths<'_>,
        shape: &Shape,
        member: Member,
    ) -> Option<TokenStream> {
        let Member::Element(id) = member else { return None };
        let slot = &shape[id];
        match (slot.cardinality, self.count(slot)) {
            (_, 0) => None,
            (Cardinality::Array, count) => {
                let item =
                    self.occurrence(paths, slot).unwrap_or_else(|| quote!(Default::default()));
                let count = integer(count);
                Some(quote!(rt::filled(#item, #count)))
            }
            _ => self.occurrence(paths, slot),
        }
    }

    fn occurrence(&self, paths: Paths<'_>, slot: &Slot) -> Option<TokenStream> {
        if let ValueType::Complex(id) = slot.value {
            let shape = Some(&paths.shapes[id]).filter(|shape| shape.is_flattened)?;
            let value = self.member(paths, shape, shape.members[0])?;
            return Some(if slot.is_boxed { quote!(rt::Box::new(#value)) } else { value });
        }
        let value = match slot.default.as_ref()? {
            Initial::Simple(value) if is_zero(value) && !slot.is_nillable => return None,
            Initial::Simple(value) => simple(value),
            Initial::Variant(id, index) => paths.enumerated(*id, *index),
        };
        Some(if slot.is_nillable { quote!(rt::Nillable::Value(#value)) } else { value })
    }
}

/// Whether a value is just the default of its Rust type.
fn is_zero(value: &Value) -> bool {
    match value {
        Value::String(text) => text.is_empty(),
        Value::Binary(bytes) => bytes.is_empty(),
        Value::Boolean(value) => !value,
        Value::Float(value) => value.to_bits() == 0,
        Value::Double(value) => value.to_bits() == 0,
        Value::Decimal(value) => value.scale() == 0 && value.unscaled().to_i128() == Some(0),
        _ => value.as_i128() == Some(0),
    }
}
