//! The data as a pattern sees it: characters from the reader's position to its limit.

use super::Anchor;
use crate::bits::{Characters, Reader};
use crate::encoding::{Charset, Encoding};
use crate::fault::Fault;

fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub(super) struct Input<'r, 'a> {
    pub r: &'r Reader<'a>,
    characters: Characters<'r, 'a>,
    /// The whole bytes within the limit if those under 0x80 are characters, else nothing.
    bytes: &'a [u8],
}

impl<'r, 'a> Input<'r, 'a> {
    #[inline]
    pub fn new(r: &'r Reader<'a>, charset: Charset) -> Self {
        let direct = charset.encoding.is_ascii_compatible() && r.position_bits.is_multiple_of(8);
        let bytes = r.data.get(..r.limit_bits / 8).filter(|_| direct).unwrap_or_default();
        Self { r, characters: Characters::new(r, r.position_bits, charset), bytes }
    }

    /// The character at `position_bits` and its width.
    #[inline]
    pub fn at(&self, position_bits: usize) -> Result<Option<(char, usize)>, Fault> {
        match self.bytes.get(position_bits / 8) {
            Some(&byte) if byte.is_ascii() => Ok(Some((byte.into(), 8))),
            _ => self.characters.at(position_bits),
        }
    }

    /// Counts, up to `max`, the members of `ascii` that can be read as bytes at `position_bits`.
    #[inline]
    pub fn count_ascii(&self, position_bits: usize, ascii: u128, max: usize) -> usize {
        let words = [ascii as u64, (ascii >> 64) as u64, 0, 0];
        let bytes = self.bytes.get(position_bits / 8..).unwrap_or_default();
        let bytes = &bytes[..max.min(bytes.len())];
        let stops = |&byte: &u8| words[usize::from(byte / 64)] >> (byte % 64) & 1 == 0;
        bytes.iter().position(stops).unwrap_or(bytes.len())
    }

    /// The character that ends at `position_bits`, and its width.
    pub fn before(&self, position_bits: usize) -> Result<Option<(char, usize)>, Fault> {
        let available_bits = position_bits - self.r.position_bits;
        let encoding = self.characters.charset.encoding;
        if available_bits == 0 {
            return Ok(None);
        }
        if encoding == Encoding::Utf8 || encoding.is_utf16() {
            // In these, the widest character that ends here is the one that was read.
            let unit_bits = encoding.min_width_bits();
            let widths = (1..=32 / unit_bits).rev().map(|units| units * unit_bits);
            return Ok(widths.filter(|&width_bits| width_bits <= available_bits).find_map(
                |width_bits| {
                    let found = self.at(position_bits - width_bits).ok().flatten();
                    found.filter(|&(_, found_bits)| found_bits == width_bits)
                },
            ));
        }
        if let Some(width_bits) = encoding.width_bits()
            && available_bits.is_multiple_of(width_bits)
        {
            return self.at(position_bits - width_bits);
        }
        // Other multi-byte encodings can only be read forwards.
        self.r.spend(available_bits as u64 / 8)?;
        let mut start_bits = self.r.position_bits;
        loop {
            match self.at(start_bits)? {
                Some((_, width_bits)) if start_bits + width_bits < position_bits => {
                    start_bits += width_bits;
                }
                last => return Ok(last.map(|(c, _)| (c, position_bits - start_bits))),
            }
        }
    }

    /// Whether `anchor` holds at `position_bits`. No line ends between CR and LF.
    pub fn holds(&self, anchor: Anchor, position_bits: usize) -> Result<bool, Fault> {
        let at_start = position_bits == self.r.position_bits;
        if anchor == Anchor::Start {
            return Ok(at_start);
        }
        let Some((next, width_bits)) = self.at(position_bits)? else {
            return Ok(anchor != Anchor::LineStart);
        };
        let previous = || Ok::<_, Fault>(self.before(position_bits)?.map(|(c, _)| c));
        if anchor == Anchor::End || next == '\n' && previous()? == Some('\r') {
            return Ok(false);
        }
        Ok(match anchor {
            Anchor::LineStart => previous()?.is_none_or(ends_line),
            Anchor::LastLineEnd if ends_line(next) => match self.at(position_bits + width_bits)? {
                Some(('\n', more_bits)) if next == '\r' => {
                    self.at(position_bits + width_bits + more_bits)?.is_none()
                }
                following => following.is_none(),
            },
            _ => ends_line(next),
        })
    }
}
