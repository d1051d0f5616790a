//! Algorithm W. Each typing rule is one function:
//!
//! | Rules | File |
//! |---|---|
//! | the top level, one unit at a time: from [`Resolved`] to [`Inferred`] | `program.rs` |
//! | variable, lambda, application, `let`, `if`, `case`, tuple, list | `expression.rs` |
//! | operators, sections, ranges, `do`, comprehensions | `sugar.rs` |
//! | fields, selectors, constructions, updates, record patterns | `record.rs` |
//! | clauses, guards and patterns | `clause.rs`, `pattern.rs` |
//! | groups of bindings, and generalisation | `binding.rs` |
//! | signatures, annotations and methods | `signature.rs` |
//! | solving constraints | `constraint.rs`, `field.rs` |
//! | constraints that float out, are ambiguous or have to wait | `determination.rs`, `implication.rs` |
//! | cuts and probes, for the search for a mistake | `experiment.rs` |
//!
//! No rule fails. A conflict is recorded, its unification is undone, and inference goes on.

mod binding;
mod clause;
mod constraint;
mod determination;
mod event;
mod experiment;
mod expression;
mod failure;
mod field;
mod implication;
mod pattern;
mod program;
mod record;
mod signature;
mod sugar;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

pub use constraint::Wanted;
pub use event::{Event, FieldSource, Observer};
pub use experiment::Experiment;
pub use failure::{Failure, Givens, Reason, Site, Subject};
pub use field::PartialRead;
pub use program::{Failing, Inferred, Statistics, infer};

use self::implication::Implication;
use crate::declare::Obligations;
use crate::resolve::{Group, Resolution, Resolved};
use crate::scope::{ClassPredicate, Scope};
use crate::source::{Limits, Span};
use crate::support::Id;
use crate::syntax::SymbolId;
use crate::syntax::ast::{Ast, BinderId, BindingId, ExprId, PatternId, QualifiedType};
use crate::syntax::program::Program;
use crate::types::{Level, Polytype, TypeId, TypeStore, TypeWalk};

/// What inference reads.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub ast: &'a Ast,
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub scope: &'a Scope,
    pub obligations: &'a Obligations,
    pub limits: Limits,
}

impl Resolved {
    pub fn context(&self) -> Context<'_> {
        let Resolved { ast, program, resolution, scope, obligations, limits, .. } = self;
        Context { ast, program, resolution, scope, obligations, limits: *limits }
    }
}

/// What inference writes. Only the types of top-level binders outlive a [`Unit`].
#[derive(Default)]
pub struct InferenceState {
    pub store: TypeStore,
    pub walk: TypeWalk,
    /// The environment Γ, by binder. Resolution has settled scopes, so nothing is ever removed.
    pub binders: Vec<BinderType>,
    /// By rigid variable: its name and the signature that it is from.
    pub rigid_names: Vec<Option<SymbolId>>,
    pub rigid_origins: Vec<Option<Span>>,
    /// The binders whose types refer to the store.
    temporary: Vec<BinderId>,
    /// The patterns that wait to be checked. It is kept for its capacity.
    pending_patterns: Vec<(PatternId, Expectation)>,
    interrupt: Option<InterruptFlag>,
    /// It stays set even if the flag is cleared, since a run has been cut short by then.
    pub is_interrupted: bool,
}

/// What another thread sets to stop a check.
pub type InterruptFlag = Arc<AtomicBool>;

#[derive(Clone)]
pub enum BinderType {
    /// Its definition has an error, so it fits any use.
    Broken,
    Monomorphic(TypeId),
    Polymorphic(Arc<Polytype>),
    /// Like `Polymorphic`, but inferred with the help of something broken.
    Tainted(Arc<Polytype>),
}

/// A piece of the top level that is inferred by itself, in an empty store.
#[derive(Clone, Copy)]
pub enum Unit {
    Group(Group),
    /// By its position among the method bodies.
    Method(usize),
    /// A snippet's expression, and the type that a host expects of it.
    Result(ExprId, Option<Id<QualifiedType>>),
}

impl Unit {
    /// The bindings in it, which a snippet's expression has none of.
    pub fn bindings<'a>(self, context: Context<'a>) -> &'a [BindingId] {
        match self {
            Unit::Group(group) => &context.resolution.members[group.bindings],
            Unit::Method(position) => {
                std::slice::from_ref(&context.obligations.method_bodies[position].binding)
            }
            Unit::Result(..) => &[],
        }
    }

    /// The names that it gives to other units.
    pub fn binders<'a>(self, context: Context<'a>) -> impl Iterator<Item = BinderId> + use<'a> {
        let bindings = if let Unit::Group(_) = self { self.bindings(context) } else { &[] };
        bindings.iter().flat_map(move |&binding| context.ast[binding].binders.ids())
    }

    /// Where to report what has no closer place.
    pub fn head(self, context: Context<'_>) -> Span {
        match self {
            Unit::Result(expr, _) => context.ast[expr].span,
            _ => context.ast[context.ast[self.bindings(context)[0]].clauses.nth(0)].span,
        }
    }
}

pub struct UnitOutcome {
    pub failures: Vec<Failure>,
    /// Something in the unit is wrong or unknown, which may be all that leaves a type ambiguous.
    pub is_tainted: bool,
    /// A limit was reached, and the rest means nothing.
    pub is_exhausted: bool,
    pub partial_reads: Vec<PartialRead>,
    /// The type of a [`Unit::Result`].
    pub result: Option<Polytype>,
    /// A measure of the work done.
    pub cost: usize,
}

