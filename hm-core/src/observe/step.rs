//! A trace, as data. Types are in printed form, with unknowns named `u1`, `u2` and so on.

use std::fmt;
use std::ops::Range;

pub use crate::infer::FieldSource;

/// One thing that the engine did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// How many rules enclose the step. A rule's `Enter` and `Leave` are outside it.
    pub depth: usize,
    /// The bytes of the source that the step is about.
    pub range: Range<usize>,
    /// What was done.
    pub kind: StepKind,
}

/// What a [`Step`] did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum StepKind {
    /// `infer` is called on an expression or a definition.
    #[non_exhaustive]
    Enter {
        /// The typing rule that applies.
        rule: Rule,
        /// The local environment Γ, outermost first, and at most its last twelve names.
        environment: Vec<Assumption>,
        /// Whether `environment` stops short of the outermost names.
        is_partial: bool,
    },
    /// The latest open call of `infer` returns.
    #[non_exhaustive]
    Leave {
        /// The type as it is known at this point.
        ty: String,
        /// The type under the final substitution.
        final_ty: String,
    },
    /// New unknowns are made.
    #[non_exhaustive]
    Fresh {
        /// Their names.
        unknowns: Vec<String>,
    },
    /// A variable enters the environment with a plain type.
    Assume(Assumption),
    /// A scheme's variables are replaced by new unknowns.
    #[non_exhaustive]
    Instantiate {
        /// The scheme.
        scheme: String,
        /// Its copy.
        ty: String,
    },
    /// A signature's variables are made rigid, to check code against it.
    #[non_exhaustive]
    Skolemize {
        /// The type to check against.
        ty: String,
        /// The constraints that the code may rely on.
        given: Vec<String>,
    },
    /// Two types have to be equal.
    #[non_exhaustive]
    Unify {
        /// The type that was inferred.
        found: String,
        /// The type that its surroundings need.
        expected: String,
    },
    /// The substitution grows by `unknown := ty`.
    #[non_exhaustive]
    Solve {
        /// The unknown.
        unknown: String,
        /// What it stands for.
        ty: String,
    },
    /// A class constraint or a field constraint has to hold.
    #[non_exhaustive]
    Want {
        /// The constraint.
        constraint: String,
    },
    /// Instances replace a constraint by simpler ones.
    #[non_exhaustive]
    Reduce {
        /// The constraint.
        constraint: String,
        /// What is left to show that was not wanted already.
        remaining: Vec<String>,
    },
    /// A constraint follows from those that a signature gives.
    #[non_exhaustive]
    Entail {
        /// The constraint.
        constraint: String,
    },
    /// A field constraint is solved. The next step unifies the field's type with the one wanted.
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
        /// The constraint.
        constraint: String,
        /// The type that the field has.
        ty: String,
        /// What says so.
        source: FieldSource,
    },
    /// A type becomes a scheme.
    #[non_exhaustive]
    Generalize {
        /// The name defined, or `None` for the snippet's expression.
        name: Option<String>,
        /// The type.
        ty: String,
        /// The scheme.
        scheme: String,
        /// The variables of the type that are not quantified.
        held_back: Vec<HeldBack>,
    },
    /// Inference cannot go on. No step follows.
    Fail(Fault),
}

/// `name : ty` in the environment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Assumption {
    /// The variable. A name of hundreds of bytes is shortened with `…`.
    pub name: String,
    /// Its type or scheme, as known at the step.
    pub ty: String,
    /// The same under the final substitution.
    pub final_ty: String,
}

/// A variable that could not be generalised.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeldBack {
    /// The variable.
    pub variable: String,
    /// A name in the environment whose type contains it. With `None`, a field constraint or an
    /// enclosing expression or signature holds it.
    pub occurs_in: Option<Assumption>,
    /// A constraint on an outer record, in whose field's type it occurs.
    pub determined_by: Option<String>,
}

/// Why inference stopped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fault {
    /// These two types differ.
    Clash(String, String),
    /// This unknown occurs in this type.
    Occurs(String, String),
    /// This rigid variable would leave its signature.
    Escape(String),
    /// Nothing provides this constraint.
    NoInstance(String),
    /// This type has no field of this name.
    NoField(String, String),
    /// Nothing decides this constrained unknown.
    Ambiguous(String),
    /// A hole of this type.
    Hole(String),
    /// A name that is not in scope, or whose own definition has an error.
    Unbound,
}

/// A typing rule. It prints as its name.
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
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
