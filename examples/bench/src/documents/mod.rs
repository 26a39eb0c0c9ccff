//! Public schemas, unedited, on documents that are made up here. A record is one document.
//!
//! They have no peers, so they are compared per byte with the csv crate as `csv-stream` runs it.

mod adapted;
#[cfg(edifact)]
pub mod edifact;
#[cfg(hl7)]
pub mod hl7;
#[cfg(iso8583)]
pub mod iso8583;
#[cfg(nacha)]
pub mod nacha;
#[cfg(syslog)]
pub mod syslog;
mod template;
#[cfg(x12)]
pub mod x12;

use std::hint::black_box;
use std::path::Path;

use dfdl_runtime::{Parse, ReadMessages, Unparse};

use crate::harness::{Bench, Contender, unparser};
use crate::{csv, csv_stream, daffodil};
use template::Draft;

fn parse<'a, T: Parse<'a>>(document: &'a [u8]) -> T {
    T::parse(document).unwrap_or_else(|error| panic!("{error}\nin {}", document.escape_ascii()))
}

/// A schema's workload.
struct Format<'f> {
    /// The arguments that name the schema to Daffodil.
    schema: Vec<&'f str>,
    /// What Daffodil needs changed in it. No edit bears on how these documents are read.
    edits: &'f [adapted::Edit],
    /// The folders that it imports from, which lie beside its own.
    imports: &'f [&'f str],
    write: fn(&mut Draft),
    /// How much of the input is unparsed. Its values are all in memory at once.
    max_unparsed_bytes: usize,
}

impl<'f> Format<'f> {
    fn new(schema: Vec<&'f str>, write: fn(&mut Draft)) -> Self {
        Self { schema, edits: &[], imports: &[], write, max_unparsed_bytes: usize::MAX }
    }
}

fn run<T: ReadMessages>(bench: &mut Bench, format: Format<'_>)
where
    for<'a> T::Borrowed<'a>: Unparse + PartialEq,
{
    let (mut draft, mut data, mut ranges) = (Draft::new(), Vec::new(), Vec::new());
    while data.len() < bench.input_bytes {
        draft.bytes.clear();
        (format.write)(&mut draft);
        // The input is the draft as the schema spells it, so that it comes back byte for byte.
        let value = parse::<T::Borrowed<'_>>(&draft.bytes);
        let document = value.to_bytes().unwrap();
        assert!(is_same::<T>(&draft.bytes, &document), "{} changes", draft.bytes.escape_ascii());
        ranges.push(data.len()..data.len() + document.len());
        data.extend(document);
    }
    let documents: Vec<_> = ranges.iter().map(|range| &data[range.clone()]).collect();
    let table = csv::table(bench.input_bytes);
    let yardstick = csv_stream::Input::new(&table);

    let parse_all = || {
        for document in black_box(&documents) {
            black_box(&parse::<T::Borrowed<'_>>(document));
        }
    };
    let mut parsers = vec![Contender::new("generated", parse_all), yardstick.csv_parser()];
    let mut schema = format.schema;
    let copy = (bench.daffodil.is_some() && !format.edits.is_empty())
        .then(|| adapted::copy(Path::new(schema[1]), format.imports, format.edits));
    if let Some((_, path)) = &copy {
        schema[1] = path;
    }
    parsers.extend(daffodil::parser(bench, &schema, documents.iter().map(|it| (it, 1))));
    bench.race("parse", documents.len(), data.len(), parsers);

    if bench.wants_direction("unparse") {
        let records = ranges.partition_point(|range| range.start < format.max_unparsed_bytes);
        let data = &data[..ranges[records - 1].end];
        let values: Vec<T::Borrowed<'_>> =
            documents[..records].iter().map(|it| parse(it)).collect();
        let unparsers = vec![
            unparser("generated", &values, data, |value, out| value.unparse(out).unwrap()),
            yardstick.csv_unparser(),
        ];
        bench.race("unparse", records, data.len(), unparsers);
    }
}

/// Whether two documents hold the same value.
fn is_same<'a, T: ReadMessages>(first: &'a [u8], second: &'a [u8]) -> bool
where
    T::Borrowed<'a>: PartialEq,
{
    first == second || parse::<T::Borrowed<'a>>(first) == parse(second)
}
