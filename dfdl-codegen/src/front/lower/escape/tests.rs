use super::*;
use crate::front::expression::mock::{Mock, rendered};
use crate::front::property::Property as P;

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

#[test]
fn an_empty_reference_is_no_scheme() {
    let element = Properties::from_pairs(&[(P::EscapeSchemeRef, "")]);
    assert!(lower(&element, &mut Mock::default()).unwrap().is_none());
}

#[test]
fn parsing_does_without_what_only_unparsing_uses() {
    let mut cx = Mock::default();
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
