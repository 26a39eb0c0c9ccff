//! `dfdl parse`, `dfdl unparse` and `dfdl split`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::ArgMatches;
use dfdl_driver::{
    Direction, Event, Flow, Manner, Pipeline, Problem, ProblemKind, Progress, Report, Request,
};

use crate::bar::Bar;
use crate::converter::Converter;
use crate::explain::Explainer;
use crate::input::{Input, Watch};
use crate::rejects::Rejects;
use crate::status::{Result, Status, Stop};
use crate::{arguments, io, table};

pub fn run(direction: Direction, matches: &ArgMatches) -> Result {
    let mut flow = Converter::flow(direction, matches)?;
    flow.is_stream = matches.get_flag("stream");
    flow.traces = matches.get_flag("trace") && direction == Direction::Parse;
    if matches.get_flag("trace") && !flow.traces && !matches.get_flag("quiet") {
        io::tell("warning: --trace has no effect, as only parsing is traced");
    }
    if direction == Direction::Parse {
        table::configure(&mut flow, matches)?;
    }
    convert(flow, matches)
}

pub fn split(matches: &ArgMatches) -> Result {
    let mut flow = Converter::flow(Direction::Parse, matches)?;
    (flow.rows, flow.table) = (matches.get_one("rows").cloned(), Some(Default::default()));
    flow.share.part_bytes = matches.get_one("part-bytes").copied();
    convert(flow, matches)
}

fn convert(flow: Flow, matches: &ArgMatches) -> Result {
    let output_path = arguments::file(matches.get_one("output"));
    let is_seen = output_path.is_none() && std::io::stdout().is_terminal();
    if is_seen && flow.table.as_ref().is_some_and(|table| table.format.needs_arrow()) {
        return Err(Status::Usage.because("name a file with -o for the table, which is not text"));
    }
    let (converter, file) = Converter::load(flow, matches)?;
    let (mut flow, file) = (converter.flow.clone(), arguments::file(file.as_ref()));

    // A wrong name for a file is reported before the wait.
    let mut input = Input::open(file)?;
    table::share(&mut flow, file, matches)?;
    let rejects_path = flow.sets_aside.then(|| matches.get_one::<PathBuf>("rejects")).flatten();
    let is_described = flow.table.as_ref().is_some_and(|table| table.is_described);
    let program =
        converter.program(|| Ok(is_described || input.is_small(flow.is_stream)?), matches)?;
    flow.reports_progress = arguments::progress(matches) == Progress::Terminal && !is_seen;
    let relay = Relay {
        rejects: rejects_path.map(|it| Rejects::create(it, [file, output_path])).transpose()?,
        output: io::Output::create(output_path)?,
        bar: flow.reports_progress.then(|| Bar::new(input.length_bytes())),
        explainer: &converter.explainer,
        request: &converter.flow.request,
        matches,
    };
    let (input, watch) = input.hand_over()?;
    let step = if flow.request.direction == Direction::Parse { "parsing" } else { "unparsing" };
    let pipeline = Pipeline::start(&program.entry, flow, input)?;
    arguments::timed(matches, step, || relay.run(pipeline, &watch))
}

/// Passes on the output and the problems as they come.
struct Relay<'r> {
    output: io::Output<'r>,
    rejects: Option<Rejects<'r>>,
    bar: Option<Bar>,
    explainer: &'r Explainer,
    request: &'r Request,
    matches: &'r ArgMatches,
}

impl Relay<'_> {
    fn run(mut self, mut pipeline: Pipeline, watch: &Watch) -> Result {
        let (mut outcome, mut has_output, mut rows) = (Ok(()), false, 0);
        let failure = loop {
            let event = pipeline.next_event()?;
            watch.check()?;
            match event {
                Event::Output(bytes) if self.output.write(&bytes)?.is_break() => return outcome,
                Event::Output(_) => has_output = true,
                Event::Timing(_) => {}
                Event::Count(count) => {
                    self.bar.iter_mut().for_each(|bar| bar.show(count));
                    rows = count.rows;
                }
                Event::Reject(it) => self.rejects.as_mut().map_or(Ok(()), |file| file.write(it))?,
                Event::Violation(report) => {
                    self.bar.iter_mut().for_each(Bar::erase);
                    let stop = self.explainer.stop(Status::Invalid, &report);
                    stop.print(arguments::error_format(self.matches));
                    outcome = Err(Status::Invalid.saying(String::new()));
                }
                Event::End(failure) => break failure,
            }
        };
        self.bar = None;
        if let Some(report) = failure {
            return Err(self.fail(&report, has_output)?);
        }
        // Rows must not be missing from an output that has no list of them.
        if self.rejects.map(|rejects| rejects.finish(Some(rows))).transpose()? == Some(true) {
            outcome = Err(Status::Rejected.saying(String::new()));
        }
        self.output.finish().and(outcome)
    }

    fn fail(self, report: &Report, has_output: bool) -> Result<Stop> {
        let Problem { kind, .. } = report.problem;
        // The rejects so far are what tells why there were too many.
        if let Some(rejects) = self.rejects.filter(|_| kind != ProblemKind::Usage) {
            rejects.finish(None)?;
        }
        let is_infoset = !table::FORMATS.iter().any(|it| it.0 == arguments::format(self.matches));
        let is_whole = kind == ProblemKind::LeftOverData && has_output && is_infoset;
        if is_whole && self.request.manner == Manner::Daffodil {
            self.output.finish()?;
        }
        Ok(self.explainer.stop(status(&report.problem, self.request), report))
    }
}

pub fn status(problem: &Problem, request: &Request) -> Status {
    // Variables are bound before any part of the schema is entered.
    let is_placeless = problem.schema_location.is_none();
    match problem.kind {
        ProblemKind::Schema if is_placeless && !request.variables.is_empty() => Status::Variable,
        ProblemKind::Schema => Status::LateSchema,
        ProblemKind::Io => Status::System,
        ProblemKind::Usage => Status::Usage,
        ProblemKind::LeftOverData => Status::LeftOverData,
        ProblemKind::Data | ProblemKind::Validation => Status::Data,
    }
}
