//! Idiomatic types have another form than the default ones, and the same behaviour.

use std::collections::HashSet;
use std::fmt::Debug;

use dfdl_runtime::{Error, Infoset, Nillable, Parse, ReadItems, Unparse, Validate, WriteItems};
use library_tests::depot as plain;
use library_tests::idiomatic::depot::parcel::Target;
use library_tests::idiomatic::depot::{Floor, Parcel, Place};
use library_tests::idiomatic::{Address, Depot, Names, Tag};
use library_tests::idiomatic_values::Sample;

use crate::in_chunks;

const SPARSE: &[u8] = b"011,2;0F;1";
const FULL: &[u8] = b"2210,20;3hubd4d5Op,f,s,t,l,1;Aq,g,r,u,m,2;R15F6;1\
    Pab,c,d,e,f,1;xPs04yzm1.5;Pvg,h,i,j,k,3;7abc";

/// The samples, each of their prefixes, and each with one byte replaced or removed.
fn inputs() -> impl Iterator<Item = Vec<u8>> {
    [SPARSE, FULL].into_iter().flat_map(|data| {
        (0..data.len()).flat_map(move |at| {
            let with = move |new: &[u8]| [&data[..at], new, &data[at + 1..]].concat();
            let changed = [&b""[..], b"0", b"9", b";", b"d"].map(with);
            changed.into_iter().chain([data[..=at].to_vec()])
        })
    })
}

/// All that can be made of a value without knowing its type.
fn behaviour<T: Infoset + Unparse + Validate + PartialEq + Debug>(
    parsed: Result<T, Error>,
) -> Result<impl PartialEq + Debug + use<T>, String> {
    let value = parsed.map_err(|error| error.to_string())?;
    let (xml, json) = (value.to_xml().unwrap(), value.to_json().unwrap());
    let bytes = |value: &T| value.to_bytes().map_err(|error| error.to_string());
    let read = [T::from_xml(xml.as_bytes()), T::from_json(json.as_bytes())].map(Result::unwrap);
    let violations = value.validate().err().unwrap_or_default();
    let violations: Vec<_> = violations.iter().map(Error::to_string).collect();
    Ok((xml, json, bytes(&value), read.each_ref().map(bytes), violations))
}

#[track_caller]
fn assert_alike(idiomatic: impl Debug, plain: impl Debug, data: &[u8]) {
    assert_eq!(format!("{idiomatic:#?}"), format!("{plain:#?}"), "{}", data.escape_ascii());
}

#[test]
fn data_infosets_errors_and_violations_are_those_of_the_default_types() {
    for data in inputs() {
        assert_alike(behaviour(Depot::parse(&data)), behaviour(plain::Depot::parse(&data)), &data);
    }
    for data in [&b"15"[..], b"19", b"1"] {
        assert_alike(behaviour(Tag::parse(data)), behaviour(plain::Tag::parse(data)), data);
    }
    let is_invalid = |data: &Vec<u8>| Depot::parse(data).is_ok_and(|it| it.validate().is_err());
    assert!(inputs().filter(is_invalid).count() >= 5);
}

#[test]
fn nested_names_hide_nothing() {
    let data = b"Option12Box3a,b,c,d,e,4;rt5u867super12address34";
    assert_eq!(Names::parse(data).unwrap().to_bytes().unwrap(), data);
    assert_alike(behaviour(Names::parse(data)), behaviour(plain::Names::parse(data)), data);
}

#[test]
fn faulty_infosets_are_read_as_by_the_default_types() {
    let xml = Depot::parse(FULL).unwrap().to_xml().unwrap();
    let lines: Vec<_> = xml.lines().collect();
    assert!(lines.len() > 50);
    // Leaving out a few lines takes away a value, a wrapper or half of one.
    for (at, count) in (0..lines.len() - 5).flat_map(|at| [1, 3, 5].map(|count| (at, count))) {
        let xml = [&lines[..at], &lines[at + count..]].concat().join("\n").into_bytes();
        let (idiomatic, plain) = (Depot::from_xml(&xml), plain::Depot::from_xml(&xml));
        assert_alike(behaviour(idiomatic), behaviour(plain), &xml);
    }
}

