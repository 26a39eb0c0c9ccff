//! The enums of choices.

use proc_macro2::TokenStream;
use quote::quote;

use super::header::Header;
use super::{Printer, blank, blank_impl, default_impl, docs, member_attributes, owned_impls};
use crate::front::shape::{
    Branch, Cardinality, ChoiceId, Member, Shape, ShapeId, ValueType, VariantForm,
};
use crate::print::paths::{Bound, Lifetime};

impl Printer<'_> {
    pub(super) fn choice(
        &self,
        shape_id: ShapeId,
        id: ChoiceId,
        header: Header<'_>,
    ) -> TokenStream {
        let shape = &self.paths.shapes[shape_id];
        let (choice, name) = (&shape[id], &shape[id].type_name);
        let mut header = header.with_layout(choice.layout, self.paths);
        // A program that only unparses need not construct every variant.
        header.allowed.push(quote!(dead_code));
        header.allow_variants(choice.branches.iter().map(|branch| &branch.variant));
        if choice.branches.iter().any(|branch| may_be_large(shape, branch)) {
            header.allowed.push(quote!(clippy::large_enum_variant));
        }
        let derives_default = choice.branches[0].form == VariantForm::Unit;
        header.derives.extend(derives_default.then_some("Default"));
        let default = (!derives_default).then(|| {
            let value =
                self.paths.variant(shape, id, 0, &mut |member| self.first_value(shape, member));
            default_impl(name, choice.borrows, value)
        });
        let smallest = (0..choice.branches.len())
            .min_by_key(|index| blank_cost(shape, &choice.branches[*index]));
        let blank = blank_impl(
            name,
            choice.borrows,
            self.paths.variant(shape, id, smallest.unwrap_or(0), &mut blank),
        );
        let is_wide = choice.is_wide && choice.branches.len() > 1;
        let owned =
            choice.borrows.then(|| owned_impls(name, self.owned_variant(shape, id, is_wide)));
        let is_cloned_by_hand = is_wide && !header.must_derive_clone();
        header.derives.retain(|it| !is_cloned_by_hand || *it != "Clone");
        let clone = is_cloned_by_hand.then(|| self.wide_clone(shape, id));
        let variants = choice.branches.iter().map(|branch| self.variant(shape_id, branch));
        let marker = derives_default.then(|| quote!(#[default]));
        let (header, lifetime) = (header.finish(self.paths), Lifetime::Input.of(choice.borrows));
        quote!(#header enum #name #lifetime { #marker #(#variants),* } #clone #default #owned #blank)
    }

    fn variant(&self, shape: ShapeId, branch: &Branch) -> TokenStream {
        let (name, docs) = (&branch.variant, docs::comment(branch.documentation.as_deref()));
        match branch.form {
            VariantForm::Unit => quote!(#docs #name),
            VariantForm::Tuple => {
                let attributes = member_attributes(&self.paths.shapes[shape], branch.members[0]);
                let ty = self.member_type(shape, branch.members[0]);
                quote!(#attributes #name(#ty))
            }
            VariantForm::Struct => {
                let fields =
                    branch.members.iter().map(|&member| self.field(shape, member, quote!()));
                quote!(#docs #name { #(#fields),* })
            }
        }
    }

    /// The variant at `index` with each member bound to its name, and again with each converted.
    fn converted(
        &self,
        shape: &Shape,
        id: ChoiceId,
        index: usize,
        convert: &dyn Fn(Member, Bound) -> Bound,
    ) -> [TokenStream; 2] {
        let bind = |member| Bound::Name(shape.field(member).clone());
        [
            self.paths.variant(shape, id, index, &mut |member| bind(member)),
            self.paths.variant(shape, id, index, &mut |member| convert(member, bind(member))),
        ]
    }

    /// The body of `into_owned`. If the enum `is_wide`, each variant has a stack frame of its own.
    fn owned_variant(&self, shape: &Shape, id: ChoiceId, is_wide: bool) -> TokenStream {
        let arms = (0..shape[id].branches.len()).map(|index| {
            let [pattern, value] =
                self.converted(shape, id, index, &|member, it| self.owned(shape, member, it));
            if !is_wide {
                return quote!(#pattern => #value);
            }
            let any = self.paths.variant(shape, id, index, &mut |_| Bound::Code(quote!(_)));
            quote!(#any => |it| { let #pattern = it else { unreachable!() }; #value })
        });
        let (name, matched) = (&shape[id].type_name, quote!(match self { #(#arms,)* }));
        if is_wide {
            quote!(let convert: fn(Self) -> #name<'static> = #matched; convert(self))
        } else {
            matched
        }
    }

    /// The derived `Clone` would keep room for every variant in one stack frame.
    fn wide_clone(&self, shape: &Shape, id: ChoiceId) -> TokenStream {
        let (name, lifetime) = (&shape[id].type_name, Lifetime::Inferred.of(shape[id].borrows));
        let arms = (0..shape[id].branches.len()).map(|index| {
            let [pattern, value] =
                self.converted(shape, id, index, &|_, it| Bound::Code(quote!(Clone::clone(#it))));
            quote!(#pattern => rt::in_own_frame(|| #value))
        });
        quote! {
            impl Clone for #name #lifetime {
                fn clone(&self) -> Self { match self { #(#arms,)* } }
            }
        }
    }
}

/// Whether a blank variant allocates, and its size.
fn blank_cost(shape: &Shape, branch: &Branch) -> (bool, u64) {
    let is_boxed = |member: &Member| matches!(member, Member::Element(id) if shape[*id].is_boxed);
    (branch.members.iter().any(is_boxed), branch.size_bytes)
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
