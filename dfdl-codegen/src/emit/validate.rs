//! Validation (section 9.6): one function for each type that has anything to check.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::facet::{OnLimit, Test, Tester};
use super::variants::{allow_nesting, binding, match_variants};
use crate::Options;
use crate::diagnostic::{Sources, Span};
use crate::expr::{Emit, Value};
use crate::front::lower::facet::{self, Bound, Check, Rule};
use crate::front::schema::{SimpleType, Type};
use crate::front::shape::{Cardinality, ChoiceId, Member, Root, Shape, Shapes, Slot, ValueType};
use crate::names::{Names, snake_case};
use crate::primitive::Primitive;

const PREFIX: &str = "validate_";

/// Implements `Validate` for each root. `facet::check_all` must have found no error.
pub(crate) fn emit(
    shapes: &Shapes,
    options: &Options,
    sources: &Sources,
    cx: &mut dyn Emit,
) -> TokenStream {
    let mut emitter = Emitter {
        shapes,
        options,
        sources,
        cx,
        names: Names::default(),
        complex: Vec::new(),
        simple: HashMap::new(),
        functions: Vec::new(),
    };
    for shape in &shapes.shapes {
        let function = emitter.shape(shape);
        emitter.complex.push(function);
    }
    let roots: Vec<_> = shapes.roots.iter().map(|root| emitter.root(root)).collect();
    let functions = emitter.functions.iter().rev();
    quote!(#(#roots)* #(#functions)*)
}

struct Emitter<'e> {
    shapes: &'e Shapes,
    options: &'e Options,
    sources: &'e Sources,
    cx: &'e mut dyn Emit,
    names: Names,
    /// The function of each shape so far.
    complex: Vec<Option<Ident>>,
    simple: HashMap<SimpleKey, Option<Ident>>,
    functions: Vec<TokenStream>,
}

/// A type, whether it is an enum here, and the place of an element that has a fixed value.
type SimpleKey = (*const SimpleType, bool, Option<Span>);

