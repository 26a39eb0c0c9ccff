//! Writes of text.

use super::packed::Packed;
use super::{Writer, is_ascii};
use crate::encoding::{Charset, Encoding};
use crate::fault::Fault;

impl Writer<'_> {
    /// Writes `text`. An unmappable character is replaced, or is a Processing Error that leaves
    /// the position alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(&mut self, text: &str, charset: Charset) -> Result<(), Fault> {
        let encoding = charset.encoding;
        if encoding == Encoding::Utf8 || encoding.extends_ascii() && is_ascii(text.as_bytes()) {
            self.whole_bytes(text.as_bytes());
            return Ok(());
        }
        if self.packed_ascii(text, encoding) {
            Ok(())
        } else {
            self.aside(|w| w.encode(text, charset))
        }
    }

    /// Writes `text` if `encoding` is packed ASCII and has all of it, and tells whether it did.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn packed_ascii(&mut self, text: &str, encoding: Encoding) -> bool {
        match encoding {
            Encoding::Ascii7BitPacked => Packed::<7>::encode(self, text),
            Encoding::Ascii6BitPacked(_) => Packed::<6>::encode(self, text),
            _ => false,
        }
    }

    /// Writes `c` `count` times, as padding does.
    pub fn repeat_char(&mut self, c: char, count: usize, charset: Charset) -> Result<(), Fault> {
        match charset.encoding.single_byte(c) {
            Some(byte) if self.is_on_byte_boundary() => {
                self.append(count, byte);
                Ok(())
            }
            _ if matches!(charset.encoding, Encoding::Shifted(_)) => {
                self.encode(&c.encode_utf8(&mut [0; 4]).repeat(count), charset)
            }
            _ => (0..count).try_for_each(|_| self.encode_char(c, charset)),
        }
    }

    /// Writes `length_bytes` of `pad_byte` with `text` at `offset_bytes`, if it is all ASCII that
    /// `encoding` has as single bytes. If it is not, nothing is written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn ascii_field(
        &mut self,
        text: &str,
        encoding: Encoding,
        offset_bytes: usize,
        length_bytes: usize,
        pad_byte: u8,
    ) -> bool {
        if !self.is_on_byte_boundary() {
            return false;
        }
        if encoding.extends_ascii() && is_ascii(text.as_bytes()) {
            let field = &mut self.append(length_bytes, pad_byte)[offset_bytes..];
            field[..text.len()].copy_from_slice(text.as_bytes());
            return true;
        }
        let Some(page) = encoding.single_byte_page() else { return false };
        let field = &mut self.append(length_bytes, pad_byte)[offset_bytes..];
        let is_mappable = page.encode_ascii(text.as_bytes(), field);
        if !is_mappable {
            self.take_back(length_bytes);
        }
        is_mappable
    }

    fn encode(&mut self, text: &str, charset: Charset) -> Result<(), Fault> {
        let start_bits = self.position_bits();
        if self.ascii_field(text, charset.encoding, 0, text.len(), 0) {
            return Ok(());
        }
        let outcome = match charset.encoding {
            Encoding::Shifted(page) => {
                page.encode_text(text, charset, |bytes| self.whole_bytes(bytes))
            }
            _ => text.chars().try_for_each(|c| self.encode_char(c, charset)),
        };
        outcome.inspect_err(|_| self.rewind(start_bits))
    }

    #[inline]
    fn encode_char(&mut self, c: char, charset: Charset) -> Result<(), Fault> {
        let width_bits = charset.encoding.min_width_bits();
        if width_bits < 8 {
            self.code(charset.encode_code(c)?.into(), width_bits);
        } else {
            let mut bytes = [0; 4];
            let length_bytes = charset.encode_bytes(c, &mut bytes)?;
            if self.is_on_byte_boundary() {
                self.start_of(bytes, length_bytes);
            } else {
                self.whole_bytes(&bytes[..length_bytes]);
            }
        }
        Ok(())
    }
}
