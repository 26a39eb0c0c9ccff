//! The layers that only say where their content ends.

use alloc::vec::Vec;

use memchr::memmem::Finder;

use super::{Consumed, Decoded, Layer, LayerError};
use crate::encoding::Encoding;
use crate::error::fault::{Detail, Fault, fault};
use crate::value::ByteBuf;

/// The layer `fixedLength`.
#[derive(Debug)]
pub struct FixedLength {
    length_bytes: usize,
}

impl FixedLength {
    /// Takes the variable `fixedLength`.
    pub fn new(length_bytes: u32) -> Self {
        Self { length_bytes: length_bytes.try_into().unwrap_or(usize::MAX) }
    }
}

impl Layer for FixedLength {
    #[inline]
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let content = input.get(..self.length_bytes).ok_or_else(LayerError::truncated)?;
        Ok(Decoded::new(content, Consumed::Bytes(content.len())).self_delimited())
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        if content.len() != self.length_bytes {
            let lengths = Detail::Pair(self.length_bytes as u64, content.len() as u64);
            let fault = fault!(Processing, "a layer of {} bytes has {} bytes of content", lengths);
            return Err(LayerError::from_fault(fault));
        }
        out.extend_from_slice(content);
        Ok(())
    }
}

/// The layer `boundaryMark`.
pub struct BoundaryMark {
    mark: ByteBuf,
    /// The mark counts only at a multiple of this, so not across two characters of UTF-16.
    unit_bytes: usize,
}

impl BoundaryMark {
    /// Takes the variables `boundaryMark` and `layerEncoding`.
    pub fn new(boundary_mark: &str, layer_encoding: &str) -> Result<Self, Fault> {
        let encoding = Encoding::from_name(layer_encoding, true)?;
        let mut mark = ByteBuf::new();
        for c in boundary_mark.chars() {
            let mut bytes = [0; 4];
            let length_bytes = encoding.encode_char(c, &mut bytes).ok_or_else(|| {
                fault!(Schema, "boundaryMark '{}' has no bytes in layerEncoding", boundary_mark)
            })?;
            mark.extend_from_slice(&bytes[..length_bytes]);
        }
        if mark.is_empty() {
            return Err(fault!(Schema, "boundaryMark must not be empty"));
        }
        Ok(Self { mark, unit_bytes: encoding.min_width_bits().div_ceil(8) })
    }

    fn find(&self, data: &[u8]) -> Option<usize> {
        let finder = Finder::new(&*self.mark);
        let mut start = 0;
        loop {
            let found = start + finder.find(data.get(start..)?)?;
            start = found.next_multiple_of(self.unit_bytes);
            if start == found {
                return Some(found);
            }
        }
    }
}

impl Layer for BoundaryMark {
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let end = self.find(input).ok_or(LayerError {
            fault: fault!(Processing, "the layer's boundaryMark was not found"),
            truncated: true,
        })?;
        Ok(Decoded::new(&input[..end], Consumed::Bytes(end + self.mark.len())).self_delimited())
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        let start = out.len();
        out.extend_from_slice(content);
        out.extend_from_slice(&self.mark);
        if self.find(&out[start..]) != Some(content.len()) {
            return Err(LayerError::new(
                "its boundaryMark would not be found at the content's end",
            ));
        }
        Ok(())
    }
}
