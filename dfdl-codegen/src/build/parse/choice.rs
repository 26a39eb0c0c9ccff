//! Parses choices, by speculation or by dispatch (section 15.1).

use super::Parser;
use crate::build::mapping::widened;
use crate::build::variables::Undo;
use crate::expr::Expr;
use crate::front::shape::{Member, RepEnumId};
use crate::names::{snake_case, unraw};
use crate::plan::{
    BranchKeys, Choice, Dispatch, Group, Hop, Kept, Occurs, Selection, Term, canonical_integer,
};
use crate::steps::{Block, Branch, Branches, Op, Pattern, Step, Type, Value, call, run};

/// How the key of a choice is matched.
struct Keys {
    /// What the `match` is on.
    subject: Value,
    /// The alternatives for each branch.
    patterns: Vec<Vec<Pattern>>,
    is_exhaustive: bool,
}

impl<'p> Parser<'_, 'p> {
    pub(super) fn choice(&mut self, group: &Group, choice: &'p Choice) -> Vec<Step> {
        let site = self.cx.module.sites.group(self.cx.shape_id, group.span);
        let mut steps = Vec::new();
        let is_visible = !self.cx.shape()[choice.id].hidden;
        let place = is_visible.then(|| self.place(Member::Choice(choice.id), &mut steps));
        if choice.length_bits.is_some() || choice.dispatch.is_some() {
            steps.push(Step::At(Value::Site(site)));
        }
        let outer = choice.length_bits.map(|length_bits| {
            self.cx.enter_box();
            self.cx.bind("outer", run(Op::OpenBox, [length_bits.into()]), &mut steps)
        });
        match &choice.dispatch {
            Some(dispatch) => self.dispatch(choice, dispatch, place.as_ref(), &mut steps),
            None => {
                let branches = (0..choice.branches.len())
                    .map(|index| self.speculate(choice, index, place.as_ref()));
                steps.push(Step::Branches(Branches { site, branches: branches.collect() }.into()));
            }
        }
        if let Some(outer) = outer {
            self.cx.leave_box();
            steps.push(call(Op::CloseBox, [outer]));
        }
        steps
    }

    /// Steps that make `place` the variant at `index` and parse its members. A hidden choice has no
    /// place.
    fn branch(&mut self, choice: &'p Choice, index: usize, place: Option<&Value>) -> Vec<Step> {
        let (shape_id, shape) = (self.cx.shape_id, self.cx.shape());
        let mut steps = Vec::new();
        if let Some(place) = place {
            let select =
                Step::Store(place.clone(), Value::BlankVariant(shape_id, choice.id, index));
            steps.push(if shape[choice.id].is_wide {
                Step::Do(Value::InOwnFrame(vec![select]))
            } else {
                select
            });
            let bindings = shape[choice.id].branches[index].members.iter().map(|&member| {
                let ty = Type::of_member(self.cx.shapes, shape_id, member).borrowed_mut();
                let local = self.cx.local(&self.cx.name(member), ty);
                self.cx.members.insert(member, Value::from(local).pointee());
                Pattern::Local(local)
            });
            let bindings: Vec<_> = bindings.collect();
            if !bindings.is_empty() {
                let pattern = Pattern::Variant(shape_id, choice.id, index, bindings);
                steps.push(Step::Bind(pattern, place.clone().borrow_mut()));
            }
        }
        steps.extend(self.term(&choice.branches[index], None));
        steps
    }

    fn speculate(&mut self, choice: &'p Choice, index: usize, place: Option<&Value>) -> Branch {
        let term = &choice.branches[index];
        let mut body = match term {
            Term::Element(element) if matches!(element.occurs, Occurs::Once) => {
                self.test_ahead(&element.statements, self.cx.site(element.slot))
            }
            Term::Group(group) if self.cx.facts.is_guard(&group.statements) => {
                let site = self.cx.group_site(group);
                self.test_ahead(&group.statements, site)
            }
            _ => Vec::new(),
        };
        body.extend(self.branch(choice, index, place));
        if let Term::Element(element) = term
            && element.needs_occurrence
        {
            let items = self.cx.members[&Member::Element(element.slot)].clone();
            let (shape, slot) = (self.cx.shape_id, element.slot);
            let before = self.cx.rows_before(&[Hop {
                shape,
                slot,
                selection: Selection::Whole,
                is_previous: false,
            }]);
            let count =
                before.into_iter().fold(items.then(Op::Len), |own, it| run(Op::Add, [it, own]));
            body.push(call(Op::RequireOccurrences, [count]));
        }
        let Undo { save, restore: mut undo } = self.cx.undo(&body);
        self.forget_hidden(term, &mut undo);
        let name = snake_case(&unraw(&self.cx.shape()[choice.id].branches[index].variant));
        Branch { name, absence: None, guard: None, prepare: save, body, undo }
    }

    /// Adds the steps that remove from the shadow the hidden elements of a branch that failed.
    fn forget_hidden(&self, term: &Term, steps: &mut Vec<Step>) {
        match term {
            Term::Element(element) => {
                let field = self.cx.kept(Kept::Hidden(element.slot));
                steps.extend(field.map(|field| Step::Store(field, Value::optional(None))));
            }
            Term::Group(group) => {
                group.terms().iter().for_each(|term| self.forget_hidden(term, steps))
            }
        }
    }

    /// A `match` on the key: on the enum or the integer behind the string, where there is one.
    fn dispatch(
        &mut self,
        choice: &'p Choice,
        dispatch: &Dispatch,
        place: Option<&Value>,
        steps: &mut Vec<Step>,
    ) {
        let Dispatch { key: expr, branch_keys } = dispatch;
        let key = self.cx.local("key", Type::Inferred);
        let has_ranges = branch_keys.iter().any(|keys| !keys.ranges.is_empty());
        let mut is_string = false;
        let (mut value, keys) = match (self.cx.as_enumeration(expr), machine_integer(expr)) {
            (Some((id, route, path)), _) if !has_ranges => (
                self.cx.enumeration_value(route, path),
                self.enumerated_keys(key.into(), id, branch_keys),
            ),
            (_, Some((integer, bounds))) => {
                let subject = widened(key.into(), integer.ty());
                (self.cx.expression(integer), integer_keys(subject, bounds, branch_keys))
            }
            _ => {
                is_string = true;
                (self.cx.expression(expr), string_keys(key.into(), has_ranges, branch_keys))
            }
        };
        let mut arms: Vec<(Pattern, Block)> = Vec::new();
        for (index, patterns) in
            keys.patterns.into_iter().enumerate().filter(|(_, it)| !it.is_empty())
        {
            let branch = self.branch(choice, index, place);
            let effects = self.cx.effects(&branch);
            // A string key may borrow a variable that the branch changes.
            if is_string && !(effects.written.is_empty() && effects.written_locals.is_empty()) {
                (value, is_string) = (value.then(Op::IntoOwned), false);
            }
            arms.push((Pattern::Either(patterns), branch.into()));
        }
        if !keys.is_exhaustive {
            let is_fatal = self.cx.plan.conventions.has_fatal_errors;
            let fault = if is_fatal { Op::FatalBranchKey } else { Op::UnknownBranchKey };
            arms.push((
                Pattern::Any,
                vec![Step::Fail(Value::from(key).borrow().then(fault))].into(),
            ));
        }
        steps.extend([Step::Let(key, value), Step::Do(Value::Match(keys.subject.into(), arms))]);
    }

    fn enumerated_keys(&self, subject: Value, id: RepEnumId, branch_keys: &[BranchKeys]) -> Keys {
        let values = &self.cx.shapes[id].values;
        let variants = |keys: &BranchKeys| -> Vec<_> {
            let listed =
                (0..values.len()).filter(|index| keys.strings.contains(&values[*index].text));
            listed.map(|index| Pattern::Enumerated(id, index)).collect()
        };
        let patterns: Vec<_> = branch_keys.iter().map(variants).collect();
        let is_exhaustive = patterns.iter().flatten().count() >= values.len();
        Keys { subject, patterns, is_exhaustive }
    }
}

