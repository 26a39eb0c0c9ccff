//! Batches give what a whole parse or unparse gives, errors included, however reads are split.

use dfdl_random::Dice;
use dfdl_runtime::{Error, ErrorKind, Options};
use stream_tests::{Batched, Converted, SUBJECTS, Subject, Syntax, Whole};

use crate::{Trickle, nested};

fn subject(name: &str) -> &'static Subject {
    SUBJECTS.iter().find(|subject| subject.name == name).unwrap()
}

fn shown(outcome: &Result<Converted, Error>) -> String {
    match outcome {
        Ok(it) => format!("{}\n{:#?}", it.output.escape_ascii(), it.remarks),
        // A stream is not read to its end only to count what is left over.
        Err(error) if error.kind() == ErrorKind::LeftOverData => {
            error.to_string().replace(error.message(), "left over")
        }
        Err(error) => format!("{:?}: {error}", error.kind()),
    }
}

/// Gives the output, and the most batches that it came in.
#[track_caller]
fn compare(
    name: &str,
    (whole, batched): (Whole, Batched),
    input: &[u8],
    syntax: Syntax,
) -> (Option<Vec<u8>>, usize) {
    let (expected, mut most) = (whole(input, syntax), 0);
    let small = [(1, None), (1, Some(0)), (3, Some(7)), (50, Some(100)), (usize::MAX, None)];
    let large = [(5000, Some(3000)), (usize::MAX, None)];
    for &(read_bytes, held_bytes) in if input.len() < 20_000 { &small[..] } else { &large } {
        let options = held_bytes.into_iter().fold(Options::new(), Options::max_held_bytes);
        let mut count = 0;
        let found = batched(&mut Trickle(input, read_bytes), syntax, &options, &mut count);
        most = most.max(count);
        let is_crossing =
            |it: &Error| it.kind() == ErrorKind::Limit && it.message().contains("max_held_bytes");
        // What is too long to be held is parsed before it turns out to be cut short or damaged.
        let is_outer = |it: &Error| {
            ["not enough data", "gzip", "base64", "layer"]
                .iter()
                .any(|&text| it.to_string().contains(text))
        };
        let is_earlier = found.is_err() && expected.as_ref().is_err_and(is_outer);
        if held_bytes.is_some() && (is_earlier || found.as_ref().is_err_and(is_crossing)) {
            continue;
        }
        let (found, expected) = (shown(&found), shown(&expected));
        assert!(
            found == expected,
            "{name}, reading {read_bytes} and holding {held_bytes:?} of\n{:.1500}\n\
             gives\n{found:.1500}\nand not\n{expected:.1500}",
            input.escape_ascii().to_string()
        );
    }
    (expected.ok().map(|it| it.output), most)
}

/// Parses data and unparses its infoset. Gives the fewer batches of the two.
#[track_caller]
fn round_trip(subject: &Subject, data: &[u8], syntax: Syntax) -> usize {
    let (infoset, parsed) = compare(subject.name, subject.parse, data, syntax);
    infoset.map_or(0, |text| compare(subject.name, subject.unparse, &text, syntax).1.min(parsed))
}

/// The data with a byte or two put where they do not belong, which makes near misses.
fn shuffled(data: &[u8], dice: &mut Dice) -> Vec<u8> {
    let mut data = data.to_vec();
    for _ in 0..dice.within(1..=2) {
        let (at, from) = (dice.below(data.len() + 1), dice.below(data.len() + 1));
        let other = data.get(from).copied();
        drop(data.splice(at..data.len().min(at + dice.below(2)), other));
    }
    data
}

/// The infoset with the value of one element made a letter.
fn misspelled(infoset: &str, dice: &mut Dice) -> String {
    let digits = infoset.match_indices(|c: char| c.is_ascii_digit());
    let places: Vec<_> = digits.filter(|(at, _)| infoset[at + 1..].starts_with("</")).collect();
    let mut infoset = infoset.to_owned();
    if !places.is_empty() {
        infoset.insert(places[dice.below(places.len())].0, 'x');
    }
    infoset
}

#[track_caller]
fn check(subject: &Subject, data: &[u8], mutations: usize) -> usize {
    let dice = &mut Dice(data.len() as u64);
    for _ in 0..mutations {
        let changed = if dice.one_in(3) { dice.damage(data) } else { shuffled(data, dice) };
        round_trip(subject, &changed, Syntax::Xml);
    }
    if let Ok(infoset) = (subject.parse.0)(data, Syntax::Xml) {
        let infoset = String::from_utf8(infoset.output).unwrap();
        for _ in 0..mutations.min(4) {
            let cut = &infoset[..infoset.floor_char_boundary(dice.below(infoset.len()))];
            for text in [cut, &misspelled(&infoset, dice)] {
                compare(subject.name, subject.unparse, text.as_bytes(), Syntax::Xml);
            }
        }
    }
    round_trip(subject, data, Syntax::Json).min(round_trip(subject, data, Syntax::Xml))
}

