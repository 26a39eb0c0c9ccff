//! One `xs:restriction`: its facets must suit the type, agree, and allow no more than the base.

use std::cmp::Ordering;
use std::collections::HashSet;
use std::mem::discriminant;
use std::rc::Rc;

use super::{Bound, Check, Constraints, Lowerer, Pattern, Rule};
use crate::InvalidRestrictionPolicy;
use crate::diagnostic::{Code, Diagnostic, Result, Span, Warning};
use crate::expr::Value;
use crate::front::schema::Facets;
use crate::primitive::Primitive;
use crate::regex::{self, Dialect};

fn error(span: Span, message: String) -> Diagnostic {
    Diagnostic::error(Code::Facet, span, message).section("5.3")
}

fn not_applicable(name: &str, primitive: Primitive, span: Span) -> Diagnostic {
    error(span, format!("the facet {name} is not allowed on a type derived from {primitive}"))
}

fn value(name: &str, primitive: Primitive, text: &str, span: Span) -> Result<Value> {
    Value::from_lexical(primitive, text)
        .map_err(|reason| error(span, format!("the facet {name} is invalid: {reason}")))
}

impl Lowerer<'_> {
    /// Turns the constraints of a base type into those of its restriction.
    pub(super) fn restrict(
        &mut self,
        constraints: &mut Constraints,
        facets: &Facets,
        primitive: Primitive,
    ) -> Result<()> {
        let enumeration = enumeration(facets, primitive, constraints)?;
        let mut rules = counts(facets, primitive)?;
        rules.extend(bounds(facets, primitive)?);
        rules.extend(enumeration);
        rules.extend(self.patterns(facets, primitive)?);
        for rule in rules {
            for earlier in &constraints.rules {
                if let Some(message) = conflict(&rule.check, &earlier.check) {
                    let error = error(rule.span, message);
                    let is_apart = earlier.span != rule.span;
                    return Err(if is_apart {
                        error.note(earlier.span, "the other facet is here")
                    } else {
                        error
                    });
                }
            }
            constraints.rules.retain(|earlier| !replaces(&rule.check, &earlier.check));
            constraints.rules.push(rule);
        }
        Ok(())
    }

    fn patterns(&mut self, facets: &Facets, primitive: Primitive) -> Result<Option<Rule>> {
        let Some(span) = facets.patterns.first().map(|facet| facet.span) else { return Ok(None) };
        if primitive != Primitive::String {
            let policy = self.options.tunables.invalid_restriction_policy;
            if policy == InvalidRestrictionPolicy::Error || primitive == Primitive::AnyUri {
                return Err(not_applicable("pattern", primitive, span).section("5.3.4").help(
                    "set the tunable invalidRestrictionPolicy to `ignore` or `validate` to allow it",
                ));
            }
            if policy == InvalidRestrictionPolicy::Ignore {
                let message = format!("the facet pattern is ignored on {primitive}");
                self.warnings.push(Diagnostic::warning(Warning::Other, span, message));
                return Ok(None);
            }
        }
        let patterns = facets.patterns.iter().map(|facet| {
            let program = regex::compile(&facet.value, Dialect::Xsd).map_err(|reason| {
                let message = format!("the facet pattern `{}` is invalid: {reason}", facet.value);
                Diagnostic::error(Code::Pattern, facet.span, message).section("5.3.4")
            })?;
            Ok(Pattern { text: facet.value.clone(), program: Rc::new(program) })
        });
        Ok(Some(Rule { check: Check::Patterns(patterns.collect::<Result<_>>()?), span }))
    }
}

fn counts(facets: &Facets, primitive: Primitive) -> Result<Vec<Rule>> {
    let span = facets.span;
    let has_length = matches!(primitive, Primitive::String | Primitive::HexBinary);
    let has_digits = primitive == Primitive::Decimal || primitive.is_integer();
    let checks = [
        (facets.length.map(Check::Length), has_length),
        (facets.min_length.map(Check::MinLength), has_length),
        (facets.max_length.map(Check::MaxLength), has_length),
        (facets.total_digits.map(Check::TotalDigits), has_digits),
        (facets.fraction_digits.map(Check::FractionDigits), has_digits),
    ];
    let mut rules = Vec::new();
    for (check, applies) in checks {
        let Some(check) = check else { continue };
        let (name, _) = check.count().unwrap_or_default();
        match check {
            _ if !applies => return Err(not_applicable(name, primitive, span)),
            Check::MinLength(_) | Check::MaxLength(_) if facets.length.is_some() => {
                return Err(error(span, format!("one restriction cannot have length and {name}")));
            }
            Check::TotalDigits(0) => {
                return Err(error(span, "the facet totalDigits must be positive".into()));
            }
            Check::FractionDigits(0) if primitive.is_integer() => {}
            Check::FractionDigits(_) if primitive.is_integer() => {
                return Err(error(span, format!("the facet {name} must be 0 for {primitive}")));
            }
            _ => rules.push(Rule { check, span }),
        }
    }
    Ok(rules)
}

