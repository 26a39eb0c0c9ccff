//! Long strings of 7-bit packed characters.

use std::convert::identity;

use dfdl_runtime::Unparse;

use crate::bit_io::{BitReader, BitWriter};
use crate::harness::{Bench, generated, parser, unparser};
use crate::random::Random;
use crate::records::Note;

const BASELINE: &str = "hand-written";

/// One character at a time, which is what the baseline is defined to be.
fn parse_by_hand(data: &[u8]) -> Option<(Note<'static>, &[u8])> {
    let mut r = BitReader::new(data);
    let length = r.take(16)? as u16;
    let mut bytes = vec![0; length.into()];
    for byte in &mut bytes {
        *byte = r.take(7)? as u8;
    }
    Some((Note { length, text: String::from_utf8(bytes).ok()?.into() }, r.rest()))
}

fn unparse_by_hand(note: &Note<'_>, out: &mut Vec<u8>) {
    let mut w = BitWriter::new(out);
    w.put(note.text.len() as u64, 16).and_then(|()| w.text(&note.text)).unwrap();
    w.finish();
}

pub fn run(bench: &mut Bench) {
    let mut random = Random::new();
    let note = || {
        let text = random.word(1000, 4000);
        Note { length: text.len() as u16, text: text.into() }
    };
    let (values, data) = bench.input(note, unparse_by_hand);
    let parsers = vec![
        parser("generated", &data, &values, generated::<Note>, Note::into_owned),
        parser(BASELINE, &data, &values, parse_by_hand, identity),
    ];
    bench.race("parse", values.len(), data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser(BASELINE, &values, &data, unparse_by_hand),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}
