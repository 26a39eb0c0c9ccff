//! Numbers that are stored as characters.

use super::Decider;
use crate::diagnostic::Diagnostic;
use crate::picture::{Digits, Picture};
use crate::record::edited::{translate_edited, translate_exponential};
use crate::record::tree::Item;
use crate::record::{Field, Notation, Script, TextNumber};
use crate::syntax::Sign;

impl Decider<'_> {
    /// Gives the field and its number of characters.
    pub(super) fn decide_text_number(
        &mut self,
        item: &Item,
        picture: &Picture,
        mut digits: Digits,
        script: Script,
        sign: Option<Sign>,
    ) -> Result<(Field, u64), Diagnostic> {
        let clauses = &item.entry.clauses;
        if clauses.sign.is_some() && !digits.is_signed {
            let message =
                "this picture has no S, but the item is taken to be signed, since it has SIGN";
            self.log.push(Diagnostic::warning(picture.span, message));
            digits.is_signed = true;
        }
        let Sign { is_leading, is_separate } =
            sign.filter(|_| digits.is_signed).unwrap_or_default();
        let is_blank_when_zero = clauses.is_blank_when_zero;
        if digits.is_signed && is_blank_when_zero {
            return Err(Diagnostic::error(picture.span, "BLANK WHEN ZERO does not go with a sign"));
        }
        if digits.is_signed && script == Script::National && !is_separate {
            return Err(Diagnostic::error(
                picture.span,
                "a signed NATIONAL number needs SIGN SEPARATE",
            ));
        }
        let notation = if is_separate || is_blank_when_zero || script == Script::National {
            Notation::Plain { is_sign_leading: is_leading, is_blank_when_zero }
        } else {
            Notation::Zoned { is_sign_leading: is_leading }
        };
        // A calculated element cannot be an array.
        let is_fraction = digits.scale == digits.count as i32;
        let is_unscaled =
            is_fraction && (is_leading || digits.count == 1) && item.occurs().is_none();
        let number = TextNumber { digits, script, notation, is_unscaled };
        Ok((Field::TextNumber(number), picture.positions + u64::from(is_separate)))
    }

    pub(super) fn decide_edited(
        &mut self,
        item: &Item,
        picture: &Picture,
        symbols: &[char],
        script: Script,
    ) -> Field {
        if let Some(pattern) = translate_exponential(symbols) {
            return Field::Exponential { script, pattern };
        }
        let point = if self.has_decimal_comma { ',' } else { '.' };
        let number = translate_edited(symbols, item.entry.clauses.is_blank_when_zero, point);
        if let Some(number) = number.filter(|number| !number.is_unscaled || item.occurs().is_none())
        {
            let notation = Notation::Edited(number.edited);
            return Field::TextNumber(TextNumber {
                digits: number.digits,
                script,
                notation,
                is_unscaled: number.is_unscaled,
            });
        }
        let message = "no DFDL number pattern matches this picture, so the item is read as text";
        self.log.push(Diagnostic::warning(picture.span, message));
        Field::Text { script, is_justified: false }
    }

    pub(super) fn decide_signed_with_point(
        &mut self,
        item: &Item,
        picture: &Picture,
        digits: Digits,
        sign: Option<Sign>,
    ) -> Result<(Field, u64), Diagnostic> {
        let Sign { is_leading, is_separate } = sign.unwrap_or_default();
        let mut symbols = vec!['9'; digits.count as usize];
        symbols.insert(symbols.len() - digits.scale as usize, '.');
        if is_separate {
            symbols.insert(if is_leading { 0 } else { symbols.len() }, '+');
            return Ok((
                self.decide_edited(item, picture, &symbols, Script::Display),
                picture.positions + 1,
            ));
        }
        if is_leading || item.occurs().is_some() || !matches!(symbols[..], ['9', .., '9']) {
            let error =
                Diagnostic::error(picture.span, "S with a stored point is not supported here");
            return Err(error.help("it needs digits on both sides, a trailing sign and no OCCURS"));
        }
        let message = "with S and a stored point, the last digit is taken to carry the sign";
        self.assume(item, message, "IBM's compiler does not allow both");
        Ok((Field::ZonedWithPoint(digits), picture.positions))
    }
}
