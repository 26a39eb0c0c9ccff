//! What a caller can choose for one parse or unparse.

use alloc::string::String;
use alloc::vec::Vec;

use crate::TraceEvent;

/// External variables, limits, and the extent of the input.
///
/// ```
/// let options = dfdl_runtime::Options::new().variable("byteOrder", "littleEndian").max_work(10_000);
/// # let _ = options;
/// ```
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) variables: Vec<(String, String)>,
    pub(crate) length_bits: Option<u64>,
    pub(crate) partial_input: bool,
    pub(crate) trace: Option<fn(&TraceEvent<'_>)>,
    max_work: Option<u64>,
    max_empty_occurrences: Option<u64>,
    max_decoded_bytes: Option<u64>,
    max_fill_bytes: Option<u64>,
    #[cfg(feature = "std")]
    pub(crate) max_held_bytes: Option<u64>,
    #[cfg(feature = "std")]
    pub(crate) max_rejects: Option<u64>,
    #[cfg(feature = "std")]
    max_buffer_bytes: Option<u64>,
    #[cfg(feature = "std")]
    pub(crate) max_reparse_bytes: Option<u64>,
}

pub(crate) const DEFAULT_OPTIONS: &Options = &Options::new();

impl Options {
    /// No variables, all of the input, and the default limits.
    pub const fn new() -> Self {
        Self {
            variables: Vec::new(),
            length_bits: None,
            partial_input: false,
            trace: None,
            max_work: None,
            max_empty_occurrences: None,
            max_decoded_bytes: None,
            max_fill_bytes: None,
            #[cfg(feature = "std")]
            max_held_bytes: None,
            #[cfg(feature = "std")]
            max_rejects: None,
            #[cfg(feature = "std")]
            max_buffer_bytes: None,
            #[cfg(feature = "std")]
            max_reparse_bytes: None,
        }
    }

    /// Binds an external variable, named as `name` or `{namespace}name`. The last binding wins.
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.push((name.into(), value.into()));
        self
    }

    /// Parses only this many bits of the input, for data that ends inside a byte.
    pub fn length_bits(mut self, length_bits: u64) -> Self {
        self.length_bits = Some(length_bits);
        self
    }

    /// Says that more input may follow. Whenever it could change the outcome, parsing gives
    /// [`NeedMoreInput`](crate::ErrorKind::NeedMoreInput) instead of a value or another error.
    pub fn partial_input(mut self, partial: bool) -> Self {
        self.partial_input = partial;
        self
    }

    /// Reports each backtrack to `listener`, and each field if the code was generated for tracing.
    pub fn trace(mut self, listener: fn(&TraceEvent<'_>)) -> Self {
        self.trace = Some(listener);
        self
    }

    /// Limits backtracking and pattern matching. The default is 4,000,000 steps, and 1,000 more
    /// for each byte of input.
    pub fn max_work(mut self, steps: u64) -> Self {
        self.max_work = Some(steps);
        self
    }

    /// Limits the array items that take no bits, over all arrays. The default is 10,000, and one
    /// more for each byte of input.
    pub fn max_empty_occurrences(mut self, count: u64) -> Self {
        self.max_empty_occurrences = Some(count);
        self
    }

    /// Limits what layers may decode, over all layers. The default is 16 MiB, and 100 more bytes
    /// for each byte of input.
    pub fn max_decoded_bytes(mut self, length_bytes: u64) -> Self {
        self.max_decoded_bytes = Some(length_bytes);
        self
    }

    /// Limits the padding and fill that unparsing writes for one element. The default is 16 MiB.
    /// Fills of over 4 KiB may come to 16 times as much in all.
    pub fn max_fill_bytes(mut self, length_bytes: u64) -> Self {
        self.max_fill_bytes = Some(length_bytes);
        self
    }

    /// Limits the input that a stream's reader holds for one message, header or item, with
    /// whatever must be seen to tell that it has ended. The default is 16 MiB.
    #[cfg(feature = "std")]
    pub fn max_buffer_bytes(mut self, length_bytes: u64) -> Self {
        self.max_buffer_bytes = Some(length_bytes);
        self
    }

    /// Limits the input that a stream's reader parses in vain for one message, header or item. The
    /// default is 64 MiB, and 32 more bytes are allowed for each byte that it has so far.
    ///
    /// A reader tries again after each read that could have completed the message. Beyond this
    /// limit it first waits for up to 1/32 more input, the end of the input, or a read that fails
    /// or times out, so that its time stays linear. With `u64::MAX` it never waits.
    #[cfg(feature = "std")]
    pub fn max_reparse_bytes(mut self, length_bytes: u64) -> Self {
        self.max_reparse_bytes = Some(length_bytes);
        self
    }

    /// Limits the input of the rows that are held back because a choice or an optional element
    /// around them could still be given up. The default is 1 MiB. Beyond it they are delivered, and
    /// giving that up is an error.
    #[cfg(feature = "std")]
    pub fn max_held_bytes(mut self, length_bytes: u64) -> Self {
        self.max_held_bytes = Some(length_bytes);
        self
    }

    /// Limits the bad rows or messages that are set aside. By default there is no limit.
    #[cfg(feature = "std")]
    pub fn max_rejects(mut self, count: u64) -> Self {
        self.max_rejects = Some(count);
        self
    }

    #[cfg(feature = "std")]
    pub(crate) fn held_bytes_limit(&self) -> u64 {
        self.max_held_bytes.unwrap_or(1 << 20)
    }

    #[cfg(feature = "std")]
    pub(crate) fn buffer_bytes_limit(&self) -> u64 {
        self.max_buffer_bytes.unwrap_or(16 << 20)
    }

    #[inline]
    pub(crate) fn work_limit(&self, input_bytes: usize) -> u64 {
        self.max_work.unwrap_or(4_000_000 + 1_000 * input_bytes as u64)
    }

    #[inline]
    pub(crate) fn empty_occurrences_limit(&self, input_bytes: usize) -> u64 {
        self.max_empty_occurrences.unwrap_or(10_000 + input_bytes as u64)
    }

    #[inline]
    pub(crate) fn decoded_bytes_limit(&self, input_bytes: usize) -> u64 {
        self.max_decoded_bytes.unwrap_or((16 << 20) + 100 * input_bytes as u64)
    }

    #[inline]
    pub(crate) fn fill_bytes_limit(&self) -> u64 {
        self.max_fill_bytes.unwrap_or(16 << 20)
    }
}