/// Checks the data that `make` gives for a few rows, and for more than a batch holds.
#[track_caller]
fn check_shape(name: &str, make: impl Fn(usize) -> Vec<u8>) {
    let subject = subject(name);
    let batches = check(subject, &make(5), 150);
    assert!(batches >= 3, "{name} comes in {batches} batches");
    let data = make(20_000);
    let (infoset, batches) = compare(name, subject.parse, &data, Syntax::Xml);
    let (written, parts) = compare(name, subject.unparse, &infoset.unwrap(), Syntax::Xml);
    assert!(batches >= 2 && parts >= 2, "{name} comes in {batches} and {parts} batches");
    assert!(written == Some(data), "{name} is written back as it was");
}

fn pairs(count: usize, before: &str, after: &str) -> String {
    (0..count).map(|it| format!("{before}n{it},{}{after}", it % 92 + 88)).collect()
}

/// The data of a root whose content, as XML, is `content`.
fn unparsed(name: &str, content: &str) -> Vec<u8> {
    let infoset = format!("<{name}>{content}</{name}>");
    (subject(name).unparse.0)(infoset.as_bytes(), Syntax::Xml).unwrap().output
}

fn lines(count: usize) -> String {
    let line = |it| format!("<line><name>n{}</name><amount>{}</amount></line>", it * it, it % 99);
    (0..count).map(line).collect()
}

#[test]
fn nested_batches_with_trailers_that_count() {
    check_shape("nested", |count| nested(&[2, 0, count, 1]).into());
    check_shape("nested", |count| nested(&vec![1; count]).into());
}

#[test]
fn a_header_that_gives_the_count() {
    check_shape("counted", |count| format!("{count};{}end", pairs(count, "", ";")).into());
}

#[test]
fn quoted_cells_before_a_trailer_that_starts_like_a_row() {
    let row = |it| format!("{it},a,\"b\n{it}\",c\n");
    check_shape("sheet", |count| ((0..count).map(row).collect::<String>() + "9 total=4\n").into());
}

#[test]
fn rows_that_look_at_the_one_before() {
    let packet = |it: usize| [5, (it / 100) as u8, b'1', b'0', b'0', b'0' + (it % 10) as u8];
    check_shape("packets", |count| [1].into_iter().chain((0..count).flat_map(packet)).collect());
}

#[test]
fn rows_of_one_size() {
    check_shape("slots", |count| ("42x".repeat(count * 2) + "END").into());
}

#[test]
fn a_length_before_rows_that_are_not_whole_bytes() {
    let samples = |count| (0..count).map(|it| format!("<sample>{}</sample>", it % 2000));
    check_shape("boxed", |count| {
        let samples: String = samples(count * 4).collect();
        unparsed("boxed", &format!("<body>{samples}</body><check>1</check>"))
    });
}

#[test]
fn a_prefix_before_the_rows() {
    let parts = |count| format!("<part>{}</part><part/><part>{}</part>", lines(count), lines(2));
    check_shape("prefixed", |count| unparsed("prefixed", &parts(count)));
}

#[test]
fn rows_in_gzip() {
    check_shape("zipped", |count| unparsed("zipped", &(lines(count) + "<end>1</end>")));
}

#[test]
fn rows_in_two_layers() {
    let content = |it| format!("<subject>s</subject><body>{it}</body><signature>me</signature>");
    check_shape("mailed", |count| unparsed("mailed", &content(lines(count))));
}

#[test]
fn rows_in_a_branch_that_is_settled_only_after_them() {
    check_shape("chosen", |count| (pairs(count, "", ";") + "!").into());
    check_shape("chosen", |count| format!("a;=2;{}zz", pairs(count, "", ";")).into());
}

#[test]
fn one_array_after_another() {
    let list = |count, form: &str| form.repeat(count);
    check_shape("loose", |count| {
        format!("a{}/{}0,{}", list(count, ",12"), list(count, "345,"), list(count, "91.")).into()
    });
    check(subject("loose"), b"a,1,,2,,,/0,1.", 100);
}

#[test]
fn rows_that_a_pattern_measures() {
    check_shape("words", |count| "OneTwoThree".repeat(count).into());
}

#[test]
fn a_required_item_that_could_be_a_default_is_waited_for() {
    for length in 1..80 {
        let data = format!("1,{};2,b,c;", "a".repeat(length));
        assert!(round_trip(subject("lists"), data.as_bytes(), Syntax::Xml) > 0);
    }
}

#[test]
fn random_schemas() {
    let mut batched = 0;
    for subject in SUBJECTS.iter().filter(|subject| !subject.infosets.is_empty()) {
        let mut most = 0;
        for infoset in subject.infosets {
            let data = compare(subject.name, subject.unparse, infoset.as_bytes(), Syntax::Xml).0;
            most = data.map_or(0, |data| check(subject, &data, 10)).max(most);
        }
        batched += usize::from(most > 1);
    }
    assert!(batched >= 4, "only {batched} of the schemas come in batches");
}
