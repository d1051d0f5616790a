//! The sentences that tell a learner what each step does.

use hm_core::trace::{HeldBack, Rule, Step, StepKind, Trace};
use serde::Serialize;

use crate::derivation::{Derivation, Place};
use crate::prose::{self, Prose, say};
use crate::quote;

/// The most characters of the final scheme that the last sentence quotes.
const MAX_SCHEME_CHARS: usize = 400;

/// A word for the kind of step, and a sentence or two about this one.
#[derive(Serialize)]
pub struct Narration {
    title: &'static str,
    prose: Prose,
}

/// Narrates a step of the trace, which follows `previous`.
pub fn step(
    step: &Step,
    previous: Option<&Step>,
    place: Place,
    tree: &Derivation<'_>,
    source: &str,
) -> Narration {
    let code = &quote::excerpt(source, &step.range);
    let (title, prose) = match &step.kind {
        StepKind::Enter { rule, .. } => {
            ("infer", say("Find the type of {}.", &[code]).then(say(plan(*rule), &[])))
        }
        StepKind::Leave { ty, .. } => ("conclude", say("So {} has type {}.", &[code, ty])),
        StepKind::Fresh { unknowns, .. } => ("new unknown", fresh(unknowns)),
        StepKind::Assume(assumption) => (
            "assume",
            say(
                "Add {} to the environment. It is no scheme, so all uses of {} share this one type.",
                &[&format!("{} : {}", assumption.name, assumption.ty), &assumption.name],
            ),
        ),
        StepKind::Instantiate { scheme, ty, .. } => (
            "instantiate",
            say(
                "{} has the scheme {}. Each use gets a copy with its own unknowns, here {}.",
                &[code, scheme, ty],
            ),
        ),
        StepKind::Skolemize { ty, given, .. } => ("signature", signature(ty, given)),
        StepKind::Unify { found, expected, .. } => {
            let action = match found == expected {
                true => say("Both are {} already.", &[found]),
                false => say("Unify {} with {}.", &[found, expected]),
            };
            let reason = match previous.map(|previous| &previous.kind) {
                Some(StepKind::SolveField { .. }) => "The field must have the type that {} needs.",
                _ => reason_to_unify(step, place, tree),
            };
            ("unify", say(reason, &[code]).then(action))
        }
        StepKind::Solve { unknown, ty, .. } => (
            "substitute",
            say(
                "The substitution grows by {}. From now on, {} stands for that type everywhere.",
                &[&format!("{unknown} := {ty}"), unknown],
            ),
        ),
        StepKind::Table { .. } => {
            ("table", say("Apply the change to every entry, which gives the whole table.", &[]))
        }
        StepKind::Want { constraint, .. } => (
            "constraint",
            say("{} needs {}. That is settled once enough is known.", &[code, constraint]),
        ),
        StepKind::Reduce { constraint, remaining, .. } if remaining.is_empty() => (
            "constraint",
            say("An instance provides {} for {}, and asks for nothing new.", &[constraint, code]),
        ),
        StepKind::Reduce { constraint, remaining, .. } => (
            "constraint",
            say("An instance provides {}, as long as {}.", &[constraint, &quote::list(remaining)]),
        ),
        StepKind::Entail { constraint, .. } => {
            ("constraint", say("{} follows from what the signature gives.", &[constraint]))
        }
        StepKind::Default { unknown, ty, .. } => ("default", prose::defaulted(unknown, ty)),
        StepKind::SolveField { constraint, ty, source, .. } => {
            ("field", prose::solved_field(constraint, ty, *source))
        }
        StepKind::Generalize { name, ty, scheme, held_back, .. } => {
            ("generalize", generalize(name.as_ref().unwrap_or(code), ty, scheme, held_back))
        }
        StepKind::Fail(fault) => ("failure", prose::fault(fault, code)),
        other => ("step", say("{}", &[&format!("{other:?}")])),
    };
    Narration { title, prose }
}

/// Narrates the end, at which the tree shows its final types.
pub fn result(trace: &Trace) -> Narration {
    let verdict = match trace.result() {
        Ok(scheme) => say(
            "The principal scheme is {}.",
            &[&quote::clip(&scheme.to_string(), MAX_SCHEME_CHARS)],
        ),
        Err(_) => say("The snippet is rejected.", &[]),
    };
    let tree = match trace.steps() {
        [] => "The error comes before any step of inference.",
        _ => "The derivation now has the substitution applied to all its types.",
    };
    Narration { title: "result", prose: verdict.then(say(tree, &[])) }
}

