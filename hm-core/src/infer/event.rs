//! How inference is watched. Traces, type tables and the search for a mistake all observe the
//! same rules, and an unwatched run pays one untaken branch for each event.

use super::{Context, Failure, InferenceState, Reason, Site, Subject, Wanted};
use crate::syntax::ast::{BinderId, BindingId, ExprId, PatternId};
use crate::types::{HasField, Level, Predicate, TypeId};

/// It is `Send` because a deeply nested program is inferred on a thread with a larger stack.
pub trait Observer: Send {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState);

    /// Whether it keeps a copy of each unit's types, which then count towards the limit on kept types.
    fn keeps_types(&self) -> bool {
        false
    }
}

/// Each observer hears of every event, in the order of the list.
impl Observer for &mut [&mut dyn Observer] {
    fn notice(&mut self, event: Event<'_>, context: Context<'_>, state: &mut InferenceState) {
        self.iter_mut().for_each(|observer| observer.notice(event, context, state));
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
    /// The variables assumed between these two go out of scope at the second.
    OpenScope,
    CloseScope,
    /// A pattern is about to be checked against a type.
    Pattern(PatternId, TypeId, Reason),
    /// A variable enters the environment with a plain type.
    Assume(BinderId, TypeId),
    /// The polytype of a name or an annotated expression has been copied, and its constraints
    /// are wanted.
    Instantiate(Subject, TypeId, &'a [Wanted]),
    /// A constructor with braces builds or matches this type.
    Construct(Subject, TypeId),
    /// A signature's variables have been made rigid, and its constraints are given to a definition
    /// or an expression. A method of an instance gets the instance's first, and then its own.
    Skolemize(Subject, TypeId, &'a [Predicate]),
    /// Syntax such as `do` or a dot wants a constraint.
    Want(Wanted),
    Unifying {
        site: Site,
        found: TypeId,
        expected: TypeId,
    },
    Unified(Site),
    /// Instances have reduced a constraint to these.
    Reduce(Wanted, &'a [Wanted]),
    /// A constraint follows from a signature's.
    Entail(Wanted),
    /// A field has the type `found`, which is about to be unified with the one wanted.
    SolveField {
        wanted: HasField,
        origin: Subject,
        source: FieldSource,
        found: TypeId,
    },
    /// A constraint is left to the enclosing binding, along with the variables that it determines.
    Float(Wanted),
    /// A binder, or else the whole snippet, has been generalised with these constraints.
    Generalize {
        binder: Option<BinderId>,
        ty: TypeId,
        constraints: &'a [Predicate],
        level: Level,
    },
    /// A conflict is shown before its unification is undone.
    Failed(&'a Failure),
    Finished,
}

/// What gives a field its type, in a [`SolveField`](crate::trace::StepKind::SolveField) step.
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
