//! Snapshots of what is generated from shapes. `tests/types` compiles and runs the code.

use std::path::Path;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{infoset, types, validate};
use crate::Options;
use crate::diagnostic::{Report, Sources};
use crate::expr::{Emit, OperandId};
use crate::front::lower::facet;
use crate::front::schema;
use crate::front::shape::{self, Shapes};
use crate::names::Names;

#[derive(Default)]
struct Statics {
    names: Names,
    values: Vec<(String, Ident)>,
    items: TokenStream,
}

impl Emit for Statics {
    fn operand(&mut self, _: OperandId) -> TokenStream {
        unreachable!("facets have no operands")
    }

    fn constant(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident {
        let text = value.to_string();
        if let Some((_, name)) = self.values.iter().find(|(known, _)| *known == text) {
            return name.clone();
        }
        let name = self.names.unique(name_hint);
        self.items.extend(quote!(static #name: #ty = #value;));
        self.values.push((text, name.clone()));
        name
    }

    fn require_feature(&mut self, _: &'static str) {}
}

/// The shapes of a schema whose facets are sound, or else the reports.
fn read(text: &str, options: &Options, sources: &mut Sources) -> Result<Shapes, String> {
    let (path, warnings) = (Path::new("order.dfdl.xsd"), &mut Vec::new());
    let shapes = schema::read(path, Some(text), options, sources, warnings)
        .and_then(|schema| shape::build(&schema, options))
        .and_then(|shapes| match facet::check_all(&shapes, options, warnings) {
            errors if errors.is_empty() => Ok(shapes),
            errors => Err(errors),
        });
    shapes.map_err(|errors| {
        errors.iter().map(|error| format!("{}\n", Report::new(error, sources))).collect()
    })
}

#[test]
fn code() {
    let roots = ["order", "parcel", "Some", "Option"];
    let options = roots.into_iter().fold(Options::new().infoset(true).serde(true), Options::root);
    let options = options.attribute("type:speed", "#[derive(Hash, PartialOrd)]");
    let (sources, statics) = (&mut Sources::new(), &mut Statics::default());
    let shapes = read(include_str!("../../tests/types/order.dfdl.xsd"), &options, sources).unwrap();
    let items = [
        quote!(
            use ::dfdl_runtime::__private as rt;
        ),
        types::emit(&shapes, &options),
        infoset::emit(
            &shapes,
            &crate::plan::Plan::new(crate::plan::Direction::Unparse),
            &options,
            statics,
        ),
        validate::emit(&shapes, &options, sources, statics),
        statics.items.clone(),
    ];
    let code = prettyplease::unparse(&syn::parse2(quote!(#(#items)*)).unwrap());
    insta::with_settings!({ snapshot_path => "../../tests/types", prepend_module_to_snapshot => false }, {
        insta::assert_binary_snapshot!("order.rs", code.into_bytes());
    });
}

/// A schema whose root has `attributes`, and a type that restricts `base` by each of `steps`.
/// A step is written `facet=value facet=value`.
fn restricted(base: &str, steps: &[&str], attributes: &str) -> String {
    let mut text = String::from("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'\n");
    text += "xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'>\n";
    text += &format!("<xs:element name='e' type='t{}' {attributes}/>\n", steps.len() - 1);
    let mut base = format!("xs:{base}");
    for (index, step) in steps.iter().enumerate() {
        text += &format!("<xs:simpleType name='t{index}'>\n<xs:restriction base='{base}'>\n");
        for (facet, value) in step.split(' ').filter_map(|facet| facet.split_once('=')) {
            text += &format!("<xs:{facet} value='{value}'/>\n");
        }
        text += "</xs:restriction></xs:simpleType>\n";
        base = format!("t{index}");
    }
    text + "</xs:schema>"
}

#[test]
fn facet_errors() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("int", &["maxLength=1"], ""),
        ("int", &["pattern=1"], ""),
        ("int", &["fractionDigits=1"], ""),
        ("float", &["totalDigits=1"], ""),
        ("boolean", &["enumeration=true"], ""),
        ("string", &["minInclusive=a"], ""),
        ("string", &["pattern=(a"], ""),
        ("byte", &["maxInclusive=128"], ""),
        ("int", &["minInclusive=1 minExclusive=0"], ""),
        ("int", &["minInclusive=2 maxInclusive=1"], ""),
        ("int", &["minInclusive=1 maxExclusive=1"], ""),
        ("int", &["maxExclusive=5", "maxInclusive=5"], ""),
        ("int", &["maxInclusive=5", "minExclusive=6"], ""),
        ("decimal", &["totalDigits=2 fractionDigits=3"], ""),
        ("decimal", &["totalDigits=2", "totalDigits=3"], ""),
        ("string", &["length=1 maxLength=1"], ""),
        ("string", &["minLength=2 maxLength=1"], ""),
        ("string", &["minLength=2", "minLength=1"], ""),
        ("string", &["length=2", "length=1"], ""),
        ("string", &["enumeration=a enumeration=a"], ""),
        ("string", &["enumeration=a", "enumeration=b"], ""),
        ("int", &[""], "default='x'"),
        ("int", &["maxInclusive=1"], "fixed='2'"),
    ];
    let reports = cases.iter().map(|(base, steps, attributes)| {
        let text = restricted(base, steps, attributes);
        read(&text, &Options::new(), &mut Sources::new()).err().expect(&text)
    });
    insta::assert_snapshot!(reports.collect::<Vec<_>>().join("\n"));
}

#[test]
fn constraints_are_cheap_tests() {
    let options = Options::new().tunable("invalidRestrictionPolicy", "validate").unwrap();
    let cases: &[(&str, &[&str], &str)] = &[
        ("int", &["minExclusive=-2 maxExclusive=9", "maxInclusive=5"], "matches!(*x,-1..=5)"),
        (
            "byte",
            &["enumeration=3 enumeration=1 enumeration=2 enumeration=9"],
            "matches!(*x,1..=3|9)",
        ),
        ("unsignedByte", &["minInclusive=0 totalDigits=3"], "true"),
        ("long", &["maxInclusive=0"], "matches!(*x,i64::MIN..=0)"),
        ("string", &["minLength=1 maxLength=9", "length=2"], "x.chars().count()==2"),
        ("string", &["enumeration=a enumeration=b"], r#"matches!(x.as_str(),"a"|"b")"#),
        ("hexBinary", &["minLength=1"], "!x.is_empty()"),
        (
            "int",
            &["pattern=1 maxInclusive=0"],
            "matches!(*x,i32::MIN..=0)&&FACET_PATTERN.is_match(&rt::facet::lexical(x))?",
        ),
    ];
    for (base, steps, expected) in cases {
        let shapes = read(&restricted(base, steps, ""), &options, &mut Sources::new()).unwrap();
        let slot = shapes.root_slot(&shapes.roots[0]);
        let constraints = facet::lower(&slot.element, &options, &mut Vec::new()).unwrap().unwrap();
        let test = super::facet::holds(
            &constraints,
            slot.value,
            &shapes,
            &quote!(*x),
            &mut Statics::default(),
        );
        assert_eq!(test.to_string().replace(' ', ""), *expected);
    }
}
