//! Messages for wrong numbers of arguments, kind errors and cyclic declarations.

use super::{ProblemSite, count, foreign, list, name};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{InvalidMember, KindProblem};
use crate::source::Span;
use crate::syntax::program::MemberKind;

pub fn constructor_arity(
    at: ProblemSite<'_>,
    constructor: &str,
    fields: usize,
    given: usize,
) -> Diagnostic {
    let message = format!(
        "{} has {}, but this pattern gives it {given}",
        name(constructor),
        count(fields, "field")
    );
    let help = match given {
        0 => "among parameters, a constructor and its fields go in brackets; `_` matches any field",
        _ if given < fields => "write `_` for each field that does not matter",
        _ => "a field that is itself a constructor with fields goes in brackets",
    };
    at.diagnostic(Code::Arity, message, format!("expected {}", count(fields, "field")))
        .with_help(help)
}

pub fn clause_arity(
    at: ProblemSite<'_>,
    function: &str,
    first: Span,
    expected: usize,
    given: usize,
) -> Diagnostic {
    let message = format!("the clauses of {} have different numbers of parameters", name(function));
    at.diagnostic(Code::Arity, message, format!("this has {}", count(given, "parameter")))
        .with_label(first, format!("this has {}", count(expected, "parameter")))
        .with_help("give every clause the same number; `Just x` as one parameter goes in brackets")
}

pub fn kind(at: ProblemSite<'_>, problem: &KindProblem) -> Diagnostic {
    const DECIDING_USE_LABEL: &str = "this use has decided the kind";
    let subject = at
        .quotable_text(at.span)
        .map_or_else(|| "a type".to_owned(), |_| at.quote_or_this(at.span));
    let kind_error = |message: String, label: &str| at.diagnostic(Code::Kind, message, label);
    match problem {
        KindProblem::Arity { name: ty, takes, given } => {
            kind_error(format!("the type {} takes {}, but is given {given}", name(ty), count(*takes, "argument")), "")
        }
        KindProblem::Mismatch { found, expected, missing, decided } => {
            let message = match missing {
                Some(missing) => format!("{subject} needs {}", count(*missing, "more argument")),
                None => format!("{subject} has the kind `{found}`, but `{expected}` is expected"),
            };
            let before = at.source.and_then(|source| source.get(..at.span.range().start));
            let is_cons = subject == "`[]`" && before.is_some_and(|text| text.trim_end().ends_with("::"));
            let help = "a kind counts arguments: `Int` and `Maybe a` have the kind `*`, and `Maybe` has `* -> *`";
            kind_error(message, &format!("this has the kind `{found}`, not `{expected}`"))
                .with_label(*decided, DECIDING_USE_LABEL)
                .with_help(if is_cons { foreign::DOUBLE_COLON } else { help })
        }
        KindProblem::TooManyArguments { takes, decided } => kind_error(
            format!("{subject} has too many arguments"),
            &format!("this type takes {}", count(*takes, "argument")),
        )
        .with_label(*decided, DECIDING_USE_LABEL)
        .with_help(match decided {
            Some(_) => "a type variable takes the same number of arguments at all its uses",
            None => "an argument that has arguments of its own goes in brackets, as in `Maybe (Maybe a)`",
        }),
        KindProblem::Infinite => {
            kind_error(format!("{subject} would need an infinite kind"), "a type cannot be applied to itself")
        }
        KindProblem::PartialSynonym { name: synonym, parameters, given } => kind_error(
            format!(
                "the synonym {} needs {}, but has {given}",
                name(synonym),
                count(*parameters, "argument")
            ),
            "",
        )
        .with_help("a synonym needs all its arguments at every use, but a `newtype` does not"),
        KindProblem::InstanceHead => kind_error(
            "an instance must be for a type constructor applied to distinct variables".to_owned(),
            "this has another form",
        )
        .with_help(
            "`[a]` and `(Either a b)` have that form; for `String` or `[Int]`, use a `newtype`",
        ),
        KindProblem::ConstrainedClassVariable => {
            kind_error("a method cannot constrain its class's own variable".to_owned(), "")
                .with_help("make this a superclass, as in `class Eq a => C a`")
        }
        KindProblem::FieldConstraint => {
            kind_error("a written field constraint must be on a type variable".to_owned(), "")
                .with_help("a known record's fields need no constraint, so leave this out")
        }
        KindProblem::MisplacedFieldConstraint => {
            kind_error("a class or an instance cannot depend on a field constraint".to_owned(), "")
                .with_help("put it on a function, or declare a method that gives the field")
        }
        KindProblem::Default => {
            kind_error("a `default` declaration lists only instances of `Num`".to_owned(), "this is none")
        }
        KindProblem::Constraint => {
            kind_error("a written constraint must be on a type variable".to_owned(), "").with_help(
                "write `Eq a` for `Eq [a]`; a constraint with no variable can be left out",
            )
        }
    }
}

pub fn invalid_member(
    at: ProblemSite<'_>,
    ty: &str,
    kind: MemberKind,
    why: &InvalidMember,
) -> Diagnostic {
    let (ty, (noun, relation)) = (
        name(ty),
        match kind {
            MemberKind::Constructor => ("constructor", "end in"),
            MemberKind::Field => ("field", "be a function from"),
        },
    );
    let (code, message) = match why {
        InvalidMember::Repeated => {
            (Code::Duplicate, format!("the type {ty} already has its {noun}s"))
        }
        InvalidMember::ClosedType => (
            Code::Kind,
            format!("{ty} is built in, imported or a synonym, so it cannot be given {noun}s"),
        ),
        InvalidMember::OtherType { name: member } => (
            Code::Kind,
            format!("the scheme of the {noun} {} must {relation} the type {ty}", name(member)),
        ),
        InvalidMember::Variables { name: member } => (
            Code::Kind,
            format!(
                "the scheme of the {noun} {} must apply {ty} to distinct variables, and have no other variable and no constraint",
                name(member)
            ),
        ),
    };
    at.diagnostic(code, message, "")
}

pub fn cycle(at: ProblemSite<'_>, of_classes: bool, names: &[String]) -> Diagnostic {
    let all = list(names, "and");
    let (message, help) = match (of_classes, names.len()) {
        (true, 1) => (format!("the class {all} is its own superclass"), "remove the superclass"),
        (true, _) => (
            format!("the classes {all} are superclasses of each other"),
            "remove one superclass, or merge the classes",
        ),
        (false, 1) => (
            format!("the synonym {all} expands to itself"),
            "a recursive type is declared with `data` or `newtype`",
        ),
        (false, _) => (
            format!("the synonyms {all} expand to each other"),
            "declare one of them with `data` or `newtype`",
        ),
    };
    at.diagnostic(Code::Cycle, message, "the cycle starts here").with_help(help)
}
