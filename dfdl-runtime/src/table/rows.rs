//! Finds the rows in each batch of a document, and appends them to a table.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use super::cell::{Cell, Fields};
use super::column::{Column, Misfit};
use super::field::{Described, Field};
use super::select::Layout;
use crate::stream::part::{Edges, Part};
use crate::{Error, ErrorKind};

/// Rows are taken away once there are so many, or they take so much room.
const FULL_ROWS: usize = 8192;
const FULL_BYTES: usize = 4 << 20;

/// An element on the way to the rows, or to a field that is kept with them.
#[derive(Debug, Clone)]
pub(super) struct Node {
    /// Its place among the fields of its parent.
    pub index: usize,
    pub field: &'static Field,
    pub role: Role,
    pub children: Vec<Node>,
    /// The kept fields that are inside it.
    pub kept: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Rows,
    AroundRows,
    Kept(usize),
    AroundKept,
}

/// The rows that have been found and not yet taken.
#[derive(Debug, Clone)]
pub struct Table {
    root: Node,
    state: State,
}

#[derive(Debug, Clone)]
struct State {
    /// A struct, or the one column of rows that are simple.
    rows: Column,
    /// Each kept field's column, and its latest value.
    kept: Vec<(Column, Column)>,
    count: usize,
    taken: u64,
    misfit: Misfit,
    /// The elements around a misfit, the innermost first, with their indexes.
    trail: Vec<(&'static Field, usize)>,
}

impl Table {
    /// An empty table.
    pub fn new(layout: &Layout) -> Self {
        let kept = layout.kept.iter().map(|column| (column.clone(), column.clone())).collect();
        let (rows, trail) = (layout.rows.clone(), Vec::new());
        let state = State { rows, kept, count: 0, taken: 0, misfit: None, trail };
        Self { root: layout.root.clone(), state }
    }

    /// Appends the rows that are new in a batch.
    ///
    /// # Errors
    ///
    /// If a value does not fit its column. The table is then of no more use.
    pub fn append(&mut self, value: &impl Described, part: &Part) -> Result<(), Error> {
        let nodes = core::slice::from_ref(&self.root);
        value.document(&mut Children { nodes, edges: part.edges(), state: &mut self.state });
        self.state.check()
    }

    /// How many rows there have been, with those that were taken.
    pub fn row_count(&self) -> u64 {
        self.state.taken + self.state.count as u64
    }

    /// Whether there are no rows to take.
    pub fn is_empty(&self) -> bool {
        self.state.count == 0
    }

    /// Whether it is time to take them.
    pub fn is_full(&self) -> bool {
        let State { rows, kept, count, .. } = &self.state;
        let kept_bytes: usize = kept.iter().map(|it| it.0.size_bytes()).sum();
        *count >= FULL_ROWS || rows.size_bytes() + kept_bytes >= FULL_BYTES
    }

    /// Takes the rows away, as the columns of the table in their order.
    pub fn take(&mut self, layout: &Layout) -> Vec<Column> {
        let State { rows, kept, count, taken, .. } = &mut self.state;
        let count = core::mem::take(count);
        *taken += count as u64;
        layout.arrange(kept.iter_mut().map(|it| it.0.take(count)).collect(), rows.take(count))
    }
}

impl State {
    fn check(&self) -> Result<(), Error> {
        let Some((inner, reason)) = &self.misfit else { return Ok(()) };
        let mut path = String::new();
        for (field, index) in self.trail.iter().rev() {
            let _ = match field.is_array {
                true => write!(path, "/{}[{}]", field.name, index + 1),
                false => write!(path, "/{}", field.name),
            };
        }
        let message = format!("the value does not fit its column: {reason}");
        Err(Error::new(ErrorKind::Processing, message).at_path(path + inner))
    }
}

struct Children<'c> {
    nodes: &'c [Node],
    edges: Edges<'c>,
    state: &'c mut State,
}

impl Fields for Children<'_> {
    #[inline]
    fn field(&mut self, index: usize, value: &impl Cell) {
        if let Some(node) = self.nodes.iter().find(|node| node.index == index) {
            value.search(&mut Place { node, edges: self.edges, state: self.state });
        }
    }
}

/// An element that a search has reached.
#[derive(Debug)]
pub struct Place<'p> {
    node: &'p Node,
    /// Those of its parent.
    edges: Edges<'p>,
    state: &'p mut State,
}

impl Place<'_> {
    /// Goes through its occurrences.
    pub(super) fn enter<T: Cell>(&mut self, occurrences: &[T]) {
        let (first, Self { node, edges, state }) = (self.state.count, self);
        if state.misfit.is_some() {
            return;
        }
        for (offset, value) in occurrences.iter().enumerate() {
            // A header is in every batch, so it is searched whether or not it is new.
            let inner = match node.role {
                Role::Rows | Role::AroundRows => edges.child(node.field.site, offset),
                Role::Kept(_) | Role::AroundKept => Some(Edges::default()),
            };
            match (node.role, inner) {
                (_, None) => {}
                (Role::Rows, _) => {
                    if state.rows.is_wanted {
                        value.append(&mut state.rows, state.count, &mut state.misfit);
                    }
                    state.count += 1;
                }
                (Role::Kept(kept), _) => {
                    value.append(&mut state.kept[kept].1, 0, &mut state.misfit)
                }
                (_, Some(edges)) => {
                    node.kept.iter().for_each(|&kept| state.kept[kept].1.clear());
                    value.fields(&mut Children { nodes: &node.children, edges, state });
                }
            }
            if state.misfit.is_some() {
                return state.trail.push((node.field, edges.first(node.field.site) + offset));
            }
        }
        for (column, latest) in state.kept.iter_mut().filter(|_| node.role == Role::Rows) {
            column.repeat(latest, first..state.count, &mut state.misfit);
        }
    }
}
