//! A test case, with everything that it names read in.

use std::path::PathBuf;

use dfdl_codegen::{Dialect, Tunables};
use dfdl_driver::Direction;

use crate::Expectation;
use crate::document::Data;
use crate::files::Files;
use crate::generator::Unit;

/// A `parserTestCase` or an `unparserTestCase`.
#[derive(Clone, Debug)]
pub struct Case {
    /// What must happen. It starts as what the TDML says.
    pub expectation: Expectation,
    /// The TDML file and the line in it.
    pub(crate) place: (PathBuf, usize),
    pub(crate) direction: Direction,
    pub(crate) unit: Unit,
    pub(crate) variables: Vec<(String, String)>,
    pub(crate) data: Option<Data>,
    /// An XML document.
    pub(crate) infoset: Option<String>,
    pub(crate) round_trip: RoundTrip,
    /// Whether a validation error that the case does not expect fails it.
    pub(crate) must_be_valid: bool,
    /// Whether Daffodil would validate the case with Xerces, and not by itself.
    pub(crate) wants_xerces: bool,
    pub(crate) files: Files,
}

impl Case {
    /// Runs the case in `dialect`, unless its own configuration sets that tunable.
    pub fn set_default_dialect(&mut self, dialect: Dialect) {
        let tunables = &mut self.unit.tunables;
        if !tunables.iter().any(|(name, _)| name == "dialect") {
            tunables.insert(0, ("dialect".to_owned(), dialect.to_string()));
        }
    }
}

/// Reads the name of a dialect, as a command line gives it.
///
/// # Errors
///
/// If there is no such dialect. The message lists those that there are.
pub fn parse_dialect(name: &str) -> Result<Dialect, String> {
    let mut tunables = Tunables::default();
    let explain = |error: dfdl_codegen::Error| {
        error.reports().iter().map(|report| report.message()).collect::<String>()
    };
    tunables.set("dialect", name).map_err(explain)?;
    Ok(tunables.dialect)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoundTrip {
    None,
    OnePass,
    TwoPass,
    ThreePass,
}
