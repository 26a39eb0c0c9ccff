//! Which cases there are.

use std::collections::HashMap;
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use dfdl_tdml::{Case, Dialect, Expectation, Failure, Suite};

use crate::Result;

/// Names a case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id {
    /// The TDML file, relative to the corpus.
    pub suite: String,
    pub case: String,
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.suite, self.case)
    }
}

pub struct Row {
    pub id: Id,
    pub group: String,
    /// What to expect, if not what the TDML says.
    expectation: Option<Expectation>,
    search_paths: Vec<PathBuf>,
}

impl Row {
    /// The part of the corpus that the case is counted under: the first folder that is more than
    /// a package name, or else the file.
    pub fn section(&self) -> &str {
        let is_package =
            |name: &&str| matches!(*name, "daffodil" | "org" | "apache" | "formats" | "test-suite");
        let first = self.id.suite.split('/').find(|name| !is_package(name));
        first.unwrap_or_default().trim_end_matches(".tdml")
    }
}

/// The rows of the corpus's `cases.tsv`.
pub fn rows(corpus: &Path) -> Result<Vec<Row>> {
    let path = corpus.join("cases.tsv");
    let text = fs::read_to_string(&path).map_err(crate::at(&path))?;
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !line.is_empty());
    let header: Vec<&str> = lines.next().map_or("", |(line, _)| line).split('\t').collect();
    let read = |line: &str| -> std::result::Result<Row, String> {
        let cells: HashMap<&str, &str> = header.iter().copied().zip(line.split('\t')).collect();
        let optional = |name| cells.get(name).copied().unwrap_or_default();
        let cell = |name| cells.get(name).copied().ok_or_else(|| format!("there is no {name}"));
        let mentions = optional("mentions").split([' ', ',']).filter(|name| !name.is_empty());
        let mentions = mentions.map(str::to_owned).collect();
        let folders = optional("search").split(':').filter(|folder| !folder.is_empty());
        Ok(Row {
            id: Id { suite: cell("suite")?.to_owned(), case: cell("case")?.to_owned() },
            group: cell("group")?.to_owned(),
            expectation: Some(Expectation::new(cell("expect")?.parse()?, mentions)),
            search_paths: folders.map(|folder| corpus.join(folder)).collect(),
        })
    };
    let locate = |number, error| format!("{}:{number}: {error}", path.display()).into();
    lines.map(|(line, number)| read(line).map_err(|error| locate(number, error))).collect()
}

/// Every case of every TDML file in a folder.
pub fn own_rows(folder: &Path) -> Result<Vec<Row>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder).map_err(crate::at(folder))? {
        names.extend(entry?.file_name().into_string().ok().filter(|name| name.ends_with(".tdml")));
    }
    names.sort();
    let mut rows = Vec::new();
    for suite in names {
        rows.extend(Suite::read(&folder.join(&suite), &[])?.case_names().map(|case| Row {
            id: Id { suite: suite.clone(), case: case.to_owned() },
            group: "own".to_owned(),
            expectation: None,
            search_paths: vec![folder.to_owned()],
        }));
    }
    Ok(rows)
}

/// Reads the case of each row, and each suite once. A case that sets no dialect gets `dialect`, or
/// else Daffodil's if it is one of Daffodil's cases.
pub fn load(
    corpus: &Path,
    rows: &[Row],
    dialect: Option<Dialect>,
) -> Vec<std::result::Result<Case, Failure>> {
    let mut suites = HashMap::new();
    let cases = rows.iter().map(|row| {
        let suite = (suites.entry((&row.id.suite, &row.search_paths)))
            .or_insert_with(|| Suite::read(&corpus.join(&row.id.suite), &row.search_paths));
        let mut case = suite.as_ref().map_err(Failure::clone)?.case(&row.id.case)?;
        if let Some(expectation) = &row.expectation {
            case.expectation = expectation.clone();
        }
        // Daffodil fails the unsettled cases, so its dialect is not what they were written for.
        let is_daffodils = row.id.suite.starts_with("daffodil/") && row.group != "unsettled";
        let of_suite = is_daffodils.then_some(Dialect::Daffodil);
        if let Some(dialect) = dialect.or(of_suite) {
            case.set_default_dialect(dialect);
        }
        Ok(case)
    });
    cases.collect()
}
