//! Calculated values and lengths that depend on each other (sections 17 and 18.6).
//!
//! Only dependencies that hold whatever the data are followed, so a cycle found here can never be
//! unparsed. One that needs a branch, an optional element or an index is left to the unparser.

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::diagnostic::{Code, Diagnostic};
use crate::expr::{Expr, OperandId};
use crate::front::shape::{ShapeId, Shapes, SlotId};
use crate::plan::{
    Content, Element, FrameId, GroupContent, Length, Occurs, Operand, Plan, Question, Region,
    Route, Selection, Term,
};

/// Shared types can stand for exponentially many elements. What is not searched is left to the
/// unparser.
const MAX_NODES: usize = 200_000;
const MAX_CHAIN: usize = 2_000;

/// An element, as the way down to it from the frame being searched.
type Place = Vec<(FrameId, SlotId)>;

/// Something that the unparser must find out about an element.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    /// The length of this region, or else the value.
    region: Option<Region>,
    place: Place,
}

struct Search<'p> {
    plan: &'p Plan,
    elements: HashMap<(FrameId, SlotId), &'p Element>,
    /// For each frame, the elements that are always part of its length and may have to wait.
    parts: Vec<Vec<SlotId>>,
    /// Each node needs the next.
    chain: Vec<Node>,
    seen: BTreeSet<Node>,
    cycles: Vec<Vec<Node>>,
}

/// An error for each cycle in a plan for unparsing.
pub(super) fn find(plan: &Plan, shapes: &Shapes) -> Vec<Diagnostic> {
    // A cycle has a reference that looks ahead, which starts in a repeated type.
    let mut references: HashMap<ShapeId, Vec<OperandId>> = HashMap::new();
    for id in (0..plan.operands.len()).map(OperandId) {
        let shape = reference(plan, id).map(|(_, route)| route.hops[0].shape);
        if let Some(shape) = shape.filter(|shape| plan.repeated.contains(shape)) {
            references.entry(shape).or_default().push(id);
        }
    }
    if references.is_empty() {
        return Vec::new();
    }
    let mut search = Search::new(plan);
    for (index, frame) in plan.frames.iter().enumerate() {
        for &id in references.get(&frame.shape).into_iter().flatten() {
            if let Some(node) = search.target(id, &[(FrameId(index), SlotId(0))]) {
                search.visit(node);
            }
        }
    }
    search.cycles.iter().map(|cycle| error(cycle, plan, shapes)).collect()
}

/// The region that an operand asks about, and the one way to its element.
fn reference(plan: &Plan, id: OperandId) -> Option<(Option<Region>, &Route)> {
    let Operand::Path { question, routes, .. } = &plan[id] else { return None };
    match (question, &routes[..]) {
        (Question::Value, [route]) => Some((None, route)),
        (Question::Length(region, _), [route]) => Some((Some(*region), route)),
        _ => None,
    }
}

impl<'p> Search<'p> {
    fn new(plan: &'p Plan) -> Self {
        let (elements, parts, chain, seen, cycles) = Default::default();
        let mut search = Self { plan, elements, parts, chain, seen, cycles };
        // A frame comes after those that it uses.
        for (index, frame) in plan.frames.iter().enumerate() {
            search.parts.push(Vec::new());
            search.survey(FrameId(index), &frame.body, true);
        }
        search
    }

    fn survey(&mut self, frame: FrameId, term: &'p Term, is_certain: bool) {
        match term {
            Term::Element(element) => {
                self.elements.insert((frame, element.slot), element);
                let occurs = matches!(element.occurs, Occurs::Once | Occurs::Fixed(1..));
                if is_certain && occurs && self.may_wait(element) {
                    self.parts[frame.0].push(element.slot);
                }
            }
            Term::Group(group) => {
                let is_plain =
                    matches!(&group.content, GroupContent::Sequence(it) if it.layer.is_none());
                for term in group.terms() {
                    self.survey(frame, term, is_certain && is_plain);
                }
            }
        }
    }

    fn may_wait(&self, element: &Element) -> bool {
        element.representation().is_some_and(|it| match (&it.length, &it.content) {
            (Length::Specified { amount, .. }, _) => amount.constant().is_none(),
            (_, Content::Complex(frame)) => !self.parts[frame.0].is_empty(),
            _ => element.output.is_some(),
        })
    }

