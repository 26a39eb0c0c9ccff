//! Packet captures: pcap, Ethernet, IPv4, TCP and UDP.
//!
//! The types are generated. Unparsing recomputes every length and the IPv4 checksum; the TCP and
//! UDP checksums take [`Ipv4::update_transport_checksum`].

mod checksum;
mod flow;
mod pcap {
    dfdl_runtime::include_schema!("pcap");
}

use std::net::Ipv4Addr;

use dfdl_runtime::Error;
pub use flow::{Flow, Traffic};
pub use pcap::*;

impl<'a> Packet<'a> {
    /// The IPv4 datagram, if the frame holds the whole of one.
    pub fn ipv4(&self) -> Option<&Ipv4<'a>> {
        match &self.frame {
            Frame::Ethernet(Ethernet { payload: Network::Ipv4 { datagram, .. }, .. }) => {
                Some(datagram)
            }
            _ => None,
        }
    }

    /// As [`Self::ipv4`], to change it.
    pub fn ipv4_mut(&mut self) -> Option<&mut Ipv4<'a>> {
        match &mut self.frame {
            Frame::Ethernet(Ethernet { payload: Network::Ipv4 { datagram, .. }, .. }) => {
                Some(datagram)
            }
            _ => None,
        }
    }
}

impl Capture<'_> {
    /// Replaces a source or destination address, and gives the number of packets changed.
    ///
    /// # Errors
    ///
    /// As [`Ipv4::update_transport_checksum`].
    pub fn replace_address(&mut self, old: Ipv4Addr, new: Ipv4Addr) -> Result<usize, Error> {
        let mut changed = 0;
        for datagram in self.packets.iter_mut().filter_map(Packet::ipv4_mut) {
            let addresses = [datagram.source, datagram.destination];
            if addresses.contains(&old.into()) {
                let replace = |address| if address == old.to_bits() { new.into() } else { address };
                datagram.set_addresses(addresses.map(replace))?;
                changed += 1;
            }
        }
        Ok(changed)
    }
}

impl Transport<'_> {
    const TCP: u8 = 6;
    const UDP: u8 = 17;

    /// The IP protocol number.
    pub fn protocol(&self) -> u8 {
        match self {
            Self::Tcp(_) => Self::TCP,
            Self::Udp(_) => Self::UDP,
            Self::Other(other) => other.protocol,
        }
    }
}
