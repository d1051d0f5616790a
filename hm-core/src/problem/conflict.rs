//! The details of a *conflict*: two types that fail to unify.
//!
//! The *culprit* is the code that is blamed for the conflict. It need not be the place where
//! inference noticed the conflict, which is called the *symptom*.

use super::{CopiedTypes, Rewrite};
use crate::source::Span;
use crate::types::NumberKind;

/// Two types that had to be equal, and are not.
pub struct Conflict {
    pub kind: ConflictKind,
    pub culprit: Culprit,
    pub found: String,
    pub expected: String,
    /// The kind of number that `found` is, if no more is known of it.
    pub found_number: Option<NumberKind>,
    pub expected_number: Option<NumberKind>,
    /// The kind of number that `found` has at the place where the two types differ.
    pub differing_number: Option<NumberKind>,
    /// The types found and expected or, for an infinite type, the variable and the type that
    /// contains it.
    pub types: CopiedTypes,
    /// Whether `found` or `expected` contains a type variable.
    pub has_variables: bool,
    /// The innermost subterms that differ, or `None` if those are the whole types.
    pub difference: Option<(String, String)>,
    /// The reason why `expected` was expected.
    pub demand: Option<Demand>,
    /// The other places that contributed to the two types.
    pub witnesses: Vec<Witness>,
    pub hints: Vec<Hint>,
    /// The place where inference noticed the conflict, if the culprit is other code.
    pub symptom: Option<ConflictSymptom>,
    /// The candidates from which the culprit was chosen.
    pub candidates: Vec<RankedCandidate>,
}

/// A piece of code that could have been blamed, with the feature values that ranked it. The weights
/// of the ranking are fitted to these values.
pub struct RankedCandidate {
    pub span: Span,
    pub features: Vec<u8>,
}

/// The place where inference noticed a conflict, when other code is blamed for it.
pub struct ConflictSymptom {
    pub span: Span,
    /// The types found and expected there, or `None` if they contain variables. They come from a
    /// different run of inference than the culprit's types, so the names of variables would
    /// mislead.
    pub types: Option<(String, String)>,
    /// How this place is connected to the culprit. It is `None` if that is obvious, because one
    /// contains the other, or because this place is the reason for the culprit's expected type.
    pub link: Option<SymptomLink>,
}

/// The connection between the type of the culprit and the type at the symptom.
pub enum SymptomLink {
    /// The culprit is in this definition, which has no signature, and the symptom is outside it.
    Definition(String),
    /// Both places are in this definition, which has no signature.
    Inside(String),
    /// Both places use this variable.
    Variable(String),
    /// Both places are in one call of this function.
    Call(String),
    /// Both places are in one `if` or `case`.
    Branches,
    /// Both places are in one list.
    Items,
    Other,
}

pub enum ConflictKind {
    Mismatch,
    Infinite { variable: String, ty: String },
    Rigid { variable: String, forced: String, signature: Option<Span> },
    Escape { variable: String, signature: Option<Span> },
}

/// The sort of code that is blamed for a conflict.
#[derive(Clone, Copy, PartialEq)]
pub enum Culprit {
    Expression,
    Pattern,
    Definition,
    Clause,
    Signature,
    /// A call, whose function is the code at this span. The conflict's types are the found and
    /// expected types of that function.
    Call(Span),
}

