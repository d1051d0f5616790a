//! Type inference: Algorithm W, extended with patterns, classes and records.
//!
//! A [`Resolved`] program goes in. An [`Inferred`] comes out, with the polytypes of the top level
//! and a list of the units that failed. A *unit* is a piece of the top level that is inferred by
//! itself, such as one group of mutually recursive bindings.
//!
//! Read `textbook.rs` first, then `expression.rs`, `binding.rs` and `constraint.rs`. The rules here
//! differ from the textbook's in three ways:
//!
//! - No rule returns a substitution. A unification variable, called an *unknown*, is a node in the
//!   [`TypeStore`], and unification solves it in place.
//! - Generalisation does not search the environment. Each unknown has a [`Level`], which says how
//!   deeply nested the binding that owns it is.
//! - No rule fails. A conflict is recorded as a [`Failure`], its unification is undone, and
//!   inference goes on. The `blame` phase later turns the failures into errors.
//!
//! Each typing rule is one method of [`Inference`]. This file holds the state that they share.
//!
//! | Contents | File |
//! |---|---|
//! | the loop over the units of the top level | `program.rs` |
//! | variable, lambda, application, `let`, `if`, `case`, tuple, list | `expression.rs` |
//! | operators, sections, ranges, `do`, comprehensions | `sugar.rs` |
//! | fields, selectors, constructions, updates, record patterns | `record.rs` |
//! | overloaded literals | `number.rs` |
//! | clauses, guards and patterns | `clause.rs`, `pattern.rs` |
//! | patterns as lecture notes infer them, for `--textbook` | `bottom_up.rs` |
//! | a snippet that starts from assumptions | `assumption.rs` |
//! | groups of bindings, and generalisation | `binding.rs` |
//! | the value restriction, for a host's language with references | `restriction.rs` |
//! | signatures, annotations and methods | `signature.rs` |
//! | solving class and field constraints | `constraint.rs`, `field.rs` |
//! | constraints that float out to the enclosing binding, or are ambiguous | `determination.rs` |
//! | choosing a type for an ambiguous number | `defaulting.rs` |
//! | constraints under a local signature that have to wait | `implication.rs` |
//! | the failures that inference records | `failure.rs` |
//! | the events that an observer receives | `event.rs` |
//! | inferring a unit again with changed rules, for blame and the editor | `experiment.rs` |

mod assumption;
mod binding;
mod bottom_up;
mod clause;
mod constraint;
mod defaulting;
mod determination;
mod event;
mod experiment;
mod expression;
mod failure;
mod field;
mod implication;
mod number;
mod pattern;
mod program;
mod record;
mod restriction;
mod signature;
mod sugar;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub use constraint::Wanted;
pub use event::{Event, FieldSource, Observer};
pub use experiment::Experiment;
pub use failure::{ContextLocation, Failure, Reason, Site, Subject};
pub use field::PartialRead;
pub use program::{FailedUnit, Inferred, Statistics, infer};

use self::implication::Implication;
use crate::declare::DeclarationInfo;
use crate::resolve::{Group, Resolution, Resolved};
use crate::scope::{ClassPredicate, NumberClasses, Scope};
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, BinderId, BindingId, ExprId, PatternId, QualifiedType};
use crate::syntax::program::Program;
use crate::types::{Level, Polytype, TypeId, TypeNode, TypeStore, TypeWalk};

/// The inputs of inference, which it never changes.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub ast: &'a Ast,
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub scope: &'a Scope,
    pub declaration_info: &'a DeclarationInfo,
    pub limits: Limits,
}

impl Resolved {
    pub fn context(&self) -> Context<'_> {
        let Resolved { ast, program, resolution, scope, declaration_info, limits, .. } = self;
        Context { ast, program, resolution, scope, declaration_info, limits: *limits }
    }
}

/// The mutable state of inference, which is reused from one [`Unit`] to the next. Only the types of
/// top-level binders outlive a unit.
#[derive(Default)]
pub struct InferenceState {
    /// The type nodes of the current unit. Their links take the place of Algorithm W's
    /// substitution.
    pub store: TypeStore,
    /// The buffers for traversing types, which hold the result of the last traversal.
    pub walk: TypeWalk,
    /// The environment Γ, indexed by binder: the place where a variable is introduced. Name
    /// resolution has already linked each use to its binder, so nothing is removed when a scope
    /// ends.
    pub binders: Vec<BinderType>,
    /// The name of each rigid variable in its signature, indexed by the variable's number.
    pub rigid_names: Vec<Option<SymbolId>>,
    /// The span of the signature that each rigid variable comes from, indexed in the same way.
    pub rigid_origins: Vec<Option<Span>>,
    /// The binders that were generalised at an inner level. Their polytypes can refer to the store,
    /// so they must be forgotten when it is cleared.
    temporary: Vec<BinderId>,
    /// The stack of subpatterns that are still to be checked. It is a field so that its allocation
    /// is reused.
    pending_patterns: Vec<(PatternId, Expectation)>,
    /// The representative that each assumed unknown had when the snippet ended.
    pub assumed_representatives: Vec<TypeId>,
    interrupt: Option<InterruptFlag>,
    /// Whether an interrupt has been seen. This stays set even if the flag is cleared, since
    /// inference has been cut short by then.
    pub is_interrupted: bool,
}

