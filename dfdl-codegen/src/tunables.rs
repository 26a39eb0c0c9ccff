//! Leniencies and limits, under the names that existing schemas and configuration files use.

use crate::diagnostic::{Code, Diagnostic, Report, Sources, Span, Warning};
use crate::dialect::Switch;
use crate::front::{EmptyElementParsePolicy, Keyword, ParseUnparsePolicy, keywords};
use crate::{Dialect, Error};

keywords! {
    /// The namespace of a path step that has no prefix.
    UnqualifiedPathStepPolicy {
        NoNamespace "noNamespace",
        DefaultNamespace "defaultNamespace",
        PreferDefaultNamespace "preferDefaultNamespace",
    }
    /// What to do with a pattern facet on a type that is not a string.
    InvalidRestrictionPolicy { Error "error", Ignore "ignore", Validate "validate" }
}

/// Tunables of Apache Daffodil that concern its internals, and so have no effect here.
const IGNORED: &[&str] = &[
    "allowExternalPathExpressions",
    "blobChunkSizeInBytes",
    "defaultInitialRegexMatchLimitInChars",
    "errorOnUnsupportedJavaVersion",
    "generatedNamespacePrefixStem",
    "infosetIncludeDataType",
    "infosetWalkerMode",
    "infosetWalkerSkipMax",
    "infosetWalkerSkipMin",
    "initialElementOccurrencesHint",
    "initialRegexMatchLimitInCharacters",
    "inputFileMemoryMapLowThreshold",
    "maxByteArrayOutputStreamBufferSizeInBytes",
    "maxDataDumpSizeInBytes",
    "maxFieldContentLengthInBytes",
    "maxLengthForVariableLengthDelimiterDisplay",
    "maxLookaheadFunctionBits",
    "maximumRegexMatchLengthInCharacters",
    "maximumSimpleElementSizeInCharacters",
    "outputStreamChunkSizeInBytes",
    "readerByteBufferSize",
    "releaseUnneededInfoset",
    "saxUnparseEventBatchSize",
    "tempFilePath",
    "unparseSuspensionWaitOld",
    "unparseSuspensionWaitYoung",
];

