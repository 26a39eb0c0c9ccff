//! A program as text, for snapshots and for debugging. A `?` marks what can fail.

use std::fmt::{self, Write};

use super::{Block, Constant, Local, LoopHead, Pattern, Program, Role, Step, Type, Value};

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Text { program: self, out: String::new(), depth: 0 };
        for property in &self.properties {
            write!(text.out, "property {} ", property.name)?;
            text.block(&property.body)?;
            text.out.push('\n');
        }
        for id in self.callees_first().into_iter().rev() {
            let function = &self[id];
            let kind = if matches!(function.role, Role::Root { .. }) { "root" } else { "function" };
            let parameters: Vec<_> = function.parameters.iter().map(|it| text.local(*it)).collect();
            write!(text.out, "{kind} {}({}) ", function.name, parameters.join(", "))?;
            text.block(&function.body)?;
            text.out.push('\n');
        }
        f.write_str(&text.out)
    }
}

struct Text<'p> {
    program: &'p Program,
    out: String,
    depth: usize,
}

impl<'p> Text<'p> {
    fn local(&self, local: Local) -> &'p str {
        self.program.locals.name(local)
    }

    fn line(&mut self) -> fmt::Result {
        write!(self.out, "\n{:1$}", "", self.depth * 2)
    }

    fn block(&mut self, block: &Block) -> fmt::Result {
        self.braced(&block.steps, block.value.as_ref())
    }

    fn braced(&mut self, steps: &[Step], value: Option<&Value>) -> fmt::Result {
        self.out.push('{');
        self.depth += 1;
        for step in steps {
            self.line()?;
            self.step(step)?;
        }
        if let Some(value) = value {
            self.line()?;
            self.value(value)?;
        }
        self.depth -= 1;
        self.line()?;
        self.out.write_char('}')
    }

    /// `prefix`, and then `value`.
    fn after(&mut self, prefix: &str, value: &Value) -> fmt::Result {
        self.out.push_str(prefix);
        self.value(value)
    }

    fn step(&mut self, step: &Step) -> fmt::Result {
        match step {
            Step::At(site) => self.after("at ", site),
            Step::Let(local, value) | Step::Declare(local, value) => {
                self.after(&format!("let {} = ", self.local(*local)), value)
            }
            Step::Bind(pattern, value) => {
                self.after(&format!("let {} = ", self.pattern(pattern)), value)
            }
            Step::Do(value) => self.value(value),
            Step::Store(place, value) => self.value(place).and_then(|()| self.after(" <- ", value)),
            Step::Forget(variable) => write!(self.out, "forget ${}", variable.0),
            Step::Leave(label) => write!(self.out, "leave {label:?}"),
            Step::Break(None) => self.out.write_str("break"),
            Step::Break(Some(value)) => self.after("break ", value),
            Step::Fail(fault) => self.after("fail ", fault),
            Step::Labelled(label, steps) => {
                write!(self.out, "{label:?} ")?;
                self.braced(steps, None)
            }
            Step::Part(name, steps) => {
                write!(self.out, "element {name} ")?;
                self.braced(steps, None)
            }
            Step::Seek(seek) => {
                self.after("seek ", &seek.field)?;
                seek.absence.iter().try_for_each(|absence| self.after(" unless ", absence))?;
                self.out.push(' ');
                self.braced(&seek.body, None)
            }
            Step::Branches(choice) => {
                self.out.push_str("first of");
                for branch in &choice.branches {
                    write!(self.out, " branch {}", branch.name)?;
                    let guards = branch.guard.iter().map(|guard| &guard.fails);
                    branch
                        .absence
                        .iter()
                        .chain(guards)
                        .try_for_each(|it| self.after(" unless ", it))?;
                    self.out.push(' ');
                    self.braced(&branch.body, None)?;
                }
                Ok(())
            }
        }
    }

    fn list(&mut self, name: &str, generics: &[Type], values: &[Value]) -> fmt::Result {
        self.out.push_str(name);
        if !generics.is_empty() {
            write!(self.out, "{generics:?}")?;
        }
        self.out.push('(');
        for (index, value) in values.iter().enumerate() {
            self.after(if index == 0 { "" } else { ", " }, value)?;
        }
        self.out.write_char(')')
    }

    fn value(&mut self, value: &Value) -> fmt::Result {
        match value {
            Value::Number(number) => write!(self.out, "{number}"),
            Value::Bool(value) => write!(self.out, "{value}"),
            Value::Site(site) => write!(self.out, "site {}", site.0),
            Value::Constant(constant) => self.constant(constant),
            Value::State | Value::Options | Value::Receiver => write!(self.out, "{value:?}"),
            Value::Local(local) => self.out.write_str(self.program.locals.name(*local)),
            Value::Variable(id) | Value::FirstInstance(id) => write!(self.out, "${}", id.0),
            Value::Resolved { property, .. } => {
                write!(self.out, "resolved {}", self.program.properties[property.0].name)
            }
            Value::Member(base, _, member) => self.value(base).and(write!(self.out, ".{member:?}")),
            Value::Kept(base, _, kept) => self.value(base).and(write!(self.out, ".{kept:?}")),
            Value::Deref(place) | Value::Unbox(place) => self.value(place),
            Value::Borrow(place) => self.after("&", place),
            Value::BorrowMut(place) => self.after("&mut ", place),
            Value::BlankVariant(_, _, branch) => write!(self.out, "variant {branch}"),
            Value::Run(run) => self.list(&format!("{:?}", run.op), &run.generics, &run.arguments),
            Value::Call { function, arguments, .. } => {
                self.list(&format!("call {}", self.program[*function].name), &[], arguments)
            }
            Value::Evaluate(evaluation) => self.list("evaluate", &[], &evaluation.operands),
            Value::Meets(place, ..) => self.after("facets hold of ", place),
            _ => self.control(value),
        }?;
        if value.fails_itself() { self.out.write_char('?') } else { Ok(()) }
    }

    fn control(&mut self, value: &Value) -> fmt::Result {
        match value {
            Value::If(condition, arms) => {
                self.after("if ", condition)?;
                self.out.push(' ');
                self.block(&arms[0])?;
                if arms[1] == Block::default() {
                    return Ok(());
                }
                self.out.push_str(" else ");
                self.block(&arms[1])
            }
            Value::Match(subject, arms) => {
                self.after("match ", subject)?;
                for (pattern, block) in arms.iter().filter(|(_, block)| *block != Block::default())
                {
                    write!(self.out, " case {} ", self.pattern(pattern))?;
                    self.block(block)?;
                }
                Ok(())
            }
            Value::Loop(head, body) => {
                match &**head {
                    LoopHead::Forever => self.out.write_str("loop"),
                    LoopHead::While(condition) => self.after("while ", condition),
                    LoopHead::WhileMatches(pattern, value) | LoopHead::For(pattern, value) => {
                        self.after(&format!("for each {} of ", self.pattern(pattern)), value)
                    }
                }?;
                self.out.push(' ');
                self.braced(body, None)
            }
            Value::Attempt(block) | Value::Closure(_, block) => {
                self.out.push_str("attempt ");
                self.block(block)
            }
            Value::Block(block) => self.block(block),
            Value::InOwnFrame(steps) => self.braced(steps, None),
            _ => Ok(()),
        }
    }

    fn constant(&mut self, constant: &Constant) -> fmt::Result {
        match constant {
            Constant::Str(text) => write!(self.out, "{text:?}"),
            Constant::Simple(value) => write!(self.out, "{value}"),
            Constant::Charset(charset) => self.out.write_str(charset.encoding.name()),
            Constant::Delimiter(delimiter) => write!(self.out, "'{}'", delimiter.literals.source),
            Constant::Scope(delimiters) => self.list(
                "Scope",
                &[],
                &Vec::from_iter(delimiters.iter().cloned().map(Value::Constant)),
            ),
            // The kind is enough, as a format would take many lines.
            _ => {
                let all = format!("{constant:?}");
                let kind = all.split(['(', ' ']).next().unwrap_or_default();
                self.out.write_str(if all.len() > 40 { kind } else { &all })
            }
        }
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let all = |parts: &[Pattern], between| {
            parts.iter().map(|part| self.pattern(part)).collect::<Vec<_>>().join(between)
        };
        match pattern {
            Pattern::Any => "_".into(),
            Pattern::Local(local) => self.local(*local).into(),
            Pattern::Some(inner) => format!("Some({})", self.pattern(inner)),
            Pattern::Pair(parts) => format!("({})", all(&parts[..], ", ")),
            Pattern::Text(text) => format!("{text:?}"),
            Pattern::Range(low, high) => format!("{low}..={high}"),
            Pattern::Enumerated(_, index) => format!("value {index}"),
            Pattern::Variant(_, _, branch, parts) => {
                format!("variant {branch}({})", all(parts, ", "))
            }
            Pattern::Either(parts) => all(parts, " | "),
        }
    }
}
