//! Taking the enums of choices apart.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::front::shape::{Member, Shape};

/// The variable that a member of a variant is bound to. It is none of `reserved`.
pub(super) fn binding(shape: &Shape, member: Member, reserved: &[&str]) -> Ident {
    let field = shape.field(member);
    let is_taken = reserved.iter().any(|name| field == name);
    if is_taken { format_ident!("{field}_") } else { field.clone() }
}

/// Statements that act on the enum that `value` refers to. `arms` has, for each variant that calls
/// for anything, a pattern and statements.
pub(super) fn match_variants(
    arms: Vec<Option<(TokenStream, TokenStream)>>,
    value: &TokenStream,
) -> TokenStream {
    let is_partial = arms.iter().any(Option::is_none);
    let arms: Vec<_> = arms.into_iter().flatten().collect();
    match &arms[..] {
        [] => TokenStream::new(),
        [(pattern, body)] if is_partial => quote!(if let #pattern = #value { #body }),
        [(pattern, body)] => quote!({ let #pattern = #value; #body }),
        _ => {
            let arms = arms.iter().map(|(pattern, body)| quote!(#pattern => { #body }));
            let rest = is_partial.then(|| quote!(_ => {}));
            quote!(match #value { #(#arms)* #rest })
        }
    }
}

/// The attribute for a function that takes the shape's choices apart, one inside another.
pub(super) fn allow_nesting(shape: &Shape) -> Option<TokenStream> {
    let nests = shape.visible_choices().any(|(_, choice)| choice.within.is_some());
    nests.then(|| quote!(#[allow(clippy::collapsible_if, clippy::collapsible_match)]))
}
