//! One function while it is being built: its locals, and where the values that it can see are.

use std::collections::{BTreeMap, HashMap};

use super::Module;
use super::scope::Scopes;
use super::spelled::LocalInstance;
use crate::analyse::Facts;
use crate::front::shape::{
    Cardinality, ChoiceId, Initial, Member, Root, Shape, ShapeId, Shapes, Slot, SlotId,
};
use crate::names::{snake_case, unraw};
use crate::optimise::Pass;
use crate::plan::{Direction, Group, Kept, Measure, Plan, Region, VariableId};
use crate::steps::{Constant, Local, Pattern, Step, Type, Value};

pub(super) struct Builder<'m, 'p> {
    pub module: &'m mut Module<'p>,
    pub shapes: &'p Shapes,
    pub plan: &'p Plan,
    pub facts: &'p Facts<'p>,
    pub shape_id: ShapeId,
    /// The place of the whole value, when unparsing.
    pub value: Option<Value>,
    /// The place of the shape's shadow, if it has one.
    pub shadow: Option<Value>,
    /// The place of each member that has one so far.
    pub members: HashMap<Member, Value>,
    pub imports: BTreeMap<Import, Local>,
    pub scopes: Scopes,
    /// The instances of variables that are locals, the innermost last.
    pub instances: Vec<(VariableId, LocalInstance)>,
    /// The index, from 0, in the array that the steps are in.
    pub index: Option<Value>,
    /// Where its item is in the value, if that lacks the rows of earlier batches.
    pub offset: Option<Value>,
    /// The place of the occurrence whose statements are being built.
    pub occurrence: Option<Value>,
}

/// Something of an enclosing type that a function takes as a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Import {
    /// A member that has been parsed.
    Member(ShapeId, Member),
    /// An element of a sequence whose members come in any order, while that is being parsed.
    Gathered(ShapeId, SlotId),
    /// The value being unparsed.
    Value(ShapeId),
    Shadow(ShapeId),
    /// The index in the array of this type that is being parsed or unparsed.
    Index(ShapeId),
    /// Where that item is in the value.
    Offset(ShapeId),
    /// The index in the innermost array, whichever type has that.
    OccursIndex,
}

impl<'m, 'p> Builder<'m, 'p> {
    pub fn new(module: &'m mut Module<'p>, shape_id: ShapeId, scopes: Scopes) -> Self {
        Self {
            shapes: module.input.shapes,
            plan: module.input.plan,
            facts: module.input.facts,
            module,
            shape_id,
            value: None,
            shadow: None,
            members: HashMap::new(),
            imports: BTreeMap::new(),
            scopes,
            instances: Vec::new(),
            index: None,
            offset: None,
            occurrence: None,
        }
    }

    pub fn for_root(module: &'m mut Module<'p>, root: &Root) -> Self {
        Self::new(module, root.document, Scopes::known(Vec::new()))
    }

    pub fn parses(&self) -> bool {
        self.plan.direction == Direction::Parse
    }

    pub fn runs(&self, pass: Pass) -> bool {
        self.module.input.passes.has(pass)
    }

