//! Where in its byte each part starts, so that alignment is checked only where it can fail.

use super::Nodes;
use crate::plan::{
    Alignment, Choice, Content, FrameId, Framing, Group, GroupContent, Length, Nil, Occurs, Order,
    Plan, Representation, Sequence, Term, Unit,
};

/// The position modulo 8.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Offset {
    /// No path gets here, as far as the analysis has got.
    Unreached,
    Known(u64),
    Unknown,
}

use Offset::*;

impl Offset {
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Unreached, only) | (only, Unreached) => only,
            _ if self == other => self,
            _ => Unknown,
        }
    }

    fn plus(self, length_bits: u64) -> Self {
        if let Known(offset) = self { Known((offset + length_bits % 8) % 8) } else { self }
    }

    /// After any number of units of `unit_bits`.
    fn plus_units(self, unit_bits: u64) -> Self {
        self.or(self.plus(unit_bits))
    }

    fn aligned(self, alignment_bits: u64) -> Self {
        match self {
            Unreached => Unreached,
            _ if alignment_bits.is_multiple_of(8) => Known(0),
            Known(offset) if 8 % alignment_bits == 0 => {
                Known(offset.next_multiple_of(alignment_bits) % 8)
            }
            _ => Unknown,
        }
    }
}

/// What is known of the position at each node.
#[derive(Default)]
pub(super) struct Positions {
    /// The alignments that the position always has already.
    pub met_alignments: Nodes<Alignment>,
    pub byte_aligned_contents: Nodes<Representation>,
    pub byte_aligned_sequences: Nodes<Sequence>,
    pub aligns_beyond_byte: bool,
}

struct Analysis<'p> {
    plan: &'p Plan,
    entries: Vec<Offset>,
    exits: Vec<Offset>,
    has_changed: bool,
    positions: Positions,
}

pub(super) fn find_positions(plan: &Plan) -> Positions {
    let unreached = vec![Unreached; plan.frames.len()];
    let mut analysis = Analysis {
        plan,
        entries: unreached.clone(),
        exits: unreached,
        has_changed: true,
        positions: Positions::default(),
    };
    // Offsets only ever get less precise, so this ends; the last round fills the tables for good.
    while std::mem::take(&mut analysis.has_changed) {
        for document in plan.documents.iter().flatten() {
            analysis.call(*document, Known(0));
        }
        (0..plan.frames.len()).for_each(|index| analysis.frame(FrameId(index)));
    }
    analysis.positions
}

