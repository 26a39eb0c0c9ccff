//! Calls of runtime functions.
//!
//! A function's Rust signature gives its DFDL types, and one path serves both to fold a call and to
//! print it. So there is no table that could fall out of step with the runtime.

use dfdl_runtime::__internal::{Bytes, Date, DateTime, Decimal, Fault, Integer, Text, Time};

use super::tree::{Callee, Kind, Returns};
use super::{Expr, Value};
use crate::primitive::Primitive;

/// A Rust type that a runtime function takes.
pub trait Parameter<'v>: Sized {
    const TYPE: Primitive;
    fn from_value(value: &'v Value) -> Option<Self>;
}

/// A Rust type that a runtime function returns.
pub trait Outcome {
    const TYPE: Primitive;
    const RETURNS: Returns = Returns::Value;
    fn into_value(self) -> Result<Value, Fault>;
}

macro_rules! plain_types {
    ($($type:ty => $variant:ident),*) => {$(
        impl Parameter<'_> for $type {
            const TYPE: Primitive = Primitive::$variant;
            fn from_value(value: &Value) -> Option<Self> {
                if let Value::$variant(value) = value { Some(Clone::clone(value)) } else { None }
            }
        }

        impl Outcome for $type {
            const TYPE: Primitive = Primitive::$variant;
            fn into_value(self) -> Result<Value, Fault> {
                Ok(Value::$variant(self))
            }
        }
    )*};
}

plain_types!(
    bool => Boolean, f32 => Float, f64 => Double, Decimal => Decimal,
    Date => Date, Time => Time, DateTime => DateTime
);

macro_rules! integer_types {
    ($($type:ty => $variant:ident),*) => {$(
        impl Parameter<'_> for $type {
            const TYPE: Primitive = Primitive::$variant;
            fn from_value(value: &Value) -> Option<Self> {
                let Value::Integer(value, _) = value else { return None };
                value.clone().try_into().ok()
            }
        }

        impl Outcome for $type {
            const TYPE: Primitive = Primitive::$variant;
            fn into_value(self) -> Result<Value, Fault> {
                Ok(Value::integer(self, Primitive::$variant))
            }
        }
    )*};
}

integer_types!(
    Integer => Integer, i8 => Byte, i16 => Short, i32 => Int, i64 => Long,
    u8 => UnsignedByte, u16 => UnsignedShort, u32 => UnsignedInt, u64 => UnsignedLong
);

impl<'v> Parameter<'v> for &'v str {
    const TYPE: Primitive = Primitive::String;
    fn from_value(value: &'v Value) -> Option<Self> {
        value.as_str()
    }
}

impl<'v> Parameter<'v> for &'v [u8] {
    const TYPE: Primitive = Primitive::HexBinary;
    fn from_value(value: &'v Value) -> Option<Self> {
        value.as_bytes()
    }
}

impl Outcome for &str {
    const TYPE: Primitive = Primitive::String;
    const RETURNS: Returns = Returns::Slice;
    fn into_value(self) -> Result<Value, Fault> {
        Ok(Value::String(self.into()))
    }
}

impl Outcome for Text<'_> {
    const TYPE: Primitive = Primitive::String;
    fn into_value(self) -> Result<Value, Fault> {
        Ok(Value::String(self.into()))
    }
}

impl Outcome for Bytes<'_> {
    const TYPE: Primitive = Primitive::HexBinary;
    fn into_value(self) -> Result<Value, Fault> {
        Ok(Value::Binary(self.into()))
    }
}

impl<T: Outcome> Outcome for Result<T, Fault> {
    const TYPE: Primitive = T::TYPE;
    const RETURNS: Returns = Returns::Fallible;
    fn into_value(self) -> Result<Value, Fault> {
        self?.into_value()
    }
}

/// A runtime function whose parameters are the tuple `P`.
pub trait Function<'v, P> {
    type Output: Outcome;
    fn parameters(&self) -> Vec<Primitive>;
    /// The result, if every argument is constant.
    fn fold(&self, arguments: &'v [Expr]) -> Option<Self::Output>;
}

macro_rules! arities {
    ($(($($parameter:ident $index:literal),+))*) => {$(
        impl<'v, F, R, $($parameter),+> Function<'v, ($($parameter,)+)> for F
        where
            F: Fn($($parameter),+) -> R,
            R: Outcome,
            $($parameter: Parameter<'v>,)+
        {
            type Output = R;

            fn parameters(&self) -> Vec<Primitive> {
                vec![$($parameter::TYPE),+]
            }

            fn fold(&self, arguments: &'v [Expr]) -> Option<R> {
                Some(self($($parameter::from_value(arguments.get($index)?.constant()?)?),+))
            }
        }
    )*};
}

arities!((A 0) (A 0, B 1) (A 0, B 1, C 2));

/// Folds or builds a call whose arguments have the parameters' types.
pub fn apply<'v, P, F: Function<'v, P>>(
    function: F,
    path: &str,
    feature: Option<&'static str>,
    arguments: &'v [Expr],
) -> Expr {
    let ty = <F::Output as Outcome>::TYPE;
    match function.fold(arguments) {
        Some(outcome) => Expr::folded(outcome.into_value(), ty),
        None => {
            let callee =
                Callee { path: path.into(), returns: <F::Output as Outcome>::RETURNS, feature };
            Expr::strict(ty, Kind::Call(callee, arguments.to_vec()))
        }
    }
}

/// Calls a function, named as generated code names it, on arguments cast to its parameters' types.
macro_rules! call {
    ($function:expr, $($argument:expr),+) => {{
        let parameters = $crate::expr::call::Function::parameters(&$function);
        let arguments = $crate::expr::cast::cast_each([$($argument),+], parameters);
        $crate::expr::call::apply($function, stringify!($function), None, &arguments)
    }};
}
pub(crate) use call;

/// Like [`call`], for the instance of a generic function of `rt::expr` on a fixed-size integer type.
/// Any other type counts as `xs:long`.
macro_rules! call_fixed {
    ($function:ident, $ty:expr, $($argument:expr),+) => {
        match $ty {
            Primitive::Byte => call!(rt::expr::$function::<i8>, $($argument),+),
            Primitive::Short => call!(rt::expr::$function::<i16>, $($argument),+),
            Primitive::Int => call!(rt::expr::$function::<i32>, $($argument),+),
            Primitive::UnsignedByte => call!(rt::expr::$function::<u8>, $($argument),+),
            Primitive::UnsignedShort => call!(rt::expr::$function::<u16>, $($argument),+),
            Primitive::UnsignedInt => call!(rt::expr::$function::<u32>, $($argument),+),
            Primitive::UnsignedLong => call!(rt::expr::$function::<u64>, $($argument),+),
            _ => call!(rt::expr::$function::<i64>, $($argument),+),
        }
    };
}
pub(crate) use call_fixed;
