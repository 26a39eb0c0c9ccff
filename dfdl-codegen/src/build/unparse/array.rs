//! Unparses the occurrences of an array (section 16.1).

use super::element::absent;
use super::{Unparser, capped};
use crate::build::rows::Baggage;
use crate::expr;
use crate::front::shape::ValueType;
use crate::plan::{Element, Occurs};
use crate::steps::{
    Constant, LoopHead, Op, Pattern, Separated, Step, Type, Value, call, if_then, repeat, run,
    run_as,
};

/// The occurrences that are to be unparsed.
struct Items {
    count: Value,
    /// An iterator of references to them, unless they have no values.
    values: Option<Value>,
}

impl Unparser<'_, '_> {
    pub(super) fn array(
        &mut self,
        element: &Element,
        field: Option<Value>,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let (slot, site) = (self.cx.slot(element.slot), self.cx.site(element.slot));
        let carried = Value::optional(separators.map(|it| Value::from(it.local).borrow()));
        let mut steps = Vec::new();
        let is_last =
            field.is_some() && self.cx.facts.is_last_array(self.cx.shape_id, element.slot);
        let has_rows = field.is_some() && self.cx.is_row_array(element.slot);
        let batch = (is_last || has_rows).then(|| {
            let begin = if has_rows { Op::BeginWrittenRows } else { Op::BeginBatch };
            self.cx.bind("batch", run(begin, [site.clone(), carried.clone()]), &mut steps)
        });
        let Items { count, mut values } = self.items(element, field, batch.as_ref(), &mut steps);
        steps.extend(check_count(element, &site, &count, batch.as_ref()));
        if let Occurs::StopValue(stop_values) = &element.occurs {
            let stop = self.stop_value(element, &stop_values[0]);
            let last = run(Op::Array, [self.cx.bind("stop", stop, &mut steps).borrow()]);
            values = Some(run(Op::Chain, [values.unwrap_or(run(Op::NoItems, [])), last]));
        }
        if values.is_some() || slot.min_occurs > 0 {
            let each = self.each_item(element, separators, &count, values, batch.as_ref());
            match batch.as_ref().filter(|_| has_rows) {
                Some(batch) => self.in_batches(each, batch, &carried, &mut steps),
                None => steps.push(each),
            }
        }
        if let Occurs::Implicit { max: Some(max), .. } = element.occurs {
            let missing = run(Op::Subtract, [max.into(), count.clone().cast(Type::U64)]);
            let ends = batch.clone().map_or(true.into(), |batch| batch.then(Op::BatchIsLast));
            steps.extend(if_then(ends, absent(element, separators, missing)));
        }
        steps.extend(is_last.then(|| call(Op::EndBatch, [site, carried, count])));
        steps
    }

    /// Adds the loop over a row array, with what takes up the batch before and what ends this one.
    fn in_batches(&mut self, each: Step, batch: &Value, separators: &Value, steps: &mut Vec<Step>) {
        let Baggage { carry, restore } = self.cx.baggage(std::slice::from_ref(&each));
        let resume = [vec![call(Op::ResumeRows, [separators.clone()])], restore].concat();
        let pause = call(Op::PauseRows, [batch.clone().borrow(), separators.clone()]);
        let pause = [vec![pause], carry, vec![Step::Fail(run(Op::Pause, []))]].concat();
        steps.extend(if_then(batch.clone().then(Op::BatchResumes), resume));
        steps.push(each);
        steps.extend(if_then(batch.clone().then(Op::BatchPauses), pause));
    }

    /// Those of `field`, and then the substitute for as many more as are required.
    fn items(
        &mut self,
        element: &Element,
        field: Option<Value>,
        batch: Option<&Value>,
        steps: &mut Vec<Step>,
    ) -> Items {
        let min_occurs = self.cx.slot(element.slot).min_occurs;
        let substitute = self.substitute(element).filter(|_| min_occurs > 0);
        let substitute = substitute.map(|value| self.cx.bind("default", value, steps).borrow());
        let mut count = field.clone().map_or(capped(min_occurs), |field| field.then(Op::Len));
        if let Some(batch) = batch {
            count = run(Op::Add, [batch.clone().then(Op::BatchFirst), count]);
        }
        if field.is_some() && substitute.is_some() {
            count = run(Op::Max, [count, required(capped(min_occurs), batch)]);
        }
        let local = self.cx.local("count", Type::Usize);
        steps.push(if field.is_some() {
            Step::Let(local, count)
        } else {
            Step::Declare(local, count)
        });
        let values = match (field.map(|field| field.then(Op::Iter)), substitute) {
            (Some(given), Some(more)) => {
                let all = run(Op::Chain, [given, more.then(Op::Repeat)]);
                Some(run(Op::Take, [all, less_first(local.into(), batch)]))
            }
            (None, Some(more)) => Some(run(Op::RepeatCount, [more, local.into()])),
            (given, None) => given,
        };
        Items { count: local.into(), values }
    }

