//! Surroundings for the tests of expressions, and of properties that may be expressions.
//!
//! The infoset is fixed, so most paths fold. The current element is `/root/row[2]/cell[3]`.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Answer, Axis, Context, Expr, OperandId, Path, Query, Value};
use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Report, Result, Sources, Span};
use crate::front::lower::Lowering;
use crate::primitive::Primitive;
use crate::print::{self, Operands};
use crate::steps::Usage;

pub const ROWS: i128 = 3;
pub const CELLS: i128 = 4;

/// Each element with its parent and, if it is an array or optional, its number of occurrences.
const ELEMENTS: [(&str, &str, Option<i128>); 7] = [
    ("root", "", None),
    ("seven", "root", None),
    ("zero", "root", None),
    ("nil", "root", None),
    ("absent", "root", Some(0)),
    ("row", "root", Some(ROWS)),
    ("cell", "row", Some(CELLS)),
];

/// An element on the way from the root.
#[derive(Clone, Copy)]
struct Place {
    name: &'static str,
    occurs: Option<i128>,
    index: Option<i128>,
}

const CURRENT: [Place; 3] = [
    Place { name: "root", occurs: None, index: None },
    Place { name: "row", occurs: Some(ROWS), index: Some(2) },
    Place { name: "cell", occurs: Some(CELLS), index: Some(3) },
];

/// A variable that is not in `variables` has the type that its name spells, as in `$unsignedInt`.
#[derive(Default)]
pub struct Mock {
    pub options: Options,
    pub parse_only: bool,
    /// Local names, with types and the values that are known when generating.
    pub variables: Vec<(String, Primitive, Option<Value>)>,
    pub warnings: Vec<Diagnostic>,
    pub features: Vec<&'static str>,
    operands: Vec<TokenStream>,
}

impl Mock {
    /// The Rust code for the value of an expression.
    pub fn print(&mut self, expr: &Expr) -> print::Code {
        print::expression(expr, Usage::Value, self)
    }

    fn runtime(&mut self, tokens: TokenStream, ty: Primitive) -> Answer {
        self.operands.push(tokens);
        Answer::Operand(OperandId(self.operands.len() - 1), ty)
    }

