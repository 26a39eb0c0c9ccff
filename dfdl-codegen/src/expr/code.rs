//! Rust expressions that know how tightly they bind, so that only needed parentheses are written.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// From the loosest to the tightest.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Block,
    Or,
    And,
    Comparison,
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
}

impl Code {
    pub fn new(precedence: Precedence, tokens: TokenStream) -> Self {
        Self { tokens, precedence }
    }

    /// A name, a call or the like.
    pub fn atom(tokens: TokenStream) -> Self {
        Self::new(Precedence::Postfix, tokens)
    }

    /// Code from elsewhere, whose form must be found out.
    pub fn foreign(tokens: TokenStream) -> Self {
        use syn::Expr::*;
        if is_chain(&tokens) {
            return Self::atom(tokens);
        }
        let precedence = match syn::parse2(tokens.clone()) {
            Ok(Call(_) | Field(_) | Index(_) | Lit(_) | MethodCall(_) | Paren(_) | Path(_)) => {
                Precedence::Postfix
            }
            Ok(Try(_) | Macro(_)) => Precedence::Postfix,
            Ok(Reference(_) | Unary(_)) => Precedence::Prefix,
            Ok(Cast(_)) => Precedence::Cast,
            Ok(Binary(binary)) => match binary.op {
                syn::BinOp::Add(_) | syn::BinOp::Sub(_) => Precedence::Sum,
                syn::BinOp::And(_) => Precedence::And,
                _ => Precedence::Block,
            },
            _ => Precedence::Block,
        };
        Self::new(precedence, tokens)
    }

    /// The tokens, in parentheses if they bind more loosely than `precedence`.
    pub fn at(&self, precedence: Precedence) -> TokenStream {
        if self.precedence < precedence { quote!((#self)) } else { self.tokens.clone() }
    }

    /// `self operator right`, associating to the left.
    pub fn binary(&self, operator: TokenStream, precedence: Precedence, right: &Self) -> Self {
        // Casts are set off: in `a as i64 < b`, the `<` would open type arguments.
        let side = |side: &Self, is_loose: bool| {
            let is_loose = is_loose || side.precedence == Precedence::Cast;
            if is_loose { quote!((#side)) } else { side.tokens.clone() }
        };
        let is_chained = precedence == Precedence::Comparison && self.precedence == precedence;
        let left = side(self, self.precedence < precedence || is_chained);
        let right = side(right, right.precedence <= precedence);
        Self::new(precedence, quote!(#left #operator #right))
    }

    pub fn prefix(&self, operator: TokenStream) -> Self {
        let operand = self.at(Precedence::Postfix);
        Self::new(Precedence::Prefix, quote!(#operator #operand))
    }

    pub fn borrowed(&self) -> TokenStream {
        // The group lets `emit::tidy` cancel this against a `*`.
        let operand = Group::new(Delimiter::None, self.at(Precedence::Prefix));
        quote!(&#operand)
    }

    /// `self.call`.
    pub fn method(&self, call: TokenStream) -> Self {
        let receiver = self.at(Precedence::Postfix);
        Self::atom(quote!(#receiver.#call))
    }

    /// The code less a final `.as_borrowed()`, for when it is only to be looked at.
    pub fn unborrowed(self) -> Self {
        let mut trees: Vec<_> = self.tokens.clone().into_iter().collect();
        match &trees[..] {
            [.., TokenTree::Ident(method), _]
                if method == "as_borrowed" && is_chain(&self.tokens) =>
            {
                trees.truncate(trees.len() - 3);
                return Self::atom(trees.into_iter().collect());
            }
            [.., TokenTree::Ident(method), _]
                if method != "as_borrowed" && is_chain(&self.tokens) =>
            {
                return self;
            }
            _ => {}
        }
        match syn::parse2::<syn::Expr>(self.tokens.clone()) {
            Ok(syn::Expr::MethodCall(call)) if call.method == "as_borrowed" => {
                Self::atom(call.receiver.into_token_stream())
            }
            _ => self,
        }
    }

    pub fn cast(&self, ty: impl ToTokens) -> Self {
        let operand = self.at(Precedence::Prefix);
        Self::new(Precedence::Cast, quote!(#operand as #ty))
    }

    /// The tokens as one invisible group, which keeps its meaning wherever it is put.
    pub fn finish(self) -> TokenStream {
        if self.precedence == Precedence::Postfix {
            return self.tokens;
        }
        Group::new(Delimiter::None, self.tokens).into_token_stream()
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.precedence == other.precedence && self.tokens.to_string() == other.tokens.to_string()
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// Whether the tokens are plainly a name with fields, calls and `?` after it, which spares parsing them.
fn is_chain(tokens: &TokenStream) -> bool {
    let mut wants_name = true;
    let fits = tokens.clone().into_iter().all(|tree| match tree {
        TokenTree::Ident(name) => {
            std::mem::take(&mut wants_name) && name != "if" && name != "match" && name != "return"
        }
        TokenTree::Group(group) => !wants_name && group.delimiter() == Delimiter::Parenthesis,
        TokenTree::Punct(mark) => {
            let is_first = !std::mem::replace(&mut wants_name, mark.as_char() != '?');
            matches!((mark.as_char(), is_first), ('.' | '?', true) | (':', _))
        }
        TokenTree::Literal(_) => false,
    });
    fits && !wants_name
}
