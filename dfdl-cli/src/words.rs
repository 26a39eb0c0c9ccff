//! Rewrites the forms of Apache Daffodil's command line that clap would misread.

use std::ffi::OsString;
use std::path::Path;

pub const VALIDATION_MODES: [&str; 5] = ["on", "off", "limited", "daffodil", "xerces"];

const LIKE_DAFFODIL: &str = "--like-daffodil";

/// The short flags that take no value, and so may share a dash with `-V`.
const BARE_FLAGS: [char; 3] = ['q', 't', 'v'];

/// The arguments as clap should get them.
///
/// - The name `daffodil` becomes `--like-daffodil`.
/// - `-V on` and `-Von` become `-V=on`. Any other word after `-V` is a file's name.
/// - `-D a=1 b=2` becomes `-D a=1 -D b=2`, unless there is a file named `b=2`. So does `-T`.
pub fn normalize(mut given: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let name = given.next().unwrap_or_default();
    let is_daffodil = Path::new(&name).file_stem().is_some_and(|stem| stem == "daffodil");
    let mut words = vec![name];
    words.extend(is_daffodil.then(|| LIKE_DAFFODIL.into()));
    let mut given = given.peekable();
    while let Some(word) = given.next() {
        let text = word.to_str().unwrap_or_default();
        if text == "--" {
            words.push(word);
            break;
        }
        match split_validation(text) {
            Some((flag, "")) => match given.next_if(is_validation_mode) {
                Some(mode) => words.push(format!("{flag}={}", mode.display()).into()),
                None => words.push(word),
            },
            Some((flag, mode)) => words.push(format!("{flag}={mode}").into()),
            None => {
                let pair_flag = ["-D", "-T"].into_iter().find(|flag| text.starts_with(flag));
                let lacks_value = pair_flag == Some(text);
                words.push(word);
                words.extend(given.next_if(|_| lacks_value));
                while let Some(flag) = pair_flag
                    && let Some(pair) = given.next_if(is_pair)
                {
                    words.extend([flag.into(), pair]);
                }
            }
        }
    }
    words.extend(given);
    words
}

/// For a command line that clap has refused.
pub fn ask_for_daffodil(words: &[OsString]) -> bool {
    words.iter().any(|word| word == LIKE_DAFFODIL)
}

/// The part of a word up to its `-V`, and the mode that is joined to it with no `=`.
fn split_validation(word: &str) -> Option<(&str, &str)> {
    if word == "--validate" {
        return Some((word, ""));
    }
    let mode = word.strip_prefix('-')?.trim_start_matches(BARE_FLAGS).strip_prefix('V')?;
    let is_more_flags = !mode.is_empty() && mode.trim_matches(BARE_FLAGS).is_empty();
    (!is_more_flags && !mode.starts_with('=')).then(|| word.split_at(word.len() - mode.len()))
}

/// Daffodil's modes that name a file count too, so that they are refused as modes.
fn is_validation_mode(word: &OsString) -> bool {
    word.to_str().is_some_and(|word| {
        VALIDATION_MODES.contains(&word)
            || ["xerces=", "schematron="].iter().any(|start| word.starts_with(start))
    })
}

fn is_pair(word: &OsString) -> bool {
    let Some(text) = word.to_str() else { return false };
    let after_namespace = text.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    let name = after_namespace.map_or(text, |(_, rest)| rest).split_once('=');
    name.is_some_and(|(name, _)| !name.starts_with('-') && !name.contains(['/', '\\']))
        && !Path::new(text).exists()
}
