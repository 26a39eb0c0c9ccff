//! The stand-ins, in the private use area, for characters that XML cannot hold.

use crate::value::TextBuf;

const CONTROLS: u32 = 0xE000;

/// The character that stands for `c` in XML.
pub fn to_xml(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' => c,
        '\0'..='\x1F' => char::from_u32(CONTROLS + c as u32).unwrap_or(c),
        '\u{FFFE}' => '\u{F0FE}',
        '\u{FFFF}' => '\u{F0FF}',
        _ => c,
    }
}

/// The character that `c` stands for in XML.
pub fn from_xml(c: char) -> char {
    match c {
        '\u{E000}'..='\u{E01F}' => char::from_u32(c as u32 - CONTROLS).unwrap_or(c),
        '\u{F0FE}' => '\u{FFFE}',
        '\u{F0FF}' => '\u{FFFF}',
        _ => c,
    }
}

/// `text` with a stand-in for each character that needs one.
pub fn text_to_xml(text: &str) -> TextBuf {
    text.chars().map(to_xml).collect()
}
