//! Unparses an element before the members that come ahead of it and need its length.
//!
//! That saves the second pass in the commonest case: a header that states the length of its body.

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::block::number;
use crate::emit::function::{Emitter, Uses};
use crate::plan::{Body, Content, GroupContent, Length, Occurs, Operand, Sequence, Term};

/// More than this would be copied through too much stack.
const MAX_RESERVED_BYTES: u64 = 256;

/// The members of a sequence so far.
pub struct Head {
    code: TokenStream,
    uses: Uses,
    /// What they are expected to take.
    reserved_bytes: TokenStream,
}

impl Head {
    /// What goes before the element's content, and what goes after it once that is measured.
    pub(super) fn around(self) -> (TokenStream, TokenStream) {
        let Self { code, reserved_bytes, .. } = self;
        (
            quote!(u.reserve(#reserved_bytes); let content = u.region();),
            quote!(let content = u.prepend::<#reserved_bytes>(content, |u| { #code Ok(()) })?;),
        )
    }
}

/// The bits of the fixed-length elements that a term always has.
fn fixed_bits(term: &Term) -> u64 {
    match term {
        Term::Element(element) if matches!(element.occurs, Occurs::Once) => {
            element.representation().and_then(|it| it.length.fixed_bits()).unwrap_or(0)
        }
        Term::Group(group) if matches!(group.content, GroupContent::Sequence(_)) => {
            group.terms().iter().map(fixed_bits).sum()
        }
        _ => 0,
    }
}

impl Emitter<'_> {
    /// Whether a member is measured, and comes out the same wherever in the output it is written.
    pub(super) fn may_go_first(&self, sequence: &Sequence, member: &Term) -> bool {
        let Term::Element(element) = member else { return false };
        let Body::Represented(representation) = &element.body else { return false };
        let (plan, framing) = (self.plan, &representation.framing);
        let is_bare = matches!(element.occurs, Occurs::Once)
            && matches!(representation.content, Content::Complex(_))
            && representation.nil.is_none()
            && !framing.takes_bits()
            && !framing.alignment.is_needed.get();
        let has_own_end = match representation.length {
            Length::Specified { .. } => true,
            Length::Implicit => !plan.has_end_of_parent,
            _ => false,
        };
        is_bare
            && has_own_end
            && self.is_measured(element.slot)
            && sequence.starts_byte.get()
            && representation.starts_byte.get()
            && plan.repeated.contains(&self.f.shape)
            && plan.bit_orders.len() <= 1
            && !plan.aligns_beyond_byte.get()
            && !plan.operands.iter().any(|it| matches!(it, Operand::PositionBits))
    }

    /// The code for `member`. It takes in `statements`, the code for the members `passed`, unless
    /// their order matters to a variable.
    pub(super) fn unparse_before_head(
        &mut self,
        member: &Term,
        passed: &[Term],
        statements: &mut TokenStream,
        uses: &Uses,
    ) -> TokenStream {
        let expected_bytes = passed.iter().map(fixed_bits).sum::<u64>() / 8;
        self.f.head = Some(Head {
            code: std::mem::take(statements),
            uses: uses.clone(),
            reserved_bytes: number(if expected_bytes <= MAX_RESERVED_BYTES {
                expected_bytes
            } else {
                0
            }),
        });
        let code = self.unparse_term(member, None);
        statements.extend(self.f.head.take().map(|head| head.code));
        code
    }

    /// The head, if it can follow the code of the element so far.
    pub(super) fn take_head(&mut self) -> Option<Head> {
        let (uses, waits) = (&self.f.uses, self.f.waits);
        self.f.head.take_if(|head| !waits && !head.uses.interferes_with(uses))
    }
}
