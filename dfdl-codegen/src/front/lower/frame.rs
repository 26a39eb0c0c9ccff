//! The walk over a schema, and the sharing of types whose paths mean the same everywhere.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::Lowering;
use super::scanning::Escapes;
use super::variable::Variables;
use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::dialect::Switch;
use crate::expr::Expr;
use crate::front::expression;
use crate::front::expression::{Answer, Axis, Context, Path, Query, Step};
use crate::front::property::Binding;
use crate::front::schema::{self, GroupKind, Schema};
use crate::front::shape::{ChoiceId, ShapeId, Shapes, SlotId};
use crate::plan::{Direction, Frame, FrameId, Group, Operand, Plan, Sequence, Term};
use crate::primitive::Primitive;

/// Paths that look far upward make a type differ at each place of use.
const MAX_FRAMES: usize = 50_000;

pub(super) struct Lowerer<'s> {
    pub schema: &'s Schema,
    pub shapes: &'s Shapes,
    pub options: &'s Options,
    pub plan: Plan,
    pub variables: Variables,
    /// The types being lowered, the document first.
    pub stack: Vec<Active>,
    /// The elements whose lengths are wanted in characters, and which so need an encoding.
    pub counted: BTreeSet<(ShapeId, SlotId)>,
    pub escapes: Escapes,
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    lowered: HashMap<(ShapeId, bool, Option<Span>), Vec<Lowered>>,
}

/// That an enclosing type is at this element. DFDL has no recursion, so a type encloses at most once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fact {
    shape: ShapeId,
    slot: Option<SlotId>,
    is_hidden: bool,
}

/// A frame, and what it asks of the places that use it.
#[derive(Clone)]
pub(super) struct Lowered {
    pub id: FrameId,
    facts: BTreeSet<Fact>,
    /// A `dfdl:occursIndex()` that is in no array of its own.
    pub wants_index: Option<Span>,
    /// An element with `dfdl:lengthKind="endOfParent"` that no box within it ends.
    pub open_end: Option<OpenEnd>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct OpenEnd {
    pub span: Span,
    /// Whether it is text whose characters are not single bytes.
    pub needs_characters: bool,
}

/// How far the current element has got.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// Its occurrences are being counted.
    Counting,
    Within,
    /// The statements of its `dfdlx:repType` are running.
    Mapping(Primitive),
    /// It has a value, and its statements are running.
    After,
}

/// A type being lowered.
pub(super) struct Active {
    pub shape: ShapeId,
    pub is_hidden: bool,
    /// How many slots and choices the walk has entered.
    pub slots: usize,
    pub choices: usize,
    pub instances: usize,
    pub current: Option<SlotId>,
    pub stage: Stage,
    pub open_choices: Vec<(ChoiceId, usize)>,
    /// The slots of the open sequence whose members come in any order.
    pub gathering: Option<Range<usize>>,
    pub wants_index: Option<Span>,
    pub open_end: Option<OpenEnd>,
    /// That of the element, until the type's outermost group takes it.
    pub discriminator: Option<Binding>,
    /// Whether the current element's discriminator is tried before it, and needs no help from its type.
    pub is_held: bool,
    facts: BTreeSet<Fact>,
}

/// What a group asks of its children.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    /// `dfdl:initiatedContent`.
    pub is_initiated: bool,
    /// Whether the group tries its children in turn.
    pub is_uncertain: bool,
}

impl Active {
    fn fact(&self) -> Fact {
        Fact { shape: self.shape, slot: self.current, is_hidden: self.is_hidden }
    }
}

impl<'s> Lowerer<'s> {
    pub fn new(
        schema: &'s Schema,
        shapes: &'s Shapes,
        options: &'s Options,
        direction: Direction,
    ) -> Self {
        Self {
            schema,
            shapes,
            options,
            plan: Plan::new(direction),
            variables: Variables::default(),
            stack: Vec::new(),
            counted: BTreeSet::new(),
            escapes: Escapes::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            lowered: HashMap::new(),
        }
    }

    pub fn has(&self, switch: Switch) -> bool {
        self.options.tunables.dialect.has(switch)
    }

    /// Reports a broken rule, which is only a warning in the dialects that have `switch`.
    pub fn tolerate(&mut self, switch: Switch, error: Diagnostic) {
        self.warnings.push(error.tolerated(switch));
    }

    /// The innermost type. Only the defaults of variables are lowered outside one.
    pub fn top(&mut self) -> &mut Active {
        let last = self.stack.len() - 1;
        &mut self.stack[last]
    }

    /// Notes that the innermost type depends on where the one at `depth` is.
    pub fn depend_on(&mut self, depth: usize) {
        if depth + 1 < self.stack.len() {
            let fact = self.stack[depth].fact();
            self.top().facts.insert(fact);
        }
    }

