//! The grammar of section 18.4: from text to an untyped tree.

use std::fmt;

use super::lexer::{self, Lexeme, Token};
use super::query::Axis;
pub use crate::expr::operator::*;

/// How deeply parentheses, calls and predicates may nest.
const MAX_NESTING: usize = 48;
/// How many operators and `else if` branches may be stacked. Every later stage recurses this deep.
const MAX_HEIGHT: usize = 256;

/// A name as written, before its prefix is looked up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Name<'t> {
    pub prefix: Option<&'t str>,
    pub local: &'t str,
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.prefix {
            Some(prefix) => write!(f, "{prefix}:{}", self.local),
            None => f.write_str(self.local),
        }
    }
}

/// An expression as written.
#[derive(Debug)]
pub struct Node<'t> {
    pub form: Form<'t>,
    /// The source, for messages.
    pub text: &'t str,
    height: usize,
}

#[derive(Debug)]
pub enum Form<'t> {
    /// A numeric literal.
    Number(&'t str),
    String(String),
    Variable(Name<'t>),
    Path {
        absolute: bool,
        steps: Vec<StepNode<'t>>,
    },
    Call(Name<'t>, Vec<Node<'t>>),
    /// A value and its predicate.
    Filter(Box<[Node<'t>; 2]>),
    Sign {
        negative: bool,
        operand: Box<Node<'t>>,
    },
    Arithmetic(Arithmetic, Box<[Node<'t>; 2]>),
    Comparison(Comparison, Box<[Node<'t>; 2]>),
    Set(SetOperator, Box<[Node<'t>; 2]>),
    /// A whole chain, since schemas list hundreds of alternatives with `or`.
    Logic(Logic, Vec<Node<'t>>),
    If(Box<[Node<'t>; 3]>),
}

#[derive(Debug)]
pub struct StepNode<'t> {
    pub axis: Axis,
    pub name: Option<Name<'t>>,
    pub predicate: Option<Node<'t>>,
}

/// Why text is not an expression.
#[derive(Debug, PartialEq)]
pub enum SyntaxError {
    Invalid { message: String, help: Option<String> },
    TooDeep,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>) -> Self {
        Self::Invalid { message: message.into(), help: None }
    }

    /// For XPath 2.0 that the DFDL subset leaves out.
    fn left_out(what: impl fmt::Display, help: Option<String>) -> Self {
        Self::Invalid { message: format!("{what} is not part of DFDL's subset of XPath"), help }
    }
}

type Parsed<T> = Result<T, SyntaxError>;

/// Parses what stands between the braces.
pub fn parse(text: &str) -> Parsed<Node<'_>> {
    let lexemes = lexer::split(text)?;
    if lexemes.is_empty() {
        return Err(SyntaxError::new("the expression is empty"));
    }
    let mut parser = Parser { text, lexemes, next: 0, nesting: 0, branches: 0 };
    let node = parser.expression()?;
    match parser.peek(0) {
        None => Ok(node),
        Some(_) => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'t> {
    text: &'t str,
    lexemes: Vec<Lexeme<'t>>,
    next: usize,
    nesting: usize,
    branches: usize,
}

impl<'t> Parser<'t> {
    fn peek(&self, ahead: usize) -> Option<&Token<'t>> {
        self.lexemes.get(self.next + ahead).map(|lexeme| &lexeme.token)
    }

    /// The source of a coming token, which is how symbols and keywords are told apart.
    fn word(&self, ahead: usize) -> &'t str {
        self.lexemes.get(self.next + ahead).map_or("", |lexeme| &self.text[lexeme.range.clone()])
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.word(0) == word;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.unexpected(&format!("`{word}`"))) }
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> SyntaxError {
        let word = self.word(0);
        let instead = |keyword| {
            let help = Some(format!("write `{keyword}`"));
            SyntaxError::left_out(format_args!("the general comparison `{word}`"), help)
        };
        match word {
            "" => SyntaxError::new(format!("the expression ends where {wanted} should follow")),
            "=" => instead("eq"),
            "!=" => instead("ne"),
            "<" => instead("lt"),
            "<=" => instead("le"),
            ">" => instead("gt"),
            ">=" => instead("ge"),
            "@" => SyntaxError::left_out("the attribute axis `@`", None),
            "//" => SyntaxError::left_out("the descendant axis `//`", None),
            "*" => SyntaxError::left_out("the wildcard `*`", None),
            "," => SyntaxError::left_out("a sequence built with `,`", None),
            "|" | "union" | "to" | "is" | "<<" | ">>" | "instance" | "treat" | "castable" => {
                SyntaxError::left_out(format_args!("the operator `{word}`"), None)
            }
            "cast" => SyntaxError::left_out(
                "`cast as`",
                Some("call a constructor, as in `xs:int(...)`".into()),
            ),
            _ => SyntaxError::new(format!("expected {wanted} but found `{word}`")),
        }
    }

    /// Finishes a node that began at the token `first`.
    fn node(&self, first: usize, form: Form<'t>) -> Parsed<Node<'t>> {
        let tallest = |nodes: &[Node<'_>]| nodes.iter().map(|node| node.height).max().unwrap_or(0);
        let height = 1 + match &form {
            Form::Number(_) | Form::String(_) | Form::Variable(_) => 0,
            Form::Path { steps, .. } => {
                steps.iter().flat_map(|step| &step.predicate).map(|p| p.height).max().unwrap_or(0)
            }
            Form::Call(_, nodes) | Form::Logic(_, nodes) => tallest(nodes),
            Form::Sign { operand, .. } => operand.height,
            Form::Filter(pair)
            | Form::Arithmetic(_, pair)
            | Form::Comparison(_, pair)
            | Form::Set(_, pair) => tallest(&pair[..]),
            Form::If(parts) => tallest(&parts[..]),
        };
        if height > MAX_HEIGHT {
            return Err(SyntaxError::TooDeep);
        }
        let range = self.lexemes[first].range.start..self.lexemes[self.next - 1].range.end;
        Ok(Node { form, text: &self.text[range], height })
    }

    fn expression(&mut self) -> Parsed<Node<'t>> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(SyntaxError::TooDeep);
        }
        let node = self.conditional();
        self.nesting -= 1;
        node
    }

    fn conditional(&mut self) -> Parsed<Node<'t>> {
        let first = self.next;
        match (self.word(0), self.word(1)) {
            ("if", "(") => self.next += 2,
            (word @ ("for" | "some" | "every"), "$") => {
                return Err(SyntaxError::left_out(format_args!("`{word}`"), None));
            }
            _ => return self.binary(0),
        }
        let condition = self.expression()?;
        self.expect(")")?;
        self.expect("then")?;
        let then = self.expression()?;
        self.expect("else")?;
        self.branches += 1;
        if self.branches > MAX_HEIGHT {
            return Err(SyntaxError::TooDeep);
        }
        let otherwise = self.conditional()?;
        self.branches -= 1;
        self.node(first, Form::If(Box::new([condition, then, otherwise])))
    }

    /// Parses operators that bind more tightly than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed<Node<'t>> {
        let first = self.next;
        let mut left = self.unary()?;
        let mut compared = false;
        while let Some(&(word, operator, precedence)) =
            OPERATORS.iter().find(|entry| entry.0 == self.word(0) && entry.2 > floor)
        {
            self.next += 1;
            let right = self.binary(precedence)?;
            let form = match operator {
                Operator::Logic(logic) => {
                    let mut terms = vec![left, right];
                    while self.eat(word) {
                        terms.push(self.binary(precedence)?);
                    }
                    Form::Logic(logic, terms)
                }
                Operator::Comparison(_) if compared => {
                    return Err(SyntaxError::new("comparisons cannot be chained"));
                }
                Operator::Comparison(comparison) => {
                    compared = true;
                    Form::Comparison(comparison, Box::new([left, right]))
                }
                Operator::Arithmetic(operator) => {
                    Form::Arithmetic(operator, Box::new([left, right]))
                }
                Operator::Set(operator) => Form::Set(operator, Box::new([left, right])),
            };
            left = self.node(first, form)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Node<'t>> {
        let first = self.next;
        let mut negative = false;
        while let sign @ ("-" | "+") = self.word(0) {
            negative ^= sign == "-";
            self.next += 1;
        }
        if self.next == first {
            return self.value();
        }
        let operand = Box::new(self.value()?);
        self.node(first, Form::Sign { negative, operand })
    }

    fn value(&mut self) -> Parsed<Node<'t>> {
        let first = self.next;
        let mut primary = match (self.peek(0).cloned(), self.word(0)) {
            (Some(Token::Number), digits) => {
                self.next += 1;
                self.node(first, Form::Number(digits))?
            }
            (Some(Token::String(text)), _) => {
                self.next += 1;
                self.node(first, Form::String(text))?
            }
            (_, "$") => {
                self.next += 1;
                let name = self.name("the name of a variable")?;
                self.node(first, Form::Variable(name))?
            }
            (_, "(") if self.word(1) == ")" => {
                return Err(SyntaxError::left_out("the empty sequence `()`", None));
            }
            (_, "(") => {
                self.next += 1;
                let inner = self.expression()?;
                self.expect(")")?;
                inner
            }
            (Some(Token::Name(name)), _) if self.word(1) == "(" => self.call(name)?,
            (Some(Token::Name(_)), _) | (_, "/" | "." | "..") => return self.path(),
            _ => return Err(self.unexpected("a value")),
        };
        let Some(predicate) = self.predicate()? else { return Ok(primary) };
        if let Form::Path { steps, .. } = &mut primary.form
            && let Some(StepNode { predicate: last @ None, .. }) = steps.last_mut()
        {
            *last = Some(predicate);
            return self.node(first, primary.form);
        }
        self.node(first, Form::Filter(Box::new([primary, predicate])))
    }

    fn name(&mut self, wanted: &str) -> Parsed<Name<'t>> {
        let Some(&Token::Name(name)) = self.peek(0) else { return Err(self.unexpected(wanted)) };
        self.next += 1;
        Ok(name)
    }

    fn call(&mut self, name: Name<'t>) -> Parsed<Node<'t>> {
        let first = self.next;
        match self.word(0) {
            "if" => return Err(SyntaxError::new("an `if` that is an operand needs parentheses")),
            "text" | "node" | "comment" | "element" | "attribute" | "processing-instruction" => {
                return Err(SyntaxError::left_out(format_args!("the node test `{name}()`"), None));
            }
            _ => self.next += 2,
        }
        let mut arguments = Vec::new();
        if !self.eat(")") {
            arguments.push(self.expression()?);
            while self.eat(",") {
                arguments.push(self.expression()?);
            }
            self.expect(")")?;
        }
        self.node(first, Form::Call(name, arguments))
    }

    fn predicate(&mut self) -> Parsed<Option<Node<'t>>> {
        if !self.eat("[") {
            return Ok(None);
        }
        let predicate = self.expression()?;
        self.expect("]")?;
        Ok(Some(predicate))
    }

    fn path(&mut self) -> Parsed<Node<'t>> {
        let first = self.next;
        let absolute = self.eat("/");
        let mut steps = Vec::new();
        let is_bare_root = absolute && matches!(self.word(0), "" | ")" | "," | "]");
        if !is_bare_root {
            steps.push(self.step()?);
            while self.eat("/") {
                steps.push(self.step()?);
            }
        }
        self.node(first, Form::Path { absolute, steps })
    }

    fn step(&mut self) -> Parsed<StepNode<'t>> {
        let (axis, name) = if self.eat(".") {
            (Axis::This, None)
        } else if self.eat("..") {
            (Axis::Parent, None)
        } else {
            let axis = self.axis()?;
            let name = self.name("the name of an element")?;
            if self.word(0) == "(" {
                return Err(SyntaxError::left_out(format_args!("the step `{name}()`"), None));
            }
            (axis, Some(name))
        };
        Ok(StepNode { axis, name, predicate: self.predicate()? })
    }

    fn axis(&mut self) -> Parsed<Axis> {
        if self.word(1) != "::" {
            return Ok(Axis::Child);
        }
        let axis = match self.word(0) {
            "child" => Axis::Child,
            "parent" => Axis::Parent,
            "self" => Axis::This,
            other => {
                let help = Some("the axes are `child`, `parent` and `self`".into());
                return Err(SyntaxError::left_out(format_args!("the axis `{other}`"), help));
            }
        };
        self.next += 2;
        Ok(axis)
    }
}
