//! Variations of data, at the places where its schema's delimiters are.

use std::collections::BTreeSet;
use std::ops::Range;

use dfdl_random::Dice;
use dfdl_runtime::__internal::{Atom, literal};

use super::choose;
use super::components::Reach;

const LINE_ENDS: [(&str, &str); 4] =
    [("CRLF", "\r\n"), ("LF", "\n"), ("CR", "\r"), ("NEL", "\u{85}")];

/// The bytes that the separators and terminators of a schema are likely to be.
#[derive(Default)]
pub struct Delimiters(BTreeSet<Vec<u8>>);

impl Delimiters {
    pub fn new(reach: &Reach<'_>) -> Self {
        let mut delimiters = BTreeSet::new();
        for component in &reach.components {
            let value = |name| reach.value(component, name).unwrap_or_default();
            let separator =
                if component.tags.contains(&"sequence") { value("separator") } else { "" };
            for list in
                [separator, value("terminator")].into_iter().filter(|it| !it.starts_with('{'))
            {
                for atoms in list.split_whitespace().filter_map(|it| literal::parse(it).ok()) {
                    delimiters
                        .extend(["\n", "\r\n"].map(|end| spell(&atoms, end, value("encoding"))));
                }
            }
        }
        delimiters.remove(&Vec::new());
        Self(delimiters)
    }

    /// Where they are in the data, taking the longest at each place.
    fn locate(&self, data: &[u8]) -> Vec<Range<usize>> {
        let (mut found, mut start) = (Vec::new(), 0);
        while start < data.len() {
            let lengths = self.0.iter().filter(|it| data[start..].starts_with(it)).map(Vec::len);
            let length = lengths.max();
            found.extend(length.map(|length| start..start + length));
            start += length.unwrap_or(1);
        }
        found
    }
}

/// Any encoding but UTF-16 is taken to be like UTF-8. If it is not, the bytes are just not found.
fn spell(atoms: &[Atom], line_end: &str, encoding: &str) -> Vec<u8> {
    let encode = |text: &str| match encoding.to_ascii_uppercase().as_str() {
        "UTF-16" | "UTF-16BE" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        "UTF-16LE" => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ => text.as_bytes().to_vec(),
    };
    let spell_atom = |atom: &Atom| match atom {
        Atom::Char(c) => encode(&c.to_string()),
        Atom::Byte(byte) => vec![*byte],
        Atom::Nl => encode(line_end),
        Atom::Wsp | Atom::WspPlus => encode(" "),
        _ => Vec::new(),
    };
    atoms.iter().flat_map(spell_atom).collect()
}

/// Gives a description and other data, or `None` if the data is empty.
pub fn vary_data(
    data: &[u8],
    delimiters: &Delimiters,
    dice: &mut Dice,
) -> Option<(String, Vec<u8>)> {
    let splice = |range: Range<usize>, bytes: &[u8]| {
        [&data[..range.start], bytes, &data[range.end..]].concat()
    };
    let cut = |length: usize| (format!("cut to {length} bytes"), data[..length].to_vec());
    let end = data.len().checked_sub(1)? + 1;
    let mut variations = vec![cut(if dice.one_in(2) { end - 1 } else { dice.below(end) })];

    let found = delimiters.locate(data);
    if let (Some(any), Some(last)) = (choose(dice, &found), found.last()) {
        let delimiter = &data[any.clone()];
        let doubled = splice(any.end..any.end, delimiter);
        variations.push((format!("the delimiter at {} doubled", any.start), doubled));
        // In a file of lines, the end of the last record is before the last delimiter.
        let place = if last.end == end && dice.one_in(2) { last.start } else { end };
        let added = splice(place..place, delimiter);
        variations.push((format!("the delimiter at {} added at {place}", any.start), added));
        variations.push(cut(if dice.one_in(2) { any.start } else { any.end }));

        let starts = [0].into_iter().chain(found.iter().map(|it| it.end));
        let ends = found.iter().map(|it| it.start).chain([end]);
        let fields = starts.zip(ends).map(|(start, end)| start..end).filter(|it| !it.is_empty());
        if let Some(field) = choose(dice, fields) {
            variations.push((format!("the field at {} emptied", field.start), splice(field, &[])));
        }
    }
    if let Ok(text) = str::from_utf8(data) {
        let (name, line_end) = dice.pick(&LINE_ENDS);
        let lines: Vec<&str> =
            text.split('\n').map(|it| it.strip_suffix('\r').unwrap_or(it)).collect();
        if lines.len() > 1 {
            variations.push((format!("{name} line ends"), lines.join(line_end).into_bytes()));
        } else if !found.is_empty() {
            variations.push((format!("a final {name}"), splice(end..end, line_end.as_bytes())));
        }
    }
    choose(dice, variations.into_iter().filter(|(_, varied)| varied != data))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn data_is_varied_at_the_delimiters_of_its_schema() {
        let documents = crate::documents::tests::read(
            "<dfdl:format terminator='%NL;'/>",
            "<xs:element name='r'><xs:complexType><xs:sequence dfdl:separator='%#x2C; ::'/>\
             </xs:complexType></xs:element>",
        );
        let delimiters = Delimiters::new(&Reach::new(&documents, None));
        let data = b"a;b::c,d\r\n";
        let vary = |seed| vary_data(data, &delimiters, &mut Dice(seed));
        let variations: BTreeMap<_, _> = (0..1000).filter_map(vary).collect();
        for (description, varied) in [
            ("cut to 9 bytes", "a;b::c,d\r"),
            ("the field at 0 emptied", "::c,d\r\n"),
            ("the delimiter at 3 doubled", "a;b::::c,d\r\n"),
            ("the delimiter at 6 added at 8", "a;b::c,d,\r\n"),
            ("the delimiter at 8 added at 10", "a;b::c,d\r\n\r\n"),
            ("LF line ends", "a;b::c,d\n"),
        ] {
            assert_eq!(variations[description], varied.as_bytes());
        }
        assert!(variations.values().all(|varied| varied != data));
        assert_eq!(vary_data(b"", &delimiters, &mut Dice(0)), None);
    }
}
