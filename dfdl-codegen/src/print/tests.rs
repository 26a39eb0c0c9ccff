//! Snapshots of what is generated from shapes. `tests/types` compiles and runs the code.

use std::path::Path;

use quote::{ToTokens, quote};

use super::constant::Constants;
use super::facet::{OnLimit, Subject, Tester};
use super::paths::Paths;
use super::{Code, Input, print};
use crate::Options;
use crate::diagnostic::{Report, Sources};
use crate::front::{self, Lowered};
use crate::steps::Sites;

/// The types of a schema whose facets are sound, or else the reports.
fn read(text: &str, options: &Options, sources: &mut Sources) -> Result<Lowered, String> {
    front::lower_types(Path::new("order.dfdl.xsd"), text, options, sources).map_err(|errors| {
        errors.iter().map(|error| format!("{}\n", Report::new(error, sources))).collect()
    })
}

#[test]
fn code() {
    let roots = ["order", "parcel", "Some", "Option"];
    let options = roots.into_iter().fold(Options::new().infoset(true).serde(true), Options::root);
    let options = options.attribute("type:speed", "#[derive(Hash, PartialOrd)]");
    let sources = &mut Sources::new();
    let text = include_str!("../../tests/types/order.dfdl.xsd");
    let lowered = &read(text, &options, sources).unwrap();
    let sites = &Sites::new(&lowered.shapes);
    let input = Input {
        lowered,
        directions: &[],
        sites,
        sources,
        folder: Path::new(""),
        is_in_parts: false,
    };
    let (code, _) = print(&input).unwrap();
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
            "matches!(*x,i32::MIN..=0)&&PATTERN.is_match(&rt::facet::lexical(x))?",
        ),
    ];
    for (base, steps, expected) in cases {
        let lowered = read(&restricted(base, steps, ""), &options, &mut Sources::new()).unwrap();
        let (shapes, checked) = (&lowered.shapes, &lowered.validation.as_ref().unwrap().types[0]);
        let checks: Vec<_> = checked.rules.iter().map(|rule| &rule.check).collect();
        let name = Code::atom(quote!(x));
        let subject =
            Subject { place: name.prefix(quote!(*)), receiver: name.clone(), reference: name };
        let constants = &mut Constants::new(shapes);
        let test =
            Tester::new(Paths::top(shapes), checked.value, subject, OnLimit::Propagate, constants)
                .all(&checks);
        assert_eq!(Code::from(test).to_token_stream().to_string().replace(' ', ""), *expected);
    }
}
