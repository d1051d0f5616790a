//! What checking gives back beyond a scheme.

use super::{Definition, Env};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::Input;
use crate::observe::{Step, TableRecorder, TypeTable};
use crate::scheme::Scheme;

/// A file that [`Env::load`](crate::Env::load) accepted.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Module {
    /// The top-level definitions, in source order.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// Everything that is known of an accepted snippet or tree.
#[derive(Clone, Debug)]
pub struct Analysis {
    scheme: Scheme,
    definitions: Vec<Definition>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) types: TypeTable,
}

impl Analysis {
    /// The principal scheme of the expression, or the scheme that it was checked against.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The definitions before the expression, in source order.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The types of all its parts.
    pub fn types(&self) -> &TypeTable {
        &self.types
    }

    pub(super) fn of(
        env: &Env,
        input: Input<'_>,
        expected: Option<&Scheme>,
    ) -> Result<Analysis, Error> {
        let mut recorder = TableRecorder::default();
        let mut checked = env.run(input, expected, &mut [&mut recorder])?;
        let definitions = checked.definitions();
        let (snippet, warnings) = checked.accept()?;
        let scheme = snippet.expression_scheme();
        Ok(Analysis { scheme, definitions, warnings, types: recorder.finish() })
    }
}

/// What the engine did for one snippet.
///
/// ```
/// # use hm_core as hm;
/// use hm::trace::StepKind;
///
/// let trace = hm::Env::prelude().explain(r"\f x -> f (f x)");
/// let first = trace.steps().iter().find_map(|step| match &step.kind {
///     StepKind::Solve { unknown, ty, .. } => Some(format!("{unknown} := {ty}")),
///     _ => None,
/// });
/// assert_eq!(first.unwrap(), "u1 := u2 -> u3");
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) steps: Vec<Step>,
    pub(super) is_truncated: bool,
    pub(super) result: Result<(Scheme, Vec<Diagnostic>), Error>,
}

impl Trace {
    /// The steps, up to the first that fails. After a syntax error there are none.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Whether recording stopped early, after about 20,000 steps, or sooner when types are huge.
    /// The result is whole all the same.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// What [`Env::infer`](crate::Env::infer) gives for the snippet.
    pub fn result(&self) -> Result<&Scheme, &Error> {
        self.result.as_ref().map(|(scheme, _)| scheme)
    }

    /// The errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.result.as_ref().map_or_else(Error::diagnostics, |(_, warnings)| warnings)
    }
}
