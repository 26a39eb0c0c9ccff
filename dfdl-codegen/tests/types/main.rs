//! Runs the types, the infoset conversion and the validation generated for `order.dfdl.xsd`.

#![deny(warnings)]

#[allow(dead_code, reason = "only a parser or an unparser uses the table of sites")]
mod generated {
    include!("order.snap.rs");
}
mod infoset;
mod syntax;

use dfdl_runtime::{ErrorKind, Nillable, Validate};
use generated::{Line, Order, OrderChoice, Parcel, SomeType, Speed};

fn line(price: &str) -> Line {
    Line { price: price.parse().unwrap(), ..Line::default() }
}

fn order() -> Order<'static> {
    Order { line: vec![line("1.50")], choice: OrderChoice::Card("12".into()), ..Order::default() }
}

fn violations(value: &impl Validate) -> Vec<String> {
    let errors = value.validate().err().unwrap_or_default();
    assert!(errors.iter().all(|error| error.kind() == ErrorKind::Validation));
    errors.iter().map(|error| format!("{}: {}", error.path(), error.message())).collect()
}

#[test]
fn defaults_are_the_schemas() {
    let order = Order::default();
    assert_eq!((order.version, order.speed, order.note), (2, Speed::ByAir, None));
    assert_eq!(order.line, [Line { price: 0.into(), quantity: 1.into() }]);
    assert_eq!(Parcel::default().side, [5, 5]);
}

#[test]
fn an_owned_value_outlives_its_input() {
    let input = String::from("a note");
    let choice = OrderChoice::Bank { bank: Some(input[2..].into()), account: 7 };
    let owned =
        Order { note: Some(Nillable::Value((&input).into())), choice, ..order() }.into_owned();
    drop(input);
    assert_eq!(owned.note, Some(Nillable::Value("a note".into())));
    assert_eq!(owned.choice, OrderChoice::Bank { bank: Some("note".into()), account: 7 });
}

#[test]
fn enumerations_convert_to_and_from_text() {
    assert_eq!(format!("{:>7}", Speed::BySea), " by sea");
    assert_eq!("Err".parse(), Ok(Speed::Err));
    let error = "by rail".parse::<Speed>().unwrap_err();
    assert_eq!(error.to_string(), "'by rail' is not a value of the enumeration");
}

#[test]
fn serde_round_trips() {
    let order = Order { note: Some(Nillable::Nil), ..order() };
    let json = serde_json::to_string(&order).unwrap();
    assert!(json.contains(r#""speed":"by air""#));
    assert_eq!(serde_json::from_str::<Order<'_>>(&json).unwrap(), order);
}

#[test]
fn validation_reports_every_violation() {
    assert_eq!(order().validate(), Ok(()));
    let negative = Line { quantity: (-1).into(), ..line("0.125") };
    let order = Order {
        version: 3,
        speed: Speed::Err,
        line: vec![line("1"), line("0"), negative],
        choice: OrderChoice::Card("x".into()),
        ..order()
    };
    assert_eq!(
        violations(&order),
        [
            "/order/version: the value '3' is not the fixed value '2'",
            "/order/speed: the value 'Err' does not match the pattern 'by .*'",
            "/order/line: `line` occurs 3 times, but maxOccurs is 2",
            "/order/line[2]/price: the value '0' breaks the facet minExclusive 0",
            "/order/line[3]/price: the value '0.125' breaks the facet fractionDigits 2",
            "/order/line[3]/quantity: the value '-1' breaks the facet minInclusive 0",
            "/order/card: the value 'x' breaks the facet minLength 2",
            "/order/card: the value 'x' does not match the pattern '[0-9\u{E000}]*'",
        ]
    );
    assert_eq!(order.validate().unwrap_err()[0].schema_location(), Some(("order.dfdl.xsd", 18)));
}

#[test]
fn a_union_needs_one_valid_member() {
    let is_valid = |&account: &i16| {
        Order { choice: OrderChoice::Bank { bank: None, account }, ..order() }.validate().is_ok()
    };
    let expected: Vec<i16> = [-1].into_iter().chain(7..=99).collect();
    assert_eq!((-200..200).filter(is_valid).collect::<Vec<_>>(), expected);
}

#[test]
fn a_pattern_names_a_control_by_its_stand_in() {
    assert_eq!(Order { choice: OrderChoice::Card("1\0".into()), ..order() }.validate(), Ok(()));
}

#[test]
fn nil_is_valid_and_nan_is_in_no_range() {
    assert_eq!(SomeType(Nillable::Nil).validate(), Ok(()));
    assert_eq!(SomeType(Nillable::Value(3.0)).validate(), Ok(()));
    assert_eq!(violations(&SomeType(Nillable::Value(f64::NAN))).len(), 1);
}
