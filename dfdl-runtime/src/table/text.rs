//! Writes columns as CSV, and as a line of JSON for each row.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use num_bigint::BigInt;

use super::column::Column;
use super::field::Kind;
use crate::value::lexical::Lexical;
use crate::{Date, DateTime, Error, ErrorKind, Integer};

fn array<const BYTES: usize>(bytes: &[u8]) -> [u8; BYTES] {
    bytes.try_into().unwrap_or([0; BYTES])
}

/// Writes a simple value as an infoset has it, and tells whether JSON takes that bare.
fn write_value(column: &Column, index: usize, out: &mut String) -> bool {
    let bytes = &column.values[column.span(index)];
    // Writing to a string cannot fail.
    let _ = match column.kind {
        Kind::Struct(_) => out.write_str("true"),
        Kind::Boolean => (bytes[0] != 0).write_lexical(out),
        Kind::Integer(1, true) => i8::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(2, true) => i16::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(4, true) => i32::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(_, true) => i64::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(1, _) => bytes[0].write_lexical(out),
        Kind::Integer(2, _) => u16::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(4, _) => u32::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Integer(..) => u64::from_ne_bytes(array(bytes)).write_lexical(out),
        Kind::Float => {
            let value = f32::from_ne_bytes(array(bytes));
            return value.write_lexical(out).is_ok() && value.is_finite();
        }
        Kind::Double => {
            let value = f64::from_ne_bytes(array(bytes));
            return value.write_lexical(out).is_ok() && value.is_finite();
        }
        Kind::Decimal(_, scale) => write_decimal(bytes, scale.into(), out),
        Kind::Text | Kind::Numeral => out.write_str(&String::from_utf8_lossy(bytes)),
        Kind::Binary => bytes.iter().try_for_each(|byte| write!(out, "{byte:02X}")),
        Kind::Enumeration(texts) => out.write_str(texts[i32::from_ne_bytes(array(bytes)) as usize]),
        Kind::Date => Date::from_days(i32::from_ne_bytes(array(bytes)).into())
            .map_or(Ok(()), |date| date.write_lexical(out)),
        Kind::Time(unit) | Kind::Timestamp(unit, _) => {
            let (count, second) =
                (i64::from_ne_bytes(array(bytes)), 1_000_000_000 / unit.nanoseconds());
            let nanosecond = (count.rem_euclid(second) * unit.nanoseconds()) as u32;
            match (DateTime::from_local_seconds(count.div_euclid(second), nanosecond), column.kind)
            {
                (Some(value), Kind::Timestamp(_, true)) => write!(out, "{value}Z"),
                (Some(value), Kind::Timestamp(..)) => value.write_lexical(out),
                (value, _) => value.map_or(Ok(()), |value| value.time().write_lexical(out)),
            }
        }
    };
    use Kind::{Boolean, Decimal, Numeral, Struct};
    matches!(column.kind, Struct(_) | Boolean | Kind::Integer(..) | Decimal(..) | Numeral)
}

/// It has all the digits of the column's scale.
fn write_decimal(bytes: &[u8], scale: usize, out: &mut String) -> core::fmt::Result {
    let unscaled = match bytes.len() {
        16 => Integer::new(i128::from_ne_bytes(array(bytes))),
        _ if cfg!(target_endian = "big") => Integer::from_big(BigInt::from_signed_bytes_be(bytes)),
        _ => Integer::from_big(BigInt::from_signed_bytes_le(bytes)),
    };
    let start = out.len() + usize::from(unscaled.is_negative());
    unscaled.write_lexical(out)?;
    if scale > 0 {
        (out.len() - start..=scale).for_each(|_| out.insert(start, '0'));
        out.insert(out.len() - scale, '.');
    }
    Ok(())
}

/// Puts quotes around the end of `out`, from `start`.
fn quote(out: &mut String, start: usize, escape: impl Fn(char, &mut String)) {
    if out.as_bytes()[start..].iter().any(|&byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
        out.split_off(start).chars().for_each(|c| escape(c, out));
    }
    out.insert(start, '"');
    out.push('"');
}

