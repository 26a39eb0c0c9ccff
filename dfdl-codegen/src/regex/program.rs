//! Turns a parsed pattern into instructions.

use std::collections::BTreeMap;

use dfdl_runtime::__internal::regex::{Greed, Marker, Op, Scan, Set, Stop, UNBOUNDED};
use dfdl_runtime::__internal::{Fault, Regex};
use regex_syntax::hir::ClassUnicode;

use super::follow::first;
use super::parse::{Parsed, Result};
use super::{Node, sets};

/// The owned form of a [`Set`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Members {
    pub ascii: u128,
    pub latin1: u128,
    pub bounds: Vec<u32>,
}

impl Members {
    fn of(set: &ClassUnicode) -> Self {
        let mut members = Self { ascii: 0, latin1: 0, bounds: Vec::new() };
        for range in set.iter() {
            let (first, end) = (u32::from(range.start()), u32::from(range.end()) + 1);
            members.ascii |= (first..end.min(128)).fold(0, |bits, code| bits | 1 << code);
            members.latin1 |= (first.max(128)..end.min(256)).fold(0, |bits, code| bits | 1 << (code - 128));
            if end > 128 {
                members.bounds.extend([first.max(128), end]);
            }
        }
        members
    }
}

/// A compiled pattern.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Program {
    pub scan: Option<Scan>,
    /// The parts of a [`Marker`].
    pub marker: Option<(Vec<u8>, bool)>,
    pub ops: Vec<Op>,
    pub sets: Vec<Members>,
    pub registers: u32,
    uses_word_class: bool,
}

impl Program {
    /// Whether the pattern has `\w`, about which section 19 asks for a warning in Unicode encodings.
    pub(crate) fn uses_word_class(&self) -> bool {
        self.uses_word_class
    }

    /// Whether the pattern has a part that must match data without taking it.
    pub(crate) fn looks_ahead(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Rewind(_)))
    }

    /// Whether the whole of `text` matches, for values known from the schema.
    pub(crate) fn is_match(&self, text: &str) -> std::result::Result<bool, Fault> {
        self.with_regex(|regex| regex.is_match(text))
    }

    pub(super) fn with_regex<T>(&self, run: impl FnOnce(Regex<'_>) -> T) -> T {
        let sets: Vec<_> =
            self.sets.iter().map(|set| Set { ascii: set.ascii, latin1: set.latin1, bounds: &set.bounds }).collect();
        let marker = self.marker.as_ref().map(|(bytes, is_included)| Marker { bytes, is_included: *is_included });
        run(Regex { scan: self.scan, marker, ops: &self.ops, sets: &sets, registers: self.registers })
    }
}

pub(super) fn compile(parsed: &Parsed) -> Result<Program> {
    let program = Program { uses_word_class: parsed.uses_word_class, ..Program::default() };
    let mut compiler = Compiler { program, captures: BTreeMap::new() };
    for &group in &parsed.referenced {
        if !compiler.captures.contains_key(&group) {
            let slot = compiler.slot();
            compiler.captures.insert(group, slot);
        }
    }
    compiler.program.scan = compiler.scan(&parsed.root);
    compiler.program.marker = compiler.marker(&parsed.root);
    match compiler.bare(&parsed.root) {
        Node::Sequence(nodes) => compiler.sequence(nodes, true)?,
        root => compiler.sequence(std::slice::from_ref(root), true)?,
    }
    Ok(compiler.program)
}

/// The fewest and the most characters that `node` can take.
fn length(node: &Node) -> (u32, u32) {
    match node {
        Node::Set(_) => (1, 1),
        Node::Sequence(nodes) => nodes
            .iter()
            .map(length)
            .fold((0, 0), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1))),
        Node::Alternatives(nodes) => {
            nodes.iter().map(length).fold((UNBOUNDED, 0), |a, b| (a.0.min(b.0), a.1.max(b.1)))
        }
        Node::Repeat { body, min, max, .. } => {
            let (fewest, most) = length(body);
            (fewest.saturating_mul(*min), most.saturating_mul(*max))
        }
        Node::Capture { body, .. } | Node::Atomic(body) => length(body),
        Node::Reference { .. } => (0, UNBOUNDED),
        Node::Look { .. } | Node::Anchor(_) | Node::WordBoundary { .. } => (0, 0),
    }
}

struct Compiler {
    program: Program,
    /// The slots of the groups that are referred to. The others capture nothing.
    captures: BTreeMap<usize, u32>,
}

