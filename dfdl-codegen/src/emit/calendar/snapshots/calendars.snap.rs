static CALENDAR_0: rt::CalendarFormat = rt::CalendarFormat::new(
    &[
        rt::CalendarItem::Field(rt::CalendarSymbol::Hour0To23, 2),
        rt::CalendarItem::Literal(":"),
        rt::CalendarItem::Field(rt::CalendarSymbol::Minute, 2),
        rt::CalendarItem::Literal(":"),
        rt::CalendarItem::Field(rt::CalendarSymbol::Second, 2),
        rt::CalendarItem::Field(rt::CalendarSymbol::ZoneBasic, 1),
    ],
);
static CALENDAR_1: rt::CalendarFormat = rt::CalendarFormat {
    lax: true,
    zone: rt::DefaultZone::Offset(-210),
    century_start: 30,
    ..rt::CalendarFormat::new(
        &[
            rt::CalendarItem::Field(rt::CalendarSymbol::YearOfEra, 2),
            rt::CalendarItem::Field(rt::CalendarSymbol::Month, 2),
            rt::CalendarItem::Field(rt::CalendarSymbol::Day, 2),
        ],
    )
};
static CALENDAR_2: rt::CalendarFormat = rt::CalendarFormat {
    weeks: rt::WeekRule {
        first_day: 0,
        days_in_first_week: 1,
    },
    ..rt::CalendarFormat::new(
        &[
            rt::CalendarItem::Field(rt::CalendarSymbol::WeekYear, 1),
            rt::CalendarItem::Literal("W"),
            rt::CalendarItem::Field(rt::CalendarSymbol::WeekOfYear, 2),
            rt::CalendarItem::Literal("-"),
            rt::CalendarItem::Field(rt::CalendarSymbol::LocalWeekday, 1),
        ],
    )
};
static CALENDAR_3: rt::CalendarFormat = rt::CalendarFormat::new(
    &[
        rt::CalendarItem::Field(rt::CalendarSymbol::Day, 1),
        rt::CalendarItem::Literal(". "),
        rt::CalendarItem::Field(rt::CalendarSymbol::Month, 4),
        rt::CalendarItem::Literal(" "),
        rt::CalendarItem::Field(rt::CalendarSymbol::YearOfEra, 1),
    ],
);
static CALENDAR_NAMES_4: rt::CalendarNames = rt::CalendarNames {
    months: [
        "Jan.|Feb.|März|Apr.|Mai|Juni|Juli|Aug.|Sept.|Okt.|Nov.|Dez.",
        "Januar|Februar|März|April|Mai|Juni|Juli|August|September|Oktober|November|Dezember",
        "J|F|M|A|M|J|J|A|S|O|N|D",
    ],
    weekdays: [
        "So.|Mo.|Di.|Mi.|Do.|Fr.|Sa.",
        "Sonntag|Montag|Dienstag|Mittwoch|Donnerstag|Freitag|Samstag",
        "S|M|D|M|D|F|S",
        "So.|Mo.|Di.|Mi.|Do.|Fr.|Sa.",
    ],
    eras: ["v. Chr.|n. Chr.", "v. Chr.|n. Chr.", "v. Chr.|n. Chr."],
    am_pm: ["AM|PM", "AM|PM"],
};
static CALENDAR_5: rt::CalendarFormat = rt::CalendarFormat::new(
    &[rt::CalendarItem::Field(rt::CalendarSymbol::Month, 4)],
);
static CALENDAR_6: rt::CalendarFormat = rt::CalendarFormat {
    zone: rt::DefaultZone::Offset(0),
    ..rt::CalendarFormat::new(
        &[rt::CalendarItem::Field(rt::CalendarSymbol::IsoDateTime, 1)],
    )
};
static CALENDAR_7: rt::CalendarFormat = rt::CalendarFormat {
    century_start: 30,
    years: rt::YearLimits {
        min: 0,
        max: 2020,
    },
    ..rt::CalendarFormat::new(
        &[
            rt::CalendarItem::Field(rt::CalendarSymbol::YearOfEra, 2),
            rt::CalendarItem::Field(rt::CalendarSymbol::Month, 2),
            rt::CalendarItem::Field(rt::CalendarSymbol::Day, 2),
        ],
    )
};
static SIGN_CODES_8: rt::SignCodes = rt::SignCodes {
    positive: 12,
    negative: 13,
    zero: 12,
    strict: true,
};
static EPOCH_9: rt::EpochFormat = rt::EpochFormat {
    unit: rt::EpochUnit::Seconds,
    epoch_nanoseconds: 946684800000000000,
    offset_minutes: Some(-60),
    years: rt::YearLimits {
        min: 0,
        max: 2020,
    },
};
fn implicit_time(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::Time = CALENDAR_0
        .parse(&v.string, &rt::CalendarNames::ENGLISH)?
        .time();
    Ok([value.to_string(), CALENDAR_0.text(&value, &rt::CalendarNames::ENGLISH)?.into()])
}
fn short_date(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::Date = CALENDAR_1
        .parse(&v.string, &rt::CalendarNames::ENGLISH)?
        .date();
    Ok([value.to_string(), CALENDAR_1.text(&value, &rt::CalendarNames::ENGLISH)?.into()])
}
fn week_date(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::Date = CALENDAR_2
        .parse(&v.string, &rt::CalendarNames::ENGLISH)?
        .date();
    Ok([value.to_string(), CALENDAR_2.text(&value, &rt::CalendarNames::ENGLISH)?.into()])
}
fn german(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::Date = CALENDAR_3.parse(&v.string, &CALENDAR_NAMES_4)?.date();
    Ok([value.to_string(), CALENDAR_3.text(&value, &CALENDAR_NAMES_4)?.into()])
}
fn any_language(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::Date = CALENDAR_5
        .parse("mars", &rt::CalendarNames::find(v.string.as_str())?)?
        .date();
    Ok([
        value.to_string(),
        CALENDAR_5.text(&value, &rt::CalendarNames::find(v.string.as_str())?)?.into(),
    ])
}
fn iso(v: &Inputs) -> Outcome<[String; 2]> {
    let value: rt::DateTime = CALENDAR_6.parse(&v.string, &rt::CalendarNames::ENGLISH)?;
    Ok([value.to_string(), CALENDAR_6.text(&value, &rt::CalendarNames::ENGLISH)?.into()])
}
fn packed(p: &mut rt::Reader<'_>, u: &mut rt::Writer<'_>) -> Outcome<String> {
    let value: rt::Date = CALENDAR_7
        .read_packed(
            rt::PackedKind::Packed(SIGN_CODES_8),
            p.remaining_bits() as u64,
            rt::ByteOrder::BigEndian,
            p,
        )?
        .date();
    CALENDAR_7
        .write_packed(
            rt::PackedKind::Packed(SIGN_CODES_8),
            &value,
            CALENDAR_7.packed_length_bits(rt::PackedKind::Packed(SIGN_CODES_8), &value)?,
            rt::ByteOrder::BigEndian,
            u,
        )?;
    Ok(value.to_string())
}
fn bcd(p: &mut rt::Reader<'_>, u: &mut rt::Writer<'_>) -> Outcome<String> {
    let value: rt::Date = CALENDAR_7
        .read_packed(
            rt::PackedKind::Bcd,
            p.remaining_bits() as u64,
            rt::ByteOrder::LittleEndian,
            p,
        )?
        .date();
    CALENDAR_7
        .write_packed(
            rt::PackedKind::Bcd,
            &value,
            CALENDAR_7.packed_length_bits(rt::PackedKind::Bcd, &value)?,
            rt::ByteOrder::LittleEndian,
            u,
        )?;
    Ok(value.to_string())
}
fn seconds(p: &mut rt::Reader<'_>, u: &mut rt::Writer<'_>) -> Outcome<String> {
    let value: rt::DateTime = EPOCH_9
        .read(p.remaining_bits() as u64, rt::ByteOrder::LittleEndian, p)?;
    EPOCH_9.write(&value, 32u64, rt::ByteOrder::LittleEndian, u)?;
    Ok(value.to_string())
}
