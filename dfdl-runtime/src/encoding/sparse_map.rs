//! A map between numbers that is read in place, so that it costs nothing to compile or to load.

/// The keys that differ only in their low byte: the rest of those keys, the index of their first
/// value, and a bit for each low byte that is a key.
type Block = [u8; 40];

/// Codes and characters come in dense stretches, so a key takes little more than a bit.
///
/// Its bytes are the number of blocks and of values (two bytes each), the width of a value (one),
/// the blocks in order, and the values. All numbers are little-endian.
pub(super) struct SparseMap {
    blocks: &'static [Block],
    values: &'static [u8],
    value_bytes: usize,
}

impl SparseMap {
    /// The map at the start of `bytes`, which is empty if they are, and what follows it.
    pub(super) const fn split_off(bytes: &'static [u8]) -> (Self, &'static [u8]) {
        let [a, b, c, d, value_bytes, ref rest @ ..] = *bytes else {
            return (Self { blocks: &[], values: &[], value_bytes: 0 }, bytes);
        };
        let (block_count, value_count) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
        let value_bytes = value_bytes as usize;
        let (blocks, rest) = rest.split_at(block_count as usize * size_of::<Block>());
        let (values, rest) = rest.split_at(value_count as usize * value_bytes);
        (Self { blocks: blocks.as_chunks().0, values, value_bytes }, rest)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub(super) fn get(&self, key: u32) -> Option<u32> {
        let word = |block: &Block, index: usize| u32::from_le_bytes(block.as_chunks().0[index]);
        let found = self.blocks.binary_search_by_key(&(key >> 8), |block| word(block, 0)).ok()?;
        let block = &self.blocks[found];
        let (word_index, bit) = (2 + (key & 0xFF) as usize / 32, key % 32);
        let members = word(block, word_index);
        if members >> bit & 1 == 0 {
            return None;
        }
        let earlier: u32 = (2..word_index).map(|index| word(block, index).count_ones()).sum();
        let index = word(block, 1) + earlier + (members & !(u32::MAX << bit)).count_ones();
        let value =
            self.values.get(index as usize * self.value_bytes..)?.get(..self.value_bytes)?;
        Some(value.iter().rfold(0, |sum, &byte| sum << 8 | u32::from(byte)))
    }
}
