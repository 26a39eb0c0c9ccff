//! Matches the elements of a document with those of the schema (sections 9.4.3, 9.7 and 15.1.3).

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;
use core::str::FromStr;

use super::document::{Document, Kind, Node};
use super::element::{Form, Missing};
use super::pauses::Pauses;
use super::{Content, Element, InfosetOptions, blob};
use crate::error::fault::{Class, Fault, fault};
use crate::value::lexical::Lexical;
use crate::{Bytes, Error, ErrorKind, Integer, NotEnumerated};

/// How many missing occurrences may be supplied, beyond a share for each element that is there.
const BASE_SUPPLIED: usize = 1 << 20;
const SUPPLIED_PER_NODE: usize = 1 << 8;

const HAS_VALUE: &str = "is complex, but has a value of its own";

/// An element that is being read.
pub(super) struct Frame {
    pub element: &'static Element,
    pub index: Option<usize>,
    /// `None` for an occurrence that the document lacks.
    node: Option<usize>,
    pub children: &'static [Element],
    /// The nodes of the children that are not yet taken.
    pub rest: Range<usize>,
    /// Whether they are the members of a JSON object, and not in schema order.
    is_shuffled: bool,
    /// Whether its value has been taken.
    pub is_simple: bool,
}

/// Where an infoset is read from.
pub struct Source<'s> {
    pub(super) document: Document<'s>,
    options: &'s InfosetOptions,
    pub(super) current: Frame,
    /// The frames around the current one. The first is the document's.
    pub(super) outer: Vec<Frame>,
    supplies_left: usize,
    pub(super) error: Option<Error>,
    /// Set if the infoset is read in batches.
    pub(super) pauses: Option<Pauses<'s>>,
}

impl<'s> Source<'s> {
    pub(super) fn new(
        root: &'static [Element],
        document: Document<'s>,
        options: &'s InfosetOptions,
        pauses: Option<Pauses<'s>>,
    ) -> Self {
        let last = document.nodes.len() - 1;
        let current = Frame {
            element: &const { Element::local("") },
            index: None,
            node: Some(last),
            children: root,
            rest: document.nodes[last].children.clone(),
            is_shuffled: false,
            is_simple: false,
        };
        let supplies_left = last.saturating_mul(SUPPLIED_PER_NODE).saturating_add(BASE_SUPPLIED);
        Self { document, options, current, outer: Vec::new(), supplies_left, error: None, pauses }
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        self.close();
        self.error.map_or(Ok(()), Err)
    }

    /// Reads an element that occurs once.
    pub fn one<T: Content>(&mut self, element: usize) -> T {
        self.occurrence(element, None)
    }

    /// Reads an optional element.
    pub fn optional<T: Content>(&mut self, element: usize) -> Option<T> {
        if self.has_more(element, 0) { Some(self.occurrence(element, None)) } else { None }
    }

    /// Reads every occurrence of an array.
    pub fn many<T: Content>(&mut self, element: usize) -> Vec<T> {
        let (mut items, mut visit) = (Vec::new(), self.begin_array(element));
        while self.has_item(element, visit.first + items.len(), &mut visit) {
            items.push(self.occurrence(element, Some(visit.first + items.len() + 1)));
        }
        items
    }

    fn occurrence<T: Content>(&mut self, element: usize, index: Option<usize>) -> T {
        self.open(element, index, T::ELEMENTS, T::NILLABLE);
        let value = T::read(self);
        self.close();
        value
    }

    /// Reads an element whose type is that of its one child. `read` reads the child.
    pub fn wrapper<T>(
        &mut self,
        element: usize,
        children: &'static [Element],
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.open(element, None, children, false);
        let value = read(self);
        self.close();
        value
    }

    /// Likewise, if it is optional.
    pub fn optional_wrapper<T>(
        &mut self,
        element: usize,
        children: &'static [Element],
        read: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        self.has_more(element, 0).then(|| self.wrapper(element, children, read))
    }

    /// Picks the branch of a choice. Each of `starts` is an element and the branch it can begin,
    /// and `fallback` is the branch that needs no element.
    pub fn branch(&mut self, starts: &[(usize, usize)], fallback: Option<usize>) -> usize {
        let (children, rest) = (self.current.children, self.rest());
        let candidates = if self.current.is_shuffled { rest } else { &rest[..rest.len().min(1)] };
        let is_next = |element: usize| candidates.iter().any(|node| node.is(&children[element]));
        let found = starts.iter().find(|start| is_next(start.0)).map(|start| start.1);
        found.or(fallback).unwrap_or_else(|| {
            self.expected(&starts.iter().map(|start| &children[start.0]).collect::<Vec<_>>());
            0
        })
    }

