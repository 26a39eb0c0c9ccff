//! Parses for `dfdl inspect`, and describes a window of the data as JSON.

mod json;
mod model;
mod recorder;
mod text;

use std::cell::RefCell;
use std::ops::Range;

use dfdl_runtime::__internal::SchemaInfo;
use dfdl_runtime::{Error, Options};

use crate::Job;
use crate::call::Window;
use recorder::Recorder;

/// A window that has too many rows is not made smaller than this.
const LEAST_WINDOW_BYTES: u64 = 64;

thread_local! {
    /// A listener is a plain function, with no state of its own.
    static RECORDER: RefCell<Option<Recorder>> = const { RefCell::new(None) };
}

/// Parses all the input, and gives the violations.
pub type Parse = fn(&[u8], &Options) -> Result<Vec<Error>, Error>;

/// Leaves the description in the job's output, even if the data does not fit.
///
/// The first parse finds the error, so that the next need keep only what is near it.
pub fn inspect(job: &mut Job<'_>, schema: &SchemaInfo, parse: Parse) -> Result<(), Error> {
    let outcome = parse(job.input, &job.options);
    let error = outcome.as_ref().err();
    let options = job.options.clone().trace(|event| {
        RECORDER.with_borrow_mut(|recorder| recorder.as_mut().map(|it| it.record(event)));
    });
    let mut window = job.window.unwrap_or_default();
    let model = loop {
        let bytes = place(window, job.input.len() as u64, error);
        RECORDER.set(Some(Recorder::new(job.input, bytes, error)));
        drop(parse(job.input, &options));
        let model = RECORDER.take().expect("the recorder was just set").finish(error);
        if !model.is_cut || window.length_bytes <= LEAST_WINDOW_BYTES {
            break model;
        }
        window.length_bytes = LEAST_WINDOW_BYTES.max(window.length_bytes / 2);
    };
    job.output = json::describe(&model, schema, &outcome).into_bytes();
    outcome.map(|violations| job.violations = violations)
}

/// The bytes to show. Like the position of an error, they go on into the content of a layer.
fn place(window: Window, input_bytes: u64, error: Option<&Error>) -> Range<u64> {
    let cause = std::iter::successors(error, |it| it.causes().first()).last();
    let error_bytes = cause.and_then(Error::position_bits).unwrap_or(0) / 8;
    // What comes before an error was parsed, and so says more than what comes after it.
    let end = error_bytes.saturating_add(window.length_bytes / 4);
    let end = if error_bytes <= input_bytes { end.min(input_bytes) } else { end };
    let start = window.from_bytes.unwrap_or(end.saturating_sub(window.length_bytes));
    start..start.saturating_add(window.length_bytes)
}
