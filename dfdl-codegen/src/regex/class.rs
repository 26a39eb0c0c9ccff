//! The parts of a pattern that stand for one character: escapes and bracketed classes.

use regex_syntax::hir::ClassUnicode;

use super::parse::{Parser, Result};
use super::{Dialect, sets};

pub(super) enum Item {
    /// A code point, which can be an end of a range.
    Code(u32),
    Set(ClassUnicode),
}

/// The character that XML cannot hold, for which an infoset has the private-use `code`.
fn unmapped(code: u32) -> Option<u32> {
    match code {
        0xE000..=0xE01F => Some(code - 0xE000),
        0xF0FE | 0xF0FF => Some(code + 0xF00),
        _ => None,
    }
}

impl Parser {
    pub fn item_set(&mut self, item: Item) -> Result<ClassUnicode> {
        match item {
            Item::Code(code) => self.range(code, code),
            Item::Set(set) => self.charge(set),
        }
    }

    fn range(&mut self, first: u32, last: u32) -> Result<ClassUnicode> {
        let mut set = sets::range(first, last);
        // A facet is written in XML, so it names control characters as an infoset does.
        match (self.dialect, unmapped(first), unmapped(last)) {
            (Dialect::Xsd, Some(first), Some(last)) if first <= last => {
                set.union(&sets::range(first, last));
            }
            (Dialect::Xsd, Some(low), None) if (low..first).contains(&last) => {
                set = sets::range(low, last);
            }
            _ if first > last => return self.error("a range ends before it starts"),
            _ => {}
        }
        if self.flags.ignore_case {
            set.case_fold_simple();
        }
        self.charge(set)
    }

    /// Reads what follows a backslash.
    pub fn escape(&mut self) -> Result<Item> {
        let Some(c) = self.next_exact().map(|token| token.c) else {
            return self.error("the pattern ends with a backslash");
        };
        if let Some(set) = sets::shorthand(c, self.dialect) {
            self.uses_word_class |= matches!(c, 'w' | 'W');
            return Ok(Item::Set(set));
        }
        let code = match (c, self.dialect) {
            ('p' | 'P', _) => return self.property(c == 'P').map(Item::Set),
            ('t', _) => Some(0x09),
            ('n', _) => Some(0x0A),
            ('r', _) => Some(0x0D),
            ('a', Dialect::Dfdl) => Some(0x07),
            ('f', Dialect::Dfdl) => Some(0x0C),
            ('e', Dialect::Dfdl) => Some(0x1B),
            ('c', Dialect::Dfdl) => {
                self.next_exact().filter(|it| it.c.is_ascii()).map(|it| u32::from(it.c) ^ 0x40)
            }
            ('0', Dialect::Dfdl) => self.digit(0, 8, 0o377).map(|first| {
                (0..2).fold(first, |code, _| self.digit(code, 8, 0o377).unwrap_or(code))
            }),
            ('x', Dialect::Dfdl) if self.eat('{') => {
                self.number(16, char::MAX.into()).filter(|_| self.eat('}'))
            }
            ('x', Dialect::Dfdl) => self.hexadecimal(2),
            ('u', Dialect::Dfdl) => self.hexadecimal(4).map(|unit| self.join_surrogates(unit)),
            _ if c.is_ascii_alphanumeric() => None,
            _ => Some(c.into()),
        };
        match code {
            Some(code) => Ok(Item::Code(code)),
            None => self.error(format_args!("'\\{c}' does not start a valid escape here")),
        }
    }

    fn hexadecimal(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| self.digit(code, 16, u32::MAX))
    }

    fn join_surrogates(&mut self, high: u32) -> u32 {
        let start = self.position;
        if (0xD800..0xDC00).contains(&high)
            && self.eat_all("\\u")
            && let Some(low @ 0xDC00..0xE000) = self.hexadecimal(4)
        {
            return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
        }
        self.position = start;
        high
    }

    fn property(&mut self, negated: bool) -> Result<ClassUnicode> {
        let name = if self.eat('{') {
            self.name('}')?
        } else {
            self.next().iter().map(|token| token.c).collect()
        };
        let Some(mut set) = sets::property(&name, self.dialect) else {
            return self.error(format_args!("'{name}' is not a character property"));
        };
        if self.flags.ignore_case {
            set.case_fold_simple();
        }
        Ok(if negated { sets::complement(set) } else { set })
    }

    /// Reads what follows a `[`.
    pub fn class(&mut self) -> Result<ClassUnicode> {
        self.nested(|parser| {
            let negated = parser.eat('^');
            // Java ignores an intersection that has nothing on its left.
            let skips_operator = parser.dialect == Dialect::Dfdl && parser.eat_all("&&");
            let mut set = parser.union(!skips_operator)?;
            while parser.dialect == Dialect::Dfdl && parser.eat_all("&&") {
                if !parser.at(']') {
                    set.intersect(&parser.union(false)?);
                }
            }
            if negated {
                set.negate();
            }
            if parser.dialect == Dialect::Xsd && parser.eat_all("-[") {
                set.difference(&parser.class()?);
            }
            if parser.eat(']') { Ok(set) } else { parser.error("a character class is not closed") }
        })
    }

    /// Whether the end of the class comes next, or an operator on whole sets.
    fn ends_union(&mut self) -> bool {
        let start = self.position;
        let operator = self.eat_all(if self.dialect == Dialect::Dfdl { "&&" } else { "-[" });
        self.position = start;
        operator || self.at(']') || self.peek().is_none()
    }

    fn union(&mut self, opens_class: bool) -> Result<ClassUnicode> {
        let mut ranges = Vec::new();
        // To Java, a bracket that comes first is a member.
        let mut bracket = opens_class && self.dialect == Dialect::Dfdl && self.at(']');
        if opens_class && !bracket && self.at(']') {
            return self.error("a character class is empty");
        }
        while std::mem::take(&mut bracket) || !self.ends_union() {
            let set = match self.member()? {
                Item::Code(first) if let Some(last) = self.range_end()? => {
                    self.range(first, last)?
                }
                item => self.item_set(item)?,
            };
            ranges.extend(set.iter().copied());
        }
        Ok(ClassUnicode::new(ranges))
    }

    fn member(&mut self) -> Result<Item> {
        if self.eat('\\') {
            return self.escape();
        }
        if self.eat('[') {
            return match self.dialect {
                Dialect::Dfdl => self.class().map(Item::Set),
                Dialect::Xsd => self.error("'[' must be escaped in a character class"),
            };
        }
        match self.next() {
            Some(token) => Ok(Item::Code(token.c.into())),
            None => self.error("a character class is not closed"),
        }
    }

    /// Reads a hyphen and the end of a range, unless the hyphen is a member or an operator.
    fn range_end(&mut self) -> Result<Option<u32>> {
        let start = self.position;
        if !self.eat('-') || self.at('[') || self.ends_union() {
            self.position = start;
            return Ok(None);
        }
        match self.member()? {
            Item::Code(last) => Ok(Some(last)),
            Item::Set(_) => self.error("a range must end with one character"),
        }
    }
}
