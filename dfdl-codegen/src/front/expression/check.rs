//! Type checking: from the syntax tree to an [`Expr`].

use dfdl_runtime::__internal::{self as rt, Class};

use super::call::call;
use super::cast::{cast, common_type, effective_boolean, is_binary, is_castable};
use super::set::is_set;
use super::syntax::{self, Comparison, Form, Name, Node, Operator, SyntaxError};
use super::{Answer, Context, Expr, Path, Query, Value, arithmetic};
use crate::diagnostic::{Code, Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::front::property::Binding;
use crate::front::schema::{Namespaces, QName, namespace};
use crate::primitive::Primitive;

/// The most nodes in an expression. Some functions repeat an argument, which nesting multiplies.
const MAX_WEIGHT: usize = 50_000;

const FUNCTION_NAMESPACES: [&str; 5] =
    [namespace::XSD, namespace::FN, namespace::MATH, namespace::DFDL, namespace::DFDLX];

/// Compiles `{ expression }`, or a literal of the type `wanted`. The result has that type.
///
/// An expression that depends on nothing and fails is a Schema Definition Error here and now. Any
/// other failure, and `fn:error`, is left for run time.
pub fn compile(binding: &Binding, wanted: Primitive, cx: &mut dyn Context) -> Result<Expr> {
    let mut checker = Checker::new(binding, cx);
    let Some(text) = binding.expression() else { return checker.literal(wanted) };
    let node = syntax::parse(text).map_err(|error| checker.syntax_error(error))?;
    let value = checker.value(&node)?;
    // Existing schemas expect text that is no date to fail as a Processing Error (Appendix F).
    checker.is_constant &= !(wanted.is_calendar() && value.as_str().is_some());
    let result = checker.result(&node, value, wanted)?;
    match result.failure() {
        Some(message) if checker.is_constant => {
            Err(checker.type_error(format!("{} always fails: {message}", quoted(&node))))
        }
        _ => Ok(result),
    }
}

/// Compiles an expression without casting its result.
#[cfg(test)]
pub(super) fn natural(binding: &Binding, cx: &mut dyn Context) -> Result<Expr> {
    let mut checker = Checker::new(binding, cx);
    let node = syntax::parse(binding.expression().unwrap_or_default());
    checker.value(&node.map_err(|error| checker.syntax_error(error))?)
}

pub(super) struct Checker<'c> {
    pub binding: &'c Binding,
    pub cx: &'c mut dyn Context,
    /// Inside a predicate, the path from which relative paths go on.
    pub focus: Option<Path>,
    /// Whether nothing so far has needed the context or asked to fail.
    pub is_constant: bool,
    /// How many operands of `intersect` and `except` there have been.
    pub set_operands: usize,
}

/// A node's source for a message, on one line and not too long.
pub(super) fn quoted(node: &Node<'_>) -> String {
    let text = node.text.split_whitespace().collect::<Vec<_>>().join(" ");
    let kept = text.floor_char_boundary(60);
    format!("`{}{}`", &text[..kept], if kept < text.len() { "…" } else { "" })
}

impl<'c> Checker<'c> {
    fn new(binding: &'c Binding, cx: &'c mut dyn Context) -> Self {
        Self { binding, cx, focus: None, is_constant: true, set_operands: 0 }
    }

    fn attribute(&self, diagnostic: Diagnostic, section: &'static str) -> Diagnostic {
        match self.binding.property {
            Some(property) => diagnostic.property(property).section(section),
            None => diagnostic.section(section),
        }
    }

    pub fn error(&self, code: Code, section: &'static str, message: String) -> Diagnostic {
        self.attribute(Diagnostic::error(code, self.binding.span, message), section)
    }

    pub fn type_error(&self, message: String) -> Diagnostic {
        self.error(Code::ExpressionType, "18.3", message)
    }

    pub fn too_large(&self) -> Diagnostic {
        self.error(Code::Limit, "18.4", "the expression is too large or too deeply nested".into())
            .help("compute parts of it in variables or in hidden elements")
    }

