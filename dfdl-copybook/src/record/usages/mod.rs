//! Decides how each elementary item is stored, from its picture and the clauses that it has or
//! inherits.

mod binary;
mod numerals;

use super::tree::{Item, ItemId, PerItem, Tree};
use super::{Field, Script};
use crate::diagnostic::{Diagnostic, Log, Stopped};
use crate::options::Compiler;
use crate::picture::{Category, Digits, Picture};
use crate::platform::Platform;
use crate::syntax::{Sign, Usage};
use binary::is_binary;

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
