//! The arrays that the user has named as rows.

use super::{Cardinality, ShapeId, Shapes, SlotId, ValueType};
use crate::diagnostic::{Code, Diagnostic, Result};

/// The elements from a root down to the array at `path`.
pub(in crate::front) fn find_rows(shapes: &Shapes, path: &str) -> Result<Vec<(ShapeId, SlotId)>> {
    let mut ways: Vec<(Vec<_>, _)> =
        shapes.roots.iter().map(|root| (Vec::new(), Some(root.document))).collect();
    for step in path.strip_prefix('/').unwrap_or(path).split('/') {
        let onward = ways.iter().filter_map(|(way, parent)| Some((way, (*parent)?))).flat_map(
            |(way, parent)| {
                let slots = shapes[parent].slots.iter().enumerate();
                slots.filter(|(_, slot)| !slot.hidden && &*slot.name == step).map(
                    move |(index, slot)| {
                        let child = if let ValueType::Complex(child) = slot.value {
                            Some(child)
                        } else {
                            None
                        };
                        ([&way[..], &[(parent, SlotId(index))]].concat(), child)
                    },
                )
            },
        );
        // Siblings of one name could multiply the ways at each step.
        ways = onward.take(64).collect();
    }
    let is_array =
        |&(shape, slot): &(ShapeId, SlotId)| shapes[shape][slot].cardinality == Cardinality::Array;
    let problem = match &ways[..] {
        [(way, _)] if way.last().is_some_and(is_array) => return Ok(way.clone()),
        [] => "matches nothing",
        [_] => "is not that of an array",
        _ => "matches several elements",
    };
    let span = shapes.roots.first().map(|root| shapes.root_slot(root).span).unwrap_or_default();
    let message = format!("the schema path `{path}`, given for rows, {problem}");
    Err(Diagnostic::error(Code::UnknownName, span, message).help("write it as `/root/child/array`"))
}
