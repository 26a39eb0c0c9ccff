//! The long arrays that must be held in memory, each with its path and the reason.

use std::collections::HashSet;

use super::rows::{Obstacle, Place, Rows};
use crate::front::shape::{ShapeId, Shapes, SlotId, ValueType};

/// An array that is asked for, and cannot be taken in batches.
pub struct Hold {
    /// The elements from the root down to it.
    pub path: Vec<Place>,
    /// The one of them that is to blame.
    pub culprit: Place,
    pub obstacle: Obstacle,
}

impl Rows {
    /// What keeps the array at the end of `path` whole, if anything does.
    pub fn hold(&self, path: &[Place]) -> Option<Hold> {
        let (last, above) = path.split_last()?;
        let closed = above.iter().filter_map(|place| Some((*place, self.closed.get(place)?)));
        let (culprit, obstacle) =
            closed.chain(self.not_batched.get(last).map(|it| (*last, it))).next()?;
        Some(Hold { path: path.into(), culprit, obstacle: obstacle.clone() })
    }

    /// The outermost such arrays in a document, by the first path to each.
    pub fn holds(&self, shapes: &Shapes, document: ShapeId) -> Vec<Hold> {
        let mut holds = Vec::new();
        self.gather_holds(shapes, document, &mut Vec::new(), &mut HashSet::new(), &mut holds);
        holds
    }

    fn gather_holds(
        &self,
        shapes: &Shapes,
        shape: ShapeId,
        path: &mut Vec<Place>,
        seen: &mut HashSet<(ShapeId, bool)>,
        holds: &mut Vec<Hold>,
    ) {
        if !seen.insert((shape, path.iter().any(|place| self.closed.contains_key(place)))) {
            return;
        }
        for (index, slot) in shapes[shape].slots.iter().enumerate() {
            path.push((shape, SlotId(index)));
            match (
                self.hold(path).filter(|_| self.wanted.contains(&(shape, SlotId(index)))),
                slot.value,
            ) {
                (Some(hold), _) => holds.push(hold),
                (None, ValueType::Complex(child)) => {
                    self.gather_holds(shapes, child, path, seen, holds)
                }
                _ => {}
            }
            path.pop();
        }
    }
}
