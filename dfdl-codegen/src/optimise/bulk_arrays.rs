//! Reads and writes an array of whole numbers with one bounds check.

use crate::steps::{
    Block, EachList, Locals, LoopHead, Op, Pattern, Program, Step, Type, Value, VisitMut, call,
    run, run_as,
};

pub(super) fn in_bulk(program: &mut Program) {
    program.rewrite(|program, _, body| {
        EachList(|steps: &mut Vec<Step>| {
            for step in steps.iter_mut() {
                if let Some(write) = writer(step, &program.locals) {
                    *step = write;
                }
            }
            if let Some((field, read)) = reader(steps) {
                // The loop stays for data that is too short, to say which item is missing.
                let one_by_one = steps.split_off(steps.len() - 2);
                let numbers = program.locals.add("numbers", Type::Inferred);
                let arms = vec![
                    (
                        Pattern::Some(Pattern::Local(numbers).into()),
                        vec![Step::Store(field, numbers.into())].into(),
                    ),
                    (Pattern::Any, Block::from(one_by_one)),
                ];
                steps.push(Step::Do(Value::Match(read.into(), arms)));
            }
        })
        .block(body);
    });
}

fn is(step: &Step, wanted: Op) -> bool {
    matches!(step, Step::Do(value) | Step::Let(_, value) if value.as_run().is_some_and(|(op, _)| op == wanted))
}

/// The field and the read, if the steps end in a loop that only pushes whole numbers.
fn reader(steps: &[Step]) -> Option<(Value, Value)> {
    let [.., Step::Store(field, _), Step::Do(Value::Loop(head, body))] = steps else { return None };
    let LoopHead::For(_, counts) = &**head else { return None };
    let [begin, Step::At(_), Step::Do(push), end] = &body[..] else { return None };
    let ((Op::Range, [_, count]), (Op::Push, [_, Value::Run(number)])) =
        (counts.as_run()?, push.as_run()?)
    else {
        return None;
    };
    let convert = match number.op {
        Op::FromBigEndian => Op::BigEndianReader,
        Op::FromLittleEndian => Op::LittleEndianReader,
        _ => return None,
    };
    let read = run(Op::ReadNumbers, [count.clone(), run_as(convert, number.generics.clone(), [])]);
    let is_plain = number.arguments == [run(Op::ReadArray, []).pointee()];
    (is_plain && is(begin, Op::BeginItem) && is(end, Op::EndItem)).then(|| (field.clone(), read))
}

/// The write, if the step is a loop that only writes whole numbers.
fn writer(step: &Step, locals: &Locals) -> Option<Step> {
    let Step::Do(Value::Loop(head, body)) = step else { return None };
    let LoopHead::For(Pattern::Pair(pair), items) = &**head else { return None };
    let ([_, Pattern::Local(item)], [begin, Step::At(_), Step::Do(write)]) = (&**pair, &body[..])
    else {
        return None;
    };
    let ((Op::Enumerate, [items]), (Op::WriteArray, [bytes])) = (items.as_run()?, write.as_run()?)
    else {
        return None;
    };
    let ((Op::Iter, [field]), Type::Ref(ty)) = (items.as_run()?, locals.ty(*item)) else {
        return None;
    };
    let (convert, number) = match bytes.as_run()? {
        (Op::ToBigEndian, [number]) => (Op::BigEndianWriter, number),
        (Op::ToLittleEndian, [number]) => (Op::LittleEndianWriter, number),
        _ => return None,
    };
    (is(begin, Op::BeginItem) && *number == Value::from(*item).pointee()).then(|| {
        call(Op::WriteNumbers, [field.clone().borrow(), run_as(convert, [(**ty).clone()], [])])
    })
}
