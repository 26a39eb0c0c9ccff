//! The plan for one direction: the grammar of section 9.2, with every property typed and every
//! path resolved.

mod absence;
mod boolean;
mod calendar;
pub mod column;
mod computed;
mod escape;
mod facet;
pub mod infoset;
mod layer;
mod number;
mod operand;
mod reads;
mod representation;
mod term;
mod validation;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;

pub use absence::*;
pub use boolean::*;
pub use calendar::*;
pub use computed::*;
use dfdl_runtime::__internal::BitOrder;
pub use escape::*;
pub use facet::*;
pub use layer::*;
pub use number::*;
pub use operand::*;
pub use validation::*;

pub use representation::*;
pub use term::*;

use crate::expr::{Expr, OperandId};
use crate::front::shape::{ShapeId, SlotId};
use crate::primitive::Primitive;

/// Parsing or unparsing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Parse,
    Unparse,
}

/// How to parse, or how to unparse, the roots of a schema.
pub struct Plan {
    pub direction: Direction,
    pub frames: Vec<Frame>,
    /// The document frame of each root that has this direction.
    pub documents: Vec<Option<FrameId>>,
    pub operands: Vec<Operand>,
    pub variables: Vec<Variable>,
    /// Each variable comes after those that its default reads.
    pub initialization: Vec<VariableId>,
    /// What paths need of each type that its value does not hold.
    pub shadows: BTreeMap<ShapeId, BTreeSet<Kept>>,
    /// The types in which a forward reference starts, and that may be unparsed more than once.
    pub repeated: BTreeSet<ShapeId>,
    /// The bit orders in use.
    pub bit_orders: Vec<BitOrder>,
    pub has_end_of_parent: bool,
    pub conventions: Conventions,
    /// Whether the parser reports each simple element.
    pub traces: bool,
    /// Whether it reports what every bit is for, too.
    pub inspects: bool,
}

/// The departures from the standard that hold throughout a document.
#[derive(Debug, Clone, Copy, Default)]
pub struct Conventions {
    pub fills_from_low_bits: bool,
    pub writes_all_bits_of_signed: bool,
    pub measures_truncated_text: bool,
    /// Whether a change of bit order inside a byte goes on at the next byte.
    pub skips_at_order_change: bool,
    /// Whether some Processing Errors are Schema Definition Errors, as they are in Daffodil.
    pub has_fatal_errors: bool,
}

/// The content of a complex type, in all the places where its paths mean the same. It becomes one
/// function.
pub struct Frame {
    pub shape: ShapeId,
    /// Whether it is unparsed with no value, inside a hidden group.
    pub is_hidden: bool,
    pub body: Term,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FrameId(pub usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(pub usize);

/// A `dfdl:defineVariable`, and how the schema uses it.
pub struct Variable {
    pub name: String,
    /// The name as `{namespace}local`.
    pub expanded_name: String,
    pub primitive: Primitive,
    pub is_external: bool,
    pub default: Option<Expr>,
    /// Whether a `dfdl:setVariable` or a layer assigns it.
    pub is_assigned: bool,
    /// Whether a `dfdl:newVariableInstance` names it.
    pub is_instanced: bool,
    /// Whether an instance can have a value before it is assigned.
    pub can_default: bool,
    /// Whether unparsing may read it ahead of its assignment.
    pub is_awaited: bool,
    /// Whether it is an error to assign it once its default has been read (section 7.7.3).
    pub is_watched: bool,
}

/// A field of a type's shadow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kept {
    /// All occurrences of a hidden element, when parsing.
    Hidden(SlotId),
    /// The result of a `dfdl:outputValueCalc`.
    Calculated(SlotId),
    Length(SlotId, Region, Measure),
    /// The shadows of an element's occurrences.
    Inner(SlotId),
    /// The final value of an instance that is awaited; the number tells instances apart.
    Instance(VariableId, usize),
}

/// The part of an element that a length covers (section 18.5.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Region {
    Value,
    Content,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Measure {
    Bits,
    Characters,
}

impl Plan {
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            frames: Vec::new(),
            documents: Vec::new(),
            operands: Vec::new(),
            variables: Vec::new(),
            initialization: Vec::new(),
            shadows: BTreeMap::new(),
            repeated: BTreeSet::new(),
            bit_orders: Vec::new(),
            has_end_of_parent: false,
            conventions: Conventions::default(),
            traces: false,
            inspects: false,
        }
    }

    pub fn keeps(&self, shape: ShapeId, kept: Kept) -> bool {
        self.shadows.get(&shape).is_some_and(|fields| fields.contains(&kept))
    }

    pub fn has_shadow(&self, shape: ShapeId) -> bool {
        self.shadows.contains_key(&shape)
    }
}

impl Variable {
    /// Whether the default must be evaluated even if nothing uses the variable (section 7.7.1).
    pub fn is_eager(&self) -> bool {
        self.default.as_ref().is_some_and(|default| default.constant().is_none())
    }
}

impl Index<FrameId> for Plan {
    type Output = Frame;

    fn index(&self, id: FrameId) -> &Frame {
        &self.frames[id.0]
    }
}

impl Index<VariableId> for Plan {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0]
    }
}

impl Index<OperandId> for Plan {
    type Output = Operand;

    fn index(&self, id: OperandId) -> &Operand {
        &self.operands[id.0]
    }
}