    /// What an operand of the element at `from` asks for, if that is within the frame searched.
    fn target(&self, id: OperandId, from: &[(FrameId, SlotId)]) -> Option<Node> {
        let (region, route) = reference(self.plan, id)?;
        let depth = from.iter().position(|it| self.plan[it.0].shape == route.hops[0].shape)?;
        let (mut place, mut frame) = (from[..depth].to_vec(), Some(from[depth].0));
        for hop in &route.hops {
            if let Selection::At(_) = hop.selection {
                return None;
            }
            let step = (frame?, hop.slot);
            frame = match self.elements.get(&step)?.representation().map(|it| &it.content) {
                Some(Content::Complex(inner)) => Some(*inner),
                _ => None,
            };
            place.push(step);
        }
        Some(Node { region, place })
    }

    fn needs(&self, Node { region, place }: &Node) -> BTreeSet<Node> {
        let element = self.elements[&place[place.len() - 1]];
        let read_by = |value: &Expr| value.certain_reads(&|id| self.target(id, place));
        let own = |region| BTreeSet::from([Node { region, place: place.clone() }]);
        let Some(region) = region else {
            return element.output.as_ref().map(read_by).unwrap_or_default();
        };
        let Some(representation) = element.representation() else { return BTreeSet::new() };
        match (region, &representation.length, &representation.content) {
            (Region::Content, Length::Specified { amount, .. }, _) => read_by(amount),
            (Region::Content, Length::EndOfParent, _) => BTreeSet::new(),
            (Region::Content, ..) => own(Some(Region::Value)),
            (_, _, Content::Text(_) | Content::Bytes { .. }) => own(None),
            (_, _, Content::Complex(frame)) if representation.nil.is_none() => {
                let places =
                    self.parts[frame.0].iter().map(|&it| [place, &[(*frame, it)][..]].concat());
                places.map(|place| Node { region: Some(Region::Content), place }).collect()
            }
            _ => BTreeSet::new(),
        }
    }

    fn visit(&mut self, node: Node) {
        if let Some(start) = self.chain.iter().position(|it| *it == node) {
            let mut cycle = self.chain[start..].to_vec();
            // Starting at the least member makes it the same error wherever the search began.
            let first = (0..cycle.len()).min_by_key(|&index| &cycle[index]).unwrap_or(0);
            cycle.rotate_left(first);
            self.cycles.push(cycle);
        } else if self.seen.len() < MAX_NODES
            && self.chain.len() < MAX_CHAIN
            && self.seen.insert(node.clone())
        {
            let (needs, found) = (self.needs(&node), self.cycles.len());
            self.chain.push(node);
            for need in needs {
                // One cycle through an element is enough to show.
                if self.cycles.len() == found {
                    self.visit(need);
                }
            }
            self.chain.pop();
        }
    }
}

fn error(cycle: &[Node], plan: &Plan, shapes: &Shapes) -> Diagnostic {
    let element = |node: &Node| {
        let (frame, slot) = node.place[node.place.len() - 1];
        &shapes[plan[frame].shape][slot].element
    };
    let members = cycle.iter().chain(&cycle[..1]).map(|node| {
        let name = &element(node).name;
        match node.region {
            None => format!("`{name}`"),
            Some(Region::Value) => format!("the value length of `{name}`"),
            Some(Region::Content) => format!("the content length of `{name}`"),
        }
    });
    let members = members.collect::<Vec<_>>().join(" → ");
    let message = format!("unparsing is circular, as each of these needs the next: {members}");
    let first = element(&cycle[0]).span;
    let mut error = Diagnostic::error(Code::Cycle, first, message).section("18.6");
    let is_specified = |(from, to): (&Node, &Node)| {
        from.region == Some(Region::Content) && to.region.is_none() && from.place != to.place
    };
    if cycle.iter().zip(cycle.iter().cycle().skip(1)).any(is_specified) {
        error = error.help(
            "calculate a dfdl:length from dfdl:valueLength of its own element, which does not depend on it",
        );
    }
    let mut shown = HashSet::from([first]);
    for member in cycle.iter().map(element).filter(|it| shown.insert(it.span)) {
        error = error.note(member.span, format!("`{}` is in the cycle", member.name));
    }
    error
}
