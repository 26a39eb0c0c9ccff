//! The private module of a parser or an unparser, and its functions.

mod locals;
mod operation;
mod shadows;
mod site_names;
mod statements;
mod values;
mod variables;

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::locals::LocalNames;
use self::site_names::SiteNames;
use self::variables::VariableNames;
use super::Directed;
use super::constant::Constants;
use super::paths::{Lifetime, Paths};
use crate::front::shape::{ShapeId, Shapes};
use crate::names::Names;
use crate::plan::{Direction, Kept, Plan};
use crate::steps::{Function, FunctionId, Inlining, Program, Role, Sites, Type};

/// What a schema may well say, and a person would not write.
pub fn allowed_lints() -> TokenStream {
    quote! {
        #[allow(
            invalid_nan_comparisons, unreachable_code, unused_assignments, unused_comparisons,
            unused_variables,
            clippy::complexity, clippy::style, clippy::absurd_extreme_comparisons, clippy::eq_op,
            clippy::erasing_op, clippy::ifs_same_cond, clippy::impossible_comparisons,
            clippy::modulo_one, clippy::overly_complex_bool_expr, clippy::redundant_comparisons,
            clippy::reversed_empty_ranges,
            reason = "the schema decides what is computed, and what is used"
        )]
    }
}

struct Printer<'p> {
    shapes: &'p Shapes,
    plan: &'p Plan,
    program: &'p Program,
    paths: Paths<'p>,
    constants: Constants<'p>,
    sites: SiteNames<'p>,
    functions: HashMap<FunctionId, Ident>,
    /// The names that no local may have.
    reserved: HashSet<String>,
    variables: VariableNames,
    shadow_fields: HashMap<(ShapeId, Kept), Ident>,
    /// Those of the function that is being printed.
    locals: LocalNames,
    /// What the struct of variables is called there.
    vars: TokenStream,
}

/// Adds to `features` those of the runtime that the module needs.
pub fn module(
    shapes: &Shapes,
    directed: &Directed<'_>,
    sites: &Sites,
    features: &mut BTreeSet<&'static str>,
) -> TokenStream {
    let Directed { plan, program, .. } = directed;
    let verb = if plan.direction == Direction::Parse { "parse" } else { "unparse" };
    let (order, mut names) = (program.callees_first(), Names::default());
    let named = order.iter().rev().filter(|id| !matches!(program[**id].role, Role::Root { .. }));
    let functions: HashMap<_, _> = named
        .map(|&id| (id, names.unique(&format!("{verb}_{}", program[id].name.replace("__", "_")))))
        .collect();
    let own = ["p", "u", "vars", "options"].map(String::from);
    let mut printer = Printer {
        shapes,
        plan,
        program,
        paths: Paths::top(shapes),
        constants: Constants::new(shapes),
        sites: SiteNames::new(shapes, sites),
        reserved: functions.values().map(Ident::to_string).chain(own).collect(),
        functions,
        variables: VariableNames::new(plan, program),
        shadow_fields: shadows::field_names(shapes, plan),
        locals: LocalNames::default(),
        vars: quote!(vars),
    };
    let functions: TokenStream = order.iter().rev().map(|&id| printer.function(id)).collect();
    let (variables, shadows) = (printer.variables_type(), printer.shadow_types());
    features.extend(program.features.union(&printer.constants.features));
    let (constants, sites) = (printer.constants.items, printer.sites.module());
    let (name, allowed) = (format_ident!("{verb}"), allowed_lints());
    quote!(#allowed mod #name { use super::*; #functions #variables #shadows #constants #sites })
}

fn inline(inlining: Inlining) -> TokenStream {
    match inlining {
        Inlining::Always => quote!(#[cfg_attr(not(debug_assertions), inline(always))]),
        Inlining::Allowed => quote!(#[inline]),
        Inlining::Never => quote!(#[inline(never)]),
    }
}

impl Printer<'_> {
    fn parses(&self) -> bool {
        self.program.direction == Direction::Parse
    }

    fn state(&self) -> TokenStream {
        if self.parses() { quote!(p) } else { quote!(u) }
    }

    fn state_type(&self, lifetime: Lifetime) -> TokenStream {
        if self.parses() { quote!(rt::Parser<#lifetime>) } else { quote!(rt::Unparser<'_>) }
    }

    fn function(&mut self, id: FunctionId) -> TokenStream {
        let function = &self.program[id];
        self.name_locals(&function.parameters, &function.body);
        let inline = inline(function.inlining);
        let (result, can_fail) = match &function.role {
            &Role::Root { index, has_variables } => {
                return self.root(function, index, has_variables);
            }
            Role::Content => (quote!(()), true),
            Role::Conversion { result, can_fail } => {
                (self.paths.ty(result, Lifetime::Static), *can_fail)
            }
        };
        let (result, body) = match can_fail {
            true => (quote!(Result<#result, rt::Fault>), self.result_block(&function.body)),
            false => (result, self.block(&function.body)),
        };
        let (name, signature) = (&self.functions[&id], self.signature(function));
        quote!(#inline fn #name #signature -> #result { #body })
    }

    /// The generics and the parameters. What a parser fills borrows from the same input.
    fn signature(&self, function: &Function) -> TokenStream {
        let is_filled = |ty: &Type| matches!(ty, Type::RefMut(inner) if inner.borrows(self.shapes));
        let types = function.parameters.iter().map(|local| self.program.locals.ty(*local));
        let borrows = types.clone().any(is_filled);
        let own = function.parameters.iter().zip(types).map(|(local, ty)| {
            let lifetime = if is_filled(ty) { Lifetime::Input } else { Lifetime::Inferred };
            let (name, ty) = (self.locals.name(*local), self.paths.ty(ty, lifetime));
            quote!(#name: #ty)
        });
        let (state, ty) = (
            self.state(),
            self.state_type(if borrows { Lifetime::Input } else { Lifetime::Inferred }),
        );
        let state = (function.role == Role::Content).then(|| quote!(#state: &mut #ty));
        let mutable = (!function.effects.written.is_empty()).then(|| quote!(mut));
        let vars = (!function.effects.touched.is_empty()).then(|| quote!(vars: &#mutable Vars));
        let (generics, parameters) =
            (Lifetime::Input.of(borrows), state.into_iter().chain(own).chain(vars));
        quote!(#generics(#(#parameters),*))
    }

    fn root(&mut self, function: &Function, index: usize, has_variables: bool) -> TokenStream {
        let (root, state, inline) =
            (&self.shapes.roots[index], self.state(), inline(function.inlining));
        let variables = has_variables.then(|| quote!(let vars = &mut Vars::new(#state, options)?;));
        let body = self.result_block(&function.body);
        if self.parses() {
            let ty = self.paths.root(root, Lifetime::Input);
            return quote! {
                impl<'a> rt::Parse<'a> for #ty {
                    const SCHEMA: &'static rt::SchemaInfo = &SCHEMA;

                    #inline
                    fn parse_document(p: &mut rt::Parser<'a>, options: &rt::Options) -> Result<Self, rt::Fault> {
                        #variables #body
                    }
                }
            };
        }
        let ty = self.paths.root(root, Lifetime::Inferred);
        quote! {
            impl rt::Unparse for #ty {
                fn schema(&self) -> &'static rt::SchemaInfo {
                    &SCHEMA
                }

                #inline
                fn unparse_document(&self, u: &mut rt::Unparser<'_>, options: &rt::Options) -> Result<(), rt::Fault> {
                    #variables #body
                }
            }
        }
    }
}
