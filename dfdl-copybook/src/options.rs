//! What a copybook does not say about its files.

use std::path::PathBuf;

/// Defines an enum whose values have names on the command line.
macro_rules! named_values {
    ($(#[$doc:meta])* $name:ident { $($(#[$value_doc:meta])* $value:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$value_doc])* $value,)*
        }

        impl $name {
            /// Each value, with its name on the command line.
            pub const NAMED: &[(&str, Self)] = &[$(($text, Self::$value),)*];
        }
    };
}

named_values! {
    /// How one record is told from the next.
    Records {
        /// Nothing is between them.
        Fixed = "fixed",
        /// Each ends in a newline.
        Lines = "lines",
        /// Each follows a record descriptor word, which holds its length.
        Rdw = "rdw",
        /// As `Rdw`, in blocks that each follow a block descriptor word.
        Bdw = "bdw",
    }
}

named_values! {
    /// The bytes of a descriptor word: `L` is a byte of the length, and `0` is zero.
    LengthWord {
        /// IBM's form, and GnuCOBOL's.
        LengthThenZeros = "LL00",
        /// The length is in the last two bytes.
        ZerosThenLength = "00LL",
        /// The length fills four bytes.
        FourBytes = "LLLL",
        /// The word has only two bytes.
        TwoBytes = "LL",
    }
}

named_values! {
    /// What the length in a descriptor word counts.
    LengthCounts {
        /// The word and the data, as IBM has it.
        All = "all",
        /// The data that follows the word.
        Data = "data",
    }
}

named_values! {
    /// The order of the bytes of a binary number.
    ByteOrder {
        /// The most significant is first.
        Big = "big",
        /// The least significant is first.
        Little = "little",
    }
}

named_values! {
    /// What is written after a line. Any of them is read.
    Newline {
        /// A line feed.
        Lf = "lf",
        /// A carriage return and a line feed.
        CrLf = "crlf",
        /// The next-line character, which is 15 hexadecimal in EBCDIC.
        Nel = "nel",
    }
}

named_values! {
    /// The room that a table with `DEPENDING ON` takes.
    TableRoom {
        /// That of its greatest count, whatever the count is.
        Full = "full",
        /// That of the occurrences that it has, so that what follows it moves.
        Needed = "needed",
    }
}

named_values! {
    /// The compiler of the program that wrote the file. It decides the size of a pointer, the
    /// boundaries of `SYNCHRONIZED`, and the defaults for binary and floating-point numbers.
    Compiler {
        /// IBM Enterprise COBOL for z/OS.
        Ibm = "ibm",
        /// GnuCOBOL in its default dialect, on a 64-bit little-endian machine.
        GnuCobol = "gnucobol",
    }
}

named_values! {
    /// The sizes in bytes that a binary item can have. It takes the least that holds its digits.
    BinarySizes {
        /// IBM's sizes.
        TwoFourEight = "2-4-8",
        /// GnuCOBOL's sizes.
        OneTwoFourEight = "1-2-4-8",
        /// Any number of bytes, as in Micro Focus COBOL.
        Any = "1-8",
    }
}

named_values! {
    /// The format of `COMP-1` and `COMP-2`.
    Floats {
        /// IBM's hexadecimal floating point.
        Hex = "hex",
        /// IEEE 754 binary floating point.
        Ieee = "ieee",
    }
}

named_values! {
    /// How a digit carries a sign in an encoding that is not EBCDIC.
    ZonedSigns {
        /// `p` to `y` are negative, as in GnuCOBOL and Micro Focus COBOL.
        Ascii = "ascii",
        /// `{` and `A` to `I` are positive, and `}` and `J` to `R` are negative, as in a file that
        /// was converted from EBCDIC.
        Ebcdic = "ebcdic",
        /// The bytes 20 to 29 hexadecimal are negative, as in CA Realia.
        Realia = "realia",
        /// The bytes 80 to 89 hexadecimal are negative, as on Tandem machines.
        Tandem = "tandem",
    }
}

named_values! {
    /// What follows short text, and fills room that is not used.
    Padding {
        /// Spaces.
        Spaces = "spaces",
        /// Bytes of zero.
        LowValues = "low-values",
    }
}

named_values! {
    /// What spaces or low-values mean in a zoned, packed or edited number.
    BlankNumbers {
        /// The number is nil.
        Nil = "nil",
        /// The data is wrong. Numbers then have plain Rust types.
        Error = "error",
    }
}

