//! What lets a root be read and written in batches, and the types for each array named as rows.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Directed;
use super::paths::{Bound, Lifetime, Paths};
use crate::analyse::Place;
use crate::front::shape::{Cardinality, Member, Root, ShapeId, Shapes, SlotId};
use crate::names::{Names, snake_case, unraw, upper_camel_case};
use crate::steps::{Sites, Type};

fn number(sites: &Sites, (shape, slot): Place) -> Literal {
    Literal::usize_unsuffixed(sites.element(shape, slot).0)
}

/// Implements `InParts` for each root.
pub(super) fn in_parts(shapes: &Shapes, directions: &[Directed<'_>], sites: &Sites) -> TokenStream {
    let tables = directions.iter().zip(["PARSED_ROWS", "UNPARSED_ROWS"]).map(|(directed, name)| {
        let flags = directed.row_flags.iter().map(|(&place, &flags)| {
            let (site, flags) = (number(sites, place), Literal::u8_unsuffixed(flags));
            quote!((#site, #flags))
        });
        let (name, bytes) = (format_ident!("{name}"), Literal::u64_unsuffixed(directed.rows.alignment_bytes));
        quote!(static #name: rt::RowSites = rt::RowSites { flags: &[#(#flags),*], alignment_bytes: #bytes };)
    });
    let roots = shapes.roots.iter().map(|root| {
        let ty = Paths::top(shapes).root(root, Lifetime::Inferred);
        let site = number(sites, (root.document, SlotId(0)));
        quote! {
            impl rt::InParts for #ty {
                const SITE: u32 = #site;
                const PARSED: &'static rt::RowSites = &PARSED_ROWS;
                const UNPARSED: &'static rt::RowSites = &UNPARSED_ROWS;
            }
        }
    });
    quote!(#(#roots)* #(#tables)*)
}

/// The names of the module's types.
pub(super) fn taken_names(shapes: &Shapes) -> Names {
    let own = shapes
        .shapes
        .iter()
        .flat_map(|shape| shape.choices.iter().map(|it| &it.type_name).chain([&shape.type_name]));
    let others = shapes
        .enumerations
        .iter()
        .map(|it| &it.type_name)
        .chain(shapes.roots.iter().map(|it| &it.type_name));
    let mut names = Names::default();
    own.chain(others).for_each(|name| drop(names.claim(&unraw(name))));
    names
}

/// The root, an array around the rows, or the rows.
struct Level<'l> {
    /// The elements from the level before down to this one.
    steps: &'l [Place],
    /// The field of an event that holds one.
    field: Ident,
    variant: String,
    ty: TokenStream,
}

struct Printer<'p> {
    shapes: &'p Shapes,
    sites: &'p Sites,
    root: &'p Root,
    levels: Vec<Level<'p>>,
    event: Ident,
}

/// The marker type and the events of the array that `path` leads to. Gives the marker's name too.
pub(super) fn rows(
    shapes: &Shapes,
    sites: &Sites,
    path: &[Place],
    names: &mut Names,
) -> (Ident, TokenStream) {
    let root = shapes
        .roots
        .iter()
        .find(|root| root.document == path[0].0)
        .expect("a path starts at a root");
    let slot = |&(shape, slot): &Place| &shapes[shape][slot];
    let (paths, mut fields) = (Paths::top(shapes), Names::default());
    // These are the names of the locals and the parameters.
    ["edges", "visit", "items", "offset", "it", "depth"]
        .into_iter()
        .for_each(|name| drop(fields.claim(name)));
    let mut level = |steps, ty| {
        let steps: &[Place] = steps;
        let field = fields.unique(&snake_case(&slot(&steps[steps.len() - 1]).name));
        (field.clone(), upper_camel_case(&unraw(&field)), ty)
    };
    let arrays = path[1..].split_inclusive(|place| slot(place).cardinality == Cardinality::Array);
    let typed = arrays.map(|steps| {
        (
            steps,
            paths.ty(&Type::of_occurrence(shapes, slot(&steps[steps.len() - 1])), Lifetime::Input),
        )
    });
    let all = std::iter::once((&path[..1], paths.root(root, Lifetime::Input))).chain(typed);
    let levels: Vec<_> = all
        .map(|(steps, ty)| {
            let (field, variant, ty) = level(steps, ty);
            Level { steps, field, variant, ty }
        })
        .collect();
    let base = &levels[levels.len() - 1].variant;
    let [marker, event] = ["Rows", "Event"].map(|suffix| names.unique(&format!("{base}{suffix}")));
    let printer = Printer { shapes, sites, root, levels, event };
    let shown: String = path.iter().map(|place| format!("/{}", slot(place).name)).collect();
    let (events, implementation) = (printer.events(&marker), printer.implementation(&marker, path));
    let documentation = format!(
        " The rows of `{shown}`, which `dfdl_runtime::Rows` reads and writes one at a time."
    );
    let items = quote! {
        #[doc = #documentation]
        #[allow(dead_code)]
        #[derive(Debug, Clone, Copy)]
        pub struct #marker;

        #events #implementation
    };
    (marker, items)
}

impl Printer<'_> {
    /// The variant for the start or the end of the level at `depth`, or for a row.
    fn variant(&self, depth: usize, suffix: &str) -> Ident {
        match &self.levels[depth].variant {
            _ if depth + 1 == self.levels.len() => format_ident!("Row"),
            _ if depth == 0 => format_ident!("{suffix}"),
            name => format_ident!("{name}{suffix}"),
        }
    }

    fn events(&self, marker: &Ident) -> TokenStream {
        let last = self.levels.len() - 1;
        let variant = |depth: usize, suffix: &str, text: &str| {
            let fields =
                self.levels[..=depth].iter().enumerate().map(|(index, Level { field, ty, .. })| {
                    let (reference, text) = match index == last {
                        true => (None, " The row."),
                        false => (
                            Some(quote!(&'a)),
                            " It has what comes before the rows, and none of them.",
                        ),
                    };
                    quote!(#[doc = #text] #field: #reference #ty)
                });
            let name = self.variant(depth, suffix);
            quote!(#[doc = #text] #name { #(#fields),* })
        };
        let starts =
            (0..last).map(|depth| variant(depth, "Start", " An element around the rows starts."));
        let ends = (1..last)
            .rev()
            .map(|depth| variant(depth, "End", " It ends, and has what follows its rows too."));
        let (row, event) = (variant(last, "", " A row."), &self.event);
        let documentation = format!(" What reading [`{marker}`] gives, in the order of the data.");
        quote! {
            #[doc = #documentation]
            #[allow(dead_code, clippy::large_enum_variant, clippy::enum_variant_names)]
            #[derive(Debug)]
            pub enum #event<'a> {
                #(#starts,)*
                #row,
                /// A row that does not fit the schema, if those are set aside.
                Reject(rt::Reject),
                #(#ends,)*
            }
        }
    }

    /// Statements that make `it`, a mutable reference to the level before `depth`, one to the array
    /// of that level, or else return `None`.
    fn descend(&self, depth: usize) -> TokenStream {
        let outer = self.levels[depth - 1].steps.last();
        let mut tokens = TokenStream::from_iter(
            (depth == 1 && self.root.wrapped).then(|| quote!(let it = &mut it.0;)),
        );
        for (index, &(shape, slot)) in outer.into_iter().chain(self.levels[depth].steps).enumerate()
        {
            let element = &self.shapes[shape][slot];
            if index > 0 {
                tokens.extend(self.member(shape, Member::Element(slot)));
            }
            match element.cardinality {
                Cardinality::Array if index > 0 => break,
                Cardinality::Optional => tokens.extend(quote!(let it = it.as_mut()?;)),
                _ => {}
            }
            if element.is_nillable {
                tokens.extend(quote!(let rt::Nillable::Value(it) = it else { return None };));
            } else if element.is_boxed {
                tokens.extend(quote!(let it = &mut **it;));
            }
        }
        tokens
    }

    /// Likewise, from the value of a type to one of its members.
    fn member(&self, id: ShapeId, member: Member) -> TokenStream {
        let shape = &self.shapes[id];
        let Some((choice, branch)) = shape.within(member) else {
            let field = shape.field(member);
            return TokenStream::from_iter(
                (!shape.is_its_member()).then(|| quote!(let it = &mut it.#field;)),
            );
        };
        let bind = &mut |own| Bound::Code(if own == member { quote!(it) } else { quote!(_) });
        let pattern = Paths::top(self.shapes).variant(shape, choice, branch, bind);
        let otherwise = (shape[choice].branches.len() > 1).then(|| quote!(else { return None }));
        let outer = self.member(id, Member::Choice(choice));
        quote!(#outer let #pattern = it #otherwise;)
    }

    /// The statements that give the events of the item of the level at `depth`, which is in its field.
    fn visit(&self, depth: usize) -> TokenStream {
        let (event, fields) = (&self.event, self.levels[..=depth].iter().map(|level| &level.field));
        if depth + 1 == self.levels.len() {
            let (outer, row) = (fields.take(depth), &self.levels[depth].field);
            return quote!(visit(#event::Row { #(#outer,)* #row })?;);
        }
        let fields = quote!(#(#fields),*);
        let (own, inner) = (&self.levels[depth].field, &self.levels[depth + 1]);
        let mut sites: Vec<_> =
            inner.steps.iter().map(|place| number(self.sites, *place)).collect();
        let (site, field, items) =
            (sites.pop(), &inner.field, format_ident!("items_{}", depth + 1));
        let (start, end) = (self.variant(depth, "Start"), self.variant(depth, "End"));
        let end =
            (depth > 0).then(|| quote!(if edges.ends() { visit(#event::#end { #fields })?; }));
        let each = self.visit(depth + 1);
        let each = match depth + 2 == self.levels.len() {
            true => quote!(for (offset, #field) in items.into_iter().enumerate() {
                if edges.child(#site, offset).is_some() { #each }
            }),
            false => quote!(for (offset, mut #field) in items.into_iter().enumerate() {
                let Some(edges) = edges.child(#site, offset) else { continue };
                let #field = &mut #field;
                #each
            }),
        };
        quote! {
            let items = Self::#items(#own).map(::core::mem::take).unwrap_or_default();
            if edges.starts() { visit(#event::#start { #fields })?; }
            if let Some(edges) = edges.descendant(&[#(#sites),*]) { #each }
            #end
        }
    }

    fn implementation(&self, marker: &Ident, path: &[Place]) -> TokenStream {
        let (levels, last) = (&self.levels, self.levels.len() - 1);
        let finders = (1..=last).map(|depth| {
            let (name, body) = (format_ident!("items_{depth}"), self.descend(depth));
            let (outer, item) = (&levels[depth - 1].ty, &levels[depth].ty);
            quote!(fn #name<'r, 'a>(it: &'r mut #outer) -> Option<&'r mut rt::Vec<#item>> { #body Some(it) })
        });
        let reach = |depth: usize| {
            (2..=depth).fold(quote!(Self::items_1(root)), |outer, depth| {
                let name = format_ident!("items_{depth}");
                quote!(Self::#name(#outer?.last_mut()?))
            })
        };
        let outers = (1..last).map(|depth| {
            let (index, items) = (Literal::usize_unsuffixed(depth - 1), reach(depth));
            quote!(#index => Some(#items?))
        });
        let (sites, rows) = (path.iter().map(|place| number(self.sites, *place)), reach(last));
        let (root, row, event) = (&levels[0].ty, &levels[last].ty, &self.event);
        let (field, site, visit) = (&levels[0].field, number(self.sites, path[0]), self.visit(0));
        let allowed = quote! {
            #[allow(unused_variables, clippy::extra_unused_lifetimes, clippy::needless_lifetimes, clippy::match_single_binding, clippy::ptr_arg)]
        };
        quote! {
            #allowed
            impl #marker { #(#finders)* }

            #allowed
            impl rt::Rows for #marker {
                type Root<'a> = #root;
                type Row<'a> = #row;
                type Event<'a> = #event<'a>;

                const PATH: &'static [u32] = &[#(#sites),*];

                fn visit<E>(
                    #field: &mut Self::Root<'_>,
                    edges: rt::Edges<'_>,
                    visit: &mut impl FnMut(Self::Event<'_>) -> Result<(), E>,
                ) -> Result<(), E> {
                    let edges = edges.child(#site, 0).unwrap_or_default();
                    #visit
                    Ok(())
                }

                fn reject<'a>(reject: rt::Reject) -> Self::Event<'a> { #event::Reject(reject) }

                fn outer<'r>(root: &'r mut Self::Root<'_>, depth: usize) -> Option<&'r mut dyn rt::AnyItems> {
                    match depth { #(#outers,)* _ => None }
                }

                fn rows<'r, 'a>(root: &'r mut Self::Root<'a>) -> Option<&'r mut rt::Vec<Self::Row<'a>>> { #rows }
            }
        }
    }
}
