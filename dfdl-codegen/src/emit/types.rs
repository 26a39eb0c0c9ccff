//! The structs and enums of the infoset.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::defaults::Defaults;
pub(crate) use super::defaults::default_value;
use super::docs;
use crate::Options;
use crate::front::schema::{Element, Term, Type};
use crate::front::shape::{
    Branch, Cardinality, ChoiceId, Member, RepEnum, Root, Shape, ShapeId, Shapes, ValueType,
    VariantForm,
};
use crate::names::unraw;

/// Every type of the module, parents first. With `Options::serde` it needs the feature `serde`.
pub(crate) fn emit(shapes: &Shapes, options: &Options) -> TokenStream {
    let emitter = Emitter { shapes, serde: options.serde, defaults: Defaults::new(shapes) };
    let roots = shapes.roots.iter().map(|root| emitter.root(root));
    let mut users = vec![None; shapes.shapes.len()];
    for slot in shapes.shapes.iter().flat_map(|shape| &shape.slots) {
        if let ValueType::Complex(id) = slot.value {
            users[id.0].get_or_insert(&*slot.element);
        }
    }
    let types = shapes.types().rev().map(|(id, _)| emitter.shape(id, users[id.0]));
    let enumerations = shapes.enumerations.iter().map(|item| emitter.enumeration(item));
    quote!(#(#roots)* #(#types)* #(#enumerations)*)
}

struct Emitter<'s> {
    shapes: &'s Shapes,
    serde: bool,
    defaults: Defaults<'s>,
}

/// What comes before `struct` or `enum`.
struct Header<'h> {
    docs: TokenStream,
    derives: Vec<&'static str>,
    allowed: Vec<TokenStream>,
    private: bool,
    name: &'h Ident,
    attributes: &'h TokenStream,
}

impl<'h> Header<'h> {
    fn new(name: &'h Ident, docs: TokenStream, private: bool, attributes: &'h TokenStream) -> Self {
        let derives = vec!["Debug", "Clone", "PartialEq"];
        Self { docs, derives, allowed: Vec::new(), private, name, attributes }
    }

    /// Allows what Clippy may say of names that are the schema's to choose.
    fn allow_variants<'v>(&mut self, variants: impl Iterator<Item = &'v Ident>) {
        let names: Vec<_> = variants.map(unraw).collect();
        let all_share = |end: fn(&str) -> Option<char>| {
            names.windows(2).all(|pair| end(&pair[0]) == end(&pair[1]))
        };
        let repeats = all_share(|name| name.chars().next())
            || all_share(|name| name.chars().next_back())
            || names.iter().any(|name| name.contains(&self.name.to_string()));
        if names.len() >= 3 && repeats {
            self.allowed.push(quote!(clippy::enum_variant_names));
        }
        if names.iter().any(|name| is_acronym(name)) && !is_acronym(&self.name.to_string()) {
            self.allowed.push(quote!(clippy::upper_case_acronyms));
        }
    }
}

fn is_acronym(name: &str) -> bool {
    name.len() > 2 && name.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// The traits that the user's attributes derive, which must not be derived twice.
fn derived_by(attributes: &TokenStream) -> Vec<Ident> {
    use syn::parse::Parser;
    use syn::punctuated::Punctuated;
    let attributes = syn::Attribute::parse_outer.parse2(attributes.clone()).unwrap_or_default();
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    lists
        .flat_map(|list| {
            list.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated)
        })
        .flatten()
        .filter_map(|path| Some(path.segments.last()?.ident.clone()))
        .collect()
}

