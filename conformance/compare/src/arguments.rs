//! The command line.

use std::env;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, Command, value_parser};
use dfdl_tdml::Dialect;

use crate::trial::{JOINT, Kind};

pub struct Arguments {
    pub corpus: PathBuf,
    pub seed: u64,
    pub count: Option<usize>,
    pub filters: Vec<String>,
    pub kinds: Vec<Kind>,
    pub dialect: Dialect,
    pub report: Option<PathBuf>,
    pub differing: bool,
    pub show: bool,
    pub tdml: Option<PathBuf>,
    pub search_paths: Vec<PathBuf>,
    pub list: PathBuf,
    /// The folder of our compiled code.
    pub cache: PathBuf,
    /// The folder of the built oracle and its answers.
    pub oracle: PathBuf,
}

fn command() -> Command {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let text = |name, value| Arg::new(name).long(name).value_name(value);
    let path = |name, value| text(name, value).value_parser(value_parser!(PathBuf));
    Command::new("compare")
        .bin_name("cargo xtask compare")
        .about("Gives generated code and Apache Daffodil the same inputs, and compares the results")
        .after_help(
            "Exits with 1 if there is a difference that differences.tsv does not list, and with 2 \
             if the comparisons cannot be made.",
        )
        .args([
            text("seed", "N")
                .value_parser(value_parser!(u64))
                .default_value("1")
                .help("Chooses the sample"),
            text("count", "N")
                .value_parser(value_parser!(usize))
                .help("How many comparisons to make [default: one round of the corpus]"),
            text("filter", "TEXT")
                .action(ArgAction::Append)
                .help("Keep the comparisons whose id holds any such text"),
            text("kind", "KIND")
                .action(ArgAction::Append)
                .value_parser(Kind::ALL.map(Kind::name))
                .help("Keep the comparisons of any such kind"),
            text("dialect", "NAME")
                .value_parser(dfdl_tdml::parse_dialect)
                .default_value("daffodil")
                .help("Our dialect, for the cases that set none"),
            path("report", "FILE").help("Write id, kind, outcome, group and both results for each"),
            flag("differing").help(
                "Keep what differed when this seed last ran; --filter then searches groups too",
            ),
            flag("show").help("Print the schema, the input and both results of each difference"),
            path("tdml", "FILE")
                .conflicts_with_all(["seed", "count", "kind", "differing"])
                .help("Print both results for each case of this file, whatever it expects"),
            path("search-path", "DIR")
                .action(ArgAction::Append)
                .requires("tdml")
                .help("Look for that file's schemas and data here too"),
            path("corpus", "DIR").help("A folder with a cases.tsv [default: ../shared/corpus]"),
            path("list", "FILE")
                .help("The known differences [default: conformance/differences.tsv]"),
        ])
}

impl Arguments {
    pub fn parse() -> Self {
        let matches = command().get_matches();
        // Daffodil is given paths, and its answers are cached by them, so each has one spelling.
        let canonical = |path: PathBuf| path.canonicalize().unwrap_or(path);
        let path = |name| matches.get_one::<PathBuf>(name).cloned();
        let texts = |name| matches.get_many::<String>(name).into_iter().flatten().cloned();
        let home = Path::new(env!("CARGO_MANIFEST_DIR"));
        let workspace = home.ancestors().nth(2).unwrap_or(home);
        let folder = |variable, name| {
            let chosen = env::var_os(variable).filter(|value| !value.is_empty());
            chosen.map_or_else(|| workspace.join("target").join(name), PathBuf::from)
        };
        let is_wanted =
            |kind: &Kind| !matches.contains_id("kind") || texts("kind").any(|it| it == kind.name());
        let search_paths = matches.get_many("search-path").into_iter().flatten().cloned();
        Self {
            corpus: canonical(
                path("corpus").unwrap_or_else(|| workspace.with_file_name("shared").join("corpus")),
            ),
            seed: *matches.get_one("seed").expect("it has a default"),
            count: matches.get_one("count").copied(),
            filters: texts("filter").collect(),
            kinds: Kind::ALL.into_iter().filter(is_wanted).collect(),
            dialect: *matches.get_one("dialect").expect("it has a default"),
            report: path("report"),
            differing: matches.get_flag("differing"),
            show: matches.get_flag("show"),
            tdml: path("tdml").map(canonical),
            search_paths: search_paths.map(canonical).collect(),
            list: path("list").unwrap_or_else(|| home.with_file_name("differences.tsv")),
            cache: folder("DFDL_CACHE_DIR", "dfdl-cache"),
            oracle: folder("DFDL_ORACLE_DIR", "oracle"),
        }
    }

    /// The corpus's copy of the schemas that both processors have built in.
    pub fn built_in(&self) -> PathBuf {
        self.corpus.join("reference")
    }

    /// Whether the filters may keep a comparison that is made from this case.
    pub fn admits(&self, case: &str) -> bool {
        let admits = |filter: &String| match filter.split_once(JOINT) {
            Some((start, _)) => case.ends_with(start),
            None => case.contains(filter),
        };
        self.filters.is_empty() || self.filters.iter().any(admits)
    }

    /// Whether the filters keep this id or group.
    pub fn keeps(&self, text: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| text.contains(filter))
    }
}
