//! Reads of characters and text.

use super::packed::Packed;
use super::{Characters, Reader, word};
use crate::encoding::{Charset, Decoded, Encoding, Fragment, Shifted};
use crate::fault::{Detail, Fault, fault};
use crate::value::{Text, TextBuf};

impl<'a> Reader<'a> {
    /// The character at `position_bits` and its width in bits. `None` if less than one byte, or one
    /// code of a packed encoding, lies before the limit.
    ///
    /// A surrogate pair is one character of 32 bits, whatever `dfdl:utf16Width` says. With shift
    /// bytes, the character is taken to be the first of its text.
    #[inline]
    pub fn char_at(
        &self,
        position_bits: usize,
        charset: Charset,
    ) -> Result<Option<(char, usize)>, Fault> {
        if charset.encoding.is_ascii_compatible()
            && position_bits.is_multiple_of(8)
            && position_bits / 8 < self.limit_bits / 8
            && let Some(&byte @ ..0x80) = self.data.get(position_bits / 8)
        {
            return Ok(Some((byte.into(), 8)));
        }
        self.decode_at(position_bits, charset)
    }

    fn decode_at(
        &self,
        position_bits: usize,
        charset: Charset,
    ) -> Result<Option<(char, usize)>, Fault> {
        if let Encoding::Shifted(page) = charset.encoding {
            return Characters::new(self, position_bits, charset)
                .decode_shifted(position_bits, page);
        }
        let unit_bits = charset.encoding.min_width_bits().min(8);
        let available_bits = self.limit_bits.saturating_sub(position_bits);
        if available_bits < unit_bits {
            self.touch_limit();
            return Ok(None);
        }
        if unit_bits < 8 {
            let code = word::code(self.data, position_bits, unit_bits, self.bit_order);
            return Ok(Some((charset.decode_code(code as u8)?, unit_bits)));
        }
        let next = word::seven_bytes(self.data, position_bits, self.bit_order);
        let bytes = &next[..(available_bits / 8).min(4)];
        let decoded = charset.encoding.decode_char(bytes);
        if matches!(decoded, Decoded::Unpaired(_) | Decoded::Fragment) {
            self.touch_limit();
        }
        let (c, length_bytes) = charset.apply_policy(decoded, bytes)?;
        Ok(Some((c, length_bytes * 8)))
    }

