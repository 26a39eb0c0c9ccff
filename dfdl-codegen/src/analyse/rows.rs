//! Which arrays can be taken a batch at a time, and what keeps the others whole.
//!
//! A batch goes over all that is around its rows again, so only what needs the rows themselves is an
//! obstacle. Their count, their length, their last item and the variables that they set are kept.

use std::collections::{BTreeMap, BTreeSet};

use super::alignments::common_alignment_bytes;
use crate::front::NamedRows;
use crate::front::shape::{Cardinality, ShapeId, Shapes, SlotId, ValueType};
use crate::plan::{
    Body, Content, Direction, Element, GroupContent, Hop, Kept, Length, Measure, Occurs, Operand,
    Order, Origin, Plan, Question, Route, Selection, Term, Unit,
};

/// An element in the content of a type.
pub type Place = (ShapeId, SlotId);

/// An array that, with those inside it, has fewer items than this is never the bulk of a file.
const MIN_ITEMS: u64 = 1000;

/// Content of a constant length up to this is simply held.
const MAX_SHORT_BITS: u64 = 8 << 20;

/// The arrays that are asked for.
#[derive(Clone, Copy)]
pub struct Wanted<'w> {
    /// Whether every array that can be long is.
    pub is_all: bool,
    /// Whether bad roots are set aside, as the messages of a stream.
    pub has_roots: bool,
    /// Those that have been named.
    pub paths: &'w [NamedRows],
}

/// Why a batch cannot end between the items of an array, or inside an element.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Obstacle {
    Hidden,
    AnyOrder,
    WholeLayer,
    MeasuredFirst,
    CountedCharacters,
    Omissible,
    /// This path picks an item other than the current one, the one before it or the last.
    Indexed(String),
    /// This path goes into the item before the current one, or into the last.
    Revisited(String),
    /// An item is calculated from this path, which counts them all.
    CountedInside(String),
    PositionRead,
    Alignment,
}

impl std::fmt::Display for Obstacle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Hidden => write!(f, "is hidden"),
            Self::AnyOrder => write!(f, "is in a sequence whose members come in any order"),
            Self::WholeLayer => write!(f, "is in a layer that takes its content whole"),
            Self::MeasuredFirst => {
                write!(f, "has a length that is found by a pattern, or by counting characters")
            }
            Self::CountedCharacters => {
                write!(f, "has its length in characters read by an expression")
            }
            Self::Omissible => write!(f, "is counted, but left out if it is empty"),
            Self::Indexed(path) => write!(f, "is indexed by `{path}`"),
            Self::Revisited(path) => write!(f, "is read again by `{path}` after it has ended"),
            Self::CountedInside(path) => {
                write!(f, "has items that are calculated from the count of `{path}`")
            }
            Self::PositionRead => write!(f, "is in a schema that reads the position in the output"),
            Self::Alignment => {
                write!(f, "is in a schema whose alignments have no common multiple within 1 MiB")
            }
        }
    }
}

/// The row arrays of one plan.
#[derive(Default)]
pub struct Rows {
    /// A batch can end between their items.
    pub arrays: BTreeSet<Place>,
    /// Those of which the last item is carried to the next batch.
    pub keeping_last: BTreeSet<Place>,
    /// Those whose later items are parsed alike whatever their index.
    pub taking_any_index: BTreeSet<Place>,
    /// The elements inside which a batch can end.
    pub open: BTreeSet<Place>,
    /// Those that can be given up without a point of uncertainty.
    pub doubtful: BTreeSet<Place>,
    /// Those whose type has a row array or an open element in it.
    pub shapes: BTreeSet<ShapeId>,
    /// The arrays that are asked for.
    pub wanted: BTreeSet<Place>,
    /// Why an array is not among the row arrays.
    pub not_batched: BTreeMap<Place, Obstacle>,
    /// Why an element is not open.
    pub closed: BTreeMap<Place, Obstacle>,
    pub alignment_bytes: u64,
}

