//! What the fuzz targets share. A panic, a time-out or a huge allocation is a finding.

use std::fs;
use std::path::{Path, PathBuf};

use dfdl_codegen::{Error, Generated, Options};
use dfdl_runtime::{Infoset, Parse, Unparse, Validate};

mod values {
    dfdl_runtime::include_schema!("values");
}

pub use values::Values;

/// Data for [`Values`], with a line for each kind of value.
pub const VALUES: &str = include_str!("../schemas/values.txt");

/// The folder in which cargo-fuzz keeps a target's inputs.
fn corpus(target: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target)
}

/// Gives a target its first inputs.
pub fn seed(target: &str, inputs: impl IntoIterator<Item = impl AsRef<[u8]>>) {
    let folder = corpus(target);
    fs::create_dir_all(&folder).unwrap();
    for (index, input) in inputs.into_iter().enumerate() {
        fs::write(folder.join(format!("seed-{index}")), input).unwrap();
    }
}

/// Seeds a target with each text after each selecting byte below `selections`.
pub fn seed_selections(target: &str, selections: u8, texts: &[&str]) {
    let each = |first| texts.iter().map(move |text| [&[first], text.as_bytes()].concat());
    seed(target, (0..selections).flat_map(each));
}

/// The item that an input's first byte selects, and the rest as the value of an XML attribute.
pub fn select<T: Copy>(input: &[u8], items: &[T]) -> Option<(T, String)> {
    let (first, rest) = input.split_first()?;
    let text = str::from_utf8(rest).ok()?;
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
    Some((items[usize::from(*first) % items.len()], text))
}

/// All that can be generated.
pub fn options() -> Options {
    Options::new().infoset(true).validation(true).serde(true)
}

/// Compiles a schema whose root is a sequence of `terms`.
pub fn compile(terms: &str) {
    let text = include_str!("../schemas/frame.dfdl.xsd").replace("<!-- terms -->", terms);
    judge(dfdl_codegen::generate_from_text(&text, Path::new("fuzz.xsd"), &options()));
}

/// A schema gives Rust, or errors that are about the schema.
pub fn judge(outcome: Result<Generated, Error>) {
    if let Err(error) = outcome {
        assert!(!error.reports().is_empty());
        let is_ours = |message: &str| message.starts_with("the generated code is not Rust");
        assert!(!error.reports().iter().any(|report| is_ours(report.message())), "{error}");
    }
}

/// Data gives a value or an error that has a place.
pub fn parse<'a, T: Parse<'a> + Unparse>(input: &'a [u8]) -> Option<T> {
    let value = T::parse(input).inspect_err(|error| assert!(error.position_bits().is_some()));
    value.ok().inspect(|value| drop(unparse(value)))
}

/// A value gives data, or an error and no change to the buffer.
pub fn unparse(value: &impl Unparse) -> Option<Vec<u8>> {
    const BEFORE: &[u8] = b"\xFFkept";
    let mut out = BEFORE.to_vec();
    let outcome = value.unparse(&mut out);
    assert!(out.starts_with(BEFORE) && (outcome.is_ok() || out == BEFORE));
    outcome.ok().map(|()| out.split_off(BEFORE.len()))
}

/// A value survives both kinds of infoset, and can be validated.
pub fn convert(value: &Values<'_>) {
    let (xml, json) = (value.to_xml().unwrap(), value.to_json().unwrap());
    // Infosets are compared because NaN is not equal to itself.
    assert_eq!(Values::from_xml(xml.as_bytes()).unwrap().to_xml().unwrap(), xml);
    assert_eq!(Values::from_json(json.as_bytes()).unwrap().to_json().unwrap(), json);
    drop(value.validate());
}

/// A value for each line of [`VALUES`].
pub fn sample_values() -> impl Iterator<Item = Values<'static>> {
    VALUES.split_inclusive('\n').map(|line| Values::parse(line.as_bytes()).unwrap())
}
