//! The command line. Flags are those of Apache Daffodil's command wherever it has one.

use std::path::PathBuf;
use std::time::Instant;

use clap::builder::ArgAction::{Append, Count, SetTrue};
use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use dfdl_codegen::Dialect;
use dfdl_driver::{Manner, Profile, Progress};

use crate::status::{self, ErrorFormat, Result, Status};
use crate::words::VALIDATION_MODES;
use crate::{copybook, inspect, io, limits, table};

pub fn command() -> Command {
    Command::new("dfdl")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Compiles DFDL schemas to Rust, and parses and unparses data with them")
        .after_help(status::HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args([
            flag("like-daffodil")
                .global(true)
                .display_order(100)
                .overrides_with("like-daffodil")
                .help("Take the dialect, the output forms and the exit codes of Apache Daffodil"),
            flag("verbose")
                .short('v')
                .action(Count)
                .global(true)
                .display_order(100)
                .help("Tell how long each step takes"),
            Arg::new("error-format")
                .long("error-format")
                .value_name("FORMAT")
                .value_parser(["text", "json"])
                .global(true)
                .display_order(100)
                .help("With json, print each error as a line of JSON"),
        ])
        .subcommands([
            generating("gen", "Print or write the Rust code for a schema").args([
                output(),
                flag("check")
                    .requires("output")
                    .help("Write nothing; fail if the file would change"),
                flag("infoset").help("Generate conversion to and from XML and JSON"),
                flag("validation").help("Generate validation"),
                flag("serde").help("Derive serde's traits"),
                flag("idiomatic-types").help("Derive more, nest in modules, box and flatten types"),
                schema_paths("rows")
                    .help("Generate reading and writing this array a row at a time"),
                schema_paths("table").help("Likewise, and reading it as Arrow"),
                flag("rejects").help("Generate setting bad messages aside"),
                pairs("rename", "PATH=NAME").help("Choose the Rust name for a schema path"),
                pairs("attribute", "PATH=TEXT").help("Put a Rust attribute on a schema path"),
            ]),
            generating("check", "Print the errors and warnings about a schema")
                .arg(flag("streaming").help("Tell which arrays are held in memory whole, and why")),
            converting("parse", "Convert data to an infoset or a table", "DATA")
                .mut_arg("infoset-type", |_| infoset_type(&table::FORMATS.map(|it| it.0)))
                .args(table::arguments()),
            converting("unparse", "Convert an infoset to data", "INFOSET"),
            split(),
            save_parser(),
            performance(),
            inspecting(),
            Command::new("copybook")
                .about("Print or write the DFDL schema for a COBOL copybook")
                .args([
                    files("COPYBOOK").required(true).help("The copybook"),
                    output(),
                    search_path(),
                    quiet(),
                ])
                .args(copybook::arguments()),
            Command::new("test").about("Run the cases of TDML files").args([
                Arg::new("suites")
                    .value_name("TDML [CASE]")
                    .num_args(1..)
                    .required(true)
                    .value_parser(value_parser!(PathBuf))
                    .help(
                        "TDML files, each followed by the names of its cases to run [default: all]",
                    ),
                search_path(),
                dialect().help("The dialect of the cases that set none [default: lenient]"),
                flag("list").short('l').help("Print the names of the cases and run nothing"),
                flag("regex").short('r').help("Take the names of cases as regular expressions"),
                flag("info")
                    .short('i')
                    .action(Count)
                    .help("Print all that is known about each case that fails"),
                flag("trace").short('t').help("List each field that is parsed on standard error"),
                flag("any-wording").help(
                    "Judge errors by class alone, as for cases written for another processor",
                ),
                quiet(),
            ]),
            Command::new("completions").about("Print a script of completions for a shell").arg(
                Arg::new("shell")
                    .value_name("SHELL")
                    .required(true)
                    .value_parser(value_parser!(Shell)),
            ),
        ])
}

fn with_schema(name: &'static str, about: &'static str) -> Command {
    Command::new(name)
        .about(about)
        .args([
            path("schema", "FILE")
                .short('s')
                .help("The schema or copybook; it may be the first argument instead"),
            Arg::new("root").long("root").short('r').value_name("NAME").help(
                "The root element, as name, prefix:name or {namespace}name [default: the first global one]",
            ),
            search_path(),
            pairs("define", "NAME=VALUE").short('D').help("Bind an external variable"),
            pairs("tunable", "NAME=VALUE").short('T').help("Set a tunable"),
            dialect(),
            path("config", "FILE")
                .short('c')
                .help("Read variables and tunables from a Daffodil file"),
            quiet(),
        ])
        .args(copybook::arguments())
}

fn generating(name: &'static str, about: &'static str) -> Command {
    let schema = files("SCHEMA").help("The schema, unless -s gives it");
    with_schema(name, about).mut_arg("root", |root| root.action(Append)).arg(schema)
}

fn converting(name: &'static str, about: &'static str, input: &'static str) -> Command {
    running(name, about, &format!("[{input}]")).after_help(status::HELP).args([
        files(input).action(Append).help("The input [default: standard input]"),
        output(),
        flag("stream").help("Convert messages one after another, until the input ends"),
        flag("nostream").overrides_with("stream").help("Convert one message, as by default"),
        flag("trace")
            .short('t')
            .conflicts_with("parser")
            .help("List each field that is parsed, and each backtrack, on standard error"),
    ])
}

fn performance() -> Command {
    let count = |name: &'static str, short| {
        let parser = value_parser!(u64).range(1..);
        Arg::new(name)
            .long(name)
            .short(short)
            .value_name("N")
            .value_parser(parser)
            .default_value("1")
    };
    running("performance", "Time parsing or unparsing", "<INPUT>").args([
        files("INPUT").action(Append).required(true).help("A file, or a folder of files"),
        flag("unparse").short('u').help("Unparse infosets, and do not parse"),
        count("number", 'N').help("How many files to convert, taking the inputs in turn"),
        count("threads", 't').help("How many to convert at once"),
    ])
}

