//! DFDL properties: their names, their values as written, and the set in scope at a component.

mod assumption;
mod binding;
pub mod keywords;
mod scope;
mod table;

pub use assumption::Assumptions;
pub use binding::Binding;
pub use keywords::*;
pub use scope::{Bindings, Properties};
pub use table::{Property, Subject};
