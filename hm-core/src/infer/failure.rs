//! The failures that inference records, and the reason that comes with every expected type.

use super::Wanted;
use crate::scope::ClassPredicate;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{Ast, BinderId, Clause, ExprId, Name, PatternId, TypeExprId};
use crate::types::{FieldLabel, HasField, TypeId, UnifyError};

/// Something that went wrong during inference. Its types refer to the store of the unit being
/// inferred.
pub enum Failure {
    /// Two types do not unify. The error's path starts at the type found and the type expected.
    Conflict {
        site: Site,
        error: UnifyError,
    },
    /// An infinite type that a postponed occurs check found, too late to say where it arose.
    Cycle,
    /// The class constraint `wanted` does not hold, because it reduces to `missing`, which nothing
    /// provides. `context` is the signature or instance that could have provided it.
    NoInstance {
        wanted: ClassPredicate,
        missing: ClassPredicate,
        origin: Subject,
        context: Option<ContextLocation>,
    },
    /// The record type lacks the field, or is a rigid variable with no given constraint for it.
    /// `signature` is the signature to which that constraint could be added.
    NoField {
        wanted: HasField,
        origin: Subject,
        signature: Option<Span>,
    },
    /// Nothing determines `variable`, so the constraints on it can never be solved.
    Ambiguous {
        variable: TypeId,
        wanted: Vec<Wanted>,
    },
    Hole(ExprId, TypeId),
    /// The value restriction forbids the subject to have this polymorphic type.
    NotAValue(Subject, TypeId),
}

/// The signature or instance head to which a missing constraint could be added.
#[derive(Clone, Copy)]
pub struct ContextLocation {
    pub span: Span,
    /// Whether this is the head of an instance, and not a signature.
    pub is_instance: bool,
    /// Whether it has no constraints yet.
    pub is_empty: bool,
}

/// The place of one unification: the code whose type was checked, and why a type was expected.
#[derive(Clone, Copy)]
pub struct Site {
    pub subject: Subject,
    pub reason: Reason,
}

/// A piece of the program that has a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Expr(ExprId),
    Pattern(PatternId),
    Definition(BinderId),
    /// The parameters of one clause together. This is a subject only so that blame can cut it off.
    Clause(Id<Clause>),
    /// The part of a signature that gives the type of a parameter or of the result. This is a
    /// subject only so that blame can cut it off.
    SignaturePart(TypeExprId),
}

impl Failure {
    /// Returns the code at which the failure was detected, or `None` for a cycle.
    pub fn subject(&self) -> Option<Subject> {
        match self {
            Failure::Conflict { site, .. } => Some(site.subject),
            Failure::NoInstance { origin, .. } | Failure::NoField { origin, .. } => Some(*origin),
            Failure::Ambiguous { wanted, .. } => Some(wanted[0].origin),
            Failure::Hole(hole, _) => Some(Subject::Expr(*hole)),
            Failure::NotAValue(subject, _) => Some(*subject),
            Failure::Cycle => None,
        }
    }
}

impl Subject {
    pub fn expr(self) -> Option<ExprId> {
        if let Subject::Expr(expr) = self { Some(expr) } else { None }
    }

    pub fn span(self, ast: &Ast) -> Span {
        match self {
            Subject::Expr(expr) => ast[expr].span,
            Subject::Pattern(pattern) => ast[pattern].span,
            Subject::Definition(binder) => ast[binder].span,
            Subject::Clause(clause) => ast[clause].span,
            Subject::SignaturePart(part) => ast[part].span,
        }
    }
}

/// The reason why a subject is expected to have a type.
#[derive(Clone, Copy)]
pub enum Reason {
    /// The subject is an argument of `function`. `position` counts from 0.
    Argument {
        function: ExprId,
        position: u32,
    },
    Operand {
        operator: ExprId,
        is_left: bool,
    },
    /// The subject is applied to this many arguments.
    Applied(u32),
    /// The subject follows a prefix `-`, and so has to be a number.
    Negation,
    IfCondition,
    Guard,
    /// This earlier branch has the type. The branch is `None` for the result of a recursive
    /// function, whose type may come from anywhere in the function.
    Branch(Option<ExprId>),
    /// The first item of the list has the type.
    Item(Subject),
    /// The type is exactly this part of the definition's own signature.
    OwnSignature(TypeExprId),
    /// The type follows from this part of a signature. The span is `None` if the signature is in
    /// another file, as a method's may be.
    Signature(Option<Span>),
    /// The signature allows fewer parameters than the definition has.
    SignatureArity {
        signature: Option<Span>,
        is_own: bool,
        allows: u32,
        has: u32,
    },
    Annotation(Span),
    /// A host checks a snippet against a scheme.
    Host,
    /// The subject is a pattern that is matched against this expression.
    Scrutinee(ExprId),
    /// Every clause's pattern for one parameter has the same type.
    Parameter,
    /// The subject is part of this enclosing pattern, which gives it the type.
    Subpattern(PatternId),
    /// The subject is the value or pattern for this field, between braces.
    NamedField(Name),
    /// The subject is updated, and has to be a record with this field.
    Updated(Name),
    /// The subject stands before the `?` of this expression.
    Unwrapped(ExprId),
    /// The subject wants a field constraint, and the type found is the field's type.
    FieldType {
        record: TypeId,
        label: FieldLabel,
        read: Option<Id<Name>>,
    },
    /// A comprehension draws from a list.
    Generator,
    /// A statement of a `do` block is an action of its monad.
    Statement,
    /// A pattern and the right-hand side bound to it have the same type.
    Binding(Subject),
    /// The subject is an experiment's probe, and the type is what the surrounding code needs of it.
    Probe,
}
