//! Layers: transforms that stand between a sequence and the data (`dfdlx:layer`).

mod base64;
mod byte_swap;
mod checksum;
mod folding;
#[cfg(feature = "gzip")]
mod gzip;
mod length;
mod pieces;
#[cfg(test)]
mod tests;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

pub use self::base64::Base64Mime;
pub use byte_swap::ByteSwap;
pub use checksum::Ipv4Checksum;
pub use folding::{FoldedLine, LineFolded};
#[cfg(feature = "gzip")]
pub use gzip::Gzip;
pub use length::{BoundaryMark, FixedLength};
pub use pieces::{Decoder, Encoder, Progress};

use crate::error::fault::{Detail, Fault, fault};

/// A transform between the data and the content of a sequence that has `dfdlx:layer`.
///
/// Name the type to the generator with the layer's QName. The DFDL variables in the layer's
/// namespace are bound to it at compile time:
///
/// - Results follow the type's path and an arrow, as in `"crate::Crc -> checksum, count"`. After
///   each use of the layer they are set from the methods that have their names in snake case, and
///   return the Rust types of the variables.
/// - The others are parameters. Each use starts with a call of the type's
///   `fn new(..) -> Result<Self, LayerError>` with their values, in the order of their definitions.
///   Strings are passed as `&str`, binary values as `&[u8]`, and the rest by value.
///
/// ```
/// use dfdl_runtime::{Consumed, Decoded, Layer, LayerError};
///
/// /// For the variables `key` (xs:unsignedByte) and `length` (xs:unsignedShort).
/// struct Mask {
///     key: u8,
///     length_bytes: usize,
/// }
///
/// impl Mask {
///     fn new(key: u8, length: u16) -> Result<Self, LayerError> {
///         Ok(Self { key, length_bytes: length.into() })
///     }
/// }
///
/// impl Layer for Mask {
///     fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
///         let masked = input.get(..self.length_bytes).ok_or(LayerError::truncated())?;
///         let content: Vec<u8> = masked.iter().map(|byte| byte ^ self.key).collect();
///         Ok(Decoded::new(content, Consumed::Bytes(self.length_bytes)))
///     }
///
///     fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
///         if content.len() != self.length_bytes {
///             return Err(LayerError::new("the content has the wrong length"));
///         }
///         out.extend(content.iter().map(|byte| byte ^ self.key));
///         Ok(())
///     }
/// }
///
/// assert_eq!(*Mask::new(0x20, 2)?.decode(b"hi there", 1024)?.content, *b"HI");
/// # Ok::<(), LayerError>(())
/// ```
pub trait Layer {
    /// Gives the content that the start of `input` stands for. `input` runs to the end of the
    /// enclosing length, or of the data.
    ///
    /// # Errors
    ///
    /// If the input is malformed or [cut short](LayerError::truncated). A layer that expands its
    /// input must give [`LayerError::too_large`] rather than produce more than `max_bytes`.
    fn decode<'a>(&mut self, input: &'a [u8], max_bytes: usize) -> Result<Decoded<'a>, LayerError>;

    /// Called once the sequence has been parsed, with how much of the content it took.
    ///
    /// # Errors
    ///
    /// If the layer cannot end there. By default it can end anywhere.
    fn finish(&mut self, consumed_bytes: usize) -> Result<(), LayerError> {
        let _ = consumed_bytes;
        Ok(())
    }

    /// Like [`decode`](Self::decode), but takes one member of a layer that is a series of them.
    #[doc(hidden)]
    fn decode_member<'a>(
        &mut self,
        input: &'a [u8],
        max_bytes: usize,
    ) -> Result<Decoded<'a>, LayerError> {
        self.decode(input, max_bytes)
    }

    /// How much input stands for the first `parsed_bytes` of content, for a layer that can end
    /// sooner than [`decode`](Self::decode) said.
    #[doc(hidden)]
    fn reached_input_bytes(&self, parsed_bytes: usize) -> Option<usize> {
        let _ = parsed_bytes;
        None
    }

    /// What decodes this use of the layer a piece at a time, if it can be.
    #[doc(hidden)]
    fn decoder(&self, _takes_one_member: bool) -> Option<Box<dyn Decoder>> {
        None
    }

    /// Likewise for encoding.
    #[doc(hidden)]
    fn encoder(&self) -> Option<Box<dyn Encoder>> {
        None
    }

    /// Appends the data that stands for `content` to `out`.
    ///
    /// # Errors
    ///
    /// If the layer cannot represent the content.
    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError>;

    /// Turns `content` into the data that stands for it, and gives `true`. A layer that keeps
    /// lengths, such as a checksum, saves a copy this way. By default it gives `false`, and
    /// [`encode`](Self::encode) is called instead.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode).
    fn encode_in_place(&mut self, content: &mut [u8]) -> Result<bool, LayerError> {
        let _ = content;
        Ok(false)
    }
}

