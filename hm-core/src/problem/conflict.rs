//! All that is known of two types that differ.

use super::Rewrite;
use crate::source::Span;

/// Two types that had to be equal and are not.
pub struct Conflict {
    pub kind: ConflictKind,
    pub culprit: Culprit,
    pub found: String,
    pub expected: String,
    /// Whether either of those has a type variable.
    pub has_variables: bool,
    /// The innermost parts that differ, when the types are more than those.
    pub difference: Option<(String, String)>,
    /// Why `expected` was expected.
    pub demand: Option<Demand>,
    /// The other places that made the types what they are.
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
    pub surfaced: Option<Surfaced>,
    /// Those among which the culprit was chosen.
    pub candidates: Vec<Ranked>,
}

/// Code that could have been blamed, with the features from which the weights are fitted.
pub struct Ranked {
    pub span: Span,
    pub features: Vec<u8>,
}

/// Where inference noticed a conflict, when the blame is on something else.
pub struct Surfaced {
    pub span: Span,
    /// The type found and the one expected, unless they have variables. They come from another run
    /// than the culprit's, so the names of those would mislead.
    pub types: Option<(String, String)>,
    /// Nothing, if that is plain: one place is inside the other, or makes the demand on it.
    pub link: Option<Link>,
}

/// What ties the type of the culprit to that of another place.
pub enum Link {
    /// The culprit is in this definition, which has no signature, and the other place is not.
    Definition(String),
    /// Both are in this definition, which has no signature.
    Inside(String),
    /// Both are uses of this variable.
    Variable(String),
    /// Both are in one call of this function.
    Call(String),
    Branches,
    Items,
    Other,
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
    Clause,
    Signature,
    /// A call, whose function is the code at this span. The types are those of the function.
    Call(Span),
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
    /// `is_exact` says that the demand's code is the very type, and so can be quoted for it.
    Signature {
        is_exact: bool,
    },
    SignatureArity {
        is_exact: bool,
        allows: usize,
        has: usize,
    },
    Annotation,
    Host,
    Scrutinee,
    Parameter,
    Field,
    /// A field's name between braces.
    NamedField(String),
    /// The record of an update, which has this field.
    Updated(String),
    /// The culprit needs this field of this type, and `found` is what the field has.
    FieldType {
        field: String,
        record: String,
    },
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
    /// Haskell would have let a whole number be a `Double`, or else of a signature's variable.
    FixedLiteral {
        meets_double: bool,
    },
    /// An action stands where its result would fit.
    UnrunAction,
    TupleSizes {
        found: usize,
        expected: usize,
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
    /// The pun `{ x }` has found no local `x`, and so means the selector.
    PunnedSelector {
        field: String,
    },
    /// A value that is no function is composed with `name`, which may be one of its fields.
    ComposedValue {
        ty: String,
        name: String,
        has_field: bool,
    },
    ShadowedType {
        name: String,
    },
    Habit(TypeHabit),
    /// A function of lists is given a map or a set. `own` is how to write that module's function for
    /// the same job, and `import` is what that still needs.
    ListFunction {
        own: String,
        import: Option<String>,
    },
    /// The two sides of a pattern with `:`.
    ConsPattern {
        first: String,
        rest: String,
    },
}

/// What would be right in another language, and is well formed here but means something else.
#[derive(Clone, Copy, PartialEq)]
pub enum TypeHabit {
    /// `xs[0]`
    Index,
    /// `x == null`
    Null,
    /// `(- 1)` as a function.
    MinusSection,
    /// `"a" + b`
    PlusOnLists,
    /// `x :: xs`
    DoubleColonCons,
    /// A `Double` stands where an `Int` is wanted.
    MixedNumbers,
    /// A `Maybe` stands where what it holds is wanted, or the other way round.
    Optional,
}
