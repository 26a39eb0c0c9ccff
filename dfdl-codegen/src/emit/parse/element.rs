//! Parses the occurrences of an element.

use dfdl_runtime::__private::DaffodilRules;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::representation::{Occurrence, When};
use crate::emit::block::{Block, Place, number};
use crate::emit::function::{Emitter, is_copy};
use crate::expr::{Expr, Value};
use crate::front::shape::{Cardinality, Member, Slot, ValueType};
use crate::plan::{Body, Element, Kept, Mapped, Occurs, Outcome, Search};

/// Whether the value at `place` is one of `values`.
pub fn is_one_of(place: &Place, ty: ValueType, values: &[Value]) -> TokenStream {
    let tests = values.iter().map(|value| match (ty, value) {
        (ValueType::Enumeration(_), Value::String(text)) => quote!(#place.as_str() == #text),
        (_, Value::Float(value)) if value.is_nan() => quote!(#place.is_nan()),
        (_, Value::Double(value)) if value.is_nan() => quote!(#place.is_nan()),
        _ => {
            let value = value.tokens();
            quote!(#place.eq(&#value))
        }
    });
    quote!(#(#tests)||*)
}

impl Emitter<'_> {
    pub(super) fn parse_element(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
    ) -> TokenStream {
        let (slot, name) = (self.slot(element.slot), self.local(Member::Element(element.slot)));
        let separators = separators.filter(|_| element.representation().is_some());
        let is_array = slot.cardinality == Cardinality::Array;
        self.f.index = is_array.then(|| quote!(#name.len()));
        let count = |this: &mut Self, count: &Expr| {
            // It is evaluated outside the array.
            let index = this.f.index.take();
            let (site, count) = (this.site(element.slot), this.expression(count));
            this.f.index = index;
            quote!(p.at(#site); let count = #count;)
        };
        let mut statements = match &element.occurs {
            Occurs::Once => self.separated(element, separators, &name, When::Always).named(&name),
            Occurs::Fixed(fixed) => {
                self.counted(element, separators, &name, quote!(), number(*fixed))
            }
            Occurs::Expression(Some(value)) if is_array => {
                let (count, bound) =
                    (count(self, value), number(self.options.tunables.max_occurs_bounds));
                self.counted(
                    element,
                    separators,
                    &name,
                    count,
                    quote!(p.occurs_count(count, #bound)?),
                )
            }
            Occurs::Expression(Some(value)) => {
                let count = count(self, value);
                let present = self
                    .separated(element, separators, &name, When::Always)
                    .map(|it| quote!(Some(#it)))
                    .contents();
                quote!(#count let #name = if p.is_present(count)? { #present } else { None };)
            }
            Occurs::StopValue(values) => self.until_stop(element, separators, &name, values),
            _ => self.speculative(element, separators, &name),
        };
        self.f.index = None;
        statements.extend(self.keep_hidden(element));
        statements
    }

    /// Copies a hidden element to the shadow, if a path from outside needs it.
    pub(super) fn keep_hidden(&mut self, element: &Element) -> TokenStream {
        let Some(field) = self.kept(Kept::Hidden(element.slot)) else { return TokenStream::new() };
        let (slot, name) = (self.slot(element.slot), self.local(Member::Element(element.slot)));
        let copy = match is_copy(slot.value) && slot.cardinality != Cardinality::Array {
            true => quote!(#name),
            false if self.shapes.slot_borrows(slot) => {
                quote!(rt::IntoOwned::into_owned(#name.clone()))
            }
            false => quote!(#name.clone()),
        };
        quote!(#field = Some(#copy);)
    }

    pub(super) fn empty_array(&self, slot: &Slot, name: &Ident, value: TokenStream) -> TokenStream {
        // Expressions may look into it before anything is pushed.
        let ty = self.shapes.field_type(slot, &quote!('_));
        quote!(let mut #name: #ty = #value;)
    }

    /// One occurrence with its separator.
    pub(super) fn separated(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
        name: &Ident,
        required: When,
    ) -> Block {
        let mut block = self.occurrence(element, name, required);
        if let Some(separators) = separators {
            let (site, before) = (self.site(element.slot), self.step("before"));
            block = block.after(quote!(#separators.#before(p, #site)?;));
            if self.f.is_postfix {
                block.then(name, quote!(#separators.after(p, #site)?;));
            }
        }
        block
    }

    /// Statements that leave the occurrence at the index `passed` in `item`, as `None` if it is optional
    /// and empty. There are none if such an occurrence is like any other.
    ///
    /// The standard leaves out empty strings too, but existing schemas count on those that a
    /// `dfdl:occursCount` has counted.
    fn omissible(&mut self, element: &Element, separators: Option<&Ident>) -> Option<TokenStream> {
        let empty = element.representation()?.empty.as_ref()?;
        let drops_zero_length = element.drops_counted_empty;
        if !drops_zero_length
            && (empty.if_required, empty.if_optional) == (Outcome::Content, Outcome::Content)
        {
            return None;
        }
        let (site, item) = (self.site(element.slot), format_ident!("item"));
        let is_required = match self.slot(element.slot).element.min_occurs {
            0 => quote!(false),
            min => {
                let min = number(min.min(u32::MAX.into()));
                quote!(passed < #min)
            }
        };
        let occurrence = self.occurrence(element, &item, When::Sometimes).result().expression();
        let before = separators.map(|it| quote!(#it.before(p, #site)?;));
        let after =
            separators.filter(|_| self.f.is_postfix).map(|it| quote!(#it.after(p, #site)?;));
        let (start, is_empty) = match drops_zero_length {
            true => (
                quote!(let start_bits = p.position_bits;),
                quote!(let is_empty = p.position_bits == start_bits;),
            ),
            false => Default::default(),
        };
        Some(quote! {
                    let is_required = #is_required;
                    #before
                    #start
                    let item = p.unless_omitted(#site, is_required, |p| #occurrence)?;
                    #is_empty
                    #after
        })
    }

    fn counted(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
        name: &Ident,
        prelude: TokenStream,
        count: TokenStream,
    ) -> TokenStream {
        let (site, item) = (self.site(element.slot), format_ident!("item"));
        let min_bits =
            number(element.representation().and_then(|it| it.length.fixed_bits()).unwrap_or(8));
        let items = self.empty_array(
            self.slot(element.slot),
            name,
            quote!(rt::Vec::with_capacity(p.capacity(count, #min_bits))),
        );
        if matches!(element.occurs, Occurs::Expression(_))
            && let Some(occurrence) = self.omissible(element, separators)
        {
            let is_nil = self.slot(element.slot).element.nillable.then(|| quote!(|| item.is_nil()));
            let kept = element
                .drops_counted_empty
                .then(|| quote!(.filter(|item| is_required || !is_empty #is_nil)));
            return quote! {
                            #prelude
                            let count = #count;
                            #items
                            for passed in 0..count {
                                let outset_bits = p.begin_item(#site, #name.len());
                                #occurrence
                                p.end_item(outset_bits)?;
                                #name.extend(item #kept);
                            }
            };
        }
        let occurrence = self.separated(element, separators, &item, When::Always).named(&item);
        quote! {
            #prelude
            let count = #count;
            #items
            while #name.len() < count {
                let outset_bits = p.begin_item(#site, #name.len());
                #occurrence
                p.end_item(outset_bits)?;
                #name.push(item);
            }
        }
    }

    fn until_stop(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
        name: &Ident,
        values: &[Value],
    ) -> TokenStream {
        let (slot, site, item) =
            (self.slot(element.slot), self.site(element.slot), format_ident!("item"));
        let items = self.empty_array(slot, name, quote!(rt::Vec::new()));
        let is_stop = if slot.element.nillable {
            let test = is_one_of(&Place::behind(quote!(it)), slot.value, values);
            quote!(item.value().is_some_and(|it| #test))
        } else {
            is_one_of(&Place::value(&item), slot.value, values)
        };
        let mut step = quote!(if #is_stop { break; });
        let mut progress = quote!(p.end_item_before_stop(outset_bits)?;);
        let head = match self.omissible(element, separators) {
            Some(occurrence) => {
                let is_nil = slot.element.nillable.then(|| quote!(|| item.is_nil()));
                step = quote! {
                                    #occurrence
                                    if let Some(item) = item {
                                        #step
                                        if is_required || !is_empty #is_nil {
                                            #name.push(item);
                                        }
                                    }
                };
                // The first may take nothing, and still lead on to an infix separator.
                progress = quote!(if passed > 0 { #progress });
                quote!(for passed in 0usize..)
            }
            None => {
                let occurrence =
                    self.separated(element, separators, &item, When::Always).named(&item);
                step = quote!(#occurrence #step #name.push(item););
                quote!(loop)
            }
        };
        quote! {
                    #items
                    #head {
                        let outset_bits = p.begin_item(#site, #name.len());
                        #step
                #progress
                    }
        }
    }

    fn speculative(
        &mut self,
        element: &Element,
        separators: Option<&Ident>,
        name: &Ident,
    ) -> TokenStream {
        let (slot, site, item) =
            (self.slot(element.slot), self.site(element.slot), format_ident!("item"));
        let separators = separators.map_or(quote!(None), |separators| quote!(Some(&#separators)));
        let min = slot.element.min_occurs;
        let required = match min {
            0 => When::Never,
            _ => When::Sometimes,
        };
        let is_last = self.plan.is_last_array(self.f.shape, element.slot);
        if is_last {
            // A batch does not hold the items before it.
            self.f.index = Some(quote!(index));
        }
        let (occurrence, save, restore) =
            self.undoable(|this| this.occurrence(element, &item, required));
        let positional = match element.search {
            Search::Standard { is_positional: false } => quote!(),
            Search::Standard { is_positional: true } => quote!(.positional()),
            Search::Daffodil(DaffodilRules { is_trailing, has_children }) => {
                quote!(.daffodil(rt::DaffodilRules { is_trailing: #is_trailing, has_children: #has_children }))
            }
        };
        if slot.cardinality == Cardinality::Optional {
            let occurrence = occurrence.result().expression();
            let occurs = quote!(rt::Occurs::optional(#site) #positional);
            let next = quote!(next(p, #separators, |p| #occurrence)?);
            if restore.is_empty() {
                return quote!(let #name = #occurs.#next;);
            }
            return quote!(#save let mut occurs = #occurs; let #name = occurs.#next; if occurs.must_undo() { #restore });
        }
        // An item goes straight into the array, as each move of a large one is costly.
        let (occurrence, min_occurs) = (occurrence.named(&item), number(min));
        let mut occurs = match element.occurs {
            Occurs::Implicit { max, .. } => {
                let max = max.map(number).map_or(quote!(None), |max| quote!(Some(#max)));
                quote!(rt::Occurs::implicit(#site, #min_occurs, #max) #positional)
            }
            _ => quote!(rt::Occurs::parsed(#site, #min_occurs) #positional),
        };
        let bound = self.options.tunables.max_occurs_bounds;
        if bound != crate::Tunables::default().max_occurs_bounds {
            occurs.extend(quote!(.bounded(#bound)));
        }
        let is_required = occurrence
            .to_string()
            .contains("is_required")
            .then(|| quote!(let is_required = occurs.is_required();));
        let items = self.empty_array(slot, name, quote!(rt::Vec::new()));
        let index = (is_last && occurrence.to_string().contains("index"))
            .then(|| quote!(let index = occurs.index();));
        let restore = (!restore.is_empty()).then(|| quote!(if occurs.must_undo() { #restore }));
        let mut search = quote! {
            while occurs.has_next() {
                #is_required
                #index
                #save
                let count = #name.len();
                let it = occurs.next(p, #separators, |p| { #occurrence #name.push(item); Ok(()) })?;
                if it.is_none() { #name.truncate(count); #restore }
            }
        };
        if is_last {
            search = quote!(while occurs.has_run(p, #separators, &mut #name) { #search });
        }
        quote!(#items let mut occurs = #occurs; #search)
    }

    /// One occurrence, with its statements. If it needs a name, it gets `name`.
    pub(super) fn occurrence(&mut self, element: &Element, name: &Ident, required: When) -> Block {
        let (slot, site) = (self.slot(element.slot), self.site(element.slot));
        let statements = &element.statements;
        let mut before = self.parse_tests(&statements.tests_before);
        let (hold, release) = self.hold(&statements.opening_tests);
        before.extend(hold);
        let uncertain = match element.occurs {
            _ if self.f.is_gathering => When::Never,
            Occurs::Implicit { min: 1.., .. } => When::Sometimes,
            Occurs::Implicit { .. } | Occurs::Parsed { .. } => When::Always,
            _ => When::Never,
        };
        let occurrence = Occurrence {
            slot: Some(element.slot),
            ty: slot.value,
            name,
            required,
            uncertain,
            closing_tests: &statements.closing_tests,
        };
        let mut block = match &element.body {
            Body::Calculated(value) => {
                let value = value
                    .as_ref()
                    .map(|value| self.calculated(value, slot.value, true))
                    .unwrap_or_default();
                Block::of(if slot.element.nillable {
                    quote!(rt::Nillable::Value(#value))
                } else {
                    value
                })
            }
            Body::Represented(representation) => {
                self.parse_representation(representation, &occurrence)
            }
            Body::Mapped(mapped) => self.parse_mapped(mapped, occurrence),
        };
        block = block.after(quote!(p.at(#site); #before));
        let is_complex = matches!(slot.value, ValueType::Complex(_));
        if self.options.trace && !is_complex {
            let value = if slot.element.nillable {
                quote!(#name.value().map(|it| it as _))
            } else {
                quote!(Some(&#name))
            };
            block.then(name, quote!(p.trace(#value);));
        }
        self.f.occurrence = name.clone();
        let mut after = self.assignments(&statements.assignments);
        after.extend([release, self.parse_tests(&statements.tests_after)]);
        let resume = (is_complex && !after.is_empty()).then(|| quote!(p.at(#site);));
        block.then(name, quote!(#resume #after));
        block
    }

    fn parse_mapped(&mut self, mapped: &Mapped, occurrence: Occurrence<'_>) -> Block {
        let rep = format_ident!("rep");
        let before = self.parse_tests(&mapped.statements.tests_before);
        let inner =
            Occurrence { ty: ValueType::Simple(mapped.primitive), name: &rep, ..occurrence };
        let mut block = self.parse_representation(&mapped.representation, &inner).after(before);
        let mut after = self.assignments(&mapped.statements.assignments);
        after.extend(self.parse_tests(&mapped.statements.tests_after));
        block.then(&rep, after);
        let ValueType::Enumeration(id) = occurrence.ty else { return block };
        let convert = self.mapping(id, mapped.primitive);
        block.map(|rep| quote!(#convert(#rep)?))
    }
}
