//! Reads a document a batch at a time, with its row arrays wherever they are.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::Read;

use super::ReadMessages;
use super::feed::Feed;
use super::part::{Part, Stop, is_same_array, passes_through};
use super::reject::{Reject, Rejects};
use super::sites::{InParts, RowSites};
use super::tape::TapeId;
use crate::error::fault::Fault;
use crate::error::site::SchemaInfo;
use crate::error::watch::Watch;
use crate::parser::Parser;
use crate::parser::batch_run::{Attempt, Ending, Setup};
use crate::parser::rows::{Level, Pace};
use crate::{Error, ErrorKind, Options, Parse};

/// How much input a batch is to have. Its value then stays in the processor's cache.
const BATCH_BYTES: u64 = 64 << 10;

/// What is before the rows is parsed in each batch. Longer batches make up for that, up to here.
const MAX_BATCH_BYTES: u64 = 1 << 20;

/// What reading on has led to.
#[derive(Debug)]
pub enum Next<V> {
    /// A batch, and what was made of it. Recoverable errors come with it.
    Batch(V, Vec<Error>),
    /// A row that has been set aside.
    Reject(Reject),
    /// The last batch has been delivered before.
    End,
}

/// The batches of one document.
pub struct Batches {
    pub(super) schema: &'static SchemaInfo,
    pub(super) sites: &'static RowSites,
    pub(super) options: Options,
    pub(super) feed: Feed,
    pub(super) levels: Vec<Level>,
    /// Those of the batch before, whose data is kept in order to explain an error in full.
    pub(super) earlier: Vec<Level>,
    pub(super) only: Vec<u32>,
    pub(super) stop_bits: u64,
    /// Parses the root for nothing but its fault.
    pub(super) try_root: fn(&mut Parser<'_>, &Options) -> Option<Fault>,
    is_prefix: bool,
    /// How much more than a batch is read ahead, so that its last row is all there.
    ahead_bytes: u64,
    pub(super) rejects: Option<Rejects>,
    pub(super) has_ended: bool,
}

impl Batches {
    /// Starts on a document whose root is a `T`.
    pub fn new<T: ReadMessages + InParts>(options: &Options) -> Self {
        let mut options = options.clone().partial_input(false);
        (options.length_bits, options.trace) = (None, None);
        Self {
            schema: <T::Borrowed<'_> as Parse<'_>>::SCHEMA,
            sites: T::PARSED,
            options,
            feed: Feed::new(),
            levels: Vec::new(),
            earlier: Vec::new(),
            only: Vec::new(),
            stop_bits: u64::MAX,
            try_root: |p, options| T::Borrowed::parse_document(p, options).err(),
            is_prefix: false,
            ahead_bytes: BATCH_BYTES,
            rejects: None,
            has_ended: false,
        }
    }

    /// Keeps whole each row of the array that `sites` lead to.
    pub fn keep_rows_whole(&mut self, sites: &[u32]) {
        self.only = sites.into();
    }

    /// Lets data follow the root.
    pub fn take_prefix(&mut self) {
        self.is_prefix = true;
    }

    /// How much of the stream has been read.
    pub fn read_bytes(&self) -> u64 {
        self.feed.tapes[0].end_bytes()
    }

    /// The stretch of the stream that is at hand around a position, and where it starts.
    pub fn data_around(&self, position_bytes: u64) -> (u64, &[u8]) {
        let tape = &self.feed.tapes[0];
        let range = tape.cuts.stretch_around(tape.index_of(position_bytes), tape.bytes.len());
        (tape.cuts.in_stream(range.start * 8) / 8, &tape.bytes[range])
    }

