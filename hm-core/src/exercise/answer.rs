//! Judges the type that someone has given as the answer to an exercise.

use crate::api::{Env, rejection};
use crate::declare::WrittenScheme;
use crate::diagnostics::Diagnostic;
use crate::problem::{ExerciseProblem, ProblemKind, Verdict};
use crate::resolve::Resolved;
use crate::scheme::{DraftNode, Scheme};
use crate::scope::Assumptions;
use crate::syntax::Goal;
use crate::tooling::compare;

/// The result of [`judge`].
pub struct Judged {
    /// How the answer relates to the principal scheme, or `None` if it is not a valid type.
    pub verdict: Option<Verdict>,
    /// The errors and warnings in the answer's text.
    pub diagnostics: Vec<Diagnostic>,
    /// The error that says how a valid answer is wrong. It shows the principal scheme.
    pub mismatch: Option<Diagnostic>,
}

/// Compares an answer with the `inferred` scheme. The [module](super) has an example.
///
/// Under assumptions with unknowns, an answer has unknowns too: the variables that its `forall` does
/// not list or, without a `forall`, those that are assumed or are named like `u3`. The numbers of
/// the unknowns that are not assumed do not matter.
pub fn judge(env: &Env, inferred: &Scheme, answer: &str) -> Judged {
    let assumptions = &env.declarations.assumptions;
    let has_unknowns = !assumptions.unknowns.is_empty();
    let (accepted, diagnostics) = match super::check_types(env, answer, Goal::Type, has_unknowns) {
        Ok(checked) => checked,
        Err(error) => {
            return Judged { verdict: None, diagnostics: error.diagnostics, mismatch: None };
        }
    };
    let Resolved { ast, program, scope, declaration_info, limits, .. } = &accepted.0.resolved;
    let ty = program.expected.expect("an accepted type has been parsed");
    let WrittenScheme { polytype, variables, span, .. } =
        declaration_info.scheme(ty).expect("an accepted type has a scheme");
    let names = variables.iter().enumerate().map(|(index, &symbol)| {
        let is_unknown = match ast[ty].forall {
            Some(quantified) => index >= quantified.len(),
            None => assumptions.names.contains(&ast[symbol]) || is_numbered(&ast[symbol]),
        };
        (has_unknowns && is_unknown).then(|| ast[symbol].to_owned())
    });
    let written = scope.open_scheme(polytype, names.collect()).with_print_limit(*limits);

    let verdict =
        compare(env, &renumbered(&written, assumptions), &renumbered(inferred, assumptions));
    let mismatch = (verdict != Verdict::Principal).then(|| {
        let (inferred, written) = (inferred.to_string(), written.to_string());
        let problem = ExerciseProblem::WrongAnswer { verdict, inferred, written };
        rejection(*span, ProblemKind::Exercise(problem.into()), Some(answer)).diagnostics.remove(0)
    });
    Judged { verdict: Some(verdict), diagnostics, mismatch }
}

fn is_numbered(name: &str) -> bool {
    name.strip_prefix('u').is_some_and(|number| number.parse::<u64>().is_ok())
}

/// Numbers the unknowns that are not assumed in the order in which they appear, with names that no
/// assumption can have.
fn renumbered(scheme: &Scheme, assumptions: &Assumptions) -> Scheme {
    let (mut draft, mut count) = (scheme.draft(|_| true), 0);
    for node in &mut draft.nodes {
        if let DraftNode::Constructor(name) = node
            && !assumptions.unknowns.is_empty()
            && name.starts_with(char::is_lowercase)
            && !assumptions.names.contains(&**name)
        {
            count += 1;
            *name = format!("?{count}").into();
        }
    }
    draft.finish(scheme.ty().id() as u32)
}
