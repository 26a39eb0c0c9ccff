//! Short content, kept inside the value itself.

use core::num::NonZeroU64;

/// Up to 31 bytes, and then their length plus one.
///
/// It is made of words, not bytes, because the compiler moves an array of 31 bytes in overlapping
/// pieces, and loading those stalls: it took a third of the time of parsing CSV.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Inline {
    words: [u64; 3],
    /// Never zero, which leaves room for the tag of an enum.
    last: NonZeroU64,
}

impl Inline {
    pub const MAX_BYTES: usize = 31;

    /// Keeps the first `length_bytes` of `block`, at most [`Self::MAX_BYTES`].
    #[inline(always)]
    pub fn new(block: &[u8; 32], length_bytes: usize) -> Self {
        debug_assert!(length_bytes <= Self::MAX_BYTES);
        let word = |index: usize| u64::from_le_bytes(block.as_chunks().0[index]);
        let last = word(3) & u64::MAX >> 8 | (length_bytes as u64 % 32 + 1) << 56;
        let words = [word(0).to_le(), word(1).to_le(), word(2).to_le()];
        Self { words, last: NonZeroU64::new(last.to_le()).unwrap_or(NonZeroU64::MAX) }
    }

    /// The content, and arbitrary bytes after it.
    #[inline(always)]
    #[expect(unsafe_code)]
    pub fn block(&self) -> &[u8; 32] {
        // SAFETY: `Self` is four integers of 8 bytes in `repr(C)`, so it is 32 initialised bytes
        // with no padding, and an array of bytes needs no alignment. The borrow is shared.
        unsafe { &*core::ptr::from_ref(self).cast() }
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[u8] {
        let length_bytes = (u64::from_le(self.last.get()) >> 56).wrapping_sub(1) % 32;
        &self.block()[..length_bytes as usize]
    }

    /// Drops each `pad` at the end. It works on whole words, so that they can stay in registers.
    #[inline(always)]
    pub fn trim_end(self, pad: u8) -> Self {
        let last = u64::from_le(self.last.get());
        let length_bytes = (last >> 56).wrapping_sub(1) as u32 % 32;
        let ([a, b, c], mut kept_bytes) = (self.words.map(u64::from_le), 0);
        for (start, word) in [(0, a), (8, b), (16, c), (24, last)] {
            let spare_bits = 64 - 8 * length_bytes.saturating_sub(start).min(8);
            let others = (word ^ u64::from_le_bytes([pad; 8])) & u64::MAX.unbounded_shr(spare_bits);
            if others != 0 {
                kept_bytes = start + 8 - others.leading_zeros() / 8;
            }
        }
        let last = last & u64::MAX >> 8 | u64::from(kept_bytes + 1) << 56;
        Self { last: NonZeroU64::new(last.to_le()).unwrap_or(NonZeroU64::MAX), ..self }
    }
}

const _: () = assert!(size_of::<Inline>() == 32);

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn holds_what_a_slice_holds(block: [u8; 32], length_bytes in 0..=Inline::MAX_BYTES) {
            let inline = Inline::new(&block, length_bytes);
            prop_assert_eq!(inline.as_slice(), &block[..length_bytes]);
        }

        #[test]
        fn trims_as_a_slice_is_trimmed(block: [bool; 32], length_bytes in 0..=Inline::MAX_BYTES) {
            let block = block.map(|is_pad| if is_pad { b' ' } else { b'!' });
            let inline = Inline::new(&block, length_bytes).trim_end(b' ');
            prop_assert_eq!(inline.as_slice(), block[..length_bytes].trim_ascii_end());
        }
    }
}
