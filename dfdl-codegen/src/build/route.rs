//! Follows a route at run time, through values and their shadows.

use super::expression::{failure, operand_value};
use super::function::{Builder, Import};
use crate::expr::{self, Expr};
use crate::front::shape::{Cardinality, ChoiceId, Member, ShapeId, Slot, SlotId};
use crate::plan::{
    Hop, Kept, LengthUnit, Measure, Origin, Question, Region, Reply, Route, Selection,
};
use crate::primitive::Primitive;
use crate::steps::{
    Block, Constant, Leaf, Node, Op, Pattern, Step, Type, Value, call, run, run_as,
};

/// How far a route has been followed.
struct Walk<'w> {
    route: &'w Route,
    path: Value,
    steps: Vec<Step>,
    /// The index of the occurrence that each hop so far has selected.
    indexes: Vec<Value>,
}

impl Walk<'_> {
    /// The place that an `Option` of a reference must lead to.
    fn found(&self, option: Value) -> Value {
        run(Op::Found, [option, self.path.clone()]).pointee()
    }

    /// Makes sure that an element is there, when its value is not what is wanted.
    fn require(&mut self, place: Option<Value>) {
        let place = place.filter(|place| place.can_fail());
        self.steps.extend(place.map(|place| Step::Bind(Pattern::Any, place.borrow())));
    }
}

impl Builder<'_, '_> {
    /// The index of the occurrence being parsed or unparsed.
    pub fn current_index(&mut self, shape: ShapeId, slot: SlotId) -> Value {
        match self.shapes[shape][slot].cardinality {
            Cardinality::Array => self.import(Import::Index(shape)),
            _ => 0.into(),
        }
    }

    /// The answer to `question` along one route of `path`.
    pub fn follow(&mut self, route: &Route, question: Question, path: &str) -> Value {
        let (mut walk, place) = self.walk(route, question, path);
        let answer = self.answer(&mut walk, question, place, path);
        Block::new(walk.steps, answer).into_value()
    }

    /// The variant at the end of a route to an enumeration.
    pub fn enumeration_value(&mut self, route: &Route, path: &str) -> Value {
        let (mut walk, place) = self.walk(route, Question::Value, path);
        let place = self.value_place(&mut walk, place);
        Block::new(walk.steps, place).into_value()
    }

