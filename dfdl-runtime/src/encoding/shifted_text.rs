//! Whole texts in an encoding with shift bytes, where the bytes of a character depend on its
//! neighbours. Encoded text always starts and ends outside a run.

use alloc::vec::Vec;

use super::charset::SUBSTITUTE_BYTE;
use super::shifted::{SHIFT_IN, SHIFT_OUT};
use super::{Charset, Decoded, Fragment, Shifted, double_byte};
use crate::fault::Fault;
use crate::value::{Text, TextBuf};

#[derive(Clone, Copy)]
enum Code {
    Single(u8),
    Double([u8; 2]),
}

/// The length of some codes once encoded, whichever end of the text they are taken from.
#[derive(Default)]
struct Tally {
    length_bits: usize,
    is_in_run: bool,
}

impl Tally {
    fn add(&mut self, code: Code) -> usize {
        let was_in_run = core::mem::replace(&mut self.is_in_run, matches!(code, Code::Double(_)));
        // The character that opens a run pays for both of its shift bytes.
        let width_bits = match code {
            Code::Single(_) => 8,
            Code::Double(_) if was_in_run => 16,
            Code::Double(_) => 32,
        };
        self.length_bits = self.length_bits.saturating_add(width_bits);
        self.length_bits
    }
}

impl Shifted {
    /// Decodes all of `bytes`, and tells whether they end inside a run.
    pub(crate) fn decode_text(
        &self,
        mut bytes: &[u8],
        mut is_in_run: bool,
        charset: Charset,
        fragment: Fragment,
    ) -> Result<(Text<'static>, bool), Fault> {
        if !is_in_run && let Some(text) = self.single.decode_ascii(bytes) {
            return Ok((text, false));
        }
        let mut text = TextBuf::new();
        loop {
            let step = self.decode_step(bytes, is_in_run);
            is_in_run = step.is_in_run;
            let Some(decoded) = step.decoded else { break };
            if decoded == Decoded::Fragment && fragment == Fragment::Skip {
                break;
            }
            let (c, length_bytes) = charset.apply_policy(decoded, bytes)?;
            text.push(c);
            text.extend(step.second);
            bytes = &bytes[length_bytes..];
        }
        Ok((text.into_text(), is_in_run))
    }

    /// The part of `text` that each code stands for, with that code unless it is unmappable.
    fn split_codes<'t>(
        &self,
        mut text: &'t str,
    ) -> impl Iterator<Item = (&'t str, Result<Code, char>)> {
        core::iter::from_fn(move || {
            let mut characters = text.chars();
            let first = characters.next()?;
            let single_bytes = first.len_utf8();
            let pair = characters.next().and_then(|second| self.double.encode_pair(first, second));
            let (length_bytes, code) = match (pair, self.single.encode(first)) {
                (Some(code), _) => (text.len() - characters.as_str().len(), Ok(Code::Double(code))),
                (None, Some(byte)) => (single_bytes, Ok(Code::Single(byte))),
                (None, None) => {
                    (single_bytes, self.double.encode(first).map(Code::Double).ok_or(first))
                }
            };
            let part;
            (part, text) = text.split_at(length_bytes);
            Some((part, code))
        })
    }

    /// What ICU writes for the unmappable `c` (section 11.2.1.3).
    fn choose_substitute(&self, c: char) -> Code {
        match self.narrow_substitutes.get(c.into()) {
            Some(_) => Code::Single(SUBSTITUTE_BYTE),
            None => Code::Double(double_byte::SUBSTITUTE),
        }
    }

    /// Gives the bytes of `text` to `write`, a character at a time.
    pub(crate) fn encode_text(
        &self,
        text: &str,
        charset: Charset,
        mut write: impl FnMut(&[u8]),
    ) -> Result<(), Fault> {
        let mut is_in_run = false;
        for (_, code) in self.split_codes(text) {
            let code = code.or_else(|c| charset.unmappable(c, self.choose_substitute(c)))?;
            match (code, is_in_run) {
                (Code::Single(byte), false) => write(&[byte]),
                (Code::Single(byte), true) => write(&[SHIFT_IN, byte]),
                (Code::Double([lead, trail]), false) => write(&[SHIFT_OUT, lead, trail]),
                (Code::Double(code), true) => write(&code),
            }
            is_in_run = matches!(code, Code::Double(_));
        }
        if is_in_run {
            write(&[SHIFT_IN]);
        }
        Ok(())
    }

    /// The length of `text` once encoded, taking an unmappable character as replaced.
    pub(super) fn length_bits(&self, text: &str) -> usize {
        let mut tally = Tally::default();
        for (_, code) in self.split_codes(text) {
            tally.add(code.unwrap_or_else(|c| self.choose_substitute(c)));
        }
        tally.length_bits
    }

    pub(super) fn count_codes(&self, text: &str) -> usize {
        self.split_codes(text).count()
    }

    /// The longest start or end of `text` that has at most `max_bits` and `max_codes`.
    pub(crate) fn truncate<'t>(
        &self,
        text: &'t str,
        max_bits: usize,
        max_codes: usize,
        keeps_end: bool,
    ) -> &'t str {
        let mut codes: Vec<_> = self.split_codes(text).collect();
        if keeps_end {
            codes.reverse();
        }
        let mut tally = Tally::default();
        let kept = codes.into_iter().take(max_codes).take_while(|(_, code)| {
            tally.add(code.unwrap_or_else(|c| self.choose_substitute(c))) <= max_bits
        });
        let length_bytes = kept.map(|(part, _)| part.len()).sum();
        if keeps_end { &text[text.len() - length_bytes..] } else { &text[..length_bytes] }
    }
}
