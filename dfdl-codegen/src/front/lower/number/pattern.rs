//! The syntax of `dfdl:textNumberPattern` (section 13.6.1.1).

use dfdl_runtime::__internal::Decimal;
use dfdl_runtime::__internal::number::PadPosition;

/// Keeps every count of digits, and the sum of any few, well within 16 bits.
const MAX_LENGTH: usize = 2000;

/// The error says what is wrong with the pattern.
type Result<T> = std::result::Result<T, String>;

#[derive(Debug, Clone)]
pub struct Pattern {
    pub positive: Subpattern,
    /// Only its affixes count, and sometimes the position of its padding.
    pub negative: Option<Subpattern>,
}

#[derive(Debug, Clone, Default)]
pub struct Subpattern {
    pub prefix: String,
    pub number: Number,
    pub suffix: String,
    pub pad: Option<(char, PadPosition)>,
}

/// What is between the affixes.
#[derive(Debug, Clone, Default)]
pub struct Number {
    /// The `#` and digits before the decimal separator, or on both sides of a `V`.
    pub integer: String,
    /// The `#` and digits after the decimal separator.
    pub fraction: String,
    pub has_point: bool,
    /// The least and the greatest number of significant digits, if there is an `@`.
    pub significant: Option<(u16, u16)>,
    /// The digits in the last group and in each one before it.
    pub grouping: Option<(u16, u16)>,
    /// The power of ten that `V` or `P` divides the data by.
    pub scale: Option<i16>,
    /// The least number of digits in the exponent, and whether it has a `+`.
    pub exponent: Option<(u16, bool)>,
    /// The characters that stand for one in the data.
    pub width: usize,
}

fn required_digits(places: &str) -> u16 {
    places.bytes().filter(u8::is_ascii_digit).count() as u16
}

impl Number {
    pub fn min_integer_digits(&self) -> u16 {
        required_digits(&self.integer)
    }

    pub fn min_fraction_digits(&self) -> u16 {
        required_digits(&self.fraction)
    }

    /// What the digits spell, which is zero unless they give a rounding increment.
    pub fn increment(&self) -> Decimal {
        let digits = format!("0{}.{}", self.integer, self.fraction).replace(['#', '@'], "0");
        digits.parse().unwrap_or_default()
    }
}

