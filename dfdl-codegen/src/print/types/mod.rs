//! The structs and enums of the infoset, each in its module.

mod choice;
mod defaults;
mod docs;
mod enumeration;
mod header;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::defaults::Defaults;
use self::header::{Header, is_acronym, type_docs};
use super::paths::{Bound, Lifetime, Paths, fields};
use crate::front::shape::{
    Cardinality, Definition, Member, Root, Shape, ShapeId, Shapes, SlotId, ValueType,
};
use crate::steps::Type;

/// Every type of the module, parents first.
pub(super) fn types(shapes: &Shapes) -> TokenStream {
    let defaults = &Defaults::new(shapes);
    let within = |module| Printer { paths: Paths { shapes, module }, defaults };
    let mut top = Module::default();
    top.items.extend(shapes.roots.iter().map(|root| within(&[]).root(root)));
    for (id, shape) in shapes.types().rev() {
        top.descendant(&shape.module).items.extend(within(&shape.module).shape(id));
        for (choice_id, choice) in
            shape.visible_choices().filter(|(id, _)| shape.whole_choice() != Some(*id))
        {
            let docs = type_docs(choice.documentation.as_deref(), "A choice in", &shape.type_name);
            let header = Header::new(&choice.type_name, docs, shape.private, &choice.attributes);
            top.descendant(&choice.module)
                .items
                .extend(within(&choice.module).choice(id, choice_id, header));
        }
    }
    for item in &shapes.enumerations {
        top.descendant(&item.module)
            .items
            .extend(enumeration::enumeration(item, within(&item.module).paths));
    }
    top.finish()
}

#[derive(Default)]
struct Module {
    items: TokenStream,
    children: std::collections::BTreeMap<Ident, Module>,
}

impl Module {
    fn descendant(&mut self, path: &[Ident]) -> &mut Self {
        path.iter().fold(self, |module, name| module.children.entry(name.clone()).or_default())
    }

    fn finish(mut self) -> TokenStream {
        for (name, child) in self.children {
            let (docs, items) =
                (format!(" The types inside `{}`.", crate::names::unraw(&name)), child.finish());
            self.items.extend(quote! {
                #[doc = #docs]
                #[allow(clippy::module_inception)]
                pub mod #name { use super::*; #items }
            });
        }
        self.items
    }
}

struct Printer<'s> {
    paths: Paths<'s>,
    defaults: &'s Defaults,
}

