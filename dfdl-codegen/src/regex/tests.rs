use dfdl_runtime::__internal::{Charset, Class, Encoding, Reader, Regex, Writer};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Dialect, Program, compile};

const UTF_8: Charset = Charset::new(Encoding::Utf8, false);

fn dfdl(pattern: &str) -> Program {
    compile(pattern, Dialect::Dfdl).unwrap_or_else(|error| panic!("{pattern}: {error}"))
}

/// The text that `regex` matches at the start of `text` in an encoding, and whether it met the end.
fn run(regex: Regex<'_>, text: &str, encoding: &str) -> (Option<String>, bool) {
    let charset = Charset::new(Encoding::from_name(encoding, true).unwrap(), true);
    let mut data = Vec::new();
    let mut w = Writer::new(&mut data);
    let bit_order = charset.encoding.required_bit_order().unwrap_or(w.bit_order);
    w.bit_order = bit_order;
    w.text(text, charset).unwrap();
    let length_bits = w.finish();
    let mut r = Reader::new(&data, length_bits);
    r.bit_order = bit_order;
    let found = regex.match_bits(&r, charset).unwrap();
    let reached_end = r.reached_end();
    (found.map(|length_bits| r.text(length_bits, charset).unwrap().into()), reached_end)
}

#[test]
fn matches_as_java_does() {
    for (pattern, text, expected) in [
        (r"a|ab", "ab", Some("a")),
        (r".*é", "aé€éb\né", Some("aé€é")),
        (r"(?s).+?é", "é\néé", Some("é\né")),
        (r"a*+a", "aaa", None),
        (r"(?>ab|a)b", "ab", None),
        (r"(ab){2,3}?(a|$)", "ababab", Some("ababa")),
        (r"(a*)*b", "aab", Some("aab")),
        (r"(?<q>['`]).*?\k<q>", "`a'b`c`", Some("`a'b`")),
        (r"(?i)(é+)-\1", "éÉ-ÉÉé", Some("éÉ-ÉÉ")),
        (r"(?:(a)|b)\1", "bb", None),
        (r".*?(?<!\\|€€);", r"a\;€€;€;", Some(r"a\;€€;€;")),
        (r"(?<=.)a", "a", None),
        (r"(?!ab)a.", "ac", Some("ac")),
        ("(?x) a \\  # note\n [b c]{1, 2}", "a cb", Some("a cb")),
        (r"(?i:a)b|a(?i)c|d", "D", Some("D")),
        (r"\Q.*\\E+\\Q", r".*\\\Q", Some(r".*\\\Q")),
        (r"[\w&&[^\d_]]+", "añ1", Some("añ")),
        (r"[]a-]+", "]-a^", Some("]-a")),
        (r"(?i)[^k]", "K", None),
        (r"\x41\x{1F600}\uD83D\uDE00\0101\cA\e", "A😀😀A\u{1}\u{1B}", Some("A😀😀A\u{1}\u{1B}")),
        (r"\p{InGreek}\p{IsLatin}\P{Lu}\p{Alpha}\p{Punct}\pN", "λaaé!٣", Some("λaaé!٣")),
        (r".+?\b", "añb c", Some("añb")),
        (r"(?s).*?$", "a\nb\r\n", Some("a\nb")),
        (r"(?sm).*?$\R^b", "a\r\nb", Some("a\r\nb")),
        (r"a\z", "a\n", None),
        (r"[&&a]+", "aa&", Some("aa")),
        (r"\p{javaLowerCase}+\p{javaUpperCase}\P{javaLetter}", "aªßÉ1", Some("aªßÉ1")),
        (r"\p{javaWhitespace}+", "\u{1C} \u{2003}\u{A0}", Some("\u{1C} \u{2003}")),
        (r"\p{javaJavaIdentifierStart}\p{javaJavaIdentifierPart}*", "$a_1-", Some("$a_1")),
        (r"\p{javaMirrored}+\p{IsTitlecase}", "(<ǅ", Some("(<ǅ")),
        (r"\p{LD}+\p{L1}\p{all}\p{BLK=Greek}", "a1§€λ", Some("a1§€λ")),
    ] {
        for encoding in ["UTF-8", "UTF-16LE", "UTF-32"] {
            let (found, _) = dfdl(pattern).with_regex(|regex| run(regex, text, encoding));
            assert_eq!(found.as_deref(), expected, "{pattern} in {encoding}");
        }
    }
}

