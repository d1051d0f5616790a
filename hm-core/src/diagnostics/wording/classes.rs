//! Messages about instances that are missing, cannot be derived, are ambiguous or lack methods.

use super::{ProblemSite, hints, list, list_with_more, mismatches, name, numbers, unbracketed};
use crate::diagnostics::{Code, Diagnostic};
use crate::problem::{
    Ambiguity, Hint, InstanceCause, InstanceSuggestion, MAX_LISTED_NAMES, NoInstance, Underivable,
};

pub fn no_instance(at: ProblemSite<'_>, problem: &NoInstance) -> Diagnostic {
    let NoInstance { missing, class, ty, .. } = problem;
    let needs = match problem.number {
        Some(kind) => format!("{} in place of `{ty}`", numbers::phrase(kind)),
        None => format!("`{missing}`"),
    };
    let needs = match &problem.wanted {
        Some(wanted) => format!("`{wanted}`, and so {needs}"),
        None => needs,
    };
    let label = match &problem.cause {
        InstanceCause::Use => format!("this needs {needs}"),
        InstanceCause::Running => format!("to be run and shown, this needs {needs}"),
        InstanceCause::Deriving { .. } => format!("to derive this, a field needs {needs}"),
        InstanceCause::Superclass { class } => {
            format!("as its superclass, {} needs {needs}", name(class))
        }
    };
    let message = match problem.suggestion {
        InstanceSuggestion::Context { .. } | InstanceSuggestion::Superclass { .. } => {
            format!("the context does not provide `{missing}`")
        }
        _ => match problem.number {
            Some(kind) => format!("`{ty}` is not {}", numbers::phrase(kind)),
            None => format!("there is no instance `{missing}`"),
        },
    };
    let mut diagnostic = mismatches::with_witnesses(
        at,
        at.diagnostic(Code::NoInstance, message, label),
        &problem.witnesses,
    );
    if let InstanceCause::Deriving { field } = problem.cause {
        diagnostic = diagnostic.with_label(field, "this is the field");
    }
    let help = match &problem.suggestion {
        InstanceSuggestion::Apply if matches!(problem.cause, InstanceCause::Deriving { .. }) => {
            Some(format!(
                "no function has {}: write the instance yourself, and leave this field out of it",
                name(class)
            ))
        }
        InstanceSuggestion::Context { span, is_instance, is_empty } => {
            diagnostic = diagnostic.with_label(*span, format!("this says nothing of `{missing}`"));
            let place = if *is_instance { "head of the instance" } else { "signature" };
            Some(match is_empty {
                true => format!("add `{missing} =>` to the {place}"),
                false => format!("add `{missing}` to the constraints before `=>` in the {place}"),
            })
        }
        InstanceSuggestion::Superclass { class, variable, all } => {
            let context = bracketed(
                all.iter().map(|superclass| format!("{superclass} {variable}")).collect(),
            );
            Some(format!("make it a superclass: `class {context} => {class} {variable}`"))
        }
        InstanceSuggestion::Derive { name: ty, classes, extends, is_extern } => {
            let (clause, ty) = (format!("`deriving {}`", bracketed(classes.clone())), name(ty));
            let help = match extends {
                true => format!("extend the clause of {ty} to {clause}"),
                false => format!("add {clause} to the declaration of {ty}"),
            };
            let host = "; if it is a Rust type, it has what all its fields have, and an opaque one has nothing";
            Some(help + if *is_extern { host } else { "" })
        }
        InstanceSuggestion::Declare => {
            Some(format!("declare an instance of {} for this type", name(class)))
        }
        InstanceSuggestion::Apply => Some(format!("`{ty}` is a function: is an argument missing?")),
        InstanceSuggestion::UseOneOf(types) if !types.is_empty() => {
            Some(format!("{} has instances for {}", name(class), list(types, "and")))
        }
        InstanceSuggestion::UseOneOf(_) | InstanceSuggestion::None => None,
    };
    let fits_any_syntax =
        matches!(problem.suggestion, InstanceSuggestion::Apply | InstanceSuggestion::UseOneOf(_));
    let help = help
        .filter(|_| at.is_text() || fits_any_syntax)
        .filter(|_| problem.hints.iter().all(|hint| matches!(hint, Hint::ShadowedType { .. })));
    hints::with_hints(at, diagnostic, &problem.hints).with_any_help(help)
}

