//! Simplifies calls: beta reduction, inlining, and eta expansion of partial applications.

use super::unfolding::Unfolding;
use super::{Context, INLINE_BUDGET_PER_NODE, KnownValue, Operand, Simplifier};
use crate::language::{DefinitionId, Expr, Kind, Site, Var};

/// A function of up to this many nodes is worth inlining at any saturated call. The same number
/// bounds the arguments of a partial application that is eta-expanded, and the parameters of an
/// inner lambda that is merged with the lambda around it.
const MAX_SMALL_SIZE: usize = 28;
/// The deepest nesting of inlined calls. A function can be applied to itself through a data type,
/// and without a limit inlining would then never end.
const MAX_INLINE_DEPTH: u8 = 24;

/// The arguments that an expression is applied to.
#[derive(Clone)]
pub struct CallArguments {
    /// The arguments in reverse order, so that the first can be popped.
    arguments: Vec<Operand>,
    site: Site,
}

impl CallArguments {
    pub fn none() -> CallArguments {
        CallArguments { arguments: Vec::new(), site: Site::NONE }
    }

    pub(super) fn prepend(
        &mut self,
        arguments: impl DoubleEndedIterator<Item = Operand>,
        site: Site,
    ) {
        self.arguments.extend(arguments.rev());
        self.site = site.or(self.site);
    }
}

