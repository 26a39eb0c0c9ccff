//! The hierarchy that level numbers and `REDEFINES` give, and finding items in it by name.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::names::{NameSet, xml_name};
use crate::diagnostic::{Diagnostic, Log, Span, Stopped};
use crate::syntax::{Clauses, Entry, Occurs};

const MAX_ITEMS: usize = 20_000;

/// Items are numbered in the order of the source, so a group comes before its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemId(usize);

/// The group that holds the level-01 items, which all share one area.
const TOP: ItemId = ItemId(0);

/// A value for each item.
#[derive(Clone)]
pub struct PerItem<T>(Vec<T>);

impl<T> PerItem<T> {
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> PerItem<U> {
        PerItem(self.0.into_iter().map(change).collect())
    }
}

impl<T> Index<ItemId> for PerItem<T> {
    type Output = T;

    fn index(&self, id: ItemId) -> &T {
        &self.0[id.0]
    }
}

impl<T> IndexMut<ItemId> for PerItem<T> {
    fn index_mut(&mut self, id: ItemId) -> &mut T {
        &mut self.0[id.0]
    }
}

pub struct Item {
    pub entry: Entry,
    pub element: String,
    /// Whether the source has no entry for it.
    pub is_implied: bool,
    /// Its parts. Each area is one item, and then the items that redefine it.
    pub areas: Vec<Vec<ItemId>>,
    /// Its group, and the index of its area there.
    home: Option<(ItemId, usize)>,
}

impl Item {
    pub fn occurs(&self) -> Option<&Occurs> {
        self.entry.clauses.occurs.as_ref()
    }

    /// Whether it has `OCCURS DEPENDING ON`.
    pub fn is_counted(&self) -> bool {
        self.occurs().is_some_and(|occurs| occurs.depending_on.is_some())
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.element.eq_ignore_ascii_case(name)
            || self.entry.name.as_ref().is_some_and(|own| own.eq_ignore_ascii_case(name))
    }
}

pub struct Tree {
    items: PerItem<Item>,
    /// By the name of the item and by that of its element, in upper case.
    named: BTreeMap<String, Vec<ItemId>>,
}

impl Index<ItemId> for Tree {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id]
    }
}

fn implied_entry(level: u8, span: Span) -> Entry {
    let clauses = Clauses::default();
    Entry { level, name: None, span, clauses, conditions: Vec::new(), renamings: Vec::new() }
}

impl Tree {
    /// `entries` is not empty.
    pub fn build(entries: Vec<Entry>, log: &mut Log) -> Result<Self, Stopped> {
        if let Some(excess) = entries.get(MAX_ITEMS) {
            return Err(log.stop(Diagnostic::error(excess.span, "there are more than 20000 items")));
        }
        let mut tree = Self { items: PerItem(Vec::new()), named: BTreeMap::new() };
        let mut open = vec![tree.add(implied_entry(0, entries[0].span), None, true)];
        if entries[0].level != 1 {
            open.push(tree.add(implied_entry(1, entries[0].span), Some((TOP, 0)), true));
        }
        for entry in entries {
            let mut sibling = None;
            while let Some(closed) = open.pop_if(|id| tree[*id].entry.level >= entry.level) {
                sibling = Some(&tree[closed]);
            }
            if let Some(sibling) = sibling.filter(|sibling| sibling.entry.level != entry.level) {
                let (level, name) = (entry.level, &sibling.element);
                let message =
                    format!("level {level:02} matches no item above, and is put beside {name}");
                log.push(Diagnostic::warning(entry.span, message));
            }
            let parent = open.last().copied().unwrap_or(TOP);
            let area =
                log.accept(tree.find_area(parent, &entry)).unwrap_or(tree[parent].areas.len());
            open.push(tree.add(entry, Some((parent, area)), false));
        }
        tree.name_elements();
        tree.check_renamings(log);
        log.stop_if_failed().map(|()| tree)
    }

    fn add(&mut self, entry: Entry, home: Option<(ItemId, usize)>, is_implied: bool) -> ItemId {
        let id = ItemId(self.items.0.len());
        if let Some((parent, area)) = home {
            let areas = &mut self.items[parent].areas;
            areas.resize_with(area + 1, Vec::new);
            areas[area].push(id);
        }
        let element =
            xml_name(entry.name.as_deref().unwrap_or(if is_implied { "record" } else { "FILLER" }));
        self.items.0.push(Item { entry, element, is_implied, areas: Vec::new(), home });
        id
    }

