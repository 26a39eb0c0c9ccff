//! Parses all the occurrences of an element (section 16).

use dfdl_runtime::__internal::OccursRules;

use super::Parser;
use super::occurrence::Target;
use crate::build::variables::Undo;
use crate::expr::{self, Expr};
use crate::front::shape::{Cardinality, Member, ValueType};
use crate::plan::{Element, Kept, Occurs, Search};
use crate::steps::{
    Block, Local, LoopHead, Node, Op, Pattern, Seek, Separated, Step, Type, Value, attempt, call,
    if_then, repeat, run,
};

/// The occurrences of one element, and where they go.
#[derive(Clone, Copy)]
struct Items<'i, 'p> {
    element: &'p Element,
    separators: Option<Separated>,
    field: &'i Value,
}

impl<'p> Parser<'_, 'p> {
    pub(super) fn element(
        &mut self,
        element: &'p Element,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let (slot, member) = (self.cx.slot(element.slot), Member::Element(element.slot));
        let separators = separators.filter(|_| element.representation().is_some());
        let is_one_value =
            matches!(element.occurs, Occurs::Once) && !matches!(slot.value, ValueType::Complex(_));
        let mut steps = Vec::new();
        let body = if is_one_value && !self.cx.members.contains_key(&member) {
            let local = self.member_local(member);
            self.separated(element, separators, Target::New(local))
        } else {
            let field = self.place(member, &mut steps);
            self.occurrences(Items { element, separators, field: &field })
        };
        (self.cx.index, self.cx.offset) = (None, None);
        steps.push(Step::Part(self.cx.name(member), body));
        steps.extend(self.keep_hidden(element));
        steps
    }

    fn occurrences(&mut self, items: Items<'_, 'p>) -> Vec<Step> {
        let Items { element, separators, field } = items;
        let is_array = self.cx.slot(element.slot).cardinality == Cardinality::Array;
        let at = Step::At(self.cx.site(element.slot));
        match &element.occurs {
            Occurs::Once => self.separated(element, separators, Target::Place(field.clone())),
            Occurs::Fixed(count) => self.counted(items, (*count).into()),
            Occurs::Expression(Some(count)) if is_array => {
                let mut steps = vec![at];
                let count = self.checked_count(element, count, &mut steps);
                [steps, self.counted(items, count)].concat()
            }
            Occurs::Expression(Some(count)) => {
                let is_present = self.cx.expression(count).then(Op::IsPresent);
                let present = self.separated(element, separators, Target::Optional(field.clone()));
                [vec![at], if_then(is_present, present)].concat()
            }
            Occurs::StopValue(values) => self.until_stop(items, values),
            _ => vec![Step::Seek(self.seek(items).into())],
        }
    }

    fn checked_count(&mut self, element: &Element, count: &Expr, steps: &mut Vec<Step>) -> Value {
        let count = run(Op::OccursCount, [self.cx.expression(count), element.count_limit.into()]);
        self.cx.bind_as("count", Type::Usize, count, steps)
    }

    /// Copies a hidden element to the shadow, if a path from outside needs it.
    pub(super) fn keep_hidden(&self, element: &Element) -> Option<Step> {
        let field = self.cx.kept(Kept::Hidden(element.slot))?;
        let slot = self.cx.slot(element.slot);
        let place = self.cx.members[&Member::Element(element.slot)].clone();
        let copy = match Type::of_field(self.cx.shapes, slot) {
            ty if ty.is_scalar() => place,
            ty if ty.borrows(self.cx.shapes) => place.then(Op::Clone).then(Op::DetachAll),
            _ => place.then(Op::Clone),
        };
        Some(Step::Store(field, copy.some()))
    }

    /// A local for the index of the occurrence that is built next.
    fn new_index(&mut self) -> Local {
        let index = self.cx.local("index", Type::Usize);
        self.cx.index = Some(index.into());
        index
    }

    /// Adds the step that starts an item, and gives the position at which it does.
    fn begin_item(&mut self, element: &Element, index: Local, steps: &mut Vec<Step>) -> Value {
        let begin = run(Op::BeginItem, [self.cx.site(element.slot), index.into()]);
        self.cx.bind("outset_bits", begin, steps)
    }

    fn counted(&mut self, items: Items<'_, 'p>, count: Value) -> Vec<Step> {
        let Items { element, separators, field } = items;
        let min_bits = element.representation().and_then(|it| it.length.fixed_bits()).unwrap_or(8);
        let room = run(Op::Capacity, [count.clone(), min_bits.into()]).then(Op::WithCapacity);
        let (index, rows) = (self.new_index(), self.rows_local(element));
        let (mut counter, mut body) = (index, Vec::new());
        if element.omits_empty {
            counter = self.cx.local("passed", Type::Usize);
            body.push(Step::Let(index, count_so_far(rows, field)));
        }
        let offset = self.note_offset(element, field);
        let outset_bits = self.begin_item(element, index, &mut body);
        let occurrence = match element.omits_empty {
            true => self.omissible(items, counter, &[]),
            false => self.separated(element, separators, Target::Array(field.clone())),
        };
        body.extend(used(offset, &occurrence).into_iter().chain(occurrence));
        body.push(call(Op::EndItem, [outset_bits]));
        let mut steps = vec![Step::Store(field.clone(), room)];
        let first = self.in_batches(rows, items, counter, &mut steps, &mut body);
        steps.push(repeat(
            LoopHead::For(Pattern::Local(counter), run(Op::Range, [first, count])),
            body,
        ));
        steps
    }

    /// Adds what a row array needs before its loop and at the end of `body`, which has gone by
    /// `counter` occurrences. Gives the first value of that.
    fn in_batches(
        &mut self,
        rows: Option<Local>,
        Items { element, separators, field }: Items<'_, 'p>,
        counter: Local,
        before: &mut Vec<Step>,
        body: &mut Vec<Step>,
    ) -> Value {
        let Some(local) = rows else { return 0.into() };
        let mut rows = self.row_steps(local, element, separators, field, body);
        before.append(&mut rows.begin);
        body.extend(Self::pause_after(
            rows,
            separators,
            run(Op::Add, [counter.into(), 1.into()]),
            field,
        ));
        Value::from(local).then(Op::RowsPassed)
    }

    fn until_stop(&mut self, items: Items<'_, 'p>, stop_values: &[expr::Value]) -> Vec<Step> {
        let Items { element, separators, field } = items;
        let (index, rows) = (self.new_index(), self.rows_local(element));
        let (mut steps, mut body) = (Vec::new(), vec![Step::Let(index, count_so_far(rows, field))]);
        let offset = self.note_offset(element, field);
        let outset_bits = self.begin_item(element, index, &mut body);
        let require_progress = vec![call(Op::EndItemBeforeStop, [outset_bits])];
        if element.omits_empty {
            let passed = self.cx.local("passed", Type::Usize);
            let occurrence = self.omissible(items, passed, stop_values);
            body.extend(used(offset, &occurrence).into_iter().chain(occurrence));
            // The first may take nothing, and still lead on to an infix separator.
            body.extend(if_then(run(Op::Greater, [passed.into(), 0.into()]), require_progress));
            let first = self.in_batches(rows, items, passed, &mut steps, &mut body);
            steps.push(repeat(
                LoopHead::For(Pattern::Local(passed), first.then(Op::RangeFrom)),
                body,
            ));
            return steps;
        }
        let item = self.item_local(element);
        let occurrence = self.separated(element, separators, Target::New(item));
        body.extend(used(offset, &occurrence).into_iter().chain(occurrence));
        body.extend(self.break_at_stop(element, item, stop_values));
        body.push(call(Op::Push, [field.clone(), item.into()]));
        body.extend(require_progress);
        self.in_batches(rows, items, index, &mut steps, &mut body);
        steps.push(repeat(LoopHead::Forever, body));
        steps
    }

    fn break_at_stop(
        &mut self,
        element: &Element,
        item: Local,
        values: &[expr::Value],
    ) -> Vec<Step> {
        if values.is_empty() {
            return Vec::new();
        }
        if_then(self.cx.is_stop_value(element.slot, item.into(), values), vec![Step::Break(None)])
    }

    /// One counted occurrence, which is left out if it is optional and empty. `passed` counts those
    /// before it.
    fn omissible(
        &mut self,
        items: Items<'_, 'p>,
        passed: Local,
        stop_values: &[expr::Value],
    ) -> Vec<Step> {
        let Items { element, separators, field } = items;
        let (slot, site) = (self.cx.slot(element.slot), self.cx.site(element.slot));
        let mut steps = Vec::new();
        let is_required = match slot.min_occurs.min(u32::MAX.into()) {
            0 => false.into(),
            min => {
                let is_required = run(Op::Less, [passed.into(), min.into()]);
                self.cx.bind_as("is_required", Type::BOOL, is_required, &mut steps)
            }
        };
        self.is_required = is_required.clone();
        steps.extend(self.separator_before(separators, &site));
        steps.extend(self.begin_row(element, separators));
        let start_bits = self.cx.bind("start_bits", run(Op::ReadPosition, []), &mut steps);
        let parsed = self.item_local(element);
        let occurrence = Block::new(self.occurrence(element, Target::New(parsed)), parsed.into());
        let outcome = self.cx.bind("outcome", attempt(occurrence), &mut steps);
        let found = run(Op::UnlessOmitted, [site.clone(), is_required.clone(), outcome]);
        let found = self.cx.bind("found", found, &mut steps);
        let item = self.item_local(element);
        let mut is_kept = Value::Bool(true);
        if element.drops_counted_empty {
            let has_length = run(Op::NotEqual, [run(Op::ReadPosition, []), start_bits]);
            is_kept = is_required.or(self.cx.bind("has_length", has_length, &mut steps));
            if slot.is_nillable {
                is_kept = is_kept.or(Value::from(item).then(Op::IsNil));
            }
        }
        steps.extend(self.separator_after(separators, &site));
        let mut keep = self.break_at_stop(element, item, stop_values);
        keep.extend(if_then(is_kept, vec![call(Op::Push, [field.clone(), item.into()])]));
        let arms = vec![
            (Pattern::Some(Pattern::Local(item).into()), keep.into()),
            (Pattern::Any, Block::default()),
        ];
        steps.push(Step::Do(Value::Match(found.into(), arms)));
        steps
    }

    fn seek(&mut self, Items { element, separators, field }: Items<'_, 'p>) -> Seek {
        let is_array = self.cx.slot(element.slot).cardinality == Cardinality::Array;
        let is_batched = self.cx.facts.is_last_array(self.cx.shape_id, element.slot);
        let occurs = self.cx.local("occurs", Type::Inferred);
        let is_required = self.cx.local("is_required", Type::BOOL);
        self.is_required = is_required.into();
        let mut definitions = vec![(is_required, Value::from(occurs).then(Op::IsRequired))];
        let mut target = Target::Optional(field.clone());
        if is_array {
            // A batch does not hold the items before it, so the array's length is not the index.
            definitions.push((self.new_index(), Value::from(occurs).then(Op::OccurrenceIndex)));
            definitions.extend(self.note_offset(element, field));
            target = Target::Array(field.clone());
        }
        let body = self.occurrence(element, target);
        let Undo { save, restore } = self.cx.undo(&body);
        let rows = self.rows_local(element);
        let rows = rows.map(|local| self.row_steps(local, element, separators, field, &body));
        let definitions = definitions.into_iter().filter_map(|it| used(Some(it), &body));
        let prepare = definitions.chain(self.begin_row(element, separators)).chain(save).collect();
        Seek {
            site: self.cx.module.sites.element(self.cx.shape_id, element.slot),
            rules: occurs_rules(element, is_array),
            separators,
            occurs,
            field: field.clone(),
            is_batched,
            rows,
            absence: None,
            prepare,
            body,
            undo: restore,
        }
    }
}

