//! Converts a document in batches.

use std::io::Read;
use std::mem;

use dfdl_runtime::__internal::table::{Described, Layout, Table};
use dfdl_runtime::__internal::{Batches, InParts, Next, Part, PartReader, PartWriter, Syntax};
use dfdl_runtime::{Error, ErrorKind, Infoset, InfosetOptions, Options, Unparse};

use crate::call::{Count, Flow, Manner};
use crate::channel::{Outcome, Output, failed, refused, report, violation};
use crate::outlet::{self, Item, Meter, Outlet};
use crate::pipe::Pipe;
use crate::table::Encoder;
use crate::{Job, jobs, parts};

type Advance =
    fn(&mut Batches, &mut dyn Read, &mut Consumer) -> Result<Next<Result<(), Error>>, Error>;

/// The functions that know the root's type.
#[derive(Clone, Copy)]
pub struct Batched {
    pub start: fn(&Options) -> Batches,
    pub writer: fn(Syntax, &InfosetOptions) -> PartWriter,
    pub next: Advance,
}

/// What is done with each batch, or with each message.
#[derive(Default)]
pub struct Consumer {
    validates: bool,
    violations: Vec<Error>,
    table: Option<(Table, Layout)>,
    encoder: Option<Encoder>,
    writer: Option<PartWriter>,
    /// The rows so far, and those that have been counted. With no table, they are an estimate.
    rows: [u64; 2],
}

pub type Emit<'e> = dyn FnMut(Item) -> Outcome + 'e;

impl Consumer {
    pub(crate) fn new(flow: &Flow, layout: Option<&Layout>, encoder: Option<Encoder>) -> Self {
        let table = layout.map(|layout| (Table::new(layout), layout.clone()));
        Self { validates: flow.validates, table, encoder, ..Self::default() }
    }

    pub fn validate(&mut self, validate: impl FnOnce() -> Result<(), Vec<Error>>) {
        if self.validates {
            self.violations.extend(validate().err().unwrap_or_default());
        }
    }

    pub fn tabulate(&mut self, value: &impl Described, part: &Part) -> Result<(), Error> {
        self.table.as_mut().map_or(Ok(()), |(table, _)| table.append(value, part))
    }

    pub fn write(&mut self, value: &impl Infoset, part: &Part) -> Result<(), Error> {
        self.rows[0] = self.rows[0].max(part.most_items() as u64);
        self.writer.as_mut().map_or(Ok(()), |writer| writer.write(value, part, &mut Output))
    }

    pub(crate) fn count_message(&mut self) {
        self.rows[0] += 1;
    }

    /// Passes on what the latest batch has yielded, and with `is_last` all that is pending.
    pub(crate) fn emit(&mut self, read_bytes: u64, is_last: bool, emit: &mut Emit<'_>) -> Outcome {
        self.violations.drain(..).try_for_each(|error| emit(Item::Violation(failed(error))))?;
        let rows = self.table.as_ref().map_or(self.rows[0], |(table, _)| table.row_count());
        emit(Item::Count(Count {
            read_bytes,
            rows: rows - mem::replace(&mut self.rows[1], rows),
        }))?;
        let (Some((table, layout)), Some(encoder)) = (&mut self.table, &mut self.encoder) else {
            return Ok(());
        };
        if !table.is_empty() && (is_last || encoder.is_prompt() || table.is_full()) {
            encoder.add(table.take(layout))?.map_or(Ok(()), |chunk| emit(Item::Chunk(chunk)))?;
        }
        if is_last { encoder.flush()? } else { None }
            .map_or(Ok(()), |chunk| emit(Item::Chunk(chunk)))
    }
}

fn syntax(job: &Job<'_>) -> Syntax {
    if job.json { Syntax::Json } else { Syntax::Xml }
}

/// All that is needed to parse a stretch of the document, on any thread.
pub struct Stage<'s> {
    pub flow: &'s Flow,
    pub layout: Option<Layout>,
    batched: Batched,
    options: Options,
}

