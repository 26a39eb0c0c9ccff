//! Sequences, choices, group references and hidden groups.

use std::rc::Rc;

use super::scope::{Gathered, reference};
use super::{Need, Resolver, recursion};
use crate::diagnostic::{Code, Diagnostic, Span, Warning};
use crate::dialect::Switch;
use crate::front::property::{Binding, Property};
use crate::front::schema::declaration::{
    AnnotationPoint, Format, GroupUse, ModelGroup, Particle, Reference,
};
use crate::front::schema::syntax::Host;
use crate::front::schema::{Group, GroupKind, Term};

const BRANCH_KEYS: [Property; 2] = [Property::ChoiceBranchKey, Property::ChoiceBranchKeyRanges];

/// How a global group is reached.
struct Via<'a> {
    name: &'a Reference,
    point: &'a AnnotationPoint,
    documentation: Option<&'a String>,
    hidden: bool,
}

impl Resolver<'_> {
    pub(super) fn group(&mut self, used: &GroupUse) -> Option<Rc<Group>> {
        match used {
            GroupUse::Reference(name, point) => self.global_group(name, point, false),
            GroupUse::Local(group) => match hidden_group_ref(group) {
                Some(binding) => self.hidden_group(group, binding),
                None => {
                    let terms = self.terms(group, group.point.span);
                    self.merge(group, None, terms)
                }
            },
        }
    }

    fn hidden_group(&mut self, sequence: &ModelGroup, binding: &Binding) -> Option<Rc<Group>> {
        if !sequence.particles.is_empty() {
            let message = "a sequence with dfdl:hiddenGroupRef cannot have children";
            let error = Diagnostic::error(Code::PropertyRule, sequence.point.span, message);
            self.errors.push(error.property(Property::HiddenGroupRef));
        }
        // The specification makes other properties an error, but existing schemas have them.
        let AnnotationPoint { format: written, documentation, statements, .. } = &sequence.point;
        let mut format = Format { faults: written.faults.clone(), ..Format::default() };
        let mut ignored =
            Vec::from_iter(written.base.iter().map(|base| ("dfdl:ref".into(), base.span)));
        for (property, other) in written.bindings.iter() {
            if BRANCH_KEYS.contains(&property) {
                format.bindings.insert(property, other.clone());
            } else if property != Property::HiddenGroupRef {
                ignored.push((property.to_string(), other.span));
            }
        }
        for (name, span) in ignored {
            let message = format!("{name} is ignored on a sequence with dfdl:hiddenGroupRef");
            let warning = Diagnostic::warning(Warning::IgnoreDfdlProperty, span, message);
            self.warn(
                warning.section("14.5").breaching(Switch::AcceptCommonBreaches, Code::PropertyRule),
            );
        }
        let (documentation, statements) = (documentation.clone(), statements.clone());
        let point = AnnotationPoint { format, documentation, statements, ..sequence.point };
        let name = self.errors.keep(reference(binding))?;
        self.global_group(&name, &point, true)
    }

    fn global_group(
        &mut self,
        name: &Reference,
        point: &AnnotationPoint,
        hidden: bool,
    ) -> Option<Rc<Group>> {
        let definition = self.errors.keep(self.declarations.groups.get(name))?;
        let group = &definition.group;
        self.check_whole_content(group, "a group definition");
        self.forbid_branch_key(&group.point, "the sequence or choice of a group definition");
        let terms = self.terms(group, name.span);
        let documentation = definition.documentation.as_ref();
        self.merge(group, Some(Via { name, point, documentation, hidden }), terms)
    }

    fn merge(
        &mut self,
        group: &ModelGroup,
        via: Option<Via>,
        terms: Option<Rc<[Term]>>,
    ) -> Option<Rc<Group>> {
        let host = match group.kind {
            GroupKind::Sequence => Host::Sequence,
            GroupKind::Choice => Host::Choice,
        };
        let mut gathered = Gathered::default();
        self.gather(&mut gathered, &group.point, host);
        let mut point = &group.point;
        let mut documentation = point.documentation.as_ref();
        if let Some(via) = &via {
            point = via.point;
            documentation = point.documentation.as_ref().or(via.documentation).or(documentation);
            self.gather(&mut gathered, point, host);
            for (property, binding) in point.format.bindings.iter() {
                if !host.takes(property) {
                    let fault = host.refuse(property, binding.span);
                    self.report(fault.note(group.point.span, "the reference is to this group"));
                }
            }
        }
        let (properties, statements) = self.scope(gathered, point.span);
        Some(Rc::new(Group {
            kind: group.kind,
            name: via.as_ref().map(|via| via.name.name.clone()),
            hidden: via.as_ref().is_some_and(|via| via.hidden),
            span: point.span,
            documentation: documentation.cloned(),
            properties,
            statements,
            terms: terms?,
        }))
    }

    fn terms(&mut self, group: &ModelGroup, span: Span) -> Option<Rc<[Term]>> {
        let resolve = |this: &mut Self| {
            let mut terms = Vec::with_capacity(group.particles.len());
            for particle in &group.particles {
                terms.extend(match particle {
                    Particle::Element(used, occurs) => {
                        this.element_use(used, *occurs).map(Term::Element)
                    }
                    Particle::Group(used) => this.group(used).map(Term::Group),
                });
            }
            if group.kind == GroupKind::Choice {
                this.check_branches(group);
            }
            (terms.len() == group.particles.len()).then(|| terms.into())
        };
        let need = Need { span, cycle: &|| recursion(span, "this group") };
        self.once(|this| &mut this.terms, group, need, resolve)
    }

    fn check_branches(&mut self, choice: &ModelGroup) {
        if choice.particles.is_empty() {
            let message = "a choice must have at least one branch";
            self.errors
                .push(Diagnostic::error(Code::XsdSubset, choice.point.span, message).section("15"));
        }
    }

    /// Checks a group that is all that `owner` holds.
    pub(super) fn check_whole_content(&mut self, group: &ModelGroup, owner: &str) {
        if let Some(binding) = hidden_group_ref(group) {
            let message = format!("a sequence with dfdl:hiddenGroupRef cannot be all of {owner}");
            let error = Diagnostic::error(Code::PropertyRule, binding.span, message);
            self.errors
                .push(error.property(Property::HiddenGroupRef).help("put it in another sequence"));
        }
    }

    /// The specification makes this an error, but existing schemas have it.
    pub(super) fn check_not_empty(&mut self, group: &ModelGroup) {
        if group.kind == GroupKind::Sequence
            && group.particles.is_empty()
            && hidden_group_ref(group).is_none()
        {
            let message = "an empty sequence should not be all of a complex type";
            let warning = Diagnostic::warning(Warning::Other, group.point.span, message);
            let warning = warning.section("14.1").help("put it in another sequence");
            self.warn(warning.breaching(Switch::AcceptCommonBreaches, Code::PropertyRule));
        }
    }

    pub(super) fn forbid_branch_key(&mut self, point: &AnnotationPoint, what: &str) {
        for property in BRANCH_KEYS {
            if let Some(binding) = point.format.bindings.get(property) {
                let message = format!("{property} cannot be on {what}");
                let error = Diagnostic::error(Code::PropertyRule, binding.span, message);
                self.errors.push(error.property(property).help("put it on the reference"));
            }
        }
    }
}

fn hidden_group_ref(group: &ModelGroup) -> Option<&Binding> {
    group.point.format.bindings.get(Property::HiddenGroupRef)
}
