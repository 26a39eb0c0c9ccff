//! No optimisation changes a value, an error's message or the bytes that are unparsed.

use dfdl_codegen::Pass;
use pass_tests::{CASES, Case, Outcome};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

fn cases(schema: &str) -> impl Iterator<Item = &'static Case> {
    CASES.iter().filter(move |case| case.schema == schema)
}

/// One of the samples, with a few bytes replaced, inserted or removed, and perhaps cut short.
fn mutated(samples: &[&[u8]]) -> impl Strategy<Value = Vec<u8>> + use<> {
    let byte = prop_oneof![4 => select(samples.concat()), 1 => any::<u8>()];
    let edit = (any::<Index>(), 0..=1usize, proptest::option::of(byte));
    let samples: Vec<_> = samples.iter().map(|sample| sample.to_vec()).collect();
    let end = proptest::option::weighted(0.2, any::<Index>());
    (select(samples), proptest::collection::vec(edit, 0..4), end).prop_map(
        |(mut data, edits, end)| {
            for (at, removed, inserted) in edits {
                let at = at.index(data.len() + 1);
                data.splice(at..data.len().min(at + removed), inserted);
            }
            data.truncate(end.map_or(data.len(), |end| end.index(data.len() + 1)));
            data
        },
    )
}

/// Drops the lines of a message that say why each branch was rejected.
fn without_rejections(outcome: Outcome) -> Outcome {
    let is_kept = |line: &&str| !line.trim_start().starts_with("rejected ");
    outcome.map_err(|message| message.lines().filter(is_kept).collect())
}

fn compare(schema: &str, data: &[u8]) -> Result<(), TestCaseError> {
    for Case { root, dialect, pass, with, without, .. } in cases(schema) {
        let mut outcomes = [with(data), without(data)];
        // If both a branch and the test after it would fail, it is rejected for whichever is tried
        // first. That is the purpose of this pass.
        if *pass == "TestAhead" {
            outcomes = outcomes.map(without_rejections);
        }
        let ([with, without], shown) = (outcomes, data.escape_ascii());
        prop_assert_eq!(with, without, "{} on {} ({}): {}", pass, root, dialect, shown);
    }
    Ok(())
}

#[track_caller]
fn check_mutations(schema: &str, samples: &[&[u8]], count: u32) {
    let config = ProptestConfig {
        cases: count,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    samples.iter().for_each(|sample| compare(schema, sample).unwrap());
    TestRunner::new(config).run(&mutated(samples), |data| compare(schema, &data)).unwrap();
}

#[track_caller]
fn assert_round_trips(schema: &str, samples: &[&[u8]]) {
    let case = cases(schema).next().unwrap();
    for sample in samples {
        assert_eq!((case.with)(sample).unwrap().1.unwrap(), *sample);
    }
}

#[test]
fn every_pass_changes_the_code_of_some_schema() {
    let is_idle = |pass: &Pass| !CASES.iter().any(|case| case.pass == format!("{pass:?}"));
    assert_eq!(Pass::ALL.into_iter().filter(is_idle).collect::<Vec<_>>(), []);
}

#[test]
fn binary_records() {
    let samples: &[&[u8]] = &[
        b"\x21\x01\x02\x05\x02\0\x07\xFF\xFE",
        b"\x41\0\0\x04012s",
        b"\x41\0\0\x049876",
        b"\x41\0\0\x04    ",
        b"\x03\0\0\x04\x3F\x80\0\0",
        b"\x01\0\0\x02T\x80\x21\0\0\x01\0\x41\0\0\x040000",
    ];
    assert_round_trips("binary", samples);
    check_mutations("binary", samples, 5000);
}

#[test]
fn computed_properties_in_branches_that_backtrack() {
    let samples: &[&[u8]] = &[
        b"m|a|12!b|#c|34",
        b"m|a|,12?b|,34",
        b"mw\0a\0,12?\0b\0,\0#\0c\0,34",
        b"m|a|,12.b|,34",
        b"m;a;12![m|a|12!b|34[m|\xC3\xA9|:12?b:34[m|a|:12.\xE9:#c:34b;56",
        b".[m|a|12!,34",
    ];
    assert_round_trips("computed", samples);
    check_mutations("computed", samples, 5000);
}

#[test]
fn spelled_dates_tested_patterns_and_summed_lengths() {
    let samples: &[&[u8]] = &[
        b"\x1A\x02\x1C\x17\x3B\x00\x05\x00\x01\x02ab\x07ok.",
        b"\x05\x0C\x09\x00\x07\x2A\x0A\x02\x00\x01\x00\x02\x02\x01x  \x09name.",
        b"\x00\x01\x01\x09\x0A\x09\x03\x00\x00\x2A\x2Aa.",
    ];
    assert_round_trips("spelled", samples);
    check_mutations("spelled", samples, 5000);
}

#[test]
fn shared_elements_and_split_functions() {
    let sample = ["2,(ab),cd,#e,1,(),f"; 25].join(",");
    assert_round_trips("large", &[sample.as_bytes()]);
    check_mutations("large", &[sample.as_bytes()], 1000);
}

#[test]
fn optional_elements_under_each_separator_position_and_policy() {
    let samples: &[&[u8]] =
        &[b"ax,1,by,cz,c;", b",ax,1,by,cz,c;", b"ax,1,by,cz,c,;", b"a,-,b,-;", b",,,,;", b"ax;"];
    for case in cases("separated") {
        assert!(samples.iter().any(|sample| (case.with)(sample).is_ok()), "{}", case.root);
    }
    check_mutations("separated", samples, 2000);
}

#[test]
fn every_short_run_of_separators_and_fields() {
    let pieces = ["", ",", "a", "1", "-", "b", "c"];
    for number in 0..pieces.len().pow(4) {
        let piece = |at| pieces[number / pieces.len().pow(at) % pieces.len()];
        let data: String = (0..4).map(piece).chain([";"]).collect();
        compare("separated", data.as_bytes()).unwrap();
    }
}
