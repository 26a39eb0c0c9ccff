//! One run of a parser over the tapes of a stream, and how it ends.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::rows::{CROSSING, Level, Pace, Run, Window};
use super::{Extent, Parser};
use crate::error::fault::{Class, Fault};
use crate::error::site::SchemaInfo;
use crate::error::watch::Watch;
use crate::stream::part::Part;
use crate::stream::sites::RowSites;
use crate::stream::tape::{Source, Tape, TapeId};
use crate::{Error, Options};

/// What a run starts from.
pub(crate) struct Setup<'s> {
    pub schema: &'static SchemaInfo,
    pub sites: &'static RowSites,
    pub options: &'s Options,
    pub tapes: &'s [Tape],
    pub levels: &'s [Level],
    pub only: &'s [u32],
    pub pace: Pace,
    pub rejecting: Option<u32>,
    /// A batch ends at its first chance from here on.
    pub stop_bits: u64,
    /// Whether data may follow the root.
    pub is_prefix: bool,
}

pub(crate) enum Ending {
    /// The value has been given up to a pause, or else to the end of the document.
    Delivered { paused: Option<Box<Level>>, recoverable_errors: Vec<Error> },
    /// A tape has run out, after so many chances to pause.
    Short { tape: TapeId, needed_bytes: u64, chances: u64 },
    /// A layer needs a tape.
    Opened(Box<Source>),
    /// A row has been set aside, and nothing delivered.
    SetAside,
    /// The error is known if the run explains.
    Failed(Option<Error>),
}

pub(crate) type Judge<'j> = dyn FnMut(&mut Parser<'_>, Option<Fault>) -> Option<Part> + 'j;

/// Parses the root, shows the outcome to a judge, and delivers the value if that gives a part.
pub(crate) type Attempt<'t> = dyn FnMut(&mut Parser<'_>, &mut Judge<'_>) + 't;

impl Setup<'_> {
    /// Gives no ending if there are recoverable errors, and the run does not explain them.
    pub fn run(
        &self,
        attempt: &mut Attempt<'_>,
        explains: bool,
        watch: Option<Watch>,
    ) -> (Option<Ending>, Option<Watch>) {
        let (mut p, mut outcome) = (self.parser(explains, watch), (None, None));
        attempt(&mut p, &mut |p, fault| {
            outcome = self.judge(p, fault);
            let Some(Ending::Delivered { paused, .. }) = &outcome.0 else { return None };
            let path = |level: Option<&Level>| level.map(|it| it.path.clone()).unwrap_or_default();
            Some(Part { from: path(self.levels.last()), to: path(paused.as_deref()) })
        });
        outcome
    }

    fn parser(&self, explains: bool, watch: Option<Watch>) -> Parser<'_> {
        let tape = &self.tapes[0];
        let mut p = Parser::new(&tape.bytes, self.options);
        let all_bytes = self.tapes.iter().map(|it| it.bytes.len()).sum();
        p.reader.set_work_limit(self.options.work_limit(all_bytes));
        p.state.empty_occurrences_left = self.options.empty_occurrences_limit(all_bytes);
        (p.tapes, p.reader.is_open, p.state.is_partial) =
            (self.tapes, !tape.has_ended, !tape.has_ended);
        if explains {
            let explanation = p.state.locator.explain(self.schema);
            (explanation.cuts, explanation.watch) = (tape.cuts.clone(), watch);
        } else {
            p.state.locator.follow(self.schema);
        }
        let hold_bits = self.options.held_bytes_limit().saturating_mul(8);
        let run = Run {
            sites: self.sites,
            only: self.only.into(),
            levels: self.levels.into(),
            resumed: 0,
            pace: self.pace,
            hold_bits: usize::try_from(hold_bits).unwrap_or(usize::MAX),
            stop_bits: tape.cuts.in_buffer(self.stop_bits),
            rejecting: self.rejecting,
            chances: 0,
            paused: None,
            hungry: None,
            opened: None,
            box_ends: Vec::new(),
        };
        p.state.window = Window { tape: Some(0), due_bits: run.due_bits(0), floor_bits: 0 };
        p.state.rows = Some(Box::new(run));
        p
    }

    fn judge(&self, p: &mut Parser<'_>, fault: Option<Fault>) -> (Option<Ending>, Option<Watch>) {
        let Some(run) = p.state.rows.take() else { return (None, None) };
        let is_replaying = run.is_replaying();
        let Run { paused, hungry, opened, chances, .. } = *run;
        if let Some(source) = opened {
            return (Some(Ending::Opened(source.into())), None);
        }
        // Only the end of the input shows that nothing is left over.
        if fault.is_none() && paused.is_none() && !p.has_left_over(self.options) {
            p.touch_limit();
        }
        let own = (TapeId::default(), p.stream_bits(p.needed_bits()).div_ceil(8));
        // More data could bring a value within its limits, but would not give back the work.
        let is_spent = fault.is_some_and(|it| it.class() == Class::Limit) && p.work_left() == 0;
        if let Some((tape, needed_bytes)) =
            hungry.or(p.is_starved().then_some(own)).filter(|_| !is_spent)
        {
            return (Some(Ending::Short { tape, needed_bytes, chances }), None);
        }
        let fault = fault.or(is_replaying.then_some(CROSSING));
        let extent =
            if paused.is_some() || self.is_prefix { Extent::Prefix } else { Extent::Whole };
        if !p.is_explaining() {
            let is_left_over = extent == Extent::Whole && p.has_left_over(self.options);
            let ending = match fault {
                None if !is_left_over && p.state.recoverable_errors > 0 => return (None, None),
                None if !is_left_over => Ending::Delivered {
                    paused: paused.map(Box::new),
                    recoverable_errors: Vec::new(),
                },
                _ => Ending::Failed(None),
            };
            return (Some(ending), None);
        }
        let outcome = match fault {
            Some(fault) => Err(p.fail(self.options, fault)),
            None => p.conclude(self.options, extent),
        };
        let ending = outcome.map_or_else(
            |error| Ending::Failed(Some(error)),
            |recoverable_errors| Ending::Delivered {
                paused: paused.map(Box::new),
                recoverable_errors,
            },
        );
        (Some(ending), p.state.locator.explanation.as_mut().and_then(|it| it.watch.take()))
    }
}
