//! What TDML needs of XML, beyond the generator's tree.

pub use dfdl_codegen::__private::{Attribute, Node, parse_leniently as parse};
use dfdl_runtime::__internal::Encoding;
use dfdl_runtime::__internal::file::{self, Undecodable};
use quick_xml::escape::escape;

pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Prefixes and their namespaces, each prefix once. The default namespace has the empty prefix.
pub type Bindings = Vec<(String, String)>;

/// The value of a boolean attribute.
pub fn flag(element: &Node, name: &str) -> Result<Option<bool>, String> {
    let read = |text| boolean(text).ok_or_else(|| format!("{name} cannot be `{text}`"));
    element.token(name).map(read).transpose()
}

/// The value of `xsi:name`. Test files often leave that prefix undeclared.
pub fn xsi<'e>(element: &'e Node, name: &str) -> Option<&'e str> {
    let is_wanted = |attribute: &&Attribute| {
        *attribute.name.local == *name
            && (attribute.name.is_in(XSI) || attribute.written_name.starts_with("xsi:"))
    };
    element.attributes.iter().find(is_wanted).map(Attribute::token)
}

/// An element's part of `source`, made to stand alone by declaring the prefixes it inherits.
pub fn extract(element: &Node, source: &str) -> String {
    let (start, rest) = source[element.range()].split_at(1 + element.written_name.len());
    let mut inherited = element.namespaces.bindings();
    inherited.retain(|(prefix, _)| !element.declares(prefix));
    format!("{start}{}{rest}", declarations(&inherited))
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
pub fn declarations(bindings: &Bindings) -> String {
    let declare = |(prefix, namespace): &(String, String)| {
        let colon = if prefix.is_empty() { "" } else { ":" };
        format!(" xmlns{colon}{prefix}=\"{}\"", escape(namespace))
    };
    bindings.iter().map(declare).collect()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_joins_references_and_cdata() {
        let root = parse("<a>x&amp;&#xD;<!-- no --><![CDATA[<&>]]><b>no</b>y</a>").unwrap();
        assert_eq!(root.characters(), "x&\r<&>y");
    }

    #[test]
    fn an_extract_declares_what_it_inherits() {
        let source = r#"<a xmlns="one" xmlns:p="two"> <p:b xmlns="three"><c/></p:b> </a>"#;
        let extract = extract(&parse(source).unwrap().children[0], source);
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
    fn what_a_schema_may_not_hold_is_read() {
        let root = parse("<!DOCTYPE a>x<p:a xsi:nil='1' b='<\n'>\u{1}</p:a><c/>").unwrap();
        assert_eq!((root.local_name(), root.namespace(), root.characters()), ("a", None, "\u{1}"));
        assert_eq!((xsi(&root, "nil"), root.token("nil")), (Some("1"), None));
        assert_eq!(&*root.attribute("b").unwrap().value, "<\n");
    }

    #[test]
    fn malformed_documents_are_errors() {
        assert_eq!(parse("<a>\n<b>").unwrap_err(), "line 2: the document ends too soon");
        assert_eq!(parse("<a>&b;</a>").unwrap_err(), "line 1: there is no entity named b");
        assert!(parse("<a></b>").is_err() && parse("<a b='' b=''/>").is_err());
        assert!(parse(&"<a>".repeat(100_000)).unwrap_err().contains("nested"));
    }
}
