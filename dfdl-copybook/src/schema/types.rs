//! One simple type for each way in which fields are stored.

use super::Writer;
use super::formats::{Format, name_byte_order};
use super::xml::Node;
use crate::options::{ByteOrder, Floats, Padding};
use crate::picture::Digits;
use crate::record::{Edited, Field, Notation, PlusSign, Script, TextNumber};

const NATIONAL_ENCODING: &str = "UTF-16BE";

/// The built-in type for a number. `capacity` is how many digits its bytes have room for.
pub fn choose_base(digits: Digits, capacity: u32) -> &'static str {
    match (capacity, digits.is_signed) {
        _ if digits.scale != 0 => "xs:decimal",
        (..=4, true) => "xs:short",
        (..=4, false) => "xs:unsignedShort",
        (..=9, true) => "xs:int",
        (..=9, false) => "xs:unsignedInt",
        (_, true) if digits.count <= 18 => "xs:long",
        (_, false) if digits.count <= 18 => "xs:unsignedLong",
        // Daffodil refuses text for a large xs:integer that ends in zero.
        _ => "xs:decimal",
    }
}

pub fn choose_binary_base(digits: Digits, bytes: u64) -> &'static str {
    match (bytes, digits.is_signed) {
        (1, true) if digits.scale == 0 => "xs:byte",
        (1, false) if digits.scale == 0 => "xs:unsignedByte",
        _ => {
            let count = match bytes {
                ..=2 => 4,
                3..=4 => 9,
                5..=8 => 18,
                _ => 19,
            };
            choose_base(Digits { count, ..digits }, count)
        }
    }
}

/// The picture in a form that a name can hold: `S5V2` for `S9(5)V99`, and `P2-3` for `PP999`.
pub fn abbreviate(digits: Digits) -> String {
    let sign = if digits.is_signed { "S" } else { "" };
    let count = digits.count as i32;
    match digits.scale {
        0 => format!("{sign}{count}"),
        scale @ ..0 => format!("{sign}{count}P{}", -scale),
        scale if scale <= count => format!("{sign}{}V{scale}", count - scale),
        scale => format!("{sign}P{}-{count}", scale - count),
    }
}

pub fn restrict_digits(base: &str, digits: Digits) -> Node {
    let fraction = digits.scale.max(0);
    let total = (digits.count as i32 - digits.scale.min(0)).max(fraction);
    let facet = |name, value| Node::new(name).with("value", value);
    Node::new("xs:restriction")
        .with("base", base)
        .child(facet("xs:totalDigits", total))
        .children((base == "xs:decimal").then(|| facet("xs:fractionDigits", fraction)))
}

fn restrict(base: &str) -> Node {
    Node::new("xs:restriction").with("base", base)
}

/// The pattern for the digits of a number, and whether it has one digit too few and so needs a zero
/// as padding.
fn write_digits_pattern(digits: Digits, is_sign_leading: bool) -> (String, bool) {
    let zeros = |count: i32| "0".repeat(count as usize);
    let scaling = |count: i32| "P".repeat(count as usize);
    let count = digits.count as i32;
    match digits.scale {
        scale @ ..=0 => (zeros(count) + &scaling(-scale), false),
        // Daffodil refuses a V with no digit before it, and this means the same.
        scale if scale == count && count > 1 && !is_sign_leading => {
            (format!("P{}", zeros(count - 1)), true)
        }
        scale if scale <= count => (format!("{}V{}", zeros(count - scale), zeros(scale)), false),
        scale => (scaling(scale - count) + &zeros(count), false),
    }
}

