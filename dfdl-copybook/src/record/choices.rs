//! Which of the items that redefine each other is read.

use std::collections::BTreeMap;

use super::key_values::{Key, Wanted};
use super::{Ending, ItemId, Storage, Tree};
use crate::diagnostic::{Diagnostic, Log, Stopped};
use crate::options::Records;
use crate::platform::Platform;
use crate::rule::{self, Rule};
use crate::syntax::Values;

#[derive(Default)]
pub struct Selection {
    /// The first of these whose test holds is read.
    pub tested: Vec<(ItemId, Test)>,
    /// What is read if none does.
    pub otherwise: Option<ItemId>,
}

pub enum Test {
    /// One of these fields, which come before the choice, has the value beside it.
    Earlier(Vec<(ItemId, Wanted)>),
    /// The bytes from the start of the choice match a regular expression.
    Ahead { pattern: String, description: String },
}

impl Selection {
    fn can_read(&self, branch: ItemId) -> bool {
        self.otherwise == Some(branch) || self.tested.iter().any(|(id, _)| *id == branch)
    }

    fn add(&mut self, branch: ItemId, test: Option<Test>) -> Result<(), String> {
        let Some(test) = test else {
            let is_first = self.otherwise.replace(branch).is_none();
            return if is_first {
                Ok(())
            } else {
                Err("another rule already has no test".to_owned())
            };
        };
        match (self.tested.iter_mut().find(|(id, _)| *id == branch), test) {
            (None, test) => self.tested.push((branch, test)),
            (Some((_, Test::Earlier(values))), Test::Earlier(more)) => values.extend(more),
            (
                Some((_, Test::Ahead { pattern, description })),
                Test::Ahead { pattern: other, description: more },
            ) => {
                *pattern += &format!("|{other}");
                *description += &format!(", or {more}");
            }
            _ => return Err("the item's fields must all come before it, or none".to_owned()),
        }
        Ok(())
    }
}

/// A branch that is never read, and that holds `needed` but not `user`.
pub fn find_unread(
    tree: &Tree,
    selections: &BTreeMap<ItemId, Selection>,
    user: ItemId,
    needed: ItemId,
) -> Option<ItemId> {
    let is_unread = |id: &ItemId| {
        selections.get(&tree.area(*id)[0]).is_some_and(|selection| !selection.can_read(*id))
    };
    let is_user_read = !tree.lineage(user).any(|id| is_unread(&id));
    tree.descent(user, needed).into_iter().find(is_unread).filter(|_| is_user_read)
}

pub fn decide_selections(
    storage: &Storage,
    ending: &Ending,
    platform: &Platform<'_>,
    log: &mut Log,
) -> Result<BTreeMap<ItemId, Selection>, Stopped> {
    let tree = &storage.tree;
    let mut selections: BTreeMap<ItemId, Selection> = BTreeMap::new();
    for text in &platform.options.branch_rules {
        let outcome = resolve_rule(storage, platform, text).and_then(|(branch, test)| {
            selections.entry(tree.area(branch)[0]).or_default().add(branch, test)
        });
        log.accept(
            outcome.map_err(|reason| Diagnostic::bad_option(format!("--branch {text}: {reason}"))),
        );
    }
    log.stop_if_failed()?;
    for first in tree.ids().filter(|id| matches!(tree.area(*id), [first, _, ..] if first == id)) {
        if !selections.contains_key(&first) {
            let has_length =
                ending.open_choices.contains(&first) && platform.records != Records::Lines;
            let selection = assume_selection(storage, tree.area(first), has_length);
            let is_read =
                |id| selections.get(&tree.area(id)[0]).is_none_or(|outer| outer.can_read(id));
            if tree.lineage(first).all(is_read) {
                log.push(describe_assumption(tree, first, &selection));
            }
            selections.insert(first, selection);
        }
    }
    check_keys_are_read(tree, &selections, log);
    log.stop_if_failed().map(|()| selections)
}

/// The first item is read. Only a record that is too short for it gets a later one that fits.
fn assume_selection(storage: &Storage, area: &[ItemId], has_length: bool) -> Selection {
    let mut tested = Vec::new();
    let mut last = area[0];
    for &id in area.iter().filter(|_| has_length) {
        let bytes = storage.places[last].least_extent;
        if storage.places[id].least_extent < bytes {
            let description = format!("the record has {bytes} more bytes");
            tested.push((last, Test::Ahead { pattern: format!(".{{{bytes}}}"), description }));
            last = id;
        }
    }
    Selection { tested, otherwise: Some(last) }
}

