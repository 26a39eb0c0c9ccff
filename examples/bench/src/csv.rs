//! Eight short columns, some of them quoted, through the CSV example.

use ::csv::{Reader, StringRecord, Terminator, WriterBuilder};
use dfdl_runtime::{Parse, Unparse};
use example_csv::Table;

use crate::harness::{Bench, unparser, whole};
use crate::random::Random;

/// A file of at least `length_bytes`.
pub fn table(length_bytes: usize) -> Vec<u8> {
    let (mut random, mut data) =
        (Random::new(), b"id,name,city,code,count,price,unit,remark\r\n".to_vec());
    while data.len() < length_bytes {
        let fields = (0..8).map(|_| match (random.between(1, 100), random.word(2, 10)) {
            (..=10, word) => format!("\"{word}, {}\"", random.word(1, 5)),
            (11..=12, word) => format!("\"{word}\"\"\""),
            (_, word) => word,
        });
        data.extend(fields.collect::<Vec<_>>().join(",").bytes().chain(*b"\r\n"));
    }
    data
}

fn parse_with_csv(data: &[u8]) -> (StringRecord, Vec<StringRecord>) {
    let mut reader = Reader::from_reader(data);
    (reader.headers().unwrap().clone(), reader.records().collect::<Result<_, _>>().unwrap())
}

pub fn run(bench: &mut Bench) {
    let data = table(bench.input_bytes);
    let (ours, theirs) = ([Table::parse(&data).unwrap()], [parse_with_csv(&data)]);
    let records = theirs[0].1.len();
    let fields = ours[0].records.iter().flat_map(|record| &record.fields);
    assert!(ours[0].records.len() == records && fields.eq(theirs[0].1.iter().flatten()));
    let parsers = vec![
        whole("generated", || Table::parse(&data).unwrap()),
        whole("csv", || parse_with_csv(&data)),
    ];
    bench.race("parse", records, data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &ours, &data, |table, out| table.unparse(out).unwrap()),
        unparser("csv", &theirs, &data, |(header, records), out| {
            let mut writer = WriterBuilder::new().terminator(Terminator::CRLF).from_writer(out);
            for record in std::iter::once(header).chain(records) {
                writer.write_byte_record(record.as_byte_record()).unwrap();
            }
        }),
    ];
    bench.race("unparse", records, data.len(), unparsers);
}
