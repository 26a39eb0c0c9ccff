//! The functions between a `dfdlx:repType` enumeration and its integers.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::expr::{Value, bare_literal};
use crate::front::shape::{RepEnum, RepEnumId, primitive_type};
use crate::names::unraw;
use crate::primitive::Primitive;

impl Emitter<'_> {
    /// The function that converts in this direction.
    pub fn mapping(&mut self, id: RepEnumId, primitive: Primitive) -> Ident {
        if let Some(name) = self.mappings.get(&(id, primitive)) {
            return name.clone();
        }
        let enumeration = &self.shapes[id];
        let name = self.function_name(&unraw(&enumeration.type_name));
        let item = if self.parses() {
            from_rep(&name, enumeration, primitive)
        } else {
            to_rep(&name, enumeration, primitive)
        };
        self.items.push(item);
        self.mappings.insert((id, primitive), name.clone());
        name
    }
}

/// An inclusive range as a pattern.
pub fn range_pattern((low, high): (i128, i128)) -> TokenStream {
    let (is_single, low, high) = (low == high, bare_literal(low), bare_literal(high));
    if is_single { low } else { quote!(#low..=#high) }
}

fn from_rep(name: &Ident, enumeration: &RepEnum, primitive: Primitive) -> TokenStream {
    let (ty, rep_type) = (&enumeration.type_name, primitive_type(primitive, &quote!()));
    let arms = enumeration.source.enumerations().iter().zip(&enumeration.variants).map(
        |(facet, variant)| {
            let patterns = facet.rep_ranges.iter().copied().map(range_pattern);
            quote!(#(#patterns)|* => Ok(#ty::#variant),)
        },
    );
    // A wider type leaves the last arm reachable even if the values cover their own.
    let wide = match primitive.width_bits() {
        Some(64) => quote!(i128::from(rep)),
        Some(_) => quote!(i64::from(rep)),
        None => quote!(rep.to_i128().ok_or_else(|| rt::unlisted_rep_value(&rep))?),
    };
    quote! {
        fn #name(rep: #rep_type) -> Result<#ty, rt::Fault> {
            match #wide {
                #(#arms)*
                other => Err(rt::unlisted_rep_value(&other)),
            }
        }
    }
}

fn to_rep(name: &Ident, enumeration: &RepEnum, primitive: Primitive) -> TokenStream {
    let (ty, rep_type) = (&enumeration.type_name, primitive_type(primitive, &quote!()));
    let arms = enumeration.source.enumerations().iter().zip(&enumeration.variants).map(
        |(facet, variant)| {
            let first = facet.rep_ranges.first().map_or(0, |range| range.0);
            let rep = if primitive.width_bits().is_some() {
                bare_literal(first)
            } else {
                Value::integer(first, primitive).tokens()
            };
            quote!(#ty::#variant => #rep,)
        },
    );
    quote!(fn #name(value: #ty) -> #rep_type { match value { #(#arms)* } })
}
