//! The struct of a schema's variables, and of the properties that are computed from them.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Printer, inline};
use crate::names::{Names, snake_case};
use crate::plan::{Plan, VariableId};
use crate::print::paths::Lifetime;
use crate::steps::{Block, Inlining, Op, Program, PropertyId, Type, Value, Variables, run};

pub(super) struct VariableNames {
    fields: HashMap<Value, Ident>,
    properties: Vec<Ident>,
}

fn variable_of(place: &Value) -> VariableId {
    match place {
        Value::Variable(id) | Value::FirstInstance(id) => *id,
        _ => unreachable!("each field is an instance of a variable"),
    }
}

impl VariableNames {
    pub fn new(plan: &Plan, program: &Program) -> Self {
        let mut names = Names::default();
        let fields = program.variables.iter().flat_map(|it| &it.fields).map(|(place, _)| {
            let prefix = if matches!(place, Value::FirstInstance(_)) { "first_" } else { "" };
            let name = snake_case(&plan[variable_of(place)].name);
            (place.clone(), names.unique(&format!("{prefix}{name}")))
        });
        let fields = fields.collect();
        Self {
            fields,
            properties: program.properties.iter().map(|it| names.unique(&it.name)).collect(),
        }
    }

    pub fn field(&self, place: &Value) -> &Ident {
        &self.fields[place]
    }

    /// The name of both its field and its method.
    pub fn property(&self, id: PropertyId) -> &Ident {
        &self.properties[id.0]
    }
}

impl Printer<'_> {
    /// The statements that drop each property that reads a variable.
    pub(super) fn forget(&self, id: VariableId) -> TokenStream {
        let properties = self.program.properties.iter().zip(&self.variables.properties);
        let names =
            properties.filter(|(property, _)| property.reads.contains(&id)).map(|(_, name)| name);
        quote!(#(vars.#names.forget();)*)
    }

    pub(super) fn variables_type(&mut self) -> Option<TokenStream> {
        let Variables { fields, updates } = self.program.variables.as_ref()?;
        let (mut declarations, mut values) = (Vec::new(), Vec::new());
        let firsts = run(Op::Array, fields.iter().map(|(_, first)| first.clone()));
        self.name_locals(&[], &Block::new(updates.clone(), firsts));
        for (place, first) in fields {
            let ty = Type::Variable(self.plan[variable_of(place)].primitive);
            let (ty, first, name) = (
                self.paths.ty(&ty, Lifetime::Static),
                self.value(first),
                self.variables.field(place),
            );
            declarations.push(quote!(#name: #ty));
            values.push(quote!(#name: #first));
        }
        let mutable = (!updates.is_empty()).then(|| quote!(mut));
        let (updates, mut methods) = (self.steps(updates), TokenStream::new());
        for id in (0..self.program.properties.len()).map(PropertyId) {
            let (name, ty) = (self.variables.property(id).clone(), self.property_type(id));
            declarations.push(quote!(#name: rt::Resolved<#ty>));
            values.push(quote!(#name: Default::default()));
            methods.extend(self.property(id));
        }
        let (state, ty) = (self.state(), self.state_type(Lifetime::Inferred));
        Some(quote! {
            #[allow(dead_code)]
            struct Vars { #(#declarations),* }

            impl Vars {
                #[inline]
                fn new(#state: &#ty, options: &rt::Options) -> Result<Self, rt::Fault> {
                    let #mutable vars = Self { #(#values),* };
                    #updates
                    Ok(vars)
                }

                #methods
            }
        })
    }

    fn property_type(&self, id: PropertyId) -> TokenStream {
        self.paths
            .ty(self.program.properties[id.0].ty.as_ref().unwrap_or(&Type::BOOL), Lifetime::Static)
    }

    fn property(&mut self, id: PropertyId) -> TokenStream {
        let (property, ty) = (&self.program.properties[id.0], self.property_type(id));
        self.name_locals(&[], &property.body);
        let outer = std::mem::replace(&mut self.vars, quote!(self));
        let body = self.closure_body(&property.body);
        self.vars = outer;
        let (result, method) = match property.ty {
            Some(_) => (quote!(Result<&#ty, rt::Fault>), quote!(get)),
            None => (ty, quote!(holds)),
        };
        let (name, inline) = (self.variables.property(id), inline(Inlining::Allowed));
        let (state, ty) = (self.state(), self.state_type(Lifetime::Inferred));
        quote!(#inline fn #name(&self, #state: &#ty) -> #result { self.#name.#method(#state.reads(), || #body) })
    }
}
