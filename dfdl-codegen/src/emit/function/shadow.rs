//! Shadows: what paths need of a type that its value does not hold.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::front::shape::{Cardinality, ShapeId, Shapes, SlotId, ValueType, primitive_type};
use crate::names::{Names, snake_case, unraw};
use crate::plan::{Kept, Measure, Plan, Region};

pub struct ShadowNames {
    types: HashMap<ShapeId, Ident>,
    fields: std::collections::BTreeMap<(ShapeId, Kept), Ident>,
}

impl ShadowNames {
    pub fn new(shapes: &Shapes, plan: &Plan) -> Self {
        let (mut names, mut type_names) =
            (Self { types: HashMap::new(), fields: Default::default() }, Names::default());
        for (&id, fields) in &plan.shadows {
            let shape = &shapes[id];
            let owner =
                if shape.source.is_some() { unraw(&shape.type_name) } else { "Document".into() };
            names.types.insert(id, type_names.unique(&format!("Shadow{owner}")));
            let mut field_names = Names::default();
            for &kept in fields {
                let of = |slot: SlotId, suffix: &str| {
                    format!("{}{suffix}", unraw(&shape[slot].field).trim_end_matches('_'))
                };
                let base = match kept {
                    Kept::Hidden(slot) | Kept::Calculated(slot) => of(slot, ""),
                    Kept::Inner(slot) => of(slot, "_shadow"),
                    Kept::Length(slot, Region::Value, Measure::Bits) => of(slot, "_value_bits"),
                    Kept::Length(slot, Region::Content, Measure::Bits) => of(slot, "_content_bits"),
                    Kept::Length(slot, Region::Value, Measure::Characters) => {
                        of(slot, "_value_characters")
                    }
                    Kept::Length(slot, Region::Content, Measure::Characters) => {
                        of(slot, "_content_characters")
                    }
                    Kept::Instance(variable, _) => snake_case(&plan[variable].name.local),
                };
                names.fields.insert((id, kept), field_names.unique(&base));
            }
        }
        names
    }
}

impl Emitter<'_> {
    pub fn shadow_type(&self, shape: ShapeId) -> TokenStream {
        let name = self.shadow_names.types.get(&shape);
        quote!(#name)
    }

    pub fn shadow_field(&self, shape: ShapeId, kept: Kept) -> Option<&Ident> {
        self.shadow_names.fields.get(&(shape, kept))
    }

    /// The field of the function's own shadow, if it has that one.
    pub fn kept(&self, kept: Kept) -> Option<TokenStream> {
        self.shadow_field(self.f.shape, kept).map(|field| quote!(shadow.#field))
    }

    /// Each length of an element that is kept for `region`.
    pub fn kept_lengths(&self, slot: SlotId, region: Region) -> Vec<(Measure, TokenStream)> {
        let kept = |measure| Some((measure, self.kept(Kept::Length(slot, region, measure))?));
        [Measure::Bits, Measure::Characters].into_iter().filter_map(kept).collect()
    }

    /// Whether any length of an element is kept.
    pub fn is_measured(&self, slot: SlotId) -> bool {
        [Region::Value, Region::Content]
            .into_iter()
            .any(|region| !self.kept_lengths(slot, region).is_empty())
    }

    pub(super) fn shadow_types(&self) -> TokenStream {
        let types = self.plan.shadows.iter().map(|(&id, fields)| {
            let name = self.shadow_type(id);
            let fields = fields.iter().map(|&kept| {
                let (field, ty) = (self.shadow_field(id, kept), self.shadow_field_type(id, kept));
                quote!(#field: #ty)
            });
            quote! {
                #[derive(Default)]
                #[allow(dead_code)]
                struct #name { #(#fields),* }
            }
        });
        quote!(#(#types)*)
    }

    fn shadow_field_type(&self, id: ShapeId, kept: Kept) -> TokenStream {
        let (shape, lifetime) = (&self.shapes[id], &quote!('static));
        let (slot, entry) = match kept {
            Kept::Hidden(slot) => {
                let ty = self.shapes.field_type(&shape[slot], lifetime);
                return quote!(Option<#ty>);
            }
            Kept::Calculated(slot) => {
                let ty = self.shapes.value_type(&shape[slot], lifetime);
                return quote!(rt::Memo<#ty>);
            }
            Kept::Instance(variable, _) => {
                let ty = primitive_type(self.plan[variable].primitive, lifetime);
                return quote!(rt::Memo<#ty>);
            }
            Kept::Length(slot, ..) if self.parses() => (slot, quote!(u64)),
            Kept::Length(slot, ..) => (slot, quote!(rt::Memo<u64>)),
            Kept::Inner(slot) => match shape[slot].value {
                ValueType::Complex(child) => (slot, self.shadow_type(child)),
                _ => (slot, quote!(())),
            },
        };
        match (shape[slot].cardinality == Cardinality::Array, self.parses()) {
            (true, true) => quote!(rt::Trail<#entry>),
            (false, true) => quote!(Option<#entry>),
            (true, false) => quote!(rt::Memos<#entry>),
            (false, false) => entry,
        }
    }
}
