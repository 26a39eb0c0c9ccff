//! What all parts of a generated module share: its constants, and the runtime features it needs.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use crate::expr::{Emit, OperandId};
use crate::names::Names;

pub struct Shared {
    names: Names,
    known: HashMap<String, Ident>,
    constants: Vec<(Ident, TokenStream)>,
    pub features: BTreeSet<&'static str>,
}

impl Default for Shared {
    fn default() -> Self {
        let mut names = Names::default();
        names.claim("SCHEMA");
        Self { names, known: HashMap::new(), constants: Vec::new(), features: BTreeSet::new() }
    }
}

impl Shared {
    /// A `const`, not a `static`, so that it is folded into code in any crate or codegen unit.
    fn declare(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident {
        let Self { names, known, constants, .. } = self;
        let name = known.entry(format!("{ty} {value}")).or_insert_with(|| {
            let name = names.unique(name_hint);
            constants.push((name.clone(), quote!(const #name: #ty = #value;)));
            name
        });
        name.clone()
    }

    /// The declarations of the constants that `code` uses.
    pub fn used_by(&self, code: &TokenStream) -> TokenStream {
        let mut unused: HashSet<_> = self.constants.iter().map(|(name, _)| name).collect();
        strike(code.clone(), &mut unused);
        // A constant can use only earlier ones.
        for (name, item) in self.constants.iter().rev() {
            if !unused.contains(name) {
                strike(item.clone(), &mut unused);
            }
        }
        self.constants
            .iter()
            .filter(|(name, _)| !unused.contains(name))
            .map(|it| it.1.clone())
            .collect()
    }

    /// Whether `code` is just the name of a constant.
    pub fn is_constant(&self, code: &TokenStream) -> bool {
        let code = code.to_string();
        self.constants.iter().any(|(name, _)| *name == code)
    }
}

fn strike(code: TokenStream, unused: &mut HashSet<&Ident>) {
    for tree in code {
        match tree {
            TokenTree::Group(group) => strike(group.stream(), unused),
            TokenTree::Ident(name) => drop(unused.remove(&name)),
            _ => {}
        }
    }
}

impl Emit for Shared {
    fn operand(&mut self, _: OperandId) -> TokenStream {
        unreachable!("only the parser and the unparser have expressions")
    }

    fn constant(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident {
        self.declare(name_hint, ty, value)
    }

    fn require_feature(&mut self, feature: &'static str) {
        self.features.insert(feature);
    }
}
