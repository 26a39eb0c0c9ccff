//! DFDL string literals (section 6.3.1): their syntax, and lists of them.

use alloc::string::String;
use alloc::vec::Vec;

use crate::error::fault::{Fault, fault};

/// One part of a DFDL string literal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Atom {
    /// A character, written as itself or as an entity.
    Char(char),
    /// `%#rXX;`, a byte that is not subject to the encoding.
    Byte(u8),
    /// `%NL;`
    Nl,
    /// `%WSP;`
    Wsp,
    /// `%WSP+;`
    WspPlus,
    /// `%WSP*;`
    WspStar,
    /// `%ES;`
    Es,
}

/// The names of U+0000 to U+0020.
pub(crate) const CONTROL_NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR",
    "SO", "SI", "DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC",
    "FS", "GS", "RS", "US", "SP",
];

fn number(digits: &str, radix: u32) -> Option<u32> {
    // `from_str_radix` alone would accept a sign.
    digits.chars().all(|c| c.is_digit(radix)).then(|| u32::from_str_radix(digits, radix).ok())?
}

fn code_point(name: &str) -> Option<u32> {
    let digits = name.strip_prefix('#')?;
    digits.strip_prefix('x').map_or_else(|| number(digits, 10), |digits| number(digits, 16))
}

/// Reads the entity that follows a `%`, and gives the text after it.
pub(crate) fn entity(text: &str) -> Option<(Atom, &str)> {
    if let Some(rest) = text.strip_prefix('%') {
        return Some((Atom::Char('%'), rest));
    }
    let (name, mut rest) = text.split_once(';')?;
    let atom = match name {
        "NL" => Atom::Nl,
        "WSP" => Atom::Wsp,
        "WSP+" => Atom::WspPlus,
        "WSP*" => Atom::WspStar,
        "ES" => Atom::Es,
        "DEL" => Atom::Char('\u{7F}'),
        "NBSP" => Atom::Char('\u{A0}'),
        "NEL" => Atom::Char('\u{85}'),
        "LS" => Atom::Char('\u{2028}'),
        _ if name.starts_with("#r") && name.len() == 4 => Atom::Byte(number(&name[2..], 16)? as u8),
        _ if name.starts_with('#') => {
            let mut code = code_point(name)?;
            // Schemas written for UTF-16 processors spell a character as two surrogates.
            if let high @ 0xD800..0xDC00 = code {
                let (name, after) = rest.strip_prefix('%')?.split_once(';')?;
                let low = code_point(name).filter(|low| (0xDC00..0xE000).contains(low))?;
                code = 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
                rest = after;
            }
            Atom::Char(char::from_u32(code)?)
        }
        _ => Atom::Char(char::from(CONTROL_NAMES.iter().position(|known| *known == name)? as u8)),
    };
    Some((atom, rest))
}

fn is_list_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

/// The atoms of one literal, without allocating. Iteration ends at the first fault.
pub(crate) fn atoms(text: &str) -> impl Iterator<Item = Result<Atom, Fault>> {
    let mut rest = text;
    core::iter::from_fn(move || {
        let here = core::mem::take(&mut rest);
        let c = here.chars().next()?;
        let after = &here[c.len_utf8()..];
        let step = match c {
            '%' => entity(after).ok_or_else(|| {
                let shown = here.split_inclusive(';').next().unwrap_or(here);
                fault!(Schema, "invalid DFDL entity '{}'; a percent sign is written '%%'", shown)
            }),
            _ if is_list_space(c) => Err(fault!(
                Schema,
                "the literal '{}' contains whitespace; use a DFDL entity such as %SP;",
                text
            )),
            _ => Ok((Atom::Char(c), after)),
        };
        Some(step.map(|(atom, after)| {
            rest = after;
            atom
        }))
    })
}

/// The literals of a whitespace-separated list.
pub(crate) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_list_space).filter(|literal| !literal.is_empty())
}

