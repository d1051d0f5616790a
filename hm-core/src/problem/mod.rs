//! Everything that can be wrong with a program, as data. A *problem* is one error or warning.
//!
//! Each phase adds what it finds to one list of [`Problems`], and `diagnostics` later turns each
//! problem into a message. The inference state is gone by then, so names and types are held as
//! printed strings, and the types that a host may walk are copied too.
//!
//! | File | Job |
//! |---|---|
//! | `mod.rs` | The list of problems, and the kinds of problem that need little detail |
//! | `conflict.rs` | Two types that fail to unify |
//! | `class.rs` | Missing instances and ambiguous constraints |
//! | `record.rs` | Records, fields and the dots that read them |
//! | `module.rs` | Imports and exports |
//! | `exercise.rs` | Answers, assumptions and unification by itself |
//! | `pattern.rs` | The values that a match does not cover |
//! | `rewrite.rs` | Changes to the code that are suggested as fixes |

mod class;
mod conflict;
mod exercise;
mod module;
mod pattern;
mod record;
mod rewrite;

pub use class::{
    Ambiguity, FailedDefault, InstanceCause, InstanceSuggestion, NoInstance, Underivable,
};
pub use conflict::{
    Conflict, ConflictKind, ConflictSymptom, Culprit, Demand, DemandKind, ForeignIdiom, Hint,
    RankedCandidate, SymptomLink, Witness, WitnessRole,
};
pub use exercise::{ExerciseProblem, Verdict};
pub use module::{MissingImport, ModuleProblem, NotExportedReason};
pub use pattern::{MissingPattern, PatternForm, PatternView};
pub use record::{
    DotReading, FieldRequirement, FieldSuggestions, NoField, RecordProblem, SearchedRecord,
};
pub use rewrite::{Change, Rewrite, RewritePiece};

use crate::scheme::{ConstraintError, SchemeGraph, Type};
use crate::source::{EncodingError, Limits, Span};
use crate::syntax::program::MemberKind;
use crate::syntax::{Dialect, SyntaxError};

/// The maximum number of methods, fields, types or constructors that a message lists. A problem
/// that holds more than this may hold only the start of the full list.
pub const MAX_LISTED_NAMES: usize = 6;

/// One error or warning, with the code that it is reported at.
pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
    /// The dots, in source order, that would together remove this problem if each were read the
    /// other way: as a composition instead of a field access, or the reverse.
    pub misread_dots: Vec<DotReading>,
}

pub enum ProblemKind {
    Encoding(EncodingError),
    Limit(Limit),
    Syntax(SyntaxError),
    /// The host program passed something to the API that is not well formed.
    Misuse(Misuse),
    Unbound {
        namespace: Namespace,
        name: String,
        hint: Option<NameHint>,
    },
    /// A signature or fixity for a name that its block does not define.
    WithoutDefinition {
        what: DeclarationKind,
        name: String,
        similar: Option<String>,
    },
    NotAMethod {
        name: String,
        class: String,
        similar: Option<String>,
    },
    Duplicate {
        what: DeclarationKind,
        name: String,
        first: Option<Span>,
    },
    /// These `extern data` all have a constructor of this name.
    SharedConstructor {
        name: String,
        types: Vec<String>,
    },
    ConstructorArity {
        name: String,
        fields: usize,
        given: usize,
    },
    ClauseArity {
        name: String,
        first: Span,
        expected: usize,
        given: usize,
    },
    Kind(KindProblem),
    /// A host cannot give the type `ty` these constructors or fields.
    Member {
        ty: String,
        kind: MemberKind,
        why: InvalidMember,
    },
    /// Superclasses or type synonyms that refer to each other in a cycle.
    Cycle {
        of_classes: bool,
        names: Vec<String>,
    },
    Conflict(Box<Conflict>),
    /// An infinite type, in a definition that is too large to search for the exact place.
    InfiniteSomewhere,
    /// Under the value restriction, code that is not a value would need the polymorphic type `ty`.
    /// `name` is what it defines, if anything.
    NotAValue {
        name: Option<String>,
        ty: String,
        types: Box<CopiedTypes>,
    },
    NoInstance(Box<NoInstance>),
    CannotDerive {
        class: String,
        ty: String,
        why: Underivable,
    },
    Ambiguous(Ambiguity),
    Record(Box<RecordProblem>),
    Module(Box<ModuleProblem>),
    Exercise(Box<ExerciseProblem>),
    Hole {
        ty: String,
        /// The name and type of each value that would fit the hole.
        fits: Vec<(String, String)>,
    },
    NonExhaustive {
        what: Matcher,
        /// A few of the patterns that are not matched. The list is empty if values fall through
        /// only because of guards.
        missing: Vec<MissingPattern>,
        has_guards: bool,
    },
    Redundant(Unreachable),
    CoverageGaveUp,
    /// An integer literal is out of the range of `Int`.
    Overflow,
    /// A literal escapes a surrogate code point, which is not a valid `Char`.
    Surrogate,
    MissingMethods {
        instance: String,
        methods: Vec<String>,
    },
    /// An instance leaves all these methods to defaults that only call each other.
    CircularDefaults {
        instance: String,
        methods: Vec<String>,
    },
    /// A type variable has the name that another language uses for the type `ty`, as `int` does.
    PrimitiveName {
        variable: String,
        ty: &'static str,
    },
    /// The pattern `parameter : …` matches a list, but was probably meant to annotate the parameter
    /// with the type `ty`.
    TypedParameter {
        parameter: String,
        ty: String,
    },
    /// A function in a non-recursive `let` calls an outer `name`, and not the one defined at
    /// `definition`.
    NotRecursive {
        name: String,
        definition: Span,
    },
    /// `f !x = …` looks like a bang pattern, but defines the operator `!`.
    BangPattern,
}

