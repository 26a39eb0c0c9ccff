//! Escape schemes (section 13.2.1), applied to and removed from decoded text.

use super::byte_set::{ByteSet, Finder, HIGH_BITS};
use super::scope::Scope;
use super::short::Short;
use crate::bits::Writer;
use crate::encoding::Charset;
use crate::error::fault::{Fault, fault};
use crate::literal;
use crate::literal::{is_whitespace, starts_with_run};
use crate::value::{Text, TextBuf};

/// The longest value that is enclosed straight into the output.
const MAX_DIRECT_BYTES: usize = 31;

/// The values of dfdl:escapeCharacterPolicy.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EscapeCharacterPolicy {
    /// The escape character escapes whatever follows it.
    All,
    /// It escapes only delimiters, and is otherwise data.
    Delimiters,
}

/// The values of dfdl:generateEscapeBlock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GenerateEscapeBlock {
    /// Every value is written in a block.
    Always,
    /// Only a value that could be misread is.
    WhenNeeded,
    /// So is one that contains the end string, which section 13.2.1 does not list.
    WhenNeededOrEnd,
    /// So is one that contains either string.
    WhenNeededOrEither,
}

/// A value of dfdl:escapeKind, with the properties that go with it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EscapeKind {
    /// One character escapes the next.
    Character {
        /// dfdl:escapeCharacter
        escape: char,
        /// dfdl:escapeCharacterPolicy
        policy: EscapeCharacterPolicy,
    },
    /// A pair of strings, neither of them empty, encloses the value.
    Block {
        /// dfdl:escapeBlockStart
        start: &'static str,
        /// dfdl:escapeBlockEnd
        end: &'static str,
        /// dfdl:generateEscapeBlock
        generate: GenerateEscapeBlock,
    },
}

/// The properties of a dfdl:escapeScheme.
#[derive(Debug, Clone)]
pub struct EscapeScheme {
    /// How text is escaped.
    pub kind: EscapeKind,
    /// dfdl:escapeEscapeCharacter
    pub escape_escape: Option<char>,
    /// dfdl:extraEscapedCharacters, side by side.
    pub extra: Text<'static>,
}

impl EscapeKind {
    /// The kind `escapeCharacter`.
    #[inline]
    pub const fn character(escape: char, policy: EscapeCharacterPolicy) -> Self {
        Self::Character { escape, policy }
    }
}

impl EscapeScheme {
    /// The fields in order.
    #[inline]
    pub const fn new(kind: EscapeKind, escape_escape: Option<char>, extra: Text<'static>) -> Self {
        Self { kind, escape_escape, extra }
    }

    /// Parses a value of dfdl:escapeCharacter.
    ///
    /// # Errors
    /// A schema fault unless it is one character.
    #[inline]
    pub fn parse_escape(text: &str) -> Result<char, Fault> {
        one_character(text).ok_or_else(|| {
            fault!(Schema, "dfdl:escapeCharacter must be exactly 1 character, not '{}'", text)
        })
    }

    /// Parses a value of dfdl:escapeEscapeCharacter.
    ///
    /// # Errors
    /// A schema fault unless it is empty or one character.
    #[inline]
    pub fn parse_escape_escape(text: &str) -> Result<Option<char>, Fault> {
        match one_character(text) {
            None if !text.is_empty() => Err(fault!(
                Schema,
                "dfdl:escapeEscapeCharacter must be empty or exactly 1 character, not '{}'",
                text
            )),
            character => Ok(character),
        }
    }

    /// Parses a value of dfdl:extraEscapedCharacters.
    ///
    /// # Errors
    /// A schema fault unless each literal in the list is one character.
    pub fn parse_extra(text: &str) -> Result<Text<'static>, Fault> {
        let characters = literal::split_list(text).map(|item| {
            one_character(item).ok_or_else(|| {
                fault!(
                    Schema,
                    "each of dfdl:extraEscapedCharacters must be exactly 1 character, not '{}'",
                    item
                )
            })
        });
        characters.collect::<Result<_, _>>().map(TextBuf::into_text)
    }
}

