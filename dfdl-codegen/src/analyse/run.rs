//! Runs of fixed binary fields, which share one bounds check and as few loads as may be.

use dfdl_runtime::__internal::{BitOrder, ByteOrder};

use super::Facts;
use crate::plan::{BinaryKind, Body, Content, Element, Occurs, Term};
use crate::primitive::Primitive;

/// What one load can give at any offset.
const WORD_BITS: u64 = 56;

/// rustc's time grows faster than the number of fields in a run.
const MAX_FIELDS: usize = 64;

/// An element that is just a number of constant length, and cannot fail to convert.
#[derive(Clone, Copy)]
pub struct Field<'p> {
    pub element: &'p Element,
    pub kind: FieldKind,
    pub length_bits: u64,
    pub byte_order: ByteOrder,
    bit_order: BitOrder,
    starts_byte: bool,
    needs_alignment: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FieldKind {
    Integer(Primitive),
    Float(Primitive),
    Boolean { true_rep: Option<u64>, false_rep: u64 },
}

pub struct Run<'p> {
    /// The fields, in groups that are each loaded as one word.
    pub words: Vec<Vec<Field<'p>>>,
    /// Whether each group is whole bytes, from a byte boundary. If not, there is just one.
    pub is_bytes: bool,
    pub bit_order: BitOrder,
}

impl Field<'_> {
    /// Whether it is all the bytes of its Rust type.
    pub fn is_full(&self) -> bool {
        match self.kind {
            FieldKind::Integer(primitive) => {
                primitive.width_bits().map(u64::from) == Some(self.length_bits)
            }
            FieldKind::Float(_) => true,
            FieldKind::Boolean { .. } => false,
        }
    }

    /// Whether its bits run in the order of the data's.
    fn is_natural(&self) -> bool {
        (self.byte_order == ByteOrder::BigEndian)
            == (self.bit_order == BitOrder::MostSignificantBitFirst)
    }
}

impl<'p> Run<'p> {
    /// Each field of a word, with the number of less significant bits below it.
    pub fn shifts<'w>(&self, word: &'w [Field<'p>]) -> Vec<(&'w Field<'p>, u64)> {
        let word_bits: u64 = word.iter().map(|field| field.length_bits).sum();
        let mut start_bits = 0;
        let shifted = |field: &'w Field<'p>| {
            let before_bits = start_bits;
            start_bits += field.length_bits;
            match self.bit_order {
                BitOrder::LeastSignificantBitFirst => (field, before_bits),
                BitOrder::MostSignificantBitFirst => (field, word_bits - start_bits),
            }
        };
        word.iter().map(shifted).collect()
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field<'p>> {
        self.words.iter().flatten()
    }
}

fn field<'p>(term: &'p Term, facts: &Facts<'_>) -> Option<Field<'p>> {
    let Term::Element(element) = term else { return None };
    let (Body::Represented(representation), Occurs::Once) = (&element.body, &element.occurs) else {
        return None;
    };
    let (Content::Binary(binary), framing) = (&representation.content, &representation.framing)
    else {
        return None;
    };
    let length_bits = representation.length.fixed_bits()?;
    let kind = match &binary.kind {
        BinaryKind::Integer { primitive, .. } => FieldKind::Integer(*primitive),
        BinaryKind::Number(number) if number.is_ieee() => FieldKind::Float(number.primitive),
        &BinaryKind::Boolean { true_rep, false_rep } if true_rep.is_none() || length_bits == 1 => {
            FieldKind::Boolean { true_rep, false_rep }
        }
        _ => return None,
    };
    (element.statements.is_empty() && representation.nil.is_none() && !framing.takes_bits())
        .then_some(Field {
            element,
            kind,
            length_bits,
            byte_order: *binary.byte_order.constant()?,
            bit_order: framing.bit_order?,
            starts_byte: facts.starts_byte(representation),
            needs_alignment: facts.must_align(&framing.alignment),
        })
}

/// The run of two or more fields that `terms` start with. Only the first may need aligning.
pub fn run_at<'p>(
    terms: &'p [Term],
    facts: &Facts<'_>,
    is_eligible: &dyn Fn(&Element) -> bool,
) -> Option<Run<'p>> {
    let field = |term| field(term, facts);
    let first = field(terms.first()?)?;
    let candidates =
        terms.iter().take(MAX_FIELDS).map_while(field).enumerate().take_while(|(index, it)| {
            is_eligible(it.element)
                && it.bit_order == first.bit_order
                && (*index == 0 || !it.needs_alignment)
        });
    let fields: Vec<_> = candidates.map(|(_, field)| field).collect();
    let run = |words: Vec<Vec<Field<'p>>>, is_bytes| {
        Some(Run { words, is_bytes, bit_order: first.bit_order })
            .filter(|run| run.fields().count() > 1)
    };
    let in_bytes = first.starts_byte.then(|| run(byte_words(&fields), true)).flatten();
    in_bytes.or_else(|| {
        let mut total_bits = 0;
        let fitting = fields.into_iter().take_while(|field| {
            total_bits += field.length_bits;
            field.is_natural() && total_bits <= WORD_BITS
        });
        run(vec![fitting.collect()], false)
    })
}

fn byte_words<'p>(fields: &[Field<'p>]) -> Vec<Vec<Field<'p>>> {
    let (mut words, mut word, mut word_bits) = (Vec::new(), Vec::new(), 0);
    for &field in fields {
        word_bits += field.length_bits;
        let is_alone = word.is_empty() && word_bits % 8 == 0;
        if word_bits > 64 || !(is_alone || field.is_natural()) {
            break;
        }
        word.push(field);
        if word_bits % 8 == 0 {
            words.push(std::mem::take(&mut word));
            word_bits = 0;
        }
    }
    words
}
