//! Recognises nil (sections 9.2.1 and 13.16).

use dfdl_runtime::__internal::{Atom, Encoding, Pad};

use super::Parser;
use super::content::ParsedContent;
use super::representation::{Occurrence, skip};
use crate::build::expression::is_one_of;
use crate::build::framing::{Env, literal_delimiter};
use crate::optimise::Pass;
use crate::plan::{Charset, Content, Literals, Nil, NilForm, Representation, Text};
use crate::steps::{Block, Constant, Op, Step, Value, attempt, if_else, run};

impl Parser<'_, '_> {
    /// The literals of a nil that is told by the same text as a value would be converted from.
    fn nil_in_text<'r>(&self, representation: &'r Representation) -> Option<(&'r Literals, bool)> {
        let (
            Some(Nil::Literal { literals, form: NilForm::Text, ignore_case, delimiters, .. }),
            Content::Text(text),
        ) = (&representation.nil, &representation.content)
        else {
            return None;
        };
        let is_read_alike = *delimiters == representation.framing.delimiters()
            && representation.empty_reading.retry.is_none()
            && !text.keeps_zero();
        (is_read_alike && self.cx.runs(Pass::ScanOnce)).then_some((literals, *ignore_case))
    }

    /// Whether the text of an occurrence is needed even if a quicker way gives its value.
    pub(super) fn needs_text(&self, representation: &Representation) -> bool {
        self.nil_in_text(representation).is_some()
    }

    /// Makes the value of `content` that of a nillable element, if it is one. Gives too whether
    /// it is empty, which a nil is not.
    pub(super) fn as_nillable(
        &mut self,
        representation: &Representation,
        occurrence: &Occurrence<'_>,
        content: ParsedContent,
    ) -> (Block, Value) {
        let ParsedContent { block: mut content, mut is_empty, text } = content;
        let (Some(nil), Some(slot)) = (&representation.nil, occurrence.slot) else {
            return (content, is_empty);
        };
        let Some(value) = content.value.take() else { return (content, is_empty) };
        let note_nil = Block::from(self.cx.site(slot).then(Op::Nil));
        let value = match (nil, self.nil_in_text(representation), text) {
            (Nil::Logical(values, ignore_case), ..) => {
                let mut steps = Vec::new();
                let value = self.cx.bind(occurrence.name, value, &mut steps);
                let is_nil = if *ignore_case {
                    let atoms = |text: &str| text.chars().map(Atom::Char).collect();
                    let texts = values.iter().filter_map(|it| it.as_str()).map(atoms).collect();
                    run(
                        Op::Matches,
                        [Constant::Literals(texts, true).into(), value.clone().borrow()],
                    )
                } else {
                    is_one_of(&value, occurrence.ty, values)
                };
                Block::new(steps, if_else(is_nil, note_nil, value.then(Op::NotNil).into()))
                    .into_value()
            }
            (_, Some((literals, ignore_case)), Some((text, may_skip_decoding))) => {
                let mut is_nil = matches_text(literals, ignore_case, text);
                if representation.empty_reading.rule.is_some() {
                    is_nil = self.cx.bind("is_nil", is_nil, &mut content.steps);
                    is_empty = is_empty.and(is_nil.clone().not());
                }
                let value = if_else(is_nil, note_nil, value.then(Op::NotNil).into());
                if let Content::Text(text) = &representation.content
                    && may_skip_decoding
                    && representation.empty_reading.rule.is_none()
                    && literals
                        .alternatives
                        .iter()
                        .all(|atoms| is_no_zoned_number(atoms, representation))
                {
                    let general = Block::new(content.steps, value);
                    return (self.unless_undecoded(representation, text, general, true), is_empty);
                }
                value
            }
            _ => value.then(Op::NotNil),
        };
        (Block::new(content.steps, value), is_empty)
    }

    /// Looks for a literal nil first, if the element has one that the steps `normal` cannot tell.
    pub(super) fn unless_literal_nil(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        normal: Block,
    ) -> Block {
        let Some(slot) = occurrence.slot.filter(|_| !self.needs_text(representation)) else {
            return normal;
        };
        let Some(probe) = self.nil_probe(representation, env, occurrence) else { return normal };
        let mut steps = Vec::new();
        let mark = self.cx.bind("mark", run(Op::Mark, []), &mut steps);
        let outcome = self.cx.bind("outcome", attempt(probe), &mut steps);
        let is_nil = run(Op::SettleProbe, [mark, outcome]);
        let skipped = Vec::from_iter(skip(representation.framing.trailing_skip_bits));
        let nil = Block::new(skipped, self.cx.site(slot).then(Op::Nil));
        let Some(place) = occurrence.place else {
            return Block::new(steps, if_else(is_nil, nil, normal));
        };
        let nil = nil.finish(|nil| Step::Store(place.clone(), nil));
        steps.push(Step::Do(if_else(is_nil, nil.into(), normal)));
        steps.into()
    }

    /// Steps that tell whether the data is a literal nil, and that consume it if so.
    fn nil_probe(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
    ) -> Option<Block> {
        let Some(Nil::Literal { literals, form, ignore_case, delimiters, yields_to_terminator }) =
            &representation.nil
        else {
            return None;
        };
        let framing = &representation.framing;
        let mut steps = Vec::new();
        if delimiters.initiator {
            steps = self.initiator(framing, env, occurrence.element);
        }
        self.cx.enter_delimiter(env.terminator.as_ref());
        let mut content = Vec::new();
        let mut is_nil = match (&representation.content, form) {
            (Content::Text(text), NilForm::Text) => {
                let text =
                    self.measured_text(representation, text, env, occurrence.slot, &mut content);
                matches_text(literals, *ignore_case, text)
            }
            (Content::Complex(_), _) if !representation.length.is_box() => {
                content = self.keep_data_lengths(occurrence.slot, env, &0.into());
                self.cx.scope().then(Op::IsAtDelimiter)
            }
            (kind, _) => {
                let length_bits = self.extent(representation, env, &mut content);
                content.extend(self.keep_data_lengths(occurrence.slot, env, &length_bits));
                let literals = literal_delimiter(literals, *ignore_case, &env.charset);
                let text = if let Content::Text(text) = kind { Some(&**text) } else { None };
                matches_data(literals, *form, text, length_bits, env)
            }
        };
        steps.extend(self.cx.leave_delimiter(env.terminator.as_ref()));
        steps.extend(content);
        if delimiters.terminator {
            let terminated = Block::new(self.terminator(framing, env), true.into());
            is_nil = if_else(is_nil, terminated, Value::Bool(false).into());
        } else if let Some(terminator) = env.terminator.clone().filter(|_| *yields_to_terminator) {
            is_nil = is_nil.and(run(Op::IsAtTerminator, [terminator, self.cx.scope()]).not());
        }
        Some(Block::new(steps, is_nil))
    }
}