impl Writer<'_> {
    /// Gives the name of the type that has this definition, which is added if it is new.
    pub(super) fn define_type(&mut self, name: &str, definition: Node) -> String {
        if let Some(name) = self.type_names.get(&definition) {
            return name.clone();
        }
        let name = self.names.claim(name);
        self.types.push(definition.clone().named(&name));
        self.type_names.insert(definition, name.clone());
        name
    }

    fn start_type(&mut self, format: Format, length: u64) -> Node {
        Node::new("xs:simpleType")
            .with("dfdl:ref", self.use_format(format))
            .with("dfdl:length", length)
    }

    pub(super) fn define_bytes_type(&mut self, bytes: u64) -> String {
        let definition = self.start_type(Format::Binary, bytes).child(restrict("xs:hexBinary"));
        self.define_type(&format!("bytes-{bytes}"), definition)
    }

    /// Text that has fewer characters where its line ends.
    pub(super) fn define_cut_text_type(&mut self, bytes: u64) -> String {
        let definition = Node::new("xs:simpleType")
            .with("dfdl:ref", self.use_format(Format::Text))
            .with_all(&[("dfdl:lengthKind", "pattern"), ("dfdl:textPadKind", "none")])
            .with("dfdl:lengthPattern", format!("(?s).{{0,{bytes}}}"));
        self.define_type(&format!("text-up-to-{bytes}"), definition.child(restrict("xs:string")))
    }

    /// Gives the name of the field's type, and the built-in type that it is derived from.
    pub(super) fn define_field_type(
        &mut self,
        field: &Field,
        bytes: u64,
    ) -> (String, &'static str) {
        let (name, definition, base) = match field {
            Field::Bytes => return (self.define_bytes_type(bytes), "xs:hexBinary"),
            Field::Text { script, is_justified } => {
                let (name, definition) = self.start_text_type(*script, bytes);
                let definition =
                    definition.with_if(*is_justified, "dfdl:textStringJustification", "right");
                (name + if *is_justified { "-right" } else { "" }, definition, "xs:string")
            }
            Field::TextNumber(number) => self.start_text_number_type(number, bytes),
            Field::ZonedWithPoint(digits) => (
                format!("decimal-{}", abbreviate(*digits)),
                Node::new("xs:simpleType"),
                "xs:decimal",
            ),
            Field::Exponential { script, pattern } => {
                let definition =
                    self.start_numeral_type(*script, bytes).with("dfdl:textNumberPattern", pattern);
                (format!("exponential-{bytes}"), definition, "xs:decimal")
            }
            Field::Packed(digits) => {
                // Daffodil writes the code for positive values even in an unsigned number.
                let definition = self.start_type(Format::Packed, bytes).with_if(
                    !digits.is_signed,
                    "dfdl:binaryPackedSignCodes",
                    "F D F F",
                );
                (
                    format!("packed-{}", abbreviate(*digits)),
                    definition,
                    choose_base(*digits, digits.count | 1),
                )
            }
            Field::Bcd(digits) => {
                let definition =
                    self.start_type(Format::Packed, bytes).with("dfdl:binaryNumberRep", "bcd");
                (
                    format!("bcd-{}", abbreviate(*digits)),
                    definition,
                    choose_base(*digits, 2 * bytes as u32),
                )
            }
            Field::Binary(digits, order) => {
                let sign = if digits.is_signed { "" } else { "u" };
                let size = if digits.scale == 0 {
                    format!("{sign}int{}", 8 * bytes)
                } else {
                    abbreviate(*digits)
                };
                let (name, definition) =
                    self.start_binary_type(&format!("binary-{size}"), bytes, *order);
                (name, definition, choose_binary_base(*digits, bytes))
            }
            Field::Float(floats, order) => {
                let (name, base) =
                    if bytes == 4 { ("float", "xs:float") } else { ("double", "xs:double") };
                let (kind, representation) = match floats {
                    Floats::Hex => ("hex", "ibm390Hex"),
                    Floats::Ieee => ("ieee", "ieee"),
                };
                let (name, definition) =
                    self.start_binary_type(&format!("{kind}-{name}"), bytes, *order);
                (name, definition.with("dfdl:binaryFloatRep", representation), base)
            }
        };
        let is_stored_as_binary =
            matches!(field, Field::Packed(_) | Field::Bcd(_) | Field::Binary(..));
        let definition = match field.digits() {
            Some(digits) if base == "xs:decimal" => definition
                .with_if(is_stored_as_binary, "dfdl:binaryDecimalVirtualPoint", digits.scale)
                .with_if(!digits.is_signed, "dfdl:decimalSigned", "no")
                .child(restrict_digits(base, digits)),
            // Programs may use all the bits of a binary integer, and its type bounds those.
            Some(digits) if !matches!(field, Field::Binary(..)) => {
                definition.child(restrict_digits(base, digits))
            }
            _ => definition.child(restrict(base)),
        };
        (self.define_type(&name, definition), base)
    }

    fn start_binary_type(&mut self, name: &str, bytes: u64, order: ByteOrder) -> (String, Node) {
        let is_little = order == ByteOrder::Little;
        let definition = self.start_type(Format::Binary, bytes).with_if(
            is_little,
            "dfdl:byteOrder",
            name_byte_order(order),
        );
        (format!("{name}{}", if is_little { "-little" } else { "" }), definition)
    }

    fn start_text_type(&mut self, script: Script, bytes: u64) -> (String, Node) {
        let wide = |writer: &mut Self, encoding| {
            let definition = writer.start_type(Format::Text, bytes / 2);
            definition.with_all(&[("dfdl:lengthUnits", "characters"), ("dfdl:encoding", encoding)])
        };
        match (script, self.platform.dbcs_charset) {
            (Script::National, _) => {
                (format!("national-{}", bytes / 2), wide(self, NATIONAL_ENCODING))
            }
            (Script::Utf8, _) => (
                format!("utf8-{bytes}"),
                self.start_type(Format::Text, bytes).with("dfdl:encoding", "UTF-8"),
            ),
            (Script::Dbcs, Some(charset)) => {
                // A pad character of two bytes needs a length in characters, and so a fixed width.
                let definition = if charset.width_bytes() == Some(2) {
                    let has_spaces = self.platform.padding == Padding::Spaces;
                    wide(self, charset.name()).with_if(
                        has_spaces,
                        "dfdl:textStringPadCharacter",
                        "%#x3000;",
                    )
                } else {
                    self.start_type(Format::Text, bytes).with("dfdl:encoding", charset.name())
                };
                (format!("dbcs-{}", bytes / 2), definition)
            }
            _ => (format!("text-{bytes}"), self.start_type(Format::Text, bytes)),
        }
    }

    fn start_numeral_type(&mut self, script: Script, bytes: u64) -> Node {
        if script != Script::National {
            return self.start_type(Format::Numeral, bytes);
        }
        let definition = self.start_type(Format::Numeral, bytes / 2);
        definition
            .with_all(&[("dfdl:lengthUnits", "characters"), ("dfdl:encoding", NATIONAL_ENCODING)])
    }

    fn start_text_number_type(
        &mut self,
        number: &TextNumber,
        bytes: u64,
    ) -> (String, Node, &'static str) {
        let TextNumber { digits, script, .. } = *number;
        let (kind, definition) = match number.notation {
            Notation::Zoned { is_sign_leading } => {
                let (pattern, _) = write_digits_pattern(digits, is_sign_leading);
                let pattern =
                    if is_sign_leading { format!("+{pattern}") } else { format!("{pattern}+") };
                let definition =
                    self.start_type(Format::Zoned, bytes).with("dfdl:textNumberPattern", pattern);
                (if is_sign_leading { "zoned-leading" } else { "zoned" }, definition)
            }
            Notation::Plain { is_sign_leading, is_blank_when_zero } => {
                let (pattern, needs_zero) = write_digits_pattern(digits, is_sign_leading);
                let (kind, pattern) = match (digits.is_signed, is_sign_leading) {
                    (false, _) => ("digits", pattern),
                    (true, true) => ("separate-leading", format!("+{pattern};-{pattern}")),
                    (true, false) => ("separate", format!("{pattern}+;{pattern}-")),
                };
                let definition = self
                    .start_numeral_type(script, bytes)
                    .with("dfdl:textNumberPattern", pattern)
                    .with_if(needs_zero, "dfdl:textPadKind", "padChar")
                    .with_if(needs_zero, "dfdl:textNumberPadCharacter", "0")
                    .with_if(
                        is_blank_when_zero,
                        "dfdl:textStandardZeroRep",
                        "%SP;".repeat(digits.count as usize),
                    );
                (kind, definition)
            }
            Notation::Edited(ref edited) => {
                ("edited", describe_editing(self.start_numeral_type(script, bytes), edited))
            }
        };
        let national = if script == Script::National { "national-" } else { "" };
        (
            format!("{national}{kind}-{}", abbreviate(digits)),
            definition,
            choose_base(digits, digits.count),
        )
    }
}

fn describe_editing(definition: Node, edited: &Edited) -> Node {
    let mut definition = definition.with("dfdl:textNumberPattern", &edited.pattern);
    if let Some(text) = &edited.zero_text {
        definition = definition.with("dfdl:textStandardZeroRep", text.replace(' ', "%SP;"));
    }
    let Some(plus_sign) = edited.plus_sign else { return definition };
    definition
        .documented("A plus sign is read too, by trimming it.")
        .with_all(&[("dfdl:textNumberCheckPolicy", "lax"), ("dfdl:textTrimKind", "padChar")])
        .with("dfdl:textNumberPadCharacter", "+")
        .with_if(plus_sign == PlusSign::Trailing, "dfdl:textNumberJustification", "left")
}
