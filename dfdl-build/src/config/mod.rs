//! The options of a build script.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dfdl_codegen::{Dialect, Generated, Options, Tunables};

use crate::{Error, copybook, output};

/// How to compile schemas. One `Config` can compile any number of them.
///
/// ```no_run
/// let config = dfdl_build::Config::new().search_path("schemas/common").validation(true);
/// config.compile("schemas/request.dfdl.xsd")?;
/// config.clone().root("reply").root("refusal").compile("schemas/reply.dfdl.xsd")?;
/// # Ok::<(), dfdl_build::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "nothing happens until `compile` is called"]
pub struct Config {
    options: Options,
    /// The first setting that was refused. `compile` reports it, so that calls can be chained.
    refusal: Option<dfdl_codegen::Error>,
    copybook: copybook::Options,
    out_dir: Option<PathBuf>,
    name: Option<String>,
}

impl Config {
    /// The defaults: a parser and an unparser for the first global element, in `OUT_DIR`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder in which includes, imports and the members of `COPY` are looked for.
    pub fn search_path(self, folder: impl Into<PathBuf>) -> Self {
        self.with(|options| options.search_path(folder))
    }

    /// Adds a root element, as `name` or `{namespace}name`.
    pub fn root(self, name: impl Into<String>) -> Self {
        self.with(|options| options.root(name))
    }

    /// Sets whose reading of DFDL the schema was written for. This is the tunable `dialect`, so a
    /// later call of [`tunables`](Self::tunables) replaces it.
    pub fn dialect(self, dialect: Dialect) -> Self {
        self.tunable("dialect", &dialect.to_string())
    }

    /// Lets the array at a schema path, such as `/file/batch/entry`, be read and written a row at a
    /// time. For that one it generates `EntryRows`, which implements `dfdl_runtime::Rows`, and
    /// `EntryEvent`.
    pub fn rows(self, schema_path: impl Into<String>) -> Self {
        self.with(|options| options.rows(schema_path))
    }

    /// Does what [`rows`](Self::rows) does, and makes the type implement `dfdl_runtime::Tabular`,
    /// which reads the rows as Arrow's record batches. It needs the feature `arrow` of dfdl-runtime.
    pub fn table(self, schema_path: impl Into<String>) -> Self {
        self.with(|options| options.table(schema_path))
    }

    /// Sets whether `dfdl_runtime::MessageReader::on_reject` can be used with the roots.
    pub fn rejects(self, enabled: bool) -> Self {
        self.with(|options| options.rejects(enabled))
    }

    /// Replaces all tunables.
    pub fn tunables(self, tunables: Tunables) -> Self {
        self.with(|options| options.tunables(tunables))
    }

    /// Sets one tunable by its name in Apache Daffodil.
    pub fn tunable(self, name: &str, value: &str) -> Self {
        self.try_with(|options| options.tunable(name, value))
    }

    /// Reads tunables and external variable bindings from a Daffodil configuration file.
    pub fn config_file(self, path: impl AsRef<Path>) -> Self {
        self.try_with(|options| options.config_file(path))
    }

    /// Binds an external variable, named as `name` or `{namespace}name`.
    pub fn variable(self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.with(|options| options.variable(name, value))
    }

    /// Sets whether to generate conversion to and from XML and JSON infosets, which needs the
    /// feature `xml` or `json` of dfdl-runtime.
    pub fn infoset(self, enabled: bool) -> Self {
        self.with(|options| options.infoset(enabled))
    }

    /// Sets whether to generate validation against facets and occurrence bounds.
    pub fn validation(self, enabled: bool) -> Self {
        self.with(|options| options.validation(enabled))
    }

    /// Sets whether to derive serde's traits, which needs the feature `serde` of dfdl-runtime.
    ///
    /// Fields and variants go by their Rust names, and enumerations by the schema's values.
    /// `xs:integer`, `xs:decimal`, dates and times are strings. `xs:hexBinary` is hexadecimal
    /// digits in formats meant for people, and bytes in the others.
    pub fn serde(self, enabled: bool) -> Self {
        self.with(|options| options.serde(enabled))
    }

    /// Sets whether to generate types that are closer to what a person would write.
    ///
    /// - They derive `Copy`, `Eq` and `Hash` where they can.
    /// - The anonymous types inside a type are in a module that is named for it.
    /// - An optional record or a variant of over 128 bytes is boxed.
    /// - A struct that only wraps one value is replaced by that value.
    ///
    /// The data and the infosets are the same either way.
    pub fn idiomatic_types(self, enabled: bool) -> Self {
        self.with(|options| options.idiomatic_types(enabled))
    }

