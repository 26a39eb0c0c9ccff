//! The standard's worked example.

use std::process::Command;

use dfdl_runtime::{Parse, Unparse};
use example_mil_std_2045::*;

fn expected() -> Header<'static> {
    let message = Message {
        format: MessageFormat::Vmf,
        standard_version: None,
        vmf_identification: Some(VmfIdentification {
            functional_area: 15,
            number: 99,
            subtype: None,
        }),
        file_name: None,
        size: None,
        operation: Operation::Exercise,
        retransmitted: false,
        precedence: Precedence::Immediate,
        classification: Classification::Unclassified,
        release_markings: vec![],
        originated: Some(Timestamp {
            year: 4,
            month: 2,
            day: 28,
            hour: 15,
            minute: 27,
            second: 55,
            extension: None,
        }),
        perishes: None,
        acknowledgment_request: Some(AcknowledgmentRequest {
            machine: true,
            operator: false,
            operator_reply: false,
        }),
        response: None,
        references: vec![],
        future_use: FutureUse::default(),
        security: None,
    };
    Header {
        version: 3,
        compression: None,
        originator: Some(Address { urn: Some(207), unit_name: Some("UNITA".into()) }),
        recipients: vec![Recipient { urn: Some(3), unit_name: None }],
        information_addressees: vec![],
        header_size: None,
        leading_future_use: FutureUse::default(),
        messages: vec![message],
        trailing_future_use: FutureUse::default(),
    }
}

#[test]
fn every_field_is_read() {
    assert_eq!(Header::parse(&TABLE_B_I).unwrap(), expected());
}

#[test]
fn the_same_bytes_are_written() {
    assert_eq!(expected().to_bytes().unwrap(), TABLE_B_I);
}

#[test]
fn the_day_that_the_table_meant_changes_one_octet() {
    let mut header = expected();
    header.messages[0].originated.as_mut().unwrap().day = 14;
    let mut bytes = TABLE_B_I;
    bytes[19] = 0xF7;
    assert_eq!(header.to_bytes().unwrap(), bytes);
}

#[test]
fn user_data_is_the_rest() {
    let unit = [&TABLE_B_I[..], b"hello"].concat();
    assert_eq!(Header::parse_prefix(&unit).unwrap(), (expected(), &b"hello"[..]));
}

#[test]
fn every_truncation_is_an_error_with_a_position() {
    for length in 0..TABLE_B_I.len() {
        let error = Header::parse(&TABLE_B_I[..length]).unwrap_err();
        assert!(error.position_bits().is_some_and(|bits| bits <= length as u64 * 8), "{error}");
        assert!(error.schema_location().is_some(), "{error}");
    }
}

#[test]
fn an_earlier_revision_is_refused() {
    let mut bytes = TABLE_B_I;
    bytes[0] = 0xE2;
    let error = Header::parse(&bytes).unwrap_err();
    assert!(error.message().contains("version 2 does not have the layout"), "{error}");
}

#[test]
fn what_cannot_be_represented_is_refused() {
    let refusal = |change: fn(&mut Header)| {
        let mut header = expected();
        change(&mut header);
        header.to_bytes().unwrap_err().to_string()
    };
    for (error, subject) in [
        (refusal(|it| it.recipients[0].urn = Some(1 << 24)), "urn"),
        (refusal(|it| it.recipients[0].unit_name = Some("x".repeat(65).into())), "unitName"),
        (refusal(|it| it.recipients[0].unit_name = Some("a\x7Fb".into())), "unitName"),
        (refusal(|it| it.recipients[0].unit_name = Some("é".into())), "unitName"),
        (refusal(|it| it.recipients = vec![Recipient::default(); 17]), "recipient"),
        (refusal(|it| it.messages.clear()), "message"),
    ] {
        assert!(error.contains(subject), "{error}");
    }
}

#[test]
fn the_program_prints_the_fields_and_the_changed_header() {
    let output = Command::new(env!("CARGO_BIN_EXE_example-mil-std-2045")).output().unwrap();
    assert!(output.status.success());
    let output = String::from_utf8(output.stdout).unwrap();
    assert!(output.contains("precedence: Immediate"), "{output}");

    let hex = output.rsplit(':').next().unwrap().split_whitespace();
    let bytes: Vec<_> = hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    let mut changed = expected();
    changed.recipients[0].unit_name = Some("UNITB".into());
    assert_eq!(Header::parse(&bytes).unwrap(), changed);
}
