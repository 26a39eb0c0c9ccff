//! Booleans with a text representation (section 13.9).

use crate::error::fault::{Fault, fault};
use crate::literal;
use crate::literal::same_char;
use crate::value::{Text, TextBuf};

fn matches(text: &str, rep: impl Iterator<Item = char>, ignore_case: bool) -> bool {
    let (mut text, mut rep) = (text.chars(), rep);
    rep.all(|wanted| text.next().is_some_and(|c| same_char(c, wanted, ignore_case)))
        && text.next().is_none()
}

#[cold]
fn not_a_boolean(text: &str) -> Fault {
    fault!(
        Processing,
        "'{}' is not an xs:boolean: it is in neither dfdl:textBooleanTrueRep nor \
         dfdl:textBooleanFalseRep",
        text
    )
}

/// Constant representations. The first of each list is the one written.
#[derive(Debug, Clone, Copy)]
pub struct BooleanFormat {
    /// `dfdl:textBooleanTrueRep`.
    pub true_reps: &'static [&'static str],
    /// `dfdl:textBooleanFalseRep`.
    pub false_reps: &'static [&'static str],
    /// `dfdl:ignoreCase`.
    pub ignore_case: bool,
}

impl BooleanFormat {
    /// The value of `text`.
    #[inline]
    pub fn parse(&self, text: &str) -> Result<bool, Fault> {
        let is_text =
            |rep: &&str| *rep == text || self.ignore_case && matches(text, rep.chars(), true);
        if self.true_reps.iter().any(is_text) {
            Ok(true)
        } else if self.false_reps.iter().any(is_text) {
            Ok(false)
        } else {
            Err(not_a_boolean(text))
        }
    }

    /// The text of `value`.
    #[inline]
    pub fn unparse(&self, value: &bool) -> Text<'static> {
        let reps = if *value { self.true_reps } else { self.false_reps };
        Text::borrowed(reps.first().copied().unwrap_or_default())
    }
}

/// Representations of which some are computed, as lists of DFDL string literals.
#[derive(Debug, Clone, Copy)]
pub struct ComputedBoolean<'a> {
    lists: [&'a str; 2],
    ignore_case: bool,
}

impl<'a> ComputedBoolean<'a> {
    /// Checks the lists. With `same_length`, nothing pads them, so they must all be equally long.
    ///
    /// # Errors
    /// A schema fault if a list is empty or malformed, or if the lengths must agree and do not.
    pub fn new(
        true_reps: &'a str,
        false_reps: &'a str,
        ignore_case: bool,
        same_length: bool,
    ) -> Result<Self, Fault> {
        macro_rules! lengths {
            ($name:literal, $list:expr) => {
                length_range($list).ok_or_else(|| {
                    fault!(
                        Schema,
                        concat!(
                            $name,
                            " must list string literals with no byte value or character class, \
                             not '{}'"
                        ),
                        $list
                    )
                })
            };
        }
        let (shortest, longest) = lengths!("dfdl:textBooleanTrueRep", true_reps)?;
        let others = lengths!("dfdl:textBooleanFalseRep", false_reps)?;
        if same_length && (shortest != longest || others != (shortest, longest)) {
            return Err(fault!(
                Schema,
                "dfdl:textBooleanTrueRep and dfdl:textBooleanFalseRep must have the same length \
                 unless the value is both padded and trimmed"
            ));
        }
        Ok(Self { lists: [false_reps, true_reps], ignore_case })
    }

    fn reps(&self, value: bool) -> impl Iterator<Item = impl Iterator<Item = char>> {
        literal::split_list(self.lists[usize::from(value)])
            .map(|rep| literal::characters(rep).flatten())
    }

    /// The value of `text`.
    pub fn parse(&self, text: &str) -> Result<bool, Fault> {
        [true, false]
            .into_iter()
            .find(|&value| self.reps(value).any(|rep| matches(text, rep, self.ignore_case)))
            .ok_or_else(|| not_a_boolean(text))
    }

    /// The text of `value`.
    pub fn unparse(&self, value: &bool) -> Text<'static> {
        self.reps(*value).take(1).flatten().collect::<TextBuf>().into_text()
    }
}

/// The characters in the shortest and in the longest literal, if the list is valid.
fn length_range(list: &str) -> Option<(usize, usize)> {
    literal::split_list(list).try_fold(None, |range, rep| {
        let length = literal::characters(rep).try_fold(0, |count, c| c.ok().map(|_| count + 1))?;
        let (shortest, longest) = range.unwrap_or((length, length));
        Some(Some((length.min(shortest), length.max(longest))))
    })?
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;
    use crate::error::fault::Class;

    #[test]
    fn any_listed_text_is_read_and_the_first_is_written() {
        let format =
            BooleanFormat { true_reps: &["sì", "1"], false_reps: &["no"], ignore_case: false };
        assert_eq!([format.parse("1"), format.parse("no")], [Ok(true), Ok(false)]);
        assert!(format.parse("SÌ").unwrap_err().to_string().contains("'SÌ'"));
        let any_case = BooleanFormat { ignore_case: true, ..format };
        assert_eq!(any_case.parse("SÌ"), Ok(true));
        assert!(any_case.parse("non").is_err() && any_case.parse("").is_err());
        assert_eq!([format.unparse(&true), format.unparse(&false)], ["sì", "no"]);
    }

    #[test]
    fn computed_lists_have_entities() {
        let format = ComputedBoolean::new("on%SP; set", "off", true, true).unwrap();
        assert_eq!([format.parse("ON "), format.parse("Off")], [Ok(true), Ok(false)]);
        assert_eq!(format.parse("on").unwrap_err().class(), Class::Processing);
        assert_eq!(format.unparse(&true), "on ");
    }

    #[test]
    fn bad_computed_lists_are_schema_errors() {
        for bad in ["", "%ES;", "%#r31;", "ok %", "long"] {
            let fault = ComputedBoolean::new("on", bad, false, true).unwrap_err();
            assert_eq!(fault.class(), Class::Schema);
            assert!(fault.to_string().contains("textBooleanFalseRep"), "{fault}");
        }
    }
}
