//! Lists of string literals, and how they are recognised (Appendix C).

use alloc::vec::Vec;

use crate::error::fault::Fault;
use crate::literal::{self, Atom};
use crate::value::TextBuf;

const INLINE_ATOMS: usize = 12;

const MAX_QUICK_BYTES: usize = 64;

#[derive(Debug, Clone)]
enum Atoms {
    Static(&'static [Atom]),
    Inline([Atom; INLINE_ATOMS], u8),
    Heap(Vec<Atom>),
}

impl Atoms {
    #[inline]
    const fn as_slice(&self) -> &[Atom] {
        match self {
            Self::Static(atoms) => atoms,
            Self::Inline(atoms, length) => atoms.split_at(*length as usize).0,
            Self::Heap(atoms) => atoms.as_slice(),
        }
    }

    fn push(&mut self, atom: Atom) {
        match self {
            Self::Inline(atoms, length) if usize::from(*length) < INLINE_ATOMS => {
                atoms[usize::from(*length)] = atom;
                *length += 1;
            }
            Self::Heap(atoms) => atoms.push(atom),
            _ => *self = Self::Heap([self.as_slice(), &[atom]].concat()),
        }
    }
}

/// What literals are matched against. Positions are in the source's own units.
pub(crate) trait Source {
    /// The character at `position` and its width, or `None` at the end.
    fn char_at(&self, position: usize) -> Result<Option<(char, usize)>, Fault>;
    /// The width of the raw byte at `position`, if it is `byte`.
    fn byte_width(&self, position: usize, byte: u8) -> Option<usize>;
}

impl Source for str {
    #[inline]
    fn char_at(&self, position: usize) -> Result<Option<(char, usize)>, Fault> {
        Ok(self.get(position..).and_then(|rest| rest.chars().next()).map(|c| (c, c.len_utf8())))
    }

    /// Decoded text has no bytes, so a byte value stands for the character with that code.
    fn byte_width(&self, position: usize, byte: u8) -> Option<usize> {
        let c = char::from(byte);
        self.get(position..)?.starts_with(c).then(|| c.len_utf8())
    }
}

/// Whether `%WSP;` matches `c`.
#[inline]
pub(crate) const fn is_whitespace(c: char) -> bool {
    c.is_whitespace() || c == '\u{180E}'
}

/// Whether `%NL;` matches `c`.
#[inline]
pub(crate) const fn is_new_line(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}')
}

/// One spelling for all cases of a character. No other character folds to ASCII, which lets
/// scanning work on bytes.
fn fold_case(c: char) -> char {
    fn single(mut mapped: impl Iterator<Item = char>, c: char) -> char {
        mapped.next().filter(|first| !first.is_ascii() && mapped.next().is_none()).unwrap_or(c)
    }
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    let upper = single(c.to_uppercase(), c);
    single(upper.to_lowercase(), upper)
}

/// A list of alternative literals.
#[derive(Debug, Clone)]
pub struct Literals {
    atoms: Atoms,
    ignore_case: bool,
    /// A bit for each byte, modulo 64, that a match may start with.
    starts: u64,
}

impl Literals {
    /// Makes a list from its literals in order, each followed by one [`Atom::Es`].
    pub const fn new(atoms: &'static [Atom], ignore_case: bool) -> Self {
        let (mut starts, mut index) = (0, 0);
        while index < atoms.len() {
            if index == 0 || matches!(atoms[index - 1], Atom::Es) {
                starts |= match atoms[index] {
                    Atom::Char(c @ ..'\u{80}') if !ignore_case => 1 << (c as u32 % 64),
                    _ => u64::MAX,
                };
            }
            index += 1;
        }
        Self { atoms: Atoms::Static(atoms), ignore_case, starts }
    }

    /// Parses a whitespace-separated list.
    ///
    /// # Errors
    /// As [`literal::parse_list`].
    pub fn parse(text: &str, ignore_case: bool) -> Result<Self, Fault> {
        let mut atoms = Atoms::Inline([Atom::Es; INLINE_ATOMS], 0);
        for alternative in literal::split_list(text) {
            for atom in literal::atoms(alternative) {
                match atom? {
                    Atom::Es => {}
                    atom => atoms.push(atom),
                }
            }
            atoms.push(Atom::Es);
        }
        Ok(Self { atoms, ignore_case, starts: u64::MAX })
    }