/// The types of one problem, in a graph of their own. A variable has the same name here as in the
/// problem's printed types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CopiedTypes {
    pub graph: SchemeGraph,
    pub roots: Vec<u32>,
}

impl CopiedTypes {
    /// Returns the type at `position` among those that were copied.
    pub fn get(&self, position: usize) -> Type<'_> {
        self.graph.ty(self.roots[position])
    }
}

/// The problems found in one program, and the context needed to report them.
pub struct Problems {
    pub all: Vec<Problem>,
    /// The maximum number of errors that are listed. Warnings are counted separately, against the
    /// same maximum.
    pub max_listed: usize,
    errors: usize,
    /// Whether an error was dropped because the list was full. There is then no point in looking
    /// for more.
    pub has_unlisted_errors: bool,
    /// Whether a warning was dropped because the list was full.
    pub has_unlisted_warnings: bool,
    /// Whether the prelude is in scope, so that hints may mention its functions.
    pub has_prelude: bool,
    /// This is the dialect's `has_haskell_syntax`.
    pub has_haskell_syntax: bool,
    /// The dialect of the text, so that help suggests only what can be written in it.
    pub dialect: Dialect,
    /// The dots that may have been meant the other way, as a field access or as a composition. A
    /// wrong reading can be the only cause of an error.
    pub dots: Vec<DotReading>,
}

impl Default for Problems {
    fn default() -> Problems {
        Problems {
            all: Vec::new(),
            max_listed: Limits::MAX.problems,
            errors: 0,
            has_unlisted_errors: false,
            has_unlisted_warnings: false,
            has_prelude: true,
            dialect: Dialect::PLAIN,
            has_haskell_syntax: true,
            dots: Vec::new(),
        }
    }
}

impl Problem {
    pub fn new(span: Span, kind: ProblemKind) -> Problem {
        Problem { span, kind, misread_dots: Vec::new() }
    }
}

impl Problems {
    pub fn add(&mut self, span: Span, kind: ProblemKind) {
        let is_error = !kind.is_warning();
        let listed = if is_error { self.errors } else { self.all.len() - self.errors };
        if listed < self.max_listed {
            self.errors += usize::from(is_error);
            self.all.push(Problem::new(span, kind));
        } else {
            self.has_unlisted_errors |= is_error;
            self.has_unlisted_warnings |= !is_error;
        }
    }

    /// Keeps only the problems that satisfy `is_kept`. If some errors were dropped from a full
    /// list, it removes nothing, since the program must still be rejected.
    pub fn retain(&mut self, is_kept: impl FnMut(&Problem) -> bool) {
        if self.has_unlisted_errors {
            return;
        }
        self.all.retain(is_kept);
        self.errors = self.all.iter().filter(|problem| !problem.kind.is_warning()).count();
    }

