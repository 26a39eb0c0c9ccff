//! The values that `Default` gives.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::diagnostic::{Code, Diagnostic, Result};
use crate::expr::Value;
use crate::front::schema::Element;
use crate::front::shape::{Cardinality, Member, Shape, Shapes, Slot, ValueType};
use crate::primitive::Primitive;

/// An array starts with `minOccurs` items only if they hold no more values than this in all.
const MAX_FILLED_VALUES: u64 = 64;

/// The element's `default` or `fixed` value, as an expression of the slot's value type.
pub(crate) fn default_value(shapes: &Shapes, slot: &Slot) -> Result<Option<TokenStream>> {
    let element = &slot.element;
    let Some((attribute, text)) = declared(element) else { return Ok(None) };
    let error = |reason: String| {
        let message = format!("the {attribute} value of `{}` is invalid: {reason}", element.name);
        Diagnostic::error(Code::XsdSubset, element.span, message).section("5.3.6")
    };
    match slot.value {
        ValueType::Simple(primitive) => {
            Ok(Some(Value::from_lexical(primitive, text).map_err(error)?.tokens()))
        }
        ValueType::Enumeration(id) => {
            let (name, enumeration) = (&shapes[id].type_name, &shapes[id]);
            let mut pairs = enumeration.source.enumerations().iter().zip(&enumeration.variants);
            let (_, variant) = pairs
                .find(|(facet, _)| facet.value == text)
                .ok_or_else(|| error(format!("'{text}' is not in the enumeration")))?;
            Ok(Some(quote!(#name::#variant)))
        }
        ValueType::Complex(_) => Err(error("only an element of simple type can have one".into())),
    }
}

/// The name and the text of the attribute that gives the element a default value.
fn declared(element: &Element) -> Option<(&'static str, &str)> {
    let default = element.default.as_deref().map(|text| ("default", text));
    default.or(element.fixed.as_deref().map(|text| ("fixed", text)))
}

/// Decides what each field of a new value holds.
pub(super) struct Defaults<'s> {
    shapes: &'s Shapes,
    /// For each shape, at least the number of values in its default.
    sizes: Vec<u64>,
}

impl<'s> Defaults<'s> {
    pub(super) fn new(shapes: &'s Shapes) -> Self {
        let mut defaults = Self { shapes, sizes: Vec::new() };
        for shape in &shapes.shapes {
            let slots = shape.slots.iter().filter(|slot| !slot.hidden);
            let sizes = slots.map(|slot| defaults.count(slot).saturating_mul(defaults.size(slot)));
            defaults.sizes.push(sizes.fold(1, u64::saturating_add));
        }
        defaults
    }

    fn size(&self, slot: &Slot) -> u64 {
        if let ValueType::Complex(id) = slot.value { self.sizes[id.0] } else { 1 }
    }

    fn count(&self, slot: &Slot) -> u64 {
        let count = slot.element.min_occurs;
        let is_small = count.saturating_mul(self.size(slot)) <= MAX_FILLED_VALUES;
        if is_small || slot.cardinality == Cardinality::Scalar { count } else { 0 }
    }

    /// The member's first value, unless that is the default of its Rust type.
    pub(super) fn member(&self, shape: &Shape, member: Member) -> Option<TokenStream> {
        let Member::Element(id) = member else { return None };
        let slot = &shape[id];
        match (slot.cardinality, self.count(slot)) {
            (_, 0) => None,
            (Cardinality::Array, count) => {
                let item = self.occurrence(slot).unwrap_or_else(|| quote!(Default::default()));
                let count = Literal::u64_unsuffixed(count);
                Some(quote!(rt::filled(#item, #count)))
            }
            _ => self.occurrence(slot),
        }
    }

    fn occurrence(&self, slot: &Slot) -> Option<TokenStream> {
        // A value that is not of its type is reported when facets are checked.
        let value = default_value(self.shapes, slot).ok()??;
        if slot.element.nillable {
            return Some(quote!(rt::Nillable::Value(#value)));
        }
        let zero = match slot.value {
            ValueType::Simple(Primitive::String | Primitive::HexBinary) => {
                declared(&slot.element).is_some_and(|(_, text)| text.is_empty())
            }
            ValueType::Simple(primitive) => Value::from_lexical(primitive, "0")
                .is_ok_and(|zero| zero.tokens().to_string() == value.to_string()),
            _ => false,
        };
        (!zero).then_some(value)
    }
}
