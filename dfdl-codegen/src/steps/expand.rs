//! Turns each step that speculates into plain loops, tests and attempts.

use super::{
    Block, Branch, Branches, Constant, Label, Locals, LoopHead, Op, Pattern, Program, Seek, Step,
    Type, Value, VisitMut, attempt, call, if_else, if_then, run,
};

/// Afterwards the program has no [`Step::Seek`] and no [`Step::Branches`].
pub fn expand(program: &mut Program) {
    program.rewrite(|program, _, body| Expander { locals: &mut program.locals }.block(body));
}

struct Expander<'l> {
    locals: &'l mut Locals,
}

impl VisitMut for Expander<'_> {
    fn steps(&mut self, steps: &mut Vec<Step>) {
        for mut step in std::mem::take(steps) {
            step.walk_mut(self);
            match step {
                Step::Seek(seek) => steps.extend(self.seek(*seek)),
                Step::Branches(branches) => steps.extend(self.branches(*branches)),
                other => steps.push(other),
            }
        }
    }
}

impl Expander<'_> {
    fn seek(&mut self, seek: Seek) -> Vec<Step> {
        let Seek { site, rules, occurs, field, absence, prepare: mut steps, undo, .. } = seek;
        let separators = Value::optional(seek.separators.map(|it| Value::from(it.local).borrow()));
        let begun = self.locals.add("attempt", Type::Inferred);
        let discard = if rules.is_array {
            let count = self.locals.add("count", Type::Usize);
            steps.push(Step::Let(count, run(Op::Len, [field.clone()])));
            call(Op::Truncate, [field.clone(), count.into()])
        } else {
            Step::Store(field.clone(), Value::optional(None))
        };
        let outcome = self.attempt(seek.body, &mut steps);
        let is_kept = run(
            Op::SettleOccurrence,
            [occurs.into(), Value::State, separators.clone(), begun.into(), outcome],
        );
        let mut rejection = vec![discard];
        rejection.extend(if_then(run(Op::MustUndo, [occurs.into()]), undo));
        steps.extend(if_then(is_kept.not(), rejection));

        let new = run(Op::NewOccurs, [Value::Site(site), Constant::OccursRules(rules).into()]);
        let pattern = Pattern::Some(Pattern::Local(begun).into());
        let next = |occurs| run(Op::SeekOccurrence, [occurs, Value::State, separators.clone()]);
        if !rules.is_array {
            let arms = vec![(pattern, steps.into()), (Pattern::Any, Block::default())];
            let search = Value::Match(next(occurs.into()).into(), arms);
            let search = vec![Step::Let(occurs, new), Step::Do(search)];
            return if_then(absence.map_or(Value::Bool(true), Value::not), search);
        }
        let searching = match absence {
            Some(absence) => run(Op::Unless, [occurs.into(), absence]),
            None => occurs.into(),
        };
        let mut begin = vec![Step::Let(occurs, new)];
        if let Some(rows) = seek.rows {
            let (visit, count) = (Value::from(rows.local), field.clone().then(Op::Len));
            begin.extend(rows.begin);
            let resume =
                call(Op::ResumeOccurs, [occurs.into(), visit.clone().borrow(), count.clone()]);
            begin.extend(if_then(visit.clone().then(Op::BatchResumes), vec![resume]));
            let arguments =
                [occurs.into(), visit.borrow_mut(), Value::State, separators.clone(), count];
            steps.extend(if_then(run(Op::OccursPause, arguments), rows.pause));
        }
        let mut search =
            Value::Loop(LoopHead::WhileMatches(pattern, next(searching)).into(), steps);
        if seek.is_batched {
            let has_run =
                run(Op::HasRun, [occurs.into(), Value::State, separators, field.borrow_mut()]);
            search = Value::Loop(LoopHead::While(has_run).into(), vec![Step::Do(search)]);
        }
        begin.push(Step::Do(search));
        begin
    }

    fn branches(&mut self, Branches { site, branches }: Branches) -> Vec<Step> {
        let state = self.locals.add("branches", Type::Inferred);
        let mut attempts = Vec::new();
        for Branch { name, absence, guard, prepare: mut steps, body, undo } in branches {
            steps.push(call(Op::BeginBranch, [state.into(), Value::State]));
            let outcome = self.attempt(vec![Step::Part(name, body)], &mut steps);
            let is_taken = run(Op::SettleBranch, [state.into(), Value::State, outcome]);
            steps.extend(if_then(is_taken, vec![Step::Leave(Label::Choice)]));
            steps.extend(undo);
            if let Some(guard) = guard {
                let rule_out = [state.into(), Value::State, guard.site, guard.message];
                let refusal = vec![call(Op::RuleOutBranch, rule_out)];
                steps = vec![Step::Do(if_else(guard.fails.not(), steps.into(), refusal.into()))];
            }
            attempts.extend(if_then(absence.map_or(Value::Bool(true), Value::not), steps));
        }
        attempts.push(Step::Fail(run(Op::BranchesExhausted, [state.into(), Value::State])));
        let new = run(Op::NewBranches, [Value::State, Value::Site(site)]);
        vec![Step::Let(state, new), Step::Labelled(Label::Choice, attempts)]
    }

    /// Adds to `steps` an attempt at `body`, and gives its outcome.
    fn attempt(&mut self, body: Vec<Step>, steps: &mut Vec<Step>) -> Value {
        let outcome = self.locals.add("outcome", Type::Inferred);
        steps.push(Step::Let(outcome, attempt(body)));
        outcome.into()
    }
}
