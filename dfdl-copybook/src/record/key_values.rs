//! The values that a rule asks of a field: as an expression sees them, and as they are stored.

use super::{Field, Notation, Script, TextNumber};
use crate::options::{ByteOrder, Padding};
use crate::picture::Digits;
use crate::platform::Platform;
use crate::syntax::{Literal, Values};

/// The most values of a range that are listed one by one.
const MAX_LISTED: u128 = 256;
const MAX_TEXT_BYTES: usize = 256;

/// A value of the field's element.
pub enum Wanted {
    Text(String),
    Number(String),
    Range(String, String),
    Nil,
}

/// The field that a rule tests.
pub struct Key<'a> {
    pub name: &'a str,
    pub field: &'a Field,
    pub bytes: usize,
    pub platform: &'a Platform<'a>,
}

/// A text as it is stored, without the padding that fills the rest of the field.
struct StoredText {
    bytes: Vec<u8>,
    /// The characters, if the rule gave those and not bytes.
    text: Option<String>,
}

impl Key<'_> {
    fn is_text(&self) -> bool {
        matches!(self.field, Field::Text { script: Script::Display, .. })
            && self.bytes <= MAX_TEXT_BYTES
    }

    fn is_justified(&self) -> bool {
        matches!(self.field, Field::Text { is_justified: true, .. })
    }

    fn unsupported(&self) -> String {
        format!("{} is not a kind of field that a rule can test there", self.name)
    }

    fn misfit(&self, literal: &Literal) -> String {
        format!("{} cannot hold {literal}", self.name)
    }

    pub fn list_wanted(&self, values: &[Values]) -> Result<Vec<Wanted>, String> {
        let mut wanted = Vec::new();
        for values in values {
            if self.is_text() {
                for stored in self.list_texts(values)? {
                    wanted.extend(
                        self.list_padded(stored, &values.first)?.into_iter().map(Wanted::Text),
                    );
                }
            } else if self.field.digits().is_none() {
                return Err(self.unsupported());
            } else if let Some(last) = &values.last {
                wanted.push(Wanted::Range(
                    self.parse_number(&values.first)?,
                    self.parse_number(last)?,
                ));
            } else if is_blank(&values.first) && self.field.can_be_blank() {
                wanted.push(Wanted::Nil);
            } else {
                wanted.push(Wanted::Number(self.parse_number(&values.first)?));
            }
        }
        Ok(wanted)
    }

    /// The element's value when spaces pad the text, and when low-values do.
    fn list_padded(&self, stored: StoredText, literal: &Literal) -> Result<Vec<String>, String> {
        let decode =
            || stored.bytes.iter().map(|byte| self.platform.charset.decode_byte(*byte)).collect();
        let text: String =
            stored.text.clone().or_else(decode).ok_or_else(|| self.misfit(literal))?;
        let trimmed = if self.platform.padding == Padding::Spaces { ' ' } else { '\0' };
        let pad = |padding: &str| {
            let padding = padding.repeat(self.bytes - stored.bytes.len());
            if self.is_justified() {
                format!("{padding}{text}").trim_start_matches(trimmed).to_owned()
            } else {
                format!("{text}{padding}").trim_end_matches(trimmed).to_owned()
            }
        };
        let mut texts = vec![pad(" "), pad("\0")];
        texts.dedup();
        Ok(texts)
    }

    fn store_text(&self, literal: &Literal) -> Result<StoredText, String> {
        let encode = |text| self.platform.charset.encode(text).ok_or_else(|| self.misfit(literal));
        let fill = |bytes: &[u8]| bytes.iter().copied().cycle().take(self.bytes).collect();
        let (bytes, text) = match literal {
            Literal::Text(text) => {
                let text = text.trim_end_matches(' ');
                (encode(text)?, Some(text.to_owned()))
            }
            Literal::Bytes(bytes) => (bytes.clone(), None),
            Literal::AllText(text) => (fill(&encode(text)?), None),
            Literal::AllBytes(bytes) => (fill(bytes), None),
        };
        if bytes.len() <= self.bytes {
            Ok(StoredText { bytes, text })
        } else {
            Err(self.misfit(literal))
        }
    }

    /// A range follows the order of the file's encoding, which expressions do not, so it is listed.
    fn list_texts(&self, values: &Values) -> Result<Vec<StoredText>, String> {
        let first = self.store_text(&values.first)?;
        let Some(last) = &values.last else { return Ok(vec![first]) };
        let last = self.store_text(last)?;
        match (first.bytes.split_last(), last.bytes.split_last()) {
            (Some((low, start)), Some((high, same))) if start == same && low <= high => {
                let stored = |byte| StoredText { bytes: [start, &[byte]].concat(), text: None };
                Ok((*low..=*high).map(stored).collect())
            }
            _ => Err(format!(
                "the ends of {values} must differ only in their last character, and rise"
            )),
        }
    }

    /// Gives a literal of an expression.
    fn parse_number(&self, literal: &Literal) -> Result<String, String> {
        let text = match literal {
            Literal::Text(text) => text.trim().trim_start_matches('+'),
            Literal::AllText(text) if text == "0" => "0",
            _ => "",
        };
        let magnitude = text.strip_prefix('-').unwrap_or(text);
        let digits = magnitude.replacen('.', "", 1);
        let is_number =
            (1..=40).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        let is_signed = self.field.digits().is_some_and(|digits| digits.is_signed);
        if is_number && (is_signed || magnitude == text) {
            Ok(text.to_owned())
        } else {
            Err(self.misfit(literal))
        }
    }

    /// Regular expressions over bytes, one of which matches if the field has one of the values.
    pub fn list_patterns(&self, values: &[Values]) -> Result<Vec<String>, String> {
        let mut patterns = Vec::new();
        for values in values {
            if self.is_text() {
                patterns.extend(
                    self.list_texts(values)?.iter().map(|stored| self.match_text(&stored.bytes)),
                );
                continue;
            }
            let parse = |literal| {
                self.parse_number(literal)?.parse::<u128>().map_err(|_| self.unsupported())
            };
            let low = parse(&values.first)?;
            let high = values.last.as_ref().map_or(Ok(low), parse)?;
            if high.checked_sub(low).is_none_or(|width| width >= MAX_LISTED) {
                return Err(format!("{values} must have from 1 to {MAX_LISTED} values"));
            }
            let digits = self
                .field
                .digits()
                .filter(|digits| digits.scale == 0)
                .ok_or_else(|| self.unsupported())?;
            if high.to_string().len() > digits.count as usize {
                return Err(self.misfit(values.last.as_ref().unwrap_or(&values.first)));
            }
            for number in low..=high {
                patterns.push(self.match_number(number, digits).ok_or_else(|| self.unsupported())?);
            }
        }
        Ok(patterns)
    }

    fn match_text(&self, bytes: &[u8]) -> String {
        let padding = match self.bytes - bytes.len() {
            0 => String::new(),
            count => format!("[{}]{{{count}}}", escape(&[self.platform.charset.space_byte(), 0])),
        };
        if self.is_justified() { padding + &escape(bytes) } else { escape(bytes) + &padding }
    }

    /// Matches a whole number that is not negative, with any of the signs that say so.
    fn match_number(&self, number: u128, digits: Digits) -> Option<String> {
        let charset = self.platform.charset;
        let spell = |count: usize| -> Vec<u8> {
            format!("{number:0count$}").bytes().map(|digit| digit - b'0').collect()
        };
        let any_of = |bytes: &[u8]| format!("[{}]", escape(bytes));
        match self.field {
            Field::TextNumber(TextNumber {
                notation: Notation::Zoned { is_sign_leading }, ..
            }) => {
                let signed_index = if *is_sign_leading { 0 } else { self.bytes - 1 };
                let match_digit = |(index, digit): (usize, u8)| {
                    let plain = digit + if charset.is_ebcdic() { 0xF0 } else { b'0' };
                    let positive = if charset.is_ebcdic() {
                        0xC0 + digit
                    } else {
                        b"{ABCDEFGHI"[usize::from(digit)]
                    };
                    if index == signed_index && digits.is_signed {
                        any_of(&[plain, positive])
                    } else {
                        escape(&[plain])
                    }
                };
                Some(spell(self.bytes).into_iter().enumerate().map(match_digit).collect())
            }
            Field::Packed(_) => {
                let nibbles = spell(2 * self.bytes - 1);
                let (last, pairs) = nibbles.split_last()?;
                let start: Vec<u8> = pairs.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect();
                Some(escape(&start) + &any_of(&[0xA, 0xC, 0xE, 0xF].map(|sign| last << 4 | sign)))
            }
            Field::Binary(_, order) => {
                let mut bytes = number.to_le_bytes()[..self.bytes].to_vec();
                if *order == ByteOrder::Big {
                    bytes.reverse();
                }
                let bits = 8 * self.bytes as u32 - u32::from(digits.is_signed);
                (128 - number.leading_zeros() <= bits).then(|| escape(&bytes))
            }
            _ => None,
        }
    }
}

fn is_blank(literal: &Literal) -> bool {
    match literal {
        Literal::Text(text) | Literal::AllText(text) => text.trim().is_empty(),
        Literal::Bytes(_) => false,
        Literal::AllBytes(bytes) => bytes == &[0],
    }
}

fn escape(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("\\x{byte:02X}")).collect()
}
