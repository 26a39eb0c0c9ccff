//! Data that asks for far more memory or time than it has bytes.

use dfdl_runtime::{ErrorKind, Infoset, Options, Parse, Unparse, Validate};
use dfdl_safety::backtracking::Backtracking;
use dfdl_safety::choices::Choices;
use dfdl_safety::deepest::Deepest;
use dfdl_safety::hostile::*;

use crate::{assert_exceeds, cap};

/// Ten bytes: a size, the letter that selects a branch, and one byte of content.
fn message(size: u64, branch: u8) -> Vec<u8> {
    [&size.to_be_bytes()[..], &[branch, 0x1C]].concat()
}

const HUGE: [u64; 5] = [1 << 31, 1 << 60, 1 << 61, 1 << 63, u64::MAX];

#[test]
fn a_huge_length_is_refused() {
    cap::run(|| {
        for branch in b'a'..=b'h' {
            Lengths::parse(&message(1, branch)).unwrap();
            for size in HUGE {
                let error = Lengths::parse(&message(size, branch)).unwrap_err();
                assert!(error.path().len() > "/lengths/".len(), "{error}");
                assert!(Prefixed::parse(&message(size, branch)).is_err());
            }
        }
    });
}

#[test]
fn a_huge_count_is_refused() {
    cap::run(|| {
        for branch in b'a'..=b'c' {
            assert_exceeds(Counts::parse(&message(1 << 60, branch)), "maxOccursBounds");
        }
        let error = Counts::parse(&message(2_000_000_000, b'a')).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Processing, "/counts/word[1]"));
    });
}

#[test]
fn items_that_take_no_bits_are_counted_over_all_arrays() {
    cap::run(|| {
        for branch in b'b'..=b'e' {
            assert_exceeds(Counts::parse(&message(2_000_000_000, branch)), "max_empty_occurrences");
        }
        let square = &message(200, b'c')[..9];
        assert_exceeds(Counts::parse(square), "max_empty_occurrences");
        Counts::parse_with(square, &Options::new().max_empty_occurrences(201 * 200)).unwrap();
    });
}

#[test]
fn a_huge_number_is_refused() {
    cap::run(|| {
        let long = "7".repeat(1 << 20);
        let exponents = ["1E999999999", "1E-999999999", "1E9223372036854775808"];
        for number in exponents.into_iter().chain([&*long, &format!("1E{long}")]) {
            for branch in ['a', 'b', 'c'] {
                assert!(Numbers::parse(format!("{branch}{number}\n").as_bytes()).is_err());
            }
            let double = Numbers::parse(format!("d{number}\n").as_bytes());
            assert!(matches!(double, Err(_) | Ok(Numbers::Double(0.0 | f64::INFINITY))));
            for name in ["decimal", "integer", "int"] {
                let xml = format!("<numbers><{name}>{number}</{name}></numbers>");
                assert!(Numbers::from_xml(xml.as_bytes()).is_err());
            }
        }
        assert_exceeds(Numbers::parse(b"a1E999999999\n"), "10000 digits");
        // Neither the digits nor the exponent is over the limit alone.
        let both = format!("{}E9500", "7".repeat(600));
        assert_exceeds(Numbers::parse(format!("a{both}\n").as_bytes()), "10000 digits");
        let xml = format!("<numbers><decimal>{both}</decimal></numbers>");
        assert_exceeds(Numbers::from_xml(xml.as_bytes()), "10000 digits");
        assert_eq!(Numbers::parse(b"b1E300\n").unwrap().to_bytes().unwrap().len(), 403);
    });
}

#[test]
fn a_decompression_bomb_is_refused() {
    cap::run(|| {
        let member = vec![Member { content: vec![0; 1 << 20].into() }];
        let member = Zipped { member }.to_bytes().unwrap();
        assert_eq!(Zipped::parse(&member).unwrap().member[0].content.len(), 1 << 20);
        let options = Options::new().max_decoded_bytes(1 << 19);
        assert_exceeds(Zipped::parse_with(&member, &options), "max_decoded_bytes");
        // Each is within the limit, and together they hold 2 GiB.
        let options = Options::new().max_decoded_bytes(4 << 20);
        assert_exceeds(Zipped::parse_with(&member.repeat(2048), &options), "max_decoded_bytes");
        assert_exceeds(Zipped::parse(&member.repeat(32)), "max_decoded_bytes");
    });
}

#[test]
fn exponential_backtracking_is_stopped() {
    cap::run(|| {
        Backtracking::parse(format!("x{}", "a".repeat(40)).as_bytes()).unwrap();
        let options = Options::new().max_work(100_000);
        assert_exceeds(Backtracking::parse_with(b"x", &options), "max_work");
    });
}

#[test]
fn an_error_does_not_tell_every_way_in_which_nested_choices_fail() {
    cap::run(|| {
        let error = Choices::parse(b"x").unwrap_err();
        assert!(error.to_string().lines().count() < 200);
        let innermost = std::iter::successors(Some(&error), |it| it.causes().first()).last();
        assert_eq!(innermost.unwrap().path(), format!("/choices{}", "/a".repeat(12)));
    });
}

#[test]
fn searching_the_same_data_again_and_again_is_work() {
    cap::run(|| {
        let (data, options) = (vec![b'x'; 1 << 20], Options::new().max_work(100_000));
        Rescans::parse_with(&data[..100], &options).unwrap();
        assert_exceeds(Rescans::parse_with(&data, &options), "max_work");
    });
}

#[test]
fn a_pattern_that_backtracks_is_stopped() {
    cap::run(|| {
        let letters = "a".repeat(100);
        Patterns::parse(format!("1{letters}b").as_bytes()).unwrap();
        assert_exceeds(Patterns::parse(format!("1{letters}").as_bytes()), "max_work");
        let errors = Patterns::Facet(letters.into()).validate().unwrap_err();
        assert!(errors[0].message().contains("backtracks too much"), "{}", errors[0]);
    });
}

#[test]
fn calculated_values_cannot_double_for_ever() {
    cap::run(|| {
        assert_eq!(Doubling::parse(&[0; 11]).unwrap().step[10].text.len(), 1024);
        assert_exceeds(Doubling::parse(&[0; 64]), "fn:concat");
        assert_exceeds(Doubling::parse(&[1; 64]), "10000 digits");
    });
}

#[test]
fn the_deepest_schema_fits_the_stack_of_a_thread() {
    cap::run(|| {
        let value = Deepest::parse(b"x").unwrap();
        assert_eq!(Deepest::from_xml(value.to_xml().unwrap().as_bytes()).unwrap(), value);
        assert_eq!(Deepest::from_json(value.to_json().unwrap().as_bytes()).unwrap(), value);
        assert_eq!(value.into_owned().to_bytes().unwrap(), b"x");
    });
}
