//! A random schema as a tree, which can be written out and can give infosets.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::dice::Dice;
use crate::leaf::Values;

#[derive(Clone)]
pub struct Term {
    pub content: Content,
    /// As they are written in the schema.
    pub attributes: BTreeMap<String, String>,
    pub statements: Vec<String>,
    pub documentation: Option<&'static str>,
    /// The name of the global type or group that holds the content.
    pub definition: Option<String>,
    pub occurs: (usize, usize),
}

#[derive(Clone)]
pub enum Content {
    Simple(Values),
    /// The one term is a group.
    Complex(Vec<Term>),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// A reference to a hidden group of these terms.
    Hidden(Vec<Term>),
}

/// Names and values in document order. An element's end is an empty name.
pub type Events = Vec<(String, String)>;

pub const NIL: &str = "\0nil";

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Term {
    pub fn new(content: Content, attributes: &str) -> Self {
        let mut term = Self {
            content,
            attributes: BTreeMap::new(),
            statements: Vec::new(),
            documentation: None,
            definition: None,
            occurs: (1, 1),
        };
        term.set(attributes);
        term
    }

    /// Sets attributes given as `name=value`, with two spaces between them. Those that are not
    /// XML Schema's and have no prefix are DFDL's. A bare name removes one.
    pub fn set(&mut self, attributes: &str) {
        const XSD: [&str; 7] =
            ["default", "fixed", "maxOccurs", "minOccurs", "name", "nillable", "type"];
        for attribute in attributes.split("  ").map(str::trim_start).filter(|it| !it.is_empty()) {
            let name = attribute.split('=').next().unwrap();
            let prefix = if XSD.contains(&name) || name.contains(':') { "" } else { "dfdl:" };
            match attribute.split_once('=') {
                Some((_, value)) => self.attributes.insert(format!("{prefix}{name}"), value.into()),
                None => self.attributes.remove(&format!("{prefix}{name}")),
            };
        }
    }

    pub fn name(&self) -> Option<&str> {
        self.attributes.get("name").map(String::as_str)
    }

    pub fn children(&mut self) -> &mut [Term] {
        match &mut self.content {
            Content::Simple(_) => &mut [],
            Content::Complex(terms)
            | Content::Sequence(terms)
            | Content::Choice(terms)
            | Content::Hidden(terms) => terms,
        }
    }

    /// The whole schema, with this as its root.
    pub fn schema(&self) -> String {
        let mut globals = Globals::default();
        let root = self.write(&mut globals);
        include_str!("frame.xml").replace("<!-- root -->", &(root + &globals.text))
    }

    fn write(&self, globals: &mut Globals) -> String {
        let mut attributes = String::new();
        for (name, value) in &self.attributes {
            write!(attributes, " {name}=\"{}\"", escape(value).replace('"', "&quot;")).unwrap();
        }
        let documentation = self.documentation.map(escape).unwrap_or_default();
        let annotation = format!(
            "<xs:annotation><xs:documentation>{documentation}</xs:documentation>\
             <xs:appinfo source=\"http://www.ogf.org/dfdl/\">{}</xs:appinfo></xs:annotation>",
            self.statements.concat()
        );
        let is_plain = documentation.is_empty() && self.statements.is_empty();
        let annotation = if is_plain { "" } else { &annotation };
        let mut write_all = |terms: &[Term]| terms.iter().map(|it| it.write(globals)).collect();
        let (tag, content): (_, String) = match &self.content {
            Content::Simple(_) => ("element", String::new()),
            Content::Complex(terms) => ("element", write_all(terms)),
            Content::Sequence(terms) | Content::Hidden(terms) => ("sequence", write_all(terms)),
            Content::Choice(terms) => ("choice", write_all(terms)),
        };
        let tagged = |more: &str, content: &str| {
            format!("<xs:{tag}{attributes}{more}>{annotation}{content}</xs:{tag}>\n")
        };
        match (&self.content, &self.definition) {
            (Content::Complex(_), None) => {
                tagged("", &format!("<xs:complexType>\n{content}</xs:complexType>"))
            }
            (Content::Complex(_), Some(name)) => {
                globals.define("complexType", name, &content);
                tagged(&format!(" type=\"{name}\""), "")
            }
            (Content::Hidden(_), Some(name)) => {
                globals.define("group", name, &tagged("", &content));
                format!("<xs:sequence dfdl:hiddenGroupRef=\"{name}\"/>\n")
            }
            (_, Some(name)) => {
                globals.define("group", name, &tagged("", &content));
                format!("<xs:group ref=\"{name}\"/>\n")
            }
            (_, None) => tagged("", &content),
        }
    }

    /// Appends a random infoset.
    pub fn sample(&self, dice: &mut Dice, events: &mut Events) {
        for _ in 0..dice.within(self.occurs.0..=self.occurs.1) {
            let name = self.name().unwrap_or_default().to_owned();
            let is_nil = self.attributes.contains_key("nillable") && dice.one_in(3);
            match &self.content {
                _ if is_nil => events.push((name, NIL.into())),
                Content::Simple(values) => events.push((name, values.sample(dice))),
                Content::Complex(terms) => {
                    events.push((name, String::new()));
                    terms[0].sample(dice, events);
                }
                Content::Sequence(terms) => terms.iter().for_each(|it| it.sample(dice, events)),
                Content::Choice(terms) => terms[dice.below(terms.len())].sample(dice, events),
                Content::Hidden(_) => {}
            }
            events.extend(self.name().map(|_| Default::default()));
        }
    }
}

#[derive(Default)]
struct Globals {
    names: BTreeSet<String>,
    text: String,
}

impl Globals {
    fn define(&mut self, tag: &str, name: &str, content: &str) {
        if self.names.insert(name.to_owned()) {
            writeln!(self.text, "<xs:{tag} name=\"{name}\">\n{content}</xs:{tag}>").unwrap();
        }
    }
}

pub fn to_xml(events: &Events) -> String {
    let (mut xml, mut open) = (String::new(), Vec::new());
    for (name, value) in events {
        match (name.as_str(), value.as_str()) {
            ("", _) => write!(xml, "</{}>", open.pop().unwrap()),
            (_, NIL) => {
                write!(
                    xml,
                    "<{name} xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'>"
                )
            }
            _ => write!(xml, "<{name}>{}", escape(value)),
        }
        .unwrap();
        open.extend((!name.is_empty()).then_some(name));
    }
    xml
}

/// Reads XML as the runtime writes it. No sampled value starts a line or holds a control.
pub fn from_xml(xml: &str) -> Events {
    let mut events = Events::new();
    for (tag, text) in xml.split('<').skip(2).filter_map(|piece| piece.split_once('>')) {
        if !tag.starts_with('/') {
            let text = if text.starts_with('\n') { "" } else { text };
            let text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
            // A binary decimal keeps the zeros that its virtual point gives it.
            let text = match text.split_once('.') {
                Some((whole, "00")) => whole.to_owned(),
                Some((whole, "50")) => format!("{whole}.5"),
                _ => text,
            };
            let value = if tag.contains("xsi:nil=") { NIL.into() } else { text };
            events.push((tag.split([' ', '/']).next().unwrap().into(), value));
        }
        events.extend((tag.starts_with('/') || tag.ends_with('/')).then(Default::default));
    }
    events
}