impl Analysis<'_> {
    fn frame(&mut self, id: FrameId) {
        let exit = self.term(&self.plan[id].body, self.entries[id.0], None).or(self.exits[id.0]);
        self.has_changed |= std::mem::replace(&mut self.exits[id.0], exit) != exit;
    }

    fn call(&mut self, id: FrameId, at: Offset) -> Offset {
        let entry = self.entries[id.0].or(at);
        if std::mem::replace(&mut self.entries[id.0], entry) != entry {
            self.has_changed = true;
            self.frame(id);
        }
        if at == Unreached { at } else { self.exits[id.0] }
    }

    /// `separated` is the framing of the parent, if that has a separator.
    fn term(&mut self, term: &Term, at: Offset, separated: Option<&Framing>) -> Offset {
        // Whether a separator comes before, after or not at all is left open.
        let separate = |at: Offset| separated.map_or(at, |framing| at.or(delimiter(framing, at)));
        let element = match term {
            Term::Group(group) => return separate(self.group(group, separate(at))),
            Term::Element(element) => element,
        };
        let Some(representation) = element.representation() else { return at };
        let mut at = at;
        loop {
            let after = separate(self.representation(representation, separate(at)));
            match element.occurs {
                Occurs::Once => return after,
                _ if at.or(after) == at => return at,
                _ => at = at.or(after),
            }
        }
    }

    fn group(&mut self, group: &Group, at: Offset) -> Offset {
        let framing = &group.framing;
        let start = self.left(framing, at);
        let start = if framing.initiator.is_some() { delimiter(framing, start) } else { start };
        let end = match &group.content {
            GroupContent::Choice(choice) => self.choice(choice, start),
            GroupContent::Sequence(sequence) => {
                let separated = sequence.separator.as_ref().map(|_| framing);
                let mut at = if sequence.layer.is_some() { start.aligned(8) } else { start };
                self.positions.byte_aligned_sequences.set(sequence, at == Known(0));
                at = match sequence.order {
                    Order::Ordered => {
                        sequence.members.iter().fold(at, |at, it| self.term(it, at, separated))
                    }
                    _ => self.any_order(&sequence.members, at, separated),
                };
                if sequence.layer.is_some() { at.aligned(8) } else { at }
            }
        };
        let end = if framing.terminator.is_some() { delimiter(framing, end) } else { end };
        end.plus(framing.trailing_skip_bits)
    }

    fn left(&mut self, framing: &Framing, at: Offset) -> Offset {
        self.positions.aligns_beyond_byte |= 8 % framing.alignment.bits != 0;
        let aligned = self.align(&framing.alignment, at.plus(framing.leading_skip_bits));
        self.reorder(aligned)
    }

    fn align(&mut self, alignment: &Alignment, at: Offset) -> Offset {
        if alignment.bits == 1 {
            return at;
        }
        let is_met =
            matches!(at, Known(offset) if 8 % alignment.bits == 0 && offset % alignment.bits == 0);
        self.positions.met_alignments.set(alignment, is_met);
        at.aligned(alignment.bits)
    }

    /// Where a change of bit order may leave the position.
    fn reorder(&self, at: Offset) -> Offset {
        let may_skip =
            self.plan.conventions.skips_at_order_change && self.plan.bit_orders.len() > 1;
        if may_skip { at.or(at.aligned(8)) } else { at }
    }

    fn any_order(
        &mut self,
        members: &[Term],
        mut at: Offset,
        separated: Option<&Framing>,
    ) -> Offset {
        loop {
            let after = members.iter().fold(at, |all, it| all.or(self.term(it, at, separated)));
            if std::mem::replace(&mut at, after) == after {
                return at;
            }
        }
    }

    fn choice(&mut self, choice: &Choice, start: Offset) -> Offset {
        let ends = choice.branches.iter().map(|branch| self.term(branch, start, None));
        let end = ends.fold(Unreached, Offset::or);
        choice.length_bits.map_or(end, |length_bits| start.plus(length_bits))
    }

    fn representation(&mut self, representation: &Representation, at: Offset) -> Offset {
        let Representation { framing, length, content, nil, .. } = representation;
        // Nil and empty representations may lack either delimiter.
        let delimited =
            |has: bool, at: Offset| if has { at.or(delimiter(framing, at)) } else { at };
        let mut at = delimited(framing.initiator.is_some(), self.left(framing, at));
        if let Length::Prefixed(prefix) = length {
            at = self.representation(&prefix.representation, at);
        }
        if let Content::Text(text) = content {
            let aligned = self.align(&text.alignment, at);
            // Unparsing does not check what is left to the schema.
            at = if text.is_manually_aligned { at } else { aligned };
        }
        self.positions.byte_aligned_contents.set(representation, at == Known(0));
        let unit_bits = |unit: &Unit| if let Unit::Bits(bits) = unit { *bits } else { 8 };
        let inner = if let Content::Complex(id) = content { self.call(*id, at) } else { at };
        let end = match (length, content) {
            (Length::Specified { unit, .. }, _) => match length.fixed_bits() {
                Some(length_bits) => at.plus(length_bits),
                None => at.plus_units(unit_bits(unit)),
            },
            (Length::Prefixed(prefix), _) => at.plus_units(unit_bits(&prefix.unit)),
            (Length::EndOfParent, _) => at.plus_units(1),
            (Length::Pattern(_), Content::Complex(_)) => at.plus_units(1),
            (_, Content::Complex(_)) if matches!(nil, Some(Nil::Literal { .. })) => inner.or(at),
            (_, Content::Complex(_)) => inner,
            _ => at.plus_units(character_bits(framing)),
        };
        delimited(framing.terminator.is_some(), end).plus(framing.trailing_skip_bits)
    }
}

fn character_bits(framing: &Framing) -> u64 {
    let encoding = framing.charset.as_ref().and_then(|charset| charset.encoding());
    encoding.map_or(8, |encoding| encoding.min_width_bits() as u64)
}

fn delimiter(framing: &Framing, at: Offset) -> Offset {
    let alignment_bits = framing.charset.as_ref().map_or(1, |charset| charset.alignment_bits());
    if alignment_bits == 1 {
        at.plus_units(character_bits(framing))
    } else {
        at.aligned(alignment_bits)
    }
}
