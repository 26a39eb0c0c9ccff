//! The Load stage: the XML of a schema's documents, found through includes and imports.

mod builtin;
mod config;
mod decode;
mod fault;
mod locate;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod node;
#[cfg(test)]
mod tests;
mod xml;

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use dfdl_runtime::__internal::file::normalize_lines;
use locate::Origin;
pub use node::{Attribute, Node};
pub use xml::parse_leniently;

use crate::diagnostic::{Code, Diagnostic, Result, Sources, Span, Warning};
use crate::dialect::Switch;
use crate::front::schema::namespace::{DAF, DAF_NCSA, DFDL, DFDLX, XML, XSD};

const MAX_FILE_BYTES: u64 = 256 << 20;

/// A schema document in the namespace that its definitions have.
#[derive(Debug)]
pub struct Document {
    /// The `xs:schema` element.
    pub root: Rc<Node>,
    pub namespace: Option<Arc<str>>,
    /// Whether the namespace is that of an including document, this one having none.
    pub is_chameleon: bool,
    /// What other documents take its namespace to be, if that has been renamed.
    pub former_namespace: Option<Arc<str>>,
    /// Whether it is the built-in schema of the formats that Daffodil no longer defines.
    pub has_former_formats: bool,
}

impl Document {
    fn new(root: Rc<Node>, namespace: Option<Arc<str>>) -> Self {
        Self {
            root,
            namespace,
            is_chameleon: false,
            former_namespace: None,
            has_former_formats: false,
        }
    }

    /// Whether it is one of the files of formats that IBM's tools copy into a project.
    pub fn is_supplied_by_ibm(&self) -> bool {
        let is_ibm = |uri: &str| uri.starts_with("http://www.ibm.com/dfdl/");
        self.namespace.as_deref().is_some_and(is_ibm)
            && !self.root.children.iter().any(|child| child.is(XSD, "element"))
    }
}

/// Loads the document at `path`, or `text` in its place, and all that it leads to. It comes first.
pub fn documents(
    path: &Path,
    text: Option<&str>,
    search_paths: &[PathBuf],
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> std::result::Result<Vec<Document>, Vec<Diagnostic>> {
    let root = match text {
        Some(text) => parse_text(path, text.strip_prefix('\u{FEFF}').unwrap_or(text), sources),
        None => parse_file(path, Span::NONE, sources),
    };
    let root = root.and_then(main_schema).map_err(|error| vec![error])?;

    let origin = Origin::File(path.to_owned());
    let namespace = target_namespace(&root);
    let mut loader = Loader {
        search_paths,
        sources,
        warnings,
        parsed: HashMap::from([(origin.identity(), Some(root.clone()))]),
        loaded: HashSet::from([(origin.identity(), namespace.clone())]),
        documents: vec![(Document::new(root, namespace), origin)],
        mismatches: Vec::new(),
    };
    let mut errors = Vec::new();
    let mut next = 0;
    while let Some((document, origin)) = loader.documents.get(next) {
        let (root, namespace) = (document.root.clone(), document.namespace.clone());
        let origin = origin.clone();
        for node in &root.children {
            if node.is(XSD, "include") || node.is(XSD, "import") {
                errors.extend(loader.follow(node, &root, &origin, &namespace).err());
            }
        }
        next += 1;
    }
    errors.extend(loader.settle_mismatches());
    if !errors.is_empty() {
        return Err(errors);
    }
    Ok(loader.documents.into_iter().map(|(document, _)| document).collect())
}

struct Loader<'a> {
    search_paths: &'a [PathBuf],
    sources: &'a mut Sources,
    warnings: &'a mut Vec<Diagnostic>,
    /// `None` for a file whose error has been reported.
    parsed: HashMap<Origin, Option<Rc<Node>>>,
    /// A chameleon is loaded once for each namespace that it joins.
    loaded: HashSet<(Origin, Option<Arc<str>>)>,
    documents: Vec<(Document, Origin)>,
    mismatches: Vec<Mismatch>,
}

/// An include or import of a file that has another namespace than it expects.
struct Mismatch {
    expected: Option<Arc<str>>,
    declared: Option<Arc<str>>,
    error: Diagnostic,
}

