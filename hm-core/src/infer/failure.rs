//! What can go wrong during inference, and the reason that travels with every expected type.

use super::Wanted;
use crate::scope::ClassPredicate;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{Ast, BinderId, Clause, ExprId, Name, PatternId, TypeExprId};
use crate::types::{FieldLabel, HasField, TypeId, UnifyError};

pub enum Failure {
    /// The clash's path starts at the type found and the type expected.
    Conflict {
        site: Site,
        clash: UnifyError,
    },
    /// An infinite type, found too late to say where it arose.
    Cycle,
    /// `context` is the signature or instance that could have provided the constraint.
    NoInstance {
        wanted: ClassPredicate,
        missing: ClassPredicate,
        origin: Subject,
        context: Option<Givens>,
    },
    /// The record lacks the field, or is a rigid variable that is not given it. `signature` is
    /// where that could be done.
    NoField {
        wanted: HasField,
        origin: Subject,
        signature: Option<Span>,
    },
    Ambiguous {
        variable: TypeId,
        wanted: Vec<Wanted>,
    },
    Hole(ExprId, TypeId),
}

/// A place where constraints can be written.
#[derive(Clone, Copy)]
pub struct Givens {
    pub span: Span,
    /// It is the head of an instance, not a signature.
    pub is_instance: bool,
    pub is_empty: bool,
}

/// One unification.
#[derive(Clone, Copy)]
pub struct Site {
    pub subject: Subject,
    pub reason: Reason,
}

/// Something that has a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Expr(ExprId),
    Pattern(PatternId),
    Definition(BinderId),
    /// The parameters of one clause together. Only an experiment makes it a subject.
    Clause(Id<Clause>),
    /// What a signature says of a parameter or of the result. The same holds for this.
    Written(TypeExprId),
}

impl Failure {
    /// The code at which it was noticed.
    pub fn subject(&self) -> Option<Subject> {
        match self {
            Failure::Conflict { site, .. } => Some(site.subject),
            Failure::NoInstance { origin, .. } | Failure::NoField { origin, .. } => Some(*origin),
            Failure::Ambiguous { wanted, .. } => Some(wanted[0].origin),
            Failure::Hole(hole, _) => Some(Subject::Expr(*hole)),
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
            Subject::Written(part) => ast[part].span,
        }
    }
}

/// Why a type is expected.
#[derive(Clone, Copy)]
pub enum Reason {
    /// Counted from 0.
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
    Condition,
    Guard,
    /// Another branch has the type. That of a recursive function may come from anywhere in it.
    Branch(Option<ExprId>),
    /// The first item of the list has the type.
    Item(Subject),
    /// It is this very part of the definition's own signature.
    Written(TypeExprId),
    /// It follows from this part of a signature. A method's may be in another file.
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
    Scrutinee(ExprId),
    /// Every clause's pattern for one parameter has the same type.
    Parameter,
    /// The enclosing pattern gives its part this type.
    Field(PatternId),
    /// The value or pattern for this field, between braces.
    NamedField(Name),
    /// The subject is updated, and has to be a record with this field.
    Updated(Name),
    /// The subject wants a field constraint, and what is found is the field's type.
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
    Probe,
}
