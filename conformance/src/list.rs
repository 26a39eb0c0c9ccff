//! A file of cases, one to a line: suite, case, and then a note.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use crate::Result;
use crate::corpus::Id;

pub type List = BTreeMap<Id, String>;

/// Gives `None` if there is no such file. The first line is a header.
pub fn read(path: &Path) -> Result<Option<List>> {
    let text = match fs::read_to_string(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
        text => text.map_err(crate::at(path))?,
    };
    let mut list = List::new();
    for (line, number) in text.lines().zip(1..).skip(1).filter(|(line, _)| !line.is_empty()) {
        let [suite, case, note] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else {
            let place = path.display();
            return Err(format!("{place}:{number}: expected a suite, a case and a reason").into());
        };
        list.insert(Id { suite: suite.to_owned(), case: case.to_owned() }, note.to_owned());
    }
    Ok(Some(list))
}

pub fn write(path: &Path, list: &List) -> Result<()> {
    let mut text = "suite\tcase\treason\n".to_owned();
    text.extend(list.iter().map(|(id, note)| format!("{}\t{}\t{note}\n", id.suite, id.case)));
    let partial = path.with_extension(format!("{}.partial", std::process::id()));
    fs::write(&partial, text).and_then(|()| fs::rename(&partial, path)).map_err(crate::at(path))
}
