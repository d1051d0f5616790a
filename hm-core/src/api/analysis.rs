//! The public results of checking: [`Module`], [`Analysis`] and [`Trace`].

use super::{Accepted, Definition, Env};
use crate::diagnostics::{Diagnostic, Error};
use crate::driver::Input;
use crate::observe::{Step, TableRecorder, TypeTable};
use crate::scheme::Scheme;

/// The definitions and warnings of a file that [`Env::load`](crate::Env::load) accepted.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Module {
    /// Returns the top-level definitions, in source order.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Returns the warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}

/// The result of checking a snippet or a tree that has no errors: its scheme, its definitions, its
/// warnings and the types of its subexpressions.
#[derive(Clone, Debug)]
pub struct Analysis {
    scheme: Scheme,
    pub(super) definitions: Vec<Definition>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) types: TypeTable,
}

impl Analysis {
    /// Returns the principal scheme of the expression, or the expected scheme if it was checked
    /// against one.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// Returns the definitions that precede the expression, in source order, or the one that
    /// [`Env::define_tree`] has made.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// Returns the warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Returns the type of every expression, pattern and defined name.
    pub fn types(&self) -> &TypeTable {
        &self.types
    }

    /// Checks `input`, and also returns the program so that it can be kept. The error for a host's
    /// tree has the types that were found in it.
    pub(super) fn of(
        env: &Env,
        input: Input<'_>,
        expected: Option<&Scheme>,
    ) -> Result<(Analysis, Accepted), Error> {
        let mut recorder = TableRecorder::default();
        let mut checked = env.check_input(input, expected, &mut [&mut recorder])?;
        let definitions = checked.definitions();
        let (accepted, warnings) = match checked.accept(env) {
            Ok(accepted) => accepted,
            Err(error) if input.text().is_some() => return Err(error),
            Err(error) => return Err(error.with_types(recorder.finish())),
        };
        let scheme = accepted.0.scheme().unwrap_or_else(|| definitions[0].scheme().clone());
        Ok((Analysis { scheme, definitions, warnings, types: recorder.finish() }, accepted))
    }
}

/// A record of the steps that inference took for one snippet, from [`Env::explain`].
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
    /// Returns the steps, up to the first failure. There are no steps if the snippet has a syntax
    /// error.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Returns whether recording stopped early, which happens after about 20,000 steps, or sooner
    /// when types are huge. Inference itself continues, so [`result`](Trace::result) is not
    /// affected.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }

    /// Returns the scheme or the error that [`Env::infer`](crate::Env::infer) returns for the same
    /// snippet.
    pub fn result(&self) -> Result<&Scheme, &Error> {
        self.result.as_ref().map(|(scheme, _)| scheme)
    }

    /// Returns the errors and warnings, in source order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.result.as_ref().map_or_else(Error::diagnostics, |(_, warnings)| warnings)
    }
}
