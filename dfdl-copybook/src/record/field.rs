//! The ways in which an elementary item can be stored.

use super::Edited;
use crate::options::{ByteOrder, Floats};
use crate::picture::Digits;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    Text {
        script: Script,
        is_justified: bool,
    },
    Bytes,
    TextNumber(TextNumber),
    /// A number with a stored point, whose last digit carries the sign.
    ZonedWithPoint(Digits),
    /// External floating point, with its pattern.
    Exponential {
        script: Script,
        pattern: String,
    },
    Packed(Digits),
    /// Packed digits with no sign.
    Bcd(Digits),
    Binary(Digits, ByteOrder),
    Float(Floats, ByteOrder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Display,
    National,
    Dbcs,
    Utf8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextNumber {
    pub digits: Digits,
    pub script: Script,
    pub notation: Notation,
    /// Whether the digits are read as a whole number and then scaled, because Daffodil accepts no
    /// pattern that would place their point.
    pub is_unscaled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Any sign is part of the first or last digit.
    Zoned {
        is_sign_leading: bool,
    },
    /// Any sign is a character of its own.
    Plain {
        is_sign_leading: bool,
        is_blank_when_zero: bool,
    },
    Edited(Edited),
}

impl Field {
    pub const PLAIN_TEXT: Self = Self::Text { script: Script::Display, is_justified: false };

    pub fn digits(&self) -> Option<Digits> {
        match self {
            Self::TextNumber(TextNumber { digits, .. })
            | Self::ZonedWithPoint(digits)
            | Self::Packed(digits)
            | Self::Bcd(digits)
            | Self::Binary(digits, _) => Some(*digits),
            _ => None,
        }
    }

    /// Whether its element is calculated from hidden ones.
    pub fn is_calculated(&self) -> bool {
        matches!(
            self,
            Self::ZonedWithPoint(_) | Self::TextNumber(TextNumber { is_unscaled: true, .. })
        )
    }

    /// Whether blanks are never one of its values, so that they can mean nil.
    pub fn can_be_blank(&self) -> bool {
        matches!(self, Self::TextNumber(_) | Self::Exponential { .. } | Self::Packed(_))
            && !self.is_calculated()
    }

    /// Whether it is characters in the file's own encoding.
    pub fn is_display(&self) -> bool {
        match self {
            Self::Text { script, .. }
            | Self::Exponential { script, .. }
            | Self::TextNumber(TextNumber { script, .. }) => *script == Script::Display,
            Self::ZonedWithPoint(_) => true,
            _ => false,
        }
    }
}
