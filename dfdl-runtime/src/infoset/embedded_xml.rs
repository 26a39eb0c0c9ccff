//! Strings that an XML infoset holds as XML: `stringAsXml=true` in `dfdlx:runtimeProperties`.
//!
//! The string is checked to be a well-formed document, since it could otherwise break the infoset
//! around it or add elements to it. It is spelt as Daffodil spells it, so that both processors
//! unparse the same bytes.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use super::document::Origin as Position;
use crate::encoding::file::normalize_lines;

/// The element between the string's own element and its XML.
pub(super) const WRAPPER: &str = "stringAsXml";

/// What every string that is read from an infoset starts with.
const DECLARATION: &str = "<?xml version='1.0' encoding='UTF-8'?>";

/// The error says what is wrong with the XML.
type Result<T> = core::result::Result<T, String>;

/// What the wrapper holds for the string `document`: all but its XML declaration, its DOCTYPE and
/// the space outside its root.
pub(super) fn embed(document: &str) -> Result<String> {
    let document = normalize_lines(document);
    let mut copier = Copier::new(&document, Origin::Data);
    match copier.copy_document() {
        Ok(()) => Ok(copier.out),
        Err(problem) => {
            Err(Position::of(&document).with_line(document.len() - copier.rest.len(), &problem))
        }
    }
}

/// The string that a wrapper stands for. `wrapper` runs from its start tag up to its end tag.
pub(super) fn extract(wrapper: &str) -> Result<String> {
    let wrapper = normalize_lines(wrapper);
    let mut copier = Copier::new(wrapper.trim_end_matches(is_space), Origin::Infoset);
    copier.expect("<")?;
    copier.take_name()?;
    copier.take_attributes()?;
    copier.eat("/");
    copier.expect(">")?;
    copier.out.push_str(DECLARATION);
    copier.copy_document()?;
    Ok(copier.out)
}

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// A whole document.
    Data,
    /// Part of an infoset, whose outer elements may declare its prefixes.
    Infoset,
}

/// Reads XML and writes it again. It keeps its own stack, so depth cannot overflow the real one.
struct Copier<'t> {
    rest: &'t str,
    out: String,
    origin: Origin,
    /// The name of each open element, and the prefixes that it declares.
    open: Vec<(&'t str, Vec<&'t str>)>,
    /// How many of the open elements declare each prefix.
    declarations: BTreeMap<&'t str, usize>,
}

