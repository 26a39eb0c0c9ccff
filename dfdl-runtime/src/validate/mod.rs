//! Validation (section 9.6).

pub mod facet;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::fmt::Display;

use crate::error::fault::{Detail, Fault, fault};
use crate::regex::Regex;
use crate::stream::part::{Edges, Part};
use crate::{Error, ErrorKind, Nillable};

/// Checks a value against its schema's facets, unions, fixed values and occurrence bounds.
///
/// It is implemented for root types that were generated with validation. Parsing and unparsing
/// never call it, and it treats a value built by hand like one that was parsed.
///
/// ```
/// fn report(message: &impl dfdl_runtime::Validate) {
///     for violation in message.validate().err().unwrap_or_default() {
///         eprintln!("{}: {}", violation.path(), violation.message());
///     }
/// }
/// ```
pub trait Validate {
    /// Checks every element. A calculated one is checked as it stands, and not computed afresh.
    ///
    /// # Errors
    ///
    /// Every violation, in the order of the elements. Each is of [`ErrorKind::Validation`], and has
    /// the element's path and the place of the rule in the schema.
    fn validate(&self) -> Result<(), Vec<Error>>;

    /// Checks what is new in a batch. The count of an array is checked in the batch that ends it.
    #[doc(hidden)]
    fn validate_part(&self, _part: &Part) -> Result<(), Vec<Error>> {
        self.validate()
    }
}

/// The name of a schema file, and a line.
type Place = (&'static str, u32);

/// Gathers the violations in a value.
#[derive(Default)]
pub struct Validator<'p> {
    /// What is new of the current element.
    edges: Edges<'p>,
    /// The site of the next child, in a type that has rows in it.
    site: u32,
    path: Vec<(&'static str, Option<usize>)>,
    errors: Vec<Error>,
    /// Why a pattern in the current test could not be matched.
    limit: Cell<Option<Fault>>,
}

impl<'p> Validator<'p> {
    /// The violations that `check` finds.
    pub fn run(check: impl FnOnce(&mut Self)) -> Result<(), Vec<Error>> {
        Self::run_within(Edges::default(), check)
    }

    /// Likewise, for a part of the document.
    pub fn run_within(edges: Edges<'p>, check: impl FnOnce(&mut Self)) -> Result<(), Vec<Error>> {
        let mut validator = Self { edges, ..Self::default() };
        check(&mut validator);
        if validator.errors.is_empty() { Ok(()) } else { Err(validator.errors) }
    }

    /// Notes the site of the element that is checked next.
    #[inline]
    pub fn at(&mut self, site: u32) -> &mut Self {
        self.site = site;
        self
    }

    /// Starts an occurrence, if any of it is new. Gives the edges to restore.
    #[inline]
    fn open(&mut self, name: &'static str, site: u32, offset: Option<usize>) -> Option<Edges<'p>> {
        let inner = self.edges.child(site, offset.unwrap_or(0))?;
        self.path.push((name, offset.map(|offset| self.edges.first(site) + offset + 1)));
        Some(core::mem::replace(&mut self.edges, inner))
    }

    #[inline]
    fn close(&mut self, outer: Edges<'p>) {
        self.path.pop();
        self.edges = outer;
    }

    /// Checks an element that occurs once.
    pub fn one<T>(&mut self, name: &'static str, value: &T, check: fn(&T, &mut Self)) {
        if let Some(outer) = self.open(name, self.site, None) {
            check(value, self);
            self.close(outer);
        }
    }

    /// Checks an optional element.
    pub fn optional<T>(&mut self, name: &'static str, value: &Option<T>, check: fn(&T, &mut Self)) {
        if let Some(value) = value {
            self.one(name, value, check);
        }
    }

    /// Checks each occurrence of an array.
    pub fn many<T>(&mut self, name: &'static str, items: &[T], check: fn(&T, &mut Self)) {
        let site = self.site;
        for (offset, item) in items.iter().enumerate() {
            if let Some(outer) = self.open(name, site, Some(offset)) {
                check(item, self);
                self.close(outer);
            }
        }
    }

    /// Checks the value of a nillable element, if it has one.
    pub fn unless_nil<T>(&mut self, value: &Nillable<T>, check: fn(&T, &mut Self)) {
        if let Nillable::Value(value) = value {
            check(value, self);
        }
    }

    /// Checks the number of an array's occurrences.
    pub fn count(
        &mut self,
        name: &'static str,
        count: usize,
        min: u64,
        max: Option<u64>,
        at: Place,
    ) {
        let count = self.edges.first(self.site) + count;
        let (attribute, bound) = match max {
            _ if !self.edges.has_end_of(self.site) => return,
            _ if (count as u64) < min => ("minOccurs", min),
            Some(max) if count as u64 > max => ("maxOccurs", max),
            _ => return,
        };
        let plural = if count == 1 { "" } else { "s" };
        self.path.push((name, None));
        self.report(
            format!("`{name}` occurs {count} time{plural}, but {attribute} is {bound}"),
            at,
        );
        self.path.pop();
    }

    /// Whether `text` matches a pattern. The next [`Self::expect`] reports an exceeded limit.
    pub fn matches(&self, pattern: &Regex<'_>, text: &str) -> bool {
        pattern.is_match(text).inspect_err(|&fault| self.limit.set(Some(fault))).unwrap_or(false)
    }

    /// Records a violation unless `holds`. `complaint` ends a sentence about the value.
    pub fn expect(&mut self, holds: bool, value: &dyn Display, complaint: &str, at: Place) {
        match self.limit.take() {
            _ if holds => {}
            Some(limit) => self.report(format!("{limit}"), at),
            None => {
                let excerpt = fault!(Processing, "'{}'", Detail::display(value));
                self.report(format!("the value {excerpt} {complaint}"), at);
            }
        }
    }

    #[cold]
    fn report(&mut self, message: String, (file, line): Place) {
        let path = crate::error::element_path::join(self.path.iter().copied());
        let error = Error::new(ErrorKind::Validation, message).at_path(path);
        self.errors.push(error.in_schema(file, line));
    }
}