    /// Puts the coming occurrences of a sequence's elements in schema order, where some float.
    pub fn sort(&mut self, elements: Range<usize>) -> &mut Self {
        let elements = &self.current.children[elements];
        let (mut counts, mut ranks) = (alloc::vec![0; elements.len()], Vec::new());
        let mut reached = 0;
        for node in self.rest() {
            let fits = |&at: &usize| {
                let element = &elements[at];
                (element.floats || at >= reached)
                    && counts[at] < element.max_taken
                    && node.is(element)
            };
            let Some(rank) = (0..elements.len()).find(fits) else { break };
            reached = if elements[rank].floats { reached } else { rank };
            counts[rank] += 1;
            ranks.push(rank);
        }
        let nodes = &mut self.document.nodes[self.current.rest.start..][..ranks.len()];
        let mut ranked: Vec<_> =
            ranks.into_iter().zip(nodes.iter_mut().map(core::mem::take)).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        nodes.iter_mut().zip(ranked).for_each(|(place, (_, node))| *place = node);
        self
    }

    /// The children that are not yet taken. After an error there are none.
    pub(super) fn rest(&self) -> &[Node<'s>] {
        if self.error.is_some() { &[] } else { &self.document.nodes[self.current.rest.clone()] }
    }

    /// Whether the next child is an occurrence of `element`, or can be made so.
    pub(super) fn is_next(&mut self, element: &Element) -> bool {
        if self.rest().first().is_some_and(|node| node.is(element)) {
            return true;
        }
        let is_later = self.current.is_shuffled && self.rest().iter().any(|node| node.is(element));
        if is_later {
            self.document.nodes[self.current.rest.clone()].sort_by_key(|node| !node.is(element));
        }
        is_later
    }

    /// Whether an element has an occurrence after its first `count`.
    pub(super) fn has_more(&mut self, element: usize, count: usize) -> bool {
        let element = &self.current.children[element];
        let is_required =
            (count as u64) < element.min_occurs && element.missing != Missing::Omitted;
        self.error.is_none()
            && (is_required || ((count as u64) < element.max_taken && self.is_next(element)))
    }

    fn open(
        &mut self,
        element: usize,
        index: Option<usize>,
        children: &'static [Element],
        is_nillable: bool,
    ) {
        let element = &self.current.children[element];
        let node = if self.is_next(element) { self.current.rest.next() } else { None };
        if node.is_none() {
            // What is still to be read of the text may have it.
            if self.rest().is_empty() && self.node().is_some_and(|parent| parent.is_open()) {
                self.halt();
            }
            self.supply(element);
        }
        let start_bytes = node.map_or(0, |node| self.document.nodes[node].start_bytes);
        if self.current.is_shuffled && self.is_late(element, start_bytes) {
            let message = "a member comes after rows that it belongs before, and that were unparsed because they exceeded max_held_bytes";
            self.keep_error(ErrorKind::Limit, Some(start_bytes), message);
        }
        let nodes = &self.document.nodes;
        let found = node.map(|node| &nodes[node]);
        let rest = found.map_or(0..0, |node| node.children.clone());
        let is_shuffled = found.is_some_and(|node| node.kind == Kind::Complex)
            && !is_in_order(&nodes[rest.clone()], children);
        let complaint = found.and_then(|node| match node.nil {
            Some(_) if !is_nillable => Some("is not nillable"),
            Some(true) if node.has_text() || !rest.is_empty() => Some("is nil, but has content"),
            _ if node.kind == Kind::Simple && !children.is_empty() => Some(HAS_VALUE),
            _ => None,
        });
        let objection = found.and_then(|node| self.document.objections.get(&node.offset_bytes));
        let objection = objection.cloned();
        let frame = Frame { element, index, node, children, rest, is_shuffled, is_simple: false };
        self.outer.push(core::mem::replace(&mut self.current, frame));
        if let Some(message) = objection {
            self.fail(ErrorKind::Infoset, None, &message);
        }
        if let Some(complaint) = complaint {
            self.complain(complaint);
        }
    }

