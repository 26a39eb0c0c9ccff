//! The Analyse stage: what is known of a plan before any data is seen. It changes nothing.

mod alignment;
mod alignments;
mod guards;
mod holds;
mod last_array;
mod row_ends;
mod rows;
mod run;
mod waits;

use std::collections::{BTreeMap, BTreeSet, HashSet};

pub use holds::Hold;
pub use last_array::LastArray;
pub use rows::{Place, Rows, Wanted};
pub use run::{Field, FieldKind, Run, run_at};

use dfdl_runtime::__internal::RowSites;

use crate::front::shape::{ShapeId, Shapes, SlotId};
use crate::plan::{
    Alignment, Direction, Operand, Origin, Plan, Representation, Sequence, Statements, VariableId,
};

/// The tables of one plan. They know its nodes by address, so the plan is borrowed.
pub struct Facts<'p> {
    plan: &'p Plan,
    positions: alignment::Positions,
    guards: Nodes<Statements>,
    waiting_variables: BTreeSet<VariableId>,
    growing_arrays: BTreeSet<(ShapeId, SlotId)>,
    /// Parallel to the plan's documents.
    pub last_arrays: Vec<Option<LastArray>>,
    pub rows: Rows,
    pub row_ends: row_ends::RowEnds<'p>,
}

impl<'p> Facts<'p> {
    pub fn of(plan: &'p Plan, shapes: &Shapes, wanted: Wanted<'_>) -> Self {
        let rows = Rows::of(plan, shapes, wanted);
        let mut facts = Self {
            plan,
            positions: alignment::find_positions(plan),
            guards: guards::find_guards(plan),
            waiting_variables: waits::find_waiting_variables(plan, &rows),
            growing_arrays: find_growing_arrays(plan),
            last_arrays: last_array::find_last_arrays(plan, shapes),
            rows,
            row_ends: Default::default(),
        };
        if plan.direction == Direction::Parse && (wanted.has_roots || !facts.rows.arrays.is_empty())
        {
            facts.row_ends = row_ends::find_row_ends(&facts, shapes, wanted.has_roots);
        }
        facts
    }

    /// What the runtime must know of each element that has to do with rows.
    pub fn row_flags(&self) -> BTreeMap<Place, u8> {
        let (rows, ends, mut flags) = (&self.rows, &self.row_ends, BTreeMap::new());
        let sets = [
            (&rows.arrays, RowSites::ARRAY),
            (&rows.open, RowSites::OPEN),
            (&rows.doubtful, RowSites::DOUBTFUL),
            (&rows.keeping_last, RowSites::KEEPS_LAST),
            (&rows.taking_any_index, RowSites::ANY_INDEX),
            (&ends.tails, RowSites::TAIL),
        ];
        let plain =
            sets.into_iter().flat_map(|(set, flag)| set.iter().map(move |place| (*place, flag)));
        let shares = |is_shared| if is_shared { RowSites::SHARES_END } else { 0 };
        let ending =
            ends.ends.iter().map(|(place, end)| (*place, RowSites::ENDS | shares(end.is_shared)));
        plain.chain(ending).for_each(|(place, flag)| *flags.entry(place).or_default() |= flag);
        flags
    }

    /// Whether the position may not be aligned already.
    pub fn must_align(&self, alignment: &Alignment) -> bool {
        alignment.bits > 1 && !self.positions.met_alignments.contains(alignment)
    }

    /// Whether the content always starts on a byte boundary.
    pub fn starts_byte(&self, representation: &Representation) -> bool {
        self.positions.byte_aligned_contents.contains(representation)
    }

    /// Whether the first member always starts on a byte boundary.
    pub fn sequence_starts_byte(&self, sequence: &Sequence) -> bool {
        self.positions.byte_aligned_sequences.contains(sequence)
    }

    /// Whether any alignment depends on more than the position in a byte.
    pub fn aligns_beyond_byte(&self) -> bool {
        self.positions.aligns_beyond_byte
    }

    /// Whether the first of the tests that follow a component can rule it out beforehand.
    pub fn is_guard(&self, statements: &Statements) -> bool {
        self.guards.contains(statements)
    }

    /// Whether a path reads the items of an array while one more is being parsed.
    pub fn is_read_while_growing(&self, shape: ShapeId, slot: SlotId) -> bool {
        self.growing_arrays.contains(&(shape, slot))
    }

    pub fn is_last_array(&self, shape: ShapeId, slot: SlotId) -> bool {
        self.last_arrays.iter().flatten().any(|array| array.path.last() == Some(&(shape, slot)))
    }
}

fn find_growing_arrays(plan: &Plan) -> BTreeSet<(ShapeId, SlotId)> {
    let routes = plan.operands.iter().flat_map(|operand| match operand {
        Operand::Path { routes, .. } => &routes[..],
        _ => &[],
    });
    let growing = routes.filter(|route| route.origin == Origin::Growing);
    growing.map(|route| (route.hops[0].shape, route.hops[0].slot)).collect()
}

/// A set of nodes of a plan.
struct Nodes<T>(HashSet<*const T>);

impl<T> Default for Nodes<T> {
    fn default() -> Self {
        Self(HashSet::new())
    }
}

impl<T> Nodes<T> {
    fn contains(&self, node: &T) -> bool {
        self.0.contains(&std::ptr::from_ref(node))
    }

    fn set(&mut self, node: &T, is_member: bool) {
        if is_member {
            self.0.insert(node);
        } else {
            self.0.remove(&std::ptr::from_ref(node));
        }
    }
}
