//! Facets as `bool` expressions.

use proc_macro2::{Delimiter, Group, Literal, TokenStream};
use quote::{ToTokens, quote};

use crate::expr::{Emit, Value};
use crate::front::lower::facet::{Bound, Check, Constraints, Pattern};
use crate::front::shape::{RepEnum, Shapes, ValueType, primitive_type};
use crate::primitive::Primitive;

/// A `bool` that tells whether `value`, a place of the type `ty`, is valid. It may use `?`
/// on `Fault`, and is a plain `true` or `false` where the type settles the matter.
pub(crate) fn holds(
    constraints: &Constraints,
    ty: ValueType,
    shapes: &Shapes,
    value: &TokenStream,
    cx: &mut dyn Emit,
) -> TokenStream {
    let checks: Vec<_> = constraints.rules.iter().map(|rule| &rule.check).collect();
    let test = Tester::new(shapes, ty, value, OnLimit::Propagate, cx).all(&checks);
    Group::new(Delimiter::None, test.into_token_stream()).into_token_stream()
}

/// What becomes of a pattern that exceeds the limit on work.
#[derive(Clone, Copy)]
pub(super) enum OnLimit {
    /// The fault is returned with `?`.
    Propagate,
    /// It is left with `v`, an `rt::Validator`.
    Report,
}

/// A condition.
pub(super) enum Test {
    Constant(bool),
    /// A call, a comparison or a negation.
    Single(TokenStream),
    /// Conditions joined by `&&` or `||`.
    Joined(TokenStream),
}

impl ToTokens for Test {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Constant(value) => value.to_tokens(tokens),
            Self::Single(test) | Self::Joined(test) => test.to_tokens(tokens),
        }
    }
}

