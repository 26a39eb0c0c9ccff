//! Where the rows, the rejects and the violations of a parse go, in the order of the data.

use std::time::{Duration, Instant};

use dfdl_runtime::__internal::table::Layout;
use dfdl_runtime::Reject;

use crate::call::{Count, Event, Flow, Limit, ProblemKind, Rejected, Report};
use crate::channel::{Outcome, bare_report, likeliest_cause, refused, send};
use crate::table::{Chunk, Writer};
use crate::{Root, placeless};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What a stretch of the data yields.
pub enum Item {
    Violation(Box<Report>),
    Reject(Reject),
    Chunk(Chunk),
    /// How far the input has been read, and how many more good rows there have been.
    Count(Count),
}

/// Sends a count now and then.
pub struct Meter {
    pub count: Count,
    due: Option<Instant>,
}

impl Meter {
    pub fn new(flow: &Flow) -> Self {
        Self { count: Count::default(), due: flow.reports_progress.then(Instant::now) }
    }

    pub fn add(&mut self, Count { read_bytes, rows }: Count) {
        self.count = Count { read_bytes, rows: self.count.rows + rows };
        if let Some(due) = self.due.as_mut().filter(|due| **due <= Instant::now()) {
            *due = Instant::now() + PROGRESS_INTERVAL;
            send(&Event::Count(self.count));
        }
    }
}

/// The layout of the table that is written, or of one that only counts the rows, if either is needed.
pub fn layout(root: &Root, flow: &Flow) -> Outcome<Option<Layout>> {
    if flow.table.is_none() && !flow.sets_aside {
        return Ok(None);
    }
    let field = root.field.ok_or_else(|| refused("this parser was compiled without tables"))?;
    let rows = flow.rows.as_deref().or(flow.is_stream.then_some(field.name()));
    let layout = match &flow.table {
        Some(table) => Layout::new(field, rows, &crate::table::options(table)),
        None => Layout::counting(field, rows),
    };
    let advice = if flow.rows.is_none() { "\nhelp: name the rows with --rows PATH" } else { "" };
    layout.map(Some).map_err(|error| {
        let is_about_rows = Layout::counting(field, rows).is_err();
        refused(&format!("{}{}", error.message(), if is_about_rows { advice } else { "" }))
    })
}

pub fn send_reject(Reject { number, offset_bytes, error, bytes, .. }: Reject) {
    let cause = likeliest_cause(&error);
    let (path, message) = (cause.path().into(), cause.message().into());
    send(&Event::Reject(Rejected { number, offset_bytes, path, message, bytes }));
}

pub struct Outlet<'f> {
    flow: &'f Flow,
    pub writer: Option<Writer>,
    meter: Meter,
    rejects: u64,
}

impl<'f> Outlet<'f> {
    pub fn new(flow: &'f Flow, layout: Option<&Layout>) -> Outcome<Self> {
        let writer = flow.table.as_ref().zip(layout).map(|(table, it)| Writer::new(table, it));
        Ok(Self { flow, writer: writer.transpose()?, meter: Meter::new(flow), rejects: 0 })
    }

    pub fn take(&mut self, item: Item) -> Outcome {
        match item {
            Item::Violation(report) => send(&Event::Violation(*report)),
            Item::Reject(reject) => self.reject(reject)?,
            Item::Chunk(chunk) => self.writer.as_mut().map_or(Ok(()), |it| it.write(chunk))?,
            Item::Count(count) => self.meter.add(count),
        }
        Ok(())
    }

    fn reject(&mut self, reject: Reject) -> Outcome {
        let error = &reject.error;
        self.rejects += 1;
        if let Some(max) = self.flow.limit(Limit::Rejects).filter(|&max| self.rejects > max) {
            let message = format!("limit exceeded: the bad rows exceed max_rejects, {max}");
            let mut report = bare_report(placeless(ProblemKind::Data, message));
            report.problem.story += &format!("\n  the next is this {error}");
            report.place = (error.path().into(), error.position_bits());
            return Err(report.into());
        }
        send_reject(reject);
        Ok(())
    }

    /// Ends the table, unless the parse has failed.
    pub fn finish(self, outcome: Outcome) -> Outcome {
        if self.flow.sets_aside {
            send(&Event::Count(self.meter.count));
        }
        outcome?;
        self.writer.map_or(Ok(()), Writer::finish)
    }
}
