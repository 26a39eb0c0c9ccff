//! Compares the infoset that a case expects with the one that was parsed.

use std::fs;
use std::path::Path;
use std::str::FromStr;

use dfdl_runtime::__internal::facet;
use dfdl_runtime::{Date, DateTime, Decimal, Time};

use crate::files::Files;
use crate::xml::{self, Node};

/// The most characters of a value that a message quotes.
const QUOTED_CHARACTERS: usize = 60;

pub struct Comparison<'a> {
    /// The name of the type of the simple element at a path. It is asked only where texts differ.
    pub type_at: &'a dyn Fn(&[&str]) -> Option<&'static str>,
    /// Where the blobs of the expected infoset are.
    pub files: &'a Files,
    /// Where those of the actual one are.
    pub blob_folder: &'a Path,
}

impl Comparison<'_> {
    /// Describes the first difference.
    pub fn run(&self, expected: &Node, actual: &Node) -> Result<(), String> {
        let (wanted, found) = (expected.local_name(), actual.local_name());
        if wanted != found {
            return Err(format!("expected the root element {wanted}, found {found}"));
        }
        self.content(&mut vec![wanted], expected, actual).map_err(|rest| format!("/{wanted}{rest}"))
    }

    /// An error continues the path of these elements, and then says what differs.
    fn content<'e>(
        &self,
        path: &mut Vec<&'e str>,
        expected: &'e Node,
        actual: &Node,
    ) -> Result<(), String> {
        let is_nil = |element: &Node| xml::xsi(element, "nil").and_then(xml::boolean) == Some(true);
        match (is_nil(expected), is_nil(actual)) {
            (true, false) => return Err(format!(": expected nil, found {}", describe(actual))),
            (false, true) => return Err(format!(": expected {}, found nil", describe(expected))),
            _ => {}
        }
        for (index, wanted) in expected.children.iter().enumerate() {
            let name = wanted.local_name();
            let Some(found) = actual.children.get(index) else {
                return Err(format!(": the element {name} is missing"));
            };
            if found.local_name() != name {
                return Err(format!(": expected the element {name}, found {}", found.local_name()));
            }
            path.push(name);
            self.content(path, wanted, found).map_err(|rest| {
                let is_namesake = |child: &&Node| child.local_name() == name;
                match expected.children.iter().filter(is_namesake).count() {
                    1 => format!("/{name}{rest}"),
                    _ => {
                        let number = expected.children[..=index].iter().filter(is_namesake).count();
                        format!("/{name}[{number}]{rest}")
                    }
                }
            })?;
            path.pop();
        }
        if let Some(extra) = actual.children.get(expected.children.len()) {
            return Err(format!(": the element {} is not expected", extra.local_name()));
        }
        let is_simple = actual.children.is_empty() && !is_nil(actual);
        let is_same = expected.characters() == actual.characters()
            || match is_simple.then(|| (self.type_at)(path)).flatten() {
                Some(type_name) => self.same_value(type_name, expected, actual.characters()),
                None => xml::is_space(expected.characters()) && xml::is_space(actual.characters()),
            };
        if is_same {
            return Ok(());
        }
        let (wanted, found) = (expected.characters(), actual.characters());
        let same = wanted.chars().zip(found.chars()).take_while(|(a, b)| a == b).count();
        let skipped = same.saturating_sub(QUOTED_CHARACTERS / 2);
        Err(format!(": expected {}, found {}", quote(wanted, skipped), quote(found, skipped)))
    }

    fn same_value(&self, type_name: &str, expected: &Node, found: &str) -> bool {
        let (text, wanted) = (expected.characters(), expected.characters().trim());
        let is_typed = xml::xsi(expected, "type").is_some();
        match type_name {
            "string" => same_string(text, found),
            "anyURI" => self.same_blob(wanted, found),
            "hexBinary" => wanted.eq_ignore_ascii_case(found),
            "float" => wanted == found || same::<f32>(wanted, found),
            "double" => wanted == found || same::<f64>(wanted, found),
            "date" => same_instant::<Date>(wanted, found),
            "time" => same_instant::<Time>(wanted, found),
            "dateTime" => same_instant::<DateTime>(wanted, found),
            "boolean" => is_typed && xml::boolean(wanted) == xml::boolean(found),
            _ => is_typed && same::<Decimal>(wanted, found),
        }
    }

    fn same_blob(&self, wanted: &str, found: &str) -> bool {
        let found = self.blob_folder.join(found.rsplit('/').next().unwrap_or(found));
        self.files.read(wanted).is_ok_and(|wanted| fs::read(found).is_ok_and(|blob| blob == wanted))
    }
}

fn same<T: FromStr + PartialEq>(wanted: &str, found: &str) -> bool {
    matches!((wanted.parse::<T>(), found.parse::<T>()), (Ok(a), Ok(b)) if a == b)
}

/// Calendars are equal as instants, but one with a zone never equals one without. They are compared
/// to the millisecond, as finer accuracy is implementation-defined (section 13.11.1).
fn same_instant<T: Copy + FromStr + Into<DateTime>>(wanted: &str, found: &str) -> bool {
    let read = |text: &str| {
        let (whole, rest) = text.split_once('.').unwrap_or((text, ""));
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let point = if digits > 0 { "." } else { "" };
        let text = format!("{whole}{point}{}{}", &rest[..digits.min(3)], &rest[digits..]);
        let value: DateTime = text.parse::<T>().ok()?.into();
        Some((value.offset_minutes().is_some(), facet::instant(&value)))
    };
    read(wanted).is_some_and(|wanted| Some(wanted) == read(found))
}