impl Stage<'_> {
    pub fn batches(&self) -> Outcome<Batches> {
        let mut batches = (self.batched.start)(&self.options);
        match &self.layout {
            Some(layout) if self.flow.sets_aside => {
                batches.set_aside_rows(layout.sites()).map_err(|it| refused(it.message()))?;
            }
            Some(layout) => batches.keep_rows_whole(layout.sites()),
            None => {}
        }
        Ok(batches)
    }

    pub fn consumer(&self, encoder: Option<&Encoder>) -> Consumer {
        Consumer::new(self.flow, self.layout.as_ref(), encoder.cloned())
    }

    /// Parses until the batches end or stop.
    pub fn run(
        &self,
        batches: &mut Batches,
        input: &mut dyn Read,
        consumer: &mut Consumer,
        emit: &mut Emit<'_>,
    ) -> Outcome {
        loop {
            match (self.batched.next)(batches, input, consumer) {
                Ok(Next::Batch(outcome, recoverable_errors)) => {
                    outcome.map_err(failed)?;
                    consumer.violations.splice(..0, recoverable_errors);
                    consumer.emit(batches.read_bytes(), false, emit)?;
                }
                Ok(Next::Reject(reject)) => emit(Item::Reject(reject))?,
                Ok(Next::End) => return Ok(()),
                Err(error) => {
                    let place = report(&error, None).place.1.unwrap_or(0);
                    let report = report(&error, Some(batches.data_around(place / 8)));
                    let is_left_over = error.kind() == ErrorKind::LeftOverData;
                    if is_left_over
                        && self.flow.request.manner == Manner::Daffodil
                        && consumer.writer.is_some()
                    {
                        batches.take_prefix();
                        self.run(batches, input, consumer, emit)?;
                    }
                    return Err(report);
                }
            }
        }
    }

    /// Likewise, and passes on the last rows too.
    pub fn run_out(
        &self,
        batches: &mut Batches,
        input: &mut dyn Read,
        mut consumer: Consumer,
        emit: &mut Emit<'_>,
    ) -> Outcome {
        self.run(batches, input, &mut consumer, emit)?;
        consumer.emit(batches.read_bytes(), true, emit)
    }
}

pub fn parse(Pipe { root, flow, job, input }: Pipe<'_>) -> Outcome {
    let batched =
        root.batched.ok_or_else(|| refused("this parser was compiled without batches"))?;
    let (layout, options) = (outlet::layout(root, flow)?, job.options.clone());
    let stage = Stage { flow, layout, batched, options };
    let mut batches = stage.batches()?;
    if let (Some(part_bytes), Some(path)) = (flow.share.part_bytes, &flow.file) {
        return parts::list(&stage, path, part_bytes);
    }
    let mut outlet = Outlet::new(flow, stage.layout.as_ref())?;
    let encoder = outlet.writer.as_ref().map(|writer| writer.encoder.clone());
    let mut consumer = stage.consumer(encoder.as_ref());
    let emit = &mut |item| outlet.take(item);
    let outcome = match (&flow.file, &flow.share.part, &encoder) {
        _ if flow.table.as_ref().is_some_and(|table| table.is_described) => Ok(()),
        (Some(path), Some(token), _) => parts::read(&stage, path, token, consumer, emit),
        (Some(path), _, Some(encoder)) if flow.share.jobs > 1 => {
            jobs::run(&stage, path, encoder, emit)
        }
        _ => {
            let writes = job.writes && encoder.is_none();
            consumer.writer = writes.then(|| (batched.writer)(syntax(&job), &job.infoset_options));
            stage.run_out(&mut batches, input, consumer, emit)
        }
    };
    outlet.finish(outcome)
}

pub fn unparse<T: Infoset + Unparse + InParts>(
    Pipe { flow, job, input, .. }: Pipe<'_>,
    validate: fn(&T, &Part) -> Result<(), Vec<Error>>,
) -> Outcome {
    let mut parts = PartReader::new::<T>(syntax(&job), &job.infoset_options, &job.options);
    let (mut meter, mut rows) = (Meter::new(flow), 0);
    loop {
        let visit = &mut |value: &T, part: &Part| {
            rows = rows.max(part.most_items() as u64);
            if job.validates {
                validate(value, part).err().into_iter().flatten().for_each(violation);
            }
        };
        if !parts.next(input, &mut Output, visit).map_err(failed)? {
            return Ok(());
        }
        meter.add(Count { read_bytes: parts.read_bytes(), rows: rows - meter.count.rows });
    }
}