#[inline]
fn one_character(text: &str) -> Option<char> {
    match *text.as_bytes() {
        [byte] if byte.is_ascii_graphic() && byte != b'%' => Some(byte.into()),
        _ => literal::parse_char(text).ok(),
    }
}

/// Removes the escapes from delimited content, or from the inside of a block.
pub(super) fn unescape<'a>(text: Text<'a>, scope: &Scope<'_>, scheme: &EscapeScheme) -> Text<'a> {
    let mut out = TextBuf::new();
    let mut rest = text.as_str();
    let escape_escape = scheme.escape_escape;
    let escape = match scheme.kind {
        EscapeKind::Character { escape, .. } => Some(escape),
        EscapeKind::Block { .. } => None,
    };
    while let Some((index, mark)) =
        rest.char_indices().find(|&(_, c)| Some(c) == escape || Some(c) == escape_escape)
    {
        out.push_str(&rest[..index]);
        rest = &rest[index + mark.len_utf8()..];
        let escaped_bytes = match scheme.kind {
            EscapeKind::Block { end, .. } => rest.starts_with(end).then_some(end.len()),
            EscapeKind::Character { escape, .. }
                if Some(mark) == escape_escape && rest.starts_with(escape) =>
            {
                Some(escape.len_utf8())
            }
            EscapeKind::Character { escape, .. } if mark != escape => None,
            EscapeKind::Character { policy: EscapeCharacterPolicy::All, .. } => {
                Some(rest.chars().next().map_or(0, char::len_utf8))
            }
            EscapeKind::Character { policy: EscapeCharacterPolicy::Delimiters, .. } => {
                Some(scope.length_in_text(rest, |_| true)).filter(|&length| length > 0)
            }
        };
        match escaped_bytes {
            Some(length_bytes) => {
                out.push_str(&rest[..length_bytes]);
                rest = &rest[length_bytes..];
            }
            None => out.push(mark),
        }
    }
    out.push_str(rest);
    out.into_text()
}

/// Writes a value, escaped as [`escape`] does.
///
/// # Errors
/// As [`escape`], or if the encoding lacks one of its characters.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_escaped(
    w: &mut Writer<'_>,
    text: &str,
    charset: Charset,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
) -> Result<(), Fault> {
    let marks = match scheme.kind {
        EscapeKind::Block { generate: GenerateEscapeBlock::Always, .. } => None,
        EscapeKind::Block { start, end, .. } => {
            start.bytes().next().zip(end.bytes().next()).map(<[u8; 2]>::from)
        }
        EscapeKind::Character { escape, .. } => u8::try_from(escape)
            .ok()
            .filter(|&mark| mark.is_ascii() && !scope.finder.set.contains(mark))
            .map(|mark| [mark; 2]),
    };
    if let Some(marks) = marks
        && scope.is_ascii_compatible
        && charset.encoding.is_ascii_compatible()
        && w.is_on_byte_boundary()
        && let Some(short) = Short::new(text.as_bytes())
    {
        let [first, second] = short.words();
        let extra = scheme.extra.as_bytes();
        let suspects = scope.finder.sieve(first, &marks)
            | scope.finder.sieve(second, &marks)
            | scope.finder.sieve(first, extra)
            | scope.finder.sieve(second, extra);
        if suspects | (first | second) & HIGH_BITS == 0 {
            short.write(w);
            return Ok(());
        }
    }
    w.aside(|w| write_any(w, text, charset, scope, scheme))
}

#[inline(never)]
fn write_any(
    w: &mut Writer<'_>,
    text: &str,
    charset: Charset,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
) -> Result<(), Fault> {
    if charset.encoding.is_ascii_compatible() && write_block(w, text, scope, scheme).is_some() {
        return Ok(());
    }
    w.text(&escape(text, scope, scheme)?, charset)
}