/// Daffodil's infosets have a line feed for each CR and CRLF, so the expected text may too.
fn same_string(wanted: &str, found: &str) -> bool {
    let restore = |text: &str| text.replace('\u{E00D}', "\r");
    let (wanted, found) = (restore(wanted), restore(found));
    wanted == found || wanted == found.replace("\r\n", "\n").replace('\r', "\n")
}

fn describe(element: &Node) -> String {
    match element.children.first() {
        Some(child) => format!("the element {}", child.local_name()),
        None => quote(element.characters(), 0),
    }
}

fn quote(text: &str, skipped: usize) -> String {
    let mut rest = text.chars().skip(skipped);
    let shown: String = rest.by_ref().take(QUOTED_CHARACTERS).collect();
    let ellipsis = |is_cut| if is_cut { "..." } else { "" };
    format!("{}{shown:?}{}", ellipsis(skipped > 0), ellipsis(rest.next().is_some()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Elements named `b` have the type.
    fn compare(type_name: &'static str, expected: &str, actual: &str) -> Result<(), String> {
        let type_at = &|path: &[&str]| matches!(path, ["b"] | ["a", "b"]).then_some(type_name);
        let comparison =
            Comparison { type_at, files: &Files::default(), blob_folder: Path::new("") };
        comparison.run(&xml::parse(expected).unwrap(), &xml::parse(actual).unwrap())
    }

    fn same_as(type_name: &'static str, attribute: &str, wanted: &str, found: &str) -> bool {
        compare(type_name, &format!("<b {attribute}>{wanted}</b>"), &format!("<b>{found}</b>"))
            .is_ok()
    }

    #[test]
    fn prefixes_and_space_between_elements_do_not_count() {
        let actual = "<a><b>1</b><c/></a>";
        assert_eq!(compare("int", "<p:a>\n <p:b>1</p:b>\n <c> </c>\n</p:a>", actual), Ok(()));
    }

    #[test]
    fn the_first_difference_is_described() {
        let actual = "<a><b>x</b><b xsi:nil='true'/></a>";
        for (expected, message) in [
            ("<z/>", "expected the root element z, found a"),
            ("<a><b>x</b></a>", "/a: the element b is not expected"),
            ("<a><c>x</c></a>", "/a: expected the element c, found b"),
            ("<a><b>x</b><b xsi:nil='1'/><c/></a>", "/a: the element c is missing"),
            ("<a><b> x</b></a>", r#"/a/b: expected " x", found "x""#),
            ("<a><b>x</b><b/></a>", r#"/a/b[2]: expected "", found nil"#),
            ("<a><b xsi:nil='true'/></a>", r#"/a/b: expected nil, found "x""#),
        ] {
            assert_eq!(compare("string", expected, actual), Err(message.to_owned()));
        }
    }

    #[test]
    fn the_type_decides_how_values_compare() {
        assert!(same_as("hexBinary", "", "0aff", "0AFF") && !same_as("string", "", "0aff", "0AFF"));
        assert!(same_as("double", "", "150", "1.5E2") && !same_as("string", "", "150", "1.5E2"));
        assert!(same_as("float", "", "0.10000000001", "0.1") && same_as("float", "", "NaN", "NaN"));
        assert!(!same_as("double", "", "0.10000000001", "0.1"));
        assert!(same_as("decimal", "xsi:type='xs:decimal'", "+1.50", "1.5"));
        assert!(!same_as("decimal", "", "1.50", "1.5") && !same_as("int", "", "01", "1"));
        assert!(same_as("boolean", "xsi:type='xs:boolean'", "1", "true"));
    }

    #[test]
    fn calendars_compare_by_value_and_need_a_zone_on_both_sides_or_neither() {
        for (type_name, wanted, found, is_same) in [
            ("time", "10:00:00.500+00:00", "10:00:00.5Z", true),
            ("time", "10:00:00.000", "10:00:00", true),
            ("dateTime", "2001-01-01T00:30:00+01:00", "2000-12-31T23:30:00Z", true),
            ("time", "10:00:00", "10:00:00Z", false),
            ("date", "2001-01-01+00:00", "2001-01-01", false),
            ("dateTime", "2001-01-01T10:00:00", "2001-01-01T10:00:00Z", false),
            ("time", "10:00:00Z", "10:00:00+01:00", false),
            ("time", "10:00:00.123", "10:00:00.123456", true),
            ("time", "10:00:00.123", "10:00:00.124", false),
            ("time", "noon", "midnight", false),
        ] {
            assert_eq!(same_as(type_name, "", wanted, found), is_same, "{wanted} and {found}");
        }
    }

    #[test]
    fn carriage_returns_may_be_folded_but_not_invented() {
        assert!(same_as("string", "", "a\nb\nc", "a&#xD;\nb&#xD;c"));
        assert!(same_as("string", "", "a&#xE00D;", "a&#xD;"));
        assert!(!same_as("string", "", "a&#xE00D;", "a\n"));
    }

    #[test]
    fn blobs_compare_by_content() {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in [("wanted", "ab"), ("same", "ab"), ("other", "ac")] {
            fs::write(folder.path().join(name), content).unwrap();
        }
        let files = Files { beside: folder.path().to_owned(), search_paths: Vec::new() };
        let comparison =
            Comparison { type_at: &|_| None, files: &files, blob_folder: folder.path() };
        assert!(comparison.same_blob("wanted", "file:///anywhere/same"));
        assert!(!comparison.same_blob("wanted", "other") && !comparison.same_blob("lost", "lost"));
    }
}
