//! Finds the end of delimited content (section 12.3.2).

use super::Padding;
use super::byte_set::ByteSet;
use super::delimiter::is_single_byte;
use super::escape::{EscapeCharacterPolicy, EscapeKind, EscapeScheme, unescape};
use super::scope::Scope;
use crate::bits::{Characters, Reader};
use crate::encoding::shifted::{LEAST_HALF, SHIFT_IN, SHIFT_OUT};
use crate::encoding::{Charset, Encoding};
use crate::error::fault::{Class, Fault, fault};
use crate::literal::Atom;
use crate::literal::{is_whitespace, starts_with_run};
use crate::value::{Text, TextBuf};

/// Looking at a byte is much cheaper than a step of parsing.
const BYTES_PER_STEP: usize = 16;

/// The whole bytes from the byte boundary `position_bits` to the limit.
#[inline]
fn bytes_from<'a>(r: &Reader<'a>, position_bits: usize) -> &'a [u8] {
    r.data.get(position_bits / 8..r.limit_bits / 8).unwrap_or_default()
}

/// Whether every byte that can start a delimiter also starts a character of the content.
#[inline]
fn can_scan_bytes(r: &Reader<'_>, scope: &Scope<'_>, encoding: Encoding) -> bool {
    let first = &scope.finder.set;
    r.position_bits.is_multiple_of(8)
        && (encoding == Encoding::Utf8 && !first.has_continuation_bytes()
            || is_single_byte(encoding)
            || encoding.is_ascii_compatible() && first.is_ascii())
}

/// Consumes text up to the first delimiter in scope or the limit, then trims and unescapes it.
///
/// # Errors
/// If the text does not decode, or an escape block does not end. The position is then unchanged.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn scan_text<'a>(
    r: &mut Reader<'a>,
    scope: &Scope<'_>,
    charset: Charset,
    trim: Padding,
    escape: Option<&EscapeScheme>,
) -> Result<Text<'a>, Fault> {
    let bytewise = can_scan_bytes(r, scope, charset.encoding);
    if bytewise
        && let Some(candidate) = first_candidate(r, scope, charset, trim, escape)
        && let Some(length_bytes) = plain_length_bytes(r, scope, escape, candidate)
    {
        if length_bytes > 8 * BYTES_PER_STEP {
            r.spend((length_bytes / BYTES_PER_STEP) as u64)?;
        }
        return Ok(trim.trim(r.exact_text(length_bytes * 8, charset)?));
    }
    scan_unusual(r, scope, charset, trim, escape, bytewise)
}

#[inline(never)]
fn scan_unusual<'a>(
    r: &mut Reader<'a>,
    scope: &Scope<'_>,
    charset: Charset,
    trim: Padding,
    escape: Option<&EscapeScheme>,
    bytewise: bool,
) -> Result<Text<'a>, Fault> {
    if bytewise
        && charset.encoding.is_ascii_compatible()
        && trim == Padding::NONE
        && let Some(text) = escape.and_then(|scheme| plain_block(r, scope, scheme))
    {
        r.spend((text.len() / BYTES_PER_STEP) as u64)?;
        r.position_bits += (text.len() + 2) * 8;
        return Ok(text);
    }
    scan_characters(r, scope, charset, trim, escape, bytewise)
}

/// The common block: ASCII between one-byte marks, with nothing escaped and a delimiter next.
#[inline]
fn plain_block<'a>(r: &Reader<'a>, scope: &Scope<'_>, scheme: &EscapeScheme) -> Option<Text<'a>> {
    let EscapeKind::Block { start, end, .. } = scheme.kind else { return None };
    let (&[opening], &[closing]) = (start.as_bytes(), end.as_bytes()) else { return None };
    let escape = u8::try_from(scheme.escape_escape.unwrap_or(closing.into())).ok()?;
    let inside = bytes_from(r, r.position_bits).strip_prefix(&[opening])?;
    let length_bytes = Scope::EMPTY.finder.find(inside, [closing, escape]);
    let [mark, next, ..] = inside[length_bytes..] else { return None };
    let ends = mark == closing && next != closing && is_delimiter(r, scope, next, length_bytes + 2);
    Text::borrowed_ascii(inside, length_bytes).filter(|_| ends)
}

