//! What an error can add about the data: how far a delimiter matched, and marks that are not seen.

use alloc::format;
use alloc::string::String;

use super::Parser;
use crate::Error;
use crate::delimited::Delimiter;
use crate::error::fault::Fault;
use crate::literal::Atom;

/// How far back a line end is sought, when a field has run past its terminator.
const SEARCHED_BYTES: usize = 64 << 10;

const BYTE_ORDER_MARKS: [(&[u8], &str); 5] = [
    (b"\xEF\xBB\xBF", "UTF-8"),
    (b"\xFF\xFE\0\0", "UTF-32LE"),
    (b"\0\0\xFE\xFF", "UTF-32BE"),
    (b"\xFF\xFE", "UTF-16LE"),
    (b"\xFE\xFF", "UTF-16BE"),
];

impl Parser<'_> {
    /// `fault`, which says that `delimiter` is not next.
    #[inline(always)]
    pub(super) fn missing(&mut self, delimiter: &Delimiter, fault: Fault) -> Fault {
        if self.is_explaining() {
            self.explain_mismatch(delimiter, &{ fault });
        }
        fault
    }

    #[cold]
    fn explain_mismatch(&mut self, delimiter: &Delimiter, fault: &Fault) {
        let alternatives = delimiter.atoms().split(|atom| *atom == Atom::Es);
        let stops = alternatives.map(|atoms| self.match_start(delimiter, atoms));
        let Some((stop_bits, rest, found)) = stops.max_by_key(|stop| (stop.0, stop.1.len())) else {
            return;
        };
        let mut hint = String::new();
        if stop_bits > self.position_bits {
            hint += &format!(
                "; the match stops at byte {}",
                self.state.locator.in_stream(stop_bits) / 8
            );
        }
        let ends = match (rest, found) {
            ([Atom::Char('\r'), Atom::Char('\n'), ..], Some('\n')) => Some(("LF", "CR LF")),
            ([Atom::Char('\r'), Atom::Char('\n'), ..], None) if self.has_only_line_feeds() => {
                Some(("LF", "CR LF"))
            }
            ([Atom::Char('\n'), ..], Some('\r')) => Some(("CR", "LF")),
            ([Atom::Char('\r'), ..], Some('\n')) => Some(("LF", "CR")),
            _ => None,
        };
        if let Some((data, schema)) = ends {
            hint += &format!(
                "; the line ends differ: the data has {data} where the schema has {schema}"
            );
        }
        let site_bits = self.state.locator.site_bits;
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.hint = Some((*fault, site_bits, hint));
        }
    }

    /// Where the plain characters at the start of `atoms` stop matching, the atoms from there on,
    /// and the character that is there.
    fn match_start<'d>(
        &self,
        delimiter: &Delimiter,
        mut atoms: &'d [Atom],
    ) -> (usize, &'d [Atom], Option<char>) {
        // A copy leaves no trace of having met the end of the data.
        let (reader, mut position_bits) = (self.reader.clone(), self.position_bits);
        loop {
            match (atoms, reader.char_at(position_bits, delimiter.charset()).ok().flatten()) {
                ([Atom::Char(wanted), rest @ ..], Some((c, width_bits))) if *wanted == c => {
                    (atoms, position_bits) = (rest, position_bits + width_bits);
                }
                (_, found) => return (position_bits, atoms, found.map(|(c, _)| c)),
            }
        }
    }

    fn has_only_line_feeds(&self) -> bool {
        let before = self.data.get(..self.position_bits / 8).unwrap_or_default();
        let before = &before[before.len().saturating_sub(SEARCHED_BYTES)..];
        before.contains(&b'\n') && !before.contains(&b'\r')
    }

    /// Names a byte-order mark at which `error`, or one of its causes, has been met.
    pub(super) fn name_byte_order_mark(&self, error: Error) -> Error {
        let mark = BYTE_ORDER_MARKS.iter().find(|(mark, _)| self.data.starts_with(mark));
        let origin_bits = self.state.locator.in_stream(0);
        let mut causes = core::iter::successors(Some(&error), |it| it.causes().first());
        match mark.filter(|_| causes.any(|it| it.position_bits() == Some(origin_bits))) {
            Some((_, name)) => {
                error.noting(&format!("; the data starts with a {name} byte-order mark"))
            }
            None => error,
        }
    }
}
