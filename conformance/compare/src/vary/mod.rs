//! Seeded variations of schemas and data.

mod components;
mod data;
mod edit;
mod properties;
mod schema;

pub use components::Reach;
pub use data::{Delimiters, vary_data};
use dfdl_random::Dice;
pub use schema::vary_schema;

/// One of the items, if there are any.
pub fn choose<T>(dice: &mut Dice, items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items: Vec<T> = items.into_iter().collect();
    (!items.is_empty()).then(|| items.swap_remove(dice.below(items.len())))
}
