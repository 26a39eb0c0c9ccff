//! Rules for the resolved set of statements of one component (sections 7.6.1 and 7.7).

use std::collections::HashMap;

use super::Resolver;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::dialect::Switch;
use crate::front::schema::declaration::{Reference, TypeUse};
use crate::front::schema::{Statement, Type, Variable};

impl Resolver<'_> {
    /// A variable whose type is one of the schema's own has the built-in type behind that.
    pub(super) fn variable(&mut self, declared: &Variable) -> Variable {
        let mut variable = declared.clone();
        let Some(name) = self.declarations.variable_types.get(&declared.name) else {
            return variable;
        };
        let message = format!("a variable must have a built-in type, not `{}`", name.name);
        let error = Diagnostic::error(Code::Variable, name.span, message).section("7.7.1");
        match self.type_use(&TypeUse::Named(name.clone()), name.span).map(|it| it.ty) {
            Some(Type::Simple(simple)) => {
                variable.primitive = simple.primitive;
                let error = error.help(format!("write `{}`", simple.primitive));
                self.warn(error.tolerated(Switch::AcceptOlderDaffodil));
            }
            Some(Type::Complex(_)) => self.errors.push(error),
            None => {}
        }
        variable
    }

    pub(super) fn check_statements(&mut self, statements: &[Statement]) {
        let mut first_test: Option<(Span, bool)> = None;
        let mut touched = HashMap::new();
        for statement in statements {
            if self.errors.is_full() {
                return;
            }
            let (annotation, section, variable, span) = match statement {
                Statement::SetVariable { variable, span, .. } => {
                    ("setVariable", "7.7.3", variable, *span)
                }
                Statement::NewVariableInstance { variable, span, .. } => {
                    ("newVariableInstance", "7.7.2", variable, *span)
                }
                Statement::Assert(test) | Statement::Discriminator(test) => {
                    let discriminates = matches!(statement, Statement::Discriminator(_));
                    match first_test {
                        None => first_test = Some((test.span, discriminates)),
                        Some((first, true)) => self.errors.push(not_alone(test.span, first)),
                        Some((first, _)) if discriminates => {
                            self.errors.push(not_alone(test.span, first));
                        }
                        Some(_) => {}
                    }
                    continue;
                }
            };
            let reference = Reference { name: variable.clone(), span };
            self.errors.keep(self.declarations.variables.get(&reference));
            if let Some(first) = touched.insert((annotation, variable), span) {
                let message = format!("one component has two dfdl:{annotation} for `{variable}`");
                let error = Diagnostic::error(Code::Variable, span, message).section(section);
                self.errors.push(error.note(first, "the other is here"));
            }
        }
    }

    pub(super) fn check_complex_statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            if let Statement::SetVariable { span, .. } = statement {
                let message = "dfdl:setVariable cannot be on an element of complex type";
                let error = Diagnostic::error(Code::Annotation, *span, message).section("7.7.3");
                self.errors.push(error.help("put it on a sequence or a simple element"));
            }
        }
    }
}

fn not_alone(span: Span, first: Span) -> Diagnostic {
    let message = "a component with a dfdl:discriminator can have no other, and no dfdl:assert";
    Diagnostic::error(Code::Annotation, span, message)
        .section("7.6.1")
        .help("put one of them on an empty sequence of its own")
        .note(first, "the other is here")
}
