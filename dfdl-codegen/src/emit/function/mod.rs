//! What the functions of the parser and of the unparser have in common.
//!
//! A frame's function is emitted when it is first called. Its parameters are whatever its body
//! turned out to use.

mod call;
mod framing;
mod helper;
mod mapping;
mod operand;
mod route;
mod scope;
mod shadow;
mod variables;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub use framing::{Env, variant};
pub use mapping::range_pattern;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::block::Place;
use super::shared::Shared;
use super::sites::Sites;
use crate::Options;
use crate::expr::{self, Expr};
use crate::front::shape::{
    ChoiceId, Member, RepEnumId, Shape, ShapeId, Shapes, Slot, SlotId, ValueType,
};
use crate::names::{Names, snake_case, unraw};
use crate::plan::{Direction, FrameId, Plan, VariableId};
use crate::primitive::Primitive;

/// Names that emitted code uses for itself, or that Clippy takes for placeholders.
const RESERVED: &str = "p u rt it value shadow inner vars scope options occurs_index item text \
    length length_bits start_bits outset_bits is_empty is_required bits order word run count key charset \
    nil stop region content prefix prefix_bits reserved_bits rep outer occurs is_repeat default \
    as_empty is_known own_length passed index source batch \
    foo baz quux";

pub struct Emitter<'e> {
    pub shapes: &'e Shapes,
    pub plan: &'e Plan,
    pub options: &'e Options,
    pub shared: &'e mut Shared,
    pub sites: &'e mut Sites,
    /// The function being emitted.
    pub f: Function,
    /// Callees come before their callers.
    pub items: Vec<TokenStream>,
    item_names: Names,
    inlining: helper::Inlining,
    /// The functions of computed properties, by their code.
    helpers: HashMap<String, Ident>,
    signatures: HashMap<FrameId, Vec<std::rc::Rc<call::Signature>>>,
    /// The items that are always inlined.
    inlined: BTreeSet<usize>,
    mappings: HashMap<(RepEnumId, Primitive), Ident>,
    shadow_names: shadow::ShadowNames,
    variables: variables::Fields,
}

/// Something of an enclosing type that a function takes as a parameter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Import {
    /// An element that has been parsed. The flag is set if a required one is held as an `Option`.
    Slot(ShapeId, SlotId, bool),
    Choice(ShapeId, ChoiceId),
    /// The value being unparsed.
    Value(ShapeId),
    Shadow(ShapeId),
    /// The index of the occurrence being unparsed.
    Index(ShapeId),
}

/// What a function needs besides its imports.
#[derive(Clone, Default)]
pub struct Uses {
    /// Whether it depends on what its caller has in scope.
    scope: bool,
    occurs_index: bool,
    /// The variables that it may read or change.
    touched: BTreeSet<VariableId>,
    /// The variables that it may change.
    written: BTreeSet<VariableId>,
    /// Whether it may leave something to a later pass.
    pub defers: bool,
}

impl Uses {
    pub fn absorb(&mut self, other: &Self) {
        self.touched.extend(&other.touched);
        self.written.extend(&other.written);
        self.defers |= other.defers;
    }

    /// Whether it matters to variables which of two pieces of code runs first.
    pub fn interferes_with(&self, other: &Self) -> bool {
        !self.written.is_disjoint(&other.touched) || !self.touched.is_disjoint(&other.written)
    }
}

pub struct Function {
    pub shape: ShapeId,
    names: Names,
    locals: HashMap<Member, Ident>,
    imports: BTreeMap<Import, Ident>,
    pub uses: Uses,
    size: call::Size,
    /// The instances that are variables of the function, innermost last.
    instances: Vec<(VariableId, Ident)>,
    /// The earlier members of a sequence, while they may yet be unparsed after this one.
    pub head: Option<super::unparse::Head>,
    scopes: Vec<scope::ScopeLevel>,
    /// The index, from 0, of the array that the code is in.
    pub index: Option<TokenStream>,
    /// The variable that holds the occurrence whose statements are being emitted.
    pub occurrence: Ident,
    /// Whether the code emitted lately may have to wait for a later pass.
    pub waits: bool,
    /// Whether the expressions emitted lately read anything but global variables.
    reads_locals: bool,
    /// Whether the innermost separator comes after each occurrence.
    pub is_postfix: bool,
    /// Whether the occurrence being emitted floats, so that its sequence seeks it, not its array.
    pub is_gathering: bool,
}

