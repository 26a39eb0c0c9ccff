//! The public EDIFACT and NACHA schemas. A record is one of their sample documents, over and over.

use std::path::Path;

use dfdl_runtime::{Parse, Unparse};

use crate::harness::{Bench, unparser, whole};

mod edifact {
    dfdl_runtime::include_schema!("edifact");
}

mod nacha {
    dfdl_runtime::include_schema!("nacha");
}

fn sample(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("FORMATS")).join(path)).unwrap()
}

fn run<'a, T: Parse<'a> + Unparse>(bench: &mut Bench, data: &'a [u8]) {
    let records = bench.input_bytes.div_ceil(data.len());
    let parse = || (0..records).for_each(|_| drop(std::hint::black_box(T::parse(data).unwrap())));
    bench.race("parse", records, records * data.len(), vec![whole("generated", parse)]);
    let value = T::parse(data).unwrap();
    let (values, expected) = (vec![&value; records], value.to_bytes().unwrap().repeat(records));
    let unparse = |value: &&T, out: &mut Vec<u8>| value.unparse(out).unwrap();
    bench.race(
        "unparse",
        records,
        expected.len(),
        vec![unparser("generated", &values, &expected, unparse)],
    );
}

pub fn run_edifact(bench: &mut Bench) {
    let data =
        sample("EDIFACT/EDIFACT-SupplyChain-D03B/TestData/INVOIC_D.03B_Interchange_with_UNA.txt");
    run::<edifact::Interchange<'_>>(bench, &data);
}

pub fn run_nacha(bench: &mut Bench) {
    run::<nacha::AchFile<'_>>(bench, &sample("NACHA/TestData_2013/ccd_valid_1_nolines.txt"));
}
