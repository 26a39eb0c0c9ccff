//! Runs requests through generated code without judging them, for a comparison with a peer.

use std::path::PathBuf;

use dfdl_driver::{Direction, Error, Output, Problem, Request};

use crate::generator::{Refusal, Unit};
use crate::runner::{LastProgram, Prepared};
use crate::{Case, Failure, Runner, Verdict, judge};

/// A schema, and what to ask of its code.
pub struct Probe<'a> {
    pub unit: &'a Unit,
    pub requests: Vec<Request>,
}

/// What came of a [`Probe`].
pub struct Findings {
    /// One for each request.
    pub replies: Vec<Reply>,
    pub warnings: String,
    /// The file that holds the generated code.
    pub source: Option<PathBuf>,
}

#[derive(Clone, Debug)]
pub enum Reply {
    Done(Output),
    /// The generator found a Schema Definition Error.
    Refused(Refusal),
    Stopped(Problem),
    /// Something that no case may expect, such as a panic.
    Failed(Failure),
}

/// Gives the findings of each probe, in order.
pub fn run_probes(runner: &Runner<'_>, probes: &[Probe<'_>]) -> Result<Vec<Findings>, Error> {
    let units: Vec<&Unit> = probes.iter().map(|probe| probe.unit).collect();
    let work: Vec<_> = probes.iter().zip(runner.prepare(&units)?).collect();
    Ok(runner.progress.map("Running inputs", &work, |last: &mut LastProgram, (probe, prepared)| {
        let mut ask = |request| reply(runner, prepared, request, last);
        let replies = probe.requests.iter().map(|it| ask(it).unwrap_or_else(Reply::Failed));
        Findings {
            replies: replies.collect(),
            warnings: prepared.generation.iter().map(|done| done.warnings.as_str()).collect(),
            source: prepared.compiled.as_ref().map(|compiled| compiled.source.clone()),
        }
    }))
}

fn reply(
    runner: &Runner<'_>,
    prepared: &Prepared,
    request: &Request,
    last: &mut LastProgram,
) -> Result<Reply, Failure> {
    if let Err(refusal) = &prepared.generation.as_ref().map_err(Failure::clone)?.outcome {
        return judge::check_refusal(refusal).map(|()| Reply::Refused(refusal.clone()));
    }
    let compiled = prepared.compiled.as_ref().expect("all code that is generated is compiled");
    let (process, index) = runner.start(compiled, last)?;
    let mut request = request.clone();
    if request.direction == Direction::Parse {
        // As in a case, every bit must be consumed.
        request.length_bits.get_or_insert(request.input.len() as u64 * 8);
    }
    Ok(judge::call(process, index, request)?.map_or_else(Reply::Stopped, Reply::Done))
}

/// What a case gives a processor, without the results that it expects.
#[derive(Clone, Debug)]
pub struct Inputs {
    pub unit: Unit,
    pub direction: Direction,
    /// The parse of its document, if it has one.
    pub parse: Option<Request>,
    /// The unparse of its infoset, if it is an unparser case.
    pub unparse: Option<Request>,
    pub verdict: Verdict,
    /// Whether Daffodil would validate it with Xerces, and not by itself.
    pub wants_xerces: bool,
}

impl Inputs {
    pub fn new(case: Case) -> Self {
        let blank = Request { variables: case.variables.clone(), ..Request::default() };
        let parse = case.data.as_ref().map(|data| Request {
            input: data.bytes.clone(),
            length_bits: Some(data.length_bits).filter(|bits| !bits.is_multiple_of(8)),
            ..blank.clone()
        });
        let infoset = case.infoset.as_ref().filter(|_| case.direction == Direction::Unparse);
        let unparse = infoset.map(|infoset| Request {
            direction: Direction::Unparse,
            input: infoset.clone().into_bytes(),
            blob_folder: Some(judge::folder_of_blobs(&case, infoset)),
            ..blank
        });
        let Case { unit, direction, expectation, wants_xerces, .. } = case;
        Self { unit, direction, parse, unparse, verdict: expectation.verdict, wants_xerces }
    }
}
