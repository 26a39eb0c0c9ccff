//! Layers whose content is too long to be held, and so is transformed a piece at a time.

use alloc::vec::Vec;
use core::fmt::Debug;

use super::LayerError;

/// What a [`Decoder`] has done with some input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// It has taken so many bytes, and there is more to come.
    Took(usize),
    /// Likewise, and the layer can end there if no more of its content is parsed.
    CanEnd(usize),
    /// It has taken so many bytes, and the layer ends there.
    Ended(usize),
}

/// Decodes one use of a layer.
pub trait Decoder: Debug + Send {
    /// Appends the content of a start of `input`. With `is_last`, no input follows. Taking nothing
    /// and appending nothing asks for more input.
    fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<Progress, LayerError>;

    /// Whether each byte of the content stands for one of the input, so that it can end anywhere.
    fn keeps_positions(&self) -> bool {
        false
    }

    /// Checks that such a layer can end after `parsed_bytes`, which may be all that there are.
    fn check_end(&self, _parsed_bytes: u64, _is_all: bool) -> Result<(), LayerError> {
        Ok(())
    }
}

/// Encodes one use of a layer.
pub trait Encoder {
    /// Appends the data for a start of `content`, and tells how much of that it took. With
    /// `is_last`, no content follows, and it takes all.
    fn encode(
        &mut self,
        content: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<usize, LayerError>;
}
