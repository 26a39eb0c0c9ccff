//! The text that is at hand of an infoset of any size. The rows that have been unparsed are cut out.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use std::io::Read;

use super::decode;
use super::document::{Origin, count_lines};
use crate::Error;
use crate::encoding::Encoding;
use crate::encoding::file::{self, Undecodable};

/// Enough to tell the encoding by.
const HEAD_BYTES: usize = 1024;

pub(super) struct Window {
    pub text: String,
    /// Where text has been cut out, and how many lines ended in it.
    cuts: Vec<(usize, u64)>,
    is_json: bool,
    encoding: Option<Encoding>,
    /// What has been read, and is not yet text.
    undecoded: Vec<u8>,
    pub read_bytes: u64,
    pub has_ended: bool,
}

impl Window {
    pub fn new(is_json: bool) -> Self {
        let (text, cuts, undecoded) = Default::default();
        Self { text, cuts, is_json, encoding: None, undecoded, read_bytes: 0, has_ended: false }
    }

    /// Reads `length_bytes` more, or to the end.
    pub fn extend(&mut self, reader: &mut dyn Read, length_bytes: usize) -> Result<(), Error> {
        self.undecoded.reserve(length_bytes.min(1 << 20));
        self.read(reader, length_bytes)?;
        while self.encoding.is_none() && !self.has_ended && !self.shows_encoding() {
            self.read(reader, 4)?;
        }
        let (encoding, mark_bytes) = match self.encoding {
            Some(encoding) => (encoding, 0),
            None if self.is_json => file::unicode_encoding(&self.undecoded),
            None => file::xml_encoding(&self.undecoded)
                .map_err(|fault| decode::explain(fault, false, Origin::of("")))?,
        };
        self.encoding = Some(encoding);
        let rest = file::decode_start(&self.undecoded[mark_bytes..], encoding, &mut self.text);
        // What is left may be the start of a character.
        if let [byte, ..] = *rest
            && (self.has_ended || rest.len() >= 4)
        {
            let fault = Undecodable::Malformed { encoding, before: String::new(), byte };
            return Err(decode::explain(fault, self.is_json, self.origin()));
        }
        self.undecoded.drain(..self.undecoded.len() - rest.len());
        Ok(())
    }

    fn read(&mut self, reader: &mut dyn Read, length_bytes: usize) -> Result<(), Error> {
        let read_bytes = reader.take(length_bytes as u64).read_to_end(&mut self.undecoded)?;
        self.read_bytes += read_bytes as u64;
        self.has_ended = read_bytes < length_bytes;
        Ok(())
    }

    /// Whether the mark of the byte order has come, and XML's declaration, if there are such.
    fn shows_encoding(&self) -> bool {
        let head = &self.undecoded[..self.undecoded.len().saturating_sub(4)];
        head.len() >= HEAD_BYTES || !head.is_empty() && (self.is_json || head.contains(&b'>'))
    }

    pub fn origin(&self) -> Origin<'_> {
        Origin { text: &self.text, cuts: &self.cuts, is_partial: !self.has_ended }
    }

    pub fn cut(&mut self, range: Range<usize>) {
        let is_inside = |cut: &mut (usize, u64)| (range.start..=range.end).contains(&cut.0);
        let joined: u64 = self.cuts.extract_if(.., is_inside).map(|cut| cut.1).sum();
        self.cuts.iter_mut().filter(|cut| cut.0 > range.end).for_each(|cut| cut.0 -= range.len());
        self.cuts.push((range.start, joined + count_lines(&self.text[range.clone()])));
        self.text.drain(range);
    }
}
