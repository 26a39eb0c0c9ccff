//! Reads files, and follows their `COPY` statements.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::replace::{Budget, parse_replacements, replace_into};
use super::{Cursor, EXTENSIONS, Token, TokenKind, columns, words};
use crate::diagnostic::{Diagnostic, ErrorKind, Log};
use crate::options::Options;

const MAX_FILE_BYTES: u64 = 8 << 20;
const MAX_COPY_DEPTH: usize = 50;
/// What looking for a member takes from the budget, which allows some thousands of them.
const COPY_COST: usize = 20_000;

pub fn read_with_members(
    path: &Path,
    text: Option<&str>,
    options: &Options,
    budget: &mut Budget,
    log: &mut Log,
) -> Result<Vec<Token>, Diagnostic> {
    let text = text.map_or_else(|| read_text(path), |text| Ok(text.to_owned()))?;
    let mut library = Library { options, budget, log, members: BTreeMap::new(), open: Vec::new() };
    let tokens = library.split_file(path, &text);
    library.expand(path, &tokens)
}

/// Reads a file as UTF-8, or else as ISO-8859-1.
fn read_text(path: &Path) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    let name = path.display();
    let unreadable = |error: io::Error| {
        Diagnostic::unplaced(ErrorKind::Io, format!("cannot read {name}: {error}"))
    };
    let file = fs::File::open(path).map_err(unreadable)?;
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    let refuse = |reason| Diagnostic::unplaced(ErrorKind::Copybook, format!("{name} {reason}"));
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(refuse("is larger than 8 MiB"));
    }
    // These are half of UTF-16 source, and the spaces of EBCDIC source.
    if bytes.iter().filter(|byte| matches!(byte, 0x00 | 0x40)).count() * 8 > bytes.len() {
        return Err(
            refuse("is not ASCII or UTF-8 text").help("convert the copybook, as with iconv")
        );
    }
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
}

/// Makes every line end a line feed, and keeps control characters out of messages.
fn normalize_text(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let normalize = |character: char| match character {
        '\r' | '\n' => '\n',
        '\t' => '\t',
        // Form feeds start pages, and DOS ends a file with 1A.
        '\x0C' | '\x1A' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(normalize).collect()
}

struct Library<'a> {
    options: &'a Options,
    budget: &'a mut Budget,
    log: &'a mut Log,
    members: BTreeMap<PathBuf, Rc<[Token]>>,
    /// The files that are being copied, outermost first.
    open: Vec<PathBuf>,
}

impl Library<'_> {
    fn split_file(&mut self, path: &Path, text: &str) -> Rc<[Token]> {
        let text = normalize_text(text);
        let file = self.log.add_file(path, text.clone());
        let code = columns::extract_code(&text, file, self.options.source_format, self.log);
        words::split_words(&code, file, self.log).into()
    }

    fn expand(&mut self, path: &Path, tokens: &[Token]) -> Result<Vec<Token>, Diagnostic> {
        self.open.push(identify_file(path));
        let mut output = Vec::new();
        let mut cursor = Cursor::new(tokens);
        while let Some(token) = cursor.take() {
            if token.is("COPY") && !token.is_joined {
                self.copy_member(path, &mut cursor, &mut output)?;
            } else if token.is("EXEC") && cursor.skip(&["SQL"]) {
                // The declaration of a table takes no storage, but an included member does.
                if cursor.skip(&["INCLUDE"]) {
                    let name = parse_member_name(&mut cursor)?;
                    output.append(&mut self.read_member(path, name, None)?);
                }
                while cursor.take_if(|token| !token.is("END-EXEC")).is_some() {}
                cursor.require(&["END-EXEC"])?;
            } else {
                self.budget.spend_on(std::slice::from_ref(token))?;
                output.push(token.clone());
            }
        }
        self.open.pop();
        Ok(output)
    }

    fn copy_member(
        &mut self,
        path: &Path,
        cursor: &mut Cursor<'_>,
        output: &mut Vec<Token>,
    ) -> Result<(), Diagnostic> {
        let name = parse_member_name(cursor)?;
        let library = cursor.skip(&["OF", "IN"]).then(|| parse_member_name(cursor)).transpose()?;
        cursor.skip(&["SUPPRESS"]);
        let replacements =
            if cursor.skip(&["REPLACING"]) { parse_replacements(cursor)? } else { Vec::new() };
        cursor.take_kind(TokenKind::Period).ok_or_else(|| cursor.expected("a period"))?;
        let tokens = self.read_member(path, name, library)?;
        replace_into(output, &tokens, &replacements, self.budget)
    }

    fn read_member(
        &mut self,
        from: &Path,
        name: &Token,
        library: Option<&Token>,
    ) -> Result<Vec<Token>, Diagnostic> {
        self.budget.spend(COPY_COST, name.span)?;
        let refuse = |reason| Diagnostic::error(name.span, format!("`{}` {reason}", name.text));
        let path = self
            .find_member(from, &name.text, library)
            .ok_or_else(|| refuse("is not found").help("name its folder with --search-path"))?;
        let identity = identify_file(&path);
        if self.open.contains(&identity) {
            return Err(refuse("copies itself"));
        }
        if self.open.len() > MAX_COPY_DEPTH {
            return Err(refuse("is copied through more than 50 other members"));
        }
        let tokens = match self.members.get(&identity) {
            Some(tokens) => Rc::clone(tokens),
            None => self.split_file(&path, &read_text(&path).map_err(|error| error.at(name.span))?),
        };
        self.members.insert(identity, Rc::clone(&tokens));
        self.expand(&path, &tokens)
    }

    fn find_member(&self, from: &Path, name: &str, library: Option<&Token>) -> Option<PathBuf> {
        let beside = from.parent().unwrap_or(Path::new(""));
        let searched = self.options.search_paths.iter().map(PathBuf::as_path);
        let mut folders = std::iter::once(beside).chain(searched).flat_map(|folder| {
            let inner = library.and_then(|library| find_in_any_case(folder, &library.text));
            inner.into_iter().chain([folder.to_owned()])
        });
        folders.find_map(|folder| {
            let extended = EXTENSIONS.iter().map(|extension| format!("{name}.{extension}"));
            let names = std::iter::once(name.to_owned()).chain(extended);
            names.filter_map(|name| find_in_any_case(&folder, &name)).find(|path| path.is_file())
        })
    }
}

fn parse_member_name<'t>(cursor: &mut Cursor<'t>) -> Result<&'t Token, Diagnostic> {
    let name = cursor.take_if(|token| matches!(token.kind, TokenKind::Word | TokenKind::Text));
    name.ok_or_else(|| cursor.expected("the name of a member"))
}

fn identify_file(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Names on a mainframe have no case, so a download may have given them any.
fn find_in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?.flatten();
    let names = entries.map(|entry| entry.file_name());
    names.filter(|found| found.eq_ignore_ascii_case(name)).min().map(|found| folder.join(found))
}