    fn variable(&mut self, local: &str) -> Result<Answer> {
        let ty = match self.variables.iter().find(|variable| variable.0 == local) {
            Some((_, ty, Some(value))) => return Ok(Answer::Constant(value.clone(), *ty)),
            Some((_, ty, None)) => *ty,
            None => Primitive::from_local_name(local).ok_or_else(|| refusal("no such variable"))?,
        };
        let field = format_ident!("{}", crate::names::snake_case(local));
        let tokens = match ty {
            Primitive::String | Primitive::HexBinary => quote!(v.#field.as_borrowed()),
            Primitive::Integer | Primitive::NonNegativeInteger | Primitive::Decimal => {
                quote!(v.#field.clone())
            }
            _ => quote!(v.#field),
        };
        Ok(self.runtime(tokens, ty))
    }

    fn value(&mut self, places: &[Place]) -> Result<Answer> {
        if places.iter().any(|place| place.occurs > Some(1) && place.index.is_none()) {
            return Err(refusal("an array needs an index"));
        }
        Ok(match places {
            [.., Place { name: "root" | "row", .. }] => Answer::Complex,
            [.., Place { name: "seven", .. }] => integer(7, Primitive::Int),
            [.., Place { name: "zero", .. }] => integer(0, Primitive::Int),
            [_, Place { index: Some(row), .. }, Place { index: Some(cell), .. }]
                if exists(places) =>
            {
                integer(10 * row + cell, Primitive::Int)
            }
            _ => self.runtime(quote!(missing()?), Primitive::Int),
        })
    }
}

/// Items as they are written to a file.
pub fn source(items: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(items).unwrap())
}

/// A diagnostic as a user would see it, but for its place.
pub fn rendered(diagnostic: &Diagnostic) -> String {
    Report::new(diagnostic, &Sources::new()).to_string()
}

fn refusal(message: &str) -> Diagnostic {
    Diagnostic::error(Code::Path, Span::NONE, message)
}

fn integer(value: i128, ty: Primitive) -> Answer {
    Answer::Constant(Value::integer(value, ty), ty)
}

fn constant(value: Value) -> Answer {
    let ty = value.ty();
    Answer::Constant(value, ty)
}

fn exists(places: &[Place]) -> bool {
    places.iter().all(|place| (1..=place.occurs.unwrap_or(1)).contains(&place.index.unwrap_or(1)))
}

/// Where a path leads. An index that is not constant counts as 0.
fn follow(path: &Path) -> Result<Vec<Place>> {
    let mut places = if path.absolute { Vec::new() } else { CURRENT.to_vec() };
    for step in &path.steps {
        match step.axis {
            Axis::This => {}
            Axis::Parent => drop(places.pop().ok_or_else(|| refusal("there is no parent"))?),
            Axis::Child => {
                let parent = places.last().map_or("", |place| place.name);
                let found = ELEMENTS.iter().find(|element| {
                    element.1 == parent && step.names.iter().any(|name| *name.local == *element.0)
                });
                let &(name, _, occurs) = found.ok_or_else(|| refusal("there is no such child"))?;
                let index = step.index.as_ref().map(|index| index.as_i128().unwrap_or(0));
                places.push(Place { name, occurs, index });
            }
        }
    }
    if places.is_empty() { Err(refusal("the document is no element")) } else { Ok(places) }
}

impl Context for Mock {
    fn resolve(&mut self, query: Query, _: Span) -> Result<Answer> {
        let last = |path| follow(path).map(|places| places[places.len() - 1]);
        Ok(match &query {
            Query::Variable(name) => self.variable(&name.local)?,
            Query::Value(path) => self.value(&follow(path)?)?,
            Query::Count(path) => {
                let count = last(path)?.occurs.ok_or_else(|| refusal("it is not an array"))?;
                integer(if exists(&follow(path)?) { count } else { 0 }, Primitive::UnsignedLong)
            }
            Query::Exists(path) => match path.steps.last().and_then(|step| step.index.as_ref()) {
                Some(index) if index.constant().is_none() => {
                    let count = Literal::i128_unsuffixed(last(path)?.occurs.unwrap_or(1));
                    let index = self.print(index);
                    self.runtime(quote!((1..=#count).contains(&#index)), Primitive::Boolean)
                }
                _ => constant(Value::Boolean(exists(&follow(path)?))),
            },
            Query::Nilled(path) => constant(Value::Boolean(last(path)?.name == "nil")),
            Query::CheckConstraints(path) => constant(Value::Boolean(last(path)?.name != "zero")),
            Query::LocalName(path) => constant(Value::String(last(path)?.name.into())),
            Query::NamespaceUri(path) => {
                constant(last(path).map(|_| Value::String(String::new()))?)
            }
            Query::ValueLength(path, units) | Query::ContentLength(path, units) => {
                let bytes = if matches!(query, Query::ValueLength(..)) { 2 } else { 5 };
                let unit = if *units == crate::front::property::Units::Bits { 8 } else { 1 };
                last(path).map(|_| integer(bytes * unit, Primitive::UnsignedLong))?
            }
            Query::OccursIndex => self.ancestor_index(0, Span::NONE)?,
            Query::PositionBits => integer(20, Primitive::UnsignedLong),
            Query::LookAhead { offset_bits, length_bits, ty } => {
                let [offset, length] = [offset_bits, length_bits].map(|it| self.print(it));
                self.runtime(quote!(ahead(#offset, #length)?), *ty)
            }
        })
    }

    fn options(&self) -> &Options {
        &self.options
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }

    fn ancestor_index(&mut self, levels: usize, _: Span) -> Result<Answer> {
        Ok(integer(CURRENT[CURRENT.len() - 1 - levels].index.unwrap_or(1), Primitive::Long))
    }
}

impl Lowering for Mock {
    fn parses(&self) -> bool {
        true
    }

    fn unparses(&self) -> bool {
        !self.parse_only
    }
}

impl Operands for Mock {
    fn value(&mut self, id: OperandId) -> print::Code {
        print::Code::atom(&self.operands[id.0])
    }

    fn slice(&mut self, id: OperandId, is_string: bool) -> print::Code {
        Operands::value(self, id).method(if is_string {
            quote!(as_str())
        } else {
            quote!(as_slice())
        })
    }

    fn negation(&mut self, id: OperandId) -> print::Code {
        Operands::value(self, id).prefix(quote!(!))
    }

    fn require(&mut self, feature: &'static str) {
        self.features.push(feature);
    }
}

/// Checks code against `snapshots/NAME.snap.rs`, which the test can then include and run.
macro_rules! assert_source {
    ($name:literal, $source:expr) => {
        insta::with_settings!({ prepend_module_to_snapshot => false }, {
            insta::assert_binary_snapshot!(concat!($name, ".rs"), $source.into_bytes());
        })
    };
}
pub(crate) use assert_source;
