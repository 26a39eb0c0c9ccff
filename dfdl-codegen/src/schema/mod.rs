//! The Resolve stage: components with references followed and properties scoped (sections 5 to 8).

mod model;
mod name;
mod primitive;

pub use model::*;
pub use name::{Namespaces, QName, namespace};
pub use primitive::Primitive;
