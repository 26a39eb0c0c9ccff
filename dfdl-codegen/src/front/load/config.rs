//! Apache Daffodil's configuration files.

use std::path::Path;

use super::{Node, parse_file};
use crate::diagnostic::{Code, Diagnostic, Report, Result, Sources, Span};
use crate::{Error, Options};

impl Options {
    /// Adds the external variable bindings and the tunables of a Daffodil configuration file.
    ///
    /// ```xml
    /// <dfdlConfig xmlns="urn:ogf:dfdl:2013:imp:daffodil.apache.org:2018:ext" xmlns:m="urn:mine">
    ///   <externalVariableBindings><bind name="m:version">2</bind></externalVariableBindings>
    ///   <tunables><maxOccursBounds>1000</maxOccursBounds></tunables>
    /// </dfdlConfig>
    /// ```
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is not such a file, or sets a tunable wrongly.
    pub fn config_file(mut self, path: impl AsRef<Path>) -> std::result::Result<Self, Error> {
        let path = path.as_ref();
        let mut sources = Sources::new();
        let errors = match parse_file(path, Span::NONE, &mut sources) {
            Ok(root) => self.configure(&root),
            Err(error) => vec![error],
        };
        self.config_files.push(path.to_owned());
        if errors.is_empty() {
            return Ok(self);
        }
        let reports = errors.iter().map(|error| Report::new(error, &sources)).collect();
        Err(Error::new(reports, self.config_files))
    }

    /// Elements are known by their local names, since Daffodil's namespace has changed over time.
    fn configure(&mut self, root: &Node) -> Vec<Diagnostic> {
        if &*root.name.local != "dfdlConfig" {
            return vec![unexpected(root, "`dfdlConfig`")];
        }
        let mut errors = Vec::new();
        for section in &root.children {
            let apply = match &*section.name.local {
                "externalVariableBindings" => Self::bind,
                "tunables" => Self::tune,
                _ => {
                    errors.push(unexpected(section, "`externalVariableBindings` or `tunables`"));
                    continue;
                }
            };
            errors.extend(section.children.iter().filter_map(|node| apply(self, node).err()));
        }
        errors
    }

    fn bind(&mut self, node: &Node) -> Result<()> {
        let name = node.attribute("name").filter(|_| &*node.name.local == "bind");
        let name = name.ok_or_else(|| unexpected(node, "`bind` with a `name`"))?;
        let variable = match name.token() {
            text if text.starts_with('{') || !text.contains(':') => text.to_owned(),
            text => node.namespaces.resolve(text, name.value_span)?.expanded(),
        };
        self.variables.push((variable, node.text().unwrap_or_default().0.to_owned()));
        Ok(())
    }

    fn tune(&mut self, node: &Node) -> Result<()> {
        self.tunables.set_at(&node.name.local, node.text().unwrap_or_default().0, node.span)
    }
}

fn unexpected(node: &Node, expected: &str) -> Diagnostic {
    let message = format!("expected {expected} in a configuration file, found `{}`", node.name);
    Diagnostic::error(Code::UnknownName, node.span, message)
}
