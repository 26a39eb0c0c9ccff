//! Regular expressions (section 19), as programs that the generator compiles.
//!
//! The engine is our own because it must decode lazily from any encoding and bit position, tell
//! when it met the end of the data, and count its work.

mod bytes;
mod input;
mod machine;
mod stack;

use self::bytes::Direct;
use crate::bits::Reader;
use crate::encoding::{Charset, Encoding};
use crate::error::fault::{Class, Fault, fault};

/// A set of characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Set<'p> {
    /// Bit `n` tells whether the ASCII character `n` is a member.
    pub ascii: u128,
    /// Likewise for the character `0x80 + n`.
    pub latin1: u128,
    /// The code points beyond ASCII at which membership turns on, off, on and so forth.
    pub bounds: &'p [u32],
}

impl Set<'_> {
    #[inline]
    fn contains(&self, c: char) -> bool {
        if c.is_ascii() {
            self.ascii >> c as u32 & 1 != 0
        } else {
            self.bounds.partition_point(|&bound| bound <= c as u32) % 2 == 1
        }
    }
}

/// How a repeat chooses its count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Greed {
    /// The most first, then fewer.
    Greedy,
    /// The fewest first, then more.
    Lazy,
    /// The most and no other.
    Possessive,
}

/// A condition on the position. The input starts where matching does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    /// `\A`
    Start,
    /// `\z`
    End,
    /// `\Z`: at the end, or before a line ending that is last.
    LastLineEnd,
    /// `^` in multi-line mode.
    LineStart,
    /// `$` in multi-line mode.
    LineEnd,
}

/// The `max` of a repeat that has none.
pub const UNBOUNDED: u32 = u32::MAX;

/// An instruction. A `set` indexes the sets, a target the instructions, and a `slot` is the first
/// of a pair of registers, whose changes are undone by backtracking.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum Op {
    /// Takes this character.
    Char(char),
    /// Takes from `min` to `max` characters of `set`.
    Run { set: u32, min: u32, max: u32, greed: Greed },
    /// Goes on, and to the target if that fails.
    Fork(u32),
    /// Goes to the target.
    Jump(u32),
    /// Sets the slot's count of iterations to zero.
    Reset(u32),
    /// Chooses between one more iteration, which follows, and `exit`.
    Loop { slot: u32, min: u32, max: u32, lazy: bool, exit: u32 },
    /// Counts an iteration and notes where it starts.
    Iterate(u32),
    /// Notes the open choices and the position in the slot.
    Enter(u32),
    /// Drops the choices made since the slot was entered.
    Cut(u32),
    /// Returns to where the slot was entered.
    Rewind(u32),
    /// Fails unless this is where the slot was entered.
    Meet(u32),
    /// Steps back over one character.
    Back,
    /// Stores in `slot` the span from where `entered` was entered.
    Capture { slot: u32, entered: u32 },
    /// Takes the text that `slot` captured.
    Reference { slot: u32, ignore_case: bool },
    /// Fails unless the anchor holds.
    Anchor(Anchor),
    /// Fails unless being at an edge of a run of `set` is as `wanted`.
    Boundary { set: u32, wanted: bool },
    /// Fails.
    Fail,
}

/// What a [`Scan`] requires of its stop character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Nothing: `[^x]*`.
    Optional,
    /// It must come next: `[^x]*(?=x)`.
    Follows,
    /// It must come next, and is part of the match: `[^x]*x`.
    Included,
}

/// A pattern's first alternative, when that is a search for one character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scan {
    /// The character that ends the run.
    pub character: char,
    /// The most characters that can come before it.
    pub max: u32,
    /// What is required of it.
    pub stop: Stop,
}

/// A pattern's first alternative, when that is the shortest run of anything before some text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Marker<'p> {
    /// The text, in ISO 8859-1.
    pub bytes: &'p [u8],
    /// Whether it is part of the match.
    pub is_included: bool,
}

/// A compiled pattern. It matches when the instructions run out.
#[derive(Debug, Clone, Copy)]
pub struct Regex<'p> {
    /// A short cut that is tried before the instructions.
    pub scan: Option<Scan>,
    /// Another.
    pub marker: Option<Marker<'p>>,
    /// The instructions.
    pub ops: &'p [Op],
    /// The sets that they name.
    pub sets: &'p [Set<'p>],
    /// How many registers they use.
    pub registers: u32,
}

impl Regex<'_> {
    /// The length of the match at the reader's position. Nothing is consumed.
    ///
    /// # Errors
    /// If the data it needs does not decode, or a limit is exceeded.
    #[inline]
    pub fn match_bits(&self, r: &Reader<'_>, charset: Charset) -> Result<Option<usize>, Fault> {
        if let [Op::Run { set, min: 1, max: 1, .. }] = *self.ops
            && let Some(c) = Direct::of(r, charset).get(r.position_bits / 8)
            && let Some(set) = self.sets.get(set as usize)
        {
            return Ok(set.contains(c).then_some(8));
        }
        // A count of characters is a length only where each is one code.
        if let Some(Scan { character, max, stop }) = self.scan
            && let Some(width_bits @ ..=8) = charset.encoding.width_bits()
        {
            let max_characters = match max {
                UNBOUNDED => usize::MAX,
                _ => max as usize + usize::from(stop != Stop::Optional),
            };
            let (count, found) = r.find_char(character, max_characters, charset)?;
            if count > 128 {
                r.spend(count as u64 / 16)?;
            }
            if found || stop == Stop::Optional {
                return Ok(Some((count + usize::from(stop == Stop::Included)) * width_bits));
            }
        }
        self.match_bytes(r, charset)
    }

    fn match_bytes(&self, r: &Reader<'_>, charset: Charset) -> Result<Option<usize>, Fault> {
        let direct = Direct::of(r, charset);
        let direct =
            Direct { bytes: direct.bytes.get(r.position_bits / 8..).unwrap_or_default(), ..direct };
        let found = match &self.marker {
            Some(marker) if direct.is_latin1 => direct.before(marker).map(Some),
            _ => direct.straight(self, false),
        };
        // A search that fails may have gone far, and so the machine is left to count it.
        match found {
            Some(Some(length_bytes)) => {
                r.spend(length_bytes as u64 / 16).map(|()| Some(length_bytes * 8))
            }
            Some(None) if direct.bytes.len() < 256 || !self.has_long_run() => Ok(None),
            _ => machine::run(self, r, charset, false),
        }
    }

    fn has_long_run(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Run { max: 257.., .. }))
    }

    /// Whether the whole of `text` matches.
    ///
    /// # Errors
    /// If matching takes far more steps than `text` has characters.
    pub fn is_match(&self, text: &str) -> Result<bool, Fault> {
        const BASE_STEPS: u64 = 1 << 22;
        const STEPS_PER_BYTE: u64 = 1 << 10;
        if let Some(found) =
            (Direct { bytes: text.as_bytes(), is_latin1: false }).straight(self, true)
        {
            return Ok(found == Some(text.len()));
        }
        let mut r = Reader::new(text.as_bytes(), text.len().saturating_mul(8));
        r.set_work_limit(BASE_STEPS + STEPS_PER_BYTE * text.len() as u64);
        match machine::run(self, &r, Charset::new(Encoding::Utf8, true), true) {
            Err(fault) if fault.class() == Class::Limit => {
                Err(fault!(Limit, "a pattern backtracks too much to be matched with '{}'", text))
            }
            result => result.map(|length_bits| length_bits.is_some()),
        }
    }
}
