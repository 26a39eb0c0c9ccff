//! Validation (section 9.6): one function for each type that has anything to check.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Edges;
use super::code::Code;
use super::constant::Constants;
use super::facet::{OnLimit, Subject, Test, Tester};
use super::literal::{integer, optional};
use super::paths::{Bound, Lifetime, Paths};
use super::variants::{allow_nesting, binding, match_variants};
use crate::diagnostic::{Sources, Span};
use crate::front::shape::{
    Cardinality, ChoiceId, Member, Root, ShapeId, Shapes, SlotId, ValueType,
};
use crate::names::{Names, snake_case, unraw};
use crate::plan::{Check, CheckedType, Rule, Validation};
use crate::steps::Type;

const PREFIX: &str = "validate_";

/// Implements `Validate` for each root.
pub(super) fn impls<'s>(
    shapes: &'s Shapes,
    validation: &Validation,
    sources: &Sources,
    edges: Edges<'_>,
    constants: &mut Constants<'s>,
) -> TokenStream {
    let mut printer = Printer {
        shapes,
        validation,
        sources,
        edges,
        constants,
        names: Names::default(),
        complex: Vec::new(),
        simple: HashMap::new(),
        files: HashMap::new(),
        functions: Vec::new(),
    };
    for (id, _) in shapes.all() {
        let function = printer.shape(id);
        printer.complex.push(function);
    }
    let roots: Vec<_> = shapes.roots.iter().map(|root| printer.root(root)).collect();
    let functions = printer.functions.iter().rev();
    quote!(#(#roots)* #(#functions)*)
}

struct Printer<'p, 's> {
    shapes: &'s Shapes,
    validation: &'p Validation,
    sources: &'p Sources,
    edges: Edges<'p>,
    constants: &'p mut Constants<'s>,
    names: Names,
    /// The function of each shape so far.
    complex: Vec<Option<Ident>>,
    /// The function of each checked type so far.
    simple: HashMap<usize, Option<Ident>>,
    /// The constant with the name of each file.
    files: HashMap<String, Ident>,
    functions: Vec<TokenStream>,
}

impl Printer<'_, '_> {
    fn root(&mut self, root: &Root) -> TokenStream {
        let value = if root.wrapped { quote!(&self.0) } else { quote!(self) };
        let calls = self.element(root.document, SlotId(0), &value, &quote!());
        let body = if calls.is_empty() {
            quote!(Ok(()))
        } else {
            quote!(rt::Validator::run(|v| #(#calls)*))
        };
        let has_rows = self.edges.site((root.document, SlotId(0))).is_some() && !calls.is_empty();
        let part = has_rows.then(|| {
            quote! {
                fn validate_part(&self, part: &rt::Part) -> Result<(), rt::Vec<rt::Error>> {
                    rt::Validator::run_within(part.edges(), |v| #(#calls)*)
                }
            }
        });
        let ty = Paths::top(self.shapes).root(root, Lifetime::Inferred);
        quote! {
            impl rt::Validate for #ty {
                fn validate(&self) -> Result<(), rt::Vec<rt::Error>> { #body }
                #part
            }
        }
    }

    fn function(
        &mut self,
        name: &str,
        attribute: Option<TokenStream>,
        ty: &Type,
        body: Vec<TokenStream>,
    ) -> Option<Ident> {
        if body.is_empty() {
            return None;
        }
        let name = self.names.unique(&format!("{PREFIX}{}", snake_case(name)));
        // It is passed where a function of the field's own type is needed.
        let allowed = matches!(ty, Type::Vec(_)).then(|| quote!(#[allow(clippy::ptr_arg)]));
        let ty = Paths::top(self.shapes).ty(ty, Lifetime::Inferred);
        self.functions.push(
            quote!(#attribute #allowed fn #name(value: &#ty, v: &mut rt::Validator<'_>) { #(#body)* }),
        );
        Some(name)
    }

    fn shape(&mut self, id: ShapeId) -> Option<Ident> {
        let shape =
            Some(&self.shapes[id]).filter(|shape| !shape.private && !shape.is_document())?;
        let statements = shape.members.iter().flat_map(|&member| match shape.field(member) {
            _ if shape.is_its_member() => self.member(id, member, &quote!(value), &quote!(value)),
            field => self.member(id, member, &quote!(&value.#field), &quote!(value.#field)),
        });
        let body = statements.collect();
        self.function(
            &unraw(&shape.type_name),
            allow_nesting(shape),
            &Type::of_shape(self.shapes, id),
            body,
        )
    }

    /// The statements for a member, given as a reference and as the receiver of a method.
    fn member(
        &mut self,
        shape: ShapeId,
        member: Member,
        reference: &TokenStream,
        receiver: &TokenStream,
    ) -> Vec<TokenStream> {
        match member {
            Member::Element(id) => self
                .element(shape, id, reference, receiver)
                .iter()
                .map(|call| quote!(#call;))
                .collect(),
            Member::Choice(id) => self.choice(shape, id, reference).into_iter().collect(),
        }
    }

    fn choice(
        &mut self,
        shape_id: ShapeId,
        id: ChoiceId,
        value: &TokenStream,
    ) -> Option<TokenStream> {
        let (shape, mut arms) = (&self.shapes[shape_id], Vec::new());
        for (index, branch) in shape[id].branches.iter().enumerate() {
            let (mut statements, mut bound) = (Vec::new(), HashMap::new());
            for &member in &branch.members {
                let field = shape.field(member).to_string();
                let variable =
                    binding(shape, member, &[if field.starts_with(PREFIX) { &field } else { "v" }]);
                let checks = self.member(shape_id, member, &quote!(#variable), &quote!(#variable));
                bound.extend((!checks.is_empty()).then_some((member, variable)));
                statements.extend(checks);
            }
            arms.push((!statements.is_empty()).then(|| {
                let bind =
                    &mut |member| bound.remove(&member).map_or(Bound::Code(quote!(_)), Bound::Name);
                (
                    Paths::top(self.shapes).variant(shape, id, index, bind),
                    statements.into_iter().collect(),
                )
            }));
        }
        arms.iter().any(Option::is_some).then(|| match_variants(arms, value))
    }

    fn element(
        &mut self,
        shape: ShapeId,
        id: SlotId,
        reference: &TokenStream,
        receiver: &TokenStream,
    ) -> Vec<TokenStream> {
        let (slot, mut calls) = (&self.shapes[shape][id], Vec::new());
        let name = &*slot.name;
        let v = self.edges.site((shape, id)).map_or(quote!(v), |site| quote!(v.at(#site)));
        let count = match slot.cardinality {
            Cardinality::Array if slot.min_occurs > 0 || slot.max_occurs.is_some() => {
                let (min, max) = (integer(slot.min_occurs), optional(slot.max_occurs.map(integer)));
                Some(quote!(#receiver.len(), #min, #max))
            }
            Cardinality::Optional if slot.min_occurs > 0 => {
                Some(quote!(usize::from(#receiver.is_some()), 1, Some(1)))
            }
            _ => None,
        };
        if let Some(count) = count {
            let place = self.place(slot.span);
            calls.push(quote!(#v.count(#name, #count, #place)));
        }
        let function = match slot.value {
            ValueType::Complex(id) => self.complex[id.0].clone(),
            _ => self.validation.elements.get(&(shape, id)).and_then(|index| self.simple(*index)),
        };
        calls.extend(function.map(|function| {
            let check = match (slot.is_nillable, slot.is_boxed) {
                (true, _) => quote!(|item, v| v.unless_nil(item, #function)),
                (_, true) => quote!(|item, v| #function(item, v)),
                _ => quote!(#function),
            };
            let method = match slot.cardinality {
                Cardinality::Scalar => quote!(one),
                Cardinality::Optional => quote!(optional),
                Cardinality::Array => quote!(many),
            };
            quote!(#v.#method(#name, #reference, #check))
        }));
        calls
    }

    fn simple(&mut self, index: usize) -> Option<Ident> {
        if let Some(function) = self.simple.get(&index) {
            return function.clone();
        }
        let (CheckedType { name, value, rules }, mut body) =
            (&self.validation.types[index], Vec::new());
        for Rule { check, span } in rules {
            let reference = Code::atom(quote!(value));
            let subject = Subject {
                place: reference.prefix(quote!(*)),
                receiver: reference.clone(),
                reference,
            };
            let test = Tester::new(
                Paths::top(self.shapes),
                *value,
                subject,
                OnLimit::Report,
                self.constants,
            )
            .all(&[check]);
            if !matches!(test, Test::Constant(true)) {
                let (test, complaint, place) =
                    (Code::from(test), check.to_string(), self.place(*span));
                body.push(quote!(v.expect(#test, value, #complaint, #place);));
            }
        }
        // A schema may repeat or contradict itself among alternatives.
        let has_alternatives =
            rules.iter().any(|rule| matches!(rule.check, Check::Union(_) | Check::Patterns(_)));
        let allowed = has_alternatives
            .then(|| quote!(#[allow(clippy::eq_op, clippy::nonminimal_bool, clippy::overly_complex_bool_expr)]));
        let function = self.function(name, allowed, &Type::of_value(self.shapes, *value), body);
        self.simple.insert(index, function.clone());
        function
    }

    /// The name of a schema file, and a line.
    fn place(&mut self, span: Span) -> TokenStream {
        let location = self.sources.location(span);
        let name = location.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let declare =
            |name: &String| self.constants.declare("SCHEMA_FILE", quote!(&str), quote!(#name));
        let (file, line) =
            (self.files.entry(name).or_insert_with_key(declare), integer(location.line as u64));
        quote!((#file, #line))
    }
}
