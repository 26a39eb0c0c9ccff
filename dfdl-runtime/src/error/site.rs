//! The places in a schema that errors name, and what is noted in order to explain one.
//!
//! A first run only notes the number of its site. If it fails, it is run again with an
//! [`Explanation`], which follows array indexes and keeps the reasons for each backtrack.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use super::fault::Fault;
use super::watch::Watch;
use crate::Error;
use crate::stream::tape::Cuts;

/// An element or a group: its name (empty for a group), its parent, its file and its line.
#[derive(Debug)]
pub struct Site(pub &'static str, pub Parent, pub u32, pub u32);

/// The element that holds a site.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parent {
    /// None: the site is a root.
    Root,
    /// This site.
    In(u32),
    /// Whichever site last entered the shared type with this number.
    Shared(u32),
}

/// What errors need to know of a schema.
#[derive(Debug)]
pub struct SchemaInfo {
    /// The names of the files.
    pub files: &'static [&'static str],
    /// The sites, by number.
    pub sites: &'static [Site],
    /// The `{namespace}name` of each external variable.
    pub external_variables: &'static [&'static str],
}

/// A step of parsing, for [`Options::trace`](crate::Options::trace).
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum TraceEvent<'t> {
    /// A simple element was parsed.
    #[non_exhaustive]
    Field {
        /// The element's path.
        path: &'t str,
        /// Where its representation starts.
        position_bits: u64,
        /// The length of its representation.
        length_bits: u64,
        /// Its value, unless it is nil.
        value: Option<&'t dyn fmt::Display>,
    },
    /// An attempt failed, and the parser went back.
    #[non_exhaustive]
    Backtrack {
        /// Where the parser goes on from.
        position_bits: u64,
        /// Why the attempt failed.
        reason: &'t Error,
    },
    /// Only code that is generated for `dfdl inspect` reports this.
    #[doc(hidden)]
    Inspect {
        happening: crate::parser::inspect::Happening<'t>,
        reader: &'t crate::bits::Reader<'t>,
    },
}

/// One line: the position and length in bits, then what happened.
impl fmt::Display for TraceEvent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Field { path, position_bits, length_bits, value } => {
                let value = value.map_or("nil".into(), ToString::to_string);
                write!(f, "{position_bits:>8} {length_bits:>6}  {path} = {}", value.escape_debug())
            }
            Self::Backtrack { position_bits, reason } => {
                let (path, message) = (reason.path(), reason.message());
                write!(f, "{position_bits:>8} {:>6}  backtrack from {path}: {message}", "")
            }
            Self::Inspect { .. } => Ok(()),
        }
    }
}

/// What a run remembers in order to explain its errors.
#[derive(Debug, Default)]
pub(crate) struct Explanation {
    /// The message of the fault in flight, where it is too long for a fault.
    pub message: Option<String>,
    /// What to add to the message of a fault, if it becomes an error at this position.
    pub hint: Option<(Fault, usize, String)>,
    /// The causes of the fault in flight.
    pub causes: Vec<Error>,
    /// Why the branches of the open choices failed.
    pub failed_branches: Vec<Error>,
    pub rejected: Option<Rejection>,
    pub recoverable_errors: Vec<Error>,
    pub trace: Option<fn(&TraceEvent<'_>)>,
    /// How much of a stream has gone by, and is not in the data.
    pub origin_bits: u64,
    /// Likewise for rows in the middle of it.
    pub cuts: Cuts,
    pub watch: Option<Watch>,
}

/// The optional occurrence that got furthest before it was rejected.
#[derive(Debug)]
pub(crate) struct Rejection {
    /// Where it was sought.
    pub position_bits: usize,
    /// Where the box around it ends. It cannot have taken anything from there on.
    pub end_bits: usize,
    pub reason: Error,
}
