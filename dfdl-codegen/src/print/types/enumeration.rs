//! The enums of `dfdlx:repType` enumerations.

use std::collections::HashSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::header::{Header, type_docs};
use super::{blank_impl, docs};
use crate::front::shape::{RepEnum, RepValue};
use crate::print::paths::Paths;

pub fn enumeration(enumeration: &RepEnum, paths: Paths<'_>) -> TokenStream {
    let RepEnum { type_name: name, values, variants, private, attributes, .. } = enumeration;
    let text = enumeration.documentation.as_deref();
    let docs = match &enumeration.schema_name {
        Some(name) => type_docs(text, "The enumeration", name),
        None => type_docs(text, "The values of", name),
    };
    let mut header = Header::new(name, docs, *private, attributes);
    header.derives = vec!["Debug", "Clone", "Copy", "PartialEq", "Eq", "Hash", "Default"];
    header.allowed.push(quote!(dead_code));
    header.allow_variants(variants.iter());
    let mut seen = HashSet::new();
    let (mut declarations, mut texts, mut readers) = (Vec::new(), Vec::new(), Vec::new());
    for (RepValue { text, documentation, .. }, variant) in values.iter().zip(variants) {
        let (docs, is_new) = (docs::comment(documentation.as_deref()), seen.insert(text));
        let rename = (paths.shapes.derives_serde && !private && is_new)
            .then(|| quote!(#[serde(rename = #text)]));
        declarations.push(quote!(#docs #rename #variant));
        texts.push(quote!(Self::#variant => #text));
        readers.extend(is_new.then(|| quote!(#text => Ok(Self::#variant))));
    }
    let (header, blank) = (header.finish(paths), blank_impl(name, false, quote!(Self::default())));
    quote! {
        #header enum #name { #[default] #(#declarations),* }

        impl #name {
            /// Every value, in the schema's order.
            #[allow(dead_code)]
            pub const fn all() -> &'static [Self] {
                &[#(Self::#variants),*]
            }

            /// The value as the schema spells it.
            pub const fn as_str(self) -> &'static str {
                match self { #(#texts,)* }
            }
        }

        impl ::core::fmt::Display for #name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl ::core::str::FromStr for #name {
            type Err = rt::NotEnumerated;

            fn from_str(text: &str) -> Result<Self, rt::NotEnumerated> {
                match text {
                    #(#readers,)*
                    _ => Err(rt::not_enumerated(text)),
                }
            }
        }

        #blank
    }
}
