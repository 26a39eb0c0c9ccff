//! Tables: for each type a description of its fields, and a function that goes through them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::constant::Constants;
use super::paths::{Bound, Lifetime, Paths};
use super::variants::{allow_nesting, binding, match_variants};
use crate::analyse::Place;
use crate::front::shape::{
    Cardinality, ChoiceId, Member, RepEnumId, Root, Shape, ShapeId, Shapes, SlotId, ValueType,
};
use crate::plan::column::{Column, Columns};
use crate::primitive::Primitive;
use crate::steps::{Sites, Type};

/// Implements `Described` for each root, and `Cell` for each type.
pub(super) fn impls(
    shapes: &Shapes,
    columns: &Columns,
    sites: &Sites,
    constants: &mut Constants<'_>,
) -> TokenStream {
    constants.features.insert("std");
    let mut printer = Printer { shapes, columns, sites, fields: Vec::new(), texts: Vec::new() };
    let mut items = TokenStream::new();
    for (index, enumeration) in shapes.enumerations.iter().enumerate() {
        let texts = enumeration.values.iter().map(|value| &value.text);
        let declare = || constants.declare("TEXTS", quote!(&[&str]), quote!(&[#(#texts),*]));
        printer.texts.push((!enumeration.private).then(declare));
        items.extend((!enumeration.private).then(|| printer.enumeration(RepEnumId(index))));
    }
    for (id, shape) in shapes.all() {
        let visible = (0..shape.slots.len()).filter(|&index| !shape.slots[index].hidden);
        let fields = (!shape.private && !shape.is_document()).then(|| {
            let fields = visible.map(|index| printer.field((id, SlotId(index))));
            constants.declare("FIELDS", quote!(&[rt::table::Field]), quote!(&[#(#fields),*]))
        });
        printer.fields.push(fields);
    }
    items.extend(shapes.roots.iter().map(|root| printer.root(root)));
    items.extend(shapes.types().rev().filter(|it| !it.1.private).map(|(id, _)| printer.shape(id)));
    items
}

/// Implements `Tabular` for the marker of the array that `path` leads to.
pub(super) fn tabular(shapes: &Shapes, marker: &Ident, path: &[Place]) -> TokenStream {
    let path: String =
        path.iter().map(|&(shape, slot)| format!("/{}", shapes[shape][slot].name)).collect();
    quote!(impl rt::table::Tabular for #marker { const SCHEMA_PATH: &'static str = #path; })
}

struct Printer<'p> {
    shapes: &'p Shapes,
    columns: &'p Columns,
    sites: &'p Sites,
    /// The constants of the shapes and of the enumerations that can be seen.
    fields: Vec<Option<Ident>>,
    texts: Vec<Option<Ident>>,
}

impl Printer<'_> {
    fn root(&self, root: &Root) -> TokenStream {
        let ty = Paths::top(self.shapes).root(root, Lifetime::Inferred);
        let field = self.field((root.document, SlotId(0)));
        let value = if root.wrapped { quote!(&self.0) } else { quote!(self) };
        quote! {
            impl rt::table::Described for #ty {
                const FIELD: &'static rt::table::Field = &#field;
                fn document(&self, v: &mut impl rt::table::Fields) { v.field(0, #value); }
            }
        }
    }

    fn enumeration(&self, id: RepEnumId) -> TokenStream {
        let ty = Paths::top(self.shapes).ty(&Type::Enumeration(id), Lifetime::Inferred);
        let arms = self.shapes[id].variants.iter().zip(0..).map(|(variant, key)| {
            let key = Literal::i32_unsuffixed(key);
            quote!(Self::#variant => #key)
        });
        quote! {
            impl rt::table::Cell for #ty {
                fn append(&self, column: &mut rt::table::Column, index: usize, misfit: &mut rt::table::Misfit) {
                    let key: i32 = match self { #(#arms,)* };
                    rt::table::Cell::append(&key, column, index, misfit);
                }
            }
        }
    }

    /// A const expression of type `rt::table::Field`.
    fn field(&self, place: Place) -> TokenStream {
        let slot = &self.shapes[place.0][place.1];
        let (name, kind) = (&*slot.name, self.kind(place));
        let site = Literal::usize_unsuffixed(self.sites.element(place.0, place.1).0);
        let mut tokens = quote!(rt::table::Field::new(#name, #site, rt::table::Kind::#kind));
        let is_endless = self.columns.endless.contains(&place);
        let can_be_absent = slot.cardinality == Cardinality::Optional || slot.within.is_some();
        tokens
            .extend((slot.cardinality == Cardinality::Array).then(|| quote!(.array(#is_endless))));
        tokens.extend(can_be_absent.then(|| quote!(.optional())));
        tokens.extend(slot.is_nillable.then(|| quote!(.nillable())));
        tokens
    }

    fn kind(&self, place: Place) -> TokenStream {
        let primitive = match self.shapes[place.0][place.1].value {
            ValueType::Simple(primitive) => primitive,
            ValueType::Enumeration(id) => {
                let texts = &self.texts[id.0];
                return quote!(Enumeration(#texts));
            }
            ValueType::Complex(id) => {
                let fields = &self.fields[id.0];
                return quote!(Struct(#fields));
            }
        };
        let (has_nanoseconds, has_zone) = match self.columns.digits.get(&place) {
            Some(&Column::Decimal { digits, scale }) => {
                let [digits, scale] = [digits, scale].map(Literal::u8_unsuffixed);
                return quote!(Decimal(#digits, #scale));
            }
            Some(&Column::Instant { has_nanoseconds, has_zone }) => (has_nanoseconds, has_zone),
            None => (false, false),
        };
        let unit = if has_nanoseconds { quote!(Nanosecond) } else { quote!(Microsecond) };
        match primitive {
            Primitive::String => quote!(Text),
            Primitive::HexBinary | Primitive::AnyUri => quote!(Binary),
            Primitive::Boolean => quote!(Boolean),
            Primitive::Float => quote!(Float),
            Primitive::Double => quote!(Double),
            Primitive::Date => quote!(Date),
            Primitive::Time => quote!(Time(rt::table::TimeUnit::#unit)),
            Primitive::DateTime => quote!(Timestamp(rt::table::TimeUnit::#unit, #has_zone)),
            _ => primitive.width_bits().map_or(quote!(Numeral), |bits| {
                use Primitive::{Byte, Int, Long, Short};
                let bytes = Literal::u64_unsuffixed(u64::from(bits) / 8);
                let is_signed = matches!(primitive, Long | Int | Short | Byte);
                quote!(Integer(#bytes, #is_signed))
            }),
        }
    }

    fn shape(&self, id: ShapeId) -> TokenStream {
        let shape = &self.shapes[id];
        let ty = Paths::top(self.shapes).ty(&Type::Shape(id), Lifetime::Inferred);
        if shape.slots.iter().all(|slot| slot.hidden) {
            return quote!(impl rt::table::Cell for #ty {});
        }
        let body = Body { shapes: self.shapes, shape, indexes: shape.visible_indexes() };
        let statements = match shape.whole_choice() {
            Some(choice) => body.choice(choice, &quote!(self)),
            None => TokenStream::from_iter(shape.members.iter().map(|&member| {
                let field = shape.field(member);
                body.member(member, &quote!(&self.#field))
            })),
        };
        let allowed = allow_nesting(shape);
        quote! {
            impl rt::table::Cell for #ty {
                #allowed
                fn fields(&self, v: &mut impl rt::table::Fields) { #statements }
            }
        }
    }
}

/// Writes the body of one type's function.
struct Body<'b> {
    shapes: &'b Shapes,
    shape: &'b Shape,
    /// The place of each visible slot among the fields.
    indexes: Vec<usize>,
}

impl Body<'_> {
    /// Statements that visit the member that `value` refers to.
    fn member(&self, member: Member, value: &TokenStream) -> TokenStream {
        let id = match member {
            Member::Element(id) => id,
            Member::Choice(id) => return self.choice(id, value),
        };
        let index = Literal::usize_unsuffixed(self.indexes[id.0]);
        let value = self.wrap(self.shape, id, value).map_or(value.clone(), |it| quote!(&#it));
        quote!(v.field(#index, #value);)
    }

    /// If the type of an element is flattened: what `value` refers to, with its struct put back.
    fn wrap(&self, shape: &Shape, id: SlotId, value: &TokenStream) -> Option<TokenStream> {
        let ValueType::Complex(inner) = shape[id].value else { return None };
        let inner = Some(&self.shapes[inner]).filter(|inner| inner.is_flattened)?;
        let Member::Element(child) = inner.members[0] else { return None };
        let is_scalar = shape[id].cardinality == Cardinality::Scalar;
        let each = if is_scalar { value.clone() } else { quote!(it) };
        Some(match (self.wrap(inner, child, &each), is_scalar) {
            (wrapped, true) => {
                let wrapped = wrapped.unwrap_or(each);
                quote!(rt::table::Only(#wrapped))
            }
            (Some(wrapped), false) => {
                quote!(Option::as_ref(#value).map(|it| rt::table::Only(#wrapped)))
            }
            (None, false) => quote!(Option::as_ref(#value).map(rt::table::Only)),
        })
    }

    fn choice(&self, id: ChoiceId, value: &TokenStream) -> TokenStream {
        let mut bind = |member| match self.shape.has_elements(member) {
            true => Bound::Name(binding(self.shape, member, &["v"])),
            false => Bound::Code(quote!(_)),
        };
        let arms = self.shape[id].branches.iter().enumerate().map(|(index, branch)| {
            let visited = branch.members.iter().filter(|member| self.shape.has_elements(**member));
            let visits: Vec<_> = visited
                .map(|&member| self.member(member, &bind(member).into_token_stream()))
                .collect();
            let pattern = Paths::top(self.shapes).variant(self.shape, id, index, &mut bind);
            (!visits.is_empty()).then(|| (pattern, quote!(#(#visits)*)))
        });
        match_variants(arms.collect(), value)
    }
}
