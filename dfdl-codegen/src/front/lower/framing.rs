//! Encodings, alignment, skips, fill and delimiters (sections 11, 12.1 and 12.2).

use dfdl_runtime::__internal::{self as rt, Atom, BitOrder, Encoding, literal};

use super::Lowering;
use super::frame::{Lowerer, Place};
use crate::diagnostic::{Code, Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::expr::{Expr, Value};
use crate::front::property::{
    AlignmentKind, Binding, EncodingErrorPolicy, Keyword, Properties, Property, Units, Utf16Width,
};
use crate::plan::Computed;
use crate::plan::{Alignment, Charset, Delimiter, DelimiterValue, Fill, Framing, Literals};
use crate::primitive::Primitive;

/// Shows a fault from the runtime's own readers of literals as an error in a property.
pub(super) fn malformed(binding: &Binding, fault: rt::Fault) -> Diagnostic {
    let name = binding.property.map(|it| it.to_string()).unwrap_or_default();
    binding.error(format!("{name} is malformed: {fault}"))
}

pub(super) fn literals(binding: &Binding, text: &str) -> Result<Literals> {
    let alternatives = literal::parse_list(text).map_err(|fault| malformed(binding, fault))?;
    Ok(Literals { source: text.trim_ascii().to_owned(), alternatives })
}

/// A property that existing schemas leave out, unless a tunable requires it.
pub(super) fn lenient<E: Keyword>(
    properties: &Properties,
    property: Property,
    is_required: bool,
    default: E,
) -> Result<E> {
    if is_required || properties.find(property).is_some() {
        properties.keyword(property)
    } else {
        Ok(default)
    }
}

/// A property for which the dialect may assume a value, unless a tunable requires it.
pub(super) fn assumable<E: Keyword>(
    properties: &Properties,
    property: Property,
    is_required: bool,
) -> Result<E> {
    if is_required {
        properties.require_defined(property)?;
    }
    properties.keyword(property)
}

pub(super) fn is_manually_aligned(properties: &Properties) -> Result<bool> {
    Ok(lenient(properties, Property::AlignmentKind, false, AlignmentKind::Automatic)?
        == AlignmentKind::Manual)
}

/// Daffodil refuses this pair of orders even where no byte order applies, unless it scans the data.
fn check_orders(properties: &Properties) -> Result<()> {
    let is =
        |property, word| properties.find(property).is_some_and(|it| it.text.trim_ascii() == word);
    if is(Property::BitOrder, "leastSignificantBitFirst")
        && is(Property::ByteOrder, "bigEndian")
        && !is(Property::LengthKind, "delimited")
    {
        let message = "dfdl:byteOrder `bigEndian` cannot be used with dfdl:bitOrder `leastSignificantBitFirst`";
        return Err(properties.error(Property::ByteOrder, message).section("11.3"));
    }
    Ok(())
}

fn alignment_unit_bits(properties: &Properties) -> Result<u64> {
    Ok(if properties.keyword::<Units>(Property::AlignmentUnits)? == Units::Bits { 1 } else { 8 })
}

impl Lowerer<'_> {
    /// The framing of a term, but for its alignment, its fill and its bit order.
    pub(super) fn framing(&mut self, properties: &Properties, place: Place) -> Result<Framing> {
        let mut framing = Framing {
            leading_skip_bits: self.skip_bits(properties, Property::LeadingSkip)?,
            trailing_skip_bits: self.skip_bits(properties, Property::TrailingSkip)?,
            is_initiated: place.is_initiated,
            initiator_discriminates: place.is_initiated && place.is_uncertain,
            ..Framing::default()
        };
        framing.initiator = self.delimiter(properties, Property::Initiator, &mut framing)?;
        framing.terminator = self.delimiter(properties, Property::Terminator, &mut framing)?;
        let can_be_empty = |it: &Delimiter| it.value.constants().iter().any(|it| it.can_be_empty());
        if place.is_initiated && framing.initiator.as_ref().is_none_or(can_be_empty) {
            let message = "under dfdl:initiatedContent `yes`, the dfdl:initiator must not be empty or match zero length";
            return Err(properties.error(Property::Initiator, message).section("14"));
        }
        Ok(framing)
    }

    /// Completes a framing. `has_bits` and `has_fill` tell whether its content does.
    pub(super) fn finish_framing(
        &mut self,
        properties: &Properties,
        framing: &mut Framing,
        implicit_alignment_bits: u64,
        (has_bits, has_fill): (bool, bool),
    ) -> Result<()> {
        framing.alignment =
            Alignment::new(self.alignment_bits(properties, implicit_alignment_bits)?);
        let is_required = self.options.tunables.require_bit_order_property;
        if has_bits || framing.takes_bits() {
            let order = lenient(properties, Property::BitOrder, is_required, BitOrder::default())?;
            let order = *framing.bit_order.get_or_insert(order);
            if has_bits && self.has(Switch::RefuseAsDaffodil) {
                check_orders(properties)?;
            }
            if !self.plan.bit_orders.contains(&order) {
                self.plan.bit_orders.push(order);
            }
        }
        if properties.is_explicit(Property::OutputNewLine) {
            let unused = self.need_new_line(properties, framing).err();
            self.warnings.extend(unused.map(|it| it.tolerated(Switch::AcceptIdleProperties)));
        }
        let skips = framing.leading_skip_bits > 0 || framing.trailing_skip_bits > 0;
        let is_needed = has_fill || skips || framing.alignment.bits > 8;
        if self.unparses() && (is_needed || properties.find(Property::FillByte).is_some()) {
            match self.fill(properties, framing) {
                Ok(fill) => framing.fill = fill,
                Err(error) if is_needed => return Err(error),
                Err(error) => self.tolerate(Switch::AcceptIdleProperties, error),
            }
        }
        Ok(())
    }

    fn alignment_bits(&self, properties: &Properties, implicit_bits: u64) -> Result<u64> {
        if is_manually_aligned(properties)? {
            return Ok(1);
        }
        let binding = properties.require(Property::Alignment)?;
        if binding.text.trim_ascii() == "implicit" {
            return Ok(implicit_bits);
        }
        let max_bits = 8 * self.options.tunables.max_skip_length_in_bytes.clamp(1 << 20, 1 << 28);
        match binding.number()?.saturating_mul(alignment_unit_bits(properties)?) {
            0 => Err(binding.error("dfdl:alignment must be at least 1")),
            bits if bits > max_bits => {
                Err(binding.error(format!("dfdl:alignment must be at most {max_bits} bits")))
            }
            bits => Ok(bits),
        }
    }

    fn skip_bits(&self, properties: &Properties, property: Property) -> Result<u64> {
        let binding = properties.require(property)?;
        let skip_bits = match binding.number()? {
            0 => return Ok(0),
            count => count.saturating_mul(alignment_unit_bits(properties)?),
        };
        let max_bytes = self.options.tunables.max_skip_length_in_bytes.min(1 << 28);
        if skip_bits / 8 > max_bytes {
            let message =
                format!("{property} exceeds the tunable maxSkipLengthInBytes, {max_bytes}");
            return Err(Diagnostic::error(Code::Limit, binding.span, message).property(property));
        }
        Ok(skip_bits)
    }

    fn fill(&mut self, properties: &Properties, framing: &mut Framing) -> Result<Fill> {
        let binding = properties.require(Property::FillByte)?;
        match literal::parse(binding.literal()).map_err(|fault| malformed(binding, fault))?[..] {
            [Atom::Byte(byte)] => Ok(Fill::Byte(byte)),
            [Atom::Char(c)] => match self.charset_of(properties, framing)? {
                // Existing schemas write `%#xFF;` where they mean `%#rFF;`.
                Charset::Constant(rt::Charset { encoding: Encoding::Ascii, .. })
                    if matches!(c, '\u{80}'..='\u{FF}') =>
                {
                    let message = format!(
                        "dfdl:fillByte is not in US-ASCII, and is taken as `%#r{:X};`",
                        c as u8
                    );
                    let warning = Diagnostic::warning(Warning::Other, binding.span, message);
                    self.warnings
                        .push(warning.breaching(Switch::AcceptCommonBreaches, Code::PropertyRule));
                    Ok(Fill::Byte(c as u8))
                }
                Charset::Constant(charset) => self.fill_character(properties, c, charset),
                Charset::Computed { .. } => Ok(Fill::Character(c)),
            },
            _ => Err(binding.error("dfdl:fillByte must be one character or one byte value entity")),
        }
    }

    /// A schema-wide fill character also reaches the few elements whose encoding has no bytes, or
    /// wider characters. There it is taken as the byte with its code.
    fn fill_character(
        &mut self,
        properties: &Properties,
        c: char,
        charset: rt::Charset,
    ) -> Result<Fill> {
        let error = match rt::fill_byte(c, charset) {
            Ok(byte) => return Ok(Fill::Byte(byte)),
            Err(fault) => properties.error(Property::FillByte, fault.to_string()),
        };
        let Ok(byte) = u8::try_from(c) else { return Err(error) };
        let error = error.help(format!("write `%#r{byte:02X};`"));
        let is_packed = charset.encoding.alignment_bits() < 8;
        self.tolerate(
            if is_packed { Switch::AcceptCommonBreaches } else { Switch::AcceptIdleProperties },
            error,
        );
        Ok(Fill::Byte(byte))
    }

    /// The encoding of a term, which is lowered when something first needs it.
    pub(super) fn charset_of(
        &mut self,
        properties: &Properties,
        framing: &mut Framing,
    ) -> Result<Charset> {
        if let Some(charset) = &framing.charset {
            return Ok(charset.clone());
        }
        Ok(framing.charset.insert(self.charset(properties)?).clone())
    }

    /// Likewise, where text is read or written. Some encodings then dictate the bit order.
    pub(super) fn text_charset(
        &mut self,
        properties: &Properties,
        framing: &mut Framing,
    ) -> Result<Charset> {
        let charset = self.charset_of(properties, framing)?;
        framing.bit_order = charset.encoding().and_then(Encoding::required_bit_order);
        Ok(charset)
    }

    pub(super) fn charset(&mut self, properties: &Properties) -> Result<Charset> {
        let is_required = self.options.tunables.require_encoding_error_policy_property;
        let policy: EncodingErrorPolicy =
            assumable(properties, Property::EncodingErrorPolicy, is_required)?;
        let mut replace_errors = policy == EncodingErrorPolicy::Replace;
        if !replace_errors && self.has(Switch::ReplaceEncodingErrors) {
            let span = properties.require(Property::EncodingErrorPolicy)?.span;
            let message = "dfdl:encodingErrorPolicy `error` is taken as `replace`, as in Daffodil";
            self.warnings.push(Diagnostic::warning(
                Warning::EncodingErrorPolicyError,
                span,
                message,
            ));
            replace_errors = true;
        }
        let is_variable = |is_required| {
            Ok(lenient(properties, Property::Utf16Width, is_required, Utf16Width::Fixed)?
                == Utf16Width::Variable)
        };
        let binding = properties.require(Property::Encoding)?;
        let encoding = Computed::lower(binding, self, |name| {
            let named = |variable| {
                Encoding::from_name(name.trim_ascii(), variable).map_err(|_| {
                    binding.error(format!(
                        "dfdl:encoding names `{name}`, which is not a known encoding"
                    ))
                })
            };
            named(is_variable(named(false)?.is_utf16())?)
        })?;
        Ok(match encoding {
            Computed::Constant(encoding) => {
                Charset::Constant(rt::Charset::new(encoding, replace_errors))
            }
            Computed::Expression(name) => {
                Charset::Computed { name, utf16_variable: is_variable(false)?, replace_errors }
            }
        })
    }

    pub(super) fn ignore_case(&self, properties: &Properties) -> Result<bool> {
        Ok(self.parses() && properties.flag(Property::IgnoreCase)?)
    }

    /// An initiator, a terminator or a separator; `None` for the empty string.
    pub(super) fn delimiter(
        &mut self,
        properties: &Properties,
        property: Property,
        framing: &mut Framing,
    ) -> Result<Option<Delimiter>> {
        let binding = properties.require(property)?;
        if binding.text.trim_ascii().is_empty() {
            return Ok(None);
        }
        let mut value = match binding.expression() {
            None if binding.text.starts_with('{') && !binding.text.starts_with("{{") => {
                return Err(binding
                    .error(format!("the expression for {property} has no closing `}}`"))
                    .help("write `{{` for a literal that begins with `{`"));
            }
            None => DelimiterValue::Constant(delimiter_literals(binding, binding.literal())?),
            Some(_) => {
                let value = self.expression(binding, Primitive::String)?;
                match value.constant().and_then(Value::as_str) {
                    Some(text) => match delimiter_literals(binding, text) {
                        Err(error) if text.is_empty() => {
                            self.tolerate(Switch::AcceptCommonBreaches, error);
                            return Ok(None);
                        }
                        literals => DelimiterValue::Constant(literals?),
                    },
                    None => {
                        constant_arms(binding, &value).unwrap_or(DelimiterValue::Computed(value))
                    }
                }
            }
        };
        if self.parses() {
            let dead = value.constants().into_iter().filter(|it| has_unmatchable(it));
            self.warnings.extend(dead.map(|_| unmatchable(binding, property)));
        }
        if let DelimiterValue::Constant(literals) = &mut value
            && self.has(Switch::MergeWhiteSpaceClasses)
        {
            literals.alternatives.iter_mut().for_each(merge_white_space);
        }
        self.text_charset(properties, framing)?;
        let starts_line = |it: &&Literals| it.alternatives[0].contains(&Atom::Nl);
        if value.constants().iter().any(starts_line)
            || value.is_computed() && properties.find(Property::OutputNewLine).is_some()
        {
            self.need_new_line(properties, framing)?;
        }
        Ok(Some(Delimiter { value, ignore_case: self.ignore_case(properties)? }))
    }

    pub(super) fn need_new_line(
        &mut self,
        properties: &Properties,
        framing: &mut Framing,
    ) -> Result<()> {
        if self.unparses() && framing.new_line.is_none() {
            let binding = properties.require(Property::OutputNewLine)?;
            let read = |text: &str| {
                literal::parse_new_line(text).map_err(|fault| binding.error(fault.to_string()))
            };
            framing.new_line = Some(Computed::lower(binding, self, read)?);
        }
        Ok(())
    }
}

