//! East Asian encodings, converted by `encoding_rs`.
//!
//! Its tables are the web's, which are supersets: Shift_JIS is windows-31j, EUC-KR is windows-949,
//! and GB2312 is GBK. ISO-2022-JP is left out because a field cannot be decoded without the state
//! that earlier fields left.

use super::Decoded;
use crate::fault::{Fault, fault};

/// An encoding in which ASCII takes one byte and other characters take up to four.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum MultiByte {
    /// Big5.
    Big5,
    /// EUC-JP.
    EucJp,
    /// EUC-KR.
    EucKr,
    /// GB18030.
    Gb18030,
    /// GBK.
    Gbk,
    /// Shift_JIS.
    ShiftJis,
}

impl MultiByte {
    pub(super) const fn name(self) -> &'static str {
        match self {
            Self::Big5 => "Big5",
            Self::EucJp => "EUC-JP",
            Self::EucKr => "EUC-KR",
            Self::Gb18030 => "GB18030",
            Self::Gbk => "GBK",
            Self::ShiftJis => "Shift_JIS",
        }
    }

    pub(super) fn require_feature(self) -> Result<(), Fault> {
        if cfg!(feature = "encodings") {
            return Ok(());
        }
        Err(fault!(
            Schema,
            "encoding {} needs the feature `encodings` of dfdl-runtime",
            self.name()
        ))
    }
}

#[cfg(not(feature = "encodings"))]
impl MultiByte {
    pub(super) fn decode_char(self, _: &[u8]) -> Result<Decoded, Fault> {
        self.require_feature().map(|()| Decoded::Fragment)
    }

    pub(super) fn encode_char(self, _: char, _: &mut [u8; 4]) -> Option<usize> {
        None
    }
}

#[cfg(feature = "encodings")]
impl MultiByte {
    fn converter(self) -> &'static encoding_rs::Encoding {
        match self {
            Self::Big5 => encoding_rs::BIG5,
            Self::EucJp => encoding_rs::EUC_JP,
            Self::EucKr => encoding_rs::EUC_KR,
            Self::Gb18030 => encoding_rs::GB18030,
            Self::Gbk => encoding_rs::GBK,
            Self::ShiftJis => encoding_rs::SHIFT_JIS,
        }
    }

    pub(super) fn decode_char(self, bytes: &[u8]) -> Result<Decoded, Fault> {
        if let Some(&byte @ ..0x80) = bytes.first() {
            return Ok(Decoded::Char(byte.into(), 1));
        }
        // Feeding one byte at a time is the only way to learn where the character ends.
        let mut decoder = self.converter().new_decoder_without_bom_handling();
        let mut units = [0; 4];
        for (length_bytes, byte) in (1..).zip(bytes.chunks(1)) {
            let (result, _, written) =
                decoder.decode_to_utf16_without_replacement(byte, &mut units, false);
            if let encoding_rs::DecoderResult::Malformed(bad_bytes, _) = result {
                return Ok(Decoded::Malformed(usize::from(bad_bytes).clamp(1, length_bytes)));
            }
            let mut characters = char::decode_utf16(units[..written].iter().copied());
            match (characters.next(), characters.next()) {
                (None, _) => {}
                (Some(Ok(c)), None) => return Ok(Decoded::Char(c, length_bytes)),
                // Four Hong Kong additions to Big5 stand for two characters each.
                _ => return Ok(Decoded::Malformed(length_bytes)),
            }
        }
        Ok(Decoded::Fragment)
    }

    pub(super) fn encode_char(self, c: char, out: &mut [u8; 4]) -> Option<usize> {
        let mut encoder = self.converter().new_encoder();
        match encoder.encode_from_utf8_without_replacement(c.encode_utf8(&mut [0; 4]), out, true) {
            (encoding_rs::EncoderResult::InputEmpty, _, length_bytes) => Some(length_bytes),
            _ => None,
        }
    }
}
