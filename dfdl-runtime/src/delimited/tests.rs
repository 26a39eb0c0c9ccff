use alloc::string::{String, ToString};
use alloc::vec::Vec;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::scan::scan_characters;
use super::*;
use crate::bits::{Characters, Reader, Writer};
use crate::encoding::{Charset, Encoding};
use crate::fault::Fault;
use crate::value::Text;

const SPACES: Padding = Padding { character: ' ', left: true, right: true };

fn charset(name: &str) -> Charset {
    Charset::new(Encoding::from_name(name, false).unwrap(), true)
}

fn reader(data: &[u8]) -> Reader<'_> {
    Reader::new(data, data.len() * 8)
}

fn delimiter(text: &str) -> Delimiter {
    Delimiter::parse(text, charset("UTF-8"), false).unwrap()
}

fn encode(text: &str, charset: Charset) -> (Vec<u8>, usize) {
    let mut data = Vec::new();
    let mut w = Writer::new(&mut data);
    w.bit_order = charset.encoding.required_bit_order().unwrap_or(w.bit_order);
    w.text(text, charset).unwrap();
    let length_bits = w.finish();
    (data, length_bits)
}

fn by_character(escape: char, other: Option<char>, policy: EscapeCharacterPolicy) -> EscapeScheme {
    let kind = EscapeKind::Character { escape, policy };
    EscapeScheme { kind, escape_escape: other, extra: Text::borrowed("") }
}

fn by_block(start: &'static str, end: &'static str, escape_escape: Option<char>) -> EscapeScheme {
    let kind = EscapeKind::Block { start, end, generate: GenerateEscapeBlock::WhenNeeded };
    EscapeScheme { kind, escape_escape, extra: Text::borrowed("") }
}

fn schemes() -> Vec<EscapeScheme> {
    use EscapeCharacterPolicy::*;
    Vec::from([
        by_character('\\', Some('\\'), All),
        by_character('\\', Some('"'), All),
        by_character('\\', None, Delimiters),
        by_character('\\', Some('\\'), Delimiters),
        by_block("\"", "\"", Some('"')),
        by_block("\"", "\"", Some('\\')),
        by_block("é", "\"b", Some('\\')),
    ])
}

/// The first field of `data`, and what is left after it.
fn field<'a>(
    data: &'a str,
    list: &str,
    trim: Padding,
    scheme: Option<&EscapeScheme>,
) -> Result<(Text<'a>, &'a str), Fault> {
    let mut r = reader(data.as_bytes());
    let text =
        scan_text(&mut r, &Scope::EMPTY.with(&delimiter(list)), charset("UTF-8"), trim, scheme)?;
    Ok((text, &data[r.position_bits / 8..]))
}

fn escaped(text: &str, list: &str, scheme: &EscapeScheme) -> Result<String, Fault> {
    escape(text, &Scope::EMPTY.with(&delimiter(list)), scheme).map(|text| text.to_string())
}

#[test]
fn a_scope_takes_the_longest_match() {
    let (outer, inner) = (delimiter("::="), delimiter(": %NL;"));
    let scope = Scope::EMPTY.with(&outer);
    let scope = scope.with(&inner);
    assert_eq!(scope.match_bits(&reader(b"::= "), 0), Ok(Some(24)));
    assert_eq!(scope.match_bits(&reader(b"::- "), 0), Ok(Some(8)));
    assert_eq!(scope.match_bits(&reader(b"x\r\n"), 8), Ok(Some(16)));
    assert_eq!(scope.match_bits(&reader(b"x\r\n"), 0), Ok(None));
}

#[test]
fn an_outcome_that_more_data_could_change_touches_the_limit() {
    for (data, touched) in [("\n", false), ("\r", true), ("\rx", false), ("e", true), ("", true)] {
        let r = reader(data.as_bytes());
        delimiter("%NL; end").match_bits(&r, 0).unwrap();
        assert_eq!(r.reached_end(), touched, "{data:?}");
    }
    let mut r = reader(b"open");
    scan_text(&mut r, &Scope::EMPTY, charset("UTF-8"), Padding::NONE, None).unwrap();
    assert!(r.reached_end() && r.position_bits == 32);
}

