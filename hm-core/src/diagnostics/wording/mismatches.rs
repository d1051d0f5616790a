//! Messages for two types that cannot be unified: the type found, the type expected, and where each
//! came from.
//!
//! The *culprit* is the code that is blamed. A *demand* is the reason why a type is expected, and a
//! *witness* is other code that contributed to one of the two types.

use super::{ProblemSite, code, count, hints, name, numbers, ordinal, symptom};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{Conflict, ConflictKind, Culprit, Demand, DemandKind, Witness, WitnessRole};
use crate::source::Span;
use crate::types::NumberKind;

pub fn conflict(at: ProblemSite<'_>, conflict: &Conflict) -> Diagnostic {
    let Conflict { kind, found, expected, demand, .. } = conflict;
    let label = match (conflict.culprit, demand) {
        (Culprit::Expression | Culprit::Pattern, _) if conflict.found_number.is_some() => {
            let verb = if conflict.culprit == Culprit::Pattern { "pattern matches" } else { "is" };
            format!("this {verb} {}", numbers::type_or_phrase(found, conflict.found_number))
        }
        (_, Some(Demand { kind: DemandKind::FieldType { field, record }, .. })) => {
            format!(
                "this reads the field {} of `{record}`, which has type `{found}`",
                at.field(field)
            )
        }
        (Culprit::Expression, _) => format!("this has type `{found}`"),
        (Culprit::Pattern, _) => format!("this pattern matches `{found}`"),
        (Culprit::Call(function), _) if conflict.found_number.is_some() => {
            let number = numbers::type_or_phrase(found, conflict.found_number);
            format!("{} is {number}", at.quote_or_this(function))
        }
        (Culprit::Call(function), _) => {
            format!("{} has type `{found}` here", at.quote_or_this(function))
        }
        (Culprit::Clause, _) => format!("this clause has type `{found}`"),
        (Culprit::Signature, _) => format!("the signature says `{found}`"),
        (Culprit::Definition, _) => format!("this is defined with type `{found}`"),
    };
    let mut diagnostic = match kind {
        ConflictKind::Mismatch => mismatch(at, conflict, &label),
        ConflictKind::Infinite { variable, ty } => at.diagnostic(
            Code::InfiniteType,
            format!("infinite type: `{variable}` would have to be `{ty}`, which contains it"),
            format!("{label}, and could be `{expected}` only if `{variable}` contained itself"),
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
        let label = demand_label(at, *span, kind, expected, conflict.expected_number);
        diagnostic = diagnostic.with_label(*span, label);
    }
    diagnostic = with_witnesses(at, diagnostic, &conflict.witnesses);
    if let Some(symptom) = &conflict.symptom {
        diagnostic = symptom::with_symptom(at, diagnostic, conflict.culprit, symptom);
    }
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
        .filter(|_| matches!(kind, ConflictKind::Mismatch) && !is_arity_error(conflict));
    let difference = difference
        .map(|(found, expected)| format!("they differ where `{found}` meets `{expected}`"));
    let help =
        (conflict.hints.is_empty() && at.is_text()).then(|| general_help(conflict)).flatten();
    hints::with_hints(at, diagnostic.with_any_help(difference), &conflict.hints).with_any_help(help)
}

pub fn infinite_somewhere(at: ProblemSite<'_>) -> Diagnostic {
    at.diagnostic(
        Code::InfiniteType,
        "infinite type: a type in this definition would have to contain itself",
        "",
    )
    .with_help("its types are too large to search for the place: add signatures to narrow it down")
}

pub fn not_a_value(at: ProblemSite<'_>, defined: Option<&str>, ty: &str) -> Diagnostic {
    let subject = defined.map_or_else(|| "this".to_owned(), name);
    at.diagnostic(
        Code::TooGeneral,
        format!("{subject} is the result of a computation, so the variables in its type `{ty}` cannot be generalised"),
        "the value restriction applies to this",
    )
    .with_help("give it a type without variables, or make it a function")
}

/// Returns whether the conflict is about a number of arguments or parameters.
fn is_arity_error(conflict: &Conflict) -> bool {
    match conflict.demand {
        Some(Demand { kind: DemandKind::Applied { takes, given, .. }, .. }) => takes < given,
        Some(Demand { kind: DemandKind::SignatureArity { .. }, .. }) => true,
        _ => false,
    }
}

fn mismatch(at: ProblemSite<'_>, conflict: &Conflict, label: &str) -> Diagnostic {
    let Conflict { found, expected, culprit, .. } = conflict;
    let subject = match &conflict.demand {
        Some(Demand { kind: DemandKind::Applied { function: Some(function), .. }, .. })
            if !at.is_text() =>
        {
            name(function)
        }
        _ => at.quote_or_this(if let Culprit::Call(function) = *culprit {
            function
        } else {
            at.span
        }),
    };
    let plain = format!(
        "expected {}, found {}",
        numbers::type_or_phrase(expected, conflict.expected_number),
        numbers::type_or_phrase(found, conflict.found_number)
    );
    let demand_span = conflict.demand.as_ref().and_then(|demand| demand.span);
    let message = match conflict.demand.as_ref().map(|demand| &demand.kind) {
        _ if *culprit == Culprit::Signature => {
            let expected = numbers::type_or_phrase(expected, conflict.expected_number);
            format!("the signature says `{found}`, but the definition has {expected}")
        }
        _ if *culprit == Culprit::Clause => format!("{plain}: this clause disagrees with the rest"),
        Some(DemandKind::Applied { takes: 0, given, .. }) if conflict.found_number.is_some() => {
            format!(
                "{subject} is a number, not a function, but it is given {}",
                count(*given, "argument")
            )
        }
        Some(DemandKind::Applied { takes: 0, given, .. }) => format!(
            "{subject} has type `{found}`, which is not a function, but it is given {}",
            count(*given, "argument")
        ),
        Some(DemandKind::Applied { takes, given, .. }) if takes < given => {
            let message =
                format!("{subject} takes {}, but is given {given}", count(*takes, "argument"));
            // If the culprit is also where the conflict was noticed, `found` is what remains of the
            // function's type after the arguments that it takes.
            if conflict.symptom.is_none() {
                let taken = count(*takes, "argument");
                let label = format!("after {taken}, the result has type `{found}`");
                return at.diagnostic(Code::Mismatch, message, label);
            }
            message
        }
        Some(DemandKind::Applied { .. }) => match (conflict.differing_number, &conflict.difference)
        {
            (Some(kind), Some((_, other))) => {
                format!("{subject} needs {}, but is used with `{other}`", numbers::phrase(kind))
            }
            _ => format!("{subject} has type `{found}`, but is used as `{expected}`"),
        },
        Some(DemandKind::SignatureArity { allows, has, is_exact }) => format!(
            "{subject} is defined with {}, but its type `{}` has {allows}",
            count(*has, "parameter"),
            as_written(at, demand_span, *is_exact).unwrap_or(expected)
        ),
        Some(DemandKind::IfCondition) => {
            format!(
                "{plain}: {} must be `{expected}`",
                at.phrase("the condition of an `if`", "a condition")
            )
        }
        Some(DemandKind::Host) => format!(
            "{plain}: the {} has to fit the type asked of it",
            at.phrase("snippet", "expression")
        ),
        Some(DemandKind::Guard) => format!("{plain}: a guard must be `Bool`"),
        Some(DemandKind::Branch) => format!("{plain}: all branches must have the same type"),
        Some(DemandKind::Item) => format!("{plain}: all items of a list must have the same type"),
        Some(DemandKind::Parameter) if at.is_text() => {
            format!("{plain}: a parameter has the same type in every clause")
        }
        Some(DemandKind::Unwrapped) => format!("{plain}: `?` unwraps a `Maybe`"),
        Some(DemandKind::Generator) => format!("{plain}: a comprehension draws from a list"),
        Some(DemandKind::Statement) => {
            format!("{plain}: each statement of a `do` block is an action of the same monad")
        }
        // For these, the label on the demanding code gives the reason.
        Some(
            DemandKind::Argument { .. }
            | DemandKind::Operand { .. }
            | DemandKind::Signature { .. }
            | DemandKind::Annotation
            | DemandKind::Scrutinee
            | DemandKind::Parameter
            | DemandKind::Field
            | DemandKind::NamedField(_)
            | DemandKind::Updated(_)
            | DemandKind::FieldType { .. }
            | DemandKind::Binding,
        )
        | None => plain,
    };
    at.diagnostic(Code::Mismatch, message, label)
}

/// Returns the label for the code that expects the type `ty`.
fn demand_label(
    at: ProblemSite<'_>,
    span: Option<Span>,
    kind: &DemandKind,
    ty: &str,
    number: Option<NumberKind>,
) -> String {
    let wanted = numbers::type_or_phrase(ty, number);
    match kind {
        DemandKind::Argument { function, position } => {
            format!(
                "{} expects {wanted} as its {} argument",
                function.as_deref().map_or_else(|| "this function".to_owned(), name),
                ordinal(*position)
            )
        }
        DemandKind::Operand { operator, is_left } => {
            format!("{} expects {wanted} on its {}", name(operator), side(*is_left))
        }
        DemandKind::Branch if number.is_some() => format!("this branch is {wanted}"),
        DemandKind::Item if number.is_some() => format!("this item is {wanted}"),
        DemandKind::Branch => format!("this branch has type `{ty}`"),
        DemandKind::Item => format!("this item has type `{ty}`"),
        DemandKind::Signature { is_exact } | DemandKind::SignatureArity { is_exact, .. } => {
            let is_other = |written: &&str| !without_spacing(written).eq(without_spacing(ty));
            match as_written(at, span, *is_exact).filter(is_other) {
                Some(written) => format!("the signature asks for `{written}`, which is `{ty}`"),
                None => format!("the signature asks for `{ty}`"),
            }
        }
        DemandKind::Unwrapped => format!("this `?` expects `{ty}` before it"),
        DemandKind::Annotation => format!("the annotation asks for `{ty}`"),
        DemandKind::Scrutinee => format!("the value to match has type `{ty}`"),
        DemandKind::Field => format!("this constructor's field has type `{ty}` here"),
        DemandKind::NamedField(field) => format!("the field {} has type `{ty}`", at.field(field)),
        DemandKind::Updated(field) => format!("{} is a field of `{ty}`", at.field(field)),
        DemandKind::FieldType { field, .. } => {
            format!("{} is used as `{ty}` here", at.field(field))
        }
        DemandKind::Binding => format!("this pattern matches `{ty}`"),
        _ => format!("this expects `{ty}`"),
    }
}

/// Returns the part of a signature at `span` as the user wrote it, with synonyms unexpanded.
/// Returns `None` unless `is_exact` says that this part is exactly the expected type.
fn as_written<'a>(at: ProblemSite<'a>, span: Option<Span>, is_exact: bool) -> Option<&'a str> {
    at.quotable_text(span.filter(|_| is_exact)?)
}