impl Rows {
    /// Whether a batch can end in an element, or between its occurrences.
    pub fn has(&self, place: Place) -> bool {
        self.arrays.contains(&place) || self.open.contains(&place)
    }

    /// When unparsing, the hops of a route that may lead beyond the batch, and whether it needs all
    /// the occurrences at their end.
    pub fn awaited<'r>(&self, route: &'r Route, question: Question) -> Option<(&'r [Hop], bool)> {
        let picks = route.hops.iter().position(|hop| matches!(hop.selection, Selection::At(_)));
        let hops = &route.hops[..picks.map_or(route.hops.len(), |index| index + 1)];
        let is_beyond =
            |hop: &Hop| (0..=hop.slot.0).any(|slot| self.has((hop.shape, SlotId(slot))));
        let last = hops.last().filter(|_| {
            hops.iter().any(|hop| self.shapes.contains(&hop.shape) && is_beyond(hop))
        })?;
        let is_counted = question == Question::Count && matches!(last.selection, Selection::Whole);
        Some((hops, is_counted && self.arrays.contains(&(last.shape, last.slot))))
    }

    pub fn of(plan: &Plan, shapes: &Shapes, wanted: Wanted<'_>) -> Self {
        let mut rows =
            Self { wanted: list_wanted(shapes, wanted), alignment_bytes: 1, ..Self::default() };
        if rows.wanted.is_empty() {
            return rows;
        }
        let mut bounded = Bounded::default();
        for frame in &plan.frames {
            Survey { plan, shapes, shape: frame.shape, rows: &mut rows, bounded: &mut bounded }
                .term(&frame.body, None);
        }
        for operand in &plan.operands {
            let Operand::Path { question, routes, text } = operand else { continue };
            routes.iter().for_each(|route| rows.follow(plan, shapes, route, *question, text));
        }
        let reads_position = plan.direction == Direction::Unparse
            && plan.operands.iter().any(|it| matches!(it, Operand::PositionBits));
        let alignment_bytes = common_alignment_bytes(plan);
        rows.alignment_bytes = alignment_bytes.unwrap_or(1);
        let everywhere = alignment_bytes.is_none().then_some(Obstacle::Alignment);
        if let Some(obstacle) = everywhere.or(reads_position.then_some(Obstacle::PositionRead)) {
            rows.not_batched.extend(rows.wanted.iter().map(|&place| (place, obstacle.clone())));
        }
        let lowered: BTreeSet<_> = plan.frames.iter().map(|frame| frame.shape).collect();
        for (id, shape) in shapes.all().filter(|(id, _)| lowered.contains(id)) {
            for (index, slot) in shape.slots.iter().enumerate() {
                let place = (id, SlotId(index));
                if bounded.occurrences.contains(&place) {
                    continue;
                }
                let holds_rows = matches!(slot.value, ValueType::Complex(it) if rows.shapes.contains(&it))
                    && !bounded.contents.contains(&place);
                rows.open
                    .extend((holds_rows && !rows.closed.contains_key(&place)).then_some(place));
                let is_batched =
                    rows.wanted.contains(&place) && !rows.not_batched.contains_key(&place);
                rows.arrays.extend(is_batched.then_some(place));
                if rows.has(place) {
                    rows.shapes.insert(id);
                }
            }
        }
        rows.taking_any_index
            .retain(|place| rows.arrays.contains(place) && !reads_index(plan, *place));
        rows.doubtful.retain(|place| rows.open.contains(place));
        rows.keeping_last.retain(|place| rows.arrays.contains(place));
        rows
    }

    fn refuse(&mut self, place: Place, obstacle: Obstacle) {
        self.not_batched.entry(place).or_insert(obstacle.clone());
        self.closed.entry(place).or_insert(obstacle);
    }

    /// Notes what a route needs of the arrays that it goes through.
    fn follow(
        &mut self,
        plan: &Plan,
        shapes: &Shapes,
        route: &Route,
        question: Question,
        text: &str,
    ) {
        for (depth, hop) in route.hops.iter().enumerate() {
            let (place, is_last) = ((hop.shape, hop.slot), depth + 1 == route.hops.len());
            if shapes[hop.shape][hop.slot].cardinality != Cardinality::Array {
                continue;
            }
            // Such an item is parsed into a local, so that the array can be read meanwhile.
            if depth == 0 && route.origin == Origin::Growing {
                self.closed.entry(place).or_insert(Obstacle::Revisited(text.into()));
            }
            let is_counted = is_last && matches!(question, Question::Count | Question::Exists);
            match &hop.selection {
                Selection::Current => {}
                Selection::Whole if is_counted => {}
                Selection::At(_) if picks_latest(plan, hop) && !is_shadowed(plan, place) => {
                    self.keeping_last.insert(place);
                    self.closed.entry(place).or_insert(Obstacle::Revisited(text.into()));
                }
                _ => self.refuse(place, Obstacle::Indexed(text.into())),
            }
        }
    }
}

