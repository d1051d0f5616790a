//! The events that inference sends to an observer. Traces, type tables and blame all observe the
//! same typing rules in this way. A run without an observer costs one untaken branch for each
//! event.

use rustc_hash::FxHashMap;

use super::{Context, Failure, InferenceState, Reason, Site, Subject, Wanted};
use crate::syntax::ast::{BinderId, BindingId, ExprId, PatternId};
use crate::types::{HasField, Level, Predicate, TypeId};

/// A receiver of the events of inference. An observer is `Send` because a deeply nested program is
/// inferred on a thread with a larger stack.
pub trait Observer: Send {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState);

    /// Returns whether the observer keeps a copy of each unit's types, which then count towards the
    /// limit on kept types.
    fn keeps_types(&self) -> bool {
        false
    }
}

/// Passes every event to each observer, in the order of the list.
impl Observer for &mut [&mut dyn Observer] {
    fn on_event(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        self.iter_mut().for_each(|observer| observer.on_event(event, context, state));
    }

    fn keeps_types(&self) -> bool {
        self.iter().any(|observer| observer.keeps_types())
    }
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    Enter(ExprId),
    Leave(ExprId, TypeId),
    EnterBinding(BindingId),
    LeaveBinding(BindingId, TypeId),
    /// A scope begins. The variables that are assumed in it go out of scope at the matching
    /// `CloseScope`.
    OpenScope,
    CloseScope,
    /// A pattern is about to be checked against a type.
    Pattern(PatternId, TypeId, Reason),
    /// A variable enters the environment with a monomorphic type.
    Assume(BinderId, TypeId),
    /// The polytype of a name or an annotated expression has been copied, and its constraints
    /// are wanted.
    Instantiate(Subject, TypeId, &'a [Wanted]),
    /// A constructor with braces builds or matches this type.
    Construct(Subject, TypeId),
    /// A signature's variables have been made rigid, and its constraints are given to a definition
    /// or an expression. A method of an instance has two of these events: first for the instance's
    /// head, and then for the method's own signature.
    Skolemize(Subject, TypeId, &'a [Predicate]),
    /// Syntax such as `do` or a dot wants a constraint.
    Want(Wanted),
    Unifying {
        site: Site,
        found: TypeId,
        expected: TypeId,
    },
    Unified(Site),
    /// Instances have reduced the first constraint to those in the slice. A constraint to which no
    /// instance applies reduces to itself. The slice leaves out any constraint that the same round
    /// of reduction has already met.
    Reduce(Wanted, &'a [Wanted]),
    /// A wanted constraint follows from a signature's givens.
    Entail(Wanted),
    /// A field has the type `found`, which is about to be unified with the type in `wanted`.
    SolveField {
        wanted: HasField,
        origin: Subject,
        source: FieldSource,
        found: TypeId,
    },
    /// A constraint is left to the enclosing binding, along with the variables that it determines.
    /// This is sent only if the binding has an unsolved field constraint. Otherwise its class
    /// constraints float out without an event.
    Float(Wanted),
    /// An ambiguous number has just been solved with its default type.
    Default(TypeId),
    /// A binder has just been generalised with only some of its group's constraints. The others are
    /// on numbers that have these default types for this binder alone.
    DefaultForMember {
        binder: BinderId,
        group: &'a [Wanted],
        defaults: &'a FxHashMap<TypeId, TypeId>,
    },
    /// The value restriction keeps these unknowns in a binder's type from being generalised.
    Restrict(BinderId, &'a [TypeId]),
    /// A binder has been generalised with these constraints. `binder` is `None` for a snippet's
    /// expression.
    Generalize {
        binder: Option<BinderId>,
        ty: TypeId,
        constraints: &'a [Predicate],
        level: Level,
    },
    /// A snippet starts from the scope's assumptions.
    Assumptions,
    /// Such a snippet has this type. The variables above `level` are quantified, and the others are
    /// unknowns of the assumptions. The constraints are on both.
    Conclude {
        ty: TypeId,
        constraints: &'a [Predicate],
        level: Level,
    },
    /// A failure is being recorded. For a conflict, this is sent before the unification is undone.
    Failed(&'a Failure),
    /// The unit has ended. This is not sent if a limit was reached.
    Finished,
}

/// The source of a field's type, in a [`SolveField`](crate::trace::StepKind::SolveField) step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldSource {
    /// The declaration of the record's type.
    Declaration,
    /// A constraint of the signature.
    Signature,
    /// An earlier constraint on the same field of the same record.
    EarlierConstraint,
}
