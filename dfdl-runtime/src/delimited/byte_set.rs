//! Sets of bytes, and a search for their members that needs no set-up.

/// A set of bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const EMPTY: Self = Self([0; 4]);
    pub const NON_ASCII: Self = Self([0, 0, !0, !0]);
    pub const ALL: Self = Self([!0; 4]);

    pub const fn of(mut bytes: &[u8]) -> Self {
        let mut set = Self::EMPTY;
        while let [byte, rest @ ..] = bytes {
            set.insert(*byte);
            bytes = rest;
        }
        set
    }

    #[inline]
    pub const fn insert(&mut self, byte: u8) {
        self.0[byte as usize / 64] |= 1 << (byte % 64);
    }

    #[inline]
    pub const fn contains(&self, byte: u8) -> bool {
        self.0[byte as usize / 64] >> (byte % 64) & 1 != 0
    }

    #[inline]
    pub const fn union(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self([a[0] | b[0], a[1] | b[1], a[2] | b[2], a[3] | b[3]])
    }

    #[inline]
    pub const fn without(&self, other: &Self) -> Self {
        let (a, b) = (&self.0, &other.0);
        Self([a[0] & !b[0], a[1] & !b[1], a[2] & !b[2], a[3] & !b[3]])
    }

    #[inline]
    pub const fn is_ascii(&self) -> bool {
        self.0[2] | self.0[3] == 0
    }

    /// Whether a member can be in the middle of a UTF-8 character.
    #[inline]
    pub const fn has_continuation_bytes(&self) -> bool {
        self.0[2] != 0
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..=u8::MAX).filter(move |&byte| self.contains(byte))
    }
}

const ONES: u64 = u64::from_ne_bytes([1; 8]);
pub(super) const HIGH_BITS: u64 = ONES * 0x80;

/// Sets the high bit of every byte of `word` that is under `bound`, and perhaps of later ones.
#[inline]
const fn under(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(ONES * bound as u64) & !word
}

/// Likewise for the bytes equal to `byte`.
#[inline]
const fn equal(word: u64, byte: u8) -> u64 {
    under(word ^ (ONES * byte as u64), 1)
}

/// Finds the members of a set eight bytes at a time.
///
/// Delimiters are mostly a few punctuation marks and some control characters. So a word is
/// sieved for the three highest ASCII members, for anything up to the fourth, and for bytes
/// beyond ASCII; the set then settles each candidate. Fields are too short to repay `memchr`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Finder {
    pub set: ByteSet,
    highest: [u8; 3],
    bound: u8,
    non_ascii: u64,
}

impl Finder {
    #[inline]
    pub const fn new(set: ByteSet) -> Self {
        let mut rest = (set.0[1] as u128) << 64 | set.0[0] as u128;
        let mut highest = [0; 3];
        let mut index = 0;
        while index < highest.len() {
            highest[index] = (rest | 1).ilog2() as u8;
            rest &= !(1 << highest[index]);
            index += 1;
        }
        // `under` could miss a byte with a bound of 0x80, but the three highest are gone.
        let bound = (128 - rest.leading_zeros()) as u8;
        Self { set, highest, bound, non_ascii: if set.is_ascii() { 0 } else { HIGH_BITS } }
    }

    /// A finder for the members of both. It is quicker to make than one for their union.
    #[inline(always)]
    pub const fn union(&self, other: &Self) -> Self {
        let (mut highest, mut bound) =
            (self.highest, if self.bound > other.bound { self.bound } else { other.bound });
        let mut index = 0;
        while index < other.highest.len()
            && (index == 0 || other.highest[index] > 0 || other.set.contains(0))
        {
            let ([a, b, c], new) = (highest, other.highest[index]);
            if new != a && new != b && new != c {
                let lowest;
                (highest, lowest) = match new {
                    _ if new > a => ([new, a, b], c),
                    _ if new > b => ([a, new, b], c),
                    _ if new > c => ([a, b, new], c),
                    _ => (highest, new),
                };
                // Zero also fills the places that no member needs.
                if lowest >= bound && (lowest > 0 || self.set.contains(0) || other.set.contains(0))
                {
                    bound = lowest + 1;
                }
            }
            index += 1;
        }
        Self {
            set: self.set.union(&other.set),
            highest,
            bound,
            non_ascii: self.non_ascii | other.non_ascii,
        }
    }

    /// Sets the high bit of every byte of `word` that is in the set or in `extra`, and of some others.
    #[inline(always)]
    pub fn sieve(&self, word: u64, extra: &[u8]) -> u64 {
        let mut candidates = under(word, self.bound) | word & self.non_ascii;
        for byte in self.highest {
            candidates |= equal(word, byte);
        }
        for &byte in extra {
            candidates |= equal(word, byte);
        }
        candidates & HIGH_BITS
    }

    /// The index of the first of `bytes` that is in the set or in `extra`, or else the length.
    #[inline(always)]
    pub fn find<const N: usize>(&self, bytes: &[u8], extra: [u8; N]) -> usize {
        let is_member = |byte: u8| self.set.contains(byte) || extra.contains(&byte);
        let mut offset = 0;
        while let Some(chunk) = bytes[offset..].first_chunk::<8>() {
            let mut candidates = self.sieve(u64::from_le_bytes(*chunk), &extra);
            while candidates != 0 {
                let index = candidates.trailing_zeros() as usize / 8;
                if is_member(chunk[index]) {
                    return offset + index;
                }
                candidates &= candidates - 1;
            }
            offset += 8;
        }
        offset + bytes[offset..].iter().take_while(|&&byte| !is_member(byte)).count()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn finds_what_a_loop_finds(
            members in vec(prop_oneof![0..6u8, any::<u8>()], 0..14),
            bytes in vec(prop_oneof![1 => 0..6u8, 9 => any::<u8>()], 0..60), extra: u8
        ) {
            let expected = bytes.iter().position(|byte| members.contains(byte) || *byte == extra);
            let found = Finder::new(ByteSet::of(&members)).find(&bytes, [extra]);
            prop_assert_eq!(found, expected.unwrap_or(bytes.len()));
            let parts = members.chunks(usize::from(extra % 4) + 1).map(|part| Finder::new(ByteSet::of(part)));
            let united = parts.fold(Finder::new(ByteSet::EMPTY), |all, part| all.union(&part));
            prop_assert_eq!(united.find(&bytes, [extra]), found);
        }
    }
}