impl<'t> Copier<'t> {
    fn new(rest: &'t str, origin: Origin) -> Self {
        Self { rest, out: String::new(), origin, open: Vec::new(), declarations: BTreeMap::new() }
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(format!("`{text}` is missing")) }
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'t str {
        let length_bytes = self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(length_bytes);
        taken
    }

    /// Takes `end` too.
    fn take_until(&mut self, end: &str) -> Result<&'t str> {
        let taken;
        (taken, self.rest) =
            self.rest.split_once(end).ok_or_else(|| format!("`{end}` is missing"))?;
        Ok(taken)
    }

    fn take_name(&mut self) -> Result<&'t str> {
        let name = self.take_while(is_name_char);
        let is_part = |part: &str| part.starts_with(is_name_start) && !part.contains(':');
        if name.splitn(2, ':').all(is_part) { Ok(name) } else { Err("a name is not valid".into()) }
    }

    fn copy_document(&mut self) -> Result<()> {
        if let Some(offset_bytes) = self.rest.find(|c| !is_xml_char(c)) {
            self.rest = &self.rest[offset_bytes..];
            let code = self.rest.chars().next().map_or(0, u32::from);
            return Err(format!("XML cannot hold the character U+{code:04X}"));
        }
        if self.origin == Origin::Data
            && self.rest.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(is_space))
        {
            self.take_until("?>")?;
        }
        let mut has_root = false;
        while !self.rest.is_empty() {
            let is_inside = !self.open.is_empty();
            if self.eat("<!--") {
                self.copy_comment()?;
            } else if self.eat("<?") {
                self.copy_instruction()?;
            } else if is_inside && self.eat("<![CDATA[") {
                let content = self.take_until("]]>")?;
                self.out.extend(["<![CDATA[", content, "]]>"]);
            } else if !has_root && self.eat("<!DOCTYPE") {
                self.skip_doctype()?;
            } else if self.eat("</") {
                self.copy_end_tag()?;
            } else if self.eat("<") {
                if has_root && !is_inside {
                    return Err("there is more than one root element".into());
                }
                has_root = true;
                self.copy_start_tag()?;
            } else if is_inside {
                self.copy_text()?;
            } else {
                self.copy_outer_space()?;
            }
        }
        match self.open.last() {
            Some((name, _)) => Err(format!("the element `{name}` is not closed")),
            None if has_root => Ok(()),
            None => Err("there is no root element".into()),
        }
    }

    fn copy_outer_space(&mut self) -> Result<()> {
        match self.take_while(is_space) {
            "" => return Err("there is text outside the root element".into()),
            space if self.origin == Origin::Infoset => self.out.push_str(space),
            _ => {}
        }
        Ok(())
    }

    fn copy_comment(&mut self) -> Result<()> {
        let content = self.take_until("--")?;
        self.out.extend(["<!--", content, "-->"]);
        if self.eat(">") { Ok(()) } else { Err("a comment cannot hold `--`".into()) }
    }

    fn copy_instruction(&mut self) -> Result<()> {
        let target = self.take_name()?;
        if target.eq_ignore_ascii_case("xml") {
            return Err("an XML declaration can only be at the very start".into());
        }
        if self.take_while(is_space).is_empty() && !self.rest.starts_with("?>") {
            return Err("a space must follow the target of a processing instruction".into());
        }
        let content = self.take_until("?>")?;
        self.out.extend(["<?", target, if content.is_empty() { "" } else { " " }, content, "?>"]);
        Ok(())
    }

    /// Nothing that it declares or names is read, so no entity is ever expanded or fetched.
    fn skip_doctype(&mut self) -> Result<()> {
        let mut is_in_subset = false;
        loop {
            self.take_while(|c| !matches!(c, '"' | '\'' | '<' | '>' | '[' | ']'));
            let enclosures = [("\"", "\""), ("'", "'"), ("<!--", "-->"), ("<?", "?>")];
            if let Some((_, end)) = enclosures.into_iter().find(|(start, _)| self.eat(start)) {
                self.take_until(end)?;
            } else if self.eat("[") {
                is_in_subset = true;
            } else if self.eat("]") {
                is_in_subset = false;
            } else if !is_in_subset {
                return self.expect(">");
            } else if !self.eat("<") && !self.eat(">") {
                return Err("the DOCTYPE is not closed".into());
            }
        }
    }

    fn take_attributes(&mut self) -> Result<Vec<(&'t str, String)>> {
        let mut attributes = Vec::new();
        let mut names = BTreeSet::new();
        while !self.take_while(is_space).is_empty() && self.rest.starts_with(is_name_start) {
            let name = self.take_name()?;
            self.take_while(is_space);
            self.expect("=")?;
            self.take_while(is_space);
            let quote = ["\"", "'"].into_iter().find(|quote| self.eat(quote));
            let value = self.take_until(quote.ok_or("an attribute's value must be in quotes")?)?;
            if value.contains('<') {
                return Err("an attribute's value cannot hold `<`".into());
            }
            if !names.insert(name) {
                return Err(format!("the attribute `{name}` is given twice"));
            }
            attributes.push((name, resolve_references(&value.replace(['\t', '\n'], " "))?));
        }
        Ok(attributes)
    }

    fn copy_start_tag(&mut self) -> Result<()> {
        let name = self.take_name()?;
        let mut attributes = self.take_attributes()?;
        // Declarations of namespaces come first.
        attributes.sort_by_key(|(key, _)| *key != "xmlns" && !key.starts_with("xmlns:"));
        let mut prefixes = Vec::new();
        self.out.extend(["<", name]);
        for (key, value) in &attributes {
            match key.strip_prefix("xmlns:") {
                Some(prefix) if value.is_empty() => {
                    return Err(format!("the prefix `{prefix}` has an empty namespace"));
                }
                Some(prefix) => {
                    *self.declarations.entry(prefix).or_default() += 1;
                    prefixes.push(prefix);
                }
                None => self.check_prefix(key)?,
            }
            self.out.extend([" ", key, "=\""]);
            escape_attribute(value, &mut self.out);
            self.out.push('"');
        }
        self.check_prefix(name)?;
        self.open.push((name, prefixes));
        if self.eat("/") {
            self.out.push('/');
            self.close_element();
        }
        self.out.push('>');
        self.expect(">")
    }

    fn check_prefix(&self, name: &str) -> Result<()> {
        let Some((prefix, _)) = name.split_once(':') else { return Ok(()) };
        let is_declared = self.declarations.get(prefix).is_some_and(|&count| count > 0);
        if is_declared || prefix == "xml" || self.origin == Origin::Infoset {
            return Ok(());
        }
        Err(format!("the prefix `{prefix}` is not declared"))
    }

    fn copy_end_tag(&mut self) -> Result<()> {
        let name = self.take_name()?;
        if self.close_element() != Some(name) {
            return Err(format!("`</{name}>` does not match a start tag"));
        }
        self.take_while(is_space);
        self.out.extend(["</", name, ">"]);
        self.expect(">")
    }

    /// Ends the scope of the innermost element's prefixes, and gives its name.
    fn close_element(&mut self) -> Option<&'t str> {
        let (name, prefixes) = self.open.pop()?;
        for prefix in prefixes {
            self.declarations.entry(prefix).and_modify(|count| *count -= 1);
        }
        Some(name)
    }

    fn copy_text(&mut self) -> Result<()> {
        let text = self.take_while(|c| c != '<');
        if text.contains("]]>") {
            return Err("text cannot hold `]]>`".into());
        }
        escape_text(&resolve_references(text)?, &mut self.out);
        Ok(())
    }
}

