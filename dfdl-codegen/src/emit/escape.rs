//! Escape schemes as arguments of `rt::scan_text` and `rt::escape`.

#[cfg(test)]
mod tests;

use proc_macro2::TokenStream;
use quote::quote;

use super::encoding::variant;
use crate::expr::{self, Emit};
use crate::front::lower::Computed;
use crate::front::lower::escape::{EscapeKind, EscapeScheme};

/// An `&rt::EscapeScheme` to pass to a function, as it may borrow a temporary.
///
/// `dfdl:extraEscapedCharacters` is evaluated only if `unparsing`.
pub(crate) fn scheme(scheme: &EscapeScheme, unparsing: bool, cx: &mut dyn Emit) -> TokenStream {
    let mut is_constant = true;
    let mut read = |function: TokenStream, text| {
        is_constant = false;
        let text = expr::emit_str(text, cx);
        quote!(rt::EscapeScheme::#function(#text)?)
    };
    let kind = match &scheme.kind {
        EscapeKind::Character { escape, policy } => {
            let escape = match escape {
                Computed::Constant(c) => quote!(#c),
                Computed::Expression(text) => read(quote!(parse_escape), text),
            };
            let policy = variant(policy);
            quote!(Character { escape: #escape, policy: rt::EscapeCharacterPolicy::#policy })
        }
        EscapeKind::Block { start, end, generate } => {
            let generate = variant(generate);
            quote!(Block { start: #start, end: #end, generate: rt::GenerateEscapeBlock::#generate })
        }
    };
    let escape_escape = match &scheme.escape_escape {
        Computed::Constant(Some(c)) => quote!(Some(#c)),
        Computed::Constant(None) => quote!(None),
        Computed::Expression(text) => read(quote!(parse_escape_escape), text),
    };
    let extra = match &scheme.extra {
        Computed::Constant(characters) => quote!(rt::Text::borrowed(#characters)),
        Computed::Expression(text) if unparsing => read(quote!(parse_extra), text),
        Computed::Expression(_) => quote!(rt::Text::borrowed("")),
    };
    let value = quote! {
        rt::EscapeScheme { kind: rt::EscapeKind::#kind, escape_escape: #escape_escape, extra: #extra }
    };
    if !is_constant {
        return quote!(&#value);
    }
    let name = cx.constant("ESCAPE_SCHEME", quote!(&rt::EscapeScheme), quote!(&#value));
    quote!(#name)
}
