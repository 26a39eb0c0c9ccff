//! Generated code, with the few lines that let the worker call it.

use dfdl_codegen::Generated;

use crate::Wire;

/// The code for one root element.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) source: String,
}

crate::wire!(struct Module { source });

impl Module {
    /// Takes the first root of code generated with infosets. It is validated at each call if
    /// `validation` says that it was generated with that too.
    pub fn new(generated: &Generated, validation: bool) -> Option<Self> {
        let root = generated.roots().first()?;
        let (parses, unparses) = (root.parses(), root.unparses());
        let code = generated.code_with_feature_checks();
        Some(Self::from_code(&code, root.type_name(), parses, unparses, validation))
    }

    /// `match` stands for `?` here because it instantiates nothing.
    fn from_code(code: &str, name: &str, parses: bool, unparses: bool, validation: bool) -> Self {
        let validate = if validation { "job.validated(Validate::validate(value));" } else { "" };
        let parse = format!(
            "Some(|job| match <generated::{name} as Parse>::parse_with(job.input, &job.options) {{
        Ok(mut parsed) => {{
            job.parsed(parsed.length_bits, &mut parsed.recoverable_errors);
            let value = &parsed.value;
            {validate}
            let write = if job.json {{ Infoset::write_json }} else {{ Infoset::write_xml }};
            write(value, &mut job.output, &job.infoset_options)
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
        let parse = if parses { &parse } else { "None" };
        let unparse = if unparses { &unparse } else { "None" };
        // The module is private, as a user's would be, so that it draws the same warnings.
        let source = format!(
            "mod generated {{ {code}}}

use dfdl_runtime::*;

pub const ROOT: dfdl_worker::Root = dfdl_worker::Root {{
    parse: {parse},
    unparse: {unparse},
}};
"
        );
        Self { source }
    }
}