impl Pattern {
    pub fn parse(text: &str) -> Result<Self> {
        if text.chars().count() > MAX_LENGTH {
            return Err(format!("it is longer than the limit of {MAX_LENGTH} characters"));
        }
        let mut reader = Reader { rest: text };
        let positive = reader.subpattern()?;
        if positive.number.integer.is_empty() && positive.number.fraction.is_empty() {
            return Err("the positive subpattern must have a digit, a `#` or an `@`".to_owned());
        }
        let has_negative = reader.eat(';') && !reader.rest.is_empty();
        let negative = has_negative.then(|| reader.subpattern()).transpose()?;
        match reader.peek() {
            None => Ok(Self { positive, negative }),
            Some(c) => Err(format!("`{c}` is out of place; as literal text it must be quoted")),
        }
    }
}

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    fn next(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn eat(&mut self, c: char) -> bool {
        self.peek() == Some(c) && self.next().is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn subpattern(&mut self) -> Result<Subpattern> {
        let mut pad = None;
        self.pad(PadPosition::BeforePrefix, &mut pad)?;
        let prefix = self.affix(true)?;
        self.pad(PadPosition::AfterPrefix, &mut pad)?;
        let number = self.number()?;
        self.pad(PadPosition::BeforeSuffix, &mut pad)?;
        let suffix = self.affix(false)?;
        self.pad(PadPosition::AfterSuffix, &mut pad)?;
        Ok(Subpattern { prefix, number, suffix, pad })
    }

    fn pad(&mut self, position: PadPosition, pad: &mut Option<(char, PadPosition)>) -> Result<()> {
        if !self.eat('*') {
            return Ok(());
        }
        let character = match self.next() {
            None => return Err("a pad character must follow the `*`".to_owned()),
            // The grammar has no quoted pad character, but ICU does.
            Some('\'') => {
                let quoted = self.quoted()?;
                quoted
                    .parse()
                    .map_err(|_| format!("the padding `{quoted}` is not one character"))?
            }
            Some(c) => c,
        };
        match pad.replace((character, position)) {
            None => Ok(()),
            Some(_) => Err("a subpattern can have only one pad specifier".to_owned()),
        }
    }

    /// The text that an opening quote begins. Two quotes in a row stand for one.
    fn quoted(&mut self) -> Result<String> {
        if self.eat('\'') {
            return Ok("'".to_owned());
        }
        let mut text = String::new();
        loop {
            match self.next() {
                None => return Err("a quote is not closed".to_owned()),
                Some('\'') if !self.eat('\'') => return Ok(text),
                Some(c) => text.push(c),
            }
        }
    }

    fn affix(&mut self, is_prefix: bool) -> Result<String> {
        let mut text = String::new();
        loop {
            // Existing schemas leave a `V` or a `P` unquoted where no digit is next to it.
            let starts_number = is_prefix
                && self.rest.trim_start_matches(['V', 'P']).starts_with(|c: char| is_place(c));
            match self.peek() {
                None | Some('0'..='9' | '#' | '@' | '.' | ',' | ';' | '*') => return Ok(text),
                Some(_) if starts_number => return Ok(text),
                Some(_) if self.eat('\'') => text += &self.quoted()?,
                Some(_) => text.extend(self.next()),
            }
        }
    }

    fn number(&mut self) -> Result<Number> {
        let whole = self.take_while(|c| is_place(c) || matches!(c, ',' | 'V' | 'P'));
        let has_point = self.eat('.');
        let fraction = if has_point { self.take_while(is_place) } else { "" };
        let mut number = Number {
            integer: whole.replace([',', 'V', 'P'], ""),
            fraction: fraction.to_owned(),
            has_point,
            significant: None,
            grouping: grouping(whole)?,
            scale: scale(whole)?,
            exponent: self.exponent(),
            width: whole.replace(['V', 'P'], "").len() + usize::from(has_point) + fraction.len(),
        };
        if let Some((digits, plus_sign)) = number.exponent {
            number.width += 1 + usize::from(digits) + usize::from(plus_sign);
        }
        if number.integer.contains('@') || fraction.contains('@') {
            number.significant = Some(significant_digits(&number)?);
        } else if number.integer.trim_start_matches('#').contains('#') {
            return Err("a `#` cannot follow a digit in the integer part".to_owned());
        } else if fraction.trim_end_matches('#').contains('#') {
            return Err("a digit cannot follow a `#` in the fraction".to_owned());
        }
        if number.scale.is_some() && has_point {
            return Err("`V` and `P` cannot go with a decimal separator".to_owned());
        }
        if has_point && self.rest.starts_with(['V', 'P']) {
            return Err("`V` and `P` cannot follow a fraction unless they are quoted".to_owned());
        }
        if number.exponent.is_some() && (number.grouping.is_some() || whole.contains('P')) {
            return Err("an exponent cannot go with a grouping separator or a `P`".to_owned());
        }
        Ok(number)
    }

    /// An `E` that no digit follows belongs to the suffix.
    fn exponent(&mut self) -> Option<(u16, bool)> {
        let mut ahead = Reader { rest: self.rest.strip_prefix('E')? };
        let plus_sign = ahead.eat('+');
        let digits = ahead.take_while(|c| c == '0').len() as u16;
        (digits > 0).then(|| {
            self.rest = ahead.rest;
            (digits, plus_sign)
        })
    }
}

/// Whether `c` holds the place of a digit.
fn is_place(c: char) -> bool {
    matches!(c, '0'..='9' | '#' | '@')
}

fn grouping(whole: &str) -> Result<Option<(u16, u16)>> {
    let Some((_, groups)) = whole.split_once(',') else { return Ok(None) };
    if whole.contains(['V', 'P']) {
        return Err("`V` and `P` cannot go with a grouping separator".to_owned());
    }
    let mut sizes = groups.rsplit(',').map(|group| group.len() as u16);
    if sizes.clone().any(|size| size == 0) {
        return Err("a digit or a `#` must follow each grouping separator".to_owned());
    }
    Ok(sizes.next().map(|last| (last, sizes.next().unwrap_or(last))))
}

fn scale(whole: &str) -> Result<Option<i16>> {
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    if let Some((before, after)) = whole.split_once('V') {
        if before.contains('P') || !is_digits(after) {
            return Err("only digits can follow a `V`, and no `P` can go with it".to_owned());
        }
        return Ok(Some(after.len() as i16));
    }
    let (after, before) = (whole.trim_start_matches('P'), whole.trim_end_matches('P'));
    if !whole.contains('P') {
        Ok(None)
    } else if is_digits(after) {
        Ok(Some(whole.len() as i16))
    } else if !before.contains('P') {
        Ok(Some(before.len() as i16 - whole.len() as i16))
    } else {
        Err("every `P` must be at the end of the number, or at its start with only digits after"
            .to_owned())
    }
}

fn significant_digits(number: &Number) -> Result<(u16, u16)> {
    let counted = number.integer.trim_start_matches('#');
    let required = counted.trim_end_matches('#');
    if number.has_point || number.scale.is_some() || required.contains(|c| c != '@') {
        return Err("`@` cannot go with a digit, a decimal separator, `V` or `P`, and no `#` can \
                    come between two of them"
            .to_owned());
    }
    Ok((required.len() as u16, counted.len() as u16))
}
