//! Decides what rustc inlines: all of a small parser, and only what is most used in a large one.

use std::cmp::Reverse;

use crate::steps::{EachValue, FunctionId, Inlining, Node, Program, Role, RuntimeType, Value, VisitMut};

/// A root with up to this many values, counting each call in full, becomes one function. Its parser
/// or unparser can then be kept in registers.
const SMALL_SIZE: usize = 1500;

/// With more values than this, no function is inlined, as rustc slows down on large ones.
const MAX_INLINED_SIZE: usize = 12_000;

/// Each operation that is always inlined costs rustc up to a tenth of a second.
const MAX_INLINED_OPERATIONS: usize = 100;

/// Whether a program is too large for all its operations to be inlined.
pub(super) fn is_large(program: &Program) -> bool {
    let all = program.callees_first();
    all.iter().map(|id| costly_operations(program, *id)).sum::<usize>() > MAX_INLINED_OPERATIONS
        || all.iter().map(|id| program[*id].body.size()).sum::<usize>() > MAX_INLINED_SIZE
}

fn costly_operations(program: &Program, id: FunctionId) -> usize {
    let mut count = 0;
    program[id].body.each_value(&mut |value| {
        count += usize::from(value.as_run().is_some_and(|(op, _)| op.outlined().is_some()));
    });
    count
}

pub(super) fn decide(program: &mut Program) {
    let order = program.callees_first();
    let (mut full_sizes, mut callers) =
        (vec![0usize; program.functions.len()], vec![0; program.functions.len()]);
    for &id in &order {
        let callees = program[id].body.callees();
        callees.iter().for_each(|callee| callers[callee.0] += 1);
        let sizes = callees.iter().map(|callee| full_sizes[callee.0]);
        full_sizes[id.0] = sizes.fold(program[id].body.size(), usize::saturating_add);
    }
    let is_huge = order.iter().map(|id| program[*id].body.size()).sum::<usize>() > MAX_INLINED_SIZE;
    let mut is_small = vec![false; program.functions.len()];
    for &id in order.iter().rev() {
        let function = &mut program.functions[id.0];
        let is_root = matches!(function.role, Role::Root { .. });
        if is_small[id.0] || is_root && full_sizes[id.0] <= SMALL_SIZE {
            function.inlining = Inlining::Always;
            function.body.callees().iter().for_each(|callee| is_small[callee.0] = true);
        } else if is_huge
            && function.role == Role::Content
            && function.inlining == Inlining::Allowed
        {
            function.inlining = Inlining::Never;
        }
    }
    outline_operations(program, order, &callers);
}

/// Turns costly operations into calls, except in the functions that have the most callers.
fn outline_operations(program: &mut Program, mut order: Vec<FunctionId>, callers: &[usize]) {
    // An attempt is inlined in its one caller, and is used as often as that is.
    let mut weights = callers.to_vec();
    for &id in order.iter().rev() {
        for callee in program[id].body.callees() {
            if program[callee].inlining == Inlining::Always {
                weights[callee.0] = weights[callee.0].max(weights[id.0]);
            }
        }
    }
    order.sort_by_key(|id| Reverse(weights[id.0]));
    let mut total = 0;
    for id in order {
        total += costly_operations(program, id);
        let is_over = total > MAX_INLINED_OPERATIONS;
        let (mut body, locals) = (std::mem::take(&mut program.functions[id.0].body), &program.locals);
        // A computed encoding leaves nothing to fold, so the code for every encoding would be inlined.
        let is_computed = |it: &Value| matches!(it, Value::Local(it) if *locals.ty(*it) == RuntimeType::Charset.into());
        EachValue(|value: &mut Value| {
            if let Value::Run(run) = value
                && (is_over || run.arguments.iter().any(is_computed))
            {
                run.op = run.op.outlined().unwrap_or(run.op);
            }
        })
        .block(&mut body);
        program.functions[id.0].body = body;
    }
}
