//! The state of an unparse, and the rules that do not depend on types.

mod batch;
mod content;
pub(crate) mod holes;
mod parent;
mod passes;
pub(crate) mod rows;
mod separators;
mod text;

use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

#[cfg(feature = "std")]
pub(crate) use batch::{Carry, run_batch};
pub use passes::{Memo, Memos, Passes, Region};
pub use separators::{OccurrenceStart, SeparatorWriter};
pub use text::{Length, Pad, TextLayout, Truncation};

use crate::bits::{BitOrder, Writer};
use crate::error::fault::{Detail, Fault, fault};
use crate::error::locator::Locator;
use crate::error::site::SchemaInfo;
use crate::expr::variable::{self, Reads};
use crate::layer::{Layer, LayerError};
use crate::{Error, Options, Unparse};

/// A writer, and what forward references and errors need besides.
#[derive(Debug)]
pub struct Unparser<'b> {
    writer: Writer<'b>,
    state: State,
}

#[derive(Debug, Default)]
struct State {
    locator: Locator,
    reads: Reads,
    unknowns: passes::Unknowns,
    is_in_passes: bool,
    /// Whether more passes cannot help.
    is_stalled: bool,
    /// The enclosing box, if its length is constant.
    parent: Option<parent::Parent>,
    max_fill_bytes: u64,
    long_fill_bytes: u64,
    batch: Option<alloc::boxed::Box<batch::Resumption>>,
    rows: Option<alloc::boxed::Box<rows::Run>>,
}

/// The state around the content of a layer.
#[derive(Debug)]
pub struct LayerStart {
    before: passes::Unknowns,
    parent: Option<parent::Parent>,
    start_bits: usize,
    bit_order: BitOrder,
    origin: usize,
}

impl<'b> Deref for Unparser<'b> {
    type Target = Writer<'b>;

    #[inline]
    fn deref(&self) -> &Writer<'b> {
        &self.writer
    }
}

impl DerefMut for Unparser<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.writer
    }
}

/// Appends `value` to `out`, and gives its length in bits.
#[inline(always)]
pub(crate) fn run<T: Unparse + ?Sized>(
    value: &T,
    out: &mut Vec<u8>,
    options: &Options,
) -> Result<u64, Error> {
    if !options.variables.is_empty() {
        variable::check_names(options, value.schema())?;
    }
    // It owns nothing, and the code to drop it would keep it in memory.
    let mut u = ManuallyDrop::new(Unparser::new(out, options));
    if value.unparse_document(&mut u, options).is_ok() {
        let length_bits = u.position_bits();
        u.complete_byte();
        return Ok(length_bits as u64);
    }
    u.rewind(0);
    explain(value, out, options)
}

/// Unparses one batch of rows into `out`. `rows` is lent to the unparser.
#[cfg(feature = "std")]
pub(crate) fn run_rows(
    value: &dyn Unparse,
    out: &mut Vec<u8>,
    options: &Options,
    rows: &mut Option<alloc::boxed::Box<rows::Run>>,
) -> Result<(), Error> {
    variable::check_names(options, value.schema())?;
    let mut u = Unparser::new(out, options);
    u.state.locator.follow(value.schema());
    u.begin_run(rows.take());
    let outcome = match value.unparse_document(&mut u, options) {
        Err(fault) if !crate::parser::rows::is_pause(&fault) => {
            match u.state.rows.as_mut().and_then(|run| run.failure.take()) {
                Some(failure) => Err(failure),
                None => {
                    u.explain(value.schema(), &mut |u| value.unparse_document(u, options)).map(drop)
                }
            }
        }
        _ => Ok(()),
    };
    *rows = u.state.rows.take();
    outcome
}

/// It has an unparser of its own, so that the first one can stay in registers.
#[cold]
#[inline(never)]
fn explain<T: Unparse + ?Sized>(
    value: &T,
    out: &mut Vec<u8>,
    options: &Options,
) -> Result<u64, Error> {
    Unparser::new(out, options).explain(value.schema(), &mut |u| value.unparse_document(u, options))
}

impl<'b> Unparser<'b> {
    #[inline]
    pub(crate) fn new(out: &'b mut Vec<u8>, options: &Options) -> Self {
        let state = State { max_fill_bytes: options.fill_bytes_limit(), ..State::default() };
        Self { writer: Writer::new(out), state }
    }

