//! Gives the elements that differ only in their field and their site one function.
//!
//! A large schema has thousands of elements but few kinds of them, so rustc has much less to do.

use std::collections::{HashMap, HashSet};

use super::extract::{Extracted, Grain, Uses, call_of};
use super::inlining::is_large;
use crate::front::shape::Shapes;
use crate::steps::{
    EachList, EachValue, FunctionId, Inlining, Local, Locals, Node, Program, Step, Type, Value,
    VisitMut,
};

/// An element with fewer values than this is no longer than a call.
const MIN_SIZE: usize = 6;

/// The types of the locals, the parameters first, and the steps with the locals numbered from 0.
type Form = (Vec<Type>, Vec<Step>);

pub(super) fn share(program: &mut Program, shapes: &Shapes) {
    if !is_large(program) {
        return;
    }
    let mut counts: HashMap<Form, usize> = HashMap::new();
    each_element(program, shapes, |_, _, _, form| *counts.entry(form).or_default() += 1);
    let mut functions: HashMap<Form, FunctionId> = HashMap::new();
    each_element(program, shapes, |program, step, extracted, form| {
        let Step::Part(name, _) = step else { return };
        if counts[&form] > 1 {
            let (name, arguments) = (format!("like_{name}"), extracted.arguments.clone());
            let function = functions
                .entry(form)
                .or_insert_with(|| extracted.add(name, Inlining::Never, program).0);
            *step = call_of((*function, arguments));
        }
    });
}

/// Calls `look` for the steps of each element that could be a function.
fn each_element(
    program: &mut Program,
    shapes: &Shapes,
    mut look: impl FnMut(&mut Program, &mut Step, Extracted, Form),
) {
    program.rewrite(|program, _, body| {
        let uses = Uses::of(body);
        // Those that hold others are left, so the steps of an element are the same on each visit.
        let mut holders = HashSet::new();
        body.each_step(&mut |step| {
            if let Step::Part(_, steps) = step {
                let mut has_part = false;
                steps.each_step(&mut |inner| has_part |= matches!(inner, Step::Part(..)));
                holders.extend(has_part.then_some(std::ptr::from_ref(step)));
            }
        });
        EachList(|steps: &mut Vec<Step>| {
            for step in
                steps.iter_mut().filter(|step| !holders.contains(&std::ptr::from_ref(*step)))
            {
                if let Step::Part(_, element) = step
                    && element.size() >= MIN_SIZE
                    && uses.are_confined_to(element)
                    && let Some(mut extracted) =
                        Extracted::new(element, Grain::Field, &mut program.locals, shapes)
                {
                    pass_site(&mut extracted, &mut program.locals);
                    let form = form(&extracted, &program.locals);
                    look(program, step, extracted, form);
                }
            }
        })
        .block(body);
    });
}

/// Makes the site a parameter, if there is just one.
fn pass_site(extracted: &mut Extracted, locals: &mut Locals) {
    let mut sites = HashSet::new();
    extracted.steps.each_value(&mut |value| {
        if let Value::Site(site) = value {
            sites.insert(*site);
        }
    });
    let [site] = Vec::from_iter(sites)[..] else { return };
    let parameter = locals.add("site", Type::U32);
    extracted.parameters.insert(0, parameter);
    extracted.arguments.insert(0, Value::Site(site));
    EachValue(|value: &mut Value| {
        if matches!(value, Value::Site(_)) {
            *value = parameter.into();
        }
    })
    .steps(&mut extracted.steps);
}

fn form(extracted: &Extracted, locals: &Locals) -> Form {
    struct Renumber(HashMap<Local, Local>);

    impl VisitMut for Renumber {
        fn value(&mut self, value: &mut Value) {
            match value {
                Value::Local(local) => self.declaration(local),
                _ => value.walk_mut(self),
            }
        }

        fn declaration(&mut self, local: &mut Local) {
            *local = self.0[local];
        }
    }

    let all = [extracted.parameters.clone(), extracted.steps.declared()].concat();
    let mut steps = extracted.steps.clone();
    Renumber(all.iter().copied().zip((0..).map(Local)).collect()).steps(&mut steps);
    (all.iter().map(|local| locals.ty(*local).clone()).collect(), steps)
}