fn plan(rule: Rule) -> &'static str {
    match rule {
        Rule::Literal => "A literal's type is plain from its form.",
        Rule::Number => "A number is overloaded: it can have any type of a numeric class.",
        Rule::Variable => "Look the name up, in Γ and then among the global names.",
        Rule::Lambda => "Give each parameter a type, and then infer the body.",
        Rule::Application => "Infer the function, then each argument, and make them fit.",
        Rule::Operator => "An operator is a function that is applied to its operands.",
        Rule::Section => "A section is a function of the operand that is missing.",
        Rule::Let => "Infer each definition, generalize it, and then infer the body.",
        Rule::Definition => "It is a definition: give any parameters types, and infer the body.",
        Rule::If => "The condition must be a Bool, and the branches must have one type.",
        Rule::Case => "The patterns must fit the value, and the branches must have one type.",
        Rule::Tuple => "Each component has a type of its own.",
        Rule::List => "All items must have one type.",
        Rule::Range => "The bounds must have one type, which can be enumerated.",
        Rule::Comprehension => "Each generator draws from a list, and each guard is a Bool.",
        Rule::Do => "All statements must be actions of one monad.",
        Rule::Annotation => "Check the expression against the type that is written.",
        Rule::Field => "A field's type is a new unknown, which a constraint ties to the record.",
        Rule::Construction => {
            "The constructor gives the record's type, and that gives each field's."
        }
        Rule::Update => "The fields say which record this is. Its other fields keep their types.",
        Rule::Unwrap => {
            "A question mark needs a Maybe, and the chain goes on with the type inside it."
        }
        Rule::OptionalChain => {
            "A chain with a question mark gives a Maybe of what its last link gives."
        }
        Rule::Hole => "A hole takes whatever type its surroundings need.",
        _ => "",
    }
}

fn fresh(unknowns: &[String]) -> Prose {
    let template = match unknowns {
        [_] => "Make a new unknown, {}, for a type that is still to be found.",
        _ => "Make new unknowns, {}, for types that are still to be found.",
    };
    say(template, &[&quote::list(unknowns)])
}

fn signature(ty: &str, given: &[String]) -> Prose {
    let rigid = say(
        "Check the code against the written type {}. Any variables in it are rigid: each stands \
         for every type, so it unifies with no particular one.",
        &[ty],
    );
    match given {
        [] => rigid,
        _ => rigid.then(say("The code may rely on {}.", &[&quote::list(given)])),
    }
}

/// Returns the template of a sentence that says why the step's code is unified. The reason follows
/// from the part that the code plays in the enclosing rule.
fn reason_to_unify(step: &Step, place: Place, tree: &Derivation<'_>) -> &'static str {
    let is_expression = place.about.is_some_and(|id| tree.judgements[id].range == step.range);
    let Some(within) = place.within.map(|id| &tree.judgements[id]).filter(|_| is_expression) else {
        return "{} must fit the type of the value that it matches.";
    };
    let is_first = within.premises.first().copied() == place.about;
    match (within.rule, is_first) {
        (Rule::Application | Rule::Operator | Rule::Section, true) => {
            "{} is given an argument, which calls for a function from that argument's type."
        }
        (Rule::Application, false) => "The argument {} must have the type that the function takes.",
        (Rule::Operator | Rule::Section, false) => {
            "The operand {} must have the type that the operator takes."
        }
        (Rule::If, true) => "The condition {} must be a Bool.",
        (Rule::If, false) => "The branch {} must have the same type as the first.",
        (Rule::List | Rule::Range, _) => "The item {} must have the same type as the first.",
        (Rule::Do, _) => "The statement {} must be an action of the block's monad.",
        (Rule::Unwrap, _) => "{} must be a Maybe, since a question mark follows it.",
        (Rule::Update, true) => "{} must be the record that has these fields.",
        (Rule::Construction | Rule::Update, _) => "{} must have the type of its field.",
        (Rule::Annotation, _) => "{} must have the type that is written.",
        _ => "{} must have the type that its place needs.",
    }
}

fn generalize(name: &str, ty: &str, scheme: &str, held_back: &[HeldBack]) -> Prose {
    let outcome = match ty == scheme {
        true => say("{} keeps the type {}, which has nothing to quantify.", &[name, ty]),
        false => say(
            "Quantify the unknowns of {} that the environment does not mention: {} gets the \
             scheme {}.",
            &[ty, name, scheme],
        ),
    };
    held_back.iter().map(prose::held_back).fold(outcome, Prose::then)
}
