//! Random DFDL schemas and infosets, which depend on nothing but a seed.

mod dice;
mod leaf;
pub mod tame;
pub mod term;
pub mod wild;

pub use dice::Dice;
