//! Asserts, discriminators and the annotations of variables (sections 7.5 to 7.7).

use super::Reader;
use super::format::Host;

use super::xsd::spelt;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::front::load::Node;
use crate::front::property::{Binding, Keyword};
use crate::front::schema::namespace::{DFDLX, XSD};
use crate::front::schema::{Direction, QName, Statement, Test, TestKind, Variable};
use crate::primitive::Primitive;

impl Reader<'_> {
    /// An error that is returned counts only if the component is used. `None` follows one that
    /// has been reported.
    pub(super) fn statement(&mut self, node: &Node, host: Host) -> Result<Option<Statement>> {
        self.forbid_children(node);
        let span = node.span;
        Ok(match &*node.name.local {
            "assert" => {
                let allowed = ["test", "testKind", "testPattern", "message", "failureType"];
                self.allow_attributes(node, &allowed);
                Some(Statement::Assert(self.test(node, "7.5.1")?))
            }
            "discriminator" => {
                self.allow_attributes(node, &["test", "testKind", "testPattern", "message"]);
                Some(Statement::Discriminator(self.test(node, "7.6.1")?))
            }
            "setVariable" => {
                self.allow_attributes(node, &["ref", "value"]);
                let variable = self.variable(node);
                let value = self.value(node, "value", "7.7.3")?;
                let value = value.ok_or_else(|| malformed(node, "needs a value", "7.7.3"))?;
                variable.map(|variable| Statement::SetVariable { variable, value, span })
            }
            _ => {
                self.allow_attributes(node, &["ref", "defaultValue"]);
                let variable = self.variable(node);
                if !host.is_group() {
                    let rule = "can be only on a sequence, a choice or a group reference";
                    return Err(malformed(node, rule, "7.7.2"));
                }
                let default = self.value(node, "defaultValue", "7.7.2")?;
                variable.map(|variable| Statement::NewVariableInstance { variable, default, span })
            }
        })
    }

    pub(super) fn define_variable(&mut self, node: &Node) {
        self.allow_attributes(node, &["name", "type", "defaultValue", "external"]);
        self.forbid_children(node);
        let ty =
            node.attribute("type").and_then(|it| self.reference(node, &it.value, it.value_span));
        let built_in = ty.as_ref().filter(|ty| ty.name.is_in(XSD));
        let primitive = built_in.and_then(|ty| self.errors.keep(ty.built_in_type()));
        let primitive = primitive.unwrap_or(Primitive::String);
        let external = self.flag(node, "external");
        let direction = self.word(node, node.attribute_in(DFDLX, "direction"), Direction::WORDS);
        let direction = direction.and_then(Direction::from_keyword).unwrap_or(Direction::Both);
        let default = self.errors.keep(self.value(node, "defaultValue", "7.7.1")).flatten();
        if let Some(name) = self.defined_name(node) {
            if let Some(own) = ty.filter(|ty| !ty.name.is_in(XSD)) {
                self.declarations.variable_types.insert(name.name.clone(), own);
            }
            let span = node.span;
            let variable =
                Variable { name: name.name.clone(), primitive, external, direction, default, span };
            self.errors.keep(self.declarations.variables.define(name, variable));
        }
    }

    fn variable(&mut self, node: &Node) -> Option<QName> {
        let attribute = self.required(node, "ref")?;
        Some(self.reference(node, &attribute.value, attribute.value_span)?.name)
    }

    fn test(&mut self, node: &Node, section: &'static str) -> Result<Test> {
        let kind = self.word(node, node.attribute("testKind"), TestKind::WORDS);
        let kind = kind.and_then(TestKind::from_keyword).unwrap_or(TestKind::Expression);
        let failures = ["processingError", "recoverableError"];
        let recoverable =
            self.word(node, node.attribute("failureType"), &failures) == Some(failures[1]);
        let (own, other) = match kind {
            TestKind::Expression => ("test", "testPattern"),
            TestKind::Pattern => ("testPattern", "test"),
        };
        if node.attribute(other).is_some() {
            let rule = format!("cannot have `{other}` when its testKind is `{kind}`");
            return Err(malformed(node, &rule, section));
        }
        let test = self.value(node, own, section)?.filter(|test| !test.text.is_empty());
        let test = test.ok_or_else(|| {
            malformed(node, &format!("needs its {kind}, as `{own}` or as content"), section)
        })?;
        if kind == TestKind::Expression && test.expression().is_none() {
            let message =
                format!("the test of {} must be an expression in braces", spelt(&node.name));
            return Err(
                Diagnostic::error(Code::ExpressionSyntax, test.span, message).section(section)
            );
        }
        let message = node.attribute("message");
        let message = message.map(|message| self.binding(node, &message.value, message.value_span));
        Ok(Test { kind, test, message, recoverable, span: node.span })
    }

    /// A value that is either in an attribute or the element's content.
    fn value(
        &self,
        node: &Node,
        attribute: &str,
        section: &'static str,
    ) -> Result<Option<Binding>> {
        match (node.attribute(attribute), node.text()) {
            (Some(_), Some(_)) => Err(malformed(
                node,
                &format!("cannot have both `{attribute}` and content"),
                section,
            )),
            (Some(found), None) => Ok(Some(self.binding(node, &found.value, found.value_span))),
            (None, content) => Ok(content.map(|(text, span)| self.binding(node, text, span))),
        }
    }
}

fn malformed(node: &Node, rule: &str, section: &'static str) -> Diagnostic {
    let message = format!("{} {rule}", spelt(&node.name));
    Diagnostic::error(Code::Annotation, node.span, message).section(section)
}
