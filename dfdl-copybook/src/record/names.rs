//! The names of elements.

use std::collections::{BTreeMap, BTreeSet};

/// A COBOL name as an XML name. Most are both.
pub fn xml_name(name: &str) -> String {
    let is_letter = |c: char| {
        c.is_alphabetic()
            && matches!(c, 'A'..='z' | '\u{C0}'..='\u{1FFF}' | '\u{3041}'..='\u{D7A3}')
    };
    let replace = |c: char| if is_letter(c) || c.is_ascii_digit() || c == '-' { c } else { '_' };
    let name: String = name.chars().filter(|c| !":()".contains(*c)).map(replace).collect();
    if name.starts_with(|c| is_letter(c) || c == '_') { name } else { format!("_{name}") }
}

/// Gives out names that differ, by numbering those that are taken.
#[derive(Default)]
pub struct NameSet {
    taken: BTreeSet<String>,
    last_numbers: BTreeMap<String, usize>,
}

impl NameSet {
    /// Takes the name itself, and tells whether it was free.
    pub fn reserve(&mut self, name: &str) -> bool {
        self.taken.insert(name.to_owned())
    }

    pub fn claim(&mut self, name: &str) -> String {
        let mut candidate = name.to_owned();
        while !self.reserve(&candidate) {
            let number = self.last_numbers.entry(name.to_owned()).or_insert(1);
            *number += 1;
            candidate = format!("{name}-{number}");
        }
        candidate
    }
}
