//! What XML and JSON output have in common.

use alloc::string::String;

use super::Element;
use super::output::Output;

/// A simple value that can be written together with its element.
#[derive(Clone, Copy)]
pub enum Leaf<'v> {
    /// Whether it is negative, and its magnitude.
    Integer(bool, u64),
    Boolean(bool),
    Text(&'v str),
}

/// What a value that needs no escaping is to JSON.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plain {
    String,
    /// A number or a boolean.
    Literal,
}

/// The syntax of an infoset. Each method appends to `out`.
pub(super) trait Format {
    fn start(&mut self, out: &mut Output);
    /// Opens an occurrence.
    fn open(&mut self, out: &mut Output, element: &'static Element, is_item: bool);
    /// The value of the open element, which `write` appends.
    fn plain(&mut self, out: &mut Output, kind: Plain, write: &dyn Fn(&mut Output));
    fn text(&mut self, out: &mut Output, text: &str);
    /// A string that is an XML document. The error says why it is not one.
    fn xml(&mut self, out: &mut Output, document: &str) -> Result<(), String> {
        self.text(out, document);
        Ok(())
    }
    fn nil(&mut self, out: &mut Output);
    fn close(&mut self, out: &mut Output, element: &'static Element);
    fn end(&mut self, out: &mut Output);
    /// Writes a whole occurrence if it is short and plain, and tells whether it did.
    fn line(
        &mut self,
        out: &mut Output,
        element: &'static Element,
        is_item: bool,
        value: Leaf<'_>,
    ) -> bool;
}
