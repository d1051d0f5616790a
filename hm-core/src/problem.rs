//! Everything that can be wrong with a program, as data. `report` puts it into words.
//!
//! Names and types are held in printed form, because the engine's own are gone by then.

use crate::source::{EncodingError, Span};
use crate::syntax::SyntaxError;

pub struct Problem {
    pub span: Span,
    pub kind: ProblemKind,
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
        clue: Option<Clue>,
    },
    /// A signature or fixity for a name that its block does not define.
    Orphan {
        what: Declared,
        name: String,
        similar: Option<String>,
    },
    NotAMethod {
        name: String,
        class: String,
        similar: Option<String>,
    },
    Duplicate {
        what: Declared,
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
    Hole {
        ty: String,
        fits: Vec<(String, String)>,
    },
    NonExhaustive {
        what: Matcher,
        missing: Vec<String>,
        has_guards: bool,
    },
    Redundant,
    CoverageGaveUp,
    MissingMethods {
        instance: String,
        methods: Vec<String>,
    },
}

#[derive(Default)]
pub struct Problems {
    pub all: Vec<Problem>,
    errors: usize,
}

impl Problems {
    pub fn add(&mut self, span: Span, kind: ProblemKind) {
        self.errors += usize::from(!kind.is_warning());
        self.all.push(Problem { span, kind });
    }

    pub fn errors(&self) -> usize {
        self.errors
    }
}

impl ProblemKind {
    pub fn is_warning(&self) -> bool {
        use ProblemKind::*;
        matches!(self, NonExhaustive { .. } | Redundant | CoverageGaveUp | MissingMethods { .. })
    }
}

#[derive(Clone, Copy)]
pub enum Limit {
    SourceBytes(usize),
    Nesting(usize),
    /// Lambdas and the like, nested deeper than there is stack for.
    Depth,
    TypeNodes(usize),
    /// Written types, with their synonyms expanded.
    WrittenTypeNodes(usize),
    /// The types of all definitions together.
    KeptTypeNodes(usize),
}

