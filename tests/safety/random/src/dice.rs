//! Choices that depend on nothing but a seed.

use std::ops::RangeInclusive;

/// SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.roll() % bound as u64) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// One of the words of a list.
    pub fn word<'a>(&mut self, words: &'a str) -> &'a str {
        self.pick(&words.split_whitespace().collect::<Vec<_>>())
    }

    /// `template` with one alternative in place of each `«a¦b»`. They may nest.
    pub fn expand(&mut self, template: &str) -> String {
        let mut text = template.to_owned();
        while let Some(start) = text.rfind('«') {
            let end = start + text[start..].find('»').unwrap();
            let alternatives: Vec<_> = text[start + '«'.len_utf8()..end].split('¦').collect();
            let chosen = self.pick(&alternatives).to_owned();
            text.replace_range(start..end + '»'.len_utf8(), &chosen);
        }
        text
    }

    /// `data` with a few bytes changed, repeated, or cut off.
    pub fn damage(&mut self, data: &[u8]) -> Vec<u8> {
        let mut data = data.to_vec();
        for _ in 0..self.within(1..=3) {
            if data.is_empty() {
                return vec![self.roll() as u8; self.below(20)];
            }
            let start = self.below(data.len());
            let end = data.len().min(start + self.within(1..=8));
            match self.below(6) {
                0 => data.truncate(start),
                1 => drop(data.drain(start..end)),
                2 => drop(data.splice(start..start, data[start..end].to_vec())),
                3 => data[start..end].fill(self.pick(b"\0\xFF9 ")),
                _ => data[start] ^= 1 << self.below(8),
            }
        }
        data
    }
}