    fn stop_value(&self, element: &Element, value: &expr::Value) -> Value {
        let slot = self.cx.slot(element.slot);
        let stop = match (slot.value, value.as_str()) {
            (ValueType::Enumeration(id), Some(text)) => {
                run_as(Op::Enumeration, [Type::Enumeration(id)], [Value::text(text)])
            }
            _ => Constant::Simple(value.clone()).into(),
        };
        if slot.is_nillable { stop.then(Op::NotNil) } else { stop }
    }

    fn each_item(
        &mut self,
        element: &Element,
        separators: Option<Separated>,
        count: &Value,
        values: Option<Value>,
        batch: Option<&Value>,
    ) -> Step {
        let slot = self.cx.slot(element.slot);
        let index = self.cx.local("index", Type::Usize);
        let item =
            self.cx.local("item", Type::Ref(Type::of_occurrence(self.cx.shapes, slot).into()));
        let offset = batch.map(|_| self.cx.local("offset", Type::Usize));
        (self.cx.index, self.cx.offset) = (Some(index.into()), offset.map(Value::from));
        self.count = Some(less_first(count.clone(), batch));
        let mut occurrence =
            self.occurrence(element, values.as_ref().map(|_| Value::from(item).pointee()));
        (self.cx.index, self.cx.offset, self.count) = (None, None, None);
        let is_given = run(Op::Less, [index.into(), count.clone()]);
        let mut is_optional = match slot.min_occurs {
            _ if element.suppressed_from == Some(0) => true.into(),
            min_occurs => run(Op::AtLeast, [index.into(), capped(min_occurs)]),
        };
        if let Occurs::StopValue(stop_values) = &element.occurs {
            let is_stop =
                self.cx.is_stop_value(element.slot, Value::from(item).pointee(), stop_values);
            occurrence.extend(if_then(is_given, vec![call(Op::RefuseStopValue, [is_stop])]));
            let optional = run(Op::Range, [capped(slot.min_occurs), count.clone()]);
            is_optional = run(Op::Contains, [optional, Value::from(index).borrow()]);
        }
        let mut body = vec![call(Op::BeginItem, [self.cx.site(element.slot), index.into()])];
        body.extend(self.suppressible(
            separators,
            element.suppressed_from.map(|_| is_optional),
            occurrence,
        ));
        let pair =
            Pattern::Pair([Pattern::Local(offset.unwrap_or(index)), Pattern::Local(item)].into());
        let mut values = values.map(|values| values.then(Op::Enumerate));
        if let Some((offset, batch)) = offset.zip(batch) {
            let field = |op| batch.clone().then(op);
            body.insert(0, Step::Let(index, run(Op::Add, [field(Op::BatchFirst), offset.into()])));
            if self.cx.is_row_array(element.slot) {
                let taken = values.map(|values| run(Op::Take, [values, field(Op::BatchEnd)]));
                values = taken.map(|taken| run(Op::SkipItems, [taken, field(Op::BatchSkipped)]));
            }
        }
        let head = match values {
            Some(values) => LoopHead::For(pair, values),
            None => LoopHead::For(Pattern::Local(index), run(Op::Range, [0.into(), count.clone()])),
        };
        repeat(head, body)
    }
}

/// How many of `count` occurrences the value has.
fn less_first(count: Value, batch: Option<&Value>) -> Value {
    batch
        .into_iter()
        .fold(count, |count, batch| run(Op::Subtract, [count, batch.clone().then(Op::BatchFirst)]))
}

/// How many occurrences there must be. Only the last batch needs them all.
fn required(min_occurs: Value, batch: Option<&Value>) -> Value {
    match batch {
        Some(batch) => run(Op::BatchRequired, [batch.clone(), min_occurs]),
        None => min_occurs,
    }
}

fn check_count(
    element: &Element,
    site: &Value,
    count: &Value,
    batch: Option<&Value>,
) -> Option<Step> {
    let (min, max) = match element.occurs {
        Occurs::Fixed(count) => (count, Some(count)),
        Occurs::Implicit { min, max } if (min, max) != (0, None) => (min, max),
        _ => return None,
    };
    let max = max.map_or(run_as(Op::Greatest, [Type::U64], []), Value::Number);
    let max = batch.into_iter().fold(max, |max, batch| run(Op::BatchAllowed, [batch.clone(), max]));
    Some(call(Op::CheckCount, [site.clone(), count.clone(), required(min.into(), batch), max]))
}
