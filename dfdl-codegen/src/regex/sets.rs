//! The sets of characters that have names.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::Dialect;

/// The characters from `first` to `last`. Surrogates are not characters, and are left out.
pub(super) fn range(first: u32, last: u32) -> ClassUnicode {
    let first = char::from_u32(first).unwrap_or('\u{E000}');
    let last = char::from_u32(last).unwrap_or('\u{D7FF}');
    ClassUnicode::new((first <= last).then(|| ClassUnicodeRange::new(first, last)))
}

/// The only member of `set`.
pub(super) fn single(set: &ClassUnicode) -> Option<char> {
    match set.ranges() {
        [only] if only.start() == only.end() => Some(only.start()),
        _ => None,
    }
}

pub(super) fn complement(mut set: ClassUnicode) -> ClassUnicode {
    set.negate();
    set
}

/// A set written in the syntax of `regex_syntax`, which has the Unicode tables.
fn look_up(syntax: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(syntax).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(set)) => Some(set),
        HirKind::Literal(literal) => {
            let c = str::from_utf8(&literal.0).ok()?.chars().next()?;
            Some(range(c.into(), c.into()))
        }
        _ => None,
    }
}

fn known(syntax: &str) -> ClassUnicode {
    look_up(syntax).unwrap_or_else(ClassUnicode::empty)
}

/// What `.` matches.
pub(super) fn dot(dialect: Dialect, dot_all: bool) -> ClassUnicode {
    match dialect {
        _ if dot_all => range(0, char::MAX.into()),
        Dialect::Dfdl => known(r"[^\n\r\x{85}\x{2028}\x{2029}]"),
        Dialect::Xsd => known(r"[^\n\r]"),
    }
}

/// The characters that start an XML name, by the fifth edition of XML 1.0.
const NAME_START: &str = concat!(
    r":A-Z_a-z\xC0-\xD6\xD8-\xF6\xF8-\u02FF\u0370-\u037D\u037F-\u1FFF\u200C\u200D\u2070-\u218F",
    r"\u2C00-\u2FEF\u3001-\uD7FF\uF900-\uFDCF\uFDF0-\uFFFD\x{10000}-\x{EFFFF}",
);

/// The set that a backslash and `letter` stand for. A capital is the complement.
pub(super) fn shorthand(letter: char, dialect: Dialect) -> Option<ClassUnicode> {
    let set = match (letter.to_ascii_lowercase(), dialect) {
        ('d', _) => known(r"\d"),
        ('s', Dialect::Dfdl) => known(r"\s"),
        ('w', Dialect::Dfdl) => word(),
        ('h', Dialect::Dfdl) => known(r"[\t\p{Zs}\u180E]"),
        ('v', Dialect::Dfdl) => vertical_space(),
        ('s', Dialect::Xsd) => known(r"[ \t\n\r]"),
        ('w', Dialect::Xsd) => known(r"[^\pP\pZ\pC]"),
        ('i', Dialect::Xsd) => known(&format!("[{NAME_START}]")),
        ('c', Dialect::Xsd) => {
            known(&format!(r"[{NAME_START}\-.0-9\xB7\u0300-\u036F\u203F\u2040]"))
        }
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { complement(set) } else { set })
}

pub(super) fn word() -> ClassUnicode {
    known(r"\w")
}

pub(super) fn vertical_space() -> ClassUnicode {
    known(r"[\n-\r\x{85}\x{2028}\x{2029}]")
}

/// The set that `\p{name}` stands for.
pub(super) fn property(name: &str, dialect: Dialect) -> Option<ClassUnicode> {
    if !name.chars().all(|c| c.is_ascii_alphanumeric() || "_-= ".contains(c)) {
        return None;
    }
    let unicode = |name: &str| match name {
        "Cs" => Some(ClassUnicode::empty()),
        _ => look_up(&format!(r"\p{{{name}}}")),
    };
    if dialect == Dialect::Xsd {
        let category = || unicode(&format!("gc={name}")).filter(|_| name.len() <= 2);
        return name.strip_prefix("Is").map_or_else(category, block);
    }
    if let Some(name) = ["In", "blk=", "block="].iter().find_map(|mark| name.strip_prefix(mark))
        && let Some(set) = block(name)
    {
        return Some(set);
    }
    // The POSIX names have their Unicode meanings (Technical Standard 18, annex C).
    let name = name.strip_prefix("Is").unwrap_or(name);
    match name.to_ascii_lowercase().as_str() {
        "alnum" => look_up(r"[\p{Alphabetic}\d]"),
        "blank" => look_up(r"[\t\p{Zs}]"),
        "graph" => look_up(r"[^\s\p{Cc}\p{Cn}]"),
        "print" => look_up(r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
        "xdigit" => look_up(r"[\d\p{Hex_Digit}]"),
        "word" => Some(word()),
        _ => unicode(name),
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    let key = |name: &str| name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let wanted = key(name);
    // XML Schema has the names of Unicode 3.1.
    let wanted = match wanted.as_str() {
        "greek" => "greekandcoptic",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        "privateuse" => return look_up(r"\p{Co}"),
        "highsurrogates" | "highprivateusesurrogates" | "lowsurrogates" => {
            return Some(ClassUnicode::empty());
        }
        other => other,
    };
    // Blocks start at multiples of 16.
    let mut code = 0;
    while code <= u32::from(char::MAX) {
        match char::from_u32(code).and_then(unicode_blocks::find_unicode_block) {
            Some(found) if key(found.name()) == wanted => {
                return Some(range(found.start(), found.end()));
            }
            Some(found) => code = found.end() + 1,
            None => code += 16,
        }
    }
    None
}
