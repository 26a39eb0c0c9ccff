//! `dfdl test`.

use std::fmt::Write;
use std::path::PathBuf;

use clap::ArgMatches;
use dfdl_tdml::{Runner, Suite};

use crate::status::{Result, Status};
use crate::{arguments, convert, io};

/// A file, and the names of the cases to run from it.
struct Selection {
    path: PathBuf,
    suite: Suite,
    names: Vec<String>,
}

pub fn run(matches: &ArgMatches) -> Result {
    let selections = select(matches)?;
    let named: Vec<(&Selection, &str)> = (selections.iter())
        .flat_map(|selection| selection.names.iter().map(move |name| (selection, name.as_str())))
        .collect();
    let title =
        |(selection, name): &(&Selection, &str)| format!("{}#{name}", selection.path.display());
    if matches.get_flag("list") {
        return io::write(
            None,
            named.iter().map(|case| title(case) + "\n").collect::<String>().as_bytes(),
        );
    }
    let mut cases: Vec<_> =
        named.iter().map(|(selection, name)| selection.suite.case(name)).collect();
    if matches.get_flag("any-wording") {
        for case in cases.iter_mut().flatten() {
            case.expectation = case.expectation.without_wording();
        }
    }
    if let Some(&dialect) = matches.get_one("dialect") {
        cases.iter_mut().flatten().for_each(|case| case.set_default_dialect(dialect));
    }
    let cache = convert::open_cache()?;
    let mut runner = Runner::new(&cache);
    runner.progress = arguments::progress(matches);
    let results = runner.run(&cases)?;

    let mut text = String::new();
    for (case, result) in named.iter().zip(&results) {
        let Err(failure) = result else {
            let _ = writeln!(text, "pass {}", title(case));
            continue;
        };
        let _ = writeln!(text, "FAIL {}: {failure}", title(case));
        for (title, detail) in failure.details().filter(|_| matches.get_flag("info")) {
            let _ = writeln!(text, "-- {title}\n{detail}");
        }
    }
    let failures = results.iter().filter(|result| result.is_err()).count();
    let _ = writeln!(text, "\n{} passed, {failures} failed", results.len() - failures);
    io::write(None, text.as_bytes())?;
    if failures == 0 { Ok(()) } else { Err(Status::Differs.saying(String::new())) }
}

/// An argument is the name of a case if the file before it has such a case, and else a file.
fn select(matches: &ArgMatches) -> Result<Vec<Selection>> {
    let search_paths = arguments::all(matches, "search-path");
    let mut selections: Vec<Selection> = Vec::new();
    for path in arguments::all::<PathBuf>(matches, "suites") {
        let word = path.to_string_lossy().into_owned();
        match selections.last_mut() {
            Some(last) if last.suite.case_names().any(|name| name == word) => last.names.push(word),
            Some(last) if !path.exists() => {
                let suite = last.path.display();
                return Err(
                    Status::Usage.because(format!("{word} is no file, and no case in {suite}"))
                );
            }
            _ => {
                let suite = Suite::read(&path, &search_paths)
                    .map_err(|failure| Status::System.because(failure.reason()))?;
                selections.push(Selection { path, suite, names: Vec::new() });
            }
        }
    }
    for selection in selections.iter_mut().filter(|selection| selection.names.is_empty()) {
        selection.names = selection.suite.case_names().map(str::to_owned).collect();
    }
    if selections.iter().all(|selection| selection.names.is_empty()) {
        return Err(Status::Usage.because("there is no case to run"));
    }
    Ok(selections)
}
