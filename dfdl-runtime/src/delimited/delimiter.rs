//! An initiator, a terminator or a separator.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::byte_set::{ByteSet, Finder};
use super::shortcuts::Shortcuts;
use crate::bits::{BitOrder, Characters, Reader, Writer};
use crate::encoding::shifted::{LEAST_HALF, SHIFT_IN, SHIFT_OUT};
use crate::encoding::{Charset, Encoding};
use crate::error::fault::{Class, Detail, Fault, fault};
use crate::literal::Atom;
use crate::literal::{Literals, Source, is_new_line, is_whitespace, same_char};
use crate::value::TextBuf;

const NEW_LINES: [char; 4] = ['\n', '\r', '\u{85}', '\u{2028}'];

/// Whether each character is one byte, on a byte boundary.
#[inline]
pub(super) fn is_single_byte(encoding: Encoding) -> bool {
    encoding.width_bits() == Some(8) && encoding.alignment_bits() == 8
}

/// The byte at a position that is on a byte boundary, if all of it is within the limit.
#[inline]
pub(super) fn aligned_byte(r: &Reader<'_>, position_bits: usize) -> Option<u8> {
    let index = position_bits / 8;
    if position_bits.is_multiple_of(8) && index < r.limit_bits / 8 {
        r.data.get(index).copied()
    } else {
        None
    }
}

/// What one byte of data tells about a delimiter.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Starts {
    /// A match that is not empty starts with one of these.
    pub(super) first: ByteSet,
    /// Each of these is a match, and starts no longer one.
    pub(super) whole: ByteSet,
    can_be_empty: bool,
}

impl Starts {
    /// Rebuilds a value from its [`parts`](Self::parts).
    pub const fn new(first: Option<&[u8]>, whole: &[u8], can_be_empty: bool) -> Self {
        let first = match first {
            Some(bytes) => ByteSet::of(bytes),
            None => ByteSet::ALL,
        };
        Self { first, whole: ByteSet::of(whole), can_be_empty }
    }

    /// The bytes that can start a match (`None` for any), those that are a whole match, and
    /// whether a match can be empty.
    pub fn parts(&self) -> (Option<Vec<u8>>, Vec<u8>, bool) {
        let first = (self.first != ByteSet::ALL).then(|| self.first.iter().collect());
        (first, self.whole.iter().collect(), self.can_be_empty)
    }

    /// Analyses a delimiter's alternatives.
    pub fn of<'l>(
        alternatives: impl Iterator<Item = &'l [Atom]>,
        encoding: Encoding,
        ignore_case: bool,
    ) -> Self {
        let mut starts = Self::new(Some(&[]), &[], false);
        let mut longer = ByteSet::EMPTY;
        for atoms in alternatives {
            let mut optional = true;
            for &atom in atoms.iter().filter(|atom| **atom != Atom::Es) {
                let (first, whole) = first_bytes(atom, encoding, ignore_case);
                starts.first = starts.first.union(&first);
                if atoms.len() == 1 {
                    starts.whole = starts.whole.union(&whole);
                    longer = longer.union(&first.without(&whole));
                } else {
                    longer = longer.union(&first);
                }
                optional = atom == Atom::WspStar;
                if !optional {
                    break;
                }
            }
            starts.can_be_empty |= optional;
        }
        starts.whole = starts.whole.without(&longer);
        starts
    }
}

