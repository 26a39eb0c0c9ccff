//! Bit fields, least significant first, with presence bits and a packed string.

use std::convert::identity;
use std::hint::black_box;

use bitstream_io::{BitRead, BitWrite, LittleEndian};
use bitvec::prelude::*;
use dfdl_runtime::{Infoset, InfosetOptions, Text, Unparse};

use crate::bit_io::{BitReader, BitWriter};
use crate::harness::{Bench, Contender, generated, parser, unparser};
use crate::random::Random;
use crate::records::{Name, Position, Track};

fn signed(bits: u64, length_bits: u32) -> i32 {
    ((bits as i32) << (32 - length_bits)) >> (32 - length_bits)
}

/// The bits of a signed value, if it fits.
fn unsigned(value: i32, length_bits: u32) -> Option<u64> {
    let bits = u64::from(value.cast_unsigned()) & ((1 << length_bits) - 1);
    (signed(bits, length_bits) == value).then_some(bits)
}

#[inline]
fn parse_by_hand(data: &[u8]) -> Option<(Track<'static>, &[u8])> {
    let field =
        |word: u64, shift: u32, length_bits: u32| (word >> shift) & ((1 << length_bits) - 1);
    let mut r = BitReader::new(data);
    let head = r.take(11)?;
    let origin = if head >> 10 == 1 { Some(r.take(24)? as u32) } else { None };
    let target = r.optional(|r| Some(r.take(24)? as u32))?;
    let time = r.take(49)?;
    let position = match time >> 48 {
        1 => {
            let place = r.take(51)?;
            Some(Position {
                latitude: signed(place, 25),
                longitude: signed(place >> 25, 26),
                altitude: r.take(13)? as u16,
            })
        }
        _ => None,
    };
    let speed = r.optional(|r| Some(r.take(11)? as u16))?;
    let course = r.take(10)?;
    let name = match course >> 9 {
        1 => {
            let length = r.take(4)? as u8;
            Some(Name { length, text: r.text(length.into())? })
        }
        _ => None,
    };
    let track = Track {
        version: field(head, 0, 4) as u8,
        kind: field(head, 4, 3) as u8,
        priority: field(head, 7, 2) as u8,
        urgent: field(head, 9, 1) == 1,
        has_origin: origin.is_some().into(),
        origin,
        has_target: target.is_some().into(),
        target,
        sequence: field(time, 0, 12) as u16,
        hops: field(time, 12, 3) as u8,
        year: field(time, 15, 7) as u8,
        month: field(time, 22, 4) as u8,
        day: field(time, 26, 5) as u8,
        hour: field(time, 31, 5) as u8,
        minute: field(time, 36, 6) as u8,
        second: field(time, 42, 6) as u8,
        has_position: position.is_some().into(),
        position,
        has_speed: speed.is_some().into(),
        speed,
        heading: field(course, 0, 9) as u16,
        has_name: name.is_some().into(),
        name,
        checksum: r.take(16)? as u16,
    };
    Some((track, r.rest()))
}

/// Reads a track a field at a time, as a bit-level crate is used.
#[inline]
fn read_fields(mut take: impl FnMut(u32) -> Option<u64>) -> Option<Track<'static>> {
    let mut track = Track {
        version: take(4)? as u8,
        kind: take(3)? as u8,
        priority: take(2)? as u8,
        ..Track::default()
    };
    track.urgent = take(1)? == 1;
    track.has_origin = take(1)? as u8;
    track.origin = if track.has_origin == 1 { Some(take(24)? as u32) } else { None };
    track.has_target = take(1)? as u8;
    track.target = if track.has_target == 1 { Some(take(24)? as u32) } else { None };
    (track.sequence, track.hops) = (take(12)? as u16, take(3)? as u8);
    (track.year, track.month, track.day) = (take(7)? as u8, take(4)? as u8, take(5)? as u8);
    (track.hour, track.minute, track.second) = (take(5)? as u8, take(6)? as u8, take(6)? as u8);
    track.has_position = take(1)? as u8;
    if track.has_position == 1 {
        let (latitude, longitude) = (signed(take(25)?, 25), signed(take(26)?, 26));
        track.position = Some(Position { latitude, longitude, altitude: take(13)? as u16 });
    }
    track.has_speed = take(1)? as u8;
    track.speed = if track.has_speed == 1 { Some(take(11)? as u16) } else { None };
    (track.heading, track.has_name) = (take(9)? as u16, take(1)? as u8);
    if track.has_name == 1 {
        let (length, mut bytes) = (take(4)? as u8, [0; 15]);
        for byte in &mut bytes[..length.into()] {
            *byte = take(7)? as u8;
        }
        track.name = Some(Name {
            length,
            text: Text::copied(str::from_utf8(&bytes[..length.into()]).ok()?),
        });
    }
    track.checksum = take(16)? as u16;
    Some(track)
}

