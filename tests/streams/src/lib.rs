//! Each root's conversions, whole and in batches.

#![recursion_limit = "512"]

use std::io::Read;

pub use dfdl_runtime::__internal::Syntax;
use dfdl_runtime::__internal::{Batches, InParts, Next, PartReader, PartWriter};
use dfdl_runtime::{Error, Infoset, InfosetOptions, Options, ReadMessages, Unparse, Validate};

/// What a conversion has given.
#[derive(Debug, Default, PartialEq)]
pub struct Converted {
    pub output: Vec<u8>,
    /// Violations and recoverable errors, sorted.
    pub remarks: Vec<String>,
}

/// Converts whole input.
pub type Whole = fn(&[u8], Syntax) -> Result<Converted, Error>;

/// Converts in batches, and counts them.
pub type Batched = fn(&mut dyn Read, Syntax, &Options, &mut usize) -> Result<Converted, Error>;

/// The code for one root.
pub struct Subject {
    pub name: &'static str,
    /// Random ones, if the schema is random.
    pub infosets: &'static [&'static str],
    pub parse: (Whole, Batched),
    pub unparse: (Whole, Batched),
}

impl Converted {
    fn remark(&mut self, errors: impl IntoIterator<Item = Error>) {
        self.remarks.extend(errors.into_iter().map(|error| error.to_string()));
        self.remarks.sort();
    }
}

fn write<T: Infoset + Validate>(value: &T, syntax: Syntax) -> Result<Converted, Error> {
    let text = if syntax == Syntax::Xml { value.to_xml() } else { value.to_json() }?;
    let mut converted = Converted { output: text.into(), remarks: Vec::new() };
    converted.remark(value.validate().err().unwrap_or_default());
    Ok(converted)
}

fn parse_batches<T: ReadMessages + InParts + Infoset>(
    reader: &mut dyn Read,
    syntax: Syntax,
    options: &Options,
    count: &mut usize,
) -> Result<Converted, Error>
where
    for<'a> T::Borrowed<'a>: Infoset + Validate,
{
    let (mut batches, mut converted) = (Batches::new::<T>(options), Converted::default());
    let (mut writer, mut failure) = (PartWriter::new::<T>(syntax, &InfosetOptions::new()), None);
    while let Next::Batch(written, recoverable) = batches.next::<T, _>(reader, |value, part| {
        converted.remark(value.validate_part(part).err().unwrap_or_default());
        writer.write(&value, part, &mut converted.output)
    })? {
        // A whole parse would have met an error in the data first.
        failure = failure.or(written.err());
        converted.remark(recoverable);
        *count += 1;
    }
    failure.map_or(Ok(converted), Err)
}

fn unparse<T: Infoset + Unparse + Validate>(
    text: &[u8],
    syntax: Syntax,
) -> Result<Converted, Error> {
    let value = if syntax == Syntax::Xml { T::from_xml(text) } else { T::from_json(text) }?;
    let mut converted = Converted { output: value.to_bytes()?, remarks: Vec::new() };
    converted.remark(value.validate().err().unwrap_or_default());
    Ok(converted)
}

fn unparse_batches<T: Infoset + Unparse + Validate + InParts>(
    reader: &mut dyn Read,
    syntax: Syntax,
    options: &Options,
    count: &mut usize,
) -> Result<Converted, Error> {
    let mut parts = PartReader::new::<T>(syntax, &InfosetOptions::new(), options);
    let (mut converted, mut output) = (Converted::default(), Vec::new());
    while parts.next::<T>(reader, &mut output, &mut |value, part| {
        converted.remark(value.validate_part(part).err().unwrap_or_default());
        *count += 1;
    })? {}
    Ok(Converted { output, ..converted })
}

macro_rules! subject {
    ($name:literal, $module:ident::$root:ident, $infosets:expr) => {
        Subject {
            name: $name,
            infosets: $infosets,
            parse: (
                |data, syntax| {
                    use dfdl_runtime::Parse;
                    let parsed = $module::$root::parse_with(data, &Options::new())?;
                    let mut converted = write(&parsed.value, syntax)?;
                    converted.remark(parsed.recoverable_errors);
                    Ok(converted)
                },
                parse_batches::<$module::$root>,
            ),
            unparse: (unparse::<$module::$root>, unparse_batches::<$module::$root>),
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/subjects.rs"));
