//! The input of a pipeline, and the events that it sends.

use std::cmp::Ordering;
use std::io::{self, Read, Write};
use std::sync::Mutex;
use std::{mem, process};

use dfdl_runtime::{Error, ErrorKind};

use crate::call::{Event, Excerpt, Problem, ProblemKind, Report};
use crate::{placeless, problem, wire};

/// How much output is gathered before it is sent.
const OUTPUT_BYTES: usize = 32 << 10;

static OUTPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

pub type Outcome<T = ()> = Result<T, Box<Report>>;

pub fn send(event: &Event) {
    // The parent has gone, or has seen enough.
    if wire::send(event, &mut io::stdout().lock()).is_err() {
        process::exit(1);
    }
}

pub struct Output;

impl Output {
    pub fn gather(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(OUTPUT_BYTES) {
            let mut gathered = OUTPUT.lock().expect("a panic ends the process");
            gathered.extend_from_slice(chunk);
            if gathered.len() >= OUTPUT_BYTES {
                send(&Event::Output(mem::take(&mut gathered)));
            }
        }
    }

    pub fn send(&mut self) {
        let gathered = mem::take(&mut *OUTPUT.lock().expect("a panic ends the process"));
        if !gathered.is_empty() {
            send(&Event::Output(gathered));
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.gather(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send();
        Ok(())
    }
}

/// Standard input. A read may block, so the output so far is sent first.
pub struct Input;

impl Read for Input {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        Output.send();
        let named = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot read the input: {error}"))
        };
        io::stdin().read(bytes).map_err(named)
    }
}

pub fn violation(error: Error) {
    send(&Event::Violation(*report(&error, None)));
}

pub fn bare_report(problem: Problem) -> Report {
    Report { problem, place: Default::default(), schema_location: None, excerpt: None }
}

/// The cause that got furthest, or the error itself if none got as far.
pub fn likeliest_cause(error: &Error) -> &Error {
    let is_likelier = |cause: &&Error| match cause.position_bits().cmp(&error.position_bits()) {
        // The branches of a choice tell more than it does, but a sibling that was absent does not.
        Ordering::Equal => {
            error.kind() == ErrorKind::LeftOverData || cause.path().starts_with(error.path())
        }
        order => order.is_gt(),
    };
    error.causes().first().map(likeliest_cause).filter(is_likelier).unwrap_or(error)
}

/// `data` is the part of the data that is at hand, with its offset.
pub fn report(error: &Error, data: Option<(u64, &[u8])>) -> Box<Report> {
    let cause = likeliest_cause(error);
    let excerpt =
        data.zip(cause.position_bits()).and_then(|((origin_bytes, data), position_bits)| {
            let index = usize::try_from((position_bits / 8).checked_sub(origin_bytes)?).ok()?;
            // The row of 16 bytes that has the position, and one on each side.
            let row_bytes = (origin_bytes + index.min(data.len()) as u64) & !15;
            let start = row_bytes.saturating_sub(origin_bytes + 16) as usize;
            let bytes = data[start..data.len().min(start + 48)].to_vec();
            Some(Excerpt { offset_bytes: origin_bytes + start as u64, bytes, position_bits })
        });
    let schema_location = cause.schema_location().map(|(file, line)| (file.into(), line.into()));
    let place = (cause.path().into(), cause.position_bits());
    Box::new(Report { problem: problem(error), place, schema_location, excerpt })
}

/// The report of an error that is not about the data at hand.
pub fn failed(error: impl Into<Error>) -> Box<Report> {
    report(&error.into(), None)
}

/// The report of a request that does not suit the schema.
pub fn refused(message: &str) -> Box<Report> {
    bare_report(placeless(ProblemKind::Usage, message.into())).into()
}
