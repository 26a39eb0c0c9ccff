//! Asserts, discriminators and the statements about variables (sections 7.5 to 7.7 and 9.5).

use std::rc::Rc;

use super::Lowering;
use super::frame::Lowerer;
use crate::diagnostic::{Code, Diagnostic, Result, Span, Warning};
use crate::dialect::Switch;
use crate::expr::{Expr, Value};
use crate::front::property::{Binding, Properties, Property, Units};
use crate::front::schema::{self, Statement, TestKind};
use crate::plan::{Assignment, Charset, Condition, Effect, Instance, Test, VariableId};
use crate::primitive::Primitive;
use crate::regex::{self, Dialect, Program};

fn compile(binding: &Binding) -> Result<Program> {
    regex::compile(&binding.text, Dialect::Dfdl).map_err(|reason| {
        let message = format!("the pattern `{}` is malformed: {reason}", binding.text.trim());
        let error = Diagnostic::error(Code::Pattern, binding.span, message).section("19");
        binding.property.into_iter().fold(error, Diagnostic::property)
    })
}

impl Lowerer<'_> {
    /// A pattern that is matched against data in `charset`.
    pub(super) fn pattern(&mut self, binding: &Binding, charset: &Charset) -> Result<Rc<Program>> {
        let program = compile(binding)?;
        let is_unicode = charset.encoding().is_some_and(|it| it.name().starts_with("UTF"));
        if is_unicode && program.uses_word_class() {
            let message = "`\\w` stands for different characters in different DFDL processors";
            self.warnings.push(
                Diagnostic::warning(Warning::PatternEncodingSlashW, binding.span, message)
                    .section("19"),
            );
        }
        Ok(Rc::new(program))
    }

    /// The tests of one kind among `statements`. Unparsing has none.
    pub(super) fn tests(
        &mut self,
        statements: &[Statement],
        kind: TestKind,
        properties: &Properties,
    ) -> Result<Vec<Test>> {
        let mut tests = Vec::new();
        for statement in statements {
            let (source, effect) = match statement {
                Statement::Assert(test) if test.recoverable => (test, Effect::Recover),
                Statement::Assert(test) => (test, Effect::Assert),
                Statement::Discriminator(test) => (test, Effect::Discriminate),
                _ => continue,
            };
            if self.parses() && source.kind == kind {
                tests.push(self.test(source, effect, properties)?);
            }
        }
        Ok(tests)
    }

    fn test(
        &mut self,
        source: &schema::Test,
        effect: Effect,
        properties: &Properties,
    ) -> Result<Test> {
        let condition = match source.kind {
            TestKind::Expression if source.test.expression().is_none() => {
                let message = format!(
                    "the test `{}` must be an expression in braces",
                    source.test.text.trim()
                );
                return Err(source.test.error(message).section("7.5.1"));
            }
            TestKind::Expression => {
                Condition::Expression(self.expression(&source.test, Primitive::Boolean)?)
            }
            TestKind::Pattern => {
                for (property, allowed) in
                    [(Property::LeadingSkip, &["0"][..]), (Property::Alignment, &["1", "implicit"])]
                {
                    let is_allowed = |it: &Binding| match it.text.trim_ascii() {
                        // Existing schemas spell one byte in bits too.
                        "8" if property == Property::Alignment => {
                            properties.keyword(Property::AlignmentUnits) == Ok(Units::Bits)
                        }
                        text => allowed.contains(&text),
                    };
                    if !properties.find(property).is_none_or(is_allowed) {
                        let message = format!(
                            "with a test whose testKind is `pattern`, {property} must be {}",
                            allowed.join(" or ")
                        );
                        let error = properties.error(property, message).section("7.5.1");
                        self.tolerate(Switch::AcceptCommonBreaches, error);
                    }
                }
                let charset = self.charset(properties)?;
                let program = self.pattern(&source.test, &charset)?;
                // Schemas write `[^x]*(?=x)` to test for a terminator, and mean it to hold for an empty string too.
                let accepts_empty_match = self.has(Switch::AcceptEmptyMatch)
                    || self.has(Switch::AcceptEmptyLookahead) && program.looks_ahead();
                Condition::Pattern { program, charset, accepts_empty_match }
            }
        };
        let constant = |text: String| Expr::literal(Value::String(text), Primitive::String);
        let message = match &source.message {
            Some(message) if message.expression().is_some() => {
                self.expression(message, Primitive::String)?
            }
            Some(message) => constant(message.literal().to_owned()),
            None => constant(source.test.text.split_whitespace().collect::<Vec<_>>().join(" ")),
        };
        Ok(Test { condition, message, effect })
    }

    pub(super) fn instances(&mut self, statements: &[Statement]) -> Result<Vec<Instance>> {
        let mut instances = Vec::new();
        for statement in statements {
            let Statement::NewVariableInstance { variable, default, span } = statement else {
                continue;
            };
            let variable = self.variable_id(variable, *span)?;
            if self.is_available(variable) {
                let ty = self.plan[variable].primitive;
                let default = default.as_ref().map(|it| self.expression(it, ty)).transpose()?;
                let top = self.top();
                top.instances += 1;
                let (shape, number) = (top.shape, top.instances);
                self.variables.instances.push((shape, variable, number));
                instances.push(Instance { variable, default, number });
            }
        }
        Ok(instances)
    }

    /// Warns of an assignment that only the dialect keeps from being an error at run time.
    fn check_first_use(&mut self, id: VariableId, span: Span) {
        let variable = &self.plan[id];
        let may_be_read = self.variables.read.contains(&id) && variable.can_default;
        if may_be_read && !variable.is_instanced && self.parses() && self.has(Switch::SetAfterRead)
        {
            let message = format!("${} may be set after its default has been read", variable.name);
            let warning = Diagnostic::warning(Warning::VariableSet, span, message);
            self.warnings.push(
                warning.section("7.7.3").help("use a dfdl:newVariableInstance").into_advice(),
            );
        }
    }

    pub(super) fn assignments(&mut self, statements: &[Statement]) -> Result<Vec<Assignment>> {
        let mut assignments = Vec::new();
        for statement in statements {
            let Statement::SetVariable { variable, value, span } = statement else { continue };
            let variable = self.variable_id(variable, *span)?;
            if self.is_available(variable) {
                let value = self.expression(value, self.plan[variable].primitive)?;
                assignments.push(Assignment { variable, value });
                self.check_first_use(variable, *span);
            }
        }
        Ok(assignments)
    }
}
