//! Matches on bytes, where each is a character and nothing has to be given back.

use super::{Greed, Marker, Op, Regex, Set};
use crate::bits::Reader;
use crate::encoding::{Charset, Encoding};

/// A run is sought with `memchr` only once it is this long, as that takes time to set up.
const SHORT_RUN_BYTES: usize = 24;

const WINDOW_BYTES: usize = 512;

/// Data in an encoding that agrees with ASCII.
#[derive(Clone, Copy)]
pub(super) struct Direct<'a> {
    pub bytes: &'a [u8],
    /// Whether the bytes beyond ASCII are the characters of those numbers too.
    pub is_latin1: bool,
}

/// Making a finder takes as long as searching 500 bytes, so each thread keeps its first one.
#[cfg(feature = "std")]
fn find(bytes: &[u8], marker: &[u8]) -> Option<usize> {
    use core::cell::RefCell;

    use memchr::memmem::Finder;

    std::thread_local!(static KEPT: RefCell<Option<Finder<'static>>> = const { RefCell::new(None) });
    let with_kept = |kept: &RefCell<Option<Finder<'static>>>| match &mut *kept.borrow_mut() {
        Some(finder) if finder.needle().iter().eq(marker) => finder.find(bytes),
        // A second marker would otherwise allocate at each turn.
        Some(_) => memchr::memmem::find(bytes, marker),
        none => none.insert(Finder::new(marker).into_owned()).find(bytes),
    };
    KEPT.try_with(with_kept).unwrap_or_else(|_| memchr::memmem::find(bytes, marker))
}

#[cfg(not(feature = "std"))]
use memchr::memmem::find;

impl<'a> Direct<'a> {
    /// All the whole bytes within the limit, or none if they are not characters.
    #[inline]
    pub fn of(r: &Reader<'a>, charset: Charset) -> Self {
        let is_direct = charset.is_ascii_compatible() && r.position_bits.is_multiple_of(8);
        let bytes = r.data.get(..r.limit_bits / 8).filter(|_| is_direct).unwrap_or_default();
        Self { bytes, is_latin1: charset.encoding == Encoding::Latin1 }
    }

    /// The character at `index`, if it is just that byte.
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<char> {
        self.bytes
            .get(index)
            .filter(|byte| self.is_latin1 || byte.is_ascii())
            .map(|&byte| byte.into())
    }

    /// Counts, up to `max`, the members of `set` that are single bytes from `index` on.
    #[inline]
    pub fn count(self, index: usize, set: &Set<'_>, max: usize) -> usize {
        let bytes = self.bytes.get(index..).unwrap_or_default();
        let bytes = &bytes[..max.min(bytes.len())];
        let short = &bytes[..bytes.len().min(SHORT_RUN_BYTES)];
        match self.first_stop(short, set) {
            Some(count) => count,
            None if short.len() == bytes.len() => short.len(),
            None => short.len() + self.count_long(&bytes[short.len()..], set),
        }
    }

    #[inline(always)]
    fn first_stop(self, bytes: &[u8], set: &Set<'_>) -> Option<usize> {
        let high = if self.is_latin1 { set.latin1 } else { 0 };
        let words = [set.ascii as u64, (set.ascii >> 64) as u64, high as u64, (high >> 64) as u64];
        bytes.iter().position(|&byte| words[usize::from(byte / 64)] >> (byte % 64) & 1 == 0)
    }

    fn count_long(self, bytes: &[u8], set: &Set<'_>) -> usize {
        let mut halves = [!set.ascii, if self.is_latin1 { !set.latin1 } else { 0 }];
        let mut stops = core::iter::from_fn(|| {
            let half = halves.iter().position(|half| *half != 0)?;
            let bit = halves[half].trailing_zeros() as usize;
            halves[half] &= halves[half] - 1;
            Some((half * 128 + bit) as u8)
        });
        let [Some(a), b, c, None] = [stops.next(), stops.next(), stops.next(), stops.next()] else {
            return self.first_stop(bytes, set).unwrap_or(bytes.len());
        };
        // Going a window at a time keeps text that is not all ASCII from being searched again and again.
        let mut count = 0;
        for window in bytes.chunks(WINDOW_BYTES) {
            let end =
                memchr::memchr3(a, b.unwrap_or(a), c.unwrap_or(a), window).unwrap_or(window.len());
            if !self.is_latin1 && !window[..end].is_ascii() {
                return count + self.first_stop(window, set).unwrap_or(end);
            }
            count += end;
            if end < window.len() {
                break;
            }
        }
        count
    }

    /// The length of the match that ends at the marker, if that is there.
    #[inline]
    pub fn before(self, marker: &Marker<'_>) -> Option<usize> {
        let index = find(self.bytes, marker.bytes)?;
        Some(if marker.is_included { index + marker.bytes.len() } else { index })
    }

    /// The length of the match, or `Some(None)` if there is none. `None` if the pattern has a choice
    /// to make, or needs more than these bytes show. With `is_all`, no data follows them.
    #[inline]
    pub fn straight(self, regex: &Regex<'_>, is_all: bool) -> Option<Option<usize>> {
        let is_known = |index| self.get(index).is_some() || is_all && index == self.bytes.len();
        let mut index = 0;
        for op in regex.ops {
            match *op {
                Op::Char(wanted) if self.get(index) == Some(wanted) => index += 1,
                Op::Char(_) => return is_known(index).then_some(None),
                Op::Run { set, min, max, greed } if greed == Greed::Possessive || min == max => {
                    let count = self.count(index, regex.sets.get(set as usize)?, max as usize);
                    index += count;
                    if count < max as usize && !is_known(index) {
                        return None;
                    }
                    if count < min as usize {
                        return Some(None);
                    }
                }
                _ => return None,
            }
        }
        Some(Some(index))
    }
}
