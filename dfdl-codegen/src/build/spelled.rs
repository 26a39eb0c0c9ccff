//! Instances of variables that only spell out numbers. Their strings are made where they are
//! needed, which is nowhere if they are just read back as a date or a time.

use super::function::Builder;
use crate::expr::tree::Kind;
use crate::expr::{Expr, OperandId};
use crate::optimise::Pass;
use crate::plan::{Instance, Operand, Origin, Question, Reply, VariableId};
use crate::steps::{Local, Node};

/// Each use of an instance gets a copy of its expression.
const MAX_NODES: usize = 200;

/// An instance that only the function that makes it uses.
pub(super) enum LocalInstance {
    Held(Local),
    /// Its default, which has the same value wherever the instance is in scope.
    Spelled(Expr),
}

fn count_nodes(expr: &Expr) -> usize {
    1 + expr.kind().children().iter().map(count_nodes).sum::<usize>()
}

impl Builder<'_, '_> {
    pub fn local_instance(&self, id: VariableId) -> Option<&LocalInstance> {
        self.instances.iter().rfind(|(instanced, _)| *instanced == id).map(|(_, it)| it)
    }

    /// The expression that can stand for a new local instance.
    pub fn spelling(&mut self, instance: &Instance) -> Option<Expr> {
        let variable = &self.plan[instance.variable];
        let is_constant = !variable.is_assigned && !variable.is_awaited;
        let default = instance.default.as_ref().filter(|_| is_constant)?;
        let default = Some(self.spelled_out(default)).filter(|it| {
            self.runs(Pass::FuseNumbers)
                && it.constant().is_none()
                && count_nodes(it) <= MAX_NODES
                && it.is_spelled_from_numbers()
        })?;
        default.operands().into_iter().all(|id| self.is_settled(id)).then_some(default)
    }

    /// Whether an operand is the value of an element that is there, and that nothing changes.
    fn is_settled(&mut self, id: OperandId) -> bool {
        let Operand::Path { question: Question::Value, routes, text } = &self.plan[id] else {
            return false;
        };
        let [route] = &routes[..] else { return false };
        matches!((route.origin, &route.reply), (Origin::Local | Origin::Value, Reply::Read))
            && !self.follow(route, Question::Value, text).can_fail()
    }

    /// `expr`, with each instance that is spelled replaced by its default.
    pub fn spelled_out(&self, expr: &Expr) -> Expr {
        expr.rewritten(&mut |node| {
            let Kind::Operand(id) = node.kind() else { return None };
            let Operand::Variable(variable) = self.plan[*id] else { return None };
            match self.local_instance(variable)? {
                LocalInstance::Spelled(default) => Some(default.kind().clone()),
                LocalInstance::Held(_) => None,
            }
        })
    }
}