    /// Lowers the content of a type at the current place, unless an earlier place was alike.
    /// The type helps to evaluate `discriminator`, which belongs to its element.
    pub fn frame(
        &mut self,
        shape: ShapeId,
        is_hidden: bool,
        discriminator: Option<&Binding>,
    ) -> Result<Lowered> {
        let key = (shape, is_hidden, discriminator.map(|it| it.span));
        let holds = |fact: &Fact| self.stack.iter().any(|active| active.fact() == *fact);
        let mut known = self.lowered.get(&key).into_iter().flatten();
        let lowered = match known.find(|lowered| lowered.facts.iter().all(holds)) {
            Some(lowered) => lowered.clone(),
            None => {
                let lowered = self.new_frame(shape, is_hidden, discriminator)?;
                self.lowered.entry(key).or_default().push(lowered.clone());
                lowered
            }
        };
        if let Some(parent) = self.stack.last_mut() {
            let own = parent.shape;
            parent.facts.extend(lowered.facts.iter().filter(|fact| fact.shape != own));
        }
        Ok(lowered)
    }

    fn new_frame(
        &mut self,
        shape: ShapeId,
        is_hidden: bool,
        discriminator: Option<&Binding>,
    ) -> Result<Lowered> {
        let source = &self.shapes[shape];
        let content = match &source.source {
            Some(complex) => schema::Term::Group(complex.group.clone()),
            None => schema::Term::Element(source.slots[0].element.clone()),
        };
        if self.plan.frames.len() >= MAX_FRAMES {
            let message =
                format!("paths make the schema's types differ in over {MAX_FRAMES} places");
            return Err(Diagnostic::error(Code::Limit, content.span(), message)
                .help("pass values down in variables, rather than with long chains of `..`"));
        }
        self.stack.push(Active {
            shape,
            is_hidden,
            slots: 0,
            choices: 0,
            instances: 0,
            current: None,
            stage: Stage::Within,
            open_choices: Vec::new(),
            gathering: None,
            wants_index: None,
            open_end: None,
            discriminator: discriminator.cloned(),
            is_held: false,
            facts: BTreeSet::new(),
        });
        let body = self.term(&content, Place::default());
        let top = self.top();
        let (facts, wants_index, open_end) =
            (std::mem::take(&mut top.facts), top.wants_index, top.open_end);
        self.stack.pop();
        let lowered = Lowered { id: FrameId(self.plan.frames.len()), facts, wants_index, open_end };
        self.escapes.add_frame(&body);
        self.plan.frames.push(Frame { shape, is_hidden, body });

        Ok(lowered)
    }

    /// Lowers a term. An error is noted, so that those of other terms are found too.
    pub fn term(&mut self, term: &schema::Term, place: Place) -> Term {
        let before = (self.top().slots, self.top().choices);
        let outcome = match term {
            schema::Term::Element(element) => {
                self.element(element, place).map(Box::new).map(Term::Element)
            }
            schema::Term::Group(group) => self.group(group, place).map(Box::new).map(Term::Group),
        };
        self.top().current = None;
        outcome.unwrap_or_else(|error| {
            self.errors.push(error);
            (self.top().slots, self.top().choices) = before;
            self.skip(term)
        })
    }

    /// Walks past a term, and gives an empty sequence in its place.
    pub fn skip(&mut self, term: &schema::Term) -> Term {
        let (slots, choices) = extent(term);
        self.top().slots += slots;
        self.top().choices += choices;
        Term::Group(Box::new(Group::bare(term.span(), Sequence::of(Vec::new()))))
    }

    pub fn expression(&mut self, binding: &Binding, ty: Primitive) -> Result<Expr> {
        expression::compile(binding, ty, self)
    }
}

/// The number of slots and of choices in a term.
pub(super) fn extent(term: &schema::Term) -> (usize, usize) {
    let schema::Term::Group(group) = term else { return (1, 0) };
    let own = (0, usize::from(group.kind == GroupKind::Choice));
    group.terms.iter().map(extent).fold(own, |sum, part| (sum.0 + part.0, sum.1 + part.1))
}

impl Context for Lowerer<'_> {
    fn resolve(&mut self, query: Query, span: Span) -> Result<Answer> {
        self.answer(query, span)
    }

    fn ancestor_index(&mut self, levels: usize, span: Span) -> Result<Answer> {
        let up = Step { axis: Axis::Parent, names: Vec::new(), index: None };
        let path =
            Path { absolute: false, steps: vec![up; levels], text: vec![".."; levels].join("/") };
        let cursors = self.follow(&path, span)?;
        let hop = &cursors[0].hops[0];
        Ok(self.operand(Operand::AncestorIndex(hop.shape, hop.slot), Primitive::Long))
    }

    fn options(&self) -> &Options {
        self.options
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }
}

impl Lowering for Lowerer<'_> {
    fn parses(&self) -> bool {
        self.plan.direction == Direction::Parse
    }

    fn unparses(&self) -> bool {
        self.plan.direction == Direction::Unparse
    }
}
