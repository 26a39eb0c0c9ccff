//! Parses the framing of groups, and ordered sequences (section 14).

use dfdl_runtime::__internal::Suppression;

use super::Parser;
use super::representation::skip;
use crate::analyse::run_at;
use crate::build::framing::Env;
use crate::front::shape::Member;
use crate::optimise::Pass;
use crate::plan::{
    Element, Group, GroupContent, Layer, Occurs, Order, Separation, Separator, Sequence, Spare,
    Term,
};
use crate::steps::{Block, Constant, Op, RuntimeType, Separated, Step, Value, attempt, call, run};

impl<'p> Parser<'_, 'p> {
    pub(super) fn group(&mut self, group: &'p Group, separators: Option<Separated>) -> Vec<Step> {
        let steps = self.framed_group(group);
        let Some(separators) = separators.filter(|_| group.separation != Separation::Never) else {
            return steps;
        };
        let site = self.cx.group_site(group);
        if group.separation == Separation::Always {
            let before = self.separator_before(Some(separators), &site);
            let after = self.separator_after(Some(separators), &site);
            return before.into_iter().chain(steps).chain(after).collect();
        }
        let mut separated = Vec::new();
        let before = run(Op::BeforeGroup, [separators.local.into(), Value::State, site.clone()]);
        let start = self.cx.bind("group_start", before, &mut separated);
        separated.extend(steps);
        separated.push(call(Op::AfterGroup, [separators.local.into(), Value::State, site, start]));
        separated
    }

    fn framed_group(&mut self, group: &'p Group) -> Vec<Step> {
        let Group { framing, statements, .. } = group;
        let (tests_after, opening_tests) = self.remaining_tests(statements);
        let known_count = self.known_conditions.len();
        let mut left = self.tests(&statements.tests_before);
        let instances = self.cx.open_instances(&statements.instances, &mut left);
        left.extend(self.cx.assignments(&statements.assignments));
        left.extend(self.tests(&statements.tests_at_start));
        // Content that takes no data cannot fail before the tests are made.
        let release = self.hold(opening_tests.iter().filter(|_| group.is_represented()), &mut left);
        let env = self.cx.env(framing, &mut left);
        left.extend(self.left_framing(framing));
        left.extend(self.initiator(framing, &env, None));

        self.cx.enter_delimiter(env.terminator.as_ref());
        let content = match &group.content {
            GroupContent::Sequence(sequence) => self.sequence(group, sequence, &env),
            GroupContent::Choice(choice) => self.choice(group, choice),
        };
        let scope = self.cx.leave_delimiter(env.terminator.as_ref());

        let mut right = self.terminator(framing, &env);
        right.extend(skip(framing.trailing_skip_bits));
        let mut right = self.or_discriminate(right, &statements.closing_tests);
        right.extend(release);
        right.extend(self.tests(tests_after));
        self.known_conditions.truncate(known_count);
        let close = self.cx.close_instances(instances);
        let parts =
            [self.cx.at_group(group, left), scope, content, self.cx.at_group(group, right), close];
        parts.into_iter().flatten().collect()
    }

    fn sequence(&mut self, group: &Group, sequence: &'p Sequence, env: &Env) -> Vec<Step> {
        if let Some(layer) = &sequence.layer {
            return self.layer(group, sequence, layer);
        }
        let Some(separator) = &sequence.separator else {
            return self.members(group, sequence, None);
        };
        let Separator { position, suppression, .. } = *separator;
        let mut steps = Vec::new();
        let delimiter =
            self.cx.delimiter("separator", &separator.delimiter, &env.charset, &mut steps);
        let mut steps = self.cx.at_group(group, steps);
        let local = self.cx.local("separators", RuntimeType::Separators.into());
        let policy =
            [Constant::Position(position).into(), Constant::Suppression(suppression).into()];
        let arguments = [delimiter.clone(), self.cx.scope()].into_iter().chain(policy);
        steps.push(Step::Let(local, run(Op::NewSeparators, arguments)));

        self.cx.enter_delimiter(Some(&delimiter));
        let members =
            self.members(group, sequence, Some(Separated { local, position, suppression }));
        steps.extend(self.cx.leave_delimiter(Some(&delimiter)));
        steps.extend(members);

        let is_sought = |term: &Term| match term {
            Term::Element(it) => {
                matches!(it.occurs, Occurs::Implicit { .. } | Occurs::Parsed { .. })
            }
            Term::Group(_) => false,
        };
        steps.extend(match separator.spare {
            _ if suppression == Suppression::TrailingEmptyStrict => Some(call(
                Op::RefuseTrailing,
                [local.into(), Value::State, self.cx.group_site(group)],
            )),
            _ if !sequence.members.iter().any(is_sought) => None,
            Spare::Consumed => None,
            Spare::Left => Some(call(Op::LeaveSpare, [local.into(), Value::State])),
            Spare::LeftToDelimiter => {
                Some(call(Op::LeaveSpareToOuter, [local.into(), Value::State]))
            }
        });
        steps
    }

    fn members(
        &mut self,
        group: &Group,
        sequence: &'p Sequence,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        if sequence.order != Order::Ordered {
            return self.in_any_order(group, sequence, separators);
        }
        let (mut steps, mut releases) = (Vec::new(), Vec::new());
        let can_fuse =
            separators.is_none() && !self.cx.plan.traces && self.cx.runs(Pass::FieldRuns);
        let mut parsed = 0;
        while let Some(next) = sequence.members.get(parsed) {
            let due = sequence.early_tests.iter().filter(|test| test.after_members == parsed);
            releases.extend(self.hold(due.map(|it| &it.test), &mut steps));
            let later_tests =
                sequence.early_tests.iter().map(|it| it.after_members).filter(|it| *it > parsed);
            let candidates =
                &sequence.members[parsed..later_tests.min().unwrap_or(sequence.members.len())];
            let is_eligible =
                |element: &Element| can_fuse && !self.cx.is_measured(Some(element.slot));
            let fields = run_at(candidates, self.cx.facts, &is_eligible);
            parsed += fields.as_ref().map_or(1, |fields| fields.fields().count());
            steps.extend(match fields {
                Some(fields) => self.run_of_fields(&fields),
                None => self.term(next, separators),
            });
        }
        steps.extend(releases);
        steps
    }

    /// The content is parsed in a closure, since it may come from a buffer that the layer owns.
    /// Whatever borrows from that is copied before the closure ends.
    fn layer(&mut self, group: &Group, sequence: &'p Sequence, layer: &Layer) -> Vec<Step> {
        let site = self.cx.group_site(group);
        let mut steps = vec![Step::At(site.clone())];
        let instance = self.cx.new_layer(layer);
        let instance = self.cx.bind("layer", instance, &mut steps);
        let mut members = Vec::new();
        sequence.members.iter().for_each(|term| self.list_members(term, &mut members));
        let elements = sequence.members.iter().flat_map(Term::elements);
        let has_rows = elements.into_iter().any(|element| self.cx.has_rows(element.slot));
        let (mut copied, mut body) = (Vec::new(), Vec::new());
        for member in members {
            let place = self.place(member, &mut steps);
            if (has_rows || !layer.borrows())
                && self.cx.shapes.member_borrows(self.cx.shape(), member)
            {
                self.cx.members.remove(&member);
                copied.push((member, place));
                if has_rows {
                    self.place(member, &mut body);
                }
            }
        }
        self.cx.enter_box();
        let mut content = self.members(group, sequence, None);
        self.cx.leave_box();
        // A batch that pauses keeps what it has so far.
        let outcome = has_rows
            .then(|| self.cx.bind("outcome", attempt(std::mem::take(&mut content)), &mut body));
        body.append(&mut content);
        for (member, place) in copied {
            let parsed = self.cx.members.insert(member, place.clone());
            body.extend(parsed.map(|parsed| Step::Store(place, parsed.then(Op::DetachAll))));
        }
        body.extend(outcome.map(|outcome| call(Op::Try, [outcome])));
        let op = match layer.borrows() {
            _ if has_rows => Op::ParseLongLayer,
            true => Op::ParseBorrowingLayer,
            false => Op::ParseLayer,
        };
        let parse = Value::Closure(None, Block::from(body).into());
        steps.push(call(op, [site, instance.clone().borrow_mut(), parse]));
        steps.extend(self.cx.layer_results(layer, &instance, None));
        steps
    }

    /// Adds the members that parsing a term leaves in their places.
    fn list_members(&self, term: &Term, members: &mut Vec<Member>) {
        match term {
            Term::Element(element) => members.push(Member::Element(element.slot)),
            Term::Group(group) => match &group.content {
                GroupContent::Sequence(sequence) => {
                    sequence.members.iter().for_each(|term| self.list_members(term, members));
                }
                GroupContent::Choice(choice) if self.cx.shape()[choice.id].hidden => {}
                GroupContent::Choice(choice) => members.push(Member::Choice(choice.id)),
            },
        }
    }
}
