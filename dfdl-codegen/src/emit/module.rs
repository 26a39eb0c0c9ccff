//! Puts the parts of a generated module together.

use std::collections::BTreeSet;
use std::path::Path;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::function::Emitter;
use super::shared::Shared;
use super::sites::Sites;
use super::{infoset, stream, types, validate};
use crate::Options;
use crate::diagnostic::Sources;
use crate::expr::Emit;
use crate::front::schema::Schema;
use crate::front::shape::Shapes;
use crate::plan::{Direction, Plan, VariableId};

/// What the earlier stages have made of a schema.
pub struct Input<'i> {
    pub schema: &'i Schema,
    pub shapes: &'i Shapes,
    pub plans: &'i [Plan],
    pub options: &'i Options,
    pub sources: &'i Sources,
    /// The folder of the main file.
    pub folder: &'i Path,
}

/// The items of the module, and the features of the runtime that they need.
pub fn module(input: &Input<'_>) -> (TokenStream, Vec<&'static str>) {
    let Input { schema, shapes, plans, options, sources, folder } = *input;
    let (mut shared, mut sites) = (Shared::default(), Sites::new(shapes));
    let mut items = types::emit(shapes, options);
    if options.serde {
        shared.require_feature("serde");
    }
    for plan in plans.iter().filter(|plan| plan.documents.iter().any(Option::is_some)) {
        items.extend(direction(shapes, plan, options, &mut shared, &mut sites));
    }
    items.extend(stream::emit(shapes, plans, &sites));
    items.extend(infoset::emit(shapes, &plans[1], options, &mut shared));
    if options.validation {
        items.extend(validate::emit(shapes, options, sources, &mut shared));
    }
    let (constants, table) = (shared.used_by(&items), sites.table(schema, shapes, sources, folder));
    (
        quote!(use ::dfdl_runtime::__private as rt; #items #constants #table),
        shared.features.into_iter().collect(),
    )
}

fn direction(
    shapes: &Shapes,
    plan: &Plan,
    options: &Options,
    shared: &mut Shared,
    sites: &mut Sites,
) -> TokenStream {
    // Instances are taken to be local. Emitting shows which are not, and is then done again.
    let instanced = (0..plan.variables.len()).map(VariableId).filter(|id| plan[*id].is_instanced);
    let mut local: BTreeSet<_> = instanced.collect();
    let items = loop {
        let mut emitter = Emitter::new(shapes, plan, options, shared, sites, local.clone());
        let mut items = TokenStream::new();
        for (root, document) in shapes.roots.iter().zip(&plan.documents) {
            items.extend(document.map(|id| match plan.direction {
                Direction::Parse => emitter.parse_root(root, id),
                Direction::Unparse => emitter.unparse_root(root, id),
            }));
        }
        items.extend(emitter.finish());
        if std::mem::replace(&mut local, emitter.local_variables()) == local {
            break items;
        }
    };
    let name =
        format_ident!("{}", if plan.direction == Direction::Parse { "parse" } else { "unparse" });
    quote! {
        #[allow(
            unused_assignments, unused_mut,
            unused_variables,
            clippy::too_many_arguments,
            reason = "the schema decides what is used, and what a type needs of those around it"
        )]
        mod #name {
            use super::*;
            #items
        }
    }
}
