//! Follows a path through the schema, to the elements that it can mean.

use super::Lowering;
use super::frame::{Lowerer, Stage};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::dialect::Switch;
use crate::expr::{Expr, OperandId};
use crate::front::expression::{Axis, Path, Step};
use crate::front::property::{OccursCountKind, Property};
use crate::front::schema::QName;
use crate::front::shape::{Cardinality, ShapeId, Slot, SlotId, ValueType};
use crate::plan::{Guard, Hop, Operand, Origin, Reply, Route, Selection};

/// Siblings of one name multiply the routes at each step.
const MAX_ROUTES: usize = 1000;

/// Where a path has got to: the content of the type at `depth`, and from there down `hops`.
#[derive(Clone)]
pub(super) struct Cursor {
    pub depth: usize,
    pub hops: Vec<Hop>,
    guards: Vec<Guard>,
}

/// Why a route cannot lead to an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unreachable {
    NotYetParsed,
    OtherBranch,
    NotUnparsed,
}

struct Walk<'w> {
    path: &'w Path,
    span: Span,
}

impl Walk<'_> {
    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(Code::Path, self.span, format!("in `{}`, {message}", self.path.text))
            .section("18.4")
    }
}

impl<'s> Lowerer<'s> {
    pub(super) fn slot_of(&self, hop: &Hop) -> &'s Slot {
        &self.shapes[hop.shape][hop.slot]
    }

    /// The elements that a path can mean. Each cursor has a hop.
    pub(super) fn follow(&mut self, path: &Path, span: Span) -> Result<Vec<Cursor>> {
        let walk = Walk { path, span };
        let Some(depth) = self.stack.len().checked_sub(1) else {
            return Err(walk
                .error("the default of a variable cannot refer to an element".into())
                .section("7.7.1"));
        };
        let mut start = Cursor {
            depth: if path.absolute { 0 } else { depth },
            hops: Vec::new(),
            guards: Vec::new(),
        };
        start.hops.extend(self.current_hop(depth).filter(|_| !path.absolute));
        let mut cursors = vec![start];
        for step in &path.steps {
            let (mut next, mut first_error) = (Vec::new(), None);
            for cursor in cursors {
                if let Err(error) = self.step(&walk, cursor, step, &mut next) {
                    first_error.get_or_insert(error);
                }
            }
            if let Some(error) = first_error.filter(|_| next.is_empty()) {
                return Err(error);
            }
            if next.len() > MAX_ROUTES {
                let message = format!("`{}` can mean over {MAX_ROUTES} elements", path.text);
                return Err(Diagnostic::error(Code::Limit, span, message));
            }
            cursors = next;
        }
        for cursor in cursors.iter_mut().filter(|cursor| cursor.hops.is_empty()) {
            cursor.depth = cursor.depth.saturating_sub(1);
            self.depend_on(cursor.depth);
            cursor.hops.extend(self.current_hop(cursor.depth));
        }
        Ok(cursors)
    }

    fn current_hop(&self, depth: usize) -> Option<Hop> {
        let active = &self.stack[depth];
        let (shape, slot) = (active.shape, active.current?);
        Some(Hop { shape, slot, selection: Selection::Current, is_previous: false })
    }

    fn step(
        &mut self,
        walk: &Walk<'_>,
        mut cursor: Cursor,
        step: &Step,
        next: &mut Vec<Cursor>,
    ) -> Result<()> {
        match step.axis {
            Axis::Child => return self.descend(walk, &cursor, step, next),
            Axis::This => {}
            Axis::Parent => {
                if cursor.hops.pop().is_none() {
                    cursor.depth = cursor.depth.saturating_sub(1);
                    self.depend_on(cursor.depth);
                }
                if cursor.depth == 0 && cursor.hops.is_empty() {
                    return Err(walk.error("`..` goes above the root element".into()));
                }
            }
        }
        if let Some(wanted) = step.names.first() {
            let depth = cursor.depth.saturating_sub(1);
            self.depend_on(depth);
            let hop = cursor.hops.last().cloned().or_else(|| self.current_hop(depth));
            if !hop.is_some_and(|hop| step.names.contains(&self.slot_of(&hop).element.name)) {
                return Err(walk.error(format!("the element reached is not named `{wanted}`")));
            }
        }
        next.push(cursor);
        Ok(())
    }

    fn descend(
        &mut self,
        walk: &Walk<'_>,
        cursor: &Cursor,
        step: &Step,
        next: &mut Vec<Cursor>,
    ) -> Result<()> {
        let shape = match cursor.hops.last().map(|hop| (hop, self.slot_of(hop))) {
            None => {
                self.depend_on(cursor.depth);
                self.stack[cursor.depth].shape
            }
            Some((Hop { selection: Selection::Whole, .. }, slot)) if is_array(slot) => {
                return Err(needs_index(walk, slot));
            }
            Some((_, Slot { value: ValueType::Complex(shape), .. })) => *shape,
            Some((_, slot)) => {
                return Err(
                    walk.error(format!("`{}` is simple, so it has no children", slot.element.name))
                );
            }
        };
        for slot in self.children(walk, shape, &step.names)? {
            let hop = |selection| Hop { shape, slot, selection, is_previous: false };
            let source = &self.shapes[shape][slot];
            let is_current =
                cursor.hops.is_empty() && self.stack[cursor.depth].current == Some(slot);
            let mut down = cursor.clone();
            match &step.index {
                Some(_)
                    if source.cardinality == Cardinality::Scalar
                        || self.has(Switch::OmitUnorderedMembers) && occurs_once(source) =>
                {
                    let message = format!(
                        "`{}` is neither an array nor optional, so it has no index",
                        source.element.name
                    );
                    return Err(walk.error(message));
                }
                Some(_) if is_plain_optional(source) && self.has(Switch::RefuseAsDaffodil) => {
                    let message =
                        format!("`{}` is no array, so it has no index", source.element.name);
                    return Err(walk.error(message));
                }
                Some(position) => {
                    let is_previous = is_current && self.is_previous(position, cursor.depth);
                    if is_current && self.parses() && !is_previous {
                        let mut guarded = cursor.clone();
                        guarded.guards.push(Guard { shape, slot, position: position.clone() });
                        next.push(self.enter_current(guarded, hop(Selection::Current)));
                    }
                    down.hops.push(Hop { is_previous, ..hop(Selection::At(position.clone())) });
                }
                None if is_current && !is_array(source) => {
                    down = self.enter_current(down, hop(Selection::Current))
                }
                None => down.hops.push(hop(Selection::Whole)),
            }
            next.push(down);
        }
        Ok(())
    }

    fn enter_current(&self, mut cursor: Cursor, hop: Hop) -> Cursor {
        if cursor.depth + 1 < self.stack.len() {
            cursor.depth += 1;
        } else {
            cursor.hops.push(hop);
        }
        cursor
    }

    /// Whether `position` is `dfdl:occursIndex() - 1` for the array that the type at `depth` is at.
    fn is_previous(&mut self, position: &Expr, depth: usize) -> bool {
        let is_index = |id: OperandId| matches!(self.plan[id], Operand::OccursIndex);
        if !position.as_operand_minus_one().is_some_and(is_index) {
            return false;
        }
        let mut inner = depth + 1..self.stack.len();
        inner.clone().for_each(|depth| self.depend_on(depth));
        !inner.any(|depth| self.is_in_array(depth)) && self.is_in_array(depth)
    }

    /// Whether the type at `depth` is inside an occurrence of one of its arrays.
    pub(super) fn is_in_array(&self, depth: usize) -> bool {
        self.stack[depth].stage != Stage::Counting
            && self
                .current_hop(depth)
                .is_some_and(|hop| self.slot_of(&hop).cardinality == Cardinality::Array)
    }

    fn children(&self, walk: &Walk<'_>, shape: ShapeId, names: &[QName]) -> Result<Vec<SlotId>> {
        let slots = &self.shapes[shape].slots;
        for name in names {
            let found: Vec<_> = (0..slots.len())
                .filter(|&it| slots[it].element.name == *name)
                .map(SlotId)
                .collect();
            if !found.is_empty() {
                return Ok(found);
            }
        }
        let name = &names[0];
        let error = walk.error(format!("there is no element `{}`", name.expanded()));
        Err(match slots.iter().find(|slot| slot.element.name.local == name.local) {
            Some(slot) => {
                error.help(format!("there is `{}`: mind the prefix", slot.element.name.expanded()))
            }
            None => error.suggest(&name.local, slots.iter().map(|slot| &*slot.element.name.local)),
        })
    }

    /// Fails if a cursor is at a whole array, where one element is needed.
    pub(super) fn check_single(&self, cursor: &Cursor, path: &Path, span: Span) -> Result<()> {
        match cursor.hops.last() {
            Some(hop @ Hop { selection: Selection::Whole, .. }) if is_array(self.slot_of(hop)) => {
                Err(needs_index(&Walk { path, span }, self.slot_of(hop)))
            }
            _ => Ok(()),
        }
    }

    /// Finds where the first hop's element is at run time.
    pub(super) fn route(&self, cursor: Cursor) -> std::result::Result<Route, Unreachable> {
        let origin =
            if self.parses() { self.parse_origin(&cursor)? } else { self.unparse_origin(&cursor)? };
        let Cursor { guards, hops, .. } = cursor;
        Ok(Route { guards, origin, hops, constraints: None, reply: Reply::Read })
    }

    fn parse_origin(&self, cursor: &Cursor) -> std::result::Result<Origin, Unreachable> {
        let (active, hop) = (&self.stack[cursor.depth], &cursor.hops[0]);
        let (shape, slot) = (&self.shapes[hop.shape], self.slot_of(hop));
        if active.current == Some(hop.slot) {
            return match (&hop.selection, active.stage) {
                (_, Stage::Counting) => Err(Unreachable::NotYetParsed),
                (Selection::Current, Stage::After) => Ok(Origin::Parsed),
                (Selection::Current, _) => Ok(Origin::Unfinished),
                _ if slot.cardinality == Cardinality::Array => Ok(Origin::Growing),
                _ => Err(Unreachable::NotYetParsed),
            };
        }
        if active.gathering.as_ref().is_some_and(|slots| slots.contains(&hop.slot.0)) {
            return Ok(Origin::Gathering);
        }
        let mut origin = Origin::Local;
        for (choice, branch) in
            std::iter::successors(slot.within, |(choice, _)| shape[*choice].within)
        {
            match active.open_choices.iter().find(|(open, _)| *open == choice) {
                Some(&(_, open)) if open != branch => return Err(Unreachable::OtherBranch),
                Some(_) => {}
                None if slot.hidden => origin = Origin::Shadow,
                None => origin = Origin::Choice(choice),
            }
        }
        if hop.slot.0 >= active.slots { Err(Unreachable::NotYetParsed) } else { Ok(origin) }
    }

    fn unparse_origin(&self, cursor: &Cursor) -> std::result::Result<Origin, Unreachable> {
        let starts_hidden = self.stack[cursor.depth].is_hidden;
        let mut is_in_hidden = starts_hidden;
        for hop in &cursor.hops {
            let (shape, slot) = (&self.shapes[hop.shape], self.slot_of(hop));
            let mut choices =
                std::iter::successors(slot.within, |(choice, _)| shape[*choice].within);
            let is_passed_over = choices.any(|(choice, branch)| {
                (is_in_hidden || shape[choice].hidden)
                    && self.hidden_branch(&shape[choice].source) != branch
            });
            is_in_hidden |= slot.hidden;
            if is_passed_over || is_in_hidden && slot.element.min_occurs == 0 {
                return Err(Unreachable::NotUnparsed);
            }
        }
        Ok(if starts_hidden { Origin::Hidden } else { Origin::Value })
    }
}

/// An optional element may be held in a `Vec`, but paths treat it as single.
pub(super) fn is_array(slot: &Slot) -> bool {
    slot.cardinality == Cardinality::Array && slot.element.max_occurs != Some(1)
}

/// By the schema, although the dialect may let it be left out.
fn occurs_once(slot: &Slot) -> bool {
    slot.element.min_occurs == 1 && slot.element.max_occurs == Some(1)
}

fn is_plain_optional(slot: &Slot) -> bool {
    let kind = slot.element.properties.keyword(Property::OccursCountKind);
    slot.element.max_occurs == Some(1) && kind == Ok(OccursCountKind::Implicit)
}

fn needs_index(walk: &Walk<'_>, slot: &Slot) -> Diagnostic {
    let name = &slot.element.name;
    walk.error(format!("`{name}` is an array, where one element is needed"))
        .help(format!("give a position, as in `{name}[1]` or `{name}[dfdl:occursIndex()]`"))
}
