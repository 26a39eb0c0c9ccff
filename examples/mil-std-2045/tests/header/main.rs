//! The header against the standard's example, against bits laid out by hand, and at random.

mod layout;
mod properties;
mod table_b_i;
