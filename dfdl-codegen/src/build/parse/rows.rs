//! Parses an array a batch at a time, and notes where each of its rows ends.

use super::Parser;
use crate::build::rows::{Baggage, if_some};
use crate::plan::{Element, Representation};
use crate::steps::{
    Constant, Local, Node, Op, Pattern, RowSteps, Separated, Step, Type, Value, attempt, call,
    if_then, run,
};

fn lent(separators: Option<Separated>) -> Value {
    Value::optional(separators.map(|it| Value::from(it.local).borrow()))
}

impl Parser<'_, '_> {
    /// The local for a visit to the array, if it is a row array.
    pub(super) fn rows_local(&mut self, element: &Element) -> Option<Local> {
        self.cx.is_row_array(element.slot).then(|| self.cx.local("rows", Type::Inferred))
    }

    /// A local for where the next item goes in `field`, and its value, if that is not its index.
    pub(super) fn note_offset(
        &mut self,
        element: &Element,
        field: &Value,
    ) -> Option<(Local, Value)> {
        let offset =
            self.cx.is_row_array(element.slot).then(|| self.cx.local("offset", Type::Usize))?;
        self.cx.offset = Some(offset.into());
        Some((offset, field.clone().then(Op::Len)))
    }

    /// What goes around the loop over `body`, which adds one item to `field`.
    pub(super) fn row_steps(
        &mut self,
        local: Local,
        element: &Element,
        separators: Option<Separated>,
        field: &Value,
        body: &[Step],
    ) -> RowSteps {
        let mut baggage = self.cx.baggage(body);
        if self.cx.facts.rows.keeping_last.contains(&(self.cx.shape_id, element.slot)) {
            let ty = Type::of_occurrence(self.cx.shapes, self.cx.slot(element.slot));
            let last = self.cx.local("last", Type::Inferred);
            let copy = Value::from(last).then(Op::Clone);
            let copy = if ty.borrows(self.cx.shapes) { copy.then(Op::DetachAll) } else { copy };
            let carry = if_some(field.clone().then(Op::Last), last, vec![call(Op::Carry, [copy])]);
            self.cx.add_baggage(&mut baggage, carry, vec![ty], |kept| {
                call(Op::Push, [field.clone(), kept])
            });
        }
        let Baggage { carry: mut pause, restore } = baggage;
        let mut begin = vec![Step::Let(
            local,
            run(Op::BeginRows, [self.cx.site(element.slot), lent(separators)]),
        )];
        begin.extend(if_then(Value::from(local).then(Op::BatchResumes), restore));
        pause.push(Step::Fail(run(Op::Pause, [])));
        RowSteps { local, begin, pause }
    }

    /// The steps that end the batch if it is due, once `passed` occurrences have gone by.
    pub(super) fn pause_after(
        rows: RowSteps,
        separators: Option<Separated>,
        passed: Value,
        field: &Value,
    ) -> Vec<Step> {
        let arguments = [
            rows.local.into(),
            Value::State,
            lent(separators),
            passed,
            field.clone().then(Op::Len),
        ];
        if_then(run(Op::RowsPause, arguments), rows.pause)
    }

    /// The steps that note where a row ends, if bad ones are being looked for.
    pub(super) fn begin_row(
        &mut self,
        element: &Element,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let Some(end) = self.cx.facts.row_ends.ends.get(&(self.cx.shape_id, element.slot)) else {
            return Vec::new();
        };
        let (site, mut steps) = (self.cx.site(element.slot), Vec::new());
        let terminator = end.terminator.and_then(|(framing, delimiter)| {
            let charset = self.cx.charset(framing.charset.as_ref()?, &mut steps);
            Some(self.cx.delimiter("terminator", delimiter, &charset, &mut steps))
        });
        let escape = end.escape.map(|scheme| self.cx.escape_scheme(scheme, &mut steps));
        let kind = Constant::RowEnd(end.kind).into();
        let arguments = [
            site.clone(),
            kind,
            lent(separators),
            Value::optional(terminator),
            Value::optional(escape),
        ];
        steps.push(call(Op::BeginRow, arguments));
        if steps.can_fail() {
            // The row itself will meet the same fault, in its proper place.
            steps = vec![Step::Bind(Pattern::Any, attempt(steps))];
        }
        if_then(site.then(Op::Watches), steps)
    }

    /// The steps that note the end of a row, if that is the end of this content.
    pub(super) fn end_row_in(
        &self,
        representation: &Representation,
        length_bits: &Value,
    ) -> Vec<Step> {
        let tail = self.cx.facts.row_ends.measured_tails.get(&std::ptr::from_ref(representation));
        let Some(&(shape, slot)) = tail else { return Vec::new() };
        let site = Value::Site(self.cx.module.sites.element(shape, slot));
        if_then(run(Op::IsExplaining, []), vec![call(Op::RowEndsIn, [site, length_bits.clone()])])
    }
}