    fn syntax_error(&self, error: SyntaxError) -> Diagnostic {
        let SyntaxError::Invalid { message, help } = error else { return self.too_large() };
        help.into_iter().fold(self.error(Code::ExpressionSyntax, "18.4", message), Diagnostic::help)
    }

    fn literal(&self, wanted: Primitive) -> Result<Expr> {
        let text = &self.binding.text;
        if text.starts_with('{') && !text.starts_with("{{") {
            return Err(self.syntax_error(SyntaxError::Invalid {
                message: "the expression has no closing `}`".into(),
                help: Some("write `{{` for a literal that begins with `{`".into()),
            }));
        }
        let value = Value::from_lexical(wanted, self.binding.literal());
        Ok(Expr::literal(value.map_err(|message| self.binding.error(message))?, wanted))
    }

    /// Casts the whole expression to the type that its place wants.
    fn result(&mut self, node: &Node<'_>, value: Expr, wanted: Primitive) -> Result<Expr> {
        let from = value.ty();
        let is_promotion = match (from, wanted) {
            _ if from == wanted || value.fails() || is_binary(from) && is_binary(wanted) => true,
            (Primitive::Float, Primitive::Double) => true,
            (Primitive::Decimal, Primitive::Double) => is_numeric_literal(node),
            (_, Primitive::Decimal) => from.is_numeric(),
            _ => from.is_integer() && wanted.is_numeric(),
        };
        if !is_promotion && is_castable(from, wanted) {
            let message = format!("{} is an {from} where an {wanted} is needed", quoted(node));
            let help = format!("cast it with `{wanted}(...)`");
            if !self.cx.options().tunables.allow_expression_result_coercion {
                return Err(self.type_error(message).help(help));
            }
            let kind = Warning::DeprecatedExpressionResultCoercion;
            let warning = Diagnostic::warning(kind, self.binding.span, message).help(help);
            let warning = warning.breaching(Switch::AcceptCommonBreaches, Code::ExpressionType);
            self.cx.warn(self.attribute(warning, "18.3"));
        }
        self.convert(node, value, wanted)
    }

    /// Casts the value of `node`, if any value of its type can be.
    pub fn convert(&self, node: &Node<'_>, value: Expr, to: Primitive) -> Result<Expr> {
        if value.fails() || is_castable(value.ty(), to) {
            return Ok(cast(value, to));
        }
        Err(self.mismatch(node, &value, &format!("cannot be cast to {to}")))
    }

    pub fn mismatch(&self, node: &Node<'_>, value: &Expr, complaint: &str) -> Diagnostic {
        self.type_error(format!("{} is an {}, which {complaint}", quoted(node), value.ty()))
    }

    pub fn resolve(&mut self, query: Query) -> Result<Answer> {
        self.is_constant = false;
        self.cx.resolve(query, self.binding.span)
    }

    /// The answer to a query that `node` makes, which must be a simple value.
    pub fn ask(&mut self, node: &Node<'_>, query: Query) -> Result<Expr> {
        self.resolve(query)?.into_expr().ok_or_else(|| {
            self.type_error(format!("{} is a complex element, which has no value", quoted(node)))
        })
    }

    pub fn qualify(&self, name: Name<'_>) -> Result<QName> {
        let name = self.binding.namespaces.resolve(&name.to_string(), self.binding.span);
        name.map_err(|error| self.attribute(error, "18.4"))
    }

    /// The name of a function. IBM DFDL knows the customary prefixes without their being declared,
    /// and XPath puts a name that has no prefix among the `fn:` functions.
    pub fn qualify_function(&mut self, name: Name<'_>) -> Result<QName> {
        let qualified = self.qualify(name);
        let is_own =
            |it: &QName| self.cx.options().functions.iter().any(|own| it.matches(&own.name));
        let has_function_namespace =
            |it: &QName| FUNCTION_NAMESPACES.iter().any(|uri| it.is_in(uri));
        let error = match qualified {
            Ok(it) if name.prefix.is_some() || is_own(&it) || has_function_namespace(&it) => {
                return Ok(it);
            }
            Ok(_) => self.error(
                Code::UnknownName,
                "18.5",
                format!("the function `{name}` needs a prefix"),
            ),
            Err(error) => error,
        };
        let Some(uri) = Namespaces::standard().uri(name.prefix.unwrap_or("fn")) else {
            return Err(error);
        };
        self.cx.warn(error.tolerated(Switch::AcceptIbmBreaches));
        Ok(QName::new(Some(&uri), name.local))
    }

