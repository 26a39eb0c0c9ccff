//! What comes before `struct` or `enum`: documentation, derives, lints and visibility.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::docs;
use crate::front::shape::Layout;
use crate::names::unraw;
use crate::print::paths::Paths;

pub struct Header<'h> {
    docs: TokenStream,
    pub derives: Vec<&'static str>,
    pub allowed: Vec<TokenStream>,
    is_private: bool,
    name: &'h Ident,
    /// The user's.
    attributes: &'h TokenStream,
}

impl<'h> Header<'h> {
    pub fn new(
        name: &'h Ident,
        docs: TokenStream,
        is_private: bool,
        attributes: &'h TokenStream,
    ) -> Self {
        let derives = vec!["Debug", "Clone", "PartialEq"];
        Self { docs, derives, allowed: Vec::new(), is_private, name, attributes }
    }

    /// Adds the traits that a type of this layout can have, if they are wanted.
    pub fn with_layout(mut self, layout: Layout, paths: Paths<'_>) -> Self {
        if paths.shapes.derives_all {
            self.derives.extend((!layout.owns_memory).then_some("Copy"));
            self.derives.extend(["Eq", "Hash"].into_iter().filter(|_| !layout.has_float));
        }
        self
    }

    /// Whether the type must derive `Clone`, and so cannot implement it by hand.
    pub fn must_derive_clone(&self) -> bool {
        self.derives.contains(&"Copy")
            || derived_by(self.attributes).iter().any(|it| it == "Clone" || it == "Copy")
    }

    /// Allows what Clippy may say of names that are the schema's to choose.
    pub fn allow_variants<'v>(&mut self, variants: impl Iterator<Item = &'v Ident>) {
        let names: Vec<_> = variants.map(unraw).collect();
        let all_share = |end: fn(&str) -> Option<char>| {
            names.windows(2).all(|pair| end(&pair[0]) == end(&pair[1]))
        };
        let repeats = all_share(|name| name.chars().next())
            || all_share(|name| name.chars().next_back())
            || names.iter().any(|name| name.contains(&self.name.to_string()));
        if names.len() >= 3 && repeats {
            self.allowed.push(quote!(clippy::enum_variant_names));
        }
        if names.iter().any(|name| is_acronym(name)) && !is_acronym(&self.name.to_string()) {
            self.allowed.push(quote!(clippy::upper_case_acronyms));
        }
    }

    pub fn finish(self, paths: Paths<'_>) -> TokenStream {
        let Self { docs, derives, mut allowed, is_private, name, attributes } = self;
        // No public type holds a private one, so the user's additions are of no use on those.
        let attributes = if is_private { &TokenStream::new() } else { attributes };
        let theirs = derived_by(attributes);
        let is_ours = |name: &&str| !theirs.iter().any(|derived| derived == name);
        let derives = derives.into_iter().filter(is_ours).map(|name| format_ident!("{name}"));
        let serde = ["Serialize", "Deserialize"].into_iter().filter(is_ours);
        let serde: Vec<_> = serde.map(|name| format_ident!("{name}")).collect();
        // `#[serde]` is unknown until a derive introduces it.
        let serde = (paths.shapes.derives_serde && !is_private && !serde.is_empty())
            .then(|| quote!(#[derive(#(rt::serde::#serde),*)] #[serde(crate = "rt::serde")]));
        allowed.extend(is_acronym(&name.to_string()).then(|| quote!(clippy::upper_case_acronyms)));
        let allowed = (!allowed.is_empty()).then(|| quote!(#[allow(#(#allowed),*)]));
        let top = paths.module.iter().map(|_| quote!(super));
        let visibility = match paths.module {
            _ if !is_private => quote!(pub),
            [] => quote!(),
            _ => quote!(pub(in #(#top)::*)),
        };
        quote!(#docs #[derive(#(#derives),*)] #serde #allowed #attributes #visibility)
    }
}

pub fn is_acronym(name: &str) -> bool {
    name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// The traits that the user's attributes derive, which must not be derived twice.
fn derived_by(attributes: &TokenStream) -> Vec<Ident> {
    use syn::parse::Parser;
    use syn::punctuated::Punctuated;
    let attributes = syn::Attribute::parse_outer.parse2(attributes.clone()).unwrap_or_default();
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    lists
        .flat_map(|list| {
            list.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated)
        })
        .flatten()
        .filter_map(|path| Some(path.segments.last()?.ident.clone()))
        .collect()
}

/// The schema's own words, or else a sentence that names what the type stands for.
pub fn type_docs(text: Option<&str>, kind: &str, name: &dyn std::fmt::Display) -> TokenStream {
    let (docs, fallback) = (docs::comment(text), format!(" {kind} `{name}`."));
    if docs.is_empty() { quote!(#[doc = #fallback]) } else { docs }
}