fn escape_json(c: char, out: &mut String) {
    match c {
        '"' | '\\' => out.extend(['\\', c]),
        '\n' => out.push_str("\\n"),
        ..' ' => _ = write!(out, "\\u{:04x}", u32::from(c)),
        _ => out.push(c),
    }
}

fn write_object<'c>(columns: impl Iterator<Item = &'c Column>, index: usize, out: &mut String) {
    out.push('{');
    for (number, column) in columns.enumerate() {
        // An element's name needs no escapes.
        out.extend([if number > 0 { ",\"" } else { "\"" }, &column.name, "\":"]);
        write_json(column, index, out);
    }
    out.push('}');
}

fn write_json(column: &Column, index: usize, out: &mut String) {
    if column.is_null(index) {
        out.push_str("null");
    } else if column.is_list {
        out.push('[');
        for (number, item) in column.span(index).enumerate() {
            out.extend((number > 0).then_some(','));
            write_json(&column.children[0], item, out);
        }
        out.push(']');
    } else if !column.children.is_empty() {
        write_object(column.wanted(), index, out);
    } else {
        let start = out.len();
        if !write_value(column, index, out) {
            quote(out, start, escape_json);
        }
    }
}

/// Writes an object for each row.
pub fn write_json_lines(columns: &[Column], out: &mut String) {
    for index in 0..columns.first().map_or(0, Column::length) {
        write_object(columns.iter(), index, out);
        out.push('\n');
    }
}

/// The columns that are no structs, each with the names down to it.
fn flatten<'c>(
    columns: impl Iterator<Item = &'c Column>,
    prefix: &str,
) -> Vec<(String, &'c Column)> {
    let leaves = |column: &'c Column| match column.is_list || column.children.is_empty() {
        true => [(format!("{prefix}{}", column.name), column)].into(),
        false => flatten(column.wanted(), &format!("{prefix}{}.", column.name)),
    };
    columns.flat_map(leaves).collect()
}

/// Checks that the columns can be written as CSV.
///
/// # Errors
///
/// If one is a list.
pub fn check_csv(columns: &[Column]) -> Result<(), Error> {
    let Some((name, _)) = flatten(columns.iter(), "").into_iter().find(|it| it.1.is_list) else {
        return Ok(());
    };
    let message = format!(
        "CSV cannot hold the list `{name}`: make that array the rows, select other columns, or \
         write another format"
    );
    Err(Error::new(ErrorKind::Schema, message))
}

/// Writes the line of names.
pub fn write_csv_header(columns: &[Column], out: &mut String) {
    let names: Vec<_> = flatten(columns.iter(), "").into_iter().map(|it| it.0).collect();
    out.extend([&names.join(","), "\n"]);
}

/// Writes a line for each row. A null is empty, and an empty string is `""`.
pub fn write_csv(columns: &[Column], escapes_formulas: bool, out: &mut String) {
    let leaves = flatten(columns.iter(), "");
    for index in 0..columns.first().map_or(0, Column::length) {
        for (number, (_, column)) in leaves.iter().enumerate() {
            out.extend((number > 0).then_some(','));
            if column.is_null(index) {
                continue;
            }
            let start = out.len();
            write_value(column, index, out);
            let is_text = matches!(column.kind, Kind::Text | Kind::Enumeration(_));
            if is_text && escapes_formulas && is_formula(&out[start..]) {
                out.insert(start, '\'');
            }
            let is_special = |byte: &u8| matches!(byte, b',' | b'"' | b'\n' | b'\r');
            if out.len() == start || is_text && out.as_bytes()[start..].iter().any(is_special) {
                quote(out, start, |c, out| {
                    out.extend([c].into_iter().chain((c == '"').then_some(c)))
                });
            }
        }
        out.push('\n');
    }
}

fn is_formula(text: &str) -> bool {
    text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@'])
}
