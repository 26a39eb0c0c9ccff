//! What to generate, and from where.

use std::path::PathBuf;

use crate::{Error, Pass, Tunables};

/// How to compile a schema.
///
/// ```
/// let options = dfdl_codegen::Options::new()
///     .search_path("schemas")
///     .root("header")
///     .infoset(true)
///     .tunable("maxOccursBounds", "1000")?;
/// assert_eq!(options.roots, ["header"]);
/// # Ok::<(), dfdl_codegen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Where includes and imports are looked for, after the folder of the file that names them.
    pub search_paths: Vec<PathBuf>,
    /// The root elements, as `name` or `{namespace}name`. If there are none, the root is the main
    /// file's first global element.
    pub roots: Vec<String>,
    /// Leniencies and limits.
    pub tunables: Tunables,
    /// Names (`name` or `{namespace}name`) and values of external variables. The last one wins.
    pub variables: Vec<(String, String)>,
    /// Whether to generate conversion to and from XML and JSON infosets.
    pub infoset: bool,
    /// Whether to generate validation against facets and occurrence bounds.
    pub validation: bool,
    /// Whether to derive serde's traits.
    pub serde: bool,
    /// Whether to generate the types that [`idiomatic_types`](Self::idiomatic_types) describes.
    pub idiomatic_types: bool,
    /// Whether the generated code reports each step it takes.
    pub trace: bool,
    /// The schema paths of the arrays that can be read and written a row at a time.
    pub rows: Vec<String>,
    /// The schema paths of the arrays that can be read as Arrow.
    pub tables: Vec<String>,
    /// Whether any array can give the rows of a table, as the command needs.
    #[doc(hidden)]
    pub any_table: bool,
    /// Whether the bad messages of a stream can be set aside.
    pub rejects: bool,
    /// Whether every array that can be long is taken in batches, as the command needs.
    #[doc(hidden)]
    pub streaming: bool,
    /// Schema paths, each with a Rust attribute for what it generates.
    pub attributes: Vec<(String, String)>,
    /// Schema paths, each with the Rust name of what it generates.
    pub renames: Vec<(String, String)>,
    /// Layers written by the user.
    pub layers: Vec<UserLayer>,
    /// Expression functions written by the user.
    pub functions: Vec<UserFunction>,
    /// The configuration files that were read into these options.
    pub config_files: Vec<PathBuf>,
    /// The optimisations that are switched off, for tests.
    #[doc(hidden)]
    pub skipped_passes: Vec<Pass>,
    /// Whether the parser reports all that `dfdl inspect` shows.
    #[doc(hidden)]
    pub inspect: bool,
}

/// A layer transform that the user implements in Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UserLayer {
    /// The name that `dfdlx:layer` gives, as `{namespace}local`.
    pub name: String,
    /// The path of the implementation, as generated code must spell it.
    pub rust_path: String,
}

/// An expression function that the user implements in Rust.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UserFunction {
    /// The name that expressions call, as `{namespace}local`.
    pub name: String,
    /// The path of the implementation, as generated code must spell it.
    pub rust_path: String,
    /// The XML Schema type of each argument, without a prefix: `int`, `string`.
    pub arguments: Vec<String>,
    /// The XML Schema type of the result, without a prefix.
    pub result: String,
}

impl Options {
    /// The defaults: one root, a parser and an unparser, and nothing else.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder in which includes and imports are looked for.
    pub fn search_path(mut self, folder: impl Into<PathBuf>) -> Self {
        self.search_paths.push(folder.into());
        self
    }

