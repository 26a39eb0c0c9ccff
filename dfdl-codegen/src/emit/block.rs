//! Pieces of code that are put together without needless bindings, borrows or `Ok(..?)`.

use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// An integer whose type is inferred.
pub fn number(value: u64) -> TokenStream {
    Literal::u64_unsuffixed(value).into_token_stream()
}

/// The trees that are not part of a `::<..>`.
fn outside_type_arguments(trees: &[TokenTree]) -> impl Iterator<Item = &TokenTree> {
    let (mut depth, mut previous) = (0, None);
    trees.iter().filter(move |tree| {
        let mark = if let TokenTree::Punct(it) = tree { Some(it.as_char()) } else { None };
        let was_outside = depth == 0;
        match mark {
            Some('<') if !was_outside || previous == Some(':') => depth += 1,
            Some('>') if !was_outside => depth -= 1,
            _ => {}
        }
        previous = mark;
        was_outside && depth == 0
    })
}

/// Statements, and the value that they end in.
#[derive(Clone, Default)]
pub struct Block {
    pub statements: TokenStream,
    pub value: TokenStream,
}

impl Block {
    pub fn new(statements: TokenStream, value: TokenStream) -> Self {
        Self { statements, value }
    }

    pub fn of(value: TokenStream) -> Self {
        Self::new(TokenStream::new(), value)
    }

    /// This, after `statements`.
    pub fn after(self, mut statements: TokenStream) -> Self {
        statements.extend(self.statements);
        Self { statements, value: self.value }
    }

    /// Gives the value a name, unless it has that one.
    pub fn bind(&mut self, name: &Ident) {
        let value = std::mem::replace(&mut self.value, name.to_token_stream());
        let mut trees = value.clone().into_iter();
        match (trees.next(), trees.next()) {
            (Some(TokenTree::Ident(only)), None)
                if only == *name || self.rename_last(&only, name) => {}
            _ => self.statements.extend(quote!(let #name = #value;)),
        }
    }

    /// If the last statement is `let old = ..;`, makes it declare `new`.
    fn rename_last(&mut self, old: &Ident, new: &Ident) -> bool {
        let mut trees: Vec<_> = self.statements.clone().into_iter().collect();
        let is =
            |tree: &TokenTree, mark| matches!(tree, TokenTree::Punct(it) if it.as_char() == mark);
        let Some((_, before)) = trees.split_last().filter(|(last, _)| is(last, ';')) else {
            return false;
        };
        let start = before.iter().rposition(|tree| is(tree, ';')).map_or(0, |index| index + 1);
        match &mut trees[start..] {
            [TokenTree::Ident(word), TokenTree::Ident(name), equals, ..]
                if word == "let" && name == old && is(equals, '=') =>
            {
                *name = new.clone();
            }
            _ => return false,
        }
        self.statements = trees.into_iter().collect();
        true
    }

    /// Runs `statements` once the value has been computed and called `name`.
    pub fn then(&mut self, name: &Ident, statements: TokenStream) {
        if !statements.is_empty() {
            self.bind(name);
            self.statements.extend(statements);
        }
    }

    pub fn map(self, wrap: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        Self { statements: self.statements, value: wrap(self.value) }
    }

    /// Statements that leave the value in `name`.
    pub fn named(mut self, name: &Ident) -> TokenStream {
        self.bind(name);
        self.statements
    }

    /// What goes between braces.
    pub fn contents(self) -> TokenStream {
        let Self { statements, value } = self;
        quote!(#statements #value)
    }

    pub fn expression(self) -> TokenStream {
        let Self { statements, value } = self;
        if statements.is_empty() { value } else { quote!({ #statements #value }) }
    }

    /// The same, with a `Result` as its value.
    pub fn result(self) -> Self {
        let mut trees: Vec<_> = self.value.clone().into_iter().collect();
        let is_chain = matches!(trees.first(), Some(TokenTree::Ident(_)))
            && outside_type_arguments(&trees).all(|tree| match tree {
                TokenTree::Punct(punct) => matches!(punct.as_char(), '.' | ':' | '?'),
                TokenTree::Ident(ident) => ident != "as",
                _ => true,
            });
        let is_tried =
            matches!(trees.pop(), Some(TokenTree::Punct(punct)) if punct.as_char() == '?');
        self.map(|value| {
            if is_chain && is_tried { trees.into_iter().collect() } else { quote!(Ok(#value)) }
        })
    }
}

/// A value that is used where it is.
#[derive(Clone)]
pub struct Place {
    tokens: TokenStream,
    is_reference: bool,
}

impl Place {
    /// A variable or a field.
    pub fn value(tokens: impl ToTokens) -> Self {
        Self { tokens: tokens.into_token_stream(), is_reference: false }
    }

    /// What a reference points to.
    pub fn behind(tokens: impl ToTokens) -> Self {
        Self { tokens: tokens.into_token_stream(), is_reference: true }
    }

    pub fn field(&self, name: &Ident) -> Self {
        Self::value(quote!(#self.#name))
    }

    pub fn borrowed(&self) -> TokenStream {
        if self.is_reference { self.tokens.clone() } else { quote!(&#self) }
    }

    pub fn copied(&self) -> TokenStream {
        if self.is_reference { quote!(*#self) } else { self.tokens.clone() }
    }

    /// The place itself, in a form that takes `&` before it or a method after it.
    pub fn exact(&self) -> TokenStream {
        let place = self.copied();
        if self.is_reference {
            proc_macro2::Group::new(Delimiter::None, place).into_token_stream()
        } else {
            place
        }
    }
}

/// As the receiver of a method, or the base of a field.
impl ToTokens for Place {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}
