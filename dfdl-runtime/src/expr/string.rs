//! String functions (section 18.5.2.3) and those on DFDL entities (18.5.3).

use super::numeric::nearest;
use crate::error::fault::{Fault, fault};
use crate::literal::{Atom, CONTROL_NAMES, entity};
use crate::value::{Bytes, Text, TextBuf};

/// The value of a large object of characters (`dfdlx:objectKind`).
#[inline]
pub fn object_from_text(text: Text<'_>) -> Bytes<'_> {
    text.into_utf8()
}

/// The characters of such an object.
pub fn text_of_object(object: &[u8]) -> Result<Text<'_>, Fault> {
    str::from_utf8(object).map(Text::borrowed).map_err(|error| {
        let offset_bytes = error.valid_up_to() as u64;
        fault!(
            Processing,
            "an object of characters must be UTF-8, but byte {} is not",
            offset_bytes
        )
    })
}

/// Each item of an array may join the string of the item before to itself.
const MAX_CONCAT_BYTES: usize = 16 << 20;

/// `fn:concat`.
#[inline]
pub fn concat(parts: &[&str]) -> Result<Text<'static>, Fault> {
    if parts.iter().map(|part| part.len()).fold(0, usize::saturating_add) > MAX_CONCAT_BYTES {
        return Err(fault!(Limit, "fn:concat exceeds the limit of {} bytes", MAX_CONCAT_BYTES));
    }
    Ok(Text::joined(parts))
}

/// `fn:string-length`.
#[inline]
pub fn string_length(text: &str) -> i64 {
    (if crate::bits::is_ascii(text.as_bytes()) { text.len() } else { text.chars().count() }) as i64
}

/// `fn:substring` without a length.
pub fn substring_from(text: &str, start: f64) -> &str {
    between(text, nearest(start), f64::INFINITY)
}

/// `fn:substring` with a length.
pub fn substring(text: &str, start: f64, length: f64) -> &str {
    let first = nearest(start);
    between(text, first, first + nearest(length))
}

/// The characters whose positions, counted from 1, are in `first..end`.
fn between(text: &str, first: f64, end: f64) -> &str {
    if first.is_nan() || end.is_nan() {
        return "";
    }
    // The casts saturate, which takes care of negative and infinite positions.
    let (first, end) = ((first as usize).max(1), end as usize);
    let offset =
        |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |(at, _)| at);
    let rest = &text[offset(text, first - 1)..];
    &rest[..offset(rest, end.saturating_sub(first))]
}

/// Setting up a search for a string costs more than finding one byte in a short text.
#[inline]
fn split<'t>(text: &'t str, mark: &str) -> Option<(&'t str, &'t str)> {
    let [byte] = *mark.as_bytes() else { return text.split_once(mark) };
    let index = text.bytes().position(|other| other == byte)?;
    Some((&text[..index], &text[index + 1..]))
}

/// `fn:substring-before`.
#[inline]
pub fn substring_before<'t>(text: &'t str, mark: &str) -> &'t str {
    split(text, mark).map_or("", |(before, _)| before)
}

/// `fn:substring-after`.
#[inline]
pub fn substring_after<'t>(text: &'t str, mark: &str) -> &'t str {
    split(text, mark).map_or("", |(_, after)| after)
}

/// `fn:contains`.
#[inline]
pub fn contains(text: &str, part: &str) -> bool {
    match part.as_bytes() {
        // Schemas test a digit against a short list this way.
        [byte] => text.bytes().any(|other| other == *byte),
        _ => text.contains(part),
    }
}

/// `fn:starts-with`.
#[inline]
pub fn starts_with(text: &str, part: &str) -> bool {
    text.starts_with(part)
}

/// `fn:ends-with`.
#[inline]
pub fn ends_with(text: &str, part: &str) -> bool {
    text.ends_with(part)
}

/// `fn:upper-case`.
pub fn upper_case(text: &str) -> Text<'static> {
    text.chars().flat_map(char::to_uppercase).collect::<TextBuf>().into_text()
}

/// `fn:lower-case`.
pub fn lower_case(text: &str) -> Text<'static> {
    if crate::bits::is_ascii(text.as_bytes()) {
        return text.chars().map(|c| c.to_ascii_lowercase()).collect::<TextBuf>().into_text();
    }
    // Only the whole string tells which form a Greek sigma takes.
    text.to_lowercase().into()
}

/// `dfdl:encodeDFDLEntities`.
pub fn encode_entities(text: &str) -> Text<'static> {
    let mut out = TextBuf::new();
    for c in text.chars() {
        let name = match c {
            '\u{7F}' => Some("DEL"),
            '\u{85}' => Some("NEL"),
            '\u{A0}' => Some("NBSP"),
            '\u{2028}' => Some("LS"),
            _ => CONTROL_NAMES.get(c as usize).copied(),
        };
        match name {
            Some(name) => ["%", name, ";"].iter().for_each(|part| out.push_str(part)),
            None if c == '%' => out.push_str("%%"),
            None => out.push(c),
        }
    }
    out.into_text()
}

/// Reads the entity that follows a `%`, looking only so far ahead that scanning stays linear.
fn nearby_entity(text: &str) -> Option<(Atom, &str)> {
    let window = &text[..text.floor_char_boundary(32)];
    entity(window).map(|(atom, rest)| (atom, &text[window.len() - rest.len()..]))
}

/// `dfdl:decodeDFDLEntities`. Character classes and stray percent signs stay as they are.
pub fn decode_entities(text: &str) -> Result<Text<'static>, Fault> {
    let mut out = TextBuf::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('%') {
        let (c, next) = match nearby_entity(after) {
            Some((Atom::Char(c), next)) => (c, next),
            Some((Atom::Byte(_), _)) => {
                return Err(fault!(Schema, "a byte value entity in '{}' is no character", text));
            }
            _ => ('%', after),
        };
        out.push_str(before);
        out.push(c);
        rest = next;
    }
    out.push_str(rest);
    Ok(out.into_text())
}

/// `dfdl:containsDFDLEntities`.
pub fn contains_entities(mut text: &str) -> bool {
    while let Some((_, after)) = text.split_once('%') {
        text = match after.strip_prefix('%') {
            Some(rest) => rest,
            None if nearby_entity(after).is_some() => return true,
            None => after,
        };
    }
    false
}