    /// The list of `text` alone, if that is a short word of ASCII with no entities.
    #[inline]
    pub(crate) fn word(text: &str, ignore_case: bool) -> Option<Self> {
        let mut atoms = [Atom::Es; INLINE_ATOMS];
        for (atom, byte) in atoms.iter_mut().zip(text.bytes()) {
            *atom = Some(Atom::Char(byte.into()))
                .filter(|_| byte.is_ascii_graphic() && byte != b'%')?;
        }
        (1..INLINE_ATOMS).contains(&text.len()).then(|| Self {
            atoms: Atoms::Inline(atoms, text.len() as u8 + 1),
            ignore_case,
            starts: u64::MAX,
        })
    }

    /// The literals in order. `%ES;` is the one without atoms.
    #[inline]
    pub fn alternatives(&self) -> impl Iterator<Item = &[Atom]> {
        let ended = self.atoms.as_slice().split_inclusive(|atom| matches!(atom, Atom::Es));
        ended.map(|atoms| atoms.strip_suffix(&[Atom::Es]).unwrap_or(atoms))
    }

    /// The atoms as [`Self::new`] takes them.
    #[inline]
    pub(crate) const fn atoms(&self) -> &[Atom] {
        self.atoms.as_slice()
    }

    #[inline]
    pub(crate) const fn ignores_case(&self) -> bool {
        self.ignore_case
    }

    /// Whether one of the literals is the whole of `text`.
    #[inline]
    pub fn matches(&self, text: &str) -> bool {
        text.as_bytes().first().is_none_or(|byte| self.starts >> (byte % 64) & 1 == 1)
            && self.matches_all(text)
    }

    fn matches_all(&self, text: &str) -> bool {
        match self.longest_ascii(text.as_bytes(), true) {
            Some(found) => found == Some(text.len()),
            None => self.longest(text, 0, |_| true) == Ok(Some(text.len())),
        }
    }

    /// The length of the longest match at the start of `bytes`, if their ASCII settles that. With
    /// `is_all`, nothing can follow them.
    #[inline]
    pub(crate) fn longest_ascii(&self, bytes: &[u8], is_all: bool) -> Option<Option<usize>> {
        // The end is a byte that matches nothing. Long runs are left to code that counts its work.
        let byte = |index: usize| match bytes.get(index) {
            Some(&byte) => (byte.is_ascii() && index < MAX_QUICK_BYTES).then_some(byte),
            None => is_all.then_some(0xFF),
        };
        let is_blank = |byte| matches!(byte, b'\t'..=b'\r' | b' ');
        let (mut longest, mut matched) = (None, Some(0));
        for &atom in self.atoms() {
            matched = match (atom, matched) {
                (Atom::Es, _) => {
                    longest = longest.max(matched);
                    Some(0)
                }
                (_, None) => None,
                (Atom::Char(c @ ..'\u{80}'), Some(length)) => {
                    let found = byte(length)?;
                    (found == c as u8 || self.ignore_case && found.eq_ignore_ascii_case(&(c as u8)))
                        .then_some(length + 1)
                }
                (Atom::Nl, Some(length)) => match byte(length)? {
                    b'\r' if byte(length + 1)? == b'\n' => Some(length + 2),
                    byte => matches!(byte, b'\r' | b'\n').then_some(length + 1),
                },
                (Atom::Wsp, Some(length)) => is_blank(byte(length)?).then_some(length + 1),
                (Atom::WspPlus | Atom::WspStar, Some(start)) => {
                    let mut length = start;
                    while is_blank(byte(length)?) {
                        length += 1;
                    }
                    (length > start || atom == Atom::WspStar).then_some(length)
                }
                _ => return None,
            };
        }
        Some(longest)
    }

    /// Appends the first literal as it is unparsed.
    pub fn first_text(&self, new_line: &str, out: &mut TextBuf) {
        for atom in self.alternatives().next().unwrap_or_default() {
            match *atom {
                Atom::Char(c) => out.push(c),
                Atom::Byte(byte) => out.push(byte.into()),
                Atom::Nl => out.push_str(new_line),
                Atom::Wsp | Atom::WspPlus => out.push(' '),
                Atom::WspStar | Atom::Es => {}
            }
        }
    }

