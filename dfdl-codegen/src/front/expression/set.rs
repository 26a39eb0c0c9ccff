//! The sets of elements that `intersect` and `except` make.
//!
//! A set is part of its leftmost operand, and every operand is one element or one whole array. So
//! no set is built at run time: its size and the index of a member are arithmetic on the indices
//! that the operands name.

use super::cast::cast;
use super::check::Checker;
use super::syntax::{Arithmetic, Comparison, Form, Logic, Node, SetOperator};
use super::{Answer, Axis, Expr, Path, Query, Step, arithmetic};
use crate::diagnostic::Result;
use crate::primitive::Primitive;

/// The most operands of sets in one expression. Each may repeat the indices of all the others.
const MAX_OPERANDS: usize = 16;

/// Whether `node` is a set, or a member picked from one.
pub(super) fn is_set(node: &Node<'_>) -> bool {
    match &node.form {
        Form::Filter(parts) => is_set(&parts[0]),
        form => matches!(form, Form::Set(..)),
    }
}

struct Operand {
    path: Path,
    size: Expr,
    /// Whether it is every occurrence of an array, rather than one element.
    is_array: bool,
    /// False where the operand is empty although its route leads to elements.
    guard: Expr,
    /// The way down from a place that is common to all operands.
    route: Vec<Hop>,
}

#[derive(Clone)]
enum Hop {
    /// The element this many steps above the current one.
    Ancestor(usize),
    Child(Step),
}

/// The operators of a set, over the indices of its operands.
enum Formula {
    Operand(usize),
    Operation(SetOperator, Box<[Formula; 2]>),
}

impl Formula {
    /// Whether the set has an element, given whether each operand has it.
    fn holds(&self, has: &[Expr]) -> Expr {
        match self {
            Self::Operand(index) => has[*index].clone(),
            Self::Operation(operator, sides) => {
                let (left, right) = (sides[0].holds(has), sides[1].holds(has));
                all([left, if *operator == SetOperator::Except { right.inverted() } else { right }])
            }
        }
    }
}

/// A set, as exceptions within its leftmost operand.
struct Set {
    operands: Vec<Operand>,
    /// Whether the elements that are no exception are members.
    has_rest: Expr,
    exceptions: Vec<Exception>,
}

/// An element of the leftmost operand that another operand singles out.
struct Exception {
    operand: usize,
    /// Both are false if there is no such element, or an earlier exception is the same one.
    is_member: Expr,
    is_left_out: Expr,
}

impl Set {
    fn size(&self) -> Expr {
        let left_out = tally(self.exceptions.iter().map(|it| it.is_left_out.clone()));
        let whole = self.operands[0].size.clone();
        let rest = match left_out.as_i128() {
            Some(0) => whole,
            _ => arithmetic::apply(Arithmetic::Subtract, whole, left_out),
        };
        let named = tally(self.exceptions.iter().map(|it| it.is_member.clone()));
        let [rest, named] = [rest, named].map(|size| cast(size, Primitive::Integer));
        Expr::choose(self.has_rest.clone(), rest, named)
    }
}

