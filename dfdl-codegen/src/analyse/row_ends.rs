//! How the end of a row is found when the row cannot be parsed.

use std::collections::{BTreeSet, HashMap};

use dfdl_runtime::__internal::Position;

use super::Facts;
use super::rows::Place;
use crate::expr::Expr;
use crate::front::shape::{ShapeId, Shapes, SlotId, ValueType};
use crate::plan::{
    Charset, Content, Delimiter, DelimiterValue, Element, EscapeKind, EscapeScheme, FrameId,
    Framing, GroupContent, Length, Occurs, Operand, Order, Representation, Term,
};

/// Rows inside more arrays than this are not set aside. A large schema would pay for each of its fields.
const MAX_ARRAYS_AROUND: usize = 2;

/// A delimiter, and the framing that has its encoding.
pub type Closing<'p> = (&'p Framing, &'p Delimiter);

/// What shows where the occurrences of one element end.
#[derive(Clone, Copy)]
pub struct RowEnd<'p> {
    pub kind: dfdl_runtime::__internal::RowEnd,
    pub terminator: Option<Closing<'p>>,
    /// What may escape a delimiter in the row.
    pub escape: Option<&'p EscapeScheme>,
    /// Whether the delimiter is used inside the row too.
    pub is_shared: bool,
}

#[derive(Default)]
pub struct RowEnds<'p> {
    pub ends: HashMap<Place, RowEnd<'p>>,
    /// The elements that end where their parent does, on the way to one whose length ends a row.
    pub tails: BTreeSet<Place>,
    /// The last of each such way.
    pub measured_tails: HashMap<*const Representation, Place>,
}

/// What is in an element, at any depth.
#[derive(Clone, Default)]
struct Inside<'p> {
    has_binary: bool,
    escape: Option<&'p EscapeScheme>,
    /// How often each terminator and separator is used, up to two. A separator counts twice.
    delimiters: HashMap<Option<&'p str>, u8>,
}

struct Finder<'f, 'p> {
    facts: &'f Facts<'p>,
    found: RowEnds<'p>,
    insides: HashMap<FrameId, Inside<'p>>,
    lengths: HashMap<FrameId, Option<u64>>,
}

/// Those of the row arrays, and of the roots if `has_roots`.
pub(super) fn find_row_ends<'p>(
    facts: &Facts<'p>,
    shapes: &Shapes,
    has_roots: bool,
) -> RowEnds<'p> {
    let mut depths = vec![usize::MAX; shapes.shapes.len()];
    for (id, shape) in shapes.all().rev() {
        depths[id.0] = if shape.is_document() { 0 } else { depths[id.0] };
        for (index, slot) in shape.slots.iter().enumerate() {
            if let ValueType::Complex(child) = slot.value {
                let is_array = facts.rows.arrays.contains(&(id, SlotId(index)));
                depths[child.0] = depths[child.0].min(depths[id.0].saturating_add(is_array.into()));
            }
        }
    }
    let mut finder = Finder {
        facts,
        found: RowEnds::default(),
        insides: HashMap::new(),
        lengths: HashMap::new(),
    };
    for frame in facts.plan.frames.iter().filter(|frame| depths[frame.shape.0] <= MAX_ARRAYS_AROUND)
    {
        let is_root = has_roots && shapes[frame.shape].is_document();
        finder.visit(&frame.body, None, frame.shape, is_root);
    }
    finder.found
}

/// What tells delimiters apart. Those that are computed are all taken to be the same.
fn key(delimiter: &Delimiter) -> Option<&str> {
    if let DelimiterValue::Constant(literals) = &delimiter.value {
        Some(&literals.source)
    } else {
        None
    }
}

fn closing(framing: &Framing) -> Option<Closing<'_>> {
    Some((framing, framing.terminator.as_ref()?))
}

impl<'p> Inside<'p> {
    fn count(&mut self, key: Option<&'p str>, uses: u8) {
        let count = self.delimiters.entry(key).or_default();
        *count = (*count + uses).min(2);
    }

    fn absorb(&mut self, other: Self) {
        (self.has_binary, self.escape) =
            (self.has_binary || other.has_binary, self.escape.or(other.escape));
        other.delimiters.into_iter().for_each(|(key, uses)| self.count(key, uses));
    }
}

