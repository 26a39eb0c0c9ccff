//! Adds up the length of complex content from its value, so that what needs it does not wait for a
//! second pass. A sum that fails is just not known, and the passes then find the length or the error.

use super::Unparser;
use crate::build::function::Builder;
use crate::build::scope::Scopes;
use crate::expr::Expr;
use crate::expr::tree::Kind;
use crate::front::shape::{Cardinality, Member, SlotId};
use crate::names::{snake_case, unraw};
use crate::optimise::Pass;
use crate::plan::{
    Body, Choice, Content, Element, Frame, FrameId, Framing, Group, GroupContent, Kept, Length,
    Measure, Occurs, Operand, Region, Reply, Representation, Term, Unit,
};
use crate::steps::{
    Block, Form, FunctionId, Local, LoopHead, Node, Op, Pattern, Role, Step, Type, Value, attempt,
    call, repeat, run,
};

/// Beyond this a function would have to be split, and its sum is hardly quicker than a pass.
const MAX_SIZE: usize = 600;

/// How many calculated lengths may lead one to the next.
const MAX_CHAIN: usize = 4;

/// A length in bits: a constant, and the steps that add the rest to the total.
#[derive(Default)]
struct Sum {
    bits: u64,
    steps: Vec<Step>,
}

impl Sum {
    fn add(mut self, other: Self) -> Self {
        self.steps.extend(other.steps);
        Self { bits: self.bits.saturating_add(other.bits), ..self }
    }
}

/// Builds the function that sums one frame.
struct Adder<'m, 'p> {
    cx: Builder<'m, 'p>,
    frame: &'p Frame,
    total: Local,
}

impl<'p> Unparser<'_, 'p> {
    /// The steps that give their lengths to those memos of `frame` that passes would fill.
    pub(super) fn summed_lengths(&mut self, frame: &'p Frame) -> Vec<Step> {
        let mut steps = Vec::new();
        let has_rows = self.cx.facts.rows.shapes.contains(&frame.shape);
        if !self.cx.runs(Pass::AddUpLengths) || has_rows || self.cx.plan.bit_orders.len() > 1 {
            return steps;
        }
        for element in frame.body.elements() {
            steps.extend(self.summed_length(element).into_iter().flatten());
        }
        steps
    }

    fn summed_length(&mut self, element: &Element) -> Option<Vec<Step>> {
        let slot = self.cx.slot(element.slot);
        let Body::Represented(representation) = &element.body else { return None };
        let Content::Complex(id) = representation.content else { return None };
        let is_open = matches!(representation.length, Length::Implicit);
        let regions = [Some(Region::Value), is_open.then_some(Region::Content)];
        let memo = |region| self.cx.kept(Kept::Length(element.slot, region, Measure::Bits));
        let memos: Vec<_> = regions.into_iter().flatten().filter_map(memo).collect();
        let is_plain =
            slot.cardinality == Cardinality::Scalar && !slot.is_nillable && slot.within.is_none();
        if memos.is_empty() || !is_plain || self.written_first.contains(&element.slot) {
            return None;
        }
        let field = self.field(element)?;
        let sum = self.cx.sum_of(id, Some(unboxed(field, slot.is_boxed)))?;
        let mut steps = Vec::new();
        let length = self.cx.bind("length_bits", attempt(sum).then(Op::Ok), &mut steps);
        steps.extend(memos.into_iter().map(|memo| call(Op::SetMemo, [memo, length.clone()])));
        Some(steps)
    }
}

fn unboxed(place: Value, is_boxed: bool) -> Value {
    if is_boxed { Value::Unbox(place.into()) } else { place }
}

impl Builder<'_, '_> {
    /// The call that sums the content at `place`, if it is arithmetic.
    fn sum_of(&mut self, id: FrameId, place: Option<Value>) -> Option<Value> {
        if !self.module.sums.contains_key(&id) {
            let function = self.define_sum(id);
            self.module.sums.insert(id, function);
        }
        let place = place.filter(|_| !self.plan[id].is_hidden);
        let arguments = Vec::from_iter(place.map(Value::borrow));
        Some(Value::Call { function: self.module.sums[&id]?, arguments, can_fail: true })
    }

