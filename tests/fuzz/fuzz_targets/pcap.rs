//! The parser of the packet capture example.

#![no_main]

use dfdl_fuzz::{parse, seed, unparse};
use dfdl_runtime::Parse;
use example_pcap::*;

fn capture(payload: Transport<'static>) -> Vec<u8> {
    let datagram = Ipv4 { payload, ..Ipv4::default() };
    let ethernet = Ethernet {
        destination: [1; 6].into(),
        source: [2; 6].into(),
        payload: Network::Ipv4 { datagram, trailer: [0; 4].into() },
    };
    let packet = Packet { frame: Frame::Ethernet(ethernet), ..Packet::default() };
    unparse(&Capture { packets: vec![packet], ..Capture::default() }).unwrap()
}

libfuzzer_sys::fuzz_target!(
    init: seed("pcap", [Transport::Tcp(Tcp::default()), Transport::Udp(Udp::default())].map(capture)),
    |input: &[u8]| {
        // Unparsing mends checksums, so it is the data that must come out the same again.
        if let Some(bytes) = parse::<Capture<'_>>(input).as_ref().and_then(unparse) {
            assert_eq!(unparse(&Capture::parse(&bytes).unwrap()), Some(bytes));
        }
    }
);
