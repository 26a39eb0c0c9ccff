//! Finds the structure of each type. `naming` then gives the names.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use quote::format_ident;

use super::custom::Customs;
use super::{
    Branch, Cardinality, Choice, ChoiceId, Definition, Layout, Member, RepEnum, RepEnumId, Root,
    Shape, ShapeId, Shapes, Slot, SlotId, ValueType, VariantForm, describe, idiomatic, naming,
    size,
};
use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::{Dialect, Switch};
use crate::front::property::Property;
use crate::front::schema::{
    ComplexType, Element, Group, GroupKind, Schema, SimpleType, Term, Type,
};
use crate::primitive::Primitive;

/// Groups are flattened into the types that use them, so a few lines of nested references can
/// stand for any number of fields.
const MAX_TERMS: usize = 100_000;

/// Decides the Rust types for a schema.
pub fn build(schema: &Schema, options: &Options) -> std::result::Result<Shapes, Vec<Diagnostic>> {
    let mut builder = Builder {
        shapes: Shapes {
            shapes: Vec::new(),
            enumerations: Vec::new(),
            roots: Vec::new(),
            derives_serde: options.serde,
            derives_all: options.idiomatic_types,
        },
        complex_types: HashMap::new(),
        simple_types: HashMap::new(),
        terms: 0,
        allows_excess: options.tunables.allow_excess_occurrences,
        dialect: options.tunables.dialect,
    };
    for element in &schema.roots {
        builder.root(element).map_err(|error| vec![error])?;
    }
    let mut shapes = builder.shapes;
    wrap_roots(&mut shapes);
    publish(&mut shapes);
    describe::name_local_types(&mut shapes);
    let customs = Customs::apply(&mut shapes, options)?;
    if options.idiomatic_types {
        idiomatic::flatten_wrappers(&mut shapes, &customs);
    }
    size::lay_out(&mut shapes, options.idiomatic_types);
    size::mark_wide_choices(&mut shapes);
    naming::name_all(&mut shapes, &customs, options.idiomatic_types)
        .map_err(|error| vec![error])?;
    Ok(shapes)
}

struct Builder {
    shapes: Shapes,
    complex_types: HashMap<*const ComplexType, ShapeId>,
    simple_types: HashMap<*const SimpleType, RepEnumId>,
    terms: usize,
    allows_excess: bool,
    dialect: Dialect,
}

/// Where in a shape a term stands.
#[derive(Clone, Copy, Default)]
struct Place {
    hidden: bool,
    is_unordered: bool,
    within: Option<(ChoiceId, usize)>,
}

fn unnamed() -> Ident {
    format_ident!("unnamed")
}

fn empty_shape(source: Option<Rc<ComplexType>>) -> Shape {
    Shape {
        type_name: unnamed(),
        module: Vec::new(),
        definition: match &source {
            Some(source) => describe::definition(source),
            None => Definition::Document,
        },
        documentation: source.as_deref().and_then(describe::type_documentation),
        source,
        borrows: false,
        private: true,
        slots: Vec::new(),
        choices: Vec::new(),
        members: Vec::new(),
        is_enum: false,
        is_flattened: false,
        layout: Layout::default(),
        attributes: TokenStream::new(),
    }
}

impl Builder {
    fn root(&mut self, element: &Rc<Element>) -> Result<()> {
        let mut shape = empty_shape(None);
        shape.private = false;
        shape.members = self.element(&mut shape, element, Place::default())?;
        let document = self.finish(shape);
        let borrows = self.shapes[document].borrows;
        self.shapes.roots.push(Root { document, type_name: unnamed(), borrows, wrapped: true });
        Ok(())
    }

    fn complex_type(&mut self, source: &Rc<ComplexType>) -> Result<ShapeId> {
        if let Some(&id) = self.complex_types.get(&Rc::as_ptr(source)) {
            return Ok(id);
        }
        let mut shape = empty_shape(Some(source.clone()));
        shape.members = self.group(&mut shape, &source.group, Place::default())?;
        let id = self.finish(shape);
        self.complex_types.insert(Rc::as_ptr(source), id);
        Ok(id)
    }

