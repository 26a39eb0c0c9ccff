//! IANA names, their common aliases, and CCSIDs.

use super::{Alphabet, CodePage, Encoding, MultiByte};
use crate::bits::BitOrder::{LeastSignificantBitFirst, MostSignificantBitFirst};
use crate::bits::ByteOrder::{BigEndian, LittleEndian};
use crate::fault::{Fault, fault};
use crate::value::TextBuf;

/// What may precede a CCSID or a code page number.
const NUMBER_PREFIXES: [&str; 9] =
    ["", "CCSID", "IBM", "CP", "WINDOWS", "MS", "CSIBM", "XIBM", "XWINDOWS"];

impl Encoding {
    /// Finds the encoding with this name, alias or CCSID, in any letter case.
    /// An unknown name is a Schema Definition Error.
    pub fn from_name(name: &str, utf16_variable: bool) -> Result<Self, Fault> {
        let key: TextBuf = key_characters(name).collect();
        match Self::from_alias(&key).or_else(|| Self::from_number(&key)).or_else(|| listed(&key)) {
            Some(Self::Utf16 { order, .. }) => Ok(Self::Utf16 { order, variable: utf16_variable }),
            Some(encoding @ Self::MultiByte(multi_byte)) => {
                multi_byte.require_feature().map(|()| encoding)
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
            Self::CodePage(page) => CodePage::ALL[page as usize].2,
            Self::MultiByte(encoding) => encoding.name(),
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
            "UTF8" => 1208,
            "ASCII" | "USASCII" | "US" | "ISO646US" | "ANSIX3.41968" | "CSASCII" => 367,
            "ISO88591" | "ISO88591:1987" | "LATIN1" | "L1" | "ISOIR100" | "CSISOLATIN1" => 819,
            "UTF16" | "UTF16BE" => 1200,
            "UTF16LE" => 1202,
            "UTF32" | "UTF32BE" => 1232,
            "UTF32LE" => 1234,
            "LATIN2" | "L2" => 912,
            "LATIN3" | "L3" => 913,
            "LATIN4" | "L4" => 914,
            "CYRILLIC" => 915,
            "ARABIC" => 1089,
            "GREEK" | "GREEK8" => 813,
            "HEBREW" | "ISO88598I" => 916,
            "LATIN5" | "L5" => 920,
            "LATIN6" | "L6" => 919,
            "LATIN9" => 923,
            "MAC" | "MACROMAN" => 1275,
            "EBCDICCPUS" | "EBCDICCPCA" | "EBCDICCPNL" | "EBCDICCPWT" => 37,
            "EBCDICCPDK" | "EBCDICCPNO" => 277,
            "EBCDICCPFI" | "EBCDICCPSE" => 278,
            "EBCDICCPIT" => 280,
            "EBCDICCPES" => 284,
            "EBCDICCPGB" => 285,
            "EBCDICCPFR" => 297,
            "EBCDICCPBE" | "EBCDICCPCH" => 500,
            "EBCDICCPIS" => 871,
            "SHIFTJIS" | "SJIS" | "MSKANJI" | "WINDOWS31J" | "CSSHIFTJIS" => 943,
            "EUCJP" => 954,
            "EUCKR" | "KSC5601" | "KSC56011987" | "KOREAN" => 970,
            "GBK" | "GB2312" | "EUCCN" => 1386,
            "GB18030" => 1392,
            "BIG5" | "CSBIG5" => 950,
            _ => return None,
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
            0 => return None,
            367 => Self::Ascii,
            819 => Self::Latin1,
            1208 | 1209 => Self::Utf8,
            1200 | 1201 | 1204 | 13488 | 17584 => Self::Utf16 { order: BigEndian, variable: false },
            1202 | 1203 => Self::Utf16 { order: LittleEndian, variable: false },
            1232 | 1233 | 1236 => Self::Utf32(BigEndian),
            1234 | 1235 => Self::Utf32(LittleEndian),
            932 | 943 => Self::MultiByte(MultiByte::ShiftJis),
            954 | 33722 => Self::MultiByte(MultiByte::EucJp),
            949 | 970 | 1363 => Self::MultiByte(MultiByte::EucKr),
            936 | 1383 | 1386 => Self::MultiByte(MultiByte::Gbk),
            1392 | 5488 | 54936 => Self::MultiByte(MultiByte::Gb18030),
            950 => Self::MultiByte(MultiByte::Big5),
            // The Windows pages were registered again, 4096 higher, when they gained the euro sign.
            5346..=5354 => return Self::from_ccsid(ccsid - 4096),
            _ => Self::CodePage(CodePage::ALL.iter().find(|page| page.1 == ccsid)?.0),
        })
    }
}

/// The part of a name that matters: names differ freely in case, hyphens and underscores.
fn key_characters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '-' | '_')).map(|c| c.to_ascii_uppercase())
}

/// The encodings that are known by their preferred name.
pub(super) fn listed_encodings() -> impl Iterator<Item = Encoding> {
    let packed = [
        Encoding::Ascii7BitPacked,
        Encoding::Ascii6BitPacked(None),
        Encoding::Ascii6BitPacked(Some(LeastSignificantBitFirst)),
        Encoding::Ascii6BitPacked(Some(MostSignificantBitFirst)),
        Encoding::Latin1Packed(LeastSignificantBitFirst),
        Encoding::Latin1Packed(MostSignificantBitFirst),
    ];
    let pages = CodePage::ALL.iter().map(|page| Encoding::CodePage(page.0));
    pages.chain(packed).chain(Alphabet::ALL.iter().copied().map(Encoding::Alphabet))
}

fn listed(key: &str) -> Option<Encoding> {
    listed_encodings().find(|encoding| key_characters(encoding.name()).eq(key.chars()))
}