fn resolve_references(mut text: &str) -> Result<String> {
    let mut resolved = String::new();
    while let Some((before, after)) = text.split_once('&') {
        let name;
        (name, text) = after.split_once(';').ok_or("`&` must be written as `&amp;`")?;
        let character = referenced_char(name).ok_or_else(|| {
            let shown = &name[..name.floor_char_boundary(40)];
            format!("`&{shown};` is neither a character of XML nor a predefined entity")
        })?;
        resolved.push_str(before);
        resolved.push(character);
    }
    Ok(resolved + text)
}

fn referenced_char(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return quick_xml::escape::resolve_xml_entity(name)?.chars().next();
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|&c| is_xml_char(c))
}

fn escape_text(text: &str, out: &mut String) {
    // Daffodil escapes `>` at the start, after `]` and after a reference, and nowhere else.
    let mut escapes_bracket = true;
    for c in text.chars() {
        let is_escaped =
            matches!(c, '<' | '&' | '\r' | '\x7F'..='\u{9F}') || (c == '>' && escapes_bracket);
        if is_escaped {
            push_reference(c, out)
        } else {
            out.push(c)
        }
        escapes_bracket = is_escaped || c == ']';
    }
}

fn escape_attribute(value: &str, out: &mut String) {
    for c in value.chars() {
        match c {
            '<' | '&' | '"' | '\t' | '\n' | '\r' => push_reference(c, out),
            _ => out.push(c),
        }
    }
}

fn push_reference(c: char, out: &mut String) {
    match c {
        '<' => out.push_str("&lt;"),
        '>' => out.push_str("&gt;"),
        '&' => out.push_str("&amp;"),
        '"' => out.push_str("&quot;"),
        // Writing to memory cannot fail.
        _ => _ = write!(out, "&#x{:x};", u32::from(c)),
    }
}

fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r')
}

fn is_xml_char(c: char) -> bool {
    is_space(c) || matches!(c, ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// By the fifth edition of XML 1.0, less the colon.
fn is_name_start(c: char) -> bool {
    let is_in_range = matches!(
        u32::from(c),
        0xC0..=0x2FF | 0x370..=0x1FFF | 0x200C | 0x200D | 0x2070..=0x218F | 0x2C00..=0x2FEF
            | 0x3001..=0xD7FF | 0xF900..=0xFDCF | 0xFDF0..=0xFFFD | 0x10000..=0xEFFFF
    );
    c.is_ascii_alphabetic() || c == '_' || is_in_range && !matches!(c, '×' | '÷' | '\u{37E}')
}

fn is_name_char(c: char) -> bool {
    is_name_start(c)
        || matches!(c, ':' | '-' | '.' | '0'..='9' | '·' | '\u{300}'..='\u{36F}' | '‿' | '⁀')
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_document_is_spelt_as_daffodil_spells_it() {
        for (document, embedded) in [
            ("<?xml version='1.0'?>\n<!--c-->\n<a/> <?p  q ?>", "<!--c--><a/><?p q ?>"),
            ("<!DOCTYPE a [<!ENTITY e ']>'><!--'-->]><a></a >", "<a></a>"),
            ("<p:a k = '\"\t&#9;>' xmlns:p='u'/>", r#"<p:a xmlns:p="u" k="&quot; &#x9;>"/>"#),
            ("<a>>b>\r\n&#13;&#65;&apos;&lt;>]></a>", "<a>&gt;b>\n&#xd;A'&lt;&gt;]&gt;</a>"),
            ("<a><![CDATA[<&]]>\u{E001}</a>", "<a><![CDATA[<&]]>\u{E001}</a>"),
        ] {
            assert_eq!(embed(document).as_deref(), Ok(embedded));
        }
    }

    #[test]
    fn what_is_not_a_document_is_refused() {
        let malformed = "|text|<a>|<a/><b/>|<a></b>|</stringAsXml><a/>|<1/>|<p:a/>|<a p:k=''/>\
            |<a><b xmlns:p='u'/><p:c/></a>|<a xmlns:p=''/>|<a k='' k=''/>|<a k='<'/>|<a j=''k=''/>\
            |<a>&</a>|<a>&#1;</a>|<a>\u{1}</a>|<a>]]></a>|<a><!-- -- --></a>| <?xml ?><a/>\
            |<!DOCTYPE a [<!ENTITY e 'v'>]><a>&e;</a>|<!DOCTYPE a [|<![CDATA[]]><a/>";
        for document in malformed.split('|') {
            assert!(embed(document).is_err(), "{document}");
        }
        assert_eq!(embed("<a>\n</b>").unwrap_err(), "line 2: `</b>` does not match a start tag");
    }

    #[test]
    fn a_string_from_an_infoset_has_a_declaration() {
        let string = extract("<stringAsXml k='>'>\n<a k='1'/>\n  ").unwrap();
        assert_eq!(string, format!("{DECLARATION}\n<a k=\"1\"/>"));
        assert!(extract("<stringAsXml/>").is_err());
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(3),
            ..ProptestConfig::default()
        })]

        #[test]
        fn what_is_embedded_stays_the_same(
            content in "(<b>|</b>|<c k='é'/>|&lt;|&#13;|<!--|-->|<\\?p |\\?>|[\\]>; é]){0,6}",
        ) {
            if let Ok(embedded) = embed(&format!("<a>{content}</a>")) {
                let string = extract(&format!("<stringAsXml>{embedded}")).unwrap();
                prop_assert_eq!(embed(&string), Ok(embedded));
            }
        }
    }
}
