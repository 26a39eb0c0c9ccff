//! The functions of section 18.5, Daffodil's extensions, and the user's own.

use dfdl_runtime::__internal::{self as rt, Class};

use super::arithmetic::{self, Rounding};
use super::call::{self, Function, call, call_fixed};
use super::cast::{cast, common_type};
use super::check::{Checker, compare_as, is_numeric_literal, quoted};
use super::path::if_exactly_one;
use super::range::Range;
use super::syntax::{Arithmetic, Comparison, Form, Logic, Name, Node};
use super::tree::{Callee, Kind, Returns};
use super::{Answer, Expr, Path, Query, Value};
use crate::UserFunction;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::Units;
use crate::front::schema::{QName, namespace};
use crate::primitive::Primitive;

/// A call as written.
struct Call<'n, 't> {
    node: &'n Node<'t>,
    name: Name<'t>,
    arguments: &'n [Node<'t>],
}

/// Checks a call's arguments against the signature of a runtime function, and calls it.
macro_rules! plain {
    ($checker:ident, $call:ident, $function:expr) => {
        plain!($checker, $call, $function, None)
    };
    ($checker:ident, $call:ident, $function:expr, $feature:expr) => {
        $checker
            .converted($call, &Function::parameters(&$function))
            .map(|arguments| call::apply($function, stringify!($function), $feature, &arguments))
    };
}

fn is_extension(name: &QName) -> bool {
    [namespace::DFDLX, namespace::DAF, namespace::DAF_NCSA].iter().any(|uri| name.is_in(uri))
}