/// The bytes that can start `atom`, and those among them that are certainly all of it.
fn first_bytes(atom: Atom, encoding: Encoding, ignore_case: bool) -> (ByteSet, ByteSet) {
    let (mut first, mut whole) = (ByteSet::EMPTY, ByteSet::EMPTY);
    let mut add = |byte: u8, c: char| {
        first.insert(byte);
        if !matches!((atom, c), (Atom::WspPlus | Atom::WspStar, _) | (Atom::Nl, '\r')) {
            whole.insert(byte);
        }
    };
    let mut beyond_ascii = ByteSet::EMPTY;
    match atom {
        Atom::Byte(byte) => add(byte, '\0'),
        Atom::Char(char::REPLACEMENT_CHARACTER) => return (ByteSet::ALL, ByteSet::EMPTY),
        Atom::Char(c) if encoding.is_ascii_compatible() && c.is_ascii() => {
            add(c as u8, c);
            if ignore_case {
                add(c.to_ascii_lowercase() as u8, c);
                add(c.to_ascii_uppercase() as u8, c);
            }
        }
        Atom::Char(c) if encoding.is_ascii_compatible() => {
            beyond_ascii =
                if ignore_case { ByteSet::NON_ASCII } else { lead_bytes(&[c], encoding) };
        }
        Atom::Nl if encoding.is_ascii_compatible() => {
            add(b'\n', '\n');
            add(b'\r', '\r');
            beyond_ascii = lead_bytes(&NEW_LINES[2..], encoding);
        }
        _ if encoding.is_ascii_compatible() => {
            b"\t\n\x0B\x0C\r ".iter().for_each(|&byte| add(byte, ' '));
            beyond_ascii = match encoding {
                Encoding::Utf8 => ByteSet::of(&[0xC2, 0xE1, 0xE2, 0xE3]),
                _ => ByteSet::NON_ASCII,
            };
        }
        _ if is_single_byte(encoding) => {
            // A code page can have several bytes for one character, so ask about each byte.
            let charset = Charset::new(encoding, true);
            for byte in 0..=u8::MAX {
                if let Ok(Some((c, _))) = Reader::new(&[byte], 8).char_at(0, charset)
                    && match atom {
                        Atom::Char(wanted) => same_char(c, wanted, ignore_case),
                        Atom::Nl => is_new_line(c),
                        _ => is_whitespace(c),
                    }
                {
                    add(byte, c);
                }
            }
        }
        Atom::Char(c) if encoding.is_ebcdic() && c.is_ascii() && !ignore_case => {
            return (first_bytes_with_shifts(&[c], encoding), ByteSet::EMPTY);
        }
        Atom::Nl if encoding.is_ebcdic() => {
            return (first_bytes_with_shifts(&NEW_LINES, encoding), ByteSet::EMPTY);
        }
        _ => return (ByteSet::ALL, ByteSet::EMPTY),
    }
    (first.union(&beyond_ascii), whole)
}

/// The bytes that can start one of `characters` in an encoding with shift bytes: any, if one of
/// them has two. None is a match by itself, because it could be half of another character.
fn first_bytes_with_shifts(characters: &[char], encoding: Encoding) -> ByteSet {
    let leads = lead_bytes(characters, encoding);
    if leads.contains(SHIFT_OUT) {
        ByteSet::ALL
    } else {
        leads.union(&ByteSet::of(&[SHIFT_OUT, SHIFT_IN]))
    }
}

fn lead_bytes(characters: &[char], encoding: Encoding) -> ByteSet {
    let mut set = ByteSet::EMPTY;
    let mut bytes = [0; 4];
    for &c in characters {
        if encoding.encode_char(c, &mut bytes).is_some() {
            set.insert(bytes[0]);
        }
    }
    set
}

/// The data, read in a delimiter's encoding.
impl Source for Characters<'_, '_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn char_at(&self, position_bits: usize) -> Result<Option<(char, usize)>, Fault> {
        self.r.spend(1)?;
        match self.at(position_bits) {
            // Binary content and text in other encodings need not decode: it is just no match.
            Err(fault) if fault.class() == Class::Processing => Ok(None),
            result => result,
        }
    }

    fn byte_width(&self, position_bits: usize, byte: u8) -> Option<usize> {
        if self.r.limit_bits.saturating_sub(position_bits) < 8 {
            self.r.touch_limit();
            return None;
        }
        if self.is_in_run(position_bits) != Ok(false) && byte >= LEAST_HALF {
            return None;
        }
        let (index, shift) = (position_bits / 8, position_bits % 8);
        let pair = [*self.r.data.get(index)?, self.r.data.get(index + 1).copied().unwrap_or(0)];
        let found = match self.r.bit_order {
            BitOrder::MostSignificantBitFirst => u16::from_be_bytes(pair) >> (8 - shift),
            BitOrder::LeastSignificantBitFirst => u16::from_le_bytes(pair) >> shift,
        };
        (found as u8 == byte).then_some(8)
    }
}

