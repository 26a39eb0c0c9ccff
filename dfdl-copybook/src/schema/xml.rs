//! A small XML tree, printed in a layout meant for people.

const LINE_COLUMNS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    name: &'static str,
    attributes: Vec<(&'static str, String)>,
    children: Vec<Node>,
    text: String,
}

impl Node {
    pub fn new(name: &'static str) -> Self {
        Self { name, attributes: Vec::new(), children: Vec::new(), text: String::new() }
    }

    pub fn element(name: &str) -> Self {
        Self::new("xs:element").with("name", name)
    }

    pub fn sequence(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::new("xs:sequence").children(terms)
    }

    pub fn is_element(&self) -> bool {
        self.name == "xs:element"
    }

    pub fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn with_all(self, attributes: &[(&'static str, &str)]) -> Self {
        attributes.iter().fold(self, |node, (name, value)| node.with(name, value))
    }

    pub fn with_if(self, is_wanted: bool, name: &'static str, value: impl ToString) -> Self {
        if is_wanted { self.with(name, value) } else { self }
    }

    pub fn with_expression(self, name: &'static str, expression: &str) -> Self {
        self.with(name, format!("{{ {expression} }}"))
    }

    pub fn named(mut self, name: &str) -> Self {
        self.attributes.insert(0, ("name", name.to_owned()));
        self
    }

    pub fn child(self, child: Self) -> Self {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// Makes this a complex element with a sequence of `terms`.
    pub fn containing(self, terms: impl IntoIterator<Item = Self>) -> Self {
        self.child(Self::new("xs:complexType").child(Self::sequence(terms)))
    }

    pub fn documented(self, text: impl Into<String>) -> Self {
        self.annotated(Self { text: text.into(), ..Self::new("xs:documentation") })
    }

    /// Adds DFDL annotations, such as an assert.
    pub fn stating(self, annotations: impl IntoIterator<Item = Self>) -> Self {
        let appinfo = Self::new("xs:appinfo").with("source", "http://www.ogf.org/dfdl/");
        self.annotated(appinfo.children(annotations))
    }

    fn annotated(mut self, content: Self) -> Self {
        if self.children.first().is_none_or(|first| first.name != "xs:annotation") {
            self.children.insert(0, Self::new("xs:annotation"));
        }
        self.children[0].children.push(content);
        self
    }

    pub fn print(&self, out: &mut String, depth: usize) {
        let indent = "  ".repeat(depth);
        let mut line = format!("{indent}<{}", self.name);
        for (index, (name, value)) in self.attributes.iter().enumerate() {
            let value =
                escape(value).replace('"', "&quot;").replace('\n', &format!("\n{indent}      "));
            let attribute = format!(" {name}=\"{value}\"");
            if index > 0 && line.len() + attribute.len() + 2 > LINE_COLUMNS {
                *out += &line;
                line = format!("\n{indent}   ");
            }
            line += &attribute;
        }
        *out += &line;
        if !self.text.is_empty() {
            *out += &format!(">{}</{}>\n", escape(&self.text), self.name);
        } else if self.children.is_empty() {
            *out += "/>\n";
        } else {
            *out += ">\n";
            for (index, child) in self.children.iter().enumerate() {
                if depth == 0 && index > 0 {
                    out.push('\n');
                }
                child.print(out, depth + 1);
            }
            *out += &format!("{indent}</{}>\n", self.name);
        }
    }
}

fn escape(text: &str) -> String {
    let is_forbidden =
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(is_forbidden, "\u{FFFD}")
}
