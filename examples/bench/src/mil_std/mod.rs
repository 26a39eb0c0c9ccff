//! Varied MIL-STD-2045-47001D headers, through the public schema.
//!
//! The input has every part of the header but the security group, and only VMF messages have a
//! standard version. The hand-written code covers just that, and makes the schema's checks.

mod parse;
mod unparse;

mod public {
    dfdl_runtime::include_schema!("mil_std");
}

use std::convert::identity;

use dfdl_runtime::Unparse;
use public::Header;

use crate::bit_io::BitWriter;
use crate::daffodil::{self, schema};
use crate::harness::{Bench, generated, parser, unparser};
use crate::random::Random;

/// Writes random headers field by field.
struct Maker<'m> {
    random: &'m mut Random,
    w: BitWriter<'m>,
}

impl Maker<'_> {
    fn put(&mut self, value: u64, length_bits: usize) {
        self.w.put(value, length_bits).unwrap();
    }

    fn between(&mut self, low: u64, high: u64, length_bits: usize) {
        let value = self.random.between(low, high);
        self.put(value, length_bits);
    }

    fn any(&mut self, length_bits: usize) {
        self.between(0, (1 << length_bits) - 1, length_bits);
    }

    fn optional(&mut self, percent: u64, make: impl FnOnce(&mut Self)) -> bool {
        let is_present = self.random.chance(percent);
        self.put(is_present.into(), 1);
        if is_present {
            make(self);
        }
        is_present
    }

    fn repeated(&mut self, most: u64, make: impl Fn(&mut Self)) {
        for left in (0..self.random.between(1, most)).rev() {
            self.put((left > 0).into(), 1);
            make(self);
        }
    }

    fn text(&mut self) {
        let text = self.random.word(3, 20) + "\x7F";
        self.w.text(&text).unwrap();
    }

    fn address(&mut self) {
        let has_urn = self.optional(70, |it| it.any(24));
        self.optional(if has_urn { 0 } else { 100 }, Self::text);
    }

    fn date_time(&mut self) {
        for (low, high, length_bits) in
            [(0, 99, 7), (1, 12, 4), (1, 28, 5), (0, 23, 5), (0, 59, 6), (0, 59, 6)]
        {
            self.between(low, high, length_bits);
        }
    }

    fn date_time_group(&mut self) {
        self.date_time();
        self.optional(30, |it| it.any(12));
    }

    fn message(&mut self) {
        self.put(2, 4);
        self.optional(50, |it| it.between(0, 5, 4));
        self.optional(80, |it| {
            it.any(4);
            it.between(1, 127, 7);
            it.optional(30, |it| it.between(1, 127, 7));
        });
        self.optional(20, Self::text);
        self.optional(50, |it| it.any(20));
        self.any(8);
        self.optional(20, |it| it.repeated(3, |it| it.any(9)));
        self.optional(60, Self::date_time_group);
        self.optional(20, Self::date_time);
        self.optional(40, |it| it.any(3));
        self.optional(10, |it| {
            it.date_time_group();
            it.any(3);
            it.optional(30, |it| it.any(3));
            it.optional(30, |it| it.any(6));
            it.optional(30, Self::text);
        });
        self.optional(10, |it| {
            it.repeated(2, |it| {
                [Self::address, Self::date_time_group].iter().for_each(|make| make(it))
            })
        });
        self.put(0, 6);
    }

    fn header(mut self) {
        self.put(4, 4);
        self.optional(10, |it| it.between(0, 1, 2));
        self.optional(90, Self::address);
        self.optional(80, |it| it.repeated(3, Self::address));
        self.optional(20, |it| it.repeated(2, Self::address));
        self.optional(25, |it| it.put(0, 16));
        self.put(0, 5);
        self.repeated(2, Self::message);
        self.put(0, 5);
        self.w.finish();
    }
}

pub fn run(bench: &mut Bench) {
    let mut random = Random::new();
    let by_hand = |value: &Header<'_>, out: &mut Vec<u8>| unparse::header(value, out).unwrap();
    let make = || {
        // Unparsing fills in the header's size, so the value is read once more.
        let (mut draft, mut data) = (Vec::new(), Vec::new());
        Maker { random: &mut random, w: BitWriter::new(&mut draft) }.header();
        by_hand(&parse::header(&draft).unwrap().0, &mut data);
        parse::header(&data).unwrap().0
    };
    let (values, data) = bench.input(make, by_hand);
    let mut parsers = vec![
        parser("generated", &data, &values, generated::<Header>, Header::into_owned),
        parser("hand-written", &data, &values, parse::header, identity),
    ];
    let headers = values.iter().map(|value| value.to_bytes().unwrap());
    parsers.extend(daffodil::parser(bench, &schema!("mil_std"), headers.map(|it| (it, 1))));
    bench.race("parse", values.len(), data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &values, &data, |value, out| value.unparse(out).unwrap()),
        unparser("hand-written", &values, &data, by_hand),
    ];
    bench.race("unparse", values.len(), data.len(), unparsers);
}
