//! The base64 of RFC 2045, which skips what is not in its alphabet and breaks its lines.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use super::{Consumed, Decoded, Decoder, Encoder, Layer, LayerError, Progress};

const LINE_CHARACTERS: usize = 76;
const LINE_BYTES: usize = LINE_CHARACTERS / 4 * 3;

/// It writes padding. It is given none to read, and ignores the spare bits of the last character.
static ENGINE: GeneralPurpose = GeneralPurpose::new(
    &STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::RequireNone)
        .with_decode_allow_trailing_bits(true),
);

fn is_in_alphabet(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/')
}

/// The layer `base64_MIME`. It takes all its input, unless more base64 follows its padding.
#[derive(Debug)]
pub struct Base64Mime;

impl Layer for Base64Mime {
    /// The content is shorter than the input, so the limit does not apply.
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let (text, rest) = input.split_at(memchr::memchr(b'=', input).unwrap_or(input.len()));
        let mut characters = text.to_vec();
        characters.retain(is_in_alphabet);
        let mut content = vec![0; base64::decoded_len_estimate(characters.len())];
        // With the noise gone, a lone last character is all that can be wrong.
        match ENGINE.decode_slice(&characters, &mut content) {
            Ok(length_bytes) => content.truncate(length_bytes),
            Err(_) if rest.is_empty() => return Err(LayerError::truncated()),
            Err(_) => return Err(LayerError::new("its base64 ends with a lone character")),
        }
        let padding_bytes = characters.len().next_multiple_of(4) - characters.len();
        let rest_bytes = match rest.iter().any(is_in_alphabet) {
            true => rest.iter().take(padding_bytes).take_while(|&&byte| byte == b'=').count(),
            false => rest.len(),
        };
        Ok(Decoded::new(content, Consumed::Bytes(text.len() + rest_bytes)))
    }

    fn decoder(&self, _: bool) -> Option<Box<dyn Decoder>> {
        Some(Box::new(Pieces::default()))
    }

    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        Some(Box::new(Pieces::default()))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        Pieces::default().encode(content, true, out).map(drop)
    }
}

/// [`Base64Mime`] in pieces.
#[derive(Debug, Default)]
struct Pieces {
    has_line: bool,
    /// The characters that have been read, and are too few for three bytes.
    spare: Vec<u8>,
}

impl Decoder for Pieces {
    fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<Progress, LayerError> {
        let text = &input[..memchr::memchr(b'=', input).unwrap_or(input.len())];
        self.spare.extend(text.iter().filter(|byte| is_in_alphabet(byte)));
        let whole = self.spare.drain(..self.spare.len() / 4 * 4);
        let start = out.len();
        out.resize(start + whole.len() / 4 * 3, 0);
        ENGINE.decode_slice(whole.as_slice(), &mut out[start..]).map_err(LayerError::display)?;
        drop(whole);
        // How much padding it takes depends on whether anything of the alphabet follows.
        let rest = &input[text.len()..];
        if !is_last && !rest.iter().any(is_in_alphabet) {
            return Ok(Progress::Took(text.len()));
        }
        let ending = [&self.spare[..], rest].concat();
        let Decoded { content, consumed, .. } = Base64Mime.decode(&ending, usize::MAX)?;
        out.extend_from_slice(&content);
        let ending_bytes = if let Consumed::Bytes(bytes) = consumed { bytes } else { ending.len() };
        Ok(Progress::Ended(text.len() + ending_bytes - self.spare.len()))
    }
}

impl Encoder for Pieces {
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError> {
        let taken_bytes =
            if is_last { content.len() } else { content.len() / LINE_BYTES * LINE_BYTES };
        for line in content[..taken_bytes].chunks(LINE_BYTES) {
            if core::mem::replace(&mut self.has_line, true) {
                out.extend_from_slice(b"\r\n");
            }
            let mut text = [0; LINE_CHARACTERS];
            let length_bytes = ENGINE.encode_slice(line, &mut text).expect("a line fits");
            out.extend_from_slice(&text[..length_bytes]);
        }
        Ok(taken_bytes)
    }
}
