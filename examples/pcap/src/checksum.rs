//! The Internet checksum (RFC 1071) of IPv4, TCP and UDP.

use dfdl_runtime::{Consumed, Decoded, Error, Layer, LayerError, Unparse};

use crate::{Ipv4, Tcp, Transport, Udp};

/// The checksum of the parts in a row. Only the last may have an odd length.
#[inline(always)]
fn checksum(parts: &[&[u8]]) -> u16 {
    let mut sum = 0u64;
    for part in parts {
        let (words, odd) = part.as_chunks();
        sum += words.iter().map(|&word| u64::from(u16::from_be_bytes(word))).sum::<u64>();
        sum += odd.first().map_or(0, |&byte| u64::from(byte) << 8);
    }
    while sum > 0xFFFF {
        sum = (sum & 0xFFFF) + (sum >> 16);
    }
    !(sum as u16)
}

/// The layer `IPv4Checksum`, for a header of any length.
pub(crate) struct HeaderChecksum(u16);

impl HeaderChecksum {
    #[inline]
    pub(crate) fn new() -> Result<Self, LayerError> {
        Ok(Self(0))
    }

    /// The variable `IPv4Checksum`.
    pub(crate) fn ipv4_checksum(&self) -> u16 {
        self.0
    }

    #[inline]
    fn compute(&mut self, header: &[u8]) -> Result<(), LayerError> {
        let Some((fixed, options)) = header.split_first_chunk::<20>() else {
            return Err(LayerError::new("an IPv4 header has at least 20 bytes"));
        };
        self.0 = checksum(&[&fixed[..10], &fixed[12..], options]);
        Ok(())
    }
}

impl Layer for HeaderChecksum {
    #[inline]
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let header = input.first().and_then(|first| input.get(..usize::from(first & 0xF) * 4));
        let header = header.ok_or_else(LayerError::truncated)?;
        self.compute(header)?;
        Ok(Decoded::new(header, Consumed::Bytes(header.len())))
    }

    fn encode(&mut self, header: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        let start = out.len();
        out.extend_from_slice(header);
        self.encode_in_place(&mut out[start..]).map(drop)
    }

    #[inline]
    fn encode_in_place(&mut self, header: &mut [u8]) -> Result<bool, LayerError> {
        self.compute(header)?;
        header[10..12].copy_from_slice(&self.0.to_be_bytes());
        Ok(true)
    }
}

impl Ipv4<'_> {
    /// Computes the TCP or UDP checksum afresh. A UDP checksum of 0 means none, and stays 0.
    ///
    /// # Errors
    ///
    /// If the segment cannot be unparsed.
    pub fn update_transport_checksum(&mut self) -> Result<(), Error> {
        let (addresses, protocol) = (self.addresses(), self.payload.protocol());
        let compute = |segment: Vec<u8>| {
            let length = (segment.len() as u32).to_be_bytes();
            checksum(&[&addresses, &[0, protocol], &length, &segment])
        };
        match &mut self.payload {
            Transport::Tcp(tcp) => {
                tcp.checksum = compute(Tcp { checksum: 0, ..tcp.clone() }.to_bytes()?);
            }
            Transport::Udp(udp) if udp.checksum != 0 => {
                udp.checksum = nonzero(compute(Udp { checksum: 0, ..udp.clone() }.to_bytes()?));
            }
            _ => {}
        }
        Ok(())
    }

    /// Sets the source and the destination, which the TCP and UDP checksums cover too.
    pub(crate) fn set_addresses(&mut self, addresses: [u32; 2]) -> Result<(), Error> {
        let old = self.addresses();
        [self.source, self.destination] = addresses;
        self.adjust_first_fragment(old);
        self.update_transport_checksum()
    }

    /// A first fragment has a checksum of data that is elsewhere, so it can only be adjusted by
    /// the change in the addresses (RFC 1624).
    fn adjust_first_fragment(&mut self, old_addresses: [u8; 8]) {
        let new_addresses = self.addresses();
        let (Transport::Other(fragment), 0, true) =
            (&mut self.payload, self.fragment_offset, self.more_fragments)
        else {
            return;
        };
        let field = match fragment.protocol {
            Transport::TCP => 16..18,
            Transport::UDP => 6..8,
            _ => return,
        };
        let Some(&[high, low]) = fragment.data.get(field.clone()) else { return };
        let is_udp = fragment.protocol == Transport::UDP;
        if is_udp && [high, low] == [0, 0] {
            return;
        }
        let sum = checksum(&[&[!high, !low], &old_addresses.map(|byte| !byte), &new_addresses]);
        let mut data = fragment.data.to_vec();
        data[field].copy_from_slice(&if is_udp { nonzero(sum) } else { sum }.to_be_bytes());
        fragment.data = data.into();
    }

    fn addresses(&self) -> [u8; 8] {
        (u64::from(self.source) << 32 | u64::from(self.destination)).to_be_bytes()
    }
}

/// UDP writes a checksum of zero as the other zero of ones' complement.
fn nonzero(checksum: u16) -> u16 {
    if checksum == 0 { 0xFFFF } else { checksum }
}