    /// Goes to the occurrence at the end of a route, or to all of them if they are to be counted.
    /// Gives its place, unless it has no value.
    fn walk<'w>(
        &mut self,
        route: &'w Route,
        question: Question,
        path: &str,
    ) -> (Walk<'w>, Option<Value>) {
        let mut walk =
            Walk { route, path: Value::text(path), steps: Vec::new(), indexes: Vec::new() };
        for guard in &route.guards {
            let wanted = self.index_at(&guard.position);
            let current = self.current_index(guard.shape, guard.slot);
            walk.steps.push(call(Op::RequireCurrent, [wanted, current, walk.path.clone()]));
        }
        if let Some((hops, needs_all)) =
            self.facts.rows.awaited(route, question).filter(|_| !self.parses())
        {
            walk.steps.push(call(
                Op::AwaitRows,
                [self.sites_of(hops), needs_all.into(), walk.path.clone()],
            ));
        }
        let mut place = None;
        for (depth, hop) in route.hops.iter().enumerate() {
            let slot = &self.shapes[hop.shape][hop.slot];
            let is_last = depth + 1 == route.hops.len();
            place = self.field(&mut walk, depth, place);
            let is_counted = matches!(question, Question::Count | Question::Exists);
            if is_last && is_counted && matches!(hop.selection, Selection::Whole) {
                break;
            }
            place = self.select(&mut walk, hop, place);
            let wants_content =
                !is_last || matches!(question, Question::Value | Question::BinaryLength(_));
            let is_calculated = is_last && matches!(route.reply, Reply::Calculated);
            if slot.is_boxed {
                place = place.map(|boxed| Value::Unbox(boxed.into()));
            } else if slot.is_nillable && wants_content && !is_calculated {
                let not_nil = |it: Value| run(Op::RequireValue, [it.borrow(), walk.path.clone()]);
                place = place.map(not_nil).map(Value::pointee);
            }
        }
        (walk, place)
    }

    fn index_at(&mut self, position: &Expr) -> Value {
        match position.as_i128().and_then(|position| u32::try_from(position - 1).ok()) {
            Some(index) => Value::Number(index.into()),
            None => self.expression(position).then(Op::IndexOfPosition),
        }
    }

    /// All occurrences of the element of the hop at `depth`, in the occurrence `parent`.
    fn field(&mut self, walk: &mut Walk<'_>, depth: usize, parent: Option<Value>) -> Option<Value> {
        let Hop { shape, slot, .. } = walk.route.hops[depth];
        let (member, is_hidden) = (Member::Element(slot), self.shapes[shape][slot].hidden);
        match Some(walk.route.origin).filter(|_| depth == 0) {
            Some(Origin::Parsed | Origin::Unfinished | Origin::Hidden) => None,
            Some(Origin::Local | Origin::Growing) => {
                Some(self.import(Import::Member(shape, member)))
            }
            Some(Origin::Gathering) => Some(self.import(Import::Gathered(shape, slot))),
            Some(Origin::Choice(choice)) => {
                let value = self.import(Import::Member(shape, Member::Choice(choice)));
                Some(self.member_in(walk, shape, member, value, Some(choice)))
            }
            _ if is_hidden && self.parses() => {
                walk.require(parent);
                let kept = self.kept_along(walk, depth, Kept::Hidden(slot));
                Some(walk.found(kept.then(Op::AsRef)))
            }
            origin => {
                let parent =
                    if origin.is_some() { self.import(Import::Value(shape)) } else { parent? };
                if !is_hidden {
                    return Some(self.member_in(walk, shape, member, parent, None));
                }
                let branch = self.visible_branch(walk, shape, slot, parent);
                walk.require(Some(branch));
                None
            }
        }
    }

    /// A visible member, given the value of its type, or else of the choice `from` around it.
    fn member_in(
        &mut self,
        walk: &Walk<'_>,
        shape_id: ShapeId,
        wanted: Member,
        value: Value,
        from: Option<ChoiceId>,
    ) -> Value {
        let shape = &self.shapes[shape_id];
        match shape.within(wanted) {
            _ if from.map(Member::Choice) == Some(wanted) => value,
            Some((choice, branch)) => {
                let outer = self.member_in(walk, shape_id, Member::Choice(choice), value, from);
                self.in_branch(walk, (shape_id, choice, branch), outer, Some(wanted))
            }
            None if shape.is_its_member() => value,
            None => Value::Member(value.into(), shape_id, wanted),
        }
    }

    /// The member `wanted` of a branch, which the choice at `place` must have taken.
    fn in_branch(
        &mut self,
        walk: &Walk<'_>,
        (shape, choice, branch): (ShapeId, ChoiceId, usize),
        place: Value,
        wanted: Option<Member>,
    ) -> Value {
        let branches = &self.shapes[shape][choice].branches;
        let found = self.local("found", Type::Inferred);
        let bind = |member: &Member| match Some(*member) == wanted {
            true => Pattern::Local(found),
            false => Pattern::Any,
        };
        let pattern = Pattern::Variant(
            shape,
            choice,
            branch,
            branches[branch].members.iter().map(bind).collect(),
        );
        let result = if wanted.is_some() { found.into() } else { Value::Bool(true) };
        let mut arms = vec![(pattern, result.some().into())];
        arms.extend((branches.len() > 1).then(|| (Pattern::Any, Value::optional(None).into())));
        walk.found(Value::Match(place.borrow().into(), arms))
    }

    /// Something that fails unless the innermost visible branch around a hidden element is taken.
    fn visible_branch(
        &mut self,
        walk: &Walk<'_>,
        shape_id: ShapeId,
        slot: SlotId,
        value: Value,
    ) -> Value {
        let shape = &self.shapes[shape_id];
        let mut around = std::iter::successors(shape[slot].within, |(id, _)| shape[*id].within);
        let Some((choice, branch)) = around.find(|(id, _)| !shape[*id].hidden) else {
            return value;
        };
        let outer = self.member_in(walk, shape_id, Member::Choice(choice), value, None);
        self.in_branch(walk, (shape_id, choice, branch), outer, None)
    }

    /// The occurrence that a hop selects from `field`.
    fn select(&mut self, walk: &mut Walk<'_>, hop: &Hop, field: Option<Value>) -> Option<Value> {
        let is_first = walk.indexes.is_empty();
        let index = match &hop.selection {
            Selection::Whole => 0.into(),
            Selection::Current => self.current_offset(hop.shape, hop.slot),
            Selection::At(position) => match self.index_at(position) {
                constant @ Value::Number(_) => constant,
                index => {
                    let before = self.rows_before(&walk.route.hops[..=walk.indexes.len()]);
                    let offset = before
                        .into_iter()
                        .fold(index, |index, it| run(Op::WrappingSubtract, [index, it]));
                    self.bind("index", offset, &mut walk.steps)
                }
            },
        };
        walk.indexes.push(index.clone());
        if is_first && walk.route.origin == Origin::Parsed {
            return Some(self.current_occurrence());
        }
        let is_gathered = is_first && walk.route.origin == Origin::Gathering;
        let items = match (self.shapes[hop.shape][hop.slot].cardinality, &hop.selection) {
            (Cardinality::Scalar, _) if !is_gathered => return field,
            (Cardinality::Array, _) => field?.borrow(),
            (_, Selection::At(_)) => field?.then(Op::AsSlice),
            _ => return Some(walk.found(field?.then(Op::AsRef))),
        };
        let op = if self.plan.conventions.has_fatal_errors { Op::FatalItem } else { Op::Item };
        Some(run(op, [items, index, walk.path.clone()]).pointee())
    }

    /// A field of the shadow of the type that the hop at `depth` is in.
    fn kept_along(&mut self, walk: &Walk<'_>, depth: usize, kept: Kept) -> Value {
        let hops = &walk.route.hops;
        let mut shadow = self.import(Import::Shadow(hops[0].shape));
        for (step, hop) in hops[..depth].iter().enumerate() {
            let field = Value::Kept(shadow.into(), hop.shape, Kept::Inner(hop.slot));
            shadow = self.entry(walk, step, field);
        }
        Value::Kept(shadow.into(), hops[depth].shape, kept)
    }

    /// What a shadow's `field` has for the occurrence that the hop at `depth` selected.
    fn entry(&self, walk: &Walk<'_>, depth: usize, field: Value) -> Value {
        let (hop, index) = (&walk.route.hops[depth], walk.indexes[depth].clone());
        match (self.shapes[hop.shape][hop.slot].cardinality == Cardinality::Array, self.parses()) {
            (true, true) => walk.found(run(Op::Get, [field, index])),
            (false, true) => walk.found(field.then(Op::AsRef)),
            (true, false) => run(Op::GetMemo, [field, index, walk.path.clone()]).pointee(),
            (false, false) => field,
        }
    }

    /// The place of the value at the end of a route. That of a calculated element is in the shadow.
    fn value_place(&mut self, walk: &mut Walk<'_>, occurrence: Option<Value>) -> Value {
        match (&walk.route.reply, occurrence) {
            (Reply::Read, Some(place)) => place,
            (_, occurrence) => {
                walk.require(occurrence);
                let depth = walk.route.hops.len() - 1;
                let memo =
                    self.kept_along(walk, depth, Kept::Calculated(walk.route.hops[depth].slot));
                run(Op::GetMemo, [memo, walk.path.clone()]).pointee()
            }
        }
    }

    fn answer(
        &mut self,
        walk: &mut Walk<'_>,
        question: Question,
        place: Option<Value>,
        path: &str,
    ) -> Value {
        let last = &walk.route.hops[walk.route.hops.len() - 1];
        let slot = &self.shapes[last.shape][last.slot];
        match (&walk.route.reply, question) {
            (Reply::NoValue(ty), _) => {
                failure(*ty, &format!("the element at '{path}' has no value here"))
            }
            (Reply::Unconditional(value), _) => constant(value),
            (Reply::Constant(value), _) => {
                walk.require(place);
                constant(value)
            }
            (_, Question::Length(region, unit)) => {
                walk.require(place);
                self.length(walk, slot, region, unit)
            }
            (_, question) => {
                let place = self.value_place(walk, place);
                match question {
                    Question::Count | Question::Exists => {
                        let before = self.rows_before(&walk.route.hops);
                        presence(walk, question, slot, place, before)
                    }
                    Question::Nilled => place.then(Op::IsNil),
                    Question::Constraints => self.meets_facets(walk, slot, place),
                    Question::BinaryLength(LengthUnit::Bytes) => {
                        place.then(Op::Len).cast(Type::U64)
                    }
                    Question::BinaryLength(_) => {
                        run(Op::Multiply, [place.then(Op::Len).cast(Type::U64), 8.into()])
                    }
                    _ => operand_value(place, slot.value),
                }
            }
        }
    }

    fn length(&mut self, walk: &Walk<'_>, slot: &Slot, region: Region, unit: LengthUnit) -> Value {
        let depth = walk.route.hops.len() - 1;
        let measure =
            if unit == LengthUnit::Characters { Measure::Characters } else { Measure::Bits };
        let field = self.kept_along(
            walk,
            depth,
            Kept::Length(walk.route.hops[depth].slot, region, measure),
        );
        let length = if !self.parses() {
            run(Op::GetMemo, [self.entry(walk, depth, field), walk.path.clone()]).pointee()
        } else if slot.cardinality == Cardinality::Array {
            let entry = run(Op::Get, [field, walk.indexes[depth].clone()]).then(Op::Copied);
            run(Op::Measured, [entry, walk.path.clone()])
        } else {
            run(Op::Measured, [field, walk.path.clone()])
        };
        if unit == LengthUnit::Bytes { length.then(Op::InBytes) } else { length }
    }

    fn meets_facets(&mut self, walk: &mut Walk<'_>, slot: &Slot, mut place: Value) -> Value {
        let Some(constraints) = &walk.route.constraints else {
            walk.require(Some(place));
            return true.into();
        };
        let constraints = Leaf::new((**constraints).clone());
        if slot.is_nillable && matches!(walk.route.reply, Reply::Read) {
            // Facets do not apply to a nil.
            let value = self.local("value", Type::Inferred);
            let meets = Value::Meets(Value::from(value).pointee().into(), slot.value, constraints);
            let arms = vec![
                (Pattern::Some(Pattern::Local(value).into()), meets.into()),
                (Pattern::Any, Value::Bool(true).into()),
            ];
            return Value::Match(place.then(Op::ValueUnlessNil).into(), arms);
        }
        if place.can_fail() {
            place = self.bind("value", place.borrow(), &mut walk.steps).pointee();
        }
        Value::Meets(place.into(), slot.value, constraints)
    }
}

