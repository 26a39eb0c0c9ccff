//! Constants for string literals and delimiters.

use dfdl_runtime::__private::Atom;
use proc_macro2::TokenStream;
use quote::quote;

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
