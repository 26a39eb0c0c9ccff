//! The module that `dfdl inspect` runs.

use dfdl_codegen::Generated;

use crate::Module;

impl Module {
    /// Takes the first root of code generated for inspection. Parsing a request that has a
    /// [`Window`](crate::Window) then gives a description in JSON, whether or not it fails.
    #[doc(hidden)]
    pub fn for_inspection(generated: &Generated, validation: bool) -> Option<Self> {
        let root = generated.roots().first()?;
        let (code, name) = (generated.code_with_feature_checks(), root.type_name());
        let validate = match validation {
            true => {
                "[errors, Validate::validate(&parsed.value).err().unwrap_or_default()].concat()"
            }
            false => "errors",
        };
        let parse = format!(
            "Some(|job| dfdl_worker::inspect(job, <generated::{name} as Parse>::SCHEMA, |input, options| {{
        let parsed = <generated::{name} as Parse>::parse_with(input, options)?;
        let errors = parsed.recoverable_errors;
        Ok({validate})
    }}))"
        );
        let parse = if root.parses() { &parse } else { "None" };
        let source = format!(
            "mod generated {{ {code}}}

use dfdl_runtime::*;

pub const ROOT: dfdl_worker::Root = dfdl_worker::Root {{
    parse: {parse},
    ..dfdl_worker::Root::NONE
}};
"
        );
        let runtime_features = generated.runtime_features().iter().map(|&name| name.to_owned());
        Some(Self { source, runtime_features: runtime_features.collect() })
    }
}