#[test]
fn wrappers_are_flattened_and_large_records_are_boxed() {
    let depot = Depot::parse(FULL).unwrap();
    assert_eq!((depot.version, depot.size, depot.name.as_str()), (2, 3, "hub"));
    assert_eq!((&depot.doors, depot.rank), (&vec![4, 5], Some(5)));
    assert_eq!(depot.floor, Nillable::Value(Floor { value: 6 }));
    let addresses: [&Option<Box<Address<'_>>>; 2] = [&depot.owner, &depot.agent];
    assert_eq!(addresses.map(|it| it.as_ref().unwrap().town.as_str()), ["t", "u"]);
    assert_eq!(depot.parcel[1].target, Target::Shelf(4));
    assert!(size_of::<Target<'_>>() < size_of::<Address<'_>>());
    assert_eq!(Tag::parse(b"15").unwrap(), Tag { rank: 5 });
}

#[test]
fn expressions_lead_through_flattened_and_boxed_values() {
    assert_eq!(Depot::parse(SPARSE).unwrap().summary, "10----");
    let mut depot = Depot::parse(FULL).unwrap();
    assert_eq!(depot.summary, "2hub25tr5");
    assert_eq!(depot.to_bytes().unwrap(), FULL);
    (depot.name, depot.owner, depot.rank) = ("yard".into(), None, Some(4));
    depot.doors.pop();
    depot.parcel.clear();
    assert_eq!(depot.to_bytes().unwrap(), b"1210,20;4yardd4Aq,g,r,u,m,2;R04F6;2");
}

#[test]
fn types_are_copied_and_hashed_where_they_can_be() {
    let depot = Depot::parse(FULL).unwrap();
    let places = HashSet::from([depot.place, depot.place]);
    assert_eq!(places, HashSet::from([Place { x: 10, y: 20 }]));
    assert_eq!(depot.parcel.iter().map(|it| &it.target).collect::<HashSet<_>>().len(), 3);
}

#[test]
fn equal_values_of_every_type_hash_alike() {
    let samples = [
        "1,a,7,2.5,x,20240229,1200,202406011400+0200,0,-",
        "1,a,07,2.50,x,20240229,1200,202406011200+0000,0,-",
        "1,a,7,2.5,x,20240229,1200,202406011400+0000,0,-",
    ];
    let samples = samples.map(|data| Sample::parse(data.as_bytes()).unwrap());
    assert_eq!(samples[0], samples[1]);
    assert_eq!(HashSet::from(samples).len(), 2);
}

#[test]
fn defaults_are_those_of_the_default_types() {
    assert_eq!(Depot::default().version, 3);
    assert_eq!(Depot::default().to_xml().unwrap(), plain::Depot::default().to_xml().unwrap());
    assert_eq!(Parcel::default().target, Target::Abroad(Box::default()));
}

#[test]
fn an_owned_value_outlives_its_input() {
    let data = FULL.to_vec();
    let owned: Depot<'static> = Depot::parse(&data).unwrap().into_owned();
    drop(data);
    assert_eq!(owned, Depot::parse(FULL).unwrap());
}

#[test]
fn serde_follows_the_rust_types() {
    let depot = Depot::parse(FULL).unwrap();
    let json = serde_json::to_string(&depot).unwrap();
    assert!(json.starts_with(r#"{"version":2,"place":{"x":10,"y":20},"size":3,"#), "{json}");
    assert_eq!(serde_json::from_str::<Depot<'_>>(&json).unwrap(), depot);
    let bytes = postcard::to_allocvec(&depot).unwrap();
    assert_eq!(postcard::from_bytes::<Depot<'_>>(&bytes).unwrap(), depot);
}

#[test]
fn items_are_streamed_in_both_directions() {
    let mut reader = Depot::items(in_chunks(FULL, 3));
    let header = reader.header().unwrap().clone();
    let parcels: Vec<_> = reader.map(Result::unwrap).collect();
    assert_eq!(parcels, Depot::parse(FULL).unwrap().parcel);
    let mut writer = header.write_items(Vec::new());
    parcels.into_iter().for_each(|parcel| writer.write(parcel).unwrap());
    assert_eq!(writer.finish().unwrap(), FULL);
}
