//! A `defineConfig`, or the root of a configuration file.

use crate::xml::{self, Element};

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub tunables: Vec<(String, String)>,
    /// Each is named as `name` or `{namespace}name`.
    pub variables: Vec<(String, String)>,
}

impl Config {
    pub fn read(element: &Element) -> Result<Self, String> {
        let entries = |list| element.children_named(list).flat_map(|list| &list.children);
        let tunable = |entry: &Element| (entry.local_name().into(), entry.text.trim().into());
        let variable = |entry: &Element| {
            let name = entry.attribute("name").ok_or("a variable binding has no name")?;
            let name = match xml::split(name) {
                (prefix, local) if !prefix.is_empty() && !name.starts_with('{') => {
                    let undeclared =
                        || format!("the prefix of the variable {name} is not declared");
                    format!("{{{}}}{local}", entry.look_up(prefix).ok_or_else(undeclared)?)
                }
                _ => name.to_owned(),
            };
            Ok((name, entry.text.clone()))
        };
        Ok(Self {
            tunables: entries("tunables").map(tunable).collect(),
            variables: entries("externalVariableBindings")
                .map(variable)
                .collect::<Result<_, String>>()?,
        })
    }
}
