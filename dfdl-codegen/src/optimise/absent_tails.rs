//! Once no separator follows, every optional element that needs one is absent.

use dfdl_runtime::__internal::Position;

use crate::steps::{EachList, Label, Op, Program, Seek, Step, Value, VisitMut, if_then, run};

/// A labelled block cannot be split between functions, so it is kept short.
const MAX_RUN: usize = 32;

pub(super) fn skip(program: &mut Program) {
    program.rewrite(|_, _, body| EachList(rewrite).block(body));
}

/// The test that the separators of a search have ended, if that ends the search.
fn have_ended(seek: &Seek) -> Option<Value> {
    let separators = seek.separators.filter(|it| it.position != Position::Postfix)?;
    (seek.can_end() && seek.ends_without_separator())
        .then(|| run(Op::SeparatorsEnded, [separators.local.into(), Value::State]))
}

/// That test, for the steps of an element that may have no occurrence at all.
fn absence(step: &Step) -> Option<Value> {
    let Step::Part(_, steps) = step else { return None };
    let [Step::Seek(seek)] = &steps[..] else { return None };
    have_ended(seek)
        .filter(|_| !seek.is_batched && (seek.rules.min_occurs == 0 || seek.rules.is_parsed))
}

fn rewrite(steps: &mut Vec<Step>) {
    let mut rest = std::mem::take(steps).into_iter().peekable();
    while let Some(mut step) = rest.next() {
        if let Step::Seek(seek) = &mut step
            && seek.rules.is_array
            && seek.absence.is_none()
        {
            seek.absence = have_ended(seek);
        }
        let Some(test) = absence(&step) else {
            steps.push(step);
            continue;
        };
        let mut tail = vec![step];
        while tail.len() < MAX_RUN
            && let Some(next) = rest.next_if(|next| absence(next).as_ref() == Some(&test))
        {
            tail.push(next);
        }
        if tail.len() == 1 {
            steps.extend(if_then(test.not(), tail));
            continue;
        }
        let leave = if_then(test, vec![Step::Leave(Label::Present)]);
        let tested = tail.into_iter().flat_map(|element| leave.iter().cloned().chain([element]));
        steps.push(Step::Labelled(Label::Present, tested.collect()));
    }
}
