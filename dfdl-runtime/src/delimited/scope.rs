//! The terminating delimiters that are in scope (section 12.3.2).

use super::byte_set::{ByteSet, Finder};
use super::delimiter::{Delimiter, aligned_byte};
use crate::bits::{Characters, Reader};
use crate::encoding::Encoding;
use crate::error::fault::Fault;
use crate::literal::Atom;
use crate::literal::starts_with_run;

/// The delimiters that can end content here: a list on the stack, innermost first.
#[derive(Debug, Clone, Copy)]
pub struct Scope<'s> {
    /// Finds the bytes that can start one of them.
    pub(super) finder: Finder,
    /// The bytes that are one of them.
    pub(super) whole: ByteSet,
    can_be_empty: bool,
    /// If set, CRLF is one of them.
    pub(super) takes_cr_lf: bool,
    /// Whether they are all in encodings that agree with ASCII.
    pub(super) is_ascii_compatible: bool,
    innermost: Option<(&'s Delimiter, &'s Scope<'s>)>,
}

impl<'s> Scope<'s> {
    /// The scope in which only the limit ends content.
    pub const EMPTY: Scope<'static> = Scope {
        finder: Finder::new(ByteSet::EMPTY),
        whole: ByteSet::EMPTY,
        can_be_empty: false,
        takes_cr_lf: false,
        is_ascii_compatible: true,
        innermost: None,
    };

    /// This scope with one more delimiter.
    #[inline]
    pub const fn with(&'s self, delimiter: &'s Delimiter) -> Scope<'s> {
        Scope {
            finder: Finder::new(self.finder.set.union(&delimiter.starts.first)),
            whole: self.whole.union(&delimiter.starts.whole).union(&delimiter.shortcuts.enough),
            can_be_empty: self.can_be_empty || delimiter.can_be_empty(),
            takes_cr_lf: self.takes_cr_lf || delimiter.takes_cr_lf(),
            is_ascii_compatible: self.is_ascii_compatible
                && delimiter.charset().encoding.is_ascii_compatible(),
            innermost: Some((delimiter, self)),
        }
    }

    /// Whether one of them can start with `byte`.
    #[inline(always)]
    pub(crate) fn may_start_with(&self, byte: u8) -> bool {
        self.finder.set.contains(byte)
    }

    /// The delimiters, innermost first.
    #[inline]
    pub fn delimiters(&self) -> impl Iterator<Item = &'s Delimiter> + use<'s> {
        core::iter::successors(self.innermost, |(_, outer)| outer.innermost)
            .map(|(delimiter, _)| delimiter)
    }

    /// The length of the longest match of any of the delimiters at `position_bits`.
    ///
    /// # Errors
    /// As [`Delimiter::match_bits`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn match_bits(&self, r: &Reader<'_>, position_bits: usize) -> Result<Option<usize>, Fault> {
        match aligned_byte(r, position_bits) {
            Some(byte) if !self.finder.set.contains(byte) => Ok(self.can_be_empty.then_some(0)),
            _ => self.longest_bits(r, position_bits),
        }
    }

    fn longest_bits(&self, r: &Reader<'_>, position_bits: usize) -> Result<Option<usize>, Fault> {
        let mut longest = None;
        for delimiter in self.delimiters() {
            longest = longest.max(delimiter.match_bits(r, position_bits)?);
        }
        Ok(longest)
    }

    /// Whether content ends at `position_bits`. An empty match ends nothing.
    ///
    /// `after_blank` is the encoding in which the previous character was whitespace that started
    /// no delimiter. Literals that begin with a run of it then need no second try, which keeps a
    /// long run linear.
    pub(super) fn ends_content(
        &self,
        r: &Reader<'_>,
        position_bits: usize,
        after_blank: Option<Encoding>,
    ) -> Result<bool, Fault> {
        let byte = aligned_byte(r, position_bits);
        if byte.is_some_and(|byte| self.whole.contains(byte)) {
            return Ok(true);
        }
        for delimiter in self.delimiters() {
            if byte.is_none_or(|byte| delimiter.starts.first.contains(byte)) {
                let tried = after_blank == Some(delimiter.charset().encoding);
                let wanted = |atoms: &[Atom]| !(tried && starts_with_run(atoms));
                let data = Characters::new(r, position_bits, delimiter.charset());
                if delimiter.match_bits_among(data, position_bits, wanted)? > Some(0) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// How many bytes at the start of a value's `text` would be read as a delimiter.
    pub(super) fn length_in_text(&self, text: &str, wanted: impl Fn(&[Atom]) -> bool) -> usize {
        self.delimiters().map(|it| it.length_in_text(text, &wanted)).max().unwrap_or(0)
    }
}
