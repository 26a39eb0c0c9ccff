//! Constants for string literals and delimiters.

use dfdl_runtime::__private::{Atom, Charset, Starts};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::encoding;

fn atom(atom: Atom) -> TokenStream {
    match atom {
        Atom::Char(c) => quote!(rt::Atom::Char(#c)),
        Atom::Byte(byte) => quote!(rt::Atom::Byte(#byte)),
        Atom::Nl => quote!(rt::Atom::Nl),
        Atom::Wsp => quote!(rt::Atom::Wsp),
        Atom::WspPlus => quote!(rt::Atom::WspPlus),
        Atom::WspStar => quote!(rt::Atom::WspStar),
        Atom::Es => quote!(rt::Atom::Es),
    }
}

/// A const expression of type `rt::Literals`.
pub(crate) fn literals(alternatives: &[Vec<Atom>], ignore_case: bool) -> TokenStream {
    let atoms = alternatives
        .iter()
        .flat_map(|atoms| atoms.iter().copied().filter(|atom| *atom != Atom::Es).chain([Atom::Es]))
        .map(atom);
    quote!(rt::Literals::new(&[#(#atoms),*], #ignore_case))
}

/// A const expression of type `rt::Delimiter`. `source` is the property's text.
pub(crate) fn delimiter(
    source: &str,
    alternatives: &[Vec<Atom>],
    charset: Charset,
    ignore_case: bool,
) -> TokenStream {
    let starts = Starts::of(alternatives.iter().map(Vec::as_slice), charset.encoding, ignore_case);
    let (first, whole, can_be_empty) = starts.parts();
    let first = match first.as_deref().map(Literal::byte_string) {
        Some(bytes) => quote!(Some(#bytes)),
        None => quote!(None),
    };
    let whole = Literal::byte_string(&whole);
    let (literals, charset) = (literals(alternatives, ignore_case), encoding::charset(charset));
    quote! {
        rt::Delimiter::new(#source, #literals, #charset, rt::Starts::new(#first, #whole, #can_be_empty))
    }
}
