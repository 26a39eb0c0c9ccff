//! The traits by which a root is read and written as a stream.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Directed;
use super::paths::{Lifetime, Paths};
use crate::analyse::LastArray;
use crate::front::shape::{Root, Shapes};
use crate::plan::Direction;
use crate::steps::{Sites, Type};

pub(super) fn impls(shapes: &Shapes, directions: &[Directed<'_>], sites: &Sites) -> TokenStream {
    let mut items = TokenStream::new();
    for (index, root) in shapes.roots.iter().enumerate() {
        let arrays = directions.iter().filter_map(|it| it.last_arrays[index].as_ref());
        items.extend(
            arrays.max_by_key(|it| it.alignment_bytes).map(|it| array(shapes, root, it, sites)),
        );
        for Directed { plan, last_arrays, .. } in
            directions.iter().filter(|it| it.plan.documents[index].is_some())
        {
            let has_items = last_arrays[index].is_some();
            items.extend(match plan.direction {
                Direction::Parse => reading(shapes, root, has_items),
                Direction::Unparse => {
                    let ty = has_items
                        .then(|| Paths::top(shapes).root(root, Lifetime::Inferred))
                        .into_iter();
                    quote!(#(impl rt::WriteItems for #ty {})*)
                }
            });
        }
    }
    items
}

fn reading(shapes: &Shapes, root: &Root, has_items: bool) -> TokenStream {
    let [owned, borrowed] =
        [Lifetime::Static, Lifetime::Input].map(|it| Paths::top(shapes).root(root, it));
    let value = if root.borrows { quote!(value.into_owned()) } else { quote!(value) };
    let items = has_items.then(|| {
        quote! {
            impl rt::ReadItems for #owned {
                fn lend(item: Self::Item) -> Self::Item { item }
            }
        }
    });
    quote! {
        impl rt::ReadMessages for #owned {
            type Borrowed<'a> = #borrowed;

            fn own(value: Self::Borrowed<'_>) -> Self { #value }
        }

        #items
    }
}

fn array(shapes: &Shapes, root: &Root, array: &LastArray, sites: &Sites) -> TokenStream {
    let LastArray { path, alignment_bytes } = array;
    let (shape, slot) = path[path.len() - 1];
    let (paths, borrows) = (Paths::top(shapes), shapes.slot_borrows(&shapes[shape][slot]));
    let (generics, lifetime) =
        (Lifetime::Input.of(borrows), if borrows { Lifetime::Input } else { Lifetime::Inferred });
    let (ty, item) = (
        paths.root(root, lifetime),
        paths.ty(&Type::of_occurrence(shapes, &shapes[shape][slot]), lifetime),
    );
    let value = if root.wrapped { quote!(self.0) } else { quote!(self) };
    let steps = path.iter().filter(|(shape, _)| !shapes[*shape].is_its_member());
    let fields = steps.map(|&(shape, slot)| &shapes[shape][slot].field);
    let [site, depth] =
        [sites.element(shape, slot).0, path.len() - 1].map(Literal::usize_unsuffixed);
    let alignment_bytes = Literal::u64_unsuffixed(*alignment_bytes);
    quote! {
        impl #generics rt::Items for #ty {
            type Item = #item;

            const ARRAY: rt::LastArray =
                rt::LastArray { site: #site, depth: #depth, alignment_bytes: #alignment_bytes };

            fn items_mut(&mut self) -> &mut rt::Vec<Self::Item> { &mut #value #(.#fields)* }
        }
    }
}
