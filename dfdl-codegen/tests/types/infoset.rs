//! How the elements of an infoset are matched with the schema's.

use dfdl_runtime::{Error, ErrorKind, Infoset, InfosetOptions, Nillable};

use crate::generated::{OptionType, Order, OrderChoice, Parcel, SomeType};
use crate::{line, order};

pub const LINE: &str = "<line><price>1.50</price></line>";

pub fn order_xml(content: &str) -> String {
    let xsi = "http://www.w3.org/2001/XMLSchema-instance";
    format!("<x:order xmlns:x='urn:orders' xmlns:i='{xsi}'>\n{content}\n</x:order>")
}

pub fn read_order(content: &str) -> Result<Order<'static>, Error> {
    Order::from_xml(order_xml(content).as_bytes())
}

fn read_parcel(content: &str, options: &InfosetOptions) -> Result<Parcel<'static>, Error> {
    let xml = format!("<o:parcel xmlns:o='urn:orders'>{content}</o:parcel>");
    Parcel::from_xml_with(xml.as_bytes(), options)
}

pub fn assert_round_trips<T: Infoset + PartialEq + std::fmt::Debug>(value: &T) {
    assert_eq!(&T::from_xml(value.to_xml().unwrap().as_bytes()).unwrap(), value);
    assert_eq!(&T::from_json(value.to_json().unwrap().as_bytes()).unwrap(), value);
}

#[test]
fn output_is_indented() {
    let order = Order { note: Some(Nillable::Nil), line: vec![line("1.50"), line("2")], ..order() };
    let parcel = Parcel::default();
    let texts = [order.to_xml(), order.to_json(), parcel.to_xml(), parcel.to_json()];
    insta::assert_snapshot!(texts.map(Result::unwrap).concat());
}

#[test]
fn values_round_trip() {
    assert_round_trips(&order());
    for bank in [None, Some("".into())] {
        assert_round_trips(&Order { choice: OrderChoice::Bank { bank, account: -4 }, ..order() });
    }
    assert_round_trips(&Order { choice: OrderChoice::Empty, ..order() });
    assert_round_trips(&Parcel { side: vec![1, 2], side_2: Some(3), ..Parcel::default() });
    assert_round_trips(&Parcel { photo: Some(b"\0%41 <\xFF".into()), ..Parcel::default() });
    assert_round_trips(&SomeType(Nillable::Nil));
    assert_round_trips(&SomeType(Nillable::Value(-1e300)));
    assert_round_trips(&OptionType::default());
}

#[test]
fn missing_elements_take_defaults() {
    assert_eq!(read_order(&format!("{LINE}<card>12</card>")), Ok(order()));
    let parcel = read_parcel("<side>1</side>", &InfosetOptions::new()).unwrap();
    assert_eq!(parcel, Parcel { side: vec![1, 5], weight: Nillable::Nil, ..Parcel::default() });
}

#[test]
fn an_unordered_sequence_comes_in_any_order() {
    let xml = "<marks><seal>01</seal><sent>2020-02-29</sent><seal>02</seal></marks>";
    let marks = read_parcel(xml, &InfosetOptions::new()).unwrap().marks;
    assert_eq!(marks.seal, [[1], [2]]);
    assert_eq!(marks.sent, ["2020-02-29".parse().unwrap()]);
}

#[test]
fn only_floating_elements_leave_their_place() {
    let read = |xml| read_parcel(xml, &InfosetOptions::new());
    let parcel = read("<via>1</via><from>2</from><via>3</via><to>4</to><to>5</to>").unwrap();
    assert_eq!((parcel.from, parcel.to, parcel.via), (Some(2), vec![4, 5], vec![1, 3]));
    assert!(read("<to>1</to><from>2</from>").unwrap_err().message().contains("out of order"));
}

#[test]
fn json_members_come_in_any_order_and_form() {
    let json =
        br#"{"order": {"card": ["12"], "line": {"quantity": 1, "price": 1.50}, "note": []}}"#;
    assert_eq!(Order::from_json(json), Ok(order()));
}

#[test]
fn errors_give_the_line_and_the_path() {
    let in_xml = [
        "<note/>".to_owned(),
        format!("{LINE}\n{LINE}\n{LINE}"),
        format!("{LINE}<bank/>"),
        format!("{LINE}<cash/>"),
        format!("{LINE}<x:card/>"),
        "<x:line/>".to_owned(),
        format!("{LINE}\n<line><price>dear</price></line>"),
        "<line><price>1</price><quantity>-1</quantity></line>".to_owned(),
        "<line><price><euros/></price></line>".to_owned(),
        "<line>dear<price>1</price></line>".to_owned(),
        "<speed>by rail</speed>".to_owned(),
        "<speed i:nil='false'/>".to_owned(),
        "<note i:nil='true'>a</note>".to_owned(),
    ];
    let in_json = [
        "{}",
        r#"{"order": "text"}"#,
        r#"{"order": {"line": [{"price": {}}]}}"#,
        r#"{"order": {"line": [{"price": null}]}}"#,
        r#"{"order": {"colour": 1, "line": [{"price": 1}]}}"#,
    ];
    let results = in_xml.iter().map(|content| read_order(content));
    let results = results.chain(in_json.iter().map(|json| Order::from_json(json.as_bytes())));
    let results = results.chain([Order::from_xml(b"<order/>")]);
    insta::assert_snapshot!(results.map(|it| format!("{}\n", it.unwrap_err())).collect::<String>());
}

#[test]
fn blobs_go_to_and_from_files() {
    let folder = tempfile::tempdir().unwrap();
    let blobs = folder.path().join("é 100%");
    let options = InfosetOptions::new().blob_folder(&blobs);
    let (parcel, mut xml) =
        (Parcel { photo: Some(b"\0\xFF".into()), ..Parcel::default() }, Vec::new());
    parcel.write_xml(&mut xml, &options).unwrap();
    assert_eq!(Parcel::from_xml_with(&xml, &options), Ok(parcel));
    assert!(Parcel::from_xml(&xml).unwrap_err().message().contains("only if a blob folder is set"));

    std::fs::write(blobs.join("a b"), "bytes").unwrap();
    let read = |uri: &str| read_parcel(&format!("<o:photo>{uri}</o:photo>"), &options);
    assert_eq!(read("a%20b").unwrap().photo, Some(b"bytes".into()));
    assert!(read(".").unwrap_err().message().contains("not a regular file"));
    assert!(read("urn:a").unwrap_err().message().contains("not the URI of a local file"));
    assert_eq!(read("absent").unwrap_err().path(), "/parcel/photo");
}

#[test]
fn a_failed_write_is_reported() {
    let order = Order { line: vec![line("1"); 5000], ..order() };
    let error = order.write_json(&mut &mut [0; 100][..], &InfosetOptions::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}