/// A flag that another thread sets to stop a check.
pub type InterruptFlag = Arc<AtomicBool>;

/// The entry for one binder in the environment.
#[derive(Clone)]
pub enum BinderType {
    /// No type is known, because the definition has an error or has not been inferred. Such a
    /// binder fits any use.
    Broken,
    /// One type that all uses share, as for a lambda's parameter or a binding that has not been
    /// generalised yet.
    Monomorphic(TypeId),
    /// A generalised type, which each use instantiates afresh.
    Polymorphic(Arc<Polytype>),
    /// A generalised type that is tainted by an error elsewhere, such as one in a definition that
    /// it uses. It may be more general than the author meant.
    Tainted(Arc<Polytype>),
}

/// A piece of the top level that is inferred by itself, in an empty store.
#[derive(Clone, Copy)]
pub enum Unit {
    /// One top-level binding, or several that need each other's types.
    Group(Group),
    /// The body of a method, as an index into [`DeclarationInfo::method_bodies`].
    Method(usize),
    /// A snippet's expression, and the type that a host expects of it. Under assumptions, this unit
    /// is the whole snippet.
    Result(ExprId, Option<Id<QualifiedType>>),
}

impl Unit {
    /// Returns the unit's bindings. A snippet's expression has none.
    pub fn bindings<'a>(self, context: Context<'a>) -> &'a [BindingId] {
        match self {
            Unit::Group(group) => &context.resolution.members[group.bindings],
            Unit::Method(position) => {
                std::slice::from_ref(&context.declaration_info.method_bodies[position].binding)
            }
            Unit::Result(..) => &[],
        }
    }

    /// Returns the binders that this unit defines for other units to use.
    pub fn binders<'a>(self, context: Context<'a>) -> impl Iterator<Item = BinderId> + use<'a> {
        let bindings = if let Unit::Group(_) = self { self.bindings(context) } else { &[] };
        bindings.iter().flat_map(move |&binding| context.ast[binding].binders.ids())
    }

    /// Returns the span for an error about the unit as a whole: the left-hand side of its first
    /// clause, or the snippet's expression.
    pub fn head_span(self, context: Context<'_>) -> Span {
        match self {
            Unit::Result(expr, _) => context.ast[expr].span,
            _ => context.ast[context.ast[self.bindings(context)[0]].clauses.nth(0)].span,
        }
    }
}

/// The result of inferring one unit.
pub struct UnitOutcome {
    pub failures: Vec<Failure>,
    /// Whether the unit contains or uses something that has an error. That error may be the only
    /// reason why a type is ambiguous.
    pub is_tainted: bool,
    /// Whether a limit was reached. If so, the types and failures are not reliable.
    pub is_exhausted: bool,
    pub partial_reads: Vec<PartialRead>,
    /// The long whole literals that are overloaded, and did not become an `Int`.
    pub unbounded_literals: Vec<Subject>,
    /// The type of a [`Unit::Result`].
    pub result: Option<Polytype>,
    /// The work that inferring the unit took, in steps.
    pub cost: usize,
}

impl UnitOutcome {
    /// Counts the failures, leaving out the ambiguities that another error may have caused.
    pub fn certain_failures(&self) -> usize {
        let is_certain =
            |failure: &&Failure| !(self.is_tainted && matches!(failure, Failure::Ambiguous { .. }));
        self.failures.iter().filter(is_certain).count()
    }
}

impl InferenceState {
    /// Frees the store, which can be far larger than the types of the top level.
    pub fn release_store(&mut self) {
        self.forget_temporary();
        (self.store, self.walk) = Default::default();
    }

