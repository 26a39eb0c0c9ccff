//! Splits long functions, since rustc's time grows with the square of a function's length.

use super::extract::{Extracted, Grain, Uses, call_of};
use crate::front::shape::Shapes;
use crate::steps::{Inlining, Node, Program, Step, Value, VisitMut};

/// The number of values above which a function is split.
const MAX_SIZE: usize = 1600;

/// The number of values that a piece should have.
const PIECE_SIZE: usize = 500;

/// A piece with fewer values is not worth a call.
const MIN_PIECE_SIZE: usize = 40;

pub(super) fn split(program: &mut Program, shapes: &Shapes) {
    program.rewrite(|program, id, body| {
        if body.size() > MAX_SIZE {
            let name = format!("{}_part", program[id].name);
            Splitter { program, shapes, name, uses: Uses::of(body) }.block(body);
        }
    });
}

struct Splitter<'s> {
    program: &'s mut Program,
    shapes: &'s Shapes,
    name: String,
    uses: Uses,
}

impl VisitMut for Splitter<'_> {
    fn value(&mut self, value: &mut Value) {
        // The parser in the closure of a layer borrows other data than the values around it.
        if !matches!(value, Value::Closure(..) | Value::InOwnFrame(_)) {
            value.walk_mut(self);
        }
    }

    fn steps(&mut self, steps: &mut Vec<Step>) {
        let mut all = std::mem::take(steps);
        let sizes: Vec<_> =
            all.iter().map(|step| (!jumps_out(step)).then(|| step.size())).collect();
        let mut start = 0;
        while start < all.len() {
            if let Some((count, call)) = self.piece(&all[start..], &sizes[start..]) {
                steps.push(call);
                start += count;
            } else {
                let mut step = std::mem::replace(&mut all[start], Step::Break(None));
                step.walk_mut(self);
                steps.push(step);
                start += 1;
            }
        }
    }
}

impl Splitter<'_> {
    /// The number of steps at the start that make a piece, and the call of it. `sizes` has `None`
    /// for a step that must stay.
    fn piece(&mut self, steps: &[Step], sizes: &[Option<usize>]) -> Option<(usize, Step)> {
        let totals = sizes.iter().scan(0, |total, size| {
            *total += (*size)?;
            Some(*total)
        });
        let totals: Vec<_> = totals.take_while(|total| *total <= PIECE_SIZE).collect();
        // A first step whose local outlives any piece rules them all out.
        if !self.uses.are_confined_to(&steps[..totals.len()])
            && !self.uses.are_confined_to(&steps[..1])
        {
            return None;
        }
        let mut counts =
            (1..=totals.len()).rev().take_while(|count| totals[count - 1] >= MIN_PIECE_SIZE);
        let count = counts.find(|&count| self.uses.are_confined_to(&steps[..count]))?;
        let extracted =
            Extracted::new(&steps[..count], Grain::Whole, &mut self.program.locals, self.shapes)?;
        Some((count, call_of(extracted.add(self.name.clone(), Inlining::Never, self.program))))
    }
}

/// Whether a step may go to the end of a block or a loop that is around it.
fn jumps_out(step: &Step) -> bool {
    let (mut leaves, mut labels, mut breaks) = (Vec::new(), Vec::new(), false);
    step.each_step(&mut |inner| match inner {
        Step::Leave(label) => leaves.push(*label),
        Step::Labelled(label, _) => labels.push(*label),
        Step::Break(_) => breaks = true,
        _ => {}
    });
    // A block of the same label inside the step need not be the one that is meant.
    let is_whole = |label| {
        matches!(step, Step::Labelled(own, _) if own == label) || matches!(step, Step::Part(..))
    };
    breaks && !matches!(step, Step::Part(..))
        || leaves.iter().any(|label| !(labels.contains(label) && is_whole(label)))
}
