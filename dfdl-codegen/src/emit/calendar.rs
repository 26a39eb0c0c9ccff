//! Dates and times as calls on constant formats.

#[cfg(test)]
mod tests;

use dfdl_runtime::__private::{
    CalendarNames, CalendarSymbol, EpochFormat, PackedKind, SignCodes, WeekRule, YearLimits,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::encoding::variant;
use crate::expr::{self, Emit, bare_literal};
use crate::front::lower::Computed;
use crate::front::lower::calendar::{BinaryCalendar, Format, TextCalendar, Zone};
use crate::front::lower::calendar_pattern::{Item, fields};
use crate::primitive::Primitive;

/// The value of `text`, a `&str`.
pub(crate) fn parse_text(
    calendar: &TextCalendar,
    text: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let is_zone_name = |symbol| matches!(symbol, CalendarSymbol::ZoneName | CalendarSymbol::ZoneId);
    if fields(&calendar.format.items).any(|(symbol, _)| is_zone_name(symbol)) {
        cx.require_feature("time-zones");
    }
    let (format, names) = (format(&calendar.format, cx), names(calendar, cx));
    narrowed(quote!(#format.parse(#text, &#names)?), calendar.ty)
}

/// The `rt::Text<'static>` of `value`.
pub(crate) fn unparse_text(
    calendar: &TextCalendar,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let (format, names) = (format(&calendar.format, cx), names(calendar, cx));
    quote!(#format.text(&#value, &#names)?)
}

/// The value that is read from `p`.
pub(crate) fn parse_binary(
    calendar: &BinaryCalendar,
    length_bits: &TokenStream,
    byte_order: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    // The parser comes last, because the other arguments may use it.
    match calendar {
        BinaryCalendar::Packed { ty, kind, format: packed } => {
            let (format, kind) = (format(packed, cx), packed_kind(*kind, cx));
            narrowed(quote!(#format.read_packed(#kind, #length_bits, #byte_order, p)?), *ty)
        }
        BinaryCalendar::Epoch(format) => {
            let format = epoch(format, cx);
            quote!(#format.read(#length_bits, #byte_order, p)?)
        }
    }
}

/// A statement that writes `value` to `u`.
pub(crate) fn unparse_binary(
    calendar: &BinaryCalendar,
    value: &TokenStream,
    length_bits: &TokenStream,
    byte_order: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    match calendar {
        BinaryCalendar::Packed { kind, format: packed, .. } => {
            let (format, kind) = (format(packed, cx), packed_kind(*kind, cx));
            quote!(#format.write_packed(#kind, &#value, #length_bits, #byte_order, u)?;)
        }
        BinaryCalendar::Epoch(format) => {
            let format = epoch(format, cx);
            quote!(#format.write(&#value, #length_bits, #byte_order, u)?;)
        }
    }
}

/// The `u64` length of `value` where the schema does not fix one.
pub(crate) fn minimal_length_bits(
    calendar: &BinaryCalendar,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    match calendar {
        BinaryCalendar::Packed { kind, format: packed, .. } => {
            let (format, kind) = (format(packed, cx), packed_kind(*kind, cx));
            quote!(#format.packed_length_bits(#kind, &#value)?)
        }
        BinaryCalendar::Epoch(format) => {
            let length_bits = format.unit.length_bits() as u64;
            quote!(#length_bits)
        }
    }
}

/// The part of an `rt::DateTime` that `ty` holds.
fn narrowed(value: TokenStream, ty: Primitive) -> TokenStream {
    match ty {
        Primitive::Date => quote!(#value.date()),
        Primitive::Time => quote!(#value.time()),
        _ => value,
    }
}

fn format(format: &Format, cx: &mut dyn Emit) -> Ident {
    let items = format.items.iter().map(|item| match item {
        Item::Literal(text) => quote!(rt::CalendarItem::Literal(#text)),
        Item::Field(symbol, count) => {
            let (symbol, count) = (variant(symbol), bare_literal(*count));
            quote!(rt::CalendarItem::Field(rt::CalendarSymbol::#symbol, #count))
        }
    });
    let plain = quote!(rt::CalendarFormat::new(&[#(#items),*]));
    let overrides = [
        format.lax.then(|| quote!(lax: true)),
        format.refuses_final_space.then(|| quote!(refuses_final_space: true)),
        format.zone.map(|it| zone(it, cx)).map(|zone| quote!(zone: #zone)),
        format.century_start.map(bare_literal).map(|year| quote!(century_start: #year)),
        format.weeks.filter(|rule| *rule != WeekRule::ISO).map(|rule| {
            let [first, days] = [rule.first_day, rule.days_in_first_week].map(bare_literal);
            quote!(weeks: rt::WeekRule { first_day: #first, days_in_first_week: #days })
        }),
        (format.years != YearLimits::DEFAULT)
            .then(|| years(format.years))
            .map(|it| quote!(years: #it)),
    ];
    let overrides: Vec<_> = overrides.into_iter().flatten().collect();
    let value = if overrides.is_empty() {
        plain
    } else {
        quote!(rt::CalendarFormat { #(#overrides,)* ..#plain })
    };
    cx.constant("CALENDAR", quote!(rt::CalendarFormat), value)
}

fn zone(zone: Zone, cx: &mut dyn Emit) -> TokenStream {
    match zone {
        Zone::OffsetMinutes(minutes) => {
            let minutes = bare_literal(minutes);
            quote!(rt::DefaultZone::Offset(#minutes))
        }
        Zone::Named { id, observe_dst } => {
            cx.require_feature("time-zones");
            quote!(rt::DefaultZone::Named { id: #id, observe_dst: #observe_dst })
        }
    }
}

fn years(years: YearLimits) -> TokenStream {
    if years == YearLimits::DEFAULT {
        return quote!(rt::YearLimits::DEFAULT);
    }
    let [min, max] = [years.min, years.max].map(bare_literal);
    quote!(rt::YearLimits { min: #min, max: #max })
}

/// An `rt::CalendarNames`. A constant language is spelt out, so that it needs no table of them all.
fn names(calendar: &TextCalendar, cx: &mut dyn Emit) -> TokenStream {
    match &calendar.names {
        Some(Computed::Expression(language)) => {
            cx.require_feature("locales");
            let language = expr::emit_str(language, cx);
            quote!(rt::CalendarNames::find(#language)?)
        }
        Some(Computed::Constant(names)) if *names != CalendarNames::ENGLISH => {
            let CalendarNames { months, weekdays, eras, am_pm } = names;
            let value = quote! {
                rt::CalendarNames {
                    months: [#(#months),*],
                    weekdays: [#(#weekdays),*],
                    eras: [#(#eras),*],
                    am_pm: [#(#am_pm),*]
                }
            };
            let name = cx.constant("CALENDAR_NAMES", quote!(rt::CalendarNames), value);
            quote!(#name)
        }
        _ => quote!(rt::CalendarNames::ENGLISH),
    }
}

fn packed_kind(kind: PackedKind, cx: &mut dyn Emit) -> TokenStream {
    let PackedKind::Packed(SignCodes { positive, negative, zero, strict }) = kind else {
        let kind = variant(kind);
        return quote!(rt::PackedKind::#kind);
    };
    let [positive, negative, zero] = [positive, negative, zero].map(bare_literal);
    let codes = quote!(positive: #positive, negative: #negative, zero: #zero, strict: #strict);
    let name = cx.constant("SIGN_CODES", quote!(rt::SignCodes), quote!(rt::SignCodes { #codes }));
    quote!(rt::PackedKind::Packed(#name))
}

fn epoch(format: &EpochFormat, cx: &mut dyn Emit) -> Ident {
    let (unit, years) = (variant(format.unit), years(format.years));
    let nanoseconds = bare_literal(format.epoch_nanoseconds);
    let offset = format.offset_minutes.map(bare_literal);
    let offset = offset.map_or_else(|| quote!(None), |offset| quote!(Some(#offset)));
    let value = quote! {
        rt::EpochFormat {
            unit: rt::EpochUnit::#unit,
            epoch_nanoseconds: #nanoseconds,
            offset_minutes: #offset,
            years: #years
        }
    };
    cx.constant("EPOCH", quote!(rt::EpochFormat), value)
}
