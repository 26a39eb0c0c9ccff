//! The files of a schema, read as plain XML. The compiler has no part in this, so a change to it
//! cannot change which comparisons are made.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use dfdl_tdml::__private::{Files, Node, Unit, decode, line_at, parse, split};

use crate::hash;

pub struct Documents {
    /// The text of the main document, which is the only one that is ever changed.
    pub text: String,
    /// The main document, and then what it includes or imports. Empty if it is not XML.
    pub roots: Vec<Node>,
    /// A hash of the files that were read, apart from the built-in ones.
    pub fingerprint: u64,
    /// Their size.
    pub included_bytes: usize,
    /// Whether a file includes the main one, so that a changed copy would meet the original.
    pub is_circular: bool,
}

impl Documents {
    /// `built_in` is a folder with the schemas that both processors carry.
    pub fn read(unit: &Unit, built_in: &Path) -> Self {
        let bytes = unit.text.clone().map(String::into_bytes).or_else(|| fs::read(&unit.path).ok());
        let text = decode(bytes.as_deref().unwrap_or_default()).unwrap_or_default();
        let mut documents = Self {
            roots: parse(&text).into_iter().collect(),
            text,
            fingerprint: hash(bytes.filter(|_| unit.text.is_none())),
            included_bytes: 0,
            is_circular: false,
        };
        let mut search_paths = unit.search_paths.clone();
        search_paths.push(built_in.to_owned());
        let main = unit.path.canonicalize().unwrap_or_default();
        let mut seen = HashSet::new();
        let mut pending = Vec::new();
        pending.extend(documents.roots.iter().flat_map(|it| locate(it, &unit.path, &search_paths)));
        while let Some(path) = pending.pop() {
            documents.is_circular |= path == main;
            if path == main || !seen.insert(path.clone()) {
                continue;
            }
            let bytes = fs::read(&path).unwrap_or_default();
            if !path.starts_with(built_in) {
                documents.fingerprint = hash((documents.fingerprint, &bytes));
                documents.included_bytes += bytes.len();
            }
            if let Ok(root) = decode(&bytes).and_then(|text| parse(&text)) {
                pending.extend(locate(&root, &path, &search_paths));
                documents.roots.push(root);
            }
        }
        documents
    }

    /// The definitions of every document that have this kind and name, with the document's index.
    /// Namespaces are ignored, which at worst finds too much.
    pub fn find<'a>(&'a self, kind: &str, name: &str) -> Option<(usize, &'a Node)> {
        let name = split(name).1;
        self.roots.iter().enumerate().find_map(|(index, root)| {
            let is_wanted =
                |part: &&Node| part.local_name() == kind && part.token("name") == Some(name);
            Some((index, list_parts(root).find(is_wanted)?))
        })
    }

    /// The declaration of the root, which is the first global element unless it is named.
    pub fn find_root(&self, root: Option<&str>) -> Option<(usize, &Node)> {
        match root {
            Some(name) => self.find("element", name.rsplit('}').next()?),
            None => Some((0, self.roots.first()?.child("element")?)),
        }
    }

    /// The main document without the definitions that the root does not reach. What is left stays
    /// on its lines.
    pub fn prune(&self, root: Option<&str>) -> Option<String> {
        let (main, others) = self.roots.split_first().filter(|_| !self.is_circular)?;
        let mut names: HashSet<&str> = self.find_root(root)?.1.token("name").into_iter().collect();
        others.iter().for_each(|other| add_references(other, &mut names));
        // Expressions name variables, and those are not searched.
        let is_kept = |part: &Node, names: &HashSet<&str>| {
            part.local_name() == "defineVariable"
                || part.token("name").is_none_or(|name| names.contains(name))
        };
        let mut known = 0;
        while known != names.len() {
            known = names.len();
            for part in list_parts(main) {
                if is_kept(part, &names) {
                    add_references(part, &mut names);
                }
            }
        }
        let (mut pruned, mut copied) = (String::new(), 0);
        for part in list_parts(main).filter(|part| !is_kept(part, &names)) {
            pruned += &self.text[copied..part.range().start];
            pruned.extend(self.text[part.range()].matches('\n'));
            copied = part.range().end;
        }
        Some(pruned + &self.text[copied..])
    }

    pub fn line_of(&self, element: &Node) -> usize {
        line_at(&self.text, element.range().start)
    }
}

/// The top-level definitions of a document and its DFDL annotations, in order.
pub fn list_parts(root: &Node) -> impl Iterator<Item = &Node> {
    root.children.iter().flat_map(|child| match child.local_name() {
        "annotation" => child.children_named("appinfo").flat_map(|it| &it.children).collect(),
        _ => vec![child],
    })
}

/// The files that a document includes or imports, as far as they can be found.
fn locate(root: &Node, path: &Path, search_paths: &[PathBuf]) -> Vec<PathBuf> {
    let beside = path.parent().unwrap_or(path).to_owned();
    let files = Files { beside, search_paths: search_paths.to_vec() };
    let locations = root.children.iter().filter_map(|child| child.token("schemaLocation"));
    locations
        .filter_map(|it| files.find(&it.replace("%20", " ")).ok()?.canonicalize().ok())
        .collect()
}

fn add_references<'a>(element: &'a Node, names: &mut HashSet<&'a str>) {
    let attributes = element.attributes.iter().map(|it| (&*it.name.local, &*it.value));
    let property = element.token("name").filter(|_| element.local_name() == "property");
    for (key, value) in attributes.chain(property.map(|name| (name, element.characters()))) {
        if matches!(key, "ref" | "type" | "base" | "memberTypes")
            || key.ends_with("Ref")
            || key.ends_with("Type")
        {
            names.extend(value.split_whitespace().map(|name| split(name).1));
        }
    }
    element.children.iter().for_each(|child| add_references(child, names));
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// A schema with these top-level DFDL annotations and these definitions.
    pub fn read(annotations: &str, definitions: &str) -> Documents {
        let text = format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' \
             xmlns:dfdl='http://www.ogf.org/dfdl/dfdl-1.0/'><xs:annotation><xs:appinfo>\
             {annotations}</xs:appinfo></xs:annotation>\n{definitions}</xs:schema>"
        );
        Documents::read(&crate::random::unit_of(text), Path::new("absent"))
    }

    #[test]
    fn pruning_keeps_what_the_root_reaches_on_its_lines() {
        let documents = read(
            "<dfdl:defineFormat name='used'/><dfdl:defineFormat name='idle'/>",
            "<xs:element name='first'\n/><xs:element name='root' type='t'/>\n\
             <xs:simpleType name='t' dfdl:ref='used'/>",
        );
        let pruned = documents.prune(Some("{}root")).unwrap();
        assert!(
            pruned.contains("name='used'") && !pruned.contains("idle") && !pruned.contains("first")
        );
        assert_eq!(pruned.lines().nth(2), Some("<xs:element name='root' type='t'/>"));
        assert!(!documents.prune(None).unwrap().contains("root"));
    }

    #[test]
    fn the_fingerprint_follows_an_included_file() {
        let folder = tempfile::tempdir().unwrap();
        let mut unit = crate::random::unit_of("<s><include schemaLocation='a.xsd'/></s>".into());
        unit.path = folder.path().join("main.xsd");
        let fingerprint = |included: &str| {
            fs::write(folder.path().join("a.xsd"), included).unwrap();
            Documents::read(&unit, Path::new("absent")).fingerprint
        };
        assert_eq!(fingerprint("<a/>"), fingerprint("<a/>"));
        assert_ne!(fingerprint("<a/>"), fingerprint("<b/>"));
    }
}
