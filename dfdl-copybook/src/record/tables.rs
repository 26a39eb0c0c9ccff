//! The counters of `OCCURS DEPENDING ON`.

use std::collections::BTreeMap;

use super::choices::{Selection, find_unread};
use super::{ItemId, Storage};
use crate::diagnostic::{Diagnostic, Log, Stopped};
use crate::options::TableRoom;
use crate::platform::Platform;
use crate::syntax::Reference;

#[derive(Default)]
pub struct Tables {
    /// The counter of each table.
    pub counters: BTreeMap<ItemId, ItemId>,
    /// For each counter that unparsing recomputes, the table that it counts. A counter whose tables
    /// may all be absent is not here, since its value would be lost with them.
    pub counted: BTreeMap<ItemId, ItemId>,
}

impl Tables {
    pub fn is_counter(&self, id: ItemId) -> bool {
        self.counters.values().any(|counter| *counter == id)
    }
}

pub fn link_counters(
    storage: &Storage,
    selections: &BTreeMap<ItemId, Selection>,
    platform: &Platform<'_>,
    log: &mut Log,
) -> Result<Tables, Stopped> {
    let tree = &storage.tree;
    let mut tables = Tables::default();
    for table in tree.ids() {
        let reference = tree[table].occurs().and_then(|occurs| occurs.depending_on.as_ref());
        let Some(reference) = reference else { continue };
        let Some(counter) = log.accept(find_counter(storage, selections, table, reference)) else {
            continue;
        };
        tables.counters.insert(table, counter);
        let may_be_absent = |id: &ItemId| {
            tree.area(*id).len() > 1
                || *id != table && tree[*id].occurs().is_some_and(|occurs| occurs.min == 0)
        };
        if !tree.descent(counter, table).iter().any(may_be_absent) {
            tables.counted.entry(counter).or_insert(table);
        }
    }
    warn_of_assumed_room(storage, &tables, platform, log);
    log.stop_if_failed().map(|()| tables)
}

fn find_counter(
    storage: &Storage,
    selections: &BTreeMap<ItemId, Selection>,
    table: ItemId,
    reference: &Reference,
) -> Result<ItemId, Diagnostic> {
    let tree = &storage.tree;
    let names = &reference.names;
    let counter = tree.choose(tree.find(names).collect(), table, names);
    let counter = counter.map_err(|message| Diagnostic::error(reference.span, message))?;
    let refuse = |reason| {
        Diagnostic::error(reference.span, format!("the counter {} {reason}", tree[counter].element))
    };
    if storage.fields[counter]
        .as_ref()
        .and_then(|field| field.digits())
        .is_none_or(|digits| digits.scale != 0)
    {
        return Err(refuse("is not a whole number"));
    }
    if counter >= table || tree.are_rivals(counter, table) {
        return Err(refuse("does not come before its table"));
    }
    if tree.descent(table, counter).iter().any(|id| tree[*id].occurs().is_some()) {
        return Err(refuse("is in a table that this one is not in"));
    }
    if let Some(unread) = find_unread(tree, selections, table, counter) {
        return Err(refuse("is never read")
            .help(format!("give a rule for {} with --branch", tree[unread].element)));
    }
    Ok(counter)
}

/// In a fixed record, the two kinds of room give the same layout only if a table comes last.
fn warn_of_assumed_room(
    storage: &Storage,
    tables: &Tables,
    platform: &Platform<'_>,
    log: &mut Log,
) {
    let tree = &storage.tree;
    let is_followed = |id: ItemId| {
        let last_area = tree.parent(id).and_then(|group| tree[group].areas.last());
        last_area.is_some_and(|area| area[0] != tree.area(id)[0])
            || tree.parent(id).is_some_and(|group| tree[group].occurs().is_some())
    };
    let inner = tables.counters.keys().find(|table| tree.lineage(**table).any(is_followed));
    let is_assumed =
        platform.options.table_room.is_none() && platform.table_room == TableRoom::Full;
    if let Some(table) = inner.filter(|_| is_assumed) {
        let message = "this table is taken to have its full room, whatever its count";
        log.push(Diagnostic::warning(tree[*table].entry.span, message).help(
            "say so with --table-room full; if what follows it moves, use --table-room needed, \
             and --record-bytes if records are then padded",
        ));
    }
}
