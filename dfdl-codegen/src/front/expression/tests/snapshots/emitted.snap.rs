#[allow(
    invalid_nan_comparisons,
    unreachable_code,
    unused_assignments,
    unused_comparisons,
    unused_variables,
    clippy::complexity,
    clippy::style,
    clippy::absurd_extreme_comparisons,
    clippy::eq_op,
    clippy::erasing_op,
    clippy::ifs_same_cond,
    clippy::impossible_comparisons,
    clippy::modulo_one,
    clippy::overly_complex_bool_expr,
    clippy::redundant_comparisons,
    clippy::reversed_empty_ranges,
    reason = "the schema decides what is computed, and what is used"
)]
fn evaluate(index: usize, v: &Inputs) -> ::core::result::Result<String, rt::Fault> {
    Ok(
        match index {
            0 => {
                let value: rt::Integer = rt::Integer::from(
                    i64::from(v.unsigned_byte) * 4 - 20,
                );
                show(value)
            }
            1 => {
                let value: u32 = rt::expr::narrow::<u32>(i64::from(v.int) - 1)?;
                show(value)
            }
            2 => {
                let value: rt::Integer = rt::Integer::from(
                    i128::from(v.long) + i128::from(v.unsigned_long),
                );
                show(value)
            }
            3 => {
                let value: rt::Integer = rt::expr::integer_times(
                    rt::Integer::from(i128::from(v.long) * i128::from(v.long)),
                    rt::Integer::from(v.long),
                )?;
                show(value)
            }
            4 => {
                let value: rt::Integer = rt::Integer::from(-i128::from(v.long));
                show(value)
            }
            5 => {
                let value: rt::Integer = rt::Integer::from(
                    i128::from(v.long) / rt::expr::divisor(i128::from(v.int))?,
                );
                show(value)
            }
            6 => {
                let value: rt::Integer = rt::Integer::from(
                    i128::from(v.long) % rt::expr::divisor(i128::from(v.int))?,
                );
                show(value)
            }
            7 => {
                let value: rt::Integer = rt::Integer::from(
                    i128::from(v.unsigned_long) % 8,
                );
                show(value)
            }
            8 => {
                let value: rt::Integer = rt::Integer::from(i64::from(v.int) * 1 + 0);
                show(value)
            }
            9 => {
                let value: rt::Integer = rt::Integer::from(
                    i64::from(v.int) - i64::from(v.int),
                );
                show(value)
            }
            10 => {
                let value: rt::Integer = rt::expr::integer_idiv(
                    v.integer.clone(),
                    rt::Integer::new(3),
                )? + rt::Integer::from(v.int);
                show(value)
            }
            11 => {
                let value: i64 = rt::expr::fit::<i64>(v.integer.clone())?;
                show(value)
            }
            12 => {
                let value: rt::Integer = rt::Integer::from(
                    rt::expr::non_negative(v.int)?,
                );
                show(value)
            }
            13 => {
                let value: u8 = rt::expr::narrow::<u8>(v.long)?;
                show(value)
            }
            14 => {
                let value: i32 = ((i64::from(v.int) + 20) / 4) as i32;
                show(value)
            }
            15 => {
                let value: i64 = (24 - i64::from(v.int)) / 8;
                show(value)
            }
            16 => {
                let value: rt::Decimal = rt::expr::decimal_div(
                    rt::Decimal::from(v.int),
                    rt::Decimal::from_parts(rt::Integer::new(8), 0),
                )?;
                show(value)
            }
            17 => {
                let value: rt::Decimal = rt::expr::decimal_times(
                    v.decimal.clone(),
                    rt::Decimal::from(v.int),
                )? - rt::Decimal::from_parts(rt::Integer::new(25), 2);
                show(value)
            }
            18 => {
                let value: rt::Decimal = rt::expr::decimal_mod(
                    v.decimal.clone(),
                    rt::Decimal::from_parts(rt::Integer::new(2), 0),
                )?;
                show(value)
            }
            19 => {
                let value: f64 = v.double * -1.0f64 + rt::expr::float_double(v.float);
                show(value)
            }
            20 => {
                let value: f64 = v.double - v.double;
                show(value)
            }
            21 => {
                let value: rt::Integer = rt::expr::float_idiv(v.float, 2.0f32)?;
                show(value)
            }
            22 => {
                let value: f64 = v.double * f64::from_bits(0x40091EB851EB851F);
                show(value)
            }
            23 => {
                let value: f32 = v.long as f32;
                show(value)
            }
            24 => {
                let value: f64 = v.integer.clone().to_f64();
                show(value)
            }
            25 => {
                let value: rt::Decimal = rt::expr::float_decimal::<f64>(v.double)?;
                show(value)
            }
            26 => {
                let value: i8 = rt::expr::fit::<i8>(rt::expr::float_integer(v.double)?)?;
                show(value)
            }
            27 => {
                let value: i64 = i64::abs(i64::from(v.int));
                show(value)
            }
            28 => {
                let value: rt::Integer = rt::expr::integer_abs(
                    rt::Integer::from(v.long),
                );
                show(value)
            }
            29 => {
                let value: f32 = rt::expr::double_float(
                    rt::expr::floor(rt::expr::float_double(v.float)),
                );
                show(value)
            }
            30 => {
                let value: rt::Decimal = rt::expr::decimal_ceiling(v.decimal.clone());
                show(value)
            }
            31 => {
                let value: f64 = rt::expr::double_round_half_to_even(v.double, 1);
                show(value)
            }
            32 => {
                let value: f64 = rt::expr::math::pow(2.0f64, f64::from(v.unsigned_byte));
                show(value)
            }
            33 => {
                let value: bool = v.unsigned_byte >= 0;
                show(value)
            }
            34 => {
                let value: bool = i128::from(v.unsigned_long) > i128::from(v.int);
                show(value)
            }
            35 => {
                let value: bool = i32::from(v.unsigned_byte) == 300;
                show(value)
            }
            36 => {
                let value: bool = i64::from(v.int) + 1 <= v.long;
                show(value)
            }
            37 => {
                let value: bool = v.int >= 1 && v.int <= 9;
                show(value)
            }
            38 => {
                let value: bool = v.int < 0 || v.int >= 10;
                show(value)
            }
            39 => {
                let value: bool = v.integer.clone() < rt::Integer::new(5);
                show(value)
            }
            40 => {
                let value: bool = !(v.double < 1.0f64);
                show(value)
            }
            41 => {
                let value: bool = v.double == f64::NAN;
                show(value)
            }
            42 => {
                let value: bool = v.boolean < true;
                show(value)
            }
            43 => {
                let value: bool = v.int != 0
                    && 10 / rt::expr::divisor(i64::from(v.int))? > 1;
                show(value)
            }
            44 => {
                let value: bool = if 10 / rt::expr::divisor(i64::from(v.int))? > 1 {
                    false
                } else {
                    false
                };
                show(value)
            }
            45 => {
                let value: bool = v.string.as_borrowed().as_str().is_empty()
                    || v.string.as_borrowed().as_str() > "b";
                show(value)
            }
            46 => {
                let value: bool = v.hex_binary.as_borrowed().as_slice() == [0x00, 0xFF];
                show(value)
            }
            47 => {
                let value: bool = !v.hex_binary.as_borrowed().as_slice().is_empty();
                show(value)
            }
            48 => {
                let value: bool = v.boolean || !v.boolean;
                show(value)
            }
            49 => {
                let value: bool = v.int == 1 && v.long > 0 || v.int == 1;
                show(value)
            }
            50 => {
                let value: bool = i64::from(v.int) == v.long
                    || i64::from(v.int) < v.long;
                show(value)
            }
            51 => {
                let value: i32 = if v.boolean {
                    1i32
                } else if v.int == 0 {
                    2i32
                } else if v.boolean {
                    3i32
                } else {
                    4i32
                };
                show(value)
            }
            52 => {
                let value: bool = rt::expr::chronology(
                        v.date_time,
                        rt::expr::date_at(
                            rt::expr::date(2000, 1, 1, Some(0)),
                            rt::expr::time(0, 0, 0, 0, Some(0)),
                        ),
                    )
                    .is_lt();
                show(value)
            }
            53 => {
                let value: rt::Integer = rt::Integer::from(
                    if v.boolean { 1i128 } else { i128::from(v.unsigned_long) },
                );
                show(value)
            }
            54 => {
                let value: rt::Text<'_> = if v.int == 1 {
                    rt::Text::borrowed("a")
                } else if v.int == 7 {
                    rt::Text::borrowed("a")
                } else {
                    v.string.as_borrowed()
                };
                show(value)
            }
            55 => {
                let value: i32 = if 10 / rt::expr::divisor(i64::from(v.int))? != 0 {
                    5i32
                } else {
                    5i32
                };
                show(value)
            }
            56 => {
                let value: i32 = if v.int < 0 {
                    rt::expr::fail::<
                        i32,
                    >(
                        &rt::Reason {
                            class: rt::Class::Processing,
                            template: "fn:error was called: range: {}",
                        },
                        rt::expr::string(v.int).as_str(),
                    )?
                } else {
                    v.int
                };
                show(value)
            }
            57 => {
                let value: rt::Integer = rt::Integer::from(
                    (if v.boolean { 2i64 } else { 3i64 })
                        * (if !v.string.as_borrowed().as_str().is_empty() {
                            4i64
                        } else {
                            5i64
                        }),
                );
                show(value)
            }
            58 => {
                let value: rt::Text<'_> = rt::expr::concat(
                    &[
                        v.string.as_borrowed().as_str(),
                        "-",
                        rt::expr::string(v.int).as_str(),
                        if v.boolean { "true" } else { "false" },
                        rt::expr::string(v.decimal.clone()).as_str(),
                        rt::expr::float_string(v.double).as_str(),
                        rt::expr::hex_string(v.hex_binary.as_borrowed().as_slice())
                            .as_str(),
                    ],
                )?;
                show(value)
            }
            59 => {
                let value: rt::Text<'_> = rt::expr::upper_case(
                    rt::expr::substring(
                        v.string.as_borrowed().as_str(),
                        2.0f64,
                        f64::from(v.unsigned_byte),
                    ),
                );
                show(value)
            }
            60 => {
                let value: rt::Text<'_> = rt::Text::copied(
                    rt::expr::substring_after(v.string.as_borrowed().as_str(), "1"),
                );
                show(value)
            }
            61 => {
                let value: i64 = rt::expr::string_length(
                    (if v.boolean {
                        v.string.as_borrowed()
                    } else {
                        rt::Text::borrowed("none")
                    })
                        .as_str(),
                );
                show(value)
            }
            62 => {
                let value: i32 = rt::expr::parse::<
                    i32,
                >(v.string.as_borrowed().as_str())?;
                show(value)
            }
            63 => {
                let value: u16 = rt::expr::parse_hex_or_decimal::<
                    u16,
                >(
                    rt::expr::concat(
                            &[
                                "x",
                                rt::expr::hex_string(v.hex_binary.as_borrowed().as_slice())
                                    .as_str(),
                            ],
                        )?
                        .as_str(),
                )?;
                show(value)
            }
            64 => {
                let value: rt::Bytes<'_> = rt::expr::fixed_bytes::<i32>(v.int);
                show(value)
            }
            65 => {
                let value: rt::Bytes<'_> = rt::expr::integer_bytes(v.integer.clone());
                show(value)
            }
            66 => {
                let value: u8 = ((if v.boolean { 1i64 } else { 0i64 }) + 0
                    + (if v.int != 0 { 4 } else { 0 }) + 0 + 0 + 0 + 0
                    + (if v.long != 0 { 128 } else { 0 })) as u8;
                show(value)
            }
            67 => {
                let value: bool = rt::expr::test_bit(i64::from(v.unsigned_byte), 8)?;
                show(value)
            }
            68 => {
                let value: bool = v.double >= 0.0f64 && v.double <= 10.0f64;
                show(value)
            }
            69 => {
                let value: u64 = if v.string.as_borrowed().as_str() == "bits" {
                    16u64
                } else if v.string.as_borrowed().as_str() == "bytes" {
                    2u64
                } else if v.string.as_borrowed().as_str() == "characters" {
                    2u64
                } else {
                    rt::expr::fail::<
                        u64,
                    >(
                        &rt::Reason {
                            class: rt::Class::Schema,
                            template: "the units of `dfdl:valueLength` are 'bits' or 'bytes' or 'characters', not '{}'",
                        },
                        v.string.as_borrowed().as_str(),
                    )?
                };
                show(value)
            }
            70 => {
                let value: u64 = rt::expr::bit_and::<u64>(v.unsigned_long, 255);
                show(value)
            }
            71 => {
                let value: i64 = rt::expr::right_shift::<
                    i64,
                >(v.long, i64::from(v.unsigned_byte))?;
                show(value)
            }
            72 => {
                let value: rt::Decimal = rt::Decimal::from(
                    rt::Date::year(rt::DateTime::date(v.date_time)),
                ) + rt::expr::seconds(rt::DateTime::time(v.date_time));
                show(value)
            }
            73 => {
                let value: rt::DateTime = rt::expr::date_time(
                    rt::DateTime::date(v.date_time),
                    rt::expr::time(1, 2, 3, 500000000, None),
                )?;
                show(value)
            }
            74 => {
                let value: i32 = if v.unsigned_byte == 1 {
                    v.int
                } else {
                    rt::expr::fail::<
                        i32,
                    >(
                        &rt::Reason {
                            class: rt::Class::Schema,
                            template: "`($int)[$unsignedByte]` selects nothing",
                        },
                        "",
                    )?
                };
                show(value)
            }
            75 => {
                let value: bool = v.unsigned_byte != 1;
                show(value)
            }
            76 => {
                let value: rt::Integer = rt::Integer::from(
                    4
                        - ((if (1..=4).contains(&i64::from(v.unsigned_byte)) {
                            1i64
                        } else {
                            0i64
                        }) + (if v.unsigned_byte != 3 { 1i64 } else { 0i64 })),
                );
                show(value)
            }
            _ => String::new(),
        },
    )
}
#[allow(
    invalid_nan_comparisons,
    unreachable_code,
    unused_assignments,
    unused_comparisons,
    unused_variables,
    clippy::complexity,
    clippy::style,
    clippy::absurd_extreme_comparisons,
    clippy::eq_op,
    clippy::erasing_op,
    clippy::ifs_same_cond,
    clippy::impossible_comparisons,
    clippy::modulo_one,
    clippy::overly_complex_bool_expr,
    clippy::redundant_comparisons,
    clippy::reversed_empty_ranges,
    reason = "the schema decides what is computed, and what is used"
)]
fn call_own_functions(v: &Inputs) -> ::core::result::Result<String, rt::Fault> {
    Ok({
        let value: rt::Text<'_> = rt::expr::concat(
            &[
                rt::expr::string(
                        i128::from(
                            rt::expr::called(
                                self::halve(v.int),
                                &rt::Reason {
                                    class: rt::Class::Processing,
                                    template: "daf:halve failed: {}",
                                },
                            )?,
                        ) + 1,
                    )
                    .as_str(),
                rt::expr::own_text(
                        rt::expr::called(
                            tail(
                                v.string.as_borrowed().as_str(),
                                v.hex_binary.as_borrowed().as_slice(),
                            ),
                            &rt::Reason {
                                class: rt::Class::Processing,
                                template: "daf:tail failed: {}",
                            },
                        )?,
                    )
                    .as_str(),
            ],
        )?;
        show(value)
    })
}