impl Import {
    fn shape(self) -> ShapeId {
        let (Self::Slot(shape, ..)
        | Self::Choice(shape, _)
        | Self::Value(shape)
        | Self::Shadow(shape)
        | Self::Index(shape)) = self;
        shape
    }
}

impl Function {
    fn new(shape: ShapeId) -> Self {
        Self {
            shape,
            names: Names::default(),
            locals: HashMap::new(),
            imports: BTreeMap::new(),
            uses: Uses::default(),
            size: call::Size::default(),
            instances: Vec::new(),
            head: None,
            scopes: Vec::new(),
            index: None,
            occurrence: format_ident!("item"),
            waits: false,
            reads_locals: false,
            is_postfix: false,
            is_gathering: false,
        }
    }

    /// A variable that no other in the function shadows.
    pub fn fresh(&mut self, base: &str) -> Ident {
        let is_taken = RESERVED.split(' ').any(|word| word == base)
            || base.starts_with("parse_")
            || base.starts_with("unparse_");
        self.names.unique(&if is_taken { format!("{base}_") } else { base.to_owned() })
    }
}

/// Whether the Rust type of a primitive has a lifetime.
pub fn borrows(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::String | Primitive::HexBinary | Primitive::AnyUri)
}

pub fn is_copy(value: ValueType) -> bool {
    match value {
        ValueType::Simple(
            Primitive::Integer | Primitive::NonNegativeInteger | Primitive::Decimal,
        ) => false,
        ValueType::Simple(primitive) => !borrows(primitive),
        ValueType::Enumeration(_) => true,
        ValueType::Complex(_) => false,
    }
}

impl<'e> Emitter<'e> {
    pub fn new(
        shapes: &'e Shapes,
        plan: &'e Plan,
        options: &'e Options,
        shared: &'e mut Shared,
        sites: &'e mut Sites,
        local_variables: BTreeSet<VariableId>,
    ) -> Self {
        Self {
            shapes,
            plan,
            options,
            shared,
            sites,
            f: Function::new(ShapeId(0)),
            items: Vec::new(),
            item_names: Names::default(),
            inlining: helper::Inlining::of(plan),
            helpers: HashMap::new(),
            signatures: HashMap::new(),
            inlined: BTreeSet::new(),
            mappings: HashMap::new(),
            shadow_names: shadow::ShadowNames::new(shapes, plan),
            variables: variables::Fields::new(plan, local_variables),
        }
    }

    pub fn parses(&self) -> bool {
        self.plan.direction == Direction::Parse
    }

    /// The parser or the unparser.
    pub fn state(&self) -> TokenStream {
        if self.parses() { quote!(p) } else { quote!(u) }
    }

