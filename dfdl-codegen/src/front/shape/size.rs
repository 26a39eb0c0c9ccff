//! The sizes of types, and those that are too large for a thread's stack, or too deep for rustc.

use super::{Cardinality, Layout, Member, Shape, Shapes, Slot, ValueType, idiomatic};
use crate::diagnostic::{Diagnostic, Warning};
use crate::primitive::Primitive;

/// A string takes 32 bytes, and each function on the way to it holds a copy or two.
const MAX_INLINE_VALUES: u64 = 10_000;

/// Unoptimised code gives each branch its own room in the stack frame, though only one is taken.
const MAX_VALUES_IN_ALL_BRANCHES: u64 = 1_000;

/// rustc recurses twice for each level of `Debug`, and gives up at 128.
const MAX_DEPTH: usize = 60;

/// Warnings about types that are legal, but that a program may need to make room for.
pub fn check_size(shapes: &Shapes) -> impl Iterator<Item = Diagnostic> {
    too_large(shapes).into_iter().chain(too_deep(shapes))
}

/// Sets the layout of every type. With `boxes`, large values that may go unused are boxed.
pub(super) fn lay_out(shapes: &mut Shapes, boxes: bool) {
    let mut layouts: Vec<Layout> = Vec::new();
    for shape in &mut shapes.shapes {
        for index in 0..shape.slots.len() {
            if let (true, ValueType::Complex(id)) = (boxes, shape.slots[index].value) {
                shape.slots[index].is_boxed =
                    idiomatic::should_box(shape, &shape.slots[index], layouts[id.0].size_bytes);
            }
        }
        // Inner choices first, since they are members of the outer ones.
        for index in (0..shape.choices.len()).rev() {
            let branches = shape.choices[index].branches.iter();
            let variants: Vec<_> =
                branches.map(|branch| record_layout(shape, &branch.members, &layouts)).collect();
            let choice = &mut shape.choices[index];
            for (branch, variant) in choice.branches.iter_mut().zip(&variants) {
                branch.size_bytes = variant.size_bytes;
            }
            let join =
                |all: Layout, one: Layout| all.beside(one, all.size_bytes.max(one.size_bytes));
            choice.layout = variants.into_iter().fold(Layout::default(), join);
        }
        shape.layout = record_layout(shape, &shape.members, &layouts);
        layouts.push(shape.layout);
    }
}

impl Layout {
    /// The layout of a type of `size_bytes` that can hold both this and `other`.
    fn beside(self, other: Self, size_bytes: u64) -> Self {
        Self {
            size_bytes,
            owns_memory: self.owns_memory || other.owns_memory,
            has_float: self.has_float || other.has_float,
        }
    }
}

/// `layouts` has the answer for each type that `shape` uses.
fn record_layout(shape: &Shape, members: &[Member], layouts: &[Layout]) -> Layout {
    members.iter().fold(Layout::default(), |all, member| {
        let field = match *member {
            Member::Element(id) => field_layout(&shape[id], layouts),
            Member::Choice(id) => shape[id].layout,
        };
        all.beside(field, all.size_bytes.saturating_add(field.size_bytes))
    })
}

fn field_layout(slot: &Slot, layouts: &[Layout]) -> Layout {
    let value = match slot.value {
        ValueType::Complex(id) => layouts[id.0],
        ValueType::Enumeration(_) => Layout { size_bytes: 1, ..Layout::default() },
        ValueType::Simple(primitive) => Layout {
            size_bytes: primitive_size_bytes(primitive),
            owns_memory: !primitive.is_copy(),
            has_float: matches!(primitive, Primitive::Float | Primitive::Double),
        },
    };
    match slot.cardinality {
        Cardinality::Array => Layout { size_bytes: 24, owns_memory: true, ..value },
        _ if slot.is_boxed => Layout { size_bytes: 8, owns_memory: true, ..value },
        _ => value,
    }
}

