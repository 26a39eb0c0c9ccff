//! Temporary copies of the schemas that Daffodil refuses as they are. Only Daffodil is given these.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

/// Some text of a schema, and what replaces it.
pub type Edit = (&'static str, &'static str);

/// Copies the schema's folder and those beside it that `imports` names, with the edits made.
/// Returns the copy, and the path of the schema in it.
pub fn copy(schema: &Path, imports: &[&str], edits: &[Edit]) -> (TempDir, String) {
    let copy = tempfile::tempdir().unwrap();
    let home = schema.parent().unwrap();
    let folders = imports.iter().map(|name| home.with_file_name(name)).chain([home.to_owned()]);
    let place = |path: &Path| copy.path().join(path.strip_prefix(home.parent().unwrap()).unwrap());
    for folder in folders {
        fs::create_dir(place(&folder)).unwrap();
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if path.extension().is_some_and(|extension| extension == "xsd") {
                let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
                let text = edits.iter().fold(text, |text, (old, new)| text.replace(old, new));
                fs::write(place(&path), text).unwrap();
            }
        }
    }
    let path = place(schema).display().to_string();
    (copy, path)
}