    fn find_area(&self, parent: ItemId, entry: &Entry) -> Result<usize, Diagnostic> {
        let areas = &self[parent].areas;
        if parent == TOP {
            return Ok(0);
        }
        let Some(redefined) = &entry.clauses.redefines else { return Ok(areas.len()) };
        if areas
            .last()
            .is_some_and(|area| area.iter().any(|id| self[*id].is_named(&redefined.text)))
        {
            return Ok(areas.len() - 1);
        }
        let message = format!("`{}` is not the item before this one at its level", redefined.text);
        Err(Diagnostic::error(redefined.span, message))
    }

    /// Numbers the later of the parts of a group that share a name.
    fn name_elements(&mut self) {
        for group in self.ids() {
            let mut names = NameSet::default();
            let mut repeated = self[group].areas.concat();
            repeated.retain(|id| !names.reserve(&self[*id].element));
            for id in repeated {
                self.items[id].element = names.claim(&self[id].element);
            }
        }
        for id in self.ids() {
            let names = self[id].entry.name.iter().chain([&self[id].element]);
            let mut keys: Vec<String> = names.map(|name| name.to_ascii_uppercase()).collect();
            keys.dedup();
            keys.into_iter().for_each(|key| self.named.entry(key).or_default().push(id));
        }
    }

    fn check_renamings(&self, log: &mut Log) {
        let renamings = self.items.0.iter().flat_map(|item| &item.entry.renamings);
        for reference in
            renamings.flat_map(|renaming| [&renaming.first].into_iter().chain(&renaming.last))
        {
            if self.find(&reference.names).next().is_none() {
                let message = format!("no item is named `{}`", reference.names.join(" OF "));
                log.push(Diagnostic::error(reference.span, message));
            }
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        (0..self.items.0.len()).map(ItemId)
    }

    pub fn per_item<T: Clone>(&self, value: T) -> PerItem<T> {
        PerItem(vec![value; self.items.0.len()])
    }

    /// The group that is one record: the only level-01 group, or else one around all of them.
    pub fn record(&self) -> ItemId {
        match self[TOP].areas[0][..] {
            [only] if !self[only].areas.is_empty() && self[only].occurs().is_none() => only,
            _ => TOP,
        }
    }

    pub fn parent(&self, id: ItemId) -> Option<ItemId> {
        self[id].home.map(|(parent, _)| parent)
    }

    /// The item and those that it shares its storage with.
    pub fn area(&self, id: ItemId) -> &[ItemId] {
        self[id].home.map_or(&[TOP], |(parent, area)| &self[parent].areas[area])
    }

    /// The item, and then each group around it.
    pub fn lineage(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        std::iter::successors(Some(id), |id| self.parent(*id))
    }

    pub fn contains(&self, group: ItemId, id: ItemId) -> bool {
        self.lineage(id).take_while(|outer| *outer >= group).last() == Some(group)
    }

    /// The item `to` and the groups around it that do not hold `from`, innermost first.
    pub fn descent(&self, from: ItemId, to: ItemId) -> Vec<ItemId> {
        self.lineage(to).take_while(|outer| !self.contains(*outer, from)).collect()
    }

    /// Whether the items are in different branches of one choice, and so never in the same record.
    pub fn are_rivals(&self, one: ItemId, other: ItemId) -> bool {
        match (self.descent(one, other).last(), self.descent(other, one).last()) {
            (Some(left), Some(right)) => self[*left].home == self[*right].home,
            _ => false,
        }
    }

    /// Whether the groups around an item, starting with `innermost`, have these names in order.
    pub fn is_qualified_by(&self, innermost: Option<ItemId>, qualifiers: &[String]) -> bool {
        let mut groups = innermost.into_iter().flat_map(|id| self.lineage(id));
        qualifiers.iter().all(|name| groups.any(|group| self[group].is_named(name)))
    }

    /// The items that a qualified name may mean. A filler goes by the name of its element.
    pub fn find(&self, names: &[String]) -> impl Iterator<Item = ItemId> {
        let candidates = self.named.get(&names[0].to_ascii_uppercase()).into_iter().flatten();
        candidates.copied().filter(|id| self.is_qualified_by(self.parent(*id), &names[1..]))
    }

    /// The one candidate that a name means where `user` uses it. One that is inside `user` comes
    /// first, and then one that can be in the same record.
    pub fn choose(
        &self,
        candidates: Vec<ItemId>,
        user: ItemId,
        names: &[String],
    ) -> Result<ItemId, String> {
        let distance = |id: &ItemId| (!self.contains(user, *id), self.are_rivals(user, *id));
        let nearest = candidates.iter().map(distance).min();
        let mut best = candidates.iter().filter(|id| Some(distance(id)) == nearest);
        let name = names.join(" OF ");
        match (best.next(), best.next()) {
            (Some(only), None) => Ok(*only),
            (None, _) => Err(format!("the record has nothing named `{name}`")),
            _ => Err(format!("several items are named `{name}`; add OF and the name of a group")),
        }
    }
}
