//! Binary integers, floating point and pointers, whose storage depends on the platform.

use super::Decider;
use crate::diagnostic::Diagnostic;
use crate::options::{BinarySizes, ByteOrder, Compiler, Floats};
use crate::picture::Digits;
use crate::record::Field;
use crate::record::tree::Item;
use crate::syntax::Usage;

impl Decider<'_> {
    /// ASCII suggests that a file is not from z/OS, whose rules are the default.
    fn doubts_compiler(&self) -> bool {
        self.platform.charset.is_ascii() && self.platform.options.compiler.is_none()
    }

    fn native_order(&mut self, item: &Item) -> ByteOrder {
        if self.doubts_compiler() && self.platform.options.native_order.is_none() {
            let message = "numbers in the machine's byte order are taken to be big-endian";
            self.assume(item, message, "say so or otherwise with --native-order or --compiler");
        }
        self.platform.native_order
    }

    pub(super) fn decide_without_picture(&mut self, item: &Item, usage: Usage) -> (Field, u64) {
        let options = self.platform.options;
        let is_ibm = self.platform.compiler == Compiler::Ibm;
        match usage {
            Usage::Float { bytes } => {
                if options.floats.is_none() && options.compiler.is_none() {
                    let message =
                        "COMP-1 and COMP-2 are taken to be IBM hexadecimal floating point";
                    self.assume(item, message, "say so or otherwise with --floats or --compiler");
                }
                (Field::Float(self.platform.floats, self.native_order(item)), bytes.into())
            }
            Usage::IeeeFloat { bytes } => {
                (Field::Float(Floats::Ieee, self.native_order(item)), bytes.into())
            }
            Usage::OtherFloat { bytes } => {
                let message = "DFDL lacks this floating-point format, so the item is read as bytes";
                self.log.push(Diagnostic::warning(item.entry.span, message));
                (Field::Bytes, bytes.into())
            }
            Usage::Integer { bytes, is_signed } => {
                let digits =
                    widen_to_capacity(Digits { count: 0, scale: 0, is_signed }, bytes.into());
                (Field::Binary(digits, self.native_order(item)), bytes.into())
            }
            Usage::Pointer if is_ibm => (Field::Bytes, 4),
            _ => (Field::Bytes, 8),
        }
    }

    pub(super) fn decide_binary_bytes(&mut self, item: &Item, digits: Digits, usage: Usage) -> u64 {
        let greatest = 10_u128.pow(digits.count) - 1;
        let bits = u64::from(greatest.ilog2() + 1);
        let fewest = (bits + u64::from(digits.is_signed)).div_ceil(8);
        if usage == Usage::CompactBinary {
            return fewest;
        }
        if digits.count <= 2
            && self.doubts_compiler()
            && self.platform.options.binary_sizes.is_none()
        {
            let message = "a binary item of one or two digits is taken to have two bytes";
            self.assume(item, message, "say so or otherwise with --binary-sizes or --compiler");
        }
        match (self.platform.binary_sizes, digits.count) {
            (BinarySizes::Any, _) => fewest,
            (BinarySizes::OneTwoFourEight, ..=2) => 1,
            (_, ..=4) => 2,
            (_, ..=9) => 4,
            (_, ..=18) => 8,
            _ => {
                let message = "a binary item of over 18 digits is taken to have the fewest \
                               bytes that hold it and a sign";
                self.assume(item, message, "IBM's compiler does not allow so many");
                (bits + 1).div_ceil(8)
            }
        }
    }

    pub(super) fn decide_binary(
        &mut self,
        item: &Item,
        digits: Digits,
        usage: Usage,
        bytes: u64,
    ) -> (Field, u64) {
        let field = match usage {
            Usage::Binary => Field::Binary(digits, self.platform.binary_order),
            Usage::CompactBinary => Field::Binary(widen_to_capacity(digits, bytes), ByteOrder::Big),
            _ => Field::Binary(widen_to_capacity(digits, bytes), self.native_order(item)),
        };
        (field, bytes)
    }
}

pub(super) fn is_binary(usage: Usage) -> bool {
    matches!(usage, Usage::Binary | Usage::NativeBinary | Usage::CompactBinary)
}

/// The digits of a binary item that may use all of its bits, whatever its picture says.
fn widen_to_capacity(digits: Digits, bytes: u64) -> Digits {
    let greatest = u128::MAX >> (128 - 8 * bytes + u64::from(digits.is_signed));
    Digits { count: greatest.ilog10() + 1, ..digits }
}
