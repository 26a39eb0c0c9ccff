//! A row array is read as Arrow's record batches.

use std::sync::mpsc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int32Type;
use arrow_array::{Array, RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, DataType};
use dfdl_runtime::{Error, Options, TableOptions, Tabular};
use stream_tests::idiomatic;
use stream_tests::shapes::{EntryRows, RowRows, WordRows};

use crate::nested;

fn texts<'b>(batches: &'b [RecordBatch], name: &'b str) -> impl Iterator<Item = &'b str> {
    batches.iter().flat_map(move |batch| batch[name].as_string::<i32>().iter().flatten())
}

#[test]
fn every_row_comes_once_with_its_headers() {
    let (sizes, options) =
        ([20_000, 0, 3, 9000], TableOptions::new().keep("/nested/batch/account"));
    let data = nested(&sizes);
    let reader = EntryRows::read_table_with(data.as_bytes(), &Options::new(), &options).unwrap();
    let schema = reader.schema();
    let fields =
        schema.fields().iter().map(|it| (it.name().as_str(), it.data_type(), it.is_nullable()));
    let (text, number) = (&DataType::Utf8, &DataType::Int32);
    assert!(fields.eq([
        ("account", text, false),
        ("name", text, false),
        ("amount", number, false)
    ]));

    let batches: Vec<_> = reader.map(Result::unwrap).collect();
    assert!(batches.len() > 1);
    let rows =
        sizes.into_iter().enumerate().flat_map(|(at, size)| (0..size).map(move |it| (at, it)));
    assert!(texts(&batches, "account").eq(rows.clone().map(|(at, _)| format!("a{at}"))));
    assert!(texts(&batches, "name").eq(rows.clone().map(|(_, it)| format!("n{it}"))));
    let amounts = batches.iter().flat_map(|it| it["amount"].as_primitive::<Int32Type>().values());
    assert!(amounts.copied().eq(rows.map(|(_, it)| it as i32 % 100)));

    let same = idiomatic::EntryRows::read_table_with(data.as_bytes(), &Options::new(), &options);
    assert!(same.unwrap().map(Result::unwrap).eq(batches));
}

#[test]
fn an_array_is_a_list_and_a_simple_row_is_one_column() {
    let batch =
        RowRows::read_table(&b"1,a,b\n2,c\n9 total=2\n"[..]).unwrap().next().unwrap().unwrap();
    let cells = batch["cell"].as_list::<i32>();
    assert_eq!((cells.value_offsets(), cells.null_count()), (&[0, 2, 3][..], 0));
    assert!(cells.values().as_string::<i32>().iter().flatten().eq(["a", "b", "c"]));

    let schema = WordRows::read_table(&b""[..]).unwrap().schema();
    assert_eq!((schema.fields().len(), schema.field(0).name().as_str()), (1, "word"));
}

#[test]
fn an_error_ends_the_batches_unless_rows_are_set_aside() {
    let data = nested(&[3]).replace("En1,1", "En1,x");
    let mut reader = EntryRows::read_table(data.as_bytes()).unwrap();
    let Some(Err(ArrowError::ExternalError(error))) = reader.next() else { panic!("no error") };
    assert!(error.downcast_ref::<Error>().unwrap().to_string().contains("entry[2]/amount"));
    assert!(reader.next().is_none());

    let (sender, rejects) = mpsc::channel();
    let reader = EntryRows::read_table(data.as_bytes()).unwrap();
    let reader = reader.on_reject(move |reject| sender.send(reject.bytes).unwrap()).unwrap();
    let batches: Vec<_> = reader.map(Result::unwrap).collect();
    assert!(texts(&batches, "name").eq(["n0", "n2"]));
    assert_eq!(Vec::from_iter(rejects), [b"En1,x\n"]);
}
