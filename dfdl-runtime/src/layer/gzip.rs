//! The compressed files of RFC 1952.

use alloc::boxed::Box;
use alloc::vec::Vec;

use zlib_rs::{Deflate, DeflateFlush, Inflate, InflateFlush, Status};

use super::{Consumed, Decoded, Decoder, Encoder, Layer, LayerError, Progress, Sequel};
use crate::error::fault::{Fault, fault};

const WINDOW_BITS: u8 = 15;
/// Added to the window's size, it asks zlib to read and check the gzip header and trailer.
const GZIP_WRAPPER: u8 = 16;
/// No name, no time and an unknown system, so that the same content always gives the same bytes.
const HEADER: [u8; 10] = [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];
/// What every member starts with: two identifying bytes, and the only method of compression.
const SIGNATURE: [u8; 3] = [0x1F, 0x8B, 8];
const STEP_BYTES: usize = 4096;

/// The compressor is given this much at a time, since its output depends on how its input is cut.
const PIECE_BYTES: usize = 64 << 10;

/// The layer `gzip`. Its content is that of all the members that follow one another.
///
/// Members that the sequence does not reach are left in the data, so the sequence can repeat.
#[derive(Debug)]
pub struct Gzip {
    level: i32,
    /// Where each member that was last decoded ends.
    member_ends: Vec<MemberEnd>,
}

#[derive(Debug)]
struct MemberEnd {
    input_bytes: usize,
    content_bytes: usize,
}

impl Gzip {
    /// Takes the variable `compressionLevel`: 0 to 9, or -1 for the default.
    pub fn new(compression_level: i32) -> Result<Self, Fault> {
        match compression_level {
            level @ -1..=9 => Ok(Self { level, member_ends: Vec::new() }),
            level => Err(fault!(Schema, "compressionLevel is {}, not from -1 to 9", level)),
        }
    }
}

/// Appends the content of the member that starts `input`, and gives the member's length.
fn inflate_member(
    input: &[u8],
    content: &mut Vec<u8>,
    max_bytes: usize,
) -> Result<usize, LayerError> {
    let mut inflate = new_member();
    let start = content.len();
    loop {
        let (read, end) = (inflate.total_in() as usize, content.len());
        let room = end.saturating_add((end - start).max(STEP_BYTES));
        // One byte beyond the limit shows whether the content exceeds it.
        content.resize(room.min(max_bytes.saturating_add(1)), 0);
        let status = inflate_into(&mut inflate, &input[read..], &mut content[end..])?;
        content.truncate(start + inflate.total_out() as usize);
        if content.len() > max_bytes {
            return Err(LayerError::too_large(max_bytes));
        }
        if status == Status::StreamEnd {
            return Ok(inflate.total_in() as usize);
        }
        if (inflate.total_in() as usize, content.len()) == (read, end) {
            return Err(LayerError::truncated());
        }
    }
}

fn new_member() -> Inflate {
    Inflate::new(true, GZIP_WRAPPER + WINDOW_BITS)
}

fn inflate_into(inflate: &mut Inflate, input: &[u8], out: &mut [u8]) -> Result<Status, LayerError> {
    inflate.decompress(input, out, InflateFlush::NoFlush).map_err(|error| {
        let reason = inflate.error_message().unwrap_or(error.as_str());
        LayerError::from_fault(fault!(Processing, "the gzip data is bad: {}", reason))
    })
}

