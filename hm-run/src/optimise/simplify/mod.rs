//! The simplifier, in the style of GHC's. One traversal copies an *input* expression to an *output*
//! expression, and applies these rewrites on the way:
//!
//! | Rewrite | File |
//! |---|---|
//! | removing dead bindings, inlining those that are used once, and floating `let` | `binding.rs` |
//! | beta reduction, and inlining at call sites | `call.rs`, `unfolding.rs` |
//! | case-of-known-constructor, case-of-case and constant folding | `case.rs` |
//!
//! The output binds only fresh variables, so no name can be captured. Work is never duplicated:
//! only an atom or a lambda is copied, or moved inside a lambda.

mod binding;
mod call;
mod case;
mod unfolding;

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use self::binding::PendingBinding;
use self::call::CallArguments;
use self::unfolding::{Unfolding, single_use_constants};
use super::fuse::{fuse_foldl, fuse_foldr};
use super::occurrence::Occurrences;
use super::{drop_unused, groups};
use crate::language::{
    Builtin, Cause, CompileLimits, DefinitionId, Expr, Kind, LinkedProgram, Site, Var, Variables,
    with_stack,
};

/// The most times that a definition is simplified in a row. Each round can expose more rewrites for
/// the next.
const MAX_ROUNDS: usize = 4;
/// The most loops that are fused with the consumer at the end of a pipeline.
const MAX_FUSION_ROUNDS: usize = 4;
/// How many nodes inlining may add to a definition of any size.
const BASE_INLINE_BUDGET: usize = 2_000;
/// How many more nodes inlining may add for each node that the definition has.
const INLINE_BUDGET_PER_NODE: usize = 12;
/// Inlining may add at most the node limit divided by this to the whole program.
const TOTAL_BUDGET_DIVISOR: usize = 4;
/// The capacity that the substitution starts with, which is enough for a short rule.
const INITIAL_SUBSTITUTION_CAPACITY: usize = 28;
/// The capacity that the substitution keeps from one round to the next.
const RETAINED_SUBSTITUTION_CAPACITY: usize = 256;

/// Simplifies a whole program, fuses its folds, and drops the definitions that are left unused.
pub fn simplify(program: &mut LinkedProgram, limits: &CompileLimits<'_>) {
    let shares_constants = program.shares_constants();
    let LinkedProgram { definitions, is_simplified, variables, fold } = program;
    let unfoldings = single_use_constants(definitions);
    let mut simplifier = Simplifier::new(unfoldings, *fold, variables, limits);
    simplifier.definitions(definitions, is_simplified);
    // Fusion comes last and leaves the unfoldings their folds, because a caller that inlines a
    // function may know more about the list.
    drop_unused(definitions, |definition| {
        simplifier.protected_fold = *fold;
        for _ in 0..MAX_FUSION_ROUNDS {
            let Some(fused) = fuse_foldr(definition, shares_constants, simplifier.variables) else {
                break;
            };
            *definition = simplifier.definition(fused);
        }
        simplifier.protected_fold = None;
        if let Some(fold) = fold.filter(|&id| definition.refers_to(id)) {
            let fused = fuse_foldl(definition, fold, simplifier.variables);
            *definition = simplifier.definition(fused);
        }
    });
}

/// Simplifies the program of a unit. It keeps its folds and its constants, since only a whole
/// program shows how they are used.
pub fn simplify_unit(program: &mut LinkedProgram, limits: &CompileLimits<'_>) {
    let LinkedProgram { definitions, is_simplified, variables, fold } = program;
    let opaque = |definition: &Expr| Unfolding::Opaque(definition.parameters().len());
    let unfoldings = definitions.iter().map(opaque).collect();
    Simplifier::new(unfoldings, *fold, variables, limits).definitions(definitions, is_simplified);
    drop_unused(definitions, |_| {});
}

/// Returns whether `expr` is just a variable, a field of one, or a primitive operation on
/// variables. Getters and many library functions have such a body, and there is nothing to simplify
/// in it.
fn is_trivial_body(expr: &Expr) -> bool {
    let is_variable = |operand: &Expr| matches!(operand.kind(), Kind::Variable(_));
    is_variable(expr)
        || expr.as_selection().is_some()
        || matches!(expr.kind(), Kind::Primitive(_, operands, _) if operands.iter().all(is_variable))
}

/// Returns a call of a builtin. `show n ++ rest` becomes `shows n rest`, which copies nothing.
fn builtin_call(builtin: Builtin, arguments: Vec<Expr>, site: Site) -> Expr {
    if let (Builtin::Append, Kind::Builtin(Builtin::ShowInt, shown, _)) =
        (builtin, arguments[0].kind())
        && let [precedence, number, rest] = &shown[..]
        && matches!(rest.kind(), Kind::Construct(_, fields) if fields.is_empty())
    {
        let arguments = vec![precedence.clone(), number.clone(), arguments[1].clone()];
        return Kind::Builtin(Builtin::ShowInt, arguments, site).into();
    }
    Kind::Builtin(builtin, arguments, site).into()
}