/// Writes ASCII that plainly needs a block, if the scheme's marks are single bytes.
#[inline]
fn write_block(
    w: &mut Writer<'_>,
    text: &str,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
) -> Option<()> {
    let EscapeKind::Block { start, end, generate } = scheme.kind else { return None };
    let (&[opening], &[closing]) = (start.as_bytes(), end.as_bytes()) else { return None };
    let escape = u8::try_from(scheme.escape_escape?).ok().filter(u8::is_ascii)?;
    if !scope.is_ascii_compatible || !w.is_on_byte_boundary() || text.len() > MAX_DIRECT_BYTES {
        return None;
    }
    let room = w.append(2 * MAX_DIRECT_BYTES + 2, opening);
    let (mut length_bytes, mut is_needed, mut union) =
        (1, generate == GenerateEscapeBlock::Always, 0);
    for byte in text.bytes() {
        room[length_bytes] = escape;
        length_bytes += usize::from(byte == closing);
        room[length_bytes] = byte;
        length_bytes += 1;
        is_needed |= (byte == closing) & (generate != GenerateEscapeBlock::WhenNeeded)
            | scope.whole.contains(byte);
        union |= byte;
    }
    let escapes_closing = escape != closing && text.as_bytes().last() == Some(&escape);
    room[length_bytes] = closing;
    let is_written = is_needed && union.is_ascii() && !escapes_closing;
    w.take_back(2 * MAX_DIRECT_BYTES + 2 - if is_written { length_bytes + 1 } else { 0 });
    is_written.then_some(())
}

/// Escapes a value so that parsing it in `scope` gives it back.
///
/// # Errors
/// If the scheme cannot express the value, or a delimiter begins with the escape character.
pub fn escape<'t>(
    text: &'t str,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
) -> Result<Text<'t>, Fault> {
    match scheme.kind {
        EscapeKind::Character { escape, policy } => {
            if let Some(delimiter) = scope.delimiters().find(|it| it.starts_with(escape)) {
                return Err(fault!(
                    Processing,
                    "the delimiter '{}' must not begin with the dfdl:escapeCharacter",
                    delimiter.source()
                ));
            }
            let mark = escape.encode_utf8(&mut [0; 4]).as_bytes()[0];
            if is_plain(text, scope, scheme, mark) {
                return Ok(Text::borrowed(text));
            }
            escape_characters(text, scope, scheme, escape, policy)
        }
        EscapeKind::Block { start, end, generate } => {
            let needed = generate == GenerateEscapeBlock::Always
                || generate == GenerateEscapeBlock::WhenNeededOrEither && text.contains(start)
                || text.as_bytes().first() == start.as_bytes().first() && text.starts_with(start)
                || !is_plain(text, scope, scheme, end.bytes().next().unwrap_or_default())
                    && (generate != GenerateEscapeBlock::WhenNeeded && text.contains(end)
                        || text.contains(|c| scheme.extra.contains(c))
                        || delimiter_lengths(text, scope).any(|(_, _, length)| length > 0));
            if needed {
                enclose(text, start, end, scheme.escape_escape)
            } else {
                Ok(Text::borrowed(text))
            }
        }
    }
}

/// A quick proof that `text` has no delimiter, no extra escaped character and no `mark`.
#[inline]
fn is_plain(text: &str, scope: &Scope<'_>, scheme: &EscapeScheme, mark: u8) -> bool {
    if !scope.is_ascii_compatible {
        return false;
    }
    let bytes = text.as_bytes();
    let first = &scope.finder.set;
    // The text is UTF-8, so beyond ASCII its bytes need not be those of the delimiters.
    if scheme.extra.is_empty() && (first.is_ascii() || text.is_ascii()) {
        return scope.finder.find(bytes, [mark]) == bytes.len();
    }
    let mut set = first.union(&ByteSet::of(scheme.extra.as_bytes()));
    if !first.is_ascii() {
        set = set.union(&ByteSet::NON_ASCII);
    }
    Finder::new(set).find(bytes, [mark]) == bytes.len()
}

