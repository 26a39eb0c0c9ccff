//! The buffer of a stream's reader, and when it is worth parsing again.

use alloc::boxed::Box;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::{self, Read};

use crate::parser::piece::Piece;
use crate::{Error, ErrorKind, Options};

const READ_BYTES: usize = 64 << 10;
const MAX_REPARSE_BYTES: u64 = 64 << 20;
const REPARSES_PER_BYTE: u64 = 32;

/// Takes the recoverable errors.
pub(super) type Listener = Box<dyn FnMut(Error) + Send>;

pub(super) struct Input {
    /// Those past `end` are room for the next read.
    bytes: Vec<u8>,
    end: usize,
    /// Where the bytes start that have not been delivered.
    start: usize,
    /// How many bytes have been discarded.
    origin_bytes: u64,
    /// How much has been parsed in vain since `start` last moved.
    reparsed_bytes: u64,
    /// The input is partial until the reader ends.
    pub options: Options,
    /// An error of the reader's that waits for the data before it to be parsed.
    failure: Option<io::Error>,
    pub listener: Option<Listener>,
}

impl Input {
    pub fn new(options: &Options) -> Self {
        let mut options = options.clone().partial_input(true);
        options.length_bits = None;
        let (bytes, failure, listener) = (Vec::new(), None, None);
        Self {
            bytes,
            end: 0,
            start: 0,
            origin_bytes: 0,
            reparsed_bytes: 0,
            options,
            failure,
            listener,
        }
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.end
    }

    pub fn has_ended(&self) -> bool {
        !self.options.partial_input
    }

    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    pub fn position_bytes(&self) -> u64 {
        self.origin_bytes + self.start as u64
    }

    pub fn piece(&self, from: usize) -> Piece<'_, '_> {
        let (input, origin_bytes) = (&self.bytes[from..self.end], self.origin_bytes + from as u64);
        Piece { input, options: &self.options, origin_bytes, rejecting: None }
    }

    /// Notes that all before `start` has been delivered, with these recoverable errors.
    pub fn advance(&mut self, start: usize, recoverable_errors: Vec<Error>) {
        (self.start, self.reparsed_bytes) = (start, 0);
        if let Some(listener) = &mut self.listener {
            recoverable_errors.into_iter().for_each(listener);
        }
    }

    /// Removes bytes that have been delivered.
    pub fn discard(&mut self, range: Range<usize>) {
        if !range.is_empty() {
            self.bytes.copy_within(range.end..self.end, range.start);
            (self.start, self.end) = (self.start - range.len(), self.end - range.len());
            self.origin_bytes += range.len() as u64;
        }
    }

    /// Reads until another parse is due. The last one needed at least `needed_bytes` to be pending.
    pub fn extend(&mut self, reader: &mut dyn Read, needed_bytes: usize) -> Result<(), Error> {
        if let Some(error) = self.failure.take() {
            return Err(error.into());
        }
        let max_bytes = self.options.buffer_bytes_limit();
        let parsed_bytes = self.pending().len();
        self.reparsed_bytes += parsed_bytes as u64;
        loop {
            let pending_bytes = self.pending().len();
            let is_promising = pending_bytes > parsed_bytes && pending_bytes >= needed_bytes;
            let room_bytes = max_bytes.saturating_sub(pending_bytes as u64);
            if is_promising && (room_bytes == 0 || self.can_afford_parse()) {
                return Ok(());
            }
            if room_bytes == 0 {
                let message = format!("what starts here exceeds max_buffer_bytes, {max_bytes}");
                return Err(
                    Error::new(ErrorKind::Limit, message).at_bits(self.position_bytes() * 8)
                );
            }
            let end = self.end + room_bytes.min(READ_BYTES.max(pending_bytes) as u64) as usize;
            if self.bytes.len() < end {
                // Unlike `resize`, this is quick in a debug build too.
                self.bytes.extend_from_slice(&alloc::vec![0; end - self.bytes.len()]);
            }
            match reader.read(&mut self.bytes[self.end..end]) {
                Ok(0) => {
                    self.options.partial_input = false;
                    return Ok(());
                }
                Ok(length_bytes) => self.end += length_bytes,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if is_promising => {
                    // That nothing is ready now may be untrue by the next read.
                    use io::ErrorKind::{TimedOut, WouldBlock};
                    self.failure =
                        Some(error).filter(|it| !matches!(it.kind(), TimedOut | WouldBlock));
                    return Ok(());
                }
                Err(error) => return Err(error.into()),
            }
        }
    }

    fn can_afford_parse(&self) -> bool {
        let earned_bytes = REPARSES_PER_BYTE * self.pending().len() as u64;
        let allowed_bytes = self.options.max_reparse_bytes.unwrap_or(MAX_REPARSE_BYTES);
        self.reparsed_bytes <= allowed_bytes.saturating_add(earned_bytes)
    }
}