struct Simplifier<'a> {
    /// The unfolding of each definition, indexed by [`DefinitionId`].
    unfoldings: Vec<Unfolding>,
    /// The library's strict fold, while it must not be inlined because fusion has yet to find its
    /// calls.
    protected_fold: Option<DefinitionId>,
    variables: &'a mut Variables,
    occurrences: Occurrences,
    /// What each input variable is replaced with, keyed by [`Context::copy`] and the variable.
    substitution: FxHashMap<(u32, Var), Replacement>,
    /// What is known about the output variables at the current position.
    known: FxHashMap<Var, KnownValue>,
    /// The bindings that will be wrapped around the expression that is being built, with the
    /// innermost last.
    pending: Vec<PendingBinding>,
    /// The last number that was used for a [`Context::copy`].
    copies: u32,
    /// How many nodes inlining may still add to the current definition.
    budget: usize,
    /// How many nodes inlining may still add to the whole program.
    total_budget: usize,
    limits: &'a CompileLimits<'a>,
    has_changed: bool,
}

/// The context in which an input expression is simplified.
#[derive(Clone, Copy)]
struct Context {
    /// Identifies one copy of the input, and so selects its substitution. An inlined function is
    /// copied once for each call. Zero means that the expression is already output.
    copy: u32,
    /// The site of the inlined call, which code without a site inherits.
    site: Site,
    /// How many inlined calls enclose the expression.
    depth: u8,
}

/// An input expression that has not been simplified yet, with its context.
#[derive(Clone)]
struct Operand(Expr, Context);

/// What is known about the value of an output variable.
#[derive(Clone)]
enum KnownValue {
    Evaluated,
    Lambda(Expr),
    /// The value is the constructor with this tag. Each field that is known has its position and
    /// its atom.
    Constructor(u32, Rc<[(u32, Expr)]>),
}

/// What the substitution maps an input variable or label to.
enum Replacement {
    /// An atom of the output.
    Atom(Expr),
    /// The unsimplified value of a variable that is used once. It is simplified at that use.
    Suspended(Operand),
    /// The new label of a join point that is kept.
    Label(Var),
    /// The parameters and the right-hand side of a join point that is inlined at its jumps.
    InlinedJoin(Vec<Var>, Operand),
}

impl Context {
    /// The context of an output atom, to which no substitution applies.
    const OUTPUT: Context = Context { copy: 0, site: Site::NONE, depth: 0 };
}

impl<'a> Simplifier<'a> {
    fn new(
        unfoldings: Vec<Unfolding>,
        protected_fold: Option<DefinitionId>,
        variables: &'a mut Variables,
        limits: &'a CompileLimits<'a>,
    ) -> Self {
        Simplifier {
            unfoldings,
            protected_fold,
            variables,
            occurrences: Occurrences::default(),
            substitution: FxHashMap::with_capacity_and_hasher(
                INITIAL_SUBSTITUTION_CAPACITY,
                FxBuildHasher,
            ),
            known: FxHashMap::default(),
            pending: Vec::new(),
            copies: 0,
            budget: 0,
            total_budget: limits.max_nodes / TOTAL_BUDGET_DIVISOR,
            limits,
            has_changed: false,
        }
    }

    /// Simplifies the definitions, with callees before callers, so that a function is already
    /// simplified when it is inlined.
    fn definitions(&mut self, definitions: &mut [Expr], is_simplified: &[bool]) {
        for &index in groups(definitions).iter().flat_map(|group| group.members.iter().rev()) {
            if let Unfolding::SingleUse(_) = self.unfoldings[index] {
                definitions[index] = Expr::nil();
                continue;
            }
            // A constant is simplified in any case, as it may hold the single use of another.
            if !is_simplified[index] || definitions[index].parameters().is_empty() {
                definitions[index] = self.definition(definitions[index].clone());
            }
            self.unfoldings[index] = Unfolding::of(index, &definitions[index]);
        }
    }

    fn definition(&mut self, mut expr: Expr) -> Expr {
        self.budget = BASE_INLINE_BUDGET + INLINE_BUDGET_PER_NODE * expr.size();
        for _ in 0..MAX_ROUNDS {
            if is_trivial_body(expr.body()) {
                break;
            }
            self.occurrences.analyse(&expr);
            // Clearing a map takes time in proportion to its capacity, so the capacity that a large
            // definition needed must not be kept.
            self.substitution.clear();
            self.substitution.shrink_to(RETAINED_SUBSTITUTION_CAPACITY);
            self.has_changed = false;
            let context = self.enter(Context::OUTPUT, Site::NONE);
            expr = self.simplify_scoped(&expr, context);
            if !self.has_changed {
                break;
            }
        }
        expr
    }

