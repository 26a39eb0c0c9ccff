//! The front end: from the files of a schema to the shapes of its types and a plan for each direction.

pub mod expression;
pub mod load;
pub mod lower;
pub mod property;
pub mod schema;
pub mod shape;
pub mod simple_types;