    /// Runs a failed unparse again, to find out where it fails.
    #[cold]
    pub(crate) fn explain(
        &mut self,
        schema: &'static SchemaInfo,
        unparse: &mut dyn FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<u64, Error> {
        self.rewind_to_order(0, Default::default());
        let (max_fill_bytes, batch) = (self.state.max_fill_bytes, self.state.batch.take());
        let rows = self.state.rows.take();
        self.state = State { max_fill_bytes, batch, ..State::default() };
        self.state.locator.explain(schema);
        self.begin_run(rows);
        unparse(self).map(|()| self.position_bits() as u64).map_err(|fault| {
            let position_bits = self.position_bits() as u64 + self.missing_bits(0);
            self.state.locator.site_bits = self.writer.position_bits();
            let error = self
                .state
                .locator
                .error(&fault, self.writer.position_bits())
                .at_bits(position_bits);
            self.rewind(0);
            error
        })
    }

    fn begin_run(&mut self, mut rows: Option<alloc::boxed::Box<rows::Run>>) {
        rows.iter_mut().for_each(|run| run.restart());
        // What waits for a later batch is not circular, however long it stalls.
        self.state.is_in_passes = rows.as_ref().is_some_and(|run| !run.to.is_empty());
        self.state.rows = rows;
    }

    /// Notes the site that errors from here on belong to.
    #[inline]
    pub fn at(&mut self, site: u32) {
        self.state.locator.site = site;
    }

    /// Notes that the current site is about to unparse a type that other sites share.
    #[inline]
    pub fn enter(&mut self, shared: u32) {
        self.state.locator.enter(shared);
    }

    /// Starts the occurrence at `index` of the array at `site`.
    #[inline]
    pub fn begin_item(&mut self, site: u32, index: usize) {
        self.state.locator.set_index(site, Some(index));
    }

    /// Which variables have been read.
    #[inline]
    pub fn reads(&self) -> &Reads {
        &self.state.reads
    }

    /// Checks the number of occurrences of the element at `site` (section 16.1).
    #[inline]
    pub fn check_count(
        &mut self,
        site: u32,
        count: usize,
        min: u64,
        max: u64,
    ) -> Result<(), Fault> {
        if (min..=max).contains(&(count as u64)) {
            return Ok(());
        }
        self.at(site);
        self.state.locator.set_index(site, None);
        Err(if (count as u64) < min {
            fault!(
                Processing,
                "{} occurrences are fewer than minOccurs, {}",
                Detail::Pair(count as u64, min)
            )
        } else {
            fault!(
                Processing,
                "{} occurrences are more than maxOccurs, {}",
                Detail::Pair(count as u64, max)
            )
        })
    }

    /// Fails if an occurrence in the infoset is a stop value, as the array would not parse again.
    #[inline]
    pub fn refuse_stop_value(&self, is_stop_value: bool) -> Result<(), Fault> {
        if is_stop_value {
            return Err(fault!(Processing, "an occurrence has the dfdl:occursStopValue"));
        }
        Ok(())
    }

    /// Starts the content of a layer.
    #[inline]
    pub fn begin_layer(&mut self) -> LayerStart {
        self.complete_byte();
        self.note_unfinished(true);
        let (before, parent) = (self.state.unknowns, self.state.parent.take());
        let (start_bits, bit_order) = (self.position_bits(), self.bit_order);
        LayerStart { before, parent, start_bits, bit_order, origin: self.move_origin() }
    }

    /// Encodes the content of the layer at `site`, and tells whether all of it was known.
    #[inline]
    pub fn end_layer(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        start: LayerStart,
        outcome: Result<(), Fault>,
    ) -> Result<bool, Fault> {
        let LayerStart { before, parent, start_bits, bit_order, origin } = start;
        self.complete_byte();
        self.restore_origin(origin);
        self.state.parent = parent;
        outcome?;
        self.note_unfinished(false);
        self.set_bit_order(bit_order)?;
        self.at(site);
        let is_known = self.state.unknowns.deferrals == before.deferrals;
        if self.state.rows.is_some() && is_known && self.encode_long(site, layer, start_bits)? {
            return Ok(true);
        }
        let end_bits = self.position_bits();
        let outcome = match layer.encode_in_place(self.bytes_since(start_bits)) {
            Ok(false) => self.encode(layer, start_bits),
            outcome => outcome.map(drop),
        };
        match outcome {
            Err(error) if is_known => return Err(error.into()),
            Ok(()) if is_known || self.position_bits() == end_bits => {}
            _ => {
                self.rewind(start_bits);
                self.forget_holes();
                self.gap(8);
            }
        }
        Ok(is_known)
    }

    /// Replaces the content from `start_bits` on with the data that stands for it.
    fn encode(&mut self, layer: &mut dyn Layer, start_bits: usize) -> Result<(), LayerError> {
        let content = self.bytes_since(start_bits);
        let mut encoded = Vec::with_capacity(content.len());
        layer.encode(content, &mut encoded)?;
        self.rewind(start_bits);
        self.whole_bytes(&encoded);
        Ok(())
    }
}