    /// Accounts for a required occurrence that the document lacks.
    fn supply(&mut self, element: &'static Element) {
        if element.missing == Missing::Error {
            self.expected(&[element]);
        } else if self.supplies_left == 0 {
            let message = "the infoset exceeds the limit on missing elements that take defaults";
            self.fail(ErrorKind::Limit, None, message);
        } else {
            self.supplies_left -= 1;
        }
    }

    fn close(&mut self) {
        if self.may_yet_fit() {
            self.halt();
        }
        if !self.current.is_simple && self.node().is_some_and(Node::has_text) {
            self.complain(HAS_VALUE);
        }
        if !self.rest().is_empty() {
            self.unexpected();
        }
        if let Some(outer) = self.outer.pop() {
            self.current = outer;
        }
    }

    pub(super) fn node(&self) -> Option<&Node<'s>> {
        self.current.node.map(|node| &self.document.nodes[node])
    }

    pub(super) fn is_nil(&self) -> bool {
        match self.node() {
            Some(node) => node.nil == Some(true),
            None => matches!(self.current.element.missing, Missing::Nil | Missing::Calculated),
        }
    }

    /// The text of the open element's value, unless any value will do.
    fn value(&mut self) -> Option<&str> {
        self.current.is_simple = true;
        #[cfg(feature = "xml")]
        if self.current.element.form == Form::Xml {
            self.unwrap_xml();
        }
        if self.node().is_some_and(|node| node.kind == Kind::Complex || !node.children.is_empty()) {
            self.complain("is simple, and so cannot have children");
        }
        match (self.node(), self.current.element.missing) {
            _ if self.error.is_some() => None,
            (Some(node), Missing::Calculated) if node.text.is_empty() => None,
            (Some(node), _) => Some(&node.text),
            (None, Missing::Default(text)) => Some(text),
            (None, _) => None,
        }
    }

    /// Replaces the wrapper in the open element with the string that it stands for.
    #[cfg(feature = "xml")]
    fn unwrap_xml(&mut self) {
        use super::embedded_xml::{WRAPPER, extract};

        let Some(index) = self.current.node else { return };
        let node = &self.document.nodes[index];
        let is_json = node.namespace.is_none();
        let is_calculated = self.current.element.missing == Missing::Calculated;
        let wrapper = match self.rest() {
            _ if is_json || node.is_open() => return,
            [] if is_calculated && node.text.is_empty() => return,
            [wrapper] if wrapper.name == WRAPPER && !node.has_text() => wrapper,
            _ => return self.complain("must hold one `stringAsXml` element and nothing else"),
        };
        match extract(&self.document.origin.text[wrapper.offset_bytes..wrapper.end_bytes]) {
            Ok(string) => {
                let node = &mut self.document.nodes[index];
                node.text = string.into();
                node.children = 0..0;
                self.current.rest = 0..0;
            }
            Err(problem) => self.complain(&format!("does not hold an XML document: {problem}")),
        }
    }

    fn convert<T: Default>(&mut self, read: fn(&str) -> Result<T, Fault>) -> T {
        match self.value().map(read) {
            Some(Ok(value)) => return value,
            Some(Err(fault)) => self.refuse(fault),
            None => {}
        }
        T::default()
    }

    pub(super) fn lexical<T: Lexical + Default>(&mut self) -> T {
        self.convert(T::from_lexical)
    }

    /// Reads the value of the open element as an enum.
    pub fn enumerated<T: FromStr<Err = NotEnumerated> + Default>(&mut self) -> T {
        self.convert(|text| Ok(text.parse()?))
    }

    pub(super) fn integer(&mut self) -> Integer {
        let value: Integer = self.lexical();
        if self.current.element.form == Form::NonNegative && value.is_negative() {
            let text = value.to_string();
            self.refuse(fault!(Processing, "{} is out of range for xs:nonNegativeInteger", &*text));
        }
        value
    }

    pub(super) fn bytes(&mut self) -> Bytes<'static> {
        if self.current.element.form != Form::Blob {
            return self.lexical();
        }
        let folder = self.options.blob_folder.as_deref();
        match self.value().map(|uri| blob::read(uri, folder)) {
            Some(Ok(bytes)) => return bytes.into(),
            Some(Err(message)) => self.fail(ErrorKind::Infoset, None, &message),
            None => {}
        }
        Bytes::default()
    }

    #[cold]
    fn refuse(&mut self, fault: Fault) {
        let kind =
            if fault.class() == Class::Limit { ErrorKind::Limit } else { ErrorKind::Infoset };
        self.fail(kind, None, &fault.to_string());
    }

    #[cold]
    fn complain(&mut self, complaint: &str) {
        let message = format!("`{}` {complaint}", self.current.element.name);
        self.fail(ErrorKind::Infoset, None, &message);
    }

    /// The next child is none of `wanted`.
    #[cold]
    fn expected(&mut self, wanted: &[&Element]) {
        const MAX_LISTED: usize = 12;
        if self.error.is_some() {
            return;
        }
        let next = self.rest().first().filter(|_| !self.current.is_shuffled);
        // Namespaces are shown only where they are what is wrong.
        let is_namesake = next.is_some_and(|node| wanted.iter().any(|it| node.name == it.name));
        let show = |name, uri| display(name, Some(uri).filter(|_| is_namesake));
        let names = wanted.iter().take(MAX_LISTED).map(|it| show(it.name, it.namespace.uri));
        let more = (wanted.len() > MAX_LISTED).then(|| "...".into());
        let names = names.chain(more).collect::<Vec<String>>().join(", ");
        let found = match next {
            Some(node) => show(&node.name, node.namespace.as_deref().unwrap_or_default()),
            None if self.outer.is_empty() => "none".into(),
            None => format!("the end of `{}`", self.current.element.name),
        };
        let which = if wanted.len() == 1 { "the element" } else { "one of the elements" };
        let message = format!("expected {which} {names}, but found {found}");
        let end_bytes = self.node().map(|node| node.end_bytes);
        self.fail(ErrorKind::Infoset, next.map(|node| node.offset_bytes).or(end_bytes), &message);
    }

    /// The next child is left over.
    #[cold]
    fn unexpected(&mut self) {
        let Some(node) = self.rest().first() else { return };
        let mut children = self.current.children.iter();
        let (name, uri) = (display(&node.name, None), node.namespace.as_deref());
        let message = if children.clone().any(|element| node.is(element)) {
            format!("the element {name} is out of order, occurs too often, or is of another branch")
        } else if let Some(element) = children.find(|element| node.name == element.name) {
            let wanted = display(element.name, Some(element.namespace.uri));
            format!("expected the element {wanted}, but found {}", display(&node.name, uri))
        } else {
            format!("the schema has no element {name} here")
        };
        self.fail(ErrorKind::Infoset, Some(node.offset_bytes), &message);
    }

    /// Keeps the first error. Its place is the open element's unless another is given.
    #[cold]
    fn fail(&mut self, kind: ErrorKind, offset_bytes: Option<usize>, message: &str) {
        if self.may_yet_fit() { self.halt() } else { self.keep_error(kind, offset_bytes, message) }
    }

    fn keep_error(&mut self, kind: ErrorKind, offset_bytes: Option<usize>, message: &str) {
        if self.error.is_some() {
            return;
        }
        let frames = || self.outer.iter().chain([&self.current]);
        let innermost = frames().rev().find_map(|frame| frame.node);
        let own = innermost.map(|node| self.document.nodes[node].offset_bytes);
        let message = self.document.origin.with_line(offset_bytes.or(own).unwrap_or(0), message);
        let path = crate::error::element_path::join(
            frames().skip(1).map(|it| (it.element.name, it.index)),
        );
        self.error = Some(Error::new(kind, message).at_path(path));
    }
}

/// Whether the nodes come in the order of `elements`.
fn is_in_order(nodes: &[Node<'_>], mut elements: &[Element]) -> bool {
    nodes.iter().all(|node| {
        let position = elements.iter().position(|element| node.is(element));
        position.map(|position| elements = &elements[position..]).is_some()
    })
}

/// A name for a message, with its namespace if that is given.
fn display(name: &str, uri: Option<&str>) -> String {
    const MAX_NAME_BYTES: usize = 200;
    let name = name[..name.floor_char_boundary(MAX_NAME_BYTES)].escape_debug();
    match uri {
        None => format!("`{name}`"),
        Some("") => format!("`{name}` in no namespace"),
        Some(uri) => format!("`{name}` in the namespace {}", uri.escape_debug()),
    }
}