/// What [`Layer::decode`] gives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded<'a> {
    /// The bytes from which the sequence is parsed.
    pub content: Cow<'a, [u8]>,
    /// How much of the input they stand for.
    pub consumed: Consumed,
    pub(crate) is_self_delimited: bool,
    /// How much of the end of the content would be different if more input followed.
    pub(crate) unsettled_bytes: usize,
    pub(crate) sequel: Sequel,
}

/// Whether more input could add to the content of a layer that is a series of members.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "gzip"), allow(dead_code))]
pub(crate) enum Sequel {
    None,
    /// The input ends before it shows whether another member follows.
    Possible,
    /// The input ends inside a later member, which is not part of the content.
    CutShort,
}

impl<'a> Decoded<'a> {
    /// Takes the content as a slice or a vector.
    #[inline]
    pub fn new(content: impl Into<Cow<'a, [u8]>>, consumed: Consumed) -> Self {
        Self {
            content: content.into(),
            consumed,
            is_self_delimited: false,
            unsettled_bytes: 0,
            sequel: Sequel::None,
        }
    }

    /// Says that the layer found its own end. Otherwise a layer that takes all of a
    /// [partial input](crate::Options::partial_input) is taken to need more.
    #[must_use]
    pub fn self_delimited(self) -> Self {
        Self { is_self_delimited: true, ..self }
    }

    /// Whether more input would give more content.
    pub(crate) fn may_go_on(&self) -> bool {
        self.sequel != Sequel::None || !self.is_self_delimited
    }
}

/// How much input a layer takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Consumed {
    /// This many bytes, however much of the content the sequence takes.
    Bytes(usize),
    /// As many bytes as the sequence takes: for a byte-for-byte layer with no end of its own.
    AsParsed,
}

/// Why a layer failed. It is a Processing Error, and so can be backtracked from, unless it comes
/// from [`too_large`](Self::too_large).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LayerError {
    fault: Fault,
    truncated: bool,
}

impl LayerError {
    /// The data or the content is not what the layer needs.
    pub fn new(message: &'static str) -> Self {
        Self::from_fault(fault!(Processing, "the layer failed: {}", Detail::Static(message)))
    }

    /// Like [`new`](Self::new), for a computed message. Errors do not allocate, so only its first
    /// 37 bytes are kept.
    pub fn display(message: impl fmt::Display) -> Self {
        Self::from_fault(fault!(Processing, "the layer failed: {}", Detail::display(&message)))
    }

    /// The input ends before the layer does. A parser that reads a stream then waits for more.
    pub fn truncated() -> Self {
        Self { fault: fault!(Processing, "the data ends before its layer does"), truncated: true }
    }

    /// The content would be longer than `max_bytes`. This ends the parse.
    pub fn too_large(max_bytes: usize) -> Self {
        Self::from_fault(fault!(
            Limit,
            "a layer's content exceeds max_decoded_bytes, {}",
            max_bytes
        ))
    }

    /// Whether more input could have avoided the error.
    pub fn is_truncated(&self) -> bool {
        self.truncated
    }

    fn from_fault(fault: Fault) -> Self {
        Self { fault, truncated: false }
    }
}

impl fmt::Display for LayerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fault.fmt(f)
    }
}

impl core::error::Error for LayerError {}

impl From<LayerError> for Fault {
    fn from(error: LayerError) -> Self {
        error.fault
    }
}

/// Ends a layer whose sequence took `parsed_bytes` of content, and gives the bytes of input to skip.
#[inline]
pub fn finish_layer(
    layer: &mut (impl Layer + ?Sized),
    consumed: Consumed,
    parsed_bytes: usize,
    input_bytes: usize,
) -> Result<usize, Fault> {
    layer.finish(parsed_bytes)?;
    let consumed_bytes = match consumed {
        Consumed::Bytes(length_bytes) => {
            layer.reached_input_bytes(parsed_bytes).unwrap_or(length_bytes)
        }
        Consumed::AsParsed => parsed_bytes,
    };
    if consumed_bytes > input_bytes {
        let lengths = Detail::Pair(consumed_bytes as u64, input_bytes as u64);
        return Err(fault!(Processing, "a layer claims {} bytes of the {} it was given", lengths));
    }
    Ok(consumed_bytes)
}
