//! Checks a file, a snippet or a type, and reports the result whether or not the text is accepted.

use crate::api::{Accepted, Definition, Env, Module};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::{Checked, Input};
use crate::observe::Tracer;
use crate::resolve::Resolved;
use crate::scheme::Scheme;
use crate::syntax::{Goal, split_qualified};

/// How to check a source text, and what to report about it.
#[derive(Clone, Copy)]
pub struct Task {
    /// What the text is parsed as.
    pub goal: Goal,
    /// Whether to list the top-level definitions, whose schemes can be far larger than the text.
    pub lists_definitions: bool,
}

/// The result of checking a source text, whether or not it is accepted.
pub struct CheckResult {
    /// The scheme of the expression or type, if there is one and the text is accepted.
    pub scheme: Option<Scheme>,
    /// The definitions that no error has tainted. The list is empty unless the task asks for it.
    pub definitions: Vec<Definition>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether there is an error.
    pub is_rejected: bool,
}

/// Checks a source text without changing `env`. Also returns the program if it is accepted. The
/// [module's documentation](super) has an example.
pub fn check(env: &Env, text: &str, task: Task) -> (CheckResult, Option<Accepted>) {
    let input = Input::Text(text, task.goal);
    if env.declarations.assumptions.values.is_empty() {
        return CheckResult::of(env, env.check_input(input, None, &mut []), task);
    }
    // The scheme can have unknowns, which get the names that they have in the steps.
    let mut tracer = Tracer::default();
    let (result, accepted) =
        CheckResult::of(env, env.check_input(input, None, &mut [&mut tracer]), task);
    let scheme = result.scheme.map(|closed| tracer.open_scheme.unwrap_or(closed));
    (CheckResult { scheme, ..result }, accepted)
}

impl Task {
    /// Creates a task that lists no definitions.
    pub const fn new(goal: Goal) -> Task {
        Task { goal, lists_definitions: false }
    }
}

impl CheckResult {
    /// Creates the result for a text of which nothing is known but its errors.
    pub fn rejected(error: Error) -> CheckResult {
        let diagnostics = error.diagnostics;
        CheckResult { scheme: None, definitions: Vec::new(), diagnostics, is_rejected: true }
    }

    /// Converts the result to the form that [`Env::load`] returns. `source` is the checked text, or
    /// `None` if a tree was checked.
    pub fn into_module(self, source: Option<&str>) -> Result<Module, Error> {
        match self.is_rejected {
            true => Err(Error::new(self.diagnostics, source)),
            false => Ok(Module { definitions: self.definitions, warnings: self.diagnostics }),
        }
    }

    pub(crate) fn of(
        env: &Env,
        mut checked: Result<Checked<'_>, Error>,
        task: Task,
    ) -> (CheckResult, Option<Accepted>) {
        let definitions = match &mut checked {
            Ok(checked) if task.lists_definitions => checked.definitions(),
            _ => Vec::new(),
        };
        match checked.and_then(|checked| checked.accept(env)) {
            Ok((accepted, diagnostics)) => {
                let scheme = accepted.0.scheme();
                (
                    CheckResult { scheme, definitions, diagnostics, is_rejected: false },
                    Some(accepted),
                )
            }
            Err(error) => (CheckResult { definitions, ..CheckResult::rejected(error) }, None),
        }
    }
}

/// Returns the offset of each dot in a qualified name whose qualifier is also a constructor, so
/// that the dot could be composition instead. A macro needs this, because `L . f` and `L.f` look
/// alike among Rust's tokens.
/// Each offset comes with whether the dot can only be a composition, because no such qualified name
/// exists. That is asked only of a dialect that takes every `A.B` for one name.
pub fn dots_after_constructors(env: &Env, snippet: &str) -> Vec<(usize, bool)> {
    let Some(inferred) = env.infer_leniently(Input::Text(snippet, Goal::Snippet), None) else {
        return Vec::new();
    };
    let (Resolved { ast, scope, program, .. }, mut dots) = (inferred.resolved, Vec::new());
    let is_value = |name: &str| scope.values.lookup(name).is_some();
    let exists = |name: &str| is_value(name) || scope.qualified_constructor(name).is_some();
    for expr in ast.exprs.since(0).ids() {
        let Some(mut name) = ast.name_of(expr) else { continue };
        let mut start =
            snippet.len() - snippet[ast[expr].span.range().start..].trim_start_matches('(').len();
        while program.dialect.has_implicit_qualifiers
            && let Some((constructor, rest)) = split_qualified(name).and(name.split_once('.'))
            && rest.starts_with(char::is_uppercase)
            && is_value(constructor)
            && !exists(name)
        {
            dots.push((start + constructor.len(), true));
            (name, start) = (rest, start + constructor.len() + 1);
        }
        let qualifier = split_qualified(name).map_or("", |(qualifier, _)| qualifier);
        let ends = name
            .match_indices('.')
            .map(|(end, _)| end)
            .take_while(|&end| end <= qualifier.len() && end > 0);
        let after_constructors = ends.filter(|&end| is_value(&name[..end]));
        dots.extend(after_constructors.map(|end| (start + end, false)));
    }
    dots
}
