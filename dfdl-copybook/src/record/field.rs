//! How each elementary item is stored, from its picture and the clauses that it has or inherits.

use super::edited::{Edited, translate_edited, translate_exponential};
use super::tree::{Item, ItemId, PerItem, Tree};
use crate::diagnostic::{Diagnostic, Log, Stopped};
use crate::options::{BinarySizes, ByteOrder, Compiler, Floats};
use crate::picture::{Category, Digits, Picture};
use crate::platform::Platform;
use crate::syntax::{Sign, Usage};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    Text {
        script: Script,
        is_justified: bool,
    },
    Bytes,
    TextNumber(TextNumber),
    /// A number with a stored point, whose last digit carries the sign.
    ZonedWithPoint(Digits),
    /// External floating point, with its pattern.
    Exponential {
        script: Script,
        pattern: String,
    },
    Packed(Digits),
    /// Packed digits with no sign.
    Bcd(Digits),
    Binary(Digits, ByteOrder),
    Float(Floats, ByteOrder),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Display,
    National,
    Dbcs,
    Utf8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TextNumber {
    pub digits: Digits,
    pub script: Script,
    pub notation: Notation,
    /// Whether the digits are read as a whole number and then scaled, because Daffodil accepts no
    /// pattern that would place their point.
    pub is_unscaled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Any sign is part of the first or last digit.
    Zoned {
        is_sign_leading: bool,
    },
    /// Any sign is a character of its own.
    Plain {
        is_sign_leading: bool,
        is_blank_when_zero: bool,
    },
    Edited(Edited),
}

impl Field {
    pub const PLAIN_TEXT: Self = Self::Text { script: Script::Display, is_justified: false };

    pub fn digits(&self) -> Option<Digits> {
        match self {
            Self::TextNumber(TextNumber { digits, .. })
            | Self::ZonedWithPoint(digits)
            | Self::Packed(digits)
            | Self::Bcd(digits)
            | Self::Binary(digits, _) => Some(*digits),
            _ => None,
        }
    }

    /// Whether its element is calculated from hidden ones.
    pub fn is_calculated(&self) -> bool {
        matches!(
            self,
            Self::ZonedWithPoint(_) | Self::TextNumber(TextNumber { is_unscaled: true, .. })
        )
    }

    /// Whether blanks are never one of its values, so that they can mean nil.
    pub fn can_be_blank(&self) -> bool {
        matches!(self, Self::TextNumber(_) | Self::Exponential { .. } | Self::Packed(_))
            && !self.is_calculated()
    }

    /// Whether it is characters in the file's own encoding.
    pub fn is_display(&self) -> bool {
        match self {
            Self::Text { script, .. }
            | Self::Exponential { script, .. }
            | Self::TextNumber(TextNumber { script, .. }) => *script == Script::Display,
            Self::ZonedWithPoint(_) => true,
            _ => false,
        }
    }
}

#[derive(Clone)]
pub struct Stored {
    pub field: Field,
    pub bytes: u64,
    /// What its offset is a multiple of, which is 1 without `SYNCHRONIZED`.
    pub boundary: u64,
}

pub fn decide_fields(
    tree: &Tree,
    platform: &Platform<'_>,
    has_decimal_comma: bool,
    log: &mut Log,
) -> Result<PerItem<Option<Stored>>, Stopped> {
    let mut fields = tree.per_item(None);
    let mut decider = Decider { platform, has_decimal_comma, log, assumptions: Vec::new() };
    for id in tree.ids() {
        if tree[id].areas.is_empty() {
            let stored = decider.decide_storage(tree, id);
            fields[id] = decider.log.accept(stored);
        } else if let Some(picture) = &tree[id].entry.clauses.picture {
            let message = format!("{} has parts, so it cannot have a picture", tree[id].element);
            decider.log.push(Diagnostic::error(picture.span, message));
        }
    }
    log.stop_if_failed().map(|()| fields)
}