/// `&&` of the tests if `neutral` is true, and `||` if it is false.
fn join(tests: Vec<Test>, neutral: bool) -> Test {
    let mut operands: Vec<Test> = Vec::new();
    for test in tests {
        let text = test.to_token_stream().to_string();
        match test {
            Test::Constant(value) if value != neutral => return test,
            Test::Constant(_) => {}
            _ if operands.iter().any(|it| it.to_token_stream().to_string() == text) => {}
            _ => operands.push(test),
        }
    }
    if operands.len() < 2 {
        return operands.pop().unwrap_or(Test::Constant(neutral));
    }
    let operands = operands.iter().map(|test| match test {
        Test::Joined(test) => quote!((#test)),
        _ => quote!(#test),
    });
    Test::Joined(if neutral { quote!(#(#operands)&&*) } else { quote!(#(#operands)||*) })
}

/// Inclusive ranges of integers, in order, with gaps between them.
type Ranges = Vec<(i128, i128)>;

/// Writes the tests of one value.
pub(super) struct Tester<'t> {
    shapes: &'t Shapes,
    ty: ValueType,
    place: TokenStream,
    /// The place, fit to have a method called on it.
    receiver: TokenStream,
    reference: TokenStream,
    on_limit: OnLimit,
    cx: &'t mut dyn Emit,
}

impl<'t> Tester<'t> {
    pub(super) fn new(
        shapes: &'t Shapes,
        ty: ValueType,
        place: &TokenStream,
        on_limit: OnLimit,
        cx: &'t mut dyn Emit,
    ) -> Self {
        let mut parsed = syn::parse2(place.clone()).unwrap_or(syn::Expr::Verbatim(place.clone()));
        while let syn::Expr::Paren(syn::ExprParen { expr, .. })
        | syn::Expr::Group(syn::ExprGroup { expr, .. }) = parsed
        {
            parsed = *expr;
        }
        let (receiver, reference) = match &parsed {
            syn::Expr::Unary(syn::ExprUnary { op: syn::UnOp::Deref(_), expr, .. })
                if !matches!(**expr, syn::Expr::Unary(_)) =>
            {
                (quote!(#expr), quote!(#expr))
            }
            syn::Expr::Unary(_) => (quote!((#parsed)), quote!(&#parsed)),
            _ => (quote!(#parsed), quote!(&#parsed)),
        };
        Self { shapes, ty, place: quote!(#parsed), receiver, reference, on_limit, cx }
    }

    /// Whether the value passes every check.
    pub(super) fn all(&mut self, checks: &[&Check]) -> Test {
        let primitive = match self.ty {
            ValueType::Simple(primitive) => primitive,
            ValueType::Enumeration(id) => return self.variants(&self.shapes[id], checks),
            ValueType::Complex(_) => return Test::Constant(true),
        };
        let (mut tests, mut rest) = (Vec::new(), checks.to_vec());
        if let Some(whole) = type_range(primitive) {
            let mut ranges = vec![whole];
            rest.retain(|check| {
                allowed(check, whole).map(|set| ranges = intersect(&ranges, &set)).is_none()
            });
            tests.push(self.within(&ranges, whole, primitive));
        }
        // Together, the two lengths count the characters once.
        let find = |wanted: fn(&Check) -> bool| rest.iter().position(|check| wanted(check));
        let lower = find(|it| matches!(it, Check::MinLength(_)));
        let upper = find(|it| matches!(it, Check::MaxLength(_)));
        if let (Some(lower), Some(upper)) = (lower, upper) {
            let [low, high] = [lower, upper].map(|at| rest[at].count().unwrap_or_default().1);
            tests.push(self.length(primitive, low, Some(high)));
            rest.retain(|it| !matches!(it, Check::MinLength(_) | Check::MaxLength(_)));
        }
        tests.extend(rest.iter().map(|check| self.check(check, primitive)));
        join(tests, true)
    }

    fn check(&mut self, check: &Check, primitive: Primitive) -> Test {
        let receiver = &self.receiver;
        match check {
            Check::Bound(bound, limit) => {
                // Calls, because Clippy faults pairs of comparisons that a schema may well ask for.
                let method = match bound {
                    Bound::MinInclusive => quote!(at_least),
                    Bound::MinExclusive => quote!(above),
                    Bound::MaxInclusive => quote!(at_most),
                    Bound::MaxExclusive => quote!(below),
                };
                let (value, limit) = (&self.reference, limit.tokens());
                if primitive.is_calendar() {
                    let (value, limit) =
                        (quote!(rt::facet::instant(#value)), quote!(rt::facet::instant(&#limit)));
                    return Test::Single(quote!(rt::facet::#method(&#value, &#limit)));
                }
                Test::Single(quote!(rt::facet::#method(#value, &#limit)))
            }
            Check::Length(length) => self.length(primitive, *length, Some(*length)),
            Check::MinLength(length) => self.length(primitive, *length, None),
            Check::MaxLength(length) => self.length(primitive, 0, Some(*length)),
            Check::TotalDigits(count) => at_most(quote!(#receiver.total_digits()), *count),
            Check::FractionDigits(count) => at_most(quote!(#receiver.fraction_digits()), *count),
            Check::Enumeration(values) => self.one_of(values, primitive),
            Check::Fixed(value) => self.one_of(std::slice::from_ref(value), primitive),
            Check::Patterns(patterns) => {
                join(patterns.iter().map(|it| self.pattern(it, primitive)).collect(), false)
            }
            Check::Union(members) => {
                let tests = members.iter().map(|member| {
                    self.all(&member.rules.iter().map(|rule| &rule.check).collect::<Vec<_>>())
                });
                join(tests.collect(), false)
            }
        }
    }

    /// The values of an enum are known, so the checks are made now.
    fn variants(&self, enumeration: &RepEnum, checks: &[&Check]) -> Test {
        let pairs = enumeration.source.enumerations().iter().zip(&enumeration.variants);
        let (valid, invalid): (Vec<_>, Vec<_>) = pairs.partition(|(facet, _)| {
            let value = Value::String(facet.value.clone());
            checks.iter().all(|check| check.admits(&value))
        });
        if valid.is_empty() || invalid.is_empty() {
            return Test::Constant(invalid.is_empty());
        }
        let (not, listed) =
            if invalid.len() < valid.len() { (quote!(!), invalid) } else { (quote!(), valid) };
        let (place, name) = (&self.place, &enumeration.type_name);
        let variants = listed.iter().map(|(_, variant)| quote!(#name::#variant));
        Test::Single(quote!(#not matches!(#place, #(#variants)|*)))
    }

    fn within(&self, ranges: &[(i128, i128)], whole: (i128, i128), primitive: Primitive) -> Test {
        if ranges.is_empty() || ranges == [whole] {
            return Test::Constant(!ranges.is_empty());
        }
        let ty = primitive_type(primitive, &quote!());
        let patterns = ranges.iter().map(|&(low, high)| {
            let (first, last) = (integer(low), integer(high));
            match (low == whole.0 && low != 0, high == whole.1) {
                _ if low == high => first,
                (true, _) => quote!(#ty::MIN..=#last),
                (_, true) => quote!(#first..),
                _ => quote!(#first..=#last),
            }
        });
        let place = &self.place;
        Test::Single(quote!(matches!(#place, #(#patterns)|*)))
    }

    fn length(&self, primitive: Primitive, low: u64, high: Option<u64>) -> Test {
        let receiver = &self.receiver;
        let length = match primitive {
            Primitive::String => quote!(#receiver.chars().count()),
            _ => quote!(#receiver.len()),
        };
        // A literal must fit a usize of 32 bits.
        let is_large = low.max(high.unwrap_or(0)) > u32::MAX.into();
        let length = if is_large { quote!(#length as u64) } else { length };
        let (first, last) = (integer(low.into()), integer(high.unwrap_or(0).into()));
        Test::Single(match (low, high) {
            (0, None) => return Test::Constant(true),
            (1, None) => quote!(!#receiver.is_empty()),
            (_, Some(0)) => quote!(#receiver.is_empty()),
            (_, None) => quote!(matches!(#length, #first..)),
            _ if high == Some(low) => quote!(#length == #first),
            _ => quote!(matches!(#length, #first..=#last)),
        })
    }

    fn one_of(&self, values: &[Value], primitive: Primitive) -> Test {
        let (receiver, reference, place) = (&self.receiver, &self.reference, &self.place);
        Test::Single(match (primitive, values) {
            (Primitive::String, _) => {
                let texts = values.iter().filter_map(Value::as_str);
                quote!(matches!(#receiver.as_str(), #(#texts)|*))
            }
            (Primitive::HexBinary | Primitive::AnyUri, _) => {
                let mut all: Vec<_> = values.iter().filter_map(Value::as_bytes).collect();
                all.sort();
                all.dedup();
                let all = all.into_iter().map(Literal::byte_string);
                quote!(matches!(#receiver.as_slice(), #(#all)|*))
            }
            (_, [Value::Boolean(true)]) => quote!(#place),
            (_, [Value::Boolean(false)]) => quote!(!#place),
            _ => {
                let values = values.iter().map(Value::tokens);
                quote!(rt::facet::is_among(#reference, &[#(#values),*]))
            }
        })
    }

    fn pattern(&mut self, pattern: &Pattern, primitive: Primitive) -> Test {
        let regex =
            self.cx.constant("FACET_PATTERN", quote!(rt::Regex<'static>), pattern.program.tokens());
        let value = &self.reference;
        let text = match primitive {
            Primitive::String if pattern.names_stand_ins() => {
                quote!(&rt::xml_char::text_to_xml(#value))
            }
            Primitive::String => quote!(#value),
            _ => quote!(&rt::facet::lexical(#value)),
        };
        Test::Single(match self.on_limit {
            OnLimit::Propagate => quote!(#regex.is_match(#text)?),
            OnLimit::Report => quote!(v.matches(&#regex, #text)),
        })
    }
}

fn integer(value: i128) -> TokenStream {
    let magnitude = Literal::u128_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#magnitude) } else { quote!(#magnitude) }
}

fn at_most(count: TokenStream, limit: u64) -> Test {
    let bound = integer(limit.into());
    match limit {
        0 => Test::Single(quote!(#count == 0)),
        u64::MAX => Test::Constant(true),
        _ => Test::Single(quote!(#count <= #bound)),
    }
}

/// The least and the greatest value of an integer type of fixed size.
fn type_range(primitive: Primitive) -> Option<(i128, i128)> {
    let count = 1i128 << primitive.width_bits()?;
    Some(if primitive.is_signed() { (-count / 2, count / 2 - 1) } else { (0, count - 1) })
}

/// The integers within `whole` that pass the check, unless it takes a pattern to tell.
fn allowed(check: &Check, whole: (i128, i128)) -> Option<Ranges> {
    let point = |value: &Value| value.as_i128().map(|value| (value, value));
    let ranges = match check {
        Check::Bound(bound, limit) => {
            let (limit, gap) = (limit.as_i128()?, i128::from(!bound.is_inclusive()));
            vec![if bound.is_lower() { (limit + gap, whole.1) } else { (whole.0, limit - gap) }]
        }
        Check::TotalDigits(count) => {
            let limit = 10i128.pow((*count).min(20) as u32) - 1;
            vec![(whole.0.max(-limit), whole.1.min(limit))]
        }
        Check::Enumeration(values) => values.iter().map(point).collect::<Option<_>>()?,
        Check::Fixed(value) => vec![point(value)?],
        Check::Union(members) => {
            let mut all = Vec::new();
            for member in members {
                all.extend(member.rules.iter().try_fold(vec![whole], |ranges, rule| {
                    Some(intersect(&ranges, &allowed(&rule.check, whole)?))
                })?);
            }
            all
        }
        _ => return None,
    };
    Some(merge(ranges))
}

fn merge(mut ranges: Vec<(i128, i128)>) -> Ranges {
    ranges.retain(|(low, high)| low <= high);
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
    ranges
}

fn intersect(left: &[(i128, i128)], right: &[(i128, i128)]) -> Ranges {
    let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a.0.max(b.0), a.1.min(b.1))));
    merge(pairs.filter(|(low, high)| low <= high).collect())
}
