//! A child process that reads its own input, and passes on its output as it goes.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use crate::worker::wire::{self, Wire};
use crate::{Entry, Error, Event, Flow, PROTOCOL_VERSION, TableFormat};

/// One conversion of an input of any size. Dropping it stops the child.
#[derive(Debug)]
pub struct Pipeline {
    child: Child,
    events: BufReader<ChildStdout>,
}

impl Pipeline {
    /// Starts a root that was compiled from [`Module::for_pipeline`](crate::Module::for_pipeline)
    /// or [`Module::for_direction`](crate::Module::for_direction).
    ///
    /// # Errors
    ///
    /// If the program cannot be run.
    pub fn start(entry: &Entry, flow: Flow, input: Stdio) -> Result<Self, Error> {
        // Standard input is the data, so the request is an argument.
        let mut request = Vec::new();
        (PROTOCOL_VERSION, (entry.index, flow)).put(&mut request);
        let argument: String = request.iter().map(|byte| format!("{byte:02x}")).collect();
        let child = entry.command().arg(argument).stdin(input).stdout(Stdio::piped()).spawn();
        let mut child = child.map_err(Error::at(&entry.program))?;
        let events = BufReader::new(child.stdout.take().expect("the output is piped"));
        Ok(Self { child, events })
    }

    /// Waits for an event. There is none after [`Event::End`].
    ///
    /// # Errors
    ///
    /// If the child dies first.
    pub fn next_event(&mut self) -> Result<Event, Error> {
        wire::receive(&mut self.events).and_then(|body| Event::take(&mut &body[..])).ok_or_else(
            || {
                let status =
                    self.child.wait().map_or_else(|it| it.to_string(), |it| it.to_string());
                Error::new(format!("the compiled schema crashed: {status}"))
            },
        )
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl TableFormat {
    /// Whether the program must have been compiled [with Arrow](crate::Module::with_arrow).
    pub fn needs_arrow(self) -> bool {
        !matches!(self, Self::Csv | Self::JsonLines)
    }
}
