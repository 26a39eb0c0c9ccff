//! Names types, fields and variants.
//!
//! Users write these names, so a change in one part of a schema should disturb few others: types
//! are named in order of rank (roots, named types, anonymous types from the root down, choices;
//! private types last), and a name is qualified or numbered only when it is taken.

use std::collections::{BTreeMap, HashSet, VecDeque};

use proc_macro2::Ident;
use quote::format_ident;

use super::custom::Customs;
use super::modules::Modules;
use super::{ChoiceId, Member, Shape, ShapeId, Shapes, SlotId, ValueType};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::front::schema::{GroupKind, QName, Term};
use crate::names::{Names, snake_case, unraw, upper_camel_case};

/// Names that generated code defines, or takes from the prelude. A type that wants one gets the
/// suffix `Type`.
const RESERVED: [&str; 9] =
    ["Default", "Err", "None", "Ok", "Option", "Result", "Self", "Some", "Vars"];

/// How the names of the unparser's own types start. A type that wants one gets the prefix `The`.
const RESERVED_PREFIX: &str = "Shadow";

/// Clippy refuses these as variables, which derived code makes of the fields of a variant.
const PLACEHOLDERS: [&str; 3] = ["baz", "foo", "quux"];

/// With `nests`, the anonymous types inside each type go in a module that is named for it.
pub(super) fn name_all(shapes: &mut Shapes, customs: &Customs, nests: bool) -> Result<()> {
    for (index, shape) in shapes.shapes.iter_mut().enumerate() {
        let renamed = |slot| customs.member_name(ShapeId(index), slot);
        name_fields(shape, &renamed);
        name_variants(shape, &renamed);
    }
    for enumeration in &mut shapes.enumerations {
        let values = enumeration.source.enumerations().iter();
        let bases: Vec<_> = values.map(|facet| upper_camel_case(&facet.value)).collect();
        enumeration.variants = Names::default().unique_each(&bases);
    }
    let modules = nests.then(Modules::default);
    TypeNamer { shapes, names: Names::default(), named: HashSet::new(), modules }
        .name_types(customs)
}

fn name_fields<'c>(shape: &mut Shape, renamed: &dyn Fn(SlotId) -> Option<&'c str>) {
    // Within a struct or variant: renamed elements, other elements, choices, then what is hidden.
    let mut scopes = BTreeMap::<_, BTreeMap<_, (Vec<Member>, Vec<String>)>>::new();
    let mut add = |within, rank: (bool, u8), member, base| {
        let (members, bases) = scopes.entry(within).or_default().entry(rank).or_default();
        members.push(member);
        bases.push(base);
    };
    for (index, slot) in shape.slots.iter().enumerate() {
        let custom = renamed(SlotId(index));
        let mut base = snake_case(custom.unwrap_or(&slot.element.name.local));
        if slot.within.is_some() && PLACEHOLDERS.contains(&base.as_str()) {
            base.push('_');
        }
        let rank = (slot.hidden, u8::from(custom.is_none()));
        add(slot.within, rank, Member::Element(SlotId(index)), base);
    }
    for (index, choice) in shape.choices.iter().enumerate() {
        let base = snake_case(choice.source.name.as_ref().map_or("choice", |name| &name.local));
        add(choice.within, (choice.hidden, 2), Member::Choice(ChoiceId(index)), base);
    }
    for ranks in scopes.into_values() {
        let mut names = Names::default();
        for (members, bases) in ranks.into_values() {
            for (member, field) in members.into_iter().zip(names.unique_each(&bases)) {
                match member {
                    Member::Element(id) => shape.slots[id.0].field = field,
                    Member::Choice(id) => shape.choices[id.0].field = field,
                }
            }
        }
    }
}

fn name_variants<'c>(shape: &mut Shape, renamed: &dyn Fn(SlotId) -> Option<&'c str>) {
    // Inner choices first, since a branch may be named for the first variant of one.
    for index in (0..shape.choices.len()).rev() {
        let choice = &shape.choices[index];
        let base = |(term, branch): (&Term, &super::Branch)| match (term, branch.members.first()) {
            (Term::Group(group), _) if group.name.is_some() => term_name(term),
            (Term::Group(group), _) if matches!(group.kind, GroupKind::Choice) => "Choice".into(),
            (_, Some(&Member::Element(id))) => {
                upper_camel_case(renamed(id).unwrap_or(&shape[id].element.name.local))
            }
            (_, Some(&Member::Choice(id))) => match &shape[id].branches[..] {
                [only] => unraw(&only.variant),
                // The name of one of several branches would mislead.
                _ => shape[id]
                    .source
                    .name
                    .as_ref()
                    .map_or("Sequence".into(), |it| upper_camel_case(&it.local)),
            },
            (_, None) => term_name(term),
        };
        let bases: Vec<_> = choice.source.terms.iter().zip(&choice.branches).map(base).collect();
        let variants = Names::default().unique_each(&bases);
        for (branch, variant) in shape.choices[index].branches.iter_mut().zip(variants) {
            branch.variant = variant;
        }
    }
}

