//! A whole parse: a quick run, and a second one to explain if that is needed.

use alloc::format;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use super::{Parser, State};
use crate::api::options::DEFAULT_OPTIONS;
use crate::bits::Reader;
use crate::error::fault::{Class, Fault};
use crate::error::site::SchemaInfo;
use crate::expr::variable;
use crate::{Error, ErrorKind, Options, Parse};

/// How much of the input a value must take.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    Whole,
    Prefix,
}

/// Parses a `T` with no options, and gives `finish` the value and its length in bits.
///
/// The second run gives only an error, so that the value of the first can stay in registers.
#[inline(always)]
pub(crate) fn run_plain<'a, T: Parse<'a>, R>(
    input: &'a [u8],
    extent: Extent,
    finish: impl FnOnce(T, usize) -> R,
) -> Result<R, Error> {
    // It owns nothing, and the code to drop it would keep it in memory.
    let mut p = ManuallyDrop::new(Parser::new(input, DEFAULT_OPTIONS).with_extent(extent));
    match T::parse_document(&mut p, DEFAULT_OPTIONS) {
        Ok(value) if extent == Extent::Prefix || !p.has_left_over(DEFAULT_OPTIONS) => {
            Ok(finish(value, p.position_bits))
        }
        _ => Err(explain_plain::<T>(input, extent)),
    }
}

#[cold]
#[inline(never)]
fn explain_plain<'a, T: Parse<'a>>(input: &'a [u8], extent: Extent) -> Error {
    explain::<T>(input, DEFAULT_OPTIONS, extent).err().unwrap_or_else(|| {
        let message = "a layer or a function failed once, but not when it was called again";
        Error::new(ErrorKind::Processing, message.into())
    })
}

/// Parses a `T`, and gives `finish` the value, its length in bits and the recoverable errors.
#[inline]
pub(crate) fn run<'a, T: Parse<'a>, R>(
    input: &'a [u8],
    options: &Options,
    extent: Extent,
    finish: impl FnOnce(T, usize, Vec<Error>) -> R,
) -> Result<R, Error> {
    if !options.variables.is_empty() {
        variable::check_names(options, T::SCHEMA)?;
    }
    if options.trace.is_none() {
        let mut p = Parser::new(input, options).with_extent(extent);
        match T::parse_document(&mut p, options) {
            Ok(value) if p.is_clean(options, extent) => {
                return Ok(finish(value, p.position_bits, Vec::new()));
            }
            outcome => p.check_complete(options, outcome.err())?,
        }
    }
    let (value, length_bits, errors) = explain(input, options, extent)?;
    Ok(finish(value, length_bits, errors))
}

#[cold]
#[inline(never)]
fn explain<'a, T: Parse<'a>>(
    input: &'a [u8],
    options: &Options,
    extent: Extent,
) -> Result<(T, usize, Vec<Error>), Error> {
    let mut p = Parser::explaining(input, options, T::SCHEMA).with_extent(extent);
    match T::parse_document(&mut p, options) {
        Ok(value) => p.conclude(options, extent).map(|errors| (value, p.position_bits, errors)),
        Err(fault) => Err(p.fail(options, fault)),
    }
}

impl<'a> Parser<'a> {
    #[inline]
    pub(crate) fn new(input: &'a [u8], options: &Options) -> Self {
        let length_bits = options.length_bits.and_then(|bits| usize::try_from(bits).ok());
        let mut reader = Reader::new(input, length_bits.unwrap_or(usize::MAX));
        reader.is_open = options.partial_input;
        reader.set_work_limit(options.work_limit(input.len()));
        let state = State {
            empty_occurrences_left: options.empty_occurrences_limit(input.len()),
            decoded_bytes_left: options.decoded_bytes_limit(input.len()),
            is_partial: options.partial_input,
            ..State::default()
        };
        Self { reader, state, tapes: &[] }
    }

    #[inline(always)]
    pub(super) fn with_extent(mut self, extent: Extent) -> Self {
        self.state.is_message = extent == Extent::Prefix;
        // The end of the input is not the end of a message, as that of a box would be.
        self.reader.is_open |= self.state.is_message;
        self
    }

    pub(crate) fn explaining(
        input: &'a [u8],
        options: &Options,
        schema: &'static SchemaInfo,
    ) -> Self {
        let mut p = Self::new(input, options);
        p.state.locator.explain(schema).trace = options.trace;
        p
    }

    /// Data comes in bytes, so the rest of the last one is left over only if the length is in bits.
    #[inline]
    pub(super) fn has_left_over(&self, options: &Options) -> bool {
        self.remaining_bits() > if options.length_bits.is_some() { 0 } else { 7 }
    }

    /// Whether a parse that gave a value has nothing to report.
    #[inline]
    pub(crate) fn is_clean(&self, options: &Options, extent: Extent) -> bool {
        self.state.recoverable_errors == 0
            && !(extent == Extent::Whole && self.has_left_over(options))
            && !(options.partial_input && self.reached_end())
    }

    /// Whether more input could change the outcome.
    pub(super) fn is_incomplete(&self, options: &Options, fault: Option<&Fault>) -> bool {
        options.partial_input
            && self.reached_end()
            && fault.is_none_or(|fault| fault.class() != Class::Limit)
    }

    /// Fails if more input could change the outcome.
    #[cold]
    pub(crate) fn check_complete(
        &self,
        options: &Options,
        fault: Option<Fault>,
    ) -> Result<(), Error> {
        if self.is_incomplete(options, fault.as_ref()) {
            let error = Error::new(ErrorKind::NeedMoreInput, "more input is needed".into());
            return Err(error.at_bits(self.end_bits() as u64));
        }
        Ok(())
    }

    pub(crate) fn fail(&mut self, options: &Options, fault: Fault) -> Error {
        let incomplete = self.check_complete(options, Some(fault)).err();
        incomplete.unwrap_or_else(|| {
            let error = self.explain_fault(&fault, 0);
            self.name_byte_order_mark(error)
        })
    }

    /// The recoverable errors of a parse that gave a value.
    pub(crate) fn conclude(
        &mut self,
        options: &Options,
        extent: Extent,
    ) -> Result<Vec<Error>, Error> {
        self.check_complete(options, None)?;
        let position_bits = self.state.locator.in_stream(self.position_bits);
        let has_left_over = extent == Extent::Whole && self.has_left_over(options);
        match &mut self.state.locator.explanation {
            Some(_) if has_left_over => {}
            Some(explanation) => return Ok(core::mem::take(&mut explanation.recoverable_errors)),
            None => return Ok(Vec::new()),
        }
        let at_least = if self.state.is_partial { "at least " } else { "" };
        let message = match self.remaining_bits() {
            8 => format!("{at_least}1 byte remains"),
            bits if bits.is_multiple_of(8) => format!("{at_least}{} bytes remain", bits / 8),
            bits => format!("{at_least}{bits} bits remain"),
        };
        let causes = self.rejection_at(self.position_bits, 0).into_iter().collect();
        let error = Error::new(ErrorKind::LeftOverData, message).caused_by(causes);
        Err(self.name_byte_order_mark(error.at_bits(position_bits)))
    }
}
