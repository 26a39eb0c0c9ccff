//! Look-up in the tables of the crate's `data` folder, which cost nothing to compile or to load.

use core::cmp::Ordering;

/// The rest of the row whose first column is `key`, in a table sorted by that column.
pub fn find(table: &'static str, key: impl Iterator<Item = u8> + Clone) -> Option<&'static str> {
    let mut rows = table;
    while !rows.is_empty() {
        let before = &rows.as_bytes()[..rows.len() / 2];
        let start = memchr::memrchr(b'\n', before).map_or(0, |end| end + 1);
        let (row, after) = rows[start..].split_once('\n')?;
        let (name, rest) = row.split_once('\t')?;
        match key.clone().cmp(name.bytes()) {
            Ordering::Less => rows = &rows[..start],
            Ordering::Equal => return Some(rest.trim_end_matches('\r')),
            Ordering::Greater => rows = after,
        }
    }
    None
}
