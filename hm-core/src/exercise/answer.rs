//! Judges the type that someone has given as the answer to an exercise.

use rustc_hash::FxHashMap;

use crate::api::{Env, rejection};
use crate::declare::WrittenScheme;
use crate::diagnostics::Diagnostic;
use crate::problem::{ExerciseProblem, ProblemKind, Verdict};
use crate::resolve::Resolved;
use crate::scheme::{DraftNode, Scheme};
use crate::scope::{Assumptions, Scope, is_numbered_unknown};
use crate::syntax::{Goal, dialect_of};
use crate::tooling::{self, CheckResult, Task, compare};
use crate::types::TypeId;

/// The result of [`judge`].
pub struct Judged {
    /// The result of checking the snippet.
    pub snippet: CheckResult,
    /// The errors and warnings in the answer's text.
    pub diagnostics: Vec<Diagnostic>,
    /// How the answer relates to the principal scheme, or `None` if either has an error.
    pub verdict: Option<Verdict>,
    /// The error that says how a valid answer is wrong. It shows the principal scheme.
    pub mismatch: Option<Diagnostic>,
}

/// Compares an answer with a snippet's principal scheme. The [module](super) has an example.
///
/// Under assumptions with unknowns, an answer has unknowns too: the variables that its `forall` does
/// not list or, without a `forall`, those that are assumed or are named like `u3`. The numbers of
/// the unknowns that are not assumed do not matter, and nor does the choice between assumed ones
/// that have become equal.
pub fn judge(env: &Env, snippet: &str, answer: &str) -> Judged {
    let task = Task { goal: Goal::Snippet, lists_definitions: true };
    let edition = dialect_of(snippet, env.edition).edition;
    let ((snippet, accepted), mut env) = (tooling::check(env, snippet, task), env.clone());
    let mut representatives = Vec::new();
    if let Some(mut accepted) = accepted {
        representatives = std::mem::take(&mut accepted.0.state.assumed_representatives);
        // The answer may name types that the snippet declares.
        accepted.keep_in(&mut env);
    }
    // The answer is written in the snippet's edition, as the principal scheme is.
    let env = env.with_edition(edition);
    let (assumptions, verdict, mismatch) = (&env.declarations.assumptions, None, None);
    let has_unknowns = !assumptions.unknowns.is_empty();
    let (accepted, diagnostics) = match super::check_types(&env, answer, Goal::Type, has_unknowns) {
        Ok(checked) => checked,
        Err(error) => return Judged { snippet, diagnostics: error.diagnostics, verdict, mismatch },
    };
    let Some(inferred) = &snippet.scheme else {
        return Judged { snippet, diagnostics, verdict, mismatch };
    };

    let Resolved { ast, program, scope, declaration_info, limits, .. } = &accepted.0.resolved;
    let ty = program.expected.expect("an accepted type has been parsed");
    let WrittenScheme { polytype, variables, span, .. } =
        declaration_info.scheme(ty).expect("an accepted type has a scheme");
    let names = variables.iter().enumerate().map(|(index, &symbol)| {
        let is_unknown = match ast[ty].forall {
            Some(quantified) => index >= quantified.len(),
            None => assumptions.names.contains(&ast[symbol]) || is_numbered_unknown(&ast[symbol]),
        };
        (has_unknowns && is_unknown).then(|| ast[symbol].to_owned())
    });
    let written = scope.open_scheme(polytype, names.collect()).with_print_limit(*limits);

    let inferred = &match dialect_of(answer, edition).has_implicit_qualifiers {
        true => with_names_of(scope, inferred).with_print_limit(*limits),
        false => inferred.clone(),
    };
    let canonical = |scheme| with_canonical_unknowns(scheme, assumptions, &representatives);
    let verdict = compare(&env, &canonical(&written), &canonical(inferred));
    let mismatch = (verdict != Verdict::Principal).then(|| {
        let (inferred, written) = (inferred.to_string(), written.to_string());
        let problem = ExerciseProblem::WrongAnswer { verdict, inferred, written };
        rejection(*span, ProblemKind::Exercise(problem.into()), Some(answer)).diagnostics.remove(0)
    });
    Judged { snippet, diagnostics, verdict: Some(verdict), mismatch }
}

/// Names each type as `scope` does. One type is `Map.Map` in a text that uses that qualifier, and
/// `Data.Map.Map` in one that does not.
fn with_names_of(scope: &Scope, scheme: &Scheme) -> Scheme {
    let mut draft = scheme.draft(|_| true);
    for node in &mut draft.nodes {
        if let DraftNode::Constructor(name) = node
            && name.contains('.')
            && let Some(id) = scope.types.lookup_written(name, true)
        {
            *name = scope.types.qualified_name(id).into_owned().into();
        }
    }
    draft.finish(scheme.ty().id() as u32)
}

/// Gives an assumed unknown the name of its representative, and numbers the other unknowns with
/// names that no assumption can have. Those in the type come first, in the order of appearance. The
/// rest are ordered by the constraints on them, since their order in the scheme follows their names.
fn with_canonical_unknowns(
    scheme: &Scheme,
    assumptions: &Assumptions,
    representatives: &[TypeId],
) -> Scheme {
    if assumptions.unknowns.is_empty() {
        return scheme.clone();
    }
    let (mut draft, root) = (scheme.draft(|_| true), scheme.ty().id());
    let assumed = assumptions.unknowns.iter().zip(representatives);
    let renamed: FxHashMap<&str, &str> = assumed
        .map(|((name, _), &equal)| (&**name, assumptions.name_of(equal).unwrap_or(name)))
        .collect();
    draft.sort_names();
    let mut roles = vec![Vec::new(); draft.nodes.len()];
    for constraint in &draft.constraints {
        roles[constraint.argument as usize].push((constraint.name, false));
        constraint.field_type.inspect(|&ty| roles[ty as usize].push((constraint.name, true)));
    }
    roles.iter_mut().for_each(|roles| roles.sort_unstable());
    let mut order = Vec::from_iter(0..draft.nodes.len());
    order[root + 1..].sort_by_key(|&node| &roles[node]);

    let mut count = 0;
    for node in order {
        if let DraftNode::Constructor(name) = &mut draft.nodes[node]
            && name.starts_with(|first: char| first.is_lowercase() || first == '_')
        {
            count += usize::from(!renamed.contains_key(&**name));
            *name = renamed.get(&**name).map_or(format!("?{count}").into(), |&equal| equal.into());
        }
    }
    draft.finish(root as u32)
}
