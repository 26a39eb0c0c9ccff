//! Where in the schema a parser or an unparser is.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::fault::{Class, Fault};
use super::site::{Explanation, Parent, SchemaInfo};
use super::watch::Watch;
use crate::stream::part::{Stop, is_same_array};
use crate::stream::tape::Cuts;
use crate::{Error, ErrorKind};

/// Marks a position that already counts from the start of the stream.
const IN_STREAM: usize = 1 << (usize::BITS - 1);

/// The current site.
#[derive(Debug, Default)]
pub(crate) struct Locator {
    pub site: u32,
    /// The position at which the site was reached.
    pub site_bits: usize,
    pub explanation: Option<Box<Explanation>>,
    /// Set in a run that explains or is a batch.
    trail: Option<Box<Trail>>,
}

/// DFDL has no recursion, so the latest caller and index of each site are the current ones.
#[derive(Debug)]
struct Trail {
    schema: &'static SchemaInfo,
    /// For each shared type, the site that entered it.
    callers: Box<[u32]>,
    /// For each site, the position of its occurrence from 1, or 0 if it has none.
    positions: Box<[usize]>,
    /// When each position was set. One from before that of an array around it is of an earlier item.
    times: Box<[u64]>,
    time: u64,
}

impl Trail {
    #[inline(never)]
    fn set_index(&mut self, site: usize, index: Option<usize>) {
        if let (Some(position), Some(time)) =
            (self.positions.get_mut(site), self.times.get_mut(site))
        {
            self.time += 1;
            (*position, *time) = (index.map_or(0, |index| index + 1), self.time);
        }
    }

    /// `site` and those around it, the innermost first.
    fn chain(&self, site: u32) -> impl Iterator<Item = u32> {
        let sites = self.schema.sites;
        let parent = move |&site: &u32| match sites.get(site as usize)?.1 {
            Parent::Root => None,
            Parent::In(number) => Some(number),
            Parent::Shared(shared) => self.callers.get(shared as usize).copied(),
        };
        core::iter::successors(Some(site), parent).take_while(|&it| (it as usize) < sites.len())
    }

    fn index(&self, site: u32) -> usize {
        self.positions.get(site as usize).map_or(0, |position| position.saturating_sub(1))
    }
}

impl Locator {
    /// Starts to follow callers and array indexes.
    #[cold]
    pub fn follow(&mut self, schema: &'static SchemaInfo) {
        // Each type but a document's is that of some site, and each document has a site.
        let callers = alloc::vec![u32::MAX; 2 * schema.sites.len()].into();
        let positions = alloc::vec![0; schema.sites.len()].into();
        let times = alloc::vec![0; schema.sites.len()].into();
        self.trail = Some(Box::new(Trail { schema, callers, positions, times, time: 0 }));
    }

    /// Starts to explain.
    #[cold]
    pub fn explain(&mut self, schema: &'static SchemaInfo) -> &mut Explanation {
        self.follow(schema);
        self.explanation.insert(Box::default())
    }

    /// A position in the data, as errors and traces count it.
    pub fn in_stream(&self, position_bits: usize) -> u64 {
        let Some(explanation) = &self.explanation else { return position_bits as u64 };
        explanation.origin_bits
            + match position_bits.checked_sub(IN_STREAM) {
                Some(position_bits) => position_bits as u64,
                None => explanation.cuts.in_stream(position_bits),
            }
    }

    #[inline]
    pub fn enter(&mut self, shared: u32) {
        if let Some(caller) = self.trail.as_mut().and_then(|it| it.callers.get_mut(shared as usize))
        {
            *caller = self.site;
        }
    }

    /// Notes which occurrence of the array at `site` is current, if any is.
    #[inline]
    pub fn set_index(&mut self, site: u32, index: Option<usize>) {
        if let Some(trail) = &mut self.trail {
            trail.set_index(site as usize, index);
        }
    }

    /// The path of an element, as errors give it.
    pub fn path(&self, site: u32) -> String {
        let Some(trail) = &self.trail else { return String::new() };
        let chain: Vec<_> = trail.chain(site).map(|site| site as usize).collect();
        let mut latest = 0;
        let step = |&site: &usize| {
            let position =
                Some(trail.positions[site]).filter(|&it| it > 0 && trail.times[site] > latest);
            latest = position.map_or(latest, |_| trail.times[site]);
            (trail.schema.sites[site].0, position)
        };
        super::element_path::join(chain.iter().rev().map(step).filter(|step| !step.0.is_empty()))
    }