fn generics(borrows: bool, lifetime: TokenStream) -> Option<TokenStream> {
    borrows.then(|| quote!(<#lifetime>))
}

fn documentation(element: &Element) -> Option<&str> {
    let of_type = match &element.ty {
        Type::Simple(simple) => simple.documentation.as_deref(),
        Type::Complex(_) => None,
    };
    element.documentation.as_deref().or(of_type)
}

/// The schema's own words, or else a sentence that names what the type stands for.
fn type_docs(text: Option<&str>, kind: &str, name: &dyn std::fmt::Display) -> TokenStream {
    let docs = docs::comment(text);
    let fallback = format!(" {kind} `{name}`.");
    if docs.is_empty() { quote!(#[doc = #fallback]) } else { docs }
}

impl Emitter<'_> {
    fn header(&self, header: Header<'_>) -> TokenStream {
        let Header { docs, derives, mut allowed, private, name, attributes } = header;
        // No public type holds a private one, so the user's additions are of no use on those.
        let attributes = if private { &TokenStream::new() } else { attributes };
        let theirs = derived_by(attributes);
        let is_ours = |name: &&str| !theirs.iter().any(|derived| derived == name);
        let derives = derives.into_iter().filter(is_ours).map(|name| format_ident!("{name}"));
        let serde = ["Serialize", "Deserialize"].into_iter().filter(is_ours);
        let serde: Vec<_> = serde.map(|name| format_ident!("{name}")).collect();
        // `#[serde]` is unknown until a derive introduces it.
        let serde = (self.serde && !private && !serde.is_empty())
            .then(|| quote!(#[derive(#(rt::serde::#serde),*)] #[serde(crate = "rt::serde")]));
        if is_acronym(&name.to_string()) {
            allowed.push(quote!(clippy::upper_case_acronyms));
        }
        let allowed = (!allowed.is_empty()).then(|| quote!(#[allow(#(#allowed),*)]));
        let visibility = (!private).then(|| quote!(pub));
        quote!(#docs #[derive(#(#derives),*)] #serde #allowed #attributes #visibility)
    }

    fn root(&self, root: &Root) -> TokenStream {
        let (document, slot) = (&self.shapes[root.document], self.shapes.root_slot(root));
        let (name, lifetime) = (&root.type_name, generics(root.borrows, quote!('a)));
        let docs = type_docs(documentation(&slot.element), "The root element", &slot.element.name);
        let inner = self.shapes.occurrence_type(slot, &quote!('a));
        if !root.wrapped {
            let is_alias =
                !matches!(slot.value, ValueType::Complex(id) if self.shapes[id].type_name == *name);
            let acronym =
                is_acronym(&name.to_string()).then(|| quote!(clippy::upper_case_acronyms));
            let allowed = [quote!(dead_code)].into_iter().chain(acronym);
            let alias = quote!(#docs #[allow(#(#allowed),*)] pub type #name #lifetime = #inner;);
            return if is_alias { alias } else { TokenStream::new() };
        }
        let mut header = Header::new(name, docs, false, &document.attributes);
        header.allowed.push(quote!(dead_code));
        let member = document.members[0];
        let default = self.defaults.member(document, member);
        header.derives.extend(default.is_none().then_some("Default"));
        let default = default.map(|value| default_impl(name, root.borrows, quote!(Self(#value))));
        let owned = root.borrows.then(|| {
            let value = self.owned(document, member, quote!(self.0));
            owned_impls(name, quote!(#name(#value)))
        });
        let header = self.header(header);
        quote!(#header struct #name #lifetime(pub #inner); #default #owned)
    }

    /// The shape's own type and the enums of its choices. `user` is an element of this type.
    fn shape(&self, id: ShapeId, user: Option<&Element>) -> TokenStream {
        let shape = &self.shapes[id];
        let (Some(source), Some(user)) = (&shape.source, user) else { return TokenStream::new() };
        let text = source.documentation.as_deref().or(source.group.documentation.as_deref());
        let docs = match &source.name {
            Some(name) => type_docs(text, "The complex type", name),
            None => {
                let text = text.or(user.documentation.as_deref());
                type_docs(text, "The content of the element", &user.name)
            }
        };
        let own = Header::new(&shape.type_name, docs, shape.private, &shape.attributes);
        let mut items = match shape.whole_choice() {
            Some(choice) => self.choice(shape, choice, own),
            None => self.structure(id, own),
        };
        for (id, choice) in shape.visible_choices() {
            if shape.whole_choice() != Some(id) {
                let text = choice.source.documentation.as_deref();
                let docs = type_docs(text, "A choice in", &shape.type_name);
                let header =
                    Header::new(&choice.type_name, docs, shape.private, &choice.attributes);
                items.extend(self.choice(shape, id, header));
            }
        }
        items
    }

    fn structure(&self, id: ShapeId, mut header: Header<'_>) -> TokenStream {
        let shape = &self.shapes[id];
        let (name, members) = (&shape.type_name, &shape.members);
        let is_root = |root: &Root| self.shapes.root_slot(root).value == ValueType::Complex(id);
        if shape.private || self.shapes.roots.iter().any(is_root) {
            header.allowed.push(quote!(dead_code));
        }
        let derives_default = members.iter().all(|&m| self.defaults.member(shape, m).is_none());
        header.derives.extend(derives_default.then_some("Default"));
        let default = (!derives_default).then(|| {
            let fields = shape.field_values(members, &|member| self.first_value(shape, member));
            default_impl(name, shape.borrows, quote!(Self #fields))
        });
        let owned = shape.borrows.then(|| {
            let fields = shape.field_values(members, &|member| {
                let field = shape.field(member);
                self.owned(shape, member, quote!(self.#field))
            });
            owned_impls(name, quote!(#name #fields))
        });
        let fields = members.iter().map(|&member| self.field(shape, member, quote!(pub)));
        let (header, lifetime) = (self.header(header), generics(shape.borrows, quote!('a)));
        quote!(#header struct #name #lifetime { #(#fields),* } #default #owned)
    }

    fn field(&self, shape: &Shape, member: Member, visibility: TokenStream) -> TokenStream {
        let (name, ty) = (shape.field(member), self.shapes.member_type(shape, member, &quote!('a)));
        let attributes = member_attributes(shape, member);
        quote!(#attributes #visibility #name: #ty)
    }

    fn choice(&self, shape: &Shape, id: ChoiceId, mut header: Header<'_>) -> TokenStream {
        let (choice, name) = (&shape[id], &shape[id].type_name);
        // A program that only unparses need not construct every variant.
        header.allowed.push(quote!(dead_code));
        header.allow_variants(choice.branches.iter().map(|branch| &branch.variant));
        if choice.branches.iter().any(|branch| may_be_large(shape, branch)) {
            header.allowed.push(quote!(clippy::large_enum_variant));
        }
        let derives_default = choice.branches[0].form == VariantForm::Unit;
        header.derives.extend(derives_default.then_some("Default"));
        let default = (!derives_default).then(|| {
            let value = shape.variant_pattern(id, 0, &|member| self.first_value(shape, member));
            default_impl(name, choice.borrows, value)
        });
        let is_wide = choice.is_wide && choice.branches.len() > 1;
        let owned = choice.borrows.then(|| {
            let bind = |member| shape.field(member).to_token_stream();
            let arms = (0..choice.branches.len()).map(|index| {
                let pattern = shape.variant_pattern(id, index, &bind);
                let value = shape.variant_pattern(id, index, &|m| self.owned(shape, m, bind(m)));
                if !is_wide {
                    return quote!(#pattern => #value);
                }
                let any = shape.variant_pattern(id, index, &|_| quote!(_));
                quote!(#any => |it| { let #pattern = it else { unreachable!() }; #value })
            });
            owned_impls(
                name,
                match is_wide {
                    true => quote! {
                        let convert: fn(Self) -> #name<'static> = match self { #(#arms,)* };
                        convert(self)
                    },
                    false => quote!(match self { #(#arms,)* }),
                },
            )
        });
        let is_cloned_by_hand = is_wide
            && !derived_by(header.attributes).iter().any(|it| it == "Clone" || it == "Copy");
        header.derives.retain(|it| !is_cloned_by_hand || *it != "Clone");
        let clone = is_cloned_by_hand.then(|| wide_clone(shape, id));
        let variants = choice.branches.iter().zip(choice.source.terms.iter());
        let variants = variants.map(|(branch, term)| self.variant(shape, branch, term));
        let marker = derives_default.then(|| quote!(#[default]));
        let (header, lifetime) = (self.header(header), generics(choice.borrows, quote!('a)));
        quote!(#header enum #name #lifetime { #marker #(#variants),* } #clone #default #owned)
    }

    fn variant(&self, shape: &Shape, branch: &Branch, term: &Term) -> TokenStream {
        let name = &branch.variant;
        let docs = match term {
            Term::Element(_) => None,
            Term::Group(group) => Some(docs::comment(group.documentation.as_deref())),
        };
        match branch.form {
            VariantForm::Unit => quote!(#docs #name),
            VariantForm::Tuple => {
                let attributes = member_attributes(shape, branch.members[0]);
                let ty = self.shapes.member_type(shape, branch.members[0], &quote!('a));
                quote!(#attributes #name(#ty))
            }
            VariantForm::Struct => {
                let fields = branch.members.iter().map(|&m| self.field(shape, m, quote!()));
                quote!(#docs #name { #(#fields),* })
            }
        }
    }

    fn enumeration(&self, enumeration: &RepEnum) -> TokenStream {
        let RepEnum { type_name: name, source, variants, private, attributes } = enumeration;
        let text = source.documentation.as_deref();
        let docs = match &source.name {
            Some(name) => type_docs(text, "The enumeration", name),
            None => type_docs(text, "The values of", name),
        };
        let mut header = Header::new(name, docs, *private, attributes);
        header.derives = vec!["Debug", "Clone", "Copy", "PartialEq", "Eq", "Hash", "Default"];
        header.allowed.push(quote!(dead_code));
        header.allow_variants(variants.iter());
        let mut seen = std::collections::HashSet::new();
        let (mut declarations, mut texts, mut readers) = (Vec::new(), Vec::new(), Vec::new());
        for (facet, variant) in source.enumerations().iter().zip(variants) {
            let (text, docs) = (&facet.value, docs::comment(facet.documentation.as_deref()));
            let is_new = seen.insert(text);
            let rename =
                (self.serde && !private && is_new).then(|| quote!(#[serde(rename = #text)]));
            declarations.push(quote!(#docs #rename #variant));
            texts.push(quote!(Self::#variant => #text));
            readers.extend(is_new.then(|| quote!(#text => Ok(Self::#variant))));
        }
        let (header, all) = (self.header(header), &enumeration.variants);
        quote! { #header enum #name { #[default] #(#declarations),* }

            impl #name {
                /// Every value, in the schema's order.
                #[allow(dead_code)]
                pub const fn all() -> &'static [Self] {
                    &[#(Self::#all),*]
                }

                /// The value as the schema spells it.
                pub const fn as_str(self) -> &'static str {
                    match self { #(#texts,)* }
                }
            }

            impl ::core::fmt::Display for #name {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.pad(self.as_str())
                }
            }

            impl ::core::str::FromStr for #name {
                type Err = rt::NotEnumerated;

                fn from_str(text: &str) -> Result<Self, rt::NotEnumerated> {
                    match text {
                        #(#readers,)*
                        _ => Err(rt::not_enumerated(text)),
                    }
                }
            }
        }
    }

    fn first_value(&self, shape: &Shape, member: Member) -> TokenStream {
        self.defaults.member(shape, member).unwrap_or_else(|| quote!(Default::default()))
    }

    /// `value`, which is the member's, detached from the input.
    fn owned(&self, shape: &Shape, member: Member, value: TokenStream) -> TokenStream {
        match member {
            _ if !self.shapes.member_borrows(shape, member) => value,
            Member::Element(id)
                if shape[id].cardinality != Cardinality::Scalar || shape[id].element.nillable =>
            {
                quote!(rt::IntoOwned::into_owned(#value))
            }
            _ => quote!(#value.into_owned()),
        }
    }
}

fn member_attributes(shape: &Shape, member: Member) -> TokenStream {
    match member {
        Member::Element(id) => {
            let docs = docs::comment(documentation(&shape[id].element));
            let attributes = (!shape.private).then_some(&shape[id].attributes);
            quote!(#docs #attributes)
        }
        Member::Choice(id) => docs::comment(shape[id].source.documentation.as_deref()),
    }
}

/// Whether Clippy might want the variant boxed, which would cost every parse an allocation.
fn may_be_large(shape: &Shape, branch: &Branch) -> bool {
    let is_small = |member: &Member| match *member {
        Member::Element(id) => {
            shape[id].cardinality == Cardinality::Array
                || !matches!(shape[id].value, ValueType::Complex(_))
        }
        Member::Choice(_) => false,
    };
    branch.members.len() > 3 || !branch.members.iter().all(is_small)
}

/// The derived `Clone` would keep room for every variant in one stack frame.
fn wide_clone(shape: &Shape, id: ChoiceId) -> TokenStream {
    let (name, lifetime) = (&shape[id].type_name, generics(shape[id].borrows, quote!('_)));
    let bind = |member| shape.field(member).to_token_stream();
    let arms = (0..shape[id].branches.len()).map(|index| {
        let pattern = shape.variant_pattern(id, index, &bind);
        let value = shape.variant_pattern(id, index, &|member| {
            let field = bind(member);
            quote!(Clone::clone(#field))
        });
        quote!(#pattern => rt::in_own_frame(|| #value))
    });
    quote! {
        impl Clone for #name #lifetime {
            fn clone(&self) -> Self { match self { #(#arms,)* } }
        }
    }
}

fn default_impl(name: &Ident, borrows: bool, value: TokenStream) -> TokenStream {
    let lifetime = generics(borrows, quote!('_));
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