    /// Returns the number of errors in the list.
    pub fn errors(&self) -> usize {
        self.errors
    }
}

impl ProblemKind {
    pub fn is_warning(&self) -> bool {
        use ProblemKind::*;
        match self {
            Record(problem) => matches!(
                **problem,
                RecordProblem::Missing { requirement: FieldRequirement::Lazy, .. }
                    | RecordProblem::Partial { .. }
            ),
            NonExhaustive { .. }
            | Redundant(_)
            | CoverageGaveUp
            | Overflow
            | Surrogate
            | TypedParameter { .. }
            | NotRecursive { .. }
            | BangPattern
            | MissingMethods { .. }
            | CircularDefaults { .. }
            | PrimitiveName { .. } => true,
            Encoding(_)
            | Limit(_)
            | Syntax(_)
            | Misuse(_)
            | Unbound { .. }
            | WithoutDefinition { .. }
            | NotAMethod { .. }
            | Duplicate { .. }
            | SharedConstructor { .. }
            | ConstructorArity { .. }
            | ClauseArity { .. }
            | Kind(_)
            | Member { .. }
            | NotAValue { .. }
            | Cycle { .. }
            | Conflict(_)
            | InfiniteSomewhere
            | NoInstance(_)
            | CannotDerive { .. }
            | Ambiguous(_)
            | Module(_)
            | Exercise(_)
            | Hole { .. } => false,
        }
    }

    /// Returns whether this is a type error, as opposed to one about a name, the form of a
    /// declaration or a limit.
    pub fn is_type_error(&self) -> bool {
        use ProblemKind::*;
        match self {
            Record(problem) => matches!(**problem, RecordProblem::TwoTypes { .. }),
            Conflict(_) | InfiniteSomewhere | Kind(_) | Ambiguous(_) => true,
            NoInstance(_) | CannotDerive { .. } | NotAValue { .. } => true,
            _ => false,
        }
    }

    /// Returns the problem for an invalid constraint on the class or field `name`. `span_of`
    /// returns the span of another constraint of the same context, given its index.
    pub fn of_invalid_constraint(
        error: ConstraintError,
        name: String,
        variable: Option<String>,
        is_field: bool,
        span_of: impl FnOnce(usize) -> Option<Span>,
    ) -> ProblemKind {
        match error {
            ConstraintError::NotOnVariable if is_field => {
                ProblemKind::Kind(KindProblem::FieldConstraint)
            }
            ConstraintError::NotOnVariable => ProblemKind::Kind(KindProblem::Constraint),
            ConstraintError::Ambiguous => {
                ProblemKind::Ambiguous(Ambiguity::Written { name, variable, is_field })
            }
            ConstraintError::Contradicts(first) => ProblemKind::Duplicate {
                what: DeclarationKind::FieldConstraint,
                name,
                first: span_of(first),
            },
        }
    }
}

impl From<RecordProblem> for ProblemKind {
    fn from(problem: RecordProblem) -> ProblemKind {
        ProblemKind::Record(Box::new(problem))
    }
}

/// A limit that a program has exceeded. Each number is the value of the limit.
#[derive(Clone, Copy)]
pub enum Limit {
    SourceBytes(usize),
    /// The memory that the syntax tree and the schemes would take.
    Footprint,
    Nesting(usize),
    /// The depth of the syntax tree, such as nested lambdas, is more than the stack can hold.
    Depth,
    /// The type nodes of one group of definitions.
    TypeNodes(usize),
    /// The nodes of the types written in the source, with their synonyms expanded.
    WrittenTypeNodes(usize),
    /// The nodes of the types of all definitions together.
    KeptTypeNodes(usize),
    /// The work on all definitions together.
    Steps(usize),
    /// The parameters of a type that a host declares.
    Parameters(usize),
    /// The host has interrupted the check.
    Interrupted,
    /// The number of names that a program's imports and exports stand for.
    ImportedNames(usize),
    /// A snippet has a declaration, and the host allows none.
    Declarations,
    /// A snippet has an `extern`, which only the host may declare.
    Extern,
}