/// A command that runs a schema or a saved parser.
fn running(name: &'static str, about: &'static str, input: &str) -> Command {
    let forms = ["-s <FILE>", "-P <FILE>", "<SCHEMA>"];
    let usage = forms.map(|form| format!("dfdl {name} [OPTIONS] {form} {input}")).join("\n       ");
    let layout = copybook::arguments().map(|flag| flag.get_id().clone());
    with_schema(name, about)
        .override_usage(usage)
        .args([
            path("parser", "FILE")
                .short('P')
                .conflicts_with_all(["schema", "root", "dialect"])
                .conflicts_with_all(layout)
                .help("Run a parser from save-parser, and no schema"),
            infoset_type(&[]),
            flag("json-numbers").help("Write numbers and booleans in JSON without quotes"),
            validate(),
            path("blob-folder", "DIR")
                .help("Keep xs:anyURI elements in files here, not in data: URIs"),
            no_optimize(),
        ])
        .args(limits::arguments())
}

fn infoset_type(tables: &[&'static str]) -> Arg {
    // These name ways into Java, and all give XML on Daffodil's command line.
    let xml = PossibleValue::new("xml").aliases(["jdom", "sax", "scala-xml", "w3cdom"]);
    let others = ["json", "null"].iter().chain(tables).map(PossibleValue::new);
    Arg::new("infoset-type")
        .long("infoset-type")
        .short('I')
        .value_name("FORMAT")
        .value_parser(PossibleValuesParser::new([xml].into_iter().chain(others)))
        .ignore_case(true)
        .default_value("xml")
        .help("The format of the infoset; with null, parsing writes none")
}

fn split() -> Command {
    let command =
        running("split", "Print a token for each part of a file, for `parse --part`", "<DATA>");
    let unused = ["infoset-type", "json-numbers", "validate", "blob-folder"];
    unused.into_iter().fold(command, |it, id| it.mut_arg(id, |flag| flag.hide(true))).args([
        files("DATA").action(Append).help("The file"),
        output(),
        table::rows(),
        Arg::new("part-bytes")
            .long("part-bytes")
            .value_name("N")
            .value_parser(value_parser!(u64).range(1..))
            .default_value("134217728")
            .help("About how long each part is"),
    ])
}

fn save_parser() -> Command {
    let usage = "dfdl save-parser [OPTIONS] -s <FILE> [PARSER]\n       \
                 dfdl save-parser [OPTIONS] <SCHEMA> [PARSER]";
    with_schema("save-parser", "Compile a schema to a file that runs without Rust, with -P")
        .override_usage(usage)
        .args([
            files("PARSER").action(Append).help("The file to write [default: standard output]"),
            validate(),
            no_optimize(),
            flag("no-arrow")
                .help("Leave out Arrow and Parquet, which take minutes to compile once"),
        ])
}

fn inspecting() -> Command {
    let usage =
        "dfdl inspect [OPTIONS] -s <FILE> [DATA]\n       dfdl inspect [OPTIONS] <SCHEMA> [DATA]";
    let command = with_schema("inspect", "Write a web page that shows how data is parsed");
    inspect::with_window(command.override_usage(usage).after_help(status::HELP).args([
        files("DATA").action(Append).help("The data [default: standard input]"),
        output().required(true).help("The page, or - for standard output"),
        validate(),
        no_optimize(),
    ]))
}

fn validate() -> Arg {
    Arg::new("validate")
        .long("validate")
        .short('V')
        .value_name("MODE")
        .num_args(0..=1)
        .require_equals(true)
        .default_missing_value("on")
        .value_parser(VALIDATION_MODES)
        .help("Check facets and occurrence bounds; every mode but off means on")
}

fn no_optimize() -> Arg {
    flag("no-optimize").help("Compile sooner and run more slowly, as suits work on a schema")
}

pub fn flag(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(SetTrue)
}

pub fn path(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).value_parser(value_parser!(PathBuf))
}