macro_rules! tunables {
    ($($(#[$doc:meta])* $name:literal $field:ident: $ty:ty = $default:expr, $parse:ident;)*) => {
        /// Leniencies and limits. The defaults are the ones that existing schemas rely on.
        ///
        /// ```
        /// let mut tunables = dfdl_codegen::Tunables::default();
        /// tunables.require_floating_property = true;
        /// tunables.set("maxOccursBounds", "1000")?;
        /// assert_eq!(tunables.max_occurs_bounds, 1000);
        /// # Ok::<(), dfdl_codegen::Error>(())
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Tunables {
            $($(#[$doc])* #[doc = concat!("\n\nNamed `", $name, "`.")] pub $field: $ty,)*
            /// Whether `defaultEmptyElementParsePolicy` was set by name, and so overrides the dialect.
            is_empty_policy_named: bool,
        }

        impl Default for Tunables {
            fn default() -> Self {
                Self { $($field: $default,)* is_empty_policy_named: false }
            }
        }

        impl Tunables {
            /// Sets a tunable from text that is written at `span`.
            pub(crate) fn set_at(&mut self, name: &str, value: &str, span: Span) -> Result<(), Diagnostic> {
                let value = value.trim();
                let invalid = |expected: String| {
                    let message = format!("the tunable {name} must be {expected}, not `{value}`");
                    Diagnostic::error(Code::PropertyValue, span, message)
                };
                match name {
                    $($name => self.$field = $parse(value).map_err(invalid)?,)*
                    _ if IGNORED.contains(&name) => {}
                    _ => {
                        let message = format!("there is no tunable named `{name}`");
                        let error = Diagnostic::error(Code::UnknownName, span, message);
                        return Err(error.suggest(name, [$($name),*]));
                    }
                }
                self.is_empty_policy_named |= name == "defaultEmptyElementParsePolicy";
                Ok(())
            }
        }
    };
}

tunables! {
    /// Whose reading of DFDL the schema was written for.
    "dialect" dialect: Dialect = Dialect::Lenient, keyword;
    /// Whether `dfdl:bitOrder` must be defined, rather than taken as `mostSignificantBitFirst`.
    "requireBitOrderProperty" require_bit_order_property: bool = false, boolean;
    /// Whether `dfdl:textBidi` must be defined, rather than taken as `no`.
    "requireTextBidiProperty" require_text_bidi_property: bool = false, boolean;
    /// Whether `dfdl:floating` must be defined, rather than taken as `no`.
    "requireFloatingProperty" require_floating_property: bool = false, boolean;
    /// Whether `dfdl:encodingErrorPolicy` must be defined, rather than taken as `replace`.
    "requireEncodingErrorPolicyProperty"
    require_encoding_error_policy_property: bool = false, boolean;
    /// Whether `dfdl:textStandardBase` must be defined, rather than taken as 10.
    "requireTextStandardBaseProperty" require_text_standard_base_property: bool = false, boolean;
    /// Whether `dfdl:emptyElementParsePolicy` must be defined.
    "requireEmptyElementParsePolicyProperty"
    require_empty_element_parse_policy_property: bool = false, boolean;
    /// The policy where `dfdl:emptyElementParsePolicy` is not defined.
    "defaultEmptyElementParsePolicy"
    default_empty_element_parse_policy: EmptyElementParsePolicy =
        EmptyElementParsePolicy::TreatAsEmpty, empty_policy;
    /// The namespace of a path step that has no prefix.
    "unqualifiedPathStepPolicy"
    unqualified_path_step_policy: UnqualifiedPathStepPolicy =
        UnqualifiedPathStepPolicy::NoNamespace, keyword;
    /// Whether an expression's result is cast to the type wanted, with a warning.
    "allowExpressionResultCoercion" allow_expression_result_coercion: bool = true, boolean;
    /// Whether a signed binary integer may be one bit long, with a warning.
    "allowSignedIntegerLength1Bit" allow_signed_integer_length_1_bit: bool = true, boolean;
    /// Whether the length of an unbounded integer may be given in bits, with a warning.
    "allowBigIntegerBits" allow_big_integer_bits: bool = true, boolean;
    /// Whether a path may end in a `..` that stands for an array, with a warning.
    "allowLastUpStepToResolveToArray" allow_last_up_step_to_resolve_to_array: bool = true, boolean;
    /// Whether an optional element with `dfdl:occursCount` is a `Vec` and not an `Option`, so that
    /// a count over 1 is only invalid (section 16.1.4). Apache Daffodil has no such tunable.
    "allowExcessOccurrences" allow_excess_occurrences: bool = false, boolean;
    /// Whether an XML infoset gives a namespace the prefix that Apache Daffodil does: the last that
    /// is declared for it where its outermost element is used. Daffodil has no such tunable.
    "useDaffodilPrefixes" use_daffodil_prefixes: bool = false, boolean;
    /// What to do with a pattern facet on a type that is not a string.
    "invalidRestrictionPolicy"
    invalid_restriction_policy: InvalidRestrictionPolicy = InvalidRestrictionPolicy::Error, keyword;
    /// The directions to generate. `None`, spelt `fromRoot`, leaves it to the root's property.
    "parseUnparsePolicy" parse_unparse_policy: Option<ParseUnparsePolicy> = None, directions;
    /// Whether a warning that is not suppressed stops generation.
    "escalateWarningsToErrors" escalate_warnings_to_errors: bool = false, boolean;
    /// The ids of warnings not to give, or `all`.
    "suppressSchemaDefinitionWarnings"
    suppress_schema_definition_warnings: Vec<String> = Vec::new(), warning_ids;
    /// The most occurrences that an array may have.
    "maxOccursBounds" max_occurs_bounds: u64 = (1 << 31) - 1, number;
    /// The longest `xs:hexBinary` value.
    "maxHexBinaryLengthInBytes" max_hex_binary_length_in_bytes: u64 = (1 << 30) - 1, number;
    /// The longest `dfdl:leadingSkip` or `dfdl:trailingSkip`.
    "maxSkipLengthInBytes" max_skip_length_in_bytes: u64 = 1024, number;
    /// The earliest year of a date.
    "minValidYear" min_valid_year: i32 = 0, number;
    /// The latest year of a date.
    "maxValidYear" max_valid_year: i32 = 9999, number;
    /// The least `dfdl:binaryDecimalVirtualPoint`.
    "minBinaryDecimalVirtualPoint" min_binary_decimal_virtual_point: i32 = -200, number;
    /// The greatest `dfdl:binaryDecimalVirtualPoint`.
    "maxBinaryDecimalVirtualPoint" max_binary_decimal_virtual_point: i32 = 200, number;
}

impl Tunables {
    /// The policy of an element that has no `dfdl:emptyElementParsePolicy`.
    pub(crate) fn empty_element_parse_policy(&self) -> EmptyElementParsePolicy {
        match self.dialect.has(Switch::EmptyIsAbsentByDefault) && !self.is_empty_policy_named {
            true => EmptyElementParsePolicy::TreatAsAbsent,
            false => self.default_empty_element_parse_policy,
        }
    }

    /// Sets a tunable by its name in Apache Daffodil. Those about its internals are ignored.
    ///
    /// # Errors
    ///
    /// If there is no such tunable, or it cannot have that value.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.set_at(name, value, Span::NONE)
            .map_err(|error| Error::new(vec![Report::new(&error, &Sources::new())], Vec::new()))
    }
}

// The error of each of these readers says what was expected.

fn boolean(text: &str) -> Result<bool, String> {
    match text {
        "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("`true` or `false`".to_owned()),
    }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("an integer that fits {}", std::any::type_name::<T>()))
}

fn keyword<E: Keyword>(text: &str) -> Result<E, String> {
    E::from_keyword(text).ok_or_else(|| format!("one of `{}`", E::WORDS.join("`, `")))
}

/// `treatAsMissing` is the name that Daffodil first gave to `treatAsAbsent`.
fn empty_policy(text: &str) -> Result<EmptyElementParsePolicy, String> {
    keyword(if text == "treatAsMissing" { "treatAsAbsent" } else { text })
}

fn directions(text: &str) -> Result<Option<ParseUnparsePolicy>, String> {
    match text {
        "fromRoot" => Ok(None),
        _ => keyword(text).map(Some).map_err(|expected| format!("{expected}, `fromRoot`")),
    }
}

fn warning_ids(text: &str) -> Result<Vec<String>, String> {
    let ids = text.split_whitespace();
    if ids.clone().all(|id| Warning::ALL.iter().any(|kind| kind.is_named_by(id))) {
        Ok(ids.map(str::to_owned).collect())
    } else {
        Err("a list of warning ids".to_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_set_typed_fields() {
        let mut tunables = Tunables::default();
        tunables.set("blobChunkSizeInBytes", "7").unwrap();
        assert_eq!(tunables, Tunables::default());
        tunables.set("parseUnparsePolicy", " parseOnly ").unwrap();
        tunables.set("minValidYear", "-40").unwrap();
        assert_eq!(tunables.parse_unparse_policy, Some(ParseUnparsePolicy::ParseOnly));
        assert_eq!(tunables.min_valid_year, -40);
    }

    #[test]
    fn mistakes_are_explained() {
        let error = |name, value| Tunables::default().set(name, value).unwrap_err().to_string();
        assert_eq!(
            error("maxOccursBound", "1"),
            "error[D005]: there is no tunable named `maxOccursBound`\n  \
             = help: did you mean `maxOccursBounds`?"
        );
        assert_eq!(
            error("allowBigIntegerBits", "yes"),
            "error[D011]: the tunable allowBigIntegerBits must be `true` or `false`, not `yes`"
        );
    }
}