fn list_wanted(shapes: &Shapes, wanted: Wanted<'_>) -> BTreeSet<Place> {
    let is_array = |&(shape, slot): &Place| shapes[shape][slot].cardinality == Cardinality::Array;
    let mut places: BTreeSet<_> =
        wanted.paths.iter().flat_map(|it| &it.path).copied().filter(is_array).collect();
    // The most items that one array in each type can have, with those inside them.
    let mut most: Vec<u64> = Vec::new();
    for (id, shape) in shapes.all().filter(|_| wanted.is_all) {
        let counts = shape.slots.iter().enumerate().map(|(index, slot)| {
            let inner = if let ValueType::Complex(child) = slot.value { most[child.0] } else { 1 };
            let count = slot.max_occurs.unwrap_or(u64::MAX).saturating_mul(inner);
            places
                .extend(Some((id, SlotId(index))).filter(|it| count >= MIN_ITEMS && is_array(it)));
            count
        });
        let count = counts.max().unwrap_or(1).max(1);
        most.push(count);
    }
    places
}

/// Whether an expression may depend on how many items an array has had, while it is being parsed.
fn reads_index(plan: &Plan, place: Place) -> bool {
    let is_growing = |route: &Route| {
        route.origin == Origin::Growing
            && route.hops.first().is_some_and(|it| (it.shape, it.slot) == place)
    };
    plan.operands.iter().any(|operand| match operand {
        Operand::OccursIndex => true,
        Operand::AncestorIndex(shape, slot) => (*shape, *slot) == place,
        Operand::Path { routes, .. } => routes.iter().any(is_growing),
        _ => false,
    })
}

/// Whether a hop picks the item before the current one, or the last of all.
fn picks_latest(plan: &Plan, hop: &Hop) -> bool {
    let Selection::At(position) = &hop.selection else { return false };
    let is_own = |route: &Route| {
        route.hops.last().is_some_and(|it| (it.shape, it.slot) == (hop.shape, hop.slot))
    };
    match position.as_operand().map(|id| &plan[id]) {
        Some(Operand::Path { question: Question::Count, routes, .. }) => routes.iter().all(is_own),
        _ => hop.is_previous,
    }
}

/// Whether something is kept for each occurrence, besides its value.
pub(super) fn is_shadowed(plan: &Plan, (shape, array): Place) -> bool {
    plan.shadows.get(&shape).into_iter().flatten().any(|kept| match *kept {
        Kept::Hidden(slot)
        | Kept::Calculated(slot)
        | Kept::Length(slot, ..)
        | Kept::Inner(slot) => slot == array,
        Kept::Instance(..) => false,
    })
}

/// Finds the obstacles in the terms of one frame.
struct Survey<'s> {
    plan: &'s Plan,
    shapes: &'s Shapes,
    shape: ShapeId,
    rows: &'s mut Rows,
    bounded: &'s mut Bounded,
}

