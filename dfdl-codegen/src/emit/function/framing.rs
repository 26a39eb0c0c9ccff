//! The run-time values of a term's properties.

use dfdl_runtime::__private::{self as rt, BitOrder, ByteOrder, Position, Suppression};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::Emitter;
use crate::emit::block::number;
use crate::emit::{encoding, escape, literal};
use crate::expr::{Emit, Expr, emit_str};
use crate::front::lower::Computed;
use crate::front::lower::escape::EscapeScheme;
use crate::plan::{Charset, Delimiter, DelimiterValue, Fill, Framing, Literals, Separator, Unit};

/// A term's properties, as expressions that can be used more than once.
pub struct Env {
    pub charset: TokenStream,
    constant_charset: Option<rt::Charset>,
    pub initiator: Option<TokenStream>,
    pub terminator: Option<TokenStream>,
    pub new_line: TokenStream,
    pub fill: TokenStream,
}

pub fn variant(value: impl std::fmt::Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

pub fn bit_order(order: BitOrder) -> TokenStream {
    let order = variant(order);
    quote!(rt::BitOrder::#order)
}

impl Emitter<'_> {
    fn constant_charset(&mut self, charset: rt::Charset) -> TokenStream {
        encoding::feature(charset.encoding).into_iter().for_each(|it| self.require_feature(it));
        let hint = crate::names::snake_case(charset.encoding.name().trim_start_matches("X-DFDL-"))
            .to_uppercase();
        self.shared
            .constant(&hint, quote!(rt::Charset), encoding::charset(charset))
            .into_token_stream()
    }

    pub fn charset(&mut self, charset: &Charset) -> TokenStream {
        match charset {
            Charset::Constant(charset) => self.constant_charset(*charset),
            Charset::Computed { name, utf16_variable, replace_errors } => {
                self.property("charset", quote!(rt::Charset), |this| {
                    let name = emit_str(name, this);
                    quote!(rt::charset(#name, #utf16_variable, #replace_errors)?)
                })
            }
        }
    }

    /// Evaluates a term's computed properties, in `statements`.
    pub fn env(&mut self, framing: &Framing, statements: &mut TokenStream) -> Env {
        let mut evaluate = |this: &mut Self, name: &str, value: TokenStream| {
            let name = this.f.fresh(name);
            statements.extend(quote!(let #name = #value;));
            name.into_token_stream()
        };
        let (charset, constant_charset) = match &framing.charset {
            Some(Charset::Constant(charset)) => (self.constant_charset(*charset), Some(*charset)),
            Some(computed) => {
                let value = self.charset(computed);
                (evaluate(self, "encoding", value), None)
            }
            // Only bytes are matched or written.
            None => {
                let charset = rt::Charset::new(rt::Encoding::Latin1, true);
                (encoding::charset(charset), Some(charset))
            }
        };
        let new_line = match &framing.new_line {
            Some(Computed::Constant(text)) => quote!(#text),
            Some(Computed::Expression(value)) => {
                let text = emit_str(value, self);
                evaluate(self, "new_line", quote!(rt::literal::parse_new_line(#text)?))
            }
            None => quote!("\n"),
        };
        let fill = match framing.fill {
            Fill::Byte(byte) => number(byte.into()),
            Fill::Character(c) => evaluate(self, "fill_byte", quote!(rt::fill_byte(#c, #charset)?)),
        };
        let mut env =
            Env { charset, constant_charset, initiator: None, terminator: None, new_line, fill };
        env.initiator =
            framing.initiator.as_ref().map(|it| self.delimiter("initiator", it, &env, statements));
        env.terminator = framing
            .terminator
            .as_ref()
            .map(|it| self.delimiter("terminator", it, &env, statements));
        env
    }

    /// A `&rt::Delimiter`. If it is computed, that is done in `statements`.
    pub fn delimiter(
        &mut self,
        role: &str,
        delimiter: &Delimiter,
        env: &Env,
        statements: &mut TokenStream,
    ) -> TokenStream {
        let value = self.delimiter_value(role, &delimiter.value, delimiter.ignore_case, env);
        if matches!(delimiter.value, DelimiterValue::Constant(_)) && env.constant_charset.is_some()
        {
            return value;
        }
        let name = self.f.fresh(role);
        statements.extend(quote!(let #name = #value;));
        name.into_token_stream()
    }

    fn delimiter_value(
        &mut self,
        role: &str,
        value: &DelimiterValue,
        ignore_case: bool,
        env: &Env,
    ) -> TokenStream {
        let charset = &env.charset;
        match value {
            DelimiterValue::Constant(literals) => {
                self.literal_delimiter(role, literals, ignore_case, env)
            }
            DelimiterValue::If(condition, arms) => {
                let condition = self.expression(condition);
                let [then, otherwise] =
                    [0, 1].map(|arm| self.delimiter_value(role, &arms[arm], ignore_case, env));
                quote!(if #condition { #then } else { #otherwise })
            }
            DelimiterValue::Computed(text) => {
                let value = self.computed_delimiter(text, charset, ignore_case);
                quote!(&#value)
            }
        }
    }

    pub fn literal_delimiter(
        &mut self,
        role: &str,
        literals: &Literals,
        ignore_case: bool,
        env: &Env,
    ) -> TokenStream {
        let Literals { source, alternatives } = literals;
        let Some(constant) = env.constant_charset else {
            let charset = &env.charset;
            return quote!(&rt::Delimiter::parse(#source, #charset, #ignore_case)?);
        };
        let value = literal::delimiter(source, alternatives, constant, ignore_case);
        let name = self.constant(&role.to_uppercase(), quote!(&rt::Delimiter), quote!(&#value));
        quote!(#name)
    }

    /// A `&rt::EscapeScheme`.
    pub fn escape_scheme(&mut self, scheme: &EscapeScheme) -> TokenStream {
        let mut is_computed = false;
        let value = self.property("escape_scheme", quote!(rt::EscapeScheme), |this| {
            let value = escape::scheme(scheme, !this.parses(), this);
            is_computed = !this.shared.is_constant(&value);
            // A computed one is a reference to a temporary.
            value.into_iter().skip(usize::from(is_computed)).collect()
        });
        if is_computed { quote!(&#value) } else { value }
    }

    /// The last two arguments of a sequence's separators.
    pub fn separator_policy(&self, separator: &Separator) -> TokenStream {
        let (position, suppression): (Position, Suppression) =
            (separator.position, separator.suppression);
        let (position, suppression) = (variant(position), variant(suppression));
        quote!(rt::Position::#position, rt::Suppression::#suppression)
    }

    /// Sets a term's bit order, unless the schema has only one.
    pub fn set_bit_order(&self, order: Option<BitOrder>) -> TokenStream {
        let state = self.state();
        let order = order.filter(|_| self.plan.bit_orders.len() > 1).map(bit_order);
        let skip = |order: &TokenStream| {
            (self.plan.conventions.skips_at_order_change && self.parses())
                .then(|| quote!(if p.bit_order != #order { p.align(8)?; }))
        };
        order
            .map(|order| {
                let skip = skip(&order);
                quote!(#skip #state.set_bit_order(#order)?;)
            })
            .unwrap_or_default()
    }

    pub fn unparse_bit_order(&self, order: Option<BitOrder>, env: &Env) -> TokenStream {
        let (set, fill) = (self.set_bit_order(order), &env.fill);
        let skips = self.plan.conventions.skips_at_order_change && !set.is_empty();
        let order = order.filter(|_| skips).map(bit_order).into_iter();
        quote!(#(if u.bit_order != #order { u.align(8, #fill); })* #set)
    }

    pub fn bit_order_tokens(&self, order: BitOrder) -> TokenStream {
        bit_order(order)
    }

    /// An `rt::ByteOrder`. If it is computed, that is done in `statements`.
    pub fn byte_order(
        &mut self,
        order: &Computed<ByteOrder>,
        statements: &mut TokenStream,
    ) -> TokenStream {
        match order {
            Computed::Constant(order) => {
                let order = variant(order);
                quote!(rt::ByteOrder::#order)
            }
            Computed::Expression(text) => {
                let value = self.computed_byte_order(text);
                statements.extend(quote!(let order = #value;));
                quote!(order)
            }
        }
    }

    /// The usual expression picks between two constants, and needs no strings at run time.
    fn computed_byte_order(&mut self, text: &Expr) -> TokenStream {
        let constant = |arm: &Expr| rt::byte_order(arm.constant()?.as_str()?).ok().map(variant);
        if let Some((condition, then, otherwise)) = text.as_if()
            && let (Some(then), Some(otherwise)) = (constant(then), constant(otherwise))
            && then != otherwise
        {
            let condition = self.expression(condition);
            return quote!(if #condition { rt::ByteOrder::#then } else { rt::ByteOrder::#otherwise });
        }
        let text = emit_str(text, self);
        quote!(rt::byte_order(#text)?)
    }

    /// A length as a `usize` of bits, or of characters if their width is unknown.
    pub fn scaled(&mut self, amount: &Expr, unit: Unit) -> TokenStream {
        let unit_bits = if let Unit::Bits(bits) = unit { bits } else { 1 };
        let constant = amount
            .constant()
            .and_then(|it| u32::try_from(it.as_i128()? * i128::from(unit_bits)).ok());
        constant.map(|length| number(length.into())).unwrap_or_else(|| {
            let is_signed = amount.ty().is_signed();
            let (amount, unit_bits) = (self.expression(amount), number(unit_bits));
            let amount = if is_signed { quote!(rt::non_negative_length(#amount)?) } else { amount };
            quote!(rt::scale(#amount, #unit_bits))
        })
    }
}
