//! Numeric-edited pictures as values of `dfdl:textNumberPattern`.

use crate::picture::{Digits, is_currency};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edited {
    pub pattern: String,
    /// The text of zero, where no digit of it is shown.
    pub zero_text: Option<String>,
    /// Where the picture has a fixed `-`. COBOL reads a `+` there too.
    pub plus_sign: Option<PlusSign>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlusSign {
    Leading,
    Trailing,
}

/// An edited picture as a number.
pub struct EditedNumber {
    pub edited: Edited,
    pub digits: Digits,
    /// Whether the pattern reads the digits as a whole number, since it cannot place their point.
    pub is_unscaled: bool,
}

/// The text on one side of the digits.
#[derive(Default)]
struct Affix {
    positive: String,
    negative: String,
}

impl Affix {
    fn new(symbols: &[char]) -> Self {
        let mut affix = Self::default();
        for symbol in symbols {
            let own = symbol.to_string();
            let (positive, negative) = match symbol {
                '+' => ("+", "-"),
                '-' => (" ", "-"),
                'C' => ("  ", "CR"),
                'D' => ("  ", "DB"),
                'B' => (" ", " "),
                _ => (&*own, &*own),
            };
            affix.positive += positive;
            affix.negative += negative;
        }
        affix
    }
}

/// A picture in its three parts.
struct Parts<'s> {
    prefix: &'s [char],
    body: &'s [char],
    suffix: &'s [char],
    /// The sign or currency symbol that moves up to the first digit.
    floating: Option<char>,
}

fn split_parts(symbols: &[char]) -> Parts<'_> {
    let can_float = |symbol: char| matches!(symbol, '+' | '-') || is_currency(symbol);
    let is_repeated = |symbol: char| symbols.iter().filter(|other| **other == symbol).count() > 1;
    let floating =
        symbols.iter().copied().find(|symbol| can_float(*symbol) && is_repeated(*symbol));
    let is_fixed = |symbol: &&char| {
        Some(**symbol) != floating && (can_float(**symbol) || "BCD".contains(**symbol))
    };
    let (prefix, rest) = symbols.split_at(symbols.iter().take_while(is_fixed).count());
    let (body, suffix) = rest.split_at(rest.len() - rest.iter().rev().take_while(is_fixed).count());
    Parts { prefix, body, suffix, floating }
}

