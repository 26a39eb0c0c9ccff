//! A computed delimiter, which is used again and again and seldom changes.

use core::cell::RefCell;

use super::Delimiter;
use crate::encoding::Charset;
use crate::error::fault::Fault;
use crate::value::Text;

/// The latest delimiter that one expression gave, with its text.
#[derive(Debug, Default)]
pub struct DelimiterCache(RefCell<Option<(Text<'static>, Delimiter)>>);

impl DelimiterCache {
    /// What [`Delimiter::parse`] gives. `ignore_case` must be the same in each call.
    pub fn get(&self, text: &str, charset: Charset, ignore_case: bool) -> Result<Delimiter, Fault> {
        let mut latest = self.0.borrow_mut();
        if let Some((known, delimiter)) = &*latest
            && *known == text
            && delimiter.charset() == charset
        {
            return Ok(delimiter.clone());
        }
        let delimiter = Delimiter::parse(text, charset, ignore_case)?;
        *latest = Some((Text::copied(text), delimiter.clone()));
        Ok(delimiter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::Reader;
    use crate::encoding::Encoding;

    #[test]
    fn follows_the_text_and_the_encoding() {
        let cache = DelimiterCache::default();
        let matches = |text, name, data: &[u8]| {
            let charset = Charset::new(Encoding::from_name(name, false).unwrap(), true);
            let delimiter = cache.get(text, charset, false).unwrap();
            delimiter.match_bits(&Reader::new(data, 8), 0) == Ok(Some(8))
        };
        assert!(matches("+", "ASCII", b"+") && matches("+", "ASCII", b"+"));
        assert!(matches(":", "ASCII", b":") && !matches(":", "ASCII", b"+"));
        assert!(matches(":", "IBM037", b"\x7A"));
    }
}