    /// Where the longest match at `start` ends, among the `wanted` alternatives.
    pub(crate) fn longest<S: Source + ?Sized>(
        &self,
        source: &S,
        start: usize,
        wanted: impl Fn(&[Atom]) -> bool,
    ) -> Result<Option<usize>, Fault> {
        let mut longest = None;
        for atoms in self.alternatives().filter(|atoms| wanted(atoms)) {
            longest = longest.max(match_end(atoms, self.ignore_case, source, start)?);
        }
        Ok(longest)
    }
}

/// Whether a literal starts by taking all the whitespace there is, so that it has the same
/// outcome anywhere in one run of whitespace.
pub(crate) fn starts_with_run(atoms: &[Atom]) -> bool {
    matches!(atoms.first(), Some(Atom::WspStar | Atom::WspPlus))
}

/// Appendix C makes every part greedy and gives nothing back, so `%WSP*;%NL;` never matches.
fn match_end<S: Source + ?Sized>(
    atoms: &[Atom],
    ignore_case: bool,
    source: &S,
    mut position: usize,
) -> Result<Option<usize>, Fault> {
    for &atom in atoms {
        let start = position;
        match atom {
            Atom::Char(wanted) => match source.char_at(position)? {
                Some((c, width)) if same_char(c, wanted, ignore_case) => position += width,
                _ => return Ok(None),
            },
            Atom::Byte(byte) => match source.byte_width(position, byte) {
                Some(width) => position += width,
                None => return Ok(None),
            },
            Atom::Nl => match source.char_at(position)? {
                Some((c, width)) if is_new_line(c) => {
                    position += width;
                    if c == '\r'
                        && let Some(('\n', width)) = source.char_at(position)?
                    {
                        position += width;
                    }
                }
                _ => return Ok(None),
            },
            Atom::Wsp | Atom::WspPlus | Atom::WspStar => {
                while let Some((c, width)) = source.char_at(position)?
                    && is_whitespace(c)
                {
                    position += width;
                    if atom == Atom::Wsp {
                        break;
                    }
                }
                if position == start && atom != Atom::WspStar {
                    return Ok(None);
                }
            }
            Atom::Es => {}
        }
    }
    Ok(Some(position))
}

#[inline]
pub(crate) fn same_char(c: char, wanted: char, ignore_case: bool) -> bool {
    c == wanted || ignore_case && fold_case(c) == fold_case(wanted)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn longest(list: &str, text: &str) -> Option<usize> {
        Literals::parse(list, false).unwrap().longest(text, 0, |_| true).unwrap()
    }

    #[test]
    fn takes_the_longest_alternative() {
        assert_eq!(longest("a abc ab", "abcd"), Some(3));
        assert_eq!(longest("x %ES;", "abcd"), Some(0));
        assert_eq!(longest("", ""), None);
        assert_eq!(longest("first second third", "third"), Some(5));
    }

    #[test]
    fn a_new_line_never_splits_crlf() {
        assert_eq!(longest("%NL;", "\r\n\n"), Some(2));
        assert_eq!(longest("%NL;%NL;", "\r\n"), None);
    }

    #[test]
    fn repeated_whitespace_gives_nothing_back() {
        assert_eq!(longest("%WSP*;,%WSP*;", "\u{A0}, y"), Some(4));
        assert_eq!(longest("%NL;%WSP+;", "\r\n \t\nx"), Some(5));
        assert_eq!(longest("%WSP+;x", "x"), None);
        assert_eq!(longest("%WSP*;%NL;", " \n"), None);
    }

    #[test]
    fn matches_whole_texts() {
        let nil = Literals::parse("nÉant %WSP*;", true).unwrap();
        assert!(nil.matches("NéANT") && nil.matches("") && nil.matches(" \t"));
        assert!(!nil.matches("néants"));
    }

    #[test]
    fn unparses_the_first_alternative() {
        let mut out = TextBuf::new();
        Literals::parse("a%WSP*;%WSP+;%NL; b", false).unwrap().first_text("\r\n", &mut out);
        assert_eq!(out.as_str(), "a \r\n");
    }
}