fn constant(value: &expr::Value) -> Value {
    value.as_bool().map_or_else(|| Constant::Simple(value.clone()).into(), Value::Bool)
}

/// `fn:count` or `fn:exists` of all the occurrences in `field`, and of those `before` it.
fn presence(
    walk: &mut Walk<'_>,
    question: Question,
    slot: &Slot,
    field: Value,
    before: Option<Value>,
) -> Value {
    let count_all = |field: Value| {
        before.iter().fold(field.then(Op::Len), |own, it| run(Op::Add, [it.clone(), own]))
    };
    let origin = Some(walk.route.origin).filter(|_| walk.route.hops.len() == 1);
    let is_growing = origin == Some(Origin::Growing);
    let counts = question == Question::Count;
    let exists = match slot.cardinality {
        Cardinality::Array if counts => {
            let count = count_all(field).cast(Type::U64);
            // The occurrence being parsed is not in the array yet.
            return if is_growing { run(Op::Add, [count, 1.into()]) } else { count };
        }
        Cardinality::Array if !is_growing && before.is_some() => {
            run(Op::Greater, [count_all(field), 0.into()])
        }
        Cardinality::Array if !is_growing => field.then(Op::IsEmpty).not(),
        Cardinality::Optional => field.then(Op::IsSome),
        Cardinality::Scalar if origin == Some(Origin::Gathering) => field.then(Op::IsSome),
        _ => {
            walk.require(Some(field));
            let one = expr::Value::integer(1, Primitive::UnsignedLong);
            return if counts { constant(&one) } else { true.into() };
        }
    };
    if counts { run_as(Op::From, [Type::U64], [exists]) } else { exists }
}
