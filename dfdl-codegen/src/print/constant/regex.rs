//! Writes a program as a constant.

use dfdl_runtime::__internal::regex::{Op, Scan, UNBOUNDED};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::print::code::verbatim;
use crate::print::literal::{optional, variant};
use crate::regex::{Members, Program};

fn number(value: u32) -> TokenStream {
    let literal = Literal::u32_unsuffixed(value);
    if value == UNBOUNDED { quote!(UNBOUNDED) } else { quote!(#literal) }
}

fn op(op: Op) -> TokenStream {
    let unary = |name: &str, operand: u32| {
        let (name, operand) = (format_ident!("{name}"), number(operand));
        quote!(Op::#name(#operand))
    };
    match op {
        Op::Char(c) => quote!(Op::Char(#c)),
        Op::Run { set, min, max, greed } => {
            let ([set, min, max], greed) = ([set, min, max].map(number), variant(greed));
            quote!(Op::Run { set: #set, min: #min, max: #max, greed: Greed::#greed })
        }
        Op::Fork(target) => unary("Fork", target),
        Op::Jump(target) => unary("Jump", target),
        Op::Reset(slot) => unary("Reset", slot),
        Op::Loop { slot, min, max, lazy, exit } => {
            let [slot, min, max, exit] = [slot, min, max, exit].map(number);
            quote!(Op::Loop { slot: #slot, min: #min, max: #max, lazy: #lazy, exit: #exit })
        }
        Op::Iterate(slot) => unary("Iterate", slot),
        Op::Enter(slot) => unary("Enter", slot),
        Op::Cut(slot) => unary("Cut", slot),
        Op::Rewind(slot) => unary("Rewind", slot),
        Op::Meet(slot) => unary("Meet", slot),
        Op::Back => quote!(Op::Back),
        Op::Capture { slot, entered } => {
            let [slot, entered] = [slot, entered].map(number);
            quote!(Op::Capture { slot: #slot, entered: #entered })
        }
        Op::Reference { slot, ignore_case } => {
            let slot = number(slot);
            quote!(Op::Reference { slot: #slot, ignore_case: #ignore_case })
        }
        Op::Anchor(anchor) => {
            let anchor = variant(anchor);
            quote!(Op::Anchor(Anchor::#anchor))
        }
        Op::Boundary { set, wanted } => {
            let set = number(set);
            quote!(Op::Boundary { set: #set, wanted: #wanted })
        }
        Op::Fail => quote!(Op::Fail),
    }
}

fn set(members: &Members) -> TokenStream {
    let [ascii, latin1] =
        [members.ascii, members.latin1].map(|bits| verbatim(&format!("{bits:#X}")));
    let bounds = members.bounds.iter().copied().map(number);
    quote!(Set { ascii: #ascii, latin1: #latin1, bounds: &[#(#bounds),*] })
}

/// A const expression of type `&rt::Regex<'static>`.
pub fn regex(program: &Program) -> TokenStream {
    let scan = match program.scan {
        Some(Scan { character, max, stop }) => {
            let (max, stop) = (number(max), variant(stop));
            quote!(Some(Scan { character: #character, max: #max, stop: Stop::#stop }))
        }
        None => quote!(None),
    };
    let marker = optional(program.marker.as_ref().map(|(bytes, is_included)| {
        let bytes = Literal::byte_string(bytes);
        quote!(Marker { bytes: #bytes, is_included: #is_included })
    }));
    let ops = program.ops.iter().copied().map(op);
    let sets = program.sets.iter().map(set);
    let registers = number(program.registers);
    // Inside the block, the import shadows any generated type of the same name.
    quote!({
        use rt::regex::*;
        &Regex { scan: #scan, marker: #marker, ops: &[#(#ops),*], sets: &[#(#sets),*], registers: #registers }
    })
}

#[cfg(test)]
mod tests {
    use crate::regex::{Dialect, compile};

    #[test]
    fn a_program_is_a_constant_expression() {
        let program = compile(r"[^;]{0,7};|(a|bc){2}(?<!c)\1$", Dialect::Dfdl).unwrap();
        let tokens = super::regex(&program);
        assert!(tokens.to_string().contains("Stop :: Included"));
        syn::parse2::<syn::Expr>(tokens).unwrap();
    }
}
