//! Follows a route at run time, through values and their shadows.

use proc_macro2::TokenStream;
use quote::quote;

use super::operand::operand_value;
use super::{Emitter, Import};
use crate::emit::block::{Block, Place, number};
use crate::emit::{facet, types};
use crate::expr::Expr;
use crate::front::lower::uses_nil_for_default;
use crate::front::property::{Property, Units};
use crate::front::shape::{Cardinality, ChoiceId, Member, Shape, ShapeId, Slot, SlotId, ValueType};
use crate::plan::{Hop, Kept, Measure, Origin, Question, Route, Selection};
use crate::primitive::Primitive;

/// How far a route has been followed.
struct Walk<'w> {
    route: &'w Route,
    text: &'w str,
    statements: TokenStream,
    /// The index of the occurrence that each hop so far has selected.
    indexes: Vec<TokenStream>,
}

impl Walk<'_> {
    fn found(&self, option: TokenStream) -> Place {
        let text = self.text;
        Place::behind(quote!(rt::found(#option, #text)?))
    }

    /// Makes sure that an element is there, when its value is not what is wanted.
    fn check(&mut self, place: Option<&Place>) {
        if let Some(place) = place.filter(|place| quote!(#place).to_string().contains('?')) {
            let place = place.borrowed();
            self.statements.extend(quote!(let _ = #place;));
        }
    }
}

impl Emitter<'_> {
    /// Whether a route leads to something that has a value.
    pub(super) fn has_value(&self, route: &Route) -> bool {
        let is_hidden = route.origin == Origin::Hidden
            || route.hops.iter().any(|hop| self.shapes[hop.shape][hop.slot].hidden);
        let is_calculated = route
            .hops
            .last()
            .is_some_and(|hop| self.plan.keeps(hop.shape, Kept::Calculated(hop.slot)));
        if self.parses() { route.origin != Origin::Unfinished } else { !is_hidden || is_calculated }
    }

    /// The index of the occurrence being parsed or unparsed.
    pub(super) fn current_index(&mut self, shape: ShapeId, slot: SlotId) -> TokenStream {
        if self.shapes[shape][slot].cardinality != Cardinality::Array {
            return quote!(0);
        }
        if !self.parses() {
            return self.import(Import::Index(shape)).copied();
        }
        let items = self.import(Import::Slot(shape, slot, false));
        quote!(#items.len())
    }

    /// The answer to `question`. With `as_enum`, an enumeration's value is not made a string.
    pub(super) fn follow(
        &mut self,
        route: &Route,
        question: Question,
        text: &str,
        as_enum: bool,
    ) -> Block {
        let mut walk = Walk { route, text, statements: TokenStream::new(), indexes: Vec::new() };
        for guard in &route.guards {
            let (wanted, current) =
                (self.index_at(&guard.position), self.current_index(guard.shape, guard.slot));
            walk.statements.extend(quote!(rt::require_current(#wanted, #current, #text)?;));
        }
        let mut occurrence = None;
        for (depth, hop) in route.hops.iter().enumerate() {
            let slot = &self.shapes[hop.shape][hop.slot];
            let is_last = depth + 1 == route.hops.len();
            let field = self.field(&mut walk, depth, occurrence);
            let is_wrapped = depth == 0 && route.origin == Origin::Gathering;
            if is_last
                && matches!(
                    (question, &hop.selection),
                    (Question::Count | Question::Exists, Selection::Whole)
                )
            {
                let answer = self.presence(&mut walk, question, slot, field, is_wrapped);
                return Block::new(walk.statements, answer);
            }
            occurrence = self.select(&mut walk, hop, field, is_wrapped);
            let wants_content =
                !is_last || matches!(question, Question::Value | Question::BinaryLength(_));
            let is_calculated =
                !self.parses() && slot.element.properties.find(Property::OutputValueCalc).is_some();
            if slot.element.nillable && wants_content && !is_calculated {
                occurrence = occurrence.map(|place| {
                    let place = place.borrowed();
                    Place::behind(quote!(rt::not_nil(#place, #text)?))
                });
            }
        }
        let answer = self.answer(&mut walk, question, occurrence, as_enum);
        Block::new(walk.statements, answer)
    }

    fn index_at(&mut self, position: &Expr) -> TokenStream {
        match position.constant().and_then(|it| u32::try_from(it.as_i128()? - 1).ok()) {
            Some(index) => number(index.into()),
            None => {
                let position = self.expression(position);
                quote!(rt::index(#position))
            }
        }
    }

    /// All occurrences of the element of the hop at `depth`, in the occurrence `parent`. `None` if
    /// they have no value.
    fn field(&mut self, walk: &mut Walk<'_>, depth: usize, parent: Option<Place>) -> Option<Place> {
        let Hop { shape: shape_id, slot: id, .. } = walk.route.hops[depth];
        let shape = &self.shapes[shape_id];
        let origin = Some(walk.route.origin).filter(|_| depth == 0);
        match origin {
            Some(Origin::Parsed | Origin::Unfinished | Origin::Hidden) => None,
            Some(Origin::Local | Origin::Growing | Origin::Gathering) => {
                Some(self.import(Import::Slot(shape_id, id, origin == Some(Origin::Gathering))))
            }
            Some(Origin::Choice(choice)) => {
                let value = self.import(Import::Choice(shape_id, choice));
                Some(member(walk, shape, Member::Element(id), value, Some(choice)))
            }
            _ if shape[id].hidden && self.parses() => {
                walk.check(parent.as_ref());
                let kept = self.kept_along(walk, depth, Kept::Hidden(id));
                Some(walk.found(quote!(#kept.as_ref())))
            }
            _ if shape[id].hidden => {
                let parent =
                    if depth == 0 { Some(self.import(Import::Value(shape_id))) } else { parent };
                let branch = parent.and_then(|parent| visible_branch(walk, shape, id, parent));
                walk.check(branch.as_ref());
                None
            }
            Some(_) => Some(member(
                walk,
                shape,
                Member::Element(id),
                self.import(Import::Value(shape_id)),
                None,
            )),
            None => Some(member(walk, shape, Member::Element(id), parent?, None)),
        }
    }

    /// `fn:count` or `fn:exists` of all the occurrences in `field`.
    fn presence(
        &mut self,
        walk: &mut Walk<'_>,
        question: Question,
        slot: &Slot,
        field: Option<Place>,
        is_wrapped: bool,
    ) -> TokenStream {
        let is_growing = walk.route.hops.len() == 1 && walk.route.origin == Origin::Growing;
        let counts = question == Question::Count;
        let Some(field) = field else {
            let count = if self.parses() { 0 } else { slot.element.min_occurs };
            let exists = count > 0;
            return if counts { quote!(#count) } else { quote!(#exists) };
        };
        match slot.cardinality {
            Cardinality::Array if is_growing && counts => quote!(#field.len() as u64 + 1),
            Cardinality::Array if counts => quote!(#field.len() as u64),
            Cardinality::Array if !is_growing => quote!(!#field.is_empty()),
            Cardinality::Optional if counts => quote!(u64::from(#field.is_some())),
            Cardinality::Optional => quote!(#field.is_some()),
            Cardinality::Scalar if is_wrapped && counts => quote!(u64::from(#field.is_some())),
            Cardinality::Scalar if is_wrapped => quote!(#field.is_some()),
            _ => {
                walk.check(Some(&field));
                if counts { quote!(1u64) } else { quote!(true) }
            }
        }
    }

    /// The occurrence that a hop selects from `field`.
    fn select(
        &mut self,
        walk: &mut Walk<'_>,
        hop: &Hop,
        field: Option<Place>,
        is_wrapped: bool,
    ) -> Option<Place> {
        let (cardinality, text) = (self.shapes[hop.shape][hop.slot].cardinality, walk.text);
        let index = match &hop.selection {
            Selection::Whole => quote!(0),
            Selection::Current => self.current_index(hop.shape, hop.slot),
            Selection::At(position) if position.constant().is_some() => self.index_at(position),
            Selection::At(position) => {
                let (value, name) = (self.index_at(position), self.f.fresh("at"));
                walk.statements.extend(quote!(let #name = #value;));
                quote!(#name)
            }
        };
        walk.indexes.push(index.clone());
        if walk.indexes.len() == 1 && walk.route.origin == Origin::Parsed {
            return Some(Place::value(&self.f.occurrence));
        }
        let field = field?;
        let items = match (cardinality, &hop.selection) {
            (Cardinality::Scalar, _) if !is_wrapped => return Some(field),
            (Cardinality::Array, _) => field.borrowed(),
            (_, Selection::At(_)) => quote!(#field.as_slice()),
            _ => return Some(walk.found(quote!(#field.as_ref()))),
        };
        let item =
            if self.plan.conventions.has_fatal_errors { quote!(fatal_item) } else { quote!(item) };
        Some(Place::behind(quote!(rt::#item(#items, #index, #text)?)))
    }

    /// A field of the shadow of the type that the hop at `depth` is in.
    fn kept_along(&mut self, walk: &Walk<'_>, depth: usize, kept: Kept) -> TokenStream {
        let hops = &walk.route.hops;
        let mut shadow = self.import(Import::Shadow(hops[0].shape));
        for (step, hop) in hops[..depth].iter().enumerate() {
            let field = self.shadow_field(hop.shape, Kept::Inner(hop.slot));
            shadow = self.entry(walk, step, quote!(#shadow.#field));
        }
        let field = self.shadow_field(hops[depth].shape, kept);
        quote!(#shadow.#field)
    }

    /// What a shadow's `field` has for the occurrence that the hop at `depth` selected.
    fn entry(&self, walk: &Walk<'_>, depth: usize, field: TokenStream) -> Place {
        let (hop, index, text) = (&walk.route.hops[depth], &walk.indexes[depth], walk.text);
        match (self.shapes[hop.shape][hop.slot].cardinality == Cardinality::Array, self.parses()) {
            (true, true) => walk.found(quote!(#field.get(#index))),
            (false, true) => walk.found(quote!(#field.as_ref())),
            (true, false) => Place::behind(quote!(#field.get(#index, #text)?)),
            (false, false) => Place::value(field),
        }
    }

    fn answer(
        &mut self,
        walk: &mut Walk<'_>,
        question: Question,
        mut occurrence: Option<Place>,
        as_enum: bool,
    ) -> TokenStream {
        let (depth, text) = (walk.route.hops.len() - 1, walk.text);
        let Hop { shape, slot: id, .. } = walk.route.hops[depth];
        let slot = &self.shapes[shape][id];
        let has = |property| slot.element.properties.find(property).is_some();
        if matches!(question, Question::Value | Question::Constraints)
            && self.plan.keeps(shape, Kept::Calculated(id))
        {
            walk.check(occurrence.as_ref());
            let memo = self.kept_along(walk, depth, Kept::Calculated(id));
            occurrence = Some(Place::behind(quote!(#memo.get(#text)?)));
        }
        let in_units = |length: TokenStream, units| {
            if units == Units::Bytes { quote!(rt::in_bytes(#length)) } else { length }
        };
        match (question, occurrence) {
            (Question::Count | Question::Exists, occurrence) => {
                walk.check(occurrence.as_ref());
                let exists = occurrence.is_some() || depth == 0 || !self.parses();
                let count = u64::from(exists);
                if question == Question::Count { quote!(#count) } else { quote!(#exists) }
            }
            (Question::Nilled, Some(place)) if slot.element.nillable => quote!(#place.is_nil()),
            (Question::Nilled, occurrence) => {
                walk.check(occurrence.as_ref());
                let is_nil =
                    occurrence.is_none() && !self.parses() && uses_nil_for_default(&slot.element);
                quote!(#is_nil)
            }
            (Question::Length(..), _) if has(Property::InputValueCalc) => quote!(0u64),
            (Question::Length(region, units), occurrence) => {
                walk.check(occurrence.as_ref());
                let measure =
                    if units == Units::Characters { Measure::Characters } else { Measure::Bits };
                let field = self.kept_along(walk, depth, Kept::Length(id, region, measure));
                if !self.parses() {
                    let memo = self.entry(walk, depth, field);
                    return in_units(quote!(*#memo.get(#text)?), units);
                }
                let index = &walk.indexes[depth];
                let length = if slot.cardinality == Cardinality::Array {
                    quote!(#field.get(#index).copied())
                } else {
                    field
                };
                in_units(quote!(rt::measured(#length, #text)?), units)
            }
            (Question::BinaryLength(Units::Bytes), Some(place)) => quote!(#place.len() as u64),
            (Question::BinaryLength(_), Some(place)) => quote!(#place.len() as u64 * 8),
            (Question::Value, Some(place)) if as_enum => place.copied(),
            (Question::Value, Some(place)) => operand_value(&place, slot.value),
            (Question::Constraints, Some(place)) => match &walk.route.constraints {
                Some(constraints) => {
                    walk.check(Some(&place));
                    if !slot.element.nillable || self.plan.keeps(shape, Kept::Calculated(id)) {
                        return facet::holds(
                            constraints,
                            slot.value,
                            self.shapes,
                            &place.exact(),
                            self,
                        );
                    }
                    // Facets do not apply to a nil.
                    let holds = facet::holds(
                        constraints,
                        slot.value,
                        self.shapes,
                        &Place::behind(quote!(it)).exact(),
                        self,
                    );
                    quote!(if let Some(it) = #place.value() { #holds } else { true })
                }
                None => {
                    walk.check(Some(&place));
                    quote!(true)
                }
            },
            (_, None) => self.without_value(question, slot, text),
        }
    }

    /// The answer for an element that is still being parsed, or is hidden and has only its default.
    fn without_value(&mut self, question: Question, slot: &Slot, text: &str) -> TokenStream {
        let default =
            types::default_value(self.shapes, slot).ok().flatten().filter(|_| !self.parses());
        let ty = match slot.value {
            ValueType::Simple(primitive) => primitive,
            _ => Primitive::String,
        };
        let message = format!("the element at '{text}' has no value here");
        match (question, default) {
            (Question::Constraints, Some(_)) => quote!(true),
            (Question::Constraints, None) => self.failure(Primitive::Boolean, &message),
            (Question::BinaryLength(Units::Bytes), Some(default)) => quote!(#default.len() as u64),
            (Question::BinaryLength(_), Some(default)) => quote!(#default.len() as u64 * 8),
            (Question::BinaryLength(_), None) => self.failure(Primitive::UnsignedLong, &message),
            (_, Some(default)) if matches!(slot.value, ValueType::Enumeration(_)) => {
                quote!(rt::Text::borrowed(#default.as_str()))
            }
            (_, Some(default)) => default,
            (_, None) => self.failure(ty, &message),
        }
    }
}

fn within(shape: &Shape, member: Member) -> Option<(ChoiceId, usize)> {
    match member {
        Member::Element(id) => shape[id].within,
        Member::Choice(id) => shape[id].within,
    }
}

/// A visible member, given the value of its type, or else of the choice `from` around it.
fn member(
    walk: &Walk<'_>,
    shape: &Shape,
    wanted: Member,
    value: Place,
    from: Option<ChoiceId>,
) -> Place {
    if from.is_some_and(|from| wanted == Member::Choice(from)) {
        return value;
    }
    match within(shape, wanted) {
        Some((choice, branch)) => {
            let outer = member(walk, shape, Member::Choice(choice), value, from);
            let bind = |member| if member == wanted { quote!(it) } else { quote!(_) };
            in_branch(walk, shape, (choice, branch), &outer, &bind, quote!(it))
        }
        None if shape.is_enum || shape.source.is_none() => value,
        None => value.field(shape.field(wanted)),
    }
}

fn in_branch(
    walk: &Walk<'_>,
    shape: &Shape,
    (choice, branch): (ChoiceId, usize),
    value: &Place,
    bind: &dyn Fn(Member) -> TokenStream,
    result: TokenStream,
) -> Place {
    let (pattern, value) = (shape.variant_pattern(choice, branch, bind), value.borrowed());
    let others = (shape[choice].branches.len() > 1).then(|| quote!(_ => None,));
    walk.found(quote!(match #value { #pattern => Some(#result), #others }))
}

/// Something that fails unless the innermost visible branch around a hidden element is taken.
fn visible_branch(walk: &Walk<'_>, shape: &Shape, id: SlotId, value: Place) -> Option<Place> {
    let mut around = std::iter::successors(shape[id].within, |(choice, _)| shape[*choice].within);
    let Some((choice, branch)) = around.find(|(choice, _)| !shape[*choice].hidden) else {
        return Some(value);
    };
    let outer = member(walk, shape, Member::Choice(choice), value, None);
    Some(in_branch(walk, shape, (choice, branch), &outer, &|_| quote!(_), quote!(&())))
}
