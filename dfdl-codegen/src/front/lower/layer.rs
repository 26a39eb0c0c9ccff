//! Layers (`dfdlx:layer`): which one a sequence names, and the variables that it is bound to.

#[cfg(test)]
mod tests;

use dfdl_runtime::__internal::{self as rt, Fault};

use super::Lowering;
use crate::UserLayer;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::expr::{Expr, Value};
use crate::front::expression::Query;
use crate::front::property::{Binding, Property};
use crate::front::schema::{QName, Variable};
use crate::plan::Transform;
use crate::primitive::Primitive;

/// A layer at one place of use, before its variables are looked up.
#[derive(Debug, Clone)]
pub struct Layer {
    pub transform: Transform,
    /// The values of the parameters, in the order that the constructor takes them.
    pub arguments: Vec<Expr>,
    /// The variables that are set after each use.
    pub results: Vec<QName>,
}

/// The local name and the type of a variable in a layer's namespace.
type Slot = (&'static str, Primitive);

struct BuiltIn {
    namespace: &'static str,
    name: &'static str,
    transform: Transform,
    parameters: &'static [Slot],
    results: &'static [Slot],
}

const fn built_in(
    namespace: &'static str,
    name: &'static str,
    transform: Transform,
    parameters: &'static [Slot],
) -> BuiltIn {
    BuiltIn { namespace, name, transform, parameters, results: &[] }
}

const BYTE_SWAP: &str = "urn:org.apache.daffodil.layers.byteSwap";
const LINE_FOLDED: &str = "urn:org.apache.daffodil.layers.lineFolded";
const WHOLE_WORDS: Slot = ("requireLengthInWholeWords", Primitive::String);

static BUILT_IN: [BuiltIn; 9] = [
    built_in(
        "urn:org.apache.daffodil.layers.fixedLength",
        "fixedLength",
        Transform::FixedLength,
        &[("fixedLength", Primitive::UnsignedInt)],
    ),
    built_in(
        "urn:org.apache.daffodil.layers.boundaryMark",
        "boundaryMark",
        Transform::BoundaryMark,
        &[("boundaryMark", Primitive::String), ("layerEncoding", Primitive::String)],
    ),
    built_in(
        "urn:org.apache.daffodil.layers.base64_MIME",
        "base64_MIME",
        Transform::Base64Mime,
        &[],
    ),
    built_in(
        "urn:org.apache.daffodil.layers.gzip",
        "gzip",
        Transform::Gzip,
        &[("compressionLevel", Primitive::Int)],
    ),
    built_in(BYTE_SWAP, "twobyteswap", Transform::TwoByteSwap, &[WHOLE_WORDS]),
    built_in(BYTE_SWAP, "fourbyteswap", Transform::FourByteSwap, &[WHOLE_WORDS]),
    built_in(LINE_FOLDED, "lineFolded_IMF", Transform::LineFoldedImf, &[]),
    built_in(LINE_FOLDED, "lineFolded_iCalendar", Transform::LineFoldedICalendar, &[]),
    BuiltIn {
        namespace: "urn:owlcyberdefense.com:schema:dfdl:IPv4Checksum:ipv4cs",
        name: "IPv4Checksum",
        transform: Transform::Ipv4Checksum,
        parameters: &[],
        results: &[("IPv4Checksum", Primitive::UnsignedShort)],
    },
];

/// Lowers the layer that `binding` names. A user's layer takes the place of a built-in one.
pub fn lower(binding: &Binding, variables: &[Variable], cx: &mut dyn Lowering) -> Result<Layer> {
    let name = binding.namespaces.resolve(&binding.text, binding.span);
    let name = name.map_err(|error| error.property(Property::Layer))?;
    let own = variables.iter().filter(|variable| variable.name.namespace == name.namespace);
    let site = Site { binding, variables: own.collect(), name };
    let signature = match cx.options().layers.iter().rfind(|layer| site.name.matches(&layer.name)) {
        Some(layer) => site.user(layer)?,
        None => site.built_in(&cx.options().layers)?,
    };
    let layer = Layer {
        transform: signature.transform,
        arguments: signature
            .parameters
            .iter()
            .map(|it| site.read(it, cx))
            .collect::<Result<_>>()?,
        results: signature.results.iter().map(|variable| variable.name.clone()).collect(),
    };
    layer
        .check_constants()
        .map_err(|fault| site.error(Code::Variable, format!("fails: {fault}")))?;
    Ok(layer)
}

impl Layer {
    /// A layer that sets no variable.
    pub(super) fn new(transform: Transform, arguments: Vec<Expr>) -> Self {
        Self { transform, arguments, results: Vec::new() }
    }

    pub(super) fn with_result(mut self, variable: &Variable) -> Self {
        self.results.push(variable.name.clone());
        self
    }

    fn constant_text(&self, index: usize) -> Option<&str> {
        self.arguments.get(index)?.constant().and_then(Value::as_str)
    }

    /// Finds now what the constructor would find at run time.
    fn check_constants(&self) -> std::result::Result<(), Fault> {
        match (&self.transform, self.constant_text(0), self.constant_text(1)) {
            (Transform::BoundaryMark, Some(mark), Some(encoding)) => {
                rt::BoundaryMark::new(mark, encoding).map(drop)
            }
            (Transform::TwoByteSwap | Transform::FourByteSwap, Some(whole_words), _) => {
                rt::ByteSwap::<2>::new(whole_words).map(drop)
            }
            _ => Ok(()),
        }
    }
}

/// A use of a layer, and the variables in the layer's namespace.
struct Site<'s> {
    binding: &'s Binding,
    name: QName,
    variables: Vec<&'s Variable>,
}

