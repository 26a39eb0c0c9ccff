//! The characters of one piece of text, at any position in it.
//!
//! Only an encoding with shift bytes needs to know where the piece starts: a byte there is a
//! character or half of one, according to the last shift byte before it.

use core::cell::Cell;

use super::Reader;
use crate::encoding::shifted::{LEAST_HALF, SHIFT_IN, SHIFT_OUT, is_shift};
use crate::encoding::{Charset, Encoding, Shifted};
use crate::fault::Fault;

/// Looking for a shift byte is much cheaper than a step of parsing.
const BYTES_PER_STEP: usize = 64;

/// The data from some position to the reader's limit, in one encoding.
pub(crate) struct Characters<'r, 'a> {
    pub r: &'r Reader<'a>,
    pub charset: Charset,
    start_bits: usize,
    /// The latest position that was looked at, and whether it is inside a run.
    latest: Cell<Option<(usize, bool)>>,
}

impl<'r, 'a> Characters<'r, 'a> {
    #[inline]
    pub fn new(r: &'r Reader<'a>, start_bits: usize, charset: Charset) -> Self {
        Self { r, charset, start_bits, latest: Cell::new(None) }
    }

    /// As [`Self::new`], from a position that is known to be inside a run.
    pub fn inside_run(r: &'r Reader<'a>, start_bits: usize, charset: Charset) -> Self {
        Self { r, charset, start_bits, latest: Cell::new(Some((start_bits, true))) }
    }

    /// As [`Reader::char_at`].
    #[inline]
    pub fn at(&self, position_bits: usize) -> Result<Option<(char, usize)>, Fault> {
        match self.charset.encoding {
            Encoding::Shifted(page) => self.decode_shifted(position_bits, page),
            _ => self.r.char_at(position_bits, self.charset),
        }
    }

    #[inline(never)]
    pub(super) fn decode_shifted(
        &self,
        position_bits: usize,
        page: &Shifted,
    ) -> Result<Option<(char, usize)>, Fault> {
        let available_bytes = self.r.limit_bits.saturating_sub(position_bits) / 8;
        if available_bytes == 0 {
            self.r.touch_limit();
            return Ok(None);
        }
        let bytes =
            self.r.bytes_at(position_bits, 8 * available_bytes.min(Shifted::MAX_STEP_BYTES));
        let step = page.decode_step(&bytes, self.find_state(position_bits)?);
        let outcome = step.decoded.map(|decoded| self.charset.apply_policy(decoded, &bytes));
        // More data could have brought a character, the rest of one, or the shift-in after it.
        let length_bytes = step.decoded.map(|decoded| decoded.length_bytes(&bytes));
        if length_bytes.is_none_or(|length| step.is_in_run && length == available_bytes) {
            self.r.touch_limit();
        }
        Ok(outcome.transpose()?.map(|(c, length_bytes)| {
            self.latest.set(Some((position_bits + 8 * length_bytes, step.is_in_run)));
            (c, 8 * length_bytes)
        }))
    }

    /// Whether `position_bits` is inside a run of double-byte characters.
    #[inline]
    pub fn is_in_run(&self, position_bits: usize) -> Result<bool, Fault> {
        match self.charset.encoding {
            Encoding::Shifted(_) => self.find_state(position_bits),
            _ => Ok(false),
        }
    }

    #[inline(never)]
    fn find_state(&self, position_bits: usize) -> Result<bool, Fault> {
        let is_in_run = match self.latest.get() {
            Some((latest_bits, is_in_run)) if latest_bits == position_bits => return Ok(is_in_run),
            Some((latest_bits, is_in_run)) if latest_bits < position_bits => {
                self.find_last_shift(latest_bits, position_bits)?.unwrap_or(is_in_run)
            }
            Some((latest_bits, is_in_run))
                if self.find_last_shift(position_bits, latest_bits)?.is_none() =>
            {
                is_in_run
            }
            _ => match self.find_last_shift(self.start_bits, position_bits)? {
                Some(opens) => opens,
                None => self.r.continues_run(self.start_bits)?,
            },
        };
        self.latest.set(Some((position_bits, is_in_run)));
        Ok(is_in_run)
    }

