//! Finds where a row ends, whether or not it can be parsed. Only the run that explains does so.

use super::{Parser, Separators};
use crate::delimited::separator::Position;
use crate::delimited::{Delimiter, EscapeKind, EscapeScheme};
use crate::error::watch::{Extent, RowAttempt};
use crate::stream::sites::RowSites;

/// What shows where a row ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowEnd {
    /// It has this many bits.
    Fixed(usize),
    /// Its terminator, or else the separators of its sequence.
    Delimited,
    /// The length of its last part, which is known once that is reached.
    Tail,
}

impl Parser<'_> {
    /// Whether bad rows of the element at `site` are being looked for.
    #[inline(always)]
    pub fn watches(&self, site: u32) -> bool {
        self.state.locator.watches(site)
    }

    /// Notes the place between two rows, after `passed` of them.
    pub(super) fn note_boundary(&mut self, passed: u64) {
        let position_bits = self.stream_bits(self.position_bits);
        if let Some(watch) = self.state.locator.watch() {
            watch.pass(passed, position_bits);
        }
    }

    /// Starts a row of the element at `site`, after its separator.
    #[cold]
    pub fn begin_row(
        &mut self,
        site: u32,
        end: RowEnd,
        separators: Option<&Separators<'_>>,
        terminator: Option<&Delimiter>,
        escape: Option<&EscapeScheme>,
    ) {
        let content_end_bits = match end {
            RowEnd::Fixed(length_bits) => Some(self.end_of(length_bits)),
            RowEnd::Delimited => Some(self.find_delimiter(separators, terminator, escape)),
            RowEnd::Tail => None,
        };
        let extent = content_end_bits.map(|bits| self.extent_to(bits, separators, terminator));
        let is_prefix = separators.is_some_and(|it| it.position == Position::Prefix);
        let (start_bits, tape) =
            (self.stream_bits(self.position_bits), self.tape().map(|it| it.id));
        let path = self.state.locator.stops(site);
        let has_data = self.remaining_bits() > 0;
        if let Some(watch) = self.state.locator.watch().filter(|_| has_data) {
            let shown_bits = if is_prefix { watch.boundary_bits } else { start_bits };
            watch.begin(RowAttempt::new(path, tape, shown_bits, start_bits, extent));
        }
    }

    /// Notes that the element at `site` has `length_bits` from here, if it is the tail of a row.
    #[cold]
    pub fn row_ends_in(&mut self, site: u32, length_bits: usize) {
        let Some((row_site, sites)) = self.state.locator.watch().map(|it| (it.site, it.sites))
        else {
            return;
        };
        let path = self.state.locator.stops(site);
        let outer =
            path.iter().rev().find(|it| it.site == row_site || !sites.has(it.site, RowSites::TAIL));
        let is_tail = outer.is_some_and(|stop| stop.site == row_site);
        let tape = self.tape().map(|it| it.id);
        let row = self.state.locator.watch().and_then(|it| it.row.as_ref());
        if is_tail && row.is_some_and(|row| row.extent.is_none() && row.tape == tape) {
            let end_bits = self.stream_bits(self.end_of(length_bits));
            let row = self.state.locator.watch().and_then(|it| it.row.as_mut());
            row.into_iter()
                .for_each(|row| row.extent = Some(Extent { end_bits, shown_end_bits: end_bits }));
        }
    }

    /// A row that the data cuts short has the rest of that.
    fn end_of(&self, length_bits: usize) -> usize {
        if self.require(length_bits).is_ok() {
            self.position_bits + length_bits
        } else {
            self.limit_bits
        }
    }

    fn length_of(&self, delimiter: &Delimiter, position_bits: usize) -> usize {
        delimiter.match_bits(self, position_bits).ok().flatten().unwrap_or(0)
    }

    /// Adds to a row's content the delimiters that follow it.
    fn extent_to(
        &self,
        mut end_bits: usize,
        separators: Option<&Separators<'_>>,
        terminator: Option<&Delimiter>,
    ) -> Extent {
        end_bits += terminator.map_or(0, |it| self.length_of(it, end_bits));
        let following = separators.filter(|it| it.position != Position::Prefix);
        let shown_end_bits =
            end_bits + following.map_or(0, |it| self.length_of(it.separator, end_bits));
        // An infix separator is shown with the row before it, but parsed with the one after.
        if separators.is_some_and(|it| it.position == Position::Postfix) {
            end_bits = shown_end_bits;
        }
        Extent {
            end_bits: self.stream_bits(end_bits),
            shown_end_bits: self.stream_bits(shown_end_bits),
        }
    }

    /// The position of the next delimiter that ends a row and is not escaped, or else the limit.
    fn find_delimiter(
        &self,
        separators: Option<&Separators<'_>>,
        terminator: Option<&Delimiter>,
        escape: Option<&EscapeScheme>,
    ) -> usize {
        let Some(delimiter) = terminator.or(separators.map(|it| it.separator)) else {
            return self.limit_bits;
        };
        // The last row before an infix separator ends at whatever ends its sequence.
        let outer =
            separators.filter(|it| terminator.is_none() && it.position != Position::Postfix);
        let charset = delimiter.charset();
        let (mut position_bits, mut is_in_word) = (self.position_bits, false);
        loop {
            let ends_outer = |it: &Separators<'_>| {
                it.outer.match_bits(self, position_bits).is_ok_and(|it| it > Some(0))
            };
            if self.length_of(delimiter, position_bits) > 0 || outer.is_some_and(ends_outer) {
                return position_bits;
            }
            let Some((c, width_bits)) = self.any_character(position_bits, delimiter) else {
                return self.limit_bits;
            };
            position_bits += width_bits;
            match escape.map(|scheme| (scheme.kind, scheme.escape_escape)) {
                Some((EscapeKind::Character { escape, .. }, _)) if c == escape => {
                    position_bits +=
                        self.char_at(position_bits, charset).ok().flatten().map_or(0, |it| it.1);
                }
                Some((EscapeKind::Block { start, end, .. }, inner))
                    if !is_in_word && start.starts_with(c) =>
                {
                    position_bits = self
                        .block_end(position_bits, end, inner, delimiter)
                        .unwrap_or(position_bits);
                }
                _ => {}
            }
            is_in_word = c.is_alphanumeric();
        }
    }

    /// The next character in the encoding of `delimiter`. What does not decode counts as one.
    fn any_character(&self, position_bits: usize, delimiter: &Delimiter) -> Option<(char, usize)> {
        let charset = delimiter.charset();
        let unit_bits =
            charset.encoding.min_width_bits().min(self.limit_bits.saturating_sub(position_bits));
        self.char_at(position_bits, charset)
            .unwrap_or(Some((char::REPLACEMENT_CHARACTER, unit_bits)))
    }

    /// Where an escape block ends. One that is not closed soon, or is closed by what opens the next,
    /// is taken to be what is wrong with the row.
    fn block_end(
        &self,
        mut position_bits: usize,
        end: &str,
        escape: Option<char>,
        delimiter: &Delimiter,
    ) -> Option<usize> {
        const MAX_BLOCK_CHARACTERS: usize = 64 << 10;
        for _ in 0..MAX_BLOCK_CHARACTERS {
            let (c, width_bits) = self.any_character(position_bits, delimiter)?;
            position_bits += width_bits;
            let next = self.any_character(position_bits, delimiter);
            match next {
                Some((next, width_bits)) if Some(c) == escape && end.starts_with(next) => {
                    position_bits += width_bits;
                }
                _ if end.ends_with(c) => {
                    return next.is_none_or(|it| !it.0.is_alphanumeric()).then_some(position_bits);
                }
                _ => {}
            }
        }
        None
    }
}
