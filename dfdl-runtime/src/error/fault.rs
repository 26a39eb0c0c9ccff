//! The error that travels inside a parser or an unparser.
//!
//! Backtracking makes failure routine, so a fault is `Copy`: a static message and a copy of the
//! offending value. It is formatted only if it leaves the parser as an `Error`.

use core::fmt;

/// What a fault means for the enclosing points of uncertainty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// A Processing Error, which a point of uncertainty suppresses.
    Processing,
    /// A Schema Definition Error found at run time.
    Schema,
    /// An exceeded limit. The message names it.
    Limit,
    /// The unparser needs a length or a calculated value that a later pass will supply.
    Pending,
}

/// The constant part of a fault.
#[derive(Debug, PartialEq, Eq)]
pub struct Reason {
    /// Whether the fault can be suppressed.
    pub class: Class,
    /// The message. Each `{}` stands for the next part of the fault's detail.
    pub template: &'static str,
}

const EXCERPT_BYTES: usize = 37;

/// The variable part of a fault.
///
/// Its tag is a whole word. A `Result` overlays it with a value, which would otherwise be moved in
/// odd pieces, and loading those together stalls.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(usize)]
pub enum Detail {
    /// Nothing to show.
    None,
    /// A signed number.
    Signed(i64),
    /// An unsigned number.
    Unsigned(u64),
    /// Two numbers, for two placeholders.
    Pair(u64, u64),
    /// A floating-point number.
    Float(f64),
    /// Text from the schema.
    Static(&'static str),
    /// The start of a value's text.
    Excerpt(Excerpt),
}

impl Detail {
    /// Keeps the start of what `value` displays, without allocating.
    #[cold]
    pub fn display(value: &dyn fmt::Display) -> Self {
        let mut excerpt = Excerpt::EMPTY;
        excerpt.is_cut = fmt::write(&mut excerpt, format_args!("{value}")).is_err();
        Self::Excerpt(excerpt)
    }

    /// Keeps the start of `bytes` as hexadecimal digits.
    #[cold]
    pub fn hex(bytes: &[u8]) -> Self {
        Self::display(&fmt::from_fn(|f| bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}"))))
    }

    fn write_part(&self, part: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::None => Ok(()),
            Self::Signed(value) => write!(f, "{value}"),
            Self::Unsigned(value) => write!(f, "{value}"),
            Self::Pair(first, second) => write!(f, "{}", if part == 0 { first } else { second }),
            Self::Float(value) => write!(f, "{value}"),
            Self::Static(text) => f.write_str(text),
            Self::Excerpt(Excerpt { ref bytes, length_bytes, is_cut }) => {
                let text = core::str::from_utf8(&bytes[..length_bytes.into()]).unwrap_or_default();
                for c in text.chars() {
                    // A byte-order mark or a no-break space would not be seen.
                    if c.is_control()
                        || !c.is_ascii() && !c.is_alphabetic() && c.escape_debug().len() > 1
                    {
                        write!(f, "{}", c.escape_debug())?
                    } else {
                        write!(f, "{c}")?
                    }
                }
                f.write_str(if is_cut { "…" } else { "" })
            }
        }
    }
}

/// UTF-8, cut at a character boundary if it is long.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Excerpt {
    bytes: [u8; EXCERPT_BYTES],
    length_bytes: u8,
    is_cut: bool,
}

impl Excerpt {
    pub(crate) const EMPTY: Self =
        Self { bytes: [0; EXCERPT_BYTES], length_bytes: 0, is_cut: false };
}

impl fmt::Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = &mut self.bytes[self.length_bytes.into()..];
        let kept = text.floor_char_boundary(room.len());
        room[..kept].copy_from_slice(&text.as_bytes()[..kept]);
        self.length_bytes += kept as u8;
        if kept == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl From<&str> for Detail {
    fn from(text: &str) -> Self {
        let mut excerpt = Excerpt::EMPTY;
        excerpt.is_cut = fmt::Write::write_str(&mut excerpt, text).is_err();
        Self::Excerpt(excerpt)
    }
}

macro_rules! detail_from {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Detail {
            #[inline]
            fn from(value: $type) -> Self {
                Self::$variant(value as _)
            }
        }
    )*};
}

detail_from!(i32 => Signed, i64 => Signed, u32 => Unsigned, u64 => Unsigned, usize => Unsigned, f64 => Float);

/// Why a step failed. The parser or unparser knows where.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fault {
    /// The class and the message.
    pub reason: &'static Reason,
    /// What the message shows.
    pub detail: Detail,
}

impl Fault {
    /// Whether the fault can be suppressed.
    #[inline]
    pub fn class(&self) -> Class {
        self.reason.class
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = self.reason.template.split("{}");
        f.write_str(pieces.next().unwrap_or_default())?;
        for (part, piece) in pieces.enumerate() {
            self.detail.write_part(part, f)?;
            f.write_str(piece)?;
        }
        Ok(())
    }
}

/// Builds a [`Fault`]: `fault!(Processing, "'{}' is not a number", text)`.
macro_rules! fault {
    ($class:ident, $template:expr) => {
        $crate::error::fault::fault!($class, $template, $crate::error::fault::Detail::None)
    };
    ($class:ident, $template:expr, $detail:expr) => {{
        // Otherwise each `?` halves the estimate of how often what follows it runs.
        core::hint::cold_path();
        $crate::error::fault::Fault {
            reason: &$crate::error::fault::Reason {
                class: $crate::error::fault::Class::$class,
                template: $template,
            },
            detail: $crate::error::fault::Detail::from($detail),
        }
    }};
}
pub(crate) use fault;

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn fills_placeholders() {
        let fault = fault!(Processing, "need {} bits, have {}", Detail::Pair(9, 4));
        assert_eq!(fault.to_string(), "need 9 bits, have 4");
        assert_eq!(fault!(Schema, "bad '{}'", "a\nb").to_string(), "bad 'a\\nb'");
        assert_eq!(fault!(Schema, "{}", "\u{FEFF}é\u{A0}€").to_string(), "\\u{feff}é\\u{a0}€");
    }

    #[test]
    fn cuts_long_text_between_characters() {
        let fault = fault!(Processing, "{}", "é".repeat(30).as_str());
        assert_eq!(fault.to_string(), "é".repeat(18) + "…");
    }

    #[test]
    fn stays_small() {
        assert!(size_of::<Fault>() <= 56);
    }
}