impl Checker<'_> {
    /// The number of members of a set.
    pub fn set_size(&mut self, node: &Node<'_>) -> Result<Expr> {
        match node.form {
            Form::Filter(_) => self.first_member(node).map(|(_, size)| size),
            _ => self.set(node).map(|set| set.size()),
        }
    }

    /// The path to the first member of a set, which is valid only if its size is not zero.
    pub fn first_member(&mut self, node: &Node<'_>) -> Result<(Path, Expr)> {
        let Form::Filter(parts) = &node.form else {
            let set = self.set(node)?;
            return Ok((self.member(&set, &long(1))?, set.size()));
        };
        let (set, rank) = (self.set(&parts[0])?, self.index(&parts[1])?);
        let is_found = all([at_most(&long(1), &rank), at_most(&rank, &set.size())]);
        Ok((self.member(&set, &rank)?, self.bounded(tally([is_found]))?))
    }

    fn set(&mut self, node: &Node<'_>) -> Result<Set> {
        let mut operands = Vec::new();
        let formula = self.formula(node, &mut operands)?;
        self.find_routes(&mut operands);
        let base = &operands[0];
        let mut has = Vec::new();
        let mut exceptions: Vec<Exception> = Vec::new();
        for (index, operand) in operands.iter().enumerate() {
            let is_within = self.overlap(base, operand)?;
            if operand.is_array || !base.is_array || is_within.as_bool() == Some(false) {
                has.push(is_within);
                continue;
            }
            has.push(Expr::boolean(false));
            let shared = operands.iter().map(|other| self.overlap(operand, other));
            let shared = shared.collect::<Result<Vec<_>>>()?;
            let earlier = exceptions.iter().map(|it| shared[it.operand].inverted());
            let is_there = [is_within, cast(operand.size.clone(), Primitive::Boolean)];
            let is_new = all(is_there.into_iter().chain(earlier));
            let is_member = formula.holds(&shared);
            exceptions.push(Exception {
                operand: index,
                is_left_out: self.bounded(all([is_member.inverted(), is_new.clone()]))?,
                is_member: self.bounded(all([is_member, is_new]))?,
            });
        }
        Ok(Set { has_rest: self.bounded(formula.holds(&has))?, operands, exceptions })
    }

    fn formula(&mut self, node: &Node<'_>, operands: &mut Vec<Operand>) -> Result<Formula> {
        if let Form::Set(operator, sides) = &node.form {
            let sides = [self.formula(&sides[0], operands)?, self.formula(&sides[1], operands)?];
            return Ok(Formula::Operation(*operator, Box::new(sides)));
        }
        self.set_operands += 1;
        if self.set_operands > MAX_OPERANDS {
            return Err(self.too_large());
        }
        operands.push(self.operand(node)?);
        Ok(Formula::Operand(operands.len() - 1))
    }

    fn operand(&mut self, node: &Node<'_>) -> Result<Operand> {
        let (path, size, is_array) = if is_set(node) {
            let (path, size) = self.first_member(node)?;
            (path, size, false)
        } else {
            let path = self.path(node)?;
            let (size, is_array) = self.size(node, &path)?;
            (path, size, is_array)
        };
        let downs = path.steps.iter().filter(|step| step.axis == Axis::Child).count();
        let is_direct = !is_set(node) && direct_steps(&path).1.len() == downs;
        let guard = cast(if is_direct { long(1) } else { size.clone() }, Primitive::Boolean);
        Ok(Operand { path, size, is_array, guard, route: Vec::new() })
    }

    /// Spells out each path from the lowest place that is above them all.
    fn find_routes(&mut self, operands: &mut [Operand]) {
        let relative = operands.iter().filter(|operand| !operand.path.absolute);
        let starts = relative.map(|operand| direct_steps(&operand.path));
        let mut top = starts.map(|(ups, downs)| ups + usize::from(downs.is_empty())).max();
        if let Some(top) = &mut top
            && operands.iter().any(|operand| operand.path.absolute)
        {
            while self.has_ancestor(*top) {
                *top += 1;
            }
        }
        for operand in operands {
            let (ups, downs) = direct_steps(&operand.path);
            let top = top.filter(|_| !operand.path.absolute).unwrap_or(0);
            let ancestors = (ups..top).rev().map(Hop::Ancestor);
            operand.route = ancestors.chain(downs.into_iter().map(Hop::Child)).collect();
        }
    }

    fn has_ancestor(&mut self, levels: usize) -> bool {
        match self.resolve(Query::LocalName(ancestor(levels))) {
            Ok(Answer::Constant(name, _)) => name.as_str() != Some(""),
            answer => answer.is_ok(),
        }
    }

    /// Whether `other` has any of the elements of `operand`, supposing that there are some.
    fn overlap(&mut self, operand: &Operand, other: &Operand) -> Result<Expr> {
        if std::ptr::eq(operand, other) || operand.route.len() != other.route.len() {
            return Ok(Expr::boolean(std::ptr::eq(operand, other)));
        }
        let hops = || operand.route.iter().zip(&other.route);
        let names = hops().map(|(a, b)| self.same_name(a, b)).collect::<Result<Vec<_>>>()?;
        let mut conditions = vec![all(names)];
        if conditions[0].as_bool() == Some(false) {
            return Ok(Expr::boolean(false));
        }
        conditions.push(other.guard.clone());
        for pair in hops() {
            // A step with no index stands for any occurrence.
            if let (Hop::Child(Step { index: None, .. }), _)
            | (_, Hop::Child(Step { index: None, .. }))
            | (Hop::Ancestor(_), Hop::Ancestor(_)) = pair
            {
                continue;
            }
            let (a, b) = (self.position(pair.0)?, self.position(pair.1)?);
            conditions.push(Expr::compare(Comparison::Eq, a, b));
        }
        self.bounded(all(conditions))
    }

    fn same_name(&mut self, a: &Hop, b: &Hop) -> Result<Expr> {
        let (levels, step) = match (a, b) {
            (Hop::Ancestor(_), Hop::Ancestor(_)) => return Ok(Expr::boolean(true)),
            (Hop::Child(a), Hop::Child(b)) => {
                return Ok(Expr::boolean(a.names.iter().any(|name| b.names.contains(name))));
            }
            (Hop::Ancestor(levels), Hop::Child(step))
            | (Hop::Child(step), Hop::Ancestor(levels)) => (*levels, step),
        };
        let local = self.resolve(Query::LocalName(ancestor(levels)))?;
        let uri = self.resolve(Query::NamespaceUri(ancestor(levels)))?;
        let is = |answer: &Answer, text: &str| match answer.clone().into_expr() {
            Some(name) => Expr::compare(Comparison::Eq, name, Expr::string(text)),
            None => Expr::boolean(false),
        };
        let meanings = step.names.iter().map(|name| {
            all([is(&local, &name.local), is(&uri, name.namespace.as_deref().unwrap_or_default())])
        });
        Ok(Expr::logic(Logic::Or, meanings))
    }

    /// The index of an element in its array.
    fn position(&mut self, hop: &Hop) -> Result<Expr> {
        let index = match hop {
            Hop::Child(step) => step.index.clone(),
            Hop::Ancestor(levels) => {
                self.cx.ancestor_index(*levels, self.binding.span)?.into_expr()
            }
        };
        Ok(index.map_or_else(|| long(1), |index| cast(index, Primitive::Long)))
    }

    /// The path to the member at `rank`, counting from 1, if there is one.
    fn member(&mut self, set: &Set, rank: &Expr) -> Result<Path> {
        let base = &set.operands[0];
        match (set.has_rest.as_bool(), &set.exceptions[..]) {
            _ if !base.is_array => return Ok(base.path.clone()),
            (Some(false), [only]) => return Ok(set.operands[only.operand].path.clone()),
            _ => {}
        }
        let mut exceptions = Vec::new();
        for exception in &set.exceptions {
            if let Some(hop) = set.operands[exception.operand].route.last() {
                exceptions.push((exception, self.position(hop)?));
            }
        }
        let up_to = |index: &Expr, counts: fn(&Exception) -> &Expr| {
            tally(exceptions.iter().map(|(it, at)| all([counts(it).clone(), at_most(at, index)])))
        };
        let shifted = |shift| match shift {
            0 => rank.clone(),
            _ => {
                cast(arithmetic::apply(Arithmetic::Add, rank.clone(), long(shift)), Primitive::Long)
            }
        };
        // The rank moves up by the least amount that covers all that is left out below it.
        let among_rest = (0..exceptions.len()).rfold(shifted(exceptions.len()), |later, shift| {
            let is_enough = at_most(&up_to(&shifted(shift), |it| &it.is_left_out), &long(shift));
            Expr::choose(is_enough, shifted(shift), later)
        });
        let among_named = exceptions.iter().rfold(long(0), |later, (exception, at)| {
            let has_rank =
                Expr::compare(Comparison::Eq, up_to(at, |it| &it.is_member), rank.clone());
            Expr::choose(all([exception.is_member.clone(), has_rank]), at.clone(), later)
        });
        let index = self.bounded(Expr::choose(set.has_rest.clone(), among_rest, among_named))?;
        let mut path = base.path.clone();
        if let Some(step) = path.steps.last_mut() {
            step.index = Some(index);
        }
        Ok(path)
    }
}

