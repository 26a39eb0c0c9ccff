//! A scratch buffer that stays on the stack while it is short.

use alloc::vec::Vec;
use core::fmt;
use core::ops::{Deref, DerefMut};

use super::Bytes;

const INLINE_BYTES: usize = 64;

/// A growable `[u8]` that allocates only beyond 64 bytes.
#[derive(Clone)]
pub struct ByteBuf {
    inline: [u8; INLINE_BYTES],
    /// The bytes of `inline` in use, or `SPILLED` once the content has moved to `heap`.
    inline_bytes: usize,
    heap: Vec<u8>,
}

/// Beyond `inline`, so that one bounds check tells both "full" and "moved".
const SPILLED: usize = INLINE_BYTES + 1;

impl ByteBuf {
    /// An empty buffer.
    #[inline]
    pub const fn new() -> Self {
        Self { inline: [0; INLINE_BYTES], inline_bytes: 0, heap: Vec::new() }
    }

    /// A buffer of `length_bytes` zeros.
    #[inline]
    pub fn zeroed(length_bytes: usize) -> Self {
        if length_bytes <= INLINE_BYTES {
            Self { inline_bytes: length_bytes, ..Self::new() }
        } else {
            Self { inline_bytes: SPILLED, heap: alloc::vec![0; length_bytes], ..Self::new() }
        }
    }

    /// Appends one byte.
    #[inline]
    pub fn push(&mut self, byte: u8) {
        if let Some(slot) = self.inline.get_mut(self.inline_bytes) {
            *slot = byte;
            self.inline_bytes += 1;
        } else {
            self.spill().push(byte);
        }
    }

    /// Appends `bytes`.
    #[inline]
    pub fn extend_from_slice(&mut self, bytes: &[u8]) {
        let end = self.inline_bytes + bytes.len();
        if let Some(slots) = self.inline.get_mut(self.inline_bytes..end) {
            slots.copy_from_slice(bytes);
            self.inline_bytes = end;
        } else {
            self.spill().extend_from_slice(bytes);
        }
    }

    /// Cuts the buffer to `length_bytes`, or extends it to that with `byte`.
    pub fn resize(&mut self, length_bytes: usize, byte: u8) {
        if length_bytes <= self.len() {
            self.truncate(length_bytes);
        } else if let Some(slots) = self.inline.get_mut(self.inline_bytes..length_bytes) {
            slots.fill(byte);
            self.inline_bytes = length_bytes;
        } else {
            self.spill().resize(length_bytes, byte);
        }
    }

    /// Drops everything after the first `length_bytes`.
    #[inline]
    pub fn truncate(&mut self, length_bytes: usize) {
        if self.inline_bytes == SPILLED {
            self.heap.truncate(length_bytes);
        } else {
            self.inline_bytes = self.inline_bytes.min(length_bytes);
        }
    }

    /// Empties the buffer and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// The content as a value.
    #[inline]
    pub fn into_bytes(self) -> Bytes<'static> {
        match self.inline.first_chunk() {
            Some(block) if self.inline_bytes <= Bytes::INLINE_BYTES => {
                Bytes::inline(block, self.inline_bytes)
            }
            _ if self.inline_bytes == SPILLED => self.heap.into(),
            _ => self.to_vec().into(),
        }
    }

    #[inline]
    fn spill(&mut self) -> &mut Vec<u8> {
        if self.inline_bytes != SPILLED {
            self.move_to_heap();
        }
        &mut self.heap
    }

    #[cold]
    fn move_to_heap(&mut self) {
        self.heap.reserve(4 * INLINE_BYTES);
        self.heap.extend_from_slice(&self.inline[..self.inline_bytes]);
        self.inline_bytes = SPILLED;
    }
}

impl Default for ByteBuf {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Deref for ByteBuf {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.inline.get(..self.inline_bytes).unwrap_or(&self.heap)
    }
}

impl DerefMut for ByteBuf {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        self.inline.get_mut(..self.inline_bytes).unwrap_or(&mut self.heap)
    }
}

impl Extend<u8> for ByteBuf {
    fn extend<I: IntoIterator<Item = u8>>(&mut self, bytes: I) {
        bytes.into_iter().for_each(|byte| self.push(byte));
    }
}

impl fmt::Write for ByteBuf {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.extend_from_slice(text.as_bytes());
        Ok(())
    }
}

impl fmt::Debug for ByteBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn behaves_as_a_vector_across_the_move_to_the_heap() {
        for step in 0..80 {
            let (mut buffer, mut vector) = (ByteBuf::zeroed(step), alloc::vec![0; step]);
            for round in 0..3 {
                buffer.push(round);
                vector.push(round);
                buffer.resize(step + 2, 7);
                vector.resize(step + 2, 7);
                buffer.extend_from_slice(&[9; 80][..step]);
                vector.extend_from_slice(&[9; 80][..step]);
                assert_eq!(buffer.clone().into_bytes(), vector);
            }
            buffer.clear();
            assert!(buffer.is_empty());
        }
    }
}
