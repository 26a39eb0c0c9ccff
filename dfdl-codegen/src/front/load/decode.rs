//! From the bytes of a file to its text (XML 1.0, appendix F).

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Why a file has no text.
pub struct Undecodable {
    /// The text up to the fault.
    pub before: String,
    pub message: String,
    pub help: &'static str,
}

const DECLARE_IT: &str =
    "save the file as UTF-8, or name its encoding: <?xml version=\"1.0\" encoding=\"...\"?>";

/// Decodes by the byte-order mark, else by the shape of the first `<`, else by the declaration.
pub fn decode(bytes: &[u8]) -> Result<String, Undecodable> {
    match bytes {
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, b'<', ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, 0, 0, ..] | [b'<', 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => strictly(bytes, UTF_16BE),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => strictly(bytes, UTF_16LE),
        [0xEF, 0xBB, 0xBF, ..] => strictly(bytes, UTF_8),
        [0x4C, 0x6F, 0xA7, 0x94, ..] => Err(unknown("EBCDIC")),
        _ => {
            declared_encoding(bytes).map_or_else(|| strictly(bytes, UTF_8), |l| labelled(bytes, l))
        }
    }
}

/// The text without a byte-order mark, and with every line ending in LF.
pub fn normalize(text: &str) -> String {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(rest.split(|&byte| byte == b'>').next()?).ok()?;
    let (_, value) = declaration.split_once("encoding")?;
    value.split(['"', '\'']).nth(1)
}

fn labelled(bytes: &[u8], label: &str) -> Result<String, Undecodable> {
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    match encoding.ok_or_else(|| unknown(label))? {
        // The declaration was legible as ASCII, so an editor has converted the file and left it.
        encoding if encoding == UTF_16BE || encoding == UTF_16LE => strictly(bytes, UTF_8),
        // The web reads these two as windows-1252. XML does not.
        encoding if encoding == WINDOWS_1252 && !label.contains("1252") => {
            let is_ascii = label.to_ascii_lowercase().contains("ascii");
            match bytes.iter().position(|byte| is_ascii && !byte.is_ascii()) {
                Some(end) => Err(malformed(latin1(&bytes[..end]), "US-ASCII")),
                None => Ok(latin1(bytes)),
            }
        }
        encoding => strictly(bytes, encoding),
    }
}

fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

fn strictly(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Undecodable> {
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text.into_owned());
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::InputEmpty, _) => Ok(text),
        _ => Err(malformed(text, encoding.name())),
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Undecodable> {
    let mut text = String::new();
    for chunk in bytes.chunks(4) {
        match chunk.try_into().ok().map(unit).and_then(char::from_u32) {
            Some(character) => text.push(character),
            None => return Err(malformed(text, "UTF-32")),
        }
    }
    Ok(text)
}

fn malformed(before: String, encoding: &str) -> Undecodable {
    Undecodable { before, message: format!("the bytes here are not {encoding}"), help: DECLARE_IT }
}

fn unknown(encoding: &str) -> Undecodable {
    let message = format!("an XML file cannot be read in the encoding `{encoding}`");
    Undecodable { before: String::new(), message, help: "save the file as UTF-8" }
}
