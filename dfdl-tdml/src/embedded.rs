//! The schema that a `defineSchema` stands for.

use std::collections::HashSet;

use crate::xml::{self, Node, XSD};

const TARGET: &str = "http://example.com";
const DFDL: &str = "http://www.ogf.org/dfdl/dfdl-1.0/";
const DFDLX: &str = "http://www.ogf.org/dfdl/dfdl-1.0/extensions";

const OPEN: &str = r#"<xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">"#;
const CLOSE: &str = "</xs:appinfo></xs:annotation>";

/// The text of the schema. Each part is on the line that it has in `source`, so that the places
/// in errors are places in the TDML file.
pub fn schema_text(definition: &Node, source: &str) -> Result<String, String> {
    let mut bindings = definition.namespaces.bindings();
    for (prefix, namespace) in [("xs", XSD), ("dfdlx", DFDLX), ("ex", TARGET), ("tns", TARGET)] {
        xml::bind(&mut bindings, prefix, namespace);
    }
    if definition.namespaces.uri("dfdl").is_none() {
        xml::bind(&mut bindings, "dfdl", DFDL);
    }
    // Parts that are written without a prefix need the default namespace that they inherit.
    let inherited = definition.namespaces.uri("");
    let inherited = inherited.as_deref();
    let is_needed =
        inherited == Some(XSD) && definition.children.iter().any(|part| part.prefix().is_empty());
    if !is_needed && xml::flag(definition, "useDefaultNamespace")?.unwrap_or(true) {
        xml::bind(&mut bindings, "", TARGET);
    } else if inherited == definition.namespace() {
        bindings.retain(|(prefix, _)| !prefix.is_empty());
    }
    let form = definition.token("elementFormDefault").unwrap_or("qualified");

    let mut text = "\n".repeat(xml::line_at(source, definition.range().start) - 1);
    text += &format!(
        "<xs:schema targetNamespace=\"{TARGET}\" elementFormDefault=\"{}\"{}>",
        quick_xml::escape::escape(form),
        xml::declarations(&bindings)
    );
    // TDML allows any order, but XML Schema wants includes and imports before definitions.
    let is_annotation = |child: &Node| match child.namespace() {
        Some(namespace) => namespace == DFDL,
        None => child.prefix() == "dfdl",
    };
    let is_import = |child: &Node| matches!(child.local_name(), "include" | "import");
    let is_definition = |child: &Node| !is_annotation(child) && !is_import(child);
    let first_definition = definition.children.iter().position(is_definition);
    let is_late = |index, child: &Node| {
        is_import(child) && first_definition.is_some_and(|first| first < index)
    };
    for (index, child) in definition.children.iter().enumerate() {
        if is_late(index, child) {
            text += &source[child.range()].replace('\n', " ");
        }
    }
    let mut copied = definition.range().start;
    for (index, child) in definition.children.iter().enumerate() {
        if is_late(index, child) {
            continue;
        }
        let (open, close) = if is_annotation(child) { (OPEN, CLOSE) } else { ("", "") };
        text += open;
        let gap = &source[copied..child.range().start];
        text.extend(gap.chars().filter(|&c| c == '\n'));
        let indent = gap.rsplit_once('\n').map_or(0, |(_, last)| last.chars().count());
        text += &" ".repeat(indent);
        text += &source[child.range()];
        text += close;
        copied = child.range().end;
    }
    Ok(text + "\n</xs:schema>\n")
}