/// The reason why a type is expected. `span` is the code that demands the type.
pub struct Demand {
    pub span: Option<Span>,
    pub kind: DemandKind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DemandKind {
    /// An argument of a call. `position` counts from 1, and `function` is the name of the function,
    /// if it has one.
    Argument {
        function: Option<String>,
        position: usize,
    },
    Operand {
        operator: String,
        is_left: bool,
    },
    /// The code is applied to `given` arguments, and its type `takes` this many. `function` is its
    /// name, if it has one.
    Applied {
        function: Option<String>,
        takes: usize,
        given: usize,
    },
    IfCondition,
    Guard,
    Branch,
    Item,
    /// A signature. `is_exact` says that the demand's span covers exactly the expected type, so a
    /// message can quote it as that type.
    Signature {
        is_exact: bool,
    },
    /// A definition `has` more parameters than its signature `allows`.
    SignatureArity {
        is_exact: bool,
        allows: usize,
        has: usize,
    },
    Annotation,
    /// The `?` of an optional chain.
    Unwrapped,
    /// The type that the host program requires of a snippet.
    Host,
    Scrutinee,
    Parameter,
    Field,
    /// The field of this name, between the braces of a record.
    NamedField(String),
    /// The record in an update, which must have this field.
    Updated(String),
    /// The culprit reads `field` from the type `record`, and uses it at the expected type. The
    /// conflict's `found` is the type that the field has.
    FieldType {
        field: String,
        record: String,
    },
    Generator,
    Statement,
    Binding,
}

/// Other code that took part in a type error, with its type. It becomes a secondary label.
pub struct Witness {
    pub span: Span,
    pub ty: String,
    pub role: WitnessRole,
}

pub enum WitnessRole {
    /// Code that has the type `ty`, with the reason why that type was expected of it, if known.
    Use(Option<DemandKind>),
    /// The place where the culprit's variable is bound.
    Definition,
    /// The definition of a function whose inferred type is involved in the conflict.
    Inferred,
    /// The part of a signature that gives the culprit its type.
    Declaration,
    /// The function that gives the culprit its type.
    Function,
    /// The code at `span` demands `ty`.
    Demand(DemandKind),
}

/// A specific explanation or fix for a type error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    /// A change to the code that has been verified to remove the error.
    Rewrite(Rewrite),
    /// A function is used where its result would fit. `types` are those of the missing arguments.
    MissingArguments {
        types: Vec<String>,
    },
    /// An integer literal is always an `Int` here, but Haskell would have let it take the other
    /// type. That type is `Double` if `meets_double` is set, and otherwise a signature's variable.
    FixedLiteral {
        meets_double: bool,
    },
    /// An `Int` meets a number that has to be fractional.
    WholeForFractional,
    /// The same, for which `div` may be the answer.
    WholeDivision,
    /// A fractional type meets a number that has to be whole.
    FractionalForWhole,
    /// A type of the user's own meets a number, and lacks an instance of this class.
    NumberInstance {
        ty: String,
        class: String,
    },
    /// A monadic action is used where its result would fit.
    UnrunAction,
    TupleSizes {
        found: usize,
        expected: usize,
    },
    /// A parameter, which is not polymorphic, is used at two types.
    MonomorphicParameter {
        name: String,
    },
    /// The value restriction has kept this variable from being generalised, and it is used at two
    /// types.
    NotGeneralized {
        name: String,
    },
    /// A signature has a variable such as `int` where the type `Int` was meant.
    LowerCaseType {
        variable: String,
        ty: String,
    },
    /// A local signature reuses the name of a variable of an enclosing signature, but the two are
    /// unrelated.
    UnscopedVariable {
        name: String,
    },
    /// The pun `{ x }` has no local `x` to refer to, and so refers to the field's selector
    /// function.
    PunnedSelector {
        field: String,
    },
    /// A value that is not a function is composed with `name`. `has_field` says that its type has a
    /// field of that name.
    ComposedValue {
        ty: String,
        name: String,
        has_field: bool,
    },
    /// The error involves a type that a later declaration shadows. `name` is its qualified name.
    ShadowedType {
        name: String,
    },
    ForeignIdiom(ForeignIdiom),
    /// A function on lists is applied to a map or a set. `own` is how to write the equivalent
    /// function of that container's module, and `import` is the import that it needs, if that is
    /// missing.
    ListFunction {
        own: String,
        import: Option<String>,
    },
    /// A function that Haskell has for any `Foldable` is given a container that is no list.
    NoFoldable,
    /// The variables on the two sides of a `:` pattern, of which `first` is an item and `rest` a
    /// list.
    ConsPattern {
        first: String,
        rest: String,
    },
}

impl Hint {
    /// Returns whether the hint makes sense in any language, and so also for a host's tree.
    pub fn fits_any_syntax(&self) -> bool {
        match self {
            Hint::Rewrite(rewrite) => rewrite.change.fits_any_syntax(),
            Hint::MissingArguments { .. }
            | Hint::TupleSizes { .. }
            | Hint::MonomorphicParameter { .. }
            | Hint::NotGeneralized { .. }
            | Hint::ShadowedType { .. } => true,
            _ => false,
        }
    }
}

/// An idiom of another language that is valid syntax here, but has a different meaning or type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForeignIdiom {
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
    /// A `Double` is used where an `Int` is expected.
    MixedNumbers,
    /// A `Maybe a` is used where an `a` is expected, or the other way round.
    Optional,
}
