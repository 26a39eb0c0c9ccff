//! From files to words: reference formats, `COPY` and `REPLACE`.

mod columns;
mod copy;
mod replace;
mod words;

use std::path::Path;

use crate::diagnostic::{Diagnostic, Log, Span, Stopped};
use crate::options::Options;

pub const EXTENSIONS: [&str; 3] = ["cpy", "cob", "cbl"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name, a reserved word, a number or a picture.
    Word,
    /// Text in quotes. The token's text is without them.
    Text,
    /// The digits of `X'..'`.
    Hex,
    Period,
    /// The `==` on either side of pseudo-text.
    PseudoText,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: String,
    pub span: Span,
    /// Whether no space comes before it.
    is_joined: bool,
}

impl Token {
    pub fn is(&self, word: &str) -> bool {
        self.kind == TokenKind::Word && self.text.eq_ignore_ascii_case(word)
    }
}

/// A place in a list of tokens.
#[derive(Clone)]
pub struct Cursor<'t> {
    pub rest: &'t [Token],
    /// Where the last token taken is, which is where to report that something is missing.
    pub last: Span,
}

impl<'t> Cursor<'t> {
    pub fn new(tokens: &'t [Token]) -> Self {
        let nowhere = Span { file: 0, start: 0, end: 0 };
        Self { rest: tokens, last: tokens.first().map_or(nowhere, |token| token.span) }
    }

    pub fn peek(&self) -> Option<&'t Token> {
        self.rest.first()
    }

    pub fn take(&mut self) -> Option<&'t Token> {
        self.take_if(|_| true)
    }

    pub fn take_if(&mut self, wanted: impl FnOnce(&Token) -> bool) -> Option<&'t Token> {
        let (token, rest) = self.rest.split_first().filter(|(token, _)| wanted(token))?;
        self.rest = rest;
        self.last = token.span;
        Some(token)
    }

    pub fn take_kind(&mut self, kind: TokenKind) -> Option<&'t Token> {
        self.take_if(|token| token.kind == kind)
    }

    /// Takes the next token if it is one of `words`.
    pub fn skip(&mut self, words: &[&str]) -> bool {
        self.take_if(|token| words.iter().any(|word| token.is(word))).is_some()
    }

    pub fn require(&mut self, words: &[&str]) -> Result<(), Diagnostic> {
        if self.skip(words) { Ok(()) } else { Err(self.expected(words[0])) }
    }

    pub fn starts_with(&self, words: &[&str]) -> bool {
        self.rest.len() >= words.len()
            && words.iter().zip(self.rest).all(|(word, token)| token.is(word))
    }

    pub fn skip_sentence(&mut self) {
        while self.take().is_some_and(|token| token.kind != TokenKind::Period) {}
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        match self.peek() {
            Some(token) => {
                let found: String = token.text.chars().take(40).collect();
                Diagnostic::error(token.span, format!("expected {what}, but found `{found}`"))
            }
            None => Diagnostic::error(self.last, format!("expected {what}, but the file ends")),
        }
    }
}

/// The tokens of a copybook, with its members copied in and its replacements made.
pub fn read_tokens(
    path: &Path,
    text: Option<&str>,
    options: &Options,
    log: &mut Log,
) -> Result<Vec<Token>, Stopped> {
    let mut budget = replace::Budget::default();
    let tokens = copy::read_with_members(path, text, options, &mut budget, log)
        .and_then(|tokens| replace::apply_replace_statements(&tokens, &mut budget))
        .map_err(|error| log.stop(error))?;
    log.stop_if_failed()?;
    Ok(join_words(tokens))
}

/// Makes one word of the pieces that `REPLACING` sees apart, as in `X(3)` and `:TAG:-NAME`.
fn join_words(pieces: Vec<Token>) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    for piece in pieces {
        let continues = piece.is_joined && piece.kind == TokenKind::Word;
        match tokens.last_mut().filter(|last| continues && last.kind == TokenKind::Word) {
            Some(last) => {
                last.text += &piece.text;
                last.span = last.span.through(piece.span);
            }
            None => tokens.push(piece),
        }
    }
    tokens
}