    /// Infers one unit in an empty store.
    fn infer<'a>(
        &'a mut self,
        context: Context<'a>,
        unit: Unit,
        experiment: Option<&'a Experiment>,
        observer: Option<&'a mut dyn Observer>,
    ) -> UnitOutcome {
        let mut inference = self.start(context, experiment, observer);
        let result = inference.infer_unit(unit);
        inference.finish(result)
    }

    /// Clears what the previous unit left behind, and begins a new inference at the top level.
    fn start<'a>(
        &'a mut self,
        context: Context<'a>,
        experiment: Option<&'a Experiment>,
        observer: Option<&'a mut dyn Observer>,
    ) -> Inference<'a> {
        self.store.clear();
        self.store.checks_occurs_eagerly =
            experiment.is_some_and(|experiment| experiment.checks_occurs_eagerly);
        // An experiment always has the ordinary rules, so an error reads the same under both.
        let follows_textbook = context.program.dialect.follows_textbook && experiment.is_none();
        for &(_, kind) in &context.scope.assumptions().unknowns {
            self.store.add(TypeNode::unknown(kind), Level::TOP);
        }
        // An assumed unknown stays the representative even then, so that its name is kept.
        self.store.solves_left_from = follows_textbook.then_some(self.store.len());
        self.rigid_names.clear();
        self.rigid_origins.clear();
        self.forget_temporary();
        self.poll_interrupt(context.limits);
        Inference {
            context,
            ast: context.ast,
            state: self,
            experiment,
            observer,
            follows_textbook,
            numbers: context.number_classes(),
            long_literals: Vec::new(),
            level: Level::TOP,
            signature_level: Level::TOP.deeper(),
            wanted: Vec::new(),
            postponed: Vec::new(),
            given_on_instance: Vec::new(),
            is_default_method: false,
            failures: Vec::new(),
            holes: Vec::new(),
            partial_reads: Vec::new(),
            probed: None,
            is_tainted: false,
            steps: 0,
        }
    }

    /// Checks the interrupt flag. An interrupt raises the store's effort past its limit, so
    /// inference stops just as it does at that limit.
    fn poll_interrupt(&mut self, limits: Limits) {
        self.is_interrupted |= self.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed));
        if self.is_interrupted {
            self.store.effort = limits.type_effort() + 1;
        }
    }

    /// Forgets the polytypes that can refer to the store.
    fn forget_temporary(&mut self) {
        for binder in self.temporary.drain(..) {
            self.binders[binder.index()] = BinderType::Broken;
        }
    }
}

/// The inference of one unit, while it is in progress. The typing rules are its methods.
struct Inference<'a> {
    context: Context<'a>,
    ast: &'a Ast,
    state: &'a mut InferenceState,
    experiment: Option<&'a Experiment>,
    observer: Option<&'a mut dyn Observer>,
    /// Whether the rules skip the shortcuts that lecture notes lack.
    follows_textbook: bool,
    /// The classes of literals, or `None` if literals are not overloaded.
    numbers: Option<&'a NumberClasses>,
    /// The overloaded literals that may be too large for `Int`, with their types.
    long_literals: Vec<(Subject, TypeId)>,
    /// The current level: the number of bindings and annotations whose right-hand sides enclose
    /// this point. Fresh unknowns get this level.
    level: Level,
    /// The level of the innermost signature's rigid variables.
    signature_level: Level,
    /// The stack of constraints that are still to be solved. The innermost binding's are on top.
    wanted: Vec<Wanted>,
    /// The stack of implications that local signatures have left unsolved, in the same order.
    postponed: Vec<Implication>,
    /// The givens of the method being checked that constrain its instance's type, with all that
    /// they entail. In the instance for lists, a method's `Eq (f a)` is the given `Eq [a]`.
    given_on_instance: Vec<ClassPredicate>,
    /// Whether the unit is the default definition of a method in its class.
    is_default_method: bool,
    failures: Vec<Failure>,
    /// The holes seen so far, with their types. They are reported when the unit ends.
    holes: Vec<(ExprId, TypeId)>,
    partial_reads: Vec<PartialRead>,
    /// The type inferred for the experiment's probe, and the placeholder type that the surrounding
    /// code saw instead.
    probed: Option<(TypeId, TypeId)>,
    /// See [`UnitOutcome::is_tainted`].
    is_tainted: bool,
    /// The number of expressions and patterns visited so far.
    steps: usize,
}

/// A type that an expression or pattern must have, with the reason to report if it does not.
#[derive(Clone, Copy)]
struct Expectation {
    ty: TypeId,
    reason: Reason,
}

