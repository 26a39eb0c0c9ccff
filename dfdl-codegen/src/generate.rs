//! Runs the stages in order.

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use crate::analyse::{Facts, Hold, Place, Wanted};
use crate::diagnostic::{Code, Diagnostic, Sources, Span, Verdict};
use crate::front::shape::Shapes;
use crate::front::{self, Lowered};
use crate::optimise::{Passes, optimise};
use crate::print::{self, Directed};
use crate::steps::Sites;
use crate::{Error, Options, Report, build, names};

/// The stages recurse as deeply as the schema nests, which is limited, but more deeply than the
/// stack of a build script or of a test allows.
const STACK_BYTES: usize = 256 << 20;

/// Rust source for a schema.
#[derive(Debug, Clone)]
pub struct Generated {
    code: String,
    warnings: Vec<Report>,
    files: Vec<PathBuf>,
    missing_files: Vec<PathBuf>,
    runtime_features: Vec<&'static str>,
    roots: Vec<GeneratedRoot>,
    held_arrays: Vec<String>,
    schema_texts: Vec<String>,
}

/// A root element, and its type in [`Generated::code`].
#[derive(Debug, Clone)]
pub struct GeneratedRoot {
    name: String,
    namespace: Option<String>,
    type_name: String,
    borrows: bool,
    parses: bool,
    unparses: bool,
    reads_items: bool,
    writes_items: bool,
    has_batches: bool,
    has_tables: bool,
}

impl Generated {
    /// The items of a module. They are the same bytes on every run.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What is legal in the schema, but may be a mistake.
    pub fn warnings(&self) -> &[Report] {
        &self.warnings
    }

    /// The files that would have been read instead, if they existed.
    #[doc(hidden)]
    pub fn missing_files(&self) -> &[PathBuf] {
        &self.missing_files
    }

    /// Every file that was read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The features of `dfdl-runtime` that the code needs.
    pub fn runtime_features(&self) -> &[&'static str] {
        &self.runtime_features
    }

    /// The roots, in the order in which they were asked for.
    pub fn roots(&self) -> &[GeneratedRoot] {
        &self.roots
    }

    /// A line for each long array that cannot be taken in batches, with its place and the reason.
    #[doc(hidden)]
    pub fn held_arrays(&self) -> &[String] {
        &self.held_arrays
    }

    /// For `dfdl inspect`, the text of each file that the code names, in the code's order.
    #[doc(hidden)]
    pub fn schema_texts(&self) -> &[String] {
        &self.schema_texts
    }
}

impl GeneratedRoot {
    /// Whether every long array in it is taken in batches.
    #[doc(hidden)]
    pub fn has_batches(&self) -> bool {
        self.has_batches
    }

    /// Whether any array in it can give the rows of a table.
    #[doc(hidden)]
    pub fn has_tables(&self) -> bool {
        self.has_tables
    }

    /// The element's local name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The element's namespace.
    pub fn namespace(&self) -> Option<&str> {
        self.namespace.as_deref()
    }

    /// The name of its Rust type.
    pub fn type_name(&self) -> &str {
        &self.type_name
    }

    /// Whether the type has a lifetime.
    pub fn borrows(&self) -> bool {
        self.borrows
    }

    /// Whether the type implements `Parse`.
    pub fn parses(&self) -> bool {
        self.parses
    }

    /// Whether the type implements `Unparse`.
    pub fn unparses(&self) -> bool {
        self.unparses
    }

    /// Whether the type implements `ReadItems`.
    pub fn reads_items(&self) -> bool {
        self.reads_items
    }

    /// Whether the type implements `WriteItems`.
    pub fn writes_items(&self) -> bool {
        self.writes_items
    }
}

/// Compiles the schema in a file.
///
/// # Errors
///
/// If a file cannot be read, or the schema has Schema Definition Errors.
pub fn generate(schema: &Path, options: &Options) -> Result<Generated, Error> {
    on_deep_stack(schema, None, options)
}

/// Compiles `text` as if it were the file at `path`.
///
/// # Errors
///
/// As [`generate`].
pub fn generate_from_text(text: &str, path: &Path, options: &Options) -> Result<Generated, Error> {
    on_deep_stack(path, Some(text), options)
}

fn on_deep_stack(path: &Path, text: Option<&str>, options: &Options) -> Result<Generated, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || run(path, text, options)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run(path, text, options),
        }
    })
}

