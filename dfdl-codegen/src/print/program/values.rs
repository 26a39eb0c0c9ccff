//! Values and places as Rust expressions.

use quote::quote;

use super::Printer;
use crate::expr::OperandId;
use crate::print::code::{Code, Precedence};
use crate::print::expression::{Operands, expression};
use crate::print::facet::{OnLimit, Subject, Tester};
use crate::print::literal::integer;
use crate::print::paths::Bound;
use crate::steps::{Block, Constant, FunctionId, Node, Op, Role, Step, Type, Value, flattened};

impl Printer<'_> {
    pub(super) fn value(&mut self, value: &Value) -> Code {
        let block = |tokens| Code::new(Precedence::Block, tokens);
        match value {
            Value::Number(number) => Code::atom(integer(*number)),
            Value::Bool(value) => Code::atom(value),
            Value::Site(id) => Code::atom(self.sites.site(*id)),
            Value::Constant(constant) => match **constant {
                Constant::SharedType(id) => Code::atom(self.sites.shared(id)),
                _ => self.constants.get(constant),
            },
            Value::State => Code::atom(self.state()),
            Value::Options => Code::atom(quote!(options)),
            Value::Receiver => Code::atom(quote!(self)),
            Value::Local(local) => Code::atom(self.locals.name(*local)),
            Value::Variable(_) | Value::FirstInstance(_) => {
                let (vars, field) = (&self.vars, self.variables.field(value));
                Code::atom(quote!(#vars.#field))
            }
            Value::Resolved { property, can_fail } => {
                let (vars, name, state) =
                    (&self.vars, self.variables.property(*property), self.state());
                Code::atom(quote!(#vars.#name(#state))).tried_if(*can_fail)
            }
            Value::Member(base, shape, member) => {
                let field = self.shapes[*shape].field(*member);
                self.receiver(base).method(quote!(#field))
            }
            Value::Kept(base, shape, kept) => {
                let field = self.shadow_fields[&(*shape, *kept)].clone();
                self.receiver(base).method(quote!(#field))
            }
            Value::Deref(pointer) | Value::Unbox(pointer) => self.value(pointer).prefix(quote!(*)),
            Value::Borrow(place) => self.reference(place),
            Value::BorrowMut(place) => match &**place {
                Value::Deref(reference) => self.value(reference),
                _ => self.value(place).prefix(quote!(&mut)),
            },
            Value::BlankVariant(shape, choice, index) => {
                let blank = &mut |_| Bound::Code(quote!(rt::blank()));
                Code::atom(self.paths.variant(&self.shapes[*shape], *choice, *index, blank))
            }
            Value::Run(run) => self.operation(run).tried_if(run.op.can_fail()),
            Value::Call { function, arguments, can_fail } => {
                self.call(*function, arguments).tried_if(*can_fail)
            }
            Value::Evaluate(evaluation) => {
                let operands = &mut Listed { printer: self, operands: &evaluation.operands };
                expression(&evaluation.expr, evaluation.usage, operands)
            }
            Value::Meets(place, ty, constraints) => {
                let subject = Subject {
                    place: self.value(place),
                    receiver: self.receiver(place),
                    reference: self.reference(place),
                };
                let checks: Vec<_> = constraints.rules.iter().map(|rule| &rule.check).collect();
                Tester::new(self.paths, *ty, subject, OnLimit::Propagate, &mut self.constants)
                    .all(&checks)
                    .into()
            }
            Value::Block(inner) => {
                let inner = self.block(inner);
                block(quote!({ #inner }))
            }
            Value::If(condition, arms) => {
                let condition = self.value(condition);
                block(self.conditional(quote!(#condition), arms.each_ref()))
            }
            Value::Match(subject, arms) => block(self.matching(subject, arms)),
            Value::Loop(head, body) => block(self.repetition(head, body)),
            Value::Attempt(steps) => self.attempt(steps),
            Value::Closure(parameter, body) => {
                let parameter = parameter.map_or(self.state(), |local| self.locals.binding(local));
                let body = self.closure_body(body);
                block(quote!(|#parameter| #body))
            }
            Value::InOwnFrame(steps) => {
                let steps = self.steps(steps);
                Code::atom(quote!(rt::in_own_frame(|| { #steps })))
            }
        }
    }

    /// A value before a `.`, where Rust borrows and follows pointers by itself.
    pub(super) fn receiver(&mut self, value: &Value) -> Code {
        match value {
            Value::Deref(inner) | Value::Unbox(inner) | Value::Borrow(inner) => {
                self.receiver(inner)
            }
            _ => self.value(value),
        }
    }

    fn reference(&mut self, place: &Value) -> Code {
        let is_mutable = |pointer: &Value| matches!(pointer, Value::Local(local) if matches!(self.program.locals.ty(*local), Type::RefMut(_)));
        match place {
            Value::Deref(reference) if !is_mutable(reference) => self.value(reference),
            _ => self.value(place).prefix(quote!(&)),
        }
    }

    fn call(&mut self, id: FunctionId, arguments: &[Value]) -> Code {
        let function = &self.program[id];
        let state = (function.role == Role::Content).then(|| Code::atom(self.state()));
        let vars = (!function.effects.touched.is_empty()).then(|| Code::atom(&self.vars));
        let own: Vec<_> = arguments.iter().map(|argument| self.value(argument)).collect();
        let (name, arguments) = (&self.functions[&id], state.into_iter().chain(own).chain(vars));
        Code::atom(quote!(#name(#(#arguments),*)))
    }

    /// One operation that fails is its own attempt. Anything more needs a closure.
    fn attempt(&mut self, block: &Block) -> Code {
        let are_safe = |arguments: &[Value]| !arguments.iter().any(Node::can_fail);
        match (&flattened(&block.steps)[..], &block.value) {
            ([Step::Do(Value::Call { function, arguments, can_fail: true })], None)
                if are_safe(arguments) =>
            {
                self.call(*function, arguments)
            }
            ([], Some(Value::Run(run))) if run.op.can_fail() && are_safe(&run.arguments) => {
                self.operation(run)
            }
            _ => {
                let body = self.closure_body(block);
                Code::atom(quote!(rt::attempt(|| #body)))
            }
        }
    }
}

/// The operands of one expression.
struct Listed<'l, 'p> {
    printer: &'l mut Printer<'p>,
    operands: &'l [Value],
}

impl Operands for Listed<'_, '_> {
    fn value(&mut self, id: OperandId) -> Code {
        self.printer.value(&self.operands[id.0])
    }

    fn slice(&mut self, id: OperandId, is_string: bool) -> Code {
        let operand = &self.operands[id.0];
        let owner = match operand.as_run() {
            Some((Op::BorrowedText, [text])) => return self.printer.value(text),
            Some((Op::AsBorrowed, [place])) => place,
            _ => operand,
        };
        self.printer.receiver(owner).method(if is_string {
            quote!(as_str())
        } else {
            quote!(as_slice())
        })
    }

    fn negation(&mut self, id: OperandId) -> Code {
        self.printer.value(&self.operands[id.0].clone().not())
    }

    fn require(&mut self, feature: &'static str) {
        self.printer.constants.features.insert(feature);
    }
}