fn bounds(facets: &Facets, primitive: Primitive) -> Result<Vec<Rule>> {
    let bounds = [
        (Bound::MinInclusive, &facets.min_inclusive),
        (Bound::MinExclusive, &facets.min_exclusive),
        (Bound::MaxInclusive, &facets.max_inclusive),
        (Bound::MaxExclusive, &facets.max_exclusive),
    ];
    let (mut rules, mut previous) = (Vec::new(), None::<Bound>);
    for (bound, facet) in bounds {
        let Some(facet) = facet else { continue };
        let (name, span) = (bound.name(), facet.span);
        if !primitive.is_numeric() && !primitive.is_calendar() {
            return Err(not_applicable(name, primitive, span));
        }
        if let Some(other) = previous.replace(bound).filter(|it| it.is_lower() == bound.is_lower())
        {
            let message = format!("one restriction cannot have {} and {name}", other.name());
            return Err(error(span, message));
        }
        let limit = value(name, primitive, &facet.value, span)?;
        rules.push(Rule { check: Check::Bound(bound, limit), span });
    }
    Ok(rules)
}

fn enumeration(facets: &Facets, primitive: Primitive, base: &Constraints) -> Result<Option<Rule>> {
    let Some(span) = facets.enumerations.first().map(|facet| facet.span) else { return Ok(None) };
    if matches!(primitive, Primitive::Boolean | Primitive::AnyUri) {
        return Err(not_applicable("enumeration", primitive, span));
    }
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for facet in &facets.enumerations {
        let (text, span) = (&facet.value, facet.span);
        let value = value("enumeration", primitive, text, span)?;
        if !seen.insert(text) {
            return Err(error(span, format!("the enumeration has the value '{text}' twice")));
        }
        if let Some(rule) = base.broken_by(&value) {
            let message = format!("the enumeration value '{text}' {} of the base", rule.check);
            return Err(error(span, message).note(rule.span, "the base type's facet is here"));
        }
        values.push(value);
    }
    Ok(Some(Rule { check: Check::Enumeration(values), span }))
}

/// Whether whatever passes `check` passes `earlier`, given that they do not conflict.
fn replaces(check: &Check, earlier: &Check) -> bool {
    match (check, earlier) {
        (Check::Bound(bound, limit), Check::Bound(other, other_limit)) => {
            bound.is_lower() == other.is_lower() && limit.compare(other_limit).is_some()
        }
        (Check::Length(_), Check::MinLength(_) | Check::MaxLength(_)) => true,
        (Check::Patterns(_), _) => false,
        _ => discriminant(check) == discriminant(earlier),
    }
}

/// Why `check` cannot follow `earlier`, which is of the base type or of the same restriction.
fn conflict(check: &Check, earlier: &Check) -> Option<String> {
    use Check::*;
    if let (Bound(bound, limit), Bound(other, other_limit)) = (check, earlier) {
        let ordering = limit.compare(other_limit)?;
        let is_same_side = bound.is_lower() == other.is_lower();
        let agrees = match ordering {
            Ordering::Equal if is_same_side => other.is_inclusive() || !bound.is_inclusive(),
            Ordering::Equal => other.is_inclusive() == bound.is_inclusive(),
            _ => other.admits(ordering),
        };
        let verb = if is_same_side { "allows more than the base type's" } else { "contradicts" };
        let (name, other) = (bound.name(), other.name());
        return (!agrees).then(|| format!("the facet {name} {limit} {verb} {other} {other_limit}"));
    }
    let ((name, count), (other, other_count)) = (check.count()?, earlier.count()?);
    let agrees = match (check, earlier) {
        (Length(_), Length(_)) => count == other_count,
        (Length(_) | MinLength(_) | MaxLength(_), MinLength(_))
        | (MaxLength(_), Length(_))
        | (TotalDigits(_), FractionDigits(_)) => count >= other_count,
        _ => count <= other_count,
    };
    let is_same = name == other;
    let verb = if is_same { "allows values beyond the base type's" } else { "contradicts" };
    (!agrees).then(|| format!("the facet {name} {count} {verb} {other} {other_count}"))
}
