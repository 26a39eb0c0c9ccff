//! Gathers the rules that validation checks (section 9.6).

use std::collections::HashMap;
use std::rc::Rc;

use super::facet;
use crate::Options;
use crate::expr::Value;
use crate::front::schema::{SimpleType, Type};
use crate::front::shape::{Shapes, Slot, SlotId, ValueType};
use crate::plan::{Bound, Check, CheckedType, Rule, Validation};
use crate::primitive::Primitive;

/// The rules of every visible element. [`facet::check_all`] must have found no error.
pub fn lower(shapes: &Shapes, options: &Options) -> Validation {
    let mut validation = Validation::default();
    let mut known = HashMap::new();
    for (shape_id, shape) in shapes.all().filter(|(_, shape)| !shape.private) {
        for (index, slot) in shape.slots.iter().enumerate().filter(|(_, slot)| !slot.hidden) {
            let Type::Simple(ty) = &slot.element.ty else { continue };
            let is_enum = matches!(slot.value, ValueType::Enumeration(_));
            let fixed_at = slot.element.fixed.as_ref().map(|_| slot.span);
            let checked = *known.entry((Rc::as_ptr(ty), is_enum, fixed_at)).or_insert_with(|| {
                validation.types.push(checked_type(slot, ty, options));
                validation.types.len() - 1
            });
            validation.elements.insert((shape_id, SlotId(index)), checked);
        }
    }
    validation
}

fn checked_type(slot: &Slot, ty: &SimpleType, options: &Options) -> CheckedType {
    let element = &slot.element;
    let constraints = facet::lower(element, options, &mut Vec::new());
    let mut rules = constraints.ok().flatten().unwrap_or_default().rules;
    let is_lower_bound = |rule: &Rule| matches!(rule.check, Check::Bound(it, _) if it.is_lower());
    // This is the one built-in type whose Rust type holds more than it allows.
    if ty.primitive == Primitive::NonNegativeInteger && !rules.iter().any(is_lower_bound) {
        let check = Check::Bound(Bound::MinInclusive, Value::integer(0, ty.primitive));
        rules.push(Rule { check, span: ty.span.or(element.span) });
    }
    let name = ty.name.as_ref().filter(|_| element.fixed.is_none()).unwrap_or(&element.name);
    CheckedType { name: name.local.to_string(), value: slot.value, rules }
}