fn without_spacing(ty: &str) -> impl Iterator<Item = char> {
    ty.chars().filter(|c| !c.is_whitespace() && !"()".contains(*c))
}

fn side(is_left: bool) -> &'static str {
    if is_left { "left" } else { "right" }
}

/// Adds a label or a help message for each witness.
pub fn with_witnesses(
    at: ProblemSite<'_>,
    diagnostic: Diagnostic,
    witnesses: &[Witness],
) -> Diagnostic {
    witnesses.iter().fold(diagnostic, |diagnostic, Witness { span, ty, role }| {
        let subject = at.quote_or_this(*span);
        let label = match role {
            WitnessRole::Demand(kind) => demand_label(at, Some(*span), kind, ty, None),
            WitnessRole::Definition => format!("{subject} is bound here, with type `{ty}`"),
            WitnessRole::Inferred if at.quotable_text(*span).is_none() => {
                format!("this is defined with type `{ty}`")
            }
            WitnessRole::Inferred => format!("this definition gives {subject} the type `{ty}`"),
            WitnessRole::Declaration => format!("the signature gives it the type `{ty}`"),
            // The function lies inside the culprit, where a label would only add clutter. So it is
            // mentioned in the help, and only if it can be quoted.
            WitnessRole::Function if at.quotable_text(*span).is_none() => return diagnostic,
            WitnessRole::Function => {
                return diagnostic
                    .with_help(format!("the type comes from {subject}, which here is `{ty}`"));
            }
            WitnessRole::Use(Some(DemandKind::Argument { function: Some(function), position })) => {
                format!(
                    "{subject} has type `{ty}` here, as the {} argument of {}",
                    ordinal(*position),
                    name(function)
                )
            }
            WitnessRole::Use(Some(DemandKind::Operand { operator, is_left })) => {
                format!(
                    "{subject} has type `{ty}` here, on the {} of {}",
                    side(*is_left),
                    name(operator)
                )
            }
            WitnessRole::Use(Some(DemandKind::NamedField(field))) => {
                format!("{subject} has type `{ty}` here, as the field {}", at.field(field))
            }
            WitnessRole::Use(Some(DemandKind::IfCondition | DemandKind::Guard)) => {
                format!("{subject} has type `{ty}` here, as a condition")
            }
            WitnessRole::Use(Some(DemandKind::Applied { .. })) => {
                format!("{subject} is used as `{ty}` here")
            }
            WitnessRole::Use(Some(kind @ (DemandKind::Branch | DemandKind::Item))) => {
                demand_label(at, None, kind, ty, None)
            }
            WitnessRole::Use(Some(
                DemandKind::Parameter | DemandKind::Field | DemandKind::Scrutinee,
            )) => demand_label(at, None, &DemandKind::Binding, ty, None),
            WitnessRole::Use(_) => format!("{subject} has type `{ty}` here"),
        };
        diagnostic.with_label(*span, label)
    })
}

/// Returns the help for a conflict that has no more specific hint.
fn general_help(conflict: &Conflict) -> Option<String> {
    Some(match (&conflict.kind, conflict.demand.as_ref().map(|demand| &demand.kind)) {
        (ConflictKind::Infinite { .. }, Some(DemandKind::Applied { .. })) => {
            "a function cannot be its own argument; for recursion, use `let rec`".to_owned()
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
        (ConflictKind::Mismatch, Some(DemandKind::Unwrapped)) if conflict.symptom.is_none() => {
            "a value that is always there needs no `?`; after a call, bracket the call: `(f x)?`".to_owned()
        }
        (ConflictKind::Mismatch, _) => return None,
    })
}
