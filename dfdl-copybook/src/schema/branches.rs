//! The choice for items that redefine each other.

use super::Writer;
use super::expressions::{
    Context, discriminate, discriminate_bytes, join_alternatives, quote, write_path,
};
use super::xml::Node;
use crate::record::{Field, ItemId, Selection, Test, Wanted};

/// Each tested branch of a dispatch key nests its expression once more, and processors limit that.
const MAX_DISPATCHED: usize = 24;

/// Processors refuse to skip more than this, unless a tunable allows it.
const MAX_SKIP_BYTES: u64 = 1024;

struct Branch {
    id: ItemId,
    terms: Vec<Node>,
    /// The bytes of the area that it leaves, unless that depends on the data.
    spare_bytes: Option<u64>,
}

impl Writer<'_> {
    pub(super) fn build_choice(&mut self, area: &[ItemId]) -> Node {
        let selection = &self.record.selections[&area[0]];
        let extents = area.iter().map(|id| self.record.storage.places[*id].extent);
        let bytes = extents.max().unwrap_or(0);
        let branches: Vec<Branch> =
            area.iter().map(|id| self.build_branch(*id, selection, bytes)).collect();
        let choice = Node::new("xs:choice");

        // Daffodil ignores the length of a choice that has a dispatch key, so those branches skip.
        let can_skip =
            |branch: &Branch| branch.spare_bytes.is_some_and(|bytes| bytes <= MAX_SKIP_BYTES);
        if let Some(key) =
            self.write_dispatch_key(selection).filter(|_| branches.iter().all(can_skip))
        {
            let branches = branches.into_iter().map(|branch| self.label_branch(branch));
            return choice.with_expression("dfdl:choiceDispatchKey", &key).children(branches);
        }
        let is_padded = branches.iter().any(|branch| branch.spare_bytes != Some(0));
        choice
            .with_if(is_padded, "dfdl:choiceLengthKind", "explicit")
            .with_if(is_padded, "dfdl:choiceLength", bytes)
            .children(self.guard_branches(selection, branches))
    }

    fn build_branch(&mut self, id: ItemId, selection: &Selection, area_bytes: u64) -> Branch {
        let place = self.record.storage.places[id];
        let mut terms = self.build_item(id);
        let spare = area_bytes - place.extent;
        let spare_bytes = if self.record.ending.open_choices.contains(&self.tree.area(id)[0]) {
            Some(0)
        } else if place.is_variable() {
            None
        } else if selection.otherwise == Some(id) && spare > 0 {
            // No test has picked this branch, so the rest may be the data of another, and is kept.
            terms.push(self.build_unused(spare));
            Some(0)
        } else {
            Some(spare)
        };
        Branch { id, terms, spare_bytes }
    }

    /// An expression that gives the name of the branch, if earlier fields decide it.
    fn write_dispatch_key(&self, selection: &Selection) -> Option<String> {
        if selection.tested.len() > MAX_DISPATCHED {
            return None;
        }
        let mut key = String::new();
        for (id, test) in &selection.tested {
            let Test::Earlier(values) = test else { return None };
            key += &format!(
                "if ({}) then '{}'\nelse ",
                self.write_test(*id, values),
                self.tree[*id].element
            );
        }
        let otherwise = selection.otherwise.map_or("(no rule holds)", |id| &self.tree[id].element);
        Some(format!("{key}'{otherwise}'"))
    }

    fn label_branch(&self, Branch { id, mut terms, spare_bytes }: Branch) -> Node {
        let spare_bytes = spare_bytes.unwrap_or(0);
        let is_alone = terms.len() == 1 && self.tree[id].occurs().is_none();
        let branch = terms
            .pop_if(|term| is_alone && term.is_element())
            .unwrap_or_else(|| Node::sequence(terms));
        branch
            .with_if(spare_bytes > 0, "dfdl:trailingSkip", spare_bytes)
            .with("dfdl:choiceBranchKey", &self.tree[id].element)
    }

    /// The branches in the order in which they are tried, each after its test.
    fn guard_branches(&self, selection: &Selection, branches: Vec<Branch>) -> Vec<Node> {
        let mut guarded = Vec::new();
        for Branch { id, terms, .. } in branches {
            let rank = selection.tested.iter().position(|(tested, _)| *tested == id);
            let is_default = selection.otherwise == Some(id);
            let guard = match rank.map(|rank| &selection.tested[rank].1) {
                _ if is_default => discriminate("fn:true()"),
                Some(Test::Earlier(values)) => discriminate(&self.write_test(id, values)),
                Some(Test::Ahead { pattern, description }) => {
                    discriminate_bytes(pattern, description)
                }
                None => discriminate("fn:false()"),
            };
            guarded.push(((is_default, rank), Node::sequence([guard].into_iter().chain(terms))));
        }
        guarded.sort_by_key(|((is_default, rank), _)| {
            (rank.is_none() && !is_default, *is_default, *rank)
        });
        guarded.into_iter().map(|(_, branch)| branch).collect()
    }

    fn write_test(&self, branch: ItemId, values: &[(ItemId, Wanted)]) -> String {
        let write_comparison = |(key, wanted): &(ItemId, Wanted)| {
            let path = write_path(self.tree, Context::Group(branch), *key);
            let mut parts = Vec::new();
            if self.tree.descent(branch, *key).iter().any(|id| self.tree.area(*id).len() > 1) {
                parts.push(format!("fn:exists({path})"));
            }
            if self.is_nillable(*key) && !matches!(wanted, Wanted::Nil) {
                parts.push(format!("fn:not(fn:nilled({path}))"));
            }
            parts.push(match wanted {
                Wanted::Text(text) => format!("{path} eq {}", quote(text)),
                Wanted::Number(number) => format!("{path} eq {number}"),
                Wanted::Range(low, high) => format!("{path} ge {low} and {path} le {high}"),
                Wanted::Nil if self.is_nillable(*key) => format!("fn:nilled({path})"),
                Wanted::Nil => "fn:false()".to_owned(),
            });
            parts.join(" and ")
        };
        join_alternatives(&values.iter().map(write_comparison).collect::<Vec<_>>())
    }

    /// An element for bytes that the copybook does not describe.
    pub(super) fn build_unused(&mut self, bytes: u64) -> Node {
        let type_name = if self.record.ending.is_text_line {
            self.define_field_type(&Field::PLAIN_TEXT, bytes).0
        } else {
            self.define_bytes_type(bytes)
        };
        Node::element(&self.names.claim("unused")).with("type", type_name)
    }
}
