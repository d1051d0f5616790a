//! The steps that make up a trace of inference. All types in them are already printed as text.

use std::fmt;
use std::ops::Range;

pub use crate::infer::FieldSource;

/// One step of type inference, as recorded by [`Env::explain`](crate::Env::explain).
///
/// Types are given as text. An *unknown* is a unification variable, which stands for a type that
/// inference has yet to find. Unknowns are named `u1`, `u2` and so on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The number of typing rules that enclose this step. A rule does not enclose its own `Enter`
    /// and `Leave` steps.
    pub depth: usize,
    /// The byte range of the source code that this step is about.
    pub range: Range<usize>,
    /// What inference did in this step.
    pub kind: StepKind,
}

/// What inference did in one [`Step`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StepKind {
    /// Inference of an expression or a definition begins. This is a call of `infer` in Algorithm W.
    #[non_exhaustive]
    Enter {
        /// The typing rule that applies.
        rule: Rule,
        /// The local environment Γ, outermost name first. Only the innermost names are listed, and
        /// at most twelve.
        environment: Vec<Assumption>,
        /// Whether some outer names are left out of `environment`.
        is_partial: bool,
    },
    /// Inference of an expression or a definition ends. This step closes the innermost `Enter` that
    /// is still open.
    #[non_exhaustive]
    Leave {
        /// The inferred type, as far as it is known at this step.
        ty: String,
        /// The same type under the final substitution.
        final_ty: String,
    },
    /// Fresh unknowns (unification variables) are created.
    #[non_exhaustive]
    Fresh {
        /// The names of the new unknowns.
        unknowns: Vec<String>,
    },
    /// A variable enters the environment with a monomorphic type.
    Assume(Assumption),
    /// A scheme is instantiated: its quantified variables are replaced by fresh unknowns.
    #[non_exhaustive]
    Instantiate {
        /// The scheme that is instantiated.
        scheme: String,
        /// The resulting type.
        ty: String,
    },
    /// The type variables of a signature are made rigid, so that code can be checked against the
    /// signature. A rigid variable stands for any type, so it cannot be solved.
    #[non_exhaustive]
    Skolemize {
        /// The type to check against.
        ty: String,
        /// The constraints that the code may rely on.
        given: Vec<String>,
    },
    /// Two types are about to be unified.
    #[non_exhaustive]
    Unify {
        /// The type that was inferred.
        found: String,
        /// The type that the surrounding code requires.
        expected: String,
    },
    /// An unknown is solved, which extends the substitution with `unknown := ty`.
    #[non_exhaustive]
    Solve {
        /// The name of the unknown.
        unknown: String,
        /// The type that the unknown stands for from now on.
        ty: String,
    },
    /// The whole substitution after a change. [`Env::explain`](crate::Env::explain) has no such step,
    /// but `hm explain --textbook` and `hm unify` do.
    #[non_exhaustive]
    Table {
        /// Each solved unknown with its type, fully applied, in the order in which they were solved.
        entries: Vec<(String, String)>,
    },
    /// The code requires a class constraint or a field constraint to hold.
    #[non_exhaustive]
    Want {
        /// The required constraint.
        constraint: String,
    },
    /// Instance declarations reduce a constraint to simpler ones.
    #[non_exhaustive]
    Reduce {
        /// The constraint that is reduced.
        constraint: String,
        /// The simpler constraints that remain to be proved, except any that were already required.
        remaining: Vec<String>,
    },
    /// A constraint is proved from the constraints that a signature provides.
    #[non_exhaustive]
    Entail {
        /// The constraint that is proved.
        constraint: String,
    },
    /// Nothing determines the type of a number, so its unknown becomes a default type.
    #[non_exhaustive]
    Default {
        /// The unknown that is solved.
        unknown: String,
        /// The first default type that satisfies all the constraints on it.
        ty: String,
    },
    /// A field constraint is solved. The next step unifies the field's type with the type that the
    /// constraint requires.
    ///
    /// ```
    /// # use hm_core as hm;
    /// use hm::trace::{FieldSource, StepKind};
    ///
    /// let trace = hm::Env::prelude().explain("data P = P { x :: Int }; (P 1).x");
    /// let solved = trace.steps().iter().find_map(|step| match &step.kind {
    ///     StepKind::SolveField { ty, source, .. } => Some((ty.as_str(), *source)),
    ///     _ => None,
    /// });
    /// assert_eq!(solved, Some(("Int", FieldSource::Declaration)));
    /// ```
    #[non_exhaustive]
    SolveField {
        /// The constraint that is solved.
        constraint: String,
        /// The type that the field has.
        ty: String,
        /// Where the field's type comes from.
        source: FieldSource,
    },
    /// A type is generalised to a scheme.
    #[non_exhaustive]
    Generalize {
        /// The name that is being defined, or `None` for the snippet's final expression.
        name: Option<String>,
        /// The type before generalisation.
        ty: String,
        /// The resulting scheme.
        scheme: String,
        /// The variables of the type that could not be quantified.
        held_back: Vec<HeldBack>,
    },
    /// Inference has found an error. This is the last step of the trace.
    Fail(Fault),
}

