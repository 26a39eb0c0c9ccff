//! The 7-bit and 6-bit packed ASCII encodings of Appendix D, eight characters a step.
//!
//! A step holds eight codes in the byte lanes of a word, the first character in the lowest lane.

use alloc::vec::Vec;

use super::{BitOrder, Reader, Writer, word};
use crate::value::{Bytes, Text};

/// Multiplying by this repeats a byte in every lane.
const LANES: u64 = 0x0101_0101_0101_0101;

/// Up to this many steps do not repay setting up a loop over a buffer.
const SHORT_STEPS: usize = 4;

/// The packed encoding whose characters take `WIDTH` bits, 6 or 7.
pub(super) struct Packed<const WIDTH: usize>;

impl<const WIDTH: usize> Packed<WIDTH> {
    const STEP_BITS: usize = 8 * WIDTH;
    // The low four, two and one codes of each 64, 32 and 16 bits.
    const FOURS: u64 = (1 << (4 * WIDTH)) - 1;
    const TWOS: u64 = ((1 << (2 * WIDTH)) - 1) * 0x0000_0001_0000_0001;
    const ONES: u64 = ((1 << WIDTH) - 1) * 0x0001_0001_0001_0001;

    /// Gives each of eight adjacent codes a lane, by halving the groups three times.
    #[inline(always)]
    fn spread(codes: u64) -> u64 {
        let fours = codes & Self::FOURS | (codes >> (4 * WIDTH) & Self::FOURS) << 32;
        let twos = fours & Self::TWOS | (fours >> (2 * WIDTH) & Self::TWOS) << 16;
        twos & Self::ONES | (twos >> WIDTH & Self::ONES) << 8
    }

    /// Joins the codes of eight lanes of ASCII, the first at the end that `order` starts from.
    ///
    /// It only masks and shifts, so that the compiler can use vectors for it.
    #[inline(always)]
    fn gather(lanes: u64, order: BitOrder) -> u64 {
        let join = |word: u64, mask: u64, lane_bits: usize, code_bits: usize| match order {
            BitOrder::MostSignificantBitFirst => {
                (word & mask) << code_bits | word >> lane_bits & mask
            }
            BitOrder::LeastSignificantBitFirst => {
                word & mask | (word >> lane_bits & mask) << code_bits
            }
        };
        let twos = join(lanes, Self::ONES, 8, WIDTH);
        let fours = join(twos, Self::TWOS, 16, 2 * WIDTH);
        join(fours, Self::FOURS, 32, 4 * WIDTH)
    }

    /// The ASCII of the eight characters that start `step` steps past the position.
    #[inline(always)]
    fn characters(reader: &Reader<'_>, step: usize) -> u64 {
        let position_bits = reader.position_bits + step * Self::STEP_BITS;
        let codes = word::code(reader.data, position_bits, Self::STEP_BITS, reader.bit_order);
        Self::to_ascii(codes, reader.bit_order)
    }

    #[inline(always)]
    fn to_ascii(codes: u64, order: BitOrder) -> u64 {
        let lanes = match order {
            BitOrder::MostSignificantBitFirst => Self::spread(codes).swap_bytes(),
            BitOrder::LeastSignificantBitFirst => Self::spread(codes),
        };
        // Six-bit codes below 32 stand for the characters 64 higher.
        if WIDTH == 6 { lanes | (!lanes & (0x20 * LANES)) << 1 } else { lanes }
    }

