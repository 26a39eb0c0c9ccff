//! The values of one element in a run of rows.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::field::Kind;

/// A value that its column cannot hold, by the column's path and the reason.
pub type Misfit = Option<(String, String)>;

/// A column. An absent value is noticed, and made null, only when a later one comes.
#[derive(Debug, Clone)]
pub struct Column {
    pub(super) name: String,
    /// From the row's element down, with a `/` before each name.
    pub(super) path: String,
    /// That of the items, if it is a list.
    pub(super) kind: Kind,
    pub(super) is_list: bool,
    pub(super) is_nullable: bool,
    /// Whether it is part of the table. A struct has a column for every field all the same.
    pub(super) is_wanted: bool,
    pub(super) length: usize,
    /// In the machine's byte order, and with zeros for a null.
    pub(super) values: Vec<u8>,
    /// Where each value, or each list, starts and ends, if they have no one size.
    pub(super) offsets: Vec<i32>,
    pub(super) nulls: Vec<Range<usize>>,
    /// The fields of a struct, or the items of a list.
    pub(super) children: Vec<Column>,
}

impl Column {
    pub(super) fn new(name: String, path: String, kind: Kind, is_list: bool) -> Self {
        let offsets = Vec::from_iter((is_list || kind.width_bytes().is_none()).then_some(0));
        let (values, nulls, children) = Default::default();
        let (is_nullable, is_wanted, length) = (false, true, 0);
        Self {
            name,
            path,
            kind,
            is_list,
            is_nullable,
            is_wanted,
            length,
            values,
            offsets,
            nulls,
            children,
        }
    }

    /// How many values it has.
    pub fn length(&self) -> usize {
        self.length
    }

    pub(super) fn wanted(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is_wanted)
    }

    /// Makes ready for the value at `index`.
    #[inline(always)]
    pub(super) fn start(&mut self, index: usize) {
        if self.length != index {
            self.pad(index);
        }
        self.length = index + 1;
    }

    #[inline(always)]
    pub(super) fn push<const BYTES: usize>(&mut self, index: usize, value: [u8; BYTES]) {
        self.start(index);
        self.values.extend_from_slice(&value);
    }

    #[inline(always)]
    pub(super) fn push_bytes(&mut self, index: usize, value: &[u8], misfit: &mut Misfit) {
        self.start(index);
        self.values.extend_from_slice(value);
        self.end_at(self.values.len(), misfit);
    }

    /// Ends a value of no fixed size, or a list.
    #[inline(always)]
    pub(super) fn end_at(&mut self, offset: usize, misfit: &mut Misfit) {
        match i32::try_from(offset) {
            Ok(offset) => self.offsets.push(offset),
            Err(_) => self.refuse("it is longer than 2 GiB".into(), misfit),
        }
    }

    #[cold]
    pub(super) fn refuse(&self, reason: String, misfit: &mut Misfit) {
        misfit.get_or_insert_with(|| (self.path.clone(), reason));
    }

    /// Adds nulls up to a length.
    #[inline(never)]
    pub(super) fn pad(&mut self, length: usize) {
        if self.length >= length {
            return;
        }
        match self.offsets.last() {
            Some(&end) => self.offsets.resize(length + 1, end),
            None => self.values.resize(length * self.kind.width_bytes().unwrap_or(0), 0),
        }
        self.nulls.push(self.length..length);
        self.length = length;
    }

    /// Adds the one value of `other`, if it has one, at each of `indexes`.
    pub(super) fn repeat(&mut self, other: &Self, indexes: Range<usize>, misfit: &mut Misfit) {
        for index in indexes.filter(|_| other.length > 0) {
            self.start(index);
            self.values.extend_from_slice(&other.values);
            if !self.offsets.is_empty() {
                self.end_at(self.values.len(), misfit);
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.length = 0;
        self.values.clear();
        self.offsets.truncate(1);
        self.nulls.clear();
    }

    /// Takes the first `length` values away, with the nulls that are missing among them.
    pub(super) fn take(&mut self, length: usize) -> Self {
        self.pad(if self.is_wanted { length } else { 0 });
        let inner = if self.is_list { self.offsets[self.length] as usize } else { self.length };
        // The next rows are likely to need as much room.
        let values = Vec::with_capacity(self.values.len() + self.values.len() / 8);
        let mut offsets = Vec::with_capacity(self.offsets.len());
        offsets.extend(self.offsets.first());
        Self {
            name: self.name.clone(),
            path: String::new(),
            length: core::mem::take(&mut self.length),
            values: core::mem::replace(&mut self.values, values),
            offsets: core::mem::replace(&mut self.offsets, offsets),
            nulls: core::mem::take(&mut self.nulls),
            children: self.children.iter_mut().map(|child| child.take(inner)).collect(),
            ..*self
        }
    }

    /// The memory that its values take.
    pub(super) fn size_bytes(&self) -> usize {
        let inner: usize = self.wanted().map(Self::size_bytes).sum();
        // Nulls that are still to be added take room too.
        let each_bytes = |child: &Self| child.kind.width_bytes().unwrap_or(4);
        let unpadded =
            self.wanted().map(|it| self.length.saturating_sub(it.length) * each_bytes(it));
        self.values.len() + 4 * self.offsets.len() + inner + unpadded.sum::<usize>()
    }

    pub(super) fn is_null(&self, index: usize) -> bool {
        let after = self.nulls.partition_point(|nulls| nulls.end <= index);
        self.nulls.get(after).is_some_and(|nulls| nulls.start <= index)
    }

    /// The items of a list, or the bytes of a value.
    pub(super) fn span(&self, index: usize) -> Range<usize> {
        match self.kind.width_bytes().filter(|_| !self.is_list) {
            Some(width_bytes) => index * width_bytes..(index + 1) * width_bytes,
            None => self.offsets[index] as usize..self.offsets[index + 1] as usize,
        }
    }
}