    pub fn shape(&self) -> &'p Shape {
        &self.shapes[self.shape_id]
    }

    pub fn slot(&self, id: SlotId) -> &'p Slot {
        &self.shape()[id]
    }

    /// The name of a member's field, as the base of other names.
    pub fn name(&self, member: Member) -> String {
        unraw(self.shape().field(member))
    }

    pub fn site(&self, id: SlotId) -> Value {
        Value::Site(self.module.sites.element(self.shape_id, id))
    }

    pub fn group_site(&mut self, group: &Group) -> Value {
        Value::Site(self.module.sites.group(self.shape_id, group.span))
    }

    /// `steps`, after noting that they belong to `group` if there are any.
    pub fn at_group(&mut self, group: &Group, mut steps: Vec<Step>) -> Vec<Step> {
        if !steps.is_empty() {
            steps.insert(0, Step::At(self.group_site(group)));
        }
        steps
    }

    pub fn local(&mut self, name: &str, ty: Type) -> Local {
        self.module.program.locals.add(name, ty)
    }

    /// Adds a step that gives `value` a name, and gives that.
    pub fn bind_as(&mut self, name: &str, ty: Type, value: Value, steps: &mut Vec<Step>) -> Value {
        let local = self.local(name, ty);
        steps.push(Step::Let(local, value));
        local.into()
    }

    /// Likewise, for a value that only the steps of the same element use.
    pub fn bind(&mut self, name: &str, value: Value, steps: &mut Vec<Step>) -> Value {
        self.bind_as(name, Type::Inferred, value, steps)
    }

    /// Makes each visible member a part of the place `value`.
    pub fn spread(&mut self, value: &Value) {
        for &member in &self.shape().members {
            let place = match self.shape().is_its_member() {
                true => value.clone(),
                false => Value::Member(value.clone().into(), self.shape_id, member),
            };
            self.members.insert(member, place);
        }
    }

    /// The pattern for a variant that is borrowed. Its members get the places that it binds.
    pub fn bind_variant(&mut self, choice: ChoiceId, index: usize) -> Pattern {
        let bindings = self.shape()[choice].branches[index].members.iter().map(|&member| {
            let ty = Type::Ref(Type::of_member(self.shapes, self.shape_id, member).into());
            let local = self.local(&self.name(member), ty);
            self.members.insert(member, Value::from(local).pointee());
            Pattern::Local(local)
        });
        let bindings = bindings.collect();
        Pattern::Variant(self.shape_id, choice, index, bindings)
    }

    /// The place of something of this type or of an enclosing one.
    pub fn import(&mut self, import: Import) -> Value {
        let own = match import {
            Import::Member(shape, member) if shape == self.shape_id => {
                self.members.get(&member).cloned()
            }
            Import::Gathered(shape, slot) if shape == self.shape_id => {
                self.members.get(&Member::Element(slot)).cloned()
            }
            Import::Value(shape) if shape == self.shape_id => self.value.clone(),
            Import::Shadow(shape) if shape == self.shape_id => self.shadow.clone(),
            Import::Index(shape) if shape == self.shape_id => self.index.clone().or(Some(0.into())),
            Import::Offset(shape) if shape == self.shape_id => {
                self.offset.clone().or(Some(0.into()))
            }
            Import::OccursIndex => self.index.clone(),
            _ => None,
        };
        own.unwrap_or_else(|| {
            let parameter = self.imports.get(&import).copied().unwrap_or_else(|| {
                let (name, ty) = self.describe(import);
                self.local(&name, ty)
            });
            self.imports.insert(import, parameter);
            if import.is_index() { parameter.into() } else { Value::from(parameter).pointee() }
        })
    }

    /// The name and the type of the parameter for an import.
    fn describe(&self, import: Import) -> (String, Type) {
        let shapes = self.shapes;
        let owner = |id: ShapeId| match shapes[id].is_document() {
            true => "root".to_owned(),
            false => snake_case(&unraw(&shapes[id].type_name)),
        };
        match import {
            Import::Member(id, member) => {
                (unraw(shapes[id].field(member)), Type::of_member(shapes, id, member).borrowed())
            }
            Import::Gathered(id, slot) => {
                let slot = &shapes[id][slot];
                (unraw(&slot.field), gathered_type(shapes, slot).borrowed())
            }
            Import::Value(id) => (owner(id), Type::of_shape(shapes, id).borrowed()),
            Import::Shadow(id) => (owner(id) + "_shadow", Type::Shadow(id).borrowed()),
            Import::Index(id) => (owner(id) + "_index", Type::Usize),
            Import::Offset(id) => (owner(id) + "_offset", Type::Usize),
            Import::OccursIndex => ("occurs_index".into(), Type::Usize),
        }
    }

    /// The place of a field of the function's own shadow, if it has that one.
    pub fn kept(&self, kept: Kept) -> Option<Value> {
        let shadow = self.shadow.clone().filter(|_| self.plan.keeps(self.shape_id, kept))?;
        Some(Value::Kept(shadow.into(), self.shape_id, kept))
    }

    /// Each length of an element that is kept for `region`. A length prefix has no slot.
    pub fn kept_lengths(&self, slot: Option<SlotId>, region: Region) -> Vec<(Measure, Value)> {
        let kept = |measure| Some((measure, self.kept(Kept::Length(slot?, region, measure))?));
        [Measure::Bits, Measure::Characters].into_iter().filter_map(kept).collect()
    }

    /// Whether any length of an element is kept.
    pub fn is_measured(&self, slot: Option<SlotId>) -> bool {
        let is_kept = |region| !self.kept_lengths(slot, region).is_empty();
        is_kept(Region::Value) || is_kept(Region::Content)
    }
}

impl Import {
    pub fn is_index(self) -> bool {
        matches!(self, Self::Index(_) | Self::Offset(_) | Self::OccursIndex)
    }
}

/// The type that holds an element while its sequence is gathered. A required one may yet be missing.
pub(super) fn gathered_type(shapes: &Shapes, slot: &Slot) -> Type {
    match slot.cardinality {
        Cardinality::Scalar => Type::Option(Type::of_occurrence(shapes, slot).into()),
        _ => Type::of_field(shapes, slot),
    }
}

impl From<&Initial> for Value {
    fn from(initial: &Initial) -> Self {
        match initial {
            Initial::Simple(value) => Constant::Simple(value.clone()).into(),
            Initial::Variant(id, index) => Constant::Enumerated(*id, *index).into(),
        }
    }
}
