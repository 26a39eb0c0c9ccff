//! Changes to the attributes in the text of an XML document. Everything stays on its line.

use std::ops::Range;

use dfdl_tdml::__private::Node;
use quick_xml::escape::escape;

pub struct Edits<'a> {
    text: &'a str,
    replacements: Vec<(Range<usize>, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, replacements: Vec::new() }
    }

    pub fn set(&mut self, element: &Node, key: &str, value: &str) {
        let range = self.find_attribute(element, key).unwrap_or_else(|end| end..end);
        let value = escape(value).replace('\n', "&#10;");
        self.replace(range, format!(" {key}=\"{value}\""));
    }

    pub fn remove(&mut self, element: &Node, key: &str) {
        if let Ok(range) = self.find_attribute(element, key) {
            self.replace(range, String::new());
        }
    }

    /// Adds a last child to an element that has an end tag.
    pub fn append(&mut self, element: &Node, child: String) {
        let end = self.text[..element.range().end].rfind('<').unwrap_or_default();
        self.replace(end..end, child);
    }

    pub fn apply(mut self) -> String {
        self.replacements.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut edited, mut copied) = (String::new(), 0);
        for (range, text) in &self.replacements {
            edited.extend([&self.text[copied..range.start], text]);
            copied = range.end;
        }
        edited + &self.text[copied..]
    }

    fn replace(&mut self, range: Range<usize>, text: String) {
        let lines: String = self.text[range.clone()].matches('\n').collect();
        self.replacements.push((range, lines + &text));
    }

    /// The attribute with the space before it, or else where the last attribute ends.
    fn find_attribute(&self, element: &Node, key: &str) -> Result<Range<usize>, usize> {
        let Some(attribute) = element.attribute(key) else {
            let tag = &self.text[..element.span.bytes().end];
            return Err(tag.trim_end_matches(['>', '/']).trim_ascii_end().len());
        };
        let start = self.text[..attribute.name_span.bytes().start].trim_ascii_end().len();
        // The span of a value leaves out its quotes.
        Ok(start..attribute.value_span.bytes().end + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn attributes_are_replaced_added_and_removed_in_place() {
        let text = "<a x='b=\">'\n b = \"1\" c='2'><d/></a>";
        let root = dfdl_tdml::__private::parse(text).unwrap();
        let mut edits = Edits::new(text);
        edits.set(&root, "b", "<");
        edits.remove(&root, "c");
        edits.set(&root, "e", "3");
        edits.set(&root.children[0], "f", "4");
        edits.append(&root, "<g/>".to_owned());
        assert_eq!(edits.apply(), "<a x='b=\">'\n b=\"&lt;\" e=\"3\"><d f=\"4\"/><g/></a>");
    }
}