/// A value about to be written, as a delimiter's encoding would have it.
struct Value<'t> {
    text: &'t str,
    encoding: Encoding,
}

impl Source for Value<'_> {
    #[inline]
    fn char_at(&self, position: usize) -> Result<Option<(char, usize)>, Fault> {
        self.text.char_at(position)
    }

    fn byte_width(&self, position: usize, byte: u8) -> Option<usize> {
        let c = self.text.get(position..)?.chars().next()?;
        let mut bytes = [0; 4];
        let length_bytes = self.encoding.encode_char(c, &mut bytes)?;
        (bytes[..length_bytes] == [byte]).then(|| c.len_utf8())
    }
}

/// The alternatives of an initiator, a terminator or a separator, in an encoding.
#[derive(Debug, Clone)]
pub struct Delimiter {
    pub(super) starts: Starts,
    /// Finds the bytes that can start it.
    pub(super) finder: Finder,
    pub(super) shortcuts: Shortcuts,
    literals: Literals,
    charset: Charset,
    source: Detail,
}

/// A constant delimiter in a computed encoding.
#[derive(Debug)]
pub enum Recoded {
    Same(&'static Delimiter),
    Other(Box<Delimiter>),
}

impl core::ops::Deref for Recoded {
    type Target = Delimiter;

    #[inline]
    fn deref(&self) -> &Delimiter {
        match self {
            Self::Same(delimiter) => delimiter,
            Self::Other(delimiter) => delimiter,
        }
    }
}

impl Delimiter {
    /// Assembles a delimiter that the generator has analysed. `source` is the property's text.
    pub const fn new(
        source: &'static str,
        literals: Literals,
        charset: Charset,
        starts: Starts,
    ) -> Self {
        Self::assemble(Detail::Static(source), literals, charset, starts)
    }

    const fn assemble(
        source: Detail,
        literals: Literals,
        charset: Charset,
        starts: Starts,
    ) -> Self {
        let shortcuts = match charset.is_ascii_compatible() {
            true => Shortcuts::of(literals.atoms(), literals.ignores_case()),
            false => Shortcuts::NONE,
        };
        Self { starts, finder: Finder::new(starts.first), shortcuts, literals, charset, source }
    }

    /// Parses the computed value of a delimiter property.
    ///
    /// # Errors
    /// A schema fault if the list is malformed or empty.
    pub fn parse(text: &str, charset: Charset, ignore_case: bool) -> Result<Self, Fault> {
        if charset.encoding.is_ascii_compatible()
            && let Some(literals) = Literals::word(text, ignore_case)
        {
            let byte = text.as_bytes()[0];
            let cases = if ignore_case {
                [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()]
            } else {
                [byte; 2]
            };
            let starts =
                Starts::new(Some(&cases), if text.len() == 1 { &cases } else { &[] }, false);
            return Ok(Self::assemble(text.into(), literals, charset, starts));
        }
        let literals = Literals::parse(text, ignore_case)?;
        if literals.alternatives().next().is_none() {
            return Err(fault!(
                Schema,
                "a computed initiator, terminator or separator must not be empty; use %ES;"
            ));
        }
        let starts = Starts::of(literals.alternatives(), charset.encoding, ignore_case);
        Ok(Self::assemble(text.into(), literals, charset, starts))
    }

    /// This delimiter, which is all ASCII, in a computed encoding.
    #[inline]
    pub fn in_charset(&'static self, charset: Charset) -> Recoded {
        if charset.is_ascii_compatible() { Recoded::Same(self) } else { self.recoded(charset) }
    }

