//! Unparses the content region, and fills it out to its length.

use dfdl_runtime::__internal::{Atom, Pad};

use super::representation::Framed;
use super::text::in_unit;
use super::{Unparser, capped};
use crate::build::framing::literal_delimiter;
use crate::plan::{
    Content, FrameId, Kept, Length, Literals, Nil, NilForm, Region, Representation, Unit,
};
use crate::steps::{Constant, LoopHead, Op, Pattern, Step, Type, Value, call, repeat, run, run_as};

/// What is known of the length of content that has to wait.
fn granule_bits(representation: &Representation) -> u64 {
    match (&representation.length, &representation.content) {
        (Length::Specified { unit: Unit::Bits(bits), .. }, _) => *bits,
        (_, Content::Text(text)) => text.alignment.bits,
        _ => 8,
    }
}

impl Unparser<'_, '_> {
    /// Adds the steps of the content region, and gives the `rt::Region` that it starts.
    pub(super) fn content(&mut self, framed: Framed<'_>, steps: &mut Vec<Step>) -> Value {
        let Framed { representation, env, .. } = framed;
        let nil = match &representation.nil {
            Some(Nil::Literal { literals, form, .. }) if framed.is_nil => Some((literals, *form)),
            _ => None,
        };
        if let (Content::Complex(id), None) = (&representation.content, nil) {
            let region = self.complex(*id, framed, steps);
            steps.extend(self.keep_region(framed, Region::Content, &region));
            return region;
        }
        if let Content::Text(text) = &representation.content {
            steps.extend(self.align(&text.alignment, env).filter(|_| !text.is_manually_aligned));
        }
        let region = self.begin_region(steps);
        let mut simple = framed.occurrence.source.prelude.clone();
        match (&representation.content, nil) {
            (Content::Text(text), None) => self.text(framed, text, &mut simple),
            (Content::Text(text), Some((literals, NilForm::Text))) => {
                self.nil_text(framed, text, literals, &mut simple);
            }
            (_, Some((literals, form))) => simple = self.nil_data(framed, literals, form, &region),
            (Content::Binary(binary), None) => {
                self.binary(framed, binary, &mut simple);
                simple.extend(self.keep_region(framed, Region::Value, &region));
            }
            (_, None) => self.bytes(framed, &mut simple),
        }
        steps.extend(match representation.length.fixed_bits() {
            Some(length_bits) => self.settled(Op::SettleFixedGap, length_bits, simple),
            None => self.deferring(granule_bits(representation), simple),
        });
        steps.extend(self.keep_region(framed, Region::Content, &region));
        region
    }

    fn begin_region(&mut self, steps: &mut Vec<Step>) -> Value {
        self.cx.bind("content", run(Op::Region, []), steps)
    }

    fn complex(&mut self, id: FrameId, framed: Framed<'_>, steps: &mut Vec<Step>) -> Value {
        let length = &framed.representation.length;
        let mut children = self.children(id, framed);
        if length.is_box() && !matches!(length, Length::EndOfParent) {
            let open = match (length, length.fixed_bits(), length.fixed_amount()) {
                (Length::Specified { unit: Unit::Character, .. }, _, Some(count)) => {
                    run(Op::OpenParentCharacters, [capped(count), framed.env.charset.clone()])
                }
                (_, length_bits, _) => {
                    Value::optional(length_bits.map(Value::Number)).then(Op::OpenParent)
                }
            };
            children = self.in_parent(open, children);
        }
        let head = self.take_head(&[framed.env_steps, &children]);
        steps.extend(head.as_ref().map(|head| head.reserve()));
        let mut region = self.begin_region(steps);
        steps.extend(children);
        steps.extend(self.keep_region(framed, Region::Value, &region));
        if let Some(head) = head {
            self.written_first.extend(framed.occurrence.slot);
            if !length.is_box() {
                steps.extend(self.keep_region(framed, Region::Content, &region));
            }
            region = self.prepend(head, region, steps);
        }
        steps.extend(self.fill_box(framed, &region));
        region
    }

