//! XSD's rules for elements of one name in one content model (section 8.2.1).

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use super::errors::Errors;
use super::{ComplexType, Element, Group, GroupKind, QName, Schema, Term, Type};
use crate::diagnostic::{Code, Diagnostic, Warning};
use crate::dialect::Switch;
use crate::front::property::Property;

/// Checks Unique Particle Attribution and Element Declarations Consistent.
pub fn check(schema: &Schema, warnings: &mut Vec<Diagnostic>) -> Result<(), Vec<Diagnostic>> {
    let mut checker = Checker::default();
    for root in &schema.roots {
        checker.enter(root);
    }
    warnings.append(&mut checker.warnings);
    checker.errors.finish(())
}

type Elements<'a> = BTreeMap<&'a QName, &'a Element>;

/// What the neighbours of a term need to know of it.
#[derive(Default)]
struct Outline<'a> {
    all: Elements<'a>,
    /// The elements that can come first.
    first: Elements<'a>,
    /// The elements that can still come where the term could also have ended.
    trailing: Elements<'a>,
    can_be_empty: bool,
}

#[derive(Default)]
struct Checker<'a> {
    types: HashSet<*const ComplexType>,
    groups: HashMap<*const [Term], Rc<Outline<'a>>>,
    errors: Errors,
    warnings: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn enter(&mut self, element: &'a Element) {
        if let Type::Complex(ty) = &element.ty
            && self.types.insert(Rc::as_ptr(ty))
        {
            self.group(&ty.group);
        }
    }

    fn group(&mut self, group: &'a Group) -> Rc<Outline<'a>> {
        if let Some(outline) = self.groups.get(&Rc::as_ptr(&group.terms)) {
            return outline.clone();
        }
        let is_sequence = group.kind == GroupKind::Sequence;
        let mut whole = Outline { can_be_empty: is_sequence, ..Outline::default() };
        for term in group.terms.iter() {
            let part = self.term(term);
            self.add(&mut whole, &part, is_sequence);
        }
        let outline = Rc::new(whole);
        self.groups.insert(Rc::as_ptr(&group.terms), outline.clone());
        outline
    }

    fn term(&mut self, term: &'a Term) -> Rc<Outline<'a>> {
        let nothing = || Rc::new(Outline { can_be_empty: true, ..Outline::default() });
        match term {
            Term::Group(group) => {
                let outline = self.group(group);
                // To XSD, a hidden group reference is an empty sequence.
                if group.hidden { nothing() } else { outline }
            }
            Term::Element(element) => {
                self.enter(element);
                if element.max_occurs == Some(0) {
                    return nothing();
                }
                let alone = || Elements::from([(&element.name, &**element)]);
                let varies = element.max_occurs != Some(element.min_occurs);
                Rc::new(Outline {
                    all: alone(),
                    first: alone(),
                    trailing: if varies { alone() } else { Elements::new() },
                    can_be_empty: element.min_occurs == 0,
                })
            }
        }
    }

    fn add(&mut self, whole: &mut Outline<'a>, part: &Outline<'a>, is_sequence: bool) {
        for (name, element) in &part.all {
            let other = *whole.all.entry(name).or_insert(element);
            if !same_type(&element.ty, &other.ty) {
                self.errors.push(inconsistent(element, other));
            }
        }
        let rivals = if is_sequence { &whole.trailing } else { &whole.first };
        for (name, element) in &part.first {
            if let Some(other) = rivals.get(name) {
                match ambiguous(element, other) {
                    warning if warning.is_warning() => self.warnings.push(warning),
                    error => self.errors.push(error),
                }
            }
        }
        if !is_sequence || whole.can_be_empty {
            whole.first.extend(&part.first);
        }
        if is_sequence {
            whole.can_be_empty &= part.can_be_empty;
            if part.can_be_empty {
                whole.trailing.extend(&part.first);
            } else {
                whole.trailing.clear();
            }
        } else {
            whole.can_be_empty |= part.can_be_empty;
        }
        whole.trailing.extend(&part.trailing);
    }
}

fn same_type(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Simple(left), Type::Simple(right)) => Rc::ptr_eq(left, right),
        (Type::Complex(left), Type::Complex(right)) => Rc::ptr_eq(left, right),
        _ => false,
    }
}

fn inconsistent(element: &Element, other: &Element) -> Diagnostic {
    let message = format!("two elements named `{}` in one type have different types", element.name);
    Diagnostic::error(Code::XsdSubset, element.span, message)
        .help("rename one, or give both the same named type")
        .note(other.span, "this is the other")
}

fn ambiguous(element: &Element, other: &Element) -> Diagnostic {
    let message =
        format!("an element `{}` in an infoset could match two declarations", element.name);
    // Existing schemas give one calculated element a different value in each branch of a choice.
    let is_calculated =
        |element: &Element| element.properties.is_explicit(Property::InputValueCalc);
    let diagnostic = if is_calculated(element) && is_calculated(other) {
        Diagnostic::warning(Warning::MultipleChoiceBranches, element.span, message)
            .breaching(Switch::AcceptCommonBreaches, Code::XsdSubset)
    } else {
        Diagnostic::error(Code::XsdSubset, element.span, message)
    };
    diagnostic
        .section("8.2.1")
        .help("XML Schema's rule of Unique Particle Attribution forbids this: rename one")
        .note(other.span, "this is the other")
}