/// Each character of `text` with its index and the length of the delimiter it starts, or 0.
fn delimiter_lengths(text: &str, scope: &Scope<'_>) -> impl Iterator<Item = (usize, char, usize)> {
    // Matching afresh throughout a run of whitespace would take quadratic time.
    let mut run_end = None;
    text.char_indices().map(move |(index, c)| {
        let rest = &text[index..];
        if c.is_ascii() && scope.is_ascii_compatible && !scope.may_start_with(c as u8) {
            run_end = None;
            return (index, c, 0);
        }
        let end = run_end
            .filter(|_| is_whitespace(c))
            .unwrap_or_else(|| index + scope.length_in_text(rest, starts_with_run));
        run_end = is_whitespace(c).then_some(end);
        let other = scope.length_in_text(rest, |atoms| !starts_with_run(atoms));
        (index, c, other.max(end.saturating_sub(index)))
    })
}

fn escape_characters<'t>(
    text: &'t str,
    scope: &Scope<'_>,
    scheme: &EscapeScheme,
    escape: char,
    policy: EscapeCharacterPolicy,
) -> Result<Text<'t>, Fault> {
    let all = policy == EscapeCharacterPolicy::All;
    let mut out = TextBuf::new();
    let mut copied = 0;
    // The end of what the last mark escapes.
    let mut escaped_end = 0;
    for (index, c, delimiter_bytes) in delimiter_lengths(text, scope) {
        let next = index + c.len_utf8();
        let mark = match scheme.escape_escape {
            _ if index < escaped_end => continue,
            Some(escape_escape) if c == escape => escape_escape,
            None if c == escape && (all || next == text.len()) => {
                return Err(fault!(
                    Processing,
                    "'{}' contains the dfdl:escapeCharacter, and there is no \
                     dfdl:escapeEscapeCharacter",
                    text
                ));
            }
            _ if delimiter_bytes > 0 || all && scheme.extra.contains(c) => escape,
            _ => continue,
        };
        if c != escape
            && let Some(escape_escape) = scheme.escape_escape
            && text[escaped_end..index].ends_with(escape_escape)
        {
            // Left bare, it would escape the mark, and so would any before it.
            if !all {
                return Err(fault!(
                    Processing,
                    "'{}' has the dfdl:escapeEscapeCharacter just before a delimiter",
                    text
                ));
            }
            let run_start =
                escaped_end + text[escaped_end..index].trim_end_matches(escape_escape).len();
            out.push_str(&text[copied..run_start]);
            text[run_start..index].chars().for_each(|c| out.extend([escape, c]));
            copied = index;
        }
        out.push_str(&text[copied..index]);
        out.push(mark);
        copied = index;
        escaped_end = if all || c == escape { next } else { index + delimiter_bytes };
    }
    if out.is_empty() {
        return Ok(Text::borrowed(text));
    }
    out.push_str(&text[copied..]);
    Ok(out.into_text())
}

fn enclose(
    text: &str,
    start: &str,
    end: &str,
    escape_escape: Option<char>,
) -> Result<Text<'static>, Fault> {
    let mut out = TextBuf::new();
    out.push_str(start);
    let mut rest = text;
    // Setting up a search for a string costs more than the rest of the work.
    while rest.bytes().any(|byte| end.as_bytes().first() == Some(&byte))
        && let Some((before, after)) = rest.split_once(end)
    {
        let Some(escape_escape) = escape_escape else {
            return Err(fault!(
                Processing,
                "'{}' contains the dfdl:escapeBlockEnd, and there is no dfdl:escapeEscapeCharacter",
                text
            ));
        };
        out.push_str(before);
        out.push(escape_escape);
        out.push_str(end);
        rest = after;
    }
    if escape_escape.is_some_and(|c| rest.ends_with(c)) {
        return Err(fault!(
            Processing,
            "'{}' ends with the dfdl:escapeEscapeCharacter, which would escape the \
             dfdl:escapeBlockEnd",
            text
        ));
    }
    out.push_str(rest);
    out.push_str(end);
    Ok(out.into_text())
}
