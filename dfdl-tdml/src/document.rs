//! The data of a test case, joined bit by bit from its parts.

use dfdl_runtime::__internal::BitOrder::{self, LeastSignificantBitFirst, MostSignificantBitFirst};
use dfdl_runtime::__internal::{Atom, Charset, Encoding, Writer, literal};

use crate::files::Files;
use crate::xml::{self, Node};

/// Data that may end inside a byte. The unused bits of the last byte are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Data {
    pub bytes: Vec<u8>,
    pub length_bits: u64,
}

impl Data {
    pub fn read(document: &Node, files: &Files) -> Result<Self, String> {
        let mut data = Self::default();
        if document.children.is_empty() {
            data.push_bytes(document.characters().as_bytes(), MostSignificantBitFirst);
        } else if !xml::is_space(document.characters()) {
            return Err("a document has both text and parts".to_owned());
        }
        let default_order = bit_order(document)?;
        for part in &document.children {
            data.push_part(part, bit_order(part)?.or(default_order), files)?;
        }
        Ok(data)
    }

    /// Whether `output` is this data. A document of whole bytes may spell out the zeros that
    /// complete the output's last byte.
    pub fn matches(&self, output: &Self) -> bool {
        self.bytes == output.bytes
            && (self.length_bits == output.length_bits || self.length_bits.is_multiple_of(8))
    }

    /// The start of the first byte that differs, or the end of the shorter data.
    pub fn first_difference_bits(&self, other: &Self) -> u64 {
        let same_bytes = self.bytes.iter().zip(&other.bytes).take_while(|(a, b)| a == b).count();
        (same_bytes as u64 * 8).min(self.length_bits).min(other.length_bits)
    }

    fn push_part(
        &mut self,
        part: &Node,
        stated_order: Option<BitOrder>,
        files: &Files,
    ) -> Result<(), String> {
        let order = stated_order.unwrap_or(MostSignificantBitFirst);
        match (part.local_name(), part.token("type")) {
            ("documentPart", Some("text")) => self.push_text(part, stated_order)?,
            ("documentPart", Some("byte")) => self.push_digits(part, 4, order)?,
            ("documentPart", Some("bits")) => self.push_digits(part, 1, order)?,
            ("documentPart", Some("file")) => {
                self.push_bytes(&files.read(part.characters())?, order)
            }
            _ => return Err("expected a documentPart of type text, byte, bits or file".to_owned()),
        }
        Ok(())
    }

    /// Each run of eight bits, counted from the end that `byteOrder` says, is a binary number.
    fn push_digits(&mut self, part: &Node, width: u32, order: BitOrder) -> Result<(), String> {
        let digits: Vec<u32> =
            part.characters().chars().filter_map(|c| c.to_digit(1 << width)).collect();
        let push = |digits: &[u32]| {
            let value = digits.iter().fold(0, |value, digit| value << width | digit);
            self.push(value as u8, digits.len() as u32 * width, order);
        };
        let digits_per_byte = (8 / width) as usize;
        match part.token("byteOrder") {
            None | Some("LTR") => digits.chunks(digits_per_byte).for_each(push),
            Some("RTL") => digits.rchunks(digits_per_byte).for_each(push),
            Some(other) => return Err(format!("byteOrder cannot be `{other}`")),
        }
        Ok(())
    }

    fn push_text(&mut self, part: &Node, order: Option<BitOrder>) -> Result<(), String> {
        let name = part.token("encoding").unwrap_or("UTF-8");
        let encoding = Encoding::from_name(name, true)
            .map_err(|_| format!("a document has the unknown encoding {name}"))?;
        let order = order.or(encoding.required_bit_order()).unwrap_or(MostSignificantBitFirst);
        let atoms = match xml::flag(part, "replaceDFDLEntities")? {
            Some(true) => replace_entities(part.characters())?,
            _ => part.characters().chars().map(Atom::Char).collect(),
        };
        let mut bytes = Vec::new();
        let mut writer = Writer::new(&mut bytes);
        writer.bit_order = order;
        for atom in atoms {
            match atom {
                Atom::Char(c) => (writer.repeat_char(c, 1, Charset::new(encoding, false)))
                    .map_err(|_| format!("a document has {c:?}, which {name} lacks"))?,
                Atom::Byte(byte) => writer.whole_bytes(&[byte]),
                _ => return Err("a document has a character class entity".to_owned()),
            }
        }
        let length_bits = writer.finish();
        self.push_bytes(&bytes[..length_bits / 8], order);
        if let (Some(&last), width @ 1..) = (bytes.last(), length_bits as u32 % 8) {
            let shift = if order == MostSignificantBitFirst { 8 - width } else { 0 };
            self.push(last >> shift, width, order);
        }
        Ok(())
    }

