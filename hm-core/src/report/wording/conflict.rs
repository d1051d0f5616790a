//! Two types that differ: the one found, the one expected, and where each came from.

use super::{Place, code, count, hints, name, ordinal};
use crate::problem::{Conflict, ConflictKind, Culprit, Demand, DemandKind, Witness, WitnessRole};
use crate::report::{Code, Diagnostic};

pub fn conflict(at: Place<'_>, conflict: &Conflict) -> Diagnostic {
    let Conflict { kind, found, expected, demand, .. } = conflict;
    let label = match (conflict.culprit, demand) {
        (_, Some(Demand { kind: DemandKind::FieldType { field, record }, .. })) => {
            format!("this reads the field {} of `{record}`, which has type `{found}`", name(field))
        }
        (Culprit::Expression, _) => format!("this has type `{found}`"),
        (Culprit::Pattern, _) => format!("this pattern matches `{found}`"),
        (Culprit::Definition, _) => format!("this is defined with type `{found}`"),
    };
    let mut diagnostic = match kind {
        ConflictKind::Mismatch => mismatch(at, conflict, &label),
        ConflictKind::Infinite { variable, ty } => at.diagnostic(
            Code::InfiniteType,
            format!("infinite type: `{variable}` would have to be `{ty}`, which contains it"),
            format!("{label}, but `{expected}` is expected"),
        ),
        ConflictKind::Rigid { variable, forced, .. } => at.diagnostic(
            Code::TooGeneral,
            format!("`{variable}` stands for any type, but here it would have to be `{forced}`"),
            label,
        ),
        ConflictKind::Escape { variable, .. } => at.diagnostic(
            Code::TooGeneral,
            format!(
                "`{variable}` stands for any type, but here it is tied to something defined outside"
            ),
            label,
        ),
    };
    if let Some(Demand { span, kind }) = demand {
        diagnostic = diagnostic.with_label(*span, demands(kind, expected));
    }
    diagnostic = with_witnesses(at, diagnostic, &conflict.witnesses);
    if let ConflictKind::Rigid { variable, signature: Some(signature), .. }
    | ConflictKind::Escape { variable, signature: Some(signature) } = kind
        && diagnostic.labels().iter().all(|label| !signature.range().contains(&label.range().start))
    {
        diagnostic = diagnostic
            .with_label(*signature, format!("this promises to work for every `{variable}`"));
    }
    let difference = conflict
        .difference
        .as_ref()
        .filter(|_| matches!(kind, ConflictKind::Mismatch) && !is_arity(conflict));
    let difference = difference
        .map(|(found, expected)| format!("they differ where `{found}` meets `{expected}`"));
    let advice = conflict.hints.is_empty().then(|| general_advice(conflict)).flatten();
    diagnostic
        .with_any_help(difference)
        .with_any_help(conflict.hints.iter().map(|hint| hints::word(at, hint)))
        .with_any_help(advice)
}

pub fn infinite_somewhere(at: Place<'_>) -> Diagnostic {
    at.diagnostic(
        Code::InfiniteType,
        "infinite type: a type in this definition would have to contain itself",
        "",
    )
    .with_help("its types are too large to search for the place: add signatures to narrow it down")
}

fn is_arity(conflict: &Conflict) -> bool {
    match conflict.demand {
        Some(Demand { kind: DemandKind::Applied { takes, given }, .. }) => takes < given,
        Some(Demand { kind: DemandKind::SignatureArity { .. }, .. }) => true,
        _ => false,
    }
}

fn mismatch(at: Place<'_>, conflict: &Conflict, label: &str) -> Diagnostic {
    let (Conflict { found, expected, .. }, it) = (conflict, at.mention(at.span));
    let plain = format!("expected `{expected}`, found `{found}`");
    let message = match conflict.demand.as_ref().map(|demand| &demand.kind) {
        Some(DemandKind::Applied { takes: 0, given }) => format!(
            "{it} has type `{found}`, which is not a function, but it is given {}",
            count(*given, "argument")
        ),
        Some(DemandKind::Applied { takes, given }) if takes < given => {
            let message = format!("{it} takes {}, but is given {given}", count(*takes, "argument"));
            return at.diagnostic(
                Code::Mismatch,
                message,
                format!("after {}, its result has type `{found}`", count(*takes, "argument")),
            );
        }
        Some(DemandKind::Applied { .. }) => {
            format!("{it} has type `{found}`, but is used as `{expected}`")
        }
        Some(DemandKind::SignatureArity { allows, has }) => format!(
            "{it} is defined with {}, but its type `{expected}` has {allows}",
            count(*has, "parameter")
        ),
        Some(DemandKind::Condition) => format!("{plain}: the condition of an `if` must be `Bool`"),
        Some(DemandKind::Host) => format!("{plain}: the snippet has to fit the type asked of it"),
        Some(DemandKind::Guard) => format!("{plain}: a guard must be `Bool`"),
        Some(DemandKind::Branch) => format!("{plain}: all branches must have the same type"),
        Some(DemandKind::Item) => format!("{plain}: all items of a list must have the same type"),
        Some(DemandKind::Parameter) => {
            format!("{plain}: a parameter has the same type in every clause")
        }
        Some(DemandKind::Generator) => format!("{plain}: a comprehension draws from a list"),
        Some(DemandKind::Statement) => {
            format!("{plain}: each statement of a `do` block is an action of the same monad")
        }
        _ => plain,
    };
    at.diagnostic(Code::Mismatch, message, label)
}

