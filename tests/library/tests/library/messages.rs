//! However its reads are split, a stream gives what `parse_prefix` finds in the whole of it.

use std::fmt::Debug;
use std::io::{self, Read};
use std::sync::mpsc;

use dfdl_runtime::{ErrorKind, MessageWriter, Options, Parse, ReadMessages, Unparse};
use library_tests::messages::*;

use crate::{Parts, in_chunks, splits, strings, then_silence};

/// The values, and then the message and the position of any error.
type Story<T> = Vec<Result<T, (String, Option<u64>)>>;

fn whole<T: ReadMessages>(data: &[u8]) -> Story<T> {
    let (mut story, mut rest) = (Vec::new(), data);
    while !rest.is_empty() && story.last().is_none_or(Result::is_ok) {
        let offset_bits = (data.len() - rest.len()) as u64 * 8;
        story.push(match T::Borrowed::parse_prefix(rest) {
            Ok((_, after)) if after.len() == rest.len() => {
                let message = "the message has zero length, so the stream would never end";
                Err((message.to_owned(), Some(offset_bits)))
            }
            Ok((value, after)) => {
                rest = after;
                Ok(T::own(value))
            }
            Err(it) => {
                Err((it.message().to_owned(), it.position_bits().map(|at| at + offset_bits)))
            }
        });
    }
    story
}

#[track_caller]
fn check<T: ReadMessages + Debug + PartialEq>(data: &[u8]) -> usize {
    let expected = whole::<T>(data);
    for reader in splits(data) {
        let messages = T::messages(reader);
        let story =
            messages.map(|it| it.map_err(|it| (it.message().to_owned(), it.position_bits())));
        assert_eq!(story.collect::<Story<T>>(), expected, "{}", data.escape_ascii());
    }
    expected.iter().flatten().count()
}

/// Checks `data`, which has `count` messages, and each of its beginnings.
#[track_caller]
fn check_cut<T: ReadMessages + Debug + PartialEq>(data: &[u8], count: usize) {
    assert_eq!(check::<T>(data), count);
    (0..data.len()).for_each(|length| _ = check::<T>(&data[..length]));
}

const FRAMES: &[u8] = b"\0\0\0\x08abcdefgh\0\0\0\0\0\0\0\x06ijklmn";

fn packed(body: &str) -> Vec<u8> {
    Packed { body: body.into() }.to_bytes().unwrap()
}

#[test]
fn binary_messages() {
    check_cut::<Frame>(FRAMES, 3);
}

#[test]
fn delimited_messages() {
    check_cut::<Line>("é,'a''\n,'\r\nb\rc,d\u{2028}".as_bytes(), 3);
    strings(b"a,'\r\n", 4).for_each(|data| _ = check::<Line>(&data));
}

#[test]
fn messages_with_patterns() {
    check_cut::<Word>("café-12.34 ab.5".as_bytes(), 4);
    strings(b"a-1. ", 4).for_each(|data| _ = check::<Word>(&data));
}

#[test]
fn layered_messages() {
    check_cut::<Packed>(&[packed("one"), packed("two")].concat(), 2);
    check_cut::<Marked>(b"a-b--c--", 2);
    check_cut::<Folded>(b"one\r\n two", 1);
    check_cut::<Swapped>(b";cbagfed;jih;k", 3);
    check_cut::<Encoded>(b"YQ==YWI=YWJj", 3);
}

#[test]
fn a_complete_message_does_not_wait_for_more() {
    fn is_prompt<T: ReadMessages>(data: &[u8]) -> bool {
        T::messages(then_silence(data)).next().unwrap().is_ok()
    }
    assert!(is_prompt::<Frame>(&FRAMES[..12]) && !is_prompt::<Frame>(&FRAMES[..11]));
    assert!(is_prompt::<Line>(b"a,b\n") && is_prompt::<Line>(b"a\r\n"));
    assert!(!is_prompt::<Line>(b"a\r"), "a line feed may follow");
    assert!(is_prompt::<Word>(b"ab.") && !is_prompt::<Word>(b"12"));
    assert!(is_prompt::<Packed>(&packed("one")));
    assert!(is_prompt::<Marked>(b"a--") && is_prompt::<Swapped>(b";cba"));
}

#[test]
fn partial_input_is_told_from_bad_data() {
    let options = Options::new().partial_input(true);
    let kind = |data| Line::parse_prefix_with(data, &options).map(drop).map_err(|it| it.kind());
    assert_eq!(kind(b"a,\xC3"), Err(ErrorKind::NeedMoreInput));
    assert_eq!(kind(b"a,\xC3a\n"), Err(ErrorKind::Processing));
    assert_eq!(kind(b"a,\xC3\xA9\n"), Ok(()));
}