impl Compiler {
    /// `node` without the groups around it that have no effect.
    fn bare<'n>(&self, mut node: &'n Node) -> &'n Node {
        while let Node::Capture { group, body } = node
            && !self.captures.contains_key(group)
        {
            node = body;
        }
        node
    }

    fn as_set<'n>(&self, node: &'n Node) -> Option<&'n ClassUnicode> {
        if let Node::Set(set) = self.bare(node) { Some(set) } else { None }
    }

    fn first_alternative<'n>(&self, node: &'n Node) -> &'n Node {
        match self.bare(node) {
            Node::Alternatives(nodes) if !nodes.is_empty() => self.bare(&nodes[0]),
            node => node,
        }
    }

    /// Recognises a first alternative that takes the fewest characters, of any kind, before some text.
    fn marker(&self, root: &Node) -> Option<(Vec<u8>, bool)> {
        let Node::Sequence(nodes) = self.first_alternative(root) else { return None };
        let (run, rest) = nodes.split_first()?;
        let Node::Repeat { body, min: 0, max: UNBOUNDED, greed: Greed::Lazy } = self.bare(run) else { return None };
        let members = Members::of(self.as_set(body)?);
        let (text, is_included) = match rest {
            [Node::Look { body, behind: false, negated: false }] => (std::slice::from_ref(&**body), false),
            _ => (rest, true),
        };
        let bytes = self.literal(text).filter(|bytes| !bytes.is_empty())?;
        (members.ascii & members.latin1 == u128::MAX).then_some((bytes, is_included))
    }

    /// The text that `nodes` spell, in ISO 8859-1.
    fn literal(&self, nodes: &[Node]) -> Option<Vec<u8>> {
        let parts = nodes.iter().map(|node| match self.bare(node) {
            Node::Sequence(nodes) => self.literal(nodes),
            node => Some(vec![u8::try_from(sets::single(self.as_set(node)?)?).ok()?]),
        });
        Some(parts.collect::<Option<Vec<_>>>()?.concat())
    }

    /// Recognises a first alternative that runs up to one character. Such a run has nothing to
    /// give back, since no character in it is the one that must follow.
    fn scan(&self, root: &Node) -> Option<Scan> {
        let (run, after) = match self.first_alternative(root) {
            Node::Sequence(nodes) if nodes.len() == 2 => (self.bare(&nodes[0]), nodes.last()),
            node => (node, None),
        };
        let Node::Repeat { ref body, min: 0, max, greed } = *run else { return None };
        let character = sets::single(&sets::complement(self.as_set(body)?.clone()))?;
        if character == char::REPLACEMENT_CHARACTER {
            // It also stands for every code that does not decode.
            return None;
        }
        let is_stop = |node| self.as_set(node).and_then(sets::single) == Some(character);
        let stop = match after.map(|node| self.bare(node)) {
            None if greed != Greed::Lazy => Stop::Optional,
            Some(Node::Look { body, behind: false, negated: false }) if is_stop(body) => {
                Stop::Follows
            }
            Some(node) if is_stop(node) => Stop::Included,
            _ => return None,
        };
        Some(Scan { character, max, stop })
    }

    fn here(&self) -> u32 {
        self.program.ops.len() as u32
    }

    fn push(&mut self, op: Op) -> u32 {
        self.program.ops.push(op);
        self.here() - 1
    }

    /// Makes the next instruction the target of an earlier one.
    fn land(&mut self, from: u32) {
        let here = self.here();
        if let Op::Fork(target) | Op::Jump(target) | Op::Loop { exit: target, .. } =
            &mut self.program.ops[from as usize]
        {
            *target = here;
        }
    }

    fn slot(&mut self) -> u32 {
        self.program.registers += 2;
        self.program.registers - 2
    }

    fn enter(&mut self) -> u32 {
        let slot = self.slot();
        self.push(Op::Enter(slot));
        slot
    }

    fn set(&mut self, set: &ClassUnicode) -> u32 {
        let (members, sets) = (Members::of(set), &mut self.program.sets);
        sets.iter().position(|known| *known == members).unwrap_or_else(|| {
            sets.push(members);
            sets.len() - 1
        }) as u32
    }

    fn run(&mut self, set: &ClassUnicode, min: u32, max: u32, greed: Greed) {
        let set = self.set(set);
        self.push(Op::Run { set, min, max, greed });
    }

    fn node(&mut self, node: &Node) -> Result<()> {
        match *self.bare(node) {
            Node::Set(ref set) => match sets::single(set) {
                Some(c) => _ = self.push(Op::Char(c)),
                None => self.run(set, 1, 1, Greed::Possessive),
            },
            Node::Sequence(ref nodes) => self.sequence(nodes, false)?,
            Node::Alternatives(ref nodes) => self.alternatives(nodes)?,
            Node::Repeat { ref body, min, max, greed } => self.repeat(body, min, max, greed)?,
            Node::Capture { group, ref body } => {
                let entered = self.enter();
                self.node(body)?;
                self.push(Op::Capture { slot: self.captures[&group], entered });
            }
            Node::Atomic(ref body) => {
                let slot = self.enter();
                self.node(body)?;
                self.push(Op::Cut(slot));
            }
            Node::Look { ref body, behind, negated } => self.look(body, behind, negated)?,
            Node::Reference { group, ignore_case } => {
                self.push(Op::Reference { slot: self.captures[&group], ignore_case });
            }
            Node::Anchor(anchor) => _ = self.push(Op::Anchor(anchor)),
            Node::WordBoundary { wanted } => {
                let set = self.set(&sets::word());
                self.push(Op::Boundary { set, wanted });
            }
        }
        Ok(())
    }

    /// With `is_last`, nothing of the pattern follows the nodes.
    fn sequence(&mut self, nodes: &[Node], is_last: bool) -> Result<()> {
        for (index, node) in nodes.iter().enumerate() {
            let Node::Repeat { ref body, min, max, greed } = *self.bare(node) else {
                self.node(node)?;
                continue;
            };
            let Some((set, next)) = self.as_set(body).and_then(|set| Some((set, first(&nodes[index + 1..])?))) else {
                self.node(node)?;
                continue;
            };
            let mut passed = set.clone();
            passed.difference(&next.set);
            match greed {
                // No character that it could give back would suit what follows.
                Greed::Greedy if passed == *set && (is_last || !next.is_optional) => {
                    self.run(set, min, max, Greed::Possessive);
                }
                Greed::Lazy if max == UNBOUNDED && !next.is_optional => self.lazy_run(set, min, &passed),
                _ => self.run(set, min, max, greed),
            }
        }
        Ok(())
    }

    /// A lazy run of `set` that does not stop to try what follows at a character of `passed`.
    fn lazy_run(&mut self, set: &ClassUnicode, min: u32, passed: &ClassUnicode) {
        if min > 0 {
            self.run(set, min, min, Greed::Possessive);
        }
        let enter = self.push(Op::Jump(0));
        let grow = self.here();
        self.run(set, 1, 1, Greed::Possessive);
        self.land(enter);
        self.run(passed, 0, UNBOUNDED, Greed::Possessive);
        self.push(Op::Fork(grow));
    }

    fn alternatives(&mut self, nodes: &[Node]) -> Result<()> {
        let Some((last, others)) = nodes.split_last() else { return Ok(()) };
        let mut jumps = Vec::new();
        for node in others {
            let fork = self.push(Op::Fork(0));
            self.node(node)?;
            jumps.push(self.push(Op::Jump(0)));
            self.land(fork);
        }
        self.node(last)?;
        jumps.into_iter().for_each(|jump| self.land(jump));
        Ok(())
    }

    fn repeat(&mut self, body: &Node, min: u32, max: u32, greed: Greed) -> Result<()> {
        if let Some(set) = self.as_set(body) {
            self.run(set, min, max, greed);
            return Ok(());
        }
        let atomic = (greed == Greed::Possessive).then(|| self.enter());
        let lazy = greed == Greed::Lazy;
        if !lazy && min == 0 && (max == 1 || max == UNBOUNDED && length(body).0 > 0) {
            let fork = self.push(Op::Fork(0));
            self.node(body)?;
            if max == UNBOUNDED {
                self.push(Op::Jump(fork));
            }
            self.land(fork);
        } else {
            self.counted(min, max, lazy, |compiler| compiler.node(body))?;
        }
        self.program.ops.extend(atomic.map(Op::Cut));
        Ok(())
    }

    /// A loop with a counter, so that the program does not grow with the counts.
    fn counted(
        &mut self,
        min: u32,
        max: u32,
        lazy: bool,
        body: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let slot = self.slot();
        self.push(Op::Reset(slot));
        let head = self.push(Op::Loop { slot, min, max, lazy, exit: 0 });
        self.push(Op::Iterate(slot));
        body(self)?;
        self.push(Op::Jump(head));
        self.land(head);
        Ok(())
    }

    fn look(&mut self, body: &Node, behind: bool, negated: bool) -> Result<()> {
        let slot = self.enter();
        let fork = negated.then(|| self.push(Op::Fork(0)));
        if behind {
            let (min, max) = length(body);
            if max == UNBOUNDED {
                return Err("a look-behind must have a greatest length".to_owned());
            }
            self.counted(min, max, true, |compiler| {
                compiler.push(Op::Back);
                Ok(())
            })?;
        }
        self.node(body)?;
        self.program.ops.extend(behind.then_some(Op::Meet(slot)));
        self.push(Op::Cut(slot));
        self.push(if negated { Op::Fail } else { Op::Rewind(slot) });
        if let Some(fork) = fork {
            self.land(fork);
        }
        Ok(())
    }
}
