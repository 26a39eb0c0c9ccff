//! The built-in simple types of DFDL (section 5.1).

use std::fmt;

macro_rules! primitives {
    ($($variant:ident $name:literal,)*) => {
        /// A built-in simple type. `Display` gives its name with the prefix `xs`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Primitive { $($variant,)* }

        impl Primitive {
            /// Every built-in type.
            pub const ALL: &[Primitive] = &[$(Self::$variant,)*];

            /// The name in the XML Schema namespace.
            pub fn local_name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn from_local_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

primitives! {
    String "string",
    HexBinary "hexBinary",
    AnyUri "anyURI",
    Boolean "boolean",
    Float "float",
    Double "double",
    Decimal "decimal",
    Integer "integer",
    NonNegativeInteger "nonNegativeInteger",
    Long "long",
    Int "int",
    Short "short",
    Byte "byte",
    UnsignedLong "unsignedLong",
    UnsignedInt "unsignedInt",
    UnsignedShort "unsignedShort",
    UnsignedByte "unsignedByte",
    Date "date",
    Time "time",
    DateTime "dateTime",
}

impl Primitive {
    /// Whether this is `xs:integer` or derives from it.
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Integer | Self::NonNegativeInteger) || self.width_bits().is_some()
    }

    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Float | Self::Double | Self::Decimal) || self.is_integer()
    }

    /// Whether its Rust type has a lifetime.
    pub fn borrows(self) -> bool {
        matches!(self, Self::String | Self::HexBinary | Self::AnyUri)
    }

    /// Whether its Rust type is `Copy`.
    pub fn is_copy(self) -> bool {
        !self.borrows() && !matches!(self, Self::Integer | Self::NonNegativeInteger | Self::Decimal)
    }

    pub fn is_calendar(self) -> bool {
        matches!(self, Self::Date | Self::Time | Self::DateTime)
    }

    /// Whether this is a number that can be negative.
    pub fn is_signed(self) -> bool {
        use Primitive::*;
        matches!(self, Float | Double | Decimal | Integer | Long | Int | Short | Byte)
    }

    /// The size of an integer type that has one.
    pub fn width_bits(self) -> Option<u32> {
        match self {
            Self::Long | Self::UnsignedLong => Some(64),
            Self::Int | Self::UnsignedInt => Some(32),
            Self::Short | Self::UnsignedShort => Some(16),
            Self::Byte | Self::UnsignedByte => Some(8),
            _ => None,
        }
    }
}

impl fmt::Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "xs:{}", self.local_name())
    }
}
