//! Finds the infosets in a stream of them.

use std::io::{self, BufRead};

/// Ends each XML infoset in a stream. XML cannot hold it.
pub const XML_END: u8 = 0;

/// The next infoset, which is read no further than its end. `None` if only white space remains.
pub fn next_infoset(input: &mut dyn BufRead, is_json: bool) -> io::Result<Option<Vec<u8>>> {
    let (mut infoset, mut json) = (Vec::new(), Json::default());
    loop {
        let bytes = match input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            outcome => outcome?,
        };
        let last = bytes.iter().position(|&byte| byte == XML_END || is_json && json.ends_at(byte));
        let length_bytes = last.map_or(bytes.len(), |last| last + 1);
        infoset.extend_from_slice(&bytes[..length_bytes]);
        input.consume(length_bytes);
        if last.is_some() || length_bytes == 0 {
            let text = infoset.strip_suffix(&[XML_END]).unwrap_or(&infoset).trim_ascii();
            if !text.is_empty() || length_bytes == 0 {
                return Ok((!text.is_empty()).then(|| text.to_vec()));
            }
            infoset.clear();
        }
    }
}

#[derive(Default)]
struct Json {
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
}

impl Json {
    /// Takes a byte, and tells whether it closes the outermost object.
    fn ends_at(&mut self, byte: u8) -> bool {
        match byte {
            _ if std::mem::take(&mut self.is_escaped) => {}
            b'"' => self.is_in_string = !self.is_in_string,
            _ if self.is_in_string => self.is_escaped = byte == b'\\',
            b'{' => self.depth += 1,
            b'}' => {
                self.depth = self.depth.saturating_sub(1);
                return self.depth == 0;
            }
            _ => {}
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(text: &str, is_json: bool) -> Vec<String> {
        let mut input = io::BufReader::with_capacity(1, text.as_bytes());
        let infosets = std::iter::from_fn(|| next_infoset(&mut input, is_json).unwrap());
        infosets.map(|bytes| String::from_utf8(bytes).unwrap()).collect()
    }

    #[test]
    fn xml_is_split_at_nul() {
        assert_eq!(split("<a>}</a>\n\0\0 <b/>", false), ["<a>}</a>", "<b/>"]);
        assert_eq!(split("<a/>\0\n", false), ["<a/>"]);
    }

    #[test]
    fn json_is_split_after_each_object() {
        let first = r#"{"a":{"b":"\"}\\"}}"#;
        assert_eq!(split(&format!("{first}\n\0{{}} {{"), true), [first, "{}", "{"]);
    }
}
