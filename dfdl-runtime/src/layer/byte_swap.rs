//! The layers that reverse the bytes of each word.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Consumed, Decoded, Decoder, Encoder, Layer, LayerError, Progress};
use crate::error::fault::{Detail, Fault, fault};

/// The layers `twobyteswap` and `fourbyteswap`, for words of `N` bytes.
#[derive(Debug)]
pub struct ByteSwap<const N: usize> {
    whole_words: bool,
    input_bytes: usize,
}

impl<const N: usize> ByteSwap<N> {
    /// Takes the variable `requireLengthInWholeWords`.
    pub fn new(require_length_in_whole_words: &str) -> Result<Self, Fault> {
        let whole_words = match require_length_in_whole_words {
            "yes" => true,
            "no" => false,
            other => {
                return Err(fault!(
                    Schema,
                    "requireLengthInWholeWords is '{}', not yes or no",
                    other
                ));
            }
        };
        Ok(Self { whole_words, input_bytes: 0 })
    }

    fn swap(bytes: &[u8], out: &mut Vec<u8>) {
        let start = out.len();
        out.extend_from_slice(bytes);
        let (words, short_word) = out[start..].as_chunks_mut::<N>();
        words.iter_mut().for_each(|word| word.reverse());
        short_word.reverse();
    }

    fn check_length(length_bytes: usize, may_be_short: bool) -> Result<(), LayerError> {
        if may_be_short || length_bytes.is_multiple_of(N) {
            return Ok(());
        }
        let lengths = Detail::Pair(length_bytes as u64, N as u64);
        let fault =
            fault!(Processing, "a swapped length of {} bytes is not a multiple of {}", lengths);
        Err(LayerError::from_fault(fault))
    }
}

impl<const N: usize> Layer for ByteSwap<N> {
    /// The content is no longer than the input, so the limit does not apply.
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        self.input_bytes = input.len();
        let mut content = Vec::new();
        Self::swap(input, &mut content);
        Ok(Decoded {
            unsettled_bytes: input.len() % N,
            ..Decoded::new(content, Consumed::AsParsed)
        })
    }

    /// Only the last word of the input can be short. Stopping inside any other would mean that
    /// bytes from beyond the layer's end had been read.
    fn finish(&mut self, consumed_bytes: usize) -> Result<(), LayerError> {
        Self::check_length(consumed_bytes, !self.whole_words && consumed_bytes == self.input_bytes)
    }

    fn decoder(&self, _: bool) -> Option<Box<dyn Decoder>> {
        Some(Box::new(Self { input_bytes: 0, ..*self }))
    }

    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        Some(Box::new(Self { input_bytes: 0, ..*self }))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        Self::check_length(content.len(), !self.whole_words)?;
        Self::swap(content, out);
        Ok(())
    }
}

impl<const N: usize> Decoder for ByteSwap<N> {
    fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<Progress, LayerError> {
        let taken_bytes = if is_last { input.len() } else { input.len() / N * N };
        Self::swap(&input[..taken_bytes], out);
        Ok(if is_last { Progress::Ended(taken_bytes) } else { Progress::Took(taken_bytes) })
    }

    fn keeps_positions(&self) -> bool {
        true
    }

    fn check_end(&self, parsed_bytes: u64, is_all: bool) -> Result<(), LayerError> {
        Self::check_length(parsed_bytes as usize, !self.whole_words && is_all)
    }
}

impl<const N: usize> Encoder for ByteSwap<N> {
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError> {
        let taken_bytes = if is_last { content.len() } else { content.len() / N * N };
        self.input_bytes = self.input_bytes.wrapping_add(taken_bytes);
        Self::check_length(self.input_bytes, !self.whole_words)?;
        Self::swap(&content[..taken_bytes], out);
        Ok(taken_bytes)
    }
}
