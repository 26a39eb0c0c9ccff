//! The options for a COBOL copybook, which [`Config::compile`](crate::Config::compile) takes in the
//! place of a schema if its name ends in `.cob`, `.cpy` or `.cbl`.
//!
//! ```no_run
//! use dfdl_build::copybook::{Options, Records};
//!
//! let options = Options::new().encoding("IBM1047").records(Records::Rdw);
//! dfdl_build::Config::new().copybook(options).compile("copybooks/orders.cpy")?;
//! # Ok::<(), dfdl_build::Error>(())
//! ```

use std::io::Write;
use std::path::{Path, PathBuf};

use dfdl_codegen::Generated;
pub use dfdl_copybook::{
    BinarySizes, BlankNumbers, ByteOrder, Compiler, Floats, LengthCounts, LengthWord, Newline,
    Options, Padding, Records, SourceFormat, TableRoom, ZonedSigns,
};

use crate::{Error, output};

/// Generates the code for a copybook, and tells cargo of its files and warnings.
pub(crate) fn generate(
    cargo: &mut dyn Write,
    copybook: &Path,
    layout: Options,
    options: &dfdl_codegen::Options,
) -> Result<Generated, Error> {
    let layout =
        options.search_paths.iter().map(PathBuf::as_path).fold(layout, Options::search_path);
    let translation = dfdl_copybook::translate(copybook, &layout);
    let (files, warnings) = match &translation {
        Ok(translation) => (translation.files(), translation.warnings()),
        Err(error) => (error.files(), &[][..]),
    };
    output::tell_cargo(cargo, files.iter().chain(&options.config_files), warnings)?;
    let translation = translation?;
    let name = translation.schema_path();
    let generated = dfdl_codegen::generate_from_text(translation.schema(), name, options)?;
    output::tell_cargo(cargo, [], generated.warnings())?;
    Ok(generated)
}