    /// Reads `length_bits` of text. A fragment of a character at the end is skipped, as section
    /// 11.2.1 asks of lengths in bytes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self, length_bits: usize, charset: Charset) -> Result<Text<'a>, Fault> {
        self.read_text(length_bits, charset, Fragment::Skip)
    }

    /// Reads `length_bits` of text that was measured by decoding, so that a fragment of a character
    /// at the end is a decoding error like any other.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn exact_text(&mut self, length_bits: usize, charset: Charset) -> Result<Text<'a>, Fault> {
        self.read_text(length_bits, charset, Fragment::Malformed)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_text(
        &mut self,
        length_bits: usize,
        charset: Charset,
        fragment: Fragment,
    ) -> Result<Text<'a>, Fault> {
        self.require(length_bits)?;
        let text = match charset.encoding {
            Encoding::Ascii7BitPacked => Packed::<7>::decode(self, length_bits / 7),
            Encoding::Ascii6BitPacked(_) => Packed::<6>::decode(self, length_bits / 6),
            _ => match self.ascii(length_bits, charset.encoding) {
                Some(text) => text,
                None => self.decode(length_bits, charset, fragment)?,
            },
        };
        self.position_bits += length_bits;
        Ok(text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ascii(&self, length_bits: usize, encoding: Encoding) -> Option<Text<'a>> {
        if !self.position_bits.is_multiple_of(8) {
            return None;
        }
        let (rest, length_bytes) = (self.data.get(self.position_bits / 8..)?, length_bits / 8);
        match encoding {
            _ if encoding.extends_ascii() => Text::borrowed_ascii(rest, length_bytes),
            Encoding::CodePage(page) | Encoding::Ebcdic(page) => {
                page.decode_ascii(rest.get(..length_bytes)?)
            }
            _ => None,
        }
    }

    fn decode(
        &self,
        length_bits: usize,
        charset: Charset,
        fragment: Fragment,
    ) -> Result<Text<'a>, Fault> {
        let width_bits = charset.encoding.min_width_bits();
        if width_bits < 8 {
            let mut text = TextBuf::new();
            for index in 0..length_bits / width_bits {
                let position_bits = self.position_bits + index * width_bits;
                let code = word::code(self.data, position_bits, width_bits, self.bit_order);
                text.push(charset.decode_code(code as u8)?);
            }
            Ok(text.into_text())
        } else if let Encoding::Shifted(page) = charset.encoding {
            self.decode_shifted(length_bits, page, charset, fragment)
        } else if self.position_bits.is_multiple_of(8) {
            charset.decode_bytes(&self.data[self.position_bits / 8..][..length_bits / 8], fragment)
        } else {
            let bytes = self.bytes_at(self.position_bits, length_bits & !7);
            charset.decode_bytes(&bytes, fragment).map(Text::into_owned)
        }
    }

    fn decode_shifted(
        &self,
        length_bits: usize,
        page: &Shifted,
        charset: Charset,
        fragment: Fragment,
    ) -> Result<Text<'a>, Fault> {
        let bytes = self.bytes_at(self.position_bits, length_bits & !7);
        let starts_in_run = self.continues_run(self.position_bits)?;
        let (text, ends_in_run) = page.decode_text(&bytes, starts_in_run, charset, fragment)?;
        // A length in bytes that ends inside a run has cut it short, and the next text is new.
        if ends_in_run && fragment == Fragment::Malformed {
            self.leave_run_open(self.position_bits + length_bits);
        }
        Ok(text)
    }

    /// The length of the next `count` characters.
    #[inline]
    pub fn characters_bits(&self, count: usize, charset: Charset) -> Result<usize, Fault> {
        let Some(width_bits) = charset.encoding.width_bits() else {
            return self.measure_characters(count, charset);
        };
        let length_bits = count.saturating_mul(width_bits);
        self.require(length_bits)?;
        Ok(length_bits)
    }

    fn measure_characters(&self, count: usize, charset: Charset) -> Result<usize, Fault> {
        if charset.encoding.extends_ascii()
            && count <= self.remaining_bits() / 8
            && self.ascii(count * 8, charset.encoding).is_some()
        {
            return Ok(count * 8);
        }
        let characters = Characters::new(self, self.position_bits, charset);
        let mut length_bits = 0;
        for found in 0..count {
            let Some((_, width_bits)) = characters.at(self.position_bits + length_bits)? else {
                let detail = Detail::Pair(count as u64, found as u64);
                return Err(fault!(
                    Processing,
                    "not enough data: needed {} characters but found {}",
                    detail
                ));
            };
            length_bits += width_bits;
        }
        characters.end_at(self.position_bits + length_bits)?;
        Ok(length_bits)
    }

    /// The number of characters between two positions.
    pub(crate) fn count_characters(
        &self,
        mut start_bits: usize,
        end_bits: usize,
        charset: Charset,
    ) -> Result<u64, Fault> {
        if let Some(width_bits) = charset.encoding.width_bits() {
            return Ok(((end_bits - start_bits) / width_bits) as u64);
        }
        let characters = Characters::new(self, start_bits, charset);
        let mut count = 0;
        while start_bits < end_bits
            && let Some((_, width_bits)) = characters.at(start_bits)?
        {
            start_bits += width_bits;
            count += 1;
        }
        Ok(count)
    }

    /// Looks for `c` among the next `max_characters`, and consumes nothing.
    ///
    /// Gives the number of characters before it and `true`, or the number looked at and `false`.
    /// Characters are counted as [`Self::characters_bits`] counts them.
    #[inline]
    pub fn find_char(
        &self,
        c: char,
        max_characters: usize,
        charset: Charset,
    ) -> Result<(usize, bool), Fault> {
        let available = self.remaining_bits() / charset.encoding.min_width_bits();
        let count = available.min(max_characters);
        let index = match charset.encoding {
            Encoding::Ascii7BitPacked if c.is_ascii() => Packed::<7>::find(self, c as u8, count),
            Encoding::Ascii6BitPacked(_) if c.is_ascii() => Packed::<6>::find(self, c as u8, count),
            Encoding::Shifted(_) => return self.find_by_decoding(c, max_characters, charset),
            _ => match charset.encoding.single_byte(c) {
                Some(byte) if self.position_bits.is_multiple_of(8) => {
                    self.find_byte(byte, count, charset)?
                }
                _ => return self.find_by_decoding(c, max_characters, charset),
            },
        };
        if index.is_none() && available < max_characters {
            self.touch_limit();
        }
        Ok((index.unwrap_or(count), index.is_some()))
    }

    fn find_byte(&self, byte: u8, count: usize, charset: Charset) -> Result<Option<usize>, Fault> {
        let bytes = &self.data[self.position_bits / 8..][..count];
        let index = memchr::memchr(byte, bytes);
        if !charset.replace_errors {
            charset.check_single_bytes(&bytes[..index.unwrap_or(count)])?;
        }
        Ok(index)
    }

    fn find_by_decoding(
        &self,
        c: char,
        max_characters: usize,
        charset: Charset,
    ) -> Result<(usize, bool), Fault> {
        let fixed_bits = charset.encoding.width_bits();
        let characters = Characters::new(self, self.position_bits, charset);
        let (mut position_bits, mut count) = (self.position_bits, 0);
        while count < max_characters {
            let Some((next, width_bits)) = characters.at(position_bits)? else { break };
            if next == c {
                return Ok((count, true));
            }
            position_bits += width_bits;
            count += fixed_bits.map_or(1, |fixed_bits| width_bits / fixed_bits);
        }
        Ok((count.min(max_characters), false))
    }
}
