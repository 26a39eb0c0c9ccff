//! A small XML tree that remembers where each element is in the text.

use std::ops::Range;
use std::sync::Arc;

use dfdl_runtime::__private::Encoding;
use dfdl_runtime::__private::file::{self, Undecodable};
use quick_xml::Reader;
use quick_xml::escape::{escape, resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Keeps the functions that recurse over a tree within the stack.
const MAX_DEPTH: usize = 1000;

/// Prefixes and their namespaces, each prefix once. The default namespace has the empty prefix.
pub type Bindings = Vec<(String, String)>;

#[derive(Debug)]
pub struct Element {
    /// The name as written, with its prefix.
    name: String,
    pub attributes: Vec<(String, String)>,
    pub bindings: Arc<Bindings>,
    pub children: Vec<Element>,
    /// All the character data that is not inside a child.
    pub text: String,
    /// The bytes from the start tag to the end tag.
    pub range: Range<usize>,
}

impl Element {
    pub fn local_name(&self) -> &str {
        split(&self.name).1
    }

    pub fn namespace(&self) -> Option<&str> {
        self.look_up(self.prefix())
    }

    pub fn prefix(&self) -> &str {
        split(&self.name).0
    }

    pub fn look_up(&self, prefix: &str) -> Option<&str> {
        let (_, namespace) = self.bindings.iter().find(|(bound, _)| bound == prefix)?;
        Some(namespace.as_str()).filter(|namespace| !namespace.is_empty())
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.trim())
    }

    pub fn flag(&self, name: &str) -> Result<Option<bool>, String> {
        let read = |text| boolean(text).ok_or_else(|| format!("{name} cannot be `{text}`"));
        self.attribute(name).map(read).transpose()
    }

    /// The value of `xsi:name`. Test files often leave that prefix undeclared.
    pub fn xsi(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| {
            let (prefix, local) = split(key);
            local == name
                && (prefix == "xsi" || !prefix.is_empty() && self.look_up(prefix) == Some(XSI))
        })?;
        Some(value.trim())
    }

    pub fn child(&self, local_name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.local_name() == local_name)
    }

    pub fn children_named(&self, local_name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.local_name() == local_name)
    }

    /// The element's part of `source`, made to stand alone by declaring the prefixes it inherits.
    pub fn extract(&self, source: &str) -> String {
        let (start, rest) = source[self.range.clone()].split_at(1 + self.name.len());
        let is_inherited = |(prefix, _): &&(String, String)| {
            !self.attributes.iter().any(|(key, _)| declared_prefix(key) == Some(prefix))
        };
        format!("{start}{}{rest}", declarations(self.bindings.iter().filter(is_inherited)))
    }
}

pub fn boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// The prefix, which may be empty, and the local part of a name.
pub fn split(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

pub fn is_space(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))
}

pub fn bind(bindings: &mut Bindings, prefix: &str, namespace: &str) {
    bindings.retain(|(bound, _)| bound != prefix);
    bindings.push((prefix.to_owned(), namespace.to_owned()));
}

/// The attributes that declare the bindings, each after a space.
pub fn declarations<'a>(bindings: impl IntoIterator<Item = &'a (String, String)>) -> String {
    let declare = |(prefix, namespace): &(String, String)| {
        let colon = if prefix.is_empty() { "" } else { ":" };
        format!(" xmlns{colon}{prefix}=\"{}\"", escape(namespace))
    };
    bindings.into_iter().map(declare).collect()
}

fn declared_prefix(attribute: &str) -> Option<&str> {
    if attribute == "xmlns" { Some("") } else { attribute.strip_prefix("xmlns:") }
}

pub fn line_at(source: &str, offset: usize) -> usize {
    1 + source.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The text of an XML file, with its line endings normalised and its declaration removed.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match file::decode_xml(bytes) {
        Ok(text) => text,
        // Test files that declare ASCII often hold UTF-8.
        Err(Undecodable::Malformed { encoding: Encoding::Ascii | Encoding::Utf8, .. }) => {
            str::from_utf8(bytes).map_err(|error| error.to_string())?.into()
        }
        Err(Undecodable::Malformed { encoding, byte, .. }) => {
            return Err(format!("the file is not {} at a byte 0x{byte:02X}", encoding.name()));
        }
        Err(Undecodable::UnknownEncoding(name)) => {
            return Err(format!("XML in the encoding {} cannot be read", name.to_uppercase()));
        }
    };
    let mut text = text.trim_start_matches('\u{FEFF}');
    if text.starts_with("<?xml ") {
        text = text.split_once("?>").map_or(text, |(_, rest)| rest);
    }
    Ok(file::normalize_lines(text).into_owned())
}

