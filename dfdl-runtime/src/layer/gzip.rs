//! The compressed files of RFC 1952.

use alloc::vec::Vec;

use zlib_rs::{Deflate, DeflateFlush, Inflate, InflateFlush, Status};

use super::{Consumed, Decoded, Layer, LayerError};
use crate::fault::{Fault, fault};

const WINDOW_BITS: u8 = 15;
/// Added to the window's size, it asks zlib to read and check the gzip header and trailer.
const GZIP_WRAPPER: u8 = 16;
/// No name, no time and an unknown system, so that the same content always gives the same bytes.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
const STEP_BYTES: usize = 4096;

/// The layer `gzip`. It takes one member, so that a sequence can repeat.
#[derive(Debug)]
pub struct Gzip {
    level: i32,
}

impl Gzip {
    /// Takes the variable `compressionLevel`: 0 to 9, or -1 for the default.
    pub fn new(compression_level: i32) -> Result<Self, Fault> {
        match compression_level {
            level @ -1..=9 => Ok(Self { level }),
            level => Err(fault!(Schema, "compressionLevel is {}, not from -1 to 9", level)),
        }
    }
}

impl Layer for Gzip {
    fn decode<'a>(&mut self, input: &'a [u8], max_bytes: usize) -> Result<Decoded<'a>, LayerError> {
        let mut inflate = Inflate::new(true, GZIP_WRAPPER + WINDOW_BITS);
        let mut content = Vec::new();
        loop {
            let (read, written) = (inflate.total_in() as usize, inflate.total_out() as usize);
            // One byte beyond the limit shows whether the content exceeds it.
            let room = written.saturating_mul(2).max(STEP_BYTES).min(max_bytes.saturating_add(1));
            content.resize(room, 0);
            let status = inflate
                .decompress(&input[read..], &mut content[written..], InflateFlush::NoFlush)
                .map_err(|error| {
                    let reason = inflate.error_message().unwrap_or(error.as_str());
                    LayerError::from_fault(fault!(Processing, "the gzip data is bad: {}", reason))
                })?;
            content.truncate(inflate.total_out() as usize);
            if content.len() > max_bytes {
                return Err(LayerError::too_large(max_bytes));
            }
            if status == Status::StreamEnd {
                let consumed = Consumed::Bytes(inflate.total_in() as usize);
                return Ok(Decoded::new(content, consumed).self_delimited());
            }
            if (inflate.total_in() as usize, content.len()) == (read, written) {
                return Err(LayerError::truncated());
            }
        }
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        out.extend_from_slice(&HEADER);
        let start = out.len();
        let mut deflate = Deflate::new(self.level, false, WINDOW_BITS);
        let mut status = Status::Ok;
        while status != Status::StreamEnd {
            let (rest, end) = (&content[deflate.total_in() as usize..], out.len());
            out.resize(end + STEP_BYTES + rest.len() / 2, 0);
            status = deflate
                .compress(rest, &mut out[end..], DeflateFlush::Finish)
                .map_err(|error| LayerError::new(error.as_str()))?;
            out.truncate(start + deflate.total_out() as usize);
        }
        out.extend_from_slice(&zlib_rs::crc32::crc32(0, content).to_le_bytes());
        out.extend_from_slice(&(content.len() as u32).to_le_bytes());
        Ok(())
    }
}
