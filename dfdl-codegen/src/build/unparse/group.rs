//! Unparses sequences and choices, and the separators between occurrences.

use dfdl_runtime::__internal::Position;

use super::{Unparser, skip, write_delimiter};
use crate::analyse::run_at;
use crate::build::framing::Env;
use crate::front::shape::Member;
use crate::optimise::Pass;
use crate::plan::{
    Choice, Element, Fill, Group, GroupContent, Layer, Separation, Separator, Sequence,
};
use crate::steps::{
    Block, Constant, Effects, Op, RuntimeType, Separated, Step, Value, attempt, call, run,
};

/// An occurrence whose separator is never suppressed.
pub(super) fn with_separator(separators: Option<Separated>, mut steps: Vec<Step>) -> Vec<Step> {
    if let Some(Separated { local, position, .. }) = separators {
        steps.insert(0, call(Op::SeparatorBefore, [local.into(), Value::State]));
        let after = call(Op::SeparatorAfter, [local.into(), Value::State]);
        steps.extend((position == Position::Postfix).then_some(after));
    }
    steps
}

impl<'p> Unparser<'_, 'p> {
    /// An occurrence whose separator goes if it has zero length and `is_optional` holds.
    pub(super) fn suppressible(
        &mut self,
        separators: Option<Separated>,
        is_optional: Option<Value>,
        occurrence: Vec<Step>,
    ) -> Vec<Step> {
        let (Some(Separated { local, .. }), Some(is_optional)) = (separators, is_optional) else {
            return with_separator(separators, occurrence);
        };
        let mut steps = Vec::new();
        let start = self.cx.bind(
            "start",
            run(Op::BeforeOptional, [local.into(), Value::State]),
            &mut steps,
        );
        steps.extend(occurrence);
        steps.push(call(Op::AfterOptional, [local.into(), Value::State, start, is_optional]));
        steps
    }

    pub(super) fn group(&mut self, group: &'p Group, separators: Option<Separated>) -> Vec<Step> {
        let mut before = Vec::new();
        let instances = self.cx.open_instances(&group.statements.instances, &mut before);
        before.extend(self.cx.assignments(&group.statements.assignments));
        let mut steps = self.cx.at_group(group, before);
        let framed = self.framed_group(group);
        steps.extend(self.deferring(1, framed));
        steps.extend(self.cx.close_instances(instances));
        let is_optional = (group.separation == Separation::UnlessEmpty).then_some(true.into());
        self.suppressible(
            separators.filter(|_| group.separation != Separation::Never),
            is_optional,
            steps,
        )
    }

    fn framed_group(&mut self, group: &'p Group) -> Vec<Step> {
        let (framing, mut left) = (&group.framing, Vec::new());
        let env = self.cx.env(framing, &mut left);
        left.extend(self.left_framing(framing, &env));
        left.extend(write_delimiter(env.initiator.as_ref(), &env));
        let mut steps = self.cx.at_group(group, left);
        self.cx.enter_delimiter(env.terminator.as_ref());
        let content = match &group.content {
            GroupContent::Sequence(sequence) => self.sequence(group, sequence, &env),
            GroupContent::Choice(choice) => self.choice(group, choice, &env),
        };
        steps.extend(self.cx.leave_delimiter(env.terminator.as_ref()));
        steps.extend(content);
        steps.extend(self.terminator(framing, &env));
        steps.extend(skip(framing.trailing_skip_bits, &env));
        steps
    }

    fn sequence(&mut self, group: &Group, sequence: &'p Sequence, env: &Env) -> Vec<Step> {
        if let Some(layer) = &sequence.layer {
            return self.layer(group, sequence, layer);
        }
        let Some(separator) = &sequence.separator else { return self.members(sequence, None) };
        let Separator { position, suppression, .. } = *separator;
        let mut steps = Vec::new();
        let delimiter =
            self.cx.delimiter("separator", &separator.delimiter, &env.charset, &mut steps);
        let mut steps = self.cx.at_group(group, steps);
        let policy =
            [Constant::Position(position).into(), Constant::Suppression(suppression).into()];
        let arguments = [delimiter.clone(), env.new_line.clone(), env.fill.clone()];
        let writer = run(Op::NewSeparatorWriter, arguments.into_iter().chain(policy));
        let local = self.cx.local("separators", RuntimeType::SeparatorWriter.into());
        steps.push(Step::Let(
            local,
            if separator.is_daffodil { writer.then(Op::AsDaffodil) } else { writer },
        ));
        self.cx.enter_delimiter(Some(&delimiter));
        let members = self.members(sequence, Some(Separated { local, position, suppression }));
        steps.extend(self.cx.leave_delimiter(Some(&delimiter)));
        steps.extend(members);
        steps
    }

    fn layer(&mut self, group: &Group, sequence: &'p Sequence, layer: &Layer) -> Vec<Step> {
        let site = self.cx.group_site(group);
        let mut steps = vec![Step::At(site.clone())];
        let instance = self.cx.new_layer(layer);
        let instance = self.cx.bind("layer", instance, &mut steps);
        self.cx.enter_box();
        let content = self.members(sequence, None);
        self.cx.leave_box();
        let start = self.cx.bind("layer_start", run(Op::BeginLayer, []), &mut steps);
        let outcome = self.cx.bind("outcome", attempt(content), &mut steps);
        let end = run(Op::EndLayer, [site, instance.clone().borrow_mut(), start, outcome]);
        let is_known = self.cx.bind("is_known", end, &mut steps);
        steps.extend(self.cx.layer_results(layer, &instance, Some(is_known)));
        steps
    }

    fn members(&mut self, sequence: &'p Sequence, separators: Option<Separated>) -> Vec<Step> {
        let (mut steps, mut earlier, mut unparsed) = (Vec::new(), Effects::default(), 0);
        while let Some(next) = sequence.members.get(unparsed) {
            let (passed, rest) = sequence.members.split_at(unparsed);
            let fields =
                run_at(rest, self.cx.facts, &|it| separators.is_none() && self.can_fuse(it));
            unparsed += fields.as_ref().map_or(1, |fields| fields.fields().count());
            let member = match fields {
                Some(fields) => self.run_of_fields(&fields),
                None if separators.is_none()
                    && earlier.defers
                    && self.may_go_first(sequence, next) =>
                {
                    self.before_head(next, passed, std::mem::take(&mut steps), &earlier)
                }
                None => self.term(next, separators),
            };
            earlier.absorb(&self.cx.effects(&member));
            steps.extend(member);
        }
        steps
    }

    fn can_fuse(&self, element: &Element) -> bool {
        let fill = element.representation().map(|it| it.framing.fill);
        self.cx.runs(Pass::FieldRuns)
            && !matches!(fill, Some(Fill::Character(_)))
            && !self.cx.is_measured(Some(element.slot))
            && !element.output.as_ref().is_some_and(|it| self.cx.facts.expression_may_wait(it))
    }

    fn choice(&mut self, group: &Group, choice: &'p Choice, env: &Env) -> Vec<Step> {
        let Some(length_bits) = choice.length_bits.map(Value::Number) else {
            return self.branches(choice);
        };
        self.cx.enter_box();
        let branches = self.branches(choice);
        self.cx.leave_box();
        let mut steps = Vec::new();
        let start = self.cx.bind("choice_start", run(Op::Region, []), &mut steps);
        steps.extend(self.in_parent(length_bits.clone().some().then(Op::OpenParent), branches));
        steps.push(Step::At(self.cx.group_site(group)));
        steps.push(call(Op::FillBox, [start, length_bits, env.fill.clone()]));
        steps
    }

    /// Tells the `endOfParent` elements in `content`, if the schema has any, of the box around them.
    pub(super) fn in_parent(&mut self, open: Value, content: Vec<Step>) -> Vec<Step> {
        if !self.cx.plan.has_end_of_parent {
            return content;
        }
        let mut steps = Vec::new();
        let outer = self.cx.bind("outer", open, &mut steps);
        steps.extend(content);
        steps.push(call(Op::CloseBox, [outer]));
        steps
    }

    fn branches(&mut self, choice: &'p Choice) -> Vec<Step> {
        if choice.is_hidden {
            return choice.branches.iter().flat_map(|branch| self.term(branch, None)).collect();
        }
        let subject = self.cx.members[&Member::Choice(choice.id)].clone().borrow();
        let arms = choice.branches.iter().enumerate().map(|(index, branch)| {
            let pattern = self.cx.bind_variant(choice.id, index);
            (pattern, Block::from(self.term(branch, None)))
        });
        vec![Step::Do(Value::Match(subject.into(), arms.collect()))]
    }
}