/// Parses one literal. The empty text has no atoms.
///
/// # Errors
/// A schema fault for a malformed entity or for bare whitespace.
pub fn parse(text: &str) -> Result<Vec<Atom>, Fault> {
    atoms(text).collect()
}

/// Parses a whitespace-separated list of literals. The empty text is the empty list.
///
/// # Errors
/// A schema fault for a malformed entity.
pub fn parse_list(text: &str) -> Result<Vec<Vec<Atom>>, Fault> {
    split_list(text).map(parse).collect()
}

pub(crate) fn characters(text: &str) -> impl Iterator<Item = Result<char, Fault>> {
    atoms(text).map(move |atom| match atom? {
        Atom::Char(c) => Ok(c),
        Atom::Byte(_) => Err(fault!(Schema, "a byte value entity is not allowed in '{}'", text)),
        _ => Err(fault!(Schema, "a character class entity is not allowed in '{}'", text)),
    })
}

/// Parses a literal that stands for exactly one character.
///
/// # Errors
/// A schema fault for anything else.
pub fn parse_char(text: &str) -> Result<char, Fault> {
    let mut characters = characters(text);
    match (characters.next().transpose()?, characters.next().transpose()?) {
        (Some(c), None) => Ok(c),
        _ => Err(fault!(Schema, "'{}' must be exactly 1 character", text)),
    }
}

/// Parses a literal made of characters alone.
///
/// # Errors
/// As [`parse`], and a schema fault for a character class or a byte value.
pub fn parse_text(text: &str) -> Result<String, Fault> {
    characters(text).collect()
}

/// Parses a value of dfdl:outputNewLine.
///
/// # Errors
/// A schema fault unless it is one of the five line endings.
pub fn parse_new_line(text: &str) -> Result<&'static str, Fault> {
    ["\n", "\r\n", "\r", "\u{85}", "\u{2028}"]
        .into_iter()
        .find(|ending| characters(text).map(Result::ok).eq(ending.chars().map(Some)))
        .ok_or_else(|| {
            fault!(
                Schema,
                "dfdl:outputNewLine must be %CR;, %LF;, %CR;%LF;, %NEL; or %LS;, not '{}'",
                text
            )
        })
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::Atom::*;
    use super::*;
    use crate::error::fault::Class;

    #[test]
    fn reads_every_kind_of_entity() {
        assert_eq!(
            parse("é%%%US;%#65;%#x1F600;%#rfE;%NL;%WSP*;;").unwrap(),
            [
                Char('é'),
                Char('%'),
                Char('\u{1F}'),
                Char('A'),
                Char('😀'),
                Byte(0xFE),
                Nl,
                WspStar,
                Char(';')
            ]
        );
        assert_eq!(parse_text("%%SP;%SP;").unwrap(), "%SP; ");
        assert_eq!(parse_char("%#xD83D;%#xDE00;"), Ok('😀'));
    }

    #[test]
    fn shows_a_malformed_entity() {
        for bad in ["%", "%sp;", "%SP", "%#;", "%#+1;", "%#x110000;", "%#xD800;", "%#r1;", "%#ré;"]
        {
            let fault = parse(bad).unwrap_err();
            assert_eq!(fault.class(), Class::Schema);
            assert!(fault.to_string().contains(bad), "{fault}");
        }
    }

    #[test]
    fn whitespace_only_separates() {
        assert_eq!(parse_list("a \n%ES;").unwrap(), [[Char('a')], [Es]]);
        assert!(parse_list("").unwrap().is_empty());
        assert_eq!(parse_list(" a ").unwrap(), [[Char('a')]]);
        assert!(parse("a b").is_err());
    }

    #[test]
    fn restricted_forms_refuse_the_rest() {
        for bad in ["", "ab", "%WSP;", "%#r20;"] {
            assert!(parse_char(bad).is_err(), "{bad}");
        }
        assert_eq!(parse_new_line("%CR;%#10;"), Ok("\r\n"));
        assert!(parse_new_line("%NL;").is_err());
        assert!(parse_new_line("%LF;%CR;").is_err());
    }
}
