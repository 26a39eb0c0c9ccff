//! Offsets, sizes and the slack bytes of `SYNCHRONIZED`.

use super::tree::{ItemId, PerItem, Tree};
use super::usages::Stored;
use crate::diagnostic::{Diagnostic, Log, Stopped};
use crate::options::{Compiler, TableRoom};
use crate::platform::Platform;

/// IBM's limit on the size of an item.
const MAX_BYTES: u64 = 999_999_999;

/// Where an item is when every table has its greatest count. All of these are bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// From the start of the record, in the first occurrence of any table.
    pub offset: u64,
    /// Of one occurrence.
    pub size: u64,
    /// Of all occurrences.
    pub extent: u64,
    /// The same when the tables that take only the room they need are empty.
    pub least_extent: u64,
    /// What comes before the item and those that redefine it.
    pub slack_before: u64,
    /// What ends each occurrence, so that the next is aligned as the first is.
    pub slack_after: u64,
}

impl Place {
    pub fn is_variable(&self) -> bool {
        self.least_extent < self.extent
    }
}

pub fn place_items(
    tree: &Tree,
    fields: &PerItem<Option<Stored>>,
    platform: &Platform<'_>,
    log: &mut Log,
) -> Result<PerItem<Place>, Stopped> {
    let mut placer =
        Placer { tree, fields, platform, log, places: tree.per_item(Place::default()) };
    let outcome = placer.place_item(tree.record(), 0);
    let places = placer.places;
    outcome
        .and_then(|_| check_record_bytes(tree, places[tree.record()], platform))
        .map_err(|error| log.stop(error))?;
    Ok(places)
}

fn check_record_bytes(
    tree: &Tree,
    place: Place,
    platform: &Platform<'_>,
) -> Result<(), Diagnostic> {
    match platform.options.record_bytes.filter(|bytes| u64::from(*bytes) < place.least_extent) {
        Some(bytes) => {
            let message =
                format!("--record-bytes is {bytes}, but the record needs {}", place.least_extent);
            Err(Diagnostic::bad_option(message).at(tree[tree.record()].entry.span))
        }
        None => Ok(()),
    }
}

struct Placer<'a> {
    tree: &'a Tree,
    fields: &'a PerItem<Option<Stored>>,
    platform: &'a Platform<'a>,
    log: &'a mut Log,
    places: PerItem<Place>,
}

impl Placer<'_> {
    /// Places an item and its parts, and gives the largest boundary among them.
    fn place_item(&mut self, id: ItemId, offset: u64) -> Result<u64, Diagnostic> {
        let item = &self.tree[id];
        let stored = self.fields[id].as_ref();
        let mut size = stored.map_or(0, |stored| stored.bytes);
        let mut least_size = size;
        let mut boundary = stored.map_or(1, |stored| stored.boundary);
        for area in &item.areas {
            let start = (offset + size).next_multiple_of(self.starting_boundary(area[0]));
            let slack = start - offset - size;
            boundary = boundary.max(self.place_area(area, start)?);
            self.places[area[0]].slack_before = slack;
            let extent = area.iter().map(|id| self.places[*id].extent).max().unwrap_or(0);
            size += slack + extent;
            least_size +=
                slack + if let [only] = area[..] { self.places[only].least_extent } else { extent };
        }
        let count = item.occurs().map_or(1, |occurs| occurs.max);
        let slack_after = if item.occurs().is_some() && stored.is_none() {
            size.next_multiple_of(boundary) - size
        } else {
            0
        };
        size += slack_after;
        let extent =
            size.checked_mul(count).filter(|extent| *extent <= MAX_BYTES).ok_or_else(|| {
                Diagnostic::error(
                    item.entry.span,
                    format!("{} is larger than {MAX_BYTES} bytes", item.element),
                )
            })?;
        let shrinks = item.is_counted() && self.platform.table_room == TableRoom::Needed;
        let least_extent = if shrinks { 0 } else { (least_size + slack_after) * count };
        self.places[id] =
            Place { offset, size, extent, least_extent, slack_before: 0, slack_after };
        Ok(boundary)
    }

    fn place_area(&mut self, area: &[ItemId], offset: u64) -> Result<u64, Diagnostic> {
        let mut boundary = 1;
        for &id in area {
            let item = &self.tree[id];
            if !offset.is_multiple_of(self.starting_boundary(id)) {
                let message =
                    "this item is SYNCHRONIZED, but what it redefines is not on its boundary";
                return Err(Diagnostic::error(item.entry.span, message));
            }
            boundary = boundary.max(self.place_item(id, offset)?);
            let (extent, redefined) = (self.places[id].extent, self.places[area[0]].extent);
            if extent > redefined && item.entry.level > 1 {
                let first = &self.tree[area[0]].element;
                let message = format!(
                    "{} has {extent} bytes and {first} only {redefined}, so what follows moves",
                    item.element
                );
                self.log.push(Diagnostic::warning(item.entry.span, message));
            }
        }
        Ok(boundary)
    }

    /// IBM puts slack after the previous elementary item, and so before any group that starts with
    /// the synchronized one. GnuCOBOL puts it inside the group.
    fn starting_boundary(&self, id: ItemId) -> u64 {
        match (&self.fields[id], self.tree[id].areas.first()) {
            (Some(stored), _) => stored.boundary,
            (None, Some(area)) if self.platform.compiler == Compiler::Ibm => {
                self.starting_boundary(area[0])
            }
            _ => 1,
        }
    }
}
