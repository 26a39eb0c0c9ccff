//! Data shown to people.

use std::fmt::Write;

use crate::Excerpt;

const ROW_BYTES: usize = 16;

/// Shows the rows of `data` around a position, in hexadecimal and ASCII, with a mark under it.
///
/// `rows` is how many rows are shown on each side. The bits of a byte that the position is inside
/// are spelt out, with a mark for each bit order, since only the schema knows which applies.
pub fn hex_dump(data: &[u8], position_bits: Option<u64>, rows: usize) -> String {
    dump(data, 0, position_bits, rows)
}

/// Likewise for an excerpt, with one row on each side.
pub fn hex_excerpt(excerpt: &Excerpt) -> String {
    let Excerpt { offset_bytes, bytes, position_bits } = excerpt;
    dump(bytes, *offset_bytes, Some(position_bits.saturating_sub(offset_bytes * 8)), 1)
}

/// `data` starts at `origin_bytes`, and the position counts from there.
fn dump(data: &[u8], origin_bytes: u64, position_bits: Option<u64>, rows: usize) -> String {
    let marked = position_bits.map(|bits| usize::try_from(bits / 8).unwrap_or(usize::MAX));
    let marked = marked.map(|offset| offset.min(data.len()));
    let middle = marked.unwrap_or(0) / ROW_BYTES;
    let mut text = String::new();
    for row in middle.saturating_sub(rows)..=middle + rows {
        let start = row * ROW_BYTES;
        if start >= data.len() && row != middle {
            break;
        }
        let bytes = &data[start..data.len().min(start + ROW_BYTES)];
        let hex: String = bytes.iter().map(|byte| format!("{byte:02x} ")).collect();
        let show = |&byte: &u8| if matches!(byte, b' '..=b'~') { char::from(byte) } else { '.' };
        let ascii: String = bytes.iter().map(show).collect();
        let _ = writeln!(text, "{:08x}  {hex:48} |{ascii}|", origin_bytes + start as u64);
        let Some(offset) = marked.filter(|_| row == middle) else { continue };
        let indent = " ".repeat(10 + (offset - start) * 3);
        let (byte, offset) = (data.get(offset), origin_bytes + offset as u64);
        let _ = match (byte, position_bits.map_or(0, |bits| bits % 8) as usize) {
            (None, _) => writeln!(text, "{indent}^^ the data ends here"),
            (Some(_), 0) => writeln!(text, "{indent}^^ byte {offset}"),
            (Some(byte), bit) => {
                let (done, rest) = (".".repeat(bit), "^".repeat(8 - bit));
                writeln!(
                    text,
                    "{indent}^^ byte {offset}, after {bit} of its bits\n{indent}{byte:08b}\n\
                     {indent}{done}{rest} if the most significant bit is first\n\
                     {indent}{rest}{done} if the least significant bit is first"
                )
            }
        };
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_rows_around_the_position_are_shown() {
        let data: Vec<u8> = (0..0x62).collect();
        assert_eq!(
            hex_dump(&data, Some(0x51 * 8 + 3), 1),
            "\
00000040  40 41 42 43 44 45 46 47 48 49 4a 4b 4c 4d 4e 4f  |@ABCDEFGHIJKLMNO|
00000050  50 51 52 53 54 55 56 57 58 59 5a 5b 5c 5d 5e 5f  |PQRSTUVWXYZ[\\]^_|
             ^^ byte 81, after 3 of its bits
             01010001
             ...^^^^^ if the most significant bit is first
             ^^^^^... if the least significant bit is first
00000060  60 61                                            |`a|
"
        );
    }

    #[test]
    fn a_position_at_or_past_the_end_is_marked_there() {
        for (length, position_bits) in [(0, 0), (16, 128), (3, u64::MAX)] {
            let text = hex_dump(&vec![0; length], Some(position_bits), 1);
            assert!(text.ends_with("^^ the data ends here\n"), "{text}");
        }
    }
}
