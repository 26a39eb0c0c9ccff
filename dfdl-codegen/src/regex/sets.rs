//! The sets of characters that have names.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::{Dialect, xml_names};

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
        ('i', Dialect::Xsd) => known(&format!("[{}]", xml_names::START)),
        ('c', Dialect::Xsd) => known(&format!("[{}{}]", xml_names::START, xml_names::LATER)),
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
        "Cs" | "gc=Cs" => Some(ClassUnicode::empty()),
        _ => look_up(&format!(r"\p{{{name}}}")),
    };
    if dialect == Dialect::Xsd {
        let category = || unicode(&format!("gc={name}")).filter(|_| name.len() <= 2);
        return name.strip_prefix("Is").map_or_else(category, xsd_block);
    }
    let lower_case = name.to_ascii_lowercase();
    let keyed_block = ["blk=", "block="].iter().find_map(|key| lower_case.strip_prefix(key));
    if let Some(set) = name.strip_prefix("In").or(keyed_block).and_then(block) {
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
        "titlecase" => look_up(r"\p{Lt}"),
        "ld" => look_up(r"[\pL\d]"),
        "l1" => Some(range(0, 0xFF)),
        "all" => Some(range(0, char::MAX.into())),
        "unknown" | "zzzz" | "sc=unknown" | "sc=zzzz" | "script=unknown" | "script=zzzz" => {
            look_up(r"[\p{Cn}\p{Co}]")
        }
        _ => name.strip_prefix("java").map_or_else(|| unicode(name), java_class),
    }
}

/// The characters for which the method `is…` of `java.lang.Character` holds.
fn java_class(method: &str) -> Option<ClassUnicode> {
    const IGNORABLE: &str = r"\x00-\x08\x0E-\x1B\x7F-\x9F\p{Cf}";
    let members = match method {
        "LowerCase" => r"\p{Lowercase}",
        "UpperCase" => r"\p{Uppercase}",
        "TitleCase" => r"\p{Lt}",
        "Digit" => r"\d",
        "Defined" => r"\P{Cn}",
        "Letter" => r"\pL",
        "LetterOrDigit" => r"\pL\d",
        "Alphabetic" => r"\p{Alphabetic}",
        "Ideographic" => r"\p{Ideographic}",
        "JavaIdentifierStart" => r"\pL\p{Nl}\p{Sc}\p{Pc}",
        "JavaIdentifierPart" => {
            &format!(r"\pL\p{{Nl}}\p{{Sc}}\p{{Pc}}\d\p{{Mn}}\p{{Mc}}{IGNORABLE}")
        }
        "UnicodeIdentifierStart" => r"\pL\p{ID_Start}",
        "UnicodeIdentifierPart" => &format!(r"\pL\p{{ID_Continue}}{IGNORABLE}"),
        "IdentifierIgnorable" => IGNORABLE,
        "SpaceChar" => r"\pZ",
        "Whitespace" => r"\t-\r\x1C-\x1F[\pZ--[\xA0\u2007\u202F]]",
        "ISOControl" => r"\p{Cc}",
        "Mirrored" => r"\p{Bidi_Mirrored}",
        _ => return None,
    };
    look_up(&format!("[{members}]"))
}

/// XML Schema 1.0 has the blocks of Unicode 3.1, and these have changed their bounds since.
fn xsd_block(name: &str) -> Option<ClassUnicode> {
    match name {
        "Specials" => look_up(r"[\uFEFF\uFFF0-\uFFFD]"),
        "ArabicPresentationForms-B" => Some(range(0xFE70, 0xFEFE)),
        "CJKUnifiedIdeographsExtensionA" => Some(range(0x3400, 0x4DB5)),
        "CJKUnifiedIdeographsExtensionB" => Some(range(0x20000, 0x2A6D6)),
        "HangulSyllables" => Some(range(0xAC00, 0xD7A3)),
        _ => block(name),
    }
}

fn block(name: &str) -> Option<ClassUnicode> {
    let key = |name: &str| name.replace([' ', '_', '-'], "").to_ascii_lowercase();
    let wanted = key(name);
    // XML Schema and Java have names that Unicode has since changed.
    let wanted = match wanted.as_str() {
        "greek" => "greekandcoptic",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        "cyrillicsupplementary" => "cyrillicsupplement",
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
