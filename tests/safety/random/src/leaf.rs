//! Simple elements whose representations keep every value.

use crate::dice::Dice;
use crate::term::{Content, Term};

/// The values that an element is given, in their canonical form.
#[derive(Clone, Copy)]
pub enum Values {
    Unsigned {
        length_bits: u32,
    },
    Signed {
        length_bits: u32,
    },
    /// From one character of the alphabet to `max_chars` of them.
    Text {
        alphabet: &'static str,
        max_chars: usize,
    },
    /// A template for [`Dice::expand`].
    Like(&'static str),
}

impl Values {
    pub fn sample(self, dice: &mut Dice) -> String {
        let word = [0, u64::MAX, 1 << 63, u64::MAX >> 1, dice.roll(), dice.roll()];
        match self {
            Self::Unsigned { length_bits } => (dice.pick(&word) >> (64 - length_bits)).to_string(),
            Self::Signed { length_bits } => {
                (dice.pick(&word) as i64 >> (64 - length_bits)).to_string()
            }
            Self::Text { alphabet, max_chars } => {
                let alphabet: Vec<char> = alphabet.chars().collect();
                (0..dice.within(1..=max_chars)).map(|_| dice.pick(&alphabet)).collect()
            }
            Self::Like(template) => dice.expand(template),
        }
    }
}

const ASCII: Values = Values::Text { alphabet: "aZ0\"'<&\\{%", max_chars: 6 };
const UNICODE: Values = Values::Text { alphabet: "a>]é€名😀", max_chars: 6 };
const DELIMITERS: Values = Values::Text { alphabet: "a~^|,1\\\"", max_chars: 8 };
const DECIMAL: Values = Values::Like("«¦-»«1¦20¦999»«¦.5¦.25¦.01»");
const FLOAT: Values = Values::Like("«0.0¦-1.5¦0.25¦1024.0¦INF¦-INF¦NaN»");
const BOOLEAN: Values = Values::Like("«true¦false»");
const INTEGER: Values =
    Values::Like("«¦-»«7¦1000¦9223372036854775808¦123456789012345678901234567890»");
const DATE: Values = Values::Like("«1970¦2000¦2037»-«01-01¦02-28¦12-31»");
const TIME: Values = Values::Like("«00¦12¦23»:«00¦59»:«00¦59»");
const DATE_TIME: Values = Values::Like("«1970¦2024»-«01-01¦12-31»T«00¦23»:59:«00¦59»");
const BYTES: Values = Values::Like("«00¦FF¦7E»«0A¦80»«00¦C3»");

/// Text that any of these lengths can hold. `¶` stands for a delimiter of the element's own.
const LENGTHS: &str = "«lengthKind=delimited  terminator=¶\
    ¦lengthKind=delimited  terminator=¶  nillable=true\
    ¦lengthKind=prefixed  prefixLengthType=«binaryPrefix¦textPrefix»  lengthUnits=«bytes¦characters»\
    ¦lengthKind=prefixed  prefixIncludesPrefixLength=yes\
    ¦lengthKind=pattern  lengthPattern=«[^~^|]*¦.*?(?=[~^|])»  terminator=¶\
    ¦lengthKind=explicit  length=«44¦{ 4 * 11 }»  lengthUnits=«bytes¦characters»  textPadKind=padChar  \
     textTrimKind=padChar  text«String¦Number¦Boolean¦Calendar»Justification=«left¦right¦center»»";

const TEXT: &[(&str, Values)] = &[
    ("type=xs:string", UNICODE),
    (
        "type=xs:string  encoding=«US-ASCII¦ISO-8859-1¦windows-1252¦{ 'UTF-8' }¦{ $dfdl:encoding }»",
        ASCII,
    ),
    (
        "type=xs:int  textNumberPattern=«#0¦#,##0¦000¦0;(0)¦0'\"'»",
        Values::Signed { length_bits: 32 },
    ),
    ("type=xs:unsignedLong  textStandardBase=«2¦8¦10¦16»", Values::Unsigned { length_bits: 40 }),
    ("type=xs:integer  textNumberCheckPolicy=«lax¦strict»", INTEGER),
    ("type=xs:decimal  textNumberPattern=«0.00¦#0.##¦0.0####E0¦000V00»", DECIMAL),
    ("type=xs:decimal  textNumberRep=zoned  textNumberPattern=«+000V00¦000V00+»", DECIMAL),
    ("type=xs:«float¦double»", FLOAT),
    ("type=xs:boolean  ignoreCase=«yes¦no»", BOOLEAN),
    (
        "type=xs:date  calendarPatternKind=explicit  calendarPattern=«yyyyMMdd¦EEE d MMMM yyyy¦yyyy.DDD»",
        DATE,
    ),
    ("type=xs:time  calendarPatternKind=explicit  calendarPattern=«HHmmss¦h:mm:ss a»", TIME),
    ("type=xs:dateTime", DATE_TIME),
];

const OTHER: &[(&str, Values)] = &[
    (
        "type=xs:string  lengthKind=delimited  terminator=¶  escapeSchemeRef=«block¦character»",
        DELIMITERS,
    ),
    (
        "type=xs:string  lengthKind=prefixed  encoding=UTF-«16BE¦16LE¦32BE»  utf16Width=variable",
        UNICODE,
    ),
    ("type=xs:string  lengthKind=prefixed  encoding=IBM037", ASCII),
    ("type=word  lengthUnits=characters", Values::Like("«abc¦\"\\\"¦123»")),
    ("type=Ordering", Values::Like("«Self¦self¦1¦\"*/\\»")),
    ("type=range  representation=binary", Values::Unsigned { length_bits: 8 }),
    (
        "type=«either¦xs:float¦xs:double»  representation=binary  byteOrder=«big¦little»Endian",
        FLOAT,
    ),
    ("type=xs:boolean  representation=binary  «¦lengthKind=explicit  length=1»", BOOLEAN),
    ("type=xs:hexBinary  «lengthKind=prefixed¦lengthKind=explicit  length=«3¦{ 1 + 2 }»»", BYTES),
    ("type=xs:integer  representation=binary  lengthKind=«prefixed¦explicit  length=14»", INTEGER),
    (
        "type=xs:decimal  representation=binary  binaryNumberRep=«packed¦ibm4690Packed¦binary»  \
         binaryDecimalVirtualPoint=2  lengthKind=«prefixed¦explicit  length=4»",
        DECIMAL,
    ),
    (
        "type=xs:date  representation=binary  binaryCalendarRep=bcd  calendarPatternKind=explicit  \
         calendarPattern=yyyyMMdd  lengthKind=explicit  length=4",
        DATE,
    ),
    ("type=xs:dateTime  representation=binary  lengthKind=explicit  length=4", DATE_TIME),
];

/// An element without a name. `delimiter` is found nowhere else.
pub fn leaf(dice: &mut Dice, delimiter: &str) -> Term {
    let (template, values) = match dice.below(3) {
        0 => {
            let (template, values) = dice.pick(TEXT);
            (format!("{template}  {LENGTHS}"), values)
        }
        1 => {
            let (template, values) = dice.pick(OTHER);
            (template.to_owned(), values)
        }
        _ => binary_integer(dice),
    };
    Term::new(Content::Simple(values), &dice.expand(&template).replace('¶', delimiter))
}

fn binary_integer(dice: &mut Dice) -> (String, Values) {
    let (name, width_bits) = dice.pick(&[("Byte", 8), ("Short", 16), ("Int", 32), ("Long", 64)]);
    let is_whole = dice.one_in(2);
    let length_bits =
        if is_whole { width_bits } else { dice.within(2..=width_bits as usize) as u32 };
    let (name, values) = match dice.one_in(2) {
        true => (name.to_lowercase(), Values::Signed { length_bits }),
        false => (format!("unsigned{name}"), Values::Unsigned { length_bits }),
    };
    let length = match is_whole {
        true => "«¦¦alignment=implicit¦leadingSkip=1¦trailingSkip=2»".to_owned(),
        false => format!(
            "lengthKind=explicit  lengthUnits=bits  length={length_bits}  alignmentUnits=bits"
        ),
    };
    let order = "byteOrder=«bigEndian¦littleEndian¦{ $dfdl:byteOrder }»";
    (format!("type=xs:{name}  representation=binary  {order}  {length}"), values)
}
