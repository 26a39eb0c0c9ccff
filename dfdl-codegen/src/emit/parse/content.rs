//! Parses the content region, and notes the lengths that paths ask for.

use dfdl_runtime::__private::{BytePadding, Padding};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::representation::{Occurrence, When, align_text};
use crate::emit::block::{Block, number};
use crate::emit::function::{Emitter, Env};
use crate::emit::{boolean, calendar, facet, number as numbers};
use crate::expr::Emit;
use crate::front::shape::{Cardinality, SlotId, ValueType};
use crate::plan::{
    Content, Conversion, FrameId, Kept, Length, Measure, Prefix, Region, Representation, Text, Unit,
};

impl Emitter<'_> {
    /// The content, and whether it is empty. That is valid only if it is `asked`, and is known
    /// before the value is computed.
    pub(super) fn parse_content(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        asked: bool,
    ) -> (Block, TokenStream) {
        let slot = occurrence.slot.filter(|&slot| self.is_measured(slot));
        let start = (asked || slot.is_some()).then(|| quote!(let start_bits = p.position_bits;));
        let took_nothing = asked.then(|| quote!(let is_empty = p.position_bits == start_bits;));
        let block = match &representation.content {
            Content::Complex(id) => {
                let mut block = self.parse_complex(*id, representation, env, occurrence, start);
                block.then(occurrence.name, quote!(#took_nothing));
                block
            }
            Content::Text(text) => {
                let keeps_zero = keeps_zero(text);
                let extract =
                    self.extract_marked_text(representation, text, env, start, !keeps_zero);
                let lengths = slot.map(|slot| self.keep_text_lengths(slot, text, env));
                let mut value = self.convert_text(text);
                if let Some(trim) = self.trim(text.trim).filter(|_| keeps_zero) {
                    let convert = Block::of(value).result().expression();
                    value = quote!(#trim.trim_zeros(&text, |text| #convert)?);
                }
                let general = Block::new(quote!(#extract #lengths #took_nothing), value);
                let encoded = representation.encoded_number().filter(|_| !asked && slot.is_none());
                match encoded
                    .and_then(|(plan, bytes)| numbers::parse_bytes(plan, &quote!(it), bytes, self))
                {
                    Some(quick) => {
                        let general = general.contents();
                        Block::of(
                            quote!(if let Some(it) = p.encoded(|it| #quick) { it } else { #general }),
                        )
                    }
                    None => general,
                }
            }
            _ => {
                let (mut statements, length_bits) = self.extent(representation, env);
                statements.extend(self.keep_data_lengths(occurrence, env, &length_bits));
                statements.extend(asked.then(|| quote!(let is_empty = #length_bits == 0;)));
                let block = self.parse_binary(representation, &length_bits);
                // Empty content has no length for its type to refuse.
                let block = if asked { Block::of(block.expression()) } else { block };
                block.after(statements)
            }
        };
        (block, quote!(is_empty))
    }

    fn parse_complex(
        &mut self,
        id: FrameId,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        start: Option<TokenStream>,
    ) -> Block {
        let (name, is_box) = (occurrence.name, representation.length.is_box());
        let mut statements = TokenStream::new();
        let keep = |this: &mut Self, region, end_bits| {
            occurrence
                .slot
                .map(|slot| this.keep_lengths(slot, region, env, quote!(start_bits), end_bits))
                .unwrap_or_default()
        };
        let call = if is_box {
            let (extent, length_bits) = self.extent(representation, env);
            let mut content_length = keep(self, Region::Content, quote!(p.limit_bits));
            // A prefix is written from the value's length, so children may read it as that.
            if matches!(representation.length, Length::Prefixed(_)) {
                content_length.extend(keep(self, Region::Value, quote!(p.limit_bits)));
            }
            statements.extend(
                quote!(#extent #start let outer = p.open_box(#length_bits)?; #content_length),
            );
            self.without_delimiters(|this| this.call(id, quote!()))
        } else {
            statements.extend(start);
            self.call(id, quote!())
        };
        statements.extend(self.enter(id));
        let inner = occurrence.slot.and_then(|slot| Some((slot, self.kept(Kept::Inner(slot))?)));
        let mut block = match inner {
            Some((slot, field)) => {
                let keep = self.store(slot, field, quote!(inner));
                Block::new(
                    quote!(#statements let (#name, inner) = #call?; #keep),
                    name.to_token_stream(),
                )
            }
            None if self.plan.has_shadow(self.plan[id].shape) => {
                Block::new(statements, quote!(#call?.0))
            }
            None => Block::new(statements, quote!(#call?)),
        };
        block.then(name, keep(self, Region::Value, quote!(p.position_bits)));
        block.then(
            name,
            if is_box {
                quote!(p.close_box(outer);)
            } else {
                keep(self, Region::Content, quote!(p.position_bits))
            },
        );
        block
    }

    /// Puts something about the current occurrence in a field of the shadow.
    fn store(&mut self, slot: SlotId, field: TokenStream, value: TokenStream) -> TokenStream {
        if self.slot(slot).cardinality != Cardinality::Array {
            return quote!(#field = Some(#value););
        }
        let index = self.occurs_index();
        quote!(#field.put(#index, #value);)
    }

    fn keep_lengths(
        &mut self,
        slot: SlotId,
        region: Region,
        env: &Env,
        start_bits: TokenStream,
        end_bits: TokenStream,
    ) -> TokenStream {
        let charset = &env.charset;
        let stores = self.kept_lengths(slot, region).into_iter().map(|(measure, field)| {
            let length = match measure {
                Measure::Bits => quote!(rt::distance(#start_bits, #end_bits)),
                Measure::Characters => {
                    quote!(p.characters_between(#start_bits, #end_bits, #charset)?)
                }
            };
            self.store(slot, field, length)
        });
        stores.collect()
    }

    /// Notes the lengths of content that comes next, and is all value.
    pub(super) fn keep_data_lengths(
        &mut self,
        occurrence: &Occurrence<'_>,
        env: &Env,
        length_bits: &TokenStream,
    ) -> TokenStream {
        let Some(slot) = occurrence.slot else { return TokenStream::new() };
        let start_bits = quote!(p.position_bits);
        let end_bits = match length_bits.to_string().as_str() {
            "0" => start_bits.clone(),
            _ => quote!(#start_bits.saturating_add(#length_bits)),
        };
        let keep =
            |region| self.keep_lengths(slot, region, env, start_bits.clone(), end_bits.clone());
        [Region::Value, Region::Content].into_iter().map(keep).collect()
    }

    /// A value's length leaves out its padding, but not its escapes (section 18.5.3).
    fn keep_text_lengths(&mut self, slot: SlotId, text: &Text, env: &Env) -> TokenStream {
        let mut statements = self.keep_lengths(
            slot,
            Region::Content,
            env,
            quote!(start_bits),
            quote!(p.position_bits),
        );
        if text.trim == Padding::NONE && text.trim_bytes.is_none() {
            statements.extend(self.keep_lengths(
                slot,
                Region::Value,
                env,
                quote!(start_bits),
                quote!(p.position_bits),
            ));
            return statements;
        }
        for (measure, field) in self.kept_lengths(slot, Region::Value) {
            let (trim, store) = (
                self.trim(text.trim),
                self.store(slot, field, text_length(measure, quote!(&text), env)),
            );
            let method = if keeps_zero(text) { quote!(trim_number) } else { quote!(trim) };
            statements.extend(match trim {
                Some(trim) => quote!({ let text = #trim.#method(text.as_borrowed()); #store }),
                None => store,
            });
        }
        statements
    }

    /// Statements that leave the trimmed text in `text`.
    pub(super) fn extract_text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        occurrence: &Occurrence<'_>,
    ) -> TokenStream {
        let slot = occurrence.slot.filter(|&slot| self.is_measured(slot));
        let extract = self.extract_marked_text(
            representation,
            text,
            env,
            slot.map(|_| quote!(let start_bits = p.position_bits;)),
            true,
        );
        let lengths = slot.map(|slot| self.keep_text_lengths(slot, text, env));
        quote!(#extract #lengths)
    }

    /// Likewise, with `mark` run where the content starts.
    fn extract_marked_text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        mark: Option<TokenStream>,
        trims: bool,
    ) -> TokenStream {
        let (charset, trim) = (&env.charset, self.trim(text.trim).filter(|_| trims));
        let trim_bytes = text.trim_bytes.map(|BytePadding { byte, left, right }| {
            quote!(rt::BytePadding { byte: #byte, left: #left, right: #right })
        });
        if matches!(representation.length, Length::Delimited) {
            let (align, scope, step) = (align_text(text), self.scope(), self.step("scan_text"));
            let scan = |escape| match &trim_bytes {
                Some(trim) => quote!(p.scan_in_pad_bytes(#scope, #charset, #trim, #escape)?),
                None => {
                    let trim = trim.unwrap_or(quote!(rt::Padding::NONE));
                    quote!(rt::#step(p, #scope, #charset, #trim, #escape)?)
                }
            };
            let Some(scheme) = text.escape.as_ref().map(|it| self.escape_scheme(it)) else {
                let scan = scan(quote!(None));
                return quote!(#align #mark let text = #scan;);
            };
            let scan = scan(quote!(Some(it)));
            return quote!(#align #mark let it = #scheme; let text = #scan;);
        }
        let (extent, length_bits) = self.extent(representation, env);
        if let Some(trim) = trim_bytes {
            return quote!(#extent #mark let text = p.text_in_pad_bytes(#length_bits, #charset, #trim)?;);
        }
        // A length that was found by decoding has no room for part of a character.
        let is_decoded = match &representation.length {
            Length::Specified { unit, .. } => *unit == Unit::Character,
            Length::Prefixed(prefix) => prefix.unit == Unit::Character,
            length => matches!(length, Length::Pattern(_)),
        };
        let method = self.step(if is_decoded || self.plan.conventions.decodes_fragments {
            "exact_text"
        } else {
            "text"
        });
        let read = quote!(p.#method(#length_bits, #charset)?);
        let read = trim.map_or(read.clone(), |trim| quote!(#trim.trim(#read)));
        quote!(#extent #mark let text = #read;)
    }

    fn trim(&mut self, padding: Padding) -> Option<TokenStream> {
        let Padding { character, left, right } = padding;
        let value = quote!(rt::Padding { character: #character, left: #left, right: #right });
        (padding != Padding::NONE)
            .then(|| self.shared.constant("TRIM", quote!(rt::Padding), value).into_token_stream())
    }

    fn convert_text(&mut self, text: &Text) -> TokenStream {
        let source = &quote!(text.as_str());
        match &text.conversion {
            Conversion::String => quote!(text),
            Conversion::Object => quote!(rt::expr::object_from_text(text)),
            Conversion::Number(number) => numbers::parse_text(number, source, self),
            Conversion::Boolean(plan) => boolean::parse_text(plan, source, self),
            Conversion::Calendar(plan) => calendar::parse_text(plan, source, self),
        }
    }

    /// Statements that leave the content's length, in its own unit, in `length`.
    pub(super) fn parse_prefix(&mut self, prefix: &Prefix) -> TokenStream {
        let name = format_ident!("prefix");
        let occurrence = Occurrence {
            slot: None,
            ty: ValueType::Simple(prefix.primitive),
            name: &name,
            required: When::Always,
            uncertain: When::Never,
            closing_tests: &[],
        };
        let value = self.parse_representation(&prefix.representation, &occurrence);
        // The prefix of a prefix has left the length of its content in `length`.
        let (pattern, value) = match prefix.includes_itself && own_length(prefix).is_none() {
            true => {
                (quote!((prefix, own_length)), value.map(|it| quote!((#it, length))).expression())
            }
            false => (quote!(prefix), value.expression()),
        };
        let holds = prefix
            .constraints
            .as_ref()
            .map(|it| facet::holds(it, occurrence.ty, self.shapes, &quote!(prefix), self));
        let check = holds.map(|holds| quote!(rt::check_prefix(#holds, length)?;));
        let to_length = if self.plan.conventions.has_fatal_errors {
            quote!(fatal_prefix_value)
        } else {
            quote!(prefix_value)
        };
        let read = quote!(let #pattern = #value; let length = rt::#to_length(&prefix)?; #check);
        if !prefix.includes_itself {
            return read;
        }

        let own = own_length(prefix).map_or(quote!(own_length), number);
        quote!(#read let length = rt::less_prefix(length, #own)?;)
    }
}

/// Whether trimming may have to leave one zero (section 13.6).
fn keeps_zero(text: &Text) -> bool {
    matches!(text.conversion, Conversion::Number(_))
        && text.trim != Padding::NONE
        && text.trim.character == '0'
}

/// The length of `text`, which is a `&str`.
pub fn text_length(measure: Measure, text: TokenStream, env: &Env) -> TokenStream {
    let charset = &env.charset;
    match measure {
        Measure::Bits => quote!(#charset.length_bits(#text)? as u64),
        Measure::Characters => quote!(#charset.count_characters(#text) as u64),
    }
}

/// The length of a prefix in the unit that it counts in, if that is constant.
pub fn own_length(prefix: &Prefix) -> Option<u64> {
    let length = &prefix.representation.length;
    match prefix.unit {
        Unit::Bits(unit_bits) => {
            length.fixed_bits().map(|length_bits| length_bits / unit_bits).or(length.fixed_amount())
        }
        Unit::Character => length.fixed_amount(),
    }
}
