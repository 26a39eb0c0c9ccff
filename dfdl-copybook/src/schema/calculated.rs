//! Numbers that no pattern describes, which are calculated from hidden elements.

use super::Writer;
use super::expressions::{assert_that, check_then, quote};
use super::formats::Format;
use super::types::{abbreviate, restrict_digits};
use super::xml::Node;
use crate::options::ZonedSigns;
use crate::picture::Digits;
use crate::record::{Field, ItemId, TextNumber};

/// Ten to a power, as a literal.
fn write_power(exponent: i32) -> String {
    match usize::try_from(exponent) {
        Ok(zeros) => format!("1{}", "0".repeat(zeros)),
        Err(_) => format!("0.{}1", "0".repeat((-exponent - 1) as usize)),
    }
}

/// Multiplies by ten to a power, and checks that this leaves a whole number.
fn with_whole_number(name: &str, scale: i32, write_value: impl FnOnce(&str) -> String) -> String {
    let whole = format!("../{name} * {}", write_power(scale));
    let complaint = format!("{name} has more digits than its picture");
    // Daffodil finds two decimals unequal if only one has zeros after its point.
    check_then(&format!("fn:floor({whole}) ge {whole}"), &write_value(&whole), &complaint)
}

impl Writer<'_> {
    pub(super) fn build_calculated(
        &mut self,
        id: ItemId,
        element: Node,
        field: &Field,
    ) -> Vec<Node> {
        let name = &self.tree[id].element;
        let bytes = self.record.storage.places[id].size;
        let (digits, parts, value) = match field {
            Field::TextNumber(number) => {
                let (part, value) = self.build_unscaled(name, number, bytes);
                (number.digits, vec![part], value)
            }
            Field::ZonedWithPoint(digits) => {
                let (parts, value) = self.build_around_point(name, *digits);
                (*digits, parts, value)
            }
            _ => unreachable!("no other field is calculated"),
        };
        let definition = Node::new("xs:simpleType").child(restrict_digits("xs:decimal", digits));
        let type_name = self.define_type(&format!("decimal-{}", abbreviate(digits)), definition);
        let hidden = self.hide(&format!("{name}-digits"), "The characters of the number.", parts);
        vec![hidden, element.with("type", type_name).with_expression("dfdl:inputValueCalc", &value)]
    }

    /// Gives the element for the digits, and the expression for the number.
    fn build_unscaled(&mut self, name: &str, number: &TextNumber, bytes: u64) -> (Node, String) {
        let scale = number.digits.scale;
        let digits = Digits { scale: 0, ..number.digits };
        let whole = Field::TextNumber(TextNumber { digits, is_unscaled: false, ..number.clone() });
        let (type_name, base) = self.define_field_type(&whole, bytes);
        let part_name = self.names.claim(&format!("{name}-digits"));
        let value = with_whole_number(name, scale, |whole| format!("{base}({whole})"));
        let part = Node::element(&part_name)
            .with("type", type_name)
            .with_expression("dfdl:outputValueCalc", &value);
        (part, format!("xs:decimal(../{part_name}) * {}", write_power(-scale)))
    }

    /// The last digit is looked up as a character, since a number would lose the sign of zero.
    fn build_around_point(&mut self, name: &str, digits: Digits) -> (Vec<Node>, String) {
        let scale = digits.scale;
        let start_name = self.names.claim(&format!("{name}-start"));
        let last_name = self.names.claim(&format!("{name}-last"));
        let zeros = |count: i32| "0".repeat(count as usize);
        let point = if scale == 1 && self.record.has_decimal_comma {
            "','"
        } else if scale == 1 {
            "'.'"
        } else {
            "."
        };
        let truncated = format!(
            "fn:floor(fn:abs(../{name}) * {}) * {}",
            write_power(scale - 1),
            write_power(1 - scale)
        );
        let start = Node::element(&start_name)
            .with("type", "xs:decimal")
            .with("dfdl:ref", self.use_format(Format::Numeral))
            .with("dfdl:length", digits.count)
            .with("dfdl:decimalSigned", "no")
            .with(
                "dfdl:textNumberPattern",
                format!("{}{point}{}", zeros(digits.count as i32 - scale), zeros(scale - 1)),
            )
            .with_expression("dfdl:outputValueCalc", &truncated);

        let (positive, negative) = self.list_signed_digits();
        let table = quote(&format!("{positive}{negative}0123456789"));
        let written = with_whole_number(name, scale, |whole| {
            let sign = format!("(if (../{name} lt 0) then 11 else 1)");
            format!("fn:substring({table}, xs:int(fn:abs({whole}) mod 10) + {sign}, 1)")
        });
        let last = Node::element(&last_name)
            .with_all(&[
                ("type", "xs:string"),
                ("dfdl:lengthKind", "explicit"),
                ("dfdl:length", "1"),
            ])
            .with("dfdl:encoding", self.platform.charset.digits_name())
            .with_expression("dfdl:outputValueCalc", &written)
            .stating([assert_that(
                &format!("fn:contains({table}, .)"),
                "expected a digit with a sign",
            )]);

        let digit =
            format!("fn:string-length(fn:substring-before({table}, ../{last_name})) mod 10");
        let sign = format!("if (fn:contains({}, ../{last_name})) then -1 else 1", quote(&negative));
        let value = format!(
            "({sign})\n* (../{start_name} + xs:decimal({digit})\n* {})",
            write_power(-scale)
        );
        (vec![start, last], value)
    }

    /// The characters for 0 to 9 with a positive sign, and with a negative one.
    fn list_signed_digits(&self) -> (&'static str, String) {
        let from = |zero: u8| (zero..zero + 10).map(char::from).collect();
        let default =
            if self.platform.charset.is_ebcdic() { ZonedSigns::Ebcdic } else { ZonedSigns::Ascii };
        match self.platform.options.zoned_signs.unwrap_or(default) {
            ZonedSigns::Ebcdic => ("{ABCDEFGHI", "}JKLMNOPQR".to_owned()),
            ZonedSigns::Ascii => ("0123456789", from(0x70)),
            ZonedSigns::Realia => ("0123456789", from(0x20)),
            ZonedSigns::Tandem => ("0123456789", from(0x80)),
        }
    }
}
