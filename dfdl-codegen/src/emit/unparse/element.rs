//! Unparses the occurrences of an element, and computes the values that the infoset does not give.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::representation::{Occurrence, Source};
use crate::emit::block::{Block, Place, number};
use crate::emit::function::{Emitter, is_copy};
use crate::emit::parse::is_one_of;
use crate::emit::types;
use crate::front::lower::uses_nil_for_default;
use crate::front::shape::{Cardinality, Member, Slot, ValueType};
use crate::plan::{Body, Element, Kept, Occurs};

impl Emitter<'_> {
    pub(super) fn unparse_element(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
    ) -> TokenStream {
        let slot = self.slot(element.slot);
        let separators = separators.filter(|_| element.representation().is_some());
        let field = (!element.is_hidden).then(|| self.member(Member::Element(element.slot)));
        let is_implicit = matches!(element.occurs, Occurs::Implicit { .. });
        let absent = |count: TokenStream| {
            separators.filter(|_| is_implicit).map(|it| quote!(#it.absent(u, #count)?;))
        };
        match (slot.cardinality, field) {
            (Cardinality::Scalar, field) => {
                let occurrence = self.unparse_occurrence(element, field);
                self.with_separator(separators, occurrence)
            }
            (Cardinality::Optional, None) => absent(quote!(1)).unwrap_or_default(),
            (Cardinality::Optional, Some(field)) => {
                let occurrence =
                    self.unparse_occurrence(element, Some(Place::behind(quote!(item))));
                let occurrence = self.suppressible(
                    separators,
                    element.suppressed_from.map(|_| quote!(true)),
                    occurrence,
                );
                let (field, otherwise) =
                    (field.borrowed(), absent(quote!(1)).map(|absent| quote!(else { #absent })));
                quote!(if let Some(item) = #field { #occurrence } #otherwise)
            }
            (Cardinality::Array, field) => self.unparse_array(element, field, separators),
        }
    }

    /// An occurrence whose separator goes if it has zero length and `is_optional` holds.
    fn suppressible(
        &mut self,
        separators: Option<&Ident>,
        is_optional: Option<TokenStream>,
        code: TokenStream,
    ) -> TokenStream {
        let (Some(separators), Some(is_optional)) = (separators, is_optional) else {
            return self.with_separator(separators, code);
        };
        quote!(let occurs = #separators.before_optional(u)?; #code #separators.after_optional(u, occurs, #is_optional)?;)
    }

    /// The value of a required occurrence that the infoset lacks, if it has one (section 9.4.3).
    pub(super) fn default_occurrence(&self, slot: &Slot) -> Option<TokenStream> {
        if uses_nil_for_default(&slot.element) {
            let ty = self.shapes.value_type(slot, &quote!('_));
            return Some(quote!(rt::Nillable::<#ty>::Nil));
        }
        let value = types::default_value(self.shapes, slot).ok()??;
        Some(if slot.element.nillable { quote!(rt::Nillable::Value(#value)) } else { value })
    }

    fn unparse_array(
        &mut self,
        element: &Element,
        field: Option<Place>,
        separators: Option<&Ident>,
    ) -> TokenStream {
        let (slot, site) = (self.slot(element.slot), self.site(element.slot));
        let min = slot.element.min_occurs;
        let min_count = number(min.min(u32::MAX.into()));
        let default = self.default_occurrence(slot).filter(|_| min > 0);
        let has_items =
            field.is_some() || default.is_some() || matches!(element.occurs, Occurs::StopValue(_));
        let is_last = field.is_some() && self.plan.is_last_array(self.f.shape, element.slot);
        let carried = separators.map_or(quote!(None), |separators| quote!(Some(&#separators)));
        let begin = quote!(let batch = u.begin_batch(#site, #carried););
        let (mut statements, mut items) = match (&field, default) {
            (Some(field), None) if is_last => {
                (quote!(#begin let count = batch.first + #field.len();), field.borrowed())
            }
            (Some(field), Some(default)) if is_last => (
                quote! {
                    #begin
                    let default = #default;
                    let count = (batch.first + #field.len()).max(batch.required(#min_count));
                },
                quote!(#field.iter().chain(::core::iter::repeat(&default))),
            ),
            (Some(field), None) => (quote!(let count = #field.len();), quote!(#field.iter())),
            (Some(field), Some(default)) => (
                quote!(let default = #default; let count = #field.len().max(#min_count);),
                quote!(#field.iter().chain(::core::iter::repeat(&default)).take(count)),
            ),
            (None, Some(default)) => (
                quote!(let default = #default; let count = #min_count;),
                quote!(::core::iter::repeat_n(&default, count)),
            ),
            (None, None) => (quote!(let count = #min_count;), quote!(::core::iter::empty())),
        };
        let bounds = match element.occurs {
            Occurs::Fixed(count) => Some((count, Some(count))),
            Occurs::Implicit { min, max } => Some((min, max)),
            _ => None,
        };
        if let Some((min, max)) = bounds.filter(|bounds| *bounds != (0, None)) {
            let (min, max) = (number(min), max.map_or(quote!(u64::MAX), number));
            let min = if is_last { quote!(batch.required(#min)) } else { min };
            statements.extend(quote!(u.check_count(#site, count, #min, #max)?;));
        }
        let mut check = TokenStream::new();
        if let Occurs::StopValue(values) = &element.occurs {
            let first = match (slot.value, values[0].as_str()) {
                (ValueType::Enumeration(id), Some(text)) => {
                    let name = &self.shapes[id].type_name;
                    quote!(rt::enumeration::<#name>(#text)?)
                }
                _ => values[0].tokens(),
            };
            let test = |name| is_one_of(&Place::behind(name), slot.value, values);
            let (stop, is_stop) = match (slot.element.nillable, test(quote!(it))) {
                (true, test) => (
                    quote!(rt::Nillable::Value(#first)),
                    quote!(item.value().is_some_and(|it| #test)),
                ),
                (false, _) => (first, test(quote!(item))),
            };
            statements.extend(quote!(let stop = #stop;));
            items.extend(quote!(.chain([&stop])));
            check = quote!(if index < count { u.refuse_stop_value(#is_stop)?; });
        }
        let mut after = match (separators, &element.occurs) {
            (Some(separators), Occurs::Implicit { max: Some(max), .. }) => {
                let max = number(*max);
                quote!(#separators.absent(u, #max - count as u64)?;)
            }
            _ => TokenStream::new(),
        };
        if !has_items && min == 0 {
            return quote!(let count = 0; #after);
        }
        self.f.index = Some(quote!(index));
        let occurrence =
            self.unparse_occurrence(element, has_items.then(|| Place::behind(quote!(item))));
        self.f.index = None;
        let is_optional = element.suppressed_from.map(|from| match element.occurs {
            Occurs::StopValue(_) => quote!((#min_count..count).contains(&index)),
            _ if from == 0 => quote!(true),
            _ => quote!(index >= #min_count),
        });
        let occurrence = self.suppressible(separators, is_optional, quote!(#occurrence #check));
        let mut end = TokenStream::new();
        let head = if is_last {
            if !after.is_empty() {
                after = quote!(if batch.is_last { #after });
            }
            end = quote!(u.end_batch(#site, #carried, count););
            quote!(for (index, item) in (batch.first..count).zip(#items))
        } else if has_items {
            quote!(for (index, item) in #items.enumerate())
        } else {
            quote!(for index in 0..count)
        };
        quote!(#statements #head { u.begin_item(#site, index); #occurrence } #after #end)
    }

    /// Where an occurrence's value comes from. `given` is `None` if it is hidden.
    pub(super) fn source(&mut self, element: &Element, given: Option<Place>) -> Source {
        let slot = self.slot(element.slot);
        let Some(output) = &element.output else {
            let is_nillable = slot.element.nillable;
            return match (given, self.default_occurrence(slot)) {
                (None, Some(default)) => Source {
                    prelude: quote!(let source = #default;),
                    place: Some(Place::value(quote!(source))),
                    is_nillable,
                    waits: false,
                },
                (place, _) => Source {
                    prelude: quote!(),
                    is_nillable: is_nillable && place.is_some(),
                    place,
                    waits: false,
                },
            };
        };
        let name = self.f.fresh(&crate::names::unraw(&slot.field));
        let (value, waits) = self.watching(|this| this.calculated(output, slot.value, false));
        let keep = self.kept(Kept::Calculated(element.slot)).map(|memo| match slot.value {
            value if is_copy(value) => quote!(#memo.set(#name);),
            _ if self.shapes.slot_borrows(slot) => quote!(#memo.set(#name.clone().into_owned());),
            _ => quote!(#memo.set(#name.clone());),
        });
        let prelude = Block::of(value).named(&name);
        Source {
            prelude: quote!(#prelude #keep),
            place: Some(Place::value(name)),
            is_nillable: false,
            waits,
        }
    }

    fn unparse_occurrence(&mut self, element: &Element, given: Option<Place>) -> TokenStream {
        let (slot, site) = (self.slot(element.slot), self.site(element.slot));
        let mut occurrence = Occurrence {
            slot: Some(element.slot),
            ty: slot.value,
            source: self.source(element, given),
        };
        let mut code = match &element.body {
            Body::Calculated(_) => TokenStream::new(),
            Body::Represented(representation) => {
                self.deferring(1, |this| this.unparse_representation(representation, &occurrence))
            }
            Body::Mapped(mapped) => {
                let Source { prelude, place, .. } = &mut occurrence.source;
                if let (ValueType::Enumeration(id), Some(value)) =
                    (slot.value, place.replace(Place::value(quote!(rep))))
                {
                    let (convert, value) = (self.mapping(id, mapped.primitive), value.copied());
                    prelude.extend(quote!(let rep = #convert(#value);));
                }
                prelude.extend(self.assignments(&mapped.statements.assignments));
                occurrence.ty = ValueType::Simple(mapped.primitive);
                self.deferring(1, |this| {
                    this.unparse_representation(&mapped.representation, &occurrence)
                })
            }
        };
        code.extend(self.assignments(&element.statements.assignments));
        if code.is_empty() { code } else { quote!(u.at(#site); #code) }
    }
}