    /// Returns the context for a new copy of some input.
    fn enter(&mut self, outer: Context, site: Site) -> Context {
        self.copies += 1;
        Context { copy: self.copies, site, depth: outer.depth }
    }

    /// Simplifies an expression, and wraps the result in the bindings that this leaves pending.
    fn simplify_scoped(&mut self, expr: &Expr, context: Context) -> Expr {
        self.scope(|this| this.simplify(expr, context, CallArguments::none()))
    }

    /// Simplifies `expr` applied to the arguments of `call`. It may push bindings onto `pending`,
    /// which the caller must wrap around the result.
    fn simplify(&mut self, expr: &Expr, context: Context, mut call: CallArguments) -> Expr {
        // Once compiling has stopped, any result will do, and a failure is valid at every type.
        if self.limits.check().is_err() {
            return Expr::fail(Cause::Error, "", Site::NONE);
        }
        with_stack(|| match expr.kind() {
            Kind::Variable(_) => match self.resolve(Operand(expr.clone(), context)) {
                Operand(atom, Context { copy: 0, .. }) => self.atom(atom, context, call),
                Operand(value, value_context) => self.simplify(&value, value_context, call),
            },
            Kind::Linked(id, site) => self.linked(*id, site.or(context.site), context, call),
            Kind::Apply(function, arguments, site) => {
                call.prepend(
                    arguments.iter().map(|argument| Operand(argument.clone(), context)),
                    site.or(context.site),
                );
                self.simplify(function, context, call)
            }
            Kind::Lambda(parameters, body) => self.lambda(parameters, body, context, call),
            Kind::Let(variable, value, body) => {
                self.bind_let(*variable, Operand(value.clone(), context));
                self.simplify(body, context, call)
            }
            Kind::LetRec(bindings, body) => {
                self.bind_recursive(bindings, context);
                self.simplify(body, context, call)
            }
            Kind::Force(variable, value, body) => self.force(*variable, value, body, context, call),
            Kind::Case(value, arms, default) => {
                self.case(value, arms, default.as_ref(), context, call)
            }
            Kind::Join(label, parameters, rhs, body) => {
                self.join(*label, parameters, rhs, body, context, call)
            }
            Kind::Jump(label, arguments) => self.jump(*label, arguments, context, call),
            Kind::Primitive(primitive, operands, site) => {
                let operands =
                    operands.iter().map(|operand| self.simplify_scoped(operand, context)).collect();
                let result = self.constant_fold(*primitive, operands, site.or(context.site));
                self.apply(result, call)
            }
            Kind::Builtin(builtin, arguments, site) => {
                let lazy = |argument: &Expr| self.simplify_lazy(Operand(argument.clone(), context));
                let arguments = arguments.iter().map(lazy).collect();
                builtin_call(*builtin, arguments, site.or(context.site))
            }
            Kind::Fail(cause, message, site) => {
                Kind::Fail(*cause, self.simplify_scoped(message, context), site.or(context.site))
                    .into()
            }
            _ if expr.size() == 1 => expr.clone(),
            _ => {
                expr.map_children(&mut |field| self.simplify_lazy(Operand(field.clone(), context)))
            }
        })
    }

    /// Applies the substitution to a variable, repeatedly, until it reaches an output atom or an
    /// input expression that is not a variable.
    fn resolve(&self, mut operand: Operand) -> Operand {
        while let Kind::Variable(variable) = *operand.0.kind() {
            let key = (operand.1.copy, variable);
            operand = match self.substitution.get(&key) {
                Some(Replacement::Suspended(value)) => value.clone(),
                Some(Replacement::Atom(atom)) => return Operand(atom.clone(), Context::OUTPUT),
                _ => return Operand(operand.0, Context::OUTPUT),
            };
        }
        operand
    }

    fn replace(&mut self, variable: Var, context: Context, replacement: Replacement) {
        self.substitution.insert((context.copy, variable), replacement);
    }

    /// Returns a fresh output variable for an input binder, and adds it to the substitution.
    fn rename(&mut self, variable: Var, context: Context) -> Var {
        let renamed = self.variables.fresh();
        self.replace(variable, context, Replacement::Atom(Expr::variable(renamed)));
        renamed
    }

    fn rename_all(&mut self, variables: &[Var], context: Context) -> Vec<Var> {
        variables.iter().map(|&variable| self.rename(variable, context)).collect()
    }
}