fn matches_text(literals: &Literals, ignore_case: bool, text: Value) -> Value {
    let literals = Constant::Literals(literals.alternatives.clone(), ignore_case);
    run(Op::Matches, [literals.into(), text.borrow()])
}

/// Whether the next `length_bits` are the delimiter `literals`, which may be padded if they are text.
fn matches_data(
    literals: Value,
    form: NilForm,
    text: Option<&Text>,
    length_bits: Value,
    env: &Env,
) -> Value {
    let (source, atom, layout) = match text.map(|text| (text.layout.pad, text.layout)) {
        _ if form == NilForm::Repeated => return run(Op::IsRepeated, [literals, length_bits]),
        None | Some((Pad::None, _)) => return run(Op::IsLiteral, [literals, length_bits]),
        Some((Pad::Character(c), layout)) => {
            (format!("%#{};", u32::from(c)), Atom::Char(c), layout)
        }
        Some((Pad::Byte(byte), layout)) => (format!("%#r{byte:02X};"), Atom::Byte(byte), layout),
    };
    let pad = literal_delimiter(
        &Literals { source, alternatives: vec![vec![atom]] },
        false,
        &env.charset,
    );
    let sides = run(Op::Array, [layout.left.into(), layout.right.into()]);
    run(Op::IsPaddedLiteral, [literals, length_bits, pad, sides])
}

/// Whether a literal has a character that is no digit. Some signs in ASCII make a space one.
fn is_no_zoned_number(atoms: &[Atom], representation: &Representation) -> bool {
    let encoding = representation.framing.charset.as_ref().and_then(Charset::encoding);
    let spaces = atoms.iter().filter(|atom| **atom == Atom::Char(' ')).count();
    atoms.contains(&Atom::Char('\0'))
        || spaces > usize::from(!matches!(encoding, Some(Encoding::Ebcdic(_))))
}
