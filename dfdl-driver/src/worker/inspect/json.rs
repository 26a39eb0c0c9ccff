//! Writes the model as the JSON that the page reads. Rows are arrays, as there are many.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display, Formatter, Write, from_fn};

use dfdl_runtime::__internal::inspect::Role;
use dfdl_runtime::__internal::{SchemaInfo, Site};
use dfdl_runtime::Error;

use super::model::{Element, Kind, Model, Purpose, Row, Space, Span, State, Text, causes};
use super::text;

/// The most violations that are listed. The command prints them all.
const MAX_VIOLATIONS: usize = 1000;

pub fn describe(model: &Model, schema: &SchemaInfo, outcome: &Result<Vec<Error>, Error>) -> String {
    let elements = model.rows.iter().filter_map(|row| match &row.kind {
        Kind::Element(element) => Some((element.site, element)),
        _ => None,
    });
    let mut elements_by_site = BTreeMap::new();
    elements_by_site.extend(elements);
    let sites = elements_by_site.iter().map(|(number, element)| {
        let Site(name, _, file, line) = schema.sites[*number as usize];
        let Element { type_name, is_hidden, is_calculated, .. } = element;
        format!(
            r#""{number}":{{"name":{},"type":"{type_name}","file":{file},"line":{line},"isHidden":{is_hidden},"isCalculated":{is_calculated}}}"#,
            string(name)
        )
    });
    let mut encodings = BTreeSet::new();
    encodings.extend(model.rows.iter().filter_map(|row| match &row.kind {
        Kind::Span(span) => Some(span.text.as_ref()?.encoding),
        _ => None,
    }));
    let (errors, violations) = match outcome {
        Ok(violations) => (Vec::new(), &violations[..]),
        Err(error) => (causes(error), &[][..]),
    };
    let code_page = model.charset.and_then(|charset| {
        let (name, characters) = (charset.encoding.name(), text::code_page(charset)?);
        Some(format!(r#"{{"name":{},"characters":{}}}"#, string(name), string(&characters)))
    });
    format!(
        r#"{{"files":[{}],"sites":{{{}}},"errors":[{}],"violations":[{}],"violationCount":{},"codePage":{},"isCut":{},"encodings":[{}],"spaces":[{}],"rows":[{}]}}"#,
        list(schema.files.iter().map(|name| string(name))),
        list(sites),
        list(errors.iter().map(|(depth, error)| problem(*depth, error))),
        list(violations.iter().take(MAX_VIOLATIONS).map(|error| problem(0, error))),
        violations.len(),
        optional(code_page),
        model.is_cut,
        list(encodings.iter().map(|name| string(name))),
        list(model.spaces.iter().map(|it| from_fn(|f| space(it, f)))),
        list(model.rows.iter().map(|it| from_fn(|f| row(it, &encodings, f)))),
    )
}

fn problem(depth: usize, error: &Error) -> String {
    let (file, line) = error.schema_location().unzip();
    format!(
        r#"{{"depth":{depth},"kind":"{:?}","path":{},"message":{},"bit":{},"file":{},"line":{}}}"#,
        error.kind(),
        string(error.path()),
        string(error.message()),
        optional(error.position_bits()),
        optional(file.map(string)),
        optional(line),
    )
}

fn space(Space { length_bytes, start_bytes, bytes }: &Space, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, r#"{{"length":{length_bytes},"start":{start_bytes},"hex":""#)?;
    bytes.iter().try_for_each(|byte| write!(f, "{byte:02X}"))?;
    f.write_str("\"}")
}

/// Its kind, depth, space, first bit and end, and then what its kind has.
fn row(row: &Row, encodings: &BTreeSet<&str>, f: &mut Formatter<'_>) -> fmt::Result {
    let Row { kind, depth, space, bits } = row;
    write!(f, "[\"{}\",{depth},{space},{},{},", name(kind), bits.start, bits.end)?;
    match kind {
        Kind::Element(Element { site, index, value, state, .. }) => {
            let state = match state {
                State::Parsed => "",
                State::Nil => "nil",
                State::Failed => "failed",
                State::Omitted => "omitted",
            };
            let value = optional(value.as_deref().map(string));
            write!(f, "{site},{},\"{state}\",{value}", index.map_or(0, |index| index + 1))?;
        }
        Kind::Span(Span { is_least_first, text, .. }) => {
            write!(f, "{}", u8::from(*is_least_first))?;
            if let Some(Text { encoding, start_bits, characters, widths_bits }) = text {
                let number = encodings.iter().position(|known| known == encoding);
                write!(f, ",{},{},", optional(number), string(characters))?;
                match widths_bits[..] {
                    [width_bits] => write!(f, "{width_bits}")?,
                    _ => write!(f, "[{}]", list(widths_bits.iter()))?,
                }
                // The window has cut off the first characters.
                if *start_bits > bits.start {
                    write!(f, ",{}", start_bits - bits.start)?;
                }
            }
        }
        Kind::Rejected { path, message, cause } => {
            write!(f, "{},{},{}", string(path), string(message), optional(*cause))?;
        }
        Kind::Layer(content) => write!(f, "{content}")?,
    }
    f.write_char(']')
}

fn name(kind: &Kind) -> &'static str {
    match kind {
        Kind::Element(_) => "element",
        Kind::Rejected { .. } => "rejected",
        Kind::Layer(_) => "layer",
        Kind::Span(span) => match span.purpose {
            Purpose::Parsed(Role::Value) => "value",
            Purpose::Parsed(Role::Initiator) => "initiator",
            Purpose::Parsed(Role::Terminator) => "terminator",
            Purpose::Parsed(Role::Separator) => "separator",
            Purpose::Parsed(Role::Skip) => "skip",
            Purpose::Parsed(Role::Alignment) => "alignment",
            Purpose::Parsed(Role::Unused) => "unused",
            Purpose::Parsed(Role::Layer) => "layerEnd",
            Purpose::Padding => "padding",
            Purpose::Prefix => "prefix",
            Purpose::Failed => "failed",
            Purpose::LeftOver => "leftOver",
            Purpose::Unparsed => "unparsed",
            Purpose::Unrecorded => "unrecorded",
            Purpose::Other => "other",
        },
    }
}

fn string(text: &str) -> impl Display {
    from_fn(move |f| {
        f.write_char('"')?;
        for c in text.chars() {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                ..' ' => write!(f, "\\u{:04x}", u32::from(c))?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    })
}

fn optional(value: Option<impl Display>) -> impl Display {
    from_fn(move |f| match &value {
        Some(value) => value.fmt(f),
        None => f.write_str("null"),
    })
}

fn list(items: impl Iterator<Item: Display> + Clone) -> impl Display {
    from_fn(move |f| {
        let separators = std::iter::once("").chain(std::iter::repeat(","));
        separators.zip(items.clone()).try_for_each(|(comma, item)| write!(f, "{comma}{item}"))
    })
}
