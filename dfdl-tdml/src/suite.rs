//! A TDML file.

use std::path::{Path, PathBuf};

use dfdl_driver::Direction;

use crate::case::RoundTrip;
use crate::config::Config;
use crate::document::Data;
use crate::files::{self, Files};
use crate::generator::Unit;
use crate::xml::{self, Node};
use crate::{Case, Cause, Expectation, Failure, embedded};

/// A TDML file.
#[derive(Debug)]
pub struct Suite {
    path: PathBuf,
    source: String,
    root: Node,
    files: Files,
    /// The offset at which each line after the first starts.
    line_starts: Vec<usize>,
}

/// An infoset as a document, with the name of its root.
struct Infoset {
    text: String,
    root: String,
    namespace: Option<String>,
}

impl Infoset {
    fn new(text: String, root: &Node) -> Self {
        let namespace = root.namespace().map(str::to_owned);
        Self { text, root: root.local_name().to_owned(), namespace }
    }
}

impl Suite {
    /// Reads a suite whose schemas and other files are beside it or in `search_paths`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not a `testSuite`.
    pub fn read(path: &Path, search_paths: &[PathBuf]) -> Result<Self, Failure> {
        let (source, root) = files::read_xml(path).map_err(Cause::Test.because())?;
        if root.local_name() != "testSuite" {
            return Err(Failure::new(Cause::Test, format!("{} is not TDML", path.display())));
        }
        let beside = path.parent().unwrap_or(path).to_owned();
        let files = Files { beside, search_paths: search_paths.to_vec() };
        let line_starts = source.match_indices('\n').map(|(offset, _)| offset + 1).collect();
        Ok(Self { path: path.to_owned(), source, root, files, line_starts })
    }

    /// The names of the cases, apart from those marked `unsupported`.
    pub fn case_names(&self) -> impl Iterator<Item = &str> {
        let cases =
            self.cases().filter(|(case, _)| xml::flag(case, "unsupported") != Ok(Some(true)));
        cases.filter_map(|(case, _)| case.token("name"))
    }

    /// Reads a case and the files that it names.
    ///
    /// # Errors
    ///
    /// If there is not exactly one case of that name, it is malformed, or a file is missing.
    pub fn case(&self, name: &str) -> Result<Case, Failure> {
        let mut named = self.cases().filter(|(case, _)| case.token("name") == Some(name));
        match (named.next(), named.next()) {
            (Some((case, direction)), None) => self.read_case(case, direction),
            (None, _) => Err(format!("the suite has no case named {name}")),
            (Some(_), Some(_)) => Err(format!("the suite has two cases named {name}")),
        }
        .map_err(Cause::Test.because())
    }

    fn cases(&self) -> impl Iterator<Item = (&Node, Direction)> {
        self.root.children.iter().filter_map(|child| match child.local_name() {
            "parserTestCase" => Some((child, Direction::Parse)),
            "unparserTestCase" => Some((child, Direction::Unparse)),
            _ => None,
        })
    }

    fn read_case(&self, case: &Node, direction: Direction) -> Result<Case, String> {
        let setting = |own, default| case.token(own).or_else(|| self.root.token(default));
        let round_trip = match setting("roundTrip", "defaultRoundTrip") {
            None | Some("none" | "false") => RoundTrip::None,
            Some("onePass" | "true") => RoundTrip::OnePass,
            Some("twoPass") => RoundTrip::TwoPass,
            Some("threePass") => RoundTrip::ThreePass,
            Some(other) => return Err(format!("roundTrip cannot be `{other}`")),
        };
        let validator = setting("validation", "defaultValidation");
        let validation = match validator {
            None | Some("off") => false,
            Some("on" | "limited" | "daffodil" | "xerces") => true,
            Some(other) => return Err(format!("there is no validator named `{other}`")),
        };
        let ignores_violations =
            setting("ignoreUnexpectedValidationErrors", "defaultIgnoreUnexpectedValidationErrors");
        let must_be_valid = ignores_violations.and_then(xml::boolean) == Some(false)
            || case.child("validationErrors").is_some_and(|list| list.children.is_empty());
        let config = setting("config", "defaultConfig").filter(|name| !name.is_empty());
        let config = config.map(|name| self.config(name)).transpose()?.unwrap_or_default();

        let data = case.child("document").map(|data| Data::read(data, &self.files)).transpose()?;
        let infoset = case.child("infoset").map(|infoset| self.infoset(infoset)).transpose()?;
        let name = case.token("root").or(infoset.as_ref().map(|infoset| &*infoset.root));
        // An expected infoset is compared by local names, so its namespace may be any.
        let input = infoset.as_ref().filter(|_| direction == Direction::Unparse);
        let namespace = case.token("rootNS").or_else(|| input?.namespace.as_deref());
        let root = name.map(|name| match namespace {
            Some(namespace) => format!("{{{namespace}}}{name}"),
            None => name.to_owned(),
        });
        let model = case.token("model").ok_or("the case has no model")?;
        let (path, text) = match self.definition("defineSchema", model) {
            Some(schema) => (self.path.clone(), Some(embedded::schema_text(schema, &self.source)?)),
            None => (self.files.find(model)?, None),
        };
        let search_paths = self.files.search_paths.clone();
        let line = 1 + self.line_starts.partition_point(|&start| start <= case.range().start);
        Ok(Case {
            expectation: Expectation::read(case),
            place: (self.path.clone(), line),
            direction,
            unit: Unit { path, text, search_paths, root, tunables: config.tunables, validation },
            variables: config.variables,
            data,
            infoset: infoset.map(|infoset| infoset.text),
            round_trip,
            must_be_valid,
            wants_xerces: matches!(validator, Some("on" | "xerces")),
            files: self.files.clone(),
        })
    }

    fn definition(&self, kind: &'static str, name: &str) -> Option<&Node> {
        self.root.children_named(kind).find(|child| child.token("name") == Some(name))
    }

    fn config(&self, name: &str) -> Result<Config, String> {
        match self.definition("defineConfig", name) {
            Some(definition) => Config::read(definition),
            None => Config::read(&files::read_xml(&self.files.find(name)?)?.1),
        }
    }

    fn infoset(&self, infoset: &Node) -> Result<Infoset, String> {
        let holder = infoset.child("dfdlInfoset").ok_or("an infoset has no dfdlInfoset")?;
        match (holder.token("type"), &holder.children[..]) {
            (Some("file"), _) => {
                let (source, root) = files::read_xml(&self.files.find(holder.characters())?)?;
                Ok(Infoset::new(source, &root))
            }
            (_, [root]) => Ok(Infoset::new(xml::extract(root, &self.source), root)),
            _ => Err("a dfdlInfoset must hold one element".to_owned()),
        }
    }
}