/// The label for the code that expects `ty`.
fn demands(kind: &DemandKind, ty: &str) -> String {
    match kind {
        DemandKind::Argument { function, position } => {
            format!(
                "{} expects `{ty}` as its {} argument",
                function.as_deref().map_or_else(|| "this function".to_owned(), name),
                ordinal(*position)
            )
        }
        DemandKind::Operand { operator, is_left } => {
            format!("{} expects `{ty}` on its {}", name(operator), side(*is_left))
        }
        DemandKind::Branch => format!("this branch has type `{ty}`"),
        DemandKind::Item => format!("this item has type `{ty}`"),
        DemandKind::Signature | DemandKind::SignatureArity { .. } => {
            format!("the signature asks for `{ty}`")
        }
        DemandKind::Annotation => format!("the annotation asks for `{ty}`"),
        DemandKind::Scrutinee => format!("the value to match has type `{ty}`"),
        DemandKind::Field => format!("this constructor's field has type `{ty}` here"),
        DemandKind::NamedField(field) => format!("the field {} has type `{ty}`", name(field)),
        DemandKind::Updated(field) => format!("{} is a field of `{ty}`", name(field)),
        DemandKind::FieldType { field, .. } => format!("{} is used as `{ty}` here", name(field)),
        DemandKind::Binding => format!("this pattern matches `{ty}`"),
        _ => format!("this expects `{ty}`"),
    }
}

fn side(is_left: bool) -> &'static str {
    if is_left { "left" } else { "right" }
}

pub fn with_witnesses(at: Place<'_>, diagnostic: Diagnostic, witnesses: &[Witness]) -> Diagnostic {
    witnesses.iter().fold(diagnostic, |diagnostic, Witness { span, ty, role }| {
        let it = at.mention(*span);
        let label = match role {
            WitnessRole::Demand(kind) => demands(kind, ty),
            WitnessRole::Definition => format!("{it} is bound here, with type `{ty}`"),
            WitnessRole::Inferred => format!("this definition gives {it} the type `{ty}`"),
            WitnessRole::Declaration => format!("the signature gives it the type `{ty}`"),
            // It lies inside the culprit, where a label would only clutter.
            WitnessRole::Function if at.text_of(*span).is_none() => return diagnostic,
            WitnessRole::Function => {
                return diagnostic
                    .with_help(format!("the type comes from {it}, which here is `{ty}`"));
            }
            WitnessRole::Use(Some(DemandKind::Argument { function: Some(function), position })) => {
                format!(
                    "{it} has type `{ty}` here, as the {} argument of {}",
                    ordinal(*position),
                    name(function)
                )
            }
            WitnessRole::Use(Some(DemandKind::Operand { operator, is_left })) => {
                format!(
                    "{it} has type `{ty}` here, on the {} of {}",
                    side(*is_left),
                    name(operator)
                )
            }
            WitnessRole::Use(Some(DemandKind::NamedField(field))) => {
                format!("{it} has type `{ty}` here, as the field {}", name(field))
            }
            WitnessRole::Use(Some(DemandKind::Condition | DemandKind::Guard)) => {
                format!("{it} has type `{ty}` here, as a condition")
            }
            WitnessRole::Use(Some(DemandKind::Applied { .. })) => {
                format!("{it} is used as `{ty}` here")
            }
            WitnessRole::Use(Some(kind @ (DemandKind::Branch | DemandKind::Item))) => {
                demands(kind, ty)
            }
            WitnessRole::Use(Some(
                DemandKind::Parameter | DemandKind::Field | DemandKind::Scrutinee,
            )) => demands(&DemandKind::Binding, ty),
            WitnessRole::Use(_) => format!("{it} has type `{ty}` here"),
        };
        diagnostic.with_label(*span, label)
    })
}

/// What to say when nothing more specific is known.
fn general_advice(conflict: &Conflict) -> Option<String> {
    Some(match (&conflict.kind, conflict.demand.as_ref().map(|demand| &demand.kind)) {
        (ConflictKind::Infinite { .. }, Some(DemandKind::Applied { .. })) => {
            "a function cannot be its own argument; for recursion, use `let rec` or `fix`".to_owned()
        }
        (ConflictKind::Infinite { .. }, _) => {
            "look for a missing argument, or a list where an item belongs; a type that contains itself needs `data`".to_owned()
        }
        (ConflictKind::Rigid { variable, forced, .. }, Some(DemandKind::Host)) => {
            format!("the expression must work for every {}, not only {}", code(variable), code(forced))
        }
        (ConflictKind::Rigid { variable, forced, .. }, _) => {
            format!("the caller chooses {}: either narrow the signature, or do not assume {}", code(variable), code(forced))
        }
        (ConflictKind::Escape { .. }, _) => "remove this signature, or pass the outer value in as a parameter".to_owned(),
        (ConflictKind::Mismatch, Some(DemandKind::Applied { takes: 0, .. })) => "is an operator or a comma missing?".to_owned(),
        (ConflictKind::Mismatch, _) => return None,
    })
}
