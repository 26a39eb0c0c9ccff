//! Drops the values that nothing uses, and the notes of a site that the next step overwrites.

use super::extract::Uses;
use crate::steps::{EachList, Node, Op, Program, Step, Value, VisitMut};

pub(super) fn prune(program: &mut Program) {
    program.rewrite(|_, _, body| {
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            let uses = Uses::of(body);
            EachList(|steps: &mut Vec<Step>| {
                let count = steps.len();
                steps.retain(|step| {
                    !matches!(step, Step::Let(local, value) if uses.count(*local) == 0 && is_pure(value))
                });
                has_changed |= steps.len() < count;
            })
            .block(body);
        }
        EachList(drop_overwritten_sites).block(body);
    });
}

fn is_pure(value: &Value) -> bool {
    !value.has_value(&|part| match part {
        Value::Run(run) => !run.op.is_pure(),
        Value::Call { .. }
        | Value::Evaluate(_)
        | Value::Attempt(_)
        | Value::Loop(..)
        | Value::Block(_) => true,
        _ => part.fails_itself(),
    })
}

fn drop_overwritten_sites(steps: &mut Vec<Step>) {
    for step in std::mem::take(steps) {
        if notes_site(&step) {
            steps.pop_if(|last| matches!(last, Step::At(_)));
        }
        steps.push(step);
    }
}

fn notes_site(step: &Step) -> bool {
    match step {
        Step::At(_) => true,
        Step::Part(_, steps) => steps.first().is_some_and(notes_site),
        Step::Do(value) => {
            matches!(value.as_run(), Some((Op::SeparatorBefore, [_, _, Value::Site(_)])))
        }
        _ => false,
    }
}