/// Formats one item as `a`, and several as `(a, b)`.
fn bracketed(items: Vec<String>) -> String {
    if items.len() == 1 { items.concat() } else { format!("({})", items.join(", ")) }
}

pub fn cannot_derive(at: ProblemSite<'_>, class: &str, ty: &str, why: Underivable) -> Diagnostic {
    let label = match why {
        Underivable::NotStandard => {
            "only the prelude's `Eq`, `Ord`, `Show`, `Read`, `Enum` and `Bounded` can be derived"
        }
        Underivable::NoConstructors => "the type has no constructors to derive it from",
        Underivable::NotAnEnumeration => "this needs constructors without fields",
        Underivable::NotBounded => "this needs one constructor, or constructors without fields",
    };
    at.diagnostic(
        Code::NoInstance,
        format!("cannot derive {} for {}", name(class), name(ty)),
        label,
    )
    .with_help("write an `instance` declaration instead")
}

pub fn ambiguous(at: ProblemSite<'_>, ambiguity: &Ambiguity) -> Diagnostic {
    match ambiguity {
        Ambiguity::Written { name: constraint, variable, is_field } => {
            let kind = if *is_field { "the field " } else { "" };
            let variable = variable.as_deref().map_or_else(|| "a variable".to_owned(), name);
            at.diagnostic(
                Code::Ambiguous,
                format!(
                    "{kind}{} constrains {variable}, which is not in the type",
                    name(constraint)
                ),
                "no use could decide this",
            )
            .with_help("mention the variable in the type, or remove the constraint")
        }
        // A field constraint has no notation but Haskell's, so a tree's message lists none.
        Ambiguity::Inferred { .. } if !at.is_text() => at.diagnostic(
            Code::Ambiguous,
            "ambiguous type: nothing decides which type this works on",
            "this depends on that type",
        ),
        Ambiguity::Inferred { constraints, variable, annotation, failed_default } => {
            let needs = list(constraints, "and");
            let message = format!("ambiguous type: nothing decides `{variable}` in {needs}");
            let diagnostic = at.diagnostic(
                Code::Ambiguous,
                message,
                format!("this needs {}", list(&constraints[..1], "")),
            );
            let why = failed_default.as_ref();
            let diagnostic = diagnostic.with_any_help(
                why.map(|why| numbers::no_default(&why.types, why.is_contradictory)),
            );
            match annotation {
                None if why.is_some_and(|why| why.is_contradictory) => diagnostic,
                Some((span, ty)) => {
                    let text = at.quotable_text(*span).map_or("…", unbracketed);
                    diagnostic
                        .with_label(*span, format!("the type of this depends on `{variable}`"))
                        .with_help(format!("an annotation would settle it, such as `({text} :: {ty})`"))
                }
                None => diagnostic.with_help(format!("add a signature, or an annotation `(… :: type)`, that says what `{variable}` is")),
            }
        }
    }
}

pub fn missing_methods(at: ProblemSite<'_>, instance: &str, methods: &[String]) -> Diagnostic {
    let message = format!(
        "the instance {} does not define {}",
        name(instance),
        list_with_more(methods, MAX_LISTED_NAMES, "or")
    );
    at.diagnostic(Code::MissingMethod, message, "the class gives no default").with_help(
        "define what is missing after the instance's `where`, on lines that are indented",
    )
}

pub fn circular_defaults(at: ProblemSite<'_>, instance: &str, methods: &[String]) -> Diagnostic {
    let message =
        format!("the instance {} does not define {}", name(instance), list(methods, "or"));
    at.diagnostic(Code::MissingMethod, message, "their defaults only call each other")
        .with_help("define one of them after the instance's `where`")
}
