//! Encodings of a few characters in less than a byte each.

use crate::bits::BitOrder;

/// Marks an unused code in the tables. No alphabet has a full stop.
const UNUSED: u8 = b'.';

/// The definition of one alphabet.
pub(super) struct Table {
    pub(super) name: &'static str,
    pub(super) width_bits: usize,
    pub(super) bit_order: BitOrder,
    /// The code written for an unmappable character.
    pub(super) substitute: u8,
    /// The ISO-8859-1 of each code.
    characters: &'static [u8],
}

impl Table {
    #[inline]
    pub(super) fn decode(&self, code: u8) -> Option<char> {
        self.characters.get(usize::from(code)).filter(|&&c| c != UNUSED).map(|&c| c.into())
    }

    pub(super) fn encode(&self, c: char) -> Option<u8> {
        let latin1 = u8::try_from(c).ok().filter(|&c| c != UNUSED)?;
        memchr::memchr(latin1, self.characters).map(|code| code as u8)
    }
}

/// Declares `Alphabet` from rows of variant, name, bit order, substitute code and characters.
macro_rules! alphabets {
    ($($variant:ident $name:literal $bit_order:ident $substitute:literal $characters:expr;)*) => {
        /// An `X-DFDL-` encoding that converts by table.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Alphabet {
            $(#[doc = $name] $variant,)*
        }

        impl Alphabet {
            pub(super) const ALL: &[Self] = &[$(Self::$variant),*];

            #[inline]
            pub(super) const fn table(self) -> &'static Table {
                const TABLES: &[Table] = &[$(Table {
                    name: $name,
                    width_bits: $characters.len().ilog2() as usize,
                    bit_order: $bit_order,
                    substitute: $substitute,
                    characters: $characters,
                }),*];
                &TABLES[self as usize]
            }
        }
    };
}

const LSBF: BitOrder = BitOrder::LeastSignificantBitFirst;
const MSBF: BitOrder = BitOrder::MostSignificantBitFirst;

const OCTAL_AND_LETTERS: &[u8; 32] = b"01234567ABCDEFGHJKLMNPQRSTUVWXYZ";
const DIGITS_AND_LETTERS: &[u8; 64] =
    b" 123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ...........................0";
const AIRCRAFT_ID: &[u8; 64] =
    b"\xA0ABCDEFGHIJKLMNOPQRSTUVWXYZ..... ...............0123456789......";

alphabets! {
    BitsLsbf "X-DFDL-BITS-LSBF" LSBF 0 b"01";
    BitsMsbf "X-DFDL-BITS-MSBF" MSBF 0 b"01";
    Base4Lsbf "X-DFDL-BASE4-LSBF" LSBF 0 b"0123";
    Base4Msbf "X-DFDL-BASE4-MSBF" MSBF 0 b"0123";
    OctalLsbf "X-DFDL-OCTAL-LSBF" LSBF 0 b"01234567";
    OctalMsbf "X-DFDL-OCTAL-MSBF" MSBF 0 b"01234567";
    HexLsbf "X-DFDL-HEX-LSBF" LSBF 0 b"0123456789ABCDEF";
    HexMsbf "X-DFDL-HEX-MSBF" MSBF 0 b"0123456789ABCDEF";
    Dfi336Dui001 "X-DFDL-3-BIT-DFI-336-DUI-001" LSBF 0 b"12345678";
    ThreeBitDfi746Dui002 "X-DFDL-3-BIT-DFI-746-DUI-002" LSBF 0 b"ABCDEFGH";
    Dfi747Dui001 "X-DFDL-3-BIT-DFI-747-DUI-001" LSBF 0 b"AEGHJKLM";
    FourBitDfi746Dui002 "X-DFDL-4-BIT-DFI-746-DUI-002" LSBF 0 b"ABCDEFGHIJKLMNPQ";
    FiveBitPacked "X-DFDL-5-BIT-PACKED-LSBF" LSBF 29 OCTAL_AND_LETTERS;
    Dfi769Dui002 "X-DFDL-5-BIT-DFI-769-DUI-002" LSBF 29 OCTAL_AND_LETTERS;
    Dfi1661Dui001 "X-DFDL-5-BIT-DFI-1661-DUI-001" LSBF 0 b"\xA0ABCDEFGHIJKLMNOPQRSTUVWXYZ.....";
    Dfi264Dui001 "X-DFDL-6-BIT-DFI-264-DUI-001" LSBF 0 DIGITS_AND_LETTERS;
    Dfi311Dui002 "X-DFDL-6-BIT-DFI-311-DUI-002" LSBF 0 AIRCRAFT_ID;
    IcaoAircraftId "X-DFDL-6-BIT-ICAO-AIRCRAFT-ID" MSBF 0 AIRCRAFT_ID;
}