impl Layer for Gzip {
    fn decode<'a>(&mut self, input: &'a [u8], max_bytes: usize) -> Result<Decoded<'a>, LayerError> {
        let mut content = Vec::new();
        let mut input_bytes = inflate_member(input, &mut content, max_bytes)?;
        self.member_ends.clear();
        let sequel = loop {
            let content_bytes = content.len();
            self.member_ends.push(MemberEnd { input_bytes, content_bytes });
            let rest = &input[input_bytes..];
            if !rest.starts_with(&SIGNATURE) {
                break if SIGNATURE.starts_with(rest) { Sequel::Possible } else { Sequel::None };
            }
            match inflate_member(rest, &mut content, max_bytes) {
                Ok(member_bytes) => input_bytes += member_bytes,
                Err(error) if error.is_truncated() => {
                    content.truncate(content_bytes);
                    break Sequel::CutShort;
                }
                Err(error) => return Err(error),
            }
        };
        let decoded = Decoded::new(content, Consumed::Bytes(input_bytes)).self_delimited();
        Ok(Decoded { sequel, ..decoded })
    }

    fn decode_member<'a>(
        &mut self,
        input: &'a [u8],
        max_bytes: usize,
    ) -> Result<Decoded<'a>, LayerError> {
        let mut content = Vec::new();
        let input_bytes = inflate_member(input, &mut content, max_bytes)?;
        self.member_ends.clear();
        Ok(Decoded::new(content, Consumed::Bytes(input_bytes)).self_delimited())
    }

    fn reached_input_bytes(&self, parsed_bytes: usize) -> Option<usize> {
        let last_reached = self.member_ends.iter().find(|end| end.content_bytes >= parsed_bytes)?;
        // Empty members after it go with it.
        let is_taken = |end: &&MemberEnd| end.content_bytes == last_reached.content_bytes;
        self.member_ends.iter().rfind(is_taken).map(|end| end.input_bytes)
    }

    fn decoder(&self, takes_one_member: bool) -> Option<Box<dyn Decoder>> {
        Some(Box::new(Inflater { member: Some(new_member()), takes_one_member }))
    }

    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        Some(Box::new(Deflater::new(self.level)))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        Deflater::new(self.level).encode(content, true, out).map(drop)
    }
}

/// Decodes one member after another.
struct Inflater {
    /// `None` between two.
    member: Option<Inflate>,
    takes_one_member: bool,
}

impl core::fmt::Debug for Inflater {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Inflater").finish_non_exhaustive()
    }
}

impl Decoder for Inflater {
    fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<Progress, LayerError> {
        let inflate = match &mut self.member {
            Some(inflate) => inflate,
            None if self.takes_one_member => return Ok(Progress::Ended(0)),
            None if input.starts_with(&SIGNATURE) => self.member.insert(new_member()),
            None if SIGNATURE.starts_with(input) && !is_last => return Ok(Progress::Took(0)),
            None => return Ok(Progress::Ended(0)),
        };
        let (start, read, written) = (out.len(), inflate.total_in(), inflate.total_out());
        out.extend_from_slice(&[0; 8 * STEP_BYTES]);
        let status = inflate_into(inflate, input, &mut out[start..]);
        out.truncate(start + (inflate.total_out() - written) as usize);
        let taken_bytes = (inflate.total_in() - read) as usize;
        if status? != Status::StreamEnd {
            return Ok(Progress::Took(taken_bytes));
        }
        self.member = None;
        Ok(Progress::CanEnd(taken_bytes))
    }
}

/// Encodes one member.
struct Deflater {
    deflate: Deflate,
    has_header: bool,
    checksum: u32,
}

impl Deflater {
    fn new(level: i32) -> Self {
        Self { deflate: Deflate::new(level, false, WINDOW_BITS), has_header: false, checksum: 0 }
    }
}

impl Encoder for Deflater {
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError> {
        if !core::mem::replace(&mut self.has_header, true) {
            out.extend_from_slice(&HEADER);
        }
        let (pieces, last) =
            content.split_at(content.len().saturating_sub(1) / PIECE_BYTES * PIECE_BYTES);
        pieces.chunks(PIECE_BYTES).try_for_each(|piece| self.compress(piece, false, out))?;
        if !is_last {
            return Ok(pieces.len());
        }
        self.compress(last, true, out)?;
        out.extend_from_slice(&self.checksum.to_le_bytes());
        out.extend_from_slice(&(self.deflate.total_in() as u32).to_le_bytes());
        Ok(content.len())
    }
}

impl Deflater {
    fn compress(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<(), LayerError> {
        let Self { deflate, checksum, .. } = self;
        let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::NoFlush };
        let (mut rest, mut status) = (content, Status::Ok);
        while if is_last { status != Status::StreamEnd } else { !rest.is_empty() } {
            let (end, read, written) = (out.len(), deflate.total_in(), deflate.total_out());
            out.resize(end + STEP_BYTES + rest.len() / 2, 0);
            status = deflate
                .compress(rest, &mut out[end..], flush)
                .map_err(|error| LayerError::new(error.as_str()))?;
            out.truncate(end + (deflate.total_out() - written) as usize);
            rest = &rest[(deflate.total_in() - read) as usize..];
        }
        *checksum = zlib_rs::crc32::crc32(*checksum, content);
        Ok(())
    }
}
