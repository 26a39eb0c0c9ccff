//! The same varied input on every run.

/// A xorshift generator.
pub struct Random(u64);

impl Random {
    pub fn new() -> Self {
        Self(0x9E37_79B9_7F4A_7C15)
    }

    pub fn bits(&mut self, length_bits: u32) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        self.0.wrapping_mul(0x2545_F491_4F6C_DD1D) >> (64 - length_bits)
    }

    pub fn signed(&mut self, length_bits: u32) -> i64 {
        self.bits(64).cast_signed() >> (64 - length_bits)
    }

    /// From `low` to `high`, inclusive.
    pub fn between(&mut self, low: u64, high: u64) -> u64 {
        low + self.bits(63) % (high - low + 1)
    }

    pub fn chance(&mut self, percent: u64) -> bool {
        self.between(1, 100) <= percent
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0, choices.len() as u64 - 1) as usize]
    }

    pub fn several<T>(
        &mut self,
        low: u64,
        high: u64,
        mut make: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.between(low, high)).map(|_| make(self)).collect()
    }

    /// Capitals and digits.
    pub fn word(&mut self, low: u64, high: u64) -> String {
        let characters = self
            .several(low, high, |it| char::from(it.pick(b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789")));
        characters.into_iter().collect()
    }
}