#[derive(Clone)]
pub enum Misuse {
    NotAValueName(String),
    NotATypeName(String),
    NotAClassName(String),
    /// A node or type made by another builder.
    ForeignNode,
    /// A node made the child of two others.
    ReusedNode,
    EmptyCase,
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
pub enum Declared {
    Value,
    PatternVariable,
    Constructor,
    Type,
    TypeVariable,
    Class,
    Instance,
    Signature,
    Fixity,
}

/// What probably explains an unknown name.
pub enum Clue {
    Similar(Vec<String>),
    /// Another language's name for this one.
    Foreign(&'static str),
    /// The name is defined by a `let` that is not recursive, here or further on.
    NeedsRec(Span),
    /// `x.body`
    MissingBackslash,
    /// `Map.insert`
    Qualified,
    /// The name exists, but as this.
    OtherNamespace(Namespace),
    /// Syntax such as `do` needs this class, and there is no prelude.
    NeededBySyntax,
}

pub enum KindProblem {
    /// `missing` is the number of arguments that would give the expected kind, if some number does.
    Mismatch {
        found: String,
        expected: String,
        missing: Option<usize>,
    },
    TooManyArguments {
        takes: usize,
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
}

/// Two types that had to be equal and are not.
pub struct Conflict {
    pub kind: ConflictKind,
    pub culprit: Culprit,
    pub found: String,
    pub expected: String,
    /// The innermost parts that differ, when the types are more than those.
    pub difference: Option<(String, String)>,
    /// Why `expected` was expected.
    pub demand: Option<Demand>,
    /// The other places that made the types what they are.
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
}

pub enum ConflictKind {
    Mismatch,
    Infinite { variable: String, ty: String },
    Rigid { variable: String, forced: String, signature: Option<Span> },
    Escape { variable: String, signature: Option<Span> },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Culprit {
    Expression,
    Pattern,
    Definition,
}

/// A reason to expect a type. `span` is the code that gives the reason.
pub struct Demand {
    pub span: Option<Span>,
    pub kind: DemandKind,
}

pub enum DemandKind {
    /// Counted from 1. `function` is its name, if it has one.
    Argument {
        function: Option<String>,
        position: usize,
    },
    Operand {
        operator: String,
        is_left: bool,
    },
    Applied {
        takes: usize,
        given: usize,
    },
    Condition,
    Guard,
    Branch,
    Item,
    Signature,
    SignatureArity {
        allows: usize,
        has: usize,
    },
    Annotation,
    Host,
    Scrutinee,
    Parameter,
    Field,
    Generator,
    Statement,
    Binding,
}

/// Some code that has a type, perhaps because it was demanded.
pub struct Witness {
    pub span: Span,
    pub ty: String,
    pub role: WitnessRole,
}

pub enum WitnessRole {
    Use(Option<DemandKind>),
    Definition,
    /// The definition of a function whose inferred type takes part.
    Inferred,
    /// The part of a signature that gives the culprit its type.
    Declaration,
    /// The function that gives the culprit its type.
    Function,
    /// The code at `span` demands `ty`.
    Demand(DemandKind),
}

pub enum Hint {
    /// A change that has been checked.
    Rewrite(Rewrite),
    /// A function stands where its result would fit.
    MissingArguments {
        types: Vec<String>,
    },
    /// A parameter, which is not polymorphic, is used at two types.
    MonomorphicParameter {
        name: String,
    },
    /// `int` in a signature, for `Int`.
    LowerCaseType {
        variable: String,
        ty: String,
    },
    /// A local signature reuses the name of an enclosing one's variable.
    UnscopedVariable {
        name: String,
    },
    ShadowedType {
        name: String,
    },
}

pub enum Rewrite {
    /// The call, with these arguments in this order.
    Swap {
        function: Span,
        arguments: Vec<Span>,
    },
    /// The left operand, the operator and the right operand.
    SwapOperands([Span; 3]),
    /// `f a + b` for `f (a + b)`. `start` is the call up to that argument.
    BracketOperator {
        start: Span,
        argument: Span,
    },
    /// `list : item` for `list ++ [item]`
    Append {
        list: Span,
        item: Span,
    },
    Curry {
        function: Span,
        arguments: Vec<Span>,
    },
    /// The arguments from `from` up to `to` belong in a tuple.
    Uncurry {
        function: Span,
        arguments: Vec<Span>,
        from: usize,
        to: usize,
    },
    /// `f g x` for `f (g x)`: the arguments from `from` up to `to` belong in brackets.
    Bracket {
        function: Span,
        arguments: Vec<Span>,
        from: usize,
        to: usize,
    },
    Insert {
        function: Span,
        arguments: Vec<Span>,
        at: usize,
    },
    Drop {
        function: Span,
        arguments: Vec<Span>,
        at: usize,
    },
    Operator {
        written: String,
        better: &'static str,
    },
    DoubleLiteral(Span),
    /// Wraps the expression in a call of `function`.
    Convert {
        function: &'static str,
        argument: Span,
    },
    Singleton(Span),
    /// `f -1` for `f (-1)`
    NegativeArgument {
        function: Span,
        argument: Span,
    },
}

pub struct NoInstance {
    /// The constraint that nothing satisfies.
    pub missing: String,
    pub class: String,
    pub ty: String,
    /// The constraint that reduced to it, if that is another.
    pub wanted: Option<String>,
    pub cause: InstanceCause,
    pub remedy: Remedy,
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
}

pub enum InstanceCause {
    Use,
    Superclass { class: String },
    Deriving,
}

pub enum Remedy {
    /// Add the constraint to the context at this place.
    Context {
        span: Option<Span>,
        is_instance: bool,
    },
    Derive {
        name: String,
    },
    Declare,
    /// The type is a function.
    Apply,
    /// These types do have an instance.
    UseOneOf(Vec<String>),
    None,
}

#[derive(Clone, Copy)]
pub enum Underivable {
    NotStandard,
    NoConstructors,
    NotAnEnumeration,
    NotBounded,
}

pub enum Ambiguity {
    /// A signature constrains a variable that its type lacks.
    Written { class: String, variable: Option<String> },
    Inferred {
        constraints: Vec<String>,
        variable: String,
        /// An expression, and a type for it that settles the matter.
        annotation: Option<(Span, String)>,
    },
}

pub enum Matcher {
    Function(String),
    Case,
    Lambda,
    Binding,
}
