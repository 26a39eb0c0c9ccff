//! Makes each attempt at some steps a call, so that no closure is needed to catch its fault.

use super::extract::{Extracted, Grain, call_of};
use crate::front::shape::Shapes;
use crate::steps::{
    Block, Inlining, LoopHead, Node, Op, Program, Step, Value, VisitMut, flattened, repeat,
};

pub(super) fn outline(program: &mut Program, shapes: &Shapes) {
    program.rewrite(|program, id, body| {
        let owner = program[id].name.clone();
        Outliner { program, shapes, owner, part: None }.block(body);
    });
}

struct Outliner<'o> {
    program: &'o mut Program,
    shapes: &'o Shapes,
    /// The name of the function.
    owner: String,
    /// The name of the element that the steps are in.
    part: Option<String>,
}

impl VisitMut for Outliner<'_> {
    fn step(&mut self, step: &mut Step) {
        let outer = self.part.clone();
        if let Step::Part(name, _) = step {
            self.part = Some(name.clone());
        }
        step.walk_mut(self);
        self.part = outer;
    }

    fn steps(&mut self, steps: &mut Vec<Step>) {
        for mut step in std::mem::take(steps) {
            self.step(&mut step);
            if let Step::Let(_, Value::Attempt(block)) = &mut step
                && block.value.is_none()
            {
                self.attempt(block, steps);
            }
            match self.peeled(&step) {
                Some(passes) => steps.extend(passes),
                None => steps.push(step),
            }
        }
    }
}

impl Outliner<'_> {
    /// The passes of unparsing, with the first outside the loop. Inside, LLVM would hoist and spill
    /// most of it for a second pass that is seldom made.
    fn peeled(&mut self, step: &Step) -> Option<[Step; 2]> {
        let Step::Do(Value::Loop(_, body)) = step else { return None };
        let (end, needs_pass) = body.iter().enumerate().find_map(|(index, step)| {
            let Step::Do(Value::If(is_done, _)) = step else { return None };
            let needs_pass = (**is_done).clone().not();
            matches!(needs_pass.as_run(), Some((Op::NeedsPass, _))).then_some((index, needs_pass))
        })?;
        let extracted =
            Extracted::new(&body[..end], Grain::Whole, &mut self.program.locals, self.shapes)?;
        let pass =
            call_of(extracted.add(format!("{}_pass", self.owner), Inlining::Allowed, self.program));
        let again = [&body[end + 1..], std::slice::from_ref(&pass)].concat();
        Some([pass, repeat(LoopHead::While(needs_pass), again)])
    }

    /// Leaves one call in `block`. What cannot fail and comes before it is added to `before`.
    fn attempt(&mut self, block: &mut Block, before: &mut Vec<Step>) {
        if let [first @ .., last] = &flattened(&block.steps)[..]
            && matches!(last, Step::Do(Value::Call { arguments, .. }) if !arguments.iter().any(Node::can_fail))
            && !first.iter().any(|step| step.can_fail())
        {
            before.extend(first.iter().copied().cloned());
            *block = vec![(*last).clone()].into();
            return;
        }
        let name = match (&block.steps[..], &self.part) {
            ([Step::Part(name, _)], _) | (_, Some(name)) => format!("{}_{name}", self.owner),
            _ => format!("{}_attempt", self.owner),
        };
        if let Some(extracted) =
            Extracted::new(&block.steps, Grain::Field, &mut self.program.locals, self.shapes)
        {
            *block = vec![call_of(extracted.add(name, Inlining::Always, self.program))].into();
        }
    }
}
