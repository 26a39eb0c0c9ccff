//! The text of a schema's file, or a message that says how to save it.

use std::borrow::Cow;

use dfdl_runtime::__internal::file::{self, Undecodable};
use dfdl_runtime::__internal::{Encoding, pages};

/// Why a file has no text.
pub struct Unreadable {
    /// The text up to the fault.
    pub before: String,
    pub message: String,
    pub help: &'static str,
}

const DECLARE_IT: &str =
    "save the file as UTF-8, or name its encoding: <?xml version=\"1.0\" encoding=\"...\"?>";

/// `<?xm` in EBCDIC.
const EBCDIC_START: &[u8] = &[0x4C, 0x6F, 0xA7, 0x94];

/// Encodings, each with the superset that editors save under its name.
const SUPERSETS: [(Encoding, Encoding); 8] = [
    (pages::SHIFT_JIS, pages::WINDOWS_31J),
    (pages::EUC_KR, pages::WINDOWS_949),
    (pages::GB2312, pages::GB18030),
    (pages::GBK, pages::GB18030),
    (pages::BIG5, pages::BIG5_HKSCS),
    (pages::TIS_620, pages::WINDOWS_874),
    (pages::ISO_8859_11, pages::WINDOWS_874),
    (pages::ISO_8859_9, pages::WINDOWS_1254),
];

/// The text without its byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Unreadable> {
    if bytes.starts_with(EBCDIC_START) {
        return Err(unknown("EBCDIC"));
    }
    file::decode_xml(bytes).or_else(|fault| match fault {
        Undecodable::UnknownEncoding(name) => Err(unknown(name)),
        Undecodable::Malformed { encoding, before, .. } => {
            let superset = SUPERSETS.iter().find(|(declared, _)| *declared == encoding);
            let text = superset.and_then(|(_, superset)| file::decode_as(bytes, *superset).ok());
            text.ok_or_else(|| malformed(before, encoding))
        }
    })
}

fn malformed(before: String, encoding: Encoding) -> Unreadable {
    let name = if let Encoding::Utf32(_) = encoding { "UTF-32" } else { encoding.name() };
    Unreadable { before, message: format!("the bytes here are not {name}"), help: DECLARE_IT }
}

fn unknown(encoding: &str) -> Unreadable {
    let message = format!("an XML file cannot be read in the encoding `{encoding}`");
    Unreadable { before: String::new(), message, help: "save the file as UTF-8" }
}
