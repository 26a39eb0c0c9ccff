//! What all parts of a generated module share: its statics, and the runtime features it needs.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::expr::{Emit, OperandId};
use crate::names::Names;

pub struct Shared {
    names: Names,
    known: HashMap<String, Ident>,
    pub items: TokenStream,
    pub features: BTreeSet<&'static str>,
}

impl Default for Shared {
    fn default() -> Self {
        let mut names = Names::default();
        names.claim("SCHEMA");
        Self { names, known: HashMap::new(), items: TokenStream::new(), features: BTreeSet::new() }
    }
}

impl Shared {
    fn declare(
        &mut self,
        keyword: TokenStream,
        name_hint: &str,
        ty: TokenStream,
        value: TokenStream,
    ) -> Ident {
        let Self { names, known, items, .. } = self;
        let name = known.entry(format!("{keyword} {ty} {value}")).or_insert_with(|| {
            let name = names.unique(name_hint);
            items.extend(quote!(#keyword #name: #ty = #value;));
            name
        });
        name.clone()
    }

    /// A `const`, which is folded into the code that uses it in any codegen unit.
    pub fn inline_constant(
        &mut self,
        name_hint: &str,
        ty: TokenStream,
        value: TokenStream,
    ) -> Ident {
        self.declare(quote!(const), name_hint, ty, value)
    }
}

impl Emit for Shared {
    fn operand(&mut self, _: OperandId) -> TokenStream {
        unreachable!("only the parser and the unparser have expressions")
    }

    fn constant(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident {
        self.declare(quote!(static), name_hint, ty, value)
    }

    fn require_feature(&mut self, feature: &'static str) {
        self.features.insert(feature);
    }
}
