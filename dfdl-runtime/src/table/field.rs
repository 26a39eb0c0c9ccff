//! What a table needs to know of an element's declaration.

/// A root that was generated with tables.
pub trait Described {
    /// Its element.
    const FIELD: &'static Field;

    /// Calls `visit` with the element, as the one field of a document.
    fn document(&self, visit: &mut impl super::Fields);
}

/// An element in the content of a type.
#[derive(Debug)]
pub struct Field {
    pub(super) name: &'static str,
    pub(super) site: u32,
    pub(super) kind: Kind,
    pub(super) is_array: bool,
    /// Whether it is optional, or in a choice.
    pub(super) can_be_absent: bool,
    pub(super) is_nillable: bool,
    /// Whether only the data says how many occurrences there are, and they can be any number.
    pub(super) is_endless: bool,
}

/// The type of a column.
#[derive(Debug, Clone, Copy)]
pub enum Kind {
    /// `xs:boolean`.
    Boolean,
    /// An integer of so many bytes, and whether it has a sign.
    Integer(u8, bool),
    /// `xs:float`.
    Float,
    /// `xs:double`.
    Double,
    /// `xs:string`.
    Text,
    /// `xs:hexBinary`, or a blob.
    Binary,
    /// A number of at most so many digits, of which so many follow the point.
    Decimal(u8, u8),
    /// A number whose digits have no bound, as text.
    Numeral,
    /// `xs:date`.
    Date,
    /// `xs:time`.
    Time(TimeUnit),
    /// `xs:dateTime`, and whether its format always gives a zone.
    Timestamp(TimeUnit, bool),
    /// A `dfdlx:repType` enumeration of these strings.
    Enumeration(&'static [&'static str]),
    /// A complex type.
    Struct(&'static [Field]),
}

/// What a time is counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimeUnit {
    /// Unless the format has more digits.
    Microsecond,
    /// If it has.
    Nanosecond,
}

/// The most digits that 16 bytes hold.
pub(super) const NARROW_DIGITS: u8 = 38;

impl TimeUnit {
    pub(super) fn nanoseconds(self) -> i64 {
        if self == Self::Microsecond { 1000 } else { 1 }
    }
}

impl Kind {
    /// The size of each value, if all have one.
    pub(super) fn width_bytes(self) -> Option<usize> {
        match self {
            Self::Boolean => Some(1),
            Self::Integer(bytes, _) => Some(bytes.into()),
            Self::Float | Self::Date | Self::Enumeration(_) => Some(4),
            Self::Double | Self::Time(_) | Self::Timestamp(..) => Some(8),
            Self::Decimal(digits, _) => Some(if digits <= NARROW_DIGITS { 16 } else { 32 }),
            Self::Text | Self::Binary | Self::Numeral => None,
            Self::Struct(_) => Some(0),
        }
    }
}

impl Field {
    /// A required element.
    pub const fn new(name: &'static str, site: u32, kind: Kind) -> Self {
        let (is_array, can_be_absent, is_nillable, is_endless) = (false, false, false, false);
        Self { name, site, kind, is_array, can_be_absent, is_nillable, is_endless }
    }

    /// It is optional, or in a choice.
    pub const fn optional(self) -> Self {
        Self { can_be_absent: true, ..self }
    }

    /// It is nillable.
    pub const fn nillable(self) -> Self {
        Self { is_nillable: true, ..self }
    }

    /// It is an array.
    pub const fn array(self, is_endless: bool) -> Self {
        Self { is_array: true, is_endless, ..self }
    }

    /// Its local name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn children(&self) -> &'static [Self] {
        if let Kind::Struct(fields) = self.kind { fields } else { &[] }
    }
}
