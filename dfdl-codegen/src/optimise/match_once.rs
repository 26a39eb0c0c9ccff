//! Keeps the match of a test's pattern for the length that the same pattern then gives.

use crate::steps::{
    EachList, EachValue, Locals, Node, Op, Program, Step, Type, Value, VisitMut, run,
};

pub(super) fn reuse(program: &mut Program) {
    program.rewrite(|program, _, body| {
        EachList(|steps: &mut Vec<Step>| {
            for index in (0..steps.len()).rev() {
                let (test, later) = steps[index..].split_at_mut(1);
                if let Some(matching) = share(&mut test[0], later, &mut program.locals) {
                    steps.insert(index, matching);
                }
            }
        })
        .block(body);
    });
}

/// If `test` looks at a pattern that measures what comes next, gives the step that matches for both.
fn share(test: &mut Step, later: &mut [Step], locals: &mut Locals) -> Option<Step> {
    let Step::Do(Value::If(fails, _)) = test else { return None };
    let (Op::Not, [looking]) = fails.as_run()? else { return None };
    let (Op::LookingAt, [pattern, charset, accepts_empty_match]) = looking.as_run()? else {
        return None;
    };
    let sought = [pattern.clone(), charset.clone()];
    let measure = run(Op::PatternBits, sought.clone());
    let user = next_use(later, &measure)?;
    let found = locals.add("found", Type::Inferred);
    **fails = run(Op::IsMatch, [found.into(), accepts_empty_match.clone()]).not();
    let mut replace = EachValue(|value: &mut Value| {
        if *value == measure {
            *value = run(Op::PatternBitsAgain, [found.into()].into_iter().chain(sought.clone()));
        }
    });
    replace.step(user);
    Some(Step::Let(found, run(Op::MatchHere, sought)))
}

/// The step that evaluates `measure`, if those before it only note sites and discriminate.
fn next_use<'s>(steps: &'s mut [Step], measure: &Value) -> Option<&'s mut Step> {
    let is_idle = |step: &Step| match step {
        Step::At(_) => true,
        Step::Do(value) => matches!(value.as_run(), Some((Op::Discriminate | Op::Align, _))),
        _ => false,
    };
    match steps.iter_mut().find(|step| !is_idle(step))? {
        Step::Part(_, steps) => next_use(steps, measure),
        step @ Step::Let(..) if step.has_value(&|value| value == measure) => Some(step),
        _ => None,
    }
}
