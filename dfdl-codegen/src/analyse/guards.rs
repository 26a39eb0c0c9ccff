//! Tests that can rule out a branch of a choice before it is parsed (section 9.5.1).

use super::Nodes;
use crate::plan::{Body, Content, Effect, FrameId, Plan, Statements, Term};

/// The statements whose first test can come first. It cannot if the content could resolve the
/// choice before that test fails.
pub(super) fn find_guards(plan: &Plan) -> Nodes<Statements> {
    let mut search =
        Search { plan, frames: vec![None; plan.frames.len()], guards: Nodes::default() };
    for index in 0..plan.frames.len() {
        search.frame(FrameId(index));
    }
    search.guards
}

/// Each method tells whether parsing its argument may discriminate.
struct Search<'p> {
    plan: &'p Plan,
    frames: Vec<Option<bool>>,
    guards: Nodes<Statements>,
}

impl Search<'_> {
    fn frame(&mut self, id: FrameId) -> bool {
        let found = self.frames[id.0].unwrap_or_else(|| self.term(&self.plan[id].body));
        *self.frames[id.0].insert(found)
    }

    fn term(&mut self, term: &Term) -> bool {
        let (statements, within) = match term {
            Term::Element(element) => {
                let within = element.representation().is_some_and(|representation| {
                    representation.framing.initiator_discriminates
                        || matches!(representation.content, Content::Complex(id) if self.frame(id))
                });
                let in_mapping =
                    matches!(&element.body, Body::Mapped(it) if discriminates(&it.statements));
                (&element.statements, within || in_mapping)
            }
            Term::Group(group) => {
                let own = group.framing.initiator_discriminates;
                let within = group.terms().iter().fold(own, |found, term| self.term(term) | found);
                (&group.statements, within)
            }
        };
        self.guards.set(statements, statements.can_test_first && !within);
        within || discriminates(statements)
    }
}

fn discriminates(statements: &Statements) -> bool {
    let mut tests = statements
        .tests_before
        .iter()
        .chain(&statements.tests_at_start)
        .chain(&statements.tests_after);
    tests.any(|test| test.effect == Effect::Discriminate)
}