impl UnitOutcome {
    /// How many failures there are, less the ambiguities that another mistake may have caused.
    pub fn certain_failures(&self) -> usize {
        let is_certain =
            |it: &&Failure| !(self.is_tainted && matches!(it, Failure::Ambiguous { .. }));
        self.failures.iter().filter(is_certain).count()
    }
}

impl InferenceState {
    /// Frees the store, which can be far larger than the types of the top level.
    pub fn release_store(&mut self) {
        self.forget_temporary();
        (self.store, self.walk) = Default::default();
    }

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

    fn start<'a>(
        &'a mut self,
        context: Context<'a>,
        experiment: Option<&'a Experiment>,
        observer: Option<&'a mut dyn Observer>,
    ) -> Inference<'a> {
        self.store.clear();
        self.store.checks_occurs_eagerly = experiment.is_some_and(|it| it.checks_occurs_eagerly);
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

    /// An interrupt ends the run as a limit does, by leaving it no effort to spend.
    fn poll_interrupt(&mut self, limits: Limits) {
        self.is_interrupted |= self.interrupt.as_ref().is_some_and(|it| it.load(Relaxed));
        if self.is_interrupted {
            self.store.effort = limits.type_effort() + 1;
        }
    }

    /// Forgets the types that refer to the store.
    fn forget_temporary(&mut self) {
        for binder in self.temporary.drain(..) {
            self.binders[binder.index()] = BinderType::Broken;
        }
    }
}

struct Inference<'a> {
    context: Context<'a>,
    ast: &'a Ast,
    state: &'a mut InferenceState,
    experiment: Option<&'a Experiment>,
    observer: Option<&'a mut dyn Observer>,
    level: Level,
    /// The level of the innermost signature's rigid variables.
    signature_level: Level,
    /// The constraints still to be solved, those of the innermost binding last.
    wanted: Vec<Wanted>,
    /// The same for the implications of local signatures.
    postponed: Vec<Implication>,
    /// The constraints that the method being checked is given on its instance's type, with all
    /// that follows from them. `Eq (f a)` gives `Eq [a]` in the instance for lists.
    given_on_instance: Vec<ClassPredicate>,
    is_default_method: bool,
    failures: Vec<Failure>,
    holes: Vec<(ExprId, TypeId)>,
    partial_reads: Vec<PartialRead>,
    /// The probe's own type, and the one that its surroundings were given.
    probed: Option<(TypeId, TypeId)>,
    is_tainted: bool,
    steps: usize,
}

/// A type that something must have, and why.
#[derive(Clone, Copy)]
struct Expectation {
    ty: TypeId,
    reason: Reason,
}

impl Inference<'_> {
    /// Gives the type of a [`Unit::Result`].
    fn infer_unit(&mut self, unit: Unit) -> Option<Polytype> {
        match unit {
            Unit::Group(group) => self.infer_group(group),
            Unit::Method(position) => {
                self.check_method(&self.context.obligations.method_bodies[position])
            }
            Unit::Result(expr, expected) => return Some(self.infer_result(expr, expected)),
        }
        None
    }

    fn finish(mut self, result: Option<Polytype>) -> UnitOutcome {
        let is_exhausted = self.is_exhausted();
        if !is_exhausted {
            self.check_last();
        }
        let cost = self.steps + self.state.store.len() + self.state.store.effort;
        UnitOutcome {
            failures: self.failures,
            is_tainted: self.is_tainted,
            is_exhausted,
            partial_reads: self.partial_reads,
            result,
            cost,
        }
    }

    /// The checks that wait until everything is known.
    fn check_last(&mut self) {
        if self.state.store.has_cycle(&mut self.state.walk) {
            self.fail(Failure::Cycle);
        }
        for (hole, ty) in std::mem::take(&mut self.holes) {
            self.fail(Failure::Hole(hole, ty));
        }
        self.notify(Event::Finished);
    }

    /// Unifies the type found for `subject` with the one expected of it.
    fn expect(&mut self, subject: Subject, found: TypeId, expected: Expectation) {
        if self.is_exhausted() {
            return;
        }
        let site = || Site { subject, reason: expected.reason };
        if self.observer.is_some() {
            self.tell_observer(Event::Unifying { site: site(), found, expected: expected.ty });
        }
        let before = self.state.store.commit();
        match self.state.store.unify(found, expected.ty, self.context.scope) {
            Ok(()) if self.observer.is_some() => self.tell_observer(Event::Unified(site())),
            Ok(()) => {}
            Err(clash) => {
                self.fail(Failure::Conflict { site: site(), clash });
                self.state.store.roll_back(before);
            }
        }
    }

    fn fresh(&mut self) -> TypeId {
        self.state.store.unknown(self.level)
    }

    /// The type of something whose error is reported elsewhere.
    fn error_type(&mut self) -> TypeId {
        self.is_tainted = true;
        self.fresh()
    }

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
            self.tell_observer(event);
        }
    }

    #[cold]
    #[inline(never)]
    fn tell_observer(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.notice(event, self.context, self.state);
        }
    }

    /// Reaches the limit at once if a copy of `polytype` would pass it.
    fn can_instantiate(&mut self, polytype: &Polytype) -> bool {
        self.can_allocate(polytype.parts.len(), polytype.constraints.len())
    }

    /// The same for so many more type nodes and wanted constraints.
    fn can_allocate(&mut self, nodes: usize, constraints: usize) -> bool {
        /// Only a large copy takes long enough to be worth a look at the interrupt.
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

    /// Past a limit, the rules skip all costly work, so inference ends soon.
    fn is_exhausted(&self) -> bool {
        let (store, limits) = (&self.state.store, self.context.limits);
        store.len() > limits.type_nodes || store.effort > limits.type_effort()
    }
}
