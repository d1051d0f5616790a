//! [`Detail`]: the parts of a problem from which a host can word its own message.

use crate::problem::{
    Change, ConflictKind, CopiedTypes, DemandKind, Hint, KindProblem, MissingPattern,
    ModuleProblem, NameHint, Namespace, ProblemKind, RecordProblem,
};
use crate::scheme::Type;

/// An error or a warning as data, from [`Diagnostic::detail`](crate::Diagnostic::detail). The place
/// that it is about is the diagnostic's primary label.
///
/// A variable has one name in all the types of a diagnostic, and in its messages. A type is whole,
/// unless it has thousands of parts, or is large and follows 50 other errors. Then the parts that
/// matter least are replaced by a constructor named `…`.
///
/// ```
/// # use hm_core as hm;
/// use hm::{Detail, ExpectedBy};
///
/// let error = hm::infer("take True []").unwrap_err();
/// let detail = error.diagnostics()[0].detail();
/// let Detail::Mismatch { expected, found, by, .. } = detail else { panic!() };
/// assert_eq!([expected, found].map(|ty| ty.to_string()), ["Int", "Bool"]);
/// assert!(matches!(by, ExpectedBy::Argument { function: Some("take"), position: 1, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail<'a> {
    /// The code does not have the type that is expected of it.
    #[non_exhaustive]
    Mismatch {
        /// The type that the surroundings need.
        expected: Type<'a>,
        /// The type that the code has.
        found: Type<'a>,
        /// Why that type is expected.
        by: ExpectedBy<'a>,
        /// What probably caused the mismatch, if the checker has recognised that.
        mistake: Option<Mistake<'a>>,
    },
    /// A type would have to contain itself.
    #[non_exhaustive]
    InfiniteType {
        /// The type variable that would have to be `ty`.
        variable: Type<'a>,
        /// The type that contains it.
        ty: Type<'a>,
    },
    /// The code does not work for every choice of the variables in an annotation or a signature.
    #[non_exhaustive]
    TooGeneral {
        /// The type that the surroundings need.
        expected: Type<'a>,
        /// The type that the code has.
        found: Type<'a>,
    },
    /// The [value restriction](crate::Env::with_value_restriction) forbids a polymorphic type.
    #[non_exhaustive]
    NotAValue {
        /// The type whose variables cannot be generalised.
        ty: Type<'a>,
    },
    /// A name is not in scope.
    #[non_exhaustive]
    Unbound {
        /// The name as it was given.
        name: &'a str,
        /// What the name was used as, or `None` for a module or an item of an import.
        namespace: Option<Namespace>,
        /// The name in scope that it is most likely a typo for.
        near: Option<&'a str>,
    },
    /// A name is declared, bound or given twice.
    #[non_exhaustive]
    Duplicate {
        /// The repeated name.
        name: &'a str,
    },
    /// A constructor in a pattern, or a type in a host's scheme, has the wrong number of arguments.
    #[non_exhaustive]
    Arity {
        /// The constructor or the type.
        name: &'a str,
        /// The number of arguments that it takes.
        takes: usize,
        /// The number that it is given.
        given: usize,
    },
    /// A type does not belong to a class.
    #[non_exhaustive]
    NoInstance {
        /// The name of the class.
        class: &'a str,
        /// The type that lacks an instance.
        ty: Type<'a>,
    },
    /// A record does not have a field.
    #[non_exhaustive]
    NoField {
        /// The name of the field.
        name: &'a str,
        /// The type that lacks the field, if one is known. For a construction, an update or a
        /// pattern, it has no arguments.
        ty: Option<Type<'a>>,
        /// The field that the name is most likely a typo for.
        near: Option<&'a str>,
    },
    /// A construction leaves out a field.
    #[non_exhaustive]
    MissingField {
        /// The first field that is left out.
        name: &'a str,
    },
    /// Some values match no pattern.
    #[non_exhaustive]
    NonExhaustive {
        /// Up to five patterns for such values. There are none if only guards let a value through.
        missing: &'a [MissingPattern],
    },
    /// Any other problem, which its [code](crate::Diagnostic::code) and its message describe.
    Other,
}