    pub fn value(&mut self, node: &Node<'_>) -> Result<Expr> {
        // Each arm is a call, which keeps the frames of this recursion small.
        let value = match &node.form {
            Form::Number(digits) => self.number_literal(digits),
            Form::String(text) => Ok(Expr::string(text)),
            Form::Variable(name) => self.variable(node, *name),
            Form::Path { .. } | Form::Set(..) => self.about(node, Query::Value),
            Form::Call(name, arguments) => self.call(node, *name, arguments),
            Form::Filter(_) if is_set(node) => self.about(node, Query::Value),
            Form::Filter(parts) => self.filter(node, parts),
            Form::Sign { negative, operand } => self.sign(*negative, operand),
            Form::Arithmetic(operator, sides) => self.arithmetic(*operator, sides),
            Form::Comparison(comparison, sides) => self.comparison(node, *comparison, sides),
            Form::Logic(logic, terms) => self.logic(*logic, terms),
            Form::If(parts) => self.conditional(parts),
        }?;
        self.bounded(value)
    }

    /// Passes on a value that is not too large to emit.
    pub fn bounded(&self, value: Expr) -> Result<Expr> {
        if value.weight() > MAX_WEIGHT { Err(self.too_large()) } else { Ok(value) }
    }

    pub fn value_as(&mut self, node: &Node<'_>, ty: Primitive) -> Result<Expr> {
        let value = self.value(node)?;
        self.convert(node, value, ty)
    }

    pub fn number(&mut self, node: &Node<'_>) -> Result<Expr> {
        match self.value(node)? {
            value if value.ty().is_numeric() => Ok(value),
            value if value.fails() => Ok(cast(value, Primitive::Int)),
            value => Err(self.mismatch(node, &value, "is not a number")),
        }
    }

    pub fn condition(&mut self, node: &Node<'_>) -> Result<Expr> {
        let value = self.value(node)?;
        effective_boolean(value.clone())
            .ok_or_else(|| self.mismatch(node, &value, "is neither true nor false"))
    }

    /// A predicate, which in DFDL is always a position.
    pub fn index(&mut self, node: &Node<'_>) -> Result<Expr> {
        match self.value(node)? {
            value if value.ty().is_numeric() || value.fails() => Ok(cast(value, Primitive::Long)),
            value => Err(self
                .mismatch(node, &value, "is not a position in an array")
                .help("a predicate must be an integer that counts from 1")),
        }
    }

    fn number_literal(&self, digits: &str) -> Result<Expr> {
        let ty = match (digits.contains(['e', 'E']), digits.contains('.')) {
            (true, _) => Primitive::Double,
            (false, true) => Primitive::Decimal,
            (false, false) => Primitive::Integer,
        };
        match Value::from_lexical(ty, digits) {
            Ok(Value::Integer(value, _)) => Ok(arithmetic::integer_literal(value)),
            Ok(value) => Ok(Expr::value(value)),
            Err(message) => Err(self.error(Code::Limit, "18.4", message)),
        }
    }

    fn variable(&mut self, node: &Node<'_>, name: Name<'_>) -> Result<Expr> {
        let name = self.qualify(name)?;
        self.ask(node, Query::Variable(name))
    }

