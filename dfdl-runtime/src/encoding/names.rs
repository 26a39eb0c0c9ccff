//! IANA names, their common aliases, and CCSIDs.

use super::aliases::{CCSIDS, KEYS};
use super::{Alphabet, Encoding};
use crate::bits::BitOrder::{LeastSignificantBitFirst, MostSignificantBitFirst};
use crate::bits::ByteOrder::{BigEndian, LittleEndian};
use crate::fault::{Fault, fault};

/// What may precede a CCSID or a code page number.
const NUMBER_PREFIXES: [&str; 9] =
    ["", "CCSID", "IBM", "CP", "WINDOWS", "MS", "CSIBM", "XIBM", "XWINDOWS"];

/// No name has a longer key.
const MAX_KEY_BYTES: usize = 48;

impl Encoding {
    /// Finds the encoding with this name, alias or CCSID, in any letter case.
    /// An unknown name is a Schema Definition Error.
    pub fn from_name(name: &str, utf16_variable: bool) -> Result<Self, Fault> {
        let mut buffer = [0; MAX_KEY_BYTES];
        let found = make_key(name, &mut buffer).and_then(|key| {
            Self::from_alias(key).or_else(|| Self::from_number(key)).or_else(|| find_packed(key))
        });
        match found {
            Some(Self::Utf16 { order, .. }) => Ok(Self::Utf16 { order, variable: utf16_variable }),
            Some(encoding) if encoding.is_optional() && !cfg!(feature = "encodings") => {
                Err(fault!(
                    Schema,
                    "encoding {} needs the feature `encodings` of dfdl-runtime",
                    encoding.name()
                ))
            }
            Some(encoding) => Ok(encoding),
            None => Err(fault!(Schema, "'{}' is not a supported encoding", name)),
        }
    }

    /// The preferred name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Ascii => "US-ASCII",
            Self::Latin1 => "ISO-8859-1",
            Self::Utf8 => "UTF-8",
            Self::Utf16 { order: BigEndian, .. } => "UTF-16BE",
            Self::Utf16 { order: LittleEndian, .. } => "UTF-16LE",
            Self::Utf32(BigEndian) => "UTF-32BE",
            Self::Utf32(LittleEndian) => "UTF-32LE",
            Self::CodePage(page) | Self::Ebcdic(page) => page.name(),
            Self::MultiByte(page) => page.name(),
            Self::DoubleByte(page) => page.name(),
            Self::Shifted(page) => page.name(),
            Self::Ascii7BitPacked => "X-DFDL-US-ASCII-7-BIT-PACKED",
            Self::Ascii6BitPacked(None) => "X-DFDL-US-ASCII-6-BIT-PACKED",
            Self::Ascii6BitPacked(Some(LeastSignificantBitFirst)) => {
                "X-DFDL-US-ASCII-6-BIT-PACKED-LSB-FIRST"
            }
            Self::Ascii6BitPacked(Some(MostSignificantBitFirst)) => {
                "X-DFDL-US-ASCII-6-BIT-PACKED-MSB-FIRST"
            }
            Self::Latin1Packed(LeastSignificantBitFirst) => {
                "X-DFDL-ISO-88591-8-BIT-PACKED-LSB-FIRST"
            }
            Self::Latin1Packed(MostSignificantBitFirst) => {
                "X-DFDL-ISO-88591-8-BIT-PACKED-MSB-FIRST"
            }
            Self::Alphabet(alphabet) => alphabet.table().name,
        }
    }

    fn from_alias(key: &str) -> Option<Self> {
        Self::from_ccsid(match key {
            "UTF8" | "CSUTF8" => 1208,
            "UTF16" | "UTF16BE" | "CSUTF16" | "CSUTF16BE" | "ISO10646UCS2" | "CSUNICODE" => 1200,
            "UTF16LE" | "CSUTF16LE" => 1202,
            "UTF32" | "UTF32BE" | "CSUTF32" | "CSUTF32BE" | "ISO10646UCS4" | "CSUCS4" => 1232,
            "UTF32LE" | "CSUTF32LE" => 1234,
            _ => {
                // Lengths come first in the order, because they are quicker to compare.
                let order = |row: &(&str, _)| {
                    row.0.len().cmp(&key.len()).then_with(|| row.0.bytes().cmp(key.bytes()))
                };
                return Some(KEYS[KEYS.binary_search_by(order).ok()?].1);
            }
        })
    }

    fn from_number(key: &str) -> Option<Self> {
        let (prefix, digits) = key.split_at(key.find(|c: char| c.is_ascii_digit())?);
        let number = digits.parse().ok().filter(|_| NUMBER_PREFIXES.contains(&prefix))?;
        match (prefix, number) {
            // Windows gives these two numbers other meanings than IBM does.
            ("WINDOWS" | "MS" | "XWINDOWS", 1200 | 1201) => None,
            _ => Self::from_ccsid(number),
        }
    }

    fn from_ccsid(ccsid: u32) -> Option<Self> {
        Some(match ccsid {
            1208 | 1209 => Self::Utf8,
            1200 | 1201 | 1204 | 13488 | 17584 => Self::Utf16 { order: BigEndian, variable: false },
            1202 | 1203 => Self::Utf16 { order: LittleEndian, variable: false },
            1232 | 1233 | 1236 => Self::Utf32(BigEndian),
            1234 | 1235 => Self::Utf32(LittleEndian),
            _ => CCSIDS[CCSIDS.binary_search_by_key(&ccsid, |row| row.0).ok()?].1,
        })
    }
}

/// The part of a name that matters: names differ freely in case, hyphens and underscores.
fn key_bytes(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(|byte| !matches!(byte, b'-' | b'_')).map(|byte| byte.to_ascii_uppercase())
}

fn make_key<'b>(name: &str, buffer: &'b mut [u8; MAX_KEY_BYTES]) -> Option<&'b str> {
    let mut length_bytes = 0;
    for byte in key_bytes(name) {
        *buffer.get_mut(length_bytes)? = byte;
        length_bytes += 1;
    }
    str::from_utf8(&buffer[..length_bytes]).ok()
}

/// The `X-DFDL-` encodings, which have no other names.
pub(super) fn packed_encodings() -> impl Iterator<Item = Encoding> {
    let packed = [
        Encoding::Ascii7BitPacked,
        Encoding::Ascii6BitPacked(None),
        Encoding::Ascii6BitPacked(Some(LeastSignificantBitFirst)),
        Encoding::Ascii6BitPacked(Some(MostSignificantBitFirst)),
        Encoding::Latin1Packed(LeastSignificantBitFirst),
        Encoding::Latin1Packed(MostSignificantBitFirst),
    ];
    packed.into_iter().chain(Alphabet::ALL.iter().copied().map(Encoding::Alphabet))
}

fn find_packed(key: &str) -> Option<Encoding> {
    packed_encodings().find(|encoding| key_bytes(encoding.name()).eq(key.bytes()))
}
