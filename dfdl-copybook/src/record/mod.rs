//! From entries to a record: its items, their storage and places, and what decides between them.

mod choices;
mod edited;
mod ending;
mod field;
mod key_values;
mod layout;
mod names;
mod tables;
mod tree;
mod usages;

use std::collections::BTreeMap;

pub use choices::{Selection, Test};
pub use edited::{Edited, PlusSign};
pub use ending::Ending;
pub use field::{Field, Notation, Script, TextNumber};
pub use key_values::Wanted;
pub use layout::Place;
pub use names::NameSet;
pub use tables::Tables;
pub use tree::{ItemId, PerItem, Tree};

use crate::diagnostic::{Log, Stopped};
use crate::platform::Platform;
use crate::syntax::Division;

/// The items of a record, and how they are stored.
pub struct Storage {
    pub tree: Tree,
    /// A group has none.
    pub fields: PerItem<Option<Field>>,
    pub places: PerItem<Place>,
}

pub struct Record {
    pub storage: Storage,
    pub ending: Ending,
    /// For each set of items that redefine each other, by the first of them.
    pub selections: BTreeMap<ItemId, Selection>,
    pub tables: Tables,
    pub has_decimal_comma: bool,
}

pub fn describe_record(
    division: Division,
    platform: &Platform<'_>,
    log: &mut Log,
) -> Result<Record, Stopped> {
    let tree = Tree::build(division.entries, log)?;
    let fields = usages::decide_fields(&tree, platform, division.has_decimal_comma, log)?;
    let places = layout::place_items(&tree, &fields, platform, log)?;
    let storage = Storage { tree, fields: fields.map(|stored| Some(stored?.field)), places };
    let ending = ending::find_ending(&storage, platform);
    let selections = choices::decide_selections(&storage, &ending, platform, log)?;
    let tables = tables::link_counters(&storage, &selections, platform, log)?;
    Ok(Record {
        storage,
        ending,
        selections,
        tables,
        has_decimal_comma: division.has_decimal_comma,
    })
}