#[test]
fn facets_match_whole_values() {
    for (pattern, good, bad) in [
        (r"a|ab", "ab", "abc"),
        (r"^a$", "^a$", "a"),
        (r"[a-z-[aeiou-[u]]]+", "bud", "bad"),
        (r"[^0-9-[x]]", "y", "x"),
        (r"[+-]?[a&&b]", "-&", "-"),
        (r"\i\c*", "é-1.x", "1x"),
        (r"\i", "中", "１"),
        (r"\c+", "a·٣", "a€"),
        (r"\I\C", "ĳ😀", "a😀"),
        (r"\p{IsSpecials}", "\u{FEFF}", "\u{FEFC}"),
        (r"\w\s.", "+ \u{85}", "_ a"),
        (r"\p{IsBasicLatin}\P{IsLatin-1Supplement}", "aλ", "aé"),
        ("[\u{E000}-\u{E008}]+", "\0\u{8}", "\t"),
        ("[^\u{E001}]", "\u{2}", "\u{1}"),
    ] {
        let program = compile(pattern, Dialect::Xsd).unwrap();
        assert_eq!(
            (program.is_match(good), program.is_match(bad)),
            (Ok(true), Ok(false)),
            "{pattern}"
        );
    }
}

#[test]
fn refuses_malformed_and_excluded_patterns() {
    let deep = "(".repeat(10_000);
    let large = r"\p{L}".repeat(1000);
    for pattern in [
        "(",
        "a)",
        "[a",
        "[b-a]",
        "+",
        "a**",
        "a{",
        "a{2,1}",
        "a{1, 2}",
        "a{99999999999}",
        "\\",
        r"\y",
        r"\2(a)",
        r"\k<a>",
        r"\x{110000}",
        r"\p{Nothing}",
        "(?<=a*)",
        "(?<a>)(?<a>)",
        r"\N{DASH}",
        r"\X",
        r"\U00000041",
        "(?#a)",
        "(?w)",
        "(?d)",
        "(?-u)",
        "(?U)",
        &deep,
        &large,
    ] {
        assert!(compile(pattern, Dialect::Dfdl).is_err(), "{pattern}");
    }
    for pattern in ["a*?", "[]", "[[a]]", r"\b", r"\p{IsNothing}", r"\p{Greek}"] {
        assert!(compile(pattern, Dialect::Xsd).is_err(), "{pattern}");
    }
    assert_eq!(compile("ab)", Dialect::Dfdl).unwrap_err(), "')' closes no group, at character 3");
}

#[test]
fn reads_no_further_than_it_must() {
    for (pattern, text, reached_end) in
        [("a{2}", "aa", false), ("a+", "aa", true), ("a+", "ab", false), ("[^;]*", "a", true)]
    {
        assert_eq!(dfdl(pattern).with_regex(|regex| run(regex, text, "UTF-8")).1, reached_end);
    }
    let r = Reader::new(b"ab\xFF", 24);
    assert_eq!(dfdl(".{1,2}").with_regex(|regex| regex.match_bits(&r, UTF_8)), Ok(Some(16)));
    assert!(dfdl(".+").with_regex(|regex| regex.match_bits(&r, UTF_8)).is_err());
}

#[test]
fn runaway_backtracking_meets_a_limit() {
    let (program, text) = (dfdl("(a+)+b"), "a".repeat(60));
    let mut r = Reader::new(text.as_bytes(), 480);
    r.set_work_limit(10_000);
    let fault = program.with_regex(|regex| regex.match_bits(&r, UTF_8)).unwrap_err();
    assert_eq!(fault.class(), Class::Limit);
    assert_eq!(program.is_match(&text).unwrap_err().class(), Class::Limit);
    assert_eq!(dfdl("(ab|c)*").is_match(&"abc".repeat(20_000)), Ok(true));
}

