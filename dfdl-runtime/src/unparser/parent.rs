//! The room that a parent leaves for `dfdl:lengthKind="endOfParent"` (section 12.3.6).

use super::{Length, Region, Unparser};
use crate::encoding::Charset;
use crate::error::fault::Fault;

/// A box of constant length.
#[derive(Debug, Clone, Copy)]
pub struct Parent {
    content: Region,
    /// In characters if there is a `charset`, and otherwise in bits.
    length: usize,
    charset: Option<Charset>,
}

impl Unparser<'_> {
    /// Tells `endOfParent` elements where a box that starts here ends, and gives what they knew.
    #[inline]
    pub fn open_box(&mut self, length_bits: Option<usize>) -> Option<Parent> {
        let content = self.region();
        let parent = length_bits.map(|length| Parent { content, length, charset: None });
        core::mem::replace(&mut self.state.parent, parent)
    }

    /// Likewise, for a length in characters of varying width.
    pub fn open_box_characters(&mut self, length: usize, charset: Charset) -> Option<Parent> {
        let content = self.region();
        self.state.parent.replace(Parent { content, length, charset: Some(charset) })
    }

    /// Ends what [`Self::open_box`] began.
    #[inline]
    pub fn close_box(&mut self, outer: Option<Parent>) {
        self.state.parent = outer;
    }

    /// What `used` leaves of `length`. If that must wait for a later pass, so must what fills it.
    #[inline]
    fn rest(&mut self, length: usize, used: Option<u64>) -> Option<usize> {
        if used.is_none() {
            self.gap(1);
        }
        used.map(|used| length.saturating_sub(used as usize))
    }

    /// What is left of the enclosing box, if its length is a constant number of bits.
    #[inline]
    pub fn available_bits(&mut self) -> Option<usize> {
        let Parent { content, length, charset: None } = self.state.parent? else { return None };
        self.rest(length, self.bits_in(content))
    }

    /// What is left of the enclosing box, if its length is constant.
    #[inline]
    pub fn available(&mut self) -> Result<Option<Length>, Fault> {
        let Some(Parent { content, length, charset: Some(charset) }) = self.state.parent else {
            return Ok(self.available_bits().map(Length::Bits));
        };
        let used = self.characters_in(content, charset)?;
        Ok(self.rest(length, used).map(Length::Characters))
    }

    /// Fills what is left of the enclosing box.
    pub fn fill_rest(&mut self, fill_byte: u8) -> Result<(), Fault> {
        let charset = self.state.parent.and_then(|parent| parent.charset);
        let unit_bits = charset.map_or(1, |charset| charset.encoding.min_width_bits());
        let Some(Length::Bits(count) | Length::Characters(count)) = self.available()? else {
            return Ok(());
        };
        self.fill_within_limit(count.saturating_mul(unit_bits), fill_byte)
    }
}
