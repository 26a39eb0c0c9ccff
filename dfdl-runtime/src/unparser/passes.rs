//! Forward references to lengths and calculated values (section 17).
//!
//! Like an assembler, the unparser goes over the smallest element that holds both ends of a
//! forward reference. What it cannot compute yet it defers; if anything was deferred, it goes over
//! the element again with what it has learnt.

use alloc::boxed::Box;
use core::cell::OnceCell;

use super::Unparser;
use crate::bits::BitOrder;
use crate::encoding::Charset;
use crate::error::fault::{Class, Detail, Fault, fault};

/// Each link in a chain of forward references takes a pass.
const MAX_PASSES: u32 = 1000;

/// A length or a calculated value that is found during a pass.
#[derive(Debug)]
pub struct Memo<T>(OnceCell<T>);

impl<T> Default for Memo<T> {
    #[inline]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

#[inline]
fn pending(path: &'static str) -> Fault {
    fault!(
        Pending,
        "a circular reference: '{}' depends on the value being calculated",
        Detail::Static(path)
    )
}

impl<T> Memo<T> {
    /// The value, which `path` needs.
    #[inline]
    pub fn get(&self, path: &'static str) -> Result<&T, Fault> {
        self.0.get().ok_or_else(|| pending(path))
    }

    /// The value, if it is known.
    #[inline]
    pub fn peek(&self) -> Option<&T> {
        self.0.get()
    }

    /// Keeps a value, if it is known. Every pass that knows it finds the same one.
    #[inline]
    pub fn set(&self, value: impl Into<Option<T>>) {
        if let Some(value) = value.into() {
            self.0.get_or_init(|| value);
        }
    }
}

/// Something kept for each occurrence of an array.
#[derive(Debug, Default)]
pub struct Memos<T>(OnceCell<Box<[T]>>);

impl<T: Default> Memos<T> {
    /// The entry at `index`, of `count` in all.
    #[inline]
    pub fn entry(&self, index: usize, count: usize) -> &T {
        &self.0.get_or_init(|| (0..count).map(|_| T::default()).collect())[index]
    }

    /// The entry at `index`, which `path` needs.
    #[inline]
    pub fn get(&self, index: usize, path: &'static str) -> Result<&T, Fault> {
        self.0.get().and_then(|entries| entries.get(index)).ok_or_else(|| pending(path))
    }
}

/// What the current pass does not know.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Unknowns {
    pub deferrals: usize,
    /// How many stretches of unknown length have been left out.
    pub gaps: usize,
    /// The position is known only modulo this; zero if it is known.
    granule_bits: usize,
}

/// The start of a stretch of output whose length is wanted.
#[derive(Debug, Clone, Copy)]
pub struct Region {
    pub(super) start_bits: usize,
    gaps: usize,
    granule_bits: usize,
}

/// The state after an element that is written before its head.
#[derive(Debug)]
pub struct HeadStart {
    end_bits: usize,
    head_start_bits: usize,
    gaps: usize,
}

impl Unknowns {
    pub const NONE: Self = Self { deferrals: 0, gaps: 0, granule_bits: 0 };

    /// Whether all that has been written since `earlier` is final, but for the byte it starts in.
    pub fn adds_nothing_to(self, earlier: Self) -> bool {
        (self.deferrals, self.gaps) == (earlier.deferrals, earlier.gaps)
            && self.granule_bits.is_multiple_of(8)
    }

    pub fn forget_gaps_since(&mut self, region: Region) {
        (self.gaps, self.granule_bits) = (region.gaps, region.granule_bits);
    }
}

