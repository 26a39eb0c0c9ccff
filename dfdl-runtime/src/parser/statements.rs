//! Asserts and discriminators (sections 7.5 and 7.6).

use alloc::format;

use super::Parser;
use crate::ErrorKind;
use crate::encoding::Charset;
use crate::error::fault::{Fault, fault};
use crate::regex::Regex;
use crate::value::Text;

/// What a test's pattern found.
#[derive(Debug, Clone, Copy)]
pub struct Match {
    start_bits: usize,
    length_bits: Option<usize>,
}

impl Match {
    /// Whether the test holds.
    #[inline]
    pub fn holds(self, accepts_empty_match: bool) -> bool {
        self.length_bits.is_some_and(|length_bits| length_bits > 0 || accepts_empty_match)
    }
}

impl Parser<'_> {
    /// Whether a test's pattern matches the data here.
    ///
    /// An empty match fails (section 7.5.1), unless it is accepted and the pattern looks ahead.
    #[inline]
    pub fn looking_at(
        &mut self,
        pattern: &Regex<'_>,
        charset: Charset,
        accepts_empty_match: bool,
    ) -> Result<bool, Fault> {
        Ok(self.match_here(pattern, charset)?.holds(accepts_empty_match))
    }

    /// Matches a test's pattern, and consumes nothing.
    #[inline]
    pub fn match_here(&mut self, pattern: &Regex<'_>, charset: Charset) -> Result<Match, Fault> {
        let outset_bits = self.position_bits;
        self.align(charset.encoding.alignment_bits())?;
        let (start_bits, length_bits) = (self.position_bits, pattern.match_bits(self, charset));
        self.reader.position_bits = outset_bits;
        Ok(Match { start_bits, length_bits: length_bits? })
    }

    /// [`Self::pattern_bits`], for a pattern that a test has just `found`.
    #[inline]
    pub fn pattern_bits_again(
        &self,
        found: Match,
        pattern: &Regex<'_>,
        charset: Charset,
    ) -> Result<usize, Fault> {
        if found.start_bits == self.position_bits {
            return Ok(found.length_bits.unwrap_or(0));
        }
        core::hint::cold_path();
        self.pattern_bits(pattern, charset)
    }

    /// The fault for a test that does not hold.
    #[inline]
    pub fn assertion_failed(&mut self, message: &str) -> Fault {
        self.computed_assertion_failed(self.is_explaining().then(|| Ok(Text::borrowed(message))))
    }

    /// Likewise, where the message is an expression. Only the run that explains evaluates that.
    #[inline]
    pub fn computed_assertion_failed(&mut self, message: Option<Result<Text<'_>, Fault>>) -> Fault {
        if let Some(message) = message {
            self.keep_message(message);
        }
        fault!(Processing, "assertion failed")
    }

    /// A message that cannot be computed must not hide the failure that it is about.
    #[cold]
    fn keep_message(&mut self, message: Result<Text<'_>, Fault>) {
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.message = Some(match message {
                Ok(message) => format!("assertion failed: {message}"),
                Err(fault) => format!("assertion failed, and so did its message: {fault}"),
            });
        }
    }

    /// Notes the failure of an assert whose `failureType` is `recoverableError`.
    #[cold]
    pub fn recover(&mut self, fault: Fault) {
        self.state.recoverable_errors = self.state.recoverable_errors.saturating_add(1);
        let locator = &mut self.state.locator;
        if locator.explanation.is_some() {
            let error =
                locator.error_of_kind(ErrorKind::Validation, &fault, self.reader.position_bits);
            locator.explanation.iter_mut().for_each(|it| it.recoverable_errors.push(error.clone()));
        }
    }
}
