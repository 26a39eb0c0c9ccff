//! The descriptions of dates and times as constant expressions.

use dfdl_runtime::__internal::{CalendarNames, EpochFormat, WeekRule, YearLimits};
use proc_macro2::TokenStream;
use quote::quote;

use super::{changed, flag, updated};
use crate::plan::{CalendarFormat, CalendarItem, Zone};
use crate::print::literal::{integer, optional, variant};

pub fn format(format: &CalendarFormat) -> TokenStream {
    let items = format.items.iter().map(|item| match item {
        CalendarItem::Literal(text) => quote!(rt::CalendarItem::Literal(#text)),
        CalendarItem::Field(symbol, count) => {
            let (symbol, count) = (variant(symbol), integer(*count));
            quote!(rt::CalendarItem::Field(rt::CalendarSymbol::#symbol, #count))
        }
    });
    let fields = [
        // The items are always those of the base.
        None,
        changed("lax", format.lax, false, flag),
        changed("refuses_final_space", format.refuses_final_space, false, flag),
        format.zone.map(zone).map(|zone| quote!(zone: #zone)),
        format.century_start.map(integer).map(|year| quote!(century_start: #year)),
        changed("weeks", format.weeks.unwrap_or(WeekRule::ISO), WeekRule::ISO, |rule| {
            let [first, days] = [rule.first_day, rule.days_in_first_week].map(integer);
            quote!(rt::WeekRule { first_day: #first, days_in_first_week: #days })
        }),
        changed("years", format.years, YearLimits::DEFAULT, years),
    ];
    updated(quote!(rt::CalendarFormat), fields, quote!(rt::CalendarFormat::new(&[#(#items),*])))
}

fn zone(zone: Zone) -> TokenStream {
    match zone {
        Zone::OffsetMinutes(minutes) => {
            let minutes = integer(minutes);
            quote!(rt::DefaultZone::Offset(#minutes))
        }
        Zone::Named { id, observe_dst } => {
            quote!(rt::DefaultZone::Named { id: #id, observe_dst: #observe_dst })
        }
    }
}

fn years(years: YearLimits) -> TokenStream {
    if years == YearLimits::DEFAULT {
        return quote!(rt::YearLimits::DEFAULT);
    }
    let [min, max] = [years.min, years.max].map(integer);
    quote!(rt::YearLimits { min: #min, max: #max })
}

pub fn names(CalendarNames { months, weekdays, eras, am_pm }: &CalendarNames) -> TokenStream {
    quote! {
        rt::CalendarNames {
            months: [#(#months),*],
            weekdays: [#(#weekdays),*],
            eras: [#(#eras),*],
            am_pm: [#(#am_pm),*]
        }
    }
}

pub fn epoch(format: &EpochFormat) -> TokenStream {
    let (unit, years) = (variant(format.unit), years(format.years));
    let nanoseconds = integer(format.epoch_nanoseconds);
    let offset = optional(format.offset_minutes.map(integer));
    quote! {
        rt::EpochFormat {
            unit: rt::EpochUnit::#unit,
            epoch_nanoseconds: #nanoseconds,
            offset_minutes: #offset,
            years: #years
        }
    }
}