    fn define_sum(&mut self, id: FrameId) -> Option<FunctionId> {
        let frame = &self.plan[id];
        let mut cx = Builder::new(self.module, frame.shape, Scopes::known(Vec::new()));
        let ty = Type::of_shape(cx.shapes, frame.shape).borrowed();
        let value = (!frame.is_hidden).then(|| cx.local("value", ty));
        cx.value = value.map(|it| Value::from(it).pointee());
        cx.value.clone().inspect(|place| cx.spread(place));
        let total = cx.local("total_bits", Type::U64);
        let mut adder = Adder { cx, frame, total };
        let Sum { bits, steps } = adder.term(&frame.body)?;
        let body = Block::new(steps, total.into()).after(vec![Step::Declare(total, bits.into())]);
        let needs_state =
            body.has_value(&|it| it.as_run().is_some_and(|(op, _)| op.form() == Form::State));
        if needs_state || !adder.cx.imports.is_empty() || body.size() > MAX_SIZE {
            return None;
        }
        let name = format!("{}_bits", snake_case(&unraw(&adder.cx.shape().type_name)));
        let role = Role::Conversion { result: Type::U64, can_fail: true };
        Some(self.module.program.add(name, role, Vec::from_iter(value), body))
    }
}

impl<'p> Adder<'_, 'p> {
    fn adding(&self, bits: Value) -> Sum {
        let total = run(Op::SaturatingAdd, [self.total.into(), bits]);
        Sum { bits: 0, steps: vec![Step::Store(self.total.into(), total)] }
    }

    fn steps(&self, sum: Sum) -> Vec<Step> {
        let constant = (sum.bits > 0).then(|| self.adding(sum.bits.into()).steps);
        constant.into_iter().flatten().chain(sum.steps).collect()
    }

    fn term(&mut self, term: &'p Term) -> Option<Sum> {
        match term {
            Term::Element(element) => self.element(element),
            Term::Group(group) => self.group(group),
        }
    }

    fn all(&mut self, terms: &'p [Term]) -> Option<Sum> {
        terms.iter().try_fold(Sum::default(), |sum, term| Some(sum.add(self.term(term)?)))
    }

    fn framing(&self, framing: &Framing) -> Option<Sum> {
        let is_bare = framing.initiator.is_none()
            && framing.terminator.is_none()
            && !self.cx.facts.must_align(&framing.alignment);
        let bits = framing.leading_skip_bits + framing.trailing_skip_bits;
        is_bare.then_some(Sum { bits, steps: Vec::new() })
    }

    fn group(&mut self, group: &'p Group) -> Option<Sum> {
        let content = match &group.content {
            GroupContent::Sequence(it) if it.separator.is_some() || it.layer.is_some() => {
                return None;
            }
            GroupContent::Choice(Choice { length_bits: Some(bits), .. }) => {
                Sum { bits: *bits, steps: Vec::new() }
            }
            GroupContent::Choice(choice) if !choice.is_hidden => self.choice(choice)?,
            _ => self.all(group.terms())?,
        };
        Some(self.framing(&group.framing)?.add(content))
    }

    fn choice(&mut self, choice: &'p Choice) -> Option<Sum> {
        let subject = self.cx.members[&Member::Choice(choice.id)].clone().borrow();
        let mut arms = Vec::new();
        for (index, branch) in choice.branches.iter().enumerate() {
            let pattern = self.cx.bind_variant(choice.id, index);
            let sum = self.term(branch)?;
            arms.push((pattern, Block::from(self.steps(sum))));
        }
        Some(Sum { bits: 0, steps: vec![Step::Do(Value::Match(subject.into(), arms))] })
    }

    fn element(&mut self, element: &'p Element) -> Option<Sum> {
        let Some(representation) = element.representation() else { return Some(Sum::default()) };
        let slot = self.cx.slot(element.slot);
        let field = self.cx.members.get(&Member::Element(element.slot)).cloned();
        let field = field.filter(|_| !element.is_hidden && element.output.is_none());
        if slot.cardinality == Cardinality::Scalar {
            return self.occurrence(representation, field.map(|it| unboxed(it, slot.is_boxed)));
        }
        if element.substitute.is_some() || matches!(element.occurs, Occurs::StopValue(_)) {
            return None;
        }
        let ty = Type::of_occurrence(self.cx.shapes, slot);
        let item = self.cx.local("item", Type::Ref(ty.into()));
        let place = unboxed(Value::from(item).pointee(), slot.is_boxed);
        let (each, items) = (self.occurrence(representation, Some(place))?, field?.then(Op::Iter));
        if each.steps.is_empty() {
            let count = items.then(Op::Len).cast(Type::U64);
            return Some(self.adding(run(Op::SaturatingMultiply, [count, each.bits.into()])));
        }
        let head = LoopHead::For(Pattern::Local(item), items);
        Some(Sum { bits: 0, steps: vec![repeat(head, self.steps(each))] })
    }

    fn occurrence(&mut self, representation: &Representation, place: Option<Value>) -> Option<Sum> {
        let Representation { framing, length, content, nil, .. } = representation;
        let aligns =
            matches!(content, Content::Text(it) if self.cx.facts.must_align(&it.alignment));
        let around = self.framing(framing).filter(|_| nil.is_none() && !aligns)?;
        if let Some(bits) = length.fixed_bits() {
            return Some(around.add(Sum { bits, steps: Vec::new() }));
        }
        let content = match (length, content) {
            (Length::Specified { amount, unit: unit @ Unit::Bits(_) }, _) => {
                let amount = self.without_calculated(amount, MAX_CHAIN)?;
                let bits = self.cx.scaled(&amount, *unit).cast(Type::U64);
                self.adding(bits)
            }
            (Length::Implicit, Content::Complex(id)) => {
                let bits = self.cx.sum_of(*id, place)?;
                self.adding(bits)
            }
            (Length::Prefixed(prefix), Content::Bytes { min_length_bytes: 0, .. }) => {
                let is_fixed = prefix.representation.length.fixed_bits().is_some();
                let own = is_fixed.then(|| self.occurrence(&prefix.representation, None))??;
                let bytes = place?.then(Op::Len).cast(Type::U64);
                own.add(self.adding(run(Op::Multiply, [bytes, 8.into()])))
            }
            _ => return None,
        };
        Some(around.add(content))
    }

    /// `expr`, with the expression of each calculated sibling in place of its value. `None` unless
    /// all that it then reads is in the frame's value.
    fn without_calculated(&self, expr: &Expr, chain: usize) -> Option<Expr> {
        let mut is_possible = expr.is_pure();
        let replaced = expr.rewritten(&mut |node| {
            let Kind::Operand(id) = node.kind() else { return None };
            let route = match &self.cx.plan[*id] {
                Operand::Path { routes, .. } if routes.len() == 1 => Some(&routes[0]),
                _ => None,
            };
            is_possible &= route.is_some();
            let route = route.filter(|it| matches!(it.reply, Reply::Calculated))?;
            let output = match &route.hops[..] {
                [hop] if hop.shape == self.frame.shape && chain > 0 => self.output(hop.slot),
                _ => None,
            };
            let output = output.filter(|it| it.ty() == node.ty());
            let output = output.and_then(|it| self.without_calculated(it, chain - 1));
            is_possible &= output.is_some();
            Some(Kind::Convert { value: output?, checked: true })
        });
        is_possible.then_some(replaced)
    }

    fn output(&self, slot: SlotId) -> Option<&'p Expr> {
        let element = self.frame.body.elements().into_iter().find(|it| it.slot == slot)?;
        element.output.as_ref().filter(|it| it.ty().width_bits().is_some() && it.ty().is_integer())
    }
}
