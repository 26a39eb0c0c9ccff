//! A stack that allocates only when it grows beyond `N` items.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

pub(super) struct Stack<T, const N: usize> {
    inline: [T; N],
    spilled: Vec<T>,
    length: usize,
}

impl<T: Copy, const N: usize> Stack<T, N> {
    /// A stack of `length` copies of `item`.
    #[inline]
    pub fn filled(item: T, length: usize) -> Self {
        let spilled = if length > N { alloc::vec![item; length - N] } else { Vec::new() };
        Self { inline: [item; N], spilled, length }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        match self.inline.get_mut(self.length) {
            Some(place) => *place = item,
            None => self.spilled.push(item),
        }
        self.length += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        self.inline.get(self.length).copied().or_else(|| self.spilled.pop())
    }

    /// Of the items from `start` on, keeps those that `keep` accepts.
    pub fn retain_from(&mut self, start: usize, keep: impl Fn(&T) -> bool) {
        let mut kept = start.min(self.length);
        for index in start..self.length {
            if keep(&self[index]) {
                self[kept] = self[index];
                kept += 1;
            }
        }
        self.length = kept;
        self.spilled.truncate(kept.saturating_sub(N));
    }
}

impl<T, const N: usize> Index<usize> for Stack<T, N> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        self.inline.get(index).unwrap_or_else(|| &self.spilled[index - N])
    }
}

impl<T, const N: usize> IndexMut<usize> for Stack<T, N> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        self.inline.get_mut(index).unwrap_or_else(|| &mut self.spilled[index - N])
    }
}
