//! Shadows: what paths need of a type that its value does not hold.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Printer;
use crate::front::shape::{Cardinality, ShapeId, Shapes, SlotId, ValueType};
use crate::names::{Names, snake_case, unraw};
use crate::plan::{Kept, Plan};
use crate::print::paths::Lifetime;
use crate::steps::Type;

pub(super) fn field_names(shapes: &Shapes, plan: &Plan) -> HashMap<(ShapeId, Kept), Ident> {
    let mut all = HashMap::new();
    for (&id, fields) in &plan.shadows {
        let mut names = Names::default();
        let of = |slot: SlotId| unraw(&shapes[id][slot].field);
        for &kept in fields {
            let words = match kept {
                Kept::Hidden(slot) | Kept::Calculated(slot) => of(slot),
                Kept::Inner(slot) => of(slot) + " shadow",
                Kept::Length(slot, region, measure) => {
                    format!("{} {region:?} {measure:?}", of(slot))
                }
                Kept::Instance(variable, _) => plan[variable].name.clone(),
            };
            all.insert((id, kept), names.unique(&snake_case(&words)));
        }
    }
    all
}

impl Printer<'_> {
    pub(super) fn shadow_types(&self) -> TokenStream {
        let types = self.plan.shadows.iter().map(|(&id, fields)| {
            let name = self.paths.ty(&Type::Shadow(id), Lifetime::Static);
            let fields = fields.iter().map(|&kept| {
                let (field, ty) =
                    (&self.shadow_fields[&(id, kept)], self.shadow_field_type(id, kept));
                quote!(#field: #ty)
            });
            quote! {
                #[derive(Default)]
                #[allow(dead_code)]
                struct #name { #(#fields),* }
            }
        });
        types.collect()
    }

    fn shadow_field_type(&self, id: ShapeId, kept: Kept) -> TokenStream {
        let (shape, spell) = (&self.shapes[id], |ty: Type| self.paths.ty(&ty, Lifetime::Static));
        let memo = |ty: TokenStream| quote!(rt::Memo<#ty>);
        let (slot, entry) = match kept {
            Kept::Hidden(slot) => {
                return spell(Type::Option(Type::of_field(self.shapes, &shape[slot]).into()));
            }
            Kept::Calculated(slot) => {
                return memo(spell(Type::of_value(self.shapes, shape[slot].value)));
            }
            Kept::Instance(variable, _) => {
                return memo(spell(Type::Simple(self.plan[variable].primitive)));
            }
            Kept::Length(slot, ..) if self.parses() => (slot, quote!(u64)),
            Kept::Length(slot, ..) => (slot, memo(quote!(u64))),
            Kept::Inner(slot) => match shape[slot].value {
                ValueType::Complex(child) => (slot, spell(Type::Shadow(child))),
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
