//! The Lower stage: from components to a typed plan, with every static schema error found.

pub(super) use self::column::lower as lower_columns;

mod boolean;
mod calendar;
mod calendar_pattern;
mod choice;
mod column;
mod context;
mod cycle;
mod discriminator;
mod document;
mod element;
mod escape;
mod facet;
mod former_layer;
mod frame;
mod framing;
mod group;
mod hidden;
mod infoset;
mod layer;
mod length;
mod nil;
mod number;
mod occurrence;
mod path;
mod query;
mod reply;
mod representation;
mod scanning;
mod separators;
mod simple;
mod statement;
#[cfg(test)]
mod tests;
mod text;
mod validation;
mod variable;

pub use context::Lowering;
pub use document::lower;
pub use facet::check_all as check_facets;
pub use infoset::lower as lower_infoset;
pub use validation::lower as lower_validation;