#[inline(always)]
fn write_fields(track: &Track<'_>, mut put: impl FnMut(u64, u32) -> Option<()>) -> Option<()> {
    macro_rules! put {
        ($($value:expr => $length_bits:expr),*) => {{ $(put($value.into(), $length_bits)?;)* }};
    }
    put!(track.version => 4, track.kind => 3, track.priority => 2, track.urgent => 1);
    for address in [track.origin, track.target] {
        put!(address.is_some() => 1);
        if let Some(address) = address {
            put!(address => 24);
        }
    }
    put!(track.sequence => 12, track.hops => 3, track.year => 7, track.month => 4, track.day => 5);
    put!(track.hour => 5, track.minute => 6, track.second => 6, track.position.is_some() => 1);
    if let Some(Position { latitude, longitude, altitude }) = track.position {
        put!(unsigned(latitude, 25)? => 25, unsigned(longitude, 26)? => 26, altitude => 13);
    }
    put!(track.speed.is_some() => 1);
    if let Some(speed) = track.speed {
        put!(speed => 11);
    }
    put!(track.heading => 9, track.name.is_some() => 1);
    if let Some(name) = &track.name {
        put!(name.text.len() as u64 => 4);
        name.text.bytes().try_for_each(|byte| put(byte.into(), 7))?;
    }
    put(track.checksum.into(), 16)
}

#[inline]
fn unparse_by_hand(track: &Track<'_>, out: &mut Vec<u8>) {
    let mut w = BitWriter::new(out);
    write_fields(track, |value, length_bits| w.put(value, length_bits as usize)).unwrap();
    w.finish();
}

fn parse_with_bitstream(data: &[u8]) -> Option<(Track<'static>, &[u8])> {
    let mut r = bitstream_io::BitReader::endian(data, LittleEndian);
    Some((
        read_fields(|length_bits| r.read_var::<u32>(length_bits).ok().map(u64::from))?,
        r.into_reader(),
    ))
}

fn unparse_with_bitstream(track: &Track<'_>, out: &mut Vec<u8>) {
    let mut w = bitstream_io::BitWriter::endian(out, LittleEndian);
    write_fields(track, |value, length_bits| w.write_var(length_bits, value as u32).ok()).unwrap();
    w.byte_align().unwrap();
}

fn parse_with_bitvec(data: &[u8]) -> Option<(Track<'static>, &[u8])> {
    let (bits, mut position) = (data.view_bits::<Lsb0>(), 0);
    let track = read_fields(|length_bits| {
        let start = position;
        position += length_bits as usize;
        Some(bits.get(start..position)?.load_le())
    })?;
    Some((track, &data[position.div_ceil(8)..]))
}

fn unparse_with_bitvec(track: &Track<'_>, out: &mut Vec<u8>) {
    let (mut bits, mut position) = (bitarr![u8, Lsb0; 0; 384], 0);
    let stored = write_fields(track, |value, length_bits| {
        let start = position;
        position += length_bits as usize;
        bits.get_mut(start..position).map(|field| field.store_le(value))
    });
    stored.unwrap();
    out.extend_from_slice(&bits.as_raw_slice()[..position.div_ceil(8)]);
}

fn track(random: &mut Random) -> Track<'static> {
    read_fields(|length_bits| {
        Some(if length_bits == 7 { random.between(65, 90) } else { random.bits(length_bits) })
    })
    .unwrap()
}

pub fn run(bench: &mut Bench) {
    let mut random = Random::new();
    let (values, data) = bench.input(|| track(&mut random), unparse_by_hand);
    let parsers = vec![
        parser("generated", &data, &values, generated::<Track>, Track::into_owned),
        parser("hand-written", &data, &values, parse_by_hand, identity),
        parser("bitstream-io", &data, &values, parse_with_bitstream, identity),
        parser("bitvec", &data, &values, parse_with_bitvec, identity),
    ];
    bench.race("parse", values.len(), data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser("hand-written", &values, &data, unparse_by_hand),
        unparser("bitstream-io", &values, &data, unparse_with_bitstream),
        unparser("bitvec", &values, &data, unparse_with_bitvec),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}

/// The same values as XML and as JSON. Rates are of the binary data.
/// Writes each value into a buffer that is reused. Reading that must give the value again.
fn infoset_writer<'c>(
    name: &'static str,
    values: &'c [Track<'static>],
    write: impl Fn(&Track<'_>, &mut Vec<u8>) + 'c,
    read: impl Fn(&[u8]) -> Track<'_>,
) -> Contender<'c> {
    let mut out = Vec::new();
    for value in values.iter().step_by(64) {
        out.clear();
        write(value, &mut out);
        assert_eq!(&read(&out), value, "{name} gives another value");
    }
    Contender::new(name, move || {
        for value in black_box(values) {
            out.clear();
            write(value, &mut out);
            black_box(&mut out);
        }
    })
}

/// Rates count the bytes of the binary data, as the three texts differ in length.
pub fn run_infoset(bench: &mut Bench) {
    let mut random = Random::new();
    let (values, data) = bench.input(|| track(&mut random), unparse_by_hand);
    let options = &InfosetOptions::new();
    let writers = vec![
        infoset_writer(
            "generated-xml",
            &values,
            |value, out| value.write_xml(out, options).unwrap(),
            |xml| Track::from_xml(xml).unwrap(),
        ),
        infoset_writer(
            "generated-json",
            &values,
            |value, out| value.write_json(out, options).unwrap(),
            |json| Track::from_json(json).unwrap(),
        ),
        infoset_writer(
            "serde_json",
            &values,
            |value, out| serde_json::to_writer(out, value).unwrap(),
            |json| serde_json::from_slice(json).unwrap(),
        ),
    ];
    bench.race("unparse", values.len(), data.len(), writers);
}
