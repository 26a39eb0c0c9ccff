//! Runs one case, with its round trip, and gives the verdict.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use dfdl_driver::{Direction, Format, Output, Problem, ProblemKind, Process, Request, hex_dump};

use crate::case::RoundTrip;
use crate::compare::Comparison;
use crate::document::Data;
use crate::generator::{Refusal, RefusalKind};
use crate::xml::{self, Node};
use crate::{Case, Cause, Failure, Verdict};

/// How many rows of data are shown on each side of a position.
const ROWS: usize = 4;

/// Judges a case whose schema the generator refused.
pub fn refused(case: &Case, refusal: &Refusal) -> Result<(), Failure> {
    check_refusal(refusal)
        .and_then(|()| error(case, Verdict::SchemaError, &refusal.message, &refusal.wording))
        .map_err(|failure| failure.with("error", &refusal.rendered))
}

/// Fails unless a refusal is a Schema Definition Error. Anything else fails every case.
pub fn check_refusal(refusal: &Refusal) -> Result<(), Failure> {
    match refusal.kind {
        RefusalKind::Unreadable => Err(Failure::new(Cause::Test, &refusal.message)),
        RefusalKind::NotRust => Err(Failure::new(Cause::Rustc, &refusal.message)),
        RefusalKind::Schema => check_support(&refusal.message),
    }
}

/// Fails unless a problem is a verdict on the schema or the data.
pub fn check_problem(problem: &Problem) -> Result<(), Failure> {
    match problem.kind {
        ProblemKind::Io => Err(Failure::new(Cause::Io, &problem.message)),
        _ => check_support(&problem.message),
    }
    .map_err(|failure| failure.with("error", &problem.story))
}

/// No class of error stands for a missing feature, so only its words can give one away. Quoted
/// words are the schema's or the data's.
fn check_support(message: &str) -> Result<(), Failure> {
    const ADMISSIONS: [&str; 4] =
        ["unsupported", "not supported", "not implemented", "not yet implemented"];
    let own_words: String = message.split(['`', '\'', '"']).step_by(2).collect();
    match ADMISSIONS.iter().any(|words| own_words.contains(words)) {
        true => Err(Failure::new(Cause::Unsupported, message)),
        false => Ok(()),
    }
}

/// Judges an error of a class, which is [`Verdict::SchemaError`] or [`Verdict::DataError`].
fn error(case: &Case, class: Verdict, message: &str, wording: &str) -> Result<(), Failure> {
    let expected = &case.expectation;
    let is_schema_error = class == Verdict::SchemaError;
    if expected.verdict != class && expected.verdict != Verdict::Error {
        let cause = if is_schema_error { Cause::SchemaError } else { Cause::DataError };
        return Err(Failure::new(cause, message));
    }
    let names = &expected.mentions;
    if is_schema_error && !names.is_empty() && !names.iter().any(|name| wording.contains(name)) {
        let reason = format!("the error should mention {}: {message}", names.join(" or "));
        return Err(Failure::new(Cause::Wording, reason));
    }
    (expected.errors.check(wording))
        .map_err(|fault| Failure::new(Cause::Wording, format!("the error {fault}: {message}")))
}

/// A case and the compiled code for it.
pub struct Trial<'a> {
    pub case: &'a Case,
    pub process: &'a mut Process,
    /// Which of the program's roots to call.
    pub index: u64,
    /// Where parsing puts blobs.
    pub blob_folder: &'a Path,
}