impl Unparser<'_> {
    /// Starts measuring.
    #[inline]
    pub fn region(&self) -> Region {
        let Unknowns { gaps, granule_bits, .. } = self.state.unknowns;
        Region { start_bits: self.position_bits(), gaps, granule_bits }
    }

    /// The length of what has been written since `region` began, unless part of it was left out.
    #[inline]
    pub fn bits_in(&self, region: Region) -> Option<u64> {
        (self.state.unknowns.gaps == region.gaps).then(|| {
            (self.position_bits() - region.start_bits) as u64 + self.missing_bits(region.start_bits)
        })
    }

    /// Whether nothing has been written, or left out, since `region` began.
    #[inline]
    pub fn is_empty_region(&self, region: Region) -> bool {
        self.bits_in(region) == Some(0)
    }

    /// Like [`Self::bits_in`], in characters.
    pub fn characters_in(
        &mut self,
        region: Region,
        charset: Charset,
    ) -> Result<Option<u64>, Fault> {
        let Some(length_bits) = self.bits_in(region) else { return Ok(None) };
        let (start_bits, bit_order) = (region.start_bits, self.bit_order);
        let end_bits = start_bits + length_bits as usize;
        self.with_written(|bytes| {
            let mut reader = crate::bits::Reader::new(bytes, end_bits);
            reader.bit_order = bit_order;
            reader.count_characters(start_bits, end_bits, charset).map(Some)
        })
    }

    /// Holds `length_bytes` for what a head is expected to take.
    #[inline(always)]
    pub fn reserve(&mut self, length_bytes: usize) {
        self.append(length_bytes, 0);
    }

    /// Starts on what comes before the element just written, now that its length is known.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin_head(&mut self) -> HeadStart {
        let end_bits = self.position_bits();
        self.complete_byte();
        HeadStart {
            end_bits,
            head_start_bits: self.position_bits(),
            gaps: self.state.unknowns.gaps,
        }
    }

    /// Moves the head in front of `region`, and gives the region's new place. Both start on byte
    /// boundaries, and `RESERVED` bytes were held.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end_head<const RESERVED: usize>(&mut self, region: Region, start: HeadStart) -> Region {
        let HeadStart { end_bits, head_start_bits, gaps } = start;
        let (start_bits, length_bits) =
            (region.start_bits - RESERVED * 8, end_bits - region.start_bits);
        let head_bytes = (self.position_bits() - head_start_bits) / 8;
        let bytes = self.bytes_since(start_bits);
        match bytes.last_chunk::<RESERVED>() {
            Some(&head) if head_bytes == RESERVED => bytes[..RESERVED].copy_from_slice(&head),
            _ => {
                bytes[RESERVED..].rotate_right(head_bytes);
                bytes.copy_within(RESERVED.., 0);
            }
        }
        let start_bits = start_bits + head_bytes * 8;
        self.rewind(start_bits + length_bits);
        let Unknowns { gaps: all_gaps, granule_bits, .. } = self.state.unknowns;
        match all_gaps - gaps {
            0 => Region { start_bits, ..region },
            more => Region { start_bits, gaps: region.gaps + more, granule_bits },
        }
    }

    /// Notes that an unknown multiple of `granule_bits` has been left out.
    #[cold]
    pub(super) fn gap(&mut self, granule_bits: usize) {
        let unknowns = &mut self.state.unknowns;
        unknowns.gaps += 1;
        unknowns.granule_bits = gcd(unknowns.granule_bits, granule_bits);
    }

    /// Aligns, where the position may not be known.
    #[inline]
    pub fn align_uncertain(&mut self, alignment_bits: usize, fill_byte: u8) {
        let unknowns = &mut self.state.unknowns;
        if !unknowns.granule_bits.is_multiple_of(alignment_bits) {
            unknowns.gaps += 1;
            unknowns.granule_bits = alignment_bits;
        }
        self.align(alignment_bits, fill_byte);
    }

    /// The value, or `None` if it must wait for a later pass.
    #[inline]
    pub fn known<T>(&mut self, outcome: Result<T, Fault>) -> Result<Option<T>, Fault> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(fault) if fault.class() == Class::Pending => self.postpone(fault).map(|()| None),
            Err(fault) => Err(fault),
        }
    }

    /// Once passes stop making progress, the first thing that still waits is the error.
    #[inline]
    fn postpone(&mut self, fault: Fault) -> Result<(), Fault> {
        if self.state.is_stalled || !self.state.is_in_passes {
            return Err(fault);
        }
        self.state.unknowns.deferrals += 1;
        Ok(())
    }

    /// Ends what began at `start_bits`. If it must wait, its length is an unknown multiple of
    /// `granule_bits`.
    #[inline]
    pub fn settle_gap(
        &mut self,
        start_bits: usize,
        granule_bits: usize,
        outcome: Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.known(outcome)?.is_none() {
            self.rewind(start_bits);
            self.forget_holes();
            self.gap(granule_bits);
        }
        Ok(())
    }

    /// Likewise, where zeros hold its `length_bits` if it must wait.
    #[inline]
    pub fn settle_fixed_gap(
        &mut self,
        start_bits: usize,
        length_bits: usize,
        outcome: Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.known(outcome)?.is_none() {
            self.rewind(start_bits);
            self.fill_within_limit(length_bits, 0)?;
        }
        Ok(())
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The passes over one element.
#[derive(Debug)]
pub struct Passes {
    start_bits: usize,
    bit_order: BitOrder,
    reads: u64,
    long_fill_bytes: u64,
    unknowns: Unknowns,
    /// How much the previous pass deferred.
    deferred: usize,
    count: u32,
    unfinished: usize,
    is_outermost: bool,
}

impl Passes {
    /// Starts the first pass.
    #[inline]
    pub fn new(u: &mut Unparser<'_>) -> Self {
        Self {
            start_bits: u.position_bits(),
            bit_order: u.bit_order,
            reads: u.state.reads.get(),
            long_fill_bytes: u.state.long_fill_bytes,
            unknowns: u.state.unknowns,
            deferred: usize::MAX,
            count: 0,
            unfinished: u.state.rows.as_ref().map_or(0, |run| run.unfinished),
            is_outermost: !core::mem::replace(&mut u.state.is_in_passes, true),
        }
    }

    /// Whether another pass is needed. If so, the output of this one is discarded.
    ///
    /// A pass that defers no less than the one before has learnt nothing. What it waits for is
    /// then outside this element, or else is circular.
    #[inline]
    pub fn again(&mut self, u: &mut Unparser<'_>) -> Result<bool, Fault> {
        let deferred = u.state.unknowns.deferrals - self.unknowns.deferrals;
        let is_stalled = deferred >= self.deferred;
        if deferred == 0 || is_stalled && !self.is_outermost {
            u.state.is_in_passes = !self.is_outermost;
            return Ok(false);
        }
        core::hint::cold_path();
        u.state.is_stalled = is_stalled;
        self.deferred = deferred;
        self.count += 1;
        if self.count == MAX_PASSES {
            return Err(fault!(
                Limit,
                "calculated values refer ahead in a chain of over {}",
                MAX_PASSES
            ));
        }
        u.rewind_to_order(self.start_bits, self.bit_order);
        u.forget_holes();
        u.state.rows.iter_mut().for_each(|run| run.unfinished = self.unfinished);
        u.state.reads.set(self.reads);
        u.state.long_fill_bytes = self.long_fill_bytes;
        u.state.unknowns = self.unknowns;
        Ok(true)
    }
}
