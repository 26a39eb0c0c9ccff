//! Parses the piece of a stream that is at hand: a message, or a batch of items.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::batch::{Batch, Checkpoint};
use super::{Extent, Parser};
use crate::error::fault::{Class, Fault};
use crate::error::watch::Watch;
use crate::expr::variable;
use crate::stream::sites::RowSites;
use crate::{Error, Options, Parse};

/// Data from a stream.
pub(crate) struct Piece<'a, 'o> {
    pub input: &'a [u8],
    pub options: &'o Options,
    /// How much of the stream has gone by, and is not in `input`.
    pub origin_bytes: u64,
    /// Set if bad messages are set aside.
    pub rejecting: Option<(u32, &'static RowSites)>,
}

pub(crate) enum Outcome<T, End> {
    Parsed {
        value: T,
        end: End,
        recoverable_errors: Vec<Error>,
    },
    Short {
        needed_bytes: usize,
    },
    /// A message is bad, and takes so many bytes.
    Rejected {
        error: Error,
        length_bytes: usize,
    },
}

impl<'a> Piece<'a, '_> {
    /// Parses a message. It ends at a length in bytes.
    pub fn message<T: Parse<'a>>(&self) -> Result<Outcome<T, usize>, Error> {
        let (mut p, mut outcome) = self.run::<T>(false, None)?;
        if p.is_incomplete(self.options, outcome.as_ref().err()) {
            return Ok(p.short());
        }
        if outcome.is_err() || p.state.recoverable_errors > 0 || self.options.trace.is_some() {
            (p, outcome) = self.run(true, None)?;
        }
        let extent = p.state.locator.watch().and_then(|it| it.row.as_ref()?.extent);
        let value = match (outcome, extent) {
            (Err(fault), Some(_)) if p.is_incomplete(self.options, Some(&fault)) => {
                return Ok(p.short());
            }
            (Err(fault), Some(extent))
                if fault.class() == Class::Processing && extent.end_bits > 0 =>
            {
                let length_bytes = extent.end_bits.div_ceil(8) as usize;
                return Ok(Outcome::Rejected { error: p.fail(self.options, fault), length_bytes });
            }
            (outcome, _) => outcome.map_err(|fault| p.fail(self.options, fault))?,
        };
        let recoverable_errors = p.conclude(self.options, Extent::Prefix)?;
        Ok(Outcome::Parsed { value, end: p.position_bits.div_ceil(8), recoverable_errors })
    }

    /// Parses the header and a batch of the array at `site`. It ends at a checkpoint, unless the
    /// document has ended.
    pub fn batch<T: Parse<'a>>(
        &self,
        site: u32,
        checkpoint: Option<Checkpoint>,
    ) -> Result<Outcome<T, Option<Checkpoint>>, Error> {
        let (options, is_partial) = (self.options, self.options.partial_input);
        let batch = || Some(Box::new(Batch { site, is_partial, checkpoint, ..Batch::default() }));
        let (mut p, mut outcome) = self.run::<T>(false, batch())?;
        let reached = p.state.batch.take().filter(|batch| batch.has_advanced && outcome.is_ok());
        let end = reached.and_then(|batch| batch.checkpoint);
        let is_final = end.is_none();
        if is_final && outcome.is_ok() && !p.has_left_over(options) {
            // Only the end of the input shows that nothing is left over.
            p.touch_limit();
        }
        if is_final && p.is_incomplete(options, outcome.as_ref().err()) {
            return Ok(p.short());
        }
        if is_final || p.state.recoverable_errors > 0 {
            (p, outcome) = self.run(true, batch())?;
        }
        let value = outcome.map_err(|fault| p.fail(options, fault))?;
        let recoverable_errors = if is_final {
            p.conclude(options, Extent::Whole)?
        } else {
            p.state.locator.explanation.map(|it| it.recoverable_errors).unwrap_or_default()
        };
        Ok(Outcome::Parsed { value, end, recoverable_errors })
    }

    /// Not inlined, so that streams add one copy of the root's parser to a program.
    #[inline(never)]
    fn run<T: Parse<'a>>(
        &self,
        explains: bool,
        batch: Option<Box<Batch>>,
    ) -> Result<(Parser<'a>, Result<T, Fault>), Error> {
        let Self { input, options, origin_bytes, rejecting } = *self;
        if !options.variables.is_empty() {
            variable::check_names(options, T::SCHEMA)?;
        }
        let p = match explains {
            true => Parser::explaining(input, options, T::SCHEMA),
            false => Parser::new(input, options),
        };
        let mut p = p.with_extent(if batch.is_some() { Extent::Whole } else { Extent::Prefix });
        if let Some(explanation) = &mut p.state.locator.explanation {
            explanation.origin_bits = origin_bytes * 8;
            explanation.watch = rejecting.map(|(site, sites)| Watch::new(site, sites));
        }
        p.state.batch = batch;
        let outcome = T::parse_document(&mut p, options);
        Ok((p, outcome))
    }
}

impl Parser<'_> {
    fn short<T, End>(&self) -> Outcome<T, End> {
        Outcome::Short { needed_bytes: self.needed_bits().div_ceil(8) }
    }
}
