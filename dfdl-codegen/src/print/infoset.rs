//! Conversion to and from infosets: for each type a table of its elements and two functions.

use std::collections::{BTreeSet, HashMap, HashSet};

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

use super::Edges;
use super::constant::Constants;
use super::literal::optional;
use super::paths::{Bound, Lifetime, Paths, fields};
use super::variants::{allow_nesting, binding, match_variants};
use crate::analyse::Place;
use crate::front::shape::{
    Cardinality, ChoiceId, Member, RepEnumId, Root, Shape, ShapeId, Shapes, SlotId, ValueType,
};
use crate::plan::infoset::{Entry, Missing, Table};
use crate::primitive::Primitive;
use crate::steps::Type;

/// Implements `Infoset` for each root. `tables` is parallel to the shapes.
pub(super) fn impls(
    shapes: &Shapes,
    tables: &[Table],
    edges: Edges<'_>,
    constants: &mut Constants<'_>,
) -> TokenStream {
    constants.features.extend(["xml", "json"]);
    let (paths, namespaces) = (Paths::top(shapes), namespaces(shapes, constants));
    let mut printer = Printer { shapes, tables, edges, namespaces, wrappers: HashMap::new() };
    for (id, _) in shapes.all().filter(|(_, shape)| shape.is_flattened && !shape.private) {
        let name = constants.declare("WRAPPED", quote!(&[rt::Element]), printer.elements(id));
        printer.wrappers.insert(id, name);
    }
    let roots = shapes.roots.iter().map(|root| printer.root(root));
    let types = shapes.types().rev().filter(|(_, shape)| !shape.private);
    let types = types.map(|(id, _)| printer.shape(id));
    let enumerations =
        (0..shapes.enumerations.len()).map(RepEnumId).filter(|id| !shapes[*id].private);
    let enumerations = enumerations.map(|id| {
        let name = paths.ty(&Type::Enumeration(id), Lifetime::Inferred);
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
fn namespaces<'s>(
    shapes: &'s Shapes,
    constants: &mut Constants<'_>,
) -> HashMap<&'s str, Namespace> {
    let shapes = shapes.shapes.iter().rev().filter(|shape| !shape.private);
    let slots = shapes.flat_map(|shape| &shape.slots).filter(|slot| !slot.hidden);
    let mut uses: Vec<_> =
        slots.filter_map(|slot| Some((slot.namespace.as_deref()?, &slot.prefix))).collect();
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
            let name = constants.declare("NAMESPACE", quote!(rt::Namespace), value);
            Namespace { name, has_prefix: !prefix.is_empty() }
        });
    }
    namespaces
}

struct Printer<'s> {
    shapes: &'s Shapes,
    tables: &'s [Table],
    edges: Edges<'s>,
    namespaces: HashMap<&'s str, Namespace>,
    /// The constant with the one element of each flattened shape.
    wrappers: HashMap<ShapeId, proc_macro2::Ident>,
}

