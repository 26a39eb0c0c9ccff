//! The operands of expressions.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, borrows, is_copy};
use crate::emit::block::{Block, Place};
use crate::emit::facet;
use crate::expr::{Emit, Expr, OperandId};
use crate::front::shape::{RepEnum, ValueType, primitive_type};
use crate::plan::{Operand, Question, Route};
use crate::primitive::Primitive;

/// The value at `place`, as an expression takes it.
pub fn operand_value(place: &Place, value: ValueType) -> TokenStream {
    match value {
        ValueType::Enumeration(_) => quote!(rt::Text::borrowed(#place.as_str())),
        ValueType::Simple(primitive) if borrows(primitive) => quote!(#place.as_borrowed()),
        _ if is_copy(value) => place.copied(),
        _ => quote!(#place.clone()),
    }
}

impl<'e> Emitter<'e> {
    /// The enumeration that an expression is just the value of, and the route to it.
    pub fn as_enumeration(&self, value: &Expr) -> Option<(&'e RepEnum, OperandId)> {
        self.enumeration_operand(value.as_operand()?)
    }

    fn enumeration_operand(&self, id: OperandId) -> Option<(&'e RepEnum, OperandId)> {
        let Operand::Path { question: Question::Value, routes, .. } = &self.plan[id] else {
            return None;
        };
        let ([route], Some(hop)) = (&routes[..], routes[0].hops.last()) else { return None };
        let ValueType::Enumeration(enumeration) = self.shapes[hop.shape][hop.slot].value else {
            return None;
        };
        self.has_value(route).then_some((&self.shapes[enumeration], id))
    }

    /// The enum itself, for an operand that [`Self::as_enumeration`] gave.
    pub fn enumeration_value(&mut self, id: OperandId) -> TokenStream {
        let Operand::Path { routes, text, .. } = &self.plan[id] else { return self.operand(id) };
        self.f.waits |= self.plan.may_wait(id);
        self.f.reads_locals = true;
        self.follow(&routes[0], Question::Value, text, true).expression()
    }

    fn path(&mut self, question: Question, routes: &[Route], text: &str) -> TokenStream {
        let mut answers = Vec::new();
        for route in routes {
            let answer = self.follow(route, question, text, false);

            let can_fail = answer.clone().contents().to_string().contains('?');
            let reach = |answer: Block| {
                let result = answer.result().expression();
                quote!(rt::reach(|| #result)?)
            };
            answers.push(match question {
                Question::Count | Question::Exists | Question::Constraints if can_fail => {
                    let reached = reach(answer);
                    quote!(#reached.unwrap_or_default())
                }
                Question::Count | Question::Exists | Question::Constraints => answer.expression(),
                _ if routes.len() == 1 => answer.expression(),
                _ => reach(answer),
            });
        }
        if routes.len() > 1
            && !matches!(question, Question::Count | Question::Exists | Question::Constraints)
        {
            return quote!(rt::only([#(#answers),*], #text)?);
        }
        let group = |tokens| proc_macro2::Group::new(proc_macro2::Delimiter::None, tokens);
        let joined = answers.into_iter().rev().reduce(|rest, first| {
            let (first, rest) = (group(first), group(rest));
            if question == Question::Count {
                quote!(#first + #rest)
            } else {
                quote!(#first || #rest)
            }
        });
        joined.unwrap_or_default()
    }

    pub(super) fn failure(&self, ty: Primitive, message: &str) -> TokenStream {
        let (ty, template) = (primitive_type(ty, &quote!('_)), message.replace("{}", "{ }"));
        quote!(rt::expr::fail::<#ty>(&rt::Reason { class: rt::Class::Schema, template: #template }, "")?)
    }
}

impl Emit for Emitter<'_> {
    fn operand(&mut self, id: OperandId) -> TokenStream {
        self.f.waits |= self.plan.may_wait(id);
        self.f.reads_locals |= !matches!(self.plan[id], Operand::Variable(id) if self.f.instances.iter().all(|it| it.0 != id));
        let state = self.state();
        match &self.plan[id] {
            Operand::Path { question, routes, text } => self.path(*question, routes, text),
            Operand::Variable(id) => {
                let variable = self.variable(*id);
                let place = Place::behind(quote!(#variable.read(#state.reads())?));
                operand_value(&place, ValueType::Simple(self.plan[*id].primitive))
            }
            Operand::OccursIndex => {
                let index = self.occurs_index();
                quote!(rt::position(#index))
            }
            Operand::AncestorIndex(shape, slot) => {
                let index = self.current_index(*shape, *slot);
                quote!(rt::position(#index))
            }
            Operand::PositionBits if self.parses() => quote!(p.position_bits as u64),
            Operand::PositionBits => quote!(u.position_bits() as u64),
            Operand::LookAhead { offset_bits, length_bits, ty } => {
                let is_small = *ty == Primitive::UnsignedLong;
                let method = if is_small { quote!(look_ahead) } else { quote!(look_far_ahead) };
                let [offset_bits, length_bits] =
                    [offset_bits, length_bits].map(|it| crate::expr::emit_argument(it, self));
                quote!(p.#method(#offset_bits, #length_bits)?)
            }
            Operand::RepValue(primitive) => {
                operand_value(&Place::value(quote!(rep)), ValueType::Simple(*primitive))
            }
            Operand::RepConstraints(primitive, constraints) => facet::holds(
                constraints,
                ValueType::Simple(*primitive),
                self.shapes,
                &quote!(rep),
                self,
            ),
            Operand::Failure { ty, message } => self.failure(*ty, message),
        }
    }

    fn operand_equals(&mut self, id: OperandId, text: &str) -> Option<TokenStream> {
        let (enumeration, _) = self.enumeration_operand(id)?;
        let index =
            enumeration.source.enumerations().iter().position(|facet| facet.value == text)?;
        let (name, variant) = (&enumeration.type_name, &enumeration.variants[index]);
        let value =
            proc_macro2::Group::new(proc_macro2::Delimiter::None, self.enumeration_value(id));
        Some(quote!(#value == #name::#variant))
    }

    fn constant(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident {
        self.shared.constant(name_hint, ty, value)
    }

    fn require_feature(&mut self, feature: &'static str) {
        self.shared.require_feature(feature);
    }
}