    fn finish(&mut self, mut shape: Shape) -> ShapeId {
        shape.borrows = self.any_borrows(&shape, &shape.members);
        shape.is_enum = shape.whole_choice().is_some();
        self.shapes.shapes.push(shape);
        ShapeId(self.shapes.shapes.len() - 1)
    }

    fn any_borrows(&self, shape: &Shape, members: &[Member]) -> bool {
        members.iter().any(|&member| self.shapes.member_borrows(shape, member))
    }

    /// Adds the term's slots and choices to `shape`, and gives its visible members.
    fn term(&mut self, shape: &mut Shape, term: &Term, place: Place) -> Result<Vec<Member>> {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            let message = format!("group references expand to more than {MAX_TERMS} terms");
            return Err(Diagnostic::error(Code::Limit, term.span(), message)
                .help("share content through complex types, which are not expanded"));
        }
        match term {
            Term::Element(element) => self.element(shape, element, place),
            Term::Group(group) => self.group(shape, group, place),
        }
    }

    fn element(
        &mut self,
        shape: &mut Shape,
        element: &Rc<Element>,
        Place { hidden, is_unordered, within }: Place,
    ) -> Result<Vec<Member>> {
        let value = match &element.ty {
            Type::Complex(source) => ValueType::Complex(self.complex_type(source)?),
            Type::Simple(source) => self.simple_type(element, source),
        };
        let is_counted =
            self.dialect.has(Switch::CountExcessOccurrences) && !has_flag_count(element);
        let mut cardinality = cardinality(element, self.allows_excess || is_counted);
        let is_read = element.properties.find(Property::InputValueCalc).is_none()
            && element.properties.find(Property::OutputValueCalc).is_none();
        if cardinality == Cardinality::Scalar
            && is_unordered
            && is_read
            && !hidden
            && self.dialect.has(Switch::OmitUnorderedMembers)
        {
            cardinality = Cardinality::Optional;
        }
        let member = Member::Element(SlotId(shape.slots.len()));
        shape.slots.push(Slot {
            element: element.clone(),
            name: element.name.local.clone(),
            namespace: element.name.namespace.clone(),
            prefix: element.prefix.clone(),
            span: element.span,
            documentation: describe::element_documentation(element),
            min_occurs: element.min_occurs,
            max_occurs: element.max_occurs,
            is_nillable: element.nillable,
            default: describe::default(element, value, &self.shapes),
            is_boxed: false,
            field: unnamed(),
            hidden,
            cardinality,
            value,
            within,
            attributes: TokenStream::new(),
        });
        Ok(if hidden { Vec::new() } else { vec![member] })
    }

    fn simple_type(&mut self, element: &Element, source: &Rc<SimpleType>) -> ValueType {
        let mapped = element.rep_type.is_some() && source.primitive == Primitive::String;
        if !mapped || source.enumerations().is_empty() {
            return ValueType::Simple(source.primitive);
        }
        let enumerations = &mut self.shapes.enumerations;
        ValueType::Enumeration(*self.simple_types.entry(Rc::as_ptr(source)).or_insert_with(|| {
            enumerations.push(RepEnum {
                type_name: unnamed(),
                module: Vec::new(),
                source: source.clone(),
                schema_name: source.name.as_ref().map(|name| name.local.clone()),
                documentation: source.documentation.clone(),
                values: describe::rep_values(source),
                variants: Vec::new(),
                private: true,
                attributes: TokenStream::new(),
            });
            RepEnumId(enumerations.len() - 1)
        }))
    }

    fn group(&mut self, shape: &mut Shape, group: &Rc<Group>, place: Place) -> Result<Vec<Member>> {
        let kind = group
            .properties
            .find(Property::SequenceKind)
            .filter(|_| group.kind == GroupKind::Sequence);
        let is_unordered = kind.is_some_and(|it| it.text.trim_ascii() == "unordered");
        let place = Place { hidden: place.hidden || group.hidden, is_unordered, ..place };
        if matches!(group.kind, GroupKind::Choice) {
            return self.choice(shape, group, place);
        }
        let mut members = Vec::new();
        for term in group.terms.iter() {
            members.extend(self.term(shape, term, place)?);
        }
        Ok(members)
    }

    fn choice(
        &mut self,
        shape: &mut Shape,
        group: &Rc<Group>,
        Place { hidden, within, .. }: Place,
    ) -> Result<Vec<Member>> {
        if group.terms.is_empty() {
            let message = "a choice must have at least one branch";
            return Err(Diagnostic::error(Code::XsdSubset, group.span, message).section("15"));
        }
        let id = ChoiceId(shape.choices.len());
        shape.choices.push(Choice {
            source: group.clone(),
            documentation: group.documentation.clone(),
            module: Vec::new(),
            layout: Layout::default(),
            field: unnamed(),
            type_name: unnamed(),
            hidden,
            borrows: false,
            within,
            branches: Vec::new(),
            is_wide: false,
            attributes: TokenStream::new(),
        });
        for (index, term) in group.terms.iter().enumerate() {
            let members = self.term(
                shape,
                term,
                Place { hidden, is_unordered: false, within: Some((id, index)) },
            )?;
            let form = match term {
                _ if members.is_empty() => VariantForm::Unit,
                Term::Group(group) if matches!(group.kind, GroupKind::Sequence) => {
                    VariantForm::Struct
                }
                _ => VariantForm::Tuple,
            };
            shape.choices[id.0].borrows |= self.any_borrows(shape, &members);
            let documentation = match term {
                Term::Group(group) => group.documentation.clone(),
                Term::Element(_) => None,
            };
            let branch = Branch { variant: unnamed(), documentation, size_bytes: 0, members, form };
            shape.choices[id.0].branches.push(branch);
        }
        Ok(if hidden { Vec::new() } else { vec![Member::Choice(id)] })
    }
}

