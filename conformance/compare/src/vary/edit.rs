//! Changes to the attributes in the text of an XML document. Everything stays on its line.

use std::ops::Range;

use dfdl_tdml::__private::Element;
use quick_xml::escape::escape;

pub struct Edits<'a> {
    text: &'a str,
    replacements: Vec<(Range<usize>, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, replacements: Vec::new() }
    }

    pub fn set(&mut self, element: &Element, key: &str, value: &str) {
        let range = self.find_attribute(element, key).unwrap_or_else(|end| end..end);
        let value = escape(value).replace('\n', "&#10;");
        self.replace(range, format!(" {key}=\"{value}\""));
    }

    pub fn remove(&mut self, element: &Element, key: &str) {
        if let Ok(range) = self.find_attribute(element, key) {
            self.replace(range, String::new());
        }
    }

    /// Adds a last child to an element that has an end tag.
    pub fn append(&mut self, element: &Element, child: String) {
        let end = self.text[..element.range.end].rfind('<').unwrap_or_default();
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
    fn find_attribute(&self, element: &Element, key: &str) -> Result<Range<usize>, usize> {
        let is_name_end = |c: char| c.is_ascii_whitespace() || c == '/' || c == '>';
        let skip = |from: usize, is_end: &dyn Fn(char) -> bool| {
            from + self.text[from..].find(is_end).expect("the element was parsed from this text")
        };
        let mut start = skip(element.range.start, &is_name_end);
        for (name, _) in &element.attributes {
            let open = skip(start, &|c| c == '"' || c == '\'');
            let quote = char::from(self.text.as_bytes()[open]);
            let end = skip(open + 1, &|c| c == quote) + 1;
            if name == key {
                return Ok(start..end);
            }
            start = end;
        }
        Err(start)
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