/// Whether `byte`, which is `offset_bytes` ahead, plainly starts a delimiter.
#[inline(always)]
fn is_delimiter(r: &Reader<'_>, scope: &Scope<'_>, byte: u8, offset_bytes: usize) -> bool {
    scope.whole.contains(byte)
        || scope.takes_cr_lf
            && bytes_from(r, r.position_bits + offset_bytes * 8).starts_with(b"\r\n")
}

/// The length of a field in which nothing is escaped, if a delimiter of ASCII or the limit ends it.
#[inline(always)]
fn plain_length_bytes(r: &Reader<'_>, scope: &Scope<'_>, escape: Option<&EscapeScheme>, candidate: usize) -> Option<usize> {
    match bytes_from(r, r.position_bits).get(candidate) {
        Some(&byte) if is_delimiter(r, scope, byte, candidate) => Some(candidate),
        _ => {
            let can_go_on = !matches!(escape, Some(EscapeScheme { kind: EscapeKind::Character { .. }, .. }));
            longer_delimiter(r, scope, candidate, can_go_on)
        }
    }
}

/// Likewise where one byte does not tell. With `can_go_on`, it tries some later candidates too.
#[inline(never)]
fn longer_delimiter(r: &Reader<'_>, scope: &Scope<'_>, mut candidate: usize, can_go_on: bool) -> Option<usize> {
    const MAX_CANDIDATES: usize = 16;
    let bytes = bytes_from(r, r.position_bits);
    for _ in 0..if can_go_on { MAX_CANDIDATES } else { 1 } {
        let Some(&byte) = bytes.get(candidate) else {
            // At an open limit, the general scan notes that more data could change the outcome.
            return (r.limit_bits.is_multiple_of(8) && !r.is_limit_open()).then_some(candidate);
        };
        for delimiter in scope.delimiters().filter(|it| it.starts.first.contains(byte)) {
            if delimiter.match_ascii(r, r.position_bits + candidate * 8)? > Some(0) {
                return Some(candidate);
            }
        }
        candidate += 1 + scope.finder.find(&bytes[candidate + 1..], []);
    }
    None
}

/// The first byte that can start a delimiter, or else the limit, unless something may be escaped.
#[inline(always)]
fn first_candidate(
    r: &Reader<'_>,
    scope: &Scope<'_>,
    charset: Charset,
    trim: Padding,
    escape: Option<&EscapeScheme>,
) -> Option<usize> {
    let bytes = bytes_from(r, r.position_bits);
    Some(match escape.map(|scheme| scheme.kind) {
        None => scope.finder.find(bytes, []),
        Some(_) if !charset.encoding.is_ascii_compatible() => return None,
        Some(EscapeKind::Block { start, .. }) => {
            let (first, opening) = (*bytes.first()?, *start.as_bytes().first()?);
            let padded = trim.left && (char::from(first) == trim.character || !first.is_ascii());
            if first == opening || !opening.is_ascii() || padded {
                return None;
            }
            scope.finder.find(bytes, [])
        }
        Some(EscapeKind::Character { escape, .. }) => {
            let escape = escape.is_ascii().then_some(escape as u8)?;
            let index = scope.finder.find(bytes, [escape]);
            // The second byte counts because the first could be the escape-escape character.
            let after = bytes.get(index..)?;
            if after.iter().take(2).any(|&byte| byte == escape) {
                return None;
            }
            index
        }
    })
}

