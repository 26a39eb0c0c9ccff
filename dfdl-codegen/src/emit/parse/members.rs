//! Parses sequences whose members come in any order (sections 14.3 and 14.4).

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::representation::When;
use crate::emit::block::{Block, number};
use crate::emit::function::Emitter;
use crate::front::shape::{Cardinality, Member};
use crate::plan::{Element, Group, Order, Sequence, Term};

/// The code for one member.
struct Parts {
    kind: TokenStream,
    declare: TokenStream,
    attempt: TokenStream,
    finish: TokenStream,
}

impl Emitter<'_> {
    pub(super) fn parse_any_order(
        &mut self,
        group: &Group,
        sequence: &Sequence,
        separators: Option<&Ident>,
    ) -> TokenStream {
        let (site, members) = (self.group_site(group), self.f.fresh("members"));
        let elements = sequence
            .members
            .iter()
            .filter_map(|term| if let Term::Element(it) = term { Some(it) } else { None });
        let parts: Vec<_> = elements
            .map(|element| {
                let is_floating = element.is_floating || sequence.order == Order::Unordered;
                self.any_order_member(element, is_floating, &members, separators)
            })
            .collect();
        let arms = parts.iter().enumerate().map(|(index, Parts { attempt, .. })| {
            let pattern = if index + 1 == parts.len() { quote!(_) } else { number(index as u64) };
            quote!(#pattern => { #attempt })
        });
        let choose = match &parts[..] {
            [only] => only.attempt.clone(),
            _ => quote!(match it { #(#arms)* }),
        };
        let new =
            if sequence.order == Order::Unordered { quote!(unordered) } else { quote!(floating) };
        let separators = separators.map_or(quote!(None), |separators| quote!(Some(&#separators)));
        let (kinds, declare, finish) = (
            parts.iter().map(|it| &it.kind),
            parts.iter().map(|it| &it.declare),
            parts.iter().map(|it| &it.finish),
        );
        let is_daffodil = sequence.separator.as_ref().is_some_and(|it| it.is_daffodil);
        let absent = is_daffodil.then(|| quote!(.without_absent()));
        quote! {
            #(#declare)*
            let mut #members = rt::Members::#new(&[#(rt::Member::#kinds),*], #separators) #absent;
            while let Some(it) = #members.candidate(p, #site)? { #choose }
            #(#finish)*
        }
    }

    fn any_order_member(
        &mut self,
        element: &Element,
        is_floating: bool,
        members: &Ident,
        separators: Option<&Ident>,
    ) -> Parts {
        let (slot, site) = (self.slot(element.slot), self.site(element.slot));
        let (name, item) = (self.local(Member::Element(element.slot)), format_ident!("item"));
        let (is_array, min) = (slot.cardinality == Cardinality::Array, slot.element.min_occurs);
        let is_floating = is_floating && element.representation().is_some();
        let (block, save, restore) = self.undoable(|this| {
            if !is_floating {
                return Block::new(this.parse_element(element, separators), quote!(#name));
            }
            this.f.index = is_array.then(|| quote!(#name.len()));
            let required = match min {
                0 => When::Never,
                _ if is_array => When::Sometimes,
                _ => When::Always,
            };
            this.f.is_gathering = true;
            let block = this.separated(element, separators, &item, required);
            this.f.is_gathering = false;
            this.f.index = None;
            let is_short = match (min, number(min)) {
                (1, _) => quote!(#name.is_empty()),
                (_, min) => quote!(#name.len() < #min),
            };
            let is_required =
                (required == When::Sometimes).then(|| quote!(let is_required = #is_short;));
            let begin = is_array.then(|| quote!(p.begin_item(#site, #name.len()); #is_required));
            block.after(quote!(#begin))
        });
        let keep = match (is_floating, slot.cardinality) {
            (true, Cardinality::Array) => quote!(#name.push(item);),
            (false, Cardinality::Array | Cardinality::Optional) => quote!(#name = item;),
            _ => quote!(p.once(#site, &mut #name, item)?;),
        };
        let (body, otherwise) =
            (block.result().expression(), (!restore.is_empty()).then(|| quote!(else { #restore })));
        let occurrence = self.shapes.occurrence_type(slot, &quote!('_));
        let unwrap = (slot.cardinality == Cardinality::Scalar)
            .then(|| quote!(let #name = p.required(#site, #name)?;));
        let mut hidden = self.keep_hidden(element);
        if is_array && is_floating && element.checks_count {
            let (min, max) =
                (number(min), slot.element.max_occurs.map_or(quote!(u64::MAX), number));
            hidden.extend(quote!(p.check_count(#site, #name.len(), #min..=#max);));
        }
        Parts {
            kind: match (is_floating, min) {
                (true, 0) => quote!(Floating),
                (true, _) => quote!(FloatingRequired),
                (false, 0) => quote!(Optional),
                (false, _) => quote!(Required),
            },
            declare: if is_array {
                self.empty_array(slot, &name, quote!(rt::Vec::new()))
            } else {
                quote!(let mut #name: Option<#occurrence> = None;)
            },
            attempt: quote! {
                #save
                let item = #members.attempt(p, |p| #body)?;
                if let Some(item) = item { #keep } #otherwise
            },
            finish: quote!(#unwrap #hidden),
        }
    }
}
