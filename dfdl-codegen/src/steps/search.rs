//! The steps that speculate. They stay whole until [`expand`](super::expand), so that passes can
//! tell what is sought.

use dfdl_runtime::__internal::{OccursRules, Position, Suppression};

use super::{Local, SiteId, Step, Value};

/// The search for the occurrences of an element whose count is `implicit` or `parsed`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Seek {
    pub site: SiteId,
    pub rules: OccursRules,
    pub separators: Option<Separated>,
    /// The local for the state of the search.
    pub occurs: Local,
    /// The `Option` or the `Vec` that takes the occurrences.
    pub field: Value,
    /// Whether the array may be parsed a batch at a time.
    pub is_batched: bool,
    /// Set if it is a row array.
    pub rows: Option<RowSteps>,
    /// A cheap condition under which the next occurrence is certain not to be there.
    pub absence: Option<Value>,
    /// What comes before each attempt.
    pub prepare: Vec<Step>,
    /// The steps of one occurrence, which put it in `field`.
    pub body: Vec<Step>,
    /// What restores the variables after backtracking.
    pub undo: Vec<Step>,
}

/// What goes around the loop over a row array.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct RowSteps {
    /// The local for the state of the visit.
    pub local: Local,
    /// The steps that declare it, and take up the state of the batch before.
    pub begin: Vec<Step>,
    /// Those that end a batch.
    pub pause: Vec<Step>,
}

/// The separators of the sequence around a term.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Separated {
    pub local: Local,
    pub position: Position,
    pub suppression: Suppression,
}

/// A choice that is resolved by trying its branches in turn (section 15.1.1).
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Branches {
    pub site: SiteId,
    pub branches: Vec<Branch>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Branch {
    /// That of its variant, in snake case.
    pub name: String,
    /// A cheap condition under which the branch is certain to fail.
    pub absence: Option<Value>,
    pub guard: Option<Guard>,
    /// What comes before the attempt.
    pub prepare: Vec<Step>,
    pub body: Vec<Step>,
    /// What undoes the effects of a failed attempt.
    pub undo: Vec<Step>,
}

/// A test that is made before a branch is tried.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Guard {
    pub fails: Value,
    pub site: Value,
    pub message: Value,
}

impl Seek {
    /// Whether it can have an optional occurrence, whose absence ends the search.
    pub fn can_end(&self) -> bool {
        let OccursRules { is_array, is_parsed, min_occurs, max_occurs, .. } = self.rules;
        is_parsed || min_occurs == 0 || is_array && max_occurs != Some(min_occurs)
    }

    /// Whether an optional occurrence that lacks its separator just ends the search.
    pub fn ends_without_separator(&self) -> bool {
        let is_never = self.separators.is_some_and(|it| it.suppression == Suppression::Never);
        match self.rules.daffodil {
            Some(daffodil) => !(is_never && daffodil.is_trailing && !self.rules.is_parsed),
            None => !(is_never || self.rules.is_positional) || self.rules.max_occurs.is_none(),
        }
    }

    /// Whether one that has its separator, and then fails where no delimiter is, does too.
    pub fn ends_without_content(&self) -> bool {
        let Some(separators) = self.separators else { return true };
        let keeps_place = self.rules.daffodil.is_some()
            && separators.suppression != Suppression::AnyEmpty
            && separators.position != Position::Postfix
            && !self.rules.is_parsed;
        self.ends_without_separator() && !keeps_place
    }
}
