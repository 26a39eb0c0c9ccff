//! Parses the framing of groups, and ordered sequences.

use dfdl_runtime::__private::{Position, Suppression};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::representation::skip;
use crate::analyse::run_at;

use crate::emit::function::{Emitter, Env};
use crate::emit::layer;
use crate::front::shape::Member;
use crate::plan::{Group, GroupContent, Layer, Occurs, Order, Separation, Sequence, Spare, Term};

impl Emitter<'_> {
    pub(super) fn parse_group(&mut self, group: &Group, separators: Option<&Ident>) -> TokenStream {
        let Group { framing, statements, .. } = group;
        let mut left = self.parse_tests(&statements.tests_before);
        let (open, instances) = self.instances(&statements.instances);
        left.extend([
            open,
            self.assignments(&statements.assignments),
            self.parse_tests(&statements.tests_at_start),
        ]);
        let can_fail = group.is_represented();
        let (hold, release) = self.hold(statements.opening_tests.iter().filter(|_| can_fail));
        left.extend(hold);
        let env = self.env(framing, &mut left);
        left.extend([self.parse_left(framing), self.parse_initiator(framing, &env, None)]);
        let is_postfix = self.f.is_postfix;
        let (scope, content) =
            self.with_delimiter(env.terminator.as_ref(), |this| match &group.content {
                GroupContent::Sequence(sequence) => this.parse_sequence(group, sequence, &env),
                GroupContent::Choice(choice) => this.parse_choice(group, choice),
            });
        self.f.is_postfix = is_postfix;
        let mut right = self.parse_terminator(framing, &env);
        right.extend(skip(framing.trailing_skip_bits));
        let mut right = self.closing(right, &statements.closing_tests);
        right.extend([release, self.parse_tests(&statements.tests_after)]);
        let close = self.close_instances(instances);
        let mut at = |code: TokenStream| {
            let site = (!code.is_empty()).then(|| self.group_site(group)).into_iter();
            quote!(#(p.at(#site);)* #code)
        };
        let (left, right) = (at(left), at(right));
        let code = quote!(#left #scope #content #right #close);
        let Some(separators) = separators.filter(|_| group.separation != Separation::Never) else {
            return code;
        };
        let site = self.group_site(group);
        if group.separation == Separation::UnlessEmpty {
            let start = self.f.fresh("group_start");
            return quote!(let #start = #separators.before_group(p, #site)?; #code #separators.after_group(p, #site, #start)?;);
        }
        let after = is_postfix.then(|| quote!(#separators.after(p, #site)?;));
        quote!(#separators.before(p, #site)?; #code #after)
    }

    pub(in crate::emit) fn group_site(&mut self, group: &Group) -> Literal {
        self.sites.group(self.f.shape, group.span)
    }

    fn parse_sequence(&mut self, group: &Group, sequence: &Sequence, env: &Env) -> TokenStream {
        if let Some(layer) = &sequence.layer {
            return self.parse_layer(group, sequence, layer);
        }
        let Some(separator) = &sequence.separator else {
            return self.parse_members(group, sequence, None);
        };
        let (mut statements, site) = (TokenStream::new(), self.group_site(group));
        let delimiter = self.delimiter("separator", &separator.delimiter, env, &mut statements);
        if !statements.is_empty() {
            statements = quote!(p.at(#site); #statements);
        }
        let (name, outer, policy) =
            (self.f.fresh("separators"), self.scope(), self.separator_policy(separator));
        self.f.is_postfix = separator.position == Position::Postfix;
        let (scope, members) = self.with_delimiter(Some(&delimiter), |this| {
            this.parse_members(group, sequence, Some(&name))
        });
        let is_speculative = |term: &Term| matches!(term, Term::Element(it) if matches!(it.occurs, Occurs::Implicit { .. } | Occurs::Parsed { .. }));
        let finish = match separator.spare {
            _ if separator.suppression == Suppression::TrailingEmptyStrict => {
                quote!(#name.refuse_trailing(p, #site)?;)
            }
            _ if !sequence.members.iter().any(is_speculative) => quote!(),
            Spare::Consumed => quote!(),
            Spare::Left => quote!(#name.leave_spare(p);),
            Spare::LeftToDelimiter => quote!(#name.leave_spare_to_outer(p)?;),
        };
        quote!(#statements let #name = rt::Separators::new(#delimiter, #outer, #policy); #scope #members #finish)
    }

    fn parse_members(
        &mut self,
        group: &Group,
        sequence: &Sequence,
        separators: Option<&Ident>,
    ) -> TokenStream {
        if sequence.order != Order::Ordered {
            return self.parse_any_order(group, sequence, separators);
        }
        let (mut statements, mut members) = (TokenStream::new(), &sequence.members[..]);
        let mut releases = TokenStream::new();
        while let Some(first) = members.first() {
            let parsed = sequence.members.len() - members.len();
            let due = sequence.early_tests.iter().filter(|it| it.after_members == parsed);
            let (hold, release) = self.hold(due.map(|it| &it.test));
            statements.extend(hold);
            releases.extend(release);
            let next_test = sequence
                .early_tests
                .iter()
                .map(|it| it.after_members)
                .filter(|it| *it > parsed)
                .min();
            let candidates = &members[..next_test.map_or(members.len(), |it| it - parsed)];
            let is_eligible = |element: &crate::plan::Element| {
                separators.is_none() && !self.options.trace && !self.is_measured(element.slot)
            };
            let run = run_at(candidates, &is_eligible);
            members = &members[run.as_ref().map_or(1, |run| run.fields().count())..];
            statements.extend(match run {
                Some(run) => self.parse_run(&run),
                None => self.parse_term(first, separators),
            });
        }
        quote!(#statements #releases)
    }

    fn parse_layer(&mut self, group: &Group, sequence: &Sequence, layer: &Layer) -> TokenStream {
        let (site, instance) = (self.group_site(group), self.f.fresh("layer"));
        let new = layer::construct(&layer.transform, self);
        let body = self.without_delimiters(|this| this.parse_members(group, sequence, None));
        let mut members = Vec::new();
        sequence.members.iter().for_each(|term| self.declared(term, &mut members));
        let is_borrowed = layer.transform.borrows();
        let names: Vec<_> = members.iter().map(|&member| self.local(member)).collect();
        let values = members.iter().zip(&names).map(|(&member, name)| {
            let copies = !is_borrowed && self.shapes.member_borrows(self.shape(), member);
            if copies { quote!(rt::IntoOwned::into_owned(#name)) } else { quote!(#name) }
        });
        let method = if is_borrowed { quote!(borrowing_layer) } else { quote!(layer) };
        let call = quote!(p.#method(#site, &mut #instance, |p| { #body Ok((#(#values,)*)) })?);
        let call =
            if names.is_empty() { quote!(#call;) } else { quote!(let (#(#names,)*) = #call;) };
        let results = self.layer_results(layer, &instance);
        quote!(p.at(#site); let mut #instance = #new; #call #results)
    }

    /// Sets the variables that a layer has results for.
    pub(in crate::emit) fn layer_results(
        &mut self,
        layer: &Layer,
        instance: &Ident,
    ) -> TokenStream {
        let state = self.state();
        let assignments = layer.results.iter().enumerate().map(|(index, &id)| {
            let (variable, value) =
                (self.written_variable(id), layer::result(&layer.transform, index, instance));
            if self.parses() {
                quote!(#variable.set(#value, #state.reads())?;)
            } else {
                quote!(#variable.assign(is_known.then(|| #value), #state.reads())?;)
            }
        });
        assignments.collect()
    }

    /// Adds the members whose variables a term declares.
    fn declared(&self, term: &Term, members: &mut Vec<Member>) {
        match term {
            Term::Element(element) => members.push(Member::Element(element.slot)),
            Term::Group(group) => match &group.content {
                GroupContent::Sequence(sequence) => {
                    sequence.members.iter().for_each(|it| self.declared(it, members))
                }
                GroupContent::Choice(choice) if self.shape()[choice.id].hidden => {}
                GroupContent::Choice(choice) => members.push(Member::Choice(choice.id)),
            },
        }
    }
}