/// Gives `None` if no pattern writes every value as COBOL does.
pub fn translate_edited(
    symbols: &[char],
    is_blank_when_zero: bool,
    decimal_point: char,
) -> Option<EditedNumber> {
    let Parts { prefix, body, suffix, floating } = split_parts(symbols);
    let suppressor = floating.or(body.iter().copied().find(|symbol| matches!(symbol, 'Z' | '*')));
    // Padding cannot go between two parts of a prefix.
    if floating.is_some() && (!prefix.is_empty() || body.first().copied() != floating) {
        return None;
    }
    let scaling = body.iter().rev().take_while(|symbol| **symbol == 'P').count();
    let pattern_symbol = |symbol: &char| match symbol {
        '9' => Some('0'),
        ',' | '.' | 'V' => Some(*symbol),
        _ => (Some(*symbol) == suppressor).then_some('#'),
    };
    let body: Option<String> = body[..body.len() - scaling].iter().map(pattern_symbol).collect();
    let body = body?;
    let (integer, fraction) = body.split_once(['.', 'V']).unwrap_or((&body, ""));
    let has_point = body.contains('.');
    let is_in_order = body.find('0').is_none_or(|first| !body[first..].contains('#'));
    if !is_in_order || fraction.contains(',') || has_point && fraction.is_empty() {
        return None;
    }
    let count = body.matches(['0', '#']).count() - usize::from(floating.is_some());
    let scale = if scaling > 0 { -(scaling as i32) } else { fraction.len() as i32 };
    let has_unseen_point = !has_point && !fraction.is_empty();
    if !(1..=38).contains(&count)
        || scaling > 0 && !fraction.is_empty()
        || has_unseen_point && integer.contains(',')
    {
        return None;
    }

    // A floating `-` has no positive text, so its place is one more for padding.
    let moves_to_prefix = floating.filter(|symbol| *symbol != '-');
    let mut integer = integer.get(usize::from(moves_to_prefix.is_some())..)?.to_owned();
    if integer.starts_with(',') && moves_to_prefix.is_some() {
        integer.replace_range(..1, "#");
    }
    if !has_regular_groups(&integer) {
        return None;
    }
    let mut before = Affix::new(floating.as_ref().map_or(prefix, std::slice::from_ref));
    if floating == Some('-') {
        before.positive.clear();
    }
    let after = Affix::new(suffix);

    // Daffodil takes `V` only between plain digits, with at most one character on each side.
    let takes_v = suppressor.is_none()
        && !integer.is_empty()
        && before.negative.len() <= 1
        && after.negative.len() <= 1;
    let is_unscaled = scaling > 0 || has_unseen_point && !takes_v;
    let point = match (has_point, has_unseen_point && takes_v) {
        (true, _) => ".",
        (false, true) => "V",
        (false, false) => "",
    };
    let number = format!("{integer}{point}{}", "0".repeat(fraction.len()));
    let start = match suppressor {
        None => before.positive.clone(),
        Some('Z') => format!("{}* ", before.positive),
        Some('*') => format!("{}**", before.positive),
        Some(_) => format!("* {}", before.positive),
    };
    let is_signed = symbols.iter().any(|symbol| "+-CD".contains(*symbol));
    let mut pattern = format!("{start}{number}{}", after.positive);
    if is_signed {
        pattern += &format!(";{}{number}{}", before.negative, after.negative);
    }

    let hides_zero = is_blank_when_zero || !body.contains('0');
    let fill = if suppressor == Some('*') && !is_blank_when_zero { '*' } else { ' ' };
    let plus_sign = match (prefix.first(), suffix.last()) {
        (Some('-'), _) => Some(PlusSign::Leading),
        (_, Some('-')) => Some(PlusSign::Trailing),
        _ => None,
    };
    let zero_text = hides_zero.then(|| write_hidden_zero(symbols, fill, decimal_point));
    Some(EditedNumber {
        edited: Edited { pattern, zero_text, plus_sign },
        digits: Digits { count: count as u32, scale, is_signed },
        is_unscaled,
    })
}

/// A pattern repeats its last two sizes of group, so commas must be where it would put them.
fn has_regular_groups(integer: &str) -> bool {
    let sizes: Vec<usize> = integer.split(',').map(str::len).collect();
    match sizes[..] {
        [] | [_] => true,
        [first, last] => (1..=last).contains(&first),
        [first, ref middle @ .., last] => {
            last > 0
                && (1..=middle[0]).contains(&first)
                && middle.iter().all(|size| *size == middle[0])
        }
    }
}

fn write_hidden_zero(symbols: &[char], fill: char, decimal_point: char) -> String {
    let written = |symbol: &char| match symbol {
        'V' | 'P' => String::new(),
        'C' | 'D' => format!("{fill}{fill}"),
        '.' if fill == '*' => decimal_point.to_string(),
        _ => fill.to_string(),
    };
    symbols.iter().map(written).collect()
}

/// The pattern for external floating point. It cannot leave the sign of the exponent blank, or
/// leave out the point.
pub fn translate_exponential(symbols: &[char]) -> Option<String> {
    let [sign, mantissa @ .., 'E', '+', '9', '9'] = symbols else { return None };
    let mantissa = mantissa.iter().collect::<String>().replace('9', "0");
    let has_inner_point = mantissa.trim_matches('.').contains('.');
    let positive = Affix::new(&[*sign]).positive;
    has_inner_point.then(|| format!("{positive}{mantissa}E+00;-{mantissa}E+00"))
}
