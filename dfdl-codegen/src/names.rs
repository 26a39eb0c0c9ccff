//! Casing, keywords and collisions: how a schema's names become Rust identifiers.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span};

/// Strict and reserved keywords of editions 2021 and 2024 that may be written as `r#word`.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// Keywords that have no raw form.
const PATH_KEYWORDS: [&str; 4] = ["crate", "self", "Self", "super"];

/// The unaccented letter for each of U+0100 to U+017F.
const LATIN_EXTENDED: &[u8; 128] =
    b"AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiJjJjKkkLlLlLlL\
    lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

/// Latin spellings of U+03B1 to U+03C9.
const GREEK: &str = "a v g d e z i th i k l m n x o p r s s t y f ch ps o";

/// Latin spellings of U+0430 to U+044F. The hard and soft signs have none.
const CYRILLIC: &str = "a b v g d e zh z i y k l m n o p r s t u f kh ts ch sh shch  y  e yu ya";

/// `name` in snake_case. The result is an identifier or a keyword.
pub fn snake_case(name: &str) -> String {
    match words(name).join("_") {
        joined if joined.is_empty() => "unnamed".to_owned(),
        joined if starts_with_digit(&joined) => format!("n{joined}"),
        joined => joined,
    }
}

/// `name` in UpperCamelCase, with acronyms as words. The result is an identifier or `Self`.
pub fn upper_camel_case(name: &str) -> String {
    let mut joined = String::new();
    for word in words(name) {
        if starts_with_digit(&word) && joined.is_empty() {
            joined.push('N');
        } else if starts_with_digit(&word) && ends_with_digit(&joined) {
            // Keeps `v1.2` apart from `v12`.
            joined.push('_');
        }
        let mut characters = word.chars();
        joined.extend(characters.next().into_iter().flat_map(char::to_uppercase));
        joined.extend(characters);
    }
    if joined.is_empty() { "Unnamed".to_owned() } else { joined }
}

/// The lower-case words of a name.
pub fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in name.split(|c: char| !c.is_alphanumeric()) {
        let run: Vec<char> = run.chars().collect();
        let mut word = String::new();
        for (index, &c) in run.iter().enumerate() {
            if !word.is_empty() && starts_word(run[index - 1], c, &run[index + 1..]) {
                words.push(std::mem::take(&mut word));
            }
            push_letter(&mut word, c);
        }
        words.extend((!word.is_empty()).then_some(word));
    }
    words
}

fn starts_word(previous: char, c: char, rest: &[char]) -> bool {
    if c.is_uppercase() && previous.is_uppercase() {
        // The last capital of `XMLName` starts a word; that of the plural `URNs` does not.
        let plural = rest.first() == Some(&'s') && !rest.get(1).is_some_and(|c| c.is_lowercase());
        // Nor does that of a version, such as `IPv4`.
        let version = rest.first() == Some(&'v') && rest.get(1).is_some_and(char::is_ascii_digit);
        rest.first().is_some_and(|c| c.is_lowercase()) && !plural && !version
    } else if c.is_uppercase() {
        !previous.is_numeric() || rest.first().is_some_and(|c| c.is_lowercase())
    } else {
        let caseless = !previous.is_lowercase() && !previous.is_uppercase();
        c.is_lowercase() && caseless && !previous.is_numeric()
    }
}

