//! Generated code, with the few lines that let the worker call it.

use dfdl_codegen::{Generated, GeneratedRoot};

use crate::{Direction, Wire};

/// The code for one root element.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) source: String,
    pub(crate) runtime_features: Vec<String>,
}

const BOTH_DIRECTIONS: &[Direction] = &[Direction::Parse, Direction::Unparse];

/// Expressions for the function that parses.
const PARSE_WHOLE: &str = "Parse::parse_with";
const PARSE_AS_ASKED: &str =
    "(if job.is_prefix { Parse::parse_prefix_with } else { Parse::parse_with })";

crate::wire!(struct Module { source, runtime_features });

impl Module {
    /// Takes the first root of code generated with infosets. It is validated at each call if
    /// `validation` says that it was generated with that too.
    pub fn new(generated: &Generated, validation: bool) -> Option<Self> {
        let root = generated.roots().first()?;
        Some(Self::from_root(generated, root, validation, BOTH_DIRECTIONS, PARSE_WHOLE, ""))
    }

    /// Likewise, for code generated with tracing too. Each parse is traced on standard error.
    pub fn traced(generated: &Generated, validation: bool) -> Option<Self> {
        let (root, fields) = (generated.roots().first()?, "traces: true, ");
        Some(Self::from_root(generated, root, validation, BOTH_DIRECTIONS, PARSE_WHOLE, fields))
    }

    /// Likewise, for a [`Pipeline`](crate::Pipeline), which may parse its input a piece at a time.
    pub fn for_pipeline(generated: &Generated, validation: bool) -> Option<Self> {
        Self::pipeline(generated, validation, BOTH_DIRECTIONS)
    }

    /// Likewise, for a pipeline that runs in one direction. rustc makes no code for the other.
    pub fn for_direction(
        generated: &Generated,
        validation: bool,
        direction: Direction,
    ) -> Option<Self> {
        Self::pipeline(generated, validation, &[direction])
    }

    /// The same module, linked with Arrow and Parquet so that it can write tables in those formats.
    pub fn with_arrow(mut self) -> Self {
        // A program is known by its source.
        self.source += "// With Arrow.\n";
        self.runtime_features.push("arrow".into());
        self
    }

    fn pipeline(generated: &Generated, validation: bool, directions: &[Direction]) -> Option<Self> {
        let root = generated.roots().first()?;
        let (name, mut fields) = (root.type_name(), String::new());
        let parses = root.parses() && directions.contains(&Direction::Parse);
        let validate = match validation {
            true => "Validate::validate_part(value, part)",
            false => "{ let _ = (value, part); Ok(()) }",
        };
        let tabulate = match root.has_tables() {
            true => "consumer.tabulate(value, part)?;",
            false => "",
        };
        let consume = format!("consumer.validate(|| {validate}); {tabulate}");
        if parses {
            let set_aside = match root.has_batches() {
                true => "Some(|reader, listener| reader.on_reject(listener))",
                false => "None",
            };
            fields += &format!(
                "messages: Some(|pipe| dfdl_worker::messages(pipe, dfdl_worker::Messages::<generated::{name}> {{
        consume: |value, part, consumer| {{ {consume} Ok(()) }},
        set_aside: {set_aside},
    }})), "
            );
        }
        if parses && root.has_batches() {
            fields += &format!(
                "batched: Some(dfdl_worker::Batched {{
        start: __internal::Batches::new::<generated::{name}>,
        writer: __internal::PartWriter::new::<generated::{name}>,
        next: |batches, input, consumer| batches.next::<generated::{name}, _>(input, |ref value, part| {{
            {consume}
            consumer.write(value, part)
        }}),
    }}), "
            );
        } else if parses && root.reads_items() {
            fields += &format!("items: Some(dfdl_worker::items::<generated::{name}>), ");
        }
        if parses && root.has_tables() {
            fields += &format!(
                "field: Some(<generated::{name} as __internal::table::Described>::FIELD), "
            );
        }
        if root.unparses() && root.has_batches() && directions.contains(&Direction::Unparse) {
            let convert = format!(
                "dfdl_worker::unparse::<generated::{name}>(pipe, |value, part| {validate})"
            );
            fields += &format!("drain: Some(|pipe| {convert}), ");
        }
        Some(Self::from_root(generated, root, validation, directions, PARSE_AS_ASKED, &fields))
    }

    /// `match` stands for `?` here because it instantiates nothing.
    fn from_root(
        generated: &Generated,
        root: &GeneratedRoot,
        validation: bool,
        directions: &[Direction],
        parser: &str,
        fields: &str,
    ) -> Self {
        let (code, name) = (generated.code_with_feature_checks(), root.type_name());
        let validate = if validation {
            "if job.validates { job.validated(Validate::validate(value)); }"
        } else {
            ""
        };
        let parse = format!(
            "Some(|job| match {parser}(job.input, &job.options) {{
        Ok::<Parsed<generated::{name}>, _>(mut parsed) => {{
            job.parsed(parsed.length_bits, &mut parsed.recoverable_errors);
            let value = &parsed.value;
            {validate}
            let write = if job.json {{ Infoset::write_json }} else {{ Infoset::write_xml }};
            if job.writes {{ write(value, &mut job.output, &job.infoset_options) }} else {{ Ok(()) }}
        }}
        Err(error) => Err(error),
    }})"
        );
        let unparse = format!(
            "Some(|job| {{
        let read = if job.json {{ Infoset::from_json_with }} else {{ Infoset::from_xml_with }};
        match read(job.input, &job.infoset_options) {{
            Ok::<generated::{name}, _>(ref value) => {{
                {validate}
                let length_bits = Unparse::unparse_with(value, &mut job.output, &job.options);
                job.unparsed(length_bits)
            }}
            Err(error) => Err(error),
        }}
    }})"
        );
        let parses = root.parses() && directions.contains(&Direction::Parse);
        let unparses = root.unparses() && directions.contains(&Direction::Unparse);
        let parse = if parses { &parse } else { "None" };
        let unparse = if unparses { &unparse } else { "None" };
        // The module is private, as a user's would be, so that it draws the same warnings.
        let source = format!(
            "mod generated {{ {code}}}

use dfdl_runtime::*;

pub const ROOT: dfdl_worker::Root = dfdl_worker::Root {{
    parse: {parse},
    unparse: {unparse},
    {fields}..dfdl_worker::Root::NONE
}};
"
        );
        let runtime_features = generated.runtime_features().iter().map(|&name| name.to_owned());
        Self { source, runtime_features: runtime_features.collect() }
    }
}
