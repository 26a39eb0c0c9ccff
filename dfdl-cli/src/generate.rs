//! `dfdl gen` and `dfdl check`.

use clap::ArgMatches;

use crate::schema::Schema;
use crate::status::{Result, Status};
use crate::{arguments, io};

pub fn write(matches: &ArgMatches) -> Result {
    let (schema, _) = Schema::find(matches, 0)?;
    let mut options = schema
        .options(matches)?
        .infoset(matches.get_flag("infoset"))
        .validation(matches.get_flag("validation"))
        .serde(matches.get_flag("serde"))
        .rejects(matches.get_flag("rejects"))
        .idiomatic_types(matches.get_flag("idiomatic-types"));
    options.rows = arguments::all(matches, "rows");
    options.tables = arguments::all(matches, "table");
    options.renames = arguments::all(matches, "rename");
    options.attributes = arguments::all(matches, "attribute");
    let code = schema.generate(&options, matches)?.code_with_feature_checks().into_bytes();
    let output = arguments::file(matches.get_one("output"));
    let is_current = output
        .is_some_and(|path| path.is_file() && std::fs::read(path).is_ok_and(|old| old == code));
    match (matches.get_flag("check"), output) {
        _ if is_current => Ok(()),
        (false, _) => io::write(output, &code),
        (true, Some(path)) => Err(Status::Differs
            .because(format!("{} is not up to date; run this without --check", path.display()))),
        (true, None) => Err(Status::Usage.because("--check needs a file to compare with")),
    }
}

/// Generates everything, since some errors are found only in code that is optional.
pub fn check(matches: &ArgMatches) -> Result {
    let (schema, _) = Schema::find(matches, 0)?;
    let mut options = schema.options(matches)?.infoset(true).validation(true);
    options.streaming = matches.get_flag("streaming");
    let generated = schema.generate(&options, matches)?;
    match generated.held_arrays() {
        _ if !options.streaming => Ok(()),
        [] => io::write(None, b"every long array is taken in batches, in both directions\n"),
        lines => io::write(None, (lines.join("\n") + "\n").as_bytes()),
    }
}
