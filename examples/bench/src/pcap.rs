//! Small TCP and UDP packets, through the pcap example.

use dfdl_runtime::{Parse, Unparse};
use etherparse::{
    Ethernet2Header, IpNumber, Ipv4Header, PacketBuilder, TcpHeader, TransportHeader, UdpHeader,
};
use example_pcap::{Capture, Transport};
use pcap_parser::{parse_pcap_frame, parse_pcap_header};

use crate::harness::{Bench, unparser, whole};
use crate::random::Random;

const PEERS: &str = "pcap-parser+etherparse";

/// Little-endian, version 2.4, Ethernet.
const FILE_HEADER: [u32; 6] = [0xA1B2_C3D4, 0x0004_0002, 0, 0, 0xFFFF, 1];

struct Packet<'a> {
    seconds: u32,
    fraction: u32,
    ethernet: Ethernet2Header,
    ip: Ipv4Header,
    checksum_was_valid: bool,
    transport: TransportHeader,
    data: &'a [u8],
}

fn put_words(words: &[u32], out: &mut Vec<u8>) {
    words.iter().for_each(|word| out.extend_from_slice(&word.to_le_bytes()));
}

/// A capture of at least `length_bytes`. A shorter one is the start of a longer one.
pub fn capture(length_bytes: usize) -> Vec<u8> {
    let (mut random, mut data) = (Random::new(), Vec::new());
    put_words(&FILE_HEADER, &mut data);
    while data.len() < length_bytes {
        let [a, b, c, d, e, f, g, h] = random.bits(64).to_le_bytes();
        let ip = PacketBuilder::ethernet2([2, a, b, c, d, e], [2, h, g, f, e, d]).ipv4(
            [10, a, b, c],
            [10, f, g, h],
            64,
        );
        let (payload, mut frame) = (random.several(18, 64, |it| it.bits(8) as u8), Vec::new());
        let (source, destination) = (random.bits(16) as u16, random.bits(16) as u16);
        if random.chance(50) {
            ip.tcp(source, destination, random.bits(32) as u32, 4096)
                .ack(7)
                .write(&mut frame, &payload)
                .unwrap();
        } else {
            ip.udp(source, destination).write(&mut frame, &payload).unwrap();
        }
        let length = frame.len() as u32;
        put_words(&[random.bits(31) as u32, random.bits(19) as u32, length, length], &mut data);
        data.extend(frame);
    }
    data
}

fn parse_with_peers(data: &[u8]) -> Option<Vec<Packet<'_>>> {
    let ((mut rest, _), mut packets) = (parse_pcap_header(data).ok()?, Vec::new());
    while !rest.is_empty() {
        let (after, block) = parse_pcap_frame(rest).ok()?;
        let (ethernet, data) = Ethernet2Header::from_slice(block.data).ok()?;
        let (ip, data) = Ipv4Header::from_slice(data).ok()?;
        let (transport, data) = match ip.protocol {
            IpNumber::TCP => TcpHeader::from_slice(data)
                .ok()
                .map(|(it, data)| (TransportHeader::Tcp(it), data))?,
            _ => UdpHeader::from_slice(data)
                .ok()
                .map(|(it, data)| (TransportHeader::Udp(it), data))?,
        };
        let checksum_was_valid = ip.calc_header_checksum() == ip.header_checksum;
        packets.push(Packet {
            seconds: block.ts_sec,
            fraction: block.ts_usec,
            ethernet,
            ip,
            checksum_was_valid,
            transport,
            data,
        });
        rest = after;
    }
    Some(packets)
}

/// `Ipv4Header::write` computes the checksum afresh, as the schema does.
fn unparse_with_peers(packets: &[Packet<'_>], out: &mut Vec<u8>) {
    put_words(&FILE_HEADER, out);
    for packet in packets {
        let length = (Ethernet2Header::LEN
            + packet.ip.header_len()
            + packet.transport.header_len()
            + packet.data.len()) as u32;
        put_words(&[packet.seconds, packet.fraction, length, length], out);
        packet
            .ethernet
            .write(out)
            .and_then(|()| packet.ip.write(out))
            .and_then(|()| packet.transport.write(out))
            .unwrap();
        out.extend_from_slice(packet.data);
    }
}

fn is_same(ours: &example_pcap::Packet<'_>, theirs: &Packet<'_>) -> bool {
    let Some(ip) = ours.ipv4() else { return false };
    let is_same_transport = match (&ip.payload, &theirs.transport) {
        (Transport::Tcp(a), TransportHeader::Tcp(b)) => {
            (a.source_port, a.sequence_number, &*a.data)
                == (b.source_port, b.sequence_number, theirs.data)
        }
        (Transport::Udp(a), TransportHeader::Udp(b)) => {
            (a.source_port, a.checksum, &*a.data) == (b.source_port, b.checksum, theirs.data)
        }
        _ => false,
    };
    let wanted = (theirs.seconds, theirs.ip.source, theirs.checksum_was_valid);
    is_same_transport && (ours.seconds, ip.source.to_be_bytes(), ip.checksum_was_valid) == wanted
}

pub fn run(bench: &mut Bench) {
    let data = capture(bench.input_bytes);
    let (ours, theirs) = ([Capture::parse(&data).unwrap()], [parse_with_peers(&data).unwrap()]);
    let records = theirs[0].len();
    assert!(
        ours[0].packets.len() == records
            && ours[0].packets.iter().zip(&theirs[0]).all(|(a, b)| is_same(a, b))
    );
    let parsers = vec![
        whole("generated", || Capture::parse(&data).unwrap()),
        whole(PEERS, || parse_with_peers(&data)),
    ];
    bench.race("parse", records, data.len(), parsers);
    let unparsers = vec![
        unparser("generated", &ours, &data, |capture, out| capture.unparse(out).unwrap()),
        unparser(PEERS, &theirs, &data, |packets, out| unparse_with_peers(packets, out)),
    ];
    bench.race("unparse", records, data.len(), unparsers);
}

#[cfg(corpus)]
pub fn count_packets(capture: &[u8]) -> usize {
    parse_with_peers(capture).unwrap().len()
}

#[cfg(corpus)]
mod public {
    dfdl_runtime::include_schema!("pcap");
}

/// A capture as the public schema writes it, which then comes back byte for byte.
#[cfg(corpus)]
pub fn respell(capture: &[u8]) -> Vec<u8> {
    public::Pcap::parse(capture).unwrap().to_bytes().unwrap()
}

/// The same capture through the public PCAP schema, which spells addresses as strings.
#[cfg(corpus)]
pub fn run_public(bench: &mut Bench) {
    use crate::daffodil::{self, schema};

    let data = respell(&capture(bench.input_bytes));
    let capture = public::Pcap::parse(&data).unwrap();
    let records = capture.packet.len();
    let mut parsers = vec![whole("generated", || public::Pcap::parse(&data).unwrap())];
    let share = self::capture(daffodil::SHARE_BYTES.min(bench.input_bytes));
    let share_records = count_packets(&share);
    parsers.extend(daffodil::parser(bench, &schema!("pcap"), [(respell(&share), share_records)]));
    bench.race("parse", records, data.len(), parsers);
    let captures = [capture];
    let unparsers =
        vec![unparser("generated", &captures, &data, |capture, out| capture.unparse(out).unwrap())];
    bench.race("unparse", records, data.len(), unparsers);
}
