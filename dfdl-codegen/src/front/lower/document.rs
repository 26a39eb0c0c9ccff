//! Lowers the roots of a schema for one direction.

use std::collections::BTreeSet;

use super::frame::Lowerer;
use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::{ParseUnparsePolicy, Property};
use crate::front::schema::{Element, Schema};
use crate::front::shape::{Cardinality, Root, ShapeId, Shapes, SlotId, ValueType};
use crate::plan::{Conventions, Direction, FrameId, Kept, Plan};

/// The plan for the roots that have `direction`. It may be emitted only if `errors` stays empty.
pub fn lower(
    schema: &Schema,
    shapes: &Shapes,
    options: &Options,
    direction: Direction,
    errors: &mut Vec<Diagnostic>,
    warnings: &mut Vec<Diagnostic>,
) -> Plan {
    let run = |counted| {
        let mut lowerer = Lowerer::new(schema, shapes, options, direction);
        lowerer.counted = counted;
        lowerer.plan.conventions = lowerer.conventions();
        lowerer.plan.traces = options.trace || options.inspect;
        lowerer.plan.inspects = options.inspect;
        lowerer.define_variables();
        for root in &shapes.roots {
            let document = lowerer.document(root).map_err(|error| lowerer.errors.push(error));
            lowerer.plan.documents.push(document.ok().flatten());
        }
        lowerer
    };
    let mut lowerer = run(BTreeSet::new());
    // An element learns only after it is lowered that a later one counts its characters.
    if !lowerer.counted.is_empty() {
        lowerer = run(lowerer.counted);
    }
    lowerer.await_variables();
    lowerer.retain_inner_passes();
    lowerer.settle_spare_separators();
    lowerer.watch_variables();
    super::occurrence::settle(&mut lowerer.plan, shapes);
    errors.append(&mut lowerer.errors);
    errors.extend(super::cycle::find(&lowerer.plan, shapes));
    warnings.append(&mut lowerer.warnings);
    lowerer.plan
}

fn policy(element: &Element) -> Result<ParseUnparsePolicy> {
    let binding = element.properties.find(Property::ParseUnparsePolicy);
    binding.map_or(Ok(ParseUnparsePolicy::Both), |binding| binding.keyword())
}

impl Lowerer<'_> {
    fn conventions(&self) -> Conventions {
        Conventions {
            fills_from_low_bits: self.has(Switch::FillFromLowBits),
            writes_all_bits_of_signed: self.has(Switch::WriteAllBitsOfSigned),
            measures_truncated_text: self.has(Switch::MeasureTruncatedText),
            skips_at_order_change: !self.has(Switch::RefuseOrderChangeInByte),
            has_fatal_errors: self.has(Switch::ClassErrorsAsDaffodil),
        }
    }

    fn has_direction(&self, policy: ParseUnparsePolicy) -> bool {
        match self.plan.direction {
            Direction::Parse => policy != ParseUnparsePolicy::UnparseOnly,
            Direction::Unparse => policy != ParseUnparsePolicy::ParseOnly,
        }
    }

    fn document(&mut self, root: &Root) -> Result<Option<FrameId>> {
        let own = policy(&self.shapes.root_slot(root).element)?;
        if !self.has_direction(self.options.tunables.parse_unparse_policy.unwrap_or(own)) {
            return Ok(None);
        }
        let lowered = self.frame(root.document, false, None)?;
        if let Some(span) = lowered.wants_index {
            let message = "dfdl:occursIndex() is used where there is no enclosing array";
            return Err(Diagnostic::error(Code::Path, span, message).section("18.5.3"));
        }
        Ok(Some(lowered.id))
    }

    /// Checks that an element allows the direction being lowered.
    pub(super) fn check_direction(&self, element: &Element) -> Result<()> {
        let (property, own) = (Property::ParseUnparsePolicy, policy(element)?);
        if self.has_direction(own) {
            return Ok(());
        }
        let message = format!(
            "`{}` has {property} `{own}`, but its root is not limited to that",
            element.name
        );
        Err(element.properties.error(property, message))
    }

    fn watch_variables(&mut self) {
        let refuses_late_assignment = !self.has(Switch::SetAfterRead);
        for variable in &mut self.plan.variables {
            variable.is_watched =
                refuses_late_assignment && variable.is_assigned && variable.can_default;
        }
    }

    /// Keeps what inner passes learn across outer ones, or nesting would multiply them.
    fn retain_inner_passes(&mut self) {
        let shapes = &self.shapes.shapes;
        let single_children = |index: usize| {
            shapes[index].slots.iter().enumerate().filter_map(|(slot, it)| match it.value {
                ValueType::Complex(child) if it.cardinality != Cardinality::Array => {
                    Some((SlotId(slot), child))
                }
                _ => None,
            })
        };
        let mut repeats_within = Vec::new();
        for index in 0..shapes.len() {
            let within = single_children(index).any(|(_, child)| repeats_within[child.0]);
            repeats_within.push(within || self.plan.repeated.contains(&ShapeId(index)));
        }
        let mut is_repeated = self.plan.repeated.clone();
        for index in (0..shapes.len()).rev() {
            if is_repeated.contains(&ShapeId(index)) {
                for (slot, child) in
                    single_children(index).filter(|(_, child)| repeats_within[child.0])
                {
                    self.keep(ShapeId(index), Kept::Inner(slot));
                    is_repeated.insert(child);
                }
            }
        }
    }
}
