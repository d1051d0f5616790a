//! Everything that can be wrong with a program, as data. `diagnostics` puts it into words.
//!
//! Names and types are held in printed form, because the engine's own are gone by then.

mod class;
mod conflict;
mod module;
mod record;
mod rewrite;

pub use class::{Ambiguity, InstanceCause, NoInstance, Remedy, Underivable};
pub use conflict::{
    Conflict, ConflictKind, Culprit, Demand, DemandKind, Hint, Link, Ranked, Surfaced, TypeHabit,
    Witness, WitnessRole,
};
pub use module::{Absence, MissingImport, ModuleProblem};
pub use record::{DotReading, FieldAdvice, Need, NoField, RecordProblem, Searched};
pub use rewrite::{Change, Rewrite, RewritePiece};

use crate::scheme::ConstraintError;
use crate::source::{EncodingError, Limits, Span};
use crate::syntax::SyntaxError;

/// A list of methods, fields, types or constructors that is longer than this has been cut short.
pub const LISTED_NAMES: usize = 6;

pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
    /// Dots, in source order, whose other readings together would have mended this.
    pub misread: Vec<DotReading>,
}

pub enum ProblemKind {
    Encoding(EncodingError),
    Limit(Limit),
    Syntax(SyntaxError),
    /// A host passed something that is not well formed.
    Misuse(Misuse),
    Unbound {
        namespace: Namespace,
        name: String,
        clue: Option<NameHint>,
    },
    /// A signature or fixity for a name that its block does not define.
    Orphan {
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
    Cycle {
        of_classes: bool,
        names: Vec<String>,
    },
    Conflict(Box<Conflict>),
    /// An infinite type in a definition too large to search for the exact place.
    InfiniteSomewhere,
    NoInstance(Box<NoInstance>),
    CannotDerive {
        class: String,
        ty: String,
        why: Underivable,
    },
    Ambiguous(Ambiguity),
    Record(Box<RecordProblem>),
    Module(Box<ModuleProblem>),
    Hole {
        ty: String,
        fits: Vec<(String, String)>,
    },
    NonExhaustive {
        what: Matcher,
        /// Patterns, or none if only guards turn values away.
        missing: Vec<String>,
        has_guards: bool,
    },
    Redundant(Unreachable),
    CoverageGaveUp,
    /// An integer literal is out of the range of `Int`.
    Overflow,
    /// A literal has the escape of a surrogate, which is no `Char`.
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
    /// A type variable is named like another language's word for `ty`.
    PrimitiveName {
        variable: String,
        ty: &'static str,
    },
    /// The pattern `parameter : …` splits a list, and was meant to give the parameter the type `ty`.
    TypedParameter {
        parameter: String,
        ty: String,
    },
    /// A function of a plain `let` calls an outer `name`, and not the one defined at `definition`.
    NotRecursive {
        name: String,
        definition: Span,
    },
    /// `f !x = …` defines the operator `!`.
    BangPattern,
}

pub struct Problems {
    pub all: Vec<Problem>,
    /// After so many errors no more are listed, and the same holds for warnings.
    pub most: usize,
    errors: usize,
    /// Once these are set, it is no use to look for more.
    pub has_unlisted_errors: bool,
    pub has_unlisted_warnings: bool,
    /// Advice can name the prelude's functions.
    pub has_prelude: bool,
    /// The dots that may have been meant the other way, which may be all that causes an error.
    pub dots: Vec<DotReading>,
}

impl Default for Problems {
    fn default() -> Problems {
        Problems {
            all: Vec::new(),
            most: Limits::MAX.problems,
            errors: 0,
            has_unlisted_errors: false,
            has_unlisted_warnings: false,
            has_prelude: true,
            dots: Vec::new(),
        }
    }
}

impl Problem {
    pub fn new(span: Span, kind: ProblemKind) -> Problem {
        Problem { span, kind, misread: Vec::new() }
    }
}

impl Problems {
    pub fn add(&mut self, span: Span, kind: ProblemKind) {
        let is_error = !kind.is_warning();
        let alike = if is_error { self.errors } else { self.all.len() - self.errors };
        if alike < self.most {
            self.errors += usize::from(is_error);
            self.all.push(Problem::new(span, kind));
        } else {
            self.has_unlisted_errors |= is_error;
            self.has_unlisted_warnings |= !is_error;
        }
    }