/// The general scan. With `bytewise` it skips the bytes that cannot matter.
pub(super) fn scan_characters<'a>(
    r: &mut Reader<'a>,
    scope: &Scope<'_>,
    charset: Charset,
    trim: Padding,
    escape: Option<&EscapeScheme>,
    bytewise: bool,
) -> Result<Text<'a>, Fault> {
    let start_bits = r.position_bits;
    let characters = Characters::new(r, start_bits, charset);
    let mut scanner = Scanner { r, scope, characters, bytewise, position_bits: start_bits };
    let mut block = None;
    let mut escaped = false;
    match escape.map(|scheme| (scheme.kind, scheme.escape_escape)) {
        None => scanner.pass_content()?,
        Some((EscapeKind::Character { escape, policy }, escape_escape)) => {
            escaped = scanner.pass_escaped_content(Some((escape, escape_escape, policy)))?;
        }
        Some((EscapeKind::Block { start, end, .. }, escape_escape)) => {
            scanner.pass_padding(trim)?;
            if scanner.pass(start)? {
                block = Some(scanner.pass_block(end, escape_escape)?);
            } else {
                scanner.position_bits = start_bits;
            }
            scanner.pass_content()?;
        }
    }
    let end_bits = scanner.position_bits;
    r.spend(((end_bits - start_bits) / 8 / BYTES_PER_STEP) as u64)?;
    let mut read = |from_bits: usize, to_bits: usize| {
        r.position_bits = from_bits;
        r.exact_text(to_bits - from_bits, charset)
    };
    let text = match (escape, block) {
        (Some(scheme), Some(block)) => read(block.start_bits, block.end_bits).and_then(|inner| {
            let inner = if block.escaped { unescape(inner, scope, scheme) } else { inner };
            if block.after_bits == end_bits {
                return Ok(inner);
            }
            let tail = Padding { left: false, ..trim }.trim(read(block.after_bits, end_bits)?);
            Ok(if tail.is_empty() {
                inner
            } else {
                inner.chars().chain(tail.chars()).collect::<TextBuf>().into_text()
            })
        }),
        (Some(scheme), None) if escaped => {
            read(start_bits, end_bits).map(|text| unescape(trim.trim(text), scope, scheme))
        }
        _ => read(start_bits, end_bits).map(|text| trim.trim(text)),
    };
    r.position_bits = if text.is_ok() { end_bits } else { start_bits };
    text
}

/// Measures binary content up to the first delimiter in scope or the last whole byte.
///
/// # Errors
/// As [`Scope::match_bits`].
pub fn scan_bytes_bits(r: &Reader<'_>, scope: &Scope<'_>) -> Result<usize, Fault> {
    let mut position_bits = r.position_bits;
    loop {
        if position_bits.is_multiple_of(8) {
            position_bits += 8 * scope.finder.find(bytes_from(r, position_bits), []);
        }
        if r.limit_bits.saturating_sub(position_bits) < 8 {
            r.touch_limit();
            break;
        }
        if scope.ends_content(r, position_bits, None)? {
            break;
        }
        position_bits += 8;
    }
    let length_bits = position_bits - r.position_bits;
    r.spend((length_bits / 8 / BYTES_PER_STEP) as u64)?;
    Ok(length_bits)
}

/// Where the inside of an escape block is.
#[derive(Clone, Copy)]
struct Block {
    start_bits: usize,
    end_bits: usize,
    /// The position after the string that ends the block.
    after_bits: usize,
    /// Whether that string also occurs inside, escaped.
    escaped: bool,
}

struct Scanner<'r, 'a, 's> {
    r: &'r Reader<'a>,
    scope: &'r Scope<'s>,
    characters: Characters<'r, 'a>,
    bytewise: bool,
    position_bits: usize,
}