impl Printer<'_> {
    fn root(&self, root: &Root) -> TokenStream {
        let shapes = self.paths.shapes;
        let (document, slot) = (&shapes[root.document], shapes.root_slot(root));
        let (name, lifetime) = (&root.type_name, Lifetime::Input.of(root.borrows));
        let docs = type_docs(slot.documentation.as_deref(), "The root element", &slot.name);
        let (member, inner) = (
            document.members[0],
            self.paths.ty(&Type::of_occurrence(shapes, slot), Lifetime::Input),
        );
        if !root.wrapped {
            let is_alias =
                !matches!(slot.value, ValueType::Complex(id) if shapes[id].type_name == *name);
            let acronym =
                is_acronym(&name.to_string()).then(|| quote!(clippy::upper_case_acronyms));
            let allowed = [quote!(dead_code)].into_iter().chain(acronym);
            let alias = quote!(#docs #[allow(#(#allowed),*)] pub type #name #lifetime = #inner;);
            return if is_alias { alias } else { TokenStream::new() };
        }
        let mut header = Header::new(name, docs, false, &document.attributes)
            .with_layout(document.layout, self.paths);
        header.allowed.push(quote!(dead_code));
        let default = self.defaults.member(self.paths, document, member);
        header.derives.extend(default.is_none().then_some("Default"));
        let default = default.map(|value| default_impl(name, root.borrows, quote!(Self(#value))));
        let owned = root.borrows.then(|| {
            let value = self.owned(document, member, Bound::Code(quote!(self.0)));
            owned_impls(name, quote!(#name(#value)))
        });
        let header = header.finish(self.paths);
        quote!(#header struct #name #lifetime(pub #inner); #default #owned)
    }

    fn shape(&self, id: ShapeId) -> TokenStream {
        let shape = &self.paths.shapes[id];
        let docs = match &shape.definition {
            Definition::Named(name) => {
                type_docs(shape.documentation.as_deref(), "The complex type", name)
            }
            Definition::Local(name) => {
                type_docs(shape.documentation.as_deref(), "The content of the element", name)
            }
            Definition::Document => return TokenStream::new(),
        };
        let header = Header::new(&shape.type_name, docs, shape.private, &shape.attributes);
        match shape.whole_choice() {
            Some(choice) => self.choice(id, choice, header),
            None => self.structure(id, header.with_layout(shape.layout, self.paths)),
        }
    }

    fn structure(&self, id: ShapeId, mut header: Header<'_>) -> TokenStream {
        let shapes = self.paths.shapes;
        let (shape, name, members) = (&shapes[id], &shapes[id].type_name, &shapes[id].members);
        let is_root = |root: &Root| shapes.root_slot(root).value == ValueType::Complex(id);
        if shape.private || shapes.roots.iter().any(is_root) {
            header.allowed.push(quote!(dead_code));
        }
        let derives_default =
            members.iter().all(|&it| self.defaults.member(self.paths, shape, it).is_none());
        header.derives.extend(derives_default.then_some("Default"));
        let default = (!derives_default).then(|| {
            let fields = fields(shape, members, &mut |member| self.first_value(shape, member));
            default_impl(name, shape.borrows, quote!(Self #fields))
        });
        let owned = shape.borrows.then(|| {
            let fields = fields(shape, members, &mut |member| {
                let field = shape.field(member);
                self.owned(shape, member, Bound::Code(quote!(self.#field)))
            });
            owned_impls(name, quote!(#name #fields))
        });
        let blanks = fields(shape, members, &mut blank);
        let blank = blank_impl(name, shape.borrows, quote!(Self #blanks));
        let fields = members.iter().map(|&member| self.field(id, member, quote!(pub)));
        let (header, lifetime) = (header.finish(self.paths), Lifetime::Input.of(shape.borrows));
        quote!(#header struct #name #lifetime { #(#fields),* } #default #owned #blank)
    }

    fn member_type(&self, shape: ShapeId, member: Member) -> TokenStream {
        self.paths.ty(&Type::of_member(self.paths.shapes, shape, member), Lifetime::Input)
    }

    fn field(&self, id: ShapeId, member: Member, visibility: TokenStream) -> TokenStream {
        let (shape, ty) = (&self.paths.shapes[id], self.member_type(id, member));
        let (name, attributes) = (shape.field(member), member_attributes(shape, member));
        quote!(#attributes #visibility #name: #ty)
    }

    fn first_value(&self, shape: &Shape, member: Member) -> Bound {
        Bound::Code(
            self.defaults
                .member(self.paths, shape, member)
                .unwrap_or_else(|| quote!(Default::default())),
        )
    }

    /// `value`, which is the member's, detached from the input.
    fn owned(&self, shape: &Shape, member: Member, value: Bound) -> Bound {
        let shapes = self.paths.shapes;
        let has_method = |id: SlotId| {
            let slot = &shape[id];
            let is_flattened =
                matches!(slot.value, ValueType::Complex(id) if shapes[id].is_flattened);
            slot.cardinality == Cardinality::Scalar
                && !(slot.is_nillable || slot.is_boxed || is_flattened)
        };
        match member {
            _ if !shapes.member_borrows(shape, member) => value,
            Member::Element(id) if !has_method(id) => {
                Bound::Code(quote!(rt::IntoOwned::into_owned(#value)))
            }
            _ => Bound::Code(quote!(#value.into_owned())),
        }
    }
}

fn member_attributes(shape: &Shape, member: Member) -> TokenStream {
    match member {
        Member::Element(id) => {
            let docs = docs::comment(shape[id].documentation.as_deref());
            let attributes = (!shape.private).then_some(&shape[id].attributes);
            quote!(#docs #attributes)
        }
        Member::Choice(id) => docs::comment(shape[id].documentation.as_deref()),
    }
}

fn blank(_: Member) -> Bound {
    Bound::Code(quote!(rt::blank()))
}

fn blank_impl(name: &Ident, borrows: bool, value: TokenStream) -> TokenStream {
    let lifetime = Lifetime::Inferred.of(borrows);
    quote! {
        impl rt::Blank for #name #lifetime {
            #[inline]
            fn blank() -> Self { #value }
        }
    }
}

fn default_impl(name: &Ident, borrows: bool, value: TokenStream) -> TokenStream {
    let lifetime = Lifetime::Inferred.of(borrows);
    quote! {
        impl Default for #name #lifetime {
            fn default() -> Self { #value }
        }
    }
}

fn owned_impls(name: &Ident, value: TokenStream) -> TokenStream {
    quote! {
        impl #name<'_> {
            /// Copies whatever is borrowed from the input.
            pub fn into_owned(self) -> #name<'static> { #value }
        }

        impl rt::IntoOwned for #name<'_> {
            type Owned = #name<'static>;

            fn into_owned(self) -> #name<'static> { self.into_owned() }
        }
    }
}
