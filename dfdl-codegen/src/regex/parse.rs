//! The structure of a pattern: alternatives, groups and repeats.

use dfdl_runtime::__internal::regex::{Anchor, Greed, UNBOUNDED};
use regex_syntax::hir::ClassUnicode;

use super::class::Item;
use super::{Dialect, Node, sets};

const MAX_DEPTH: usize = 64;
const MAX_CHARACTERS: usize = 1 << 16;
/// Bounds the memory of a pattern that names large sets over and over.
const MAX_RANGES: usize = 1 << 18;

pub(super) type Result<T> = std::result::Result<T, String>;

pub(super) struct Parsed {
    pub root: Node,
    /// The groups that back-references name.
    pub referenced: Vec<usize>,
    pub uses_word_class: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flags {
    pub ignore_case: bool,
    comments: bool,
    dot_all: bool,
    multi_line: bool,
}

/// A character of the pattern.
#[derive(Clone, Copy)]
pub(super) struct Token {
    pub c: char,
    /// Whether it is between `\Q` and `\E`, where nothing is syntax.
    pub quoted: bool,
    index: usize,
}

pub(super) struct Parser {
    tokens: Vec<Token>,
    pub position: usize,
    pub dialect: Dialect,
    pub flags: Flags,
    pub uses_word_class: bool,
    depth: usize,
    ranges: usize,
    /// The names of the capturing groups opened so far.
    groups: Vec<Option<String>>,
    referenced: Vec<usize>,
}

fn tokenize(pattern: &str, dialect: Dialect) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut characters = pattern.chars().enumerate().peekable();
    let mut quoted = false;
    while let Some((index, c)) = characters.next() {
        let switch = if quoted { 'E' } else { 'Q' };
        if c == '\\'
            && dialect == Dialect::Dfdl
            && characters.next_if(|&(_, next)| next == switch).is_some()
        {
            quoted = !quoted;
            continue;
        }
        tokens.push(Token { c, quoted, index });
        if c == '\\' && !quoted {
            tokens.extend(characters.next().map(|(index, c)| Token { c, quoted, index }));
        }
    }
    tokens
}

pub(super) fn parse(pattern: &str, dialect: Dialect) -> Result<Parsed> {
    if pattern.chars().count() > MAX_CHARACTERS {
        return Err(format!("the pattern is longer than {MAX_CHARACTERS} characters"));
    }
    let mut parser = Parser {
        tokens: tokenize(pattern, dialect),
        position: 0,
        dialect,
        flags: Flags::default(),
        uses_word_class: false,
        depth: 0,
        ranges: 0,
        groups: Vec::new(),
        referenced: Vec::new(),
    };
    let root = parser.alternatives()?;
    if parser.eat(')') {
        return parser.error("')' closes no group");
    }
    if let Some(group) = parser.referenced.iter().find(|&&group| group > parser.groups.len()) {
        return Err(format!("there is no group {group} to refer back to"));
    }
    Ok(Parsed { root, referenced: parser.referenced, uses_word_class: parser.uses_word_class })
}

impl Parser {
    /// Fails at the character read last.
    pub fn error<T>(&self, problem: impl std::fmt::Display) -> Result<T> {
        let last = self.tokens.get(self.position.saturating_sub(1));
        Err(format!("{problem}, at character {}", last.map_or(0, |token| token.index) + 1))
    }

    fn excluded<T>(&self, construct: &str) -> Result<T> {
        self.error(format_args!("'{construct}' is not common to Java and ICU, so DFDL forbids it"))
    }

    /// Takes the next character, even if it is space that `(?x)` would skip.
    pub fn next_exact(&mut self) -> Option<Token> {
        let token = *self.tokens.get(self.position)?;
        self.position += 1;
        Some(token)
    }

    pub fn peek(&mut self) -> Option<Token> {
        let mut in_comment = false;
        while let Some(&token) = self.tokens.get(self.position) {
            let syntax = self.flags.comments && !token.quoted;
            in_comment = in_comment && !matches!(token.c, '\n' | '\r') || syntax && token.c == '#';
            if !(in_comment || syntax && matches!(token.c, ' ' | '\t'..='\r')) {
                return Some(token);
            }
            self.position += 1;
        }
        None
    }

    pub fn next(&mut self) -> Option<Token> {
        self.peek()?;
        self.next_exact()
    }

    pub fn at(&mut self, c: char) -> bool {
        self.peek().is_some_and(|token| token.c == c && !token.quoted)
    }

    pub fn eat(&mut self, c: char) -> bool {
        self.at(c) && self.next().is_some()
    }

