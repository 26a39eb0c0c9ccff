//! What may have to wait for a later pass of unparsing.

use crate::expr::{Expr, OperandId};
use crate::plan::{
    Body, GroupContent, Hop, Kept, Operand, Plan, Question, Selection, Statements, Term, VariableId,
};

impl Plan {
    pub fn may_wait(&self, id: OperandId) -> bool {
        let is_calculated = |hop: &Hop| self.keeps(hop.shape, Kept::Calculated(hop.slot));
        let index_waits =
            |hop: &Hop| matches!(&hop.selection, Selection::At(at) if self.expression_may_wait(at));
        match &self[id] {
            _ if self.repeated.is_empty() => false,
            Operand::Variable(id) => self[*id].is_awaited || self[*id].may_wait.get(),
            Operand::Path { question: Question::Length(..), .. } => true,
            Operand::Path { routes, .. } => routes.iter().any(|route| {
                route.hops.last().is_some_and(is_calculated) || route.hops.iter().any(index_waits)
            }),
            _ => false,
        }
    }

    pub fn expression_may_wait(&self, value: &Expr) -> bool {
        value.operands().into_iter().any(|id| self.may_wait(id))
    }
}

/// Sets `Variable::may_wait` for each variable that can be given a value that waits.
pub fn find_waits(plan: &Plan) {
    let mut sources = Vec::new();
    plan.frames.iter().for_each(|frame| gather(&frame.body, &mut sources));
    let is_due = |(id, value): &&Source<'_>| {
        !plan[*id].may_wait.get() && value.is_none_or(|value| plan.expression_may_wait(value))
    };
    while let Some((id, _)) = sources.iter().find(is_due) {
        plan[*id].may_wait.set(true);
    }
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
