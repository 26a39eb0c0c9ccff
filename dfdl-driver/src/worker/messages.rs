//! Parses a stream of messages.

use std::io::Read;

use dfdl_runtime::__internal::Part;
use dfdl_runtime::{Error, Infoset, MessageReader, Options, ReadMessages, Reject};

use crate::batches::Consumer;
use crate::call::{Limit, Manner};
use crate::channel::{Outcome, Output, refused, report, violation};
use crate::outlet::{self, Outlet};
use crate::pipe::Pipe;
use crate::{Job, split};

type Reader<'r, T> = MessageReader<T, &'r mut dyn Read>;
type SetAside<T> = for<'r> fn(Reader<'r, T>, fn(Reject)) -> Result<Reader<'r, T>, Error>;

/// The functions that depend on what was generated for the root.
pub struct Messages<T: ReadMessages> {
    pub consume: fn(&T::Borrowed<'_>, &Part, &mut Consumer) -> Result<(), Error>,
    pub set_aside: Option<SetAside<T>>,
}

pub fn messages<T: ReadMessages>(
    Pipe { root, flow, job, input }: Pipe<'_>,
    own: Messages<T>,
) -> Outcome
where
    for<'a> T::Borrowed<'a>: Infoset,
{
    let input: &mut dyn Read = &mut *input;
    let limit = flow.limit(Limit::Rejects).into_iter();
    let options = limit.fold(job.options.clone(), Options::max_rejects);
    let mut reader = T::messages_with(input, &options).on_recoverable_error(violation);
    if flow.sets_aside {
        let set_aside =
            own.set_aside.ok_or_else(|| refused("this parser cannot set messages aside"))?;
        reader =
            set_aside(reader, outlet::send_reject).map_err(|error| refused(error.message()))?;
    }
    let layout = outlet::layout(root, flow)?;
    let mut outlet = Outlet::new(flow, layout.as_ref())?;
    let encoder = outlet.writer.as_ref().map(|writer| writer.encoder.clone());
    let (writes, mut is_first) = (job.writes && encoder.is_none(), true);
    let mut consumer = Consumer::new(flow, layout.as_ref(), encoder);
    let mut run = || loop {
        let next = reader.next_with(|value| {
            consumer.count_message();
            (own.consume)(&value, &Part::default(), &mut consumer)?;
            if writes { write(&value, &job, std::mem::take(&mut is_first)) } else { Ok(()) }
        });

        let is_last = match next {
            Ok(None) => true,
            Ok(Some(Ok(()))) => false,
            Ok(Some(Err(error))) | Err(error) => {
                return Err(report(&error, Some((reader.position_bytes(), reader.buffer()))));
            }
        };
        consumer.emit(reader.position_bytes(), is_last, &mut |item| outlet.take(item))?;
        if is_last {
            return Ok(());
        }
    };
    let is_described = flow.table.as_ref().is_some_and(|table| table.is_described);
    let outcome = if is_described { Ok(()) } else { run() };
    outlet.finish(outcome)
}

fn write(value: &impl Infoset, job: &Job<'_>, is_first: bool) -> Result<(), Error> {
    if job.manner == Manner::Daffodil && !is_first {
        Output.gather(&[split::XML_END]);
    }
    if job.json {
        return value.write_json(&mut Output, &job.infoset_options);
    }
    value.write_xml(&mut Output, &job.infoset_options)?;
    if job.manner == Manner::Native {
        Output.gather(&[split::XML_END]);
    }
    Ok(())
}
