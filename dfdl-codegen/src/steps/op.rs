//! The operations that steps are made of. The runtime documents each under the name given here.

/// How an operation takes its arguments.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A method of the parser or the unparser.
    State,
    /// A field of it.
    StateField,
    /// A method of the first argument.
    Method,
    /// Likewise, which changes that argument.
    MutMethod,
    /// A field of the one argument.
    Field,
    /// A function, by its path.
    Function,
    /// A constant or a unit variant, by its path.
    Path,
    /// A function of the first type argument.
    Associated,
    /// A constant of the first type argument.
    AssociatedPath,
    /// An operator between two arguments.
    Infix,
    /// Syntax of its own.
    Special,
}

macro_rules! ops {
    (@fails) => { false };
    (@fails $mark:ident) => { true };
    ($($op:ident: $form:ident $name:literal $($fails:ident)?,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Op { $($op,)* }

        impl Op {
            pub fn form(self) -> Form {
                match self { $(Self::$op => Form::$form,)* }
            }

            /// Its name in Rust.
            pub fn name(self) -> &'static str {
                match self { $(Self::$op => $name,)* }
            }

            /// Whether it gives a `Result`, whose fault is passed on.
            pub fn can_fail(self) -> bool {
                match self { $(Self::$op => ops!(@fails $($fails)?),)* }
            }
        }
    };
}