impl<'p> Finder<'_, 'p> {
    fn visit(
        &mut self,
        term: &'p Term,
        separator: Option<&'p Delimiter>,
        shape: ShapeId,
        is_root: bool,
    ) {
        match term {
            Term::Element(element)
                if is_root || self.facts.rows.arrays.contains(&(shape, element.slot)) =>
            {
                let end = self.row_end(element, shape, separator);
                self.found.ends.extend(end.map(|end| ((shape, element.slot), end)));
            }
            Term::Element(_) => {}
            Term::Group(group) => {
                let separator = match &group.content {
                    GroupContent::Sequence(sequence) => {
                        sequence.separator.as_ref().map(|it| &it.delimiter)
                    }
                    GroupContent::Choice(_) => None,
                };
                group.terms().iter().for_each(|term| self.visit(term, separator, shape, is_root));
            }
        }
    }

    fn row_end(
        &mut self,
        element: &'p Element,
        shape: ShapeId,
        separator: Option<&'p Delimiter>,
    ) -> Option<RowEnd<'p>> {
        use dfdl_runtime::__internal::RowEnd::{Delimited, Fixed, Tail};

        let representation = element.representation()?;
        let (framing, inside) = (&representation.framing, self.inside(representation));
        // After a pattern, an empty alternative is there for a last row that has no terminator.
        let is_matched = matches!(representation.length, Length::Pattern(_));
        let own = closing(framing).filter(|it| self.is_portable(*it, is_matched));
        let last = own.or_else(|| self.last_inside(representation).filter(|_| separator.is_none()));
        let delimiter = last.map(|it| it.1).or(separator);
        let uses = delimiter.and_then(|it| inside.delimiters.get(&key(it))).copied().unwrap_or(0);
        let escape = inside.escape.filter(|scheme| self.is_escape_portable(scheme));
        let is_shared = uses > u8::from(last.is_some());
        let delimited =
            delimiter.map(|_| RowEnd { kind: Delimited, terminator: last, escape, is_shared });
        // Text of the wrong length still ends at its delimiter, but binary data may hold one.
        if delimited.is_some() && !inside.has_binary {
            return delimited;
        }
        let is_bare = framing.initiator.is_none() && !self.facts.must_align(&framing.alignment);
        let fixed = self.content_bits(representation).filter(|_| is_bare);
        let skips = framing.leading_skip_bits + framing.trailing_skip_bits;
        if let Some(bits) =
            fixed.and_then(|bits| u32::try_from(bits + skips).ok()).filter(|bits| *bits > 0)
        {
            return Some(RowEnd {
                kind: Fixed(bits as usize),
                terminator: own,
                escape: None,
                is_shared: false,
            });
        }
        let is_measured = separator.is_none() && self.mark_tail(element, shape);
        is_measured
            .then_some(RowEnd { kind: Tail, terminator: None, escape: None, is_shared: false })
            .or(delimited)
    }

    /// Whether an expression has the same value at the start of the row as where it is used.
    fn reads_only_variables(&self, expr: &Expr) -> bool {
        let plan = self.facts.plan;
        let is_global = |id| matches!(plan[id], Operand::Variable(it) if !plan[it].is_instanced);
        expr.is_pure() && expr.operands().into_iter().all(is_global)
    }

    fn is_portable(&self, (framing, delimiter): Closing<'_>, may_be_empty: bool) -> bool {
        let has_charset = match &framing.charset {
            Some(Charset::Computed { name, .. }) => self.reads_only_variables(name),
            charset => charset.is_some(),
        };
        has_charset
            && match &delimiter.value {
                DelimiterValue::Constant(literals) => {
                    !literals.can_be_empty() || may_be_empty && literals.alternatives.len() > 1
                }
                DelimiterValue::Computed(text) => self.reads_only_variables(text),
                DelimiterValue::If(..) => false,
            }
    }

    fn is_escape_portable(&self, scheme: &EscapeScheme) -> bool {
        let own = if let EscapeKind::Character { escape, .. } = &scheme.kind {
            escape.expression()
        } else {
            None
        };
        let all = [own, scheme.escape_escape.expression(), scheme.extra.expression()];
        all.into_iter().flatten().all(|expr| self.reads_only_variables(expr))
    }

    /// The delimiter with which the content of an element ends.
    fn last_inside(&self, representation: &'p Representation) -> Option<Closing<'p>> {
        let Content::Complex(id) = representation.content else { return None };
        self.last_of(&self.facts.plan[id].body).filter(|it| self.is_portable(*it, false))
    }

    fn last_of(&self, term: &'p Term) -> Option<Closing<'p>> {
        let group = match term {
            Term::Element(element) => {
                let representation = element.representation()?;
                return closing(&representation.framing)
                    .or_else(|| self.last_inside(representation));
            }
            Term::Group(group) => group,
        };
        let mut terms = group.terms().iter().filter(|term| term.is_represented());
        closing(&group.framing).or_else(|| match &group.content {
            GroupContent::Sequence(sequence) => match &sequence.separator {
                Some(it) if it.position == Position::Postfix => {
                    Some((&group.framing, &it.delimiter))
                }
                _ => self.last_of(terms.next_back().filter(|_| sequence.layer.is_none())?),
            },
            GroupContent::Choice(_) => {
                let first = self.last_of(terms.next()?)?;
                terms
                    .all(|term| self.last_of(term).is_some_and(|it| key(it.1) == key(first.1)))
                    .then_some(first)
            }
        })
    }

    fn inside(&mut self, representation: &'p Representation) -> Inside<'p> {
        let mut inside = match &representation.content {
            Content::Complex(id) => {
                if !self.insides.contains_key(id) {
                    let inside = self.inside_term(&self.facts.plan[*id].body);
                    self.insides.insert(*id, inside);
                }
                self.insides[id].clone()
            }
            Content::Text(text) => Inside { escape: text.escape.as_ref(), ..Inside::default() },
            _ => Inside { has_binary: true, ..Inside::default() },
        };
        representation.framing.terminator.iter().for_each(|it| inside.count(key(it), 1));
        inside
    }

    fn inside_term(&mut self, term: &'p Term) -> Inside<'p> {
        let group = match term {
            Term::Element(element) => {
                return element.representation().map(|it| self.inside(it)).unwrap_or_default();
            }
            Term::Group(group) => group,
        };
        let mut inside = Inside::default();
        for term in group.terms() {
            let mut other = self.inside_term(term);
            // Only one branch is there.
            if matches!(group.content, GroupContent::Choice(_)) {
                other.delimiters.iter_mut().for_each(|(key, uses)| {
                    *uses = uses.saturating_sub(inside.delimiters.get(key).copied().unwrap_or(0));
                });
            }
            inside.absorb(other);
        }
        group.framing.terminator.iter().for_each(|it| inside.count(key(it), 1));
        if let GroupContent::Sequence(sequence) = &group.content {
            sequence.separator.iter().for_each(|it| inside.count(key(&it.delimiter), 2));
        }
        inside
    }

    /// The length of content that always has the same.
    fn content_bits(&mut self, representation: &'p Representation) -> Option<u64> {
        let (Length::Implicit, &Content::Complex(id)) =
            (&representation.length, &representation.content)
        else {
            let aligns = matches!(&representation.content, Content::Text(it) if self.facts.must_align(&it.alignment));
            return representation.length.fixed_bits().filter(|_| !aligns);
        };
        if !self.lengths.contains_key(&id) {
            let bits = self.term_bits(&self.facts.plan[id].body);
            self.lengths.insert(id, bits);
        }
        self.lengths[&id]
    }

    fn framing_bits(&self, framing: &Framing) -> Option<u64> {
        let is_bare = framing.initiator.is_none() && framing.terminator.is_none();
        (is_bare && !self.facts.must_align(&framing.alignment))
            .then_some(framing.leading_skip_bits + framing.trailing_skip_bits)
    }

    fn term_bits(&mut self, term: &'p Term) -> Option<u64> {
        let group = match term {
            Term::Element(element) => {
                let Some(representation) = element.representation() else { return Some(0) };
                let count = match element.occurs {
                    Occurs::Once => 1,
                    Occurs::Fixed(count) => count,
                    Occurs::Implicit { min, max } if max == Some(min) => min,
                    _ => return None,
                };
                let each = self
                    .framing_bits(&representation.framing)?
                    .checked_add(self.content_bits(representation)?)?;
                return each.checked_mul(count);
            }
            Term::Group(group) => group,
        };
        let around = self.framing_bits(&group.framing)?;
        let mut lengths = group.terms().iter().map(|term| self.term_bits(term));
        let content = match &group.content {
            GroupContent::Sequence(it)
                if it.separator.is_some() || it.layer.is_some() || it.order != Order::Ordered =>
            {
                None
            }
            GroupContent::Sequence(_) => {
                lengths.try_fold(0_u64, |sum, bits| sum.checked_add(bits?))
            }
            GroupContent::Choice(choice) => choice
                .length_bits
                .or_else(|| lengths.next()?.filter(|first| lengths.all(|it| it == Some(*first)))),
        };
        content?.checked_add(around)
    }

    /// Marks the way to an element whose length ends `element`, and tells whether there is one.
    fn mark_tail(&mut self, element: &'p Element, shape: ShapeId) -> bool {
        let is_open = |it: &&Representation| {
            it.framing.terminator.is_none() && it.framing.trailing_skip_bits == 0
        };
        let Some(representation) = element.representation().filter(is_open) else { return false };
        let place = (shape, element.slot);
        let is_tail = match (&representation.length, &representation.content) {
            (Length::Specified { .. } | Length::Prefixed(_), _)
                if representation.length.fixed_bits().is_none() =>
            {
                self.found.measured_tails.insert(representation, place);
                true
            }
            (Length::Implicit, Content::Complex(id)) => {
                let frame = &self.facts.plan[*id];
                self.found.tails.contains(&place) || self.mark_last(&frame.body, frame.shape)
            }
            _ => false,
        };
        self.found.tails.extend(is_tail.then_some(place));
        is_tail
    }

    fn mark_last(&mut self, term: &'p Term, shape: ShapeId) -> bool {
        let group = match term {
            Term::Element(element) => {
                return matches!(element.occurs, Occurs::Once) && self.mark_tail(element, shape);
            }
            Term::Group(it)
                if it.framing.terminator.is_some() || it.framing.trailing_skip_bits > 0 =>
            {
                return false;
            }
            Term::Group(group) => group,
        };
        let mut terms = group.terms().iter().filter(|term| term.is_represented());
        match &group.content {
            GroupContent::Sequence(it)
                if it.separator.is_some() || it.layer.is_some() || it.order != Order::Ordered =>
            {
                false
            }
            GroupContent::Sequence(_) => {
                terms.next_back().is_some_and(|last| self.mark_last(last, shape))
            }
            GroupContent::Choice(choice) => {
                choice.length_bits.is_none()
                    && terms.filter(|term| self.mark_last(term, shape)).count() > 0
            }
        }
    }
}
