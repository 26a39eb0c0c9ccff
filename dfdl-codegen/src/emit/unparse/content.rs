//! Unparses the content region, and fits it to its length.

use dfdl_runtime::__private::{Atom, Pad, TextLayout, Truncation};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Head;
use super::representation::Occurrence;
use crate::emit::block::{Place, number};
use crate::emit::function::{Emitter, Env, variant};
use crate::emit::parse::text_length;
use crate::emit::{boolean, calendar, number as numbers};
use crate::expr::Emit;
use crate::plan::{
    Content, Conversion, FrameId, Kept, Length, Literals, Measure, Nil, NilForm, Region,
    Representation, Text, Unit,
};

/// What the content region holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Payload {
    Value,
    /// A literal nil.
    Nil,
}

/// What is known of the length of content that has to wait.
fn granule_bits(representation: &Representation) -> u64 {
    match (&representation.length, &representation.content) {
        (Length::Specified { unit: Unit::Bits(bits), .. }, _) => *bits,
        (_, Content::Text(text)) => text.alignment.bits,
        _ => 8,
    }
}

fn in_unit(unit: Unit, length: TokenStream) -> TokenStream {
    if unit == Unit::Character {
        quote!(rt::Length::Characters(#length))
    } else {
        quote!(rt::Length::Bits(#length))
    }
}

impl Emitter<'_> {
    pub(super) fn unparse_content(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        payload: Payload,
    ) -> TokenStream {
        let source = &occurrence.source;
        let nil = match &representation.nil {
            Some(Nil::Literal { literals, form, .. }) if payload == Payload::Nil => {
                Some((literals, *form))
            }
            _ => None,
        };
        let place = source.place.clone().unwrap_or(Place::value(quote!(source)));
        let (code, waits) = match (&representation.content, nil) {
            (Content::Complex(id), None) => {
                return self.unparse_complex(*id, representation, env, occurrence);
            }
            (Content::Text(text), None) => self
                .watching(|this| this.unparse_text(representation, text, env, occurrence, &place)),
            (Content::Text(text), Some((literals, NilForm::Text))) => self.watching(|this| {
                let value = [nil_text(literals, env), this.escaped(text)].into_iter().collect();
                this.write_text(representation, text, env, occurrence, value)
            }),
            (_, Some((literals, form))) => {
                return self.unparse_nil_data(representation, env, occurrence, literals, form);
            }
            (_, None) => {
                self.watching(|this| this.unparse_binary(representation, env, occurrence, &place))
            }
        };
        let prelude = &source.prelude;
        self.f.uses.defers |= waits || source.waits;
        match representation.length.fixed_bits().map(number) {
            _ if !waits && !source.waits => quote!(#prelude #code),
            Some(length_bits) => {
                quote!(u.defer_fixed(#length_bits, |u| { #prelude #code Ok(()) })?;)
            }
            None => {
                let granule_bits = number(granule_bits(representation));
                quote!(u.defer(#granule_bits, |u| { #prelude #code Ok(()) })?;)
            }
        }
    }

    fn unparse_complex(
        &mut self,
        id: FrameId,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
    ) -> TokenStream {
        let (frame, length) = (&self.plan[id], &representation.length);
        let mut arguments = Vec::new();
        arguments.extend(
            occurrence.source.place.as_ref().filter(|_| !frame.is_hidden).map(Place::borrowed),
        );
        if self.plan.has_shadow(frame.shape) {
            let (kept, ty) = (
                occurrence.slot.and_then(|slot| Some((slot, self.kept(Kept::Inner(slot))?))),
                self.shadow_type(frame.shape),
            );
            arguments.push(match kept {
                Some((slot, field)) if self.f.index.is_some() => self.memo(slot, field),
                Some((_, field)) => quote!(&#field),
                None => quote!(&#ty::default()),
            });
        }
        let call = |this: &mut Self| this.call(id, quote!(#(#arguments),*));
        let call = if length.is_box() { self.without_delimiters(call) } else { call(self) };
        let (enter, value_length) =
            (self.enter(id), self.keep_region(occurrence.slot, Region::Value, env));
        let mut code = quote!(#enter #call?;);
        if self.plan.has_end_of_parent && length.is_box() && !matches!(length, Length::EndOfParent)
        {
            let charset = &env.charset;
            let open = match (length, length.fixed_bits().map(number), length.fixed_amount()) {
                (_, Some(length_bits), _) => quote!(open_box(Some(#length_bits))),
                (Length::Specified { unit: Unit::Character, .. }, _, Some(count)) => {
                    let count = number(count.min(u32::MAX.into()));
                    quote!(open_box_characters(#count, #charset))
                }
                _ => quote!(open_box(None)),
            };
            code = quote!(let outer = u.#open; #code u.close_box(outer););
        }
        let (reserve, mut prepend) = self.take_head().map(Head::around).unwrap_or_default();
        if !prepend.is_empty() && !length.is_box() {
            let content_length = self.keep_region(occurrence.slot, Region::Content, env);
            prepend = quote!(#content_length #prepend);
        }
        let fill = self.fill_box(representation, env, occurrence);
        quote!(#reserve #code #value_length #prepend #fill)
    }

    /// Fills what has been written since `content` out to the specified length. That is evaluated
    /// last, as it often depends on the length of the value.
    fn fill_box(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
    ) -> TokenStream {
        let Env { charset, fill, .. } = env;
        let Length::Specified { amount, unit } = &representation.length else {
            return match &representation.length {
                Length::EndOfParent => {
                    quote!(u.fill_rest(#fill)?;)
                }
                Length::Prefixed(prefix) if prefix.unit == Unit::Bits(8) => {
                    quote!(u.fill_last_byte(content, #fill);)
                }
                _ => quote!(),
            };
        };
        let site = occurrence.slot.map(|slot| self.site(slot)).into_iter();
        let fill = self.deferring(granule_bits(representation), |this| {
            let length = this.scaled(amount, *unit);
            match unit {
                Unit::Bits(_) => quote!(let length = #length; u.fill_box(content, length, #fill)?;),
                Unit::Character => quote!(let length = #length; u.fill_box_characters(content, length, #charset, #fill)?;),
            }
        });
        quote!(#(u.at(#site);)* #fill)
    }

    fn unparse_nil_data(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence,
        literals: &Literals,
        form: NilForm,
    ) -> TokenStream {
        let Env { new_line, fill, .. } = env;
        let is_blank =
            literals.alternatives[0].iter().all(|atom| matches!(atom, Atom::Es | Atom::WspStar));
        let write = match (
            form,
            representation.length.fixed_bits(),
            representation.length.fixed_amount(),
        ) {
            _ if is_blank => TokenStream::new(),
            (NilForm::Repeated, Some(length_bits), _) => {
                let (literal, length_bits) =
                    (self.literal_delimiter("nil", literals, false, env), number(length_bits));
                quote!(u.repeat(#literal, #length_bits, #fill)?;)
            }
            (NilForm::Repeated, None, Some(count)) => {
                let (literal, count) = (
                    self.literal_delimiter("nil", literals, false, env),
                    number(count.min(u32::MAX.into())),
                );
                quote!(for _ in 0..#count { u.delimiter(#literal, "", #fill)?; })
            }
            _ => {
                let literal = self.literal_delimiter("nil", literals, false, env);
                quote!(rt::Delimiter::write(#literal, u, #new_line)?;)
            }
        };
        let (length, fill) = (
            self.keep_region(occurrence.slot, Region::Value, env),
            self.fill_box(representation, env, occurrence),
        );
        let pad = match (&representation.content, &representation.length) {
            (Content::Text(text), Length::Specified { amount, unit })
                if form == NilForm::Data && text.layout.pad != Pad::None =>
            {
                let (charset, layout) = (&env.charset, self.layout(text.layout));
                self.deferring(granule_bits(representation), |this| {
                    let length = in_unit(*unit, this.scaled(amount, *unit));
                    quote!(let length = #length; u.pad_region(content, #charset, length, #layout)?;)
                })
            }
            _ => TokenStream::new(),
        };
        quote!(#write #length #pad #fill)
    }

    fn unparse_text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        occurrence: &Occurrence,
        place: &Place,
    ) -> TokenStream {
        let value = place.exact();
        let converted = match &text.conversion {
            Conversion::String => None,
            Conversion::Object => Some(quote!(rt::expr::text_of_object(#place.as_slice())?)),
            Conversion::Number(plan) => Some(numbers::unparse_text(plan, &value, self)),
            Conversion::Boolean(plan) => Some(boolean::unparse_text(plan, &value, self)),
            Conversion::Calendar(plan) => Some(calendar::unparse_text(plan, &value, self)),
        };
        let mut statements = converted.map_or(
            quote!(let text = #place.as_str();),
            |it| quote!(let text = #it; let text = text.as_str();),
        );
        let is_measured = occurrence.slot.is_some_and(|slot| self.is_measured(slot));
        if let Some(scheme) = &text.escape {
            let (scheme, scope, charset) = (self.escape_scheme(scheme), self.scope(), &env.charset);
            if matches!(representation.length, Length::Delimited)
                && text.min_length.0 == 0
                && !is_measured
            {
                let write = self.step("write_escaped");
                return quote!(#statements let it = #scheme; rt::#write(u, text, #charset, #scope, it)?;);
            }
            statements.extend(
                quote!(let text = rt::escape(text, #scope, #scheme)?; let text = text.as_str();),
            );
        }
        let general = self.write_text(representation, text, env, occurrence, statements);
        let encoded = representation.encoded_number().filter(|_| !is_measured);
        match encoded.and_then(|(plan, length_bytes)| {
            numbers::unparse_bytes(plan, &value, length_bytes, self)
        }) {
            Some(bytes) => quote!(if let Some(it) = #bytes { u.array(it); } else { #general }),
            None => general,
        }
    }

    /// Statements that apply the escape scheme to the variable `text`.
    fn escaped(&mut self, text: &Text) -> TokenStream {
        let Some(scheme) = &text.escape else { return TokenStream::new() };
        let (scheme, scope) = (self.escape_scheme(scheme), self.scope());
        quote!(let text = rt::escape(text, #scope, #scheme)?; let text = text.as_str();)
    }

    fn write_text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        occurrence: &Occurrence,
        mut statements: TokenStream,
    ) -> TokenStream {
        let (Env { charset, fill, .. }, layout) = (env, self.layout(text.layout));
        let lengths =
            occurrence.slot.map(|slot| self.kept_lengths(slot, Region::Value)).unwrap_or_default();
        let stores = lengths.into_iter().filter_map(|(measure, field): (Measure, _)| {
            let (memo, length) =
                (self.memo(occurrence.slot?, field), text_length(measure, quote!(text), env));
            Some(quote!(#memo.set(#length);))
        });
        let value_length: TokenStream = stores.collect();
        let truncation = variant(text.truncation);
        let truncate = (text.truncation != Truncation::Refuse).then(
            || quote!(let text = length.truncate(text, #charset, rt::Truncation::#truncation)?;),
        );
        let [write, within] = ["text", "text_within"].map(|name| self.step(name));
        let check = text.must_fill_length.then(|| quote!(length.require(text, #charset)?;));
        let within = quote!(#check u.#within(text, #charset, length, #layout, #fill)?;);
        let unspecified = match text.min_length {
            (0, _) => quote!(u.#write(text, #charset)?;),
            (count, unit) => {
                let unit_bits = if let Unit::Bits(bits) = unit { bits } else { 1 };
                let length =
                    in_unit(unit, number(count.saturating_mul(unit_bits).min(u32::MAX.into())));
                quote!(u.text_at_least(text, #charset, #length, #layout)?;)
            }
        };
        statements.extend(match &representation.length {
            Length::Specified { amount, unit } => {
                let length = in_unit(*unit, self.scaled(amount, *unit));
                // The length may depend on the value's, unless that in turn depends on truncation.
                match &truncate {
                    Some(truncate) if self.plan.conventions.measures_truncated_text => {
                        quote!(let length = #length; #truncate #value_length #within)
                    }
                    _ => quote!(#value_length let length = #length; #truncate #within),
                }
            }
            Length::EndOfParent => quote! {
                #value_length
                if let Some(length) = u.available()? { #truncate #within } else { #unspecified }
            },
            _ => quote!(#value_length #unspecified),
        });
        statements
    }

    fn layout(&mut self, TextLayout { pad, left, right }: TextLayout) -> TokenStream {
        let pad = match pad {
            Pad::None => return quote!(rt::TextLayout::PLAIN),
            Pad::Character(c) => quote!(rt::Pad::Character(#c)),
            Pad::Byte(byte) => quote!(rt::Pad::Byte(#byte)),
        };
        let value = quote!(rt::TextLayout { pad: #pad, left: #left, right: #right });
        self.shared.constant("LAYOUT", quote!(rt::TextLayout), value).into_token_stream()
    }
}

/// Statements that leave the first nil literal in `text`.
fn nil_text(literals: &Literals, env: &Env) -> TokenStream {
    let lines = literals.alternatives[0].split(|atom| *atom == Atom::Nl).map(|atoms| {
        let characters = atoms.iter().filter_map(|atom| match atom {
            Atom::Char(c) => Some(*c),
            Atom::Wsp | Atom::WspPlus => Some(' '),
            _ => None,
        });
        characters.collect::<String>()
    });
    let (lines, new_line): (Vec<_>, _) = (lines.collect(), &env.new_line);
    match &lines[..] {
        [only] => quote!(let text = #only;),
        _ => quote!(let text = [#(#lines),*].join(#new_line); let text = text.as_str();),
    }
}
