//! Twelve byte-aligned numbers.

use std::convert::identity;
use std::io::Cursor;

use binrw::{BinRead, BinWrite};
use deku::{DekuContainerRead, DekuRead, DekuWrite, DekuWriter};
use dfdl_runtime::Unparse;
use nom::Parser;
use nom::number::complete::*;

use crate::harness::{Bench, generated, ok, parser, unparser};
use crate::random::Random;
use crate::records::Sample;

const LENGTH_BYTES: usize = 50;

/// Writes, from one list of fields, what each contender would spell out.
macro_rules! contenders {
    ($($field:ident: $ty:ident = $nom:ident at $offset:literal,)*) => {
        #[derive(BinRead, BinWrite, DekuRead, DekuWrite)]
        #[brw(big)]
        #[deku(endian = "big")]
        struct Derived { $($field: $ty,)* }

        fn from_derived(derived: Derived) -> Sample {
            Sample { $($field: derived.$field,)* }
        }

        fn to_derived(sample: &Sample) -> Derived {
            Derived { $($field: sample.$field,)* }
        }

        #[inline]
        fn parse_by_hand(data: &[u8]) -> Option<(Sample, &[u8])> {
            let (bytes, rest) = data.split_first_chunk::<LENGTH_BYTES>()?;
            Some((Sample { $($field: $ty::from_be_bytes(*bytes[$offset..].first_chunk()?),)* }, rest))
        }

        #[inline]
        fn unparse_by_hand(sample: &Sample, out: &mut Vec<u8>) {
            let mut bytes = [0; LENGTH_BYTES];
            $(bytes[$offset..][..size_of::<$ty>()].copy_from_slice(&sample.$field.to_be_bytes());)*
            out.extend_from_slice(&bytes);
        }

        fn parse_with_nom(data: &[u8]) -> nom::IResult<&[u8], Sample> {
            ($($nom,)*).map(|($($field,)*)| Sample { $($field,)* }).parse(data)
        }
    };
}

contenders! {
    id: u64 = be_u64 at 0,
    station: u32 = be_u32 at 8,
    channel: u16 = be_u16 at 12,
    kind: u8 = be_u8 at 14,
    quality: i8 = be_i8 at 15,
    time: i64 = be_i64 at 16,
    x: i32 = be_i32 at 24,
    y: i32 = be_i32 at 28,
    z: i16 = be_i16 at 32,
    level: f32 = be_f32 at 34,
    total: f64 = be_f64 at 38,
    check: u32 = be_u32 at 46,
}

fn sample(random: &mut Random) -> Sample {
    Sample {
        id: random.bits(64),
        station: random.bits(32) as u32,
        channel: random.bits(16) as u16,
        kind: random.bits(8) as u8,
        quality: random.signed(8) as i8,
        time: random.signed(64),
        x: random.signed(32) as i32,
        y: random.signed(32) as i32,
        z: random.signed(16) as i16,
        level: random.signed(20) as f32 / 8.0,
        total: random.signed(40) as f64 / 64.0,
        check: random.bits(32) as u32,
    }
}

pub fn run(bench: &mut Bench) {
    let mut random = Random::new();
    let (values, data) = bench.input(|| sample(&mut random), unparse_by_hand);
    let derived: Vec<_> = values.iter().map(to_derived).collect();
    let with_binrw = |data| {
        let mut cursor = Cursor::<&[u8]>::new(data);
        ok(Derived::read(&mut cursor)).map(|value| (value, &data[cursor.position() as usize..]))
    };
    let with_deku =
        |data| ok(Derived::from_bytes((data, 0))).map(|((rest, _), value)| (value, rest));
    let parsers = vec![
        parser("generated", &data, &values, generated::<Sample>, identity),
        parser("hand-written", &data, &values, parse_by_hand, identity),
        parser(
            "nom",
            &data,
            &values,
            |data| ok(parse_with_nom(data)).map(|(rest, it)| (it, rest)),
            identity,
        ),
        parser("binrw", &data, &values, with_binrw, from_derived),
        parser("deku", &data, &values, with_deku, from_derived),
    ];
    bench.race("parse", values.len(), data.len(), parsers);

    fn at_end(out: &mut Vec<u8>) -> Cursor<&mut Vec<u8>> {
        let position = out.len() as u64;
        let mut cursor = Cursor::new(out);
        cursor.set_position(position);
        cursor
    }
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser("hand-written", &values, &data, unparse_by_hand),
        unparser("binrw", &derived, &data, |value, out| value.write(&mut at_end(out)).unwrap()),
        unparser("deku", &derived, &data, |value, out| {
            let mut writer = deku::writer::Writer::new(at_end(out));
            value.to_writer(&mut writer, ()).and_then(|()| writer.finalize()).unwrap();
        }),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}
