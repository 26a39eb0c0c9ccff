//! Choices (section 15).

use std::collections::HashSet;

use dfdl_runtime::__internal::literal;

use super::Lowering;
use super::frame::{Lowerer, Place};
use super::framing::malformed;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::{Binding, ChoiceLengthKind, OccursCountKind, Property};
use crate::front::schema::{Group, Term};
use crate::front::shape::ChoiceId;
use crate::plan::{BranchKeys, Choice, Dispatch, canonical_integer};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    pub(super) fn choice(&mut self, source: &Group) -> Result<Choice> {
        let properties = &source.properties;
        let top = self.top();
        let (id, shape, is_in_hidden) = (ChoiceId(top.choices), top.shape, top.is_hidden);
        top.choices += 1;
        let is_hidden = is_in_hidden || self.shapes[shape][id].hidden;
        let length_bits = match properties.keyword(Property::ChoiceLengthKind)? {
            ChoiceLengthKind::Implicit => None,
            ChoiceLengthKind::Explicit => match properties.number(Property::ChoiceLength)? {
                length_bytes @ ..0x2000_0000 => Some(length_bytes * 8),
                _ => {
                    return Err(properties
                        .error(Property::ChoiceLength, "dfdl:choiceLength must be under 512 MiB"));
                }
            },
        };
        let is_initiated = properties.flag(Property::InitiatedContent)?;
        for term in source.terms.iter() {
            let error = self.check_branch(term).err();
            self.errors.extend(error);
        }
        let dispatch = self.dispatch(source, is_initiated)?;
        let place = Place { is_initiated, is_uncertain: dispatch.is_none() };
        let only = (is_hidden && self.unparses()).then(|| self.hidden_branch(source));
        let (mut branches, mut open_end) = (Vec::new(), None);
        for (index, term) in source.terms.iter().enumerate() {
            if only.is_some_and(|only| only != index) {
                self.skip(term);
                continue;
            }
            self.top().open_choices.push((id, index));
            branches.push(self.term(term, place));
            self.top().open_choices.pop();
            open_end = open_end.or(self.top().open_end.take());
        }
        if let Some(open_end) = open_end.filter(|it| it.needs_characters && length_bits.is_some()) {
            return Err(self.misplaced_end(
                open_end.span,
                "in a choice of explicit length it needs a single-byte encoding",
            ));
        }
        self.top().open_end = open_end.filter(|_| length_bits.is_none());
        Ok(Choice { id, branches, is_hidden, dispatch, length_bits })
    }

    fn check_branch(&mut self, term: &Term) -> Result<()> {
        let Term::Element(element) = term else { return Ok(()) };
        if self.is_floating(term)? {
            let message = "a branch of a choice must not have dfdl:floating `yes`";
            return Err(element.properties.error(Property::Floating, message));
        }
        if element.properties.find(Property::InputValueCalc).is_some() {
            let message = "a branch of a choice must not have dfdl:inputValueCalc";
            return Err(element
                .properties
                .error(Property::InputValueCalc, message)
                .help("put it in a sequence"));
        }
        if element.min_occurs == 0 {
            let message = format!(
                "`{}` is a branch of a choice, so its minOccurs must not be 0",
                element.name
            );
            let error = Diagnostic::error(Code::PropertyRule, element.span, message)
                .section("15")
                .help("put it in a sequence");
            let kind = element.properties.keyword(Property::OccursCountKind)?;
            if element.max_occurs == Some(1)
                && !matches!(kind, OccursCountKind::Parsed | OccursCountKind::Expression)
            {
                return Err(error);
            }
            self.tolerate(Switch::AcceptCommonBreaches, error);
        }
        Ok(())
    }

    fn dispatch(&mut self, source: &Group, is_initiated: bool) -> Result<Option<Dispatch>> {
        let properties = &source.properties;
        let Some(binding) = properties.find(Property::ChoiceDispatchKey).filter(|_| self.parses())
        else {
            return Ok(None);
        };
        if is_initiated {
            let message =
                "a choice with dfdl:choiceDispatchKey must not have dfdl:initiatedContent `yes`";
            return Err(properties.error(Property::InitiatedContent, message).section("15.1.2"));
        }
        let key = self.expression(binding, Primitive::String)?;
        let branch_keys = source.terms.iter().map(branch_keys).collect::<Result<Vec<_>>>()?;
        check_distinct(source, &branch_keys)?;
        Ok(Some(Dispatch { key, branch_keys }))
    }
}

fn branch_keys(term: &Term) -> Result<BranchKeys> {
    let (properties, mut keys) = (term.properties(), BranchKeys::default());
    if let Some(binding) = properties.find(Property::ChoiceBranchKey) {
        let strings = binding.literal().split_ascii_whitespace().map(literal::parse_text);
        keys.strings = strings
            .collect::<std::result::Result<_, _>>()
            .map_err(|fault| malformed(binding, fault))?;
    }
    if let Some(binding) = properties.find(Property::ChoiceBranchKeyRanges) {
        keys.ranges = ranges(binding)?;
    }
    if keys.strings.is_empty() && keys.ranges.is_empty() {
        let message =
            "each branch of a choice with dfdl:choiceDispatchKey needs a dfdl:choiceBranchKey";
        return Err(properties.error(Property::ChoiceBranchKey, message));
    }
    Ok(keys)
}

fn ranges(binding: &Binding) -> Result<Vec<(i128, i128)>> {
    let bounds: Option<Vec<i128>> =
        binding.text.split_ascii_whitespace().map(|it| it.parse().ok()).collect();
    match bounds.as_deref().map(<[i128]>::as_chunks) {
        Some((pairs, [])) if pairs.iter().all(|[low, high]| low <= high) => {
            Ok(pairs.iter().map(|&[low, high]| (low, high)).collect())
        }
        _ => {
            Err(binding
                .error("dfdlx:choiceBranchKeyRanges must be pairs of integers, the lower first"))
        }
    }
}

fn check_distinct(source: &Group, keys: &[BranchKeys]) -> Result<()> {
    let repeated = |branch: usize, key: &dyn std::fmt::Display| {
        let message = format!("the dfdl:choiceBranchKey `{key}` is given more than once");
        Err(source.terms[branch].properties().error(Property::ChoiceBranchKey, message))
    };
    let (mut strings, mut ranges) = (HashSet::new(), Vec::new());
    for (branch, keys) in keys.iter().enumerate() {
        for key in &keys.strings {
            if !strings.insert(key) {
                return repeated(branch, key);
            }
            ranges.extend(canonical_integer(key).map(|key| (key, key, branch)));
        }
        ranges.extend(keys.ranges.iter().map(|&(low, high)| (low, high, branch)));
    }
    ranges.sort_unstable();
    match ranges.windows(2).find(|pair| pair[1].0 <= pair[0].1) {
        Some(pair) => repeated(pair[1].2, &pair[1].0),
        None => Ok(()),
    }
}
