//! The parser: a function for each frame, which fills a blank value in place.

mod binary;
mod choice;
mod content;
mod element;
mod group;
pub(super) mod inspect;
mod members;
mod nil;
mod occurrence;
mod representation;
mod rows;
mod statements;
mod text;

use super::call::Signature;
use super::function::Builder;
use crate::front::shape::{Member, SlotId};
use crate::plan::{Frame, Statements, Term};
use crate::steps::{Block, Local, Op, Separated, Step, Type, Value, attempt, call, run};

/// Builds the steps of one function.
struct Parser<'m, 'p> {
    cx: Builder<'m, 'p>,
    /// Whether the occurrence being parsed is among the first `minOccurs`.
    is_required: Value,
    /// The statements of a branch whose first test has been made ahead of it.
    tested_ahead: Option<&'p Statements>,
    /// The conditions that have been evaluated ahead, each with the local that holds it.
    known_conditions: Vec<(Value, Value)>,
    /// The length that the latest length prefix gave.
    prefixed_length: Option<Value>,
}

/// Adds to the program the method that parses the root at `index`.
pub(super) fn root<'p>(cx: Builder<'_, 'p>, index: usize, frame: &'p Frame) {
    let mut parser = Parser::new(cx);
    let mut steps = Vec::new();
    if parser.cx.plan.has_shadow(frame.shape) {
        let shadow = parser.cx.local("shadow", Type::Shadow(frame.shape));
        steps.push(Step::Declare(shadow, run(Op::Default, [])));
        parser.cx.shadow = Some(shadow.into());
    }
    let mut content = parser.term(&frame.body, None);
    // A batch that pauses keeps the value that it has so far.
    if parser.cx.has_rows(SlotId(0)) {
        let filling = content.split_off(1);
        let outcome = parser.cx.bind("outcome", attempt(filling), &mut content);
        content.push(call(Op::UnlessPaused, [outcome]));
    }
    frame.body.elements().into_iter().for_each(|root| steps.extend(parser.begin_row(root, None)));
    steps.extend(content);
    let mut value = parser.cx.members[&parser.cx.shape().members[0]].clone();
    if parser.cx.shapes.roots[index].wrapped {
        value = value.then(Op::WrapRoot);
    }
    parser.cx.finish_root(index, Block::new(steps, value));
}

fn define<'p>(mut cx: Builder<'_, 'p>, frame: &'p Frame) -> Signature {
    let value = cx.local("value", Type::of_shape(cx.shapes, frame.shape).borrowed_mut());
    let mut parameters = vec![value];
    cx.spread(&Value::from(value).pointee());
    if cx.plan.has_shadow(frame.shape) {
        let shadow = cx.local("shadow", Type::Shadow(frame.shape).borrowed_mut());
        cx.shadow = Some(Value::from(shadow).pointee());
        parameters.push(shadow);
    }
    let mut parser = Parser::new(cx);
    let steps = parser.term(&frame.body, None);
    parser.cx.finish(parameters, steps)
}

impl<'m, 'p> Parser<'m, 'p> {
    fn new(cx: Builder<'m, 'p>) -> Self {
        Self {
            cx,
            is_required: true.into(),
            tested_ahead: None,
            known_conditions: Vec::new(),
            prefixed_length: None,
        }
    }

    /// Steps that leave each element and each visible choice of a term in its place.
    fn term(&mut self, term: &'p Term, separators: Option<Separated>) -> Vec<Step> {
        match term {
            Term::Element(element) => self.element(element, separators),
            Term::Group(group) => self.group(group, separators),
        }
    }

    /// The blank place of a member. If it has none, as when it is hidden, `steps` get a local for it.
    fn place(&mut self, member: Member, steps: &mut Vec<Step>) -> Value {
        if let Some(place) = self.cx.members.get(&member) {
            return place.clone();
        }
        let local = self.member_local(member);
        steps.push(Step::Declare(local, run(Op::Blank, [])));
        local.into()
    }

    /// A new local, which becomes the place of a member.
    fn member_local(&mut self, member: Member) -> Local {
        let ty = Type::of_member(self.cx.shapes, self.cx.shape_id, member);
        let local = self.cx.local(&self.cx.name(member), ty);
        self.cx.members.insert(member, local.into());
        local
    }

    /// The step that gives a member its value.
    fn set_member(&mut self, member: Member, value: Value) -> Step {
        match self.cx.members.get(&member) {
            Some(place) => Step::Store(place.clone(), value),
            None => Step::Let(self.member_local(member), value),
        }
    }

    /// Makes sure that the value of a block, if it has one, is in a local, so that steps can follow.
    fn settle(&mut self, block: &mut Block, name: &str) {
        if block.value.as_ref().is_some_and(|value| !matches!(value, Value::Local(_))) {
            block.bind(self.cx.local(name, Type::Inferred));
        }
    }

    /// Runs `steps` once the value of `block` has been computed.
    fn then(&mut self, block: &mut Block, name: &str, steps: Vec<Step>) {
        if !steps.is_empty() {
            self.settle(block, name);
            block.steps.extend(steps);
        }
    }
}
