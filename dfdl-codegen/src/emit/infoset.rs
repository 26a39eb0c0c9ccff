//! Conversion to and from infosets: for each type a table of its elements and two functions.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::variants::{allow_nesting, binding, match_variants};
use crate::Options;
use crate::expr::Emit;
use crate::front::lower::infoset::{Floating, Missing, Rules, is_string_as_xml, max_taken};
use crate::front::shape::{
    Cardinality, ChoiceId, Member, Root, Shape, ShapeId, Shapes, Slot, SlotId, ValueType,
};
use crate::plan::Plan;
use crate::primitive::Primitive;

/// Implements `Infoset` for each root, if the options ask for it.
pub(crate) fn emit(
    shapes: &Shapes,
    unparsing: &Plan,
    options: &Options,
    cx: &mut dyn Emit,
) -> TokenStream {
    if !options.infoset {
        return TokenStream::new();
    }
    cx.require_feature("xml");
    cx.require_feature("json");
    let emitter = Emitter {
        shapes,
        rules: Rules::new(shapes, unparsing),
        namespaces: namespaces(shapes, cx),
    };
    let roots = shapes.roots.iter().map(|root| emitter.root(root));
    let types = shapes.types().rev().filter(|(_, shape)| !shape.private);
    let types = types.map(|(id, _)| emitter.shape(id));
    let enumerations = shapes.enumerations.iter().filter(|item| !item.private).map(|item| {
        let name = &item.type_name;
        quote! {
            impl rt::Content for #name {
                fn write(&self, w: &mut rt::Sink<'_>) { w.text(self.as_str()); }
                fn read(r: &mut rt::Source<'_>) -> Self { r.enumerated() }
            }
        }
    });
    quote!(#(#roots)* #(#types)* #(#enumerations)*)
}

/// The static of a namespace.
struct Namespace {
    name: proc_macro2::Ident,
    has_prefix: bool,
}

/// Gives each namespace the first prefix that the schema has for it, numbered if it is taken.
/// One that has none is written as the default namespace.
fn namespaces<'s>(shapes: &'s Shapes, cx: &mut dyn Emit) -> HashMap<&'s str, Namespace> {
    let shapes = shapes.shapes.iter().rev().filter(|shape| !shape.private);
    let slots = shapes.flat_map(|shape| &shape.slots).filter(|slot| !slot.hidden);
    let mut uses: Vec<_> = slots
        .filter_map(|slot| Some((slot.element.name.namespace.as_deref()?, &slot.element.prefix)))
        .collect();
    uses.sort_by_key(|(_, prefix)| prefix.is_none());
    let mut taken = HashSet::from(["xsi", "xml", "xmlns"].map(String::from));
    let mut namespaces = HashMap::new();
    for (uri, wanted) in uses {
        namespaces.entry(uri).or_insert_with(|| {
            let prefix = wanted.as_deref().and_then(|wanted| {
                let numbered = (2..).map(|number| format!("{wanted}{number}"));
                let mut candidates = std::iter::once(wanted.to_owned()).chain(numbered);
                candidates.find(|prefix| taken.insert(prefix.clone()))
            });
            let prefix = prefix.unwrap_or_default();
            let value = quote!(rt::Namespace { prefix: #prefix, uri: #uri });
            let name = cx.constant("NAMESPACE", quote!(rt::Namespace), value);
            Namespace { name, has_prefix: !prefix.is_empty() }
        });
    }
    namespaces
}

struct Emitter<'s> {
    shapes: &'s Shapes,
    rules: Rules,
    namespaces: HashMap<&'s str, Namespace>,
}

impl Emitter<'_> {
    fn root(&self, root: &Root) -> TokenStream {
        let ty = self.shapes.root_type(root, &quote!('_));
        // A document with no root is not an infoset, even if the root has a default.
        let element = self.element(self.shapes.root_slot(root), Missing::Error, false);
        let declared = self.declared(root);
        let (value, read) = match root.wrapped {
            true => (quote!(&self.0), quote!(Self(r.one(0)))),
            false => (quote!(self), quote!(r.one(0))),
        };
        quote! {
            impl rt::Infoset for #ty {
                const ROOT: &'static [rt::Element] = &[#element];
                const NAMESPACES: &'static [&'static rt::Namespace] = &[#(&#declared),*];
                fn write_root(&self, w: &mut rt::Sink<'_>) { w.one(0, #value); }
                fn read_root(r: &mut rt::Source<'_>) -> Self { #read }
            }
        }
    }

    /// The namespaces whose prefixes an infoset of this root can use.
    fn declared(&self, root: &Root) -> Vec<TokenStream> {
        let (mut uris, mut has_nil) = (BTreeSet::new(), false);
        let (mut pending, mut seen) = (vec![root.document], HashSet::new());
        while let Some(id) = pending.pop() {
            for slot in self.shapes[id].slots.iter().filter(|slot| !slot.hidden) {
                uris.extend(slot.element.name.namespace.as_deref());
                has_nil |= slot.element.nillable;
                if let ValueType::Complex(child) = slot.value {
                    pending.extend(seen.insert(child).then_some(child));
                }
            }
        }
        let prefixed = uris.into_iter().map(|uri| &self.namespaces[uri]).filter(|it| it.has_prefix);
        let names = prefixed.map(|Namespace { name, .. }| quote!(#name));
        names.chain(has_nil.then(|| quote!(rt::Namespace::XSI))).collect()
    }

    /// A const expression of type `rt::Element`.
    fn element(&self, slot: &Slot, missing: Missing<'_>, floats: bool) -> TokenStream {
        let name = &*slot.element.name.local;
        let mut tokens = match slot.element.name.namespace.as_deref() {
            Some(uri) => {
                let namespace = &self.namespaces[uri].name;
                quote!(rt::Element::new(&#namespace, #name))
            }
            None => quote!(rt::Element::local(#name)),
        };
        if slot.cardinality != Cardinality::Scalar {
            let min = Literal::u64_unsuffixed(slot.element.min_occurs);
            tokens.extend(match max_taken(slot).map(Literal::u64_unsuffixed) {
                Some(max) => quote!(.occurs(#min, #max)),
                None => quote!(.at_least(#min)),
            });
        }
        tokens.extend(match missing {
            Missing::Error => quote!(),
            Missing::Omitted => quote!(.or_fewer()),
            Missing::Calculated => quote!(.calculated()),
            Missing::Value(text) => quote!(.or_value(#text)),
            Missing::Nil => quote!(.or_nil()),
            Missing::Empty => quote!(.or_empty()),
        });
        tokens.extend(match slot.value {
            ValueType::Simple(Primitive::AnyUri) => quote!(.blob()),
            ValueType::Simple(Primitive::NonNegativeInteger) => quote!(.non_negative()),
            _ if is_string_as_xml(slot) => quote!(.string_as_xml()),
            _ => quote!(),
        });
        tokens.extend(floats.then(|| quote!(.floating())));
        tokens
    }

    fn shape(&self, id: ShapeId) -> TokenStream {
        let (shape, ty) = (&self.shapes[id], self.shapes.shape_type(id, &quote!('_)));
        let floating = Floating::of(shape);
        let (mut elements, mut indexes) = (Vec::new(), Vec::new());
        for (slot, &floats) in shape.slots.iter().zip(&floating.floats) {
            indexes.push(elements.len());
            if !slot.hidden {
                elements.push(self.element(slot, self.rules.missing(slot), floats));
            }
        }
        let body = Body { shape, rules: &self.rules, floating, indexes };
        let (write, read) = match shape.whole_choice() {
            Some(choice) => (body.write_choice(choice, &quote!(self)), body.read_choice(choice)),
            None => {
                let writes = shape.members.iter().map(|&member| {
                    let field = shape.field(member);
                    body.write(member, &quote!(&self.#field))
                });
                let fields = shape.field_values(&shape.members, &|member| body.read(member));
                (writes.collect(), quote!(Self #fields))
            }
        };
        let allowed = allow_nesting(shape);
        let (w, r) =
            if elements.is_empty() { (quote!(_), quote!(_)) } else { (quote!(w), quote!(r)) };
        quote! {
            impl rt::Content for #ty {
                const ELEMENTS: &'static [rt::Element] = &[#(#elements),*];
                #allowed
                fn write(&self, #w: &mut rt::Sink<'_>) { #write }
                fn read(#r: &mut rt::Source<'_>) -> Self { #read }
            }
        }
    }
}

/// Writes the bodies of one type's functions.
struct Body<'b> {
    shape: &'b Shape,
    rules: &'b Rules,
    floating: Floating,
    /// The place of each visible slot in the table of elements.
    indexes: Vec<usize>,
}

impl Body<'_> {
    fn index(&self, slot: SlotId) -> Literal {
        Literal::usize_unsuffixed(self.indexes[slot.0])
    }

    fn method(&self, slot: SlotId) -> TokenStream {
        match self.shape[slot].cardinality {
            Cardinality::Scalar => quote!(one),
            Cardinality::Optional => quote!(optional),
            Cardinality::Array => quote!(many),
        }
    }

    fn has_elements(&self, member: Member) -> bool {
        let Member::Choice(id) = member else { return true };
        let mut members = self.shape[id].branches.iter().flat_map(|branch| &branch.members);
        members.any(|&member| self.has_elements(member))
    }

    /// Statements that write the member that `value` refers to.
    fn write(&self, member: Member, value: &TokenStream) -> TokenStream {
        match member {
            Member::Element(id) => {
                let (method, index) = (self.method(id), self.index(id));
                quote!(w.#method(#index, #value);)
            }
            Member::Choice(id) => self.write_choice(id, value),
        }
    }

    fn write_choice(&self, id: ChoiceId, value: &TokenStream) -> TokenStream {
        let bind = |member| {
            let variable = binding(self.shape, member, &["w"]);
            if self.has_elements(member) { quote!(#variable) } else { quote!(_) }
        };
        let arms = self.shape[id].branches.iter().enumerate().map(|(index, branch)| {
            let body: TokenStream =
                branch.members.iter().map(|&m| self.write(m, &bind(m))).collect();
            (!body.is_empty()).then(|| (self.shape.variant_pattern(id, index, &bind), body))
        });
        match_variants(arms.collect(), value)
    }

    /// An expression of the member's type.
    fn read(&self, member: Member) -> TokenStream {
        let id = match member {
            Member::Element(id) => id,
            Member::Choice(id) => return self.read_choice(id),
        };
        let (method, index) = (self.method(id), self.index(id));
        let sequence = self.floating.sequences.iter().find(|slots| slots.start == id.0);
        let sort = sequence.map(|slots| {
            let end = Literal::usize_unsuffixed(self.indexes[id.0] + slots.len());
            quote!(.sort(#index..#end))
        });
        quote!(r #sort.#method(#index))
    }

    fn read_choice(&self, id: ChoiceId) -> TokenStream {
        let value = |branch| self.shape.variant_pattern(id, branch, &|member| self.read(member));
        let last = self.shape[id].branches.len() - 1;
        if last == 0 || !self.has_elements(Member::Choice(id)) {
            return value(0);
        }
        let selection = self.rules.selection(self.shape, id, &self.floating);
        let starts = selection.starts.iter().map(|&(slot, branch)| {
            let (element, branch) = (self.index(slot), Literal::usize_unsuffixed(branch));
            quote!((#element, #branch))
        });
        let fallback = selection.fallback.map(Literal::usize_unsuffixed);
        let fallback = fallback.map_or(quote!(None), |branch| quote!(Some(#branch)));
        let arms = (0..=last).map(|branch| {
            let (number, value) = (Literal::usize_unsuffixed(branch), value(branch));
            let value =
                if self.shape[id].is_wide { quote!(rt::in_own_frame(|| #value)) } else { value };
            if branch == last { quote!(_ => #value) } else { quote!(#number => #value) }
        });
        quote!(match r.branch(&[#(#starts),*], #fallback) { #(#arms,)* })
    }
}
