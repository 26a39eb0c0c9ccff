//! Layers as values that implement `rt::Layer`.

#[cfg(test)]
mod tests;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::encoding;
use crate::expr::{self, Emit};
use crate::front::lower::layer::{Layer, Transform};
use crate::names::{Names, snake_case};
use crate::primitive::Primitive;

/// A new instance of the layer, for one use.
pub(crate) fn construct(layer: &Layer, cx: &mut dyn Emit) -> TokenStream {
    let arguments = layer.arguments.iter().map(|argument| expr::emit_argument(argument, cx));
    let new = quote!(new(#(#arguments),*));
    match &layer.transform {
        Transform::FixedLength => quote!(rt::FixedLength::#new),
        Transform::BoundaryMark => {
            if let Some(feature) =
                layer.mark_encoding().map_or(Some("encodings"), encoding::feature)
            {
                cx.require_feature(feature);
            }
            quote!(rt::BoundaryMark::#new?)
        }
        Transform::Base64Mime => quote!(rt::Base64Mime),
        Transform::Gzip => {
            cx.require_feature("gzip");
            quote!(rt::Gzip::#new?)
        }
        Transform::TwoByteSwap => quote!(rt::ByteSwap::<2>::#new?),
        Transform::FourByteSwap => quote!(rt::ByteSwap::<4>::#new?),
        Transform::LineFoldedImf => quote!(rt::LineFolded::Imf),
        Transform::LineFoldedICalendar => quote!(rt::LineFolded::ICalendar),
        Transform::FoldedLine => quote!(rt::FoldedLine),
        Transform::Ipv4Checksum => quote!(rt::Ipv4Checksum::default()),
        Transform::User(path) => {
            let path: TokenStream = path.parse().unwrap_or_default();
            quote!(#path::#new?)
        }
    }
}

/// The value for the variable at `index` in [`Layer::results`]. It does not borrow `instance`.
pub(crate) fn result(layer: &Layer, index: usize, instance: &Ident) -> TokenStream {
    if layer.transform == Transform::Ipv4Checksum {
        return quote!(#instance.checksum());
    }
    let method = Names::default().unique(&snake_case(&layer.results()[index].local));
    let value = quote!(#instance.#method());
    match layer.result_type(index) {
        Primitive::String => quote!(rt::expr::own_text(#value)),
        Primitive::HexBinary | Primitive::AnyUri => quote!(rt::expr::own_bytes(#value)),
        _ => value,
    }
}
