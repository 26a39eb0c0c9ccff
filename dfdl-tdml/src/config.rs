//! A `defineConfig`, or the root of a configuration file.

use crate::xml::{self, Node};

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub tunables: Vec<(String, String)>,
    /// Each is named as `name` or `{namespace}name`.
    pub variables: Vec<(String, String)>,
}

impl Config {
    pub fn read(element: &Node) -> Result<Self, String> {
        let entries = |list| element.children_named(list).flat_map(|list| &list.children);
        let tunable = |entry: &Node| (entry.local_name().into(), entry.characters().trim().into());
        let variable = |entry: &Node| {
            let name = entry.token("name").ok_or("a variable binding has no name")?;
            let name = match xml::split(name) {
                (prefix, local) if !prefix.is_empty() && !name.starts_with('{') => {
                    let undeclared =
                        || format!("the prefix of the variable {name} is not declared");
                    format!("{{{}}}{local}", entry.namespaces.uri(prefix).ok_or_else(undeclared)?)
                }
                _ => name.to_owned(),
            };
            Ok((name, entry.characters().to_owned()))
        };
        Ok(Self {
            tunables: entries("tunables").map(tunable).collect(),
            variables: entries("externalVariableBindings")
                .map(variable)
                .collect::<Result<_, String>>()?,
        })
    }
}