    /// A single value is a sequence of one, so only position 1 selects anything.
    fn filter(&mut self, node: &Node<'_>, [value, predicate]: &[Node<'_>; 2]) -> Result<Expr> {
        let (value, index) = (self.value(value)?, self.index(predicate)?);
        Ok(only_if_one(index, value, format!("{} selects nothing", quoted(node))))
    }

    fn sign(&mut self, negative: bool, operand: &Node<'_>) -> Result<Expr> {
        let value = self.number(operand)?;
        Ok(if negative { arithmetic::negate(value) } else { value })
    }

    fn arithmetic(&mut self, operator: syntax::Arithmetic, sides: &[Node<'_>; 2]) -> Result<Expr> {
        Ok(arithmetic::apply(operator, self.number(&sides[0])?, self.number(&sides[1])?))
    }

    fn comparison(
        &mut self,
        node: &Node<'_>,
        comparison: Comparison,
        [left, right]: &[Node<'_>; 2],
    ) -> Result<Expr> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (a, b, operator) = (left.ty(), right.ty(), Operator::Comparison(comparison));
        let dialect = self.cx.options().tunables.dialect;
        match unified_type(&left, &right) {
            None => Err(self
                .type_error(format!("{} compares an {a} with an {b}", quoted(node)))
                .help(format!("cast one side, as in `{b}(...)`"))),
            Some(ty) if is_binary(ty) && !comparison.is_equality() => {
                Err(self.type_error(format!("{ty} has no order, so `{operator}` does not apply")))
            }
            Some(ty) if ty.is_calendar() && dialect.has(Switch::OmitImplicitZone) => {
                let order = partial_chronology(left, right, ty);
                Ok(compare_as(comparison, order, Expr::int(0), Primitive::Int))
            }
            Some(ty) => Ok(compare_as(comparison, left, right, ty)),
        }
    }

    fn logic(&mut self, logic: syntax::Logic, terms: &[Node<'_>]) -> Result<Expr> {
        let terms: Result<Vec<_>> = terms.iter().map(|term| self.condition(term)).collect();
        Ok(Expr::logic(logic, terms?))
    }

    fn conditional(&mut self, [condition, then, otherwise]: &[Node<'_>; 3]) -> Result<Expr> {
        let condition = self.condition(condition)?;
        let (a, b) = (self.value(then)?, self.value(otherwise)?);
        let ty = unified_type(&a, &b).ok_or_else(|| {
            let (a, b) = (a.ty(), b.ty());
            self.type_error(format!("one branch of an `if` is an {a} and the other an {b}"))
                .help(format!("cast {} or {}", quoted(then), quoted(otherwise)))
        })?;
        Ok(Expr::choose(condition, cast(a, ty), cast(b, ty)))
    }
}

/// The common type of two values. What can only fail takes the other's type.
fn unified_type(left: &Expr, right: &Expr) -> Option<Primitive> {
    match (left.fails(), right.fails()) {
        (true, _) => Some(right.ty()),
        (_, true) => Some(left.ty()),
        _ => common_type(left.ty(), right.ty()),
    }
}

/// Compares two values after promoting them to `ty`.
pub(super) fn compare_as(comparison: Comparison, left: Expr, right: Expr, ty: Primitive) -> Expr {
    let promote = |side: Expr| if ty.is_integer() { side } else { cast(side, ty) };
    Expr::compare(comparison, promote(left), promote(right))
}

/// `value` if `count` is 1. Otherwise XPath raises an error, which DFDL counts against the schema.
pub(super) fn only_if_one(count: Expr, value: Expr, message: String) -> Expr {
    let failure = Expr::fail(Class::Schema, Expr::string(message), value.ty());
    Expr::choose(Expr::compare(Comparison::Eq, count, Expr::int(1)), value, failure)
}

pub(super) fn is_numeric_literal(node: &Node<'_>) -> bool {
    match &node.form {
        Form::Sign { operand, .. } => is_numeric_literal(operand),
        form => matches!(form, Form::Number(_)),
    }
}

/// -1, 0 or 1, as two calendars of type `ty` are ordered with no implicit zone.
fn partial_chronology(left: Expr, right: Expr, ty: Primitive) -> Expr {
    match ty {
        Primitive::Date => call!(rt::expr::partial_chronology::<rt::Date>, left, right),
        Primitive::Time => call!(rt::expr::partial_chronology::<rt::Time>, left, right),
        _ => call!(rt::expr::partial_chronology::<rt::DateTime>, left, right),
    }
}