    /// Adds a root element, as `name` or `{namespace}name`.
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.roots.push(name.into());
        self
    }

    /// Replaces all tunables.
    pub fn tunables(mut self, tunables: Tunables) -> Self {
        self.tunables = tunables;
        self
    }

    /// Sets one tunable by name.
    ///
    /// # Errors
    ///
    /// As [`Tunables::set`].
    pub fn tunable(mut self, name: &str, value: &str) -> Result<Self, Error> {
        self.tunables.set(name, value)?;
        Ok(self)
    }

    /// Binds an external variable, named as `name` or `{namespace}name`.
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.push((name.into(), value.into()));
        self
    }

    /// Sets whether to generate conversion to and from XML and JSON infosets.
    pub fn infoset(mut self, enabled: bool) -> Self {
        self.infoset = enabled;
        self
    }

    /// Sets whether to generate validation.
    pub fn validation(mut self, enabled: bool) -> Self {
        self.validation = enabled;
        self
    }

    /// Sets whether to derive serde's traits, which needs the feature `serde` of dfdl-runtime.
    ///
    /// Fields and variants go by their Rust names, and enumerations by the schema's values.
    /// `xs:integer`, `xs:decimal`, dates and times are strings. `xs:hexBinary` is hexadecimal
    /// digits in formats meant for people, and bytes in the others.
    pub fn serde(mut self, enabled: bool) -> Self {
        self.serde = enabled;
        self
    }

    /// Sets whether to generate types that are closer to what a person would write.
    ///
    /// - They derive `Copy`, `Eq` and `Hash` where they can.
    /// - The anonymous types inside a type are in a module that is named for it.
    /// - An optional record or a variant of over 128 bytes is boxed.
    /// - A struct that only wraps one value is replaced by that value.
    ///
    /// The data and the infosets are the same either way.
    pub fn idiomatic_types(mut self, enabled: bool) -> Self {
        self.idiomatic_types = enabled;
        self
    }

    /// Sets whether the generated code reports each step it takes.
    pub fn trace(mut self, enabled: bool) -> Self {
        self.trace = enabled;
        self
    }

    /// Lets the array at a schema path, such as `/file/batch/entry`, be read and written a row at a
    /// time. For that one it generates `EntryRows`, which implements `dfdl_runtime::Rows`, and
    /// `EntryEvent`.
    pub fn rows(mut self, schema_path: impl Into<String>) -> Self {
        self.rows.push(schema_path.into());
        self
    }

    /// Does what [`rows`](Self::rows) does, and makes the type implement `dfdl_runtime::Tabular`,
    /// which reads the rows as Arrow's record batches. It needs the feature `arrow` of dfdl-runtime.
    pub fn table(mut self, schema_path: impl Into<String>) -> Self {
        self.tables.push(schema_path.into());
        self
    }

    /// Sets whether `dfdl_runtime::MessageReader::on_reject` can be used with the roots.
    pub fn rejects(mut self, enabled: bool) -> Self {
        self.rejects = enabled;
        self
    }

    /// Puts a Rust attribute, such as `#[derive(Hash)]`, on what a schema path generates.
    /// [`rename`](Self::rename) describes the paths.
    pub fn attribute(mut self, schema_path: impl Into<String>, text: impl Into<String>) -> Self {
        self.attributes.push((schema_path.into(), text.into()));
        self
    }

    /// Chooses the Rust name of what a schema path generates. The name is put in the case that
    /// Rust expects of a field, a variant or a type.
    ///
    /// | Path | Selects |
    /// |---|---|
    /// | `/root` | The root's type |
    /// | `/root/a/b` | The field of the element `b`, or its variant if it is a branch of a choice |
    /// | `type:/root/a/b` | The struct or enum of that element |
    /// | `type:Name` | The struct or enum of the global type `Name` |
    /// | `type:*` | Every struct and enum, for attributes only |
    ///
    /// Steps are the schema's local names, whatever has been renamed. Elements that share a type
    /// share its fields, so a path through one of them changes all. A path that selects nothing is
    /// an error.
    pub fn rename(mut self, schema_path: impl Into<String>, name: impl Into<String>) -> Self {
        self.renames.push((schema_path.into(), name.into()));
        self
    }

    /// Names the Rust implementation of the layer `{namespace}local`.
    pub fn layer(mut self, name: impl Into<String>, rust_path: impl Into<String>) -> Self {
        self.layers.push(UserLayer { name: name.into(), rust_path: rust_path.into() });
        self
    }

    /// Names the Rust implementation of the function `{namespace}local`, and gives its XML Schema
    /// types, such as `xs:int`. Their prefix may be left out.
    pub fn function(
        mut self,
        name: impl Into<String>,
        rust_path: impl Into<String>,
        arguments: &[&str],
        result: &str,
    ) -> Self {
        let local = |ty: &str| ty.split_once(':').map_or(ty, |(_, local)| local).to_owned();
        self.functions.push(UserFunction {
            name: name.into(),
            rust_path: rust_path.into(),
            arguments: arguments.iter().copied().map(local).collect(),
            result: local(result),
        });
        self
    }
}
