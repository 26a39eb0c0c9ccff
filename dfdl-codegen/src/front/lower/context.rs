//! What the lowering of one value's representation may ask of its surroundings.

use crate::diagnostic::Result;
use crate::expr;
use crate::front::expression;
use crate::front::expression::Context;
use crate::front::property::Binding;
use crate::plan::Computed;
use crate::primitive::Primitive;

/// The place of a component, and the directions that it is compiled for.
///
/// A property that only one direction needs is required only if that direction is compiled.
pub trait Lowering: Context {
    fn parses(&self) -> bool;
    fn unparses(&self) -> bool;
}

impl<T> Computed<T> {
    /// Lowers a property whose value is a string. `read` is given a literal, or the value of an
    /// expression that turns out to be constant.
    pub(in crate::front) fn lower(
        binding: &Binding,
        cx: &mut dyn Context,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Self> {
        if binding.expression().is_none() {
            return read(binding.literal()).map(Self::Constant);
        }
        let value = expression::compile(binding, Primitive::String, cx)?;
        match value.constant().and_then(expr::Value::as_str) {
            Some(text) => read(text).map(Self::Constant),
            None => Ok(Self::Expression(value)),
        }
    }
}
