//! Quick proofs that an attempt would fail. None holds in the run that explains an error, which
//! makes every attempt so as to have its reason.

use super::{Parser, Separators};
use crate::delimited::separator::Position;

/// Up to eight bytes with which something must start.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Start {
    /// The bytes in little-endian order, less the bits that `mask` leaves out.
    word: u64,
    mask: u64,
}

impl Start {
    /// The first eight of `bytes`. With `ignore_case`, an ASCII letter may be in either case.
    pub const fn new(bytes: &[u8], ignore_case: bool) -> Self {
        let (mut word, mut mask, mut index) = (0, 0, 0);
        while index < bytes.len() && index < 8 {
            let bits = if ignore_case && bytes[index].is_ascii_alphabetic() { !0x20 } else { 0xFF };
            word |= ((bytes[index] & bits) as u64) << (index * 8);
            mask |= (bits as u64) << (index * 8);
            index += 1;
        }
        Self { word, mask }
    }

    /// Likewise, unless there are no bytes.
    pub fn of(bytes: &[u8], ignore_case: bool) -> Option<Self> {
        (!bytes.is_empty()).then(|| Self::new(bytes, ignore_case))
    }

    /// The arguments from which [`Self::new`] makes it.
    pub fn parts(self) -> (alloc::vec::Vec<u8>, bool) {
        let length_bytes = 8 - self.mask.leading_zeros() as usize / 8;
        (self.word.to_le_bytes()[..length_bytes].to_vec(), self.mask.to_le_bytes().contains(&!0x20))
    }
}

/// Whether `bytes` differ from each of `starts`, as far as they go.
#[inline(always)]
fn has_none(bytes: &[u8], starts: &[Start]) -> bool {
    let (word, known) = match bytes.first_chunk() {
        Some(chunk) => (u64::from_le_bytes(*chunk), u64::MAX),
        None => (crate::bits::load_short(bytes), !(u64::MAX << (bytes.len() * 8))),
    };
    starts.iter().all(|start| (word ^ start.word) & start.mask & known != 0)
}

impl<'a> Parser<'a> {
    /// The whole bytes from here to the limit, if they can prove anything.
    #[inline(always)]
    fn evidence(&self) -> Option<&'a [u8]> {
        let can_prove = self.position_bits.is_multiple_of(8) && !self.is_explaining();
        self.data.get(self.position_bits / 8..self.limit_bits / 8).filter(|_| can_prove)
    }

    /// Whether the data here has none of `starts`.
    #[inline]
    pub fn lacks(&self, starts: &[Start]) -> bool {
        self.evidence().is_some_and(|bytes| has_none(bytes, starts))
    }

    /// Likewise, for an occurrence that has no separator.
    #[inline]
    pub fn lacks_occurrence(&mut self, starts: &[Start]) -> bool {
        self.stand_for_attempt(self.lacks(starts))
    }

    /// Does what is left of an attempt at an occurrence after it has failed, if `is_absent`.
    #[inline(always)]
    fn stand_for_attempt(&mut self, is_absent: bool) -> bool {
        if is_absent {
            self.state.nil_site = None;
        }
        is_absent
    }
}

impl Separators<'_> {
    #[inline(always)]
    fn is_due(&self) -> bool {
        self.position != Position::Postfix && self.has_started(self.progress.get())
    }

    /// Whether the next occurrence needs a separator before it, and there is none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn have_ended(&self, p: &mut Parser<'_>) -> bool {
        let lacks = match p.evidence() {
            Some([byte, ..]) => !self.separator.may_start_with(*byte),
            Some([]) => {
                p.remaining_bits() == 0 && !p.is_limit_open() && !self.separator.can_be_empty()
            }
            None => false,
        };
        p.stand_for_attempt(lacks && self.is_due())
    }

    /// Whether the next occurrence lacks its separator, or has content with none of `starts`.
    #[inline]
    pub fn lacks_occurrence(&self, p: &mut Parser<'_>, starts: &[Start]) -> bool {
        let content = match p.evidence() {
            Some(bytes) if !self.is_due() => bytes,
            Some([byte, rest @ ..]) if self.separator.is_whole(*byte) => rest,
            _ => return self.have_ended(p),
        };
        // An occurrence of zero length is absent too, but takes its separator.
        let is_content =
            |byte: &u8| !self.separator.may_start_with(*byte) && !self.outer.may_start_with(*byte);
        p.stand_for_attempt(content.first().is_some_and(is_content) && has_none(content, starts))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_bytes_that_are_there_rule_a_start_out() {
        let starts = [Start::new(b"Ab+", true), Start::new(b"0123456789", false)];
        for maybe in [&b""[..], b"a", b"aB+", b"AB+ and more", b"01234567xx"] {
            assert!(!has_none(maybe, &starts), "{maybe:?}");
        }
        for other in [&b"x"[..], b"ab\x0B", b"ab- and more", b"0123456x"] {
            assert!(has_none(other, &starts), "{other:?}");
        }
        assert_eq!(
            starts.map(Start::parts),
            [(b"AB+".to_vec(), true), (b"01234567".to_vec(), false)]
        );
    }
}