/// `.`, `..`, `../..` and so on.
fn ancestor(levels: usize) -> Path {
    let (axis, text) = if levels == 0 { (Axis::This, ".") } else { (Axis::Parent, "..") };
    let step = Step { axis, names: Vec::new(), index: None };
    let count = levels.max(1);
    Path { absolute: false, steps: vec![step; count], text: vec![text; count].join("/") }
}

/// How far a path climbs, and its steps down from there, less those that are undone.
fn direct_steps(path: &Path) -> (usize, Vec<Step>) {
    let (mut ups, mut downs) = (0, Vec::new());
    for step in &path.steps {
        match step.axis {
            Axis::This => {}
            Axis::Child => downs.push(step.clone()),
            Axis::Parent => ups += usize::from(downs.pop().is_none()),
        }
    }
    (ups, downs)
}

fn long(value: usize) -> Expr {
    Expr::value(super::Value::integer(value as u64, Primitive::Long))
}

fn all(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    let conditions: Vec<_> = conditions.into_iter().collect();
    // These conditions are ours, so none need be evaluated just because it could fail.
    if conditions.iter().any(|condition| condition.as_bool() == Some(false)) {
        return Expr::boolean(false);
    }
    Expr::logic(Logic::And, conditions)
}

fn at_most(left: &Expr, right: &Expr) -> Expr {
    Expr::compare(Comparison::Le, left.clone(), right.clone())
}

/// How many of the conditions hold.
fn tally(conditions: impl IntoIterator<Item = Expr>) -> Expr {
    let ones = conditions.into_iter().filter(|it| it.as_bool() != Some(false));
    ones.map(|condition| cast(condition, Primitive::Long))
        .reduce(|sum, one| arithmetic::apply(Arithmetic::Add, sum, one))
        .unwrap_or_else(|| long(0))
}
