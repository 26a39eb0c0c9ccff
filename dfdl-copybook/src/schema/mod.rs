//! From a record to the text of a schema.
//!
//! It uses only standard DFDL, and where there is a choice, the forms that Apache Daffodil accepts.

mod branches;
mod calculated;
mod expressions;
mod formats;
mod framing;
mod items;
mod types;
mod xml;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::platform::Platform;
use crate::record::{NameSet, Record, Tree};
use formats::Format;
use xml::Node;

/// Builds the elements, and collects the global definitions that they refer to.
struct Writer<'a> {
    record: &'a Record,
    tree: &'a Tree,
    platform: &'a Platform<'a>,
    /// Names for types, and for elements that the copybook does not have.
    names: NameSet,
    formats: BTreeSet<Format>,
    /// Each simple type without its name, and the name.
    type_names: BTreeMap<Node, String>,
    types: Vec<Node>,
    hidden_groups: Vec<Node>,
}

pub fn write_schema(record: &Record, platform: &Platform<'_>, copybook: &Path) -> String {
    let tree = &record.storage.tree;
    let mut names = NameSet::default();
    for id in tree.ids() {
        names.reserve(&tree[id].element);
    }
    let mut writer = Writer {
        record,
        tree,
        platform,
        names,
        formats: BTreeSet::new(),
        type_names: BTreeMap::new(),
        types: Vec::new(),
        hidden_groups: Vec::new(),
    };
    let root = writer.build_file();
    let name = copybook.file_name().unwrap_or_default().to_string_lossy();
    let definitions = writer.formats.iter().map(|format| format.define(platform));
    let schema = Node::new("xs:schema")
        .with("xmlns:xs", "http://www.w3.org/2001/XMLSchema")
        .with("xmlns:fn", "http://www.w3.org/2005/xpath-functions")
        .with("xmlns:dfdl", "http://www.ogf.org/dfdl/dfdl-1.0/")
        .documented(format!("Translated from the copybook {name}."))
        .stating(
            [formats::define_default(platform, record.has_decimal_comma)]
                .into_iter()
                .chain(definitions),
        )
        .child(root)
        .children(writer.types)
        .children(writer.hidden_groups);
    let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
    schema.print(&mut text, 0);
    text
}

impl Writer<'_> {
    fn use_format(&mut self, format: Format) -> String {
        self.formats.insert(format);
        format.name()
    }

    /// Gives a term that stands for elements that are not in the infoset.
    fn hide(
        &mut self,
        name: &str,
        purpose: &str,
        elements: impl IntoIterator<Item = Node>,
    ) -> Node {
        let name = self.names.claim(&format!("{name}-group"));
        let group = Node::new("xs:group").named(&name).documented(purpose);
        self.hidden_groups.push(group.child(Node::sequence(elements)));
        Node::sequence([]).with("dfdl:hiddenGroupRef", name)
    }
}