impl Emitter<'_> {
    fn root(&mut self, root: &Root) -> TokenStream {
        let value = if root.wrapped { quote!(&self.0) } else { quote!(self) };
        let calls = self.element(self.shapes.root_slot(root), &value, &quote!());
        let body = if calls.is_empty() {
            quote!(Ok(()))
        } else {
            quote!(rt::Validator::run(|v| #(#calls)*))
        };
        let ty = self.shapes.root_type(root, &quote!('_));
        quote! {
            impl rt::Validate for #ty {
                fn validate(&self) -> Result<(), rt::Vec<rt::Error>> { #body }
            }
        }
    }

    fn function(
        &mut self,
        name: &str,
        attribute: Option<TokenStream>,
        ty: TokenStream,
        body: Vec<TokenStream>,
    ) -> Option<Ident> {
        if body.is_empty() {
            return None;
        }
        let name = self.names.unique(&format!("{PREFIX}{}", snake_case(name)));
        self.functions.push(quote! {
            #attribute
            fn #name(value: &#ty, v: &mut rt::Validator) { #(#body)* }
        });
        Some(name)
    }

    fn shape(&mut self, shape: &Shape) -> Option<Ident> {
        if shape.private || shape.source.is_none() {
            return None;
        }
        let body = match shape.whole_choice() {
            Some(id) => self.choice(shape, id, &quote!(value)).into_iter().collect(),
            None => {
                let statements = shape.members.iter().flat_map(|&member| {
                    let field = shape.field(member);
                    self.member(shape, member, &quote!(&value.#field), &quote!(value.#field))
                });
                statements.collect()
            }
        };
        let (name, lifetime) = (&shape.type_name, shape.borrows.then(|| quote!(<'_>)));
        self.function(&name.to_string(), allow_nesting(shape), quote!(#name #lifetime), body)
    }

    /// The statements for a member, given as a reference and as the receiver of a method.
    fn member(
        &mut self,
        shape: &Shape,
        member: Member,
        reference: &TokenStream,
        receiver: &TokenStream,
    ) -> Vec<TokenStream> {
        match member {
            Member::Element(id) => {
                let calls = self.element(&shape[id], reference, receiver);
                calls.iter().map(|call| quote!(#call;)).collect()
            }
            Member::Choice(id) => self.choice(shape, id, reference).into_iter().collect(),
        }
    }

    fn choice(&mut self, shape: &Shape, id: ChoiceId, value: &TokenStream) -> Option<TokenStream> {
        let mut arms = Vec::new();
        for (index, branch) in shape[id].branches.iter().enumerate() {
            let (mut statements, mut bound) = (Vec::new(), Vec::new());
            for &member in &branch.members {
                let field = shape.field(member).to_string();
                let shadows = if field.starts_with(PREFIX) { &field } else { "v" };
                let variable = binding(shape, member, &[shadows]);
                let checks = self.member(shape, member, &quote!(#variable), &quote!(#variable));
                bound.extend((!checks.is_empty()).then_some((member, variable)));
                statements.extend(checks);
            }
            arms.push((!statements.is_empty()).then(|| {
                (partial_pattern(shape, id, index, &bound), statements.into_iter().collect())
            }));
        }
        Some(match_variants(arms, value)).filter(|statements| !statements.is_empty())
    }

    fn element(
        &mut self,
        slot: &Slot,
        reference: &TokenStream,
        receiver: &TokenStream,
    ) -> Vec<TokenStream> {
        let (element, mut calls) = (&slot.element, Vec::new());
        let name = &*element.name.local;
        if slot.cardinality == Cardinality::Array
            && (element.min_occurs > 0 || element.max_occurs.is_some())
        {
            let min = Literal::u64_unsuffixed(element.min_occurs);
            let max = element.max_occurs.map(Literal::u64_unsuffixed);
            let max = max.map_or(quote!(None), |max| quote!(Some(#max)));
            let place = self.place(element.span);
            calls.push(quote!(v.count(#name, #receiver.len(), #min, #max, #place)));
        }
        if slot.cardinality == Cardinality::Optional && element.min_occurs > 0 {
            let place = self.place(element.span);
            calls
                .push(quote!(v.count(#name, usize::from(#receiver.is_some()), 1, Some(1), #place)));
        }
        let function = match (slot.value, &element.ty) {
            (ValueType::Complex(id), _) => self.complex[id.0].clone(),
            (_, Type::Simple(ty)) => self.simple(slot, ty),
            (_, Type::Complex(_)) => None,
        };
        calls.extend(function.map(|function| {
            let check = match element.nillable {
                true => quote!(|item, v| v.unless_nil(item, #function)),
                false => quote!(#function),
            };
            let method = match slot.cardinality {
                Cardinality::Scalar => quote!(one),
                Cardinality::Optional => quote!(optional),
                Cardinality::Array => quote!(many),
            };
            quote!(v.#method(#name, #reference, #check))
        }));
        calls
    }

    fn simple(&mut self, slot: &Slot, ty: &Rc<SimpleType>) -> Option<Ident> {
        let element = &slot.element;
        let is_enum = matches!(slot.value, ValueType::Enumeration(_));
        let key = (Rc::as_ptr(ty), is_enum, element.fixed.as_ref().map(|_| element.span));
        if let Some(function) = self.simple.get(&key) {
            return function.clone();
        }
        let constraints = facet::lower(element, self.options, &mut Vec::new());
        let mut rules = constraints.ok().flatten().unwrap_or_default().rules;
        // This is the one built-in type whose Rust type holds more than it allows.
        if ty.primitive == Primitive::NonNegativeInteger {
            let check = Check::Bound(Bound::MinInclusive, Value::integer(0, ty.primitive));
            if !rules.iter().any(|it| matches!(it.check, Check::Bound(it, _) if it.is_lower())) {
                rules.push(Rule { check, span: ty.span.or(element.span) });
            }
        }
        let mut body = Vec::new();
        for Rule { check, span } in &rules {
            let place = quote!(*value);
            let test = Tester::new(self.shapes, slot.value, &place, OnLimit::Report, self.cx)
                .all(&[check]);
            if !matches!(test, Test::Constant(true)) {
                let (complaint, place) = (check.to_string(), self.place(*span));
                body.push(quote!(v.expect(#test, value, #complaint, #place);));
            }
        }
        let name = ty.name.as_ref().filter(|_| element.fixed.is_none()).unwrap_or(&element.name);
        let function =
            self.function(&name.local, None, self.shapes.value_type(slot, &quote!('_)), body);
        self.simple.insert(key, function.clone());
        function
    }

    /// The name of a schema file, and a line.
    fn place(&mut self, span: Span) -> TokenStream {
        let location = self.sources.location(span);
        let file = location.path.file_name().unwrap_or_default().to_string_lossy();
        let file = self.cx.constant("SCHEMA_FILE", quote!(&str), quote!(#file));
        let line = Literal::usize_unsuffixed(location.line);
        quote!((#file, #line))
    }
}

/// The pattern of a variant that binds only some of its members.
fn partial_pattern(
    shape: &Shape,
    choice: ChoiceId,
    branch: usize,
    bound: &[(Member, Ident)],
) -> TokenStream {
    let variable = |member| bound.iter().find(|(it, _)| *it == member).map(|(_, name)| name);
    let (name, all) = (&shape[choice].type_name, &shape[choice].branches[branch]);
    if bound.len() == all.members.len() {
        return shape.variant_pattern(choice, branch, &|member| {
            let variable = variable(member);
            quote!(#variable)
        });
    }
    let fields = bound.iter().map(|(member, variable)| match shape.field(*member) {
        field if field == variable => quote!(#variable),
        field => quote!(#field: #variable),
    });
    let variant = &all.variant;
    quote!(#name::#variant { #(#fields,)* .. })
}
