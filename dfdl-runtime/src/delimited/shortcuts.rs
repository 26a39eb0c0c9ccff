//! What makes the common delimiters of several bytes quick to match.

use super::byte_set::ByteSet;
use crate::literal::Atom;

/// Facts about a delimiter in an encoding that agrees with ASCII.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shortcuts {
    /// Each of these bytes is a match, though a longer one may start with it.
    pub enough: ByteSet,
    /// If it is just one word of up to eight ASCII characters: those, and how many.
    word: Option<(u64, u8)>,
    /// Whether it matches CRLF, and nothing longer.
    pub is_just_line_end: bool,
}

impl Shortcuts {
    pub const NONE: Self = Self { enough: ByteSet::EMPTY, word: None, is_just_line_end: false };

    /// `atoms` has each alternative, followed by [`Atom::Es`].
    pub const fn of(atoms: &[Atom], ignore_case: bool) -> Self {
        let (mut enough, mut word, mut is_word) =
            (ByteSet::EMPTY, 0, !ignore_case && atoms.len() <= 9);
        let mut index = 0;
        while index + 1 < atoms.len() {
            if let Atom::Char(c @ ..'\u{80}') = atoms[index] {
                let is_first = index == 0 || matches!(atoms[index - 1], Atom::Es);
                if is_first
                    && matches!(
                        atoms.split_at(index + 1).1,
                        [Atom::Es, ..] | [Atom::WspStar, Atom::Es, ..]
                    )
                {
                    enough.insert(c as u8);
                }
                word |= (c as u64).unbounded_shl(8 * index as u32);
            } else {
                is_word = false;
            }
            index += 1;
        }
        let word = if is_word && index > 0 { Some((word, index as u8)) } else { None };
        let is_just_line_end = is_just_line_end(atoms);
        Self { enough, word, is_just_line_end }
    }

    /// The length in bytes of the match at the start of `bytes`, if the delimiter is one word and
    /// there are eight bytes to compare.
    #[inline(always)]
    pub fn match_word(&self, bytes: &[u8]) -> Option<Option<usize>> {
        let ((word, length_bytes), chunk) = (self.word?, bytes.first_chunk()?);
        let difference = (u64::from_le_bytes(*chunk) ^ word) << (64 - 8 * u32::from(length_bytes));
        Some((difference == 0).then_some(length_bytes.into()))
    }
}

const fn is_just_line_end(mut atoms: &[Atom]) -> bool {
    let mut has_line_end = false;
    loop {
        atoms = match atoms {
            [] => return has_line_end,
            [Atom::Nl, Atom::Es, rest @ ..]
            | [Atom::Char('\r'), Atom::Char('\n'), Atom::Es, rest @ ..] => {
                has_line_end = true;
                rest
            }
            [Atom::Char(_), Atom::Es, rest @ ..] => rest,
            _ => return false,
        }
    }
}
