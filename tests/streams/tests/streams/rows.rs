//! A named array is read and written a row at a time.

use std::io::{self, Read};

use dfdl_runtime::{Error, ErrorKind, Parse, Rows, Unparse};
use stream_tests::idiomatic;
use stream_tests::shapes::{Counted, EntryEvent, EntryRows, ItemRows, Nested, Pair};

use crate::{Trickle, nested};

fn events(reader: impl Read) -> (Vec<String>, Result<Nested<'static>, Error>) {
    let mut events = Vec::new();
    let root = EntryRows::read(reader).for_each(|event| {
        events.push(match event {
            EntryEvent::Start { nested } => format!("{}", nested.title),
            EntryEvent::BatchStart { batch, .. } => format!("({}", batch.account),
            EntryEvent::Row { nested, batch, entry } => {
                format!("{}.{}.{}={}", nested.title, batch.account, entry.name, entry.amount)
            }
            EntryEvent::BatchEnd { batch, .. } => format!("{:?})", batch.entries),
            EntryEvent::Reject(reject) => panic!("{reject:?}"),
        });
        Ok(())
    });
    (events, root)
}

#[test]
fn rows_come_with_their_headers_and_trailers_after_them() {
    let data = nested(&[2, 0, 1]);
    for read_bytes in [1, 5, 1000] {
        let (events, root) = events(Trickle(data.as_bytes(), read_bytes));
        let expected = "day (a0 day.a0.n0=0 day.a0.n1=1 2) (a1 0) (a2 day.a2.n0=0 1)";
        assert_eq!(events.join(" "), expected);
        let root = root.unwrap();
        assert_eq!((&*root.title, root.batch.len(), root.batches), ("day", 0, 3));
    }
}

#[test]
fn every_row_of_long_batches_comes_once() {
    let (events, root) = events(nested(&[30_000, 1, 50_000]).as_bytes());
    let rows = [30_000, 1, 50_000].into_iter().enumerate().flat_map(|(batch, count)| {
        (0..count).map(move |it| format!("day.a{batch}.n{it}={}", it % 100))
    });
    assert!(events.into_iter().filter(|it| it.contains('=')).eq(rows));
    assert_eq!(root.unwrap().batches, 3);
}

#[test]
fn rows_borrow_the_buffer() {
    let mut borrowed = 0;
    let data = nested(&[3]);
    let root = idiomatic::EntryRows::read(data.as_bytes()).for_each(|event| {
        if let idiomatic::EntryEvent::Row { entry, .. } = event {
            borrowed += usize::from(entry.name.is_borrowed());
        }
        Ok::<_, Error>(())
    });
    assert_eq!((borrowed, root.unwrap().batches), (3, 1));
}

#[test]
fn rows_come_before_the_end_of_an_endless_stream() {
    struct Endless(usize);
    impl Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            buffer.iter_mut().for_each(|byte| {
                (*byte, self.0) = (b"Ea,1\n"[self.0 % 5], self.0 + 1);
            });
            assert!(self.0 < 4 << 20, "too much is read ahead");
            Ok(buffer.len())
        }
    }
    let mut count = 0;
    let outcome = EntryRows::read(b"Hx\nBy\n".chain(Endless(0))).for_each(|_| {
        count += 1;
        if count < 400_000 { Ok(()) } else { Err(Box::<dyn std::error::Error>::from("enough")) }
    });
    assert_eq!(outcome.unwrap_err().to_string(), "enough");
}

#[test]
fn a_bad_row_is_blamed_and_not_the_trailer() {
    let data = nested(&[1, 40_000]).replace("En39000,0\n", "En39000,zero\n");
    let error = events(data.as_bytes()).1.unwrap_err().to_string();
    let offset = data.find("zero").unwrap();
    let cause = format!("/nested/batch[2]/entry[39001]/amount at byte {offset}");
    assert!(error.contains(&cause), "{error}");
    assert_eq!(error, Nested::parse(data.as_bytes()).unwrap_err().to_string());
}

fn pair(number: usize) -> Pair<'static> {
    Pair { name: format!("n{number}").into(), amount: (number % 100) as i32 }
}

#[test]
fn written_rows_are_counted_by_their_trailers() {
    let (sizes, empty) = ([30_000, 0, 7], nested(&[0]));
    let mut root = Nested::parse(empty.as_bytes()).unwrap();
    let blank = root.batch.pop().unwrap();
    let mut writer = EntryRows::write(root, Vec::new());
    for (number, count) in sizes.into_iter().enumerate() {
        let mut batch = blank.clone();
        batch.account = format!("a{number}").into();
        writer.root_mut().batch.push(batch);
        (0..count).for_each(|it| writer.write(pair(it)).unwrap());
        assert!(writer.root_mut().batch.iter().all(|it| it.entry.len() < 5000));
    }
    assert!(writer.finish().unwrap() == nested(&sizes).as_bytes());
}

#[test]
fn a_count_is_written_before_rows_that_were_not_kept() {
    let root = || Counted::parse(b"0;end").unwrap();
    let (mut writer, mut whole) = (ItemRows::write(root(), Vec::new()), root());
    whole.item = (0..50_000).map(pair).collect();
    whole.item.iter().for_each(|item| writer.write(item.clone()).unwrap());
    assert!(writer.root_mut().item.len() < 5000);
    let data = writer.finish().unwrap();
    assert!(data.starts_with(b"50000;n0,0;") && data == whole.to_bytes().unwrap());
}

#[test]
fn a_row_needs_an_element_around_it() {
    let mut writer = EntryRows::write(Nested::parse(b"Hx\nT0\n").unwrap(), Vec::new());
    assert_eq!(writer.write(pair(1)).unwrap_err().kind(), ErrorKind::Processing);
}
