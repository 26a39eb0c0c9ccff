//! Dialects: whose reading of DFDL a schema was written for.
//!
//! A dialect is a preset of switches, and this is the only place that knows which has which.
//! Lowering settles them all, so no later stage knows the dialect.

use std::fmt;

use crate::front::Keyword;

/// Whose reading of DFDL a schema was written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// `lenient`: accepts what Apache Daffodil 2 to 4 or IBM DFDL accepts, with a warning where the
    /// standard forbids it.
    #[default]
    Lenient,
    /// `strict`: the standard alone.
    Strict,
    /// `daffodil`: the verdicts, values and bytes of Apache Daffodil 4.2.
    Daffodil,
    /// `daffodil3`: as `daffodil`, with the older rules and names that schemas rely on.
    Daffodil3,
    /// `ibm`: as `lenient`, with the defaults of IBM DFDL.
    Ibm,
}

impl Keyword for Dialect {
    const WORDS: &'static [&'static str] = &["lenient", "strict", "daffodil", "daffodil3", "ibm"];
    const VALUES: &'static [Self] =
        &[Self::Lenient, Self::Strict, Self::Daffodil, Self::Daffodil3, Self::Ibm];
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.keyword())
    }
}

impl Dialect {
    /// Whether the preset turns `switch` on.
    pub(crate) fn has(self, switch: Switch) -> bool {
        switch.dialects() & 1 << self as u8 != 0
    }
}

const LENIENT_ONLY: u8 = 1 << Dialect::Lenient as u8;
const DAFFODIL_3: u8 = 1 << Dialect::Daffodil3 as u8;
const IBM: u8 = 1 << Dialect::Ibm as u8;
const LENIENT: u8 = LENIENT_ONLY | IBM;
const DAFFODIL: u8 = 1 << Dialect::Daffodil as u8 | DAFFODIL_3;
const ALL_BUT_STRICT: u8 = LENIENT | DAFFODIL;

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident: $dialects:expr;)*) => {
        /// One way of departing from the standard. `strict` has none.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Switch { $($(#[$doc])* $name,)* }

        impl Switch {
            #[cfg(test)]
            const ALL: &[Self] = &[$(Self::$name),*];

            /// The dialects that have it, a bit for each.
            const fn dialects(self) -> u8 {
                match self { $(Self::$name => $dialects,)* }
            }
        }
    };
}

