//! Which properties can matter to which components, and their values.

use super::components::{Component, Reach};

pub struct Property {
    pub name: &'static str,
    /// Empty unless it is enumerated.
    pub values: &'static str,
    /// Words that must all hold for it to matter. Each is a component's tag, `text`, `binary`, the
    /// name of a property that must not be empty, or `property=value`. `|` joins alternatives.
    condition: &'static str,
}

const fn row(name: &'static str, condition: &'static str, values: &'static str) -> Property {
    Property { name, values, condition }
}

const FLAG: &str = "yes no";
const CHECK: &str = "strict lax";
const SIDE: &str = "left right center";
const DELIMITERS: &str = "none initiator terminator both";
const HAS_TEXT: &str = "text|initiator|terminator|separator";
const TEXT_NUMBER: &str = "text number";
const TEXT_CALENDAR: &str = "text calendar";

#[rustfmt::skip]
pub const PROPERTIES: &[Property] = &[
    row("alignmentUnits", "term", "bits bytes"),
    row("binaryCalendarRep", "binary calendar", "packed bcd ibm4690Packed binarySeconds binaryMilliseconds"),
    row("binaryFloatRep", "binary float", "ieee ibm390Hex"),
    row("binaryNumberCheckPolicy", "binary binaryNumberRep=packed", CHECK),
    row("binaryNumberRep", "binary exact", "binary packed bcd ibm4690Packed"),
    row("bitOrder", "binary|lengthUnits=bits", "mostSignificantBitFirst leastSignificantBitFirst"),
    row("byteOrder", "binary", "bigEndian littleEndian"),
    row("calendarCheckPolicy", "calendar", CHECK),
    row("calendarFirstDayOfWeek", TEXT_CALENDAR, "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"),
    row("calendarObserveDST", "calendar", FLAG),
    row("calendarPatternKind", "calendar", "explicit implicit"),
    row("choiceLengthKind", "choice", "implicit explicit"),
    row("decimalSigned", "decimal", FLAG),
    row("documentFinalTerminatorCanBeMissing", "terminator", FLAG),
    row("emptyElementParsePolicy", "element", "treatAsEmpty treatAsAbsent"),
    row("emptyValueDelimiterPolicy", "element initiator|terminator", DELIMITERS),
    row("encodingErrorPolicy", "text", "error replace"),
    row("escapeCharacterPolicy", "escape escapeKind=escapeCharacter", "all delimiters"),
    row("escapeKind", "escape", "escapeCharacter escapeBlock"),
    row("floating", "element recurring", FLAG),
    row("generateEscapeBlock", "escape escapeKind=escapeBlock", "always whenNeeded"),
    row("ignoreCase", "initiator|terminator|separator|nillable|boolean", FLAG),
    row("initiatedContent", "sequence|choice", FLAG),
    row("lengthKind", "element", "explicit delimited prefixed implicit pattern endOfParent"),
    row("lengthUnits", "simple|element lengthKind=explicit|lengthKind=prefixed", "bits bytes characters"),
    row("nilKind", "nillable", "literalValue logicalValue literalCharacter"),
    row("nilValueDelimiterPolicy", "nillable", DELIMITERS),
    row("occursCountKind", "recurring", "fixed expression implicit parsed stopValue"),
    row("prefixIncludesPrefixLength", "element lengthKind=prefixed", FLAG),
    row("representation", "number|calendar|boolean", "text binary"),
    row("separatorPosition", "separator", "infix prefix postfix"),
    row("separatorSuppressionPolicy", "separator", "never anyEmpty trailingEmpty trailingEmptyStrict"),
    row("sequenceKind", "sequence", "ordered unordered"),
    row("textBidi", "string", FLAG),
    row("textBooleanJustification", "text boolean", SIDE),
    row("textCalendarJustification", "text calendar textPadKind=padChar|textTrimKind=padChar", SIDE),
    row("textNumberCheckPolicy", TEXT_NUMBER, CHECK),
    row("textNumberJustification", "text number textPadKind=padChar|textTrimKind=padChar", SIDE),
    row("textNumberRep", TEXT_NUMBER, "standard zoned"),
    row("textNumberRounding", TEXT_NUMBER, "pattern explicit"),
    row("textNumberRoundingMode", "text decimal|float textNumberRounding=explicit",
        "roundCeiling roundFloor roundDown roundUp roundHalfEven roundHalfDown roundHalfUp roundUnnecessary"),
    row("textPadKind", "text", "none padChar"),
    row("textStandardBase", "text exact textNumberRep=standard", "2 8 10 16"),
    row("textStringJustification", "string textPadKind=padChar|textTrimKind=padChar|truncateSpecifiedLengthString=yes", SIDE),
    row("textTrimKind", "text", "none padChar"),
    row("textZonedSignStyle", "text number textNumberRep=zoned",
        "asciiStandard asciiTranslatedEBCDIC asciiCARealiaModified asciiTandemModified"),
    row("truncateSpecifiedLengthString", "string lengthKind=explicit|lengthKind=implicit", FLAG),
    row("useNilForDefault", "simple nillable", FLAG),
    row("utf16Width", "text encoding=UTF-16|encoding=UTF-16BE|encoding=UTF-16LE", "fixed variable"),

    row("alignment", "term", ""),
    row("binaryCalendarEpoch", "binary calendar", ""),
    row("binaryDecimalVirtualPoint", "binary decimal", ""),
    row("calendarCenturyStart", TEXT_CALENDAR, ""),
    row("calendarDaysInFirstWeek", TEXT_CALENDAR, ""),
    row("calendarLanguage", TEXT_CALENDAR, ""),
    row("calendarTimeZone", "calendar", ""),
    row("encoding", HAS_TEXT, ""),
    row("escapeSchemeRef", "text", ""),
    row("fillByte", "term", ""),
    row("initiator", "term", ""),
    row("leadingSkip", "term", ""),
    row("length", "element lengthKind=explicit", ""),
    row("nilValue", "nillable", ""),
    row("outputNewLine", "initiator|terminator|separator", ""),
    row("separator", "sequence", ""),
    row("terminator", "term", ""),
    row("textNumberPadCharacter", TEXT_NUMBER, ""),
    row("textNumberPattern", TEXT_NUMBER, ""),
    row("textNumberRoundingIncrement", TEXT_NUMBER, ""),
    row("textOutputMinLength", "text", ""),
    row("textStandardDecimalSeparator", TEXT_NUMBER, ""),
    row("textStandardExponentRep", TEXT_NUMBER, ""),
    row("textStandardGroupingSeparator", TEXT_NUMBER, ""),
    row("textStandardInfinityRep", TEXT_NUMBER, ""),
    row("textStandardNaNRep", TEXT_NUMBER, ""),
    row("textStandardZeroRep", TEXT_NUMBER, ""),
    row("textStringPadCharacter", "string", ""),
    row("trailingSkip", "term", ""),
];

