//! Unparses the occurrences of an array (section 16.1).

use super::element::absent;
use super::{Unparser, capped};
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
        let is_batched =
            field.is_some() && self.cx.facts.is_last_array(self.cx.shape_id, element.slot);
        let batch = is_batched.then(|| {
            self.cx.bind("batch", run(Op::BeginBatch, [site.clone(), carried.clone()]), &mut steps)
        });
        let Items { count, mut values } = self.items(element, field, batch.as_ref(), &mut steps);
        steps.extend(check_count(element, &site, &count, batch.as_ref()));
        if let Occurs::StopValue(stop_values) = &element.occurs {
            let stop = self.stop_value(element, &stop_values[0]);
            let last = run(Op::Array, [self.cx.bind("stop", stop, &mut steps).borrow()]);
            values = Some(run(Op::Chain, [values.unwrap_or(run(Op::NoItems, [])), last]));
        }
        if values.is_some() || slot.min_occurs > 0 {
            steps.push(self.each_item(element, separators, &count, values, batch.as_ref()));
        }
        if let Occurs::Implicit { max: Some(max), .. } = element.occurs {
            let missing = run(Op::Subtract, [max.into(), count.clone().cast(Type::U64)]);
            let is_last = batch.clone().map_or(true.into(), |batch| batch.then(Op::BatchIsLast));
            steps.extend(if_then(is_last, absent(element, separators, missing)));
        }
        steps.extend(is_batched.then(|| call(Op::EndBatch, [site, carried, count])));
        steps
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
                Some(run(Op::Take, [run(Op::Chain, [given, more.then(Op::Repeat)]), local.into()]))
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
        (self.cx.index, self.count) = (Some(index.into()), Some(count.clone()));
        let mut occurrence =
            self.occurrence(element, values.as_ref().map(|_| Value::from(item).pointee()));
        (self.cx.index, self.count) = (None, None);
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
        let pair = Pattern::Pair([Pattern::Local(index), Pattern::Local(item)].into());
        let indexes = |first| run(Op::Range, [first, count.clone()]);
        let head = match (values, batch) {
            (Some(values), Some(batch)) => LoopHead::For(
                pair,
                run(Op::Zip, [indexes(batch.clone().then(Op::BatchFirst)), values]),
            ),
            (Some(values), None) => LoopHead::For(pair, values.then(Op::Enumerate)),
            (None, _) => LoopHead::For(Pattern::Local(index), indexes(0.into())),
        };
        repeat(head, body)
    }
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
    Some(call(Op::CheckCount, [site.clone(), count.clone(), required(min.into(), batch), max]))
}
