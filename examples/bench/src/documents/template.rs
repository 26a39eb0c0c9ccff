//! Fills in templates with seeded values.
//!
//! What is in parentheses is left out half of the time. These stand for values:
//!
//! | Placeholder | Value |
//! |---|---|
//! | `{one A B C}` | One of the words |
//! | `{number 1 99}` | A number in that range |
//! | `{number 1 12 2}` | The same, with zeros before it up to a width |
//! | `{digits 4}`, `{digits 4 9}` | That many digits |
//! | `{code 4}`, `{code 4 9}` | That many capitals and digits |
//! | `{text 4}`, `{text 4 9}` | That many characters of words and spaces |
//! | `{padded 20}` | Text, and then spaces up to the width |
//! | `{blank 20}` | Spaces |
//! | `{amount}` | A number, often with one decimal, which is all that the EDIFACT schema writes |
//! | `{date}`, `{short-date}`, `{time}` | `yyyyMMdd`, `yyMMdd`, `HHmm` |

use std::io::Write;

use crate::random::Random;

/// A document that is being made.
pub struct Draft {
    pub random: Random,
    pub bytes: Vec<u8>,
}

impl Draft {
    pub fn new() -> Self {
        Self { random: Random::new(), bytes: Vec::new() }
    }

    pub fn put(&mut self, template: &str) {
        let mut rest = template;
        while let Some(start) = rest.find(['{', '(', ')']) {
            self.bytes.extend(rest[..start].bytes());
            let (mark, after) = rest[start..].split_at(1);
            rest = after;
            if mark == "{" {
                let (placeholder, after) = rest.split_once('}').expect("a placeholder is closed");
                self.put_value(placeholder);
                rest = after;
            } else if mark == "(" && self.random.chance(50) {
                rest = skip_optional(rest);
            }
        }
        self.bytes.extend(rest.bytes());
    }

    /// Does something from `low` to `high` times.
    pub fn repeat(&mut self, low: u64, high: u64, mut write: impl FnMut(&mut Self)) {
        for _ in 0..self.random.between(low, high) {
            write(self);
        }
    }

    fn put_value(&mut self, placeholder: &str) {
        let mut words = placeholder.split(' ');
        let kind = words.next().unwrap_or_default();
        let words: Vec<_> = words.collect();
        let numbers: Vec<u64> = words.iter().filter_map(|word| word.parse().ok()).collect();
        match (kind, &numbers[..]) {
            ("one", _) => self.bytes.extend(self.random.pick(&words).bytes()),
            ("number", &[low, high, ref width @ ..]) => {
                let width = width.first().map_or(0, |width| *width as usize);
                write!(self.bytes, "{:0width$}", self.random.between(low, high)).unwrap();
            }
            ("digits", &[low @ high] | &[low, high]) => {
                self.repeat(low, high, |it| it.bytes.push(it.random.pick(b"0123456789")));
            }
            ("code", &[low @ high] | &[low, high]) => {
                self.bytes.extend(self.random.word(low, high).bytes());
            }
            ("text", &[low @ high] | &[low, high]) => self.put_text(low, high),
            ("padded", &[width]) => {
                let end = self.bytes.len() + width as usize;
                self.put_text(1, width);
                self.bytes.resize(end, b' ');
            }
            ("blank", &[width]) => self.bytes.resize(self.bytes.len() + width as usize, b' '),
            ("amount", []) => self.put("{number 1 99}({digits 1 3})(.{number 1 9})"),
            ("date", []) => self.put("20{short-date}"),
            ("short-date", []) => self.put("{number 0 29 2}{number 1 12 2}{number 1 28 2}"),
            ("time", []) => self.put("{number 0 23 2}{number 0 59 2}"),
            _ => panic!("there is no placeholder `{placeholder}`"),
        }
    }

    /// It has no space at either end, where a schema might trim it.
    fn put_text(&mut self, low: u64, high: u64) {
        let mut is_in_word = false;
        for left in (0..self.random.between(low, high)).rev() {
            is_in_word = !(is_in_word && left > 0 && self.random.chance(18));
            self.bytes.push(if is_in_word {
                b'a' + self.random.between(0, 25) as u8
            } else {
                b' '
            });
        }
    }
}

/// What follows the parenthesis that closes an optional part.
fn skip_optional(template: &str) -> &str {
    let mut depth = 1;
    let end = template.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth == 0
    });
    &template[end.expect("an optional part is closed") + 1..]
}
