//! The base64 of RFC 2045, which skips what is not in its alphabet and breaks its lines.

use alloc::vec::Vec;

use super::{Consumed, Decoded, Layer, LayerError};

const ALPHABET: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/// What a line of 76 characters holds.
const LINE_BYTES: usize = 57;

static SEXTETS: [Option<u8>; 256] = {
    let mut sextets = [None; 256];
    let mut sextet = 0;
    while sextet < ALPHABET.len() {
        sextets[ALPHABET[sextet] as usize] = Some(sextet as u8);
        sextet += 1;
    }
    sextets
};

fn sextet(byte: &u8) -> Option<u8> {
    SEXTETS[usize::from(*byte)]
}

/// The layer `base64_MIME`. It takes all its input, unless more base64 follows its padding.
#[derive(Debug)]
pub struct Base64Mime;

impl Layer for Base64Mime {
    /// The content is shorter than the input, so the limit does not apply.
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let (text, rest) = input.split_at(memchr::memchr(b'=', input).unwrap_or(input.len()));
        let mut content = Vec::with_capacity(text.len() / 4 * 3 + 2);
        let (mut group, mut count) = (0_u32, 0);
        for sextet in text.iter().filter_map(sextet) {
            (group, count) = (group << 6 | u32::from(sextet), (count + 1) % 4);
            if count == 0 {
                content.extend_from_slice(&group.to_be_bytes()[1..]);
            }
        }
        match count {
            0 => {}
            1 if rest.is_empty() => return Err(LayerError::truncated()),
            1 => return Err(LayerError::new("its base64 ends with a lone character")),
            _ => content.extend_from_slice(&(group << (6 * (4 - count))).to_be_bytes()[1..count]),
        }
        let rest_bytes = match rest.iter().any(|byte| sextet(byte).is_some()) {
            true => rest.iter().take((4 - count) % 4).take_while(|&&byte| byte == b'=').count(),
            false => rest.len(),
        };
        Ok(Decoded::new(content, Consumed::Bytes(text.len() + rest_bytes)))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        for (index, line) in content.chunks(LINE_BYTES).enumerate() {
            if index > 0 {
                out.extend_from_slice(b"\r\n");
            }
            for bytes in line.chunks(3) {
                let byte = |place| bytes.get(place).copied().unwrap_or(0);
                let group = u32::from_be_bytes([0, byte(0), byte(1), byte(2)]);
                let mut text = [18, 12, 6, 0].map(|shift| ALPHABET[(group >> shift & 63) as usize]);
                text[bytes.len() + 1..].fill(b'=');
                out.extend_from_slice(&text);
            }
        }
        Ok(())
    }
}
