//! Restrictions, their facets, and unions (sections 5.1 to 5.3).

use super::Reader;
use super::xsd::{invalid, spelt};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::front::load::{Attribute, Node};
use crate::front::property::Property;
use crate::front::schema::declaration::{TypeContent, TypeUse};
use crate::front::schema::namespace::{DFDLX, XSD};
use crate::front::schema::{Enumeration, Facet, Facets};

const RESTRICTION_CHILDREN: &[&str] = &[
    "enumeration",
    "pattern",
    "length",
    "minLength",
    "maxLength",
    "totalDigits",
    "fractionDigits",
    "minInclusive",
    "maxInclusive",
    "minExclusive",
    "maxExclusive",
    "simpleType",
];

impl Reader<'_> {
    pub(super) fn named_type(&mut self, node: &Node, text: &str, span: Span) -> TypeUse {
        self.reference(node, text, span).map_or(TypeUse::Missing, TypeUse::Named)
    }

    /// What an `xs:simpleType` holds.
    pub(super) fn simple_content(&mut self, node: &Node) -> TypeContent {
        let Some(child) = self.only_child(node, &["restriction", "union"]) else {
            return TypeContent::Union(Vec::new());
        };
        self.documentation(child);
        if &*child.name.local == "union" { self.union(child) } else { self.restriction(child) }
    }

    fn union(&mut self, node: &Node) -> TypeContent {
        self.allow_attributes(node, &["memberTypes"]);
        let mut members = Vec::new();
        if let Some(list) = node.attribute("memberTypes") {
            let names = list.value.split_ascii_whitespace();
            members.extend(names.map(|name| self.named_type(node, name, list.value_span)));
        }
        for child in self.children(node, &["simpleType"]) {
            members.push(self.anonymous_type(child));
        }
        if members.is_empty() {
            let message = "xs:union needs at least one member type";
            self.errors.push(Diagnostic::error(Code::XsdSubset, node.span, message));
        }
        TypeContent::Union(members)
    }

    fn restriction(&mut self, node: &Node) -> TypeContent {
        self.allow_attributes(node, &["base"]);
        let children = self.children(node, RESTRICTION_CHILDREN);
        let anonymous = children.first().copied().filter(|child| child.is(XSD, "simpleType"));
        if anonymous.is_none() {
            self.required(node, "base");
        }
        let base = self.type_use(node, "base", anonymous);
        let mut facets = Box::new(Facets { span: node.span, ..Facets::default() });
        for child in &children[usize::from(anonymous.is_some())..] {
            self.facet(child, &mut facets);
        }
        if facets.enumerations.iter().all(|enumeration| enumeration.rep_ranges.is_empty()) {
            for (index, enumeration) in (0..).zip(&mut facets.enumerations) {
                enumeration.rep_ranges.push((index, index));
            }
        }
        TypeContent::Restriction { base, facets }
    }

    fn facet(&mut self, node: &Node, facets: &mut Facets) {
        if node.is(XSD, "simpleType") {
            let message = "an anonymous base type must come before the facets";
            return self.errors.push(Diagnostic::error(Code::XsdSubset, node.span, message));
        }
        self.allow_attributes(node, &["value", "fixed"]);
        self.children(node, &[]);
        let documentation = self.documentation(node);
        let Some(value) = self.required(node, "value") else { return };
        let facet = Facet { value: value.value.to_string(), span: value.value_span };
        let mut count =
            |slot: &mut Option<u64>| std::mem::replace(slot, self.count(node, value)).is_some();
        let repeated = match &*node.name.local {
            "length" => count(&mut facets.length),
            "minLength" => count(&mut facets.min_length),
            "maxLength" => count(&mut facets.max_length),
            "totalDigits" => count(&mut facets.total_digits),
            "fractionDigits" => count(&mut facets.fraction_digits),
            "minInclusive" => facets.min_inclusive.replace(facet).is_some(),
            "maxInclusive" => facets.max_inclusive.replace(facet).is_some(),
            "minExclusive" => facets.min_exclusive.replace(facet).is_some(),
            "maxExclusive" => facets.max_exclusive.replace(facet).is_some(),
            "pattern" => return facets.patterns.push(facet),
            _ => {
                let rep_ranges = self.errors.keep(rep_ranges(node)).unwrap_or_default();
                let Facet { value, span } = facet;
                return facets.enumerations.push(Enumeration {
                    value,
                    span,
                    documentation,
                    rep_ranges,
                });
            }
        };
        if repeated {
            let message = format!("a restriction can have only one {}", spelt(&node.name));
            self.errors.push(Diagnostic::error(Code::Facet, node.span, message));
        }
        if node.is(XSD, "totalDigits") && facets.total_digits == Some(0) {
            self.errors.push(invalid(node, value, "a positive integer"));
        }
    }
}

fn rep_ranges(enumeration: &Node) -> Result<Vec<(i128, i128)>> {
    let mut ranges = Vec::new();
    if let Some(list) = enumeration.attribute_in(DFDLX, Property::RepValues.name()) {
        ranges.extend(integers(list, Property::RepValues)?.into_iter().map(|value| (value, value)));
    }
    let property = Property::RepValueRanges;
    let Some(list) = enumeration.attribute_in(DFDLX, property.name()) else { return Ok(ranges) };
    for pair in integers(list, property)?.chunks(2) {
        let message = match *pair {
            [low, high] if low <= high => {
                ranges.push((low, high));
                continue;
            }
            [low, high] => format!("a range in {property} runs backwards, from {low} to {high}"),
            _ => format!("{property} must have an even number of values: two for each range"),
        };
        return Err(bad_list(list, property, message));
    }
    Ok(ranges)
}

fn integers(list: &Attribute, property: Property) -> Result<Vec<i128>> {
    let integer = |word: &str| {
        word.parse().map_err(|_| {
            bad_list(list, property, format!("{property} must list integers, not `{word}`"))
        })
    };
    list.value.split_ascii_whitespace().map(integer).collect()
}

fn bad_list(list: &Attribute, property: Property, message: String) -> Diagnostic {
    Diagnostic::error(Code::PropertyValue, list.value_span, message).property(property)
}
