//! Captures with known contents.

use std::fs;
use std::process::Command;

use dfdl_runtime::{Parse, Unparse};
use example_pcap::*;

use crate::wire::{Address, Route, capture, ethernet};

const CLIENT: Address = [192, 0, 2, 1];
const SERVER: Address = [198, 51, 100, 7];
const OUT: Route = Route(CLIENT, SERVER);
const ROUTER_ALERT: [u8; 4] = [0x94, 4, 0, 0];
const SEGMENT_SIZE: [u8; 4] = [2, 4, 5, 0xB4];

/// Eight frames, of which the first six are to or from `client`.
fn frames(client: Address) -> Vec<Vec<u8>> {
    let (out, back) = (Route(client, SERVER), Route(SERVER, client));
    let large = out.udp(&[7; 24]);
    vec![
        out.frame(6, 0x4000, &ROUTER_ALERT, &out.tcp(&SEGMENT_SIZE, b"hello")),
        out.frame(6, 0x4000, &[], &out.tcp(&[], b"")),
        [back.frame(17, 0, &[], &back.udp(b"hi!")), vec![0; 15]].concat(),
        out.frame(17, 0x2000, &[], &large[..16]),
        out.frame(17, 2, &[], &large[16..]),
        out.frame(1, 0, &[], &[8, 0, 0xF7, 0xFF, 0, 0, 0, 0]),
        ethernet(0x88B5, b"not IP"),
        vec![1, 2, 3],
    ]
}

