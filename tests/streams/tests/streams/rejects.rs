//! A bad row is set aside, and the rows after it are read.

use std::sync::mpsc;

use dfdl_random::Dice;
use dfdl_runtime::{Error, ErrorKind, Options, Parse, ReadMessages, Reject, Rows};
use stream_tests::shapes::*;

use crate::{Trickle, nested};

/// Each good row as `$show` has it, and each reject as its number, offset and bytes.
macro_rules! read {
    ($rows:ident, $event:ident, $row:ident => $show:expr, $data:expr, $options:expr) => {{
        let outcomes = [1, 7, usize::MAX].map(|read_bytes| {
            let (mut seen, data): (_, &[u8]) = (Vec::new(), $data);
            let reader = $rows::read_with(Trickle(data, read_bytes), $options).with_rejects()?;
            reader.for_each(|event| {
                match event {
                    $event::Row { $row, .. } => seen.push($show.to_string()),
                    $event::Reject(reject) => seen.push(shown(&reject)),
                    _ => {}
                }
                Ok::<_, Error>(())
            })?;
            Ok::<_, Error>(seen.join(" "))
        });
        let [first, others @ ..] = outcomes.map(|it| it.map_err(|error| error.to_string()));
        others.iter().for_each(|other| assert_eq!(&first, other));
        first
    }};
}

fn shown(Reject { number, offset_bytes, bytes, .. }: &Reject) -> String {
    format!("#{number}@{offset_bytes}<{}>", bytes.escape_ascii())
}

fn entries(data: &str, options: &Options) -> Result<String, String> {
    read!(EntryRows, EntryEvent, entry => entry.name, data.as_bytes(), options)
}

#[test]
fn a_terminator_shows_where_a_row_ends() {
    let data = "Hx\nBa\nEa,?\nEb,1\nEc\nrubbish\nEd,2\nC5\nBb\nEe,3\nEf,\nC2\nT2\n";
    let expected = r"#1@6<Ea,?\n> b #3@16<Ec\n> #4@19<rubbish\n> d e #2@43<Ef,\n>";
    assert_eq!(entries(data, &Options::new()).unwrap(), expected);
}

#[test]
fn a_bad_trailer_is_an_error_and_no_reject() {
    for data in ["Hx\nBa\nEa,1\nC1\nT7\n", "Hx\nBa\nEa,1\nC1\n", "Hx\nBa\nEa,1\nCx\nT1\n"] {
        let expected = Nested::parse(data.as_bytes()).unwrap_err().to_string();
        assert_eq!(entries(data, &Options::new()).unwrap_err(), expected);
    }
}

#[test]
fn a_separator_in_quotes_does_not_end_a_row_and_the_trailer_is_none() {
    let data = b"1,a\nx,\"b\nc\",d\n3,e\n9,f\n9 total\n9 total=4\n";
    let found = read!(RowRows, RowEvent, row => row.id, data, &Options::new());
    assert_eq!(found.unwrap(), r#"1 #2@4<x,\"b\nc\",d\n> 3 9 #5@22<9 total\n>"#);
}

#[test]
fn a_prefix_shows_where_a_row_ends() {
    let data = b"\x01\x02\x057\x02\x048\x03\x06no\x02\x069\x09\x07";
    let found = read!(PacketRows, PacketEvent, packet => packet.value, data, &Options::new());
    let expected = r"7 #2@4<\x02\x048> #3@7<\x03\x06no> 9 #5@14<\t\x07>";
    assert_eq!(found.unwrap(), expected);
}

#[test]
fn a_length_shows_where_a_row_ends() {
    let found = read!(SlotRows, SlotEvent, slot => slot.key, b"11a2?b33cEN.END", &Options::new());
    assert_eq!(found.unwrap(), "11 #2@3<2?b> 33 #4@9<EN.>");
}

#[test]
fn a_reject_is_one_of_the_count() {
    let found = read!(ItemRows, ItemEvent, item => item.name, b"3;a,1;b;c,3;end", &Options::new());
    assert_eq!(found.unwrap(), "a #2@6<b;> c");
}

#[test]
fn too_many_rejects_name_the_limit() {
    let data = "Hx\nBa\nE1\nE2\nEa,1\nE3\nC4\nT1\n";
    assert!(entries(data, &Options::new().max_rejects(3)).is_ok());
    let error = entries(data, &Options::new().max_rejects(2)).unwrap_err();
    assert!(error.contains("max_rejects, 2") && error.contains("byte 17"), "{error}");
}

#[test]
fn rows_and_rejects_account_for_every_byte() {
    let dice = &mut Dice(1);
    for (count, one_in) in [(20, 3), (300, 10), (30_000, 500)] {
        let mut damage = |line: &str| match line.starts_with('E') && dice.one_in(one_in) {
            true => line.replace(',', dice.pick(&["", ",,", ",x"])),
            false => line.into(),
        };
        let data: String =
            nested(&[count, 2, count]).split_inclusive('\n').map(&mut damage).collect();
        let mut copy = Vec::new();
        let reader = EntryRows::read(data.as_bytes()).with_rejects().unwrap();
        let root = reader.for_each(|event| {
            let text = match event {
                EntryEvent::Start { nested } => format!("H{}\n", nested.title),
                EntryEvent::BatchStart { batch, .. } => format!("B{}\n", batch.account),
                EntryEvent::Row { entry, .. } => format!("E{},{}\n", entry.name, entry.amount),
                EntryEvent::BatchEnd { batch, .. } => format!("C{}\n", batch.entries),
                EntryEvent::Reject(reject) => {
                    assert_eq!(reject.offset_bytes, copy.len() as u64);
                    assert!(reject.error.path().contains(&format!("entry[{}]", reject.number)));
                    String::from_utf8(reject.bytes).unwrap()
                }
            };
            copy.extend(text.bytes());
            Ok::<_, Error>(())
        });
        copy.extend(format!("T{}\n", root.unwrap().batches).bytes());
        assert!(copy == data.as_bytes());
    }
}

#[test]
fn rows_with_no_end_are_refused_before_reading() {
    let error = WordRows::read(&b""[..]).with_rejects().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Schema);
    assert!(error.message().contains("a bad `word` cannot be set aside"), "{error}");
}

#[test]
fn a_bad_message_is_set_aside() {
    for read_bytes in [1, 100] {
        let (sender, rejects) = mpsc::channel();
        let messages = Message::messages(Trickle(b"a,1\nb\nc,3\nd,", read_bytes));
        let messages = messages.on_reject(move |it| sender.send(shown(&it)).unwrap()).unwrap();
        let names: Vec<_> = messages.map(|it| it.unwrap().name.to_string()).collect();
        assert_eq!(names, ["a", "c"]);
        assert_eq!(Vec::from_iter(rejects), [r"#2@4<b\n>", "#4@10<d,>"]);
    }
}
