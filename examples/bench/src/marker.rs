//! Runs of about 1 KB of any bytes, each ended by a two-byte marker that a lazy pattern finds.

use std::convert::identity;

use dfdl_runtime::Unparse;
use memchr::memmem::Finder;
use schema::Segment;

use crate::harness::{Bench, generated, parser, unparser};
use crate::random::Random;

mod schema {
    dfdl_runtime::include_schema!("marker");
}

const MARKER: [u8; 2] = [0xFF, 0xD9];

fn segment(random: &mut Random) -> Segment<'static> {
    let mut data = random.several(512, 1536, |it| it.bits(8) as u8);
    for index in 1..data.len() {
        if data[index - 1..=index] == MARKER {
            data[index] = 0;
        }
    }
    Segment { data: data.into(), marker: u16::from_be_bytes(MARKER) }
}

#[inline]
fn parse_by_hand<'a>(finder: &Finder<'_>, input: &'a [u8]) -> Option<(Segment<'a>, &'a [u8])> {
    let (data, rest) = input.split_at(finder.find(input)?);
    let (marker, rest) = rest.split_first_chunk()?;
    Some((Segment { data: data.into(), marker: u16::from_be_bytes(*marker) }, rest))
}

fn unparse_by_hand(segment: &Segment<'_>, out: &mut Vec<u8>) {
    out.extend_from_slice(&segment.data);
    out.extend_from_slice(&segment.marker.to_be_bytes());
}

pub fn run(bench: &mut Bench) {
    let mut random = Random::new();
    let (values, data) = bench.input(|| segment(&mut random), unparse_by_hand);
    let finder = &Finder::new(&MARKER);
    let parsers = vec![
        parser("generated", &data, &values, generated::<Segment>, identity),
        parser("hand-written", &data, &values, |input| parse_by_hand(finder, input), identity),
    ];
    bench.race("parse", values.len(), data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser("hand-written", &values, &data, unparse_by_hand),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}