/// The reason why a type is expected, in a [`Detail::Mismatch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExpectedBy<'a> {
    /// The code is an argument of a function, or an operand of an operator.
    #[non_exhaustive]
    Argument {
        /// The name of the function, if it is a name.
        function: Option<&'a str>,
        /// Which argument it is, counted from 1.
        position: usize,
    },
    /// The code is a function, or a call of it, and the function does not fit its arguments and the
    /// use of its result. The types are those of the function, or of what is left of it after the
    /// arguments that it takes.
    #[non_exhaustive]
    Call {
        /// The name of the function, if it is a name.
        function: Option<&'a str>,
        /// The number of arguments that it takes, which is 0 if it is not a function.
        takes: usize,
        /// The number that it is given.
        given: usize,
    },
    /// The code is the condition of an `if`, or a guard.
    Condition,
    /// The code is a branch, and must have the type of the other branches.
    Branch,
    /// The code is an item of a list, and must have the type of the other items.
    Item,
    /// The code is a pattern or the value that patterns are matched against, and must fit the
    /// other.
    Match,
    /// The code is the value of the field of this name, or reads it.
    Field(&'a str),
    /// An annotation, a signature, or the scheme that the code is checked against asks for the
    /// type.
    Annotation,
    /// The type follows from how the code is used elsewhere.
    Other,
}

/// The likely cause of a [`Detail::Mismatch`]. A call that it mentions is the code of the primary
/// label, or is around that code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mistake<'a> {
    /// The call would be right with its arguments in another order.
    ArgumentOrder,
    /// The call lacks an argument at this position, counted from 1.
    MissingArgument(usize),
    /// The call would be right without the argument at this position, counted from 1.
    ExtraArgument(usize),
    /// The code is a function that needs this many more arguments.
    TooFewArguments(usize),
    /// This variable is used at two types, but a parameter has only one, and so has a definition
    /// that the value restriction applies to.
    Monomorphic(&'a str),
}

/// What a diagnostic keeps of its problem, for a [`Detail`] to borrow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StoredDetail {
    Mismatch(CopiedTypes, Option<DemandKind>, Option<Hint>),
    InfiniteType(CopiedTypes),
    TooGeneral(CopiedTypes),
    NotAValue(CopiedTypes),
    Unbound(String, Option<Namespace>, Option<String>),
    Duplicate(String),
    Arity(String, usize, usize),
    NoInstance(String, CopiedTypes),
    NoField(String, Option<Box<CopiedTypes>>, Option<String>),
    MissingField(String),
    NonExhaustive(Vec<MissingPattern>),
}

impl StoredDetail {
    /// Returns `None` for a problem whose detail is [`Detail::Other`].
    pub fn of(problem: ProblemKind) -> Option<StoredDetail> {
        use StoredDetail::*;
        let first = |names: Vec<String>| names.into_iter().next();
        Some(match problem {
            ProblemKind::Conflict(conflict) => match conflict.kind {
                ConflictKind::Mismatch => Mismatch(
                    conflict.types,
                    conflict.demand.map(|demand| demand.kind),
                    conflict.hints.into_iter().find(|hint| mistake(hint).is_some()),
                ),
                ConflictKind::Infinite { .. } => InfiniteType(conflict.types),
                ConflictKind::Rigid { .. } | ConflictKind::Escape { .. } => {
                    TooGeneral(conflict.types)
                }
            },
            ProblemKind::NotAValue { types, .. } => NotAValue(*types),
            ProblemKind::Unbound { namespace, name, hint } => {
                Unbound(name, Some(namespace), near_name(hint))
            }
            ProblemKind::WithoutDefinition { name, similar, .. }
            | ProblemKind::NotAMethod { name, similar, .. } => {
                Unbound(name, Some(Namespace::Value), similar)
            }
            ProblemKind::Duplicate { name, .. } => Duplicate(name),
            ProblemKind::ConstructorArity { name, fields: takes, given }
            | ProblemKind::Kind(KindProblem::Arity { name, takes, given }) => {
                Arity(name, takes, given)
            }
            ProblemKind::NoInstance(missing) => NoInstance(missing.class, missing.types),
            ProblemKind::NonExhaustive { missing, .. } => NonExhaustive(missing),
            ProblemKind::Record(problem) => match *problem {
                RecordProblem::NoField(missing) => {
                    NoField(missing.field, missing.types, first(missing.suggestions.similar))
                }
                RecordProblem::Missing { fields, .. } => MissingField(first(fields)?),
                _ => return None,
            },
            ProblemKind::Module(problem) => match *problem {
                ModuleProblem::Missing { name, similar, .. } => Unbound(name, None, first(similar)),
                ModuleProblem::NotExported { name, .. }
                | ModuleProblem::NotAMember { name, .. } => Unbound(name, None, None),
                ModuleProblem::HiddenField { name, .. } => NoField(name, None, None),
                _ => return None,
            },
            _ => return None,
        })
    }

