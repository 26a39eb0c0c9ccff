//! Values of a few bytes, examined and copied with no loop and no call.

use core::hint::select_unpredictable;

use crate::bits::Writer;

/// One to sixteen bytes, as four pieces that overlap where there are fewer.
pub(super) struct Short {
    pieces: [u32; 4],
    length_bytes: usize,
}

/// Where the pieces of a value start.
#[inline(always)]
fn offsets(length_bytes: usize) -> [usize; 4] {
    let last = length_bytes.saturating_sub(4).min(12);
    [0, last.min(4), last.min(8), last]
}

impl Short {
    #[inline(always)]
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let length_bytes = bytes.len();
        if !(1..=16).contains(&length_bytes) {
            return None;
        }
        // Both forms are made, because a branch on the length could not be predicted.
        let (is_few, last) = (length_bytes < 4, bytes[length_bytes - 1]);
        let few = u32::from_ne_bytes([bytes[0], bytes[length_bytes / 2], last, last]);
        let few = select_unpredictable(is_few, few, 0);
        let many = select_unpredictable(is_few, &[0; 4][..], bytes);
        let piece =
            |offset: usize| Some(u32::from_ne_bytes(*many.get(offset..)?.first_chunk()?) | few);
        let [a, b, c, d] = offsets(many.len());
        let pieces = [piece(a)?, piece(b)?, piece(c)?, piece(d)?];
        Some(Self { pieces, length_bytes })
    }

    /// Two words that have each of the bytes, and no others.
    #[inline(always)]
    pub fn words(&self) -> [u64; 2] {
        let piece = |index: usize| u64::from(self.pieces[index]);
        [piece(0) << 32 | piece(1), piece(2) << 32 | piece(3)]
    }

    /// Writes the bytes at a byte boundary.
    #[inline(always)]
    pub fn write(&self, w: &mut Writer<'_>) {
        let room = &mut w.append(16, 0)[..16];
        for (offset, piece) in offsets(self.length_bytes).into_iter().zip(self.pieces) {
            room[offset..offset + 4].copy_from_slice(&piece.to_ne_bytes());
        }
        w.take_back(16 - self.length_bytes);
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn every_length_is_seen_and_copied_whole() {
        for length_bytes in 0..20 {
            let bytes: Vec<u8> = (1..=length_bytes).collect();
            let Some(short) = Short::new(&bytes) else {
                assert!(!(1..=16).contains(&length_bytes));
                continue;
            };
            let mut seen = short.words().map(u64::to_ne_bytes).concat();
            seen.sort();
            seen.dedup();
            let mut out = Vec::new();
            short.write(&mut Writer::new(&mut out));
            assert_eq!((&seen, &out), (&bytes, &bytes));
        }
    }
}
