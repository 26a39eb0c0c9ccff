//! Operations, each in its form.

use quote::quote;

use super::Printer;
use crate::print::code::{Code, Precedence, verbatim};
use crate::print::paths::Lifetime;
use crate::steps::{Form, Op, Run, Value};

fn precedence(op: Op) -> Precedence {
    match op {
        Op::Range | Op::RangeInclusive => Precedence::Range,
        Op::Or => Precedence::Or,
        Op::And => Precedence::And,
        Op::BitOr => Precedence::BitOr,
        Op::ShiftLeft => Precedence::Shift,
        Op::Add | Op::Subtract => Precedence::Sum,
        Op::Multiply => Precedence::Product,
        _ => Precedence::Comparison,
    }
}

impl Printer<'_> {
    /// The operation, without the `?` that follows one that can fail.
    pub(super) fn operation(&mut self, run: &Run) -> Code {
        let Run { op, generics, arguments } = run;
        let (name, state) = (verbatim(op.name()), self.state());
        let types: Vec<_> =
            generics.iter().map(|ty| self.paths.ty(ty, Lifetime::Inferred)).collect();
        let turbofish = (!types.is_empty()).then(|| quote!(::<#(#types),*>));
        if let (Form::Method | Form::MutMethod | Form::Field, [first, rest @ ..]) =
            (op.form(), &arguments[..])
        {
            let (receiver, rest) = (self.receiver(first), self.values(rest));
            let call = (op.form() != Form::Field).then(|| quote!(#turbofish(#(#rest),*)));
            return receiver.method(quote!(#name #call));
        }
        let values = self.values(arguments);
        Code::atom(match (op.form(), &values[..]) {
            (Form::State, _) => quote!(#state.#name #turbofish(#(#values),*)),
            (Form::StateField, _) => quote!(#state.#name),
            (Form::Function, _) => quote!(#name #turbofish(#(#values),*)),
            (Form::Associated, _) => quote!(#(#types)*::#name(#(#values),*)),
            (Form::AssociatedPath, _) => quote!(#(#types)*::#name),
            (Form::Infix, [left, right]) => return left.binary(name, precedence(*op), right),
            (Form::Special, _) => match (op, &values[..]) {
                (Op::RangeFrom, [first]) => return Code::new(Precedence::Range, quote!(#first..)),
                (Op::Cast, [value]) => return value.cast(&types[0]),
                (Op::Not, [value]) => return value.prefix(quote!(!)),
                (Op::Try, [outcome]) => return outcome.clone(),
                (Op::UserResult, [layer, method]) => return layer.method(quote!(#method())),
                (Op::UserLayer, [path, arguments @ ..]) => quote!(#path::new(#(#arguments),*)),
                (Op::Zeros, [length]) => quote!([0; #length]),
                (Op::Pair, _) => quote!((#(#values),*)),
                _ => quote!([#(#values),*]),
            },
            _ => name,
        })
    }

    fn values(&mut self, values: &[Value]) -> Vec<Code> {
        values.iter().map(|value| self.value(value)).collect()
    }
}
