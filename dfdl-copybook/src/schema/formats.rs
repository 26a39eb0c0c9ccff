//! The default format, and the named formats that types and elements add to it.

use super::xml::Node;
use crate::options::{ByteOrder, Padding, ZonedSigns};
use crate::platform::Platform;

/// The properties that are the same for every copybook.
const FIXED_PROPERTIES: [(&str, &str); 43] = [
    ("encodingErrorPolicy", "error"),
    ("utf16Width", "fixed"),
    ("representation", "text"),
    ("byteOrder", "bigEndian"),
    ("bitOrder", "mostSignificantBitFirst"),
    ("lengthKind", "implicit"),
    ("lengthUnits", "bytes"),
    ("alignment", "1"),
    ("alignmentUnits", "bytes"),
    ("leadingSkip", "0"),
    ("trailingSkip", "0"),
    ("initiator", ""),
    ("terminator", ""),
    ("separator", ""),
    ("initiatedContent", "no"),
    ("ignoreCase", "no"),
    ("escapeSchemeRef", ""),
    ("sequenceKind", "ordered"),
    ("floating", "no"),
    ("choiceLengthKind", "implicit"),
    ("occursCountKind", "fixed"),
    ("emptyValueDelimiterPolicy", "both"),
    ("documentFinalTerminatorCanBeMissing", "no"),
    ("nilKind", "literalValue"),
    ("nilValueDelimiterPolicy", "both"),
    ("useNilForDefault", "no"),
    ("textBidi", "no"),
    ("textPadKind", "none"),
    ("textTrimKind", "none"),
    ("textOutputMinLength", "0"),
    ("truncateSpecifiedLengthString", "no"),
    ("textStringJustification", "left"),
    ("textNumberJustification", "right"),
    ("textNumberRounding", "explicit"),
    ("textNumberRoundingMode", "roundUnnecessary"),
    ("textNumberRoundingIncrement", "0"),
    ("textStandardBase", "10"),
    ("textStandardExponentRep", "E"),
    ("textStandardInfinityRep", "Inf"),
    ("textStandardNaNRep", "NaN"),
    ("textStandardZeroRep", ""),
    ("decimalSigned", "yes"),
    ("binaryDecimalVirtualPoint", "0"),
];

pub fn define_default(platform: &Platform<'_>, has_decimal_comma: bool) -> Node {
    let fill = if platform.padding == Padding::Spaces { platform.charset.space_byte() } else { 0 };
    let (point, comma) = if has_decimal_comma { (",", ".") } else { (".", ",") };
    Node::new("dfdl:format")
        .with("encoding", platform.charset.name())
        .with("fillByte", format!("%#r{fill:02X};"))
        .with("textStandardDecimalSeparator", point)
        .with("textStandardGroupingSeparator", comma)
        .with_all(&FIXED_PROPERTIES)
}

pub fn name_byte_order(order: ByteOrder) -> &'static str {
    match order {
        ByteOrder::Big => "bigEndian",
        ByteOrder::Little => "littleEndian",
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Text,
    Zoned,
    Numeral,
    Packed,
    Binary,
    /// The nil values of a number with so many characters.
    Blank(u64),
    /// The nil value of one in which spaces mean zero.
    LowValues(u64),
}

impl Format {
    pub fn name(self) -> String {
        match self {
            Self::Text => "text".to_owned(),
            Self::Zoned => "zoned".to_owned(),
            Self::Numeral => "numeral".to_owned(),
            Self::Packed => "packed".to_owned(),
            Self::Binary => "binary".to_owned(),
            Self::Blank(count) => format!("blank-{count}"),
            Self::LowValues(count) => format!("low-values-{count}"),
        }
    }

    pub fn define(self, platform: &Platform<'_>) -> Node {
        let charset = platform.charset;
        let (padding, other_padding) = match platform.padding {
            Padding::Spaces => ("%SP;", "%NUL;"),
            Padding::LowValues => ("%NUL;", "%SP;"),
        };
        let format = Node::new("dfdl:format");
        let sized = format.clone().with("lengthKind", "explicit");
        // Signs and blanks are single bytes, whatever else the encoding has.
        let is_shifted = charset.is_ebcdic() && charset.width_bytes() != Some(1);
        let format = match self {
            Self::Text => sized
                .with_all(&[("textPadKind", "padChar"), ("textTrimKind", "padChar")])
                .with("textStringPadCharacter", padding),
            Self::Zoned => {
                let signs = platform.options.zoned_signs.unwrap_or(ZonedSigns::Ascii);
                let needs_other_encoding = is_shifted || signs == ZonedSigns::Tandem;
                sized
                    .with_all(&[("textNumberRep", "zoned"), ("textNumberCheckPolicy", "lax")])
                    // Daffodil writes leading zeros only as padding.
                    .with_all(&[("textPadKind", "padChar"), ("textNumberPadCharacter", "0")])
                    .with_if(charset.is_ascii(), "textZonedSignStyle", name_sign_style(signs))
                    .with_if(needs_other_encoding, "encoding", charset.digits_name())
            }
            Self::Numeral => sized
                .with_all(&[("textNumberRep", "standard"), ("textNumberCheckPolicy", "strict")]),
            Self::Packed => sized
                .with_all(&[("representation", "binary"), ("binaryNumberRep", "packed")])
                .with_all(&[
                    ("binaryPackedSignCodes", "C D F C"),
                    ("binaryNumberCheckPolicy", "lax"),
                ])
                .with_if(is_shifted, "encoding", charset.digits_name()),
            Self::Binary => {
                sized.with_all(&[("representation", "binary"), ("binaryNumberRep", "binary")])
            }
            Self::Blank(count) => {
                let values = [padding, other_padding].map(|blank| blank.repeat(count as usize));
                format.with("nilValue", values.join(" "))
            }
            Self::LowValues(count) => format.with("nilValue", "%NUL;".repeat(count as usize)),
        };
        Node::new("dfdl:defineFormat").named(&self.name()).child(format)
    }
}

fn name_sign_style(signs: ZonedSigns) -> &'static str {
    match signs {
        ZonedSigns::Ascii => "asciiStandard",
        ZonedSigns::Ebcdic => "asciiTranslatedEBCDIC",
        ZonedSigns::Realia => "asciiCARealiaModified",
        ZonedSigns::Tandem => "asciiTandemModified",
    }
}
