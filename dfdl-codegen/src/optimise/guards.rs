//! Tests the guard of a branch before a point of uncertainty is opened for it.

use crate::steps::{Branch, EachList, Effects, Guard, Node, Op, Program, Step, Value, VisitMut};

pub(super) fn hoist(program: &mut Program) {
    program.rewrite(|program, _, body| {
        EachList(|steps: &mut Vec<Step>| {
            for step in steps {
                let Step::Branches(branches) = step else { continue };
                for branch in &mut branches.branches {
                    branch.guard = guard(branch, program);
                    if branch.guard.is_some() {
                        branch.body.drain(..2);
                    }
                }
            }
        })
        .block(body);
    });
}

fn guard(branch: &Branch, program: &Program) -> Option<Guard> {
    let [Step::At(site), Step::Do(Value::If(fails, arms)), ..] = &branch.body[..] else {
        return None;
    };
    let [Step::Fail(fault)] = &arms[0].steps[..] else { return None };
    let (Op::AssertionFailed, [message]) = fault.as_run()? else { return None };
    // Backtracking takes back the reading of a variable.
    let effects = Effects::of(&**fails, program);
    let is_free = effects.touched.is_empty() && effects.touched_locals.is_empty();
    (is_free && !fails.can_fail()).then(|| Guard {
        fails: (**fails).clone(),
        site: site.clone(),
        message: message.clone(),
    })
}