/// The numbered lines of an embedded schema that bear on a root: its annotations, its includes,
/// and the definitions that the root names, directly or not.
pub fn excerpt(text: &str, root: Option<&str>) -> String {
    let Ok(schema) = xml::parse(text) else { return text.to_owned() };
    let first = schema.child("element").and_then(|element| element.token("name"));
    let root = root.map(|name| name.rsplit('}').next().unwrap_or(name)).or(first);
    let mut names: HashSet<&str> = root.into_iter().collect();
    let is_wanted = |part: &Node, names: &HashSet<&str>| {
        part.token("name").is_none_or(|name| names.contains(name))
    };
    let mut known = usize::MAX;
    while known != names.len() {
        known = names.len();
        for part in &schema.children {
            if is_wanted(part, &names) {
                add_references(part, &mut names);
            }
        }
    }
    let lines: Vec<&str> = text.lines().collect();
    let (mut excerpt, mut shown) = (String::new(), 0);
    for part in schema.children.iter().filter(|part| is_wanted(part, &names)) {
        // The wrapping of an annotation starts at the end of the part before it.
        let inner = part.child("appinfo").and_then(|appinfo| appinfo.children.first());
        let range = inner.filter(|_| part.local_name() == "annotation").unwrap_or(part).range();
        let last = xml::line_at(text, range.end);
        for number in xml::line_at(text, range.start).max(shown + 1)..=last {
            let line = lines[number - 1].replace(OPEN, "").replace(CLOSE, "");
            excerpt += &format!("{number:5} {line}\n");
        }
        shown = last;
    }
    excerpt
}

fn add_references<'a>(element: &'a Node, names: &mut HashSet<&'a str>) {
    for attribute in &element.attributes {
        let (key, value) = (&*attribute.name.local, &attribute.value);
        if matches!(key, "ref" | "type" | "base" | "memberTypes")
            || key.ends_with("Ref")
            || key.ends_with("Type")
        {
            names.extend(value.split_whitespace().map(|name| xml::split(name).1));
        }
    }
    element.children.iter().for_each(|child| add_references(child, names));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schema(attributes: &str) -> String {
        let source = format!(
            "<suite xmlns='urn:tdml' xmlns:own='urn:own'>\n<defineSchema {attributes}>\n\
             <dfdl:format\n/>\n<xs:element name='a'/>\n<xs:include\n/>\n  <xs:element name='b'/>\n\
             </defineSchema></suite>"
        );
        schema_text(&xml::parse(&source).unwrap().children[0], &source).unwrap()
    }

    #[test]
    fn parts_keep_their_lines_and_includes_come_first() {
        let text = schema("");
        let root = xml::parse(&text).unwrap();
        let names: Vec<_> = root.children.iter().map(Node::local_name).collect();
        assert_eq!(names, ["include", "annotation", "element", "element"]);
        assert_eq!(root.children[1].children[0].children[0].namespace(), Some(DFDL));
        assert_eq!(text.lines().nth(7), Some("  <xs:element name='b'/>"));
    }

    #[test]
    fn parts_without_a_prefix_stay_in_xml_schema() {
        let source = format!("<t:defineSchema xmlns='{XSD}'><element name='a'/></t:defineSchema>");
        let text = schema_text(&xml::parse(&source).unwrap(), &source).unwrap();
        assert_eq!(xml::parse(&text).unwrap().children[0].namespace(), Some(XSD));
    }

    #[test]
    fn an_excerpt_leaves_out_other_roots() {
        let excerpt = excerpt(&schema(""), Some("{urn:any}b"));
        assert!(excerpt.contains("    3 <dfdl:format\n    4 />\n    8   <xs:element name='b'/>"));
        assert!(!excerpt.contains("name='a'"));
    }

    #[test]
    fn the_default_namespace_is_the_target_or_none() {
        let root = xml::parse(&schema("")).unwrap();
        assert_eq!(root.namespaces.uri("").as_deref(), Some(TARGET));
        assert_eq!(root.namespaces.uri("own").as_deref(), Some("urn:own"));
        assert_eq!(root.token("elementFormDefault"), Some("qualified"));
        let root = xml::parse(&schema("useDefaultNamespace='false'")).unwrap();
        assert_eq!(root.namespaces.uri(""), None);
        assert_eq!(root.namespaces.uri("tns").as_deref(), Some(TARGET));
    }
}
