//! The struct of a schema's variables, and the statements that change it.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Emitter, borrows};
use crate::emit::block::{Block, number};
use crate::expr::{Emit, Expr};
use crate::front::shape::primitive_type;
use crate::names::{Names, snake_case, unraw};
use crate::plan::{Assignment, Instance, Kept, Plan, Variable, VariableId};

pub struct Fields {
    names: Vec<Ident>,
    used: BTreeSet<VariableId>,
    /// The variables whose first value is computed, and is also that of new instances.
    inherited: BTreeSet<VariableId>,
    /// The variables that no function uses outside an instance that it makes itself. Those
    /// instances are its local variables, so backtracking need not save them.
    local: BTreeSet<VariableId>,
    delimiter_caches: Vec<Ident>,
    pub is_needed: bool,
}

/// Instances that have been made, and the statements that end them.
pub struct OpenInstances {
    depth: usize,
    close: TokenStream,
}

impl Fields {
    pub fn new(plan: &Plan, local: BTreeSet<VariableId>) -> Self {
        let bases: Vec<_> = plan.variables.iter().map(|it| snake_case(&it.name.local)).collect();
        let names = Names::default().unique_each(&bases);
        Self {
            names,
            used: BTreeSet::new(),
            inherited: BTreeSet::new(),
            local,
            delimiter_caches: Vec::new(),
            is_needed: false,
        }
    }
}

/// Whether the default must be evaluated even if nothing uses the variable (section 7.7.1).
pub fn is_eager(variable: &Variable) -> bool {
    variable.default.as_ref().is_some_and(|default| default.constant().is_none())
}

fn inherited_name(field: &Ident) -> Ident {
    // No name from a schema has two underscores at its start.
    format_ident!("__{}", unraw(field))
}

