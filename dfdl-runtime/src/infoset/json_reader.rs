//! Reads JSON into a [`Document`].
//!
//! A general JSON library would not do: siblings may have the same name, and a number must keep
//! its digits. Each item of an array becomes an element with the array's name.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::document::{Builder, Document, Kind, Node, Origin};
use crate::Error;

/// Every item of an array may hold a copy of its name.
const MAX_NAME_BYTES: usize = 1024;

/// A bracket that is not yet closed.
enum Open<'d> {
    Object,
    /// The name of its items, and where it starts.
    Array(Cow<'d, str>, usize),
}

pub(super) fn read(origin: Origin<'_>) -> Result<Document<'_>, Error> {
    let Origin { mut text, is_partial, .. } = origin;
    if is_partial {
        // Neither a word nor an escape is then cut short.
        text = &text[..text.rfind([',', '{', '}', ']']).map_or(0, |last| last + 1)];
    }
    let mut reader = Reader { length_bytes: text.len(), rest: text, builder: Builder::new(origin) };
    match read_members(&mut reader) {
        Err(error) if !is_partial || !reader.rest.trim_ascii().is_empty() => Err(error),
        _ => Ok(reader.builder.finish()),
    }
}

fn read_members(reader: &mut Reader<'_>) -> Result<(), Error> {
    reader.expect('{', "`{`")?;
    let (mut open, mut is_first) = (Vec::from([Open::Object]), true);
    while let Some(innermost) = open.last() {
        let is_object = matches!(innermost, Open::Object);
        if reader.take(if is_object { '}' } else { ']' }) {
            open.pop();
            if is_object && !open.is_empty() {
                reader.builder.close(reader.offset_bytes());
            }
            is_first = false;
            continue;
        }
        if !is_first {
            reader.expect(',', if is_object { "`,` or `}`" } else { "`,` or `]`" })?;
        }
        let (name, list_bytes) = match innermost {
            Open::Array(name, start_bytes) => (name.clone(), *start_bytes),
            Open::Object => (reader.key()?, 0),
        };
        let inner = if is_object && reader.take('[') {
            Some(Open::Array(name, reader.offset_bytes()))
        } else {
            reader.value(name, list_bytes)?
        };
        is_first = inner.is_some();
        open.extend(inner);
    }
    if !reader.rest.trim_ascii().is_empty() {
        return Err(reader.unexpected("the end"));
    }
    Ok(())
}

struct Reader<'d> {
    length_bytes: usize,
    rest: &'d str,
    builder: Builder<'d>,
}

impl<'d> Reader<'d> {
    fn offset_bytes(&self) -> usize {
        self.length_bytes - self.rest.len()
    }

    #[cold]
    fn error(&self, message: &str) -> Error {
        self.builder.error(self.offset_bytes(), &format!("invalid JSON: {message}"))
    }

    #[cold]
    fn unexpected(&mut self, wanted: &str) -> Error {
        self.rest = self.rest.trim_ascii_start();
        match self.rest.chars().next() {
            Some(c) => self.error(&format!("expected {wanted}, but found {c:?}")),
            None => self.error(&format!("expected {wanted}, but found the end")),
        }
    }

    /// Skips space, and then `c` if it is next.
    fn take(&mut self, c: char) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, c: char, wanted: &str) -> Result<(), Error> {
        if self.take(c) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn key(&mut self) -> Result<Cow<'d, str>, Error> {
        self.expect('"', "a name in double quotes")?;
        let name = self.string()?;
        if name.len() > MAX_NAME_BYTES {
            return Err(self.error(&format!("a name exceeds the limit of {MAX_NAME_BYTES} bytes")));
        }
        self.expect(':', "`:`")?;
        Ok(name)
    }

    /// Adds an element. One that is an object is left open.
    fn value(&mut self, name: Cow<'d, str>, list_bytes: usize) -> Result<Option<Open<'d>>, Error> {
        let start_bytes = self.length_bytes - self.rest.trim_ascii_start().len();
        let is_object = self.take('{');
        let node = Node {
            name,
            offset_bytes: self.offset_bytes(),
            start_bytes,
            list_bytes,
            ..Node::default()
        };
        if is_object {
            self.builder.open(Node { kind: Kind::Complex, ..node })?;
            return Ok(Some(Open::Object));
        }
        let node = if self.take('"') {
            Node { kind: Kind::Simple, text: self.string()?, ..node }
        } else {
            match self.word()? {
                "null" => Node { nil: Some(true), ..node },
                word => Node { kind: Kind::Simple, text: word.into(), ..node },
            }
        };
        self.builder.open(node)?;
        self.builder.close(self.offset_bytes());
        Ok(None)
    }

    /// A number, `true`, `false` or `null`. The type of the element judges a number's form.
    fn word(&mut self) -> Result<&'d str, Error> {
        let rest = self.rest.trim_start_matches(|c: char| c.is_alphanumeric() || "+-.".contains(c));
        let word = &self.rest[..self.rest.len() - rest.len()];
        let is_number = word.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit())
            && word.parse::<f64>().is_ok();
        if !is_number && !matches!(word, "true" | "false" | "null") {
            return Err(self.unexpected("an object or a simple value"));
        }
        self.rest = rest;
        Ok(word)
    }

    /// The rest of a string whose opening quote has been taken.
    fn string(&mut self) -> Result<Cow<'d, str>, Error> {
        let mut text = String::new();
        loop {
            let stop = self.rest.bytes().position(|byte| matches!(byte, b'"' | b'\\' | 0..0x20));
            let (run, rest) = self.rest.split_at(stop.unwrap_or(self.rest.len()));
            self.rest = rest;
            match rest.as_bytes().first() {
                Some(b'"') => {
                    self.rest = &rest[1..];
                    return Ok(if text.is_empty() { run.into() } else { (text + run).into() });
                }
                Some(b'\\') => {
                    text.push_str(run);
                    text.push(
                        self.escape().ok_or_else(|| self.error("a string has a bad escape"))?,
                    );
                }
                Some(b'\n' | b'\r') | None => return Err(self.error("a string is not closed")),
                Some(_) => return Err(self.error("a string has an unescaped control character")),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let c = match self.rest.as_bytes().get(1)? {
            b'u' => {
                let first = self.code_unit()?;
                let second = (0xD800..0xDC00).contains(&first).then(|| self.code_unit());
                return char::decode_utf16([first].into_iter().chain(second.flatten()))
                    .next()?
                    .ok();
            }
            b'b' => '\x08',
            b'f' => '\x0C',
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            &byte @ (b'"' | b'\\' | b'/') => byte.into(),
            _ => return None,
        };
        self.rest = &self.rest[2..];
        Some(c)
    }

    fn code_unit(&mut self) -> Option<u16> {
        let (digits, rest) = self.rest.strip_prefix("\\u")?.split_at_checked(4)?;
        self.rest = rest;
        u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
    }
}