/// Patterns whose loops never match empty text, where engines are free to differ.
fn patterns() -> impl Strategy<Value = String> {
    let leaf = select(&["a", "b", "é", ".", "[ab]", "[^a]"]).prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, |inner| {
        let repeats = select(&["*", "+", "?", "{2}", "{1,3}", "{2,}"]);
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a + &b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(?:{a}|{b})")),
            (inner.clone(), repeats, select(&["", "?", "+"]), inner.clone())
                .prop_map(|(a, repeat, greed, b)| format!("(?:{a}){repeat}{greed}{b}")),
            (select(&["?>", "?=", "?!"]), inner.clone(), inner.clone())
                .prop_map(|(kind, a, b)| format!("({kind}{a}){b}")),
            (inner, select(&["(?<=a)", "(?<!é.)", r"\b", r"\B"])).prop_map(|(a, test)| a + test),
        ]
    })
}

fn texts(alphabet: &'static [char]) -> impl Strategy<Value = String> {
    proptest::collection::vec(select(alphabet), 0..12).prop_map(String::from_iter)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn agrees_with_another_engine(
        pattern in patterns(),
        texts in proptest::collection::vec(texts(&['a', 'a', 'b', 'é', ' ']), 8),
    ) {
        let (ours, theirs) = (dfdl(&pattern), fancy_regex::Regex::new(&format!("^(?:{pattern})")));
        let theirs = theirs.unwrap();
        for text in texts {
            let (found, _) = ours.with_regex(|regex| run(regex, &text, "UTF-8"));
            let expected = theirs.find(&text).unwrap().map(|it| it.as_str());
            prop_assert_eq!(found.as_deref(), expected, "{:?}", text);
        }
    }

    /// UTF-16 takes none of the short cuts that search bytes.
    #[test]
    fn searching_bytes_agrees_with_decoding(
        pattern in select(&[
            "(?s).*?;b", "(?s).*?(?=;é)", "(?s).+?(?=;;|$)", ".*?;b", "[^;]*;", "[^;é\n]{2,700}b?",
            "[ab]+;", r"[\x00-\xFF]*?(?=é;)", "[^é]*+é[^;]{3}",
        ]),
        runs in proptest::collection::vec((select(&["a", "b", "é", ";", "\n"]), select(&[1, 1, 2, 30, 600])), 0..8),
        encoding in select(&["ISO-8859-1", "UTF-8"]),
    ) {
        let text: String = runs.into_iter().map(|(part, count)| part.repeat(count)).collect();
        let (direct, decoded) = dfdl(pattern).with_regex(|regex| {
            (run(regex, &text, encoding).0, run(regex, &text, "UTF-16BE").0)
        });
        let theirs = fancy_regex::Regex::new(&format!("^(?:{pattern})")).unwrap();
        prop_assert_eq!(&direct, &decoded);
        if !text.ends_with('\n') {
            prop_assert_eq!(direct.as_deref(), theirs.find(&text).unwrap().map(|it| it.as_str()));
        }
    }

    #[test]
    fn a_scan_agrees_with_the_instructions(
        repeat in select(&["*", "*+", "{0,0}", "{0,3}", "{0,9}"]),
        ending in select(&["", ";", "(?=;)", "(?=;)|.{4}", "(;)|[^;]{4}"]),
        encoding in select(&["UTF-8", "UTF-16BE", "IBM037", "X-DFDL-US-ASCII-7-BIT-PACKED"]),
        text in texts(&['a', 'b', 'c', 'é', '\n', ';']),
    ) {
        let (scanned, plain) = dfdl(&format!("[^;]{repeat}{ending}")).with_regex(|regex| {
            assert!(regex.scan.is_some());
            (run(regex, &text, encoding), run(Regex { scan: None, ..regex }, &text, encoding))
        });
        prop_assert_eq!(scanned, plain);
    }

    #[test]
    fn no_pattern_panics(pattern in r"[()\[\]{}\\|?*+^$&<>=!,:#xQEkpu01 a-]{0,12}") {
        for program in [Dialect::Dfdl, Dialect::Xsd].map(|it| compile(&pattern, it)).iter().flatten() {
            prop_assert!(program.is_match("a0 -").is_ok());
        }
    }
}
