//! An item at a time gives what the whole document gives, in both directions.

use std::fmt::Debug;
use std::sync::mpsc;

use dfdl_runtime::{Error, ErrorKind, Infoset, InfosetOptions, Nillable, Options, Parse};
use dfdl_runtime::{ReadItems, Unparse, WriteItems};
use library_tests::items::*;

use crate::{in_chunks, splits, strings, then_silence};

/// A stream need not know how much is left over.
fn gist(error: Error) -> (ErrorKind, Option<u64>, String) {
    let story = if error.kind() == ErrorKind::LeftOverData { "".into() } else { error.to_string() };
    (error.kind(), error.position_bits(), story)
}

fn check_writing<T: WriteItems + Clone + Debug>(whole: &T) {
    for flushes in [false, true] {
        let mut header = whole.clone();
        let items = std::mem::take(header.items_mut());
        let mut writer = header.write_items(Vec::new());
        let written = items.into_iter().try_for_each(|item| {
            if flushes {
                writer.flush()?;
            }
            writer.write(item)
        });
        let (written, expected) = (written.and_then(|()| writer.finish()), whole.to_bytes());
        let path = |error: Error| error.path().to_owned();
        assert_eq!(written.map_err(path), expected.map_err(path), "{whole:?}");
    }
}

/// Tells whether the data is good.
fn check<T: ReadItems + WriteItems + Clone + Debug + PartialEq>(data: &[u8]) -> bool {
    let expected = T::Borrowed::parse(data).map(T::own).map_err(gist);
    for reader in splits(data) {
        let mut reader = T::items(reader);
        let gathered = reader.header().cloned().and_then(|mut root| {
            assert!(root.items_mut().is_empty());
            *root.items_mut() = reader.collect::<Result<_, _>>()?;
            Ok(root)
        });
        assert_eq!(gathered.map_err(gist), expected, "{}", data.escape_ascii());
    }
    expected.inspect(check_writing).is_ok()
}

#[track_caller]
fn check_all<T: ReadItems + WriteItems + Clone + Debug + PartialEq>(alphabet: &[u8], length: u32) {
    assert!(strings(alphabet, length).filter(|data| check::<T>(data)).count() >= 10);
}

const LOG: &[u8] = b"\x01\0\x02ab\0\0\0\x01!\0\x03xyz";

#[test]
fn items_see_the_header_and_their_own_index() {
    assert_eq!((0..=LOG.len()).filter(|&length| check::<Log>(&LOG[..length])).count(), 5);
    assert!(!check::<Log>(&[LOG, b"\xFF\xFF"].concat()));
}

#[test]
fn separators_are_carried_between_batches() {
    check_all::<Sheet>(b"a1,;", 5);
    check_all::<Loose>(b"a1,", 6);
    check_all::<Strict>(b"a,", 7);
    check_all::<Slots>(b"1,", 7);
    let (nil, a) = (Nillable::Nil, Nillable::Value("a".into()));
    check_writing(&Strict { s: vec![nil.clone(), a.clone(), nil.clone(), nil.clone(), a, nil] });
}

#[test]
fn the_number_of_items_is_checked() {
    (0..6).for_each(|count| check_writing(&Slots { n: vec![1; count] }));
    [1, 301].into_iter().for_each(|count| check_writing(&Ticks { unit: 5, tick: vec![9; count] }));
}

#[test]
fn items_may_start_inside_a_byte() {
    let data: Vec<u8> = (0..40_u8).map(|it| it.wrapping_mul(113)).collect();
    assert_eq!((0..40).filter(|&length| check::<Ticks>(&data[..length])).count(), 27);
}

#[test]
fn items_may_share_a_run_of_double_byte_characters() {
    let (day, comma) = (&b"\x45\x62"[..], &b"\x43\x44"[..]);
    let run = [&b"\x0E"[..], day, comma, day, comma, day, comma, b"\x0F"].concat();
    let data = [&run[..], b"\xC1\xC2", &run, b"\xC3"].concat();
    assert!(check::<Kanji>(&data));
    assert_eq!(Kanji::parse(&data).unwrap().word, ["日", "日", "AB日", "日", "日", "C"]);
}