    fn children(&mut self, id: FrameId, framed: Framed<'_>) -> Vec<Step> {
        let (frame, occurrence) = (&self.cx.plan[id], framed.occurrence);
        let value = occurrence.source.place.clone().filter(|_| !frame.is_hidden);
        let shadow = self.cx.plan.has_shadow(frame.shape).then(|| {
            let kept = occurrence
                .slot
                .and_then(|slot| Some(self.entry(slot, self.cx.kept(Kept::Inner(slot))?)));
            kept.unwrap_or_else(|| run_as(Op::DefaultOf, [Type::Shadow(frame.shape)], []))
        });
        let arguments = value.into_iter().chain(shadow).map(Value::borrow).collect();
        let is_box = framed.representation.length.is_box();
        if is_box {
            self.cx.enter_box();
        }
        let steps = self.cx.call_frame(id, arguments, super::define);
        if is_box {
            self.cx.leave_box();
        }
        steps
    }

    /// Fills `region` out to the specified length. That is evaluated last, as it often depends on
    /// the length of the value.
    fn fill_box(&mut self, framed: Framed<'_>, region: &Value) -> Vec<Step> {
        let (region, fill) = (region.clone(), framed.env.fill.clone());
        let (amount, unit) = match &framed.representation.length {
            Length::Specified { amount, unit } => (amount, *unit),
            Length::EndOfParent => return vec![call(Op::FillRest, [fill])],
            Length::Prefixed(prefix) if prefix.unit == Unit::Bits(8) => {
                return vec![call(Op::FillLastByte, [region, fill])];
            }
            _ => return Vec::new(),
        };
        let (length, mut steps) = (self.cx.scaled(amount, unit), Vec::new());
        let length = self.bind_unless_constant("length", length, &mut steps);
        steps.push(match unit {
            Unit::Bits(_) => call(Op::FillBox, [region, length, fill]),
            Unit::Character => {
                call(Op::FillBoxCharacters, [region, length, framed.env.charset.clone(), fill])
            }
        });
        let at = framed.occurrence.slot.map(|slot| Step::At(self.cx.site(slot)));
        at.into_iter().chain(self.deferring(granule_bits(framed.representation), steps)).collect()
    }

    pub(super) fn bind_unless_constant(
        &mut self,
        name: &str,
        value: Value,
        steps: &mut Vec<Step>,
    ) -> Value {
        if matches!(value, Value::Number(_)) { value } else { self.cx.bind(name, value, steps) }
    }

    fn nil_data(
        &mut self,
        framed: Framed<'_>,
        literals: &Literals,
        form: NilForm,
        region: &Value,
    ) -> Vec<Step> {
        let Framed { representation: Representation { length, content, .. }, env, .. } = framed;
        let is_blank =
            literals.alternatives[0].iter().all(|atom| matches!(atom, Atom::Es | Atom::WspStar));
        let mut steps = Vec::new();
        if !is_blank {
            let literal = match literal_delimiter(literals, false, &env.charset) {
                constant @ Value::Constant(_) => constant,
                computed => self.cx.bind("nil", computed, &mut steps),
            };
            steps.push(match (form, length.fixed_bits(), length.fixed_amount()) {
                (NilForm::Repeated, Some(length_bits), _) => {
                    call(Op::RepeatLiteral, [literal, length_bits.into(), env.fill.clone()])
                }
                (NilForm::Repeated, None, Some(count)) => {
                    let write =
                        call(Op::WriteDelimiter, [literal, Value::text(""), env.fill.clone()]);
                    let counts = run(Op::Range, [0.into(), capped(count).cast(Type::U64)]);
                    repeat(LoopHead::For(Pattern::Any, counts), vec![write])
                }
                _ => call(Op::WriteLiteral, [literal, Value::State, env.new_line.clone()]),
            });
        }
        steps.extend(self.keep_region(framed, Region::Value, region));
        if let (Content::Text(text), Length::Specified { amount, unit }) = (content, length)
            && form == NilForm::Data
            && text.layout.pad != Pad::None
        {
            let (length, mut pad) = (in_unit(*unit, self.cx.scaled(amount, *unit)), Vec::new());
            let length = self.cx.bind("length", length, &mut pad);
            let layout = Constant::TextLayout(text.layout).into();
            pad.push(call(Op::PadRegion, [region.clone(), env.charset.clone(), length, layout]));
            steps.extend(self.deferring(granule_bits(framed.representation), pad));
        }
        steps.extend(self.fill_box(framed, region));
        steps
    }
}
