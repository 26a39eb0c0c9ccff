//! From the bytes of a file to its text.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;

use super::document::error_at;
use crate::Error;
use crate::bits::ByteOrder::{BigEndian, LittleEndian};
use crate::encoding::{Decoded, Encoding};

/// The text of an XML document.
#[cfg(feature = "xml")]
pub(super) fn xml(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let advice = "declare its encoding in `<?xml version=\"1.0\" encoding=\"...\"?>`";
    if let Some((encoding, rest)) = unicode(bytes) {
        return decode(rest, encoding, advice);
    }
    let Some(name) = declared_encoding(bytes) else { return decode(bytes, Encoding::Utf8, advice) };
    match Encoding::from_name(name, true) {
        Ok(encoding) if encoding.is_based_on_ascii() => decode(bytes, encoding, advice),
        // The declaration was just read as ASCII, so the file has been converted since.
        Ok(_) => decode(bytes, Encoding::Utf8, advice),
        Err(_) => Err(error_at("", 0, &format!("the declared encoding `{name}` is not known"))),
    }
}

#[cfg(feature = "xml")]
fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(declaration.split(|&byte| byte == b'>').next()?).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// The text of a JSON document.
#[cfg(feature = "json")]
pub(super) fn json(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let (encoding, rest) = unicode(bytes).unwrap_or((Encoding::Utf8, bytes));
    decode(rest, encoding, "save it as UTF-8")
}

/// The encoding that a byte-order mark shows, or the zeros in a first ASCII character, and the
/// bytes after any mark.
fn unicode(bytes: &[u8]) -> Option<(Encoding, &[u8])> {
    let utf16 = |order| Encoding::Utf16 { order, variable: true };
    Some(match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => (Encoding::Utf8, rest),
        [0, 0, 0xFE, 0xFF, rest @ ..] | rest @ [0, 0, 0, _, ..] => {
            (Encoding::Utf32(BigEndian), rest)
        }
        [0xFF, 0xFE, 0, 0, rest @ ..] | rest @ [_, 0, 0, 0, ..] => {
            (Encoding::Utf32(LittleEndian), rest)
        }
        [0xFE, 0xFF, rest @ ..] | rest @ [0, _, ..] => (utf16(BigEndian), rest),
        [0xFF, 0xFE, rest @ ..] | rest @ [_, 0, ..] => (utf16(LittleEndian), rest),
        _ => return None,
    })
}

fn decode<'b>(
    mut bytes: &'b [u8],
    encoding: Encoding,
    advice: &str,
) -> Result<Cow<'b, str>, Error> {
    if encoding == Encoding::Utf8
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let mut text = String::new();
    while let Some(byte) = bytes.first() {
        if let Decoded::Char(c, length_bytes) = encoding.decode_char(bytes) {
            text.push(c);
            bytes = &bytes[length_bytes..];
            continue;
        }
        let name = encoding.name();
        let message = format!("the file is not {name} at a byte 0x{byte:02X}: {advice}");
        return Err(error_at(&text, text.len(), &message));
    }
    Ok(text.into())
}
