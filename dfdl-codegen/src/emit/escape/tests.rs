use dfdl_runtime::__private as rt;

use super::*;
use crate::diagnostic::Result;
use crate::front::expression::mock::{Mock, assert_source, rendered};
use crate::front::lower::escape::lower;
use crate::front::property::{Binding, Properties, Property, Property as P};

type Pairs<'p> = &'p [(Property, &'p str)];

const CHARACTER: Pairs<'static> = &[
    (P::EscapeKind, "escapeCharacter"),
    (P::EscapeCharacter, "~"),
    (P::EscapeEscapeCharacter, "%%"),
    (P::ExtraEscapedCharacters, "%SP; é"),
];

const BLOCK: Pairs<'static> = &[
    (P::EscapeKind, "escapeBlock"),
    (P::EscapeBlockStart, "<%SP;"),
    (P::EscapeBlockEnd, ">"),
    (P::EscapeEscapeCharacter, ""),
    (P::ExtraEscapedCharacters, ""),
    (P::GenerateEscapeBlock, "always"),
];

fn lowered(base: Pairs<'_>, changes: Pairs<'_>, cx: &mut Mock) -> Result<EscapeScheme> {
    let scheme = Properties::from_pairs(&[base, changes].concat());
    let element = Properties::from_pairs(&[(P::EscapeSchemeRef, "scheme")]);
    lower(&element.with_escape_scheme(Ok(Some(scheme))), cx).map(Option::unwrap)
}

struct Inputs {
    string: rt::Text<'static>,
}

fn escaped(text: &str, scheme: &rt::EscapeScheme) -> std::result::Result<String, rt::Fault> {
    rt::escape(text, &rt::Scope::EMPTY, scheme).map(String::from)
}

include!("snapshots/schemes.snap.rs");

#[test]
fn the_snapshot_is_what_is_emitted() {
    let mut cx = Mock::default();
    let computed = [(P::EscapeCharacter, "{ $string }"), (P::EscapeEscapeCharacter, "{ $string }")];
    let functions = [
        (quote!(character), CHARACTER, &[][..]),
        (quote!(block), BLOCK, &[(P::EscapeEscapeCharacter, "{ fn:concat('%', 'HT;') }")]),
    ]
    .map(|(name, base, changes)| {
        let scheme = scheme(&lowered(base, changes, &mut cx).unwrap(), true, &mut cx);
        quote! {
            fn #name(text: &str) -> ::core::result::Result<String, rt::Fault> { escaped(text, #scheme) }
        }
    });
    let computed = scheme(&lowered(CHARACTER, &computed, &mut cx).unwrap(), true, &mut cx);
    let items = quote! {
        #(#functions)*
        fn computed(text: &str, v: &Inputs) -> ::core::result::Result<String, rt::Fault> {
            escaped(text, #computed)
        }
    };
    assert_source!("schemes", cx.source(items));
}

#[test]
fn emitted_schemes_escape() {
    assert_eq!(character("a é~").unwrap(), "a~ ~é%~");
    assert_eq!(block("a>b").unwrap(), "< a\t>b>");
    assert_eq!(computed("a ?", &Inputs { string: "?".into() }).unwrap(), "a? ??");
    let fault = computed("a", &Inputs { string: "??".into() }).unwrap_err();
    assert_eq!(fault.class(), rt::Class::Schema);
    assert!(fault.to_string().contains("dfdl:escapeCharacter"));
}

#[test]
fn an_empty_reference_is_no_scheme() {
    let element = Properties::from_pairs(&[(P::EscapeSchemeRef, "")]);
    assert!(lower(&element, &mut Mock::default()).unwrap().is_none());
}

#[test]
fn parsing_does_without_what_only_unparsing_uses() {
    let mut cx = Mock::default();
    let computed = lowered(CHARACTER, &[(P::ExtraEscapedCharacters, "{ $string }")], &mut cx);
    let computed = computed.unwrap();
    assert_eq!(scheme(&computed, false, &mut cx).to_string(), "ESCAPE_SCHEME_0");
    assert!(scheme(&computed, true, &mut cx).to_string().contains("parse_extra"));

    assert!(lowered(&BLOCK[..4], &[], &mut cx).is_err());
    cx.parse_only = true;
    assert!(lowered(&BLOCK[..4], &[], &mut cx).is_ok());
}

#[test]
fn errors() {
    let invalid = [
        (CHARACTER, P::EscapeCharacter, ""),
        (CHARACTER, P::EscapeCharacter, " "),
        (CHARACTER, P::EscapeCharacter, "{ 'ab' }"),
        (CHARACTER, P::EscapeEscapeCharacter, "%NL;"),
        (CHARACTER, P::ExtraEscapedCharacters, "a %#r20;"),
        (CHARACTER, P::EscapeCharacterPolicy, "delimiter"),
        (BLOCK, P::EscapeBlockStart, ""),
        (BLOCK, P::EscapeBlockEnd, "%WSP*;>"),
    ]
    .map(|(base, property, text)| {
        rendered(&lowered(base, &[(property, text)], &mut Mock::default()).unwrap_err())
    });
    let check = |base, text| {
        let delimiter = Binding::synthetic(Some(P::Separator), text);
        let scheme = lowered(base, &[], &mut Mock::default()).unwrap();
        scheme.check_delimiter(&delimiter, &rt::literal::parse_list(text).unwrap())
    };
    assert!(check(CHARACTER, ",~ ;").is_ok() && check(BLOCK, ">").is_ok());
    let clashes = [", ~,", "%%"].map(|text| rendered(&check(CHARACTER, text).unwrap_err()));
    insta::assert_snapshot!([&invalid[..], &clashes].concat().join("\n\n"));
}
