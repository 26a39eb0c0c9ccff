//! The values of the enumerated properties.

use dfdl_runtime::__internal::{BitOrder, ByteOrder};

/// An enum whose variants a schema spells as fixed words.
pub trait Keyword: Copy + PartialEq + 'static {
    /// The words.
    const WORDS: &'static [&'static str];
    /// The value of each word.
    const VALUES: &'static [Self];

    fn from_keyword(word: &str) -> Option<Self> {
        Self::WORDS.iter().position(|known| *known == word).map(|index| Self::VALUES[index])
    }

    /// The word for this value.
    fn keyword(self) -> &'static str {
        Self::VALUES.iter().position(|known| *known == self).map_or("", |index| Self::WORDS[index])
    }
}

/// Declares enums that implement [`Keyword`] and `Display`.
macro_rules! keywords {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident $word:literal),* $(,)? })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(clippy::enum_variant_names, reason = "the standard names them")]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`")] $variant,)*
        }

        impl $crate::front::Keyword for $name {
            const WORDS: &'static [&'static str] = &[$($word),*];
            const VALUES: &'static [Self] = &[$(Self::$variant),*];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($crate::front::Keyword::keyword(*self))
            }
        }
    )*};
}
pub(crate) use keywords;

impl Keyword for bool {
    const WORDS: &'static [&'static str] = &["yes", "no"];
    const VALUES: &'static [Self] = &[true, false];
}

impl Keyword for BitOrder {
    const WORDS: &'static [&'static str] = &["mostSignificantBitFirst", "leastSignificantBitFirst"];
    const VALUES: &'static [Self] =
        &[Self::MostSignificantBitFirst, Self::LeastSignificantBitFirst];
}

impl Keyword for ByteOrder {
    const WORDS: &'static [&'static str] = &["bigEndian", "littleEndian"];
    const VALUES: &'static [Self] = &[Self::BigEndian, Self::LittleEndian];
}

keywords! {
    AlignmentKind { Automatic "automatic", Manual "manual" }
    BinaryCalendarRep {
        Packed "packed",
        Bcd "bcd",
        Ibm4690Packed "ibm4690Packed",
        BinarySeconds "binarySeconds",
        BinaryMilliseconds "binaryMilliseconds",
    }
    BinaryFloatRep { Ieee "ieee", Ibm390Hex "ibm390Hex" }
    BinaryNumberRep { Packed "packed", Bcd "bcd", Ibm4690Packed "ibm4690Packed", Binary "binary" }
    CalendarFirstDayOfWeek {
        Monday "Monday",
        Tuesday "Tuesday",
        Wednesday "Wednesday",
        Thursday "Thursday",
        Friday "Friday",
        Saturday "Saturday",
        Sunday "Sunday",
    }
    CalendarPatternKind { Explicit "explicit", Implicit "implicit" }
    /// The check policy of text numbers, binary numbers and calendars.
    CheckPolicy { Strict "strict", Lax "lax" }
    ChoiceLengthKind { Implicit "implicit", Explicit "explicit" }
    /// Which delimiters an empty or nil value has.
    DelimiterPolicy { None "none", Initiator "initiator", Terminator "terminator", Both "both" }
    /// What becomes of an element that has the empty representation.
    EmptyElementParsePolicy { TreatAsEmpty "treatAsEmpty", TreatAsAbsent "treatAsAbsent" }
    EncodingErrorPolicy { Error "error", Replace "replace" }
    EscapeCharacterPolicy { All "all", Delimiters "delimiters" }
    EscapeKind { EscapeCharacter "escapeCharacter", EscapeBlock "escapeBlock" }
    GenerateEscapeBlock { Always "always", WhenNeeded "whenNeeded" }
    /// The side of its field that a text value keeps to.
    Justification { Left "left", Right "right", Center "center" }
    LayerLengthKind { Explicit "explicit", BoundaryMark "boundaryMark", Implicit "implicit" }
    LengthKind {
        Explicit "explicit",
        Delimited "delimited",
        Prefixed "prefixed",
        Implicit "implicit",
        Pattern "pattern",
        EndOfParent "endOfParent",
    }
    NilKind {
        LiteralValue "literalValue",
        LogicalValue "logicalValue",
        LiteralCharacter "literalCharacter",
    }
    ObjectKind { Bytes "bytes", Chars "chars" }
    OccursCountKind {
        Fixed "fixed",
        Expression "expression",
        Implicit "implicit",
        Parsed "parsed",
        StopValue "stopValue",
    }
    /// `dfdl:textPadKind` and `dfdl:textTrimKind`.
    PadKind { None "none", PadChar "padChar" }
    /// The directions in which a schema can be used.
    ParseUnparsePolicy { Both "both", ParseOnly "parseOnly", UnparseOnly "unparseOnly" }
    Representation { Text "text", Binary "binary" }
    SeparatorPosition { Infix "infix", Prefix "prefix", Postfix "postfix" }
    SeparatorSuppressionPolicy {
        Never "never",
        AnyEmpty "anyEmpty",
        TrailingEmpty "trailingEmpty",
        TrailingEmptyStrict "trailingEmptyStrict",
    }
    SequenceKind { Ordered "ordered", Unordered "unordered" }
    TextNumberRep { Standard "standard", Zoned "zoned" }
    TextNumberRounding { Pattern "pattern", Explicit "explicit" }
    TextNumberRoundingMode {
        RoundCeiling "roundCeiling",
        RoundFloor "roundFloor",
        RoundDown "roundDown",
        RoundUp "roundUp",
        RoundHalfEven "roundHalfEven",
        RoundHalfDown "roundHalfDown",
        RoundHalfUp "roundHalfUp",
        RoundUnnecessary "roundUnnecessary",
    }
    TextZonedSignStyle {
        AsciiStandard "asciiStandard",
        AsciiTranslatedEbcdic "asciiTranslatedEBCDIC",
        AsciiCaRealiaModified "asciiCARealiaModified",
        AsciiTandemModified "asciiTandemModified",
    }
    /// `dfdl:alignmentUnits` and `dfdl:lengthUnits`.
    Units { Bits "bits", Bytes "bytes", Characters "characters" }
    Utf16Width { Fixed "fixed", Variable "variable" }
}
