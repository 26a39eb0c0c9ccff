//! The header checksum of RFC 791.

use alloc::vec::Vec;

use super::{Decoded, FixedLength, Layer, LayerError};

const HEADER_BYTES: u32 = 20;
const CHECKSUM_OFFSET_BYTES: usize = 10;

/// The layer `IPv4Checksum`.
#[derive(Debug, Default)]
pub struct Ipv4Checksum {
    checksum: u16,
}

impl Ipv4Checksum {
    /// The variable `IPv4Checksum`: what the header's checksum should be.
    pub fn checksum(&self) -> u16 {
        self.checksum
    }

    #[inline]
    fn compute(&mut self, header: &[u8]) {
        let words = header.as_chunks().0.iter().enumerate();
        let sum: u32 = words
            .filter(|(index, _)| *index != CHECKSUM_OFFSET_BYTES / 2)
            .map(|(_, word)| u32::from(u16::from_be_bytes(*word)))
            .sum();
        let fold = |sum: u32| (sum & 0xFFFF) + (sum >> 16);
        self.checksum = !(fold(fold(sum)) as u16);
    }
}

impl Layer for Ipv4Checksum {
    #[inline]
    fn decode<'a>(&mut self, input: &'a [u8], max_bytes: usize) -> Result<Decoded<'a>, LayerError> {
        let decoded = FixedLength::new(HEADER_BYTES).decode(input, max_bytes)?;
        self.compute(&decoded.content);
        Ok(decoded)
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        let field = out.len() + CHECKSUM_OFFSET_BYTES;
        FixedLength::new(HEADER_BYTES).encode(content, out)?;
        self.compute(content);
        out[field..][..2].copy_from_slice(&self.checksum.to_be_bytes());
        Ok(())
    }

    #[inline]
    fn encode_in_place(&mut self, content: &mut [u8]) -> Result<bool, LayerError> {
        if content.len() != HEADER_BYTES as usize {
            return Ok(false);
        }
        self.compute(content);
        content[CHECKSUM_OFFSET_BYTES..][..2].copy_from_slice(&self.checksum.to_be_bytes());
        Ok(true)
    }
}