/// The simple type that a variation adds to a schema, for `dfdl:prefixLengthType`.
pub const PREFIX_TYPE: &str = "variedPrefix";

/// Properties that a value needs beside it. Where the schema lacks them, they are added too, or
/// else both processors would only report that they are missing.
pub fn list_companions(name: &str, value: &str) -> &'static [(&'static str, &'static str)] {
    match (name, value) {
        ("lengthKind", "explicit") => &[("length", "2")],
        ("lengthKind", "pattern") => &[("lengthPattern", "[^,;|]{0,3}")],
        ("lengthKind", "prefixed") => {
            &[("prefixLengthType", PREFIX_TYPE), ("prefixIncludesPrefixLength", "no")]
        }
        ("occursCountKind", "expression") => &[("occursCount", "{ 2 }")],
        ("occursCountKind", "stopValue") => &[("occursStopValue", "0")],
        ("choiceLengthKind", "explicit") => &[("choiceLength", "4")],
        ("calendarPatternKind", "explicit") => &[("calendarPattern", "yyyyMMddHHmmss")],
        ("binaryNumberRep" | "binaryCalendarRep", "packed") => {
            &[("binaryPackedSignCodes", "C D F C")]
        }
        ("textNumberRep", "zoned") => &[("textZonedSignStyle", "asciiStandard")],
        ("escapeKind", "escapeCharacter") => &[("escapeCharacter", "/")],
        ("escapeKind", "escapeBlock") => &[
            ("escapeBlockStart", "["),
            ("escapeBlockEnd", "]"),
            ("generateEscapeBlock", "whenNeeded"),
        ],
        _ => &[],
    }
}

impl Property {
    /// Whether the property can change how the component is represented.
    pub fn matters_to<'a>(&self, reach: &Reach<'a>, component: &Component<'a>) -> bool {
        let has_tag = |tag: &str| component.tags.contains(&tag);
        let value = |name| reach.value(component, name).unwrap_or_default();
        let is_binary =
            has_tag("bytes") || !has_tag("string") && value("representation") == "binary";
        let holds = |word: &'static str| match (word, word.split_once('=')) {
            (_, Some((name, wanted))) => value(name).eq_ignore_ascii_case(wanted),
            ("text", _) => has_tag("simple") && !is_binary,
            ("binary", _) => has_tag("simple") && is_binary,
            ("separator", _) => has_tag("sequence") && !value(word).is_empty(),
            ("initiator" | "terminator", _) => has_tag("term") && !value(word).is_empty(),
            _ => has_tag(word),
        };
        // Neither a calculated element nor the reference to a hidden group has a representation.
        value("inputValueCalc").is_empty()
            && value("hiddenGroupRef").is_empty()
            && self.condition.split(' ').all(|words| words.split('|').any(holds))
    }
}
