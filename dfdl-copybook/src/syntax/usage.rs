//! The words of the `USAGE` clause.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Display,
    /// `DISPLAY-1`: two bytes a character.
    Dbcs,
    National,
    Utf8,
    Binary,
    /// `COMP-5`: in the machine's byte order, and not limited to the picture's digits.
    NativeBinary,
    /// `COMP-X` and `COMP-N`: the fewest bytes that hold the digits, most significant first.
    CompactBinary,
    Packed,
    /// `COMP-6`: packed, without a sign.
    UnsignedPacked,
    /// `COMP-1` and `COMP-2`, whose format depends on the platform.
    Float {
        bytes: u8,
    },
    IeeeFloat {
        bytes: u8,
    },
    /// A floating-point format that DFDL lacks.
    OtherFloat {
        bytes: u8,
    },
    /// An integer that needs no picture.
    Integer {
        bytes: u8,
        is_signed: bool,
    },
    Pointer,
    ProcedurePointer,
}

impl Usage {
    pub fn from_word(word: &str) -> Option<Self> {
        let signed = |bytes| Self::Integer { bytes, is_signed: true };
        let unsigned = |bytes| Self::Integer { bytes, is_signed: false };
        Some(match word.to_ascii_uppercase().replace("COMPUTATIONAL", "COMP").as_str() {
            "DISPLAY" => Self::Display,
            "DISPLAY-1" => Self::Dbcs,
            "NATIONAL" => Self::National,
            "UTF-8" => Self::Utf8,
            "BINARY" | "COMP" | "COMP-0" | "COMP-4" => Self::Binary,
            "COMP-5" => Self::NativeBinary,
            "COMP-X" | "COMP-N" => Self::CompactBinary,
            "COMP-3" | "PACKED-DECIMAL" => Self::Packed,
            "COMP-6" => Self::UnsignedPacked,
            "COMP-1" => Self::Float { bytes: 4 },
            "COMP-2" => Self::Float { bytes: 8 },
            "FLOAT" | "FLOAT-SHORT" | "FLOAT-BINARY-32" => Self::IeeeFloat { bytes: 4 },
            "DOUBLE" | "FLOAT-LONG" | "FLOAT-BINARY-64" => Self::IeeeFloat { bytes: 8 },
            "FLOAT-DECIMAL-16" => Self::OtherFloat { bytes: 8 },
            "FLOAT-DECIMAL-34" | "FLOAT-BINARY-128" => Self::OtherFloat { bytes: 16 },
            "BINARY-CHAR" => signed(1),
            "BINARY-SHORT" | "SIGNED-SHORT" => signed(2),
            "BINARY-LONG" | "BINARY-INT" | "SIGNED-INT" | "INDEX" => signed(4),
            "BINARY-DOUBLE" | "BINARY-LONG-LONG" | "BINARY-C-LONG" | "SIGNED-LONG" => signed(8),
            "UNSIGNED-SHORT" => unsigned(2),
            "UNSIGNED-INT" => unsigned(4),
            "UNSIGNED-LONG" => unsigned(8),
            "POINTER" | "FUNCTION-POINTER" | "OBJECT" => Self::Pointer,
            "PROCEDURE-POINTER" | "PROGRAM-POINTER" => Self::ProcedurePointer,
            _ => return None,
        })
    }

    pub fn needs_picture(self) -> bool {
        !matches!(
            self,
            Self::Float { .. }
                | Self::IeeeFloat { .. }
                | Self::OtherFloat { .. }
                | Self::Integer { .. }
                | Self::Pointer
                | Self::ProcedurePointer
        )
    }
}