impl Loader<'_> {
    /// Queues the document that an `xs:include` or `xs:import` of `schema` names.
    fn follow(
        &mut self,
        node: &Node,
        schema: &Node,
        from: &Origin,
        own_namespace: &Option<Arc<str>>,
    ) -> Result<()> {
        let error = |message| Diagnostic::error(Code::Include, node.span, message);
        let is_import = node.is(XSD, "import");
        let mut expected = if is_import { uri(node, "namespace") } else { own_namespace.clone() };
        if is_import && expected == target_namespace(schema) {
            return Err(error("a schema cannot import its own namespace".to_owned())
                .help("use xs:include for a document of the same namespace"));
        }
        // Editors import these to validate annotations.
        if is_import
            && matches!(expected.as_deref(), Some(DFDL | DFDLX | DAF | DAF_NCSA | XSD | XML))
        {
            return Ok(());
        }
        let Some(location) = node.attribute("schemaLocation") else {
            return if is_import {
                Ok(())
            } else {
                Err(error("xs:include needs a `schemaLocation`".to_owned()))
            };
        };
        let origin = locate::locate(
            location.token(),
            location.value_span,
            from,
            self.search_paths,
            &mut self.sources.missing,
        )?;
        let identity = origin.identity();
        let Some(root) = self.parse(&origin, &identity, location.value_span)? else {
            return Ok(());
        };

        let declared = target_namespace(&root);
        let is_chameleon = !is_import && declared.is_none();
        if declared != expected && !is_chameleon {
            let (found, wanted) = (describe(&declared), describe(&expected));
            let message = format!("`{}` has {found}, but {wanted} is expected", location.token());
            let error = error(message).help(if is_import {
                "the `namespace` of an xs:import must be the file's `targetNamespace`"
            } else {
                "use xs:import for a document of another namespace"
            });
            self.mismatches.push(Mismatch { expected, declared: declared.clone(), error });
            expected = declared;
        }
        if !self.loaded.insert((identity, expected.clone())) {
            return Ok(());
        }
        if !root.namespaces.binds(DFDL) {
            let message = format!(
                "`{}` is ignored: it does not declare the DFDL namespace",
                location.token()
            );
            let warning = Diagnostic::warning(Warning::IgnoreImport, node.span, message);
            self.warnings.push(warning.section("5.4"));
            return Ok(());
        }

        let has_former_formats = matches!(origin, Origin::Builtin(it) if it.has_former_formats());
        let document =
            Document { is_chameleon, has_former_formats, ..Document::new(root, expected) };
        self.documents.push((document, origin));
        Ok(())
    }

    /// A library that is extended by replacing one of its files may be renamed while its users are
    /// not. Then each side finds the other's namespace in place of its own. That is accepted, and
    /// any other mismatch is an error.
    fn settle_mismatches(&mut self) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for Mismatch { expected, declared, error } in &self.mismatches {
            let is_mutual = self
                .mismatches
                .iter()
                .any(|it| (&it.expected, &it.declared) == (declared, expected));
            if !is_mutual || expected.is_none() || declared.is_none() {
                errors.push(error.clone());
                continue;
            }
            let message =
                format!("{}; the two are taken to be one that was renamed", error.message());
            let warning = Diagnostic::warning(Warning::Other, error.span(), message);
            self.warnings.push(warning.breaching(Switch::AcceptCommonBreaches, Code::Include));
            for (document, _) in self.documents.iter_mut().filter(|it| it.0.namespace == *declared)
            {
                document.former_namespace = expected.clone();
            }
        }
        errors
    }

    fn parse(&mut self, origin: &Origin, identity: &Origin, at: Span) -> Result<Option<Rc<Node>>> {
        if let Some(root) = self.parsed.get(identity) {
            return Ok(root.clone());
        }
        let root = match origin {
            Origin::File(path) => parse_file(path, at, self.sources),
            Origin::Builtin(builtin) => parse_text(
                &Path::new("<built-in>").join(builtin.location),
                &builtin.text(),
                self.sources,
            ),
        };
        let root = root.and_then(schema_element);
        self.parsed.insert(identity.clone(), root.as_ref().ok().cloned());
        root.map(Some)
    }
}

/// Reads an XML file that is asked for at `wanted_at`.
fn parse_file(path: &Path, wanted_at: Span, sources: &mut Sources) -> Result<Node> {
    sources.depend_on(path);
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    let length = read.map_err(|error| {
        Diagnostic::error(Code::Io, wanted_at, format!("cannot read `{}`: {error}", path.display()))
    })?;
    if length as u64 > MAX_FILE_BYTES {
        let message = format!("`{}` is larger than {} MiB", path.display(), MAX_FILE_BYTES >> 20);
        return Err(Diagnostic::error(Code::Limit, wanted_at, message));
    }
    let text = decode::decode(&bytes).map_err(|fault| {
        let before = normalize_lines(&fault.before);
        let end = before.len();
        let span = Span::new(sources.add(path, before.into()), end..end);
        Diagnostic::error(Code::Xml, span, fault.message).help(fault.help)
    })?;
    parse_text(path, &text, sources)
}

fn parse_text(path: &Path, text: &str, sources: &mut Sources) -> Result<Node> {
    let text: Rc<str> = normalize_lines(text).into();
    xml::parse(&text, sources.add(path, text.clone()))
}

fn schema_element(root: Node) -> Result<Rc<Node>> {
    if root.is(XSD, "schema") {
        return Ok(Rc::new(root));
    }
    let message = format!("this is not a schema: its root element is `{}`", root.name.expanded());
    Err(Diagnostic::error(Code::XsdSubset, root.span, message)
        .help(format!("the root must be `schema` in the namespace `{XSD}`")))
}

fn main_schema(root: Node) -> Result<Rc<Node>> {
    let root = schema_element(root)?;
    if root.namespaces.binds(DFDL) {
        return Ok(root);
    }
    let message = "this is not a DFDL schema: it does not declare the DFDL namespace";
    Err(Diagnostic::error(Code::XsdSubset, root.span, message)
        .section("5.4")
        .help(format!("add xmlns:dfdl=\"{DFDL}\"")))
}

fn target_namespace(schema: &Node) -> Option<Arc<str>> {
    uri(schema, "targetNamespace")
}

fn uri(node: &Node, attribute: &str) -> Option<Arc<str>> {
    node.attribute(attribute).map(Attribute::token).filter(|uri| !uri.is_empty()).map(Arc::from)
}

/// A namespace, or the lack of one, for a message.
pub fn describe(namespace: &Option<Arc<str>>) -> String {
    namespace.as_ref().map_or("no namespace".to_owned(), |uri| format!("the namespace `{uri}`"))
}
