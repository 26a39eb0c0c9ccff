//! The command line.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Arg, ArgAction, Command, value_parser};
use dfdl_tdml::Dialect;

pub struct Arguments {
    /// The folder that suites are named relative to.
    pub corpus: PathBuf,
    pub own: bool,
    /// Whether the corpus is the one that the lists are about.
    pub is_listed_corpus: bool,
    pub lists: PathBuf,
    pub cache: PathBuf,
    pub groups: Vec<String>,
    pub filters: Vec<String>,
    /// The dialect of every case that sets none, instead of that of its suite.
    pub dialect: Option<Dialect>,
    pub failing: bool,
    pub report: Option<PathBuf>,
    pub bless: bool,
    pub show: bool,
    pub time_limit: Option<Duration>,
}

fn command() -> Command {
    let flag = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let text = |name, value| Arg::new(name).long(name).value_name(value);
    let path = |name, value| text(name, value).value_parser(value_parser!(PathBuf));
    Command::new("conformance")
        .bin_name("cargo xtask conformance")
        .about("Runs TDML cases through generated code")
        .after_help(
            "Exits with 1 if a case fails that failing.tsv and disputed.tsv do not list, or if a \
             listed case passes, and with 2 if the cases cannot be run.",
        )
        .args([
            path("corpus", "DIR").help("A folder with a cases.tsv [default: ../shared/corpus]"),
            flag("own")
                .conflicts_with_all(["corpus", "bless"])
                .help("Run the suites in conformance/suites instead of a corpus"),
            text("group", "NAME")
                .action(ArgAction::Append)
                .help("Keep the cases of any such group"),
            text("filter", "TEXT")
                .action(ArgAction::Append)
                .help("Keep the cases whose suite#case holds any such text"),
            text("dialect", "NAME")
                .value_parser(dfdl_tdml::parse_dialect)
                .conflicts_with("bless")
                .help("Run the cases that set no dialect in this one, and only report counts"),
            flag("failing").help("Keep the cases that failed when they last ran"),
            path("report", "FILE")
                .help("Write suite, case, pass or fail, and reason for each case"),
            flag("show").help("Print all that is known about each case that fails"),
            flag("bless").help("Rewrite the lines of failing.tsv for the selected cases"),
            path("lists", "DIR")
                .help("Where failing.tsv and disputed.tsv are [default: conformance]"),
            text("timeout", "SECONDS")
                .value_parser(value_parser!(u64).range(1..))
                .help("How long a parse or an unparse may take [default: 20]"),
        ])
}

impl Arguments {
    pub fn parse() -> Self {
        let matches = command().get_matches();
        let path = |name| matches.get_one::<PathBuf>(name).cloned();
        let texts = |name| matches.get_many(name).into_iter().flatten().cloned().collect();
        let home = Path::new(env!("CARGO_MANIFEST_DIR"));
        let workspace = home.parent().unwrap_or(home);
        let own = matches.get_flag("own");
        let default_corpus = match own {
            true => home.join("suites"),
            false => workspace.with_file_name("shared").join("corpus"),
        };
        // The generated code holds paths, so one spelling of them serves the cache best.
        let canonical = |path: PathBuf| path.canonicalize().unwrap_or(path);
        let default_corpus = canonical(default_corpus);
        let corpus = path("corpus").map_or_else(|| default_corpus.clone(), canonical);
        let cache = env::var_os("DFDL_CACHE_DIR").map(PathBuf::from);
        Self {
            is_listed_corpus: path("lists").is_some() || corpus == default_corpus,
            corpus,
            own,
            lists: path("lists").unwrap_or_else(|| home.to_owned()),
            cache: cache.unwrap_or_else(|| workspace.join("target").join("dfdl-cache")),
            groups: texts("group"),
            filters: texts("filter"),
            dialect: matches.get_one("dialect").copied(),
            failing: matches.get_flag("failing"),
            report: path("report"),
            bless: matches.get_flag("bless"),
            show: matches.get_flag("show"),
            time_limit: matches.get_one("timeout").copied().map(Duration::from_secs),
        }
    }
}
