//! What an expression reads from its surroundings.

use proc_macro2::{Ident, TokenStream};

/// The [`Context`]'s handle on a value that is known only at run time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OperandId(pub usize);

/// The place in generated code where an expression stands.
pub trait Emit {
    /// An expression of the primitive's Rust type, by value: `Text<'_>` and `Bytes<'_>` for strings
    /// and binary.
    fn operand(&mut self, id: OperandId) -> TokenStream;

    /// A `bool` that tells whether a string operand equals `text`, if there is a faster way to
    /// tell than comparing strings.
    fn operand_equals(&mut self, _id: OperandId, _text: &str) -> Option<TokenStream> {
        None
    }

    /// Declares `static NAME: ty = value;` once per distinct value, and gives the name.
    fn constant(&mut self, name_hint: &str, ty: TokenStream, value: TokenStream) -> Ident;

    /// Notes that the generated code needs this feature of dfdl-runtime.
    fn require_feature(&mut self, feature: &'static str);
}