impl Trial<'_> {
    pub fn run(&mut self) -> Result<(), Failure> {
        let case = self.case;
        let request = match case.direction {
            Direction::Parse => self.parsing(given(&case.data, "document")?),
            Direction::Unparse => {
                let infoset = given(&case.infoset, "infoset")?;
                self.unparsing(infoset.as_bytes(), folder_of_blobs(case, infoset))
            }
        };
        let output = match self.call(request)? {
            Ok(output) => output,
            Err(problem) => return self.problem(&problem),
        };
        let wanted = match case.expectation.verdict {
            Verdict::Ok | Verdict::Invalid => {
                self.violations(&output)?;
                return match case.direction {
                    Direction::Parse => self.after_parse(output),
                    Direction::Unparse => self.after_unparse(data(output)),
                };
            }
            Verdict::SchemaError => "expected a schema error",
            Verdict::DataError => "expected a data error",
            Verdict::Error => "expected an error",
        };
        let failure = Failure::new(Cause::NoError, wanted);
        Err(match case.direction {
            Direction::Parse => failure.with("actual infoset", text(&output)),
            Direction::Unparse => failure.with("actual data", describe(&data(output), None)),
        })
    }

    /// Judges an error from the first step.
    fn problem(&self, problem: &Problem) -> Result<(), Failure> {
        let (class, name) = match (problem.kind, self.case.direction) {
            (ProblemKind::Schema, _) => (Verdict::SchemaError, "Runtime Schema Definition Error"),
            (ProblemKind::LeftOverData, _) => (Verdict::DataError, "Parse Error: Left over data"),
            (_, Direction::Parse) => (Verdict::DataError, "Parse Error"),
            (_, Direction::Unparse) => (Verdict::DataError, "Unparse Error"),
        };
        error(self.case, class, &problem.message, &format!("{name}: {}", problem.story))
            .map_err(|failure| failure.with("error", &problem.story))
    }

    fn violations(&self, output: &Output) -> Result<(), Failure> {
        let expected = &self.case.expectation;
        let line = |problem: &Problem| format!("Validation Error: {}\n", problem.story);
        let stories: String = output.violations.iter().map(line).collect();
        let (cause, reason) = match (expected.verdict, output.violations.first()) {
            (Verdict::Invalid, None) => (Cause::Validation, "expected a validation error".into()),
            (Verdict::Ok, Some(first)) if self.case.must_be_valid => {
                (Cause::Validation, first.message.clone())
            }
            _ => match expected.violations.check(&stories) {
                Ok(()) => return Ok(()),
                Err(fault) => (Cause::Wording, format!("the validation errors {fault}")),
            },
        };
        Err(Failure::new(cause, reason).with("validation errors", stories))
    }

    fn after_parse(&mut self, first: Output) -> Result<(), Failure> {
        let case = self.case;
        // Invalid data need not round-trip, but its infoset may be given as of the second pass.
        let round_trip = match (case.expectation.verdict, case.round_trip) {
            (Verdict::Ok, round_trip) => round_trip,
            _ if case.infoset.is_none() => return Ok(()),
            (_, RoundTrip::TwoPass | RoundTrip::ThreePass) if self.compare(&first).is_err() => {
                RoundTrip::TwoPass
            }
            _ => RoundTrip::None,
        };
        if matches!(round_trip, RoundTrip::None | RoundTrip::OnePass) {
            self.compare(&first)?;
        }
        if round_trip == RoundTrip::None {
            return Ok(());
        }
        let with_first = |failure: Failure| failure.with("first infoset", text(&first));
        let unparsed = self.unparse(&first, "unparsing").map_err(with_first)?;
        if round_trip == RoundTrip::OnePass {
            return same_data(given(&case.data, "document")?, &unparsed)
                .map_err(|failure| failure.during("unparsing"));
        }
        let second = self.parse_again(&unparsed).map_err(with_first)?;
        if round_trip == RoundTrip::ThreePass {
            let step = "unparsing again";
            let again = self.unparse(&second, step)?;
            same_data(&unparsed, &again).map_err(|failure| failure.during(step))?;
        }
        Ok(())
    }

    fn after_unparse(&mut self, unparsed: Data) -> Result<(), Failure> {
        let case = self.case;
        let is_ok = case.expectation.verdict == Verdict::Ok;
        if is_ok || case.data.is_some() {
            same_data(given(&case.data, "document")?, &unparsed)?;
        }
        if is_ok && case.round_trip == RoundTrip::OnePass {
            self.parse_again(&unparsed)?;
        }
        Ok(())
    }

    /// Parses what was unparsed, which must give the expected infoset.
    fn parse_again(&mut self, unparsed: &Data) -> Result<Output, Failure> {
        let parsed = self.must_succeed(self.parsing(unparsed));
        parsed.and_then(|parsed| self.compare(&parsed).map(|()| parsed)).map_err(|failure| {
            failure.during("parsing the output").with("output", describe(unparsed, None))
        })
    }

    fn unparse(&mut self, parsed: &Output, step: &str) -> Result<Data, Failure> {
        let request = self.unparsing(&parsed.bytes, self.blob_folder.to_owned());
        self.must_succeed(request).map(data).map_err(|failure| failure.during(step))
    }

    fn compare(&self, parsed: &Output) -> Result<(), Failure> {
        let expected = given(&self.case.infoset, "infoset")?;
        let expected = xml::parse(expected).map_err(Cause::Test.because())?;
        let types = LazyCell::new(|| self.case.unit.simple_types());
        let type_at = &|path: &[&str]| types.as_ref()?.at(path);
        let comparison =
            Comparison { type_at, files: &self.case.files, blob_folder: self.blob_folder };
        let actual = text(parsed);
        (xml::parse(&actual).and_then(|actual| comparison.run(&expected, &actual)))
            .map_err(|reason| Failure::new(Cause::Infoset, reason).with("actual infoset", actual))
    }

    fn parsing(&self, data: &Data) -> Request {
        Request {
            direction: Direction::Parse,
            // Without a length, the bits after the root in its last byte would pass as padding.
            length_bits: Some(data.length_bits),
            ..self.unparsing(&data.bytes, self.blob_folder.to_owned())
        }
    }

    fn unparsing(&self, input: &[u8], blob_folder: PathBuf) -> Request {
        Request {
            direction: Direction::Unparse,
            format: Format::Xml,
            input: input.to_vec(),
            length_bits: None,
            variables: self.case.variables.clone(),
            blob_folder: Some(blob_folder),
            ..Request::default()
        }
    }

    fn must_succeed(&mut self, request: Request) -> Result<Output, Failure> {
        self.call(request)?.map_err(|problem| {
            let is_schema_error = problem.kind == ProblemKind::Schema;
            let cause = if is_schema_error { Cause::SchemaError } else { Cause::DataError };
            Failure::new(cause, problem.message).with("error", problem.story)
        })
    }

    fn call(&mut self, request: Request) -> Result<Result<Output, Problem>, Failure> {
        call(self.process, self.index, request)
    }
}