    /// Takes all of `text` or nothing.
    pub fn eat_all(&mut self, text: &str) -> bool {
        let start = self.position;
        let found = text.chars().all(|c| self.eat(c));
        if !found {
            self.position = start;
        }
        found
    }

    /// Takes a digit if that keeps `value` within `max`, and gives the new value.
    pub fn digit(&mut self, value: u32, radix: u32, max: u32) -> Option<u32> {
        let digit = self.tokens.get(self.position).filter(|it| !it.quoted)?.c.to_digit(radix)?;
        let value = value.checked_mul(radix)?.checked_add(digit).filter(|&value| value <= max)?;
        self.position += 1;
        Some(value)
    }

    /// Takes as many digits as keep the number within `max`, and at least one.
    pub fn number(&mut self, radix: u32, max: u32) -> Option<u32> {
        self.peek()?;
        let first = self.digit(0, radix, max);
        std::iter::successors(first, |&value| self.digit(value, radix, max)).last()
    }

    /// Takes the text before `end`, and `end`.
    pub fn name(&mut self, end: char) -> Result<String> {
        let mut name = String::new();
        loop {
            match self.next_exact() {
                Some(token) if token.c == end => return Ok(name),
                Some(token) => name.push(token.c),
                None => return self.error(format_args!("'{end}' is missing after a name")),
            }
        }
    }

    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return self.error(format_args!("brackets nest more than {MAX_DEPTH} deep"));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    /// Counts `set` towards the size limit.
    pub fn charge(&mut self, set: ClassUnicode) -> Result<ClassUnicode> {
        self.ranges += set.ranges().len();
        if self.ranges > MAX_RANGES { self.error("the pattern is too large") } else { Ok(set) }
    }

    fn alternatives(&mut self) -> Result<Node> {
        let mut nodes = vec![self.sequence()?];
        while self.eat('|') {
            nodes.push(self.sequence()?);
        }
        // One character of several is a set, which repeats without a choice for each.
        let union = nodes.iter().try_fold(ClassUnicode::empty(), |mut union, node| {
            let Node::Set(set) = node else { return None };
            union.union(set);
            Some(union)
        });
        Ok(match union {
            Some(set) => Node::Set(set),
            None if nodes.len() == 1 => nodes.remove(0),
            None => Node::Alternatives(nodes),
        })
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut nodes = Vec::new();
        while !self.at('|')
            && !self.at(')')
            && let Some(token) = self.next()
        {
            if let Some(node) = self.atom(token)? {
                nodes.push(self.repeat(node)?);
            }
        }
        Ok(if nodes.len() == 1 { nodes.remove(0) } else { Node::Sequence(nodes) })
    }

    fn repeat(&mut self, body: Node) -> Result<Node> {
        let (min, max) = if self.eat('*') {
            (0, UNBOUNDED)
        } else if self.eat('+') {
            (1, UNBOUNDED)
        } else if self.eat('?') {
            (0, 1)
        } else if self.eat('{') {
            self.counts()?
        } else {
            return Ok(body);
        };
        let dialect = self.dialect;
        let greed = match dialect {
            Dialect::Dfdl if self.eat('?') => Greed::Lazy,
            Dialect::Dfdl if self.eat('+') => Greed::Possessive,
            _ => Greed::Greedy,
        };
        Ok(Node::Repeat { body: Box::new(body), min, max, greed })
    }

    fn counts(&mut self) -> Result<(u32, u32)> {
        const MAX_COUNT: u32 = i32::MAX as u32;
        let min = self.number(10, MAX_COUNT);
        let max = if self.eat(',') { self.number(10, MAX_COUNT).or(Some(UNBOUNDED)) } else { min };
        match (min, max, self.eat('}')) {
            (Some(min), Some(max), true) if min <= max => Ok((min, max)),
            (Some(_), Some(_), true) => self.error("a repeat's minimum exceeds its maximum"),
            _ => self.error("a repeat must be written {n}, {n,} or {n,m}"),
        }
    }

    /// Gives `None` for a change of flags.
    fn atom(&mut self, token: Token) -> Result<Option<Node>> {
        let dfdl = self.dialect == Dialect::Dfdl;
        let lines = self.flags.multi_line;
        Ok(Some(match token.c {
            c if token.quoted => Node::Set(self.item_set(Item::Code(c.into()))?),
            '(' => return self.nested(Self::group),
            '[' => Node::Set(self.class()?),
            '.' => Node::Set(sets::dot(self.dialect, self.flags.dot_all)),
            '^' if dfdl => Node::Anchor(if lines { Anchor::LineStart } else { Anchor::Start }),
            '$' if dfdl => Node::Anchor(if lines { Anchor::LineEnd } else { Anchor::LastLineEnd }),
            c @ ('*' | '+' | '?' | '{') => {
                return self.error(format_args!("'{c}' has nothing to repeat"));
            }
            '\\' if dfdl && let Some(node) = self.special_escape()? => node,
            '\\' => {
                let item = self.escape()?;
                Node::Set(self.item_set(item)?)
            }
            c => Node::Set(self.item_set(Item::Code(c.into()))?),
        }))
    }

