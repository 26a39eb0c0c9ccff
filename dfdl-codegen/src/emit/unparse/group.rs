//! Unparses sequences and choices.

use dfdl_runtime::__private::Position;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::skip;
use crate::analyse::run_at;
use crate::emit::block::number;
use crate::emit::function::{Emitter, Env, Uses};
use crate::emit::layer;
use crate::front::shape::Member;
use crate::plan::{Choice, Element, Group, GroupContent, Separation, Sequence};

impl Emitter<'_> {
    pub(super) fn unparse_group(
        &mut self,
        group: &Group,
        separators: Option<&Ident>,
    ) -> TokenStream {
        let (mut before, instances) = self.instances(&group.statements.instances);
        before.extend(self.assignments(&group.statements.assignments));
        let is_postfix = self.f.is_postfix;
        let code = self.deferring(1, |this| this.framed_group(group));
        self.f.is_postfix = is_postfix;
        let close = self.close_instances(instances);
        let site = (!before.is_empty()).then(|| self.group_site(group)).into_iter();
        let code = quote!(#(u.at(#site);)* #before #code #close);
        match separators.filter(|_| group.separation != Separation::Never) {
            Some(separators) if group.separation == Separation::UnlessEmpty => {
                let start = self.f.fresh("group_start");
                quote!(let #start = #separators.before_optional(u)?; #code #separators.after_optional(u, #start, true)?;)
            }
            separators => self.with_separator(separators, code),
        }
    }

    /// An occurrence whose separator is never suppressed.
    pub(super) fn with_separator(
        &self,
        separators: Option<&Ident>,
        code: TokenStream,
    ) -> TokenStream {
        let Some(separators) = separators else { return code };
        let after = self.f.is_postfix.then(|| quote!(#separators.after(u)?;));
        let before = self.step("before");
        quote!(#separators.#before(u)?; #code #after)
    }

    fn framed_group(&mut self, group: &Group) -> TokenStream {
        let (framing, mut left) = (&group.framing, TokenStream::new());
        let env = self.env(framing, &mut left);
        left.extend([
            self.unparse_left(framing, &env),
            self.write_delimiter(env.initiator.as_ref(), &env),
        ]);
        let (scope, content) =
            self.with_delimiter(env.terminator.as_ref(), |this| match &group.content {
                GroupContent::Sequence(sequence) => this.unparse_sequence(group, sequence, &env),
                GroupContent::Choice(choice) => this.unparse_choice(group, choice, &env),
            });
        let (terminator, skip) =
            (self.unparse_terminator(framing, &env), skip(framing.trailing_skip_bits, &env));
        let site = (!left.is_empty()).then(|| self.group_site(group)).into_iter();
        quote!(#(u.at(#site);)* #left #scope #content #terminator #skip)
    }

    fn unparse_sequence(&mut self, group: &Group, sequence: &Sequence, env: &Env) -> TokenStream {
        if let Some(plan) = &sequence.layer {
            let (site, instance) = (self.group_site(group), self.f.fresh("layer"));
            let new = layer::construct(&plan.transform, self);
            let body = self.without_delimiters(|this| this.unparse_members(sequence, None));
            let results = self.layer_results(plan, &instance);
            return quote! {
                u.at(#site);
                let mut #instance = #new;
                let is_known = u.layer(#site, &mut #instance, |u| { #body Ok(()) })?;
                #results
            };
        }
        let Some(separator) = &sequence.separator else {
            return self.unparse_members(sequence, None);
        };
        let mut statements = TokenStream::new();
        let delimiter = self.delimiter("separator", &separator.delimiter, env, &mut statements);
        let site = (!statements.is_empty()).then(|| self.group_site(group)).into_iter();
        let (name, policy, Env { new_line, fill, .. }) =
            (self.f.fresh("separators"), self.separator_policy(separator), env);
        let rules = separator.is_daffodil.then(|| quote!(.daffodil()));
        self.f.is_postfix = separator.position == Position::Postfix;
        let (scope, members) = self
            .with_delimiter(Some(&delimiter), |this| this.unparse_members(sequence, Some(&name)));
        quote!(#(u.at(#site);)* #statements let #name = rt::SeparatorWriter::new(#delimiter, #new_line, #fill, #policy) #rules; #scope #members)
    }

    fn unparse_members(&mut self, sequence: &Sequence, separators: Option<&Ident>) -> TokenStream {
        let (mut statements, mut members) = (TokenStream::new(), &sequence.members[..]);
        let mut earlier = Uses::default();
        while let Some(first) = members.first() {
            let passed = &sequence.members[..sequence.members.len() - members.len()];
            let is_eligible = |element: &Element| {
                let needs_charset = element
                    .representation()
                    .is_some_and(|it| matches!(it.framing.fill, crate::plan::Fill::Character(_)));
                separators.is_none()
                    && !needs_charset
                    && !self.is_measured(element.slot)
                    && !element.output.as_ref().is_some_and(|it| self.plan.expression_may_wait(it))
            };
            let run = run_at(members, &is_eligible);
            members = &members[run.as_ref().map_or(1, |run| run.fields().count())..];
            let (code, uses) = self.tracking(|this| match run {
                Some(run) => this.unparse_run(&run),
                None if separators.is_none()
                    && earlier.defers
                    && this.may_go_first(sequence, first) =>
                {
                    this.unparse_before_head(first, passed, &mut statements, &earlier)
                }
                None => this.unparse_term(first, separators),
            });
            statements.extend(code);
            earlier.absorb(&uses);
        }
        statements
    }

    fn unparse_choice(&mut self, group: &Group, choice: &Choice, env: &Env) -> TokenStream {
        let Some(length_bits) = choice.length_bits.map(number) else {
            return self.unparse_branches(choice);
        };
        let branches = self.without_delimiters(|this| this.unparse_branches(choice));
        let (site, region, outer, fill) = (
            self.group_site(group),
            self.f.fresh("choice_start"),
            self.f.fresh("outer_box"),
            &env.fill,
        );
        let (open, close) = match self.plan.has_end_of_parent {
            true => {
                (quote!(let #outer = u.open_box(Some(#length_bits));), quote!(u.close_box(#outer);))
            }
            false => Default::default(),
        };
        quote!(let #region = u.region(); #open #branches #close u.at(#site); u.fill_box(#region, #length_bits, #fill)?;)
    }

    fn unparse_branches(&mut self, choice: &Choice) -> TokenStream {
        if choice.is_hidden {
            return choice.branches.iter().map(|branch| self.unparse_term(branch, None)).collect();
        }
        let (shape, value) = (self.shape(), self.member(Member::Choice(choice.id)).borrowed());
        let arms = choice.branches.iter().enumerate().map(|(index, branch)| {
            let members = &shape[choice.id].branches[index].members;
            let pattern =
                self.with_locals(members, |bind| shape.variant_pattern(choice.id, index, bind));
            let body = self.unparse_term(branch, None);
            quote!(#pattern => { #body })
        });
        quote!(match #value { #(#arms)* })
    }
}
