//! `dfdl parse` and `dfdl unparse`.

use clap::ArgMatches;
use dfdl_driver::{Direction, Event, Flow, Manner, Pipeline, Problem, ProblemKind, Request};

use crate::converter::Converter;
use crate::input::{Input, Watch};
use crate::status::{Result, Status};
use crate::{arguments, io};

pub fn run(direction: Direction, matches: &ArgMatches) -> Result {
    let traces = matches.get_flag("trace") && direction == Direction::Parse;
    if matches.get_flag("trace") && !traces && !matches.get_flag("quiet") {
        io::tell("warning: --trace has no effect, as only parsing is traced");
    }
    let (converter, file) = Converter::load(direction, traces, matches)?;
    let is_stream = matches.get_flag("stream");

    // A wrong name for a file is reported before the wait.
    let mut input = Input::open(arguments::file(file.as_ref()))?;
    let program = converter.program(|| input.is_small(is_stream), matches)?;
    let output = io::Output::create(arguments::file(matches.get_one("output")))?;
    let (input, watch) = input.hand_over()?;
    let flow = Flow { is_stream, ..converter.flow.clone() };
    let pipeline = Pipeline::start(&program.entry, flow, input)?;
    let step = if direction == Direction::Parse { "parsing" } else { "unparsing" };
    arguments::timed(matches, step, || relay(pipeline, &watch, output, &converter))
}

/// Passes on the output and the problems as they come.
fn relay(
    mut pipeline: Pipeline,
    watch: &Watch,
    mut output: io::Output<'_>,
    Converter { explainer, flow, .. }: &Converter,
) -> Result {
    let (mut outcome, mut has_output) = (Ok(()), false);
    loop {
        let event = pipeline.next_event()?;
        watch.check()?;
        match event {
            Event::Output(bytes) if output.write(&bytes)?.is_break() => return outcome,
            Event::Output(_) => has_output = true,
            Event::Timing(_) => {}
            Event::Violation(report) => {
                io::tell(explainer.explain("invalid", &report).trim_end());
                outcome = Err(Status::Invalid.saying(String::new()));
            }
            Event::End(None) => return output.finish().and(outcome),
            Event::End(Some(report)) => {
                let is_left_over = report.problem.kind == ProblemKind::LeftOverData;
                if is_left_over && has_output && flow.request.manner == Manner::Daffodil {
                    output.finish()?;
                }
                let status = status(&report.problem, &flow.request);
                return Err(status.saying(explainer.explain("error", &report)));
            }
        }
    }
}

pub fn status(problem: &Problem, request: &Request) -> Status {
    // Variables are bound before any part of the schema is entered.
    let is_placeless = problem.schema_location.is_none();
    match problem.kind {
        ProblemKind::Schema if is_placeless && !request.variables.is_empty() => Status::Variable,
        ProblemKind::Schema => Status::LateSchema,
        ProblemKind::Io => Status::System,
        ProblemKind::LeftOverData => Status::LeftOverData,
        ProblemKind::Data | ProblemKind::Validation => Status::Data,
    }
}
