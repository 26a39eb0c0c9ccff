//! `intersect` and `except`, against sets that are really built.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::front::expression::mock::CELLS;

/// A set's text, and the values of its members, which are in the order of the document.
type Known = (String, BTreeSet<i128>);

fn operand() -> impl Strategy<Value = Known> {
    let rows = [("..", 2), ("../../row[2]", 2), ("/root/row[2]", 2), ("./../../row[1]", 1)];
    let rows = [&rows[..], &[("/root/row[1]", 1), ("../../../root/row[1]/../row[2]", 2)]].concat();
    let cells = (prop::sample::select(rows), prop::option::of(0..=CELLS + 1));
    let cells = cells.prop_map(|((path, row), index)| {
        let members = (1..=CELLS).filter(|cell| index.is_none_or(|index| index == *cell));
        let predicate = index.map(|index| format!("[{index}]")).unwrap_or_default();
        (format!("{path}/cell{predicate}"), members.map(|cell| 10 * row + cell).collect())
    });
    prop_oneof![
        8 => cells,
        2 => Just((".".to_owned(), [23].into())),
        1 => Just(("../../seven".to_owned(), [7].into())),
    ]
}

fn combine((left, a): Known, (right, b): Known, is_except: bool) -> Known {
    match is_except {
        true => (format!("({left} except {right})"), &a - &b),
        false => (format!("({left} intersect {right})"), &a & &b),
    }
}

fn set() -> impl Strategy<Value = Known> {
    let side = || {
        operand().prop_recursive(2, 4, 2, |inner| {
            let rank = prop::option::weighted(0.2, 1..4_usize);
            (inner.clone(), inner, prop::bool::weighted(0.7), rank).prop_map(
                |(a, b, except, rank)| {
                    let (text, members) = combine(a, b, except);
                    let Some(rank) = rank else { return (text, members) };
                    (
                        format!("{text}[{rank}]"),
                        members.into_iter().skip(rank - 1).take(1).collect(),
                    )
                },
            )
        })
    };
    (side(), side(), prop::bool::weighted(0.7)).prop_map(|(a, b, except)| combine(a, b, except))
}

proptest! {
    #[test]
    fn has_the_right_members((text, members) in set()) {
        prop_assert_eq!(folded(&format!("fn:count({text})")), members.len().to_string());
        for (rank, member) in (1..).zip(&members) {
            prop_assert_eq!(folded(&format!("{text}[{rank}]")), member.to_string());
        }
        prop_assert_eq!(folded(&format!("fn:exists({text}[{}])", members.len() + 1)), "false");
        match Vec::from_iter(members)[..] {
            [only] => prop_assert_eq!(folded(&text), only.to_string()),
            _ => prop_assert!(folded(&text).ends_with("is not exactly one element")),
        }
    }
}

#[test]
fn ancestors_are_members_of_their_arrays() {
    assert_eq!(folded("fn:count(/root/row except ..)"), "2");
    assert_eq!(folded("fn:exists(.. intersect ../../row[2])"), "true");
    assert_eq!(folded("fn:exists(.. intersect ../../row[1])"), "false");
    assert_eq!(folded("fn:exists(../.. except /root)"), "false");
    assert_eq!(folded("fn:not(. intersect ..)"), "true");
}

#[test]
fn a_set_of_one_stands_for_its_element() {
    assert_eq!(folded("fn:local-name(/root/row intersect ..)"), "row");
    assert_eq!(folded("fn:nilled(/root/nil except /root/zero)"), "true");
    assert_eq!(folded("dfdl:valueLength(../cell intersect ., 'bytes')"), "2");
    assert!(folded("fn:local-name(../cell except .)").starts_with('!'));
}

#[test]
fn computed_indices_are_compared_at_run_time() {
    let text = "fn:count(../cell[1] intersect ../cell[$int])";
    let count = checked(text, &mut Mock::default()).unwrap();
    assert_eq!((count.bounds(), count.operands().len()), (Some((0, 1)), 1));
}
