//! What the translation needs to know of an encoding.

use dfdl_runtime::__internal::Encoding;

use crate::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Charset(Encoding);

impl Charset {
    pub fn named(name: &str) -> Result<Self, Diagnostic> {
        let unknown = |_| Diagnostic::bad_option(format!("`{name}` is not a supported encoding"));
        Encoding::from_name(name, false).map(Self).map_err(unknown)
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn is_ebcdic(self) -> bool {
        self.encode("0") == Some(vec![0xF0])
    }

    pub fn is_ascii(self) -> bool {
        self.encode("0") == Some(vec![b'0']) && self.0.alignment_bits() == 8
    }

    /// The bytes of every character, if they all have as many.
    pub fn width_bytes(self) -> Option<usize> {
        self.0.width_bits().map(|bits| bits / 8)
    }

    /// An encoding of single bytes in which digits, signs and spaces have the same bytes as here.
    pub fn digits_name(self) -> &'static str {
        if self.is_ebcdic() { "IBM037" } else { "ISO-8859-1" }
    }

    /// The encoding of the characters between shift bytes, which `DISPLAY-1` holds without them.
    pub fn double_byte_half(self) -> Option<Self> {
        Self::named("IBM300").ok().filter(|_| matches!(self.name(), "IBM930" | "IBM939"))
    }

    pub fn space_byte(self) -> u8 {
        if self.is_ebcdic() { 0x40 } else { 0x20 }
    }

    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        for character in text.chars() {
            let mut buffer = [0; 4];
            let length = self.0.encode_char(character, &mut buffer)?;
            bytes.extend(&buffer[..length]);
        }
        Some(bytes)
    }

    /// The character that one byte stands for.
    pub fn decode_byte(self, byte: u8) -> Option<char> {
        let mut buffer = [0; 4];
        ('\0'..='\u{FFFF}')
            .find(|&c| self.0.encode_char(c, &mut buffer) == Some(1) && buffer[0] == byte)
    }
}