struct Decider<'a> {
    platform: &'a Platform<'a>,
    has_decimal_comma: bool,
    log: &'a mut Log,
    /// The warnings that are given only once.
    assumptions: Vec<&'static str>,
}

impl Decider<'_> {
    fn decide_storage(&mut self, tree: &Tree, id: ItemId) -> Result<Stored, Diagnostic> {
        let item = &tree[id];
        let clauses = || tree.lineage(id).map(|id| &tree[id].entry.clauses);
        let usage = clauses().find_map(|clauses| clauses.usage);
        let group_usage = clauses().skip(1).find_map(|clauses| clauses.usage);
        if group_usage.is_some_and(|outer| Some(outer) != usage) {
            let message = "this item's usage is not that of its group, and is taken instead";
            self.log.push(Diagnostic::warning(item.entry.span, message));
        }
        let sign = clauses().find_map(|clauses| clauses.sign);
        let (field, bytes) = match (&item.entry.clauses.picture, usage) {
            (None, Some(usage)) if !usage.needs_picture() => {
                self.decide_without_picture(item, usage)
            }
            (None, _) => {
                let message = format!("{} has neither a picture nor parts", item.element);
                return Err(Diagnostic::error(item.entry.span, message));
            }
            (Some(picture), _) => self.decide_with_picture(item, picture, usage, sign)?,
        };
        check_clauses_apply(item, &field)?;
        let is_synchronized = clauses().any(|clauses| clauses.is_synchronized);
        let boundary =
            usage.filter(|_| is_synchronized).map_or(1, |usage| self.boundary(usage, bytes));
        // Programs put anything in a filler, whatever its picture says.
        let field = match field {
            _ if item.entry.name.is_some() || !item.entry.conditions.is_empty() => field,
            Field::Text { .. } => field,
            _ if field.is_display() => Field::PLAIN_TEXT,
            _ => Field::Bytes,
        };
        Ok(Stored { field, bytes, boundary })
    }

    fn boundary(&self, usage: Usage, bytes: u64) -> u64 {
        let is_ibm = self.platform.compiler == Compiler::Ibm;
        match usage {
            Usage::Display | Usage::Dbcs | Usage::National | Usage::Utf8 => 1,
            Usage::Packed | Usage::UnsignedPacked => 1,
            _ if !bytes.is_power_of_two() => 1,
            // IBM puts even a binary item of eight bytes on a fullword.
            Usage::Binary | Usage::NativeBinary | Usage::ProcedurePointer if is_ibm => bytes.min(4),
            _ => bytes,
        }
    }

    fn assume(&mut self, item: &Item, message: &'static str, help: &str) {
        if !self.assumptions.contains(&message) {
            self.assumptions.push(message);
            self.log.push(Diagnostic::warning(item.entry.span, message).help(help));
        }
    }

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

    fn decide_without_picture(&mut self, item: &Item, usage: Usage) -> (Field, u64) {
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

    fn decide_with_picture(
        &mut self,
        item: &Item,
        picture: &Picture,
        usage: Option<Usage>,
        sign: Option<Sign>,
    ) -> Result<(Field, u64), Diagnostic> {
        let positions = picture.positions;
        let text = |script| Field::Text { script, is_justified: item.entry.clauses.is_justified };
        let (script, width) = if usage == Some(Usage::National) {
            (Script::National, 2)
        } else {
            (Script::Display, 1)
        };
        Ok(match (&picture.category, usage) {
            (Category::Alphanumeric, None | Some(Usage::Display | Usage::National)) => {
                (text(script), width * positions)
            }
            (Category::National, None | Some(Usage::National)) => {
                (text(Script::National), 2 * positions)
            }
            (Category::National, Some(Usage::Dbcs))
            | (Category::Dbcs, None | Some(Usage::Dbcs)) => {
                if self.platform.dbcs_charset.is_some() {
                    return Ok((text(Script::Dbcs), 2 * positions));
                }
                let message =
                    "DISPLAY-1 items are read as bytes, since their encoding is not known";
                self.assume(
                    item,
                    message,
                    "name it with --dbcs-encoding, such as IBM300 for Japanese",
                );
                (Field::Bytes, 2 * positions)
            }
            (Category::Utf8, None | Some(Usage::Utf8)) => {
                (text(Script::Utf8), item.entry.clauses.length_bytes.unwrap_or(4 * positions))
            }
            (Category::Edited(symbols), None | Some(Usage::Display | Usage::National)) => {
                (self.decide_edited(item, picture, symbols, script), width * positions)
            }
            (Category::Numeric(digits), None | Some(Usage::Display | Usage::National)) => {
                let (field, positions) =
                    self.decide_text_number(item, picture, *digits, script, sign)?;
                (field, width * positions)
            }
            (Category::SignedWithPoint(digits), None | Some(Usage::Display)) => {
                self.decide_signed_with_point(item, picture, *digits, sign)?
            }
            (Category::Numeric(digits), Some(Usage::UnsignedPacked)) if !digits.is_signed => {
                (Field::Bcd(*digits), positions.div_ceil(2))
            }
            (Category::Numeric(digits), Some(Usage::Packed | Usage::UnsignedPacked)) => {
                (Field::Packed(*digits), positions / 2 + 1)
            }
            (Category::Numeric(digits), Some(usage)) if is_binary(usage) => {
                let bytes = self.decide_binary_bytes(item, *digits, usage);
                self.decide_binary(item, *digits, usage, bytes)
            }
            // `PIC X(2) COMP-X` gives the bytes instead of the digits.
            (Category::Alphanumeric, Some(usage))
                if is_binary(usage) && usage != Usage::Binary && positions <= 8 =>
            {
                self.decide_binary(
                    item,
                    Digits { count: 0, scale: 0, is_signed: false },
                    usage,
                    positions,
                )
            }
            _ => {
                return Err(Diagnostic::error(
                    picture.span,
                    "this picture does not go with the item's usage",
                ));
            }
        })
    }

    fn decide_binary_bytes(&mut self, item: &Item, digits: Digits, usage: Usage) -> u64 {
        let greatest = 10_u128.pow(digits.count) - 1;
        let fewest = u64::from(greatest.ilog2() + 1 + u32::from(digits.is_signed)).div_ceil(8);
        if matches!(usage, Usage::CompactBinary | Usage::CompactNativeBinary) {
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
                let message = "a binary item of over 18 digits is taken to have the fewest bytes that hold it";
                self.assume(item, message, "IBM's compiler does not allow so many");
                fewest
            }
        }
    }

    fn decide_binary(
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

    /// Gives the field and its number of characters.
    fn decide_text_number(
        &mut self,
        item: &Item,
        picture: &Picture,
        mut digits: Digits,
        script: Script,
        sign: Option<Sign>,
    ) -> Result<(Field, u64), Diagnostic> {
        let clauses = &item.entry.clauses;
        if clauses.sign.is_some() && !digits.is_signed {
            let message =
                "this picture has no S, but the item is taken to be signed, since it has SIGN";
            self.log.push(Diagnostic::warning(picture.span, message));
            digits.is_signed = true;
        }
        let Sign { is_leading, is_separate } =
            sign.filter(|_| digits.is_signed).unwrap_or_default();
        let is_blank_when_zero = clauses.is_blank_when_zero;
        if digits.is_signed && is_blank_when_zero {
            return Err(Diagnostic::error(picture.span, "BLANK WHEN ZERO does not go with a sign"));
        }
        if digits.is_signed && script == Script::National && !is_separate {
            return Err(Diagnostic::error(
                picture.span,
                "a signed NATIONAL number needs SIGN SEPARATE",
            ));
        }
        let notation = if is_separate || is_blank_when_zero || script == Script::National {
            Notation::Plain { is_sign_leading: is_leading, is_blank_when_zero }
        } else {
            Notation::Zoned { is_sign_leading: is_leading }
        };
        // A calculated element cannot be an array.
        let is_fraction = digits.scale == digits.count as i32;
        let is_unscaled =
            is_fraction && (is_leading || digits.count == 1) && item.occurs().is_none();
        let number = TextNumber { digits, script, notation, is_unscaled };
        Ok((Field::TextNumber(number), picture.positions + u64::from(is_separate)))
    }

    fn decide_edited(
        &mut self,
        item: &Item,
        picture: &Picture,
        symbols: &[char],
        script: Script,
    ) -> Field {
        if let Some(pattern) = translate_exponential(symbols) {
            return Field::Exponential { script, pattern };
        }
        let point = if self.has_decimal_comma { ',' } else { '.' };
        let number = translate_edited(symbols, item.entry.clauses.is_blank_when_zero, point);
        if let Some(number) = number.filter(|number| !number.is_unscaled || item.occurs().is_none())
        {
            let notation = Notation::Edited(number.edited);
            return Field::TextNumber(TextNumber {
                digits: number.digits,
                script,
                notation,
                is_unscaled: number.is_unscaled,
            });
        }
        let message = "no DFDL number pattern matches this picture, so the item is read as text";
        self.log.push(Diagnostic::warning(picture.span, message));
        Field::Text { script, is_justified: false }
    }

    fn decide_signed_with_point(
        &mut self,
        item: &Item,
        picture: &Picture,
        digits: Digits,
        sign: Option<Sign>,
    ) -> Result<(Field, u64), Diagnostic> {
        let Sign { is_leading, is_separate } = sign.unwrap_or_default();
        let mut symbols = vec!['9'; digits.count as usize];
        symbols.insert(symbols.len() - digits.scale as usize, '.');
        if is_separate {
            symbols.insert(if is_leading { 0 } else { symbols.len() }, '+');
            return Ok((
                self.decide_edited(item, picture, &symbols, Script::Display),
                picture.positions + 1,
            ));
        }
        if is_leading || item.occurs().is_some() || !matches!(symbols[..], ['9', .., '9']) {
            let error =
                Diagnostic::error(picture.span, "S with a stored point is not supported here");
            return Err(error.help("it needs digits on both sides, a trailing sign and no OCCURS"));
        }
        let message = "with S and a stored point, the last digit is taken to carry the sign";
        self.assume(item, message, "IBM's compiler does not allow both");
        Ok((Field::ZonedWithPoint(digits), picture.positions))
    }
}