ops! {
    // Rust's own
    Add: Infix "+",
    And: Infix "&&",
    BitOr: Infix "|",
    Equal: Infix "==",
    Greater: Infix ">",
    AtLeast: Infix ">=",
    Less: Infix "<",
    Multiply: Infix "*",
    NotEqual: Infix "!=",
    Or: Infix "||",
    ShiftLeft: Infix "<<",
    Subtract: Infix "-",
    Range: Infix "..",
    RangeInclusive: Infix "..=",
    RangeFrom: Special "from",
    Array: Special "array",
    Cast: Special "as",
    Not: Special "not",
    Pair: Special "pair",
    Try: Special "try" fails,
    Zeros: Special "zeros",
    Some: Function "Some",
    None: Path "None",
    Default: Function "Default::default",
    DefaultOf: Associated "default",
    WrapRoot: Function "Self",
    UnwrapRoot: Field "0",
    Replace: Function "::core::mem::replace",
    Repeat: Function "::core::iter::repeat",
    RepeatCount: Function "::core::iter::repeat_n",
    NoItems: Function "::core::iter::empty",
    From: Associated "from",
    FromBits: Associated "from_bits",
    FromBigEndian: Associated "from_be_bytes",
    FromLittleEndian: Associated "from_le_bytes",
    BigEndianReader: AssociatedPath "from_be_bytes",
    LittleEndianReader: AssociatedPath "from_le_bytes",
    Greatest: AssociatedPath "MAX",
    WithCapacity: Function "rt::Vec::with_capacity",
    AsRef: Method "as_ref",
    AsSlice: Method "as_slice",
    AsStr: Method "as_str",
    Chain: Method "chain",
    Clone: Method "clone",
    Cloned: Method "cloned",
    Contains: Method "contains",
    Copied: Method "copied",
    Enumerate: Method "enumerate",
    Equals: Method "eq",
    Get: Method "get",
    IsEmpty: Method "is_empty",
    IsError: Method "is_err",
    IsNan: Method "is_nan",
    IsNone: Method "is_none",
    IsSome: Method "is_some",
    Iter: Method "iter",
    Join: Method "join",
    Last: Method "last",
    Len: Method "len",
    Max: Method "max",
    Min: Method "min",
    Ok: Method "ok",
    Push: MutMethod "push",
    SaturatingAdd: Method "saturating_add",
    SaturatingMultiply: Method "saturating_mul",
    SkipItems: Method "skip",
    Take: Method "take",
    ToBigEndian: Method "to_be_bytes",
    ToBits: Method "to_bits",
    ToLittleEndian: Method "to_le_bytes",
    Truncate: MutMethod "truncate",
    UnwrapOr: Method "unwrap_or",
    WrappingSubtract: Method "wrapping_sub",

    // Values
    Blank: Function "rt::blank",
    Append: Function "rt::append",
    FillSome: Function "rt::fill_some",
    FillValue: Function "rt::fill_value",
    AsBorrowed: Method "as_borrowed",
    BorrowedText: Function "rt::Text::borrowed",
    IntoOwned: Method "into_owned",
    DetachAll: Function "rt::IntoOwned::into_owned",
    OwnText: Function "rt::expr::own_text",
    OwnBytes: Function "rt::expr::own_bytes",
    NotNil: Function "rt::Nillable::Value",
    NilOf: Function "rt::nil",
    IsNil: Method "is_nil",
    ValueUnlessNil: Method "value",
    Enumeration: Function "rt::enumeration" fails,
    UnlistedRepValue: Function "rt::unlisted_rep_value",
    WideRepValue: Function "rt::wide_rep_value" fails,
    Narrow: Function "rt::expr::narrow" fails,
    FailExpression: Function "rt::expr::fail" fails,

    // Both directions
    BitOrder: StateField "bit_order",
    SetBitOrder: State "set_bit_order" fails,
    Enter: State "enter",
    Reads: State "reads",
    BeginItem: State "begin_item",

    // Rows in batches
    Pause: Path "rt::PAUSE",
    Carry: State "carry",
    Carried: State "carried",
    RowsBefore: State "rows_before",
    BatchFirst: Field "first",
    BatchResumes: Field "resumes",
    BeginRows: State "begin_rows" fails,
    RowsPassed: Field "passed",
    RowsPause: MutMethod "pauses",
    OccursPause: Method "pauses",
    ResumeOccurs: MutMethod "resume_rows",
    UnlessPaused: State "unless_paused" fails,
    OpenLongBox: State "open_long_box" fails,
    OuterLimit: State "outer_limit",
    CloseLongBox: State "close_long_box" fails,
    ParseLongLayer: State "long_layer" fails,
    StreamBits: State "stream_bits",
    StreamDistance: State "stream_distance",
    Watches: State "watches",
    BeginRow: State "begin_row",
    RowEndsIn: State "row_ends_in",
    BeginWrittenRows: State "begin_rows",
    ResumeRows: State "resume_rows" fails,
    PauseRows: State "pause_rows",
    AwaitRows: State "await_rows" fails,
    NeedsPassAfter: MutMethod "again_after" fails,
    BatchAllowed: Method "allowed",
    BatchEnd: Field "end",
    BatchPauses: Field "pauses",
    BatchSkipped: Field "skipped",

    // Paths
    Found: Function "rt::found" fails,
    RequireValue: Function "rt::not_nil" fails,
    Item: Function "rt::item" fails,
    FatalItem: Function "rt::fatal_item" fails,
    IndexOfPosition: Function "rt::index",
    PositionOfIndex: Function "rt::position",
    RequireCurrent: Function "rt::require_current" fails,
    Reach: Function "rt::reach" fails,
    Only: Function "rt::only" fails,
    IsTrue: Function "rt::is_true",
    Measured: Function "rt::measured" fails,
    InBytes: Function "rt::in_bytes",
    PutInTrail: MutMethod "put",
    GetMemo: Method "get" fails,
    SetMemo: Method "set",
    MemoEntry: Method "entry",

    // Variables
    NewVariable: Function "rt::Variable::new",
    DeferredVariable: Function "rt::Variable::deferred",
    External: Function "rt::external" fails,
    OrElse: Method "or",
    Awaiting: Method "awaiting",
    Peek: Method "peek",
    ReadVariable: Method "read" fails,
    SetVariable: MutMethod "set" fails,
    AssignVariable: MutMethod "assign" fails,

    // Computed properties
    ComputedCharset: Function "rt::charset" fails,
    ComputedByteOrder: Function "rt::byte_order" fails,
    ComputedDelimiter: Function "rt::Delimiter::parse" fails,
    ComputedNewLine: Function "rt::literal::parse_new_line" fails,
    ComputedFillByte: Function "rt::fill_byte" fails,
    ComputedBoolean: Function "rt::ComputedBoolean::new" fails,
    ComputedFloatRep: Function "rt::number::FloatRep::parse" fails,
    ComputedLanguage: Function "rt::CalendarNames::find" fails,
    ComputedSymbols: Function "rt::number::ComputedSymbols::new",
    ComputedZonedSigns: Method "in_encoding" fails,
    ComputedEscape: Function "rt::EscapeScheme::parse_escape" fails,
    ComputedEscapeEscape: Function "rt::EscapeScheme::parse_escape_escape" fails,
    ComputedExtraEscaped: Function "rt::EscapeScheme::parse_extra" fails,
    EscapeCharacter: Function "rt::EscapeKind::character",
    NewEscapeScheme: Function "rt::EscapeScheme::new",
    InCharset: Method "in_charset",
    IsAsciiCompatible: Method "is_ascii_compatible",
    WithDelimiter: Method "with",
    CallWithDelimiter: Method "call_with",

    // Lengths
    Scale: Function "rt::scale",
    NonNegativeLength: Function "rt::non_negative_length" fails,
    LengthWithin: Function "rt::length_within" fails,
    FloatLengthBits: Function "rt::number::float_length_bits" fails,
    SignedLengthBits: Function "rt::number::signed_length_bits" fails,
    Distance: Function "rt::distance",
    TextBits: Method "length_bits" fails,
    TextCharacters: Method "count_characters",
    PrefixValue: Function "rt::prefix_value" fails,
    FatalPrefixValue: Function "rt::fatal_prefix_value" fails,
    CheckPrefix: Function "rt::check_prefix" fails,
    LessPrefix: Function "rt::less_prefix" fails,
    WholeUnits: Function "rt::whole_units" fails,

    // Layers
    FixedLengthLayer: Function "rt::FixedLength::new",
    BoundaryMarkLayer: Function "rt::BoundaryMark::new" fails,
    Base64Layer: Path "rt::Base64Mime",
    GzipLayer: Function "rt::Gzip::new" fails,
    TwoByteSwapLayer: Function "rt::ByteSwap::<2>::new" fails,
    FourByteSwapLayer: Function "rt::ByteSwap::<4>::new" fails,
    ImfFoldingLayer: Path "rt::LineFolded::Imf",
    CalendarFoldingLayer: Path "rt::LineFolded::ICalendar",
    FoldedLineLayer: Path "rt::FoldedLine",
    ChecksumLayer: Function "rt::Ipv4Checksum::default",
    Checksum: Method "checksum",
    UserLayer: Special "new" fails,
    UserResult: Special "result",

    // Parsing: position and extent
    ReadPosition: StateField "position_bits",
    Limit: StateField "limit_bits",
    Skip: State "skip" fails,
    Align: State "align" fails,
    RequireByteBoundary: State "require_byte_boundary" fails,
    OpenBox: State "open_box" fails,
    CloseBox: State "close_box",
    RestBits: State "rest_bits",
    PatternBits: State "pattern_bits" fails,
    PatternBitsAgain: State "pattern_bits_again" fails,
    CharactersBits: State "characters_bits" fails,
    CharactersBetween: State "characters_between" fails,
    ScanBytesBits: Function "rt::scan_bytes_bits" fails,
    LookAhead: State "look_ahead" fails,
    LookFarAhead: State "look_far_ahead" fails,
    ParseLayer: State "layer" fails,
    ParseBorrowingLayer: State "borrowing_layer" fails,

    // Parsing: delimiters
    Initiator: State "initiator" fails,
    CallInitiator: State "call_initiator" fails,
    Terminator: State "terminator" fails,
    CallTerminator: State "call_terminator" fails,
    FinalTerminator: State "final_terminator" fails,
    RequireInitiatorLength: Function "rt::Parser::require_length" fails,
    IsAtDelimiter: State "is_at_delimiter" fails,
    IsAtTerminator: State "is_at_terminator" fails,
    RequireDelimiter: State "require_delimiter" fails,
    NewSeparators: Function "rt::Separators::new",
    SeparatorBefore: Method "before" fails,
    CallSeparatorBefore: Method "call_before" fails,
    SeparatorAfter: Method "after" fails,
    BeforeGroup: Method "before_group" fails,
    AfterGroup: Method "after_group" fails,
    RefuseTrailing: Method "refuse_trailing" fails,
    LeaveSpare: Method "leave_spare",
    LeaveSpareToOuter: Method "leave_spare_to_outer" fails,
    SeparatorsEnded: Method "have_ended",
    CallSeparatorsEnded: Method "call_have_ended",
    LacksAfterSeparator: Method "lacks_occurrence",
    LacksOccurrence: State "lacks_occurrence",
    Lacks: State "lacks",

    // Parsing: occurrences and choices
    NewOccurs: Function "rt::Occurs::new",
    Unless: MutMethod "unless",
    SeekOccurrence: MutMethod "seek" fails,
    CallSeekOccurrence: MutMethod "call_seek" fails,
    SettleOccurrence: MutMethod "settle" fails,
    CallSettleOccurrence: MutMethod "call_settle" fails,
    MustUndo: MutMethod "must_undo",
    HasRun: MutMethod "has_run",
    OccurrenceIndex: Method "index",
    IsRequired: Method "is_required",
    OccursCount: State "occurs_count" fails,
    IsPresent: State "is_present" fails,
    Capacity: State "capacity",
    EndItem: State "end_item" fails,
    EndItemBeforeStop: State "end_item_before_stop" fails,
    UnlessOmitted: State "unless_omitted" fails,
    RequireOccurrences: State "require_occurrences" fails,
    ReadNumbers: State "numbers",
    NewBranches: Function "rt::Branches::new",
    BeginBranch: Method "begin",
    SettleBranch: MutMethod "settle" fails,
    RuleOutBranch: MutMethod "rule_out",
    BranchesExhausted: Method "exhausted",
    UnknownBranchKey: Function "rt::unknown_branch_key",
    FatalBranchKey: Function "rt::fatal_branch_key",
    IntegerKey: Function "rt::integer_key",
    FloatingMembers: Function "rt::Members::floating",
    UnorderedMembers: Function "rt::Members::unordered",
    WithoutAbsent: Method "without_absent",
    Candidate: MutMethod "candidate" fails,
    BeginMember: Method "begin",
    SettleMember: MutMethod "settle" fails,
    Once: State "once" fails,
    Required: State "required" fails,
    NoteCount: State "check_count",

    // Parsing: nil and empty
    Mark: State "mark",
    SettleProbe: State "settle_probe" fails,
    Nil: State "nil",
    Matches: Method "matches",
    IsLiteral: State "is_literal" fails,
    IsPaddedLiteral: State "is_padded_literal" fails,
    IsRepeated: State "is_repeated" fails,
    NewEmptyRetry: Function "rt::EmptyRetry::new",
    ExpectsEmpty: Method "expects_empty",
    SettleEmptyRetry: MutMethod "settle" fails,
    RequireEmpty: State "require_empty" fails,
    Omitted: Path "rt::OMITTED",
    Absent: Path "rt::ABSENT",

    // Parsing: statements
    Discriminate: State "discriminate",
    Hold: State "hold",
    Release: State "release",
    LookingAt: State "looking_at" fails,
    MatchHere: State "match_here" fails,
    IsMatch: Method "holds",
    AssertionFailed: State "assertion_failed",
    ComputedAssertionFailed: State "computed_assertion_failed",
    IsExplaining: State "is_explaining",
    Recover: State "recover",
    Trace: State "trace",
    TraceNillable: State "trace_nillable",

    // Parsing: reports for the inspector
    InspectNote: Function "rt::inspect::note",
    InspectBegin: Function "rt::inspect::begin",
    InspectValue: Function "rt::inspect::value",
    InspectNillable: Function "rt::inspect::nillable",
    InspectOutcome: Function "rt::inspect::outcome",
    InspectAfter: Function "rt::inspect::after",
    InspectTook: Function "rt::inspect::took",
    InspectDelimiter: Function "rt::inspect::took_delimiter",
    InspectSeparator: Function "rt::inspect::took_separator",
    InspectText: Function "rt::inspect::took_text",
    InspectSettled: Function "rt::inspect::settled",
    InspectPadCharacters: Function "rt::inspect::Trim::Characters",
    InspectPadZeros: Function "rt::inspect::Trim::Zeros",
    InspectPadBytes: Function "rt::inspect::Trim::Bytes",

    // Parsing: values
    ReadArray: State "array" fails,
    ReadBytes: State "bytes" fails,
    ReadBytesUpTo: State "bytes_up_to" fails,
    ReadBits: State "uint" fails,
    ReadBigEndian: State "uint_be" fails,
    ReadLittleEndian: State "uint_le" fails,
    ReadLeastFirst: State "uint_lsb" fails,
    ByteRun: State "byte_run" fails,
    BitRun: State "bit_run" fails,
    BytesAt: Function "rt::bytes_at",
    BigEndianWord: Function "rt::word_be",
    LittleEndianWord: Function "rt::word_le",
    BitField: Function "rt::bit_field",
    Signed: Function "rt::signed",
    Boolean: Function "rt::boolean" fails,
    ReadText: State "text" fails,
    CallReadText: State "call_text" fails,
    ReadExactText: State "exact_text" fails,
    CallReadExactText: State "call_exact_text" fails,
    ScanText: Function "rt::scan_text" fails,
    CallScanText: Function "rt::call_scan_text" fails,
    ReadInPadBytes: State "text_in_pad_bytes" fails,
    ScanInPadBytes: State "scan_in_pad_bytes" fails,
    Trim: Method "trim",
    TrimNumber: Method "trim_number",
    TrimZeros: Method "trim_zeros" fails,
    ObjectFromText: Function "rt::expr::object_from_text",
    ParseText: Method "parse" fails,
    ParseWithSymbols: Method "parse_with" fails,
    ReadZoned: State "zoned",
    CallReadZoned: State "call_zoned",
    ReadNumber: Method "parse_from" fails,
    DecodeFloat: Method "decode_f32" fails,
    DecodeDouble: Method "decode_f64" fails,
    ReadPackedCalendar: Method "read_packed" fails,
    ReadEpoch: Method "read" fails,
    DateOf: Method "date",
    TimeOf: Method "time",

    // Unparsing: position and extent
    WritePosition: State "position_bits",
    FillsFromLowBits: StateField "fills_from_low_bits",
    Fill: State "fill",
    FillToAlignment: State "align",
    AlignUncertain: State "align_uncertain",
    Region: State "region",
    BitsIn: State "bits_in",
    IsEmptyRegion: State "is_empty_region",
    CharactersIn: State "characters_in" fails,
    OpenParent: State "open_box",
    OpenParentCharacters: State "open_box_characters",
    Available: State "available" fails,
    AvailableBits: State "available_bits",
    FillBox: State "fill_box" fails,
    FillBoxCharacters: State "fill_box_characters" fails,
    FillLastByte: State "fill_last_byte",
    FillRest: State "fill_rest" fails,
    PadRegion: State "pad_region" fails,
    CheckFill: State "check_fill" fails,
    Cut: State "cut",
    ReservePrefix: State "reserve_prefix",
    BeginPrefix: State "begin_prefix",
    EndPrefix: State "end_prefix" fails,
    Rewind: State "rewind",
    BeginLayer: State "begin_layer",
    EndLayer: State "end_layer" fails,

    // Unparsing: forward references
    NewPasses: Function "rt::Passes::new",
    NeedsPass: MutMethod "again" fails,
    Known: State "known" fails,
    SettleGap: State "settle_gap" fails,
    SettleFixedGap: State "settle_fixed_gap" fails,
    Reserve: State "reserve",
    BeginHead: State "begin_head",
    EndHead: State "end_head",

    // Unparsing: delimiters and occurrences
    WriteDelimiter: State "delimiter" fails,
    CallWriteDelimiter: State "call_delimiter" fails,
    WriteLiteral: Method "write" fails,
    RepeatLiteral: State "repeat" fails,
    NewSeparatorWriter: Function "rt::SeparatorWriter::new",
    AsDaffodil: Method "daffodil",
    BeforeOptional: Method "before_optional" fails,
    CallBeforeOptional: Method "call_before_optional" fails,
    AfterOptional: Method "after_optional" fails,
    AbsentOccurrences: Method "absent" fails,
    CheckCount: State "check_count" fails,
    RefuseStopValue: State "refuse_stop_value" fails,
    BeginBatch: State "begin_batch",
    EndBatch: State "end_batch",
    BatchIsLast: Field "is_last",
    BatchRequired: Method "required",

    // Unparsing: values
    WriteArray: State "array",
    WriteNumbers: State "numbers",
    BigEndianWriter: AssociatedPath "to_be_bytes",
    LittleEndianWriter: AssociatedPath "to_le_bytes",
    WriteBytes: State "whole_bytes",
    WriteBytesAtLeast: State "bytes_at_least" fails,
    WriteBytesWithin: State "bytes_within" fails,
    WriteBits: State "uint" fails,
    WriteBigEndian: State "uint_be",
    WriteLittleEndian: State "uint_le",
    WriteLeastFirst: State "uint_lsb",
    PutBytes: Function "rt::put_bytes",
    PutBigEndianWord: Function "rt::put_word_be",
    PutLittleEndianWord: Function "rt::put_word_le",
    FitUnsigned: Function "rt::fit_unsigned" fails,
    FitSigned: Function "rt::fit_signed" fails,
    FitSignedOrUnsigned: Function "rt::fit_signed_or_unsigned" fails,
    BooleanBits: Function "rt::boolean_bits" fails,
    WriteText: State "text" fails,
    CallWriteText: State "call_text" fails,
    WriteTextWithin: State "text_within" fails,
    CallWriteTextWithin: State "call_text_within" fails,
    WriteTextAtLeast: State "text_at_least" fails,
    WriteEscaped: Function "rt::write_escaped" fails,
    CallWriteEscaped: Function "rt::call_write_escaped" fails,
    Escape: Function "rt::escape" fails,
    InBits: Function "rt::Length::Bits",
    InCharacters: Function "rt::Length::Characters",
    TruncateText: Method "truncate" fails,
    RequireFullLength: Method "require" fails,
    TextOfObject: Function "rt::expr::text_of_object" fails,
    UnparseBoolean: Method "unparse",
    UnparseText: Method "unparse" fails,
    UnparseWithSymbols: Method "unparse_with" fails,
    UnparseZoned: Method "unparse_bytes",
    WriteNumber: Method "unparse_to" fails,
    MinimalNumberBits: Method "minimal_length_bits" fails,
    EncodeFloat: Method "encode_f32" fails,
    EncodeDouble: Method "encode_f64" fails,
    CalendarText: Method "text" fails,
    WritePackedCalendar: Method "write_packed" fails,
    PackedCalendarBits: Method "packed_length_bits" fails,
    WriteEpoch: Method "write" fails,
}

