//! What the rest of a pattern needs of the next character. A run before it then has fewer choices.

use dfdl_runtime::__internal::regex::Anchor;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::Node;

/// The characters with which some nodes can start.
pub(super) struct First {
    pub set: ClassUnicode,
    /// Whether they match whatever comes next, by taking nothing. If not, they fail at any other
    /// character.
    pub is_optional: bool,
}

/// `None` if it depends on what came before.
pub(super) fn first(nodes: &[Node]) -> Option<First> {
    let mut all = First { set: ClassUnicode::empty(), is_optional: true };
    for node in nodes {
        let own = first_of(node)?;
        all.set.union(&own.set);
        all.is_optional = own.is_optional;
        if !own.is_optional {
            break;
        }
    }
    Some(all)
}

fn first_of(node: &Node) -> Option<First> {
    let required = |set| Some(First { set, is_optional: false });
    match node {
        Node::Set(set) => required(set.clone()),
        Node::Sequence(nodes) => first(nodes),
        Node::Alternatives(nodes) => nodes.iter().try_fold(required(ClassUnicode::empty())?, |mut all, node| {
            let own = first_of(node)?;
            all.set.union(&own.set);
            Some(First { is_optional: all.is_optional || own.is_optional, ..all })
        }),
        Node::Repeat { body, min, .. } => first_of(body).map(|it| First { is_optional: it.is_optional || *min == 0, ..it }),
        Node::Capture { body, .. } | Node::Atomic(body) => first_of(body),
        Node::Look { body, behind: false, negated: false } => first_of(body).filter(|it| !it.is_optional),
        Node::Anchor(Anchor::End) => required(ClassUnicode::empty()),
        Node::Anchor(Anchor::LineEnd | Anchor::LastLineEnd) => {
            let line_ends = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
            required(ClassUnicode::new(line_ends.map(|c| ClassUnicodeRange::new(c, c))))
        }
        _ => None,
    }
}