    /// Whether the last shift byte between two positions opens a run.
    fn find_last_shift(&self, from_bits: usize, to_bits: usize) -> Result<Option<bool>, Fault> {
        let bytes = self.r.bytes_at(from_bits, to_bits.saturating_sub(from_bits) & !7);
        let index = memchr::memrchr2(SHIFT_OUT, SHIFT_IN, &bytes);
        self.r.spend(((bytes.len() - index.unwrap_or(0)) / BYTES_PER_STEP) as u64)?;
        Ok(index.map(|index| bytes[index] == SHIFT_OUT))
    }

    /// The width of a shift byte at `position_bits` that opens no run of characters, or else 0.
    #[inline]
    pub fn idle_shift_bits(&self, position_bits: usize) -> usize {
        let Encoding::Shifted(_) = self.charset.encoding else { return 0 };
        let length_bits = self.r.limit_bits.saturating_sub(position_bits).min(16) & !7;
        match *self.r.bytes_at(position_bits, length_bits) {
            [SHIFT_OUT, next] if !is_shift(next) => 0,
            [byte, ..] if is_shift(byte) => 8,
            _ => 0,
        }
    }

    /// Notes that the piece ends at `end_bits`, so that the next text goes on with any open run.
    #[inline]
    pub fn end_at(&self, end_bits: usize) -> Result<(), Fault> {
        if self.is_in_run(end_bits)? {
            self.r.leave_run_open(end_bits);
        }
        Ok(())
    }
}

impl Reader<'_> {
    /// Notes that a delimiter, or text that was measured by decoding, ends inside a run. A run that
    /// the limit cuts short has only lost its shift-in, and does not go on.
    pub(super) fn leave_run_open(&self, end_bits: usize) {
        if end_bits < self.limit_bits {
            self.open_run_bits.update(|span| match span {
                (0, 0) => (end_bits, end_bits),
                (least, greatest) => (least.min(end_bits), greatest.max(end_bits)),
            });
        }
    }

    /// Forgets the runs that were left open, for a reader that has jumped to its position.
    pub(crate) fn resume_run(&self, is_in_run: bool) {
        let open_bits = if is_in_run { self.position_bits } else { 0 };
        self.open_run_bits.set((open_bits, open_bits));
    }

    /// Whether text that starts at `start_bits` goes on with a run that earlier text left open.
    #[inline]
    pub(super) fn continues_run(&self, start_bits: usize) -> Result<bool, Fault> {
        let (is_inside, searched_bytes) = self.look_back_for_run(start_bits);
        self.spend((searched_bytes / BYTES_PER_STEP) as u64)?;
        Ok(is_inside)
    }

    /// As [`Self::continues_run`], with the number of bytes that it took to tell.
    #[inline]
    pub(crate) fn look_back_for_run(&self, start_bits: usize) -> (bool, usize) {
        let (least_bits, greatest_bits) = self.open_run_bits.get();
        if start_bits == 0 || !(least_bits..=greatest_bits).contains(&start_bits) {
            return (false, 0);
        }
        if start_bits == least_bits || start_bits == greatest_bits {
            return (true, 0);
        }
        // Only those two positions are kept, so between them the data must tell. That is not done
        // for all text, because a binary field can look like a shift-out.
        let before = &self.data[least_bits / 8..start_bits / 8];
        let halves = before.iter().rev().take_while(|&&byte| byte >= LEAST_HALF).count();
        let is_opened = matches!(before[..before.len() - halves], [] | [.., SHIFT_OUT]);
        (is_opened && halves > 0 && halves.is_multiple_of(2), halves)
    }
}