fn cardinality(element: &Element, allows_excess: bool) -> Cardinality {
    // These kinds take as many occurrences as the data has, whatever maxOccurs says.
    let kind = element.properties.find(Property::OccursCountKind);
    let open_ended = kind.is_some_and(|kind| match kind.text.trim() {
        "parsed" | "stopValue" => true,
        // A computed count is nearly always a presence flag, which deserves an `Option`.
        "expression" => allows_excess || literal_count(element).is_some_and(|count| count > 1),
        _ => false,
    });
    match (element.min_occurs, element.max_occurs) {
        (1, Some(1)) => Cardinality::Scalar,
        (0, Some(1)) if !open_ended => Cardinality::Optional,
        _ => Cardinality::Array,
    }
}

/// Whether the count has the usual form of a presence flag: `if (…) then 1 else 0`, or the reverse.
fn has_flag_count(element: &Element) -> bool {
    let count = element.properties.find(Property::OccursCount).and_then(|it| it.expression());
    let words: Vec<_> = count.unwrap_or_default().split_ascii_whitespace().collect();
    matches!(words[..], [.., "then", "0" | "1", "else", "0" | "1"])
}

fn literal_count(element: &Element) -> Option<u64> {
    let count = element.properties.find(Property::OccursCount)?;
    count.text.trim().strip_prefix('{')?.strip_suffix('}')?.trim().parse().ok()
}

/// A root needs a type of its own to implement the traits on, unless its shape's type will do.
fn wrap_roots(shapes: &mut Shapes) {
    let plain_shape = |root: &Root| match shapes.root_slot(root) {
        Slot { value: ValueType::Complex(id), element, .. } if !element.nillable => Some(*id),
        _ => None,
    };
    let plain: Vec<_> = shapes.roots.iter().map(plain_shape).collect();
    for (root, shape) in shapes.roots.iter_mut().zip(&plain) {
        root.wrapped = shape.is_none() || plain.iter().filter(|other| *other == shape).count() > 1;
    }
}

/// Makes public whatever a root reaches through visible elements.
fn publish(shapes: &mut Shapes) {
    for index in (0..shapes.shapes.len()).rev() {
        let (children, rest) = shapes.shapes.split_at_mut(index);
        let parent = &rest[0];
        for slot in parent.slots.iter().filter(|slot| !slot.hidden && !parent.private) {
            match slot.value {
                ValueType::Simple(_) => {}
                ValueType::Enumeration(id) => shapes.enumerations[id.0].private = false,
                ValueType::Complex(id) => children[id.0].private = false,
            }
        }
    }
}
