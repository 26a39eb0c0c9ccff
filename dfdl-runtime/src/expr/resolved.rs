//! A computed property that is kept until a variable that it reads changes.

use core::cell::OnceCell;

use super::variable::Reads;
use crate::error::fault::Fault;

/// The value, if it has been computed, and the variables that were read for it.
#[derive(Debug)]
pub struct Resolved<T>(OnceCell<(T, u64)>);

impl<T> Default for Resolved<T> {
    #[inline]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Resolved<T> {
    /// The value. Each use counts as reading the variables, since backtracking forgets that.
    #[inline(always)]
    pub fn get(
        &self,
        reads: &Reads,
        compute: impl FnOnce() -> Result<T, Fault>,
    ) -> Result<&T, Fault> {
        let (value, read_bits) = match self.0.get() {
            Some(known) => known,
            None => self.fill(reads, compute)?,
        };
        reads.set(reads.get() | read_bits);
        Ok(value)
    }

    #[cold]
    #[inline(never)]
    fn fill(
        &self,
        reads: &Reads,
        compute: impl FnOnce() -> Result<T, Fault>,
    ) -> Result<&(T, u64), Fault> {
        let before = reads.take();
        let outcome = compute();
        let read_bits = reads.replace(before);
        outcome.map(|value| self.0.get_or_init(|| (value, read_bits)))
    }

    /// Drops the value.
    #[inline]
    pub fn forget(&mut self) {
        self.0.take();
    }
}

impl Resolved<bool> {
    /// Whether `test` can be evaluated and is true. It does not count as reading any variable.
    #[inline(always)]
    pub fn holds(&self, reads: &Reads, test: impl FnOnce() -> Result<bool, Fault>) -> bool {
        match self.0.get() {
            Some((holds, _)) => *holds,
            None => matches!(self.fill(reads, || Ok(test().unwrap_or(false))), Ok((true, _))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn computes_once_but_reads_each_time() {
        let (mut resolved, reads) = (Resolved::default(), Reads::new(1));
        let read = |value| {
            reads.set(reads.get() | 4);
            Ok(value)
        };
        assert_eq!((resolved.get(&reads, || read(7)), reads.take()), (Ok(&7), 5));
        assert_eq!((resolved.get(&reads, || Ok(8)), reads.take()), (Ok(&7), 4));
        resolved.forget();
        assert_eq!((resolved.get(&reads, || Ok(8)), reads.take()), (Ok(&8), 0));
    }
}
