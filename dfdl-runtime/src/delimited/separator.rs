//! The properties of a separated sequence (section 14.2).

/// `dfdl:separatorPosition`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Position {
    /// Between occurrences.
    Infix,
    /// Before each.
    Prefix,
    /// After each.
    Postfix,
}

/// `dfdl:separatorSuppressionPolicy`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Suppression {
    /// Every occurrence has its separator.
    Never,
    /// Any occurrence of zero length may lack it.
    AnyEmpty,
    /// Trailing occurrences of zero length may lack it.
    TrailingEmpty,
    /// Trailing occurrences of zero length must lack it.
    TrailingEmptyStrict,
}