/// The step that defines a local, if `steps` use it.
fn used(definition: Option<(Local, Value)>, steps: &[Step]) -> Option<Step> {
    definition
        .filter(|(local, _)| steps.mentions(*local))
        .map(|(local, value)| Step::Let(local, value))
}

/// How many items an array has, with those of earlier batches.
fn count_so_far(rows: Option<Local>, field: &Value) -> Value {
    let before = rows.map(|rows| Value::from(rows).then(Op::BatchFirst));
    before.into_iter().fold(field.clone().then(Op::Len), |own, before| run(Op::Add, [before, own]))
}

fn occurs_rules(element: &Element, is_array: bool) -> OccursRules {
    let (min_occurs, max_occurs, is_parsed) = match element.occurs {
        Occurs::Implicit { min, max } => (min, max, false),
        Occurs::Parsed { min } => (min, None, true),
        _ => (0, Some(1), false),
    };
    let (is_positional, daffodil) = match element.search {
        Search::Standard { is_positional } => (is_positional && !is_parsed, None),
        Search::Daffodil(rules) => (false, Some(rules)),
    };
    let count_limit =
        if is_array { element.count_limit } else { OccursRules::OPTIONAL.count_limit };
    OccursRules {
        is_array,
        is_parsed,
        is_positional,
        daffodil,
        min_occurs,
        max_occurs,
        count_limit,
    }
}
