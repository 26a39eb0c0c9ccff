//! Lists of string literals, and how they are recognised (Appendix C).

use alloc::vec::Vec;
use core::fmt;

use crate::fault::Fault;
use crate::literal::{self, Atom};

const INLINE_ATOMS: usize = 12;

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
pub(crate) fn fold_case(c: char) -> char {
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
}

impl Literals {
    /// Makes a list from its literals in order, each followed by one [`Atom::Es`].
    pub const fn new(atoms: &'static [Atom], ignore_case: bool) -> Self {
        Self { atoms: Atoms::Static(atoms), ignore_case }
    }

    /// Parses a whitespace-separated list.
    ///
    /// # Errors
    /// As [`literal::parse_list`].
    pub fn parse(text: &str, ignore_case: bool) -> Result<Self, Fault> {
        let mut atoms = Atoms::Inline([Atom::Es; INLINE_ATOMS], 0);
        for alternative in literal::split_list(text)? {
            for atom in literal::atoms(alternative) {
                match atom? {
                    Atom::Es => {}
                    atom => atoms.push(atom),
                }
            }
            atoms.push(Atom::Es);
        }
        Ok(Self { atoms, ignore_case })
    }

    /// The literals in order. `%ES;` is the one without atoms.
    #[inline]
    pub fn alternatives(&self) -> impl Iterator<Item = &[Atom]> {
        let ended = self.atoms.as_slice().split_inclusive(|atom| matches!(atom, Atom::Es));
        ended.map(|atoms| atoms.strip_suffix(&[Atom::Es]).unwrap_or(atoms))
    }

    /// Whether one of the literals is the whole of `text`.
    pub fn matches(&self, text: &str) -> bool {
        self.longest(text, 0) == Ok(Some(text.len()))
    }

    /// Appends the first literal as it is unparsed.
    pub fn first_text(&self, new_line: &str, out: &mut impl fmt::Write) {
        for atom in self.alternatives().next().unwrap_or_default() {
            // Text buffers grow, so writing cannot fail.
            let _ = match *atom {
                Atom::Char(c) => out.write_char(c),
                Atom::Byte(byte) => out.write_char(byte.into()),
                Atom::Nl => out.write_str(new_line),
                Atom::Wsp | Atom::WspPlus => out.write_char(' '),
                Atom::WspStar | Atom::Es => Ok(()),
            };
        }
    }

    /// Where the longest match that starts at `start` ends.
    pub(crate) fn longest<S: Source + ?Sized>(
        &self,
        source: &S,
        start: usize,
    ) -> Result<Option<usize>, Fault> {
        let mut longest = None;
        for atoms in self.alternatives() {
            longest = longest.max(match_end(atoms, self.ignore_case, source, start)?);
        }
        Ok(longest)
    }
}

fn match_end<S: Source + ?Sized>(
    mut atoms: &[Atom],
    ignore_case: bool,
    source: &S,
    mut position: usize,
) -> Result<Option<usize>, Fault> {
    while let Some(&atom) = atoms.first() {
        let mut used = 1;
        let width = match atom {
            Atom::Char(wanted) => source
                .char_at(position)?
                .filter(|&(c, _)| c == wanted || ignore_case && fold_case(c) == fold_case(wanted))
                .map(|(_, width)| width),
            Atom::Byte(byte) => source.byte_width(position, byte),
            Atom::Nl => match source.char_at(position)? {
                Some(('\r', width)) => match source.char_at(position + width) {
                    Ok(Some(('\n', more))) => Some(width + more),
                    _ => Some(width),
                },
                other => other.filter(|&(c, _)| is_new_line(c)).map(|(_, width)| width),
            },
            Atom::Wsp => {
                source.char_at(position)?.filter(|&(c, _)| is_whitespace(c)).map(|(_, width)| width)
            }
            Atom::WspPlus | Atom::WspStar => {
                used = atoms.iter().take(MAX_RUN_ATOMS).take_while(|atom| is_blank(atom)).count();
                blank_run_end(&atoms[..used], source, position)?.map(|end| end - position)
            }
            Atom::Es => Some(0),
        };
        let Some(width) = width else { return Ok(None) };
        position += width;
        atoms = &atoms[used..];
    }
    Ok(Some(position))
}

