//! The syntax of `dfdl:calendarPattern` (section 13.11.1).

use dfdl_runtime::__internal::CalendarSymbol as Symbol;

use crate::plan::{CalendarItem as Item, calendar_fields as fields};
use crate::primitive::Primitive;

/// The pattern of `dfdl:calendarPatternKind="implicit"`. Where the standard has `yyyy`, `uuuu` means
/// the same from year 1 on, and keeps the sign of earlier years.
pub fn implicit(ty: Primitive) -> &'static str {
    match ty {
        Primitive::Date => "uuuu-MM-dd",
        Primitive::Time => "HH:mm:ssZ",
        _ => "uuuu-MM-dd'T'HH:mm:ss",
    }
}

/// Parses a pattern for a value of `ty`. The error completes a sentence about the property.
pub fn parse(pattern: &str, ty: Primitive) -> Result<Vec<Item>, String> {
    let mut items = Vec::new();
    let mut is_quoted = false;
    let mut characters = pattern.chars().peekable();
    while let Some(c) = characters.next() {
        if c == '\'' && characters.next_if_eq(&c).is_none() {
            is_quoted = !is_quoted;
        } else if c.is_ascii_alphabetic() && !is_quoted {
            let count = 1 + std::iter::from_fn(|| characters.next_if_eq(&c)).count();
            let count = u8::try_from(count)
                .map_err(|_| format!("repeats `{c}` more than {} times", u8::MAX))?;
            items.push(Item::Field(symbol(c, ty)?, count));
        } else if let Some(Item::Literal(text)) = items.last_mut() {
            text.push(c);
        } else {
            items.push(Item::Literal(c.into()));
        }
    }
    let letters: usize = fields(&items).map(|(_, count)| usize::from(count)).sum();
    let is_iso = |symbol| matches!(symbol, Symbol::IsoDate | Symbol::IsoTime | Symbol::IsoDateTime);
    if is_quoted {
        Err("has a quote that is not closed; write `''` for a quote in the data".into())
    } else if letters == 0 {
        Err("has no pattern letters".into())
    } else if letters > 1 && fields(&items).any(|(symbol, _)| is_iso(symbol)) {
        Err("must have no other pattern letter beside an `I`".into())
    } else {
        Ok(items)
    }
}

fn symbol(letter: char, ty: Primitive) -> Result<Symbol, String> {
    let symbol = Symbol::from_letter(letter).ok_or_else(|| {
        format!("has `{letter}`, which is not a pattern letter; put quotes around literal text")
    })?;
    match (symbol, ty) {
        (Symbol::IsoDateTime, Primitive::Date) => Ok(Symbol::IsoDate),
        (Symbol::IsoDateTime, Primitive::Time) => Ok(Symbol::IsoTime),
        (_, Primitive::Date) if symbol.is_time() => {
            Err(format!("has `{letter}`, but an {ty} has no time of day"))
        }
        (_, Primitive::Time) if symbol.is_date() => {
            Err(format!("has `{letter}`, but an {ty} has no date"))
        }
        _ => Ok(symbol),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_are_removed_and_literals_joined() {
        let literal = |text: &str| Item::Literal(text.into());
        assert_eq!(
            parse("''h 'o''clock', é'a'aa", Primitive::Time).unwrap(),
            [
                literal("'"),
                Item::Field(Symbol::Hour1To12, 1),
                literal(" o'clock, éa"),
                Item::Field(Symbol::AmPm, 2),
            ]
        );
    }

    #[test]
    fn the_iso_symbol_follows_the_type() {
        let iso = |ty| parse("'at 'I", ty).unwrap()[1].clone();
        assert_eq!(iso(Primitive::Date), Item::Field(Symbol::IsoDate, 1));
        assert_eq!(iso(Primitive::Time), Item::Field(Symbol::IsoTime, 1));
        assert_eq!(iso(Primitive::DateTime), Item::Field(Symbol::IsoDateTime, 1));
    }

    #[test]
    fn a_count_must_fit_a_byte() {
        assert_eq!(
            parse(&"S".repeat(255), Primitive::Time),
            Ok(vec![Item::Field(Symbol::Fraction, 255)])
        );
        assert!(parse(&"S".repeat(256), Primitive::Time).is_err());
    }
}
