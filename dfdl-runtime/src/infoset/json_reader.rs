//! Reads JSON into a [`Document`].
//!
//! A general JSON library would not do: siblings may have the same name, and a number must keep
//! its digits. Each item of an array becomes an element with the array's name.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::document::{Builder, Document, Kind, Node};
use crate::Error;

/// Every item of an array may hold a copy of its name.
const MAX_NAME_BYTES: usize = 1024;

/// A bracket that is not yet closed.
enum Open<'d> {
    Object,
    Array(Cow<'d, str>),
}

pub(super) fn read(text: &str) -> Result<Document<'_>, Error> {
    let mut reader = Reader { length_bytes: text.len(), rest: text, builder: Builder::new(text) };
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
        let name = match innermost {
            Open::Array(name) => name.clone(),
            Open::Object => reader.key()?,
        };
        let inner = if is_object && reader.take('[') {
            Some(Open::Array(name))
        } else {
            reader.value(name)?
        };
        is_first = inner.is_some();
        open.extend(inner);
    }
    if !reader.rest.trim_ascii().is_empty() {
        return Err(reader.unexpected("the end"));
    }
    Ok(reader.builder.finish())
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
    fn value(&mut self, name: Cow<'d, str>) -> Result<Option<Open<'d>>, Error> {
        let is_object = self.take('{');
        let node = Node { name, offset_bytes: self.offset_bytes(), ..Node::default() };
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