/// The integer that a key spells, if it has a machine type, and its bounds.
fn machine_integer(key: &Expr) -> Option<(&Expr, (i128, i128))> {
    let integer = key.stringified_integer().filter(|it| it.ty().width_bits().is_some())?;
    Some((integer, integer.bounds()?))
}

fn integer_keys(
    subject: Value,
    (least, greatest): (i128, i128),
    branch_keys: &[BranchKeys],
) -> Keys {
    let ranges = |keys: &BranchKeys| {
        let singles =
            keys.strings.iter().filter_map(|key| canonical_integer(key)).map(|key| (key, key));
        let all = singles.chain(keys.ranges.iter().copied());
        let possible = all
            .map(|(low, high)| (low.max(least), high.min(greatest)))
            .filter(|(low, high)| low <= high);
        possible.map(|(low, high)| Pattern::Range(low, high)).collect()
    };
    Keys { subject, patterns: branch_keys.iter().map(ranges).collect(), is_exhaustive: false }
}

/// With ranges, the `match` is on the text and on the integer that it may spell.
fn string_keys(key: Value, has_ranges: bool, branch_keys: &[BranchKeys]) -> Keys {
    let text = key.then(Op::AsStr);
    let subject =
        if has_ranges { run(Op::Pair, [text.clone(), text.then(Op::IntegerKey)]) } else { text };
    let alternatives = |keys: &BranchKeys| {
        let texts = keys.strings.iter().cloned().map(Pattern::Text).map(|text| match has_ranges {
            true => Pattern::Pair([text, Pattern::Any].into()),
            false => text,
        });
        let ranges = keys.ranges.iter().map(|&(low, high)| {
            Pattern::Pair([Pattern::Any, Pattern::Some(Pattern::Range(low, high).into())].into())
        });
        texts.chain(ranges).collect()
    };
    Keys { subject, patterns: branch_keys.iter().map(alternatives).collect(), is_exhaustive: false }
}
