//! Tests that can rule out a branch of a choice before it is parsed (section 9.5.1).

use crate::plan::{Body, Content, Effect, FrameId, Plan, Statements, Term};

/// Clears `Statements::is_guard` where the element could resolve the choice before its test fails.
pub fn find_guards(plan: &Plan) {
    let mut search = Search { plan, frames: vec![None; plan.frames.len()] };
    for index in 0..plan.frames.len() {
        search.frame(FrameId(index));
    }
}

/// Each method tells whether parsing its argument may discriminate.
struct Search<'p> {
    plan: &'p Plan,
    frames: Vec<Option<bool>>,
}

impl Search<'_> {
    fn frame(&mut self, id: FrameId) -> bool {
        let found = self.frames[id.0].unwrap_or_else(|| self.term(&self.plan[id].body));
        *self.frames[id.0].insert(found)
    }

    fn term(&mut self, term: &Term) -> bool {
        match term {
            Term::Element(element) => {
                let within = element.representation().is_some_and(|it| {
                    it.framing.initiator_discriminates
                        || matches!(it.content, Content::Complex(id) if self.frame(id))
                }) || matches!(&element.body, Body::Mapped(it) if discriminates(&it.statements));
                if within {
                    element.statements.is_guard.set(false);
                }
                within || discriminates(&element.statements)
            }
            Term::Group(group) => {
                let own = group.framing.initiator_discriminates || discriminates(&group.statements);
                group.terms().iter().fold(own, |found, term| self.term(term) | found)
            }
        }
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
