//! The names of one function's locals. A name is used again once its local has had its last use.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Printer;
use crate::names::Names;
use crate::steps::{Local, Node, Step, Value, Visit};

#[derive(Default)]
pub(super) struct LocalNames {
    names: HashMap<Local, Ident>,
    lives: Lives,
}

impl LocalNames {
    pub fn name(&self, local: Local) -> &Ident {
        &self.names[&local]
    }

    pub fn is_used(&self, local: Local) -> bool {
        self.lives.last_uses.contains_key(&local)
    }

    /// Whether binding one to the other would be `let x = x;`.
    pub fn is_alias(&self, local: Local, other: Local) -> bool {
        self.name(local) == self.name(other)
            && [local, other].iter().all(|it| !self.lives.changed.contains(it))
    }

    /// The name as it is declared.
    pub fn binding(&self, local: Local) -> TokenStream {
        let (name, mutable) =
            (self.name(local), self.lives.changed.contains(&local).then(|| quote!(mut)));
        quote!(#mutable #name)
    }
}

impl Printer<'_> {
    pub(super) fn name_locals(&mut self, parameters: &[Local], body: &(impl Node + ?Sized)) {
        let mut lives = Lives::default();
        parameters.iter().for_each(|parameter| lives.declaration(parameter));
        body.accept(&mut lives);
        // The parameters, and the members of a pattern, must differ even if they are never used.
        let (mut names, mut taken_until) = (HashMap::new(), HashMap::new());
        for &(local, declared) in &lives.declarations {
            let base = self.program.locals.name(local);
            let numbered = (2..).map(|number| format!("{}_{number}", base.trim_end_matches('_')));
            let candidates = std::iter::once(base.to_owned()).chain(numbered);
            let mut candidates = candidates
                .filter(|it| !self.reserved.contains(it))
                .map(|it| Names::default().unique(&it));
            let name =
                candidates.find(|it| taken_until.get(it).is_none_or(|until| *until < declared));
            let name = name.expect("there are more numbers than locals");
            taken_until
                .insert(name.clone(), lives.last_uses.get(&local).copied().unwrap_or(declared));
            names.insert(local, name);
        }
        self.locals = LocalNames { names, lives };
    }
}

/// When each local is declared and last used, in the order of printing.
#[derive(Default)]
struct Lives {
    /// It advances at each value, so locals that are declared together have the same time.
    clock: usize,
    declarations: Vec<(Local, usize)>,
    last_uses: HashMap<Local, usize>,
    changed: HashSet<Local>,
}

impl Lives {
    /// A change through a reference is no change to the reference.
    fn change(&mut self, place: &Value) {
        match (place, place.base()) {
            (Value::Local(local), _) => self.changed.extend([*local]),
            (Value::Deref(_), _) | (_, None) => {}
            (_, Some(base)) => self.change(base),
        }
    }
}

impl Visit for Lives {
    fn step(&mut self, step: &Step) {
        if let Step::Store(place, _) = step {
            self.change(place);
        }
        step.walk(self);
    }

    fn value(&mut self, value: &Value) {
        if let Value::Local(local) = value {
            self.last_uses.insert(*local, self.clock);
        }
        self.clock += 1;
        if let Some(place) = value.changed_place() {
            self.change(place);
        }
        value.walk(self);
    }

    fn declaration(&mut self, local: &Local) {
        self.declarations.push((*local, self.clock));
    }
}
