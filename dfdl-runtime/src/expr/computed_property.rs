//! Properties whose values are computed at run time.

use crate::bits::ByteOrder;
use crate::encoding::{Charset, Encoding};
use crate::error::fault::{Detail, Excerpt, Fault, fault};

/// A computed `dfdl:byteOrder`.
#[inline]
pub fn byte_order(text: &str) -> Result<ByteOrder, Fault> {
    match text {
        "bigEndian" => Ok(ByteOrder::BigEndian),
        "littleEndian" => Ok(ByteOrder::LittleEndian),
        _ => {
            Err(fault!(Schema, "dfdl:byteOrder must be bigEndian or littleEndian, not '{}'", text))
        }
    }
}

/// A computed `dfdl:encoding`.
#[inline]
pub fn charset(name: &str, utf16_variable: bool, replace_errors: bool) -> Result<Charset, Fault> {
    // It is looked up for every field.
    let encoding = match name {
        "UTF-8" => Encoding::Utf8,
        "US-ASCII" | "ASCII" => Encoding::Ascii,
        "ISO-8859-1" => Encoding::Latin1,
        _ => return any_charset(name, utf16_variable, replace_errors),
    };
    Ok(Charset::new(encoding, replace_errors))
}

fn any_charset(name: &str, utf16_variable: bool, replace_errors: bool) -> Result<Charset, Fault> {
    let encoding = Encoding::from_name(name, utf16_variable)?;
    if encoding.alignment_bits() != 8 {
        return Err(fault!(
            Schema,
            "a computed dfdl:encoding must be byte-aligned; '{}' is not",
            name
        ));
    }
    Ok(Charset::new(encoding, replace_errors))
}

/// The byte for a `dfdl:fillByte` that is written as a character.
pub fn fill_byte(c: char, charset: Charset) -> Result<u8, Fault> {
    if c.is_ascii() && charset.encoding.is_ascii_compatible() {
        return Ok(c as u8);
    }
    let mut bytes = [0; 4];
    match charset.encoding.encode_char(c, &mut bytes) {
        Some(1) if charset.encoding.min_width_bits() == 8 => Ok(bytes[0]),
        _ => Err(fault!(
            Schema,
            "dfdl:fillByte is '{}', which is not a single byte in the encoding",
            &*c.encode_utf8(&mut [0; 4])
        )),
    }
}

/// The integer that a `dfdl:choiceDispatchKey` spells, for `dfdlx:choiceBranchKeyRanges`.
#[inline]
pub fn integer_key(key: &str) -> Option<i128> {
    key.parse().ok()
}

/// The fault for a `dfdl:choiceDispatchKey` that selects no branch.
#[cold]
pub fn unknown_branch_key(key: &dyn core::fmt::Display) -> Fault {
    match Detail::display(key) {
        Detail::Excerpt(Excerpt::EMPTY) => {
            fault!(Schema, "dfdl:choiceDispatchKey must not be the empty string")
        }
        key => fault!(Processing, "the dfdl:choiceDispatchKey '{}' matches no branch", key),
    }
}

/// Likewise, where white space in the key is a Schema Definition Error.
#[cold]
pub fn fatal_branch_key(key: &dyn core::fmt::Display) -> Fault {
    if alloc::format!("{key}").contains(|c: char| c.is_ascii_whitespace() || c == '\u{B}') {
        return fault!(
            Schema,
            "the dfdl:choiceDispatchKey '{}' has white space",
            Detail::display(key)
        );
    }
    unknown_branch_key(key)
}
