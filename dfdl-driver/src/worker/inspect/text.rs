//! The characters of the data, the padding around them, and the text of values.

use std::fmt::{self, Display, Write};
use std::ops::Range;

use dfdl_runtime::__internal::inspect::{Trim, each_character};
use dfdl_runtime::__internal::{Charset, Reader};

use super::model::Text;

/// How much of a value is kept. The data beside it has the rest.
const VALUE_BYTES: usize = 256;

/// The part of some text that is not padding. Positions are the reader's.
pub fn unpadded(
    reader: &Reader<'_>,
    bits: Range<usize>,
    charset: Charset,
    trim: Trim,
) -> Range<usize> {
    let (left, right) = match trim {
        Trim::Characters(padding) | Trim::Zeros(padding) => (padding.left, padding.right),
        Trim::Bytes(padding) => (padding.left, padding.right),
    };
    if !left && !right {
        return bits;
    }
    let (mut kept, mut latest) = (None::<Range<usize>>, bits.start..bits.start);
    each_character(reader, (bits.start, bits.end), charset, |c, width_bits| {
        latest = latest.end..latest.end + width_bits;
        let is_pad = match trim {
            Trim::Characters(padding) | Trim::Zeros(padding) => c == padding.character,
            Trim::Bytes(padding) => (reader.data.get(latest.start / 8..latest.end / 8))
                .is_some_and(|bytes| bytes.iter().all(|byte| *byte == padding.byte)),
        };
        if !is_pad {
            kept.get_or_insert(latest.clone()).end = latest.end;
        }
        true
    });
    match (kept, trim) {
        (Some(kept), _) => {
            (if left { kept.start } else { bits.start })..(if right { kept.end } else { bits.end })
        }
        (None, Trim::Zeros(_)) => latest,
        (None, _) => bits.start..bits.start,
    }
}

/// The characters at `bits` that reach into `window`. Positions are the reader's.
pub fn decode(
    reader: &Reader<'_>,
    bits: Range<usize>,
    window: Range<usize>,
    charset: Charset,
) -> Text {
    let before_bits = window.start.saturating_sub(bits.start);
    let skipped_bits = charset.encoding.width_bits().map_or(0, |it| before_bits / it * it);
    let mut position_bits = bits.start + skipped_bits;
    let mut text = Text {
        encoding: charset.encoding.name(),
        start_bits: position_bits as u64,
        characters: String::new(),
        widths_bits: Vec::new(),
    };
    each_character(reader, (position_bits, bits.end), charset, |c, width_bits| {
        position_bits += width_bits;
        if position_bits <= window.start {
            text.start_bits = position_bits as u64;
        } else {
            text.characters.push(c);
            text.widths_bits.push(u8::try_from(width_bits).unwrap_or(u8::MAX));
        }
        position_bits < window.end
    });
    if text.widths_bits.is_sorted_by(|one, next| one == next) {
        text.widths_bits = text.widths_bits.first().copied().into_iter().collect();
    }
    text
}

/// The character for each byte, if that is how the encoding works.
pub fn code_page(charset: Charset) -> Option<String> {
    let character = |byte: u8| {
        let mut found = char::REPLACEMENT_CHARACTER;
        each_character(&Reader::new(&[byte], 8), (0, 8), charset, |c, _| {
            found = c;
            false
        });
        found
    };
    (charset.encoding.min_width_bits() == 8).then(|| (0..=u8::MAX).map(character).collect())
}

/// The start of what a value displays.
pub fn excerpt(value: &dyn Display) -> String {
    struct Excerpt(String);

    impl Write for Excerpt {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let kept = text.floor_char_boundary(VALUE_BYTES - self.0.len());
            self.0.push_str(&text[..kept]);
            if kept == text.len() { Ok(()) } else { Err(fmt::Error) }
        }
    }

    let mut excerpt = Excerpt(String::new());
    if write!(excerpt, "{value}").is_err() {
        excerpt.0.push('…');
    }
    excerpt.0
}
