//! A test case, with everything that it names read in.

use std::path::PathBuf;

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
    pub(crate) files: Files,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RoundTrip {
    None,
    OnePass,
    TwoPass,
    ThreePass,
}