    pub fn shape(&self) -> &'e Shape {
        &self.shapes[self.f.shape]
    }

    pub fn slot(&self, id: SlotId) -> &'e Slot {
        &self.shape()[id]
    }

    pub fn site(&self, id: SlotId) -> Literal {
        self.sites.element(self.f.shape, id)
    }

    /// The variable for a member of the function's own type.
    pub fn local(&mut self, member: Member) -> Ident {
        if let Some(name) = self.f.locals.get(&member) {
            return name.clone();
        }
        let name = self.f.fresh(&unraw(self.shape().field(member)));
        self.f.locals.insert(member, name.clone());
        name
    }

    /// Likewise, for a member that has been given its variable.
    pub fn known_local(&self, member: Member) -> TokenStream {
        let name = self.f.locals.get(&member);
        quote!(#name)
    }

    pub fn expression(&mut self, value: &Expr) -> TokenStream {
        expr::emit(value, self)
    }

    /// An expression whose value borrows nothing.
    pub fn owned_expression(&mut self, value: &Expr) -> TokenStream {
        let tokens = self.expression(value);
        let is_static = value.constant().is_some() || self.as_enumeration(value).is_some();
        if borrows(value.ty()) && !is_static { quote!(#tokens.into_owned()) } else { tokens }
    }

    /// An expression as a value of a slot's type.
    pub fn calculated(&mut self, value: &Expr, ty: ValueType, is_owned: bool) -> TokenStream {
        match ty {
            ValueType::Enumeration(id) => {
                let (name, text) = (&self.shapes[id].type_name, expr::emit_str(value, self));
                quote!(rt::enumeration::<#name>(#text)?)
            }
            _ if is_owned => self.owned_expression(value),
            _ => self.expression(value),
        }
    }

    /// Where something of this type or of an enclosing one is.
    pub fn import(&mut self, import: Import) -> Place {
        if import.shape() == self.f.shape {
            return match import {
                Import::Slot(_, id, _) => Place::value(self.local(Member::Element(id))),
                Import::Choice(_, id) => Place::value(self.local(Member::Choice(id))),
                Import::Value(_) => Place::behind(quote!(value)),
                Import::Shadow(_) if self.parses() => Place::value(quote!(shadow)),
                Import::Shadow(_) => Place::behind(quote!(shadow)),
                Import::Index(_) => Place::value(self.f.index.clone().unwrap_or(quote!(0))),
            };
        }
        if !self.f.imports.contains_key(&import) {
            let shape = &self.shapes[import.shape()];
            let owner = || {
                if shape.source.is_some() {
                    snake_case(&unraw(&shape.type_name))
                } else {
                    "root".into()
                }
            };
            let name = self.f.fresh(&match import {
                Import::Slot(_, id, _) => unraw(&shape[id].field),
                Import::Choice(_, id) => unraw(&shape[id].field),
                Import::Value(_) => owner(),
                Import::Shadow(_) => owner() + "_shadow",
                Import::Index(_) => owner() + "_index",
            });
            self.f.imports.insert(import, name);
        }
        let name = &self.f.imports[&import];
        if matches!(import, Import::Index(_)) { Place::value(name) } else { Place::behind(name) }
    }

    /// The type of a shape's value. That of a document is its root's.
    pub fn value_type(&self, id: ShapeId, lifetime: &TokenStream) -> TokenStream {
        match &self.shapes[id] {
            Shape { source: None, slots, .. } => self.shapes.field_type(&slots[0], lifetime),
            _ => self.shapes.shape_type(id, lifetime),
        }
    }

    fn import_type(&self, import: Import) -> TokenStream {
        let (shape, lifetime) = (&self.shapes[import.shape()], &quote!('_));
        let ty = match import {
            Import::Slot(_, id, is_wrapped) => {
                let occurrence = self.shapes.occurrence_type(&shape[id], lifetime);
                match shape[id].cardinality {
                    crate::front::shape::Cardinality::Array => quote!([#occurrence]),
                    crate::front::shape::Cardinality::Scalar if !is_wrapped => occurrence,
                    _ => quote!(Option<#occurrence>),
                }
            }
            Import::Choice(_, id) => shape[id].enum_type(lifetime),
            Import::Value(id) => self.value_type(id, lifetime),
            Import::Shadow(id) => self.shadow_type(id),
            Import::Index(_) => return quote!(usize),
        };
        quote!(&#ty)
    }

    /// The index, from 0, in the innermost array.
    pub fn occurs_index(&mut self) -> TokenStream {
        self.f.uses.occurs_index |= self.f.index.is_none();
        self.f.index.clone().unwrap_or(quote!(occurs_index))
    }

    /// Emits code, and tells what it uses.
    pub fn tracking<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> (T, Uses) {
        let Uses { scope, occurs_index, .. } = self.f.uses;
        let outer =
            std::mem::replace(&mut self.f.uses, Uses { scope, occurs_index, ..Uses::default() });
        let emitted = emit(self);
        let inner = self.f.uses.clone();
        self.f.uses.absorb(&outer);
        (emitted, inner)
    }

    pub fn function_name(&mut self, base: &str) -> Ident {
        let verb = if self.parses() { "parse" } else { "unparse" };
        self.item_names.unique(&format!("{verb}_{}", snake_case(base)))
    }
}
