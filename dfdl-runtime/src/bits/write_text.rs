//! Writes of text.

use super::Writer;
use super::packed::Packed;
use crate::encoding::{Charset, Encoding};
use crate::fault::Fault;

impl Writer<'_> {
    /// Writes `text`. An unmappable character is replaced, or is a Processing Error that leaves
    /// the position alone.
    #[inline]
    pub fn text(&mut self, text: &str, charset: Charset) -> Result<(), Fault> {
        let encoding = charset.encoding;
        if encoding == Encoding::Utf8 || encoding.extends_ascii() && text.is_ascii() {
            self.whole_bytes(text.as_bytes());
            return Ok(());
        }
        self.encode(text, charset)
    }

    /// Writes `c` `count` times, as padding does.
    pub fn repeat_char(&mut self, c: char, count: usize, charset: Charset) -> Result<(), Fault> {
        match charset.encoding.single_byte(c) {
            Some(byte) if self.is_on_byte_boundary() => {
                self.append(count).fill(byte);
                Ok(())
            }
            _ => (0..count).try_for_each(|_| self.encode_char(c, charset)),
        }
    }

    fn encode(&mut self, text: &str, charset: Charset) -> Result<(), Fault> {
        let start_bits = self.position_bits();
        let rest = match charset.encoding {
            Encoding::Ascii7BitPacked => Packed::<7>::encode(self, text),
            Encoding::Ascii6BitPacked(_) => Packed::<6>::encode(self, text),
            Encoding::CodePage(page) if self.is_on_byte_boundary() && text.is_ascii() => {
                if page.table().encode_ascii(text.as_bytes(), self.append(text.len())) {
                    return Ok(());
                }
                self.rewind(start_bits);
                text
            }
            _ => text,
        };
        rest.chars()
            .try_for_each(|c| self.encode_char(c, charset))
            .inspect_err(|_| self.rewind(start_bits))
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
                // A store of constant size, less its excess, is cheaper than a copy.
                self.array(bytes);
                self.rewind(self.position_bits() - (4 - length_bytes) * 8);
            } else {
                self.whole_bytes(&bytes[..length_bytes]);
            }
        }
        Ok(())
    }
}
