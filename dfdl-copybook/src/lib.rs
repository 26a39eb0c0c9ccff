//! Translates COBOL copybooks to DFDL schemas.
//!
//! The schema describes a whole file: its root, `file`, holds an array of the copybook's records.
//!
//! ```
//! use dfdl_copybook::{Options, Records};
//!
//! let copybook = "01 PART.  05 CODE PIC X(6).  05 PRICE PIC S9(5)V99 COMP-3.";
//! let options = Options::new().encoding("IBM1047").records(Records::Rdw);
//! let translation = dfdl_copybook::translate_text(copybook, "part.cpy".as_ref(), &options)?;
//! assert!(translation.schema().contains(r#"<xs:element name="PRICE" type="packed-S5V2""#));
//! # Ok::<(), dfdl_copybook::Error>(())
//! ```

#![warn(missing_docs)]

mod charset;
mod diagnostic;
mod options;
mod picture;
mod platform;
mod record;
mod rule;
mod schema;
mod source;
mod syntax;

use std::path::{Path, PathBuf};

pub use diagnostic::{Error, ErrorKind, Report};
pub use options::{
    BinarySizes, BlankNumbers, ByteOrder, Compiler, Floats, LengthCounts, LengthWord, Newline,
    Options, Padding, Records, SourceFormat, TableRoom, ZonedSigns,
};

use diagnostic::{Log, Stopped};
use platform::Platform;

/// The schema for a copybook.
#[derive(Clone, Debug)]
pub struct Translation {
    schema: String,
    schema_path: PathBuf,
    warnings: Vec<Report>,
    files: Vec<PathBuf>,
}

impl Translation {
    /// The text of the schema. It includes no other file, and is the same on every run.
    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// The copybook's path with `.dfdl.xsd` added, as a name for the schema in messages. Nothing is
    /// written there.
    pub fn schema_path(&self) -> &Path {
        &self.schema_path
    }

    /// What was assumed, and what IBM's compiler would not have accepted.
    pub fn warnings(&self) -> &[Report] {
        &self.warnings
    }

    /// The copybook, and the members that it copies.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

/// Whether a file's name ends in `.cob`, `.cpy` or `.cbl`, in any letter case.
pub fn is_copybook(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    source::EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Translates the copybook in a file.
///
/// # Errors
///
/// If a file cannot be read, the copybook is wrong, or the options do not suit it.
pub fn translate(copybook: &Path, options: &Options) -> Result<Translation, Error> {
    translate_source(copybook, None, options)
}

/// Translates `text` as if it were the file at `path`.
///
/// # Errors
///
/// As [`translate`].
pub fn translate_text(text: &str, path: &Path, options: &Options) -> Result<Translation, Error> {
    translate_source(path, Some(text), options)
}

fn translate_source(
    path: &Path,
    text: Option<&str>,
    options: &Options,
) -> Result<Translation, Error> {
    let mut log = Log::default();
    let outcome = run_stages(path, text, options, &mut log);
    let (reports, files) = log.finish();
    match outcome {
        Ok(schema) => {
            let schema_path = path.with_added_extension("dfdl.xsd");
            Ok(Translation { schema, schema_path, warnings: reports, files })
        }
        Err(Stopped) => Err(Error::new(reports, files)),
    }
}

fn run_stages(
    path: &Path,
    text: Option<&str>,
    options: &Options,
    log: &mut Log,
) -> Result<String, Stopped> {
    let platform = Platform::new(options).map_err(|error| log.stop(error))?;
    let tokens = source::read_tokens(path, text, options, log)?;
    let division = syntax::parse_division(&tokens, options, log)?;
    let record = record::describe_record(division, &platform, log)?;
    Ok(schema::write_schema(&record, &platform, path))
}
