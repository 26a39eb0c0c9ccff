//! Converts standard input, and sends the output as it is made.

use std::cell::Cell;
use std::io::{self, BufReader, Read, Write};
use std::sync::Mutex;
use std::{mem, process, thread};

use dfdl_runtime::__internal::Content;
use dfdl_runtime::{Error, ErrorKind, Infoset, Items, ReadItems, ReadMessages};

use crate::call::{Direction, Event, Excerpt, Flow, Manner, PROTOCOL_VERSION, Problem, ProblemKind, Report};
use crate::wire::{self, Wire};
use crate::{Job, Root, converter, job, placeless, problem, split, timing, trace};

/// A document of less than this is parsed whole, so that if it is bad nothing is written.
const WHOLE_BYTES: u64 = 1 << 20;

/// How much output is gathered before it is sent.
const OUTPUT_BYTES: usize = 32 << 10;

static OUTPUT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// A conversion, in the hands of the code that knows the root's type.
pub struct Pipe<'p> {
    job: Job<'p>,
    input: &'p mut dyn Read,
}

pub type Convert = fn(Pipe<'_>) -> Result<(), Box<Report>>;

/// Runs the flow in `argument`, which is in hexadecimal.
pub fn serve(roots: &'static [Root], argument: &str) -> ! {
    let byte = |at| u8::from_str_radix(argument.get(at..at + 2)?, 16).ok();
    let bytes: Vec<u8> = (0..).step_by(2).map_while(byte).collect();
    let Some((PROTOCOL_VERSION, (index, flow))) = <(u64, (u64, Flow))>::take(&mut &bytes[..]) else {
        let message = "this parser was saved by an older dfdl, and cannot do what was asked; save it again";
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

fn send(event: &Event) {
    // The parent has gone, or has seen enough.
    if wire::send(event, &mut io::stdout().lock()).is_err() {
        process::exit(1);
    }
}

struct Output;

impl Output {
    fn gather(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(OUTPUT_BYTES) {
            let mut gathered = OUTPUT.lock().expect("a panic ends the process");
            gathered.extend_from_slice(chunk);
            if gathered.len() >= OUTPUT_BYTES {
                send(&Event::Output(mem::take(&mut gathered)));
            }
        }
    }

    fn send(&mut self) {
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
struct Input;

impl Read for Input {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        Output.send();
        let named = |error: io::Error| io::Error::new(error.kind(), format!("cannot read the input: {error}"));
        io::stdin().read(bytes).map_err(named)
    }
}

fn start<'a>(flow: &Flow, input: &'a [u8]) -> Job<'a> {
    let mut job = job(&flow.request, input);
    // Parsing a document whole has no such limit either.
    job.options = job.options.max_buffer_bytes(u64::MAX);
    job.validates = flow.validates;
    if flow.traces {
        job.options = job.options.trace(trace::print);
    }
    job
}

fn convert(root: &Root, flow: &Flow) -> Result<(), Box<Report>> {
    let parses = flow.request.direction == Direction::Parse;
    let whole = converter(root, flow.request.direction).map_err(bare_report)?;
    let unread = |error: io::Error| report(&error.into(), None);
    let run = |input: &[u8]| {
        let (mut job, data) = (start(flow, input), parses.then_some((0, input)));
        if flow.timed_runs > 0 {
            let timing = timing::measure(whole, &mut job, flow.timed_runs);
            send(&Event::Timing(timing.map_err(|error| report(&error, data))?));
        } else if let Err(error) = whole(&mut job) {
            if error.kind() == ErrorKind::LeftOverData && job.manner == Manner::Daffodil {
                write_prefix(whole, flow, input);
            }
            return Err(report(&error, data));
        } else {
            Output.gather(&job.output);
        }
        job.violations.iter().for_each(|error| send(&Event::Violation(*report(error, data))));
        Ok::<_, Box<Report>>(())
    };
    if flow.traces {
        trace::print_heading();
    }
    if flow.is_stream && parses {
        let messages = root.messages.expect("the module is for a pipeline");
        return messages(Pipe { job: start(flow, &[]), input: &mut Input });
    }
    if flow.is_stream {
        let (mut input, is_json) = (BufReader::new(Input), start(flow, &[]).json);
        for number in 1_u64.. {
            let Some(infoset) = split::next_infoset(&mut input, is_json).map_err(unread)? else { break };
            run(&infoset).map_err(|mut report| {
                report.problem.story.insert_str(0, &format!("in infoset {number}: "));
                report
            })?;
        }
        return Ok(());
    }
    // Validation counts the items of an array, so it needs them all.
    let needs_whole = !parses || flow.traces || flow.validates || flow.timed_runs > 0;
    let (items, mut input) = (root.items.filter(|_| !needs_whole), Vec::new());
    let limit_bytes = if items.is_some() { WHOLE_BYTES } else { u64::MAX };
    let length_bytes = Input.take(limit_bytes).read_to_end(&mut input).map_err(unread)?;
    match items.filter(|_| length_bytes as u64 == limit_bytes) {
        Some(items) => items(Pipe { job: start(flow, &[]), input: &mut input.chain(Input) }),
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

/// Parses a stream of messages.
pub fn messages<T: ReadMessages>(
    Pipe { job, input }: Pipe<'_>,
    validate: fn(&T::Borrowed<'_>) -> Result<(), Vec<Error>>,
) -> Result<(), Box<Report>>
where
    for<'a> T::Borrowed<'a>: Infoset,
{
    let mut reader = T::messages_with(input, &job.options).on_recoverable_error(violation);
    let is_first = Cell::new(true);
    let write = |value: T::Borrowed<'_>| {
        if job.validates {
            validate(&value).err().into_iter().flatten().for_each(violation);
        }
        if !job.writes {
            return Ok(());
        }
        if job.manner == Manner::Daffodil && !is_first.replace(false) {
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
    };
    loop {
        match reader.next_with(write) {
            Ok(None) => return Ok(()),
            Ok(Some(Ok(()))) => {}
            Ok(Some(Err(error))) | Err(error) => {
                return Err(report(&error, Some((reader.position_bytes(), reader.buffer()))));
            }
        }
    }
}

/// Parses a document an item at a time.
pub fn items<T: ReadItems + Infoset>(Pipe { job, input }: Pipe<'_>) -> Result<(), Box<Report>>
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

fn violation(error: Error) {
    send(&Event::Violation(*report(&error, None)));
}

fn bare_report(problem: Problem) -> Report {
    Report { problem, schema_location: None, excerpt: None }
}

/// `data` is the part of the data that is at hand, with its offset.
fn report(error: &Error, data: Option<(u64, &[u8])>) -> Box<Report> {
    let cause = std::iter::successors(Some(error), |it| it.causes().first()).last().unwrap_or(error);
    let excerpt = data.zip(cause.position_bits()).and_then(|((origin_bytes, data), position_bits)| {
        let index = usize::try_from((position_bits / 8).checked_sub(origin_bytes)?).ok()?;
        // The row of 16 bytes that has the position, and one on each side.
        let start = (index.min(data.len()) & !15).saturating_sub(16);
        let bytes = data[start..data.len().min(start + 48)].to_vec();
        Some(Excerpt { offset_bytes: origin_bytes + start as u64, bytes, position_bits })
    });
    let schema_location = cause.schema_location().map(|(file, line)| (file.into(), line.into()));
    Box::new(Report { problem: problem(error), schema_location, excerpt })
}