fn run(path: &Path, text: Option<&str>, options: &Options) -> Result<Generated, Error> {
    let (mut sources, mut findings) = (Sources::new(), Vec::new());
    options.config_files.iter().for_each(|file| sources.depend_on(file));
    let (lowered, errors) = match front::lower(path, text, options, &mut sources, &mut findings) {
        Ok(lowered) => (Some(lowered), Vec::new()),
        Err(errors) => (None, errors),
    };
    let Verdict { errors, warnings } = Verdict::new(errors, findings, &options.tunables, &sources);
    let report = |all: &[Diagnostic]| all.iter().map(|it| Report::new(it, &sources)).collect();
    let fail = |errors: &[Diagnostic]| Error::new(report(errors), sources.files());
    let lowered = lowered.filter(|_| errors.is_empty()).ok_or_else(|| fail(&errors))?;
    let generated = emit(&lowered, path, options, &sources).map_err(|errors| fail(&errors))?;
    Ok(Generated { warnings: report(&warnings), files: sources.files(), ..generated })
}

/// The parser and the unparser, ready to print.
pub(crate) fn compile<'l>(
    lowered: &'l Lowered,
    options: &Options,
    sites: &mut Sites,
) -> [Directed<'l>; 2] {
    let shapes = &lowered.shapes;
    let passes = Passes { skipped: &options.skipped_passes, inspects: options.inspect };
    let has_roots = options.streaming || options.rejects;
    let wanted = Wanted { is_all: options.streaming, has_roots, paths: &lowered.rows };
    [&lowered.parsing, &lowered.unparsing].map(|plan| {
        let facts = Facts::of(plan, shapes, wanted);
        let mut program = build::build(build::Input { shapes, plan, facts: &facts, passes }, sites);
        optimise(&mut program, shapes, passes);
        Directed {
            plan,
            program,
            row_flags: facts.row_flags(),
            last_arrays: facts.last_arrays,
            rows: facts.rows,
        }
    })
}

fn emit(
    lowered: &Lowered,
    path: &Path,
    options: &Options,
    sources: &Sources,
) -> Result<Generated, Vec<Diagnostic>> {
    let (shapes, mut sites) = (&lowered.shapes, Sites::new(&lowered.shapes));
    let directions = &compile(lowered, options, &mut sites);
    let folder = path.parent().unwrap_or(Path::new(""));
    let held = lowered.rows.iter().filter_map(|named| directions[0].rows.hold(&named.path));
    let errors: Vec<_> = held
        .map(|hold| {
            let message = format!(
                "the rows cannot be read one at a time: parsing {}",
                describe(shapes, &hold)
            );
            Diagnostic::error(Code::Path, shapes[hold.culprit.0][hold.culprit.1].span, message)
        })
        .collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    let is_in_parts = options.streaming || options.rejects || !lowered.rows.is_empty();
    let input = print::Input { lowered, directions, sites: &sites, sources, folder, is_in_parts };
    let (code, features) = print::print(&input).map_err(|error| {
        let message = format!(
            "{} ({error}); check the Rust paths and attributes given as options",
            Report::NOT_RUST
        );
        vec![Diagnostic::error(Code::Annotation, Span::NONE, message)]
    })?;
    let roots = shapes.roots.iter().enumerate().map(|(index, root)| {
        let (slot, [parser, unparser]) = (shapes.root_slot(root), directions);
        GeneratedRoot {
            name: slot.name.to_string(),
            namespace: slot.namespace.as_deref().map(str::to_owned),
            type_name: names::unraw(&root.type_name),
            borrows: root.borrows,
            parses: parser.plan.documents[index].is_some(),
            unparses: unparser.plan.documents[index].is_some(),
            reads_items: parser.last_arrays[index].is_some(),
            writes_items: unparser.last_arrays[index].is_some(),
            has_batches: options.streaming,
            has_tables: options.any_table,
        }
    });
    Ok(Generated {
        code,
        warnings: Vec::new(),
        files: Vec::new(),
        missing_files: sources.missing.clone(),
        runtime_features: features.into_iter().collect(),
        roots: roots.collect(),
        held_arrays: list_held(shapes, directions, sources),
        schema_texts: if options.inspect { print::texts(&sites, sources) } else { Vec::new() },
    })
}

fn describe(shapes: &Shapes, Hold { path, culprit, obstacle }: &Hold) -> String {
    let name = |&(shape, slot): &Place| &shapes[shape][slot].name;
    let path: String = path.iter().map(|place| format!("/{}", name(place))).collect();
    format!("holds all of `{path}` in memory, because `{}` {obstacle}", name(culprit))
}

fn list_held(shapes: &Shapes, directions: &[Directed<'_>], sources: &Sources) -> Vec<String> {
    let mut lines = Vec::new();
    for (directed, verb) in directions.iter().zip(["parsing", "unparsing"]) {
        for hold in shapes.roots.iter().flat_map(|root| directed.rows.holds(shapes, root.document))
        {
            let location = sources.location(shapes[hold.culprit.0][hold.culprit.1].span);
            lines.push(format!(
                "{}:{}: {verb} {}",
                location.path.display(),
                location.line,
                describe(shapes, &hold)
            ));
        }
    }
    lines
}
