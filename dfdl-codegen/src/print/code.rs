//! Rust expressions that know how tightly they bind, so that only needed parentheses are written.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// From the loosest to the tightest.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Block,
    Range,
    Or,
    And,
    Comparison,
    BitOr,
    Shift,
    Sum,
    Product,
    Cast,
    Prefix,
    Postfix,
}

#[derive(Clone)]
pub struct Code {
    tokens: TokenStream,
    precedence: Precedence,
    /// Whether a `?` follows the tokens.
    is_tried: bool,
}

impl Code {
    pub fn new(precedence: Precedence, tokens: TokenStream) -> Self {
        Self { tokens, precedence, is_tried: false }
    }

    /// A name, a call or the like.
    pub fn atom(tokens: impl ToTokens) -> Self {
        Self::new(Precedence::Postfix, tokens.into_token_stream())
    }

    /// A literal, or something else that may start with a sign or a `&`.
    pub fn signed(has_sign: bool, tokens: TokenStream) -> Self {
        Self::new(if has_sign { Precedence::Prefix } else { Precedence::Postfix }, tokens)
    }

    /// This `Result` with a `?` after it.
    pub fn tried(self) -> Self {
        Self { is_tried: true, ..Self::atom(self.at(Precedence::Postfix)) }
    }

    pub fn tried_if(self, can_fail: bool) -> Self {
        if can_fail { self.tried() } else { self }
    }

    /// The value as a `Result`.
    pub fn result(self) -> TokenStream {
        if self.is_tried { self.tokens } else { quote!(Ok(#self)) }
    }

    /// The tokens, in parentheses if they bind more loosely than `precedence`.
    pub fn at(&self, precedence: Precedence) -> TokenStream {
        if self.precedence < precedence { quote!((#self)) } else { quote!(#self) }
    }

    /// `self operator right`, associating to the left.
    pub fn binary(&self, operator: TokenStream, precedence: Precedence, right: &Self) -> Self {
        let side = |side: &Self, is_loose: bool| {
            // In `a as i64 < b`, the `<` would open type arguments. Few readers know the rank of `<<`.
            let is_unclear = matches!(side.precedence, Precedence::Cast | Precedence::Shift);
            if is_loose || is_unclear { quote!((#side)) } else { quote!(#side) }
        };
        let is_chained = precedence == Precedence::Comparison && self.precedence == precedence;
        let left = side(self, self.precedence < precedence || is_chained);
        let right = side(right, right.precedence <= precedence);
        Self::new(precedence, quote!(#left #operator #right))
    }

    pub fn prefix(&self, operator: TokenStream) -> Self {
        let operand = self.at(Precedence::Prefix);
        Self::new(Precedence::Prefix, quote!(#operator #operand))
    }

    /// `self.call`.
    pub fn method(&self, call: TokenStream) -> Self {
        let receiver = self.at(Precedence::Postfix);
        Self::atom(quote!(#receiver.#call))
    }

    pub fn cast(&self, ty: impl ToTokens) -> Self {
        let operand = self.at(Precedence::Prefix);
        Self::new(Precedence::Cast, quote!(#operand as #ty))
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
        tokens.extend(self.is_tried.then(|| quote!(?)));
    }
}

/// Rust that is known to be valid, such as a path.
pub fn verbatim(text: &str) -> TokenStream {
    text.parse().unwrap_or_default()
}
