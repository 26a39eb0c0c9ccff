//! The constants by which code names the sites that it is at.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::front::shape::{ShapeId, Shapes};
use crate::names::{Names, snake_case, unraw};
use crate::print::literal::integer;
use crate::steps::{SiteId, Sites};

pub(super) struct SiteNames<'s> {
    shapes: &'s Shapes,
    sites: &'s Sites,
    names: Names,
    /// By whether it is a shared type, and its number.
    used: BTreeMap<(bool, usize), Ident>,
}

impl<'s> SiteNames<'s> {
    pub fn new(shapes: &'s Shapes, sites: &'s Sites) -> Self {
        Self { shapes, sites, names: Names::default(), used: BTreeMap::new() }
    }

    pub fn site(&mut self, id: SiteId) -> TokenStream {
        let site = &self.sites.all()[id.0];
        let shape = &self.shapes[site.shape];
        let own = site.slot.map_or("group".to_owned(), |slot| unraw(&shape[slot].field));
        let owner = if shape.is_document() { String::new() } else { unraw(&shape.type_name) };
        self.constant((false, id.0), &[&owner, &own])
    }

    /// The number of a type that several elements share.
    pub fn shared(&mut self, id: ShapeId) -> TokenStream {
        self.constant((true, id.0), &["shared", &unraw(&self.shapes[id].type_name)])
    }

    fn constant(&mut self, key: (bool, usize), words: &[&str]) -> TokenStream {
        let base = || snake_case(&words.join(" ")).to_ascii_uppercase();
        let name = self.used.entry(key).or_insert_with(|| self.names.unique(&base()));
        quote!(site::#name)
    }

    pub fn module(self) -> Option<TokenStream> {
        let (numbers, names) =
            (self.used.keys().map(|key| integer(key.1 as u64)), self.used.values());
        let is_ascii = names.clone().all(|name| name.to_string().is_ascii());
        let allowed = (!is_ascii).then(|| quote!(#[allow(non_upper_case_globals)]));
        (!self.used.is_empty())
            .then(|| quote!(#allowed mod site { #(pub const #names: u32 = #numbers;)* }))
    }
}
