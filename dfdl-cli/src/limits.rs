//! The flags for the limits of a run.

use clap::{Arg, ArgMatches, value_parser};
use dfdl_driver::Limit;

use crate::arguments;
use crate::status::{Result, Status};

/// Each limit with its flag. An error names it with `_` for `-`, and `-T` takes that name too.
const LIMITS: [(Limit, &str, &str); 8] = [
    (Limit::Work, "max-work", "The most steps of parsing"),
    (Limit::EmptyOccurrences, "max-empty-occurrences", "The most array items that take no bits"),
    (Limit::DecodedBytes, "max-decoded-bytes", "The most that layers decode"),
    (Limit::FillBytes, "max-fill-bytes", "The longest fill or padding that is written"),
    (Limit::BufferBytes, "max-buffer-bytes", "The longest row or message [default: any]"),
    (
        Limit::HeldBytes,
        "max-held-bytes",
        "The most rows that are held while they can be taken back [default: 1048576]",
    ),
    (
        Limit::ReparseBytes,
        "max-reparse-bytes",
        "The most of a message that is parsed again as it trickles in",
    ),
    (Limit::Rejects, "max-rejects", "Stop if more rows than this are set aside"),
];

pub fn arguments() -> impl Iterator<Item = Arg> {
    LIMITS.into_iter().map(|(_, flag, help)| {
        let argument = Arg::new(flag).long(flag).value_name("N").value_parser(value_parser!(u64));
        argument.help(help).help_heading("Limits")
    })
}

fn find(name: &str) -> Option<Limit> {
    LIMITS.iter().find(|(_, flag, _)| flag.replace('-', "_") == name).map(|it| it.0)
}

/// Whether a name after `-T` is that of a limit, and not of a tunable.
pub fn is_limit(name: &str) -> bool {
    find(name).is_some()
}

/// Those that the command line sets.
pub fn given(matches: &ArgMatches) -> Result<Vec<(Limit, u64)>> {
    let mut limits = Vec::new();
    for (name, value) in arguments::all::<(String, String)>(matches, "tunable") {
        let refused = |_| Status::Usage.because(format!("`{value}` is no value for {name}"));
        if let Some(limit) = find(&name) {
            limits.push((limit, value.parse().map_err(refused)?));
        }
    }
    limits.extend(
        LIMITS.iter().filter_map(|(limit, flag, _)| Some((*limit, *matches.get_one(flag)?))),
    );
    Ok(limits)
}

/// The line that tells which flag sets the limit that an error is about, if it is about one.
pub fn advice(story: &str) -> Option<String> {
    let (_, message) = story.lines().next()?.split_once("limit exceeded")?;
    let (_, flag, _) = LIMITS.iter().find(|it| message.contains(&it.1.replace('-', "_")))?;
    Some(format!("help: raise the limit with --{flag} N\n"))
}
