//! Constants for string literals and delimiters.

use dfdl_runtime::__internal::{Atom, Start, Starts};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::plan::Literals;
use crate::print::code::Code;
use crate::print::literal::optional;
use crate::steps::DelimiterConstant;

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
pub fn literals(alternatives: &[Vec<Atom>], ignore_case: bool) -> TokenStream {
    let atoms = alternatives
        .iter()
        .flat_map(|atoms| atoms.iter().copied().filter(|atom| *atom != Atom::Es).chain([Atom::Es]))
        .map(atom);
    quote!(rt::Literals::new(&[#(#atoms),*], #ignore_case))
}

/// A const expression of type `rt::Delimiter`. `charset` names its encoding.
pub fn delimiter(delimiter: &DelimiterConstant, charset: &Code) -> TokenStream {
    let DelimiterConstant { literals: Literals { source, alternatives }, ignore_case, .. } =
        delimiter;
    let starts = Starts::of(
        alternatives.iter().map(Vec::as_slice),
        delimiter.charset.encoding,
        *ignore_case,
    );
    let (first, whole, can_be_empty) = starts.parts();
    let (first, whole) =
        (optional(first.as_deref().map(Literal::byte_string)), Literal::byte_string(&whole));
    let literals = literals(alternatives, *ignore_case);
    quote! {
        rt::Delimiter::new(#source, #literals, #charset, rt::Starts::new(#first, #whole, #can_be_empty))
    }
}

/// The base of a name for a delimiter, from its first alternative.
pub fn name(literals: &Literals) -> String {
    const MARKS: &str = ",;:|+*~^'=/-. \t\r\n";
    const NAMES: &str = "COMMA SEMICOLON COLON BAR PLUS STAR TILDE CARET APOSTROPHE EQUALS SLASH DASH DOT SPACE TAB CR LF";
    let atoms = literals.alternatives.first().map_or(&[][..], Vec::as_slice);
    let spelt = atoms.iter().take(12).map(|atom| match *atom {
        Atom::Char(c) if c.is_ascii_alphanumeric() => c.to_ascii_uppercase().to_string(),
        Atom::Char(c) => MARKS
            .find(c)
            .and_then(|at| NAMES.split(' ').nth(at))
            .map_or("_".into(), |it| format!("_{it}_")),
        Atom::Nl => "_NEW_LINE_".to_owned(),
        _ => "_".to_owned(),
    });
    let spelt: String = spelt.collect();
    let words: Vec<_> = spelt.split('_').filter(|word| !word.is_empty()).collect();
    let is_named =
        !words.is_empty() && !matches!(atoms[0], Atom::Char(c) if c.is_ascii_alphanumeric());
    let is_named = is_named && !words[0].starts_with(|c: char| c.is_ascii_digit());
    (!is_named).then_some("DELIMITER").into_iter().chain(words).collect::<Vec<_>>().join("_")
}

/// A const expression of type `&[rt::Start]`.
pub fn starts(starts: &[Start]) -> TokenStream {
    let starts = starts.iter().map(|start| {
        let (bytes, ignore_case) = start.parts();
        let bytes = Literal::byte_string(&bytes);
        quote!(rt::Start::new(#bytes, #ignore_case))
    });
    quote!(&[#(#starts),*])
}
