//! The layers that only say where their content ends.

use alloc::boxed::Box;
use alloc::vec::Vec;

use memchr::memmem::Finder;

use super::{Consumed, Decoded, Decoder, Encoder, Layer, LayerError, Progress};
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

    fn decoder(&self, _: bool) -> Option<Box<dyn Decoder>> {
        Some(Box::new(self.counting()))
    }

    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        Some(Box::new(self.counting()))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        self.counting().encode(content, true, out).map(drop)
    }
}

impl FixedLength {
    fn counting(&self) -> Counting {
        Counting { length_bytes: self.length_bytes as u64, passed_bytes: 0 }
    }
}

/// A [`FixedLength`] in pieces.
#[derive(Debug)]
struct Counting {
    length_bytes: u64,
    passed_bytes: u64,
}

impl Decoder for Counting {
    fn decode(&mut self, input: &[u8], _: bool, out: &mut Vec<u8>) -> Result<Progress, LayerError> {
        let taken_bytes = (self.length_bytes - self.passed_bytes).min(input.len() as u64) as usize;
        out.extend_from_slice(&input[..taken_bytes]);
        self.passed_bytes += taken_bytes as u64;
        let is_all = self.passed_bytes == self.length_bytes;
        Ok(if is_all { Progress::Ended(taken_bytes) } else { Progress::Took(taken_bytes) })
    }
}

impl Encoder for Counting {
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError> {
        self.passed_bytes += content.len() as u64;
        if is_last && self.passed_bytes != self.length_bytes {
            let lengths = Detail::Pair(self.length_bytes, self.passed_bytes);
            let fault = fault!(Processing, "a layer of {} bytes has {} bytes of content", lengths);
            return Err(LayerError::from_fault(fault));
        }
        out.extend_from_slice(content);
        Ok(content.len())
    }
}

/// The layer `boundaryMark`.
#[derive(Clone)]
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
        let end = self.find(input).ok_or_else(missing_mark)?;
        Ok(Decoded::new(&input[..end], Consumed::Bytes(end + self.mark.len())).self_delimited())
    }

    fn decoder(&self, _: bool) -> Option<Box<dyn Decoder>> {
        Some(Box::new(self.clone()))
    }

    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        Some(Box::new(self.clone()))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        Encoder::encode(self, content, true, out).map(drop)
    }
}

fn missing_mark() -> LayerError {
    LayerError {
        fault: fault!(Processing, "the layer's boundaryMark was not found"),
        truncated: true,
    }
}

impl core::fmt::Debug for BoundaryMark {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_tuple("BoundaryMark").field(&&*self.mark).finish()
    }
}

impl BoundaryMark {
    /// How much of `length_bytes` that have no mark cannot be the start of one.
    fn settled_bytes(&self, length_bytes: usize) -> usize {
        length_bytes.saturating_sub(self.mark.len()) / self.unit_bytes * self.unit_bytes
    }
}

impl Decoder for BoundaryMark {
    fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<Progress, LayerError> {
        let (length_bytes, progress) = match (self.find(input), self.settled_bytes(input.len())) {
            (Some(end), _) => (end, Progress::Ended(end + self.mark.len())),
            (None, _) if is_last => return Err(missing_mark()),
            (None, settled_bytes) => (settled_bytes, Progress::Took(settled_bytes)),
        };
        out.extend_from_slice(&input[..length_bytes]);
        Ok(progress)
    }
}

impl Encoder for BoundaryMark {
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError> {
        let start = out.len();
        out.extend_from_slice(content);
        out.extend_from_slice(if is_last { &self.mark } else { &[] });
        if self.find(&out[start..]) != is_last.then_some(content.len()) {
            return Err(LayerError::new(
                "its boundaryMark would not be found at the content's end",
            ));
        }
        if is_last {
            return Ok(content.len());
        }
        out.truncate(start + self.settled_bytes(content.len()));
        Ok(out.len() - start)
    }
}
