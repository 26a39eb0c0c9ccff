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
        Undecodable::UnknownEncoding(name) => decode_by_web_label(bytes, name),
        Undecodable::Malformed { encoding, before, .. } => {
            let superset = SUPERSETS.iter().find(|(declared, _)| *declared == encoding);
            let text = superset.and_then(|(_, superset)| file::decode_as(bytes, *superset).ok());
            text.ok_or_else(|| malformed(before, encoding))
        }
    })
}

/// Decodes a file that declares one of the labels that only browsers know.
fn decode_by_web_label<'b>(bytes: &'b [u8], label: &str) -> Result<Cow<'b, str>, Unreadable> {
    let lower = label.trim_ascii().to_ascii_lowercase();
    let name = match lower.as_str() {
        "koi" => "KOI8-R",
        "koi8-ru" => "KOI8-U",
        "visual" | "logical" => "ISO-8859-8",
        "dos-874" => "windows-874",
        "cn-big5" | "x-x-big5" => "Big5-HKSCS",
        "x-gbk" | "chinese" | "iso-ir-58" | "gb_2312-80" | "csiso58gb231280" => "GB18030",
        "x-mac-ukrainian" => "x-mac-cyrillic",
        "x-user-defined" => "US-ASCII",
        "iso-2022-jp" | "csiso2022jp" => {
            let euc = iso_2022_as_euc(bytes).ok_or_else(|| unknown(label))?;
            return Ok(decode_as(&euc, pages::EUC_JP)?.into_owned().into());
        }
        name if name == "ucs-2" || name.trim_start_matches("x-").starts_with("unicode") => "UTF-8",
        name if name.starts_with("x-cp125") => &name[2..],
        _ => "",
    };
    let encoding = Encoding::from_name(name, true).ok();
    decode_as(bytes, encoding.ok_or_else(|| unknown(label))?)
}

fn decode_as(bytes: &[u8], encoding: Encoding) -> Result<Cow<'_, str>, Unreadable> {
    file::decode_as(bytes, encoding).map_err(|fault| match fault {
        Undecodable::Malformed { before, .. } => malformed(before, encoding),
        Undecodable::UnknownEncoding(name) => unknown(name),
    })
}

/// The two have the same codes. EUC-JP sets their high bits, where ISO-2022-JP has escapes around them.
fn iso_2022_as_euc(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut runs = bytes.split(|&byte| byte == 0x1B);
    let mut euc = runs.next()?.to_vec();
    for run in runs {
        match run {
            [b'(', b'B' | b'J', text @ ..] => euc.extend(text),
            [b'(', b'I', kana @ ..] => euc.extend(kana.iter().flat_map(|byte| [0x8E, byte | 0x80])),
            [b'$', b'@' | b'B', codes @ ..] => euc.extend(codes.iter().map(|byte| byte | 0x80)),
            _ => return None,
        }
    }
    bytes.is_ascii().then_some(euc)
}

fn malformed(before: String, encoding: Encoding) -> Unreadable {
    let name = if let Encoding::Utf32(_) = encoding { "UTF-32" } else { encoding.name() };
    Unreadable { before, message: format!("the bytes here are not {name}"), help: DECLARE_IT }
}

fn unknown(encoding: &str) -> Unreadable {
    let message = format!("an XML file cannot be read in the encoding `{encoding}`");
    Unreadable { before: String::new(), message, help: "save the file as UTF-8" }
}
