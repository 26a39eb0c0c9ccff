//! Makes each attempt at some steps a call, so that no closure is needed to catch its fault.

use super::extract::{Extracted, Grain, call_of};
use crate::front::shape::Shapes;
use crate::steps::{Block, Inlining, Node, Program, Step, Value, VisitMut, flattened};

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
            steps.push(step);
        }
    }
}

impl Outliner<'_> {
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
