//! What can go wrong during inference, and the reason that travels with every expected type.

use super::Wanted;
use crate::scope::ClassPredicate;
use crate::source::Span;
use crate::support::Id;
use crate::syntax::ast::{Ast, BinderId, ExprId, Name, PatternId};
use crate::types::{Clash, HasField, Label, TypeId};

pub enum Failure {
    /// The clash's path starts at the type found and the type expected.
    Conflict {
        site: Site,
        clash: Clash,
    },
    /// An infinite type, found too late to say where it arose.
    Cycle,
    /// `context` is the signature or instance that could have provided the constraint.
    NoInstance {
        wanted: ClassPredicate,
        missing: ClassPredicate,
        origin: Subject,
        context: Option<(Span, bool)>,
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
}

impl Subject {
    pub fn span(self, ast: &Ast) -> Span {
        match self {
            Subject::Expr(expr) => ast[expr].span,
            Subject::Pattern(pattern) => ast[pattern].span,
            Subject::Definition(binder) => ast[binder].span,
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
    /// This part of a signature says so. A method's may be in another file.
    Signature(Option<Span>),
    /// The signature allows fewer parameters than the definition has.
    SignatureArity {
        signature: Option<Span>,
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
        label: Label,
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
