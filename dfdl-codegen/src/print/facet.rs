//! Facets as `bool` expressions.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::{Code, Precedence};
use super::constant::Constants;
use super::literal::{integer, simple};
use super::paths::{Lifetime, Paths, primitive_type};
use crate::expr::Value;
use crate::front::shape::{RepEnumId, ValueType};
use crate::plan::{Bound, Check, Pattern};
use crate::primitive::Primitive;
use crate::steps::Constant;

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
    Computed(Code),
}

impl Test {
    fn call(tokens: TokenStream) -> Self {
        Self::Computed(Code::atom(tokens))
    }

    fn comparison(tokens: TokenStream) -> Self {
        Self::Computed(Code::new(Precedence::Comparison, tokens))
    }
}

impl From<Test> for Code {
    fn from(test: Test) -> Self {
        match test {
            Test::Constant(value) => Self::atom(value),
            Test::Computed(code) => code,
        }
    }
}

/// `&&` of the tests if `neutral` is true, and `||` if it is false.
fn join(tests: Vec<Test>, neutral: bool) -> Test {
    let (operator, precedence) =
        if neutral { (quote!(&&), Precedence::And) } else { (quote!(||), Precedence::Or) };
    let operands = tests
        .into_iter()
        .filter(|test| !matches!(test, Test::Constant(value) if *value == neutral));
    let joined = operands.reduce(|left, right| match (left, right) {
        (Test::Constant(_), Test::Constant(_)) => Test::Constant(!neutral),
        (left, right) => {
            Test::Computed(Code::from(left).binary(operator.clone(), precedence, &right.into()))
        }
    });
    joined.unwrap_or(Test::Constant(neutral))
}

/// Inclusive ranges of integers, in order, with gaps between them.
type Ranges = Vec<(i128, i128)>;

/// A value in each of the forms that its tests need.
pub(super) struct Subject {
    pub place: Code,
    pub receiver: Code,
    pub reference: Code,
}

/// Writes the tests of one value.
pub(super) struct Tester<'t, 's> {
    paths: Paths<'s>,
    ty: ValueType,
    place: Code,
    receiver: TokenStream,
    reference: Code,
    on_limit: OnLimit,
    constants: &'t mut Constants<'s>,
}

impl<'t, 's> Tester<'t, 's> {
    pub(super) fn new(
        paths: Paths<'s>,
        ty: ValueType,
        subject: Subject,
        on_limit: OnLimit,
        constants: &'t mut Constants<'s>,
    ) -> Self {
        let Subject { place, receiver, reference } = subject;
        Self {
            paths,
            ty,
            place,
            receiver: receiver.at(Precedence::Postfix),
            reference,
            on_limit,
            constants,
        }
    }

    /// Whether the value passes every check.
    pub(super) fn all(&mut self, checks: &[&Check]) -> Test {
        let primitive = match self.ty {
            ValueType::Simple(primitive) => primitive,
            ValueType::Enumeration(id) => return self.variants(id, checks),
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
                let (value, limit) = (&self.reference, simple(limit));
                if primitive.is_calendar() {
                    let (value, limit) =
                        (quote!(rt::facet::instant(#value)), quote!(rt::facet::instant(&#limit)));
                    return Test::call(quote!(rt::facet::#method(&#value, &#limit)));
                }
                Test::call(quote!(rt::facet::#method(#value, &#limit)))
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
    fn variants(&self, id: RepEnumId, checks: &[&Check]) -> Test {
        let values = &self.paths.shapes[id].values;
        let (valid, invalid): (Vec<_>, Vec<_>) = (0..values.len()).partition(|index| {
            let value = Value::String(values[*index].text.clone());
            checks.iter().all(|check| check.admits(&value))
        });
        if valid.is_empty() || invalid.is_empty() {
            return Test::Constant(invalid.is_empty());
        }
        let lists_invalid = invalid.len() < valid.len();
        let (place, listed) = (&self.place, if lists_invalid { invalid } else { valid });
        let variants = listed.into_iter().map(|index| self.paths.enumerated(id, index));
        let is_listed = Code::atom(quote!(matches!(#place, #(#variants)|*)));
        Test::Computed(if lists_invalid { is_listed.prefix(quote!(!)) } else { is_listed })
    }

    fn within(&self, ranges: &[(i128, i128)], whole: (i128, i128), primitive: Primitive) -> Test {
        if ranges.is_empty() || ranges == [whole] {
            return Test::Constant(!ranges.is_empty());
        }
        let ty = primitive_type(primitive, Lifetime::Inferred);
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
        Test::call(quote!(matches!(#place, #(#patterns)|*)))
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
        let (first, last) = (integer(low), integer(high.unwrap_or(0)));
        Test::comparison(match (low, high) {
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
        Test::call(match (primitive, values) {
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
            (_, [Value::Boolean(true)]) => return Test::Computed(place.clone()),
            (_, [Value::Boolean(false)]) => return Test::Computed(place.prefix(quote!(!))),
            _ => {
                let values = values.iter().map(simple);
                quote!(rt::facet::is_among(#reference, &[#(#values),*]))
            }
        })
    }

    fn pattern(&mut self, pattern: &Pattern, primitive: Primitive) -> Test {
        let regex = self.constants.of(Constant::Regex(pattern.program.clone()));
        let value = &self.reference;
        let text = match primitive {
            Primitive::String if pattern.names_stand_ins() => {
                quote!(&rt::xml_char::text_to_xml(#value))
            }
            Primitive::String => quote!(#value),
            _ => quote!(&rt::facet::lexical(#value)),
        };
        Test::call(match self.on_limit {
            OnLimit::Propagate => quote!(#regex.is_match(#text)?),
            OnLimit::Report => quote!(v.matches(#regex, #text)),
        })
    }
}

fn at_most(count: TokenStream, limit: u64) -> Test {
    let bound = integer(limit);
    match limit {
        0 => Test::comparison(quote!(#count == 0)),
        u64::MAX => Test::Constant(true),
        _ => Test::comparison(quote!(#count <= #bound)),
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
