//! The errors of one run.

use std::collections::HashSet;

use crate::diagnostic::{Diagnostic, Result};

/// More messages than this would not be read.
const MAX_MESSAGES: usize = 50;

/// The places of one message are only counted, so there can be more of those.
const MAX_ERRORS: usize = 5_000;

/// Distinct errors, in the order of finding.
#[derive(Default)]
pub struct Errors {
    ordered: Vec<Diagnostic>,
    known: HashSet<Diagnostic>,
    messages: HashSet<String>,
}

impl Errors {
    pub fn push(&mut self, error: Diagnostic) {
        if !self.is_full() && self.known.insert(error.clone()) {
            self.messages.insert(error.message().to_owned());
            self.ordered.push(error);
        }
    }

    /// Takes the error, if there is one, so that work can go on.
    pub fn keep<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Whether looking for more is wasted work.
    pub fn is_full(&self) -> bool {
        self.messages.len() >= MAX_MESSAGES || self.ordered.len() >= MAX_ERRORS
    }

    /// Gives `value` if there are no errors.
    pub fn finish<T>(self, value: T) -> std::result::Result<T, Vec<Diagnostic>> {
        if self.ordered.is_empty() { Ok(value) } else { Err(self.ordered) }
    }
}

impl Extend<Diagnostic> for Errors {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, errors: I) {
        errors.into_iter().for_each(|error| self.push(error));
    }
}