/// Appends `c` in lower case. rustc warns of rare and look-alike characters in lints that only a
/// whole crate can allow, so those are spelt in ASCII.
fn push_letter(word: &mut String, c: char) {
    let lower = c.to_lowercase().next().unwrap_or(c);
    let spelling = |table: &'static str, first: char| {
        table.split(' ').nth(lower as usize - first as usize).unwrap_or_default()
    };
    match lower {
        '0'..='9' | 'a'..='z' | 'ß'..='ÿ' => word.push(lower),
        'ぁ'..='ん' | 'ァ'..='ヶ' | 'ー' | '一'..='龥' | '가'..='힣' => word.push(lower),
        '\u{100}'..='\u{17F}' => {
            word.push(LATIN_EXTENDED[lower as usize - 0x100].to_ascii_lowercase().into());
        }
        'α'..='ω' => word.push_str(spelling(GREEK, 'α')),
        'а'..='я' => word.push_str(spelling(CYRILLIC, 'а')),
        _ => word.push_str(&format!("u{:x}", u32::from(lower))),
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn ends_with_digit(text: &str) -> bool {
    text.ends_with(|c: char| c.is_ascii_digit())
}

/// An identifier without its `r#`.
pub fn unraw(ident: &Ident) -> String {
    ident.to_string().trim_start_matches("r#").to_owned()
}

/// The identifiers of one scope.
#[derive(Debug, Clone, Default)]
pub struct Names {
    taken: HashSet<String>,
    /// The last number given to each base, so that many uses of one name take linear time.
    numbers: HashMap<String, usize>,
}

impl Names {
    /// `base` as an identifier, unless it is taken. `base` must be an identifier or a keyword.
    pub fn claim(&mut self, base: &str) -> Option<Ident> {
        let name = if PATH_KEYWORDS.contains(&base) { format!("{base}_") } else { base.to_owned() };
        let ident = if KEYWORDS.split(' ').any(|keyword| keyword == name) {
            Ident::new_raw(&name, Span::call_site())
        } else {
            Ident::new(&name, Span::call_site())
        };
        self.taken.insert(name).then_some(ident)
    }

    /// `base` as an identifier, numbered from 2 if it is taken.
    pub fn unique(&mut self, base: &str) -> Ident {
        if let Some(ident) = self.claim(base) {
            return ident;
        }
        let camel = base.contains(char::is_uppercase) && !ends_with_digit(base);
        let separator = if camel || base.ends_with('_') { "" } else { "_" };
        loop {
            let number = self.numbers.entry(base.to_owned()).or_insert(1);
            *number += 1;
            let numbered = format!("{base}{separator}{number}");
            if let Some(ident) = self.claim(&numbered) {
                return ident;
            }
        }
    }

    /// An identifier for each base. Numbers are given last, so that a second `a` does not take
    /// the name of a later `a_2`.
    pub fn unique_each(&mut self, bases: &[String]) -> Vec<Ident> {
        let claimed: Vec<_> = bases.iter().map(|base| self.claim(base)).collect();
        let pairs = claimed.into_iter().zip(bases);
        pairs.map(|(ident, base)| ident.unwrap_or_else(|| self.unique(base))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changes_case() {
        for (name, snake, camel) in [
            ("header", "header", "Header"),
            ("XMLName", "xml_name", "XmlName"),
            ("URNs", "urns", "Urns"),
            ("unit-name.2", "unit_name_2", "UnitName2"),
            ("crc32Value", "crc32_value", "Crc32Value"),
            ("D96A", "d96a", "D96a"),
            ("v1.2", "v1_2", "V1_2"),
            ("_1", "n1", "N1"),
            ("__", "unnamed", "Unnamed"),
            ("Größe", "größe", "Größe"),
            ("Łódź", "lódz", "Lódz"),
            ("Имя", "imya", "Imya"),
            ("名前a", "名前_a", "名前A"),
            ("µ", "ub5", "Ub5"),
        ] {
            assert_eq!((snake_case(name), upper_camel_case(name)), (snake.into(), camel.into()));
        }
    }

    #[test]
    fn every_character_gives_an_identifier() {
        for c in ('\0'..='\u{3200}').chain('\u{3200}'..='\u{1FFFF}').step_by(3) {
            for base in [snake_case(&c.to_string()), upper_camel_case(&format!("{c}{c}"))] {
                assert!(Names::default().claim(&base).is_some());
            }
        }
    }

    #[test]
    fn avoids_keywords_and_collisions() {
        let bases = ["type", "type", "self", "Self", "a", "a", "a_2", "B", "B", "B1", "B1"];
        let idents = Names::default().unique_each(&bases.map(String::from));
        let names: Vec<_> = idents.iter().map(Ident::to_string).collect();
        assert_eq!(names.join(" "), "r#type type_2 self_ Self_ a a_3 a_2 B B2 B1 B1_2");
    }
}