    /// Decodes the next `count` characters, which the caller knows to exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decode(reader: &Reader<'_>, count: usize) -> Text<'static> {
        if count <= Bytes::INLINE_BYTES {
            let mut block = [0; 32];
            for (step, slot) in block.as_chunks_mut().0.iter_mut().enumerate() {
                if step * 8 < count {
                    *slot = Self::characters(reader, step).to_le_bytes();
                }
            }
            return Text::from_ascii_block(&block, count).unwrap_or_default();
        }
        Self::decode_long(reader.clone(), count)
    }

    /// It takes a copy so that the caller's reader can stay in registers.
    fn decode_long(reader: Reader<'_>, count: usize) -> Text<'static> {
        let (step_count, used_bits) = (count.div_ceil(8), reader.position_bits % 8);
        let data = reader.data.get(reader.position_bits / 8..).unwrap_or_default();
        let words = data.array_windows().step_by(WIDTH).take(step_count);
        let mut steps = Vec::with_capacity(step_count);
        // A loop for each order, which takes the steps that have a whole word to load.
        match reader.bit_order {
            order @ BitOrder::MostSignificantBitFirst => steps.extend(words.map(|&word| {
                let codes = u64::from_be_bytes(word) << used_bits >> (64 - Self::STEP_BITS);
                Self::to_ascii(codes, order).to_le_bytes()
            })),
            order @ BitOrder::LeastSignificantBitFirst => steps.extend(words.map(|&word| {
                Self::to_ascii(u64::from_le_bytes(word) >> used_bits, order).to_le_bytes()
            })),
        }
        let rest = steps.len()..step_count;
        steps.extend(rest.map(|step| Self::characters(&reader, step).to_le_bytes()));
        let mut ascii = steps.into_flattened();
        ascii.truncate(count);
        Text::from_ascii(ascii.into()).unwrap_or_default()
    }

    /// The index of `ascii` among the next `count` characters, which the caller knows to exist.
    #[inline]
    pub(super) fn find(reader: &Reader<'_>, ascii: u8, count: usize) -> Option<usize> {
        let wanted = u64::from(ascii) * LANES;
        (0..count.div_ceil(8))
            .find_map(|step| {
                // No lane has its high bit set, so none borrows from its neighbour.
                let equal =
                    (0x80 * LANES - (Self::characters(reader, step) ^ wanted)) & (0x80 * LANES);
                (equal != 0).then(|| step * 8 + equal.trailing_zeros() as usize / 8)
            })
            .filter(|&index| index < count)
    }

    /// Writes `text`, unless it has an unmappable character.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn encode(writer: &mut Writer<'_>, text: &str) -> bool {
        if WIDTH == 6 && !text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'_')) {
            return false;
        }
        let (steps, tail) = text.as_bytes().as_chunks();
        let is_long = steps.len() > SHORT_STEPS;
        // The steps of long text are checked as they are written, which saves a pass over them.
        if !word::is_ascii(if is_long { tail } else { text.as_bytes() }) {
            return false;
        }
        if !is_long {
            for &step in steps {
                Self::encode_step(writer, u64::from_le_bytes(step), 8);
            }
        } else if !writer.aside(|writer| Self::encode_long(writer, steps)) {
            return false;
        }
        Self::encode_step(writer, word::load_short(tail), tail.len());
        true
    }

    /// Writes `steps` if they are all ASCII.
    #[inline]
    fn encode_long(writer: &mut Writer<'_>, steps: &[[u8; 8]]) -> bool {
        // A loop for each order.
        match writer.bit_order {
            order @ BitOrder::MostSignificantBitFirst => Self::encode_in(writer, steps, order),
            order @ BitOrder::LeastSignificantBitFirst => Self::encode_in(writer, steps, order),
        }
    }

    #[inline(always)]
    fn encode_in(writer: &mut Writer<'_>, steps: &[[u8; 8]], order: BitOrder) -> bool {
        let (start_bits, mut union) = (writer.position_bits(), 0);
        writer.codes::<WIDTH>(steps, order, |lanes| {
            union |= lanes;
            Self::gather(lanes, order)
        });
        let is_ascii = union & (0x80 * LANES) == 0;
        if !is_ascii {
            writer.rewind(start_bits);
        }
        is_ascii
    }

    #[inline(always)]
    fn encode_step(writer: &mut Writer<'_>, lanes: u64, count: usize) {
        let codes = match writer.bit_order {
            order @ BitOrder::MostSignificantBitFirst => {
                Self::gather(lanes, order) >> ((8 - count) * WIDTH)
            }
            order @ BitOrder::LeastSignificantBitFirst => Self::gather(lanes, order),
        };
        writer.code(codes, count * WIDTH);
    }
}
