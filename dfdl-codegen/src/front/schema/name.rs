//! Qualified names, and the prefixes that spell them.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Result, Span};

/// The namespaces that have a meaning of their own.
pub mod namespace {
    pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
    pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
    pub const FN: &str = "http://www.w3.org/2005/xpath-functions";
    pub const MATH: &str = "http://www.w3.org/2005/xpath-functions/math";
    pub const DFDL: &str = "http://www.ogf.org/dfdl/dfdl-1.0/";
    /// The `source` of an `xs:appinfo` that holds DFDL annotations.
    pub const APPINFO_SOURCE: &str = "http://www.ogf.org/dfdl/";
    pub const DFDLX: &str = "http://www.ogf.org/dfdl/dfdl-1.0/extensions";
    pub const DAF: &str = "urn:ogf:dfdl:2013:imp:daffodil.apache.org:2018:ext";
    /// What [`DAF`] was before Daffodil moved to Apache.
    pub const DAF_NCSA: &str = "urn:ogf:dfdl:2013:imp:opensource.ncsa.illinois.edu:2012:ext";
}

/// A name in a namespace, or in none. `Display` gives the local name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct QName {
    pub namespace: Option<Arc<str>>,
    pub local: Arc<str>,
}

impl QName {
    pub fn new(namespace: Option<&str>, local: &str) -> Self {
        Self { namespace: namespace.map(Arc::from), local: local.into() }
    }

    /// Whether the name is in this namespace.
    pub fn is_in(&self, namespace: &str) -> bool {
        self.namespace.as_deref() == Some(namespace)
    }

    /// The name as `{namespace}local`; the braces are empty for no namespace.
    pub fn expanded(&self) -> String {
        format!("{{{}}}{}", self.namespace.as_deref().unwrap_or_default(), self.local)
    }

    /// Whether a user means this name by `{namespace}local`, or by `local` in any namespace.
    pub fn matches(&self, text: &str) -> bool {
        match text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            Some((namespace, local)) => {
                *self.local == *local && self.namespace.as_deref().unwrap_or_default() == namespace
            }
            None => *self.local == *text,
        }
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.local)
    }
}

/// A prefix (empty for the default namespace) and its namespace (`None` to undeclare it).
pub type Declaration = (Arc<str>, Option<Arc<str>>);

/// The prefix bindings in scope. Cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Namespaces {
    innermost: Option<Arc<Frame>>,
    /// In a chameleon include, the namespace that stands in for "no namespace".
    chameleon: Option<Arc<str>>,
}

#[derive(Debug)]
struct Frame {
    declarations: Vec<Declaration>,
    outer: Option<Arc<Frame>>,
}

impl Namespaces {
    /// The customary prefixes `xs`, `fn`, `math`, `dfdl`, `dfdlx` and `daf`.
    pub fn standard() -> Self {
        use namespace::*;
        let pairs = [
            ("xs", XSD),
            ("fn", FN),
            ("math", MATH),
            ("dfdl", DFDL),
            ("dfdlx", DFDLX),
            ("daf", DAF),
        ];
        Self::default().with(pairs.map(|(prefix, uri)| (prefix.into(), Some(uri.into()))).into())
    }

    /// The scope inside an element that makes these declarations.
    pub fn with(&self, declarations: Vec<Declaration>) -> Self {
        if declarations.is_empty() {
            return self.clone();
        }
        let frame = Frame { declarations, outer: self.innermost.clone() };
        Self { innermost: Some(Arc::new(frame)), chameleon: self.chameleon.clone() }
    }

    /// The same scope, in which references to no namespace mean `namespace`.
    pub fn in_chameleon(&self, namespace: Option<Arc<str>>) -> Self {
        Self { innermost: self.innermost.clone(), chameleon: namespace }
    }

    /// The name that `prefix:local` stands for. Without a prefix it is in the default namespace.
    pub(crate) fn resolve(&self, text: &str, span: Span) -> Result<QName> {
        let text = text.trim_ascii();
        let (prefix, local) = text.split_once(':').map_or((None, text), |(p, l)| (Some(p), l));
        if !is_ncname(local) || !prefix.is_none_or(is_ncname) {
            let message = format!("`{text}` is not a qualified name");
            return Err(Diagnostic::error(Code::UnknownName, span, message));
        }
        let namespace = match prefix {
            None => self.default_uri(),
            Some(prefix) => Some(self.uri(prefix).ok_or_else(|| {
                let message = format!("the prefix `{prefix}` of `{text}` is not declared");
                Diagnostic::error(Code::UnknownName, span, message)
                    .help(format!("declare it with an `xmlns:{prefix}` attribute"))
            })?),
        };
        Ok(QName { namespace, local: local.into() })
    }

    /// The namespace that a prefix is bound to.
    pub fn uri(&self, prefix: &str) -> Option<Arc<str>> {
        match self.declarations().find(|(declared, _)| **declared == *prefix) {
            Some((_, uri)) => uri.clone(),
            None => (prefix == "xml").then(|| namespace::XML.into()),
        }
    }

    /// The namespace of a reference that has no prefix.
    pub fn default_uri(&self) -> Option<Arc<str>> {
        self.uri("").or_else(|| self.chameleon.clone())
    }

    /// The innermost prefix for a namespace. The default namespace does not count.
    pub fn prefix_of(&self, uri: &str) -> Option<Arc<str>> {
        self.declarations()
            .filter(|(prefix, bound)| !prefix.is_empty() && bound.as_deref() == Some(uri))
            .find(|(prefix, _)| self.uri(prefix).as_deref() == Some(uri))
            .map(|(prefix, _)| prefix.clone())
    }

    /// The prefix that Daffodil writes for a namespace: the last declared, which may be the default.
    pub(crate) fn last_prefix_of(&self, uri: &str) -> Option<Arc<str>> {
        let latest_first = self.frames().flat_map(|frame| frame.declarations.iter().rev());
        let mut prefixes = latest_first.map(|(prefix, _)| prefix);
        let last = prefixes.find(|prefix| self.uri(prefix).as_deref() == Some(uri));
        last.filter(|prefix| !prefix.is_empty()).cloned()
    }

    /// Whether any prefix, or the default namespace, is bound to this namespace.
    pub fn binds(&self, uri: &str) -> bool {
        self.declarations().any(|(_, bound)| bound.as_deref() == Some(uri))
    }

    /// Each prefix in scope and its namespace, outermost first. An undeclared default is empty.
    pub fn bindings(&self) -> Vec<(String, String)> {
        let mut bindings = Vec::new();
        for frame in self.frames() {
            for (prefix, uri) in frame.declarations.iter().rev() {
                if !bindings.iter().any(|(inner, _)| *inner == **prefix) {
                    bindings.push((prefix.to_string(), uri.as_deref().unwrap_or("").to_owned()));
                }
            }
        }
        bindings.reverse();
        bindings
    }

    fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.frames().flat_map(|frame| &frame.declarations)
    }

    fn frames(&self) -> impl Iterator<Item = &Frame> {
        std::iter::successors(self.innermost.as_deref(), |frame| frame.outer.as_deref())
    }
}

/// Whether the text is an XML name without a colon.
pub fn is_ncname(text: &str) -> bool {
    let starts = |c| {
        matches!(c, 'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
            | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
            | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
            | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
            | '\u{10000}'..='\u{EFFFF}')
    };
    let continues = |c| matches!(c, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}' | '\u{2040}');
    let mut characters = text.chars();
    characters.next().is_some_and(starts) && characters.all(|c| starts(c) || continues(c))
}
