//! Asserts and discriminators (sections 7.5 and 7.6).

use alloc::format;

use super::Parser;
use crate::ErrorKind;
use crate::encoding::Charset;
use crate::error::fault::{Fault, fault};
use crate::regex::Regex;
use crate::value::Text;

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
        let start_bits = self.position_bits;
        self.align(charset.encoding.alignment_bits())?;
        let length_bits = pattern.match_bits(self, charset);
        self.reader.position_bits = start_bits;
        Ok(length_bits?.is_some_and(|length_bits| length_bits > 0 || accepts_empty_match))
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