fn describe_assumption(tree: &Tree, first: ItemId, selection: &Selection) -> Diagnostic {
    let second = &tree[tree.area(first)[1]];
    let (name, other) = (&tree[first].element, &second.element);
    let when = if selection.tested.is_empty() {
        "always read"
    } else {
        "read unless the record is too short"
    };
    let message =
        format!("no rule chooses between {name} and what redefines it, so {name} is {when}");
    Diagnostic::warning(second.entry.span, message)
        .help(format!("give rules such as --branch {other}:FIELD=VALUE, or just --branch {name}"))
}

fn check_keys_are_read(tree: &Tree, selections: &BTreeMap<ItemId, Selection>, log: &mut Log) {
    for (branch, test) in selections.values().flat_map(|selection| &selection.tested) {
        let Test::Earlier(values) = test else { continue };
        if let Some(unread) =
            values.iter().find_map(|(key, _)| find_unread(tree, selections, *branch, *key))
        {
            let (name, unread) = (&tree[*branch].element, &tree[unread]);
            let message =
                format!("the rule for {name} needs {}, which no rule chooses", unread.element);
            log.push(Diagnostic::bad_option(message).at(unread.entry.span));
        }
    }
}

fn resolve_rule(
    storage: &Storage,
    platform: &Platform<'_>,
    text: &str,
) -> Result<(ItemId, Option<Test>), String> {
    let tree = &storage.tree;
    let rule =
        Rule::parse(text).ok_or("expected ITEM, ITEM:CONDITION or ITEM:FIELD=VALUE,VALUE")?;
    let (branches, others): (Vec<_>, Vec<_>) =
        tree.find(&rule.branch).partition(|id| tree.area(*id).len() > 1);
    if branches.is_empty() && !others.is_empty() {
        return Err(format!("{} redefines nothing, and nothing redefines it", rule.branch[0]));
    }
    let branch = tree.choose(branches, tree.record(), &rule.branch)?;
    let (key, values) = match &rule.test {
        rule::Test::Otherwise => return Ok((branch, None)),
        rule::Test::Field(names, values) => {
            (tree.choose(tree.find(names).collect(), branch, names)?, &values[..])
        }
        rule::Test::Condition(names) => {
            let values_of = |id: ItemId| {
                let mut conditions = tree[id].entry.conditions.iter();
                let condition =
                    conditions.find(|condition| condition.name.eq_ignore_ascii_case(&names[0]))?;
                tree.is_qualified_by(Some(id), &names[1..]).then_some(&condition.values[..])
            };
            let key = tree.choose(
                tree.ids().filter(|id| values_of(*id).is_some()).collect(),
                branch,
                names,
            )?;
            (key, values_of(key).unwrap_or_default())
        }
    };
    Ok((branch, Some(build_test(storage, platform, branch, key, values)?)))
}

fn build_test(
    storage: &Storage,
    platform: &Platform<'_>,
    branch: ItemId,
    id: ItemId,
    values: &[Values],
) -> Result<Test, String> {
    let Storage { tree, fields, places } = storage;
    let name = &tree[id].element;
    let first = tree.area(branch)[0];
    let field = fields[id].as_ref().ok_or_else(|| format!("{name} is a group, and not a field"))?;
    let is_in_table = tree.descent(branch, id).iter().any(|id| tree[*id].occurs().is_some());
    if is_in_table || tree.contains(branch, id) && tree[branch].occurs().is_some() {
        return Err(format!("{name} is in a table, so it has several values"));
    }
    let key = Key { name, field, bytes: places[id].size as usize, platform };
    if id < first && !tree.are_rivals(id, branch) {
        let wanted = key.list_wanted(values)?;
        return Ok(Test::Earlier(wanted.into_iter().map(|wanted| (id, wanted)).collect()));
    }
    // The field is not parsed yet, or is in another branch, so its bytes are looked at instead.
    let start = places[first].offset;
    let distance = places[id].offset.checked_sub(start);
    let moves_key = |table: ItemId| {
        tree[table].is_counted()
            && places[table].is_variable()
            && (start..places[id].offset).contains(&places[table].offset)
            && !tree.are_rivals(table, id)
    };
    let distance = distance.filter(|_| !tree.ids().any(moves_key));
    let distance = distance.ok_or_else(|| {
        format!("{name} is neither read before the item nor a fixed distance after its start")
    })?;
    let skip = if distance == 0 { String::new() } else { format!(".{{{distance}}}") };
    let listed: Vec<String> = values.iter().map(Values::to_string).collect();
    Ok(Test::Ahead {
        pattern: format!("{skip}(?:{})", key.list_patterns(values)?.join("|")),
        description: format!("{name} is {}", listed.join(" or ")),
    })
}