impl Checker<'_> {
    pub fn call<'t>(
        &mut self,
        node: &Node<'t>,
        name: Name<'t>,
        arguments: &[Node<'t>],
    ) -> Result<Expr> {
        let (call, name) = (&Call { node, name, arguments }, self.qualify_function(name)?);
        if let Some(function) = self.cx.options().functions.iter().rfind(|f| name.matches(&f.name))
        {
            return self.user_function(call, &function.clone());
        }
        match name.namespace.as_deref().unwrap_or_default() {
            namespace::XSD => self.constructor(call),
            namespace::FN => self.xpath_function(call),
            namespace::MATH => self.math_function(call),
            namespace::DFDL => self.dfdl_function(call),
            _ if is_extension(&name) => self.extension_function(call),
            _ => Err(self.unknown(call).help(
                "the standard functions have the prefixes `fn`, `xs` and `dfdl`; \
                 name one of your own with the `function` option",
            )),
        }
    }

    pub fn is_trace(&self, name: Name<'_>) -> bool {
        name.local == "trace" && self.qualify(name).is_ok_and(|name| is_extension(&name))
    }

    fn unknown(&self, call: &Call<'_, '_>) -> Diagnostic {
        self.error(Code::UnknownName, "18.5", format!("DFDL has no function `{}`", call.name))
    }

    fn arity_error(&self, call: &Call<'_, '_>, wanted: &str) -> Diagnostic {
        let noun = if wanted == "1" { "argument" } else { "arguments" };
        let message =
            format!("`{}` takes {wanted} {noun}, not {}", call.name, call.arguments.len());
        self.error(Code::ExpressionType, "18.5", message)
    }

    fn exactly<'n, 't, const N: usize>(&self, call: &Call<'n, 't>) -> Result<&'n [Node<'t>; N]> {
        call.arguments.try_into().map_err(|_| self.arity_error(call, &N.to_string()))
    }

    fn only<'n, 't>(&self, call: &Call<'n, 't>) -> Result<&'n Node<'t>> {
        self.exactly(call).map(|[argument]| argument)
    }

    /// The arguments, cast to the types of the parameters.
    fn converted(&mut self, call: &Call<'_, '_>, parameters: &[Primitive]) -> Result<Vec<Expr>> {
        if call.arguments.len() != parameters.len() {
            return Err(self.arity_error(call, &parameters.len().to_string()));
        }
        call.arguments.iter().zip(parameters).map(|(node, ty)| self.argument(node, *ty)).collect()
    }

    /// Only a constructor turns one calendar type into another.
    fn argument(&mut self, node: &Node<'_>, ty: Primitive) -> Result<Expr> {
        let value = self.value(node)?;
        if value.ty().is_calendar() && ty.is_calendar() && value.ty() != ty {
            return Err(self.mismatch(node, &value, &format!("is not an {ty}")));
        }
        self.convert(node, value, ty)
    }

    fn constructor(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        match Primitive::from_local_name(call.name.local) {
            None | Some(Primitive::AnyUri) => Err(self.unknown(call)),
            Some(Primitive::DateTime) if call.arguments.len() == 2 => {
                plain!(self, call, rt::expr::date_time)
            }
            Some(ty) => self.value_as(self.only(call)?, ty),
        }
    }

    fn xpath_function(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        match call.name.local {
            name @ ("true" | "false") => {
                self.exactly::<0>(call).map(|_| Expr::boolean(name == "true"))
            }
            "not" => self.truth(self.only(call)?).map(|value| value.inverted()),
            "abs" => self.number(self.only(call)?).map(arithmetic::abs),
            "ceiling" => self.round(call, Rounding::Ceiling),
            "floor" => self.round(call, Rounding::Floor),
            "round" => self.round(call, Rounding::Nearest),
            "round-half-to-even" => self.round_half_to_even(call),
            "dateTime" => plain!(self, call, rt::expr::date_time),
            "empty" => self.exists(self.only(call)?).map(|value| value.inverted()),
            "exists" => self.exists(self.only(call)?),
            "exactly-one" => self.exactly_one(self.only(call)?),
            "count" => self.count(self.only(call)?),
            "local-name" => self.name_of(call, Query::LocalName),
            "namespace-uri" => self.name_of(call, Query::NamespaceUri),
            "nilled" => self.about(self.only(call)?, Query::Nilled),
            "error" => self.raise(call),
            name if name.contains("-from-") => self.calendar_component(call),
            _ => self.string_function(call),
        }
    }

    fn string_function(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        match (call.name.local, call.arguments.len()) {
            ("concat", count @ 2..) => {
                self.converted(call, &vec![Primitive::String; count]).map(Expr::concat)
            }
            ("concat", _) => Err(self.arity_error(call, "2 or more")),
            ("substring", 2) => plain!(self, call, rt::expr::substring_from),
            ("substring", 3) => plain!(self, call, rt::expr::substring),
            ("substring", _) => Err(self.arity_error(call, "2 or 3")),
            ("string-length", _) => plain!(self, call, rt::expr::string_length)
                .map(|length| length.limited(Range::new(0, i64::MAX.into()))),
            ("upper-case", _) => plain!(self, call, rt::expr::upper_case),
            ("lower-case", _) => plain!(self, call, rt::expr::lower_case),
            ("contains", _) => plain!(self, call, rt::expr::contains),
            ("starts-with", _) => plain!(self, call, rt::expr::starts_with),
            ("ends-with", _) => plain!(self, call, rt::expr::ends_with),
            ("substring-before", _) => plain!(self, call, rt::expr::substring_before),
            ("substring-after", _) => plain!(self, call, rt::expr::substring_after),
            _ => Err(self.unknown(call)),
        }
    }

    fn calendar_component(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let (component, source) = call.name.local.split_once("-from-").unwrap_or_default();
        let (half, get): (_, fn(Expr) -> Expr) = match component {
            "year" => (Primitive::Date, |date| call!(rt::Date::year, date)),
            "month" => (Primitive::Date, |date| call!(rt::Date::month, date)),
            "day" => (Primitive::Date, |date| call!(rt::Date::day, date)),
            "hours" => (Primitive::Time, |time| call!(rt::Time::hour, time)),
            "minutes" => (Primitive::Time, |time| call!(rt::Time::minute, time)),
            "seconds" => (Primitive::Time, |time| call!(rt::expr::seconds, time)),
            _ => return Err(self.unknown(call)),
        };
        match Primitive::from_local_name(source) {
            Some(ty) if ty == half || ty == Primitive::DateTime => {
                self.argument(self.only(call)?, ty).map(get)
            }
            _ => Err(self.unknown(call)),
        }
    }

    fn round(&mut self, call: &Call<'_, '_>, rounding: Rounding) -> Result<Expr> {
        Ok(arithmetic::round(rounding, self.number(self.only(call)?)?))
    }

    fn round_half_to_even(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let (value, precision) = match call.arguments {
            [value] => (self.number(value)?, Expr::int(0)),
            [value, precision] => (self.number(value)?, self.number(precision)?),
            _ => return Err(self.arity_error(call, "1 or 2")),
        };
        let is_exact = !self.cx.options().tunables.dialect.has(Switch::RoundPrintedDigits);
        Ok(arithmetic::round_half_to_even(value, precision, is_exact))
    }

    fn name_of(&mut self, call: &Call<'_, '_>, query: fn(Path) -> Query) -> Result<Expr> {
        match call.arguments {
            [] => self.context_path().and_then(|path| self.ask(call.node, query(path))),
            [argument] => self.about(argument, query),
            _ => Err(self.arity_error(call, "0 or 1")),
        }
    }

    /// `fn:error`.
    fn raise(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        if call.arguments.len() > 3 {
            return Err(self.arity_error(call, "0 to 3"));
        }
        self.is_constant = false;
        let mut parts = vec![Expr::string("fn:error was called")];
        for argument in call.arguments {
            parts.extend([Expr::string(": "), self.description(argument)?]);
        }
        Ok(Expr::fail(Class::Processing, Expr::concat(parts), Primitive::String))
    }

    /// A value as text, or the name of an element that has none to show.
    fn description(&mut self, node: &Node<'_>) -> Result<Expr> {
        if !matches!(node.form, Form::Path { .. }) {
            return self.value_as(node, Primitive::String);
        }
        let path = self.path(node)?;
        // `.` is often the very element whose value the expression was to compute.
        let answer = match node.text {
            "." => Answer::Complex,
            _ => self.resolve(Query::Value(path.clone()))?,
        };
        match answer {
            Answer::Constant(value, _) => Ok(Expr::string(value.to_string())),
            Answer::Operand(id, ty) => Ok(cast(Expr::operand(id, ty), Primitive::String)),
            Answer::Complex => self.ask(node, Query::LocalName(path)),
        }
    }

    fn math_function(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let math = Some("math");
        match call.name.local {
            "pi" => {
                self.exactly::<0>(call).map(|_| Expr::value(Value::Double(std::f64::consts::PI)))
            }
            "pow" => plain!(self, call, rt::expr::math::pow, math),
            "sqrt" => plain!(self, call, rt::expr::math::sqrt, math),
            "exp" => plain!(self, call, rt::expr::math::exp, math),
            "exp10" => plain!(self, call, rt::expr::math::exp10, math),
            "log" => plain!(self, call, rt::expr::math::log, math),
            "log10" => plain!(self, call, rt::expr::math::log10, math),
            "sin" => plain!(self, call, rt::expr::math::sin, math),
            "cos" => plain!(self, call, rt::expr::math::cos, math),
            "tan" => plain!(self, call, rt::expr::math::tan, math),
            "asin" => plain!(self, call, rt::expr::math::asin, math),
            "acos" => plain!(self, call, rt::expr::math::acos, math),
            "atan" => plain!(self, call, rt::expr::math::atan, math),
            "atan2" => plain!(self, call, rt::expr::math::atan2, math),
            _ => Err(self.unknown(call)),
        }
    }

    fn dfdl_function(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        match call.name.local {
            "contentLength" => self.length(call, Query::ContentLength),
            "valueLength" => self.length(call, Query::ValueLength),
            "testBit" => plain!(self, call, rt::expr::test_bit),
            "setBits" => self.set_bits(call),
            "occursIndex" => self.occurs_index(call),
            "checkConstraints" => self.about(self.only(call)?, Query::CheckConstraints),
            "encodeDFDLEntities" => plain!(self, call, rt::expr::encode_entities),
            "decodeDFDLEntities" => plain!(self, call, rt::expr::decode_entities),
            "containsDFDLEntities" => plain!(self, call, rt::expr::contains_entities),
            "timeZoneFromDate" => plain!(self, call, rt::expr::date_zone),
            "timeZoneFromTime" => plain!(self, call, rt::expr::time_zone),
            "timeZoneFromDateTime" => plain!(self, call, rt::expr::date_time_zone),
            "checkRangeInclusive" => self.check_range(call, [Comparison::Ge, Comparison::Le]),
            "checkRangeExclusive" => self.check_range(call, [Comparison::Gt, Comparison::Lt]),
            "hexBinary" => self.hex_binary(call),
            name => match Primitive::from_local_name(name).filter(|ty| ty.width_bits().is_some()) {
                Some(ty) => {
                    let argument = self.only(call)?;
                    let value = self.value(argument)?;
                    self.hex_or_decimal(argument, value, ty)
                }
                None => Err(self.unknown(call)),
            },
        }
    }

    fn hex_or_decimal(&self, node: &Node<'_>, value: Expr, ty: Primitive) -> Result<Expr> {
        match value.ty() {
            Primitive::String
                if self.cx.options().tunables.dialect.has(Switch::ReadHexAsMagnitude) =>
            {
                Ok(call_fixed!(parse_hex_or_decimal, ty, value))
            }
            Primitive::String => Ok(call_fixed!(parse_bits_or_decimal, ty, value)),
            _ => self.convert(node, value, ty),
        }
    }

    fn hex_binary(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let argument = self.only(call)?;
        let value = self.value(argument)?;
        match value.ty() {
            ty if !ty.is_integer() => self.convert(argument, value, Primitive::HexBinary),
            ty if ty.width_bits().is_none() || is_numeric_literal(argument) => {
                Ok(call!(rt::expr::integer_bytes, value))
            }
            _ => Ok(fixed_bytes(value)),
        }
    }

    fn occurs_index(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        self.exactly::<0>(call)?;
        Ok(self.ask(call.node, Query::OccursIndex)?.limited(Range::new(1, i64::MAX.into())))
    }

    fn length(&mut self, call: &Call<'_, '_>, query: fn(Path, Units) -> Query) -> Result<Expr> {
        let [element, units] = self.exactly(call)?;
        let (path, count) = self.one_element(element)?;
        let all =
            [("bits", Units::Bits), ("bytes", Units::Bytes), ("characters", Units::Characters)];
        let length = self.by_units(call, units, &all, |this, units| {
            this.ask(element, query(path.clone(), units))
        })?;
        Ok(if_exactly_one(element, count, length))
    }

    /// Measures in the units that `node` names, choosing at run time if they are computed.
    fn by_units(
        &mut self,
        call: &Call<'_, '_>,
        node: &Node<'_>,
        allowed: &[(&str, Units)],
        measure: impl Fn(&mut Self, Units) -> Result<Expr>,
    ) -> Result<Expr> {
        let name = self.value_as(node, Primitive::String)?;
        let words: Vec<_> = allowed.iter().map(|(word, _)| *word).collect();
        let message = format!("the units of `{}` are '{}', not '", call.name, words.join("' or '"));
        if let Some(name) = name.as_str() {
            return match allowed.iter().find(|(word, _)| *word == name) {
                Some((_, units)) => measure(self, *units),
                None => {
                    Err(self.error(Code::ExpressionType, "18.5.3", format!("{message}{name}'")))
                }
            };
        }
        let ty = Primitive::UnsignedLong;
        let message = Expr::concat([Expr::string(message), name.clone(), Expr::string("'")]);
        let mut result = Expr::fail(Class::Schema, message, ty);
        for (word, units) in allowed.iter().rev() {
            let measured = match measure(self, *units) {
                Ok(measured) => cast(measured, ty),
                // Binary data has no characters, which is an error only if they are asked for.
                Err(error) if *units == Units::Characters => {
                    Expr::fail(Class::Schema, Expr::string(error.message()), ty)
                }
                Err(error) => return Err(error),
            };
            let is_named = Expr::compare(Comparison::Eq, name.clone(), Expr::string(*word));
            result = Expr::choose(is_named, measured, result);
        }
        Ok(result)
    }

    /// The first argument is the least significant bit.
    fn set_bits(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let bits = self.converted(call, &[Primitive::Boolean; 8])?.into_iter().enumerate();
        let weights = bits.map(|(at, bit)| Expr::choose(bit, Expr::int(1 << at), Expr::int(0)));
        let sum = weights.reduce(|sum, weight| arithmetic::apply(Arithmetic::Add, sum, weight));
        Ok(cast(sum.unwrap_or_else(|| Expr::int(0)), Primitive::UnsignedByte))
    }

    fn check_range(&mut self, call: &Call<'_, '_>, comparisons: [Comparison; 2]) -> Result<Expr> {
        let [value, low, high] = self.exactly(call)?;
        let (value, limits) = (self.number(value)?, [self.number(low)?, self.number(high)?]);
        let tests = comparisons.into_iter().zip(limits).map(|(comparison, limit)| {
            let ty = common_type(value.ty(), limit.ty()).unwrap_or(Primitive::Double);
            compare_as(comparison, value.clone(), limit, ty)
        });
        Ok(Expr::logic(Logic::And, tests))
    }

    fn extension_function(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        match call.name.local {
            name @ ("bitAnd" | "bitOr" | "bitXor") => {
                let (ty, left, right) = self.bit_operands(call)?;
                Ok(bitwise(name, ty, left, right))
            }
            "bitNot" => self.fixed(self.only(call)?).map(bit_not),
            name @ ("leftShift" | "rightShift") => {
                let [value, count] = self.exactly(call)?;
                let (value, mut count) = (self.fixed(value)?, self.number(count)?);
                if self.cx.options().tunables.dialect.has(Switch::ClassErrorsAsDaffodil) {
                    count = fatal_shift_count(value.ty(), count);
                }
                Ok(bitwise(name, value.ty(), value, count))
            }
            "doubleFromRawLong" => plain!(self, call, rt::expr::double_from_raw_long),
            "doubleToRawLong" => plain!(self, call, rt::expr::double_to_raw_long),
            "currentPosition" => self.current_position(call),
            "lookAhead" => self.look_ahead(call),
            "trace" => self.trace(call),
            "error" => self.raise(call),
            _ => Err(self.unknown(call)),
        }
    }

    /// An operand of a bit function. The result of integer arithmetic counts as an `xs:long`.
    fn fixed(&mut self, node: &Node<'_>) -> Result<Expr> {
        match self.number(node)? {
            value if value.ty().width_bits().is_some() => Ok(value),
            value if value.ty().is_integer() && has_no_declared_type(node) => {
                let is_large = value.as_i128().is_some_and(|value| value > i64::MAX.into());
                Ok(cast(value, if is_large { Primitive::UnsignedLong } else { Primitive::Long }))
            }
            value => Err(self
                .mismatch(node, &value, "has no fixed number of bits")
                .help("cast it to `xs:long`, `xs:unsignedLong` or a type derived from them")),
        }
    }

    fn bit_operands(&mut self, call: &Call<'_, '_>) -> Result<(Primitive, Expr, Expr)> {
        let [left, right] = self.exactly(call)?;
        let (a, b) = (self.fixed(left)?, self.fixed(right)?);
        let (signed, unsigned) =
            if a.ty().is_signed() { ((left, &a), &b) } else { ((right, &b), &a) };
        let ty = if a.ty().is_signed() == b.ty().is_signed() {
            if a.ty().width_bits() >= b.ty().width_bits() { a.ty() } else { b.ty() }
        } else if has_no_declared_type(signed.0) {
            // A mask written as a literal takes the signedness of what it masks.
            let fits = unsigned.ty().width_bits().zip(signed.1.bounds());
            let fits = fits.is_some_and(|(width_bits, (_, high))| high >> width_bits == 0);
            if fits { unsigned.ty() } else { Primitive::UnsignedLong }
        } else {
            let (a, b, call) = (a.ty(), b.ty(), quoted(call.node));
            return Err(
                self.type_error(format!("{call} mixes an {a} and an {b}, of which one is signed"))
            );
        };
        Ok((ty, a, b))
    }

    fn current_position(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let all = [("bits", Units::Bits), ("bytes", Units::Bytes)];
        self.by_units(call, self.only(call)?, &all, |this, units| {
            let mut position = this.ask(call.node, Query::PositionBits)?;
            if units == Units::Bytes {
                position = arithmetic::apply(Arithmetic::Idiv, position, Expr::int(8));
            }
            Ok(arithmetic::apply(Arithmetic::Add, position, Expr::int(1)))
        })
    }

    fn look_ahead(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let [offset, length] = self.exactly(call)?;
        let (offset_bits, length_bits) = (self.bit_count(offset)?, self.bit_count(length)?);
        let least = |bits: &Expr| bits.bounds().map_or(0, |(low, _)| low);
        let limit_bits = rt::Parser::MAX_LOOK_AHEAD_BITS;
        if least(&offset_bits) + least(&length_bits) > limit_bits.into() {
            let call = quoted(call.node);
            let message = format!("{call} reaches past the limit of {limit_bits} bits");
            return Err(self.error(Code::Limit, "18.5", message));
        }
        let most_bits = length_bits.bounds().map(|(_, high)| high).filter(|bits| *bits <= 64);
        let range = most_bits.map(|bits| Range { low: 0, high: (1 << bits) - 1 });
        let ty =
            if range.is_some() { Primitive::UnsignedLong } else { Primitive::NonNegativeInteger };
        Ok(self.ask(call.node, Query::LookAhead { offset_bits, length_bits, ty })?.limited(range))
    }

    fn bit_count(&mut self, node: &Node<'_>) -> Result<Expr> {
        let bits = self.value_as(node, Primitive::UnsignedInt)?;
        match bits.failure() {
            Some(message) => {
                Err(self.type_error(format!("{} is no number of bits: {message}", quoted(node))))
            }
            None => Ok(bits),
        }
    }

    /// Writes only in code generated with tracing on, so that a library stays silent.
    fn trace(&mut self, call: &Call<'_, '_>) -> Result<Expr> {
        let [value, label] = self.exactly(call)?;
        let (value, label) = (self.value(value)?, self.value_as(label, Primitive::String)?);
        if !self.cx.options().trace {
            return Ok(value);
        }
        Ok(Expr::strict(value.ty(), Kind::Trace([value, label])))
    }

    fn user_function(&mut self, call: &Call<'_, '_>, function: &UserFunction) -> Result<Expr> {
        let invalid = |what: String| {
            let message = format!("the option that defines `{}` has {what}", call.name);
            self.error(Code::UnknownName, "18.5", message)
        };
        let primitive = |name: &String| {
            Primitive::from_local_name(name)
                .ok_or_else(|| invalid(format!("the unknown type `{name}`")))
        };
        let parameters = function.arguments.iter().map(primitive).collect::<Result<Vec<_>>>()?;
        let result = primitive(&function.result)?;
        syn::parse_str::<syn::ExprPath>(&function.rust_path)
            .map_err(|_| invalid(format!("the invalid Rust path `{}`", function.rust_path)))?;
        self.is_constant = false;
        let returns = Returns::Foreign(call.name.to_string());
        let callee = Callee { path: function.rust_path.clone(), returns, feature: None };
        Ok(Expr::strict(result, Kind::Call(callee, self.converted(call, &parameters)?)))
    }
}

/// Whether the type of `node` is ours to choose, as no element, variable or constructor gives it.
fn has_no_declared_type(node: &Node<'_>) -> bool {
    matches!(node.form, Form::Number(_) | Form::Sign { .. } | Form::Arithmetic(..) | Form::If(_))
}

// The functions below are apart from the checker's recursion because their frames are large.

fn fixed_bytes(value: Expr) -> Expr {
    call_fixed!(fixed_bytes, value.ty(), value)
}

fn fatal_shift_count(ty: Primitive, count: Expr) -> Expr {
    call_fixed!(fatal_shift_count, ty, count)
}

fn bit_not(value: Expr) -> Expr {
    call_fixed!(bit_not, value.ty(), value)
}

fn bitwise(name: &str, ty: Primitive, left: Expr, right: Expr) -> Expr {
    match name {
        "bitAnd" => call_fixed!(bit_and, ty, left, right),
        "bitOr" => call_fixed!(bit_or, ty, left, right),
        "bitXor" => call_fixed!(bit_xor, ty, left, right),
        "leftShift" => call_fixed!(left_shift, ty, left, right),
        _ => call_fixed!(right_shift, ty, left, right),
    }
}