#[test]
fn an_empty_match_does_not_end_content() {
    assert_eq!(field("ab c", "%WSP*;", Padding::NONE, None), Ok(("ab".into(), " c")));
    assert_eq!(delimiter("%ES; x").match_bits(&reader(b"a"), 0), Ok(Some(0)));
    assert!(Delimiter::parse("", charset("UTF-8"), false).is_err());
}

#[test]
fn scans_in_every_kind_of_encoding() {
    for name in ["UTF-16LE", "UTF-32", "IBM037", "X-DFDL-US-ASCII-7-BIT-PACKED"] {
        let charset = charset(name);
        let (data, length_bits) = encode("one EN two End", charset);
        let mut r = Reader::new(&data, length_bits);
        r.bit_order = charset.encoding.required_bit_order().unwrap_or(r.bit_order);
        let end = Delimiter::parse("%WSP+;end", charset, true).unwrap();
        let text = scan_text(&mut r, &Scope::EMPTY.with(&end), charset, Padding::NONE, None);
        assert_eq!(text.unwrap(), "one EN two", "{name}");
        assert_eq!(end.match_bits(&r, r.position_bits), Ok(Some(r.remaining_bits())));
    }
}

#[test]
fn a_delimiter_keeps_its_own_encoding() {
    let strict = Charset::new(Encoding::Utf8, false);
    let (wide, raw) = (Delimiter::parse(";", charset("UTF-16BE"), false), delimiter("%#rFE;"));
    let wide = wide.unwrap();
    let scope = Scope::EMPTY.with(&wide);
    let scope = scope.with(&raw);
    for data in [&b"a;b\0;"[..], b"a;b\xFE"] {
        let text = scan_text(&mut reader(data), &scope, strict, Padding::NONE, None);
        assert_eq!(text.unwrap(), "a;b");
        assert_eq!(scan_bytes_bits(&reader(data), &scope), Ok(24));
    }
}

#[test]
fn writes_the_first_alternative() {
    let mut data = Vec::new();
    let mut w = Writer::new(&mut data);
    delimiter("; ,").write(&mut w, "\n").unwrap();
    delimiter("%WSP*;é%#rFF;%WSP+;%NL; x").write(&mut w, "\r\n").unwrap();
    w.finish();
    assert_eq!(data, b";\xC3\xA9\xFF \r\n");
}

#[test]
fn quoted_fields_borrow_unless_a_quote_is_doubled() {
    let quotes = by_block("\"", "\"", Some('"'));
    let read = |data| field(data, ", %NL;", SPACES, Some(&quotes));
    let (text, rest) = read("  \" a,\nb \" ,c").unwrap();
    assert_eq!((text.as_str(), text.is_borrowed(), rest), (" a,\nb ", true, ",c"));
    assert_eq!(read("\"\"\"a\"\"\",c"), Ok(("\"a\"".into(), ",c")));
    assert_eq!(read("\"\",c"), Ok(("".into(), ",c")));
    assert_eq!(read("\"a\"b\" ,c"), Ok(("ab\"".into(), ",c")));
    assert_eq!(read("a\",\""), Ok(("a\"".into(), ",\"")));
    assert!(read("\"a\"\",c").is_err());
}

#[test]
fn the_policy_decides_which_escape_characters_are_data() {
    let all = by_character('^', Some('~'), EscapeCharacterPolicy::All);
    let some = by_character('^', Some('~'), EscapeCharacterPolicy::Delimiters);
    let data = "^a^|~~^|rest";
    assert_eq!(field(data, "|", Padding::NONE, Some(&all)), Ok(("a|~^".into(), "|rest")));
    assert_eq!(field(data, "|", Padding::NONE, Some(&some)), Ok(("^a|~^".into(), "|rest")));
    let extra =
        |scheme| EscapeScheme { extra: EscapeScheme::parse_extra("! %SP;").unwrap(), ..scheme };
    assert_eq!(escaped("a b|^", "|", &extra(all)).unwrap(), "a^ b^|~^");
    assert_eq!(escaped("a b|^", "|", &extra(some)).unwrap(), "a b^|~^");
}

