//! The state of a parse, and the rules of section 9 that do not depend on types.

mod absence;
mod batch;
#[cfg(feature = "std")]
pub(crate) mod batch_run;
mod content;
mod daffodil;
mod delimiters;
mod hints;
pub mod inspect;
mod layer;
mod level;
mod members;
mod occurs;
mod padding;
#[cfg(feature = "std")]
pub(crate) mod piece;
mod row_end;
pub(crate) mod rows;
mod run;
mod statements;
mod tapes;
mod uncertainty;

use core::fmt::Display;
use core::ops::{Deref, DerefMut};

pub use absence::Start;
#[cfg(feature = "std")]
pub(crate) use batch::Checkpoint;
pub use daffodil::DaffodilRules;
pub use delimiters::Separators;
pub use members::{Member, Members};
pub use occurs::{ABSENT, Attempt, OMITTED, Occurs, OccursRules};
pub use padding::BytePadding;
pub use row_end::RowEnd;
pub use rows::PAUSE;
pub(crate) use run::{Extent, run, run_plain};
pub use uncertainty::{Branches, EmptyRetry};

use crate::bits::Reader;
use crate::error::locator::Locator;
use crate::error::site::TraceEvent;
use crate::expr::variable::Reads;
use crate::stream::tape::Tape;

/// A reader, and what backtracking and errors need besides.
#[derive(Debug)]
pub struct Parser<'a> {
    reader: Reader<'a>,
    state: State,
    /// The data of a stream and of its layers, if this is a batch of it.
    tapes: &'a [Tape],
}

#[derive(Debug, Default)]
struct State {
    locator: Locator,
    /// How many of the enclosing points of uncertainty no discriminator has resolved.
    unresolved: u32,
    recoverable_errors: u32,
    reads: Reads,
    /// The site of the element last found to be nil.
    nil_site: Option<u32>,
    empty_occurrences_left: u64,
    decoded_bytes_left: u64,
    /// `Options::partial_input`
    is_partial: bool,
    /// Whether the value may be followed by others, as a message of a stream is.
    is_message: bool,
    /// The members, as of gzip, that a layer decoded and its sequence did not reach.
    unreached_bits: core::ops::Range<usize>,
    batch: Option<alloc::boxed::Box<batch::Batch>>,
    window: rows::Window,
    rows: Option<alloc::boxed::Box<rows::Run>>,
}

impl<'a> Deref for Parser<'a> {
    type Target = Reader<'a>;

    #[inline]
    fn deref(&self) -> &Reader<'a> {
        &self.reader
    }
}

impl DerefMut for Parser<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.reader
    }
}

impl Parser<'_> {
    /// Notes the site that errors from here on belong to.
    #[inline]
    pub fn at(&mut self, site: u32) {
        self.state.locator.site = site;
        self.state.locator.site_bits = self.reader.position_bits;
    }

    /// Notes that the current site is about to parse a type that other sites share.
    #[inline]
    pub fn enter(&mut self, shared: u32) {
        self.state.locator.enter(shared);
    }

    /// Which variables have been read.
    #[inline]
    pub fn reads(&self) -> &Reads {
        &self.state.reads
    }

    /// Whether this is the run that explains errors.
    #[inline(always)]
    pub fn is_explaining(&self) -> bool {
        self.state.locator.explanation.is_some()
    }

    /// Reports the simple element at the current site, which has just been parsed.
    pub fn trace(&self, value: &dyn Display) {
        self.report(Some(value));
    }

    /// Likewise, if it is nillable.
    pub fn trace_nillable(&self, value: &crate::Nillable<impl Display>) {
        self.report(value.value().map(|value| value as _));
    }

    fn report(&self, value: Option<&dyn Display>) {
        let Locator { site, site_bits, explanation, .. } = &self.state.locator;
        if let Some(explanation) = explanation
            && let Some(listener) = explanation.trace
        {
            listener(&TraceEvent::Field {
                path: &self.state.locator.path(*site),
                position_bits: self.state.locator.in_stream(*site_bits),
                length_bits: self.position_bits.saturating_sub(*site_bits) as u64,
                value,
            });
        }
    }
}
