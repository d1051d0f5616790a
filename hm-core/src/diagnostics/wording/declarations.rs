//! Arities, kinds and cycles.

use super::{ProblemSite, count, foreign, list, name};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::KindProblem;
use crate::source::Span;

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
    const DECIDES: &str = "this use has decided the kind";
    let it = at.text_of(at.span).map_or_else(|| "a type".to_owned(), |_| at.mention(at.span));
    let say = |message: String, label: &str| at.diagnostic(Code::Kind, message, label);
    match problem {
        KindProblem::Mismatch { found, expected, missing, decided } => {
            let message = match missing {
                Some(missing) => format!("{it} needs {}", count(*missing, "more argument")),
                None => format!("{it} has the kind `{found}`, but `{expected}` is expected"),
            };
            let before = at.source.and_then(|source| source.get(..at.span.range().start));
            let is_cons = it == "`[]`" && before.is_some_and(|it| it.trim_end().ends_with("::"));
            let help = "a kind counts arguments: `Int` and `Maybe a` have the kind `*`, and `Maybe` has `* -> *`";
            say(message, &format!("this has the kind `{found}`, not `{expected}`"))
                .with_label(*decided, DECIDES)
                .with_help(if is_cons { foreign::DOUBLE_COLON } else { help })
        }
        KindProblem::TooManyArguments { takes, decided } => say(
            format!("{it} has too many arguments"),
            &format!("this type takes {}", count(*takes, "argument")),
        )
        .with_label(*decided, DECIDES)
        .with_help(match decided {
            Some(_) => "a type variable takes the same number of arguments at all its uses",
            None => "an argument that has arguments of its own goes in brackets, as in `Maybe (Maybe a)`",
        }),
        KindProblem::Infinite => {
            say(format!("{it} would need an infinite kind"), "a type cannot be applied to itself")
        }
        KindProblem::PartialSynonym { name: synonym, parameters, given } => say(
            format!(
                "the synonym {} needs {}, but has {given}",
                name(synonym),
                count(*parameters, "argument")
            ),
            "",
        )
        .with_help("a synonym needs all its arguments at every use, but a `newtype` does not"),
        KindProblem::InstanceHead => say(
            "an instance must be for a type constructor applied to distinct variables".to_owned(),
            "this has another form",
        )
        .with_help(
            "`[a]` and `(Either a b)` have that form; for `String` or `[Int]`, use a `newtype`",
        ),
        KindProblem::ConstrainedClassVariable => {
            say("a method cannot constrain its class's own variable".to_owned(), "")
                .with_help("make this a superclass, as in `class Eq a => C a`")
        }
        KindProblem::FieldConstraint => {
            say("a written field constraint must be on a type variable".to_owned(), "")
                .with_help("a known record's fields need no constraint, so leave this out")
        }
        KindProblem::MisplacedFieldConstraint => {
            say("a class or an instance cannot depend on a field constraint".to_owned(), "")
                .with_help("put it on a function, or declare a method that gives the field")
        }
        KindProblem::Default => {
            say("a `default` declaration lists only instances of `Num`".to_owned(), "this is none")
        }
        KindProblem::Constraint => {
            say("a written constraint must be on a type variable".to_owned(), "").with_help(
                "write `Eq a` for `Eq [a]`; a constraint with no variable can be left out",
            )
        }
    }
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