impl Op {
    /// Whether nothing is lost if it is left out when its result is unused.
    pub fn is_pure(self) -> bool {
        use Op::*;
        matches!(self.form(), Form::StateField | Form::Field | Form::Path | Form::Infix)
            || matches!(
                self,
                Blank
                    | Default
                    | Some
                    | Not
                    | Cast
                    | Len
                    | Clone
                    | AsStr
                    | Region
                    | IsEmptyRegion
                    | WritePosition
                    | NewSeparators
                    | NewSeparatorWriter
                    | AsDaffodil
                    | WithDelimiter
            )
    }

    /// The same operation as a call, if this one is always inlined.
    pub fn outlined(self) -> Option<Self> {
        Option::Some(match self {
            Self::ReadText => Self::CallReadText,
            Self::ReadExactText => Self::CallReadExactText,
            Self::ScanText => Self::CallScanText,
            Self::ReadZoned => Self::CallReadZoned,
            Self::Initiator => Self::CallInitiator,
            Self::Terminator => Self::CallTerminator,
            Self::SeparatorBefore => Self::CallSeparatorBefore,
            Self::SeparatorsEnded => Self::CallSeparatorsEnded,
            Self::WithDelimiter => Self::CallWithDelimiter,
            Self::SeekOccurrence => Self::CallSeekOccurrence,
            Self::SettleOccurrence => Self::CallSettleOccurrence,
            Self::WriteText => Self::CallWriteText,
            Self::WriteTextWithin => Self::CallWriteTextWithin,
            Self::WriteEscaped => Self::CallWriteEscaped,
            Self::WriteDelimiter => Self::CallWriteDelimiter,
            Self::BeforeOptional => Self::CallBeforeOptional,
            _ => return Option::None,
        })
    }

    /// The test that holds just when this one does not.
    pub fn opposite(self) -> Option<Self> {
        let pairs = [
            (Self::Equal, Self::NotEqual),
            (Self::Less, Self::AtLeast),
            (Self::IsSome, Self::IsNone),
        ];
        let both_ways = pairs.into_iter().flat_map(|(one, other)| [(one, other), (other, one)]);
        both_ways.filter(|(one, _)| *one == self).map(|(_, other)| other).next()
    }
}