/// The folder that the URIs of a given infoset are relative to.
pub fn folder_of_blobs(case: &Case, infoset: &str) -> PathBuf {
    fn find<'a>(element: &Node, case: &'a Case) -> Option<&'a Path> {
        match xml::xsi(element, "type").map(|name| xml::split(name).1) {
            Some("anyURI") => case.files.folder_of(element.characters().trim()),
            _ => element.children.iter().find_map(|child| find(child, case)),
        }
    }
    let folder = xml::parse(infoset).ok().and_then(|root| find(&root, case));
    folder.unwrap_or(&case.files.beside).to_owned()
}

/// Calls a root of a program. The outer error is one that no case can expect.
pub fn call(
    process: &mut Process,
    index: u64,
    request: Request,
) -> Result<Result<Output, Problem>, Failure> {
    let answer: Result<Output, Problem> =
        process.call(&(index, request)).map_err(|crash| crashed(Cause::Crash, &crash))?;
    answer.as_ref().err().map_or(Ok(()), check_problem)?;
    Ok(answer)
}

pub fn crashed(cause: Cause, crash: &dfdl_driver::Crash) -> Failure {
    let words = crash.to_string();
    // The line that names the thread and the place of a panic changes from run to run.
    let reason = match words.rsplit_once(" panicked at ") {
        Some((_, panic)) => format!("panic: {}", panic.lines().nth(1).unwrap_or_default()),
        None if words.contains("overflowed its stack") => "stack overflow".to_owned(),
        None => words.clone(),
    };
    Failure::new(cause, reason).with("crash", words)
}

fn given<'a, T>(part: &'a Option<T>, name: &str) -> Result<&'a T, Failure> {
    part.as_ref().ok_or_else(|| Failure::new(Cause::Test, format!("the case has no {name}")))
}

fn data(output: Output) -> Data {
    Data { bytes: output.bytes, length_bits: output.length_bits }
}

fn text(output: &Output) -> String {
    String::from_utf8_lossy(&output.bytes).into_owned()
}

fn same_data(expected: &Data, actual: &Data) -> Result<(), Failure> {
    if expected.matches(actual) {
        return Ok(());
    }
    let position_bits = expected.first_difference_bits(actual);
    let offset = (position_bits / 8) as usize;
    let reason = match (expected.bytes.get(offset), actual.bytes.get(offset)) {
        (Some(wanted), Some(found)) if wanted != found => {
            format!("expected 0x{wanted:02X} at byte {offset}, found 0x{found:02X}")
        }
        _ => format!("expected {} bits, found {}", expected.length_bits, actual.length_bits),
    };
    Err(Failure::new(Cause::Output, reason)
        .with("expected data", describe(expected, Some(offset as u64 * 8)))
        .with("actual data", describe(actual, Some(offset as u64 * 8))))
}

pub fn describe(data: &Data, position_bits: Option<u64>) -> String {
    let rows = if position_bits.is_some() { ROWS } else { 4 * ROWS };
    format!("{} bits\n{}", data.length_bits, hex_dump(&data.bytes, position_bits, rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_io_error_is_no_verdict_of_the_generated_code() {
        let cause = |kind, message: &str| {
            let (story, position_bits, schema_location) = Default::default();
            let message = message.to_owned();
            let problem = Problem { kind, message, story, position_bits, schema_location };
            check_problem(&problem).err().map(|failure| failure.cause())
        };
        assert_eq!(cause(ProblemKind::Data, "'unsupported' is not a number"), None);
        assert_eq!(cause(ProblemKind::Data, "this is not implemented"), Some(Cause::Unsupported));
        assert_eq!(cause(ProblemKind::Io, "the disk is full"), Some(Cause::Io));
    }

    #[test]
    fn only_a_schema_error_is_a_verdict_of_the_generator() {
        let cause = |kind, message: &str| {
            let (wording, rendered) = Default::default();
            let refusal = Refusal { kind, message: message.to_owned(), wording, rendered };
            check_refusal(&refusal).err().map(|failure| failure.cause())
        };
        assert_eq!(cause(RefusalKind::Schema, "there is no type `unsupported`"), None);
        assert_eq!(cause(RefusalKind::Schema, "`x` is not supported"), Some(Cause::Unsupported));
        assert_eq!(cause(RefusalKind::NotRust, ""), Some(Cause::Rustc));
        assert_eq!(cause(RefusalKind::Unreadable, ""), Some(Cause::Test));
    }
}
