//! A hand-written reader and writer of bits, least significant first, a word at a time.

use dfdl_runtime::Text;

pub struct BitReader<'a> {
    data: &'a [u8],
    position_bits: usize,
}

impl<'a> BitReader<'a> {
    #[inline]
    pub fn new(data: &'a [u8]) -> Self {
        Self { data, position_bits: 0 }
    }

    /// Up to 57 bits.
    #[inline]
    pub fn take(&mut self, length_bits: usize) -> Option<u64> {
        let word = self.peek();
        self.position_bits += length_bits;
        (self.position_bits <= self.data.len() * 8).then_some(word & ((1 << length_bits) - 1))
    }

    #[inline]
    fn peek(&self) -> u64 {
        let rest = self.data.get(self.position_bits / 8..).unwrap_or_default();
        let word = match rest.first_chunk() {
            Some(bytes) => u64::from_le_bytes(*bytes),
            None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        word >> (self.position_bits % 8)
    }

    /// A presence bit, and what it announces.
    #[inline]
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.take(1)? == 1 { read(self).map(Some) } else { Some(None) }
    }

    /// Up to 64 characters of 7 bits.
    #[inline]
    pub fn text(&mut self, count: usize) -> Option<Text<'static>> {
        let mut bytes = [0; 64];
        for chunk in bytes[..count.next_multiple_of(8)]
            .as_chunks_mut::<8>()
            .0
            .iter_mut()
            .zip((1..=count).rev().step_by(8))
        {
            let word = self.take(7 * chunk.1.min(8))?;
            let word = (word & 0xFFF_FFFF) | (word >> 28) << 32;
            let word = (word & 0x3FFF_0000_3FFF) | (word & 0x0FFF_C000_0FFF_C000) << 2;
            *chunk.0 = ((word & 0x007F_007F_007F_007F) | (word & 0x3F80_3F80_3F80_3F80) << 1)
                .to_le_bytes();
        }
        Some(Text::copied(str::from_utf8(&bytes[..count]).ok()?))
    }

    /// Characters of 7 bits up to a DEL, or else `max` of them.
    #[cfg(corpus)]
    #[inline]
    pub fn terminated_text(&mut self, max: usize) -> Option<Text<'static>> {
        let (mut bytes, mut count) = ([0; 64], 0);
        while count < max {
            match self.take(7)? {
                0x7F => break,
                code => bytes[count] = code as u8,
            }
            count += 1;
        }
        Some(Text::copied(str::from_utf8(&bytes[..count]).ok()?))
    }

    #[inline]
    pub fn rest(self) -> &'a [u8] {
        &self.data[self.position_bits.div_ceil(8)..]
    }
}

pub struct BitWriter<'o> {
    out: &'o mut Vec<u8>,
    word: u64,
    used_bits: usize,
}

impl<'o> BitWriter<'o> {
    #[inline]
    pub fn new(out: &'o mut Vec<u8>) -> Self {
        Self { out, word: 0, used_bits: 0 }
    }

    /// Up to 63 bits. A value that does not fit is refused, as generated code refuses it.
    #[inline]
    pub fn put(&mut self, value: impl Into<u64>, length_bits: usize) -> Option<()> {
        let value = Some(value.into()).filter(|value| value >> length_bits == 0)?;
        self.word |= value << self.used_bits;
        self.used_bits += length_bits;
        if self.used_bits >= 64 {
            self.out.extend_from_slice(&self.word.to_le_bytes());
            self.used_bits -= 64;
            self.word = value >> (length_bits - self.used_bits);
        }
        Some(())
    }

    #[inline]
    pub fn optional<T>(
        &mut self,
        value: Option<&T>,
        write: impl FnOnce(&mut Self, &T) -> Option<()>,
    ) -> Option<()> {
        self.put(value.is_some(), 1)?;
        value.map_or(Some(()), |value| write(self, value))
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> Option<()> {
        text.bytes().try_for_each(|byte| self.put(byte, 7))
    }

    #[cfg(corpus)]
    pub fn position_bits(&self) -> usize {
        self.out.len() * 8 + self.used_bits
    }

    #[inline]
    pub fn finish(self) {
        let length_bytes = self.out.len() + self.used_bits.div_ceil(8);
        self.out.extend_from_slice(&self.word.to_le_bytes());
        self.out.truncate(length_bytes);
    }
}
