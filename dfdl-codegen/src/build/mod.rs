//! Builds the steps of a plan. `parse` and `unparse` are the two builders, and the rest is what
//! they share.
//!
//! A frame's function is built when it is first called. Its parameters are whatever its body
//! turned out to use.

mod call;
mod expression;
mod formats;
mod framing;
mod function;
mod layer;
mod mapping;
mod parse;
mod route;
mod rows;
mod scope;
mod spelled;
mod unparse;
mod variables;

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

pub use self::parse::inspect::instrument;
use crate::analyse::Facts;
use crate::front::shape::{RepEnumId, Shapes};
use crate::optimise::Passes;
use crate::plan::{Direction, FrameId, Plan, VariableId};
use crate::primitive::Primitive;
use crate::steps::{FunctionId, Program, Sites};

/// What the earlier stages know of one direction.
#[derive(Clone, Copy)]
pub struct Input<'p> {
    pub shapes: &'p Shapes,
    pub plan: &'p Plan,
    pub facts: &'p Facts<'p>,
    pub passes: Passes<'p>,
}

/// A program while it is being built.
struct Module<'p> {
    input: Input<'p>,
    sites: &'p mut Sites,
    program: Program,
    signatures: HashMap<FrameId, Vec<Rc<call::Signature>>>,
    mappings: HashMap<(RepEnumId, Primitive), FunctionId>,
    /// The function that adds up the length of each frame so far, if it can have one.
    sums: HashMap<FrameId, Option<FunctionId>>,
    variables: variables::VariableUse,
}

/// The program for the roots that have the plan's direction.
pub fn build(input: Input<'_>, sites: &mut Sites) -> Program {
    let Input { shapes, plan, .. } = input;
    let instanced = (0..plan.variables.len()).map(VariableId).filter(|id| plan[*id].is_instanced);
    // Instances are taken to be locals. Building shows which cannot be, and is then done again.
    let mut local: BTreeSet<_> = instanced.collect();
    loop {
        let mut module = Module {
            input,
            sites,
            program: Program::new(plan.direction),
            signatures: HashMap::new(),
            mappings: HashMap::new(),
            sums: HashMap::new(),
            variables: variables::VariableUse::new(local.clone()),
        };
        for (index, document) in plan.documents.iter().enumerate() {
            let Some(document) = *document else { continue };
            let builder = function::Builder::for_root(&mut module, &shapes.roots[index]);
            match plan.direction {
                Direction::Parse => parse::root(builder, index, &plan[document]),
                Direction::Unparse => unparse::root(builder, index, &plan[document]),
            }
        }
        module.declare_variables();
        let proven = module.variables.proven_local();
        if proven == local {
            return module.program;
        }
        local = proven;
    }
}
