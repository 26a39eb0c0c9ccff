//! The classes of errors and warnings.

use std::fmt;

/// The class of an error. The numbers are stable: never change or reuse one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Code {
    /// A file cannot be read.
    Io = 1,
    /// A file is not well-formed XML.
    Xml = 2,
    /// An include or import cannot be found, or has the wrong namespace.
    Include = 3,
    /// The schema is not valid XSD, or is outside DFDL's subset of it.
    XsdSubset = 4,
    /// A reference names nothing.
    UnknownName = 5,
    /// Two definitions have one name.
    Duplicate = 6,
    /// A definition contains itself.
    Recursion = 7,
    /// An annotation is malformed or misplaced.
    Annotation = 8,
    /// A property does not exist, or not on this component.
    UnknownProperty = 9,
    /// A property is needed and not defined.
    MissingProperty = 10,
    /// A property's value is not allowed.
    PropertyValue = 11,
    /// A property is defined twice for one component.
    PropertyConflict = 12,
    /// Properties that are each legal break a rule together.
    PropertyRule = 13,
    /// A facet is malformed or contradicts another.
    Facet = 14,
    /// An expression cannot be parsed.
    ExpressionSyntax = 15,
    /// An expression has the wrong type.
    ExpressionType = 16,
    /// A path leads nowhere, or somewhere it may not.
    Path = 17,
    /// A variable is misused.
    Variable = 18,
    /// Calculated values depend on each other.
    Cycle = 19,
    /// A regular expression is malformed.
    Pattern = 20,
    /// The schema exceeds a stated limit.
    Limit = 21,
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "D{:03}", *self as u8)
    }
}

macro_rules! warnings {
    ($($variant:ident $id:literal,)*) => {
        /// The kind of a warning. The ids are those that existing schemas suppress warnings by.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[expect(clippy::enum_variant_names, reason = "the variants follow the ids")]
        pub enum Warning { $($variant,)* }

        impl Warning {
            /// Every kind.
            pub const ALL: &[Warning] = &[$(Self::$variant,)*];

            /// The name in `suppressSchemaDefinitionWarnings`.
            pub fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }
        }
    };
}

warnings! {
    AlignmentAndInitiatorTextAlignmentNotCompatible "alignmentAndInitiatorTextAlignmentNotCompatible",
    AlignmentNotSame "alignmentNotSame",
    AppinfoDfdlSourceWrong "appinfoDFDLSourceWrong",
    AppinfoNoSource "appinfoNoSource",
    ChoiceInsideHiddenGroup "choiceInsideHiddenGroup",
    DeprecatedBigIntegerBits "deprecatedBigIntegerBits",
    DeprecatedBuiltInFormats "deprecatedBuiltInFormats",
    DeprecatedEncodingNameUsAscii7BitPacked "deprecatedEncodingNameUSASCII7BitPacked",
    DeprecatedExpressionResultCoercion "deprecatedExpressionResultCoercion",
    DeprecatedFunctionDafError "deprecatedFunctionDAFError",
    DeprecatedPropertyDafError "deprecatedPropertyDAFError",
    DeprecatedPropertyDfdlxError "deprecatedPropertyDFDLXError",
    DeprecatedPropertySeparatorPolicy "deprecatedPropertySeparatorPolicy",
    DeprecatedRelativeSchemaLocation "deprecatedRelativeSchemaLocation",
    DeprecatedPropertyDfdlError "deprecatedPropertyDFDLError",
    DifferingDefaults "differingDefaults",
    DiscouragedDiscriminatorPlacement "discouragedDiscriminatorPlacement",
    DiscouragedAssertPlacement "discouragedAssertPlacement",
    EmptyElementParsePolicyError "emptyElementParsePolicyError",
    EncodingErrorPolicyError "encodingErrorPolicyError",
    EscapeSchemeRefUndefined "escapeSchemeRefUndefined",
    ExpressionCompilationSkipped "expressionCompilationSkipped",
    FacetExplicitLengthOutOfRange "facetExplicitLengthOutOfRange",
    FloatingError "floatingError",
    IgnoreDfdlProperty "ignoreDFDLProperty",
    IgnoreImport "ignoreImport",
    InconsistentLengthKind "inconsistentLengthKind",
    InvalidAnnotationPoint "invalidAnnotationPoint",
    LastUpStepToArray "lastUpStepToArray",
    LayerCompileWarning "layerCompileWarning",
    MultipleChoiceBranches "multipleChoiceBranches",
    NamespaceDifferencesOnly "namespaceDifferencesOnly",
    NoEmptyDefault "noEmptyDefault",
    NonStandard "nonStandard",
    PathNotToArray "pathNotToArray",
    PatternEncodingSlashW "patternEncodingSlashW",
    QueryStylePathExpression "queryStylePathExpression",
    RegexPatternZeroLength "regexPatternZeroLength",
    SignedBinaryIntegerLength1Bit "signedBinaryIntegerLength1Bit",
    TextBidiError "textBidiError",
    TextNumberPatternWarning "textNumberPatternWarning",
    TextStandardBaseUndefined "textStandardBaseUndefined",
    TypeCalcFunctionArgumentIgnored "typeCalcFunctionArgumentIgnored",
    UnmatchableDelimiter "unmatchableDelimiter",
    UnsupportedAttributeBlockDefault "unsupportedAttributeBlockDefault",
    UnsupportedAttributeFinalDefault "unsupportedAttributeFinalDefault",
    UnsupportedAttributeFormDefault "unsupportedAttributeFormDefault",
    UnsupportedAttributeSchemaLocation "unsupportedAttributeSchemaLocation",
    VariableSet "variableSet",
    Other "other",
}

impl Warning {
    /// Whether an entry in a list of warnings to suppress covers this kind.
    pub fn is_named_by(self, id: &str) -> bool {
        id == "all" || id == self.id()
    }
}