/// The root element of a document.
pub fn parse(source: &str) -> Result<Element, String> {
    let mut reader = Reader::from_str(source);
    read(&mut reader).map_err(|error| {
        format!("line {}: {error}", line_at(source, reader.buffer_position() as usize))
    })
}

fn read(reader: &mut Reader<&[u8]>) -> Result<Element, Box<dyn std::error::Error>> {
    let mut open: Vec<Element> = Vec::new();
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event()?;
        if let Event::Start(tag) | Event::Empty(tag) = &event {
            if open.len() == MAX_DEPTH {
                return Err(format!("elements are nested more than {MAX_DEPTH} deep").into());
            }
            open.push(begin(tag, open.last(), start)?);
        }
        match (event, open.last_mut()) {
            (Event::Eof, _) => return Err("the document ends too soon".into()),
            (Event::Text(text), Some(element)) => element.text += &text.decode()?,
            (Event::CData(text), Some(element)) => element.text += &text.decode()?,
            (Event::GeneralRef(name), Some(element)) => match name.resolve_char_ref()? {
                Some(character) => element.text.push(character),
                None => {
                    let name = name.decode()?;
                    let unknown = || format!("there is no entity named {name}");
                    element.text += resolve_xml_entity(&name).ok_or_else(unknown)?;
                }
            },
            (Event::End(_) | Event::Empty(_), _) => {
                let mut element = open.pop().ok_or("an end tag has no start tag")?;
                element.range.end = reader.buffer_position() as usize;
                match open.last_mut() {
                    Some(parent) => parent.children.push(element),
                    None => return Ok(element),
                }
            }
            _ => {}
        }
    }
}

fn begin(
    tag: &BytesStart<'_>,
    parent: Option<&Element>,
    start: usize,
) -> Result<Element, Box<dyn std::error::Error>> {
    let mut bindings = parent.map(|parent| Arc::clone(&parent.bindings)).unwrap_or_default();
    let mut attributes = Vec::new();
    for attribute in tag.attributes() {
        let attribute = attribute?;
        let key = str::from_utf8(attribute.key.as_ref())?;
        let value = unescape(str::from_utf8(&attribute.value)?)?;
        if let Some(prefix) = declared_prefix(key) {
            bind(Arc::make_mut(&mut bindings), prefix, &value);
        }
        attributes.push((key.to_owned(), value.into_owned()));
    }
    let name = str::from_utf8(tag.name().as_ref())?.to_owned();
    let (children, text) = (Vec::new(), String::new());
    Ok(Element { name, attributes, bindings, children, text, range: start..start })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_joins_references_and_cdata() {
        let root = parse("<a>x&amp;&#xD;<!-- no --><![CDATA[<&>]]><b>no</b>y</a>").unwrap();
        assert_eq!(root.text, "x&\r<&>y");
    }

    #[test]
    fn an_extract_declares_what_it_inherits() {
        let source = r#"<a xmlns="one" xmlns:p="two"> <p:b xmlns="three"><c/></p:b> </a>"#;
        let extract = parse(source).unwrap().children[0].extract(source);
        assert_eq!(extract, r#"<p:b xmlns:p="two" xmlns="three"><c/></p:b>"#);
    }

    #[test]
    fn files_are_decoded_as_they_declare() {
        let latin1 = b"<?xml version='1.0' encoding='iso-8859-1'?>\r\n<a>\xE9</a>";
        assert_eq!(decode(latin1).unwrap(), "\n<a>\u{E9}</a>");
        assert_eq!(decode(b"\xFF\xFE<\0a\0/\0>\0").unwrap(), "<a/>");
        assert!(decode(b"<a>\xE9</a>").is_err());
        let declare = |name| format!("<?xml version='1.0' encoding='{name}'?><a>é</a>");
        assert_eq!(decode(declare("ASCII").as_bytes()).unwrap(), "<a>é</a>");
        let error = decode(declare("klingon").as_bytes()).unwrap_err();
        assert_eq!(error, "XML in the encoding KLINGON cannot be read");
    }

    #[test]
    fn malformed_documents_are_errors() {
        assert_eq!(parse("<a>\n<b>").unwrap_err(), "line 2: the document ends too soon");
        assert!(parse("<a></b>").is_err());
        assert!(parse(&"<a>".repeat(100_000)).unwrap_err().contains("nested"));
    }
}