/// A way in which the host program has misused the API.
#[derive(Clone)]
pub enum Misuse {
    /// A value, a type, a constructor or a field has the empty text as its name.
    EmptyName,
    /// A type is declared with the name of functions, lists or tuples.
    ReservedTypeName(String),
    NotAClassName(String),
    NotAModuleName(String),
    /// A node or type made by another builder.
    ForeignNode,
    /// A node that is used as the child of two others.
    ReusedNode,
    EmptyCase,
    EmptyUpdate,
    /// A tree that is to be run has a constant of a host's type, which has no value.
    ConstantWithoutValue,
}

/// The reason why a host's constructors or fields are refused.
pub enum InvalidMember {
    /// The type has members of this kind already.
    Repeated,
    /// The type is a synonym, or belongs to the prelude or to a module.
    ClosedType,
    /// The constructor `name` does not build the type, or the field `name` does not read from it.
    OtherType { name: String },
    /// The type's arguments are not the variables of the scheme, each once, or the scheme has a
    /// constraint.
    Variables { name: String },
}

/// What a name that is not in scope was used as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Namespace {
    /// A variable or a function. In a host's tree, this is any name in an expression.
    Value,
    /// A data constructor.
    Constructor,
    /// A type.
    Type,
    /// A type variable.
    TypeVariable,
    /// A class.
    Class,
}

#[derive(Clone, Copy)]
pub enum DeclarationKind {
    Value,
    PatternVariable,
    Constructor,
    Type,
    TypeVariable,
    Class,
    Instance,
    Signature,
    Fixity,
    /// A field in the declaration of one constructor.
    Field,
    /// A field in a record construction, update or pattern.
    GivenField,
    FieldConstraint,
    /// A `default` declaration.
    Defaults,
}

/// The likely explanation of a name that is not in scope.
pub enum NameHint {
    /// These names are in scope, and have a similar spelling.
    Similar(Vec<String>),
    /// The name comes from another language, and this is its equivalent here.
    Foreign(&'static str),
    /// The name is defined at this span by a `let` without `rec`, and is used in or before its own
    /// definition.
    NeedsRec(Span),
    /// The code looks like a lambda without its backslash, as in `x.body`, with these parameters.
    MissingBackslash(String),
    /// The code has a qualifier that is not the name or alias of any import.
    Qualified,
    /// An import would bring the name into scope.
    Import(Box<MissingImport>),
    /// This imported module declares the name, but does not export it.
    Private(String),
    /// The module that the qualifier refers to exports the name, but the import list leaves it out.
    NotListed,
    /// The name follows a dot, which is read as composition because the program has a `module`
    /// header.
    AfterDot,
    /// The name exists, but in this other namespace.
    OtherNamespace(Namespace),
    /// The name is a field of this `extern data` type, which defines no selector functions.
    ExternField(String),
    /// The name is a class that syntax such as `do` needs, and there is no prelude to declare it.
    NeededBySyntax,
}

pub enum KindProblem {
    /// In a host's scheme, the type `name` has the wrong number of arguments. There is no source
    /// text to quote, so the problem holds the name.
    Arity {
        name: String,
        takes: usize,
        given: usize,
    },
    /// A type has the wrong kind. `missing` is the number of further arguments that would give it
    /// the expected kind, if any number would. `decided` is the earlier use that fixed the kind of
    /// a variable.
    Mismatch {
        found: String,
        expected: String,
        missing: Option<usize>,
        decided: Option<Span>,
    },
    /// A type has more arguments than it `takes`. `decided` is as for `Mismatch`.
    TooManyArguments {
        takes: usize,
        decided: Option<Span>,
    },
    Infinite,
    PartialSynonym {
        name: String,
        parameters: usize,
        given: usize,
    },
    /// An instance that is not for a constructor applied to distinct variables.
    InstanceHead,
    /// A constraint on something other than a variable.
    Constraint,
    /// A method's constraint on its class's own variable.
    ConstrainedClassVariable,
    /// A field constraint on a type that no variable heads.
    FieldConstraint,
    /// A field constraint in the context of a class or an instance, or on a class's variable.
    MisplacedFieldConstraint,
    /// A type in a `default` declaration that is not an instance of `Num`.
    Default,
}

/// The construct whose patterns are not exhaustive.
pub enum Matcher {
    Function(String),
    Case,
    Lambda,
    Binding,
    LazyPattern,
}

#[derive(Clone, Copy)]
pub enum Unreachable {
    Clause,
    Guard,
    FalseGuard,
}