/// The size on a 64-bit target. It is the same everywhere, so that the generated types are too.
fn primitive_size_bytes(primitive: Primitive) -> u64 {
    match primitive {
        Primitive::Boolean => 1,
        Primitive::Float => 4,
        Primitive::Double => 8,
        Primitive::Date | Primitive::Time => 12,
        Primitive::DateTime => 20,
        Primitive::Integer | Primitive::NonNegativeInteger => 24,
        _ => primitive.width_bits().map_or(32, |bits| u64::from(bits / 8)),
    }
}

/// Sets [`Choice::is_wide`](super::Choice::is_wide) throughout.
pub(super) fn mark_wide_choices(shapes: &mut Shapes) {
    let mut counts = Vec::new();
    for shape in &mut shapes.shapes {
        for index in 0..shape.choices.len() {
            let branches = shape.choices[index].branches.iter();
            let values = branches.map(|it| inline_values(shape, &it.members, &counts));
            shape.choices[index].is_wide =
                values.fold(0, u64::saturating_add) > MAX_VALUES_IN_ALL_BRANCHES;
        }
        counts.push(inline_values(shape, &shape.members, &counts));
    }
}

fn too_deep(shapes: &Shapes) -> Option<Diagnostic> {
    let mut depths = Vec::new();
    for shape in &shapes.shapes {
        let inner = shape.slots.iter().map(|slot| match slot.value {
            ValueType::Complex(id) => depths[id.0],
            _ => 0,
        });
        let depth = 1 + inner.max().unwrap_or(0);
        if let Some(source) = shape.source.as_ref().filter(|_| depth > MAX_DEPTH) {
            let message = format!("types nest over {MAX_DEPTH} deep, which rustc may refuse");
            let warning = Diagnostic::warning(Warning::Other, source.group.span, message);
            return Some(
                warning.help("put #![recursion_limit = \"512\"] in the crates that use them"),
            );
        }
        depths.push(depth);
    }
    None
}

/// Finds the innermost type that holds too many values outside arrays. A type that is used twice
/// at each level of nesting doubles in size at each.
fn too_large(shapes: &Shapes) -> Option<Diagnostic> {
    let mut counts = Vec::new();
    for shape in &shapes.shapes {
        let count = inline_values(shape, &shape.members, &counts);
        if let Some(source) = shape.source.as_ref().filter(|_| count > MAX_INLINE_VALUES) {
            let message = format!(
                "this type holds {count} values outside arrays, which may overflow a thread's stack"
            );
            let warning = Diagnostic::warning(Warning::Other, source.group.span, message);
            return Some(warning.help("use an array for repeated elements, or a larger stack"));
        }
        counts.push(count);
    }
    None
}

/// `counts` has the answer for each type that `shape` uses.
fn inline_values(shape: &Shape, members: &[Member], counts: &[u64]) -> u64 {
    let count = |member: &Member| match *member {
        Member::Element(id) => match shape[id].value {
            ValueType::Complex(inner) if shape[id].cardinality != Cardinality::Array => {
                counts[inner.0]
            }
            _ => 1,
        },
        Member::Choice(id) => {
            let branches = shape[id].branches.iter();
            branches.map(|it| inline_values(shape, &it.members, counts)).max().unwrap_or(0)
        }
    };
    members.iter().map(count).fold(0, u64::saturating_add)
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use dfdl_runtime as rt;

    use super::*;

    #[test]
    fn sizes_are_those_of_the_runtimes_types() {
        for (primitive, size_bytes) in [
            (Primitive::String, size_of::<rt::Text<'_>>()),
            (Primitive::HexBinary, size_of::<rt::Bytes<'_>>()),
            (Primitive::Integer, size_of::<rt::Integer>()),
            (Primitive::Decimal, size_of::<rt::Decimal>()),
            (Primitive::Date, size_of::<rt::Date>()),
            (Primitive::Time, size_of::<rt::Time>()),
            (Primitive::DateTime, size_of::<rt::DateTime>()),
        ] {
            assert_eq!(primitive_size_bytes(primitive), size_bytes as u64, "{primitive:?}");
        }
    }
}