/// The name of the term, or else of the first thing in it that has one.
fn term_name(term: &Term) -> String {
    fn first_name(term: &Term) -> Option<&QName> {
        match term {
            Term::Element(element) => Some(&element.name),
            Term::Group(group) => {
                group.name.as_ref().or_else(|| group.terms.iter().find_map(first_name))
            }
        }
    }
    upper_camel_case(first_name(term).map_or("Empty", |name| &name.local))
}

struct TypeNamer<'s> {
    shapes: &'s mut Shapes,
    names: Names,
    named: HashSet<TypeId>,
    modules: Option<Modules>,
}

/// A type that stands for a definition in the schema.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum TypeId {
    Shape(ShapeId),
    Enumeration(super::RepEnumId),
}

impl TypeId {
    pub(super) fn of(value: ValueType) -> Option<Self> {
        match value {
            ValueType::Simple(_) => None,
            ValueType::Enumeration(id) => Some(Self::Enumeration(id)),
            ValueType::Complex(id) => Some(Self::Shape(id)),
        }
    }

    /// The name of the definition, if it is global.
    pub(super) fn schema_name(self, shapes: &Shapes) -> Option<&QName> {
        match self {
            Self::Shape(id) => shapes[id].source.as_ref()?.name.as_ref(),
            Self::Enumeration(id) => shapes[id].source.name.as_ref(),
        }
    }
}

/// The first use of a type, counting from the roots down.
struct Use {
    id: TypeId,
    parent: ShapeId,
    element: String,
}

fn type_base(name: &str) -> String {
    let base = upper_camel_case(name);
    if base.starts_with(RESERVED_PREFIX) {
        return format!("The{base}");
    }
    if RESERVED.contains(&base.as_str()) { base + "Type" } else { base }
}

/// The name of a tuple struct is a value too, so it must differ from every static and variable.
fn wrapper_base(name: &str) -> String {
    let base = type_base(name);
    let capitals = base.chars().filter(|c| c.is_uppercase()).count();
    let is_distinct = capitals == 1 || (capitals > 1 && base.contains(char::is_lowercase));
    if is_distinct { base } else { base + "Type" }
}

