//! Converts standard input, and sends the output as it is made.

use std::io::{self, BufReader, Read, Write};
use std::{process, thread};

use dfdl_runtime::__internal::Content;
use dfdl_runtime::{ErrorKind, Infoset, Items, ReadItems};

use crate::call::{Direction, Event, Flow, Limit, Manner, PROTOCOL_VERSION, ProblemKind};
use crate::channel::{Input, Outcome, Output, bare_report, failed, report, send, violation};
use crate::wire::{self, Wire};
use crate::{Job, Root, batches, converter, job, placeless, split, timing, trace};

/// A document of less than this is converted whole, so that if it is bad nothing is written.
const WHOLE_BYTES: u64 = 1 << 20;

/// A conversion, in the hands of the code that knows the root's type.
pub struct Pipe<'p> {
    pub(crate) root: &'p Root,
    pub(crate) flow: &'p Flow,
    pub(crate) job: Job<'p>,
    pub(crate) input: &'p mut dyn Read,
}

pub type Convert = fn(Pipe<'_>) -> Outcome;

/// Runs the flow in `argument`, which is in hexadecimal.
pub fn serve(roots: &'static [Root], argument: &str) -> ! {
    let byte = |at| u8::from_str_radix(argument.get(at..at + 2)?, 16).ok();
    let bytes: Vec<u8> = (0..).step_by(2).map_while(byte).collect();
    let Some((PROTOCOL_VERSION, (index, flow))) = <(u64, (u64, Flow))>::take(&mut &bytes[..])
    else {
        let message =
            "this parser was saved by an older dfdl, and cannot do what was asked; save it again";
        send(&Event::End(Some(bare_report(placeless(ProblemKind::Io, message.to_owned())))));
        process::exit(0);
    };
    let work = move || {
        let outcome = convert(&roots[index as usize], &flow);
        Output.send();
        send(&Event::End(outcome.err().map(|report| *report)));
    };
    let thread = thread::Builder::new().name("dfdl".to_owned()).stack_size(wire::STACK_BYTES);
    let outcome = thread.spawn(work).expect("a new process can start a thread").join();
    process::exit(i32::from(outcome.is_err()))
}

fn start<'a>(flow: &Flow, input: &'a [u8]) -> Job<'a> {
    let mut job = job(&flow.request, input);
    // Parsing a document whole has no such limit either.
    job.options = job.options.max_buffer_bytes(u64::MAX);
    for &(limit, value) in &flow.limits {
        job.options = match limit {
            Limit::Work => job.options.max_work(value),
            Limit::EmptyOccurrences => job.options.max_empty_occurrences(value),
            Limit::DecodedBytes => job.options.max_decoded_bytes(value),
            Limit::FillBytes => job.options.max_fill_bytes(value),
            Limit::BufferBytes => job.options.max_buffer_bytes(value),
            Limit::HeldBytes => job.options.max_held_bytes(value),
            Limit::ReparseBytes => job.options.max_reparse_bytes(value),
            // The outlet counts them, since they may come from several threads.
            Limit::Rejects => job.options,
        };
    }
    job.validates = flow.validates;
    if flow.traces {
        job.options = job.options.trace(trace::print);
    }
    job
}

fn convert(root: &Root, flow: &Flow) -> Outcome {
    let parses = flow.request.direction == Direction::Parse;
    let whole = converter(root, flow.request.direction).map_err(bare_report)?;
    let pipe = |convert: Convert, input: &mut dyn Read| {
        convert(Pipe { root, flow, job: start(flow, &[]), input })
    };
    let run = |input: &[u8]| {
        let (mut job, data) = (start(flow, input), parses.then_some((0, input)));
        if flow.timed_runs > 0 {
            let timing = timing::measure(whole, &mut job, flow.timed_runs);
            send(&Event::Timing(timing.map_err(|error| report(&error, data))?));
        } else if let Err(error) = whole(&mut job) {
            if error.kind() == ErrorKind::LeftOverData && job.manner == Manner::Daffodil {
                write_prefix(whole, flow, input);
            }
            // An inspection describes a failure too.
            if job.window.is_some() {
                Output.gather(&job.output);
            }
            return Err(report(&error, data));
        } else {
            Output.gather(&job.output);
        }
        job.violations.iter().for_each(|error| send(&Event::Violation(*report(error, data))));
        Outcome::Ok(())
    };
    if flow.traces {
        trace::print_heading();
    }
    if flow.is_stream && parses {
        return pipe(root.messages.expect("the module is for a pipeline"), &mut Input);
    }
    if flow.is_stream {
        let (mut input, is_json) = (BufReader::new(Input), start(flow, &[]).json);
        for number in 1_u64.. {
            let Some(infoset) = split::next_infoset(&mut input, is_json).map_err(failed)? else {
                break;
            };
            run(&infoset).map_err(|mut report| {
                report.problem.story.insert_str(0, &format!("in infoset {number}: "));
                report
            })?;
        }
        return Ok(());
    }
    if flow.sets_aside || flow.table.is_some() {
        return pipe(batches::parse, &mut Input);
    }
    let in_pieces = match parses {
        _ if flow.traces || flow.timed_runs > 0 => None,
        true if root.batched.is_some() => Some(batches::parse as Convert),
        // Validation counts the items of an array, so it needs them all.
        true => root.items.filter(|_| !flow.validates),
        false => root.drain,
    };
    let held_bytes = flow.limit(Limit::HeldBytes).unwrap_or(WHOLE_BYTES);
    let (limit_bytes, mut input) = (in_pieces.map_or(u64::MAX, |_| held_bytes), Vec::new());
    let length_bytes = Input.take(limit_bytes).read_to_end(&mut input).map_err(failed)?;
    match in_pieces.filter(|_| length_bytes as u64 == limit_bytes) {
        Some(convert) => pipe(convert, &mut input.chain(Input)),
        None => run(&input),
    }
}

/// Writes the infoset of the data that comes before what is left over.
fn write_prefix(parse: crate::Convert, flow: &Flow, input: &[u8]) {
    let mut job = start(&Flow { traces: false, validates: false, ..flow.clone() }, input);
    job.is_prefix = true;
    if parse(&mut job).is_ok() {
        Output.gather(&job.output);
    }
}

/// Parses a document an item at a time.
pub fn items<T: ReadItems + Infoset>(Pipe { job, input, .. }: Pipe<'_>) -> Outcome
where
    for<'a> <T::Borrowed<'a> as Items>::Item: Content,
{
    let mut reader = T::items_with(input, &job.options).on_recoverable_error(violation);
    let out: &mut dyn Write = if job.writes { &mut Output } else { &mut io::sink() };
    let outcome = match job.json {
        true => reader.write_json(out, &job.infoset_options),
        false => reader.write_xml(out, &job.infoset_options),
    };
    outcome.map_err(|error| report(&error, Some((reader.position_bytes(), reader.buffer()))))
}