    /// The escapes that stand for something other than one character.
    fn special_escape(&mut self) -> Result<Option<Node>> {
        let Some(Token { c, .. }) = self.next_exact() else { return Ok(None) };
        Ok(Some(match c {
            'A' | 'G' => Node::Anchor(Anchor::Start),
            'z' => Node::Anchor(Anchor::End),
            'Z' => Node::Anchor(Anchor::LastLineEnd),
            'b' | 'B' => Node::WordBoundary { wanted: c == 'b' },
            'R' => {
                let crlf = [0xD, 0xA].map(|code| Node::Set(sets::range(code, code)));
                let endings = vec![Node::Sequence(crlf.into()), Node::Set(sets::vertical_space())];
                Node::Atomic(Box::new(Node::Alternatives(endings)))
            }
            'N' | 'X' | 'U' => return self.excluded(&format!("\\{c}")),
            '1'..='9' => {
                // Further digits belong to the number only while there is such a group.
                let groups = self.groups.len() as u32;
                let numbers = std::iter::successors(c.to_digit(10), |&n| self.digit(n, 10, groups));
                let group = numbers.last().unwrap_or_default();
                self.reference(group as usize)
            }
            'k' if self.eat('<') => {
                let name = self.name('>')?;
                match self.groups.iter().position(|group| group.as_ref() == Some(&name)) {
                    Some(index) => self.reference(index + 1),
                    None => return self.error(format_args!("no earlier group is named '{name}'")),
                }
            }
            _ => {
                self.position -= 1;
                return Ok(None);
            }
        }))
    }

    fn reference(&mut self, group: usize) -> Node {
        self.referenced.push(group);
        Node::Reference { group, ignore_case: self.flags.ignore_case }
    }

    /// XML Schema has no `(?` groups, but Daffodil accepts them in facets.
    fn group(&mut self) -> Result<Option<Node>> {
        let outer = self.flags;
        let look =
            [("?=", false, false), ("?!", false, true), ("?<=", true, false), ("?<!", true, true)]
                .into_iter()
                .find(|(opening, ..)| self.eat_all(opening));
        let node = if let Some((_, behind, negated)) = look {
            Node::Look { body: Box::new(self.alternatives()?), behind, negated }
        } else if self.eat_all("?>") {
            Node::Atomic(Box::new(self.alternatives()?))
        } else if self.eat_all("?<") {
            let name = self.name('>')?;
            if !name.starts_with(|c: char| c.is_ascii_alphabetic())
                || !name.chars().all(|c| c.is_ascii_alphanumeric())
            {
                return self.error("a group's name must be a letter, then letters and digits");
            }
            if self.groups.iter().flatten().any(|other| *other == name) {
                return self.error(format_args!("two groups are named '{name}'"));
            }
            self.capture(Some(name))?
        } else if self.eat('?') {
            if self.change_flags()? == ')' {
                return Ok(None);
            }
            self.alternatives()?
        } else {
            self.capture(None)?
        };
        if !self.eat(')') {
            return self.error("a group is not closed");
        }
        self.flags = outer;
        Ok(Some(node))
    }

    fn capture(&mut self, name: Option<String>) -> Result<Node> {
        self.groups.push(name);
        let group = self.groups.len();
        Ok(Node::Capture { group, body: Box::new(self.alternatives()?) })
    }

    /// Reads up to the `)` or `:` after the flags, and gives it.
    fn change_flags(&mut self) -> Result<char> {
        let mut on = true;
        loop {
            match self.next_exact().map(|token| token.c) {
                Some(end @ (')' | ':')) => return Ok(end),
                Some('-') if on => on = false,
                Some('i') => self.flags.ignore_case = on,
                Some('x') => self.flags.comments = on,
                Some('s') => self.flags.dot_all = on,
                Some('m') => self.flags.multi_line = on,
                Some(c @ ('#' | 'w' | 'd' | 'u' | 'U')) => return self.excluded(&format!("(?{c}")),
                Some(c) => return self.error(format_args!("'{c}' is not a flag")),
                None => return self.error("a group is not closed"),
            }
        }
    }
}
