//! Makes a function of some steps. What they use from outside becomes its parameters.

use std::collections::{HashMap, HashSet};

use crate::front::shape::Shapes;
use crate::names::unraw;
use crate::steps::{
    Form, FunctionId, Inlining, Local, Locals, Node, Program, Role, Step, Type, Value, Visit,
    VisitMut,
};

/// How often each local is used.
pub(super) struct Uses(HashMap<Local, usize>);

impl Uses {
    pub fn of(node: &(impl Node + ?Sized)) -> Self {
        let mut counts = HashMap::new();
        node.each_value(&mut |value| {
            if let Value::Local(local) = value {
                *counts.entry(*local).or_default() += 1;
            }
        });
        Self(counts)
    }

    pub fn count(&self, local: Local) -> usize {
        self.0.get(&local).copied().unwrap_or(0)
    }

    /// Whether the function that these are of uses the locals that `steps` declare only there.
    pub fn are_confined_to(&self, steps: &[Step]) -> bool {
        let inside = Self::of(steps);
        steps.declared().into_iter().all(|local| inside.count(local) >= self.count(local))
    }
}

/// How much of a struct a parameter stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Grain {
    Field,
    Whole,
}

/// A function that is yet to be added, and the arguments for it.
pub(super) struct Extracted {
    pub parameters: Vec<Local>,
    pub steps: Vec<Step>,
    pub arguments: Vec<Value>,
}

impl Extracted {
    /// `None` if the steps move a value from outside, or use one whose type is not known.
    pub fn new(steps: &[Step], grain: Grain, locals: &mut Locals, shapes: &Shapes) -> Option<Self> {
        let inner = steps.declared().into_iter().collect();
        let mut finder =
            Finder { inner, grain, locals, shapes, captures: Vec::new(), is_possible: true };
        steps.accept(&mut finder);
        let captures = Some(finder.captures).filter(|_| finder.is_possible)?;
        let (mut parameters, mut arguments, mut places) = (Vec::new(), Vec::new(), Vec::new());
        for Capture { place, ty, is_changed } in captures {
            let name = match (&place, place.root()) {
                (Value::Member(_, shape, member), _) => unraw(shapes[*shape].field(*member)),
                (_, Value::Local(local)) => locals.name(*local).to_owned(),
                _ => return None,
            };
            let is_copied = ty.is_scalar() && !is_changed;
            let (ty, argument) = match is_changed {
                _ if is_copied => (ty, place.clone()),
                true => (ty.borrowed_mut(), place.clone().borrow_mut()),
                false => (Type::Ref(ty.into()), place.clone().borrow()),
            };
            let parameter = locals.add(&name, ty);
            places.push((
                place,
                if is_copied { parameter.into() } else { Value::from(parameter).pointee() },
            ));
            parameters.push(parameter);
            arguments.push(argument);
        }
        let mut steps = steps.to_vec();
        Replacer(&places).steps(&mut steps);
        Some(Self { parameters, steps, arguments })
    }

    /// Adds the function to the program, and gives it with the arguments.
    pub fn add(
        self,
        name: String,
        inlining: Inlining,
        program: &mut Program,
    ) -> (FunctionId, Vec<Value>) {
        let function = program.add(name, Role::Content, self.parameters, self.steps.into());
        program.functions[function.0].inlining = inlining;
        (function, self.arguments)
    }
}

pub(super) fn call_of((function, arguments): (FunctionId, Vec<Value>)) -> Step {
    Step::Do(Value::Call { function, arguments, can_fail: true })
}

struct Capture {
    place: Value,
    ty: Type,
    is_changed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Moved,
    Read,
    Changed,
}

struct Finder<'f> {
    inner: HashSet<Local>,
    grain: Grain,
    locals: &'f Locals,
    shapes: &'f Shapes,
    captures: Vec<Capture>,
    is_possible: bool,
}

impl Visit for Finder<'_> {
    fn step(&mut self, step: &Step) {
        let Step::Store(place, value) = step else { return step.walk(self) };
        self.access(place, Access::Changed);
        self.value(value);
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Receiver | Value::Options => self.is_possible = false,
            Value::BorrowMut(place) => self.access(place, Access::Changed),
            Value::Borrow(place) | Value::Meets(place, ..) => self.access(place, Access::Read),
            Value::Run(run)
                if matches!(run.op.form(), Form::Method | Form::MutMethod | Form::Field) =>
            {
                let is_changed = run.op.form() == Form::MutMethod;
                self.access(
                    &run.arguments[0],
                    if is_changed { Access::Changed } else { Access::Read },
                );
                run.arguments[1..].iter().for_each(|argument| self.value(argument));
            }
            _ if value.base().is_some() || matches!(value, Value::Local(_)) => {
                self.access(value, Access::Moved)
            }
            _ => value.walk(self),
        }
    }
}

impl Finder<'_> {
    fn access(&mut self, place: &Value, access: Access) {
        match place.root() {
            Value::Local(local) if self.inner.contains(local) => return,
            Value::Local(_) => {}
            other => return self.value(other),
        }
        let is_moved =
            access == Access::Moved && self.type_of(place).is_some_and(|ty| !ty.is_scalar());
        let is_fine = |it: &&Value| {
            self.grain == Grain::Field || !matches!(it, Value::Member(..) | Value::Unbox(_))
        };
        let mut enclosing = std::iter::successors(Some(place), |it| it.base()).filter(is_fine);
        match enclosing.find_map(|it| Some((it, self.type_of(it)?))).filter(|_| !is_moved) {
            Some((place, ty)) => self.add(Capture {
                place: place.clone(),
                ty,
                is_changed: access == Access::Changed,
            }),
            None => self.is_possible = false,
        }
    }

    /// Of two places of which one holds the other, only the outer can be lent.
    fn add(&mut self, mut new: Capture) {
        if let Some(outer) = self.captures.iter_mut().find(|it| is_within(&new.place, &it.place)) {
            outer.is_changed |= new.is_changed;
            return;
        }
        for inner in self.captures.extract_if(.., |it| is_within(&it.place, &new.place)) {
            new.is_changed |= inner.is_changed;
        }
        self.captures.push(new);
    }

    fn type_of(&self, place: &Value) -> Option<Type> {
        match place {
            Value::Local(local) => {
                Some(self.locals.ty(*local).clone()).filter(|ty| *ty != Type::Inferred)
            }
            Value::Member(_, shape, member) => Some(Type::of_member(self.shapes, *shape, *member)),
            Value::Deref(base) | Value::Unbox(base) => match self.type_of(base)? {
                Type::Ref(inner) | Type::RefMut(inner) | Type::Boxed(inner) => Some(*inner),
                _ => None,
            },
            _ => None,
        }
    }
}

fn is_within(inner: &Value, outer: &Value) -> bool {
    std::iter::successors(Some(inner), |it| it.base()).any(|it| it == outer)
}

struct Replacer<'r>(&'r [(Value, Value)]);

impl VisitMut for Replacer<'_> {
    fn value(&mut self, value: &mut Value) {
        let is_place = value.base().is_some() || matches!(value, Value::Local(_));
        match self.0.iter().find(|(place, _)| is_place && place == value) {
            Some((_, parameter)) => *value = parameter.clone(),
            None => value.walk_mut(self),
        }
    }
}
