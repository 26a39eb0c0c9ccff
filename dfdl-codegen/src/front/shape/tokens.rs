//! Shapes as Rust types and patterns. A `lifetime` is `'a`, `'_` or `'static`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Cardinality, Choice, ChoiceId, Member, Root, Shape, ShapeId, Shapes, Slot, ValueType,
    VariantForm,
};
use crate::primitive::Primitive;

fn named_type(name: &Ident, borrows: bool, lifetime: &TokenStream) -> TokenStream {
    if borrows { quote!(#name<#lifetime>) } else { quote!(#name) }
}

/// The Rust type of a built-in simple type.
pub fn primitive_type(primitive: Primitive, lifetime: &TokenStream) -> TokenStream {
    match primitive {
        Primitive::String => quote!(rt::Text<#lifetime>),
        Primitive::HexBinary | Primitive::AnyUri => quote!(rt::Bytes<#lifetime>),
        Primitive::Boolean => quote!(bool),
        Primitive::Float => quote!(f32),
        Primitive::Double => quote!(f64),
        Primitive::Decimal => quote!(rt::Decimal),
        Primitive::Integer | Primitive::NonNegativeInteger => quote!(rt::Integer),
        Primitive::Long => quote!(i64),
        Primitive::Int => quote!(i32),
        Primitive::Short => quote!(i16),
        Primitive::Byte => quote!(i8),
        Primitive::UnsignedLong => quote!(u64),
        Primitive::UnsignedInt => quote!(u32),
        Primitive::UnsignedShort => quote!(u16),
        Primitive::UnsignedByte => quote!(u8),
        Primitive::Date => quote!(rt::Date),
        Primitive::Time => quote!(rt::Time),
        Primitive::DateTime => quote!(rt::DateTime),
    }
}

impl Shapes {
    /// The type of a value that is not nil.
    pub fn value_type(&self, slot: &Slot, lifetime: &TokenStream) -> TokenStream {
        match slot.value {
            ValueType::Simple(primitive) => primitive_type(primitive, lifetime),
            ValueType::Enumeration(id) => named_type(&self[id].type_name, false, lifetime),
            ValueType::Complex(id) => self.shape_type(id, lifetime),
        }
    }

    /// The type of one occurrence.
    pub fn occurrence_type(&self, slot: &Slot, lifetime: &TokenStream) -> TokenStream {
        let value = self.value_type(slot, lifetime);
        if slot.element.nillable { quote!(rt::Nillable<#value>) } else { value }
    }

    /// The type of all the occurrences.
    pub fn field_type(&self, slot: &Slot, lifetime: &TokenStream) -> TokenStream {
        let occurrence = self.occurrence_type(slot, lifetime);
        match slot.cardinality {
            Cardinality::Scalar => occurrence,
            Cardinality::Optional => quote!(Option<#occurrence>),
            Cardinality::Array => quote!(rt::Vec<#occurrence>),
        }
    }

    /// The type of a member's field.
    pub fn member_type(
        &self,
        shape: &Shape,
        member: Member,
        lifetime: &TokenStream,
    ) -> TokenStream {
        match member {
            Member::Element(id) => self.field_type(&shape[id], lifetime),
            Member::Choice(id) => shape[id].enum_type(lifetime),
        }
    }

    /// The struct or enum of a shape.
    pub fn shape_type(&self, id: ShapeId, lifetime: &TokenStream) -> TokenStream {
        named_type(&self[id].type_name, self[id].borrows, lifetime)
    }

    /// The type that implements the public traits for a root.
    pub fn root_type(&self, root: &Root, lifetime: &TokenStream) -> TokenStream {
        named_type(&root.type_name, self[root.document].borrows, lifetime)
    }
}

impl Choice {
    /// The enum of a visible choice.
    pub fn enum_type(&self, lifetime: &TokenStream) -> TokenStream {
        named_type(&self.type_name, self.borrows, lifetime)
    }
}

impl Shape {
    /// `Enum::Variant { field: <bind> }` in the variant's form, as a pattern or a constructor.
    pub fn variant_pattern(
        &self,
        choice: ChoiceId,
        branch: usize,
        bind: &dyn Fn(Member) -> TokenStream,
    ) -> TokenStream {
        let (name, branch) = (&self[choice].type_name, &self[choice].branches[branch]);
        let variant = &branch.variant;
        match branch.form {
            VariantForm::Unit => quote!(#name::#variant),
            VariantForm::Tuple => {
                let values = branch.members.iter().map(|&member| bind(member));
                quote!(#name::#variant(#(#values),*))
            }
            VariantForm::Struct => {
                let fields = self.field_values(&branch.members, bind);
                quote!(#name::#variant #fields)
            }
        }
    }

    /// `{ field: <bind>, .. }`, in shorthand where a member is bound to its own name.
    pub fn field_values(
        &self,
        members: &[Member],
        bind: &dyn Fn(Member) -> TokenStream,
    ) -> TokenStream {
        let fields = members.iter().map(|&member| {
            let (field, value) = (self.field(member), bind(member));
            if *field == value.to_string() { value } else { quote!(#field: #value) }
        });
        quote!({ #(#fields),* })
    }
}