/// The states of a run, one more than its atoms, fit in a word.
const MAX_RUN_ATOMS: usize = 63;

fn is_blank(atom: &Atom) -> bool {
    match *atom {
        Atom::Char(c) => is_whitespace(c),
        Atom::Byte(_) | Atom::Es => false,
        Atom::Nl | Atom::Wsp | Atom::WspPlus | Atom::WspStar => true,
    }
}

/// The furthest end of a run of atoms that all match whitespace.
///
/// A greedy `%WSP*;` would take the line ending that a following `%NL;` needs, so this follows
/// every way of sharing the characters out at once. Bit `n` of a state set means that `n` atoms
/// are done.
fn blank_run_end<S: Source + ?Sized>(
    atoms: &[Atom],
    source: &S,
    mut position: usize,
) -> Result<Option<usize>, Fault> {
    let mut states = 1_u64;
    // The states that `%NL;` reached on a CR, which must take an LF if one comes next.
    let mut after_cr = 0_u64;
    let mut end = None;
    let skip_optional = |states: u64| {
        let optional = atoms.iter().enumerate().filter(|(_, atom)| matches!(atom, Atom::WspStar));
        optional.fold(states, |states, (n, _)| states | (states & 1 << n) << 1)
    };
    while states | after_cr != 0 {
        let next = source.char_at(position)?.filter(|&(c, _)| is_whitespace(c));
        let mut following = core::mem::take(&mut after_cr);
        if !matches!(next, Some(('\n', _))) {
            states |= core::mem::take(&mut following);
        }
        states = skip_optional(states);
        if states >> atoms.len() != 0 {
            end = Some(position);
        }
        let Some((c, width)) = next else { break };
        for (n, atom) in atoms.iter().enumerate().filter(|(n, _)| states >> n & 1 != 0) {
            match *atom {
                Atom::WspStar | Atom::WspPlus => following |= 3 << n,
                Atom::Wsp => following |= 2 << n,
                Atom::Nl if c == '\r' => after_cr |= 2 << n,
                Atom::Nl if is_new_line(c) => following |= 2 << n,
                Atom::Char(wanted) if c == wanted => following |= 2 << n,
                _ => {}
            }
        }
        states = following;
        position += width;
    }
    Ok(end)
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    fn longest(list: &str, text: &str) -> Option<usize> {
        Literals::parse(list, false).unwrap().longest(text, 0).unwrap()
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
        assert_eq!(longest("%WSP*;%NL;%NL;", " \r\nx"), None);
        assert_eq!(longest("%WSP*;%NL;%NL;", " \r\rx"), Some(3));
    }

    #[test]
    fn repeated_whitespace_leaves_what_follows_it() {
        assert_eq!(longest("%WSP*;%NL;", " \t\r\n  x"), Some(4));
        assert_eq!(longest("%WSP+;%SP;x", "   x"), Some(4));
        assert_eq!(longest("%WSP+;%SP;x", " x"), None);
        assert_eq!(longest("%WSP*;,%WSP*;", "\u{A0}, y"), Some(4));
        assert_eq!(longest("%WSP*;%HT;%WSP*;", "   "), None);
    }

    #[test]
    fn matches_whole_texts() {
        let nil = Literals::parse("nÉant %WSP*;", true).unwrap();
        assert!(nil.matches("NéANT") && nil.matches("") && nil.matches(" \t"));
        assert!(!nil.matches("néants"));
    }

    #[test]
    fn unparses_the_first_alternative() {
        let mut out = String::new();
        Literals::parse("a%WSP*;%WSP+;%NL; b", false).unwrap().first_text("\r\n", &mut out);
        assert_eq!(out, "a \r\n");
    }
}
