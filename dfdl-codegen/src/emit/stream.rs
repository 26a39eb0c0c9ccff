//! The traits by which a root is read and written as a stream.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::sites::Sites;
use crate::front::shape::{Root, Shapes};
use crate::plan::{Direction, LastArray, Plan};

pub(super) fn emit(shapes: &Shapes, plans: &[Plan], sites: &Sites) -> TokenStream {
    let mut items = TokenStream::new();
    for (index, root) in shapes.roots.iter().enumerate() {
        let arrays = plans.iter().filter_map(|plan| plan.last_arrays[index].as_ref());
        items.extend(
            arrays.max_by_key(|it| it.alignment_bytes).map(|it| array(shapes, root, it, sites)),
        );
        for plan in plans.iter().filter(|plan| plan.documents[index].is_some()) {
            let has_items = plan.last_arrays[index].is_some();
            items.extend(match plan.direction {
                Direction::Parse => reading(shapes, root, has_items),
                Direction::Unparse => {
                    let ty = has_items.then(|| shapes.root_type(root, &quote!('_))).into_iter();
                    quote!(#(impl rt::WriteItems for #ty {})*)
                }
            });
        }
    }
    items
}

fn reading(shapes: &Shapes, root: &Root, has_items: bool) -> TokenStream {
    let [owned, borrowed] = [quote!('static), quote!('a)].map(|it| shapes.root_type(root, &it));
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
    let (generics, lifetime) = match shapes.slot_borrows(&shapes[shape][slot]) {
        true => (quote!(<'a>), quote!('a)),
        false => (quote!(), quote!('_)),
    };
    let ty = shapes.root_type(root, &lifetime);
    let item = shapes.occurrence_type(&shapes[shape][slot], &lifetime);
    let value = if root.wrapped { quote!(self.0) } else { quote!(self) };
    let fields = path[1..].iter().map(|&(shape, slot)| &shapes[shape][slot].field);
    let (site, depth) = (sites.element(shape, slot), Literal::usize_unsuffixed(path.len() - 1));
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