    /// Reads the next batch, and gives it to `visit`.
    ///
    /// # Errors
    ///
    /// If reading fails, after which it can go on; or if the document does not fit the schema or
    /// exceeds a limit.
    pub fn next<T: ReadMessages, V>(
        &mut self,
        reader: &mut dyn Read,
        visit: impl FnOnce(T::Borrowed<'_>, &Part) -> V,
    ) -> Result<Next<V>, Error> {
        let (mut visit, mut result, options) = (Some(visit), None, self.options.clone());
        let next = self.advance(reader, &mut |p, judge| {
            let outcome = T::Borrowed::parse_document(p, &options);
            if let (Some(part), Ok(value)) = (judge(p, outcome.as_ref().err().copied()), outcome) {
                result = visit.take().map(|visit| visit(value, &part));
            }
        })?;
        Ok(match (next, result) {
            (Next::Batch((), errors), Some(result)) => Next::Batch(result, errors),
            (Next::Reject(reject), _) => Next::Reject(reject),
            _ => Next::End,
        })
    }

    fn advance(
        &mut self,
        reader: &mut dyn Read,
        attempt: &mut Attempt<'_>,
    ) -> Result<Next<()>, Error> {
        crate::expr::variable::check_names(&self.options, self.schema)?;
        if let Some(reject) = self.rejects.as_mut().and_then(Rejects::take_ready) {
            return reject.map(Next::Reject);
        }
        if self.has_ended || self.has_stopped() {
            return Ok(Next::End);
        }
        let (tape, floor_bytes) = self.floor();
        let mut demand =
            (tape, [floor_bytes + 1, floor_bytes + self.batch_bytes() + self.ahead_bytes]);
        loop {
            self.cut();
            self.feed.fill(reader, demand.0, demand.1, &self.options)?;
            let ending = match self.run_batch(attempt) {
                Ending::Failed(_) => self.handle_failure(attempt)?,
                ending => ending,
            };
            demand = match ending {
                Ending::Delivered { paused, recoverable_errors } => {
                    self.has_ended = paused.is_none();
                    self.keep(paused);
                    return Ok(Next::Batch((), recoverable_errors));
                }
                Ending::Opened(source) => (self.feed.open(*source), [1, 2 * BATCH_BYTES]),
                Ending::Short { tape, needed_bytes, .. } => {
                    (tape, self.more_of(tape, needed_bytes)?)
                }
                Ending::SetAside | Ending::Failed(_) => {
                    match self.rejects.as_mut().and_then(Rejects::take_ready) {
                        Some(reject) => return reject.map(Next::Reject),
                        None => (self.floor().0, [0, self.floor().1 + self.ahead_bytes]),
                    }
                }
            };
        }
    }

    /// Where the rows end that have been delivered.
    fn floor(&self) -> (TapeId, u64) {
        self.levels.last().map_or_else(Default::default, |it| (it.tape, it.position_bits / 8))
    }

    fn batch_bytes(&self) -> u64 {
        let (mut replayed_bits, mut at) = (0, (TapeId::default(), 0));
        for level in &self.levels {
            replayed_bits +=
                level.start_bits.saturating_sub(if at.0 == level.tape { at.1 } else { 0 });
            at = (level.tape, level.position_bits);
        }
        // A byte for each bit keeps it to an eighth of the work.
        replayed_bits.clamp(BATCH_BYTES, MAX_BATCH_BYTES)
    }

    /// How far a tape must go, and should go, now that it has run out.
    fn more_of(&mut self, id: TapeId, needed_bytes: u64) -> Result<[u64; 2], Error> {
        let floor_bytes =
            self.levels.iter().rfind(|it| it.tape == id).map_or(0, |it| it.position_bits / 8);
        let end_bytes = self.feed.tape(id).end_bytes();
        let (held_bytes, max_bytes) =
            (end_bytes.saturating_sub(floor_bytes), self.options.buffer_bytes_limit());
        if held_bytes >= max_bytes {
            let message = format!("what starts here exceeds max_buffer_bytes, {max_bytes}");
            return Err(Error::new(ErrorKind::Limit, message).at_bits(floor_bytes * 8));
        }
        self.ahead_bytes = (2 * held_bytes).clamp(BATCH_BYTES, 2 * MAX_BATCH_BYTES);
        // Waiting for a thirty-second more keeps a trickle from taking quadratic time.
        let least_bytes = needed_bytes.max(end_bytes + 1 + held_bytes.saturating_sub(1024) / 32);
        let most_bytes = floor_bytes.saturating_add(max_bytes);
        Ok([least_bytes, end_bytes + held_bytes.max(BATCH_BYTES)]
            .map(|bytes| bytes.min(most_bytes)))
    }

    fn run_batch(&mut self, attempt: &mut Attempt<'_>) -> Ending {
        if !self.feed.is_drained {
            let bytes = self
                .rejects
                .as_ref()
                .map_or(u64::MAX, |it| it.stride_bytes)
                .min(self.batch_bytes());
            return self.deliver(attempt, Pace::After(bytes as usize * 8));
        }
        // Nothing more is at hand, so all the rows that are complete are delivered.
        match self.deliver(attempt, Pace::AtChance(0)) {
            Ending::Short { chances: chances @ 1.., .. } => {
                self.deliver(attempt, Pace::AtChance(chances))
            }
            ending => ending,
        }
    }

    pub(super) fn deliver(&mut self, attempt: &mut Attempt<'_>, pace: Pace) -> Ending {
        // A reject comes before the rows after it, so their batch is only tried.
        if self.rejects.as_ref().is_some_and(Rejects::has_open) {
            let ending = self.rehearse(attempt, &self.levels, pace, false, None).0;
            let Some(ending) = ending.filter(|it| !matches!(it, Ending::Delivered { .. })) else {
                self.rejects.iter_mut().for_each(|it| it.close(&self.options));
                return Ending::SetAside;
            };
            return ending;
        }
        let setup = self.setup(&self.levels, pace);
        // Only the run that explains has the recoverable errors.
        // It also makes every attempt, and so reaches a first row that is bad.
        let ending = setup.run(attempt, matches!(pace, Pace::Before(..)), None).0;
        ending.or_else(|| setup.run(attempt, true, None).0).unwrap_or(Ending::Failed(None))
    }

    /// A run that delivers nothing.
    fn rehearse(
        &self,
        attempt: &mut Attempt<'_>,
        levels: &[Level],
        pace: Pace,
        explains: bool,
        watch: Option<Watch>,
    ) -> (Option<Ending>, Option<Watch>) {
        let setup = self.setup(levels, pace);
        setup.run(
            &mut |p, judge| attempt(p, &mut |p, fault| judge(p, fault).and(None)),
            explains,
            watch,
        )
    }

    pub(super) fn setup<'s>(&'s self, levels: &'s [Level], pace: Pace) -> Setup<'s> {
        let Self { schema, sites, options, feed, only, rejects, .. } = self;
        let rejecting = rejects.as_ref().map(|it| it.site);
        let (tapes, stop_bits, is_prefix) = (&feed.tapes, self.stop_bits, self.is_prefix);
        Setup { schema, sites, options, tapes, levels, only, pace, rejecting, stop_bits, is_prefix }
    }

    /// Gives the error of a batch that has failed, unless a row can be set aside for it.
    fn handle_failure(&mut self, attempt: &mut Attempt<'_>) -> Result<Ending, Error> {
        let watch = self.rejects.as_ref().map(|it| Watch::new(it.site, self.sites));
        let (error, watch) = match self.rehearse(attempt, &self.levels, Pace::Never, true, watch) {
            (Some(Ending::Failed(Some(error))), watch) => (error, watch),
            (Some(ending @ (Ending::Short { .. } | Ending::Opened(_))), _) => return Ok(ending),
            _ => {
                let message = "a layer or a function failed once, but not when it was called again";
                return Err(Error::new(ErrorKind::Processing, message.into()));
            }
        };
        if let Some(ending) = watch.and_then(|it| self.set_aside(attempt, &it.row?, &error)) {
            return Ok(ending);
        }
        if let Some(doubted) = self.rejects.as_mut().and_then(Rejects::take_doubted) {
            return Err(doubted);
        }
        if let Some(rejects) = self.rejects.as_mut().filter(|it| it.has_open()) {
            rejects.close(&self.options);
            return Ok(Ending::SetAside);
        }
        // Why the end of the last row was not more of it is known only to the batch before.
        let fuller = self.rehearse(attempt, &self.earlier, Pace::Never, true, None).0;
        let place = |it: &Error| (it.kind(), it.position_bits(), String::from(it.path()));
        Err(match fuller {
            Some(Ending::Failed(Some(fuller))) if place(&fuller) == place(&error) => fuller,
            _ => error,
        })
    }

    /// Notes where a batch has paused.
    pub(super) fn keep(&mut self, paused: Option<Box<Level>>) {
        self.rejects.iter_mut().for_each(Rejects::note_batch);
        let Some(paused) = paused else { return };
        self.earlier.clone_from(&self.levels);
        self.levels.retain(|level| !passes_through(&level.path, &paused.path));
        self.levels.push(*paused);
    }

    /// Goes on from `end_bits` in the array that the last batch paused in.
    pub(super) fn skip_row(&mut self, end_bits: u64, is_new: bool) {
        self.levels.last_mut().into_iter().for_each(|level| level.skip_row(end_bits, is_new));
        self.earlier.clone_from(&self.levels);
    }

    /// Drops the data that neither the next batch nor the one before it parses.
    fn cut(&mut self) {
        let is_skipped = |levels: &[Level], path: &[Stop]| {
            let skips = |level: &Level| {
                let depth = level.path.len() - 1;
                passes_through(path, &level.path) && path[depth].index < level.path[depth].index
            };
            levels.iter().any(skips)
        };
        let (levels, earlier) = (&self.levels, &self.earlier);
        self.feed.tapes.retain(|tape| {
            tape.source
                .as_ref()
                .is_none_or(|it| !(is_skipped(levels, &it.path) && is_skipped(earlier, &it.path)))
        });
        let mut stretches: Vec<(TapeId, Range<u64>)> = Vec::new();
        for level in earlier {
            let is_kept = |it: &Level| is_same_array(&it.path, &level.path);
            if levels.iter().any(is_kept) {
                stretches.push((level.tape, level.pinned_bytes..level.position_bits / 8));
            }
        }
        for tape in &mut self.feed.tapes {
            let Some(source) = &mut tape.source else { continue };
            // The layer takes at least the input of the content that has been delivered.
            let floor_bytes =
                earlier.iter().rfind(|it| it.tape == tape.id).map_or(0, |it| it.position_bits / 8);
            source.ends.retain(|end| end.0 >= floor_bytes);
            let taken_bytes = match source.decoder.keeps_positions() {
                true => floor_bytes,
                false => source.ends.first().map_or(source.consumed_bytes, |end| end.1),
            };
            stretches
                .push((source.parent, source.pinned_bytes..source.input_bytes.start + taken_bytes));
        }
        for (id, stretch) in stretches {
            let index = self.feed.index(id);
            self.feed.tapes[index].cut(stretch, self.sites.alignment_bytes);
        }
    }
}
