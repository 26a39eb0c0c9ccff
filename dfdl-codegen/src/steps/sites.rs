//! The numbers by which errors name an element or a group.

use std::collections::HashMap;

use crate::diagnostic::Span;
use crate::front::shape::{ShapeId, Shapes, SlotId, ValueType};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SiteId(pub usize);

/// The slots of each shape have consecutive numbers. Groups come after them all.
pub struct Sites {
    sites: Vec<Site>,
    /// The number of each shape's first slot.
    first: Vec<usize>,
    /// The elements that have each shape as their type.
    users: Vec<Vec<SiteId>>,
    groups: HashMap<(ShapeId, Span), SiteId>,
}

pub struct Site {
    /// The type whose content it is in.
    pub shape: ShapeId,
    /// `None` for a group.
    pub slot: Option<SlotId>,
    pub span: Span,
}

impl Sites {
    pub fn new(shapes: &Shapes) -> Self {
        let (mut sites, mut first) = (Vec::new(), Vec::new());
        let mut users = vec![Vec::new(); shapes.shapes.len()];
        for (id, shape) in shapes.all() {
            first.push(sites.len());
            for (index, slot) in shape.slots.iter().enumerate() {
                if let ValueType::Complex(child) = slot.value {
                    users[child.0].push(SiteId(sites.len()));
                }
                sites.push(Site { shape: id, slot: Some(SlotId(index)), span: slot.span });
            }
        }
        Self { sites, first, users, groups: HashMap::new() }
    }

    /// In the order of their numbers.
    pub fn all(&self) -> &[Site] {
        &self.sites
    }

    pub fn element(&self, shape: ShapeId, slot: SlotId) -> SiteId {
        SiteId(self.first[shape.0] + slot.0)
    }

    pub fn group(&mut self, shape: ShapeId, span: Span) -> SiteId {
        *self.groups.entry((shape, span)).or_insert_with(|| {
            self.sites.push(Site { shape, slot: None, span });
            SiteId(self.sites.len() - 1)
        })
    }

    /// The elements that have `shape` as their type. If there are several, each says when it
    /// enters the shape, so that an error can tell which it was.
    pub fn users(&self, shape: ShapeId) -> &[SiteId] {
        &self.users[shape.0]
    }
}
