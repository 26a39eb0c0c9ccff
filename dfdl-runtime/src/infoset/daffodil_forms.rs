//! Dates and times as Apache Daffodil spells them.

use super::output::Output;
use crate::value::TextBuf;
use crate::value::lexical::Lexical;

/// Writes a date or a time with at least six digits in any fraction, and with UTC as an offset.
pub(super) fn write_calendar(value: &impl Lexical, out: &mut Output) {
    let mut text = TextBuf::new();
    // Writing to memory cannot fail.
    _ = value.write_lexical(&mut text);
    let zone = match text.split_once('.') {
        Some((whole, rest)) => {
            let (fraction, zone) =
                rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            out.extend([whole, ".", fraction, "000000".get(fraction.len()..).unwrap_or_default()]);
            zone
        }
        None => &text,
    };
    out.extend(zone.strip_suffix('Z').map_or([zone, ""], |before| [before, "+00:00"]));
}
