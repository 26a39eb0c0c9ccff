//! `dfdl test`.

use std::fmt::Write;
use std::path::PathBuf;
use std::slice;

use clap::ArgMatches;
use dfdl_driver::Manner;
use dfdl_tdml::{Case, Failure, Runner, Suite};
use regex_lite::Regex;

use crate::search::SearchPath;
use crate::status::{Result, Status};
use crate::{arguments, io, program};

/// A file, and the names of the cases to run from it.
struct Selection {
    path: PathBuf,
    suite: Suite,
    /// `None` stands for all.
    names: Option<Vec<String>>,
}

impl Selection {
    fn names(&self) -> Vec<&str> {
        match &self.names {
            Some(names) => names.iter().map(String::as_str).collect(),
            None => self.suite.case_names().collect(),
        }
    }
}

pub fn run(matches: &ArgMatches) -> Result {
    let (search, manner) = (SearchPath::open(matches)?, arguments::manner(matches));
    let (selections, missing) = select(&search, matches)?;
    let (mut titles, mut cases) = (Vec::new(), Vec::new());
    for selection in &selections {
        for name in selection.names() {
            titles.push(match manner {
                Manner::Native => format!("{}#{name}", selection.path.display()),
                Manner::Daffodil => name.to_owned(),
            });
            cases.push((&selection.suite, name));
        }
    }
    if titles.is_empty() && missing.is_empty() {
        return Err(Status::Usage.because("there is no case to run"));
    }
    if matches.get_flag("list") {
        let lines: String = titles.iter().map(|title| format!("{title}\n")).collect();
        return io::write(None, lines.as_bytes());
    }
    let adapt = |case| adapt(case, matches);
    let cases: Vec<_> = cases.iter().map(|(suite, name)| suite.case(name).map(adapt)).collect();
    let results = arguments::timed(matches, "testing", || judge(&cases, &titles, matches))?;

    let mut text = String::new();
    let is_detailed = matches.get_count("info") > 0;
    for (title, result) in titles.iter().zip(&results) {
        let _ = match (manner, result) {
            (Manner::Native, Ok(())) => writeln!(text, "pass {title}"),
            (Manner::Native, Err(failure)) => writeln!(text, "FAIL {title}: {failure}"),
            (Manner::Daffodil, Ok(())) => writeln!(text, "[Pass] {title}"),
            (Manner::Daffodil, Err(_)) if !is_detailed => writeln!(text, "[Fail] {title}"),
            (Manner::Daffodil, Err(failure)) => writeln!(text, "[Fail] {title}\n  {failure}"),
        };
        let failure = result.as_ref().err().filter(|_| is_detailed);
        for (title, detail) in failure.into_iter().flat_map(Failure::details) {
            let _ = writeln!(text, "-- {title}\n{detail}");
        }
    }
    text.extend(missing.iter().map(|name| format!("[Not Found] {name}\n")));
    let failed = results.iter().filter(|result| result.is_err()).count();
    let (passed, not_found) = (results.len() - failed, missing.len());
    let _ = match manner {
        Manner::Native => writeln!(text, "\n{passed} passed, {failed} failed"),
        Manner::Daffodil => writeln!(
            text,
            "\nTotal: {}, Pass: {passed}, Fail: {failed}, Not Found: {not_found}",
            passed + failed + not_found
        ),
    };
    io::write(None, search.name_jars(text).as_bytes())?;
    if failed + not_found == 0 { Ok(()) } else { Err(Status::TestFailed.saying(String::new())) }
}

fn adapt(mut case: Case, matches: &ArgMatches) -> Case {
    // Cases that were written for Daffodil quote its messages.
    if matches.get_flag("any-wording") || arguments::manner(matches) == Manner::Daffodil {
        case.expectation = case.expectation.without_wording();
    }
    if let Some(dialect) =
        matches.get_one("dialect").copied().or(arguments::implied_dialect(matches))
    {
        case.set_default_dialect(dialect);
    }
    case
}

fn judge(
    cases: &[std::result::Result<Case, Failure>],
    titles: &[String],
    matches: &ArgMatches,
) -> Result<Vec<std::result::Result<(), Failure>>> {
    let cache = program::open_cache()?;
    let mut runner = Runner::new(&cache);
    runner.progress = arguments::progress(matches);
    runner.traces = matches.get_flag("trace");
    if !runner.traces {
        return Ok(runner.run(cases)?);
    }
    let mut results = Vec::new();
    for (case, title) in cases.iter().zip(titles) {
        io::tell(format_args!("-- {title}"));
        results.extend(runner.run(slice::from_ref(case))?);
    }
    Ok(results)
}

/// An argument names cases if the file before it has any by that name, and else it is a file.
/// Those that are neither are an error, or in Daffodil's manner are given back.
fn select(search: &SearchPath, matches: &ArgMatches) -> Result<(Vec<Selection>, Vec<String>)> {
    let (mut selections, mut missing) = (Vec::<Selection>::new(), Vec::new());
    for path in arguments::all::<PathBuf>(matches, "suites") {
        let (word, file) = (path.to_string_lossy(), search.find(&path));
        if let Some(last) = selections.last_mut() {
            let is_pattern = matches.get_flag("regex") && !file.is_file();
            let named = named_cases(&last.suite, &word, is_pattern)?;
            if named.is_empty() && !file.exists() {
                if arguments::manner(matches) == Manner::Native {
                    let suite = last.path.display();
                    return Err(
                        Status::Usage.because(format!("{word} is no file, and no case in {suite}"))
                    );
                }
                missing.push(word.to_string());
            }
            if !named.is_empty() || !file.exists() {
                let names = last.names.get_or_insert_default();
                // Patterns may overlap.
                let is_new = |name: &String| !is_pattern || !names.contains(name);
                let new: Vec<_> = named.into_iter().filter(is_new).collect();
                names.extend(new);
                continue;
            }
        }
        let status = if file.exists() { Status::System } else { Status::NotFound };
        let suite = Suite::read(&file, search.folders())
            .map_err(|failure| status.because(search.name_jars(failure.reason().to_owned())))?;
        selections.push(Selection { path, suite, names: None });
    }
    Ok((selections, missing))
}

/// A pattern must match the whole of a name.
fn named_cases(suite: &Suite, word: &str, is_pattern: bool) -> Result<Vec<String>> {
    if !is_pattern {
        return Ok(suite
            .case_names()
            .find(|name| *name == word)
            .map(str::to_owned)
            .into_iter()
            .collect());
    }
    let pattern = Regex::new(&format!("^(?:{word})$")).map_err(|error| {
        Status::Usage.because(format!("{word} is no regular expression: {error}"))
    })?;
    Ok(suite.case_names().filter(|name| pattern.is_match(name)).map(str::to_owned).collect())
}