    fn push_bytes(&mut self, bytes: &[u8], order: BitOrder) {
        if self.length_bits.is_multiple_of(8) {
            self.bytes.extend_from_slice(bytes);
            self.length_bits += bytes.len() as u64 * 8;
        } else {
            bytes.iter().for_each(|&byte| self.push(byte, 8, order));
        }
    }

    /// Appends the low `width` bits of `value`.
    fn push(&mut self, value: u8, width: u32, order: BitOrder) {
        for index in 0..width {
            let used = self.length_bits % 8;
            let (from, to) = match order {
                MostSignificantBitFirst => (width - 1 - index, 7 - used),
                LeastSignificantBitFirst => (index, used),
            };
            let last = if used == 0 { 0 } else { self.bytes.pop().unwrap_or(0) };
            self.bytes.push(last | (value >> from & 1) << to);
            self.length_bits += 1;
        }
    }
}

fn bit_order(element: &Node) -> Result<Option<BitOrder>, String> {
    match element.token("bitOrder") {
        None => Ok(None),
        Some("MSBFirst") => Ok(Some(MostSignificantBitFirst)),
        Some("LSBFirst") => Ok(Some(LeastSignificantBitFirst)),
        Some(other) => Err(format!("bitOrder cannot be `{other}`")),
    }
}

/// Unlike a string literal, a document may hold white space as itself.
fn replace_entities(mut text: &str) -> Result<Vec<Atom>, String> {
    let mut atoms = Vec::new();
    while let Some(start) = text.find('%') {
        atoms.extend(text[..start].chars().map(Atom::Char));
        let rest = &text[start..];
        let length = rest[1..].find(['%', ';']).map_or(rest.len(), |end| end + 2);
        let (entity, after) = rest.split_at(length);
        let malformed = |_| format!("a document has the malformed entity {entity}");
        atoms.extend(literal::parse(entity).map_err(malformed)?);
        text = after;
    }
    atoms.extend(text.chars().map(Atom::Char));
    Ok(atoms)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(attributes: &str, parts: &[(&str, &str)]) -> Result<(Vec<u8>, u64), String> {
        let part =
            |(attributes, text): &_| format!("<documentPart {attributes}>{text}</documentPart>");
        let parts: String = parts.iter().map(part).collect();
        let document = xml::parse(&format!("<document {attributes}> {parts}</document>"))?;
        Data::read(&document, &Files::default()).map(|data| (data.bytes, data.length_bits))
    }

    #[test]
    fn bare_text_is_taken_as_it_is() {
        assert_eq!(read("", &[]), Ok((b" ".to_vec(), 8)));
    }

    #[test]
    fn parts_are_joined_bit_by_bit() {
        let parts = [("type='bits'", "flag: 1|0"), ("type='byte'", "fF 1"), ("type='text'", "A")];
        assert_eq!(read("", &parts), Ok((vec![0b1011_1111, 0b1100_0101, 0b0000_0100], 22)));
    }

    #[test]
    fn bytes_fill_from_their_low_end() {
        let right_to_left = "type='bits' byteOrder='RTL'";
        let parts = [(right_to_left, "110"), (right_to_left, "1 0000 0001")];
        assert_eq!(read("bitOrder='LSBFirst'", &parts), Ok((vec![0b0000_1110, 0b1000], 12)));
        let parts = [("type='bits' bitOrder='LSBFirst'", "1000 0011 10")];
        assert_eq!(read("", &parts), Ok((vec![0b1000_0011, 0b10], 10)));
        assert_eq!(
            read("", &[("type='byte' byteOrder='RTL'", "1234")]),
            Ok((vec![0x34, 0x12], 16))
        );
    }

    #[test]
    fn text_is_encoded() {
        let packed = [("type='text' encoding='X-DFDL-US-ASCII-7-BIT-PACKED'", "AC")];
        assert_eq!(read("bitOrder='LSBFirst'", &packed), Ok((vec![0b1100_0001, 0b10_0001], 14)));
        let entities = "type='text' encoding='UTF-16LE' replaceDFDLEntities='true'";
        let bytes = b"\r\0 \0%\0\xFE;\0".to_vec();
        assert_eq!(read("", &[(entities, "%CR; %%%#rFE;;")]), Ok((bytes, 72)));
    }

    #[test]
    fn mistakes_are_errors() {
        for (attributes, text) in [
            ("type='octal'", "7"),
            ("type='file'", "absent.bin"),
            ("type='text' encoding='US-ASCII'", "\u{E9}"),
            ("type='text' replaceDFDLEntities='true'", "50%"),
            ("type='text' replaceDFDLEntities='true'", "%NL;"),
        ] {
            assert!(read("", &[(attributes, text)]).is_err(), "{attributes} {text}");
        }
    }

    #[test]
    fn a_partial_last_byte_must_have_the_same_length() {
        let data = |length_bits| Data { bytes: vec![0x80], length_bits };
        assert!(data(3).matches(&data(3)) && data(8).matches(&data(3)));
        assert!(!data(3).matches(&data(4)) && !data(3).matches(&data(8)));
    }
}
