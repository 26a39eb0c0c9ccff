//! Rows as Arrow's record batches, in this process and through the command.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use arrow_array::{RecordBatch, RecordBatchReader};
use dfdl_runtime::{Error, Parse, Rows, Tabular};

use crate::cobol;
use crate::harness::{Bench, Contender, generated, parser, whole};
use crate::random::Random;

mod sales {
    dfdl_runtime::include_schema!("sales");
}

mod ledger {
    dfdl_runtime::include_schema!("ledger");
}

/// As many as our batches have.
const BATCH_ROWS: usize = 8192;

/// The command is given more input than the others, so that starting it matters little.
const COMMAND_FACTOR: usize = 10;

/// The file, and its number of rows.
fn sales(length_bytes: usize) -> (Vec<u8>, usize) {
    let (mut random, mut data) = (Random::new(), b"id,name,city,day,count,price,weight\n".to_vec());
    let mut rows = 0;
    while data.len() < length_bytes {
        let (word, city) = (random.word(2, 14), random.word(3, 10));
        let name = if random.chance(10) { format!("\"{word}, {city}\"") } else { word };
        let [year, month, day] =
            [(1990, 2030), (1, 12), (1, 28)].map(|it| random.between(it.0, it.1));
        let [id, count, cents, grams] =
            [30, 10, 20, 16].map(|length_bits| random.bits(length_bits));
        let (price, weight) =
            (format!("{}.{:02}", cents / 100, cents % 100), grams as f64 / 1000.0);
        let line =
            format!("{id},{name},{city},{year}-{month:02}-{day:02},{count},{price},{weight}\n");
        data.extend(line.bytes());
        rows += 1;
    }
    (data, rows)
}

fn drain(reader: impl RecordBatchReader) -> usize {
    reader.map(|batch| black_box(batch.unwrap()).num_rows()).sum()
}

pub fn run_csv(bench: &mut Bench) {
    let (data, rows) = sales(bench.input_bytes);
    let ours = || sales::SaleRows::read_table(&data[..]).unwrap();
    let schema = ours().schema();
    let theirs = |batch_rows| {
        let builder = arrow_csv::ReaderBuilder::new(schema.clone()).with_header(true);
        builder.with_batch_size(batch_rows).build_buffered(&data[..]).unwrap()
    };
    let (all, mut checked): (RecordBatch, _) = (theirs(rows).next().unwrap().unwrap(), 0);
    for batch in ours().map(Result::unwrap) {
        assert!(batch == all.slice(checked, batch.num_rows()), "arrow-csv gives other values");
        checked += batch.num_rows();
    }
    assert_eq!(checked, rows);
    let parsers = vec![
        whole("generated", || drain(ours())),
        whole("arrow-csv", || drain(theirs(BATCH_ROWS))),
    ];
    bench.race("parse", rows, data.len(), parsers);
}

pub fn run_cobol(bench: &mut Bench) {
    use example_cobol::Account;
    let (values, data) = cobol::input(bench);
    let ours = || drain(ledger::AccountRows::read_table(&data[..]).unwrap());
    assert_eq!(ours(), values.len());
    let parsers = vec![
        whole("generated", ours),
        parser("typed", &data, &values, generated::<Account>, Account::into_owned),
    ];
    bench.race("parse", values.len(), data.len(), parsers);
}

/// Rows in batches against the whole document at once.
pub fn run_rows(bench: &mut Bench) {
    let (data, rows) = sales(bench.input_bytes);
    let streamed = || {
        let mut count = 0;
        let visit = |event: sales::SaleEvent<'_>| {
            count += usize::from(matches!(black_box(event), sales::SaleEvent::Row { .. }));
            Ok::<_, Error>(())
        };
        sales::SaleRows::read(&data[..]).for_each(visit).unwrap();
        count
    };
    let at_once = || sales::Sales::parse(&data).unwrap().sale.len();
    assert_eq!([streamed(), at_once()], [rows; 2]);
    bench.race(
        "parse",
        rows,
        data.len(),
        vec![whole("generated", streamed), whole("whole", at_once)],
    );
}

/// Two jobs against one, from a file to Parquet.
fn run_jobs(bench: &mut Bench, schema: &str, (data, rows): (Vec<u8>, usize)) {
    let Some(command) = bench.command.clone() else {
        eprintln!("The workload `{}` is left out: it needs --command.", bench.workload);
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("input"), folder.path().join("output"));
    let schema = Path::new(env!("CARGO_MANIFEST_DIR")).join(schema);
    fs::write(&input, &data).unwrap();
    let convert = |format: &str, jobs: &str| {
        let mut dfdl = Command::new(&command);
        dfdl.args(["parse", "-q", "-I", format, "--jobs", jobs]).args([&schema, &input]);
        assert!(dfdl.arg("-o").arg(&output).status().unwrap().success(), "dfdl fails");
    };
    let lines = ["1", "2"].map(|jobs| {
        convert("jsonl", jobs);
        fs::read(&output).unwrap()
    });
    assert!(lines[0] == lines[1], "two jobs give other rows");
    drop(lines);
    convert("parquet", "1");
    let contenders = vec![
        Contender::new("generated", || convert("parquet", "2")),
        Contender::new("one-job", || convert("parquet", "1")),
    ];
    bench.race("parse", rows, data.len(), contenders);
}

pub fn run_csv_jobs(bench: &mut Bench) {
    run_jobs(bench, "schemas/sales.dfdl.xsd", sales(bench.input_bytes * COMMAND_FACTOR));
}

pub fn run_cobol_jobs(bench: &mut Bench) {
    let (values, data) = cobol::input(bench);
    let input = (data.repeat(COMMAND_FACTOR), values.len() * COMMAND_FACTOR);
    run_jobs(bench, "../cobol/schemas/ledger.dfdl.xsd", input);
}
