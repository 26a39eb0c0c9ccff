//! Parses choices, by speculation or by dispatch (section 15.1).

use proc_macro2::TokenStream;
use quote::quote;

use crate::emit::block::{Block, number};
use crate::emit::function::{Emitter, range_pattern};
use crate::expr::Expr;
use crate::front::lower::canonical_integer;
use crate::front::shape::Member;
use crate::plan::{BranchKeys, Choice, Condition, Dispatch, Group, Kept, Occurs, Term, Test};

impl Emitter<'_> {
    pub(super) fn parse_choice(&mut self, group: &Group, choice: &Choice) -> TokenStream {
        let site = self.group_site(group);
        let resolve = |this: &mut Self| match &choice.dispatch {
            Some(dispatch) => this.dispatch(choice, dispatch).after(quote!(p.at(#site);)),
            None => this.speculate(choice, &site),
        };
        let block = if choice.length_bits.is_some() {
            self.without_delimiters(resolve)
        } else {
            resolve(self)
        };
        let statements = if self.shape()[choice.id].hidden {
            let contents = block.contents();
            quote!(#contents;)
        } else {
            block.named(&self.local(Member::Choice(choice.id)))
        };
        let Some(length_bits) = choice.length_bits.map(number) else { return statements };
        let outer = self.f.fresh("outer_limit");
        quote!(p.at(#site); let #outer = p.open_box(#length_bits)?; #statements p.close_box(#outer);)
    }

    /// A branch, and its variant. A hidden choice has no value.
    fn branch(&mut self, choice: &Choice, index: usize) -> Block {
        let (shape, statements) = (self.shape(), self.parse_term(&choice.branches[index], None));
        if shape[choice.id].hidden {
            return Block::new(statements, TokenStream::new());
        }
        let members = &shape[choice.id].branches[index].members;
        Block::new(
            statements,
            self.with_locals(members, |bind| shape.variant_pattern(choice.id, index, bind)),
        )
    }

    fn speculate(&mut self, choice: &Choice, site: &proc_macro2::Literal) -> Block {
        let is_hidden = self.shape()[choice.id].hidden;
        let name = self.f.fresh("branches");
        let label = syn::Lifetime::new(&format!("'{name}"), proc_macro2::Span::call_site());
        let (is_wide, chosen) = (self.shape()[choice.id].is_wide, self.f.fresh("chosen"));
        let mut attempts = TokenStream::new();
        for (index, term) in choice.branches.iter().enumerate() {
            let guard = self.guard(term);
            let (block, save, restore) = self.undoable(|this| this.branch(choice, index));
            let mut block = block.after(guard);
            if let Term::Element(element) = term
                && element.needs_occurrence
            {
                let items = self.local(Member::Element(element.slot));
                block.statements.extend(quote!(p.require_occurrences(#items.len())?;));
            }
            if is_wide {
                let value = std::mem::take(&mut block.value);
                block.statements.extend(quote!(#chosen = Some(#value);));
            }
            let is_unit = is_hidden || is_wide;
            let body =
                block.map(|value| if is_unit { quote!(()) } else { value }).result().expression();
            let (value, result) =
                if is_unit { (quote!(()), quote!()) } else { (quote!(it), quote!(it)) };
            let forget = self.forget(term);
            attempts.extend(quote! {
                #save
                match #name.attempt(p, |p| #body) {
                    Ok(#value) => { #name.succeed(p); break #label #result; }
                    Err(it) => #name.fail(p, &it)?,
                }
                #restore
                #forget
            });
        }
        if is_wide {
            let search = quote!(let mut #chosen = None; let mut #name = rt::Branches::new(p, #site); #label: { #attempts });
            return Block::new(search, quote!(#chosen.ok_or_else(|| #name.exhausted(p))?));
        }
        Block::of(quote!(#label: {
            let mut #name = rt::Branches::new(p, #site);
            #attempts
            return Err(#name.exhausted(p));
        }))
    }

    /// Fails a branch at once if its test is bound to. An error in the test is left to its proper place.
    fn guard(&mut self, branch: &Term) -> TokenStream {
        let Term::Element(element) = branch else { return TokenStream::new() };
        let statements = &element.statements;
        let (
            Occurs::Once,
            true,
            [Test { condition: Condition::Expression(holds), message, .. }, ..],
        ) = (&element.occurs, statements.is_guard.get(), &statements.tests_after[..])
        else {
            return TokenStream::new();
        };
        let [fails, message] = [&holds.inverted(), message]
            .map(|value| Block::of(self.expression(value)).result().expression());
        let site = self.site(element.slot);
        quote!(p.guard(#site, |p| #fails, |p| #message)?;)
    }

    /// Removes from the shadow the hidden elements of a branch that failed.
    fn forget(&self, term: &Term) -> TokenStream {
        match term {
            Term::Element(element) => self
                .kept(Kept::Hidden(element.slot))
                .map(|field| quote!(#field = None;))
                .unwrap_or_default(),
            Term::Group(group) => group.terms().iter().map(|it| self.forget(it)).collect(),
        }
    }

    /// A `match` on the key: on the enum or the integer behind the string, where there is one.
    fn dispatch(&mut self, choice: &Choice, Dispatch { key, branch_keys }: &Dispatch) -> Block {
        let has_ranges = branch_keys.iter().any(|keys| !keys.ranges.is_empty());
        let fault = if self.plan.conventions.has_fatal_errors {
            quote!(fatal_branch_key)
        } else {
            quote!(unknown_branch_key)
        };
        let mut unknown = Some(quote!(_ => return Err(rt::#fault(&key)),));
        let (value, subject, patterns): (_, _, Vec<Vec<TokenStream>>) =
            match (self.as_enumeration(key), integer_key(key)) {
                (Some((enumeration, id)), _) if !has_ranges => {
                    let name = &enumeration.type_name;
                    let variants = |keys: &BranchKeys| -> Vec<_> {
                        let pairs =
                            enumeration.source.enumerations().iter().zip(&enumeration.variants);
                        pairs
                            .filter(|(facet, _)| keys.strings.contains(&facet.value))
                            .map(|(_, variant)| quote!(#name::#variant))
                            .collect()
                    };
                    let patterns: Vec<_> = branch_keys.iter().map(variants).collect();
                    unknown = unknown
                        .filter(|_| patterns.iter().flatten().count() < enumeration.variants.len());
                    (self.enumeration_value(id), quote!(key), patterns)
                }
                (_, Some((integer, (low, high)))) => {
                    let ranges = |keys: &BranchKeys| -> Vec<_> {
                        let singles = keys
                            .strings
                            .iter()
                            .filter_map(|it| canonical_integer(it))
                            .map(|it| (it, it));
                        let clamped = singles
                            .chain(keys.ranges.iter().copied())
                            .map(|(from, to)| (from.max(low), to.min(high)));
                        clamped.filter(|(from, to)| from <= to).map(range_pattern).collect()
                    };
                    // A wider type leaves the last arm reachable even if the keys cover their own.
                    let is_wide = integer.ty().width_bits() == Some(64);
                    let subject =
                        if is_wide { quote!(i128::from(key)) } else { quote!(i64::from(key)) };
                    (self.expression(integer), subject, branch_keys.iter().map(ranges).collect())
                }
                _ => {
                    let strings = |keys: &BranchKeys| -> Vec<_> {
                        let ranges = keys.ranges.iter().copied().map(range_pattern);
                        let texts = keys.strings.iter().map(|text| {
                            if has_ranges { quote!((#text, _)) } else { quote!(#text) }
                        });
                        texts.chain(ranges.map(|range| quote!((_, Some(#range))))).collect()
                    };
                    let subject = if has_ranges {
                        quote!((key.as_str(), key.parse::<i128>().ok()))
                    } else {
                        quote!(key.as_str())
                    };
                    (self.expression(key), subject, branch_keys.iter().map(strings).collect())
                }
            };
        // A string key may borrow a variable that a branch changes, so it is not held that long.
        let live: Vec<_> =
            patterns.iter().enumerate().filter(|(_, patterns)| !patterns.is_empty()).collect();
        let is_string =
            self.as_enumeration(key).is_none_or(|_| has_ranges) && integer_key(key).is_none();
        let is_wide = self.shape()[choice.id].is_wide;
        let (arms, save, _) = self.undoable(|this| {
            let arm = |(index, _): &(usize, _)| {
                let block = this.branch(choice, *index);
                if !is_wide {
                    return block.contents();
                }
                let body = block.result().contents();
                quote!(rt::in_own_frame(|| -> Result<_, rt::Fault> { #body }))
            };
            live.iter().map(arm).collect::<Vec<_>>()
        });
        let value = if is_string && !save.is_empty() { quote!(#value.into_owned()) } else { value };
        let patterns = live.iter().map(|(_, patterns)| quote!(#(#patterns)|*));
        let ty = (live.is_empty() && !self.shape()[choice.id].hidden)
            .then(|| self.shape()[choice.id].enum_type(&quote!('_)));
        let matched = match ty {
            Some(ty) => quote!(Err::<#ty, _>(rt::unknown_branch_key(&key))?),
            None if live.is_empty() => quote!(Err::<(), _>(rt::unknown_branch_key(&key))?),
            None if is_wide => quote!((match #subject { #(#patterns => { #arms })* #unknown })?),
            None => quote!(match #subject { #(#patterns => { #arms })* #unknown }),
        };
        Block::new(quote!(let key = #value;), matched)
    }
}

/// The integer that a key spells, if it has a machine type, and its bounds.
fn integer_key(key: &Expr) -> Option<(&Expr, (i128, i128))> {
    let integer = key.stringified_integer().filter(|it| it.ty().width_bits().is_some())?;
    Some((integer, integer.bounds()?))
}
