//! Discriminators that hold even if their component then fails to parse (section 9.5.2).
//!
//! Such a test is evaluated ahead, as soon as all that it reads has been parsed. If it is true
//! there, it holds its point of uncertainty until the component's own test takes over.

use super::Lowering;
use super::frame::{Lowerer, extent};
use crate::expr::Expr;
use crate::front::property::Binding;
use crate::front::schema::{self, Statement, TestKind};
use crate::plan::{
    Condition, Early, Effect, Operand, Order, Question, Selection, Sequence, Statements, Test,
};
use crate::primitive::Primitive;

/// The expression of the discriminator among `statements`.
pub(super) fn source(statements: &[Statement]) -> Option<&Binding> {
    statements.iter().find_map(|statement| match statement {
        Statement::Discriminator(test) if test.kind == TestKind::Expression => Some(&test.test),
        _ => None,
    })
}

impl Lowerer<'_> {
    /// How many slots of the innermost type must have been parsed for `test` to have its final
    /// value. `None` if it may depend on anything else that parsing changes.
    fn slots_needed(&self, test: &Expr) -> Option<usize> {
        let shape = self.stack.last()?.shape;
        let mut needed = 0;
        for id in test.operands() {
            match &self.plan[id] {
                Operand::Path { question, routes, .. }
                    if !matches!(question, Question::Length(..)) =>
                {
                    for route in routes {
                        let first = &route.hops[0];
                        if first.shape == shape {
                            needed = needed.max(first.slot.0 + 1);
                        }
                        let positions = route.hops.iter().filter_map(|hop| match &hop.selection {
                            Selection::At(position) => Some(position),
                            _ => None,
                        });
                        for position in positions {
                            needed = needed.max(self.slots_needed(position)?);
                        }
                    }
                }
                Operand::Variable(id) if !self.plan[*id].is_assigned => {}
                Operand::OccursIndex | Operand::AncestorIndex(..) => {}
                _ => return None,
            }
        }
        Some(needed)
    }

    /// Moves a group's tests ahead of its content, unless they read that. Tells whether it did.
    pub(super) fn advance_tests(&self, statements: &mut Statements, first_slot: usize) -> bool {
        let shape = self.stack.last().map(|top| top.shape);
        let is_content = |id| match &self.plan[id] {
            Operand::Path { routes, .. } => routes.iter().any(|route| {
                Some(route.hops[0].shape) == shape && route.hops[0].slot.0 >= first_slot
            }),
            _ => false,
        };
        let reads_content = |value: &Expr| value.operands().into_iter().any(is_content);
        let must_follow = |test: &Test| {
            reads_content(&test.message)
                || matches!(&test.condition, Condition::Expression(it) if reads_content(it))
        };
        let can_advance = !statements.tests_after.iter().any(must_follow);
        if can_advance {
            statements.tests_at_start = std::mem::take(&mut statements.tests_after);
        }
        can_advance
    }

    /// Whether `test` reads nothing from `slot` on, and stops the parse if it is false.
    pub(super) fn is_guard(&self, test: &Test, slot: usize) -> bool {
        let Condition::Expression(holds) = &test.condition else { return false };
        test.effect != Effect::Recover
            && test.message.constant().is_some()
            && holds.constant().is_none()
            && self.slots_needed(holds).is_some_and(|needed| needed <= slot)
    }

    /// Adds the discriminator of a component, whose slots start at `first_slot`, to its opening or
    /// closing tests. Gives a closing test again, if it is known how many slots it needs.
    pub(super) fn place_test(
        &mut self,
        binding: &Binding,
        first_slot: usize,
        statements: &mut Statements,
    ) -> Option<(Expr, usize)> {
        if !self.parses() {
            return None;
        }
        // The component's own test reports what is wrong with the expression.
        let test = self.expression(binding, Primitive::Boolean).ok()?;
        let needed = self.slots_needed(&test);
        if needed.is_some_and(|needed| needed <= first_slot) {
            statements.opening_tests.push(test);
            return None;
        }
        statements.closing_tests.push(test.clone());
        Some((test, needed?))
    }
}

/// When a sequence can evaluate a test that needs the first `needed` of its slots.
pub(super) fn early(
    test: Expr,
    needed: usize,
    group: &schema::Group,
    sequence: &Sequence,
) -> Option<Early> {
    if sequence.order != Order::Ordered || sequence.layer.is_some() {
        return None;
    }
    let mut parsed = 0;
    let after_members = group.terms.iter().position(|term| {
        let is_enough = parsed >= needed;
        parsed += extent(term).0;
        is_enough
    })?;
    Some(Early { test, after_members })
}