    #[cold]
    fn recoded(&self, charset: Charset) -> Recoded {
        let starts = Starts::of(
            self.literals.alternatives(),
            charset.encoding,
            self.literals.ignores_case(),
        );
        Recoded::Other(Box::new(Self::assemble(
            self.source,
            self.literals.clone(),
            charset,
            starts,
        )))
    }

    /// Whether it can match where `byte` comes next.
    #[inline(always)]
    pub(crate) fn may_start_with(&self, byte: u8) -> bool {
        self.starts.first.contains(byte) || self.can_be_empty()
    }

    /// Whether `byte` is all of a match.
    #[inline(always)]
    pub(crate) fn is_whole(&self, byte: u8) -> bool {
        self.starts.whole.contains(byte)
    }

    /// The property's text, for messages.
    #[inline]
    pub fn source(&self) -> Detail {
        self.source
    }

    /// Whether an alternative is `%ES;` or `%WSP*;` alone.
    #[inline]
    pub const fn can_be_empty(&self) -> bool {
        self.starts.can_be_empty
    }

    /// Whether the first alternative matches CRLF in ASCII, as that of most line ends does.
    #[inline]
    pub(super) const fn takes_cr_lf(&self) -> bool {
        use Atom::{Char, Es, Nl};
        self.charset.encoding.is_ascii_compatible()
            && matches!(self.literals.atoms(), [Nl, Es, ..] | [Char('\r'), Char('\n'), Es, ..])
    }

    /// Each alternative, followed by [`Atom::Es`].
    pub(crate) fn atoms(&self) -> &[Atom] {
        self.literals.atoms()
    }

    /// The encoding that the delimiter is matched and written in.
    #[inline]
    pub const fn charset(&self) -> Charset {
        self.charset
    }

    /// The length of the longest alternative that is at `position_bits`.
    ///
    /// # Errors
    /// If the work limit is exceeded, or the encoding cannot be read there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn match_bits(&self, r: &Reader<'_>, position_bits: usize) -> Result<Option<usize>, Fault> {
        match aligned_byte(r, position_bits) {
            Some(byte) if self.starts.whole.contains(byte) => Ok(Some(8)),
            Some(byte) if !self.starts.first.contains(byte) => Ok(self.can_be_empty().then_some(0)),
            Some(b'\r')
                if self.shortcuts.is_just_line_end
                    && aligned_byte(r, position_bits + 8) == Some(b'\n') =>
            {
                Ok(Some(16))
            }
            _ => self.decode_match_bits(r, position_bits),
        }
    }

    #[inline(never)]
    fn decode_match_bits(
        &self,
        r: &Reader<'_>,
        position_bits: usize,
    ) -> Result<Option<usize>, Fault> {
        match self.match_ascii(r, position_bits) {
            Some(length_bytes) => Ok(length_bytes.map(|length_bytes| length_bytes * 8)),
            None => {
                let data = Characters::new(r, position_bits, self.charset);
                self.match_bits_among(data, position_bits, |_| true)
            }
        }
    }

    /// The length of the longest alternative, if comparing a few bytes with ASCII settles that.
    #[inline]
    pub(super) fn match_ascii(
        &self,
        r: &Reader<'_>,
        position_bits: usize,
    ) -> Option<Option<usize>> {
        if !self.charset.encoding.is_ascii_compatible() || !position_bits.is_multiple_of(8) {
            return None;
        }
        let is_all = r.limit_bits.is_multiple_of(8) && !r.is_limit_open();
        let bytes = r.data.get(position_bits / 8..r.limit_bits / 8)?;
        self.shortcuts.match_word(bytes).or_else(|| self.literals.longest_ascii(bytes, is_all))
    }

    pub(super) fn match_bits_among(
        &self,
        data: Characters<'_, '_>,
        position_bits: usize,
        wanted: impl Fn(&[Atom]) -> bool,
    ) -> Result<Option<usize>, Fault> {
        let end = self.literals.longest(&data, position_bits, wanted)?;
        if let Some(end_bits) = end {
            data.end_at(end_bits)?;
        }
        Ok(end.map(|end| end - position_bits))
    }

