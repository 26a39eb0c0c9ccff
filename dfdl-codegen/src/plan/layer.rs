//! Layers (`dfdlx:layer`).

use dfdl_runtime::__internal::Encoding;

use super::VariableId;
use crate::expr::{Expr, Value};

/// A layer at one place of use.
pub struct Layer {
    pub transform: Transform,
    /// The values of the parameters, in the order that the constructor takes them.
    pub arguments: Vec<Expr>,
    /// The variables that are set after each use.
    pub results: Vec<VariableId>,
}

/// What implements a layer.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Transform {
    FixedLength,
    BoundaryMark,
    Base64Mime,
    Gzip,
    TwoByteSwap,
    FourByteSwap,
    LineFoldedImf,
    LineFoldedICalendar,
    /// Ends at the first line break that is not a fold.
    FoldedLine,
    Ipv4Checksum,
    /// The path of the user's type, which is known to be valid Rust.
    User(String),
}

impl Layer {
    /// Whether the decoded content is always a slice of the input.
    pub fn borrows(&self) -> bool {
        use Transform::*;
        matches!(self.transform, FixedLength | BoundaryMark | FoldedLine | Ipv4Checksum)
    }

    /// Whether long content can be decoded and encoded a piece at a time.
    pub fn has_pieces(&self) -> bool {
        use Transform::*;
        matches!(
            self.transform,
            FixedLength | BoundaryMark | Base64Mime | Gzip | TwoByteSwap | FourByteSwap
        )
    }

    /// The encoding of a boundary mark, if it is constant.
    pub fn mark_encoding(&self) -> Option<Encoding> {
        let name = self.arguments.get(1)?.constant().and_then(Value::as_str)?;
        Encoding::from_name(name, true).ok()
    }
}