impl Printer<'_> {
    fn root(&self, root: &Root) -> TokenStream {
        let ty = Paths::top(self.shapes).root(root, Lifetime::Inferred);
        // A document with no root is not an infoset, even if the root has a default.
        let entry = Entry { missing: Missing::Error, ..self.tables[root.document.0].entries[0] };
        let element = self.element((root.document, SlotId(0)), &entry);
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
                uris.extend(slot.namespace.as_deref());
                has_nil |= slot.is_nillable;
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
    fn element(&self, place: Place, entry: &Entry) -> TokenStream {
        let slot = &self.shapes[place.0][place.1];
        let name = &*slot.name;
        let mut tokens = match slot.namespace.as_deref() {
            Some(uri) => {
                let namespace = &self.namespaces[uri].name;
                quote!(rt::Element::new(&#namespace, #name))
            }
            None => quote!(rt::Element::local(#name)),
        };
        if slot.cardinality != Cardinality::Scalar {
            let min = Literal::u64_unsuffixed(slot.min_occurs);
            tokens.extend(match entry.max_taken.map(Literal::u64_unsuffixed) {
                Some(max) => quote!(.occurs(#min, #max)),
                None => quote!(.at_least(#min)),
            });
        }
        tokens.extend(match &entry.missing {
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
            _ if entry.is_xml => quote!(.string_as_xml()),
            _ => quote!(),
        });
        tokens.extend(entry.floats.then(|| quote!(.floating())));
        tokens.extend(self.edges.site(place).map(|site| quote!(.at(#site))));
        tokens
    }

    /// The visible elements of a shape, as a `&[rt::Element]`.
    fn elements(&self, id: ShapeId) -> TokenStream {
        let entries = self.tables[id.0].entries.iter().enumerate();
        let visible = entries.filter(|(index, _)| !self.shapes[id].slots[*index].hidden);
        let elements = visible.map(|(index, entry)| self.element((id, SlotId(index)), entry));
        quote!(&[#(#elements),*])
    }

    fn body(&self, id: ShapeId) -> Body<'_> {
        let shape = &self.shapes[id];
        Body { printer: self, shape, table: &self.tables[id.0], indexes: shape.visible_indexes() }
    }

    fn shape(&self, id: ShapeId) -> TokenStream {
        let (shape, body, elements) = (&self.shapes[id], self.body(id), self.elements(id));
        let (write, read) = match shape.whole_choice() {
            Some(choice) => (body.write_choice(choice, &quote!(self)), body.read_choice(choice)),
            None => {
                let writes = shape.members.iter().map(|&member| {
                    let field = shape.field(member);
                    body.write(member, &quote!(&self.#field))
                });
                let fields =
                    fields(shape, &shape.members, &mut |member| Bound::Code(body.read(member)));
                (writes.collect(), quote!(Self #fields))
            }
        };
        let (ty, allowed) = (
            Paths::top(self.shapes).ty(&Type::Shape(id), Lifetime::Inferred),
            allow_nesting(shape),
        );
        let is_empty = shape.slots.iter().all(|slot| slot.hidden);
        let (w, r) = if is_empty { (quote!(_), quote!(_)) } else { (quote!(w), quote!(r)) };
        quote! {
            impl rt::Content for #ty {
                const ELEMENTS: &'static [rt::Element] = #elements;
                #allowed
                fn write(&self, #w: &mut rt::Sink<'_>) { #write }
                fn read(#r: &mut rt::Source<'_>) -> Self { #read }
            }
        }
    }
}

/// Writes the bodies of one type's functions.
struct Body<'b> {
    printer: &'b Printer<'b>,
    shape: &'b Shape,
    table: &'b Table,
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

    /// If the type of an element is flattened: the constant with its child, and the body for that.
    fn wrapped(&self, slot: SlotId) -> Option<(&proc_macro2::Ident, Body<'_>)> {
        let ValueType::Complex(id) = self.shape[slot].value else { return None };
        Some((self.printer.wrappers.get(&id)?, self.printer.body(id)))
    }

    fn variant(
        &self,
        id: ChoiceId,
        index: usize,
        bind: &mut dyn FnMut(Member) -> Bound,
    ) -> TokenStream {
        Paths::top(self.printer.shapes).variant(self.shape, id, index, bind)
    }

    /// Statements that write the member that `value` refers to.
    fn write(&self, member: Member, value: &TokenStream) -> TokenStream {
        let id = match member {
            Member::Element(id) => id,
            Member::Choice(id) => return self.write_choice(id, value),
        };
        let (method, index) = (self.method(id), self.index(id));
        let Some((child, body)) = self.wrapped(id) else {
            return quote!(w.#method(#index, #value););
        };
        if self.shape[id].cardinality == Cardinality::Scalar {
            let write = body.write(body.shape.members[0], value);
            return quote!(w.wrapper(#index, #child, |w| { #write }););
        }
        let write = body.write(body.shape.members[0], &quote!(value));
        quote!(if let Some(value) = #value { w.wrapper(#index, #child, |w| { #write }); })
    }

    fn write_choice(&self, id: ChoiceId, value: &TokenStream) -> TokenStream {
        let mut bind = |member| match self.shape.has_elements(member) {
            true => Bound::Name(binding(self.shape, member, &["w"])),
            false => Bound::Code(quote!(_)),
        };
        let arms = self.shape[id].branches.iter().enumerate().map(|(index, branch)| {
            let written = branch.members.iter().filter(|member| self.shape.has_elements(**member));
            let writes: Vec<_> = written
                .map(|&member| self.write(member, &bind(member).into_token_stream()))
                .collect();
            (!writes.is_empty()).then(|| (self.variant(id, index, &mut bind), quote!(#(#writes)*)))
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
        let sequence = self.table.floating_sequences.iter().find(|slots| slots.start == id.0);
        let sort = sequence.map(|slots| {
            let end = Literal::usize_unsuffixed(self.indexes[id.0] + slots.len());
            quote!(.sort(#index..#end))
        });
        let Some((child, body)) = self.wrapped(id) else { return quote!(r #sort.#method(#index)) };
        let is_scalar = self.shape[id].cardinality == Cardinality::Scalar;
        let method = if is_scalar { quote!(wrapper) } else { quote!(optional_wrapper) };
        let read = body.read(body.shape.members[0]);
        quote!(r #sort.#method(#index, #child, |r| #read))
    }

    fn read_choice(&self, id: ChoiceId) -> TokenStream {
        let value = |branch| self.variant(id, branch, &mut |member| Bound::Code(self.read(member)));
        let last = self.shape[id].branches.len() - 1;
        if last == 0 || !self.shape.has_elements(Member::Choice(id)) {
            return value(0);
        }
        let selection = &self.table.selections[id.0];
        let starts = selection.starts.iter().map(|&(slot, branch)| {
            let (element, branch) = (self.index(slot), Literal::usize_unsuffixed(branch));
            quote!((#element, #branch))
        });
        let fallback = optional(selection.fallback.map(Literal::usize_unsuffixed));
        let arms = (0..=last).map(|branch| {
            let (number, value) = (Literal::usize_unsuffixed(branch), value(branch));
            let value =
                if self.shape[id].is_wide { quote!(rt::in_own_frame(|| #value)) } else { value };
            if branch == last { quote!(_ => #value) } else { quote!(#number => #value) }
        });
        quote!(match r.branch(&[#(#starts),*], #fallback) { #(#arms,)* })
    }
}