switches! {
    // Schema errors that are let through.

    /// What the standard forbids and every peer accepts.
    AcceptCommonBreaches: ALL_BUT_STRICT;
    /// What Daffodil accepted before version 4: names, built-in formats, layers and missing properties.
    AcceptOlderDaffodil: LENIENT | DAFFODIL_3;
    /// What IBM DFDL accepts and Daffodil refuses.
    AcceptIbmBreaches: LENIENT;
    /// A property that is malformed or misplaced, where it cannot affect the data.
    AcceptIdleProperties: LENIENT;

    // Scoping and order.

    /// The default format of a referring file wins over that of the file referred to (8.1.4).
    OuterDefaultWins: DAFFODIL_3;
    /// A warning where that rule would give a property another value.
    WarnOfDifferingDefaults: LENIENT_ONLY;
    /// The asserts and the discriminator of a group are tested before its content (9.5).
    TestGroupsFirst: DAFFODIL_3;
    /// A constant discriminator on an element holds only once the element is parsed (9.5.2).
    DelayConstantDiscriminators: ALL_BUT_STRICT;
    /// The discriminator of a simple element is not tried if the element fails (9.5.2).
    DelayValueDiscriminators: DAFFODIL;
    /// A test pattern that looks ahead holds even if it matches no data (7.5.1).
    AcceptEmptyLookahead: ALL_BUT_STRICT;
    /// So does any test pattern.
    AcceptEmptyMatch: DAFFODIL;

    // Expressions.

    /// `fn:round-half-to-even` rounds the digits that a float prints as, not its exact value.
    RoundPrintedDigits: DAFFODIL;
    /// A calendar with no zone takes no implicit one. Within 14 hours of one that has a zone,
    /// whichever is on the left is the earlier.
    OmitImplicitZone: DAFFODIL;

    // Empty and absent occurrences.

    /// Without `dfdl:emptyElementParsePolicy`, an empty element is absent.
    EmptyIsAbsentByDefault: IBM;
    /// Without `dfdl:encodingErrorPolicy`, bad text is an error.
    EncodingErrorsByDefault: IBM;
    /// `treatAsAbsent` does not refuse a required complex element for being empty (9.4.2).
    KeepRequiredEmptyRecords: IBM;
    /// An optional empty string is kept if `dfdl:occursCount` has counted it (16.2).
    KeepCountedEmptyStrings: ALL_BUT_STRICT;
    /// Under `anyEmpty`, final separators are left for a term that follows (14.2.2).
    LeaveFinalSeparators: LENIENT;
    /// Occurrences of zero length, and their separators, follow Daffodil's rules, in which
    /// `dfdl:emptyValueDelimiterPolicy` is always `both` (9.4.2, 14.2.2).
    SeparateAsDaffodil: DAFFODIL;
    /// Under `anyEmpty`, a group of no length keeps its separator if it has a required element
    /// (14.2.3.2).
    SeparateRequiredEmptyGroups: ALL_BUT_STRICT;
    /// The branch of a hidden choice that is unparsed is the first that needs no value (15.1.3.1).
    PickHiddenBranch: ALL_BUT_STRICT;
    /// A branch of nothing but calculated elements is the last resort for that.
    PassCalculatedBranches: DAFFODIL;

    // Values.

    /// With no padding, text that is shorter than its length is filled out (13.2).
    FillShortText: ALL_BUT_STRICT;
    /// `dfdl:valueLength` measures a string once it is truncated (18.5.3).
    MeasureTruncatedText: ALL_BUT_STRICT;
    /// The hexadecimal digits given to `dfdl:byte` and its kin are a magnitude (18.5.4).
    ReadHexAsMagnitude: ALL_BUT_STRICT;
    /// A change of bit order inside a byte is a Schema Definition Error (11).
    RefuseOrderChangeInByte: ALL_BUT_STRICT;
    /// `dfdl:encodingErrorPolicy="error"` is taken as `replace`, with a warning (11.2.1).
    ReplaceEncodingErrors: DAFFODIL;
    /// `dfdl:ignoreCase` applies to a nil of `dfdl:nilKind="literalCharacter"` (13.16).
    IgnoreCaseOfNilCharacter: DAFFODIL;
    /// Text numbers are checked as Daffodil checks them. Above all, strict checking needs a decimal
    /// separator exactly if the pattern has one (13.6).
    CheckNumbersAsDaffodil: DAFFODIL;
    /// A zoned number is written with no leading zeros, whatever its pattern (13.6.1.2).
 OmitZonedZeros: DAFFODIL;
    /// A signed binary integer may be unparsed from a value that fits its bits only unsigned.
    WriteAllBitsOfSigned: DAFFODIL;
    /// A `bcd` or `ibm4690Packed` date or time takes no `dfdl:calendarTimeZone` (13.11).
    OmitZoneOfBcdCalendar: DAFFODIL;
    /// Lax checking refuses white space after a date or time (13.11.2).
    RefuseSpaceAfterCalendar: DAFFODIL;
    /// Part of a byte is filled with the low bits of `dfdl:fillByte` (13.7.1.2).
    FillFromLowBits: DAFFODIL;
    /// Part of a character at the end of a length in bytes is a decoding error (11.2.1.3).
    DecodeFragments: DAFFODIL;
    /// Adjacent white space classes in a delimiter count as one (6.3.1.3).
    MergeWhiteSpaceClasses: DAFFODIL;
    /// `whenNeeded` encloses a value that contains `dfdl:escapeBlockEnd` (13.2.1).
    EncloseBlockEnd: ALL_BUT_STRICT;
    /// It also encloses one that has `dfdl:escapeBlockStart` after its start.
    EncloseBlockStart: DAFFODIL;

    // Verdicts.

    /// A variable may be set after its default has been read (7.7.3).
    SetAfterRead: ALL_BUT_STRICT;
    /// A required member may be missing from an unordered sequence, so its field is an
    /// `Option`. An array there whose count is out of bounds is always a Validation Error (14.3.2).
    OmitUnorderedMembers: DAFFODIL;
    /// A branch of a choice is taken even if it is an array with no occurrences (15).
    TakeEmptyArrayBranches: DAFFODIL;
    /// An optional element whose `dfdl:occursCount` is no flag may occur more than once, as with the
    /// tunable `allowExcessOccurrences`.
    CountExcessOccurrences: DAFFODIL;
    /// An index out of range, a negative length prefix, a shift that is too long and a dispatch key
    /// with white space are Schema Definition Errors (Appendix F).
    ClassErrorsAsDaffodil: DAFFODIL;
    /// Some schemas that the standard allows are refused, as Daffodil refuses them.
    RefuseAsDaffodil: DAFFODIL;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strict_has_no_switch() {
        assert!(Switch::ALL.iter().all(|&switch| !Dialect::Strict.has(switch)));
    }

    #[test]
    fn the_derived_dialects_only_add_to_their_bases() {
        for &switch in Switch::ALL {
            assert!(!Dialect::Daffodil.has(switch) || Dialect::Daffodil3.has(switch), "{switch:?}");
            let is_advice = switch == Switch::WarnOfDifferingDefaults;
            assert!(!Dialect::Lenient.has(switch) || Dialect::Ibm.has(switch) || is_advice);
        }
    }
}