fn is_binary(usage: Usage) -> bool {
    matches!(
        usage,
        Usage::Binary | Usage::NativeBinary | Usage::CompactBinary | Usage::CompactNativeBinary
    )
}

/// The digits of a binary item that may use all of its bits, whatever its picture says.
fn widen_to_capacity(digits: Digits, bytes: u64) -> Digits {
    let greatest = u128::MAX >> (128 - 8 * bytes + u64::from(digits.is_signed));
    Digits { count: greatest.ilog10() + 1, ..digits }
}

/// Refuses a clause that would have no effect, since the picture or the usage may be the mistake.
fn check_clauses_apply(item: &Item, field: &Field) -> Result<(), Diagnostic> {
    let clauses = &item.entry.clauses;
    let category = clauses.picture.as_ref().map(|picture| &picture.category);
    let is_text_number = matches!(field, Field::TextNumber(_));
    let is_edited = matches!(category, Some(Category::Edited(_)));
    let takes_sign =
        is_text_number && !is_edited || matches!(category, Some(Category::SignedWithPoint(_)));
    let message = if clauses.sign.is_some() && !takes_sign {
        "SIGN needs an unedited number of usage DISPLAY or NATIONAL"
    } else if clauses.is_blank_when_zero && !is_text_number && !is_edited {
        "BLANK WHEN ZERO needs a number of usage DISPLAY or NATIONAL"
    } else if clauses.is_justified && !matches!(field, Field::Text { .. } | Field::Bytes) {
        "JUSTIFIED needs text"
    } else if clauses
        .length_bytes
        .is_some_and(|bytes| bytes == 0 || !matches!(category, Some(Category::Utf8)))
    {
        "BYTE-LENGTH needs the picture U, and a length of at least 1"
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(item.entry.span, message))
}
