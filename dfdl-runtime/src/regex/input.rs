//! The data as a pattern sees it: characters from the reader's position to its limit.

use super::Anchor;
use super::bytes::Direct;
use crate::bits::{Characters, Reader};
use crate::encoding::{Charset, Encoding};
use crate::error::fault::Fault;

fn ends_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

pub(super) struct Input<'r, 'a> {
    pub r: &'r Reader<'a>,
    characters: Characters<'r, 'a>,
    pub direct: Direct<'a>,
}

impl<'r, 'a> Input<'r, 'a> {
    #[inline]
    pub fn new(r: &'r Reader<'a>, charset: Charset) -> Self {
        Self { r, characters: Characters::new(r, r.position_bits, charset), direct: Direct::of(r, charset) }
    }

    /// The character at `position_bits` and its width.
    #[inline]
    pub fn at(&self, position_bits: usize) -> Result<Option<(char, usize)>, Fault> {
        match self.direct.get(position_bits / 8) {
            Some(c) => Ok(Some((c, 8))),
            None => self.characters.at(position_bits),
        }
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