    /// The sites from the root down to `site`, each with its current occurrence.
    pub fn stops(&self, site: u32) -> Vec<Stop> {
        let Some(trail) = &self.trail else { return Vec::new() };
        let stop = |site| Stop { site, index: trail.index(site), first: 0 };
        let mut stops: Vec<_> = trail.chain(site).map(stop).collect();
        stops.reverse();
        stops
    }

    /// Like [`Self::stops`], and on down the rest of `sites`.
    pub fn stops_along(&self, sites: &[u32]) -> Vec<Stop> {
        let (Some(trail), [first, rest @ ..]) = (&self.trail, sites) else { return Vec::new() };
        let mut stops = self.stops(*first);
        stops.extend(rest.iter().map(|&site| Stop { site, index: trail.index(site), first: 0 }));
        stops
    }

    /// Whether two sites are in the content of one type.
    pub fn are_siblings(&self, one: u32, other: u32) -> bool {
        let parent = |site: u32| Some(self.trail.as_ref()?.schema.sites.get(site as usize)?.1);
        parent(one) == parent(other)
    }

    /// The index of the first item of the array along `sites`, if one of `paths` leads to it.
    #[inline]
    pub fn rows_before<'p>(&self, paths: impl Iterator<Item = &'p [Stop]>, sites: &[u32]) -> usize {
        let mut candidates = paths.filter(|path| path.last().map(|it| &it.site) == sites.last());
        let is_meant = |path: &&[Stop]| is_same_array(path, &self.stops_along(sites));
        candidates.find(is_meant).and_then(<[Stop]>::last).map_or(0, |stop| stop.first)
    }

    #[inline(always)]
    pub fn watches(&self, site: u32) -> bool {
        self.explanation
            .as_ref()
            .is_some_and(|it| it.watch.as_ref().is_some_and(|it| it.site == site))
    }

    pub fn watch(&mut self) -> Option<&mut Watch> {
        self.explanation.as_mut()?.watch.as_mut()
    }

    /// Drops what has been noted on the way to the rows of this batch.
    pub fn forget_earlier_rows(&mut self) {
        if let Some(explanation) = &mut self.explanation {
            explanation.recoverable_errors.clear();
            explanation.rejected = None;
            explanation.watch.iter_mut().for_each(|watch| watch.row = None);
        }
    }

    /// Counts positions in the content of a layer, which has `cuts`. Gives those outside it.
    #[inline]
    pub fn enter_layer(&mut self, cuts: &Cuts) -> Cuts {
        let Some(explanation) = &mut self.explanation else { return Cuts::default() };
        explanation.rejected = None;
        core::mem::replace(&mut explanation.cuts, cuts.clone())
    }

    /// Ends a layer that starts at `start_bits`. Positions inside it count from there, which is
    /// right for those that keep lengths.
    #[inline]
    pub fn leave_layer(&mut self, cuts: Cuts, start_bits: usize) {
        if self.explanation.is_some() {
            self.leave_explained_layer(cuts, start_bits);
        }
    }

    #[cold]
    fn leave_explained_layer(&mut self, cuts: Cuts, start_bits: usize) {
        let inner_bits = self.in_stream(self.site_bits) - self.in_stream(0);
        let Some(explanation) = &mut self.explanation else { return };
        self.site_bits = (cuts.in_stream(start_bits) + inner_bits) as usize | IN_STREAM;
        (explanation.cuts, explanation.rejected) = (cuts, None);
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
            .over_bits(position_bits.saturating_sub(self.site_bits) as u64)
            .at_path(self.path(self.site));
        let (Some(explanation), Some(trail)) = (&mut self.explanation, &self.trail) else {
            return error;
        };
        let hint =
            explanation.hint.take().filter(|hint| (hint.0, hint.1) == (*fault, self.site_bits));
        let error = error.noting(hint.as_ref().map_or("", |hint| &hint.2));
        let error = error.caused_by(core::mem::take(&mut explanation.causes));
        let SchemaInfo { files, sites, .. } = trail.schema;
        match sites.get(self.site as usize).and_then(|it| Some((files.get(it.2 as usize)?, it.3))) {
            Some((file, line)) => error.in_schema(file, line),
            None => error,
        }
    }

    /// Shows an error at the current site to what looks for bad rows.
    pub fn show_watch(&mut self, error: &Error) {
        let watch = self.explanation.as_mut().and_then(|it| it.watch.as_mut());
        if let (Some(watch), Some(trail)) = (watch, &self.trail) {
            watch.note(error, trail.chain(self.site).any(|site| site == watch.site));
        }
    }
}
