//! The representations of numbers (sections 13.5 to 13.8).

use dfdl_runtime::__internal::number::{
    self, Affixes, FloatRep, RadixFormat, SignStyle, StandardFormat, ZonedFormat,
};
use dfdl_runtime::__internal::{BinaryFormat, Literals, PackedFormat};

use super::Computed;
use crate::expr::Expr;
use crate::primitive::Primitive;

/// A number with a text representation.
#[derive(Debug, Clone)]
pub struct TextNumber {
    pub primitive: Primitive,
    pub kind: TextKind,
}

#[derive(Debug, Clone)]
pub enum TextKind {
    Standard(Box<Standard>),
    Radix(RadixFormat),
    Zoned(Box<Zoned>),
}

/// The owner of what a [`StandardFormat`] borrows.
#[derive(Debug, Clone)]
pub struct Standard {
    /// The prefix and the suffix of a positive number.
    pub positive: [String; 2],
    pub negative: [String; 2],
    pub symbols: Symbols,
    /// Everything else.
    pub digits: StandardFormat<'static>,
}

impl Standard {
    /// A copy in which each symbol that is computed is constant and empty.
    pub fn without_expressions(&self) -> Self {
        fn constant<T: Clone + Default>(symbol: &Computed<T>) -> Computed<T> {
            Computed::Constant(symbol.constant().cloned().unwrap_or_default())
        }
        let mut copy = self.clone();
        copy.symbols.decimal = constant(&self.symbols.decimal);
        copy.symbols.grouping = constant(&self.symbols.grouping);
        copy.symbols.exponent = constant(&self.symbols.exponent);
        copy
    }

    /// What the runtime is given. A symbol that is computed is empty in it.
    pub fn format(&self) -> StandardFormat<'_> {
        let format = StandardFormat {
            positive: Affixes(&self.positive[0], &self.positive[1]),
            negative: Affixes(&self.negative[0], &self.negative[1]),
            symbols: self.symbols.constants(),
            ..self.digits
        };
        format.with_shortcuts()
    }
}

/// A symbol that does not apply is constant and empty.
#[derive(Debug, Clone)]
pub struct Symbols {
    pub decimal: Computed<String>,
    pub grouping: Computed<Option<char>>,
    pub exponent: Computed<String>,
    pub infinity: String,
    pub nan: String,
    pub zero: Option<Literals>,
    pub ignore_case: bool,
}

impl Symbols {
    /// Those that are not computed.
    pub fn constants(&self) -> number::Symbols<'_> {
        number::Symbols {
            decimal: self.decimal.constant().map_or("", String::as_str),
            grouping: self.grouping.constant().copied().flatten(),
            exponent: self.exponent.constant().map_or("", String::as_str),
            infinity: &self.infinity,
            nan: &self.nan,
            zero: self.zero.as_ref(),
            ignore_case: self.ignore_case,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Zoned {
    pub format: ZonedFormat,
    /// The name of a computed encoding, and the sign style for when it is not EBCDIC. They replace
    /// the signs of `format`.
    pub computed: Option<(Expr, Option<SignStyle>)>,
}

#[derive(Debug, Clone)]
pub struct BinaryNumber {
    pub primitive: Primitive,
    pub kind: NumberKind,
}

#[derive(Debug, Clone)]
pub enum NumberKind {
    Float(Computed<FloatRep>),
    /// `needs_two_bits` is set if it is signed and a sign alone is not allowed.
    Base2 {
        format: BinaryFormat,
        needs_two_bits: bool,
    },
    Packed(PackedFormat),
}

impl BinaryNumber {
    pub fn is_packed(&self) -> bool {
        matches!(self.kind, NumberKind::Packed(_))
    }

    /// Whether it is always an IEEE float, and so just the bits of its Rust type.
    pub fn is_ieee(&self) -> bool {
        matches!(self.kind, NumberKind::Float(Computed::Constant(FloatRep::Ieee)))
    }

    /// The length under `dfdl:lengthKind="implicit"`, if that is allowed (section 12.3.3).
    pub fn implicit_length_bits(&self) -> Option<u64> {
        match self.primitive {
            Primitive::Float => Some(32),
            Primitive::Double => Some(64),
            _ if self.is_packed() => None,
            primitive => primitive.width_bits().map(u64::from),
        }
    }
}