struct Signature<'s> {
    transform: Transform,
    parameters: Vec<&'s Variable>,
    results: Vec<&'s Variable>,
}

impl<'s> Site<'s> {
    fn error(&self, code: Code, complaint: String) -> Diagnostic {
        let message = format!("the layer `{}` {complaint}", self.name.expanded());
        Diagnostic::error(code, self.binding.span, message).property(Property::Layer)
    }

    fn variable(&self, local: &str) -> Result<&'s Variable> {
        let found = self.variables.iter().find(|variable| *variable.name.local == *local);
        found.copied().ok_or_else(|| {
            self.error(Code::Variable, format!("needs the variable `{local}` in its namespace"))
                .help("import the schema that defines the layer's variables")
                .suggest(local, self.variables.iter().map(|variable| &*variable.name.local))
        })
    }

    fn slot(&self, &(local, ty): &Slot) -> Result<&'s Variable> {
        match self.variable(local)? {
            variable if variable.primitive == ty => Ok(variable),
            variable => Err(self
                .error(Code::Variable, format!("needs the variable `{local}` to be an {ty}"))
                .note(variable.span, format!("it is defined as an {}", variable.primitive))),
        }
    }

    fn built_in(&self, user_layers: &[UserLayer]) -> Result<Signature<'s>> {
        let namesake = BUILT_IN.iter().find(|layer| *layer.name == *self.name.local);
        match namesake {
            Some(layer) if self.name.is_in(layer.namespace) => Ok(Signature {
                transform: layer.transform.clone(),
                parameters: layer
                    .parameters
                    .iter()
                    .map(|it| self.slot(it))
                    .collect::<Result<_>>()?,
                results: layer.results.iter().map(|it| self.slot(it)).collect::<Result<_>>()?,
            }),
            Some(layer) => Err(self
                .error(Code::UnknownName, "is not known".into())
                .help(format!("the built-in layer is in the namespace `{}`", layer.namespace))),
            None => {
                let own = user_layers.iter().filter_map(|layer| layer.name.rsplit('}').next());
                Err(self
                    .error(Code::UnknownName, "is not known".into())
                    .help("name the Rust type that implements it with the option `layer`")
                    .suggest(&self.name.local, BUILT_IN.iter().map(|it| it.name).chain(own)))
            }
        }
    }

    /// Reads `path` or `path -> result, result`.
    fn user(&self, layer: &UserLayer) -> Result<Signature<'s>> {
        let (path, results) = layer.rust_path.split_once("->").unwrap_or((&layer.rust_path, ""));
        let path = path.trim();
        if syn::parse_str::<syn::ExprPath>(path).is_err() {
            return Err(
                self.error(Code::UnknownName, format!("has the invalid Rust path `{path}`"))
            );
        }
        let mut signature = Signature {
            transform: Transform::User(path.into()),
            parameters: self.variables.clone(),
            results: Vec::new(),
        };
        for local in results.split(',').map(str::trim).filter(|local| !local.is_empty()) {
            let result = self.variable(local)?;
            if signature.results.iter().any(|other| other.name == result.name) {
                return Err(self.error(Code::Duplicate, format!("has the result `{local}` twice")));
            }
            signature.parameters.retain(|variable| variable.name != result.name);
            signature.results.push(result);
        }
        Ok(signature)
    }

    fn read(&self, variable: &Variable, cx: &mut dyn Lowering) -> Result<Expr> {
        let answer = cx.resolve(Query::Variable(variable.name.clone()), self.binding.span)?;
        let unreadable = || self.error(Code::Variable, format!("cannot read `{}`", variable.name));
        answer.into_expr().ok_or_else(unreadable)
    }
}