/// An entry `name : ty` of the typing environment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assumption {
    /// The variable's name. A name that is hundreds of bytes long is cut short with `…`.
    pub name: String,
    /// The variable's type or scheme, as far as it is known at this step.
    pub ty: String,
    /// The same type or scheme under the final substitution.
    pub final_ty: String,
}

/// A type variable that could not be generalised, with the reason.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeldBack {
    /// The name of the type variable.
    pub variable: String,
    /// An entry of the environment whose type contains the variable. If this is `None`, then the
    /// variable belongs to a field constraint, an enclosing expression or an enclosing signature.
    pub occurs_in: Option<Assumption>,
    /// The field constraint that determines the variable, if that is the reason. The constraint is
    /// on a record of an enclosing binding, and the variable occurs in the field's type.
    pub determined_by: Option<String>,
    /// Whether the [value restriction](crate::Env::with_value_restriction) is the reason.
    pub is_restricted: bool,
}

/// The error that ended a trace.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// The two types cannot be unified.
    Clash(String, String),
    /// The occurs check failed: the unknown (first) occurs in the type (second).
    Occurs(String, String),
    /// The rigid variable would escape the scope of its signature.
    Escape(String),
    /// No instance or signature provides the constraint.
    NoInstance(String),
    /// The type (first) has no field of the given name (second).
    NoField(String, String),
    /// The unknown has a constraint on it, but nothing determines which type it is.
    Ambiguous(String),
    /// The code contains a hole, `_`, of the given type.
    Hole(String),
    /// A name is not in scope, or its own definition has an error.
    Unbound,
    /// The [value restriction](crate::Env::with_value_restriction) forbids the code to have the
    /// given polymorphic type.
    NotAValue(String),
    /// An unknown that has to be a number cannot be solved with a type.
    NotInClass {
        /// The unknown.
        unknown: String,
        /// A numeric class that is wanted of the unknown.
        class: String,
        /// The type, which is not in that class.
        ty: String,
    },
}

/// A typing rule. It prints as its name.
// `hm-explain` cannot match on this exhaustively, so a new rule has no sentences until they are
// added to its `html/narration.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// `1`, `"text"`
    Literal,
    /// `x`, `Just`, `(,)`
    Variable,
    /// `\x -> e`
    Lambda,
    /// `f x`
    Application,
    /// `a + b`, `-a`
    Operator,
    /// `(+ 1)`
    Section,
    /// `let x = a in b`
    Let,
    /// One binding of a `let`, a `where`, an instance or the top level.
    Definition,
    /// `if c then a else b`
    If,
    /// `case e of …`
    Case,
    /// `(a, b)`
    Tuple,
    /// `[a, b]`
    List,
    /// `[a .. b]`
    Range,
    /// `[e | x <- xs]`
    Comprehension,
    /// `do …`
    Do,
    /// `e :: t`
    Annotation,
    /// `_`
    Hole,
    /// `e.x`, `(.x)`
    Field,
    /// `C { x = e }`
    Construction,
    /// `e { x = e }`
    Update,
    /// `e?`, inside an optional chain
    Unwrap,
    /// The whole of `e?.x`
    OptionalChain,
    /// `1` or `1.5` where literals are overloaded, as in edition 2.
    Number,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