fn files(value: &'static str) -> Arg {
    Arg::new("files").value_name(value).value_parser(value_parser!(PathBuf))
}

fn schema_paths(name: &'static str) -> Arg {
    Arg::new(name).long(name).value_name("PATH").action(Append)
}

fn pairs(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).action(Append).value_parser(pair)
}

/// Splits at the first `=` after any `{namespace}`, which may hold one.
fn pair(text: &str) -> std::result::Result<(String, String), &'static str> {
    let start = if text.starts_with('{') { text.find('}').unwrap_or(0) } else { 0 };
    let equals = start + text[start..].find('=').ok_or("expected an `=`")?;
    Ok((text[..equals].to_owned(), text[equals + 1..].to_owned()))
}

fn output() -> Arg {
    path("output", "FILE").short('o').help("The output [default: standard output]")
}

fn search_path() -> Arg {
    path("search-path", "PATH")
        .action(Append)
        .help("Look for schemas and other files in this folder or jar too")
}

fn dialect() -> Arg {
    Arg::new("dialect")
        .long("dialect")
        .value_name("NAME")
        .value_parser(dfdl_tdml::parse_dialect)
        .help("lenient, strict, daffodil, daffodil3 or ibm [default: lenient]")
}

fn quiet() -> Arg {
    flag("quiet").short('q').help("Print neither progress nor warnings about the schema")
}

pub fn all<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Vec<T> {
    matches.get_many(name).into_iter().flatten().cloned().collect()
}

/// The file that an argument names. `-` names none, and stands for standard input or output.
pub fn file(path: Option<&PathBuf>) -> Option<&std::path::Path> {
    path.map(PathBuf::as_path).filter(|path| path.as_os_str() != "-")
}

pub fn progress(matches: &ArgMatches) -> Progress {
    if matches.get_flag("quiet") { Progress::Quiet } else { Progress::detect() }
}

/// What `-I` says, in lower case.
pub fn format(matches: &ArgMatches) -> String {
    matches.get_one::<String>("infoset-type").map(|it| it.to_ascii_lowercase()).unwrap_or_default()
}

pub fn error_format(matches: &ArgMatches) -> ErrorFormat {
    let is_json = matches.get_one::<String>("error-format").is_some_and(|name| name == "json");
    if is_json { ErrorFormat::Json } else { ErrorFormat::Text }
}

pub fn manner(matches: &ArgMatches) -> Manner {
    if matches.get_flag("like-daffodil") { Manner::Daffodil } else { Manner::Native }
}

/// The dialect that holds where nothing else names one, if it is not the generator's default.
pub fn implied_dialect(matches: &ArgMatches) -> Option<Dialect> {
    (manner(matches) == Manner::Daffodil).then_some(Dialect::Daffodil)
}

/// What `-V` says, if it is given.
pub fn validates(matches: &ArgMatches) -> Option<bool> {
    matches.get_one::<String>("validate").map(|mode| mode != "off")
}

pub fn profile(matches: &ArgMatches) -> Profile {
    if matches.get_flag("no-optimize") { Profile::Checked } else { Profile::Optimized }
}

/// Refuses any of `files` after the first `wanted`.
pub fn at_most(wanted: usize, files: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    match files.get(wanted) {
        Some(extra) => Err(Status::Usage.because(format!("unexpected file {}", extra.display()))),
        None => Ok(files),
    }
}

/// Does a step, and with `-v` tells how long it took.
pub fn timed<T>(matches: &ArgMatches, step: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let outcome = work();
    if matches.get_count("verbose") > 0 {
        io::tell(format_args!("[info] Time ({step}): {}ms", start.elapsed().as_millis()));
    }
    outcome
}