fn delimiter_literals(binding: &Binding, text: &str) -> Result<Literals> {
    let literals = literals(binding, text)?;
    let name = binding.property.map(|it| it.to_string()).unwrap_or_default();
    if literals.alternatives.is_empty() {
        return Err(binding
            .error(format!("an expression for {name} must not give the empty string"))
            .help("give `%ES;`"));
    }
    if binding.property == Some(Property::Separator) && literals.has(|atom| atom == Atom::Es) {
        return Err(binding.error(format!("{name} must not contain `%ES;`")));
    }
    Ok(literals)
}

/// Makes one class of each run of white space classes that has no fixed length.
fn merge_white_space(atoms: &mut Vec<Atom>) {
    let is_class = |atom: &Atom| matches!(atom, Atom::Wsp | Atom::WspPlus | Atom::WspStar);
    let merged = atoms.chunk_by(|a, b| is_class(a) && is_class(b)).flat_map(|run| {
        let is_open = run.iter().any(|it| matches!(it, Atom::WspPlus | Atom::WspStar));
        if is_open && run.iter().any(|it| *it != Atom::WspStar) { &[Atom::WspPlus] } else { run }
    });
    *atoms = merged.copied().collect();
}

/// Whether a literal needs white space just after a class that has taken all there is.
fn has_unmatchable(literals: &Literals) -> bool {
    let is_space = |atom: &Atom| match atom {
        Atom::Char(c) => c.is_whitespace(),
        other => matches!(other, Atom::Nl),
    };
    let mut pairs = literals.alternatives.iter().flat_map(|atoms| atoms.array_windows());
    pairs.any(|[first, second]| matches!(first, Atom::WspStar | Atom::WspPlus) && is_space(second))
}

fn unmatchable(binding: &Binding, property: Property) -> Diagnostic {
    let message = format!(
        "{property} `{}` has a literal that can never match: `%WSP*;` and `%WSP+;` take all the \
         white space, line ends too, and give none back",
        binding.text
    );
    Diagnostic::warning(Warning::UnmatchableDelimiter, binding.span, message)
        .section("6.3.1")
        .help("list the alternatives, as in `%NL; %SP;%NL;`, or trim the value")
        .into_advice()
}

/// An `if` whose results are all well-formed constants.
fn constant_arms(binding: &Binding, value: &Expr) -> Option<DelimiterValue> {
    let Some((condition, then, otherwise)) = value.as_if() else {
        return delimiter_literals(binding, value.constant()?.as_str()?)
            .ok()
            .map(DelimiterValue::Constant);
    };
    let arms = [constant_arms(binding, then)?, constant_arms(binding, otherwise)?];
    Some(DelimiterValue::If(condition.clone(), Box::new(arms)))
}
