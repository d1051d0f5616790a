//! All that is known of two types that differ.

use crate::source::Span;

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
}

pub enum Rewrite {
    /// The call, with these arguments in this order.
    Swap {
        function: Span,
        arguments: Vec<Span>,
    },
    /// The left operand, the operator and the right operand, which may need brackets on the left.
    SwapOperands {
        spans: [Span; 3],
        is_open: bool,
    },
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
