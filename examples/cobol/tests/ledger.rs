//! Records against bytes written out by hand, and at random.

use std::process::Command;

use dfdl_runtime::{Date, Decimal, ErrorKind, Parse, Unparse};
use example_cobol::{Account, Ledger};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

const RECORD_BYTES: usize = 80;

fn record() -> Vec<u8> {
    let fields: [&[u8]; 14] = [
        b"\xF0\xF0\xF0\xF4\xF2\xF0\xF1\xF7",
        b"\xE9\x96\x53\x40\xC1\x4B",
        &[0x40; 18],
        b"\xC5\xE4\xD9",
        b"\xF2\xF0\xF2\xF4\xF0\xF2\xF2\xF9",
        b"\x00\x00\x12\x34\x56\x7D",
        b"\x00\x25\x00\x0F",
        b"\xF0\xF1\xF2\xF5\xD3",
        b"\xFF\xFE",
        b"\x00\x01\x00\x02",
        b"\x99\x99\x99\x99\x9C",
        b"\x00\x00\x00\x00\x0C",
        b"\x00\x00\x00\x00\x1D",
        b"\x40",
    ];
    fields.concat()
}

fn account() -> Account<'static> {
    Account {
        number: 42_017,
        holder: "Zoë A.".into(),
        currency: "EUR".into(),
        opened: Date::new(2024, 2, 29).unwrap(),
        balance: Decimal::new(-1_234_567, 2),
        credit_limit: 25_000,
        interest_rate: Decimal::new(-1253, 3),
        branch: -2,
        postings: 65_538,
        monthly_totals: [999_999_999, 0, -1].map(|cents| Decimal::new(cents, 2)).into(),
    }
}

#[test]
fn every_field_is_read() {
    assert_eq!(Account::parse(&record()).unwrap(), account());
}

#[test]
fn every_field_is_written() {
    assert_eq!(account().to_bytes().unwrap(), record());
}

#[test]
fn a_bad_field_is_named_with_its_record() {
    for (offset, byte, field) in [
        (42, 0xC1, "opened"),
        (44, 0xAB, "balance"),
        (48, 0x77, "balance"),
        (54, 0x5C, "interestRate"),
    ] {
        let mut bytes = record().repeat(3);
        bytes[RECORD_BYTES + offset] = byte;
        let error = Ledger::parse(&bytes).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Processing, "{error}");
        assert!(error.path().ends_with(&format!("account[2]/{field}")), "{error}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_refused() {
    for (account, field) in [
        (Account { number: 100_000_000, ..account() }, "number"),
        (Account { holder: "x".repeat(25).into(), ..account() }, "holder"),
        (Account { currency: "€".into(), ..account() }, "currency"),
        (Account { balance: Decimal::new(1_000_000_000, 0), ..account() }, "balance"),
        (Account { balance: Decimal::new(1, 3), ..account() }, "balance"),
        (Account { credit_limit: 10_000_000, ..account() }, "creditLimit"),
        (Account { interest_rate: Decimal::new(100, 0), ..account() }, "interestRate"),
        (Account { interest_rate: Decimal::new(1, 4), ..account() }, "interestRate"),
        (Account { monthly_totals: vec![], ..account() }, "monthlyTotal"),
    ] {
        let error = account.to_bytes().expect_err(field);
        assert!(error.path().contains(field), "{error}");
    }
}

#[test]
fn only_whole_records_are_read() {
    let bytes = record().repeat(2);
    for length in 0..=bytes.len() {
        match Ledger::parse(&bytes[..length]) {
            Ok(ledger) => assert_eq!(ledger.accounts.len() * RECORD_BYTES, length),
            Err(error) => {
                assert!(length % RECORD_BYTES != 0 && error.position_bits().is_some(), "{error}");
            }
        }
    }
}

#[test]
fn the_program_lists_what_it_wrote() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/ledger.dat");
    let run = |verb| Command::new(env!("CARGO_BIN_EXE_example-cobol")).args([verb, path]).output();
    assert!(run("sample").unwrap().status.success());
    assert_eq!(
        String::from_utf8(run("list").unwrap().stdout).unwrap(),
        "00001001  Zoë Lindqvist             1998-03-17        4820.75 EUR\n\
         00001002  Ito & Co                  1998-03-17         -99.50 EUR\n"
    );
}

fn decimal(digits: u32, scale: i16) -> impl Strategy<Value = Decimal> {
    let max = 10i64.pow(digits) - 1;
    prop_oneof![-max..=max, -20..20i64, Just(max), Just(-max)]
        .prop_map(move |unscaled| Decimal::new(unscaled, scale))
}

prop_compose! {
    fn any_account()(
        number in 0..100_000_000u32,
        holder in "([ -~¡-ÿ]{0,23}[!-~])?",
        currency in "[A-Z]{3}",
        (year, month, day) in (1..=9999, 1..=12u8, 1..=28u8),
        balance in decimal(11, 2),
        credit_limit in 0..10_000_000u32,
        interest_rate in decimal(5, 3),
        (branch, postings) in any::<(i16, u32)>(),
        monthly_totals in vec(decimal(9, 2), 3),
    ) -> Account<'static> {
        Account {
            number,
            holder: holder.into(),
            currency: currency.into(),
            opened: Date::new(year, month, day).unwrap(),
            balance,
            credit_limit,
            interest_rate,
            branch,
            postings,
            monthly_totals,
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(37),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_round_trip(accounts in vec(any_account(), 0..4)) {
        let ledger = Ledger { accounts };
        let bytes = ledger.to_bytes()?;
        prop_assert_eq!(&Ledger::parse(&bytes)?, &ledger);
        let singly: Result<Vec<_>, _> = bytes.chunks(RECORD_BYTES).map(Account::parse).collect();
        prop_assert_eq!(singly?, ledger.accounts);
    }

    #[test]
    fn damage_gives_an_account_or_an_error(
        account in any_account(),
        changes in vec(any::<(Index, u8)>(), 1..3),
    ) {
        let mut bytes = account.to_bytes()?;
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        match Account::parse(&bytes) {
            Ok(account) => {
                let written = account.to_bytes()?;
                prop_assert_eq!(Account::parse(&written)?, account);
            }
            Err(error) => prop_assert!(error.position_bits().is_some(), "{}", error),
        }
    }
}
