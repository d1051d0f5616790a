//! What can be wrong in an exercise: an answer, an assumption, or two types to unify.

use crate::source::Span;

/// How a scheme that someone has written relates to the principal one. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The two are the same scheme.
    Principal,
    /// The written scheme is only an instance of the principal one.
    TooSpecific,
    /// The principal scheme is only an instance of the written one.
    TooGeneral,
    /// Neither is an instance of the other.
    Unrelated,
}

pub enum ExerciseProblem {
    WrongAnswer {
        verdict: Verdict,
        inferred: String,
        written: String,
    },
    /// Two assumptions use one unknown with different kinds.
    UnknownKinds {
        name: String,
        first: Span,
    },
    /// A type to unify has a `forall` or a context.
    NotAMonotype,
    /// Two types do not unify, because these parts of them differ. `other` is the second type.
    Clash {
        parts: (String, String),
        other: Span,
    },
    /// Two types do not unify, because the unknown (first) occurs in the type (second).
    Occurs {
        parts: (String, String),
        other: Span,
    },
    /// The occurs check fails somewhere in types that are too large to unify step by step.
    Cycle,
}