/// What a constant length keeps short.
#[derive(Default)]
struct Bounded {
    /// The elements in a choice that has one.
    occurrences: BTreeSet<Place>,
    /// Those that have one.
    contents: BTreeSet<Place>,
}

impl Survey<'_> {
    fn term(&mut self, term: &Term, around: Option<Obstacle>) {
        let group = match term {
            Term::Element(element) => return self.element(element, around),
            Term::Group(group) => group,
        };
        let own = match &group.content {
            GroupContent::Sequence(it) if it.order != Order::Ordered => Some(Obstacle::AnyOrder),
            GroupContent::Sequence(it) => {
                it.layer.as_ref().filter(|layer| !layer.has_pieces()).map(|_| Obstacle::WholeLayer)
            }
            GroupContent::Choice(choice) => {
                let elements = term.elements().into_iter().filter(|_| choice.length_bits.is_some());
                self.bounded.occurrences.extend(elements.map(|element| (self.shape, element.slot)));
                None
            }
        };
        group.terms().iter().for_each(|term| self.term(term, around.clone().or(own.clone())));
    }

    fn element(&mut self, element: &Element, around: Option<Obstacle>) {
        let (place, slot) = ((self.shape, element.slot), &self.shapes[self.shape][element.slot]);
        let is_hidden = element.is_hidden || slot.hidden;
        if let Some(obstacle) = around.or(is_hidden.then_some(Obstacle::Hidden)) {
            return self.rows.refuse(place, obstacle);
        }
        if let Occurs::Implicit { min: ..=1, max: None } | Occurs::Parsed { .. } = element.occurs {
            self.rows.taking_any_index.insert(place);
        }
        if let Some(path) = self.counted_inside(element, place) {
            self.rows.refuse(place, Obstacle::CountedInside(path));
        }
        let Body::Represented(representation) = &element.body else { return };
        let counts_characters = |kept: &Kept| matches!(*kept, Kept::Length(it, _, Measure::Characters) if it == element.slot);
        let is_counted = !matches!(
            element.occurs,
            Occurs::Once | Occurs::Implicit { .. } | Occurs::Parsed { .. }
        );
        let obstacle = match &representation.length {
            Length::Pattern(Some(_)) | Length::Specified { unit: Unit::Character, .. } => {
                Some(Obstacle::MeasuredFirst)
            }
            Length::Prefixed(prefix) if prefix.unit == Unit::Character => {
                Some(Obstacle::MeasuredFirst)
            }
            _ if self
                .plan
                .shadows
                .get(&self.shape)
                .is_some_and(|it| it.iter().any(counts_characters)) =>
            {
                Some(Obstacle::CountedCharacters)
            }
            _ => (is_counted && element.omits_empty).then_some(Obstacle::Omissible),
        };
        let is_short =
            representation.length.fixed_bits().is_some_and(|bits| bits <= MAX_SHORT_BITS);
        self.bounded.contents.extend(is_short.then_some(place));
        self.rows.closed.extend(obstacle.map(|obstacle| (place, obstacle)));
        if representation.length.is_box() || representation.empty_reading.retry.is_some() {
            self.rows.doubtful.insert(place);
        }
    }

    /// The path by which a calculated element in an item counts the array.
    fn counted_inside(&self, array: &Element, place: Place) -> Option<String> {
        let (mut pending, mut seen) = (vec![array], BTreeSet::new());
        let counts =
            |route: &Route| route.hops.last().is_some_and(|hop| (hop.shape, hop.slot) == place);
        while let Some(element) = pending.pop().filter(|_| self.rows.wanted.contains(&place)) {
            for id in element.output.iter().flat_map(|output| output.operands()) {
                if let Operand::Path { question: Question::Count, routes, text } = &self.plan[id]
                    && routes.iter().any(counts)
                {
                    return Some(text.clone());
                }
            }
            if let Some(Content::Complex(id)) = element.representation().map(|it| &it.content)
                && seen.insert(*id)
            {
                pending.extend(self.plan[*id].body.elements());
            }
        }
        None
    }
}
