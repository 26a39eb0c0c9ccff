//! The lookup tables of a single-byte encoding.

use alloc::vec::Vec;

use crate::value::{Bytes, Text};

const UNASSIGNED: u16 = 0xFFFD;

/// Both directions of one code page.
pub(crate) struct Table {
    characters: [u16; 256],
    /// The ASCII for each byte, or 0x80 if it is some other character.
    ascii: [u8; 256],
    /// The byte for each character below U+0100. Byte 0 is U+0000 everywhere, so it can mean none.
    low_bytes: [u8; 256],
    /// The bytes of the other characters, hashed on the low byte with linear probing.
    high_bytes: [u8; 256],
}

impl Table {
    /// Builds the tables from the characters of all 256 bytes, or of the 128 that follow ASCII.
    pub(super) const fn new(listed: &str, first_byte: usize) -> Self {
        let mut table = Self {
            characters: [0; 256],
            ascii: [0x80; 256],
            low_bytes: [0; 256],
            high_bytes: [0; 256],
        };
        let (mut listed, mut byte) = (listed.as_bytes(), 0);
        while byte < 256 {
            let mut code = byte as u16;
            if byte >= first_byte {
                (code, listed) = split_first_char(listed);
            }
            table.characters[byte] = code;
            if code < 0x80 {
                table.ascii[byte] = code as u8;
            }
            if code < 0x100 {
                table.low_bytes[code as usize] = byte as u8;
            } else if code != UNASSIGNED {
                let mut slot = code as u8;
                while table.high_bytes[slot as usize] != 0 {
                    slot = slot.wrapping_add(1);
                }
                table.high_bytes[slot as usize] = byte as u8;
            }
            byte += 1;
        }
        assert!(listed.is_empty() && table.characters[0] == 0);
        table
    }

    #[inline]
    pub(super) fn decode(&self, byte: u8) -> Option<char> {
        match self.characters[usize::from(byte)] {
            UNASSIGNED => None,
            code => char::from_u32(code.into()),
        }
    }

    #[inline]
    pub(super) fn encode(&self, c: char) -> Option<u8> {
        let code = u32::from(c);
        if let Some(&byte) = self.low_bytes.get(code as usize) {
            return (byte != 0 || code == 0).then_some(byte);
        }
        (0..=u8::MAX)
            .map(|step| self.high_bytes[usize::from(step.wrapping_add(code as u8))])
            .take_while(|&byte| byte != 0)
            .find(|&byte| u32::from(self.characters[usize::from(byte)]) == code)
    }

    /// Decodes `bytes` if they all stand for ASCII characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn decode_ascii(&self, bytes: &[u8]) -> Option<Text<'static>> {
        if bytes.len() > Bytes::INLINE_BYTES {
            return self.decode_long_ascii(bytes);
        }
        // Whole words are stored because loading a word just stored as bytes stalls.
        let mut block = [0; 32];
        for (slot, chunk) in block.as_chunks_mut().0.iter_mut().zip(bytes.chunks(8)) {
            let ascii = chunk.iter().map(|&byte| u64::from(self.ascii[usize::from(byte)]));
            *slot = ascii.rfold(0, |word, next| word << 8 | next).to_le_bytes();
        }
        Text::from_ascii_block(&block, bytes.len())
    }

    fn decode_long_ascii(&self, bytes: &[u8]) -> Option<Text<'static>> {
        let ascii = bytes.iter().map(|&byte| self.ascii[usize::from(byte)]);
        Text::from_ascii(ascii.collect::<Vec<_>>().into()).ok()
    }

    /// Encodes `text` into `out`, and tells whether it is all ASCII that is mappable, other than NUL.
    #[inline]
    pub(crate) fn encode_ascii(&self, text: &[u8], out: &mut [u8]) -> bool {
        out.iter_mut().zip(text).all(|(slot, &character)| {
            *slot = self.low_bytes[usize::from(character)];
            *slot != 0 && character.is_ascii()
        })
    }
}

/// `str::chars` for constants in the Basic Multilingual Plane.
const fn split_first_char(utf8: &[u8]) -> (u16, &[u8]) {
    let (mut code, length_bytes) = match utf8[0] {
        lead @ ..0x80 => (lead as u16, 1),
        lead @ ..0xE0 => (lead as u16 & 0x1F, 2),
        lead => (lead as u16 & 0x0F, 3),
    };
    let mut index = 1;
    while index < length_bytes {
        code = code << 6 | utf8[index] as u16 & 0x3F;
        index += 1;
    }
    (code, utf8.split_at(length_bytes).1)
}

/// Declares `CodePage` from rows of variant, CCSID, name and characters.
macro_rules! code_pages {
    (
        ebcdic { $($ebcdic:ident $ebcdic_ccsid:literal $ebcdic_name:literal $all:literal)* }
        ascii { $($ascii:ident $ascii_ccsid:literal $ascii_name:literal $upper:literal)* }
    ) => {
        /// A single-byte encoding that converts by table.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum CodePage {
            $(#[doc = $ebcdic_name] $ebcdic,)*
            $(#[doc = $ascii_name] $ascii,)*
        }

        impl CodePage {
            /// Every page with its CCSID and name, in the order of the variants.
            pub(super) const ALL: &[(Self, u32, &str)] = &[
                $((Self::$ebcdic, $ebcdic_ccsid, $ebcdic_name),)*
                $((Self::$ascii, $ascii_ccsid, $ascii_name),)*
            ];

            #[inline]
            pub(super) const fn is_ebcdic(self) -> bool {
                matches!(self, $(Self::$ebcdic)|*)
            }

            #[inline]
            pub(crate) fn table(self) -> &'static Table {
                static TABLES: [Table; CodePage::ALL.len()] =
                    [$(Table::new($all, 0),)* $(Table::new($upper, 128),)*];
                &TABLES[self as usize]
            }
        }
    };
}
pub(super) use code_pages;
