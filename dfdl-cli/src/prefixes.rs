//! Names with prefixes, as in `-r ex:record` and `-D dfdl:encoding=UTF-8`.

use std::fs;
use std::path::Path;

use dfdl_driver::{Wire, wire};
use dfdl_tdml::__private::{decode, parse};

/// The prefixes that the main file of a schema declares, each with its namespace.
#[derive(Clone, Default)]
pub struct Prefixes {
    bindings: Vec<(String, String)>,
}

wire!(struct Prefixes { bindings });

impl Prefixes {
    /// A file that is not XML has none. If that is a fault, the generator reports it.
    pub fn read(schema: &Path) -> Self {
        // A pipe can be read only once.
        let bytes = schema.is_file().then(|| fs::read(schema).ok()).flatten();
        let root = bytes.and_then(|bytes| parse(&decode(&bytes).ok()?).ok());
        Self { bindings: root.map(|root| root.namespaces.bindings()).unwrap_or_default() }
    }

    /// Turns `prefix:name` into `{namespace}name`. If the prefix is not declared, the bare name
    /// is left, which matches in any namespace.
    pub fn expand(&self, name: &str) -> String {
        let Some((prefix, local)) = name.split_once(':').filter(|_| !name.starts_with('{')) else {
            return name.to_owned();
        };
        match self.bindings.iter().find(|(declared, _)| declared == prefix) {
            Some((_, namespace)) => format!("{{{namespace}}}{local}"),
            None => local.to_owned(),
        }
    }
}
