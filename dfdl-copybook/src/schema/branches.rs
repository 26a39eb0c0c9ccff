//! The choice for items that redefine each other.

use super::Writer;
use super::expressions::{
    Context, discriminate, discriminate_bytes, join_alternatives, quote, write_path,
};
use super::xml::Node;
use crate::record::{Field, ItemId, Selection, Test, Wanted};

/// Each tested branch of a dispatch key nests its expression once more, and processors limit that.
const MAX_DISPATCHED: usize = 24;

impl Writer<'_> {
    pub(super) fn build_choice(&mut self, area: &[ItemId]) -> Node {
        let places = &self.record.storage.places;
        let selection = &self.record.selections[&area[0]];
        let bytes = area.iter().map(|id| places[*id].extent).max().unwrap_or(0);
        let is_padded = !self.record.ending.open_choices.contains(&area[0])
            && area.iter().any(|id| places[*id].least_extent < bytes);
        let choice = Node::new("xs:choice")
            .with_if(is_padded, "dfdl:choiceLengthKind", "explicit")
            .with_if(is_padded, "dfdl:choiceLength", bytes);

        let mut branches: Vec<(ItemId, Vec<Node>)> =
            area.iter().map(|id| (*id, self.build_item(*id))).collect();
        // Where no test has picked a branch, the rest of the area may be another's data, so it is kept.
        let untested = branches.iter_mut().find(|(id, _)| selection.otherwise == Some(*id));
        if let Some((id, terms)) = untested.filter(|_| is_padded) {
            let place = places[*id];
            if place.extent < bytes && !place.is_variable() {
                terms.push(self.build_unused(bytes - place.extent));
            }
        }
        match self.write_dispatch_key(selection) {
            Some(key) => {
                let branches = branches.into_iter().map(|(id, terms)| self.label_branch(id, terms));
                choice.with_expression("dfdl:choiceDispatchKey", &key).children(branches)
            }
            None => choice.children(self.guard_branches(selection, branches)),
        }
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

    fn label_branch(&self, id: ItemId, mut terms: Vec<Node>) -> Node {
        let is_alone = terms.len() == 1 && self.tree[id].occurs().is_none();
        let branch = terms
            .pop_if(|term| is_alone && term.is_element())
            .unwrap_or_else(|| Node::sequence(terms));
        branch.with("dfdl:choiceBranchKey", &self.tree[id].element)
    }

    /// The branches in the order in which they are tried, each after its test.
    fn guard_branches(
        &self,
        selection: &Selection,
        branches: Vec<(ItemId, Vec<Node>)>,
    ) -> Vec<Node> {
        let mut guarded = Vec::new();
        for (id, terms) in branches {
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
