//! The folding of long lines.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use memchr::memmem;

use super::{Consumed, Decoded, Layer, LayerError};
use crate::error::fault::fault;

const CRLF: &[u8] = b"\r\n";
const IMF_LINE_BYTES: usize = 78;
const ICALENDAR_LINE_BYTES: usize = 75;

/// The layers `lineFolded_IMF` and `lineFolded_iCalendar`. They take all their input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineFolded {
    /// RFC 2822: a fold is a line break before a space or tab of the content.
    Imf,
    /// RFC 5545: a fold is a line break and one space or tab, anywhere.
    ICalendar,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Folds at the last run of blanks that keeps the line short enough, or else at the first.
fn fold_imf(mut line: &[u8], out: &mut Vec<u8>) {
    while line.len() > IMF_LINE_BYTES {
        let can_fold = |&at: &usize| is_blank(&line[at]) && !is_blank(&line[at - 1]);
        let mut places = (1..=IMF_LINE_BYTES).rev().chain(IMF_LINE_BYTES + 1..line.len());
        // A line of blanks alone would be read as the end of a header.
        let Some(at) = places.find(can_fold).filter(|&at| !line[at..].iter().all(is_blank)) else {
            break;
        };
        out.extend_from_slice(&line[..at]);
        out.extend_from_slice(CRLF);
        line = &line[at..];
    }
    out.extend_from_slice(line);
}

fn fold_icalendar(mut line: &[u8], follows_break: bool, out: &mut Vec<u8>) {
    // A leading blank would be taken for a fold, unless a real one comes before it.
    let mut room_bytes =
        if follows_break && line.first().is_some_and(is_blank) { 0 } else { ICALENDAR_LINE_BYTES };
    while line.len() > room_bytes {
        let starts_character = |&at: &usize| line[at] & 0xC0 != 0x80;
        let at = (0..=room_bytes).rev().take(4).find(starts_character).unwrap_or(room_bytes);
        out.extend_from_slice(&line[..at]);
        out.extend_from_slice(b"\r\n ");
        (line, room_bytes) = (&line[at..], ICALENDAR_LINE_BYTES - 1);
    }
    out.extend_from_slice(line);
}

impl Layer for LineFolded {
    /// The content is no longer than the input, so the limit does not apply.
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let fold_bytes = CRLF.len() + usize::from(*self == Self::ICalendar);
        let (mut unfolded, mut start) = (Vec::new(), 0);
        for at in memmem::find_iter(input, CRLF) {
            if input.get(at + CRLF.len()).is_some_and(is_blank) {
                unfolded.extend_from_slice(&input[start..at]);
                start = at + fold_bytes;
            }
        }
        let content = if start == 0 {
            Cow::Borrowed(input)
        } else {
            unfolded.extend_from_slice(&input[start..]);
            Cow::Owned(unfolded)
        };
        Ok(Decoded::new(content, Consumed::Bytes(input.len())))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        let mut start = 0;
        for end in memmem::find_iter(content, CRLF).chain([content.len()]) {
            if start > 0 {
                out.extend_from_slice(CRLF);
            }
            match self {
                Self::Imf => fold_imf(&content[start..end], out),
                Self::ICalendar => fold_icalendar(&content[start..end], start > 0, out),
            }
            start = end + CRLF.len();
        }
        Ok(())
    }
}

/// A layer whose content is one line, folds and all. Its line break is consumed and written.
#[derive(Debug, Clone, Copy)]
pub struct FoldedLine;

impl Layer for FoldedLine {
    fn decode<'a>(&mut self, input: &'a [u8], _: usize) -> Result<Decoded<'a>, LayerError> {
        let ends_line = |at: &usize| !input.get(at + CRLF.len()).is_some_and(is_blank);
        let end = memmem::find_iter(input, CRLF).find(ends_line).ok_or(LayerError {
            fault: fault!(Processing, "the end of the folded line was not found"),
            truncated: true,
        })?;
        Ok(Decoded::new(&input[..end], Consumed::Bytes(end + CRLF.len())))
    }

    fn encode(&mut self, content: &[u8], out: &mut Vec<u8>) -> Result<(), LayerError> {
        out.extend_from_slice(content);
        out.extend_from_slice(CRLF);
        Ok(())
    }
}
