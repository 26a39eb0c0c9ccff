//! What may be missing from the end of a record that has a length of its own.

use std::collections::BTreeSet;

use super::{Field, ItemId, Storage};
use crate::options::{Padding, Records};
use crate::platform::Platform;

/// The schema spells out the spaces that pad each of these texts.
const MAX_CUT_BYTES: u64 = 32_760;

#[derive(Default)]
pub struct Ending {
    /// Whether a newline can be searched for, which it cannot among binary fields.
    pub is_text_line: bool,
    /// The first items of the choices that end the record, whose branches keep their own lengths.
    pub open_choices: BTreeSet<ItemId>,
    /// The text that a line may end in or before, since writers drop trailing spaces.
    pub cut_texts: BTreeSet<ItemId>,
}

pub fn find_ending(storage: &Storage, platform: &Platform<'_>) -> Ending {
    let tree = &storage.tree;
    let is_text = tree.ids().all(|id| storage.fields[id].as_ref().is_none_or(Field::is_display));
    let mut ending =
        Ending { is_text_line: platform.records == Records::Lines && is_text, ..Ending::default() };
    if ending.is_text_line || matches!(platform.records, Records::Rdw | Records::Bdw) {
        ending.mark_open_choices(storage, tree.record());
    }
    // A pattern counts characters, and a picture counts bytes.
    if ending.is_text_line
        && platform.charset.width_bytes() == Some(1)
        && platform.padding == Padding::Spaces
    {
        ending.mark_cut_texts(storage, tree.record());
    }
    ending
}

impl Ending {
    fn mark_open_choices(&mut self, storage: &Storage, id: ItemId) {
        let item = &storage.tree[id];
        if let Some(area) = item.areas.last().filter(|_| item.occurs().is_none()) {
            if area.len() > 1 {
                self.open_choices.insert(area[0]);
            }
            area.iter().for_each(|id| self.mark_open_choices(storage, *id));
        }
    }

    /// Marks the text at the end of an item, and tells whether that is all of the item.
    fn mark_cut_texts(&mut self, storage: &Storage, id: ItemId) -> bool {
        let item = &storage.tree[id];
        if let Some(field) = &storage.fields[id] {
            let is_plain_text = *field == Field::PLAIN_TEXT;
            return is_plain_text
                && storage.places[id].size <= MAX_CUT_BYTES
                && item.occurs().is_none()
                && self.cut_texts.insert(id);
        }
        !item.is_counted() && item.areas.iter().rev().all(|area| self.mark_cut_area(storage, area))
    }

    fn mark_cut_area(&mut self, storage: &Storage, area: &[ItemId]) -> bool {
        let extent = |id: &ItemId| storage.places[*id].extent;
        let is_even = area.iter().all(|id| extent(id) == extent(&area[0]));
        if !is_even && !self.open_choices.contains(&area[0]) {
            return false;
        }
        // A line may end before the choice if any branch can be empty.
        area.iter().filter(|id| self.mark_cut_texts(storage, **id)).count() > 0
    }
}
