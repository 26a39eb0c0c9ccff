//! Text booleans.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::expr::{Emit, emit_str};
use crate::front::lower::Computed;
use crate::front::lower::boolean::{Reps, TextBoolean};

/// The `bool` that the `&str` `text` stands for.
pub(crate) fn parse_text(
    boolean: &TextBoolean,
    text: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let format = format(boolean, cx);
    quote!(#format.parse(#text)?)
}

/// The `rt::Text<'static>` of `value`.
pub(crate) fn unparse_text(
    boolean: &TextBoolean,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let format = format(boolean, cx);
    quote!(#format.unparse(&#value))
}

fn format(boolean: &TextBoolean, cx: &mut dyn Emit) -> TokenStream {
    let TextBoolean { true_reps, false_reps, ignore_case, same_length } = boolean;
    if let (Some(Reps { texts: trues, .. }), Some(Reps { texts: falses, .. })) =
        (true_reps.constant(), false_reps.constant())
    {
        let value = quote! {
            rt::BooleanFormat {
                true_reps: &[#(#trues),*],
                false_reps: &[#(#falses),*],
                ignore_case: #ignore_case,
            }
        };
        return cx.constant("BOOLEAN", quote!(rt::BooleanFormat), value).into_token_stream();
    }
    let [trues, falses] = [true_reps, false_reps].map(|reps| match reps {
        Computed::Constant(reps) => reps.source.to_token_stream(),
        Computed::Expression(list) => emit_str(list, cx),
    });
    quote!(rt::ComputedBoolean::new(#trues, #falses, #ignore_case, #same_length)?)
}
