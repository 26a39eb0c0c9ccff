//! The value of a nillable element.

/// The value of an element declared `nillable="true"`.
///
/// Nil is not absence: an optional nillable element is an `Option<Nillable<T>>`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Nillable<T> {
    /// The element is present and nil.
    #[default]
    Nil,
    /// The element has a value.
    Value(T),
}

impl<T> Nillable<T> {
    /// Whether the element is nil.
    pub const fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    /// The value, unless the element is nil.
    pub const fn value(&self) -> Option<&T> {
        match self {
            Self::Nil => None,
            Self::Value(value) => Some(value),
        }
    }

    /// The value for changing, unless the element is nil.
    pub const fn value_mut(&mut self) -> Option<&mut T> {
        match self {
            Self::Nil => None,
            Self::Value(value) => Some(value),
        }
    }

    /// Takes the value, unless the element is nil.
    pub fn into_value(self) -> Option<T> {
        match self {
            Self::Nil => None,
            Self::Value(value) => Some(value),
        }
    }

    /// Converts the value and keeps a nil.
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Nillable<U> {
        self.into_value().map_or(Nillable::Nil, |value| Nillable::Value(convert(value)))
    }
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}
