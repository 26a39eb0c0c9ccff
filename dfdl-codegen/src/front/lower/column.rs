//! Bounds the digits of numbers and times, for the columns of tables.

use dfdl_runtime::__internal::number::Precision;
use dfdl_runtime::__internal::{CalendarSymbol as Symbol, PackedKind};

use crate::front::schema::Type;
use crate::front::shape::{Shapes, Slot, ValueType};
use crate::plan::column::{Column, Columns};
use crate::plan::{
    BinaryCalendar, BinaryKind, BinaryNumber, CalendarFormat, Content, Conversion, Element,
    NumberKind, Occurs, Plan, Representation, TextKind, calendar_fields,
};
use crate::primitive::Primitive;

/// The most digits of Arrow's two kinds of decimal.
const NARROW_DIGITS: u64 = 38;
const WIDE_DIGITS: u64 = 76;

/// An array that can have this many items is taken to have no bound.
const ENDLESS_ITEMS: u64 = 1000;

pub fn lower(shapes: &Shapes, parsing: &Plan) -> Columns {
    let mut columns = Columns::default();
    for frame in &parsing.frames {
        for element in frame.body.elements() {
            let (place, slot) = ((frame.shape, element.slot), &shapes[frame.shape][element.slot]);
            let is_found =
                matches!(element.occurs, Occurs::Implicit { .. } | Occurs::Parsed { .. });
            if is_found && slot.max_occurs.is_none_or(|max| max >= ENDLESS_ITEMS) {
                columns.endless.insert(place);
            }
            columns.digits.extend(column(slot, element).map(|column| (place, column)));
        }
    }
    columns
}

fn column(slot: &Slot, element: &Element) -> Option<Column> {
    let (ValueType::Simple(primitive), representation) = (slot.value, element.representation())
    else {
        return None;
    };
    let own = representation.map(Digits::of).unwrap_or_default();
    let Digits { whole, fraction, .. } = match primitive {
        Primitive::Time | Primitive::DateTime => return instant(representation?),
        Primitive::Decimal => own.within(slot),
        Primitive::Integer | Primitive::NonNegativeInteger => {
            Digits { whole: Some(own.within(slot).whole?), fraction: Some(0), ..own }
        }
        _ => return None,
    };
    let scale = fraction?;
    let digits = whole.map_or(NARROW_DIGITS.max(scale), |whole| whole.saturating_add(scale)).max(1);
    (digits <= WIDE_DIGITS).then_some(Column::Decimal { digits: digits as u8, scale: scale as u8 })
}

/// The most digits before and after the point.
#[derive(Clone, Copy, Default)]
struct Digits {
    whole: Option<u64>,
    fraction: Option<u64>,
    /// Whether the data has a point, so that a facet knows better where it is.
    has_point: bool,
}

impl Digits {
    /// Those of a number of `digits` that is divided by ten to the power of `scale`.
    fn scaled(digits: Option<u64>, scale: i16) -> Self {
        let whole = digits.map(|digits| digits.saturating_add_signed(-i64::from(scale)));
        Self { whole, fraction: Some(scale.max(0) as u64), has_point: false }
    }

    fn of(representation: &Representation) -> Self {
        let length = &representation.length;
        match &representation.content {
            Content::Binary(binary) => {
                let BinaryKind::Number(BinaryNumber { kind, .. }) = &binary.kind else {
                    return Self::default();
                };
                match kind {
                    NumberKind::Float(_) => Self::default(),
                    NumberKind::Base2 { format, .. } => {
                        // Each bit is worth a little less than this much of a digit.
                        let digits = length.fixed_bits().map(|bits| bits * 30_103 / 100_000 + 1);
                        Self::scaled(digits, format.scale)
                    }
                    NumberKind::Packed(format) => {
                        let sign = u64::from(matches!(format.kind, PackedKind::Packed(_)));
                        let digits =
                            length.fixed_bits().map(|bits| (bits / 4).saturating_sub(sign));
                        Self::scaled(digits, format.scale)
                    }
                }
            }
            Content::Text(text) => {
                let Conversion::Number(number) = &text.conversion else { return Self::default() };
                let width_bits = representation
                    .framing
                    .charset
                    .as_ref()
                    .and_then(|it| it.encoding()?.width_bits());
                let characters = match length.fixed_bits() {
                    Some(bits) => Some(bits / width_bits.unwrap_or(8) as u64),
                    None => length.fixed_amount(),
                };
                match &number.kind {
                    TextKind::Zoned(zoned) => Self::scaled(characters, zoned.format.scale),
                    TextKind::Radix(_) => {
                        Self::scaled(characters.map(|it| (it * 5).div_ceil(4)), 0)
                    }
                    TextKind::Standard(it) if it.digits.exponent.is_some() => Self::default(),
                    TextKind::Standard(it) => {
                        let scaled = Self::scaled(characters, it.digits.scale);
                        let fraction = match it.digits.precision {
                            _ if it.digits.scale != 0 => scaled.fraction,
                            Precision::Fraction(min @ 1.., max) if min == max => Some(max.into()),
                            // The data may have its point anywhere.
                            _ => characters.map(|characters| characters.saturating_sub(1)),
                        };
                        Self { fraction, has_point: it.digits.scale == 0, ..scaled }
                    }
                }
            }
            Content::Complex(_) | Content::Bytes { .. } => Self::default(),
        }
    }

    /// Facets count only where the data has no bound, since a value that breaks them is merely invalid.
    fn within(self, slot: &Slot) -> Self {
        let Type::Simple(ty) = &slot.element.ty else { return self };
        let total = ty.restrictions.iter().find_map(|facets| facets.total_digits);
        let fraction = ty.restrictions.iter().find_map(|facets| facets.fraction_digits);
        let fraction =
            if self.has_point { fraction.or(self.fraction) } else { self.fraction.or(fraction) };
        Self { whole: self.whole.or(total), fraction: fraction.or(total), ..self }
    }
}

fn instant(representation: &Representation) -> Option<Column> {
    let of_format = |format: &CalendarFormat| {
        let fields = || calendar_fields(&format.items);
        Column::Instant {
            has_nanoseconds: fields()
                .any(|(symbol, count)| symbol == Symbol::Fraction && count > 6),
            has_zone: format.zone.is_some() || fields().any(|(symbol, _)| symbol.is_zone()),
        }
    };
    Some(match &representation.content {
        Content::Text(text) => match &text.conversion {
            Conversion::Calendar(calendar) => of_format(&calendar.format),
            _ => return None,
        },
        Content::Binary(binary) => match &binary.kind {
            BinaryKind::Calendar(BinaryCalendar::Packed { format, .. }) => of_format(format),
            BinaryKind::Calendar(BinaryCalendar::Epoch(format)) => Column::Instant {
                has_nanoseconds: format.epoch_nanoseconds % 1000 != 0,
                has_zone: format.offset_minutes.is_some(),
            },
            _ => return None,
        },
        Content::Complex(_) | Content::Bytes { .. } => return None,
    })
}
