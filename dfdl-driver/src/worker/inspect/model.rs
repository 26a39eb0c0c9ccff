//! What the inspector shows: a tree of rows, over the bytes of the input and of each layer.

use std::ops::Range;

use dfdl_runtime::__internal::Charset;
use dfdl_runtime::__internal::inspect::Role;

/// What a row is taken to cost besides its text.
const ROW_BYTES: usize = 128;

pub struct Model {
    /// Each parent comes just before its children.
    pub rows: Vec<Row>,
    /// The input is the first.
    pub spaces: Vec<Space>,
    /// That of the latest text. The page shows in it the bytes that were not read as text.
    pub charset: Option<Charset>,
    /// Whether there was too much to record.
    pub is_cut: bool,
}

/// Bytes in which positions count from 0: the input, or what a layer decoded.
pub struct Space {
    pub length_bytes: u64,
    /// Where `bytes` start.
    pub start_bytes: u64,
    /// Those in the window.
    pub bytes: Vec<u8>,
}

pub struct Row {
    pub kind: Kind,
    pub depth: u32,
    pub space: usize,
    pub bits: Range<u64>,
}

pub enum Kind {
    Element(Element),
    /// Those of a space that were not rejected have each of its bits once.
    Span(Span),
    /// An attempt that was backtracked from. Its children are what it had parsed.
    Rejected {
        path: String,
        message: String,
        /// Its place in [`causes`], if it is one of them.
        cause: Option<usize>,
    },
    /// The bits that a layer decoded. Its children are in the space with this number.
    Layer(usize),
}

pub struct Element {
    pub site: u32,
    pub index: Option<usize>,
    pub type_name: &'static str,
    pub value: Option<String>,
    pub is_hidden: bool,
    pub is_calculated: bool,
    pub state: State,
}

#[derive(Clone, Copy, PartialEq)]
pub enum State {
    Parsed,
    Nil,
    Failed,
    /// It is empty, and so is left out of the infoset.
    Omitted,
}

pub struct Span {
    pub purpose: Purpose,
    pub is_least_first: bool,
    pub text: Option<Text>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Parsed(Role),
    Padding,
    Prefix,
    /// What was consumed by the step that failed.
    Failed,
    /// What follows a complete root.
    LeftOver,
    /// What follows the place where parsing stopped.
    Unparsed,
    /// What follows the place where recording stopped.
    Unrecorded,
    /// What was consumed by a step that does not report it.
    Other,
}

/// The characters of a span that are in the window.
pub struct Text {
    pub encoding: &'static str,
    pub start_bits: u64,
    pub characters: String,
    /// The width of each, or just one if they are all alike.
    pub widths_bits: Vec<u8>,
}

impl Row {
    /// About how much memory it takes.
    pub fn size_bytes(&self) -> usize {
        ROW_BYTES
            + match &self.kind {
                Kind::Element(element) => element.value.as_ref().map_or(0, String::len),
                Kind::Span(Span { text: Some(text), .. }) => {
                    text.characters.len() + text.widths_bits.len()
                }
                Kind::Rejected { path, message, .. } => path.len() + message.len(),
                Kind::Span(_) | Kind::Layer(_) => 0,
            }
    }
}

/// An error and all its causes, each before its own, with their depths.
pub fn causes(error: &dfdl_runtime::Error) -> Vec<(usize, &dfdl_runtime::Error)> {
    let below = error.causes().iter().flat_map(causes).map(|(depth, cause)| (depth + 1, cause));
    std::iter::once((0, error)).chain(below).collect()
}
