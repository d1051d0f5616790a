//! Checking a text of any goal, with an answer whether or not it is accepted.

use crate::api::{Accepted, Definition, Env, Module};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::{Checked, Input};
use crate::resolve::Resolved;
use crate::scheme::Scheme;
use crate::syntax::{Goal, split_qualified};

/// What to do with a text.
#[derive(Clone, Copy)]
pub struct Task {
    /// What the text should be.
    pub goal: Goal,
    /// Whether to list the top-level definitions, whose schemes can be far larger than the text.
    pub lists_definitions: bool,
}

/// All that there is to report of a text, whether or not it is accepted.
pub struct CheckResult {
    /// The scheme of the expression or type, if there is one and the text is accepted.
    pub scheme: Option<Scheme>,
    /// The definitions that no error leaves in doubt, if the task lists them.
    pub definitions: Vec<Definition>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
    /// Whether there is an error.
    pub is_rejected: bool,
}

/// Checks a text, and changes nothing. [The module](super) has an example.
pub fn check(env: &Env, text: &str, task: Task) -> (CheckResult, Option<Accepted>) {
    CheckResult::of(env.run(Input::Text(text, task.goal), None, &mut []), task)
}

impl Task {
    /// Checks a text, and lists no definitions.
    pub const fn new(goal: Goal) -> Task {
        Task { goal, lists_definitions: false }
    }
}

impl CheckResult {
    /// The outcome for a text of which nothing is known but its errors.
    pub fn rejected(error: Error) -> CheckResult {
        let diagnostics = error.diagnostics;
        CheckResult { scheme: None, definitions: Vec::new(), diagnostics, is_rejected: true }
    }

    /// The outcome as [`Env::load`] gives it. `source` is the text, unless a tree was checked.
    pub fn into_module(self, source: Option<&str>) -> Result<Module, Error> {
        match self.is_rejected {
            true => Err(Error::new(self.diagnostics, source)),
            false => Ok(Module { definitions: self.definitions, warnings: self.diagnostics }),
        }
    }

    pub(crate) fn of(
        mut checked: Result<Checked<'_>, Error>,
        task: Task,
    ) -> (CheckResult, Option<Accepted>) {
        let definitions = match &mut checked {
            Ok(checked) if task.lists_definitions => checked.definitions(),
            _ => Vec::new(),
        };
        match checked.and_then(Checked::accept) {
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

/// The offset of each dot in a qualified name that follows a constructor, and so could be an operator
/// too. A macro needs this, because `L . f` and `L.f` look alike among Rust's tokens.
pub fn dots_after_constructors(env: &Env, snippet: &str) -> Vec<usize> {
    let Some(inferred) = env.run_leniently(Input::Text(snippet, Goal::Snippet), None) else {
        return Vec::new();
    };
    let (Resolved { ast, scope, .. }, mut dots) = (inferred.resolved, Vec::new());
    for expr in ast.exprs.since(0).ids() {
        let Some(name) = ast.name_of(expr) else { continue };
        let qualifier = split_qualified(name).map_or("", |(qualifier, _)| qualifier);
        let start =
            snippet.len() - snippet[ast[expr].span.range().start..].trim_start_matches('(').len();
        let ends = name
            .match_indices('.')
            .map(|(end, _)| end)
            .take_while(|&end| end <= qualifier.len() && end > 0);
        let after_constructors = ends.filter(|&end| scope.values.lookup(&name[..end]).is_some());
        dots.extend(after_constructors.map(|end| start + end));
    }
    dots
}