    /// Where errors have been left out, all stay, since some must.
    pub fn retain(&mut self, is_kept: impl FnMut(&Problem) -> bool) {
        if self.has_unlisted_errors {
            return;
        }
        self.all.retain(is_kept);
        self.errors = self.all.iter().filter(|it| !it.kind.is_warning()).count();
    }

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
                RecordProblem::Missing { need: Need::Lazy, .. } | RecordProblem::Partial { .. }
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
            _ => false,
        }
    }

    /// Whether the types are at fault, and not a name, a declaration's form or a limit.
    pub fn is_type_error(&self) -> bool {
        use ProblemKind::*;
        match self {
            Record(problem) => matches!(**problem, RecordProblem::TwoTypes { .. }),
            Conflict(_) | InfiniteSomewhere | Kind(_) | Ambiguous(_) => true,
            NoInstance(_) | CannotDerive { .. } => true,
            _ => false,
        }
    }

    /// For a written constraint on the class or field `name`. `span_of` finds another by its index.
    pub fn of_stray(
        stray: ConstraintError,
        name: String,
        variable: Option<String>,
        is_field: bool,
        span_of: impl FnOnce(usize) -> Option<Span>,
    ) -> ProblemKind {
        match stray {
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

#[derive(Clone, Copy)]
pub enum Limit {
    SourceBytes(usize),
    /// The memory that the syntax and the schemes would take.
    Footprint,
    Nesting(usize),
    /// Lambdas and the like, nested deeper than there is stack for.
    Depth,
    TypeNodes(usize),
    /// Written types, with their synonyms expanded.
    WrittenTypeNodes(usize),
    /// The types of all definitions together.
    KeptTypeNodes(usize),
    /// The work on all definitions together.
    Steps(usize),
    /// The host has said to stop.
    Interrupted,
    /// The names that a program's imports and exports stand for.
    ImportedNames(usize),
    /// The host allows none in a snippet.
    Declarations,
    /// Only the host may declare one.
    Extern,
}

#[derive(Clone)]
pub enum Misuse {
    NotAValueName(String),
    NotAConstructorName(String),
    NotATypeName(String),
    NotAClassName(String),
    NotAFieldName(String),
    NotAModuleName(String),
    /// A node or type made by another builder.
    ForeignNode,
    /// A node made the child of two others.
    ReusedNode,
    EmptyCase,
    EmptyUpdate,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    Value,
    Constructor,
    Type,
    TypeVariable,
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
    /// In one constructor's declaration.
    Field,
    /// In a construction, an update or a pattern.
    GivenField,
    FieldConstraint,
    /// A `default` declaration.
    Defaults,
}

/// What probably explains an unknown name.
pub enum NameHint {
    Similar(Vec<String>),
    /// Another language's name for this one.
    Foreign(&'static str),
    /// The name is defined by a `let` that is not recursive, here or further on.
    NeedsRec(Span),
    /// `x.body`
    MissingBackslash,
    /// It qualifies a name, but no import has it as its name or alias.
    Qualified,
    Import(Box<MissingImport>),
    /// This imported module declares it, but does not export it.
    Private(String),
    /// The module with its qualifier exports it, but the import leaves it out.
    NotListed,
    /// It follows a dot that composes because of a `module` header.
    AfterDot,
    /// The name exists, but as this.
    OtherNamespace(Namespace),
    /// A field of this `extern data`, which defines no selector.
    ExternField(String),
    /// Syntax such as `do` needs this class, and there is no prelude.
    NeededBySyntax,
}

pub enum KindProblem {
    /// `missing` is the number of arguments that would give the expected kind, if some number does.
    Mismatch {
        found: String,
        expected: String,
        missing: Option<usize>,
        decided: Option<Span>,
    },
    /// `decided`, here and above, is the earlier use that has given a variable its kind.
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
    /// A type in a `default` declaration that is no number.
    Default,
}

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
