//! The table of properties.

use std::fmt;

use dfdl_runtime::__internal::{BitOrder, ByteOrder};

use super::keywords::*;

/// The components that a property describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// Elements, simple types and groups.
    Common,
    /// Elements and simple types.
    Value,
    Element,
    /// Sequences and choices.
    Group,
    Sequence,
    Choice,
    EscapeScheme,
}

/// What can be said of a value without knowing where it is used.
#[derive(Clone, Copy, Debug)]
pub(super) enum Syntax {
    /// Checked by whatever uses it.
    Text,
    Words(&'static [&'static str]),
    /// One of the words, or an expression.
    ComputedWords(&'static [&'static str]),
    Count,
    /// A count, or an expression.
    ComputedCount,
    Range(u64, u64),
    Integer,
    /// A count, or `implicit`.
    Alignment,
    Expression,
    /// A list of `key=value`.
    Pairs,
}

/// Stands for the section of a property that the specification does not have.
const EXTENSION: &str = "";

macro_rules! properties {
    ($($variant:ident $name:literal $section:tt $subject:ident $syntax:expr;)*) => {
        /// A `dfdl:` or `dfdlx:` property.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Property { $($variant,)* }

        const TABLE: &[(&str, &str, Subject, Syntax)] = {
            use Syntax::*;
            &[$(($name, $section, Subject::$subject, $syntax),)*]
        };

        impl Property {
            /// Every property.
            pub const ALL: &[Property] = &[$(Self::$variant,)*];

            /// The property of this name, which has no prefix.
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

properties! {
    ByteOrder "byteOrder" "11" Common ComputedWords(ByteOrder::WORDS);
    BitOrder "bitOrder" "11" Common Words(BitOrder::WORDS);
    Encoding "encoding" "11" Common Text;
    Utf16Width "utf16Width" "11" Common Words(Utf16Width::WORDS);
    IgnoreCase "ignoreCase" "11" Common Words(bool::WORDS);
    EncodingErrorPolicy "encodingErrorPolicy" "11" Common Words(EncodingErrorPolicy::WORDS);
    Alignment "alignment" "12.1" Common Alignment;
    AlignmentUnits "alignmentUnits" "12.1" Common Words(&["bits", "bytes"]);
    FillByte "fillByte" "12.1" Common Text;
    LeadingSkip "leadingSkip" "12.1" Common Count;
    TrailingSkip "trailingSkip" "12.1" Common Count;
    Initiator "initiator" "12.2" Common Text;
    Terminator "terminator" "12.2" Common Text;
    EmptyValueDelimiterPolicy "emptyValueDelimiterPolicy" "12.2" Value
        Words(DelimiterPolicy::WORDS);
    DocumentFinalTerminatorCanBeMissing "documentFinalTerminatorCanBeMissing" "12.2" Common
        Words(bool::WORDS);
    OutputNewLine "outputNewLine" "12.2" Common Text;
    EmptyElementParsePolicy "emptyElementParsePolicy" "12.2" Common
        Words(EmptyElementParsePolicy::WORDS);
    LengthKind "lengthKind" "12.3" Value Words(LengthKind::WORDS);
    LengthUnits "lengthUnits" "12.3" Value Words(Units::WORDS);
    Length "length" "12.3.1" Value ComputedCount;
    PrefixIncludesPrefixLength "prefixIncludesPrefixLength" "12.3.4" Value Words(bool::WORDS);
    PrefixLengthType "prefixLengthType" "12.3.4" Value Text;
    LengthPattern "lengthPattern" "12.3.5" Value Text;
    Representation "representation" "13.1" Value Words(Representation::WORDS);
    TextPadKind "textPadKind" "13.2" Value Words(PadKind::WORDS);
    TextTrimKind "textTrimKind" "13.2" Value Words(PadKind::WORDS);
    TextOutputMinLength "textOutputMinLength" "13.2" Value Count;
    EscapeSchemeRef "escapeSchemeRef" "13.2" Common Text;
    EscapeKind "escapeKind" "13.2.1" EscapeScheme Words(EscapeKind::WORDS);
    EscapeCharacter "escapeCharacter" "13.2.1" EscapeScheme Text;
    EscapeBlockStart "escapeBlockStart" "13.2.1" EscapeScheme Text;
    EscapeBlockEnd "escapeBlockEnd" "13.2.1" EscapeScheme Text;
    EscapeEscapeCharacter "escapeEscapeCharacter" "13.2.1" EscapeScheme Text;
    ExtraEscapedCharacters "extraEscapedCharacters" "13.2.1" EscapeScheme Text;
    GenerateEscapeBlock "generateEscapeBlock" "13.2.1" EscapeScheme
        Words(GenerateEscapeBlock::WORDS);
    EscapeCharacterPolicy "escapeCharacterPolicy" "13.2.1" EscapeScheme
        Words(EscapeCharacterPolicy::WORDS);
    TextBidi "textBidi" "13.3" Value Words(bool::WORDS);
    TextStringJustification "textStringJustification" "13.4" Value Words(Justification::WORDS);
    TextStringPadCharacter "textStringPadCharacter" "13.4" Value Text;
    TruncateSpecifiedLengthString "truncateSpecifiedLengthString" "13.4" Value Words(bool::WORDS);
    DecimalSigned "decimalSigned" "13.5" Value Words(bool::WORDS);
    TextNumberRep "textNumberRep" "13.6" Value Words(TextNumberRep::WORDS);
    TextNumberJustification "textNumberJustification" "13.6" Value Words(Justification::WORDS);
    TextNumberPadCharacter "textNumberPadCharacter" "13.6" Value Text;
    TextNumberPattern "textNumberPattern" "13.6" Value Text;
    TextNumberRounding "textNumberRounding" "13.6" Value Words(TextNumberRounding::WORDS);
    TextNumberRoundingMode "textNumberRoundingMode" "13.6" Value
        Words(TextNumberRoundingMode::WORDS);
    TextNumberRoundingIncrement "textNumberRoundingIncrement" "13.6" Value Text;
    TextNumberCheckPolicy "textNumberCheckPolicy" "13.6" Value Words(CheckPolicy::WORDS);
    TextStandardDecimalSeparator "textStandardDecimalSeparator" "13.6" Value Text;
    TextStandardGroupingSeparator "textStandardGroupingSeparator" "13.6" Value Text;
    TextStandardExponentRep "textStandardExponentRep" "13.6" Value Text;
    TextStandardInfinityRep "textStandardInfinityRep" "13.6" Value Text;
    TextStandardNanRep "textStandardNaNRep" "13.6" Value Text;
    TextStandardZeroRep "textStandardZeroRep" "13.6" Value Text;
    TextStandardBase "textStandardBase" "13.6" Value Words(&["2", "8", "10", "16"]);
    TextZonedSignStyle "textZonedSignStyle" "13.6" Value Words(TextZonedSignStyle::WORDS);
    BinaryNumberRep "binaryNumberRep" "13.7" Value Words(BinaryNumberRep::WORDS);
    BinaryDecimalVirtualPoint "binaryDecimalVirtualPoint" "13.7" Value Integer;
    BinaryPackedSignCodes "binaryPackedSignCodes" "13.7" Value Text;
    BinaryNumberCheckPolicy "binaryNumberCheckPolicy" "13.7" Value Words(CheckPolicy::WORDS);
    BinaryFloatRep "binaryFloatRep" "13.8" Value ComputedWords(BinaryFloatRep::WORDS);
    TextBooleanTrueRep "textBooleanTrueRep" "13.9" Value Text;
    TextBooleanFalseRep "textBooleanFalseRep" "13.9" Value Text;
    TextBooleanJustification "textBooleanJustification" "13.9" Value Words(Justification::WORDS);
    TextBooleanPadCharacter "textBooleanPadCharacter" "13.9" Value Text;
    BinaryBooleanTrueRep "binaryBooleanTrueRep" "13.10" Value Text;
    BinaryBooleanFalseRep "binaryBooleanFalseRep" "13.10" Value Count;
    CalendarPattern "calendarPattern" "13.11" Value Text;
    CalendarPatternKind "calendarPatternKind" "13.11" Value Words(CalendarPatternKind::WORDS);
    CalendarCheckPolicy "calendarCheckPolicy" "13.11" Value Words(CheckPolicy::WORDS);
    CalendarTimeZone "calendarTimeZone" "13.11" Value Text;
    CalendarObserveDst "calendarObserveDST" "13.11" Value Words(bool::WORDS);
    CalendarFirstDayOfWeek "calendarFirstDayOfWeek" "13.11" Value
        Words(CalendarFirstDayOfWeek::WORDS);
    CalendarDaysInFirstWeek "calendarDaysInFirstWeek" "13.11" Value Range(1, 7);
    CalendarCenturyStart "calendarCenturyStart" "13.11" Value Range(0, 99);
    CalendarLanguage "calendarLanguage" "13.11" Value Text;
    TextCalendarJustification "textCalendarJustification" "13.12" Value Words(Justification::WORDS);
    TextCalendarPadCharacter "textCalendarPadCharacter" "13.12" Value Text;
    BinaryCalendarRep "binaryCalendarRep" "13.13" Value Words(BinaryCalendarRep::WORDS);
    BinaryCalendarEpoch "binaryCalendarEpoch" "13.13" Value Text;
    NilKind "nilKind" "13.16" Element Words(NilKind::WORDS);
    NilValue "nilValue" "13.16" Element Text;
    NilValueDelimiterPolicy "nilValueDelimiterPolicy" "13.16" Element Words(DelimiterPolicy::WORDS);
    UseNilForDefault "useNilForDefault" "13.16" Element Words(bool::WORDS);
    SequenceKind "sequenceKind" "14" Sequence Words(SequenceKind::WORDS);
    InitiatedContent "initiatedContent" "14" Group Words(bool::WORDS);
    Separator "separator" "14.2" Sequence Text;
    SeparatorPosition "separatorPosition" "14.2" Sequence Words(SeparatorPosition::WORDS);
    SeparatorSuppressionPolicy "separatorSuppressionPolicy" "14.2" Sequence
        Words(SeparatorSuppressionPolicy::WORDS);
    Floating "floating" "14.4" Element Words(bool::WORDS);
    HiddenGroupRef "hiddenGroupRef" "14.5" Sequence Text;
    ChoiceLengthKind "choiceLengthKind" "15" Choice Words(ChoiceLengthKind::WORDS);
    ChoiceLength "choiceLength" "15" Choice Count;
    ChoiceDispatchKey "choiceDispatchKey" "15" Choice Expression;
    ChoiceBranchKey "choiceBranchKey" "15" Common Text;
    OccursCountKind "occursCountKind" "16" Element Words(OccursCountKind::WORDS);
    OccursCount "occursCount" "16" Element Expression;
    OccursStopValue "occursStopValue" "16" Element Text;
    InputValueCalc "inputValueCalc" "17" Value Expression;
    OutputValueCalc "outputValueCalc" "17" Element Expression;
    AlignmentKind "alignmentKind" EXTENSION Common Words(AlignmentKind::WORDS);
    ChoiceBranchKeyRanges "choiceBranchKeyRanges" EXTENSION Common Text;
    Layer "layer" EXTENSION Sequence Text;
    LayerBoundaryMark "layerBoundaryMark" EXTENSION Sequence Text;
    LayerEncoding "layerEncoding" EXTENSION Sequence Text;
    LayerLength "layerLength" EXTENSION Sequence ComputedCount;
    LayerLengthKind "layerLengthKind" EXTENSION Sequence Words(LayerLengthKind::WORDS);
    LayerLengthUnits "layerLengthUnits" EXTENSION Sequence Words(&["bytes"]);
    LayerTransform "layerTransform" EXTENSION Sequence Text;
    ObjectKind "objectKind" EXTENSION Value Words(ObjectKind::WORDS);
    ParseUnparsePolicy "parseUnparsePolicy" EXTENSION Value Words(ParseUnparsePolicy::WORDS);
    RepType "repType" EXTENSION Value Text;
    RepValues "repValues" EXTENSION Value Text;
    RepValueRanges "repValueRanges" EXTENSION Value Text;
    RuntimeProperties "runtimeProperties" EXTENSION Value Pairs;
}

impl Property {
    /// The name without a prefix.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].0
    }

    /// The section of the specification that defines it; `None` for an extension.
    pub fn section(self) -> Option<&'static str> {
        Some(TABLE[self as usize].1).filter(|section| *section != EXTENSION)
    }

    /// Whether it is in the `dfdlx` namespace.
    pub fn is_extension(self) -> bool {
        self.section().is_none()
    }

    pub fn subject(self) -> Subject {
        TABLE[self as usize].2
    }

    pub(super) fn syntax(self) -> Syntax {
        TABLE[self as usize].3
    }
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", if self.is_extension() { "dfdlx" } else { "dfdl" }, self.name())
    }
}
