//! What may have to wait for a later pass of unparsing.

use std::collections::BTreeSet;

use super::{Facts, Rows};
use crate::expr::{Expr, OperandId};
use crate::plan::{
    Body, Direction, GroupContent, Hop, Kept, Operand, Plan, Question, Selection, Statements, Term,
    VariableId,
};

impl Facts<'_> {
    /// Whether evaluating an expression may have to wait.
    pub fn expression_may_wait(&self, value: &Expr) -> bool {
        expression_waits(self.plan, &self.rows, &self.waiting_variables, value)
    }
}

fn operand_waits(plan: &Plan, rows: &Rows, waiting: &BTreeSet<VariableId>, id: OperandId) -> bool {
    let is_calculated = |hop: &Hop| plan.keeps(hop.shape, Kept::Calculated(hop.slot));
    let index_waits = |hop: &Hop| match &hop.selection {
        Selection::At(position) => expression_waits(plan, rows, waiting, position),
        _ => false,
    };
    match &plan[id] {
        _ if plan.direction == Direction::Parse
            || plan.repeated.is_empty() && rows.arrays.is_empty() =>
        {
            false
        }
        Operand::Path { routes, question, .. }
            if routes.iter().any(|it| rows.awaited(it, *question).is_some()) =>
        {
            true
        }
        Operand::Variable(id) => plan[*id].is_awaited || waiting.contains(id),
        Operand::Path { question: Question::Length(..), .. } => true,
        Operand::Path { routes, .. } => routes.iter().any(|route| {
            route.hops.last().is_some_and(is_calculated) || route.hops.iter().any(index_waits)
        }),
        _ => false,
    }
}

fn expression_waits(
    plan: &Plan,
    rows: &Rows,
    waiting: &BTreeSet<VariableId>,
    value: &Expr,
) -> bool {
    value.operands().into_iter().any(|id| operand_waits(plan, rows, waiting, id))
}

/// The variables that can be given a value that waits.
pub(super) fn find_waiting_variables(plan: &Plan, rows: &Rows) -> BTreeSet<VariableId> {
    let mut sources = Vec::new();
    plan.frames.iter().for_each(|frame| gather(&frame.body, &mut sources));
    let mut waiting = BTreeSet::new();
    while let Some((id, _)) = sources.iter().find(|(id, value)| {
        !waiting.contains(id)
            && value.is_none_or(|value| expression_waits(plan, rows, &waiting, value))
    }) {
        waiting.insert(*id);
    }
    waiting
}

/// A variable and a value that it is given. The result of a layer has no expression.
type Source<'p> = (VariableId, Option<&'p Expr>);

fn gather<'p>(term: &'p Term, sources: &mut Vec<Source<'p>>) {
    let mut add = |statements: &'p Statements| {
        sources.extend(statements.assignments.iter().map(|it| (it.variable, Some(&it.value))));
        let defaults = statements.instances.iter().filter(|it| it.default.is_some());
        sources.extend(defaults.map(|it| (it.variable, it.default.as_ref())));
    };
    match term {
        Term::Element(element) => {
            add(&element.statements);
            if let Body::Mapped(mapped) = &element.body {
                add(&mapped.statements);
            }
        }
        Term::Group(group) => {
            add(&group.statements);
            if let GroupContent::Sequence(sequence) = &group.content {
                sources
                    .extend(sequence.layer.iter().flat_map(|it| &it.results).map(|&id| (id, None)));
            }
            group.terms().iter().for_each(|term| gather(term, sources));
        }
    }
}
