//! The input of `csv` a record at a time, through readers and writers that keep nothing.

use std::hint::black_box;

use dfdl_runtime::{Error, Parse, ReadItems, WriteItems};
use example_csv::Table;

use crate::harness::{Bench, Contender, Size, unparser};

/// Gives each field after the header to a visitor. All of them check UTF-8 and remove quotes.
trait Reader {
    fn read(data: &[u8], visit: impl FnMut(&str));
}

struct Generated;
struct Csv;
struct SimdCsv;

impl Reader for Generated {
    fn read(data: &[u8], mut visit: impl FnMut(&str)) {
        let result = Table::items(data).for_each_borrowed(|record| {
            record.fields.iter().for_each(|field| visit(field));
            Ok::<_, Error>(())
        });
        result.unwrap();
    }
}

impl Reader for Csv {
    fn read(data: &[u8], mut visit: impl FnMut(&str)) {
        let (mut reader, mut record) = (csv::Reader::from_reader(data), csv::StringRecord::new());
        while reader.read_record(&mut record).unwrap() {
            record.iter().for_each(&mut visit);
        }
    }
}

impl Reader for SimdCsv {
    fn read(data: &[u8], mut visit: impl FnMut(&str)) {
        let mut reader = simd_csv::Reader::from_reader(data);
        let mut record = simd_csv::StringRecord::new();
        while reader.read_record(&mut record).unwrap() {
            record.iter().for_each(&mut visit);
        }
    }
}

/// The writer takes each record by value, so making one is part of its cost.
fn write_generated(table: &Table<'_>, out: &mut Vec<u8>) {
    let mut writer = Table { header: table.header.clone(), records: Vec::new() }.write_items(out);
    for record in &table.records {
        writer.write(record.clone()).unwrap();
    }
    writer.finish().unwrap();
}

fn csv_writer(out: &mut Vec<u8>) -> csv::Writer<&mut Vec<u8>> {
    csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(out)
}

fn write_with_csv(table: &Table<'_>, out: &mut Vec<u8>) {
    let (mut writer, mut reused) = (csv_writer(out), csv::ByteRecord::new());
    writer.write_record(table.header.names.iter().map(|name| name.as_bytes())).unwrap();
    for record in &table.records {
        reused.clear();
        record.fields.iter().for_each(|field| reused.push_field(field.as_bytes()));
        writer.write_byte_record(&reused).unwrap();
    }
    writer.flush().unwrap();
}

fn write_with_simd_csv(table: &Table<'_>, out: &mut Vec<u8>) {
    let mut writer = simd_csv::WriterBuilder::new().crlf_newlines(true).from_writer(out);
    writer.write_record(table.header.names.iter().map(|name| name.as_bytes())).unwrap();
    for record in &table.records {
        writer.write_record(record.fields.iter().map(|field| field.as_bytes())).unwrap();
    }
    writer.flush().unwrap();
}

/// A file, and the rows from which every writer starts.
pub struct Input<'a> {
    data: &'a [u8],
    table: Table<'a>,
}

impl<'a> Input<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, table: Table::parse(data).unwrap() }
    }

    fn size(&self) -> Size {
        Size { records: self.table.records.len(), length_bytes: self.data.len() }
    }

    fn parser<R: Reader>(&self, name: &'static str) -> Contender<'_> {
        let mut expected = self.table.records.iter().flat_map(|record| &record.fields);
        R::read(self.data, |field| {
            assert_eq!(Some(field), expected.next().map(|it| &**it), "{name} gives another field");
        });
        assert!(expected.next().is_none(), "{name} leaves data over");
        let pass = || R::read(black_box(self.data), |field| _ = black_box(field));
        Contender::new(name, pass).with_size(self.size())
    }

    fn unparser(&self, name: &'static str, write: fn(&Table<'_>, &mut Vec<u8>)) -> Contender<'_> {
        unparser(name, std::slice::from_ref(&self.table), self.data, write).with_size(self.size())
    }

    /// The csv crate's reader, which is also the yardstick for the public schemas.
    pub fn csv_parser(&self) -> Contender<'_> {
        self.parser::<Csv>("csv")
    }

    /// Its writer.
    pub fn csv_unparser(&self) -> Contender<'_> {
        self.unparser("csv", write_with_csv)
    }
}

pub fn run(bench: &mut Bench) {
    let data = crate::csv::table(bench.input_bytes);
    let input = Input::new(&data);
    let records = input.size().records;
    let parsers = vec![
        input.parser::<Generated>("generated"),
        input.csv_parser(),
        input.parser::<SimdCsv>("simd-csv"),
    ];
    bench.race("parse", records, data.len(), parsers);
    let unparsers = vec![
        input.unparser("generated", write_generated),
        input.csv_unparser(),
        input.unparser("simd-csv", write_with_simd_csv),
    ];
    bench.race("unparse", records, data.len(), unparsers);
}
