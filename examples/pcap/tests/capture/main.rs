//! Captures made and checked byte by byte, and at random.

mod known;
mod properties;
mod wire;
