//! Calls: a lambda meets its arguments, and a function that is worth it is inlined.

use super::plan::Unfolding;
use super::{Context, GROWTH, Known, Operand, Simplifier};
use crate::language::{DefinitionId, Expr, Kind, Site, Var};

/// A function of up to this many nodes is inlined at every call.
const SMALL: usize = 28;
/// A function can be applied to itself through a data type, which inlining would follow for ever.
const DEEPEST: u8 = 24;

/// The arguments that an expression is applied to.
#[derive(Clone)]
pub struct CallArguments {
    /// The first is last.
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
    /// `(\x y -> body) a` is `let x = a in \y -> body`.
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
                .for_each(|it| self.bind(parameter, context, it, !rest.is_empty()));
            self.has_changed = true;
        }
        if rest.is_empty() {
            return self.simplify(body, context, call);
        }
        let (parameters, body) = (self.rename_all(rest, context), self.closed(body, context));
        match body.kind() {
            Kind::Lambda(more, inner) if more.len() < SMALL => {
                Expr::lambda([&parameters[..], more].concat(), inner.clone())
            }
            _ => Expr::lambda(parameters, body),
        }
    }

    /// An atom of the output, which may be a function that is known.
    pub(super) fn atom(&mut self, atom: &Expr, context: Context, call: CallArguments) -> Expr {
        match *atom.kind() {
            Kind::Linked(id, site) => return self.linked(id, site.or(context.site), context, call),
            Kind::Variable(variable) if !call.arguments.is_empty() => {
                if let Some(Known::Lambda(function)) = self.known.get(&variable).cloned()
                    && self.is_worth_inlining(&function, &call)
                    && self.affords(&function, context)
                {
                    return self.inline(&function, context, context.site, call);
                }
            }
            _ => {}
        }
        self.apply(atom.clone(), call)
    }

    pub(super) fn linked(
        &mut self,
        id: DefinitionId,
        site: Site,
        context: Context,
        call: CallArguments,
    ) -> Expr {
        match self.unfoldings[id.0].clone() {
            Unfolding::Moved(constant) => {
                self.budget += GROWTH * constant.size();
                self.inline(&constant, Context::OUTPUT, site, call)
            }
            Unfolding::Inlinable(definition)
                if self.held_back != Some(id)
                    && (self.is_worth_inlining(&definition, &call)
                        || (definition.lacks_site() && site != Site::NONE))
                    && self.affords(&definition, context) =>
            {
                self.inline(&definition, context, site, call)
            }
            unfolding if (1..unfolding.arity().min(SMALL)).contains(&call.arguments.len()) => {
                self.saturate(Kind::Linked(id, site).into(), unfolding.arity(), call)
            }
            _ => self.apply(Kind::Linked(id, site).into(), call),
        }
    }

    /// Makes the call that nothing more can be done about.
    pub(super) fn apply(&mut self, function: Expr, call: CallArguments) -> Expr {
        if let Kind::Fail(..) = function.kind() {
            return function;
        }
        let arguments: Vec<Expr> =
            call.arguments.into_iter().rev().map(|it| self.delayed(it)).collect();
        function.apply(arguments, call.site)
    }

    /// The same call with atoms for arguments, so that several branches can each have it.
    pub(super) fn duplicable(&mut self, call: CallArguments) -> CallArguments {
        let arguments =
            call.arguments.into_iter().map(|it| Operand(self.share(it), Context::OUTPUT));
        CallArguments { arguments: arguments.collect(), site: call.site }
    }

    /// `f a` becomes `let x = a in \y -> f x y`. That is a value, so it can be moved and inlined.
    fn saturate(&mut self, function: Expr, arity: usize, call: CallArguments) -> Expr {
        let CallArguments { arguments, site } = self.duplicable(call);
        let rest: Vec<Var> = (arguments.len()..arity).map(|_| self.variables.fresh()).collect();
        let all = arguments.into_iter().rev().map(|it| it.0).chain(Expr::variables(&rest));
        self.has_changed = true;
        Expr::lambda(&*rest, function.apply(Vec::from_iter(all), site))
    }

    /// A larger function pays if it gets to know a function that it calls, or a place to blame.
    fn is_worth_inlining(&self, definition: &Expr, call: &CallArguments) -> bool {
        definition.parameters().len() <= call.arguments.len()
            && (definition.size() <= SMALL
                || definition.lacks_site()
                || call.arguments.iter().any(|it| self.is_function(it.clone())))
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
            Kind::Variable(variable) => matches!(self.known.get(variable), Some(Known::Lambda(_))),
            Kind::Apply(function, given, _) => lacks_arguments(function, given.len()),
            _ => lacks_arguments(&expr, 0),
        }
    }

    fn affords(&mut self, definition: &Expr, context: Context) -> bool {
        let size = definition.size();
        let is_affordable = context.depth < DEEPEST && size <= self.budget.min(self.total_budget);
        if is_affordable {
            self.budget -= size;
            self.total_budget -= size;
        }
        is_affordable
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
