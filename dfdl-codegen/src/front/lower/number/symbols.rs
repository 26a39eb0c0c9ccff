//! The `dfdl:textStandard…` properties: separators, the exponent and the special values.

use dfdl_runtime::__internal::{Atom, Fault, Literals, literal, number};

use super::pattern::Number;
use crate::diagnostic::{Diagnostic, Result};
use crate::front::lower::Lowering;
use crate::front::property::{Binding, Properties, Property};
use crate::plan::Computed;
use crate::plan::Symbols;
use crate::primitive::Primitive;

pub fn lower(
    properties: &Properties,
    primitive: Primitive,
    pattern: &Number,
    cx: &mut dyn Lowering,
) -> Result<Symbols> {
    let decimal_property = Property::TextStandardDecimalSeparator;
    let decimal_binding = properties.find(decimal_property).filter(|_| pattern.scale.is_none());
    let needs_decimal = pattern.scale.is_none()
        && (pattern.has_point || pattern.exponent.is_some() || pattern.significant.is_some());
    // The decimal separator is recognised even if the pattern has none.
    let has_decimal = needs_decimal || decimal_binding.is_some() && !primitive.is_integer();
    let decimal = if has_decimal {
        computed(properties.require(decimal_property)?, cx, decimal_separators)?
    } else {
        Computed::Constant(String::new())
    };
    let grouping = if pattern.grouping.is_some() {
        let binding = properties.require(Property::TextStandardGroupingSeparator)?;
        computed(binding, cx, |text| number::parse_separator(text).map(Some))?
    } else {
        Computed::Constant(None)
    };
    let exponent =
        computed(properties.require(Property::TextStandardExponentRep)?, cx, literal::parse_text)?;
    let ignore_case = cx.parses() && properties.flag(Property::IgnoreCase)?;
    let mut symbols = Symbols {
        decimal,
        grouping,
        exponent,
        infinity: special_value(properties, primitive, Property::TextStandardInfinityRep)?,
        nan: special_value(properties, primitive, Property::TextStandardNanRep)?,
        zero: zero(properties.require(Property::TextStandardZeroRep)?, ignore_case)?,
        ignore_case,
    };
    if let Some([first, second]) = symbols.constants().clash() {
        let property = Property::from_name(first);
        let message = format!("dfdl:{first} and dfdl:{second} must be distinct");
        return Err(properties.error(property.unwrap_or(decimal_property), message));
    }
    // To an integer the separator only allows a fraction of zeros, which is not worth an error or
    // an expression.
    if !has_decimal
        && symbols.grouping.constant().is_some()
        && symbols.exponent.constant().is_some()
        && let Some(binding) = decimal_binding.filter(|binding| binding.expression().is_none())
        && let Ok(decimal) = decimal_separators(binding.literal())
        && (number::Symbols { decimal: &decimal, ..symbols.constants() }).clash().is_none()
    {
        symbols.decimal = Computed::Constant(decimal);
    }
    Ok(symbols)
}

fn decimal_separators(text: &str) -> std::result::Result<String, Fault> {
    number::parse_decimal_separators(text).map(|separators| separators.to_string())
}

fn invalid(binding: &Binding, reason: impl std::fmt::Display) -> Diagnostic {
    match binding.property {
        Some(property) => binding.error(format!("{property} is not valid: {reason}")),
        None => binding.error(reason.to_string()),
    }
}

fn computed<T>(
    binding: &Binding,
    cx: &mut dyn Lowering,
    read: impl FnOnce(&str) -> std::result::Result<T, Fault>,
) -> Result<Computed<T>> {
    Computed::lower(binding, cx, |text| read(text).map_err(|fault| invalid(binding, fault)))
}

/// The text of infinity or of NaN, which only floats have.
fn special_value(
    properties: &Properties,
    primitive: Primitive,
    property: Property,
) -> Result<String> {
    if !matches!(primitive, Primitive::Float | Primitive::Double) {
        return Ok(String::new());
    }
    let binding = properties.require(property)?;
    match literal::parse_text(binding.literal()) {
        Ok(text) if text.is_empty() => Err(invalid(binding, "it cannot be empty")),
        outcome => outcome.map_err(|fault| invalid(binding, fault)),
    }
}

fn zero(binding: &Binding, ignore_case: bool) -> Result<Option<Literals>> {
    let reps = literal::parse_list(binding.literal()).map_err(|fault| invalid(binding, fault))?;
    if reps.iter().flatten().any(|atom| matches!(atom, Atom::Byte(_) | Atom::Nl | Atom::Es)) {
        return Err(invalid(binding, "it cannot have %NL;, %ES; or a byte value entity"));
    }
    if reps.iter().any(|atoms| atoms.iter().all(|atom| *atom == Atom::WspStar)) {
        return Err(invalid(binding, "%WSP*; cannot stand alone, as it may be empty"));
    }
    let literals =
        Literals::parse(binding.literal(), ignore_case).map_err(|fault| invalid(binding, fault))?;
    Ok((!reps.is_empty()).then_some(literals))
}
