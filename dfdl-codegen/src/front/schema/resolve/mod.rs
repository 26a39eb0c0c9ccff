//! From declarations to the model: follows references from the roots.

mod element;
mod group;
mod rebind;
mod scope;
mod statements;
mod types;

use std::collections::HashMap;
use std::rc::Rc;

use super::declaration::{
    Declarations, ElementDeclaration, Format, ModelGroup, Occurs, TypeDefinition,
};
use super::errors::Errors;
use super::{Element, Primitive, Schema, Term};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::front::load::describe;
use crate::front::property::{Assumptions, Bindings, Properties};
use crate::{Dialect, Options};
use types::ResolvedType;

/// How deep definitions may nest, through references too. A level of elements takes two: the
/// complex type and its group. Later stages recurse on the model.
const MAX_DEPTH: usize = 200;

/// Resolves the roots that are named, or else the first global element of the first document.
pub fn resolve(
    declarations: &Declarations,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Schema, Vec<Diagnostic>> {
    let (roots, dialect) = (&options.roots, options.tunables.dialect);
    let mut resolver = Resolver {
        declarations,
        dialect,
        uses_daffodil_prefixes: options.tunables.use_daffodil_prefixes,
        assumptions: Assumptions::new(dialect),
        errors: Errors::default(),
        warnings,
        depth: 0,
        deepest: 0,
        formats: Memo::new(),
        types: Memo::new(),
        terms: Memo::new(),
        stand_ins: Memo::new(),
        built_in: HashMap::new(),
        escape_schemes: HashMap::new(),
    };
    let mut chosen: Vec<&ElementDeclaration> = Vec::new();
    let named = roots.iter().map(|name| named_root(declarations, name));
    for root in named.chain(roots.is_empty().then(|| first_root(declarations))) {
        let root = resolver.errors.keep(root);
        chosen.extend(root.filter(|root| chosen.iter().all(|other| other.name != root.name)));
    }
    let roots =
        chosen.iter().filter_map(|root| resolver.element(root, None, Occurs::ONCE)).collect();
    let variables =
        declarations.variables.iter().map(|(_, variable)| resolver.variable(variable)).collect();
    resolver.errors.finish(Schema { roots, variables, assumptions: resolver.assumptions })
}

fn first_root(declarations: &Declarations) -> Result<&ElementDeclaration, Diagnostic> {
    let mut elements = declarations.elements.iter().map(|(_, element)| element);
    elements.find(|element| element.point.document == 0).ok_or_else(|| {
        let message = "the schema's main file has no global element to be the root";
        Diagnostic::error(Code::UnknownName, Span::NONE, message)
            .help("declare one, or name one from an included file as the root")
    })
}

/// A name without a namespace means the main file's element, or else the only one.
fn named_root<'a>(
    declarations: &'a Declarations,
    name: &str,
) -> Result<&'a ElementDeclaration, Diagnostic> {
    let elements = || declarations.elements.iter().map(|(_, element)| element);
    let matching: Vec<_> = elements().filter(|element| element.name.matches(name)).collect();
    let error = |message| Diagnostic::error(Code::UnknownName, Span::NONE, message);
    match matching[..] {
        [only] => Ok(only),
        [first, ..] if first.point.document == 0 => Ok(first),
        [first, second, ..] => {
            Err(error(format!("more than one global element is named `{name}`")).help(format!(
                "name the root as `{}` or `{}`",
                first.name.expanded(),
                second.name.expanded()
            )))
        }
        [] => {
            let error = error(format!("there is no global element `{name}` to be the root"));
            let local = name.rsplit(['}', ':']).next().unwrap_or(name);
            Err(match elements().find(|element| *element.name.local == *local) {
                Some(other) => {
                    error.help(format!("did you mean `{}`?", other.name.expanded())).note(
                        other.point.span,
                        format!("this one is in {}", describe(&other.name.namespace)),
                    )
                }
                None => error.suggest(local, elements().map(|element| &*element.name.local)),
            })
        }
    }
}

/// A method that gives `None` has reported why.
struct Resolver<'a> {
    declarations: &'a Declarations,
    dialect: Dialect,
    uses_daffodil_prefixes: bool,
    assumptions: Rc<Assumptions>,
    errors: Errors,
    warnings: &'a mut Vec<Diagnostic>,
    /// How many definitions are being resolved.
    depth: usize,
    /// The greatest depth that the innermost of them reaches.
    deepest: usize,
    formats: Memo<Format, Rc<Bindings>>,
    types: Memo<TypeDefinition, ResolvedType>,
    terms: Memo<ModelGroup, Rc<[Term]>>,
    /// The elements that stand for a `dfdl:prefixLengthType` or a `dfdlx:repType`.
    stand_ins: Memo<TypeDefinition, Rc<Element>>,
    built_in: HashMap<Primitive, ResolvedType>,
    escape_schemes: HashMap<*const Format, Properties>,
}

/// What each definition has resolved to, by its address.
type Memo<D, T> = HashMap<*const D, Progress<T>>;

#[derive(Clone)]
enum Progress<T> {
    Begun,
    Done { value: Option<T>, height: usize },
}

/// The place where a definition is needed, and what to say if that is inside itself.
struct Need<'a> {
    span: Span,
    cycle: &'a dyn Fn() -> Diagnostic,
}

impl Resolver<'_> {
    /// Resolves a definition the first time that it is needed. Refuses cycles and deep nesting.
    fn once<D, T: Clone>(
        &mut self,
        memo: fn(&mut Self) -> &mut Memo<D, T>,
        definition: &D,
        need: Need,
        resolve: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let key = std::ptr::from_ref(definition);
        let (value, height) = match memo(self).get(&key).cloned() {
            Some(Progress::Begun) => return self.fail((need.cycle)()),
            Some(Progress::Done { value, height }) => (value, height),
            None if self.depth == MAX_DEPTH => return self.too_deep(need.span),
            None if self.errors.is_full() => return None,
            None => {
                memo(self).insert(key, Progress::Begun);
                self.depth += 1;
                let outer = std::mem::replace(&mut self.deepest, self.depth);
                let value = resolve(self);
                self.depth -= 1;
                let height = std::mem::replace(&mut self.deepest, outer) - self.depth;
                memo(self).insert(key, Progress::Done { value: value.clone(), height });
                (value, height)
            }
        };
        let value = value?;
        if self.depth + height > MAX_DEPTH {
            return self.too_deep(need.span);
        }
        self.deepest = self.deepest.max(self.depth + height);
        Some(value)
    }

    fn too_deep<T>(&mut self, span: Span) -> Option<T> {
        let message = format!("types, groups and formats nest more than {MAX_DEPTH} deep");
        self.fail(Diagnostic::error(Code::Limit, span, message))
    }

    fn warn(&mut self, warning: Diagnostic) {
        if self.warnings.last() != Some(&warning) {
            self.warnings.push(warning);
        }
    }

    fn report(&mut self, fault: Diagnostic) {
        if fault.is_warning() { self.warn(fault) } else { self.errors.push(fault) }
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.errors.push(error);
        None
    }
}

fn recursion(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(Code::Recursion, span, format!("{what} is defined in terms of itself"))
        .section("5.2")
        .help("DFDL has no recursion")
}