impl Simplifier<'_> {
    /// Simplifies a lambda, and beta-reduces it if it has arguments: `(\x y -> body) a` becomes
    /// `let x = a in \y -> body`.
    pub(super) fn lambda(
        &mut self,
        parameters: &[Var],
        body: &Expr,
        context: Context,
        mut call: CallArguments,
    ) -> Expr {
        let (given, rest) = parameters.split_at(parameters.len().min(call.arguments.len()));
        for &parameter in given {
            call.arguments
                .pop()
                .into_iter()
                .for_each(|argument| self.bind(parameter, context, argument, !rest.is_empty()));
            self.has_changed = true;
        }
        if rest.is_empty() {
            return self.simplify(body, context, call);
        }
        let (parameters, body) =
            (self.rename_all(rest, context), self.simplify_scoped(body, context));
        match body.kind() {
            Kind::Lambda(more, inner) if more.len() < MAX_SMALL_SIZE => {
                Expr::lambda([&parameters[..], more].concat(), inner.clone())
            }
            _ => Expr::lambda(parameters, body),
        }
    }

    /// Applies an output atom to the arguments of `call`, and inlines it if it is a known function
    /// that is worth inlining.
    pub(super) fn atom(&mut self, atom: Expr, context: Context, call: CallArguments) -> Expr {
        match *atom.kind() {
            Kind::Linked(id, site) => return self.linked(id, site.or(context.site), context, call),
            Kind::Variable(variable) if !call.arguments.is_empty() => {
                if let Some(KnownValue::Lambda(function)) = self.known.get(&variable).cloned()
                    && self.is_worth_inlining(&function, &call)
                    && self.try_charge(&function, context)
                {
                    return self.inline(&function, context, context.site, call);
                }
            }
            _ => {}
        }
        self.apply(atom, call)
    }

    /// Applies a top-level definition to the arguments of `call`, and inlines it if its unfolding
    /// allows that.
    pub(super) fn linked(
        &mut self,
        id: DefinitionId,
        site: Site,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        match self.unfoldings[id.0].clone() {
            Unfolding::SingleUse(constant) => {
                self.budget += INLINE_BUDGET_PER_NODE * constant.size();
                self.inline(&constant, Context::OUTPUT, site, call)
            }
            Unfolding::Inlinable(definition)
                if self.protected_fold != Some(id)
                    && (self.is_worth_inlining(&definition, &call)
                        || (definition.lacks_site() && site != Site::NONE))
                    && self.try_charge(&definition, context) =>
            {
                self.inline(&definition, context, site, call)
            }
            unfolding
                if (1..unfolding.arity().min(MAX_SMALL_SIZE)).contains(&call.arguments.len()) =>
            {
                self.eta_expand(Kind::Linked(id, site).into(), unfolding.arity(), call)
            }
            _ => self.apply(Kind::Linked(id, site).into(), call),
        }
    }

    /// Builds the application of an output expression that cannot be reduced any further.
    pub(super) fn apply(&mut self, function: Expr, call: CallArguments) -> Expr {
        if call.arguments.is_empty() || matches!(function.kind(), Kind::Fail(..)) {
            return function;
        }
        let arguments: Vec<Expr> =
            call.arguments.into_iter().rev().map(|argument| self.simplify_lazy(argument)).collect();
        function.apply(arguments, call.site)
    }

    /// Binds each argument to an atom, so that the call can be duplicated into several branches.
    pub(super) fn make_duplicable(&mut self, call: CallArguments) -> CallArguments {
        let arguments = call
            .arguments
            .into_iter()
            .map(|argument| Operand(self.share(argument), Context::OUTPUT));
        CallArguments { arguments: arguments.collect(), site: call.site }
    }

    /// Eta-expands a partial application: `f a` becomes `let x = a in \y -> f x y`. The lambda is a
    /// value, so it can be moved and inlined.
    fn eta_expand(&mut self, function: Expr, arity: usize, call: CallArguments) -> Expr {
        let CallArguments { arguments, site } = self.make_duplicable(call);
        let rest: Vec<Var> = (arguments.len()..arity).map(|_| self.variables.fresh()).collect();
        let all =
            arguments.into_iter().rev().map(|argument| argument.0).chain(Expr::variables(&rest));
        self.has_changed = true;
        Expr::lambda(&*rest, function.apply(Vec::from_iter(all), site))
    }

    /// Returns whether the call is saturated and inlining it is likely to help. A function that is
    /// not small qualifies if it is passed a known function, or if it can fail and has no site of
    /// its own, since inlining gives it the site of the call.
    fn is_worth_inlining(&self, definition: &Expr, call: &CallArguments) -> bool {
        definition.parameters().len() <= call.arguments.len()
            && (definition.size() <= MAX_SMALL_SIZE
                || definition.lacks_site()
                || call.arguments.iter().any(|argument| self.is_function(argument.clone())))
    }

    fn is_function(&self, operand: Operand) -> bool {
        let lacks_arguments = |function: &Expr, given: usize| match function.kind() {
            Kind::Linked(id, _) => given < self.unfoldings[id.0].arity(),
            _ => false,
        };
        let Operand(expr, _) = self.resolve(operand);
        match expr.kind() {
            Kind::Lambda(..) => true,
            Kind::Let(_, _, body) => !body.parameters().is_empty(),
            Kind::Variable(variable) => {
                matches!(self.known.get(variable), Some(KnownValue::Lambda(_)))
            }
            Kind::Apply(function, given, _) => lacks_arguments(function, given.len()),
            _ => lacks_arguments(&expr, 0),
        }
    }

    /// Charges the size of `definition` to both inlining budgets. Returns `false`, and charges
    /// nothing, if either is too low or inlined calls are nested too deeply.
    fn try_charge(&mut self, definition: &Expr, context: Context) -> bool {
        let size = definition.size();
        let is_within_budget =
            context.depth < MAX_INLINE_DEPTH && size <= self.budget.min(self.total_budget);
        if is_within_budget {
            self.budget -= size;
            self.total_budget -= size;
        }
        is_within_budget
    }

    fn inline(
        &mut self,
        definition: &Expr,
        outer: Context,
        site: Site,
        call: CallArguments,
    ) -> Expr {
        self.occurrences.analyse(definition);
        self.has_changed = true;
        let context = Context { depth: outer.depth + 1, ..self.enter(outer, site) };
        self.simplify(definition, context, call)
    }
}