#[test]
fn items_stay_aligned() {
    assert!(check::<Padded>(b"k   a;  bcdef;  ghi;j;  klmn;   o;"));
}

#[test]
fn the_array_may_be_nested() {
    assert!(check::<Nested>(b"\x02ab;,1,a22,333"));
    strings(b"a1,", 5).for_each(|list| _ = check::<Nested>(&[b"\x01x;,", &list[..]].concat()));
}

#[test]
fn the_header_may_look_into_the_items() {
    check_all::<Peeking>(b"a,", 6);
}

#[test]
fn the_items_before_an_error_are_delivered() {
    let mut entries = Log::items(&LOG[..14]);
    assert_eq!(entries.by_ref().take(3).flatten().map(|it| it.number).sum::<i64>(), 6);
    let error = entries.next().unwrap().unwrap_err();
    assert_eq!((error.path(), error.position_bits()), ("/log/entry[4]/body", Some(96)));
    assert_eq!((entries.position_bytes(), entries.buffer()), (10, &b"\0\x03xy"[..]));
    assert!(entries.next().is_none());
}

#[test]
fn a_complete_item_does_not_wait_for_more() {
    assert_eq!(Log::items(then_silence(LOG)).map_while(Result::ok).count(), 4);
}

#[test]
fn the_limit_is_on_an_item_and_not_on_the_document() {
    let count = |max_bytes| {
        let items = Log::items_with(LOG, &Options::new().max_buffer_bytes(max_bytes));
        items.collect::<Result<Vec<_>, _>>().map(|it| it.len()).map_err(|it| it.kind())
    };
    assert_eq!((count(5), count(4)), (Ok(4), Err(ErrorKind::Limit)));
}

#[test]
fn a_callback_takes_over_from_the_iterator() {
    let (mut entries, mut numbers) = (Log::items(LOG), Vec::new());
    entries.next();
    let outcome = entries.for_each_borrowed(|entry| {
        numbers.push(entry.number);
        Ok::<_, Error>(())
    });
    assert_eq!((outcome, numbers), (Ok(()), vec![2, 3, 4]));
}

#[test]
fn each_recoverable_error_is_reported_once() {
    let data = b"\x07\x01\0!\0\0\x01\0!";
    let expected = Log::parse_with(data, &Options::new()).unwrap().recoverable_errors;
    assert_eq!(expected.len(), 3);
    for reader in splits(data) {
        let (sender, errors) = mpsc::channel();
        Log::items(reader).on_recoverable_error(move |it| sender.send(it).unwrap()).for_each(drop);
        assert_eq!(errors.iter().collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_error_in_writing_has_its_place_in_the_whole() {
    let names = ["a", "bcdef", "g"].map(Into::into);
    let whole =
        Log { is_big: 1, entry: names.map(|body| Entry { body, ..Entry::default() }).into() };
    let (mut writer, mut whole) = (whole.clone().write_items(Vec::new()), whole);
    writer.flush().unwrap();
    whole.entry.push(Entry { body: "x".repeat(70_000).into(), ..Entry::default() });
    let outcome = writer.write(whole.entry[3].clone()).and_then(|()| writer.finish());
    assert_eq!(outcome.unwrap_err(), whole.to_bytes().unwrap_err());
}

#[test]
fn infosets_are_written_as_items_are_read() {
    for data in [&b"\x02ab;,1,a22,333"[..], b"\x02ab;,"] {
        let (whole, options) = (Nested::parse(data).unwrap(), InfosetOptions::new());
        let (mut xml, mut json) = (Vec::new(), Vec::new());
        Nested::items(in_chunks(data, 1)).write_xml(&mut xml, &options).unwrap();
        Nested::items(in_chunks(data, 1)).write_json(&mut json, &options).unwrap();
        assert_eq!(String::from_utf8(xml).unwrap(), whole.to_xml().unwrap());
        assert_eq!(String::from_utf8(json).unwrap(), whole.to_json().unwrap());
    }
}
