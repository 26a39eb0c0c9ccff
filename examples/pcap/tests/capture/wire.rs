//! Makes packets with no help from the schema or the library.

pub type Address = [u8; 4];

/// The checksum by arithmetic modulo 65535, which is what carrying around amounts to.
fn checksum(bytes: &[u8]) -> [u8; 2] {
    let weighted = bytes.iter().zip([256, 1].into_iter().cycle());
    let sum: u64 = weighted.map(|(&byte, weight)| u64::from(byte) * weight).sum();
    (((0xFFFF - sum % 0xFFFF) % 0xFFFF) as u16).to_be_bytes()
}

fn length(bytes: usize) -> [u8; 2] {
    u16::try_from(bytes).unwrap().to_be_bytes()
}

#[derive(Debug, Clone, Copy)]
pub struct Route(pub Address, pub Address);

impl Route {
    fn segment_checksum(self, protocol: u8, segment: &[u8]) -> [u8; 2] {
        checksum(&[&self.0[..], &self.1, &[0, protocol], &length(segment.len()), segment].concat())
    }

    /// From port 1025 to 80, with ACK and PSH.
    pub fn tcp(self, options: &[u8], data: &[u8]) -> Vec<u8> {
        let offset = (5 + options.len() as u8 / 4) << 4;
        let header = [4, 1, 0, 80, 0, 0, 1, 0, 0, 0, 2, 0, offset, 0x18, 16, 0, 0, 0, 0, 0];
        let mut segment = [&header, options, data].concat();
        let sum = self.segment_checksum(6, &segment);
        segment[16..18].copy_from_slice(&sum);
        segment
    }

    /// From port 1026 to 7.
    pub fn udp(self, data: &[u8]) -> Vec<u8> {
        let mut segment = [&[4, 2, 0, 7][..], &length(8 + data.len()), &[0, 0], data].concat();
        let sum = self.segment_checksum(17, &segment);
        segment[6..8].copy_from_slice(if sum == [0, 0] { &[0xFF, 0xFF] } else { &sum });
        segment
    }

    /// An Ethernet frame with an IPv4 datagram. `fragment` is the flags and the offset.
    pub fn frame(self, protocol: u8, fragment: u16, options: &[u8], payload: &[u8]) -> Vec<u8> {
        let mut header = vec![0x45 + options.len() as u8 / 4, 0xB9];
        header.extend(length(20 + options.len() + payload.len()));
        header.extend([0x12, 0x34]);
        header.extend(fragment.to_be_bytes());
        header.extend([&[63, protocol, 0, 0], &self.0, &self.1, options].concat());
        let sum = checksum(&header);
        header[10..12].copy_from_slice(&sum);
        ethernet(0x0800, &[&header, payload].concat())
    }
}

pub fn ethernet(ether_type: u16, payload: &[u8]) -> Vec<u8> {
    [&[2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1][..], &ether_type.to_be_bytes(), payload].concat()
}

/// A file of Ethernet frames with times in microseconds.
pub fn capture(big_endian: bool, frames: &[Vec<u8>]) -> Vec<u8> {
    let word = if big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
    let version = if big_endian { 0x0002_0004 } else { 0x0004_0002 };
    let mut file = [0xA1B2_C3D4, version, 0, 0, 65_535, 1].map(word).concat();
    for frame in frames {
        let length = frame.len() as u32;
        file.extend([1_700_000_000, 250_000, length, length].map(word).concat());
        file.extend(frame);
    }
    file
}
