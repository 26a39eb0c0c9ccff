//! `dfdl gen` and `dfdl check`.

use std::path::Path;

use clap::ArgMatches;
use dfdl_codegen::{Generated, Options};

use crate::status::{Result, Status};
use crate::{arguments, copybook, io};

pub fn write(matches: &ArgMatches) -> Result {
    let mut options = arguments::options(matches)?
        .infoset(matches.get_flag("infoset"))
        .validation(matches.get_flag("validation"))
        .serde(matches.get_flag("serde"))
        .idiomatic_types(matches.get_flag("idiomatic-types"));
    options.renames = arguments::all(matches, "rename");
    options.attributes = arguments::all(matches, "attribute");
    let code = with_variables(options, matches)?.code_with_feature_checks().into_bytes();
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
    with_variables(arguments::options(matches)?.infoset(true).validation(true), matches).map(drop)
}

fn with_variables(mut options: Options, matches: &ArgMatches) -> Result<Generated> {
    options.variables.extend(arguments::all(matches, "define"));
    generate(&arguments::schema(matches, 0)?.0, &options, matches)
}

/// Generates code, and prints the warnings.
pub fn generate(schema: &Path, options: &Options, matches: &ArgMatches) -> Result<Generated> {
    let generated = copybook::generate_from_either(schema, options, matches)?;
    if !matches.get_flag("quiet") {
        generated.warnings().iter().for_each(|warning| io::tell(format_args!("{warning}\n")));
    }
    Ok(generated)
}
