//! The unparser: a function for each frame, which has the whole value in hand.

mod array;
mod binary;
mod content;
mod element;
mod group;
mod head;
mod prefix;
mod representation;
mod sum;
mod text;

use super::call::Signature;
use super::framing::Env;
use super::function::Builder;
use super::variables::Undo;
use crate::front::shape::SlotId;
use crate::plan::{Alignment, Frame, Framing, Term};
use crate::steps::{
    LoopHead, Node, Op, Separated, Step, Type, Value, attempt, call, if_then, repeat, run,
};

/// Builds the steps of one function.
struct Unparser<'m, 'p> {
    cx: Builder<'m, 'p>,
    /// The members that wait for the one being built, and are written in front of it afterwards.
    head: Option<head::Head>,
    /// The number of occurrences in the array that the steps are in.
    count: Option<Value>,
    /// The elements that have been built ahead of their heads.
    written_first: Vec<SlotId>,
}

/// Adds to the program the method that unparses the root at `index`.
pub(super) fn root<'p>(mut cx: Builder<'_, 'p>, index: usize, frame: &'p Frame) {
    let mut steps = Vec::new();
    let mut whole = Value::Receiver.pointee();
    if cx.shapes.roots[index].wrapped {
        whole = whole.then(Op::UnwrapRoot);
    }
    let value = cx.bind_as("value", value_type(&cx), whole.borrow(), &mut steps).pointee();
    cx.spread(&value);
    cx.value = Some(value);
    if cx.plan.has_shadow(frame.shape) {
        let shadow = cx.local("shadow", Type::Shadow(frame.shape));
        steps.push(Step::Declare(shadow, run(Op::Default, [])));
        cx.shadow = Some(shadow.into());
    }
    let mut unparser = Unparser::new(cx);
    steps.extend(unparser.frame(frame));
    unparser.cx.finish_root(index, steps.into());
}

fn define<'p>(mut cx: Builder<'_, 'p>, frame: &'p Frame) -> Signature {
    let mut parameters = Vec::new();
    if !frame.is_hidden {
        let value = cx.local("value", value_type(&cx));
        cx.value = Some(Value::from(value).pointee());
        cx.spread(&Value::from(value).pointee());
        parameters.push(value);
    }
    if cx.plan.has_shadow(frame.shape) {
        let shadow = cx.local("shadow", Type::Shadow(frame.shape).borrowed());
        cx.shadow = Some(Value::from(shadow).pointee());
        parameters.push(shadow);
    }
    let mut unparser = Unparser::new(cx);
    let steps = unparser.frame(frame);
    unparser.cx.finish(parameters, steps)
}

fn value_type(cx: &Builder<'_, '_>) -> Type {
    Type::of_shape(cx.shapes, cx.shape_id).borrowed()
}

fn position() -> Value {
    run(Op::WritePosition, [])
}

fn skip(length_bits: u64, env: &Env) -> Option<Step> {
    (length_bits > 0).then(|| call(Op::Fill, [length_bits.into(), env.fill.clone()]))
}

fn write_delimiter(delimiter: Option<&Value>, env: &Env) -> Option<Step> {
    Some(call(Op::WriteDelimiter, [delimiter?.clone(), env.new_line.clone(), env.fill.clone()]))
}

/// A count or a length that must be a literal `usize` on every target.
fn capped(count: u64) -> Value {
    count.min(u32::MAX.into()).into()
}

impl<'m, 'p> Unparser<'m, 'p> {
    fn new(cx: Builder<'m, 'p>) -> Self {
        Self { cx, head: None, count: None, written_first: Vec::new() }
    }

    /// A frame in which a forward reference starts is unparsed until nothing has to wait.
    fn frame(&mut self, frame: &'p Frame) -> Vec<Step> {
        if !self.cx.plan.repeated.contains(&frame.shape) {
            return self.term(&frame.body, None);
        }
        let (open, close) = self.cx.awaited_globals();
        let mut pass = [open, self.term(&frame.body, None), close].concat();
        let Undo { save: mut steps, restore } = self.cx.undo(&pass);
        steps.extend(self.summed_lengths(frame));
        let passes = self.cx.bind("passes", run(Op::NewPasses, [Value::State]), &mut steps);
        let mut needs_pass = run(Op::NeedsPass, [passes.clone(), Value::State]);
        if self.cx.facts.rows.shapes.contains(&frame.shape) {
            let once = attempt(std::mem::take(&mut pass));
            let outcome = self.cx.bind("outcome", once, &mut pass);
            needs_pass = run(Op::NeedsPassAfter, [passes, Value::State, outcome]);
        }
        let is_done = needs_pass.not();
        pass.extend(if_then(is_done, vec![Step::Break(None)]));
        pass.extend(restore);
        steps.push(repeat(LoopHead::Forever, pass));
        steps
    }

    fn term(&mut self, term: &'p Term, separators: Option<Separated>) -> Vec<Step> {
        match term {
            Term::Element(element) => self.element(element, separators),
            Term::Group(group) => self.group(group, separators),
        }
    }

    /// Makes `steps` leave a gap, of some multiple of `granule_bits`, if they have to wait.
    fn deferring(&mut self, granule_bits: u64, steps: Vec<Step>) -> Vec<Step> {
        self.settled(Op::SettleGap, granule_bits, steps)
    }

    fn settled(&mut self, settle: Op, length_bits: u64, steps: Vec<Step>) -> Vec<Step> {
        if !steps.may_wait() {
            return steps;
        }
        let mut wrapped = Vec::new();
        let start_bits = self.cx.bind("start_bits", position(), &mut wrapped);
        let outcome = self.cx.bind("outcome", attempt(steps), &mut wrapped);
        wrapped.push(call(settle, [start_bits, length_bits.into(), outcome]));
        wrapped
    }

    fn align(&self, alignment: &Alignment, env: &Env) -> Option<Step> {
        let is_certain = self.cx.plan.repeated.is_empty() && self.cx.facts.rows.arrays.is_empty();
        let op = if is_certain { Op::FillToAlignment } else { Op::AlignUncertain };
        self.cx
            .facts
            .must_align(alignment)
            .then(|| call(op, [alignment.bits.into(), env.fill.clone()]))
    }

    fn set_bit_order(&self, framing: &Framing, env: &Env) -> Vec<Step> {
        let Some(order) = self.cx.changed_bit_order(framing) else { return Vec::new() };
        let changes = run(Op::NotEqual, [run(Op::BitOrder, []), order.clone()]);
        let skips = Value::Bool(self.cx.plan.conventions.skips_at_order_change).and(changes);
        let mut steps =
            if_then(skips, vec![call(Op::FillToAlignment, [8.into(), env.fill.clone()])]);
        steps.push(call(Op::SetBitOrder, [order]));
        steps
    }

    /// The leading skip, the alignment, and the bit order that holds from there on.
    fn left_framing(&self, framing: &Framing, env: &Env) -> Vec<Step> {
        let moves = skip(framing.leading_skip_bits, env)
            .into_iter()
            .chain(self.align(&framing.alignment, env));
        moves.chain(self.set_bit_order(framing, env)).collect()
    }

    fn terminator(&self, framing: &Framing, env: &Env) -> Vec<Step> {
        let Some(write) = write_delimiter(env.terminator.as_ref(), env) else { return Vec::new() };
        [self.set_bit_order(framing, env), vec![write]].concat()
    }
}
