//! Where in the schema a parser or an unparser is, and the errors that say so.
//!
//! A first run only notes the number of its site. If it fails, it is run again with an
//! [`Explanation`], which follows array indexes and keeps the reasons for each backtrack.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Write};

use crate::error::fault::{Class, Fault};
use crate::{Error, ErrorKind};

/// An element or a group: its name (empty for a group), its parent, its file and its line.
#[derive(Debug)]
pub struct Site(pub &'static str, pub Parent, pub u32, pub u32);

/// The element that holds a site.
#[derive(Debug, Clone, Copy)]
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
#[derive(Debug)]
pub(crate) struct Explanation {
    schema: &'static SchemaInfo,
    callers: BTreeMap<u32, u32>,
    indexes: BTreeMap<u32, usize>,
    /// The message of the fault in flight, where it is too long for a fault.
    pub message: Option<String>,
    /// The causes of the fault in flight.
    pub causes: Vec<Error>,
    /// Why the branches of the open choices failed.
    pub failed_branches: Vec<Error>,
    /// Where an optional occurrence was last sought in vain, and why it was rejected.
    pub rejected: Option<(usize, Error)>,
    pub recoverable_errors: Vec<Error>,
    pub trace: Option<fn(&TraceEvent<'_>)>,
    /// How much of a stream has gone by, and is not in the data.
    pub origin_bits: u64,
}

impl Explanation {
    #[cold]
    pub fn new(schema: &'static SchemaInfo, trace: Option<fn(&TraceEvent<'_>)>) -> Box<Self> {
        Box::new(Self {
            schema,
            callers: BTreeMap::new(),
            indexes: BTreeMap::new(),
            message: None,
            causes: Vec::new(),
            failed_branches: Vec::new(),
            rejected: None,
            recoverable_errors: Vec::new(),
            trace,
            origin_bits: 0,
        })
    }

    #[cold]
    fn enter(&mut self, shared: u32, site: u32) {
        self.callers.insert(shared, site);
    }

    #[cold]
    fn set_index(&mut self, site: u32, index: Option<usize>) {
        match index {
            Some(index) => self.indexes.insert(site, index),
            None => self.indexes.remove(&site),
        };
    }

    /// DFDL has no recursion, so the latest caller and index of each site are the current ones.
    pub fn path(&self, site: u32) -> String {
        let site_of = |number: u32| Some((number, self.schema.sites.get(number as usize)?));
        let parent_of = |&(_, site): &(u32, &Site)| match site.1 {
            Parent::Root => None,
            Parent::In(number) => site_of(number),
            Parent::Shared(shared) => site_of(*self.callers.get(&shared)?),
        };
        let chain: Vec<_> = core::iter::successors(site_of(site), parent_of).collect();
        let mut path = String::new();
        for (number, Site(name, ..)) in chain.into_iter().rev().filter(|it| !it.1.0.is_empty()) {
            path.extend(["/", name]);
            if let Some(index) = self.indexes.get(&number) {
                let _ = write!(path, "[{}]", index + 1);
            }
        }
        path
    }
}

/// The current site.
#[derive(Debug, Default)]
pub(crate) struct Locator {
    pub site: u32,
    /// The position at which the site was reached.
    pub site_bits: usize,
    pub explanation: Option<Box<Explanation>>,
}

impl Locator {
    /// A position in the data, as errors and traces count it.
    pub fn in_stream(&self, position_bits: usize) -> u64 {
        self.explanation.as_ref().map_or(0, |it| it.origin_bits) + position_bits as u64
    }

    #[inline]
    pub fn enter(&mut self, shared: u32) {
        if let Some(explanation) = &mut self.explanation {
            explanation.enter(shared, self.site);
        }
    }

    /// Notes which occurrence of the array at `site` is current, if any is.
    #[inline]
    pub fn set_index(&mut self, site: u32, index: Option<usize>) {
        if let Some(explanation) = &mut self.explanation {
            explanation.set_index(site, index);
        }
    }

    /// The error for a fault that arose at the current site, with the data at `position_bits`.
    #[cold]
    pub fn error(&mut self, fault: &Fault, position_bits: usize) -> Error {
        let kind = match fault.class() {
            Class::Processing => ErrorKind::Processing,
            Class::Schema | Class::Pending => ErrorKind::Schema,
            Class::Limit => ErrorKind::Limit,
        };
        self.error_of_kind(kind, fault, position_bits)
    }

    #[cold]
    pub fn error_of_kind(&mut self, kind: ErrorKind, fault: &Fault, position_bits: usize) -> Error {
        let message = self.explanation.as_mut().and_then(|it| it.message.take());
        let error = Error::new(kind, message.unwrap_or_else(|| fault.to_string()))
            .at_bits(self.in_stream(self.site_bits))
            .over_bits(position_bits.saturating_sub(self.site_bits) as u64);
        let Some(explanation) = &mut self.explanation else { return error };
        let causes = core::mem::take(&mut explanation.causes);
        let error = error.at_path(explanation.path(self.site)).caused_by(causes);
        let SchemaInfo { files, sites, .. } = explanation.schema;
        match sites.get(self.site as usize).and_then(|it| Some((files.get(it.2 as usize)?, it.3))) {
            Some((file, line)) => error.in_schema(file, line),
            None => error,
        }
    }
}
