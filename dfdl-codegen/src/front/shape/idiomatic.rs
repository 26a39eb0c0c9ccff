//! The shapes that `Options::idiomatic_types` changes: wrappers and large values.

use super::custom::Customs;
use super::naming::TypeId;
use super::{Cardinality, Member, Shape, ShapeId, Shapes, Slot, ValueType};

/// An optional record or a variant that is larger than this is boxed.
const MAX_UNBOXED_BYTES: u64 = 128;

/// Replaces each struct that only wraps one element with the type of that element's field.
pub(super) fn flatten_wrappers(shapes: &mut Shapes, customs: &Customs) {
    // Traits are implemented on the type of a root and on that of an array's items.
    let mut needs_type = vec![false; shapes.shapes.len()];
    for shape in &shapes.shapes {
        for slot in &shape.slots {
            if let ValueType::Complex(id) = slot.value {
                needs_type[id.0] |= shape.is_document()
                    || slot.is_nillable
                    || slot.cardinality == Cardinality::Array;
            }
        }
    }
    for (index, shape) in shapes.shapes.iter_mut().enumerate() {
        let [Member::Element(only)] = shape.members[..] else { continue };
        let is_customised = customs.type_names().contains_key(&TypeId::Shape(ShapeId(index)))
            || customs.member_name(ShapeId(index), only).is_some()
            || !shape[only].attributes.is_empty();
        // `Option<Option<T>>` would hide which of the two is missing, from serde too.
        let can_be_missing =
            shape[only].cardinality == Cardinality::Optional || shape[only].is_nillable;
        shape.is_flattened =
            !(shape.is_document() || needs_type[index] || is_customised || can_be_missing);
    }
}

/// Whether a slot of `shape`, whose value takes `size_bytes`, is worth an allocation.
pub(super) fn should_box(shape: &Shape, slot: &Slot, size_bytes: u64) -> bool {
    let is_one_of_several = slot.within.is_some_and(|(id, _)| shape[id].branches.len() > 1);
    let may_be_unused = match slot.cardinality {
        Cardinality::Scalar => is_one_of_several,
        Cardinality::Optional => true,
        Cardinality::Array => false,
    };
    may_be_unused && size_bytes > MAX_UNBOXED_BYTES && !slot.hidden && !slot.is_nillable
}
