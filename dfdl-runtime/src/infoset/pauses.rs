//! Where a [`Source`] stops, if its document is only the start of an infoset.

use alloc::vec::Vec;
use core::ops::Range;

use super::Element;
use super::document::Kind;
use super::source::Source;
use crate::stream::part::{Stop, is_same_array, passes_through};
use crate::stream::sites::RowSites;
use crate::{Error, ErrorKind};

/// Where a batch has paused in one array. Its last item stays in the text, so that the array is
/// still found there.
#[derive(Debug, Clone)]
pub(super) struct Level {
    pub path: Vec<Stop>,
    pub last_item_bytes: usize,
}

/// What a source knows of the batches of its infoset.
pub(super) struct Pauses<'p> {
    pub sites: &'static RowSites,
    pub levels: &'p [Level],
    /// Where this batch ends, and the text that it makes needless.
    pub paused: Option<(Vec<Stop>, Range<usize>)>,
}

/// The occurrences of an array so far.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    /// The index of the first in the value.
    pub first: usize,
    /// How many the earlier batches had.
    passed: usize,
    /// Where the first and the latest of them start in the text, if the batch can end after them.
    pub span_bytes: Option<(usize, usize)>,
    list_bytes: usize,
    can_pause: bool,
}

impl Source<'_> {
    /// The path to a child of the open element.
    fn path_to(&self, element: &Element) -> Vec<Stop> {
        let frames = self.outer.iter().chain([&self.current]).skip(1);
        let steps = frames.map(|it| (it.element.site, it.index.map_or(0, |index| index - 1)));
        steps
            .chain([(element.site, 0)])
            .map(|(site, index)| Stop { site, index, first: 0 })
            .collect()
    }

    /// Starts on an array, after the items of earlier batches.
    pub(super) fn begin_array(&mut self, element: usize) -> Visit {
        let mut visit =
            Visit { first: 0, passed: 0, span_bytes: None, list_bytes: 0, can_pause: false };
        let element = &self.current.children[element];
        let is_open = self.node().is_some_and(|node| node.is_open());
        let Some(pauses) = self.pauses.as_ref().filter(|_| self.error.is_none()) else {
            return visit;
        };
        let is_known = |level: &Level| level.path.last().is_some_and(|it| it.site == element.site);
        if !is_open && !pauses.levels.iter().any(is_known)
            || !pauses.sites.has(element.site, RowSites::ARRAY)
        {
            return visit;
        }
        let path = self.path_to(element);
        let above = &path[..path.len() - 1];
        visit.can_pause =
            is_open && above.iter().all(|stop| pauses.sites.has(stop.site, RowSites::OPEN));
        if let Some(level) = pauses.levels.iter().find(|it| is_same_array(&it.path, &path)) {
            let Stop { index, first, .. } = level.path[above.len()];
            (visit.first, visit.passed) = (first, index);
            if first == index && self.is_next(element) {
                self.note_item(&mut visit);
                self.current.rest.next();
            }
        }
        visit
    }

    /// Notes that the next child is an item.
    fn note_item(&self, visit: &mut Visit) {
        let Some(node) = self.rest().first() else { return };
        let first_bytes = visit.span_bytes.map_or(node.start_bytes, |span| span.0);
        // The text between items of two lists in JSON cannot be cut out.
        visit.can_pause &= visit.span_bytes.is_none() || visit.list_bytes == node.list_bytes;
        (visit.span_bytes, visit.list_bytes) =
            (Some((first_bytes, node.start_bytes)), node.list_bytes);
    }

    /// Whether an array has an occurrence after its first `count`, unless the batch ends there.
    pub(super) fn has_item(&mut self, element: usize, count: usize, visit: &mut Visit) -> bool {
        if visit.can_pause && self.error.is_none() {
            let element = &self.current.children[element];
            let is_next = (count as u64) < element.max_taken && self.is_next(element);
            if is_next && self.rest().first().is_some_and(|node| !node.is_open()) {
                self.note_item(visit);
            } else if let Some((start, end)) = visit.span_bytes.filter(|_| count > visit.passed)
                // An array that has ended is worth a pause only if it is long.
                && (is_next || visit.passed > 0 || self.ends_text(end))
            {
                self.pause(element, count, start..end);
            }
        }
        self.has_more(element, count)
    }

    /// Whether no child of the open element starts after `offset_bytes`.
    fn ends_text(&self, offset_bytes: usize) -> bool {
        let children = self.node().map_or(0..0, |node| node.children.clone());
        self.document.nodes[children].iter().all(|node| node.start_bytes <= offset_bytes)
    }

    fn pause(&mut self, element: &Element, count: usize, needless: Range<usize>) {
        let mut path = self.path_to(element);
        let Some(pauses) = &mut self.pauses else { return };
        for end in 1..path.len() {
            let own = pauses.levels.iter().find(|it| is_same_array(&it.path, &path[..end]));
            path[end - 1].first = own.map_or(0, |it| it.path[end - 1].first);
        }
        // A later array may have had a batch since this one ended.
        let is_latest = |level: &Level| {
            level.last_item_bytes <= needless.end || passes_through(&level.path, &path)
        };
        if pauses.levels.iter().all(is_latest) {
            let first = count - usize::from(pauses.sites.has(element.site, RowSites::KEEPS_LAST));
            path.pop();
            path.push(Stop { site: element.site, index: count, first });
            pauses.paused = Some((path, needless));
            self.halt();
        }
    }

    /// Makes whatever is still to be read blank.
    pub(super) fn halt(&mut self) {
        self.error.get_or_insert_with(|| {
            Error::new(ErrorKind::NeedMoreInput, "more input is needed".into())
        });
    }

    /// Whether more of the text could undo what seems wrong with the open element.
    pub(super) fn may_yet_fit(&self) -> bool {
        let is_unsettled =
            |kind| kind == Kind::Complex || self.current.is_simple || self.rest().is_empty();
        self.node().is_some_and(|node| node.is_open() && is_unsettled(node.kind))
    }

    /// Whether a member of a JSON object belongs before rows that have been unparsed without it.
    pub(super) fn is_late(&self, element: &Element, start_bytes: usize) -> bool {
        let Some(pauses) = self.pauses.as_ref().filter(|it| !it.levels.is_empty()) else {
            return false;
        };
        let path = self.path_to(element);
        let (depth, above) = (path.len() - 1, &path[..path.len() - 1]);
        pauses.levels.iter().any(|level| {
            let is_inside =
                level.path.iter().zip(above).all(|(a, b)| (a.site, a.index) == (b.site, b.index));
            is_inside
                && level.path.get(depth).is_some_and(|stop| element.site < stop.site)
                && start_bytes > level.last_item_bytes
        })
    }
}