impl Inference<'_> {
    /// Infers a unit. Returns the polytype of a [`Unit::Result`], and `None` for any other unit.
    fn infer_unit(&mut self, unit: Unit) -> Option<Polytype> {
        match unit {
            Unit::Group(group) => self.infer_group(group, true),
            Unit::Method(position) => {
                self.check_method(&self.context.declaration_info.method_bodies[position])
            }
            Unit::Result(expr, _) if self.context.starts_from_assumptions() => {
                return Some(self.infer_under_assumptions(expr));
            }
            Unit::Result(expr, expected) => return Some(self.infer_result(expr, expected)),
        }
        None
    }

    fn finish(mut self, result: Option<Polytype>) -> UnitOutcome {
        let is_exhausted = self.is_exhausted();
        if !is_exhausted {
            self.run_deferred_checks();
        }
        let cost = self.steps + self.state.store.len() + self.state.store.effort;
        UnitOutcome {
            unbounded_literals: self.unbounded_literals(),
            failures: self.failures,
            is_tainted: self.is_tainted,
            is_exhausted,
            partial_reads: self.partial_reads,
            result,
            cost,
        }
    }

    /// Runs the checks that wait for the end of the unit: finishes the postponed occurs checks, and
    /// reports the holes.
    fn run_deferred_checks(&mut self) {
        if self.state.store.has_cycle(&mut self.state.walk) {
            self.fail(Failure::Cycle);
        }
        for (hole, ty) in std::mem::take(&mut self.holes) {
            self.fail(Failure::Hole(hole, ty));
        }
        self.notify(Event::Finished);
    }

    /// Unifies the type found for `subject` with the type expected of it. If they conflict, this
    /// records a failure and undoes the unification.
    fn expect(&mut self, subject: Subject, found: TypeId, expected: Expectation) {
        if self.is_exhausted() {
            return;
        }
        let site = || Site { subject, reason: expected.reason };
        if self.observer.is_some() {
            self.notify_observer(Event::Unifying { site: site(), found, expected: expected.ty });
        }
        let before = self.state.store.commit();
        match self.state.store.unify(found, expected.ty, self.context.scope) {
            Ok(()) if self.observer.is_some() => self.notify_observer(Event::Unified(site())),
            Ok(()) => {}
            Err(error) => {
                self.fail(Failure::Conflict { site: site(), error });
                self.state.store.roll_back(before);
            }
        }
    }

    /// Returns a fresh unknown at the current level.
    fn fresh(&mut self) -> TypeId {
        self.state.store.unknown(self.level)
    }

    /// Returns the type for code whose error is reported elsewhere: a fresh unknown, which fits any
    /// use. This taints the unit.
    fn error_type(&mut self) -> TypeId {
        self.is_tainted = true;
        self.fresh()
    }

    /// Records a failure, unless the limit on their number has been reached.
    #[cold]
    fn fail(&mut self, failure: Failure) {
        self.is_tainted |=
            matches!(failure, Failure::Conflict { .. } | Failure::Cycle | Failure::NoField { .. });
        if self.failures.len() < self.context.limits.problems {
            self.notify(Event::Failed(&failure));
            self.failures.push(failure);
        }
    }

    #[inline(always)]
    fn notify(&mut self, event: Event<'_>) {
        if self.observer.is_some() {
            self.notify_observer(event);
        }
    }

    #[cold]
    #[inline(never)]
    fn notify_observer(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.on_event(event, self.context, self.state);
        }
    }

    /// Returns whether a copy of `polytype` fits within the limits. See [`Self::can_allocate`].
    fn can_instantiate(&mut self, polytype: &Polytype) -> bool {
        self.can_allocate(polytype.parts.len(), polytype.constraints.len())
    }

    /// Returns whether this many more type nodes and wanted constraints fit within the limits. If
    /// they do not, inference is marked as exhausted at once.
    fn can_allocate(&mut self, nodes: usize, constraints: usize) -> bool {
        /// The number of nodes above which a copy takes long enough to be worth polling for an
        /// interrupt.
        const LARGE_COPY: usize = 64;
        let limits = &self.context.limits;
        if nodes > LARGE_COPY {
            self.state.poll_interrupt(*limits);
        }
        if self.state.store.len() + nodes > limits.type_nodes
            || (constraints > 0 && self.wanted.len() + constraints > limits.constraints())
        {
            self.state.store.effort = limits.type_effort() + 1;
        }
        !self.is_exhausted()
    }

    /// Returns whether a limit has been passed. From then on the rules skip all costly work, so
    /// inference ends soon. A rule may then return the type `()` in place of the real one.
    fn is_exhausted(&self) -> bool {
        let (store, limits) = (&self.state.store, self.context.limits);
        store.len() > limits.type_nodes || store.effort > limits.type_effort()
    }
}