#[test]
fn every_field_is_read_in_both_byte_orders() {
    let tcp = Tcp {
        source_port: 1025,
        destination_port: 80,
        sequence_number: 256,
        acknowledgment_number: 512,
        ack: true,
        psh: true,
        window: 4096,
        checksum: u16::from_be_bytes(OUT.tcp(&SEGMENT_SIZE, b"hello")[16..18].try_into().unwrap()),
        options: SEGMENT_SIZE.into(),
        data: b"hello".into(),
        ..Tcp::default()
    };
    let datagram = Ipv4 {
        dscp: 46,
        ecn: 1,
        identification: 0x1234,
        reserved: false,
        dont_fragment: true,
        more_fragments: false,
        fragment_offset: 0,
        time_to_live: 63,
        source: u32::from_be_bytes(CLIENT),
        destination: u32::from_be_bytes(SERVER),
        options: ROUTER_ALERT.into(),
        checksum_was_valid: true,
        payload: Transport::Tcp(tcp),
    };
    let frame = Frame::Ethernet(Ethernet {
        destination: [2, 0, 0, 0, 0, 2].into(),
        source: [2, 0, 0, 0, 0, 1].into(),
        payload: Network::Ipv4 { datagram, trailer: [].into() },
    });
    let first = Packet { seconds: 1_700_000_000, fraction: 250_000, omitted_bytes: 0, frame };

    for (big_endian, magic) in
        [(true, Magic::BigEndianMicroseconds), (false, Magic::LittleEndianMicroseconds)]
    {
        let bytes = capture(big_endian, &frames(CLIENT));
        let parsed = Capture::parse(&bytes).unwrap();
        assert_eq!(parsed.header, FileHeader { magic, snap_length: 65_535, ..Default::default() });
        assert_eq!(parsed.packets[0], first);
        assert_eq!(parsed.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn lengths_and_checksums_follow_a_change() {
    let before = [OUT.frame(6, 0, &[], &OUT.tcp(&[], b"")), OUT.frame(17, 0, &[], &OUT.udp(b"a"))];
    let bytes = capture(false, &before);
    let mut parsed = Capture::parse(&bytes).unwrap();
    for datagram in parsed.packets.iter_mut().filter_map(Packet::ipv4_mut) {
        datagram.options = [1].into();
        match &mut datagram.payload {
            Transport::Tcp(tcp) => tcp.options = SEGMENT_SIZE.into(),
            Transport::Udp(udp) => udp.data = b"longer".into(),
            Transport::Other(other) => panic!("{other:?}"),
        }
        datagram.update_transport_checksum().unwrap();
    }
    let after = [
        OUT.frame(6, 0, &[1, 0, 0, 0], &OUT.tcp(&SEGMENT_SIZE, b"")),
        OUT.frame(17, 0, &[1, 0, 0, 0], &OUT.udp(b"longer")),
    ];
    assert_eq!(parsed.to_bytes().unwrap(), capture(false, &after));
}

#[test]
fn a_wrong_header_checksum_is_noted_and_mended() {
    let good = OUT.frame(17, 0, &ROUTER_ALERT, &OUT.udp(b""));
    let mut bad = good.clone();
    bad[24] ^= 1;
    let bytes = capture(true, &[bad]);
    let parsed = Capture::parse(&bytes).unwrap();
    assert!(!parsed.packets[0].ipv4().unwrap().checksum_was_valid);
    assert_eq!(parsed.to_bytes().unwrap(), capture(true, &[good]));
}

#[test]
fn udp_without_a_checksum_stays_without() {
    let file = |route: Route| {
        let frame = |fragment| route.frame(17, fragment, &[], &[0, 1, 0, 2, 0, 8, 0, 0]);
        capture(true, &[frame(0), frame(0x2000)])
    };
    let bytes = file(OUT);
    let mut parsed = Capture::parse(&bytes).unwrap();
    assert_eq!(parsed.replace_address(SERVER.into(), CLIENT.into()).unwrap(), 2);
    assert_eq!(parsed.to_bytes().unwrap(), file(Route(CLIENT, CLIENT)));
}

#[test]
fn malformed_segments_are_kept_as_bytes() {
    let short_udp = [OUT.udp(b"a"), vec![9]].concat();
    let mut short_header = OUT.tcp(&[], b"");
    short_header[12] = 0x40;
    for (protocol, data) in [(17, short_udp), (17, vec![0; 8]), (6, short_header), (6, vec![])] {
        let bytes = capture(true, &[OUT.frame(protocol, 0, &[], &data)]);
        let parsed = Capture::parse(&bytes).unwrap();
        let expected = Transport::Other(Opaque { protocol, data: data.into() });
        assert_eq!(parsed.packets[0].ipv4().unwrap().payload, expected);
        assert_eq!(parsed.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn a_frame_captured_in_part_keeps_its_original_length() {
    let whole = &frames(CLIENT)[0];
    for length in 0..whole.len() {
        let mut bytes = capture(true, &[whole[..length].to_vec()]);
        bytes[39] = whole.len() as u8;
        let parsed = Capture::parse(&bytes).unwrap();
        assert_eq!(parsed.packets[0].omitted_bytes as usize, whole.len() - length);
        assert_eq!(parsed.packets[0].ipv4(), None);
        assert_eq!(parsed.to_bytes().unwrap(), bytes);
    }
}

#[test]
fn another_link_type_is_kept_as_bytes() {
    let frames = frames(CLIENT);
    let mut bytes = capture(true, &frames);
    bytes[23] = 101;
    let parsed = Capture::parse(&bytes).unwrap();
    assert_eq!(parsed.packets[0].frame, Frame::Other((&frames[0]).into()));
}

#[test]
fn a_file_can_end_only_after_a_packet() {
    let frames = frames(CLIENT);
    let bytes = capture(false, &frames);
    let ends: Vec<_> = (0..=8).map(|count| capture(false, &frames[..count]).len()).collect();
    for length in 0..=bytes.len() {
        match Capture::parse(&bytes[..length]) {
            Ok(parsed) => assert_eq!(ends[parsed.packets.len()], length),
            Err(error) => {
                assert!(!ends.contains(&length) && error.position_bits().is_some(), "{error}");
            }
        }
    }
}

#[test]
fn oversized_parts_are_refused() {
    let bytes = capture(true, &frames(CLIENT));
    let changes: [fn(&mut Ipv4); 2] = [
        |datagram| datagram.options = [1; 41].into(),
        |datagram| {
            datagram.payload =
                Transport::Tcp(Tcp { data: vec![0; 65_500].into(), ..Tcp::default() })
        },
    ];
    for (change, field) in changes.into_iter().zip(["headerWords", "totalLength"]) {
        let mut parsed = Capture::parse(&bytes).unwrap();
        change(parsed.packets[0].ipv4_mut().unwrap());
        let error = parsed.to_bytes().unwrap_err();
        assert!(error.path().ends_with(field), "{error}");
    }
}

fn run(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_example-pcap")).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_program_rewrites_an_address_and_lists_flows() {
    let input = concat!(env!("CARGO_TARGET_TMPDIR"), "/before.pcap");
    let output = concat!(env!("CARGO_TARGET_TMPDIR"), "/after.pcap");
    fs::write(input, capture(true, &frames(CLIENT))).unwrap();
    let report = run(&["rewrite", input, "192.0.2.1", "203.0.113.9", output]);
    assert_eq!(report, "changed 6 of 8 packets\n");
    assert_eq!(fs::read(output).unwrap(), capture(true, &frames([203, 0, 113, 9])));

    let expected = [
        "packets  data bytes  flow",
        "      1           8  protocol 1 203.0.113.9 > 198.51.100.7",
        "      2           5  tcp 203.0.113.9:1025 > 198.51.100.7:80",
        "      1           3  udp 198.51.100.7:1026 > 203.0.113.9:7",
        "      2          32  udp 203.0.113.9 > 198.51.100.7",
    ];
    assert_eq!(run(&["flows", output]).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn the_program_writes_a_sample() {
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/sample.pcap");
    run(&["sample", path]);
    assert_eq!(Capture::parse(&fs::read(path).unwrap()).unwrap().flows().len(), 2);
}
