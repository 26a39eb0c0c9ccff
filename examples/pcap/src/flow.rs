//! Packets grouped by where they go.

use std::collections::BTreeMap;
use std::fmt;
use std::net::Ipv4Addr;

use crate::{Capture, Ipv4, Packet, Transport};

/// One direction of a conversation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flow {
    /// The IP protocol number.
    pub protocol: u8,
    /// The sender.
    pub source: Ipv4Addr,
    /// The receiver.
    pub destination: Ipv4Addr,
    /// The source and destination ports, for TCP and UDP that is not in fragments.
    pub ports: Option<(u16, u16)>,
}

/// How much a flow carried.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Traffic {
    /// The number of packets.
    pub packets: usize,
    /// What follows the last header that was parsed.
    pub data_bytes: usize,
}

impl Capture<'_> {
    /// The IPv4 traffic of each flow.
    pub fn flows(&self) -> BTreeMap<Flow, Traffic> {
        let mut flows = BTreeMap::<_, Traffic>::new();
        for datagram in self.packets.iter().filter_map(Packet::ipv4) {
            let Ipv4 { source, destination, payload, .. } = datagram;
            let (ports, data) = match payload {
                Transport::Tcp(tcp) => (Some((tcp.source_port, tcp.destination_port)), &tcp.data),
                Transport::Udp(udp) => (Some((udp.source_port, udp.destination_port)), &udp.data),
                Transport::Other(other) => (None, &other.data),
            };
            let (source, destination) = ((*source).into(), (*destination).into());
            let flow = Flow { protocol: payload.protocol(), source, destination, ports };
            let traffic = flows.entry(flow).or_default();
            traffic.packets += 1;
            traffic.data_bytes += data.len();
        }
        flows
    }
}

impl fmt::Display for Flow {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { protocol, source, destination, ports } = self;
        match *protocol {
            Transport::TCP => write!(f, "tcp ")?,
            Transport::UDP => write!(f, "udp ")?,
            _ => write!(f, "protocol {protocol} ")?,
        }
        match ports {
            Some((from, to)) => write!(f, "{source}:{from} > {destination}:{to}"),
            None => write!(f, "{source} > {destination}"),
        }
    }
}
