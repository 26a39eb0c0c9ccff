//! Types that are too large for a thread's stack, or too deep for rustc.

use super::{Cardinality, Member, Shape, Shapes, ValueType};
use crate::diagnostic::{Diagnostic, Warning};

/// A string takes some 24 bytes, and each function on the way to it holds a copy or two.
const MAX_INLINE_VALUES: u64 = 10_000;

/// Unoptimised code gives each branch its own room in the stack frame, though only one is taken.
const MAX_VALUES_IN_ALL_BRANCHES: u64 = 1_000;

/// rustc recurses twice for each level of `Debug`, and gives up at 128.
const MAX_DEPTH: usize = 60;

/// Warnings about types that are legal, but that a program may need to make room for.
pub fn check_size(shapes: &Shapes) -> impl Iterator<Item = Diagnostic> {
    too_large(shapes).into_iter().chain(too_deep(shapes))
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
