//! Paths, literals and statements in DFDL's expression language.

use super::xml::Node;
use crate::record::{ItemId, Tree};

/// Processors limit the length of a chain of operators, so a long one is split by parentheses.
const MAX_CHAIN: usize = 32;

/// Where an expression is evaluated.
#[derive(Clone, Copy)]
pub enum Context {
    /// On the item's element, or on one beside it.
    Element(ItemId),
    /// On a sequence or choice that is, or is beside, the item.
    Group(ItemId),
}

/// The path to an item. It goes through the first occurrence of any table on the way down.
pub fn write_path(tree: &Tree, context: Context, to: ItemId) -> String {
    let (Context::Element(from) | Context::Group(from)) = context;
    let group = tree.parent(from).unwrap_or(from);
    let ascents = tree.lineage(group).take_while(|outer| !tree.contains(*outer, to)).count()
        + usize::from(matches!(context, Context::Element(_)));
    let mut path = if ascents == 0 { ".".to_owned() } else { vec![".."; ascents].join("/") };
    for step in tree.descent(group, to).into_iter().rev() {
        let is_indexed = step != to && tree[step].occurs().is_some_and(|occurs| occurs.max > 1);
        path += &format!("/{}{}", tree[step].element, if is_indexed { "[1]" } else { "" });
    }
    path
}

pub fn quote(text: &str) -> String {
    // XML and XPath would not keep control characters, or runs of spaces, as they are.
    let is_plain = |c: char| {
        !c.is_control() && !c.is_whitespace() && !matches!(c, '\'' | '\u{FFFE}' | '\u{FFFF}')
    };
    if text.split(' ').all(|word| word.chars().all(is_plain)) && !text.contains("  ") {
        return format!("'{text}'");
    }
    let entity = |c: char| match c {
        '\0' => "%NUL;".to_owned(),
        ' ' => "%SP;".to_owned(),
        '%' => "%%".to_owned(),
        _ if is_plain(c) => c.to_string(),
        _ => format!("%#x{:02X};", u32::from(c)),
    };
    format!("dfdl:decodeDFDLEntities('{}')", text.chars().map(entity).collect::<String>())
}

pub fn join_alternatives(tests: &[String]) -> String {
    if tests.len() <= MAX_CHAIN {
        return tests.join(" or ");
    }
    let parts: Vec<String> =
        tests.chunks(MAX_CHAIN).map(|part| format!("({})", part.join(" or "))).collect();
    join_alternatives(&parts)
}

/// Gives `value` if `test` holds. Unparsing evaluates no asserts, so this is how it checks.
pub fn check_then(test: &str, value: &str, complaint: &str) -> String {
    format!("if ({test})\nthen {value}\nelse fn:error('copybook', '{complaint}', '')")
}

pub fn assert_that(test: &str, message: &str) -> Node {
    Node::new("dfdl:assert").with_expression("test", test).with("message", message)
}

/// A term that commits to its branch or occurrence if `test` holds, and otherwise fails.
pub fn discriminate(test: &str) -> Node {
    Node::sequence([]).stating([Node::new("dfdl:discriminator").with_expression("test", test)])
}

pub fn look_ahead(pattern: &str, description: &str) -> Node {
    Node::new("dfdl:discriminator")
        .with("testKind", "pattern")
        .with("testPattern", format!("(?s){pattern}"))
        .with("message", format!("expected that {}", description.replace('%', "%%")))
}

/// As [`discriminate`], for a pattern over the bytes that come next.
pub fn discriminate_bytes(pattern: &str, description: &str) -> Node {
    Node::sequence([])
        .with("dfdl:encoding", "ISO-8859-1")
        .stating([look_ahead(pattern, description)])
}
