//! The functions of frames and of roots, and the calls of them.

use std::rc::Rc;

use super::function::{Builder, Import};
use super::scope::{KnownScope, Scope, Scopes, scope_type};
use crate::names::{snake_case, unraw};
use crate::plan::{Frame, FrameId};
use crate::steps::{Block, Constant, Effects, FunctionId, Local, Op, Role, Step, Value, call, run};

/// What a call of a frame's function must pass.
pub(super) struct Signature {
    function: FunctionId,
    imports: Vec<Import>,
    scope: ScopeNeed,
}

enum ScopeNeed {
    /// No delimiter of the caller can end its content.
    None,
    /// It was built for these delimiters.
    Assumed(KnownScope),
    Parameter,
}

/// Builds the function of a frame, and ends with [`Builder::finish`].
pub(super) type Define<'p> = for<'m> fn(Builder<'m, 'p>, &'p Frame) -> Signature;

impl<'p> Builder<'_, 'p> {
    /// The steps that call a frame's function with `arguments` first.
    pub fn call_frame(
        &mut self,
        id: FrameId,
        mut arguments: Vec<Value>,
        define: Define<'p>,
    ) -> Vec<Step> {
        let signature = self.signature(id, define);
        for &import in &signature.imports {
            let place = self.import(import);
            arguments.push(if import.is_index() { place } else { place.borrow() });
        }
        if !matches!(signature.scope, ScopeNeed::None) {
            let scope = self.scope();
            arguments.extend(matches!(signature.scope, ScopeNeed::Parameter).then_some(scope));
        }
        let shape = self.plan[id].shape;
        let is_shared = self.module.sites.users(shape).len() > 1;
        let enter = is_shared.then(|| call(Op::Enter, [Constant::SharedType(shape).into()]));
        let call = Value::Call { function: signature.function, arguments, can_fail: true };
        enter.into_iter().chain([Step::Do(call)]).collect()
    }

    /// A frame has at most two functions: one for the scope of its first use, if that is constant,
    /// and one for any scope.
    fn signature(&mut self, id: FrameId, define: Define<'p>) -> Rc<Signature> {
        let scope = self.scopes.constant().cloned();
        let built = self.module.signatures.get(&id);
        let serves = |signature: &&Rc<Signature>| match &signature.scope {
            ScopeNeed::Assumed(assumed) => scope.as_ref() == Some(assumed),
            ScopeNeed::None | ScopeNeed::Parameter => true,
        };
        if let Some(signature) = built.into_iter().flatten().find(serves) {
            return signature.clone();
        }
        let scopes = match scope.filter(|_| built.is_none()) {
            Some(scope) => Scopes::known(scope),
            None => Scopes::given(self.local("scope", scope_type())),
        };
        let frame = &self.plan[id];
        let signature = Rc::new(define(Builder::new(self.module, frame.shape, scopes), frame));
        self.module.signatures.entry(id).or_default().push(signature.clone());
        signature
    }

    /// Adds the function of a frame to the program. `parameters` come before the imports.
    pub fn finish(self, mut parameters: Vec<Local>, body: Vec<Step>) -> Signature {
        parameters.extend(self.imports.values());
        let scope = match self.scopes.outermost_if_used() {
            None => ScopeNeed::None,
            Some(Scope::Known(known)) => ScopeNeed::Assumed(known.clone()),
            Some(Scope::Local(parameter)) => {
                parameters.push(*parameter);
                ScopeNeed::Parameter
            }
        };
        let name = snake_case(&unraw(&self.shape().type_name));
        let function = self.module.program.add(name, Role::Content, parameters, body.into());
        Signature { function, imports: self.imports.into_keys().collect(), scope }
    }

    /// Adds the method for the root at `index` to the program.
    pub fn finish_root(self, index: usize, body: Block) {
        let mut settings = Vec::new();
        if let [order] = self.plan.bit_orders[..]
            && order != Default::default()
        {
            settings.push(Step::Store(run(Op::BitOrder, []), Constant::BitOrder(order).into()));
        }
        if !self.parses() && self.plan.conventions.fills_from_low_bits {
            settings.push(Step::Store(run(Op::FillsFromLowBits, []), true.into()));
        }
        let has_variables = !Effects::of(&body, &self.module.program).touched.is_empty()
            || self.plan.variables.iter().any(|variable| variable.is_eager());
        self.module.variables.is_needed |= has_variables;
        let name = snake_case(&unraw(&self.shape().type_name));
        let role = Role::Root { index, has_variables };
        self.module.program.add(name, role, Vec::new(), body.after(settings));
    }
}
