//! Asserts and discriminators (sections 7.5, 7.6 and 9.5).

use super::Parser;
use crate::expr::Expr;
use crate::optimise::Pass;
use crate::plan::{Condition, Effect, Statements, Test};
use crate::steps::{Constant, Node, Op, Step, Type, Value, attempt, call, if_else, if_then, run};

/// Whether a condition holds. It counts as false if it cannot be evaluated.
fn is_true(condition: Value) -> Value {
    if condition.can_fail() { attempt(condition).then(Op::IsTrue) } else { condition }
}

impl<'p> Parser<'_, 'p> {
    pub(super) fn tests(&mut self, tests: &[Test]) -> Vec<Step> {
        tests.iter().flat_map(|test| self.test(test)).collect()
    }

    fn is_tested_ahead(&self, statements: &Statements) -> bool {
        self.tested_ahead.is_some_and(|ahead| std::ptr::eq(ahead, statements))
    }

    /// The tests that follow a component, and the discriminators that are tried before it.
    pub(super) fn remaining_tests(&self, statements: &'p Statements) -> (&'p [Test], &'p [Expr]) {
        match self.is_tested_ahead(statements) {
            true => (&statements.tests_after[1..], &[]),
            false => (&statements.tests_after, &statements.opening_tests),
        }
    }

    /// Steps that fail a branch at once if the test that follows it is bound to (section 9.5.1).
    pub(super) fn test_ahead(&mut self, statements: &'p Statements, site: Value) -> Vec<Step> {
        let is_guard = self.cx.facts.is_guard(statements) && self.cx.runs(Pass::TestAhead);
        let Some(test @ Test { condition: Condition::Expression(holds), .. }) =
            statements.tests_after.first().filter(|_| is_guard)
        else {
            return Vec::new();
        };
        let fails = self.cx.expression(holds).not();
        // A discriminator that lowering has delayed must not discriminate early.
        let is_delayed = test.effect == Effect::Discriminate && statements.opening_tests.is_empty();
        if !fails.can_fail() && statements.tests_before.is_empty() && !is_delayed {
            self.tested_ahead = Some(statements);
            return [vec![Step::At(site)], self.test(test)].concat();
        }
        // An error in the test belongs in its proper place, so the test stays there too.
        let mut steps = Vec::new();
        let fault = self.assertion_fault(test, &mut steps);
        steps.push(Step::Fail(fault));
        [vec![Step::At(site)], if_then(is_true(fails), steps)].concat()
    }

    /// Adds to `steps` those that discriminate for now if `tests` hold (section 9.5.2). Gives those
    /// that take that back.
    pub(super) fn hold<'t>(
        &mut self,
        tests: impl IntoIterator<Item = &'t Expr>,
        steps: &mut Vec<Step>,
    ) -> Vec<Step> {
        let mut releases = Vec::new();
        for test in tests {
            let condition = self.cx.expression(test);
            let mut holds = is_true(condition.clone());
            if holds == condition && test.is_pure() && test.constant().is_none() {
                holds = self.cx.bind_as("holds", Type::BOOL, holds, steps);
                self.known_conditions.push((condition, holds.clone()));
            }
            let held = self.cx.bind_as("is_held", Type::BOOL, holds.then(Op::Hold), steps);
            releases.push(call(Op::Release, [held]));
        }
        releases
    }

    /// Makes `steps` try the discriminators `tests` if they fail (section 9.5.2).
    pub(super) fn or_discriminate(&mut self, steps: Vec<Step>, tests: &[Expr]) -> Vec<Step> {
        if steps.is_empty() || tests.is_empty() {
            return steps;
        }
        let mut wrapped = Vec::new();
        let outcome = self.cx.bind("outcome", attempt(steps), &mut wrapped);
        let holds = tests.iter().map(|test| call(Op::Hold, [is_true(self.cx.expression(test))]));
        wrapped.extend(if_then(outcome.clone().then(Op::IsError), holds.collect()));
        wrapped.push(call(Op::Try, [outcome]));
        wrapped
    }

    fn test(&mut self, test: &Test) -> Vec<Step> {
        let mut steps = Vec::new();
        let discriminates = test.effect == Effect::Discriminate;
        let fails = match &test.condition {
            Condition::Expression(holds) => match self.condition(holds).not() {
                // A discriminator may look for what does not exist (section 9.5.2).
                fails if discriminates && fails.can_fail() => {
                    run(Op::UnwrapOr, [attempt(fails).then(Op::Reach), true.into()])
                }
                fails => fails,
            },
            Condition::Pattern { program, charset, accepts_empty_match } => {
                let charset = self.cx.charset(charset, &mut steps);
                let pattern = Constant::Regex(program.clone()).into();
                run(Op::LookingAt, [pattern, charset, (*accepts_empty_match).into()]).not()
            }
        };
        let mut failure = Vec::new();
        let fault = self.assertion_fault(test, &mut failure);
        if test.effect == Effect::Recover {
            let fault = self.cx.bind("fault", fault, &mut failure);
            failure.push(call(Op::Recover, [fault]));
        } else {
            failure.push(Step::Fail(fault));
        }
        match fails {
            // What follows must not be unreachable to rustc, as it declares locals that are used.
            Value::Bool(true) => steps.push(Step::Do(Value::If(
                fails.into(),
                [failure.into(), Default::default()].into(),
            ))),
            _ => steps.extend(if_then(fails, failure)),
        }
        steps.extend(discriminates.then(|| call(Op::Discriminate, [])));
        steps
    }

    /// The value of a condition. One that was evaluated ahead is not evaluated again.
    fn condition(&mut self, holds: &Expr) -> Value {
        let condition = self.cx.expression(holds);
        match self.known_conditions.iter().rposition(|(known, _)| *known == condition) {
            Some(index) => self.known_conditions.remove(index).1,
            None => condition,
        }
    }

    /// The fault of a test that does not hold. A message is computed only if it will be shown.
    fn assertion_fault(&mut self, test: &Test, steps: &mut Vec<Step>) -> Value {
        if let Some(message) = test.message.as_str() {
            return Value::text(message).then(Op::AssertionFailed);
        }
        let message = attempt(self.cx.expression(&test.message)).some();
        let message =
            if_else(run(Op::IsExplaining, []), message.into(), Value::optional(None).into());
        self.cx.bind("message", message, steps).then(Op::ComputedAssertionFailed)
    }
}