impl Scanner<'_, '_, '_> {
    #[inline]
    fn encoding(&self) -> Encoding {
        self.characters.charset.encoding
    }

    /// Whether a delimiter comes next. `after_blank` is as in [`Scope::ends_content`].
    #[inline]
    fn is_at_delimiter(&self, after_blank: Option<Encoding>) -> Result<bool, Fault> {
        if self.characters.is_in_run(self.position_bits)? {
            return Ok(self.match_in_run_bits(after_blank.is_some())? > Some(0));
        }
        self.scope.ends_content(self.r, self.position_bits, after_blank)
    }

    /// The longest delimiter that comes next inside a run of double-byte characters. Only one in
    /// the same encoding can: for any other, these bytes are halves of characters.
    fn match_in_run_bits(&self, is_after_blank: bool) -> Result<Option<usize>, Fault> {
        let mut longest = None;
        for delimiter in self.scope.delimiters() {
            if delimiter.charset().encoding == self.encoding() {
                let data = Characters::inside_run(self.r, self.position_bits, delimiter.charset());
                let wanted = |atoms: &[Atom]| !(is_after_blank && starts_with_run(atoms));
                longest =
                    longest.max(delimiter.match_bits_among(data, self.position_bits, wanted)?);
            }
        }
        Ok(longest)
    }

    #[inline]
    fn peek(&self) -> Result<Option<(char, usize)>, Fault> {
        self.characters.at(self.position_bits)
    }

    /// Passes `text` if it comes next.
    #[inline]
    fn pass(&mut self, text: &str) -> Result<bool, Fault> {
        let mut position_bits = self.position_bits;
        for wanted in text.chars() {
            match self.characters.at(position_bits) {
                Ok(Some((c, width_bits))) if c == wanted => position_bits += width_bits,
                Err(fault) if fault.class() != Class::Processing => return Err(fault),
                // What does not decode may be a delimiter in another encoding.
                _ => return Ok(false),
            }
        }
        self.position_bits = position_bits;
        Ok(true)
    }

    #[inline]
    fn pass_char(&mut self, c: char) -> Result<bool, Fault> {
        self.pass(c.encode_utf8(&mut [0; 4]))
    }

    /// The bytes to search for in place of two characters, if searching bytes finds them.
    fn as_bytes(&self, characters: [char; 2]) -> Option<[u8; 2]> {
        (self.bytewise
            && self.encoding().is_ascii_compatible()
            && characters.iter().all(char::is_ascii))
        .then(|| characters.map(|c| c as u8))
    }

    fn pass_padding(&mut self, trim: Padding) -> Result<(), Fault> {
        let mut after_blank = None;
        while trim.left && !self.is_at_delimiter(after_blank)? && self.pass_char(trim.character)? {
            after_blank = is_whitespace(trim.character).then_some(self.encoding());
        }
        Ok(())
    }

    /// How many of the next `bytes` can be passed unread, in an encoding with shift bytes.
    fn count_plain_bytes(&self, bytes: &[u8]) -> Result<usize, Fault> {
        if !self.position_bits.is_multiple_of(8) || self.scope.finder.set == ByteSet::ALL {
            return Ok(0);
        }
        if !self.characters.is_in_run(self.position_bits)? {
            return Ok(self.scope.finder.find(bytes, [SHIFT_OUT, SHIFT_IN]));
        }
        // No delimiter starts inside the run. Its last character is read, for the shift-in.
        let halves = bytes.iter().take_while(|&&byte| byte >= LEAST_HALF).count();
        Ok((halves / 2).saturating_sub(1) * 2)
    }

    fn pass_content(&mut self) -> Result<(), Fault> {
        self.pass_escaped_content(None).map(drop)
    }

    /// Moves to the first delimiter that is not escaped, and tells whether an escape character
    /// was on the way.
    fn pass_escaped_content(
        &mut self,
        scheme: Option<(char, Option<char>, EscapeCharacterPolicy)>,
    ) -> Result<bool, Fault> {
        let escapes = scheme.map(|(escape, other, _)| [escape, other.unwrap_or(escape)]);
        let escape_bytes = escapes.and_then(|escapes| self.as_bytes(escapes));
        let mut escaped = false;
        let mut blank_end_bits = None;
        loop {
            let bytes = bytes_from(self.r, self.position_bits);
            self.position_bits += 8 * match escape_bytes {
                Some(extra) if self.bytewise => self.scope.finder.find(bytes, extra),
                None if self.bytewise && scheme.is_none() => self.scope.finder.find(bytes, []),
                None if scheme.is_none() && matches!(self.encoding(), Encoding::Shifted(_)) => {
                    self.count_plain_bytes(bytes)?
                }
                _ => 0,
            };
            if let Some((escape, escape_escape, policy)) = scheme
                && self.pass_escape(escape, escape_escape, policy)?
            {
                escaped = true;
                continue;
            }
            let after_blank =
                (blank_end_bits == Some(self.position_bits)).then_some(self.encoding());
            if self.is_at_delimiter(after_blank)? {
                return Ok(escaped);
            }
            if let idle_bits @ 1.. = self.characters.idle_shift_bits(self.position_bits) {
                self.position_bits += idle_bits;
                continue;
            }
            let Some((c, width_bits)) = self.peek()? else { return Ok(escaped) };
            self.position_bits += width_bits;
            blank_end_bits = is_whitespace(c).then_some(self.position_bits);
        }
    }

    /// Passes an escape character with what it escapes, or with what escapes it.
    fn pass_escape(
        &mut self,
        escape: char,
        escape_escape: Option<char>,
        policy: EscapeCharacterPolicy,
    ) -> Result<bool, Fault> {
        let start_bits = self.position_bits;
        if let Some(escape_escape) = escape_escape
            && self.pass_char(escape_escape)?
            && self.pass_char(escape)?
        {
            return Ok(true);
        }
        self.position_bits = start_bits;
        if !self.pass_char(escape)? {
            return Ok(false);
        }
        self.position_bits += match policy {
            EscapeCharacterPolicy::All => self.peek()?.map(|(_, width_bits)| width_bits),
            EscapeCharacterPolicy::Delimiters
                if self.characters.is_in_run(self.position_bits)? =>
            {
                self.match_in_run_bits(false)?
            }
            EscapeCharacterPolicy::Delimiters => {
                self.scope.match_bits(self.r, self.position_bits)?
            }
        }
        .unwrap_or(0);
        // A delimiter in another encoding need not be a whole number of bytes.
        self.bytewise &= self.position_bits.is_multiple_of(8);
        Ok(true)
    }

    /// Moves from the inside of a block to just after its end.
    fn pass_block(&mut self, end: &'static str, escape: Option<char>) -> Result<Block, Fault> {
        let start_bits = self.position_bits;
        let closing = end.chars().next().unwrap_or_default();
        let needles = self.as_bytes([closing, escape.unwrap_or(closing)]);
        let mut escaped = false;
        loop {
            if let Some([first, second]) = needles {
                let bytes = bytes_from(self.r, self.position_bits);
                self.position_bits +=
                    8 * memchr::memchr2(first, second, bytes).unwrap_or(bytes.len());
            }
            let end_bits = self.position_bits;
            if let Some(escape) = escape
                && self.pass_char(escape)?
                && self.pass(end)?
            {
                escaped = true;
                continue;
            }
            self.position_bits = end_bits;
            if self.pass(end)? {
                // The inside and what follows it are decoded apart.
                self.characters.end_at(start_bits)?;
                self.characters.end_at(self.position_bits)?;
                return Ok(Block { start_bits, end_bits, after_bits: self.position_bits, escaped });
            }
            let Some((_, width_bits)) = self.peek()? else {
                self.r.spend(((end_bits - start_bits) / 8 / BYTES_PER_STEP) as u64)?;
                return Err(fault!(Processing, "the escape block is not ended by '{}'", end));
            };
            self.position_bits += width_bits;
        }
    }
}
