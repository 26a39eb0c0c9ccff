//! The command line. Flags are those of Apache Daffodil's command wherever it has one.

use std::path::PathBuf;

use clap::builder::ArgAction::{Append, SetTrue};
use clap::{Arg, ArgMatches, Command, value_parser};
use dfdl_codegen::{Dialect, Options};
use dfdl_driver::Progress;

use crate::status::{self, Result, Status};
use crate::{copybook, inspect};

pub fn command() -> Command {
    Command::new("dfdl")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Compiles DFDL schemas to Rust, and parses and unparses data with them")
        .after_help(status::HELP)
        .subcommand_required(true)
        .arg_required_else_help(true)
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
                pairs("rename", "PATH=NAME").help("Choose the Rust name for a schema path"),
                pairs("attribute", "PATH=TEXT").help("Put a Rust attribute on a schema path"),
            ]),
            generating("check", "Print the errors and warnings about a schema"),
            converting("parse", "Convert data to an infoset", "DATA").arg(
                flag("trace")
                    .short('t')
                    .help("List each field and each backtrack on standard error"),
            ),
            converting("unparse", "Convert an infoset to data", "INFOSET"),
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
                flag("info").short('i').help("Print all that is known about each case that fails"),
                flag("any-wording").help(
                    "Judge errors by class alone, as for cases written for another processor",
                ),
                quiet(),
            ]),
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
                "The root element, as name or {namespace}name [default: the first global one]",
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
    let usage = format!(
        "dfdl {name} [OPTIONS] -s <FILE> [{input}]\n       dfdl {name} [OPTIONS] <SCHEMA> [{input}]"
    );
    with_schema(name, about).override_usage(usage).after_help(status::HELP).args([
        files(input).action(Append).help("The input [default: standard input]"),
        output(),
        Arg::new("infoset-type")
            .long("infoset-type")
            .short('I')
            .value_name("FORMAT")
            .value_parser(["xml", "json"])
            .default_value("xml")
            .help("The format of the infoset"),
        validate(),
        flag("stream").help("Convert messages one after another, until the input ends"),
        path("blob-folder", "DIR").help("Keep xs:anyURI elements in files here, not in data: URIs"),
        no_optimize(),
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

const VALIDATION_MODES: [&str; 5] = ["on", "off", "limited", "daffodil", "xerces"];

/// The arguments, with `-V on` joined into `-V=on`: a word after `-V` is otherwise a file's name.
pub fn words() -> Vec<std::ffi::OsString> {
    let mut words: Vec<std::ffi::OsString> = Vec::new();
    for word in std::env::args_os() {
        let is_mode = VALIDATION_MODES.iter().any(|mode| word == *mode);
        match words.last_mut().filter(|last| is_mode && (*last == "-V" || *last == "--validate")) {
            Some(flag) => flag.extend(["=".into(), word]),
            None => words.push(word),
        }
    }
    words
}

fn flag(name: &'static str) -> Arg {
    Arg::new(name).long(name).action(SetTrue)
}

fn path(name: &'static str, value: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).value_parser(value_parser!(PathBuf))
}

fn files(value: &'static str) -> Arg {
    Arg::new("files").value_name(value).value_parser(value_parser!(PathBuf))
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
    path("search-path", "DIR").action(Append).help("Look for schemas and other files here too")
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

/// The schema, and the at most `wanted` files that follow it.
pub fn schema(matches: &ArgMatches, wanted: usize) -> Result<(PathBuf, Vec<PathBuf>)> {
    let mut files = all::<PathBuf>(matches, "schema").into_iter().chain(all(matches, "files"));
    let schema = files.next().ok_or_else(|| Status::Usage.because("name a schema with -s"))?;
    let rest: Vec<PathBuf> = files.collect();
    match rest.get(wanted) {
        Some(extra) => Err(Status::Usage.because(format!("unexpected file {}", extra.display()))),
        None => Ok((schema, rest)),
    }
}

/// The options that every command with a schema has, apart from the variables.
pub fn options(matches: &ArgMatches) -> Result<Options> {
    let mut options = Options::new();
    options.search_paths = all(matches, "search-path");
    options.roots = all(matches, "root");
    if let Some(path) = matches.get_one::<PathBuf>("config") {
        options = options.config_file(path)?;
    }
    let dialect = matches.get_one::<Dialect>("dialect");
    let dialect = dialect.map(|dialect| ("dialect".to_owned(), dialect.to_string()));
    for (name, value) in dialect.into_iter().chain(all(matches, "tunable")) {
        let refused = |error: dfdl_codegen::Error| Status::Usage.saying(error.to_string());
        options = options.tunable(&name, &value).map_err(refused)?;
    }
    Ok(options)
}
