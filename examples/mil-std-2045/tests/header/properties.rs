//! Random headers, whole and damaged.

use std::ops::RangeInclusive;

use dfdl_runtime::{Bytes, Parse, Text, Unparse};
use example_mil_std_2045::*;
use proptest::collection::vec;
use proptest::option::of as maybe;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// A strategy for a struct, from one for each field.
macro_rules! random {
    ($name:ident { $($field:ident: $strategy:expr),* $(,)? }) => {
        nest!($($strategy.boxed()),*).prop_map(|nest!($($field),*)| $name { $($field),* })
    };
}

/// Nested pairs, since tuples of strategies have a limited length.
macro_rules! nest {
    ($last:ident) => { $last };
    ($first:ident, $($rest:ident),*) => { ($first, nest!($($rest),*)) };
    ($last:expr) => { $last };
    ($first:expr, $($rest:expr),*) => { ($first, nest!($($rest),*)) };
}

fn text(max_chars: usize) -> impl Strategy<Value = Option<Text<'static>>> {
    let length = prop_oneof![0..=max_chars, Just(0), Just(max_chars)];
    let chars = length.prop_flat_map(|length| vec(proptest::char::range('\0', '~'), length));
    maybe(chars.prop_map(|chars| String::from_iter(chars).into()))
}

fn octets(count: RangeInclusive<usize>, unit: usize) -> impl Strategy<Value = Bytes<'static>> {
    count.prop_flat_map(move |count| vec(any::<u8>(), count * unit)).prop_map(Bytes::from)
}

fn address() -> impl Strategy<Value = Address<'static>> {
    random!(Address { urn: maybe(0..1u32 << 24), unit_name: text(64) })
}

fn timestamp() -> impl Strategy<Value = Timestamp> {
    random!(Timestamp {
        year: 0..100u8,
        month: 1..=12u8,
        day: 1..=31u8,
        hour: 0..24u8,
        minute: 0..60u8,
        second: 0..64u8,
        extension: maybe(0..4096u16),
    })
}

fn future_use() -> impl Strategy<Value = FutureUse<'static>> {
    let group = || maybe("[01]{0,40}".prop_map(Text::from));
    random!(FutureUse {
        first: group(),
        second: group(),
        third: group(),
        fourth: group(),
        fifth: group(),
    })
}

fn security() -> impl Strategy<Value = Security<'static>> {
    let signature = || maybe(random!(Authentication { signature: octets(1..=6, 8) }));
    let tokens = (1..3usize)
        .prop_flat_map(|blocks| vec(random!(KeyToken { data: octets(1..=1, blocks * 8) }), 1..=17));
    random!(Security {
        parameters: 0..16u8,
        keying_material: maybe(random!(KeyingMaterial { id: octets(1..=8, 1) })),
        initialization: maybe(random!(Initialization { data: octets(1..=16, 8) })),
        key_tokens: maybe(random!(KeyTokens { tokens: tokens })),
        authentication_a: signature(),
        authentication_b: signature(),
        signed_acknowledgment_requested: any::<bool>(),
        padding: maybe(prop_oneof![
            random!(Padding { data: octets(0..=9, 1).prop_map(Some), omitted_octets: Just(0) }),
            random!(Padding { data: Just(None), omitted_octets: any::<u8>() }),
        ]),
    })
}

fn message() -> impl Strategy<Value = Message<'static>> {
    let perishes = timestamp().prop_map(|Timestamp { year, month, day, hour, minute, .. }| {
        DateTimeGroup { year, month, day, hour, minute, second: 63 }
    });
    random!(Message {
        format: select(&[MessageFormat::Link16, MessageFormat::Vmf, MessageFormat::XmlVmf]),
        standard_version: maybe(0..16u8),
        vmf_identification: maybe(random!(VmfIdentification {
            functional_area: 0..16u8,
            number: 1..128u8,
            subtype: maybe(0..128u8),
        })),
        file_name: text(64),
        size: maybe(0..1u32 << 20),
        operation: select(&[Operation::Operation, Operation::Simulation, Operation::Test]),
        retransmitted: any::<bool>(),
        precedence: select(&[Precedence::Routine, Precedence::Flash, Precedence::Critic]),
        classification: select(&[Classification::Confidential, Classification::TopSecret]),
        release_markings: vec(random!(ReleaseMarking { country: 0..512u16 }), 0..=16),
        originated: maybe(timestamp()),
        perishes: maybe(perishes),
        acknowledgment_request: maybe(random!(AcknowledgmentRequest {
            machine: any::<bool>(),
            operator: any::<bool>(),
            operator_reply: any::<bool>(),
        })),
        response: maybe(random!(Response {
            originated: timestamp(),
            receipt: select(&[Receipt::MachineReceipt, Receipt::WillComply]),
            cannot_comply_reason: maybe(0..8u8),
            cannot_process_reason: maybe(0..64u8),
            amplification: text(50),
        })),
        references: vec(
            random!(Reference { originator: address(), originated: timestamp() }),
            0..=4
        ),
        future_use: future_use(),
        security: maybe(security()),
    })
}

fn header() -> impl Strategy<Value = Header<'static>> {
    let recipient = address().prop_map(|Address { urn, unit_name }| Recipient { urn, unit_name });
    let addressee =
        address().prop_map(|Address { urn, unit_name }| InformationAddressee { urn, unit_name });
    random!(Header {
        version: 3..15u8,
        compression: maybe(select(&[Compression::UnixCompress, Compression::Gzip])),
        originator: maybe(address()),
        recipients: vec(recipient, 0..4),
        information_addressees: vec(addressee, 0..4),
        header_size: maybe(Just(HeaderSize::default())),
        leading_future_use: future_use(),
        messages: vec(message(), 1..4),
        trailing_future_use: future_use(),
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2045),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_round_trip(mut header in header()) {
        let bytes = header.to_bytes()?;
        if let Some(size) = &mut header.header_size {
            size.octets = bytes.len().try_into()?;
        }
        prop_assert_eq!(Header::parse(&bytes)?, header);
    }

    #[test]
    fn a_truncated_header_is_an_error(header in header(), cut: Index) {
        let bytes = header.to_bytes()?;
        let error = Header::parse(&bytes[..cut.index(bytes.len())]).unwrap_err();
        prop_assert!(error.position_bits().is_some(), "{}", error);
    }

    #[test]
    fn damage_gives_a_header_or_an_error(header in header(), flips in vec(any::<Index>(), 1..4)) {
        let mut bytes = header.to_bytes()?;
        for flip in flips {
            let bit = flip.index(bytes.len() * 8);
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
        match Header::parse_prefix(&bytes) {
            Ok((header, rest)) => {
                prop_assert_eq!(header.to_bytes()?.len(), bytes.len() - rest.len());
            }
            Err(error) => prop_assert!(error.position_bits().is_some(), "{}", error),
        }
    }
}