    /// How many bytes at the start of a value's `text` would be read as this delimiter.
    pub(super) fn length_in_text(&self, text: &str, wanted: impl Fn(&[Atom]) -> bool) -> usize {
        if let Some(byte @ ..0x80) = text.bytes().next()
            && self.charset.is_ascii_compatible()
            && !self.starts.first.contains(byte)
        {
            return 0;
        }
        let value = Value { text, encoding: self.charset.encoding };
        self.literals.longest(&value, 0, wanted).ok().flatten().unwrap_or(0)
    }

    /// Whether an alternative is written with `c` first.
    pub(super) fn starts_with(&self, c: char) -> bool {
        self.literals.alternatives().any(|atoms| atoms.first() == Some(&Atom::Char(c)))
    }

    /// Writes the first alternative, with `new_line` for `%NL;`.
    ///
    /// # Errors
    /// If the encoding lacks one of its characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn write(&self, w: &mut Writer<'_>, new_line: &str) -> Result<(), Fault> {
        let is_direct = self.charset.encoding.is_ascii_compatible() && w.is_on_byte_boundary();
        match (self.literals.atoms(), new_line.as_bytes()) {
            (&[Atom::Char(c @ ..'\u{80}'), Atom::Es, ..], _) if is_direct => w.array([c as u8]),
            (&[Atom::Char(c @ ..'\u{80}'), Atom::Char(d @ ..'\u{80}'), Atom::Es, ..], _)
                if is_direct =>
            {
                w.array([c as u8, d as u8])
            }
            ([Atom::Nl, Atom::Es, ..], &[byte]) if is_direct => w.array([byte]),
            ([Atom::Es, ..], _) => {}
            (&[Atom::Char(c @ ..'\u{80}'), Atom::Es, ..], _)
                if self.charset.encoding == Encoding::Ascii7BitPacked =>
            {
                w.code(c.into(), 7)
            }
            _ if is_direct => return w.aside(|w| self.write_ascii(w, new_line)),
            _ => return w.aside(|w| self.write_atoms(w, new_line)),
        }
        Ok(())
    }

    /// Writes from a byte boundary, in an encoding that agrees with ASCII.
    fn write_ascii(&self, w: &mut Writer<'_>, new_line: &str) -> Result<(), Fault> {
        let start_bits = w.position_bits();
        for atom in self.literals.atoms() {
            match *atom {
                Atom::Es => break,
                Atom::WspStar => {}
                Atom::Char(c @ ..'\u{80}') => w.array([c as u8]),
                Atom::Nl if new_line.is_ascii() => {
                    new_line.bytes().for_each(|byte| w.array([byte]))
                }
                _ => {
                    w.rewind(start_bits);
                    return self.write_atoms(w, new_line);
                }
            }
        }
        Ok(())
    }

    fn write_atoms(&self, w: &mut Writer<'_>, new_line: &str) -> Result<(), Fault> {
        let atoms = self.literals.alternatives().next().unwrap_or_default();
        // Double-byte characters in a row share their shift bytes, so they are written together.
        if matches!(self.charset.encoding, Encoding::Shifted(_))
            && !atoms.iter().any(|atom| matches!(atom, Atom::Byte(_)))
        {
            let mut text = TextBuf::new();
            self.literals.first_text(new_line, &mut text);
            return w.text(&text, self.charset);
        }
        for atom in atoms {
            match *atom {
                Atom::Char(c) => w.text(c.encode_utf8(&mut [0; 4]), self.charset)?,
                Atom::Byte(byte) => w.bytes(&[byte], 8),
                Atom::Nl => w.text(new_line, self.charset)?,
                Atom::Wsp | Atom::WspPlus => w.text(" ", self.charset)?,
                Atom::WspStar | Atom::Es => {}
            }
        }
        Ok(())
    }
}
