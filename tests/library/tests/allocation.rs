//! A record with no arrays or long decoded strings costs no allocation.

use allocation_counter::measure;
use dfdl_runtime::{Parse, Unparse};
use library_tests::flat::{BodyChoice, Entry};

fn entry(body: &str) -> Vec<u8> {
    [&[body.len() as u8], &b"\xC1\xC4\xC1\x40\x40\x40\x01\x25\x0D|"[..], body.as_bytes()].concat()
}

/// The allocations of parsing `data`, and of unparsing it into a buffer that has room.
fn allocations(data: &[u8]) -> (u64, u64) {
    let (mut parsed, mut out) = (None, Vec::with_capacity(256));
    let parsing = measure(|| parsed = Some(Entry::parse(data).unwrap()));
    let unparsing = measure(|| parsed.as_ref().unwrap().unparse(&mut out).unwrap());
    assert_eq!(out, data);
    (parsing.count_total, unparsing.count_total)
}

#[test]
fn a_flat_record_allocates_nothing() {
    let data = entry("abc1|1,200|2.5");
    let value = Entry::parse(&data).unwrap();
    assert_eq!((value.owner.as_str(), value.amount.to_string()), ("ADA", "-12.5".into()));
    assert_eq!(value.body.choice, BodyChoice::Count(1200));
    assert_eq!(allocations(&data), (0, 0));
}

#[test]
fn failed_branches_allocate_nothing() {
    let remark = "three branches fail before this long borrowed string is taken";
    let data = entry(&format!("abc|{remark}"));
    assert_eq!(Entry::parse(&data).unwrap().body.choice, BodyChoice::Remark(remark.into()));
    assert_eq!(allocations(&data), (0, 0));
    assert_eq!(allocations(&entry("z|3 Feb 2001")), (0, 0));
}

#[test]
fn the_counter_sees_the_allocations_of_an_error() {
    let data = entry("abc");
    assert!(measure(|| assert!(Entry::parse(&data).is_err())).count_total > 0);
}
