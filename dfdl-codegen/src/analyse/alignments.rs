//! A step by which data can be moved without changing how any of it is aligned.

use crate::plan::{Content, Length, Plan, Representation, Term};

/// A reader keeps up to this much data just to keep the rest aligned.
pub(super) const MAX_ALIGNMENT_BITS: u64 = 8 << 20;

/// The least common multiple, or else something over the maximum.
pub(super) fn common_multiple(one: u64, other: u64) -> u64 {
    let (mut divisor, mut rest) = (one, other);
    while rest > 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    one.max((one / divisor).saturating_mul(other))
}

/// A multiple of every alignment in a plan, unless that is too large.
pub(super) fn common_alignment_bytes(plan: &Plan) -> Option<u64> {
    let bits = plan.frames.iter().map(|frame| of_term(&frame.body)).fold(8, common_multiple);
    (bits <= MAX_ALIGNMENT_BITS).then_some(bits / 8)
}

fn of_term(term: &Term) -> u64 {
    match term {
        Term::Element(element) => element.representation().map_or(1, of_representation),
        Term::Group(group) => {
            group.terms().iter().map(of_term).fold(group.framing.alignment.bits, common_multiple)
        }
    }
}

fn of_representation(representation: &Representation) -> u64 {
    let prefix = if let Length::Prefixed(it) = &representation.length {
        of_representation(&it.representation)
    } else {
        1
    };
    let text = if let Content::Text(it) = &representation.content { it.alignment.bits } else { 1 };
    [prefix, text].into_iter().fold(representation.framing.alignment.bits, common_multiple)
}