    pub fn view(&self) -> Detail<'_> {
        match self {
            StoredDetail::Mismatch(types, demand, hint) => {
                let mistake = hint.as_ref().and_then(mistake);
                let by = demand.as_ref().map_or(ExpectedBy::Other, expected_by);
                Detail::Mismatch { found: types.get(0), expected: types.get(1), by, mistake }
            }
            StoredDetail::InfiniteType(types) => {
                Detail::InfiniteType { variable: types.get(0), ty: types.get(1) }
            }
            StoredDetail::TooGeneral(types) => {
                Detail::TooGeneral { found: types.get(0), expected: types.get(1) }
            }
            StoredDetail::NotAValue(types) => Detail::NotAValue { ty: types.get(0) },
            StoredDetail::Unbound(name, namespace, near) => {
                Detail::Unbound { name, namespace: *namespace, near: near.as_deref() }
            }
            StoredDetail::Duplicate(name) => Detail::Duplicate { name },
            &StoredDetail::Arity(ref name, takes, given) => Detail::Arity { name, takes, given },
            StoredDetail::NoInstance(class, types) => {
                Detail::NoInstance { class, ty: types.get(0) }
            }
            StoredDetail::NoField(name, types, near) => Detail::NoField {
                name,
                ty: types.as_ref().map(|types| types.get(0)),
                near: near.as_deref(),
            },
            StoredDetail::MissingField(name) => Detail::MissingField { name },
            StoredDetail::NonExhaustive(missing) => Detail::NonExhaustive { missing },
        }
    }
}

fn mistake(hint: &Hint) -> Option<Mistake<'_>> {
    Some(match hint {
        Hint::Rewrite(rewrite) => match rewrite.change {
            Change::ReorderArguments { .. } | Change::SwapOperands => Mistake::ArgumentOrder,
            Change::InsertArgument(position) => Mistake::MissingArgument(position),
            Change::DropArgument(position) => Mistake::ExtraArgument(position),
            _ => return None,
        },
        Hint::MissingArguments { types } => Mistake::TooFewArguments(types.len()),
        Hint::MonomorphicParameter { name } | Hint::NotGeneralized { name } => {
            Mistake::Monomorphic(name)
        }
        _ => return None,
    })
}

fn near_name(hint: Option<NameHint>) -> Option<String> {
    match hint? {
        NameHint::Similar(names) => names.into_iter().next(),
        NameHint::Import(missing) => near_name(missing.other),
        _ => None,
    }
}

fn expected_by(demand: &DemandKind) -> ExpectedBy<'_> {
    match *demand {
        DemandKind::Argument { ref function, position } => {
            ExpectedBy::Argument { function: function.as_deref(), position }
        }
        DemandKind::Operand { ref operator, is_left } => {
            ExpectedBy::Argument { function: Some(operator), position: if is_left { 1 } else { 2 } }
        }
        DemandKind::Applied { ref function, takes, given } => {
            ExpectedBy::Call { function: function.as_deref(), takes, given }
        }
        DemandKind::IfCondition | DemandKind::Guard => ExpectedBy::Condition,
        DemandKind::Branch => ExpectedBy::Branch,
        DemandKind::Item => ExpectedBy::Item,
        DemandKind::Scrutinee | DemandKind::Parameter | DemandKind::Field => ExpectedBy::Match,
        DemandKind::NamedField(ref field) | DemandKind::FieldType { ref field, .. } => {
            ExpectedBy::Field(field)
        }
        DemandKind::Signature { .. }
        | DemandKind::SignatureArity { .. }
        | DemandKind::Annotation
        | DemandKind::Host => ExpectedBy::Annotation,
        DemandKind::Updated(_)
        | DemandKind::Unwrapped
        | DemandKind::Generator
        | DemandKind::Statement
        | DemandKind::Binding => ExpectedBy::Other,
    }
}