named_values! {
    /// The reference format of the source.
    SourceFormat {
        /// Column 7 is the indicator, and code is in columns 8 to 72.
        Fixed = "fixed",
        /// Code is in any column.
        Free = "free",
    }
}

/// Defines [`Options`] with a method for each setting, which is unset until that is called.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// How the records of a copybook are stored. The defaults are those of a file of
        /// fixed-length records from z/OS.
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct Options {
            pub(crate) encoding: Option<String>,
            pub(crate) dbcs_encoding: Option<String>,
            pub(crate) search_paths: Vec<PathBuf>,
            pub(crate) record_names: Vec<String>,
            pub(crate) branch_rules: Vec<String>,
            $(pub(crate) $name: Option<$type>,)*
        }

        impl Options {
            $($(#[$doc])*
            pub fn $name(self, value: $type) -> Self {
                Self { $name: Some(value), ..self }
            })*
        }
    };
}

settings! {
    /// Sets how records are told apart. The default is `Fixed`.
    records: Records,
    /// Sets the length of fixed records, where it is not that of the copybook.
    record_bytes: u32,
    /// Sets the length of what precedes the first record.
    header_bytes: u32,
    /// Sets the length of what follows the last record.
    trailer_bytes: u32,
    /// Sets the form of descriptor words. The default is `LengthThenZeros`.
    length_word: LengthWord,
    /// Sets the byte order of descriptor words. The default is `Big`.
    length_order: ByteOrder,
    /// Sets what the length of a record counts. The default is `All`.
    length_counts: LengthCounts,
    /// Sets what the length of a block counts. The default is the same as for a record.
    block_length_counts: LengthCounts,
    /// Sets what is written after a line. The default is `Nel` in EBCDIC, and otherwise `Lf`.
    newline: Newline,
    /// Sets the room that `OCCURS DEPENDING ON` takes. The default is `Full` in fixed records, and
    /// otherwise `Needed`.
    table_room: TableRoom,
    /// Sets the compiler whose rules apply. The default is `Ibm`.
    compiler: Compiler,
    /// Sets the sizes of binary items. The default is the compiler's.
    binary_sizes: BinarySizes,
    /// Sets the byte order of `BINARY`, `COMP` and `COMP-4`. The default is `Big`.
    binary_order: ByteOrder,
    /// Sets the byte order of `COMP-5`, floating point, and the other usages that follow the
    /// machine. The default is the compiler's.
    native_order: ByteOrder,
    /// Sets the format of `COMP-1` and `COMP-2`. The default is the compiler's.
    floats: Floats,
    /// Sets how a digit carries a sign outside EBCDIC. The default is `Ascii`.
    zoned_signs: ZonedSigns,
    /// Sets what pads text and fills unused room. The default is `Spaces`.
    padding: Padding,
    /// Sets what a blank number means. The default is `Nil`.
    blank_numbers: BlankNumbers,
    /// Sets whether pictures are read as under `DECIMAL-POINT IS COMMA`.
    decimal_comma: bool,
    /// Sets the format of the source. By default each file's lines decide it.
    source_format: SourceFormat,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the encoding of the data. The default is `IBM037`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        Self { encoding: Some(name.into()), ..self }
    }

    /// Sets the encoding of `DISPLAY-1` items. The default is `IBM300` in `IBM930` or `IBM939`.
    /// Without one they are bytes.
    pub fn dbcs_encoding(self, name: impl Into<String>) -> Self {
        Self { dbcs_encoding: Some(name.into()), ..self }
    }

    /// Adds a folder in which `COPY` looks, after that of the file that it is in.
    pub fn search_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search_paths.push(folder.into());
        self
    }

    /// Names a level-01 item, or an `FD`, that describes the file. By default they all do.
    pub fn record(mut self, name: impl Into<String>) -> Self {
        self.record_names.push(name.into());
        self
    }

    /// Says when one of the items that redefine each other is read.
    ///
    /// | Rule | The item is read |
    /// |---|---|
    /// | `ITEM:FIELD=A,B` | If the field has one of the values |
    /// | `ITEM:CONDITION` | If the level-88 condition holds |
    /// | `ITEM` | If no other rule holds |
    pub fn branch(mut self, rule: impl Into<String>) -> Self {
        self.branch_rules.push(rule.into());
        self
    }
}
