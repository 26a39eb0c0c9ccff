//! Random captures, whole and damaged.

use dfdl_runtime::{Bytes, Parse, Unparse};
use example_pcap::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::wire::{self, Address, Route};

fn data() -> impl Strategy<Value = Bytes<'static>> {
    vec(any::<u8>(), 0..24).prop_map(Bytes::from)
}

fn options() -> impl Strategy<Value = Bytes<'static>> {
    vec(any::<[u8; 4]>(), 0..=10).prop_map(|words| words.concat().into())
}

prop_compose! {
    fn tcp()(
        [source_port, destination_port, window, checksum, urgent_pointer] in any::<[u16; 5]>(),
        [sequence_number, acknowledgment_number] in any::<[u32; 2]>(),
        [cwr, ece, urg, ack, psh, rst, syn, fin] in any::<[bool; 8]>(),
        (reserved, options, data) in (0..16u8, options(), data()),
    ) -> Transport<'static> {
        Transport::Tcp(Tcp {
            source_port, destination_port, sequence_number, acknowledgment_number, reserved,
            cwr, ece, urg, ack, psh, rst, syn, fin, window, checksum, urgent_pointer, options, data,
        })
    }
}

fn transport() -> impl Strategy<Value = Transport<'static>> {
    let udp = (any::<[u16; 3]>(), data()).prop_map(
        |([source_port, destination_port, checksum], data)| {
            Transport::Udp(Udp { source_port, destination_port, checksum, data })
        },
    );
    let other = (18..=255u8, data())
        .prop_map(|(protocol, data)| Transport::Other(Opaque { protocol, data }));
    prop_oneof![tcp(), udp, other]
}

prop_compose! {
    fn ipv4()(
        (dscp, ecn, offset) in (0..64u8, 0..4u8, 0..8192u16),
        (identification, time_to_live, source, destination) in any::<(u16, u8, u32, u32)>(),
        [reserved, dont_fragment, more] in any::<[bool; 3]>(),
        (options, payload, trailer) in (options(), transport(), data()),
    ) -> Network<'static> {
        // A fragment is never read as TCP or UDP.
        let (more_fragments, fragment_offset) =
            if matches!(payload, Transport::Other(_)) { (more, offset) } else { (false, 0) };
        let datagram = Ipv4 {
            dscp, ecn, identification, reserved, dont_fragment, more_fragments, fragment_offset,
            time_to_live, source, destination, options, checksum_was_valid: true, payload,
        };
        Network::Ipv4 { datagram, trailer }
    }
}

prop_compose! {
    fn packet()(
        (seconds, fraction, omitted_bytes) in (any::<u32>(), any::<u32>(), 0..2000u32),
        [destination, source] in any::<[[u8; 6]; 2]>(),
        payload in prop_oneof![
            4 => ipv4().boxed(),
            1 => (0x0801..=0xFFFFu16, data())
                .prop_map(|(ether_type, data)| Network::Other { ether_type, data }),
        ],
    ) -> Packet<'static> {
        let ethernet = Ethernet { destination: destination.into(), source: source.into(), payload };
        Packet { seconds, fraction, omitted_bytes, frame: Frame::Ethernet(ethernet) }
    }
}

fn capture() -> impl Strategy<Value = Capture<'static>> {
    let magic = select(&[
        Magic::LittleEndianMicroseconds,
        Magic::LittleEndianNanoseconds,
        Magic::BigEndianMicroseconds,
        Magic::BigEndianNanoseconds,
    ]);
    (magic, vec(packet(), 0..4)).prop_map(|(magic, packets)| Capture {
        header: FileHeader { magic, ..FileHeader::default() },
        packets,
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(791),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_round_trip(capture in capture()) {
        let bytes = capture.to_bytes()?;
        prop_assert_eq!(Capture::parse(&bytes)?, capture);
    }

    #[test]
    fn a_rewritten_capture_has_the_right_checksums(
        [old, new, peer] in any::<[Address; 3]>(),
        (options, data, big_endian) in (options(), data(), any::<bool>()),
    ) {
        prop_assume!(old != peer);
        let file = |host| {
            let (out, back) = (Route(host, peer), Route(peer, host));
            let tcp = out.tcp(&options, &data);
            wire::capture(big_endian, &[
                out.frame(6, 0, &options, &tcp),
                out.frame(6, 0x2000, &[], &[&tcp[..], &[0; 4]].concat()[..24]),
                back.frame(17, 0, &options, &back.udp(&data)),
            ])
        };
        let bytes = file(old);
        let mut capture = Capture::parse(&bytes)?;
        prop_assert_eq!(capture.replace_address(old.into(), new.into())?, 3);
        prop_assert_eq!(capture.to_bytes()?, file(new));
    }

    #[test]
    fn damage_gives_a_capture_or_an_error(
        capture in capture(),
        changes in vec(any::<(Index, u8)>(), 0..6),
        cut in proptest::option::weighted(0.2, any::<Index>()),
    ) {
        let mut bytes = capture.to_bytes()?;
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        match Capture::parse(&bytes) {
            Ok(capture) => {
                // Nothing is lost but the two bytes of each wrong header checksum.
                let datagrams = capture.packets.iter().filter_map(Packet::ipv4);
                let mended = datagrams.filter(|datagram| !datagram.checksum_was_valid).count();
                let written = capture.to_bytes()?;
                prop_assert_eq!(written.len(), bytes.len());
                let changed = written.iter().zip(&bytes).filter(|(a, b)| a != b).count();
                prop_assert!(changed <= 2 * mended);
            }
            Err(error) => prop_assert!(error.position_bits().is_some(), "{}", error),
        }
    }
}