impl Emitter<'_> {
    /// The variables that were taken to be local, less those that proved not to be.
    pub fn local_variables(&self) -> BTreeSet<VariableId> {
        &self.variables.local - &self.variables.used
    }

    pub fn variable(&mut self, id: VariableId) -> TokenStream {
        self.f.uses.touched.insert(id);
        if let Some((_, name)) = self.f.instances.iter().rfind(|it| it.0 == id) {
            return quote!(#name);
        }
        self.variables.used.insert(id);
        let name = &self.variables.names[id.0];
        quote!(vars.#name)
    }

    /// A new field for a delimiter. No name from a schema has three underscores at its start.
    pub(super) fn delimiter_cache(&mut self) -> Ident {
        let name = format_ident!("___delimiter{}", self.variables.delimiter_caches.len());
        self.variables.delimiter_caches.push(name.clone());
        name
    }

    pub fn written_variable(&mut self, id: VariableId) -> TokenStream {
        self.f.uses.written.insert(id);
        self.variable(id)
    }

    fn definition(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.plan[id];
        let is_watched = |it: &&Variable| {
            it.is_assigned && it.can_default && !self.plan.conventions.sets_after_read
        };
        let rank = self.plan.variables[..id.0].iter().filter(is_watched).count();
        let (name, read_bit) =
            (&*variable.name.local, number(u64::from(is_watched(&variable)) << (rank % 64)));
        let value = quote!(rt::Definition { name: #name, read_bit: #read_bit });
        let name = self.constant(
            &format!("VARIABLE_{}", snake_case(name).to_uppercase()),
            quote!(rt::Definition),
            value,
        );
        quote!(&#name)
    }

    /// Emits code that may be undone. Gives with it the statements that save the variables that
    /// it changes, and those that restore them.
    pub fn undoable<T>(
        &mut self,
        emit: impl FnOnce(&mut Self) -> T,
    ) -> (T, TokenStream, TokenStream) {
        let outer = std::mem::take(&mut self.f.uses.written);
        let emitted = emit(self);
        let (mut save, mut restore) = (TokenStream::new(), TokenStream::new());
        for id in self.f.uses.written.clone() {
            let saved = self.f.fresh(&format!("saved_{}", unraw(&self.variables.names[id.0])));
            let variable = self.variable(id);
            save.extend(quote!(let #saved = #variable.clone();));
            restore.extend(quote!(#variable = #saved.clone();));
        }
        self.f.uses.written.extend(outer);
        (emitted, save, restore)
    }

    /// A value for a variable, and whether it is an `Option` because it may have to wait.
    fn variable_value(&mut self, value: &Expr) -> (TokenStream, bool) {
        let (tokens, waits) = self.watching(|this| this.owned_expression(value));
        if !waits {
            return (tokens, false);
        }
        self.f.uses.defers = true;
        let result = Block::of(tokens).result().expression();
        (quote!(u.known(|u| #result)?), true)
    }

    /// Emits code, and tells whether it may have to wait. The caller then sees to that.
    pub fn watching<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let outer = std::mem::take(&mut self.f.waits);
        let emitted = emit(self);
        (emitted, std::mem::replace(&mut self.f.waits, outer))
    }

    pub fn assignments(&mut self, assignments: &[Assignment]) -> TokenStream {
        let statements = assignments.iter().map(|Assignment { variable, value }| {
            let ((value, waits), state) = (self.variable_value(value), self.state());
            let (variable, set) = (
                self.written_variable(*variable),
                if self.parses() { quote!(set) } else { quote!(assign) },
            );
            let value = if waits || self.parses() { value } else { quote!(Some(#value)) };
            quote! {
                let it = #value;
                #variable.#set(it, #state.reads())?;
            }
        });
        statements.collect()
    }

    /// The statements that make new instances. They hold until [`Self::close_instances`].
    pub fn instances(&mut self, instances: &[Instance]) -> (TokenStream, OpenInstances) {
        let (mut open, mut close) = (TokenStream::new(), TokenStream::new());
        let depth = self.f.instances.len();
        for Instance { variable: id, default, number } in instances {
            let definition = self.definition(*id);
            let mut instance = match default.as_ref().map(|default| self.variable_value(default)) {
                Some((value, true)) => quote!(rt::Variable::deferred(#definition, #value)),
                Some((value, false)) => quote!(rt::Variable::new(#definition, Some(#value))),
                None => {
                    let value = self.inherited_value(*id);
                    quote!(rt::Variable::new(#definition, #value))
                }
            };
            let (base, is_local) =
                (unraw(&self.variables.names[id.0]), self.variables.local.contains(id));
            let name = self.f.fresh(&format!("{}_{base}", if is_local { "new" } else { "outer" }));
            let variable = if is_local { quote!(#name) } else { self.written_variable(*id) };
            let mut end = TokenStream::new();
            if let Some(memo) = self.kept(Kept::Instance(*id, *number)) {
                instance.extend(quote!(.awaiting(#memo.peek().cloned())));
                end.extend(quote!(#memo.set(#variable.peek().cloned());));
            }
            if is_local {
                let ty = primitive_type(self.plan[*id].primitive, &quote!('static));
                open.extend(quote!(let mut #name: rt::Variable<#ty> = #instance;));
                self.f.instances.push((*id, name));
            } else {
                open.extend(quote!(let it = #instance; let #name = ::core::mem::replace(&mut #variable, it);));
                end.extend(quote!(#variable = #name;));
            }
            close = quote!(#end #close);
        }
        (open, OpenInstances { depth, close })
    }

    /// The statements that end instances.
    pub fn close_instances(
        &mut self,
        OpenInstances { depth, close }: OpenInstances,
    ) -> TokenStream {
        for (id, _) in self.f.instances.split_off(depth) {
            if self.f.instances.iter().all(|outer| outer.0 != id) {
                self.f.uses.touched.remove(&id);
                self.f.uses.written.remove(&id);
            }
        }
        close
    }

    /// Likewise for the global instances that unparsing reads ahead of their assignment.
    pub fn awaited_globals(&mut self) -> (TokenStream, TokenStream) {
        let (mut open, mut close) = (TokenStream::new(), TokenStream::new());
        for id in (0..self.plan.variables.len()).map(VariableId) {
            if let Some(memo) =
                self.kept(Kept::Instance(id, 0)).filter(|_| !self.variables.local.contains(&id))
            {
                let variable = self.written_variable(id);
                open.extend(quote!(#variable = #variable.clone().awaiting(#memo.peek().cloned());));
                close.extend(quote!(#memo.set(#variable.peek().cloned());));
            }
        }
        (open, close)
    }

    /// The `Option` that an instance with no default of its own starts with.
    fn inherited_value(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.plan[id];
        if !variable.is_external && !is_eager(variable) {
            return self.first_value(id);
        }
        self.variables.inherited.insert(id);
        self.variables.used.insert(id);
        let name = inherited_name(&self.variables.names[id.0]);
        quote!(vars.#name.peek().cloned())
    }

    fn first_value(&mut self, id: VariableId) -> TokenStream {
        let variable = &self.plan[id];
        let default = variable.default.as_ref().map(|default| self.owned_expression(default));
        let name = variable.name.expanded();
        let lifetime = if borrows(variable.primitive) { quote!('static) } else { quote!() };
        let ty = primitive_type(variable.primitive, &lifetime);
        match (variable.is_external, default) {
            (true, Some(default)) => {
                quote!(rt::external::<#ty>(options, #name)?.or(Some(#default)))
            }
            (true, None) => quote!(rt::external(options, #name)?),
            (false, Some(default)) => quote!(Some(#default)),
            (false, None) => quote!(None),
        }
    }

    pub(super) fn variables_type(&mut self) -> TokenStream {
        if !self.variables.is_needed {
            return TokenStream::new();
        }
        // Backwards, since a default makes the variables that it reads used.
        let (mut fields, mut values, mut updates) = (Vec::new(), Vec::new(), Vec::new());
        for &id in self.plan.initialization.iter().rev() {
            let variable = &self.plan[id];
            if !self.variables.used.contains(&id) && !is_eager(variable) {
                continue;
            }
            let (name, ty) = (
                self.variables.names[id.0].clone(),
                primitive_type(variable.primitive, &quote!('static)),
            );
            let (definition, value) = (self.definition(id), self.first_value(id));
            let (first, empty) = (
                quote!(rt::Variable::new(#definition, #value)),
                quote!(rt::Variable::new(#definition, None)),
            );
            if self.variables.inherited.contains(&id) {
                let copy = inherited_name(&name);
                fields.push(quote!(#copy: rt::Variable<#ty>));
                values.push(quote!(#copy: #empty));
                updates.push(quote!(vars.#copy = vars.#name.clone();));
            }
            fields.push(quote!(#name: rt::Variable<#ty>));
            values.push(if is_eager(variable) {
                quote!(#name: #empty)
            } else {
                quote!(#name: #first)
            });
            updates.extend(is_eager(variable).then(|| quote!(vars.#name = #first;)));
        }
        [&mut fields, &mut values, &mut updates].into_iter().for_each(|list| list.reverse());
        for name in &self.variables.delimiter_caches {
            fields.push(quote!(#name: rt::DelimiterCache));
            values.push(quote!(#name: Default::default()));
        }
        let state =
            if self.parses() { quote!(p: &rt::Parser<'_>) } else { quote!(u: &rt::Unparser<'_>) };
        let body = if updates.is_empty() {
            quote!(Ok(Self { #(#values),* }))
        } else {
            quote!(let mut vars = Self { #(#values),* }; #(#updates)* Ok(vars))
        };
        quote! {
            #[allow(dead_code)]
            struct Vars { #(#fields),* }

            impl Vars {
                #[inline]
                fn new(#state, options: &rt::Options) -> Result<Self, rt::Fault> { #body }
            }
        }
    }
}