#[test]
fn refuses_values_that_the_scheme_cannot_express() {
    let bare = by_character('^', None, EscapeCharacterPolicy::All);
    assert!(escaped("2^8", "|", &bare).is_err());
    assert!(escaped("2", "^^", &bare).is_err());
    assert!(escaped("a|>", "|", &by_block("<", ">", None)).is_err());
    assert!(escaped("a|~", "|", &by_block("<", ">", Some('~'))).is_err());
    assert_eq!(escaped("a<~", "|", &by_block("<", ">", Some('~'))).unwrap(), "a<~");
}

#[test]
fn long_whitespace_takes_linear_time() {
    let text = " ".repeat(50_000) + "x";
    let scheme = by_character('^', None, EscapeCharacterPolicy::All);
    assert_eq!(field(&text, "%WSP*;,", Padding::NONE, None).unwrap().1, "");
    assert_eq!(escaped(&text, "%WSP*;,", &scheme).unwrap(), text);
}

fn texts() -> impl Strategy<Value = String> {
    let pieces = &["a", "aaaaa", "b", "B", ",", " ", "\r", "\n", "\"", "\\", "é", "É", "\u{85}"];
    proptest::collection::vec(select(pieces), 0..14).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn scanning_bytes_agrees_with_decoding(
        text in texts(),
        list in select(&[", %NL;", "%WSP*;, b,", "é", "%WSP; ,,", "%CR;%LF; %#r62;", "\" ,", "%NL;"]),
        name in select(&["UTF-8", "ISO-8859-1", "US-ASCII", "IBM037"]),
        scheme in proptest::option::of(select(schemes())),
        trim in select(&[Padding::NONE, SPACES]),
        ignore_case: bool,
    ) {
        let charset = charset(name);
        let (data, _) = encode(&text, charset);
        let fast = Delimiter::parse(list, charset, ignore_case).unwrap();
        let mut plain = fast.clone();
        plain.starts = Starts::new(None, &[], fast.can_be_empty());
        let (mut r, mut oracle) = (reader(&data), reader(&data));
        let found = scan_text(&mut r, &Scope::EMPTY.with(&fast), charset, trim, scheme.as_ref());
        let scope = Scope::EMPTY.with(&plain);
        let expected = scan_characters(&mut oracle, &scope, charset, trim, scheme.as_ref(), false);
        prop_assert_eq!((found, r.position_bits), (expected, oracle.position_bits));
        let data = Characters::new(&r, r.position_bits, plain.charset());
let decoded = plain.match_bits_among(data, r.position_bits, |_| true);
        prop_assert_eq!(fast.match_bits(&r, r.position_bits), decoded);
    }

    #[test]
    fn writing_directly_agrees_with_escaping_first(
        text in texts(),
        list in select(&[", %NL;", ", bB", ", %WSP+;B", ", É", "\\"]),
        name in select(&["UTF-8", "US-ASCII", "IBM037"]),
        scheme in select(schemes()),
    ) {
        let (charset, mut data) = (charset(name), Vec::new());
        let delimiter = Delimiter::parse(list, charset, false).unwrap();
        let scope = Scope::EMPTY.with(&delimiter);
        let outcome = write_escaped(&mut Writer::new(&mut data), &text, charset, &scope, &scheme);
        let expected = escape(&text, &scope, &scheme).map(|text| encode(&text, charset).0);
        prop_assert_eq!(outcome.map(|()| data), expected);
    }

    #[test]
    fn escaped_text_reads_back(
        text in texts(),
        list in select(&[", %NL;", ", bB", ", %WSP+;B", ", É"]),
        scheme in select(schemes()),
    ) {
        if let Ok(data) = escaped(&text, list, &scheme) {
            let data = data + ",z";
            let read = field(&data, list, Padding::NONE, Some(&scheme));
            prop_assert_eq!(read, Ok((text.as_str().into(), ",z")), "{:?}", data);
        }
    }
}