    /// Sets whether the generated code reports each step it takes.
    pub fn trace(self, enabled: bool) -> Self {
        self.with(|options| options.trace(enabled))
    }

    /// Puts a Rust attribute, such as `#[derive(Hash)]`, on what a schema path generates.
    /// [`rename`](Self::rename) describes the paths.
    pub fn attribute(self, schema_path: impl Into<String>, text: impl Into<String>) -> Self {
        self.with(|options| options.attribute(schema_path, text))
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
    pub fn rename(self, schema_path: impl Into<String>, name: impl Into<String>) -> Self {
        self.with(|options| options.rename(schema_path, name))
    }

    /// Names the Rust implementation of the layer `{namespace}local`.
    pub fn layer(self, name: impl Into<String>, rust_path: impl Into<String>) -> Self {
        self.with(|options| options.layer(name, rust_path))
    }

    /// Names the Rust implementation of the function `{namespace}local`, and gives the XML Schema
    /// types of its arguments and result, such as `xs:int`.
    pub fn function(
        self,
        name: impl Into<String>,
        rust_path: impl Into<String>,
        arguments: &[&str],
        result: &str,
    ) -> Self {
        self.with(|options| options.function(name, rust_path, arguments, result))
    }

    /// Sets how the records of a [copybook](crate::copybook) are stored. A schema ignores this.
    pub fn copybook(self, options: copybook::Options) -> Self {
        Self { copybook: options, ..self }
    }

    /// Writes the code into `folder`, instead of `OUT_DIR` where `include_schema!` looks.
    pub fn out_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { out_dir: Some(folder.into()), ..self }
    }

    /// Sets the name for `include_schema!`, instead of the schema file's name up to its first dot.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Generates the code for a schema or a copybook and writes it to `NAME.rs`, unless it is
    /// unchanged.
    ///
    /// Cargo is told to show any warnings, and to run the build script again when a file that was
    /// read changes.
    ///
    /// # Errors
    ///
    /// If the schema or a setting is wrong, the code cannot be written, or this build script has
    /// already written other code under the same name.
    pub fn compile(&self, schema: impl AsRef<Path>) -> Result<(), Error> {
        self.compile_for(&mut io::stdout().lock(), schema.as_ref())
    }

    fn compile_for(&self, cargo: &mut dyn Write, schema: &Path) -> Result<(), Error> {
        let destination = self.destination(schema)?;
        let generated = if dfdl_copybook::is_copybook(schema) && self.refusal.is_none() {
            copybook::generate(cargo, schema, self.copybook.clone(), &self.options)?
        } else {
            self.generate_from_schema(cargo, schema)?
        };
        let settings = format!("{:?} {:?}", self.options, self.copybook);
        output::write(&destination, &generated.code_with_feature_checks(), schema, settings)
    }

    fn generate_from_schema(
        &self,
        cargo: &mut dyn Write,
        schema: &Path,
    ) -> Result<Generated, Error> {
        let generated = match &self.refusal {
            Some(refusal) => Err(refusal.clone()),
            None => dfdl_codegen::generate(schema, &self.options),
        };
        let (files, warnings) = match &generated {
            Ok(generated) => (generated.files(), generated.warnings()),
            Err(error) => (error.files(), &[][..]),
        };
        let files: BTreeSet<_> = files.iter().chain(&self.options.config_files).collect();
        output::tell_cargo(cargo, files, warnings)?;
        Ok(generated?)
    }

    fn destination(&self, schema: &Path) -> Result<PathBuf, Error> {
        let folder = self.out_dir.clone().or_else(|| Some(std::env::var_os("OUT_DIR")?.into()));
        let unset = "OUT_DIR is not set: call this from a build script, or use `Config::out_dir`";
        let folder = folder.ok_or_else(|| Error::output(unset.to_owned()))?;
        let file_name = schema.file_name().unwrap_or_default().to_string_lossy();
        let name = self.name.as_deref().or(file_name.split('.').next()).unwrap_or_default();
        if name.is_empty() || name.contains(std::path::is_separator) {
            let schema = schema.display();
            let message = format!("`{name}` cannot name the code for {schema}; use `Config::name`");
            return Err(Error::output(message));
        }
        Ok(folder.join(format!("{name}.rs")))
    }

    fn with(self, change: impl FnOnce(Options) -> Options) -> Self {
        Self { options: change(self.options), ..self }
    }

    fn try_with(
        self,
        change: impl FnOnce(Options) -> Result<Options, dfdl_codegen::Error>,
    ) -> Self {
        match change(self.options.clone()) {
            Ok(options) => Self { options, ..self },
            Err(error) => Self { refusal: self.refusal.or(Some(error)), ..self },
        }
    }
}

#[cfg(test)]
mod tests;