impl TypeNamer<'_> {
    fn name_types(mut self, customs: &Customs) -> Result<()> {
        self.name_roots(customs)?;
        for private in [false, true] {
            let uses = self.uses(private);
            for Use { id, .. } in &uses {
                let Some(name) = id.schema_name(self.shapes) else { continue };
                let base = type_base(&name.local);
                self.name(*id, &base, &format!("{base}Type"));
            }
            for Use { id, parent, element } in &uses {
                let is_root = self.shapes[*parent].source.is_none();
                if !private && !is_root && self.nest(*id, *parent, element) {
                    continue;
                }
                let parent = &self.shapes[*parent].type_name;
                let suffix = if is_root { "Value".to_owned() } else { upper_camel_case(element) };
                self.name(*id, &type_base(element), &join(parent, &suffix));
            }
            for index in (0..self.shapes.shapes.len()).rev() {
                if self.shapes.shapes[index].private == private {
                    self.name_choices(index);
                }
            }
        }
        Ok(())
    }

    fn name_roots(&mut self, customs: &Customs) -> Result<()> {
        let mut renamed = BTreeMap::new();
        for (&id, (name, span)) in customs.type_names() {
            let ident = self.names.claim(&type_base(name)).ok_or_else(|| {
                let message = format!("two types are renamed to `{name}`");
                Diagnostic::error(Code::Duplicate, *span, message)
            })?;
            renamed.insert(id, ident.clone());
            self.set_name(id, ident);
        }
        for index in 0..self.shapes.roots.len() {
            let root = &self.shapes.roots[index];
            let (document, slot) = (root.document, self.shapes.root_slot(root));
            let local = &slot.element.name.local;
            let base = if root.wrapped { wrapper_base(local) } else { type_base(local) };
            let content = TypeId::of(slot.value).filter(|_| !root.wrapped);
            // The content has the root's name, with no alias, unless it has another of its own.
            let merged = content.filter(|id| {
                id.schema_name(self.shapes).is_none_or(|name| type_base(&name.local) == base)
            });
            let custom = renamed.get(&TypeId::Shape(document)).or_else(|| renamed.get(&merged?));
            let name = custom.cloned().unwrap_or_else(|| self.names.unique(&base));
            if let Some(id) = merged.filter(|id| !self.named.contains(id)) {
                self.set_name(id, name.clone());
            }
            self.set_name(TypeId::Shape(document), name.clone());
            self.shapes.roots[index].type_name = name;
        }
        Ok(())
    }

    /// The first use of each public type, or of each type at all, breadth first.
    fn uses(&self, hidden_too: bool) -> Vec<Use> {
        let mut queue: VecDeque<_> = self.shapes.roots.iter().map(|root| root.document).collect();
        let (mut seen, mut uses) = (HashSet::new(), Vec::new());
        while let Some(parent) = queue.pop_front() {
            for slot in self.shapes[parent].slots.iter().filter(|slot| hidden_too || !slot.hidden) {
                let Some(id) = TypeId::of(slot.value).filter(|&id| seen.insert(id)) else {
                    continue;
                };
                uses.push(Use { id, parent, element: slot.element.name.local.to_string() });
                if let TypeId::Shape(child) = id {
                    queue.push_back(child);
                }
            }
        }
        uses
    }

    fn name(&mut self, id: TypeId, base: &str, fallback: &str) {
        if !self.named.contains(&id) {
            let name = self.names.claim(base).unwrap_or_else(|| self.names.unique(fallback));
            self.set_name(id, name);
        }
    }

    /// Puts a type that has no name yet in the module of `parent`, if there are modules.
    fn nest(&mut self, id: TypeId, parent: ShapeId, element: &str) -> bool {
        let Some(modules) = self.modules.as_mut().filter(|_| !self.named.contains(&id)) else {
            return false;
        };
        let (module, name) = modules.declare(parent, self.shapes, &type_base(element));
        match id {
            TypeId::Shape(id) => self.shapes.shapes[id.0].module = module,
            TypeId::Enumeration(id) => self.shapes.enumerations[id.0].module = module,
        }
        self.set_name(id, name);
        true
    }

    fn set_name(&mut self, id: TypeId, name: Ident) {
        self.named.insert(id);
        match id {
            TypeId::Shape(id) => self.shapes.shapes[id.0].type_name = name,
            TypeId::Enumeration(id) => self.shapes.enumerations[id.0].type_name = name,
        }
    }

    fn nest_choices(shapes: &mut Shapes, modules: &mut Modules, owner: ShapeId) {
        for id in (0..shapes[owner].choices.len()).map(ChoiceId) {
            let shape = &shapes[owner];
            let (module, name) = if shape.whole_choice() == Some(id) || shape[id].hidden {
                (shape.module.clone(), shape.type_name.clone())
            } else {
                let name = shape[id].source.name.as_ref().map_or("choice", |name| &name.local);
                modules.declare(owner, shapes, &type_base(name))
            };
            let choice = &mut shapes.shapes[owner.0].choices[id.0];
            (choice.module, choice.type_name) = (module, name);
        }
    }

    fn name_choices(&mut self, index: usize) {
        if let Some(modules) = self.modules.as_mut().filter(|_| !self.shapes.shapes[index].private)
        {
            return Self::nest_choices(self.shapes, modules, ShapeId(index));
        }
        let shape = &mut self.shapes.shapes[index];
        let base = join(&shape.type_name, "Choice");
        for id in (0..shape.choices.len()).map(ChoiceId) {
            shape.choices[id.0].type_name = if shape.whole_choice() == Some(id) {
                shape.type_name.clone()
            } else if shape[id].hidden {
                format_ident!("{base}")
            } else {
                let qualifier = match (&shape[id].source.name, shape[id].within) {
                    (Some(name), _) => upper_camel_case(&name.local),
                    (None, Some((outer, branch))) => unraw(&shape[outer].branches[branch].variant),
                    (None, None) => String::new(),
                };
                let qualifier = qualifier.trim_end_matches('_').trim_end_matches("Choice");
                let fallback = join(&shape.type_name, &format!("{qualifier}Choice"));
                self.names.claim(&base).unwrap_or_else(|| self.names.unique(&fallback))
            };
        }
    }
}

fn join(parent: &Ident, suffix: &str) -> String {
    format!("{parent}{suffix}")
}