#[test]
fn a_stream_goes_on_after_its_readers_errors() {
    let fail = |kind: io::ErrorKind| Err(kind.into());
    let parts = [
        Ok(&b"a,"[..]),
        fail(io::ErrorKind::TimedOut),
        fail(io::ErrorKind::Interrupted),
        Ok(b"b\n"),
    ];
    let mut lines = Line::messages(Parts(parts.into_iter()));
    assert_eq!(lines.next().unwrap().unwrap_err().io_kind(), Some(io::ErrorKind::TimedOut));
    assert_eq!(lines.next().unwrap().unwrap().field, ["a", "b"]);
    assert!(lines.next().is_none());
}

#[test]
fn a_callback_borrows_the_buffer() {
    let mut lines = Line::messages(&b"first\nsecond, and too long to be kept inline\n"[..]);
    assert_eq!(lines.next_with(|line| line.field.len()), Ok(Some(1)));
    let pending = lines.buffer().as_ptr_range();
    assert_eq!(lines.next_with(|line| pending.contains(&line.field[1].as_ptr())), Ok(Some(true)));
    assert_eq!((lines.next_with(|_| ()), lines.position_bytes()), (Ok(None), 45));
}

/// Parsing this again after each read would go over 500 MB.
#[test]
fn a_big_message_in_small_reads_takes_linear_time() {
    let line = [&b"abcdefg,".repeat(4_000)[..], b"z\n"].concat();
    let options = Options::new().max_reparse_bytes(0);
    let lines: Vec<_> = Line::messages_with(in_chunks(&line, 1), &options).collect();
    assert_eq!(lines, [Line::parse(&line)]);
    // It is still delivered once the reader has nothing more.
    assert_eq!(Line::messages_with(then_silence(&line), &options).next(), lines.first().cloned());
}

#[test]
fn a_known_length_is_awaited_without_parsing() {
    let frame = Frame { sample: vec![7; 100_000] };
    let data = frame.to_bytes().unwrap();
    let never = std::iter::repeat_with(|| panic!("the message was complete"));
    let reader = Parts(data.chunks(1).map(Ok).chain(never));
    let options = Options::new().max_reparse_bytes(0);
    assert_eq!(Frame::messages_with(reader, &options).next(), Some(Ok(frame)));
}

#[test]
fn the_buffer_has_a_limit() {
    let options = Options::new().max_buffer_bytes(4);
    let mut lines = Line::messages_with(b"abc\n".chain(io::repeat(b'x')), &options);
    assert!(lines.next().unwrap().is_ok());
    assert_eq!(
        lines.next().unwrap().unwrap_err().to_string(),
        "limit exceeded at byte 4: what starts here exceeds max_buffer_bytes, 4"
    );
    assert!(lines.next().is_none());
}

#[test]
fn a_message_of_zero_length_is_an_error() {
    assert_eq!(check::<Blank>(b"xxy"), 2);
    let error = MessageWriter::new(io::sink()).write(&Blank("".into())).unwrap_err();
    assert!(error.message().contains("zero length"));
}

#[test]
fn a_message_takes_the_rest_of_its_last_byte() {
    let (values, mut writer) = ([Nibbles(0xABC), Nibbles(0x123)], MessageWriter::new(Vec::new()));
    values.iter().for_each(|value| writer.write(value).unwrap());
    let data = writer.into_inner();
    assert_eq!(data, [0xAB, 0xC0, 0x12, 0x30]);
    assert_eq!(Nibbles::messages(&data[..]).flatten().collect::<Vec<_>>(), values);
}

#[test]
fn a_message_that_cannot_be_unparsed_is_left_out() {
    let mut writer = MessageWriter::new(Vec::new());
    writer.write(&Line { field: vec!["a".into()] }).unwrap();
    assert_eq!(writer.write(&Line { field: vec![] }).unwrap_err().position_bits(), Some(16));
    writer.write(&Line { field: vec!["b".into()] }).unwrap();
    assert_eq!(writer.into_inner(), b"a\nb\n");
}

#[test]
fn recoverable_errors_go_to_a_listener() {
    let (sender, errors) = mpsc::channel();
    let listener = move |error: dfdl_runtime::Error| sender.send(error.position_bits()).unwrap();
    let tallies = Tally::messages(in_chunks(&[1, 20, 3, 40], 1)).on_recoverable_error(listener);
    assert_eq!(tallies.flatten().count(), 4);
    assert_eq!(errors.iter().collect::<Vec<_>>(), [Some(8), Some(24)]);
}
