//! Gives generated code and Apache Daffodil the same schemas and inputs, and compares the results.
//!
//! Daffodil goes first, because its outputs are further inputs. Which comparisons are made never
//! depends on our compiler, so its cached answers serve every later run of a seed.

mod arguments;
mod documents;
mod family;
mod judge;
mod known;
mod oracle;
mod random;
mod results;
mod run;
mod sample;
mod show;
mod summary;
mod trial;
mod vary;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::ExitCode;

fn main() -> ExitCode {
    dfdl_tdml::serve_generator();
    match run::compare(&arguments::Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// A hash that is the same in every run.
fn hash(content: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    content.hash(&mut hasher);
    hasher.finish()
}
