//! From the bytes of an XML or JSON file to its text (XML 1.0, appendix F).
//!
//! Schemas, TDML files and infosets are all decoded here. Each reader words its own errors.

use alloc::borrow::Cow;
use alloc::string::String;

use super::{Decoded, Encoding};
use crate::bits::ByteOrder::{BigEndian, LittleEndian};

/// Why a file has no text.
#[derive(Debug, PartialEq, Eq)]
pub enum Undecodable<'b> {
    /// The declaration has this name, and no encoding does.
    UnknownEncoding(&'b str),
    /// Some bytes are no character.
    Malformed {
        /// The encoding in which the file was read.
        encoding: Encoding,
        /// The text up to those bytes.
        before: String,
        /// The first of them.
        byte: u8,
    },
}

/// Decodes XML by its byte-order mark, else by its first character, else by its declaration.
/// The text does not have the mark.
pub fn decode_xml(bytes: &[u8]) -> Result<Cow<'_, str>, Undecodable<'_>> {
    let (encoding, mark_bytes) = xml_encoding(bytes)?;
    decode_as(&bytes[mark_bytes..], encoding)
}

/// That encoding, and the length of the mark.
pub(crate) fn xml_encoding(bytes: &[u8]) -> Result<(Encoding, usize), Undecodable<'_>> {
    let name = declared_encoding(bytes);
    match name.map(|name| Encoding::from_name(name, true).map_err(|_| name)) {
        Some(Ok(encoding)) if encoding.is_based_on_ascii() => Ok((encoding, 0)),
        // A declaration of UTF-16 that is legible as ASCII is stale: an editor converted the file.
        Some(Ok(_)) | None => Ok(unicode_encoding(bytes)),
        Some(Err(name)) => Err(Undecodable::UnknownEncoding(name)),
    }
}

/// Decodes UTF-8, UTF-16 or UTF-32, as a byte-order mark or the zeros in a first ASCII character
/// show. The text does not have the mark.
pub fn decode_unicode(bytes: &[u8]) -> Result<Cow<'_, str>, Undecodable<'_>> {
    let (encoding, mark_bytes) = unicode_encoding(bytes);
    decode_as(&bytes[mark_bytes..], encoding)
}

/// That encoding, and the length of the mark.
pub(crate) fn unicode_encoding(bytes: &[u8]) -> (Encoding, usize) {
    let utf16 = |order| Encoding::Utf16 { order, variable: true };
    let (encoding, rest) = match bytes {
        [0, 0, 0xFE, 0xFF, rest @ ..] | rest @ [0, 0, 0, _, ..] => {
            (Encoding::Utf32(BigEndian), rest)
        }
        [0xFF, 0xFE, 0, 0, rest @ ..] | rest @ [_, 0, 0, 0, ..] => {
            (Encoding::Utf32(LittleEndian), rest)
        }
        [0xFE, 0xFF, rest @ ..] | rest @ [0, _, ..] => (utf16(BigEndian), rest),
        [0xFF, 0xFE, rest @ ..] | rest @ [_, 0, ..] => (utf16(LittleEndian), rest),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => (Encoding::Utf8, rest),
    };
    (encoding, bytes.len() - rest.len())
}

/// Decodes in an encoding that is made of bytes and has no shift bytes.
pub fn decode_as(bytes: &[u8], encoding: Encoding) -> Result<Cow<'_, str>, Undecodable<'_>> {
    if encoding == Encoding::Utf8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let mut text = String::new();
    match *decode_start(bytes, encoding, &mut text) {
        [byte, ..] => Err(Undecodable::Malformed { encoding, before: text, byte }),
        [] => Ok(text.into()),
    }
}

/// Appends the characters at the start of `bytes`, and gives the bytes that follow them.
pub(crate) fn decode_start<'b>(
    mut bytes: &'b [u8],
    encoding: Encoding,
    text: &mut String,
) -> &'b [u8] {
    if encoding == Encoding::Utf8 {
        // The last character may be cut short.
        let whole = bytes.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1);
        if let Ok(start) = str::from_utf8(&bytes[..whole]) {
            text.push_str(start);
            bytes = &bytes[whole..];
        }
    }
    while !bytes.is_empty()
        && let Decoded::Char(character, length_bytes) = encoding.decode_char(bytes)
    {
        text.push(character);
        bytes = &bytes[length_bytes..];
    }
    bytes
}

/// The text with every line ending in LF (XML 1.0, section 2.11).
pub fn normalize_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The encoding that a declaration in ASCII names. A file with a byte-order mark has none.
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(declaration.split(|&byte| byte == b'>').next()?).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

#[cfg(test)]
mod tests {
    use alloc::format;
    use alloc::vec::Vec;

    use super::*;

    fn declare(name: &str) -> String {
        format!("<?xml version='1.0' encoding='{name}'?>")
    }

    #[test]
    fn unicode_is_recognised_with_or_without_a_mark() {
        for text in ["<a>é😀</a>", "\u{FEFF}<a>é😀</a>"] {
            let files: [Vec<u8>; 5] = [
                text.into(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            ];
            for bytes in files {
                assert_eq!(decode_xml(&bytes).unwrap(), "<a>é😀</a>", "{bytes:02X?}");
            }
        }
    }

    #[test]
    fn a_declaration_counts_unless_the_bytes_contradict_it() {
        for (mark, name, bytes) in [
            ("", "windows-1252", &b"\x80"[..]),
            ("", "UTF-16", "€".as_bytes()),
            ("\u{FEFF}", "windows-1252", "€".as_bytes()),
        ] {
            let file = [mark.as_bytes(), declare(name).as_bytes(), bytes].concat();
            assert_eq!(decode_xml(&file).unwrap(), declare(name) + "€");
        }
    }

    #[test]
    fn a_fault_says_where_it_is() {
        let malformed =
            Undecodable::Malformed { encoding: Encoding::Utf8, before: "<a>".into(), byte: 0xE9 };
        assert_eq!(decode_xml(b"<a>\xE9</a>"), Err(malformed));
        let file = declare("klingon");
        assert_eq!(decode_xml(file.as_bytes()), Err(Undecodable::UnknownEncoding("klingon")));
    }
}
