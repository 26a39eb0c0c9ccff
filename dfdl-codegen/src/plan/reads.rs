//! The elements whose values a plan reads.

use std::collections::{BTreeSet, HashSet};

use super::{Assignment, Hop, Operand, Plan, Question, Term, VariableId};
use crate::expr::OperandId;

impl Plan {
    /// The last hop of each path whose value is used. One that is only assigned to a variable that
    /// nothing reads is not.
    pub fn values_read(&self) -> impl Iterator<Item = &Hop> {
        let variable =
            |operand: &Operand| if let Operand::Variable(id) = operand { Some(*id) } else { None };
        let read_variables: BTreeSet<VariableId> =
            self.operands.iter().filter_map(variable).collect();
        let mut assignments = Vec::new();
        self.frames.iter().for_each(|frame| gather_assignments(&frame.body, &mut assignments));
        let idle = assignments.into_iter().filter(|it| !read_variables.contains(&it.variable));
        let idle: HashSet<OperandId> = idle.flat_map(|it| it.value.operands()).collect();
        let used = (0..self.operands.len()).map(OperandId).filter(move |id| !idle.contains(id));
        let routes = used.flat_map(|id| match &self[id] {
            Operand::Path { question: Question::Value | Question::Constraints, routes, .. } => {
                &routes[..]
            }
            _ => &[],
        });
        routes.filter_map(|route| route.hops.last())
    }
}

fn gather_assignments<'p>(term: &'p Term, assignments: &mut Vec<&'p Assignment>) {
    match term {
        Term::Element(element) => assignments.extend(&element.statements.assignments),
        Term::Group(group) => {
            assignments.extend(&group.statements.assignments);
            group.terms().iter().for_each(|term| gather_assignments(term, assignments));
        }
    }
}
