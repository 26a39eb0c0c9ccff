//! Establishes which representation an occurrence has, and parses its framing (section 9.3.2).

use dfdl_runtime::__private::{Atom, Pad, TextLayout};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::element::is_one_of;
use crate::emit::block::{Block, Place, number};
use crate::emit::function::{Emitter, Env};
use crate::emit::{literal, types};
use crate::expr::Emit;
use crate::expr::Expr;
use crate::front::shape::{SlotId, ValueType};
use crate::plan::{
    Alignment, Content, Delimiters, Empty, Framing, Length, Literals, Nil, NilForm, Outcome,
    Representation, Text,
};

/// How often something holds of the occurrences of an element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum When {
    Always,
    Never,
    /// The variable `is_required` tells.
    Sometimes,
}

#[derive(Clone, Copy)]
pub struct Occurrence<'o> {
    /// `None` for a length prefix.
    pub slot: Option<SlotId>,
    pub ty: ValueType,
    /// What to call its value.
    pub name: &'o Ident,
    pub required: When,
    /// Whether it is a point of uncertainty of its own; if `Sometimes`, unless it is required.
    pub uncertain: When,
    pub closing_tests: &'o [Expr],
}

pub(super) fn align(alignment: &Alignment) -> TokenStream {
    let bits = number(alignment.bits);
    if alignment.is_needed.get() { quote!(p.align(#bits)?;) } else { TokenStream::new() }
}

pub(super) fn align_text(text: &Text) -> TokenStream {
    if text.is_manually_aligned && text.alignment.is_needed.get() {
        quote!(p.require_byte_boundary()?;)
    } else {
        align(&text.alignment)
    }
}

pub(super) fn skip(length_bits: u64) -> TokenStream {
    let bits = number(length_bits);
    if length_bits > 0 { quote!(p.skip(#bits)?;) } else { TokenStream::new() }
}

/// The pad character or byte of `text`.
fn pad_literal(text: &Text) -> Literals {
    let (source, atom) = match text.layout.pad {
        Pad::Character(c) => (format!("%#{};", u32::from(c)), Atom::Char(c)),
        Pad::Byte(byte) => (format!("%#r{byte:02X};"), Atom::Byte(byte)),
        Pad::None => ("%ES;".into(), Atom::Es),
    };
    Literals { source, alternatives: vec![vec![atom]] }
}

impl Emitter<'_> {
    /// The leading skip, the alignment, and the bit order that holds from there on.
    pub(super) fn parse_left(&self, framing: &Framing) -> TokenStream {
        [
            skip(framing.leading_skip_bits),
            align(&framing.alignment),
            self.set_bit_order(framing.bit_order),
        ]
        .into_iter()
        .collect()
    }

    pub(super) fn parse_initiator(
        &mut self,
        framing: &Framing,
        env: &Env,
        occurrence: Option<&Occurrence<'_>>,
    ) -> TokenStream {
        let Some(initiator) = &env.initiator else { return TokenStream::new() };
        let is_computed = framing.initiator.as_ref().is_some_and(|it| it.value.is_computed());
        let check = (framing.is_initiated && is_computed)
            .then(|| quote!(rt::Parser::require_length(#initiator)?;));
        let in_group = framing.initiator_discriminates.then(|| {
            match self.f.index.clone().filter(|_| !self.f.is_gathering) {
                Some(index) => quote!(if #index == 0 { p.discriminate(); }),
                None => quote!(p.discriminate();),
            }
        });
        let in_array = match occurrence.filter(|_| framing.is_initiated).map(|it| it.uncertain) {
            Some(When::Always) => quote!(p.discriminate();),
            Some(When::Sometimes) => quote!(if !is_required {
                p.discriminate();
            }),
            _ => quote!(),
        };
        quote!(#check p.initiator(#initiator)?; #in_array #in_group)
    }

    pub(super) fn parse_terminator(&mut self, framing: &Framing, env: &Env) -> TokenStream {
        let Some(terminator) = &env.terminator else { return TokenStream::new() };
        let method = if framing.terminator_can_be_missing {
            quote!(final_terminator)
        } else {
            quote!(terminator)
        };
        let (order, scope) = (self.set_bit_order(framing.bit_order), self.scope());
        quote!(#order p.#method(#terminator, #scope)?;)
    }

    pub(super) fn parse_representation(
        &mut self,
        representation: &Representation,
        occurrence: &Occurrence<'_>,
    ) -> Block {
        let mut statements = TokenStream::new();
        let env = self.env(&representation.framing, &mut statements);
        statements.extend(self.parse_left(&representation.framing));
        let mut normal = self.normal_or_empty(representation, &env, occurrence);
        if let (Some(Nil::Literal { .. }), Some(slot)) = (&representation.nil, occurrence.slot) {
            let (probe, site) = (self.nil_probe(representation, &env, occurrence), self.site(slot));
            let (skip, other) =
                (skip(representation.framing.trailing_skip_bits), normal.contents());
            statements.extend(quote!(let nil = p.probe(|p| { #probe })?;));
            normal = Block::of(quote!(if nil { #skip p.nil(#site) } else { #other }));
        }
        normal.after(statements)
    }

    /// The body of a closure that tells whether the data is a literal nil.
    fn nil_probe(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
    ) -> TokenStream {
        let Some(Nil::Literal { literals, form, ignore_case, delimiters }) = &representation.nil
        else {
            return quote!(Ok(false));
        };
        let framing = &representation.framing;
        let initiator =
            delimiters.initiator.then(|| self.parse_initiator(framing, env, Some(occurrence)));
        let (scope, mut found) = self.with_delimiter(env.terminator.as_ref(), |this| {
            match (&representation.content, form) {
                (Content::Text(text), NilForm::Text) => {
                    let value = literal::literals(&literals.alternatives, *ignore_case);
                    let name = this.constant("NIL", quote!(&rt::Literals), quote!(&#value));
                    Block::new(
                        this.extract_text(representation, text, env, occurrence),
                        quote!(#name.matches(&text)),
                    )
                }
                (Content::Complex(_), _) if !representation.length.is_box() => {
                    let scope = this.scope();
                    let lengths = this.keep_data_lengths(occurrence, env, &quote!(0));
Block::new(lengths, quote!(p.is_at_delimiter(#scope)?))
                }
                _ => {
                    let (extent, length_bits) = this.extent(representation, env);
                    let literals = this.literal_delimiter("nil", literals, *ignore_case, env);
                    let lengths = this.keep_data_lengths(occurrence, env, &length_bits);
let matches = match (form, &representation.content) {
(NilForm::Repeated, _) => quote!(is_repeated(#literals, #length_bits)),
(_, Content::Text(text)) if text.layout.pad != Pad::None => {
let pad = this.literal_delimiter("pad", &pad_literal(text), false, env);
let TextLayout { left, right, .. } = text.layout;
quote!(is_padded_literal(#literals, #length_bits, #pad, [#left, #right]))
}
_ => quote!(is_literal(#literals, #length_bits)),
};
Block::new(quote!(#extent #lengths), quote!(p.#matches?))
                }
            }
        });
        if delimiters.terminator {
            let (matches, terminator) = (&found.value, self.parse_terminator(framing, env));
            found.statements.extend(quote!(if !#matches { return Ok(false); } #terminator));
            found.value = quote!(true);
        } else if let Some(terminator) = &env.terminator
            && delimiters.initiator == framing.initiator.is_some()
        {
            // With all the delimiters of a value, it is one.
            let (matches, scope) = (&found.value, self.scope());
            found.value = quote!(#matches && !p.is_at_terminator(#terminator, #scope)?);
        }
        found.after(quote!(#initiator #scope)).result().contents()
    }

    fn normal_or_empty(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
    ) -> Block {
        let framing = &representation.framing;
        let is_distinct = |empty: &&Empty| {
            let has_none = empty.delimiters == Delimiters { initiator: false, terminator: false };
            let can_exist = !matches!(representation.content, Content::Binary(_))
                || empty.if_required != Outcome::Content;
            // With no delimiters, an optional occurrence that is empty is just absent.
            empty.delimiters != framing.delimiters()
                && !(has_none && occurrence.required == When::Never)
                && can_exist
        };
        let Some(empty) = representation.empty.as_ref().filter(is_distinct) else {
            return self.delimited_content(representation, env, occurrence, None);
        };
        let body = self
            .delimited_content(representation, env, occurrence, Some(empty.delimiters))
            .result()
            .expression();
        Block::of(quote!(p.normal_or_empty(|p, as_empty| #body)?))
    }

    /// Everything from the initiator on. With `if_empty`, the variable `as_empty` tells whether to
    /// expect the empty representation, which has those delimiters.
    fn delimited_content(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        if_empty: Option<Delimiters>,
    ) -> Block {
        let (framing, name) = (&representation.framing, occurrence.name);
        let unless_empty = |is_kept: Option<bool>, code: TokenStream| {
            if is_kept == Some(false) && !code.is_empty() {
                quote!(if !as_empty { #code })
            } else {
                code
            }
        };
        let initiator = unless_empty(
            if_empty.map(|it| it.initiator),
            self.parse_initiator(framing, env, Some(occurrence)),
        );
        // With other delimiters than those of the empty representation, zero length is normal.
        let is_possible =
            |empty: &&Empty| if_empty.is_some() || empty.delimiters == framing.delimiters();
        let outcomes = representation.empty.as_ref().filter(is_possible).map(|empty| {
            match occurrence.required {
                When::Always => [empty.if_required; 2],
                When::Never => [empty.if_optional; 2],
                When::Sometimes => [empty.if_required, empty.if_optional],
            }
        });
        let special = match outcomes.unwrap_or([Outcome::Content; 2]) {
            [Outcome::Content, Outcome::Content] => None,
            [Outcome::Content, _] => Some(quote!(&&!is_required)),
            [_, Outcome::Content] => Some(quote!(&&is_required)),
            _ => Some(quote!()),
        };
        let (scope, mut block) = self.with_delimiter(env.terminator.as_ref(), |this| {
            let guard = if_empty.filter(|_| !representation.length.is_box()).map(|_| {
                let scope = this.scope();
                quote!(if as_empty { p.require_delimiter(#scope)?; })
            });
            let (block, is_empty) = this.parse_content(
                representation,
                env,
                occurrence,
                special.is_some() || if_empty.is_some(),
            );
            let check = if_empty.map(|_| quote!(if as_empty { p.require_empty(#is_empty)?; }));
            let Block { statements, value } = this.wrap_nillable(representation, occurrence, block);
            let value = match &special {
                Some(special) => {
                    let is_empty = if if_empty.is_some() { quote!(as_empty) } else { is_empty };
                    quote!(if #is_empty #special { None } else { Some(#value) })
                }
                None => value,
            };
            Block::new(quote!(#guard #statements #check), value)
        });
        block = block.after(quote!(#initiator #scope));
        let terminator =
            unless_empty(if_empty.map(|it| it.terminator), self.parse_terminator(framing, env));
        let is_complex = matches!(representation.content, Content::Complex(_));
        let right =
            [terminator, skip(framing.trailing_skip_bits)].into_iter().collect::<TokenStream>();
        let resume = occurrence
            .slot
            .filter(|_| is_complex && (special.is_some() || !right.is_empty()))
            .map(|slot| {
                let site = self.site(slot);
                quote!(p.at(#site);)
            });
        // Only then is the value in its variable, as the tests expect it.
        let has_value = is_complex && special.is_none();
        self.f.occurrence = name.clone();
        let right = self.closing(right, if has_value { occurrence.closing_tests } else { &[] });
        block.then(name, quote!(#resume #right));
        let is_absent =
            representation.empty.as_ref().is_some_and(|it| it.if_required == Outcome::Nothing);
        match outcomes.filter(|_| special.is_some()) {
            Some(outcomes) => {
                block.bind(name);
                Block { value: self.or_outcome(occurrence, outcomes, is_absent), ..block }
            }
            None => block,
        }
    }

    /// A value as an occurrence of an element that may be nillable.
    fn wrap_nillable(
        &mut self,
        representation: &Representation,
        occurrence: &Occurrence<'_>,
        block: Block,
    ) -> Block {
        match (&representation.nil, occurrence.slot) {
            (Some(Nil::Logical(values, ignore_case)), Some(slot)) => {
                let is_nil = if *ignore_case {
                    let atoms = |text: &str| text.chars().map(Atom::Char).collect();
                    let texts: Vec<_> =
                        values.iter().filter_map(|it| it.as_str()).map(atoms).collect();
                    let name =
                        self.constant("NIL", quote!(rt::Literals), literal::literals(&texts, true));
                    quote!(#name.matches(&it))
                } else {
                    is_one_of(&Place::value(quote!(it)), occurrence.ty, values)
                };
                let site = self.site(slot);
                block.map(|value| quote!({ let it = #value; if #is_nil { p.nil(#site) } else { rt::Nillable::Value(it) } }))
            }
            (Some(_), _) => block.map(|value| quote!(rt::Nillable::Value(#value))),
            (None, _) => block,
        }
    }

    /// Takes the `Option` in the occurrence's variable, which is `None` for an empty one.
    fn or_outcome(
        &mut self,
        occurrence: &Occurrence<'_>,
        [if_required, if_optional]: [Outcome; 2],
        is_absent: bool,
    ) -> TokenStream {
        let name = occurrence.name;
        let value = occurrence.slot.and_then(|id| {
            let (slot, site) = (self.slot(id), self.site(id));
            match if_required {
                Outcome::Nil => Some(quote!(p.nil(#site))),
                Outcome::Default => {
                    let value = types::default_value(self.shapes, slot).ok()??;
                    Some(if slot.element.nillable {
                        quote!(rt::Nillable::Value(#value))
                    } else {
                        value
                    })
                }
                _ => None,
            }
        });
        match value {
            Some(value) if if_optional == Outcome::Nothing && if_required != if_optional => {
                quote!(match #name { Some(it) => it, None if is_required => #value, None => return Err(rt::OMITTED) })
            }
            Some(value) if if_required == Outcome::Nil => quote!(#name.unwrap_or_else(|| #value)),
            Some(value) => quote!(#name.unwrap_or(#value)),
            None if is_absent => quote!(#name.ok_or(rt::ABSENT)?),
            None => quote!(#name.ok_or(rt::OMITTED)?),
        }
    }

    /// Statements that find the length of the content, and that length as a `usize`.
    pub(super) fn extent(
        &mut self,
        representation: &Representation,
        env: &Env,
    ) -> (TokenStream, TokenStream) {
        let (mut statements, charset) = (TokenStream::new(), &env.charset);
        let in_characters = |unit, length: TokenStream| match unit {
            crate::plan::Unit::Character => {
                quote!({ let length = #length; p.characters_bits(length, #charset)? })
            }
            crate::plan::Unit::Bits(_) => length,
        };
        let length_bits = match &representation.length {
            Length::Specified { amount, unit } => in_characters(*unit, self.scaled(amount, *unit)),
            Length::Prefixed(prefix) => {
                statements.extend(self.parse_prefix(prefix));
                statements.extend(self.set_bit_order(representation.framing.bit_order));
                let unit_bits =
                    number(if let crate::plan::Unit::Bits(bits) = prefix.unit { bits } else { 1 });
                in_characters(prefix.unit, quote!(rt::scale(length, #unit_bits)))
            }
            Length::Pattern(Some(program)) => {
                let pattern = self.pattern(program);
                quote!(p.pattern_bits(&#pattern, #charset)?)
            }
            Length::Delimited => {
                let scope = self.scope();
                quote!(rt::scan_bytes_bits(p, #scope)?)
            }
            _ => quote!(p.rest_bits()),
        };
        if let Content::Text(text) = &representation.content {
            statements.extend(align_text(text));
        }
        if representation.length.fixed_bits().is_some() {
            return (statements, length_bits);
        }
        (quote!(#statements let length_bits = #length_bits;), quote!(length_bits))
    }
}
